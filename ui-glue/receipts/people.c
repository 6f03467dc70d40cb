#include "ui-glue/receipts/people.h"

#include "nss-ess/i18n.h"

gboolean glue_certificates_have_address(const GPtrArray *certificates, const char *address)
{
    for (guint i = 0; i < certificates->len; i++) {
        if (ess_certificate_has_address(certificates->pdata[i], address))
            return TRUE;
    }
    return FALSE;
}

gboolean glue_signer_is_own(const EssSigner *signer, const GPtrArray *own, gboolean accept_weak)
{
    EssCertificate *certificate = ess_signer_get_certificate(signer);

    if (certificate == NULL || ess_signer_get_status(signer) < ESS_SIGNER_UNTRUSTED)
        return FALSE;

    g_autoptr(GBytes) der = ess_certificate_dup_der(certificate);
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);

    for (guint i = 0; i < own->len; i++) {
        g_autoptr(GBytes) own_der = ess_certificate_dup_der(own->pdata[i]);

        if (g_bytes_equal(der, own_der))
            return TRUE;
    }
    for (gsize i = 0; ess_signer_is_verified(signer, accept_weak) && addresses[i] != NULL; i++) {
        if (glue_certificates_have_address(own, addresses[i]))
            return TRUE;
    }
    return FALSE;
}

char *glue_time_dup_text(gint64 time)
{
    g_autoptr(GDateTime) moment = time != 0 ? g_date_time_new_from_unix_local(time) : NULL;

    return moment ? g_date_time_format(moment, "%Y-%m-%d %H:%M %Z") : g_strdup(_("time not given"));
}
