/* How an operation fails. The host sees a code and a translated message. */
#pragma once

#include "nss-ess/i18n.h"

#define GLUE_ERROR (glue_error_quark())
GQuark glue_error_quark(void);

typedef enum {
    GLUE_ERROR_USAGE,     /* "usage": the arguments are wrong. */
    GLUE_ERROR_REFUSED,   /* "refused": a rule forbids it. */
    GLUE_ERROR_LOCKED,    /* "locked": the administrator has set it. */
    GLUE_ERROR_BAD_INPUT, /* "bad-input": the data, or a file that was named, is unusable. */
    GLUE_ERROR_LIMIT,     /* "limit" */
    GLUE_ERROR_PROFILE,   /* "profile": the profile is missing, damaged or from a later release. */
    GLUE_ERROR_FAILED,    /* "failed": anything else, such as a full disk. Trying again may help. */
} GlueError;

/* Sets a GLUE_ERROR and returns FALSE, to end a `return`. */
gboolean glue_fail(GError **error, GlueError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/*
 * The code that the host sees. An ESS_ERROR gives "bad-input", "limit", "unsupported",
 * "cannot-decrypt", "certificate", "failed" (NSS), "policy" or "refused". Others give "failed".
 */
const char *glue_error_get_code(const GError *error);
