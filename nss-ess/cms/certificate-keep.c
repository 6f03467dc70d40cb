/* Storing correspondents' certificates ahead of a mail client that is about to. */
#include "nss-ess/cms/certificate.h"

void ess_certificate_keep(EssCertificate *certificate)
{
    g_return_if_fail(certificate != NULL);

    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(certificate);

    for (guint i = 0; i < chain->len; i++) {
        EssCertificate *link = chain->pdata[i];
        SECItem *der = &link->derCert;

        if (!link->isperm)
            CERT_ImportCerts(CERT_GetDefaultCertDB(), certUsageEmailRecipient, 1, &der, NULL,
                             PR_TRUE, PR_FALSE, NULL);
    }
}

static void add_new(GPtrArray *found, const EssMessage *message)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    const GPtrArray *parts = ess_message_get_parts(message);

    for (guint i = 0; i < layers->len; i++) {
        const GPtrArray *carried = ess_layer_get_certificates(layers->pdata[i]);

        for (guint k = 0; k < carried->len; k++) {
            EssCertificate *certificate = carried->pdata[k];

            if (!certificate->isperm &&
                ess_certificate_validate(certificate, ESS_USE_ENCRYPT, NULL))
                g_ptr_array_add(found, ess_certificate_ref(certificate));
        }
    }
    for (guint i = 0; i < parts->len; i++)
        add_new(found, parts->pdata[i]);
}

GPtrArray *ess_message_dup_new_certificates(const EssMessage *message)
{
    g_return_val_if_fail(message != NULL, NULL);

    GPtrArray *found = cms_certificate_array_new();

    add_new(found, message);
    return found;
}
