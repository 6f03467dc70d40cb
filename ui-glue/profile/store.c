#include "ui-glue/profile/store.h"

#include "ui-glue/error.h"
#include "ui-glue/profile/keys.h"
#include "ui-glue/profile/names.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#define FORMAT_VERSION 1
#define MAX_FILE_SIZE ((gsize)64 * 1024 * 1024)

/* `words`: F a fingerprint, S and P a policy, A an address, and a an address that may be absent. */
static const struct {
    const char *name;
    const char *words;
    const char *keys[5]; /* None: any. */
} kinds[] = {
    [GLUE_RECORD_IDENTITY] = {"identity", "A", {NULL}},
    [GLUE_RECORD_CLEARANCE] = {"clearance", "Pa", {"holds", "up-to", "classes", "categories"}},
    [GLUE_RECORD_ATTRIBUTE_CERTIFICATE] = {"attribute-certificate", "Fa", {"file"}},
    [GLUE_RECORD_TRANSLATOR] = {"translator", "FSP", {"subject", "email"}},
};

void glue_record_free(GlueRecord *record)
{
    g_free(record->group);
    g_free(record->fingerprint);
    g_free(record->source);
    g_free(record->policy);
    g_free(record->address);
    g_free(record);
}

static char *name_record(const GlueRecord *record)
{
    const char *const words[] = {record->fingerprint, record->source, record->policy,
                                 record->address};
    GString *name = g_string_new(kinds[record->kind].name);

    for (gsize i = 0; i < G_N_ELEMENTS(words); i++) {
        if (words[i] != NULL)
            g_string_append_printf(name, " %s", words[i]);
    }
    return g_string_free(name, FALSE);
}

static gboolean take_word(GlueRecord *record, char type, const char *word)
{
    if (type == 'F') {
        record->fingerprint = glue_fingerprint_normalize(word);
        return record->fingerprint != NULL;
    }
    if (type == 'S' || type == 'P') {
        *(type == 'S' ? &record->source : &record->policy) = g_strdup(word);
        return glue_is_oid(word);
    }
    record->address = glue_address_normalize(word);
    return record->address != NULL;
}

static gboolean read_group_name(GlueRecord *record)
{
    g_auto(GStrv) words = g_strsplit(record->group, " ", -1);

    for (gsize kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        if (g_strcmp0(words[0], kinds[kind].name) != 0)
            continue;

        const char *type = kinds[kind].words;
        char **word = words + 1;

        record->kind = (GlueRecordKind)kind;
        for (; *type != '\0' && *word != NULL; type++, word++) {
            if (!take_word(record, *type, *word))
                return FALSE;
        }
        return *word == NULL && (*type == '\0' || *type == 'a');
    }
    return FALSE;
}

static gboolean check_clearance(GKeyFile *file, const GlueRecord *record, GError **error)
{
    g_autofree char *text = g_key_file_get_value(file, record->group, "holds", NULL);
    gsize key_count = 0;

    g_strfreev(g_key_file_get_keys(file, record->group, &key_count, NULL));
    if (text == NULL && key_count > 0)
        return TRUE;

    g_autoptr(EssClearance) clearance =
        key_count == 1 ? ess_clearance_from_string(g_strstrip(text), NULL) : NULL;
    if (clearance == NULL || strcmp(ess_clearance_get_policy(clearance), record->policy) != 0)
        return glue_fail(error, GLUE_ERROR_PROFILE, _("The group [%s] holds no usable clearance."),
                         record->group);
    return TRUE;
}

static gboolean check_keys(GKeyFile *file, const GlueRecord *record, GError **error)
{
    const char *const *known = kinds[record->kind].keys;
    g_auto(GStrv) keys = g_key_file_get_keys(file, record->group, NULL, NULL);

    for (gsize i = 0; known[0] != NULL && keys[i] != NULL; i++) {
        if (!g_strv_contains(known, keys[i]))
            return glue_fail(error, GLUE_ERROR_PROFILE, _("The group [%s] has no key “%s”."),
                             record->group, keys[i]);
    }
    return record->kind != GLUE_RECORD_CLEARANCE || check_clearance(file, record, error);
}

static void index_attribute_certificate(GlueStore *store, GlueRecord *record)
{
    char *holder = record->address != NULL ? record->address : "";
    GPtrArray *held = g_hash_table_lookup(store->attribute_certificates, holder);

    if (held == NULL) {
        held = g_ptr_array_new();
        g_hash_table_insert(store->attribute_certificates, holder, held);
    }
    g_ptr_array_add(held, record);
}

static gboolean read_record(GlueStore *store, const char *group, GError **error)
{
    GlueRecord *record = g_new0(GlueRecord, 1);

    g_ptr_array_add(store->records, record);
    record->group = g_strdup(group);
    if (!read_group_name(record))
        return glue_fail(error, GLUE_ERROR_PROFILE, _("[%s] is not the name of a group."), group);
    if (!g_hash_table_insert(store->by_name, name_record(record), record))
        return glue_fail(error, GLUE_ERROR_PROFILE, _("The group [%s] is there twice."), group);
    if (record->kind == GLUE_RECORD_ATTRIBUTE_CERTIFICATE)
        index_attribute_certificate(store, record);
    return check_keys(store->file, record, error);
}

static gboolean read_settings(GlueStore *store, GError **error)
{
    g_auto(GStrv) names = g_key_file_get_keys(store->file, "settings", NULL, NULL);

    for (gsize i = 0; names[i] != NULL; i++) {
        const GlueKey *key = glue_key_find(names[i], store->system, error);
        g_autofree char *text = g_key_file_get_value(store->file, "settings", names[i], NULL);
        char *value = key != NULL ? glue_key_normalize(key, text, error) : NULL;

        if (value == NULL)
            return FALSE;
        g_hash_table_insert(store->settings, (gpointer)key->name, value);
    }
    return TRUE;
}

/* Nothing unknown is passed over: a misspelt lock must not look like a lock. */
static gboolean read_groups(GlueStore *store, GError **error)
{
    g_auto(GStrv) groups = g_key_file_get_groups(store->file, NULL);

    for (gsize i = 0; groups[i] != NULL; i++) {
        if (strcmp(groups[i], "settings") == 0) {
            if (!read_settings(store, error))
                return FALSE;
        } else if (strcmp(groups[i], "essmail") == 0) {
            g_auto(GStrv) keys = g_key_file_get_keys(store->file, groups[i], NULL, NULL);

            if (g_strv_length(keys) != 1 ||
                g_key_file_get_integer(store->file, groups[i], "version", NULL) != FORMAT_VERSION)
                return glue_fail(error, GLUE_ERROR_PROFILE,
                                 _("The group [essmail] must hold version=1 and nothing else."));
        } else if (!read_record(store, groups[i], error)) {
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean read_file(GlueStore *store, GError **error)
{
    g_autoptr(GError) cause = NULL;
    GStatBuf status;

    if (g_lstat(store->path, &status) != 0 && errno == ENOENT)
        return TRUE;

    g_autofree char *text = glue_file_read_text(store->path, MAX_FILE_SIZE, &cause);
    /* We never write an empty file, but a failed copy does, and it would lift every lock. */
    if (text != NULL && *text == '\0')
        glue_fail(&cause, GLUE_ERROR_PROFILE, _("“%s” is empty."), store->path);
    if (text == NULL || cause != NULL)
        return glue_fail(error, GLUE_ERROR_PROFILE, _("%s Mend the file, or move it away."),
                         cause->message);

    g_key_file_load_from_data(store->file, text, strlen(text),
                              G_KEY_FILE_KEEP_COMMENTS | G_KEY_FILE_KEEP_TRANSLATIONS, &cause);
    if (g_key_file_get_integer(store->file, "essmail", "version", NULL) > FORMAT_VERSION)
        return glue_fail(error, GLUE_ERROR_PROFILE,
                         _("“%s” was written by a later release of essmail, and was left as it is. "
                           "Install that release."),
                         store->path);
    if (cause != NULL || !read_groups(store, &cause))
        return glue_fail(error, GLUE_ERROR_PROFILE,
                         _("“%s” is damaged, and was left as it is. Mend the file, or move it "
                           "away. %s"),
                         store->path, cause->message);
    return TRUE;
}

GlueStore *glue_store_load(const char *folder, gboolean system, GError **error)
{
    g_autoptr(GlueStore) store = g_new0(GlueStore, 1);

    store->folder = g_strdup(folder);
    store->path = folder != NULL ? g_build_filename(folder, "settings.ini", NULL) : NULL;
    store->system = system;
    store->file = g_key_file_new();
    store->settings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    store->records = g_ptr_array_new_with_free_func((GDestroyNotify)glue_record_free);
    store->by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    store->attribute_certificates =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);
    return folder == NULL || read_file(store, error) ? g_steal_pointer(&store) : NULL;
}

GlueStore *glue_store_edit(const GlueStore *store, GError **error)
{
    if (store->system && !glue_folder_make_public(store->folder, error))
        return NULL;

    g_autoptr(GlueLock) lock = glue_lock_new(store->folder, error);
    GlueStore *fresh = lock != NULL ? glue_store_load(store->folder, store->system, error) : NULL;

    if (fresh != NULL) {
        fresh->lock = g_steal_pointer(&lock);
        g_key_file_set_integer(fresh->file, "essmail", "version", FORMAT_VERSION);
    }
    return fresh;
}

gboolean glue_store_save(GlueStore *store, GError **error)
{
    gsize size = 0;
    char *text = g_key_file_to_data(store->file, &size, NULL);
    g_autoptr(GBytes) content = g_bytes_new_take(text, size);

    if (size > MAX_FILE_SIZE)
        return glue_fail(error, GLUE_ERROR_LIMIT, _("“%s” is larger than the limit of %u MiB."),
                         store->path, (guint)(MAX_FILE_SIZE >> 20));
    return glue_file_replace(store->path, content, error);
}

void glue_store_free(GlueStore *store)
{
    g_clear_pointer(&store->lock, glue_lock_free);
    g_hash_table_unref(store->attribute_certificates);
    g_hash_table_unref(store->by_name);
    g_ptr_array_unref(store->records);
    g_hash_table_unref(store->settings);
    g_key_file_unref(store->file);
    g_free(store->path);
    g_free(store->folder);
    g_free(store);
}

const GlueRecord *glue_store_find(const GlueStore *store, const GlueRecord *wanted)
{
    g_autofree char *name = name_record(wanted);

    return g_hash_table_lookup(store->by_name, name);
}

char *glue_store_dup_group(const GlueStore *store, const GlueRecord *wanted)
{
    const GlueRecord *record = glue_store_find(store, wanted);

    return record != NULL ? g_strdup(record->group) : name_record(wanted);
}
