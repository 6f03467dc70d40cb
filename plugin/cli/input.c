/* Getting at a file's bytes without copying them. */
#include "plugin/cli/state.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static GBytes *fail_to_read(Cli *cli, const char *name, int cause)
{
    cli_fail(cli, "failed", _("Cannot read “%s”: %s."), name, g_strerror(cause));
    return NULL;
}

static GBytes *refuse_size(Cli *cli, const char *name, gsize limit)
{
    cli_fail(cli, "limit", _("“%s” is larger than the limit of %u MiB."), name,
             (guint)(limit >> 20));
    return NULL;
}

/* For pipes, whose size is not known ahead. */
static GBytes *read_stream(Cli *cli, int descriptor, const char *name, gsize limit)
{
    g_autofree guint8 *data = NULL;
    gsize room = 0;
    gsize size = 0;

    while (size <= limit) {
        if (size == room) {
            room = MIN(MAX(2 * room, 65536), limit + 1);

            guint8 *larger = g_try_realloc(data, room);
            if (larger == NULL)
                return fail_to_read(cli, name, ENOMEM);
            data = larger;
        }

        ssize_t count = TEMP_FAILURE_RETRY(read(descriptor, data + size, room - size));
        if (count < 0)
            return fail_to_read(cli, name, errno);
        if (count == 0)
            return g_bytes_new_take(g_steal_pointer(&data), size);
        size += (gsize)count;
    }
    return refuse_size(cli, name, limit);
}

static GBytes *read_descriptor(Cli *cli, int descriptor, const char *name, gsize limit)
{
    struct stat status;

    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0 &&
        lseek(descriptor, 0, SEEK_CUR) == 0) {
        if ((guint64)status.st_size > limit)
            return refuse_size(cli, name, limit);

        g_autoptr(GMappedFile) mapped = g_mapped_file_new_from_fd(descriptor, FALSE, NULL);
        if (mapped != NULL)
            return g_mapped_file_get_bytes(mapped);
    }
    return read_stream(cli, descriptor, name, limit);
}

GBytes *cli_read(Cli *cli, const char *path, gsize limit)
{
    if (strcmp(path, "-") == 0) {
        if (cli->input_taken || g_strcmp0(cli->password_file, "-") == 0) {
            cli_fail(cli, "usage", "%s", _("Only one file can come from standard input."));
            return NULL;
        }
        cli->input_taken = TRUE;
        return read_descriptor(cli, STDIN_FILENO, _("standard input"), limit);
    }

    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0)
        return fail_to_read(cli, path, errno);

    GBytes *bytes = read_descriptor(cli, descriptor, path, limit);
    close(descriptor);
    return bytes;
}

char *cli_find_data(const char *name, const char *installed)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program != NULL ? program : "/");
    g_autofree char *beside = g_build_filename(folder, name, NULL);

    return g_strdup(g_file_test(beside, G_FILE_TEST_IS_DIR) ? beside : installed);
}
