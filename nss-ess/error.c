#include "nss-ess/error.h"

#include <prerror.h>

GQuark ess_error_quark(void)
{
    return g_quark_from_static_string("ess-error");
}

gboolean ess_fail(GError **error, EssError code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(ESS_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean ess_fail_nss(GError **error, const char *operation)
{
    PRErrorCode code = PR_GetError();
    const char *name = PR_ErrorToName(code);

    if (name == NULL)
        return ess_fail(error, ESS_ERROR_NSS, "%s (NSS %d)", operation, code);
    return ess_fail(error, ESS_ERROR_NSS, "%s (%s)", operation, name);
}
