/* Setting an ESS_ERROR. Both functions return FALSE, to end a `return`. */
#pragma once

#include "nss-ess/i18n.h"

gboolean ess_fail(GError **error, EssError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* ESS_ERROR_NSS: `operation`, then NSS's last error on this thread. */
gboolean ess_fail_nss(GError **error, const char *operation);
