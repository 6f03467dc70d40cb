#include "ui-glue/files.h"

#include "ui-glue/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* Writers hold the lock for milliseconds. One that was stopped must not hang Thunderbird. */
#define LOCK_PATIENCE (20 * G_TIME_SPAN_SECOND)
#define LOCK_RETRY (2 * G_TIME_SPAN_MILLISECOND)

struct GlueLock {
    int descriptor;
};

static GBytes *fail_to_read(const char *path, int cause, GError **error)
{
    glue_fail(error, GLUE_ERROR_BAD_INPUT, _("Cannot read “%s”: %s."), path, g_strerror(cause));
    return NULL;
}

static gboolean fail_to_write(const char *path, int cause, GError **error)
{
    return glue_fail(error, GLUE_ERROR_FAILED, _("Cannot write “%s”: %s. Nothing was changed."),
                     path, g_strerror(cause));
}

GBytes *glue_file_read(const char *path, gsize limit, GError **error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0)
        return fail_to_read(path, errno, error);

    g_autoptr(GByteArray) content = g_byte_array_new();
    guint8 block[16384];
    ssize_t count = 0;

    do {
        count = TEMP_FAILURE_RETRY(read(descriptor, block, sizeof block));
        if (count > 0)
            g_byte_array_append(content, block, (guint)count);
    } while (count > 0 && content->len <= limit);

    int cause = errno;
    close(descriptor);
    if (count < 0)
        return fail_to_read(path, cause, error);
    if (content->len > limit) {
        glue_fail(error, GLUE_ERROR_LIMIT, _("“%s” is larger than the limit of %u MiB."), path,
                  (guint)(limit >> 20));
        return NULL;
    }
    return g_byte_array_free_to_bytes(g_steal_pointer(&content));
}

static const char *guess_encoding(const char *data, gsize size)
{
    if (size >= 4 && (memcmp(data, "\xff\xfe\0\0", 4) == 0 || memcmp(data, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    if (size >= 2 && (memcmp(data, "\xff\xfe", 2) == 0 || memcmp(data, "\xfe\xff", 2) == 0))
        return "UTF-16";
    if (size >= 2 && (data[0] == '\0') != (data[1] == '\0'))
        return data[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
    return g_utf8_validate_len(data, size, NULL) ? NULL : "WINDOWS-1252";
}

char *glue_text_decode(GBytes *bytes)
{
    gsize size = 0;
    const char *data = g_bytes_get_data(bytes, &size);

    if (size == 0)
        return g_strdup("");

    const char *encoding = guess_encoding(data, size);
    g_autofree char *text =
        encoding != NULL ? g_convert(data, (gssize)size, "UTF-8", encoding, NULL, &size, NULL)
                         : g_strndup(data, size);
    if (text == NULL || strlen(text) != size)
        return NULL;

    gsize kept = 0;
    for (gsize i = g_str_has_prefix(text, "\xef\xbb\xbf") ? 3 : 0; i < size; i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (text[i + 1] != '\n')
            text[kept++] = '\n';
    }
    text[kept] = '\0';
    return g_steal_pointer(&text);
}

char *glue_file_read_text(const char *path, gsize limit, GError **error)
{
    g_autoptr(GBytes) bytes = glue_file_read(path, limit, error);
    if (bytes == NULL)
        return NULL;

    char *text = glue_text_decode(bytes);
    if (text == NULL)
        glue_fail(error, GLUE_ERROR_BAD_INPUT, _("“%s” is not a text file."), path);
    return text;
}

gboolean glue_folder_make(const char *path, GError **error)
{
    return g_mkdir_with_parents(path, 0700) == 0 || fail_to_write(path, errno, error);
}

gboolean glue_folder_make_public(const char *path, GError **error)
{
    if (g_mkdir(path, 0755) != 0)
        return errno == EEXIST || fail_to_write(path, errno, error);
    return g_chmod(path, 0755) == 0 || fail_to_write(path, errno, error);
}

static gboolean write_durably(int descriptor, GBytes *content)
{
    gsize size = 0;
    const guint8 *data = g_bytes_get_data(content, &size);
    struct timespec now;

    for (gsize done = 0; done < size;) {
        ssize_t count = TEMP_FAILURE_RETRY(write(descriptor, data + done, size - done));

        if (count < 0)
            return FALSE;
        done += (gsize)count;
    }

    /* The kernel's own file times tick too slowly to tell two quick writes apart. */
    if (clock_gettime(CLOCK_REALTIME, &now) == 0)
        (void)futimens(descriptor, (struct timespec[]){now, now});
    return fsync(descriptor) == 0;
}

gboolean glue_file_replace(const char *path, GBytes *content, GError **error)
{
    /* One fixed name, so that kills leave no heap of leftovers. The lock makes it ours. */
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *temporary = g_build_filename(folder, ".new", NULL);

    (void)g_unlink(temporary);

    int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return fail_to_write(path, errno, error);

    GStatBuf status;
    if (g_stat(folder, &status) == 0)
        (void)fchmod(descriptor, 0600 | (status.st_mode & 0044));

    int cause = write_durably(descriptor, content) ? 0 : errno;
    if (close(descriptor) != 0 && cause == 0)
        cause = errno;
    if (cause == 0 && g_rename(temporary, path) != 0)
        cause = errno;
    if (cause != 0) {
        (void)g_unlink(temporary);
        return fail_to_write(path, cause, error);
    }

    descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        (void)fsync(descriptor);
        close(descriptor);
    }
    return TRUE;
}

GlueLock *glue_lock_new(const char *folder, GError **error)
{
    if (!glue_folder_make(folder, error))
        return NULL;

    g_autofree char *path = g_build_filename(folder, ".lock", NULL);
    g_autoptr(GlueLock) lock = g_new(GlueLock, 1);
    gint64 deadline = g_get_monotonic_time() + LOCK_PATIENCE;

    lock->descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    while (lock->descriptor < 0 || flock(lock->descriptor, LOCK_EX | LOCK_NB) != 0) {
        if (lock->descriptor < 0 || errno != EWOULDBLOCK) {
            fail_to_write(folder, errno, error);
            return NULL;
        }
        if (g_get_monotonic_time() > deadline) {
            glue_fail(error, GLUE_ERROR_FAILED,
                      _("Another program is changing “%s”. Try again when it has finished."),
                      folder);
            return NULL;
        }
        g_usleep(LOCK_RETRY);
    }
    return g_steal_pointer(&lock);
}

void glue_lock_free(GlueLock *lock)
{
    if (lock->descriptor >= 0)
        close(lock->descriptor);
    g_free(lock);
}
