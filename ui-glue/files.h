/* Reading files as users save them, and writing them so that no crash leaves half of one. */
#pragma once

#include <glib.h>

/* Fails with GLUE_ERROR_BAD_INPUT, or GLUE_ERROR_LIMIT past `limit` bytes, naming the file. */
GBytes *glue_file_read(const char *path, gsize limit, GError **error);

/*
 * Returns UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or
 * Windows-1252 with any line ends. NULL if the bytes are not text.
 */
char *glue_text_decode(GBytes *bytes);

/* Both of the above. */
char *glue_file_read_text(const char *path, gsize limit, GError **error);

/* Makes a folder that only the user can enter, unless it exists. Fails with GLUE_ERROR_FAILED. */
gboolean glue_folder_make(const char *path, GError **error);

/* The same, for a folder that every user must be able to read, whatever the umask. */
gboolean glue_folder_make_public(const char *path, GError **error);

/*
 * Replaces the file durably, in one step. On failure (GLUE_ERROR_FAILED) it is as it was. The
 * caller holds a GlueLock. Whoever can read the folder can read the file.
 */
gboolean glue_file_replace(const char *path, GBytes *content, GError **error);

/* Keeps other writers out of a folder until it is freed, or the process dies. */
typedef struct GlueLock GlueLock;

/* Makes the folder if need be, and waits its turn. Fails with GLUE_ERROR_FAILED. */
GlueLock *glue_lock_new(const char *folder, GError **error);
void glue_lock_free(GlueLock *lock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlueLock, glue_lock_free)
