/* Loading a profile, keeping it current, and the settings in force. */
#include "ui-glue/profile/internal.h"
#include "ui-glue/profile/names.h"
#include "ui-glue/profile/policy-files.h"

#include <string.h>

typedef struct {
    guint64 call_number; /* Of the call that last looked at the disk. */
    char *files_stamp;
    char *database_files_stamp;
    char *database_stamp;
    char *stamp;
    GlueProfile *profile; /* NULL until it is asked for. */
} State;

static void free_profile(GlueProfile *profile)
{
    g_clear_pointer(&profile->policy_files, g_ptr_array_unref);
    g_hash_table_unref(profile->cleared);
    g_hash_table_unref(profile->translated);
    g_clear_pointer(&profile->system, glue_store_free);
    g_clear_pointer(&profile->user, glue_store_free);
    g_free(profile);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueProfile, free_profile)

static void free_state(gpointer data)
{
    State *state = data;

    g_clear_pointer(&state->profile, free_profile);
    g_free(state->files_stamp);
    g_free(state->database_files_stamp);
    g_free(state->database_stamp);
    g_free(state->stamp);
    g_free(state);
}

/* The stamp is taken before the files are read, so a change in between is seen by the next call. */
static State *refresh(EssmailSession *session)
{
    State *state = glue_session_get_state(session, "profile");

    if (state == NULL) {
        state = g_new0(State, 1);
        glue_session_set_state(session, "profile", state, free_state);
    } else if (state->call_number == glue_session_get_call_number(session)) {
        return state;
    }

    char *files_stamp = glue_stamp_files(session);

    if (g_strcmp0(files_stamp, state->files_stamp) != 0)
        g_clear_pointer(&state->profile, free_profile);
    g_free(state->files_stamp);
    g_clear_pointer(&state->stamp, g_free);
    state->files_stamp = files_stamp;
    state->call_number = glue_session_get_call_number(session);
    return state;
}

/*
 * Thunderbird rewrites cert9.db whenever it shows signed mail. If that counted as a change, showing
 * a message would have it shown again, for ever. So in a host, changed files only prompt a look.
 */
static void refresh_database_stamp(const EssmailSession *session, State *state)
{
    g_autofree char *files_stamp = glue_stamp_database(session);

    if (g_strcmp0(files_stamp, state->database_files_stamp) == 0)
        return;
    g_free(state->database_stamp);
    g_free(state->database_files_stamp);
    state->database_stamp =
        glue_session_is_hosted(session) ? ess_database_dup_stamp() : g_strdup(files_stamp);
    state->database_files_stamp = g_steal_pointer(&files_stamp);
}

const char *glue_profile_get_stamp(EssmailSession *session)
{
    State *state = refresh(session);

    if (state->stamp == NULL) {
        refresh_database_stamp(session, state);
        state->stamp = g_strdup_printf("%s-%.24s", state->files_stamp, state->database_stamp);
    }
    return state->stamp;
}

const char *glue_profile_get_value(const GlueProfile *profile, const GlueKey *key)
{
    const char *value = g_hash_table_lookup(profile->system->settings, key->name);

    if (value == NULL)
        value = g_hash_table_lookup(profile->user->settings, key->name);
    if (value == NULL)
        value = key->choices[0];
    return value != NULL ? value : "";
}

static gboolean is_set(const GlueProfile *profile, const char *name, const char *value)
{
    return strcmp(glue_profile_get_value(profile, glue_key_find(name, FALSE, NULL)), value) == 0;
}

static void resolve_settings(GlueProfile *profile)
{
    GlueSettings *settings = &profile->settings;

    settings->warn_unknown_policy = is_set(profile, "unknown-policy", "warn");
    settings->warn_unverified_label = is_set(profile, "unverified-label", "warn");
    settings->accept_weak = is_set(profile, "weak-algorithms", "accept");
    settings->require_label = is_set(profile, "require-label", "yes");
    settings->signing_certificate_v1 = is_set(profile, "signing-certificate", "both");
    if (is_set(profile, "receipts", "ask"))
        settings->receipts = GLUE_RECEIPTS_ASK;
    if (is_set(profile, "receipts", "never"))
        settings->receipts = GLUE_RECEIPTS_NEVER;
}

static void index_system_records(GlueProfile *profile)
{
    for (guint i = 0; i < profile->system->records->len; i++) {
        const GlueRecord *record = profile->system->records->pdata[i];

        if (record->kind == GLUE_RECORD_CLEARANCE)
            g_hash_table_add(profile->cleared, record->policy);
        if (record->kind == GLUE_RECORD_TRANSLATOR)
            g_hash_table_add(profile->translated, record->source);
    }
}

static GlueProfile *load_profile(EssmailSession *session, GError **error)
{
    g_autoptr(GlueProfile) profile = g_new0(GlueProfile, 1);
    gboolean system = glue_session_is_system(session);

    profile->session = session;
    profile->cleared = g_hash_table_new(g_str_hash, g_str_equal);
    profile->translated = g_hash_table_new(g_str_hash, g_str_equal);
    profile->system =
        glue_store_load(system ? NULL : glue_session_get_system_folder(session), TRUE, error);
    if (profile->system == NULL)
        return NULL;
    profile->user = glue_store_load(glue_session_get_folder(session), system, error);
    if (profile->user == NULL)
        return NULL;
    profile->policy_files =
        glue_policy_files_scan(profile->system->folder, profile->user->folder, error);
    if (profile->policy_files == NULL)
        return NULL;

    index_system_records(profile);
    resolve_settings(profile);
    return g_steal_pointer(&profile);
}

GlueProfile *glue_profile_get(EssmailSession *session, GError **error)
{
    State *state = refresh(session);

    if (state->profile == NULL)
        state->profile = load_profile(session, error);
    return state->profile;
}

const GlueSettings *glue_profile_get_settings(const GlueProfile *profile)
{
    return &profile->settings;
}

/*
 * An administrator who installs policies and denies unknown ones has closed the list. A user's
 * policy or translator would reopen it, so each then needs to be allowed in so many words.
 */
gboolean glue_profile_allows(const GlueProfile *profile, const char *key)
{
    GHashTable *locks = profile->system->settings;
    const char *value = g_hash_table_lookup(locks, key);

    if (value != NULL)
        return strcmp(value, "allow") == 0;
    if (strcmp(key, "user-clearances") == 0)
        return TRUE;
    if (strcmp(key, "user-translators") == 0 && g_hash_table_size(profile->translated) > 0)
        return FALSE;

    const GPtrArray *files = profile->policy_files;
    return files->len == 0 || !((const GluePolicyFile *)files->pdata[0])->system ||
           g_strcmp0(g_hash_table_lookup(locks, "unknown-policy"), "deny") != 0;
}

gboolean glue_fail_locked(GError **error, const char *what)
{
    return glue_fail(error, GLUE_ERROR_LOCKED, _("%s Ask your administrator to change it."), what);
}

static char *dup_identity_value(const GlueStore *store, const char *address, const char *key)
{
    GlueRecord wanted = {.kind = GLUE_RECORD_IDENTITY, .address = (char *)address};
    const GlueRecord *record = address != NULL ? glue_store_find(store, &wanted) : NULL;

    return record != NULL ? g_key_file_get_string(store->file, record->group, key, NULL) : NULL;
}

char *glue_profile_dup_identity_value(const GlueProfile *profile, const char *address,
                                      const char *key, gboolean *locked)
{
    g_autofree char *normal = glue_address_normalize(address);
    char *value = dup_identity_value(profile->system, normal, key);

    if (locked != NULL)
        *locked = value != NULL;
    return value != NULL ? value : dup_identity_value(profile->user, normal, key);
}

gboolean glue_profile_set_identity_value(GlueProfile *profile, const char *address, const char *key,
                                         const char *value, GError **error)
{
    g_autofree char *normal = glue_address_normalize(address);
    g_autofree char *locked = dup_identity_value(profile->system, normal, key);

    if (normal == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a mail address."), address);
    if (locked != NULL)
        return glue_fail_locked(error, _("The defaults of this identity are locked."));

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;

    GlueRecord wanted = {.kind = GLUE_RECORD_IDENTITY, .address = normal};
    g_autofree char *group = glue_store_dup_group(store, &wanted);

    if (value != NULL)
        g_key_file_set_string(store->file, group, key, value);
    else
        g_key_file_remove_key(store->file, group, key, NULL);
    return glue_store_save(store, error);
}

GStrv glue_profile_dup_own_addresses(GlueProfile *profile, GError **error)
{
    if (!glue_session_need_nss(profile->session, error))
        return NULL;

    g_autoptr(GPtrArray) certificates = ess_certificate_list_own();
    g_autoptr(GPtrArray) all = g_ptr_array_new_null_terminated(1, NULL, TRUE);

    for (guint i = 0; i < certificates->len; i++) {
        g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificates->pdata[i]);

        for (gsize j = 0; addresses[j] != NULL; j++) {
            if (!g_ptr_array_find_with_equal_func(all, addresses[j], g_str_equal, NULL))
                g_ptr_array_add(all, g_strdup(addresses[j]));
        }
    }
    return (GStrv)g_ptr_array_free(g_steal_pointer(&all), FALSE);
}
