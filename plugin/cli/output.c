/* Writing bytes, and printing text that cannot steer the terminal. */
#include "plugin/cli/state.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* These return 0, or the errno of the failure. */
static int write_all(int descriptor, const guint8 *data, gsize size)
{
    for (gsize done = 0; done < size;) {
        ssize_t count = TEMP_FAILURE_RETRY(write(descriptor, data + done, size - done));

        if (count < 0)
            return errno;
        done += (gsize)count;
    }
    return 0;
}

static int write_and_close(int descriptor, const guint8 *data, gsize size)
{
    if (descriptor < 0)
        return errno;

    int cause = write_all(descriptor, data, size);
    return close(descriptor) != 0 && cause == 0 ? errno : cause;
}

/*
 * A file appears whole or not at all, so a failed write spoils no earlier file, and the output may
 * replace the mapped input. Devices, pipes and links such as /dev/stdout are written in place.
 */
static int write_file(const char *path, const guint8 *data, gsize size)
{
    GStatBuf status;

    if (g_lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        g_autofree char *target = realpath(path, NULL);

        if (target == NULL || g_str_has_prefix(path, "/dev/") ||
            !g_file_test(target, G_FILE_TEST_IS_REGULAR))
            return write_and_close(open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY), data,
                                   size);
        return write_file(target, data, size);
    }

    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *temporary = g_build_filename(folder, ".essmail-XXXXXX", NULL);
    int cause = write_and_close(g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0600), data, size);

    if (cause == 0 && g_rename(temporary, path) != 0)
        cause = errno;
    if (cause != 0)
        (void)g_unlink(temporary);
    return cause;
}

static gboolean fail_to_write(Cli *cli, const char *name, int cause)
{
    cli_fail(cli, "failed", _("Cannot write “%s”: %s."), name, g_strerror(cause));
    return FALSE;
}

gboolean cli_flush(Cli *cli)
{
    errno = EIO;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return TRUE;

    int cause = errno;
    clearerr(stdout);
    return fail_to_write(cli, _("standard output"), cause);
}

gboolean cli_write(Cli *cli, const char *path, const guint8 *data, gsize size)
{
    gboolean to_output = strcmp(path, "-") == 0;

    if (!cli_flush(cli))
        return FALSE;

    int cause = to_output ? write_all(STDOUT_FILENO, data, size) : write_file(path, data, size);
    return cause == 0 || fail_to_write(cli, to_output ? _("standard output") : path, cause);
}

G_GNUC_PRINTF(3, 0)
static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments)
{
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    g_autofree char *clean = ess_text_clean(line);

    (void)fprintf(stream, "%s%s\n", prefix, clean);
}

void cli_print(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stdout, "", format, arguments);
    va_end(arguments);
}

void cli_warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stderr, "essmail: ", format, arguments);
    va_end(arguments);
}

static gboolean needs_escape(gunichar character)
{
    GUnicodeType type = g_unichar_type(character);

    return character >= 0x7f &&
           (type == G_UNICODE_CONTROL || type == G_UNICODE_FORMAT ||
            type == G_UNICODE_LINE_SEPARATOR || type == G_UNICODE_PARAGRAPH_SEPARATOR);
}

void cli_print_json(JsonObject *object)
{
    g_autofree char *text = glue_json_to_string(object, TRUE);
    g_autoptr(GString) safe = g_string_new(NULL);

    for (const char *at = text; *at != '\0'; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        if (!needs_escape(character)) {
            g_string_append_unichar(safe, character);
            continue;
        }

        g_autofree gunichar2 *units = g_ucs4_to_utf16(&character, 1, NULL, NULL, NULL);
        for (gsize i = 0; units[i] != 0; i++)
            g_string_append_printf(safe, "\\u%04x", units[i]);
    }
    (void)puts(safe->str);
}
