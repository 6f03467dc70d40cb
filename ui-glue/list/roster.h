/* The files that name a list's members and its permitted posters: one address a line. */
#pragma once

#include <glib.h>

/* Whether `text` is one plain address, which no mail server takes for an option, file or command.
 */
gboolean glue_roster_is_address(const char *text);

/*
 * Returns the addresses, each once. A line without one is left out, with a sentence about it in
 * `complaints`. Fails with GLUE_ERROR_PROFILE, since the administrator can mend the file.
 */
GPtrArray *glue_roster_read(const char *path, GPtrArray *complaints, GError **error);
