/* Handing mail to the mail server. */
#pragma once

#include <glib.h>

/*
 * Returns once `program` has accepted the mail. If that is NULL, sendmail is looked for on the PATH
 * and in /usr/sbin. `sender` is "<>" for mail that must never bounce.
 */
gboolean cli_sendmail(const char *program, const char *sender, char *const *recipients,
                      const guint8 *mail, gsize size, GError **error);
