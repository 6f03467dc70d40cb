#include "ui-glue/thunderbird.h"

#include "ui-glue/error.h"
#include "ui-glue/files.h"

#include <glib/gstdio.h>
#include <string.h>

#define MAX_INDEX_SIZE ((gsize)1024 * 1024)

/* Each start of Thunderbird rewrites prefs.js, so its time tells which profile is in use. */
static gint64 last_used(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "prefs.js", NULL);
    GStatBuf status;

    return g_stat(path, &status) == 0 ? status.st_mtime : 0;
}

/* Each installation has its own default, which outranks the older `Default=1`. 0: not a default. */
static int rank_group(GKeyFile *index, const char *group, char **path)
{
    if (g_str_has_prefix(group, "Install")) {
        *path = g_key_file_get_value(index, group, "Default", NULL);
        return 3;
    }
    *path = g_key_file_get_value(index, group, "Path", NULL);
    if (g_key_file_get_integer(index, group, "Default", NULL) == 1)
        return 2;
    return strcmp(group, "Profile0") == 0 && !g_key_file_has_group(index, "Profile1") ? 1 : 0;
}

static char *find_in(const char *root)
{
    g_autofree char *index_path = g_build_filename(root, "profiles.ini", NULL);
    g_autofree char *text = glue_file_read_text(index_path, MAX_INDEX_SIZE, NULL);
    g_autoptr(GKeyFile) index = g_key_file_new();

    if (text == NULL ||
        !g_key_file_load_from_data(index, text, strlen(text), G_KEY_FILE_NONE, NULL))
        return NULL;

    g_auto(GStrv) groups = g_key_file_get_groups(index, NULL);
    char *best = NULL;
    int best_rank = 0;

    for (gsize i = 0; groups[i] != NULL; i++) {
        g_autofree char *path = NULL;
        int rank = rank_group(index, groups[i], &path);

        if (path == NULL || rank == 0 || rank < best_rank)
            continue;

        g_autofree char *folder = g_canonicalize_filename(path, root);
        if (g_file_test(folder, G_FILE_TEST_IS_DIR) &&
            (rank > best_rank || last_used(folder) > last_used(best))) {
            g_free(best);
            best = g_steal_pointer(&folder);
            best_rank = rank;
        }
    }
    return best;
}

char *glue_thunderbird_find_profile(GError **error)
{
    const char *const roots[][2] = {
        {g_get_home_dir(), ".thunderbird"},
        {g_get_user_config_dir(), "thunderbird"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(roots); i++) {
        g_autofree char *joined = g_build_filename(roots[i][0], roots[i][1], NULL);
        g_autofree char *root = g_canonicalize_filename(joined, NULL);
        char *folder = find_in(root);

        if (folder != NULL)
            return folder;
    }
    glue_fail(error, GLUE_ERROR_PROFILE,
              _("Thunderbird has no default profile for this user. Start Thunderbird once, or name "
                "a profile with --profile."));
    return NULL;
}
