#include "ui-glue/error.h"

GQuark glue_error_quark(void)
{
    return g_quark_from_string("essmail-error");
}

gboolean glue_fail(GError **error, GlueError code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(GLUE_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return FALSE;
}

const char *glue_error_get_code(const GError *error)
{
    static const char *const glue_codes[] = {
        [GLUE_ERROR_USAGE] = "usage",   [GLUE_ERROR_REFUSED] = "refused",
        [GLUE_ERROR_LOCKED] = "locked", [GLUE_ERROR_BAD_INPUT] = "bad-input",
        [GLUE_ERROR_LIMIT] = "limit",   [GLUE_ERROR_PROFILE] = "profile",
        [GLUE_ERROR_FAILED] = "failed",
    };
    static const char *const ess_codes[] = {
        [ESS_ERROR_MALFORMED] = "bad-input",     [ESS_ERROR_LIMIT] = "limit",
        [ESS_ERROR_UNSUPPORTED] = "unsupported", [ESS_ERROR_CANNOT_DECRYPT] = "cannot-decrypt",
        [ESS_ERROR_CERTIFICATE] = "certificate", [ESS_ERROR_NSS] = "failed",
        [ESS_ERROR_POLICY] = "policy",           [ESS_ERROR_REFUSED] = "refused",
    };
    gsize code = (gsize)error->code;

    if (error->domain == GLUE_ERROR && code < G_N_ELEMENTS(glue_codes))
        return glue_codes[code];
    if (error->domain == ESS_ERROR && code < G_N_ELEMENTS(ess_codes))
        return ess_codes[code];
    return "failed";
}
