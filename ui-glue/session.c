#include "ui-glue/session.h"

#include "ui-glue/error.h"
#include "ui-glue/files.h"
#include "ui-glue/json.h"
#include "ui-glue/thunderbird.h"
#include "ui-glue/turns.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#define SYSTEM_FOLDER "/etc/essmail"
#define MAX_PASSWORD_FILE_SIZE ((gsize)1024 * 1024)

struct EssmailSession {
    GError *fault;
    char *profile_folder;
    char *folder;
    char *system_stand_in;
    char *language;
    char *password;
    JsonObject *catalogue;
    gboolean hosted;
    gboolean system;
    gboolean holds_database;
    guint64 call_number;
    GData *states;
};

/* NSS has one database a process, so the sessions that open it share it. */
static GMutex database_lock;
static char *database_folder;
static guint database_holders;

static const char *translate(const char *text, gpointer catalogue)
{
    const char *translation = glue_json_get_string(catalogue, text);

    return translation != NULL && *translation != '\0' ? translation : NULL;
}

static void start_translating(EssmailSession *session)
{
    if (session->catalogue != NULL)
        ess_set_translator(translate, session->catalogue);
}

static void forget_password(char *password)
{
    if (password != NULL)
        explicit_bzero(password, strlen(password));
    g_free(password);
}

static char *choose_language(const char *wanted)
{
    const char *name = wanted != NULL && *wanted != '\0' ? wanted : g_get_language_names()[0];
    g_autofree char *language = g_strndup(name, strcspn(name, ".@"));

    if (strcmp(language, "C") == 0 || strcmp(language, "POSIX") == 0)
        return g_strdup("en");
    return g_strdelimit(g_steal_pointer(&language), "_", '-');
}

static gboolean take_password(EssmailSession *session, JsonObject *options, GError **error)
{
    const char *path = glue_json_get_string(options, "password_file");

    if (path == NULL) {
        session->password = g_strdup(glue_json_get_string(options, "password"));
        return TRUE;
    }

    /* A fault of the set-up, not of the input: a mail server must keep the mail and try again. */
    g_autoptr(GError) cause = NULL;
    char *text = glue_file_read_text(path, MAX_PASSWORD_FILE_SIZE, &cause);
    if (text == NULL)
        return glue_fail(error, GLUE_ERROR_PROFILE, "%s", cause->message);
    session->password = g_strndup(text, strcspn(text, "\n"));
    forget_password(text);
    return TRUE;
}

static gboolean take_profile(EssmailSession *session, JsonObject *options, GError **error)
{
    const char *named = glue_json_get_string(options, "profile");

    session->system = glue_json_get_boolean(options, "system");
    if (session->system) {
        session->folder = g_strdup(glue_session_get_system_folder(session));
        session->profile_folder = g_strdup(named != NULL ? named : session->folder);
        return TRUE;
    }
    if (named == NULL && json_object_has_member(options, "profile") &&
        !json_object_get_null_member(options, "profile"))
        return glue_fail(error, GLUE_ERROR_USAGE, _("The option “profile” is not text."));

    g_autofree char *folder =
        named != NULL ? g_strdup(named) : glue_thunderbird_find_profile(error);
    if (folder == NULL)
        return FALSE;
    if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
        return glue_fail(
            error, GLUE_ERROR_PROFILE,
            _("The profile “%s” is not a folder. Name the folder that holds cert9.db."), folder);

    session->profile_folder = g_canonicalize_filename(folder, NULL);
    session->folder = g_build_filename(session->profile_folder, "essmail", NULL);
    return TRUE;
}

static gboolean take_options(EssmailSession *session, JsonObject *options, GError **error)
{
    if (options == NULL)
        return glue_fail(error, GLUE_ERROR_USAGE, _("The options are not a JSON object."));

    const char *nss = glue_json_get_string(options, "nss");
    session->hosted = g_strcmp0(nss, "host") == 0;
    if (nss != NULL && !session->hosted && strcmp(nss, "open") != 0)
        return glue_fail(error, GLUE_ERROR_USAGE, _("The option “nss” must be “open” or “host”."));
    return take_profile(session, options, error) && take_password(session, options, error);
}

EssmailSession *essmail_session_new(const char *options_json)
{
    g_autoptr(JsonObject) options = glue_json_parse(options_json);
    JsonObject *catalogue = glue_json_get_object(options, "catalogue");
    EssmailSession *session = g_new0(EssmailSession, 1);

    const char *stand_in = g_getenv("ESSMAIL_SYSTEM_DIR");
    if (stand_in != NULL && *stand_in != '\0')
        session->system_stand_in = g_strdup(stand_in);
    session->language = choose_language(glue_json_get_string(options, "language"));
    session->catalogue = catalogue != NULL ? json_object_ref(catalogue) : NULL;
    start_translating(session);
    take_options(session, options, &session->fault);
    glue_session_leave(session);
    return session;
}

static void release_database(void)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&database_lock);

    (void)locker;
    if (--database_holders == 0) {
        ess_database_close();
        g_clear_pointer(&database_folder, g_free);
    }
}

void essmail_session_free(EssmailSession *session)
{
    if (session == NULL)
        return;
    /* The states hold certificates. */
    glue_turn_begin();
    g_datalist_clear(&session->states);
    glue_turn_end();
    if (session->holds_database)
        release_database();
    g_clear_error(&session->fault);
    g_clear_pointer(&session->catalogue, json_object_unref);
    forget_password(session->password);
    g_free(session->profile_folder);
    g_free(session->folder);
    g_free(session->system_stand_in);
    g_free(session->language);
    g_free(session);
}

gboolean glue_session_need_nss(EssmailSession *session, GError **error)
{
    if (session->hosted || session->holds_database)
        return TRUE;

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&database_lock);
    (void)locker;
    if (database_holders == 0) {
        /* The administrator's folder has no database, but a certificate can be read without. */
        gboolean bare = strcmp(session->profile_folder, session->folder) == 0;

        if (!ess_database_open(bare ? NULL : session->profile_folder, session->password, error))
            return FALSE;
        database_folder = g_strdup(session->profile_folder);
    } else if (strcmp(database_folder, session->profile_folder) != 0) {
        return glue_fail(error, GLUE_ERROR_USAGE,
                         _("This process already uses the keys of the profile “%s”."),
                         database_folder);
    }
    database_holders++;
    session->holds_database = TRUE;
    return TRUE;
}

gboolean glue_session_enter(EssmailSession *session, GError **error)
{
    session->call_number++;
    start_translating(session);
    if (session->fault != NULL)
        g_propagate_error(error, g_error_copy(session->fault));
    return session->fault == NULL;
}

void glue_session_leave(EssmailSession *session)
{
    if (session->catalogue != NULL)
        ess_set_translator(NULL, NULL);
}

const char *glue_session_get_profile_folder(const EssmailSession *session)
{
    return session->profile_folder;
}

const char *glue_session_get_folder(const EssmailSession *session)
{
    return session->folder;
}

/* The stand-in counts only where there is no real folder, so it cannot lift a lock. */
const char *glue_session_get_system_folder(const EssmailSession *session)
{
    GStatBuf status;

    if (session->system_stand_in != NULL && g_lstat(SYSTEM_FOLDER, &status) != 0 && errno == ENOENT)
        return session->system_stand_in;
    return SYSTEM_FOLDER;
}

gboolean glue_session_is_system(const EssmailSession *session)
{
    return session->system;
}

const char *glue_session_get_language(const EssmailSession *session)
{
    return session->language;
}

gboolean glue_session_is_hosted(const EssmailSession *session)
{
    return session->hosted;
}

guint64 glue_session_get_call_number(const EssmailSession *session)
{
    return session->call_number;
}

gpointer glue_session_get_state(EssmailSession *session, const char *key)
{
    return g_datalist_get_data(&session->states, key);
}

void glue_session_set_state(EssmailSession *session, const char *key, gpointer state,
                            GDestroyNotify destroy)
{
    g_datalist_set_data_full(&session->states, key, state, destroy);
}
