#include "plugin/cli/sendmail.h"

#include <errno.h>
#include <gio/gio.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FILE, fclose)

/*
 * The mail with the local line ends that sendmail expects, in a file in memory. Through a pipe, our
 * death would look like the end of the mail, and half of it would be sent.
 */
static FILE *spool(const guint8 *mail, gsize size)
{
    int descriptor = memfd_create("mail", MFD_CLOEXEC);
    g_autoptr(FILE) file = descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;

    while (file != NULL && size > 0) {
        const guint8 *end = memmem(mail, size, "\r\n", 2);
        gsize length = end != NULL ? (gsize)(end - mail) : size;
        gsize taken = MIN(length + 1, size);

        if (fwrite(mail, 1, length, file) != length)
            return NULL;
        mail += taken;
        size -= taken;
    }
    return file != NULL && fflush(file) == 0 && lseek(descriptor, 0, SEEK_SET) == 0
               ? g_steal_pointer(&file)
               : NULL;
}

gboolean cli_sendmail(const char *program, const char *sender, char *const *recipients,
                      const guint8 *mail, gsize size, GError **error)
{
    g_autoptr(FILE) input = spool(mail, size);

    if (input == NULL) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, g_strerror(errno));
        return FALSE;
    }

    g_autofree char *found = g_find_program_in_path("sendmail");
    const char *usual = found != NULL ? found : "/usr/sbin/sendmail";
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    g_strv_builder_add_many(builder, program != NULL ? program : usual, "-i", "-f", sender, "--",
                            NULL);
    g_strv_builder_addv(builder, (const char **)recipients);

    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
    g_autoptr(GBytes) output = NULL;

    g_subprocess_launcher_take_stdin_fd(launcher, dup(fileno(input)));

    g_autoptr(GSubprocess) child =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)words, error);
    if (child == NULL || !g_subprocess_communicate(child, NULL, NULL, &output, NULL, error))
        return FALSE;
    if (g_spawn_check_wait_status(g_subprocess_get_status(child), error))
        return TRUE;

    gsize length = 0;
    const char *said = g_bytes_get_data(output, &length);
    if (length > 0)
        g_prefix_error(error, "%.*s ", (int)MIN(length, 1000), said);
    return FALSE;
}
