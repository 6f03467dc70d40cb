#include "ui-glue/list/alert.h"

#include "ui-glue/error.h"
#include "ui-glue/files.h"

#define FILE_NAME "list-failures.ini"
#define FORMAT_VERSION 1
#define WINDOW_SECONDS 3600
#define FIRST_WARNING 10

/* The subject is fixed, so that filters can match it in any language. */
char *glue_alert_compose(const char *list, const char *owner, const char *text)
{
    return g_strdup_printf("From: %s\r\nTo: %s\r\nSubject: essmail: %s\r\n"
                           "Auto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\n"
                           "Content-Type: text/plain; charset=UTF-8\r\n"
                           "Content-Transfer-Encoding: 8bit\r\n\r\n%s\r\n",
                           owner, owner, list, text);
}

static GKeyFile *load(const char *path, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();

    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        g_key_file_set_integer(file, "essmail", "version", FORMAT_VERSION);
    else if (!g_key_file_load_from_file(file, path, G_KEY_FILE_NONE, NULL) ||
             g_key_file_get_integer(file, "essmail", "version", NULL) != FORMAT_VERSION) {
        glue_fail(error, GLUE_ERROR_PROFILE, _("“%s” is damaged or from a later release."), path);
        return NULL;
    }
    return g_steal_pointer(&file);
}

/* The failures in the hour since the first of them, or 0 after an error. */
static gint64 count(const char *folder, const char *list, GError **error)
{
    g_autofree char *path = g_build_filename(folder, FILE_NAME, NULL);
    g_autofree char *group = g_ascii_strdown(list, -1);
    g_autoptr(GlueLock) lock = glue_lock_new(folder, error);
    g_autoptr(GKeyFile) file = lock != NULL ? load(path, error) : NULL;

    if (file == NULL)
        return 0;

    gint64 now = g_get_real_time() / G_USEC_PER_SEC;
    gint64 since = g_key_file_get_int64(file, group, "since", NULL);
    gint64 failures = (gint64)MAX(g_key_file_get_integer(file, group, "count", NULL), 0) + 1;

    if (since > now || since <= now - WINDOW_SECONDS) {
        since = now;
        failures = 1;
    }
    g_key_file_set_int64(file, group, "since", since);
    g_key_file_set_int64(file, group, "count", failures);

    gsize size = 0;
    char *text = g_key_file_to_data(file, &size, NULL);
    g_autoptr(GBytes) content = g_bytes_new_take(text, size);
    return glue_file_replace(path, content, error) ? failures : 0;
}

char *glue_alert_count_failure(EssmailSession *session, const char *list)
{
    g_autoptr(GError) error = NULL;
    gint64 failures = count(glue_session_get_folder(session), list, &error);
    gint64 step = FIRST_WARNING;

    if (error != NULL)
        return g_strdup_printf(_("A message could not be decrypted, and such failures cannot be "
                                 "counted. %s"),
                               error->message);

    /* At 10, 100, 1000 and so on: an attack must not flood the administrator too. */
    while (step < failures)
        step *= 10;
    if (step != failures)
        return NULL;
    return g_strdup_printf(_("%d messages could not be decrypted within an hour. Someone may be "
                             "probing the list's key with altered mail. Look for the senders in "
                             "the mail log, and block them."),
                           (int)failures);
}
