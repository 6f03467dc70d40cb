/* Telling, without reading them, whether files have changed. */
#include "ui-glue/profile/internal.h"
#include "ui-glue/profile/policy-files.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

static void add_file(GChecksum *sum, const char *path)
{
    GStatBuf status = {0};
    int cause = g_stat(path, &status) == 0 ? 0 : errno;
    const gint64 facts[] = {
        cause,
        (gint64)status.st_ino,
        status.st_size,
        status.st_mtim.tv_sec,
        status.st_mtim.tv_nsec,
        status.st_ctim.tv_sec,
        status.st_ctim.tv_nsec,
    };

    g_checksum_update(sum, (const guchar *)path, (gssize)strlen(path) + 1);
    g_checksum_update(sum, (const guchar *)facts, sizeof facts);
}

static void add_folder(GChecksum *sum, const char *folder)
{
    g_autofree char *settings = g_build_filename(folder, "settings.ini", NULL);
    g_autoptr(GPtrArray) policies = glue_policy_folder_list(folder, NULL);

    add_file(sum, settings);
    if (policies == NULL)
        g_checksum_update(sum, (const guchar *)"unreadable", -1);
    for (guint i = 0; policies != NULL && i < policies->len; i++)
        add_file(sum, policies->pdata[i]);
}

static char *finish(GChecksum *sum)
{
    return g_strndup(g_checksum_get_string(sum), 24);
}

char *glue_stamp_files(const EssmailSession *session)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autofree char *tokens =
        g_build_filename(glue_session_get_profile_folder(session), "pkcs11.txt", NULL);

    add_file(sum, tokens);
    add_folder(sum, glue_session_get_system_folder(session));
    add_folder(sum, glue_session_get_folder(session));
    return finish(sum);
}

char *glue_stamp_database(const EssmailSession *session)
{
    static const char *const names[] = {"cert9.db", "cert9.db-wal", "key4.db", "key4.db-wal"};
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path =
            g_build_filename(glue_session_get_profile_folder(session), names[i], NULL);

        add_file(sum, path);
    }
    return finish(sum);
}
