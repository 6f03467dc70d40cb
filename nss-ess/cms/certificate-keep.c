/* Storing correspondents' certificates ahead of a mail client that is about to. */
#include "nss-ess/cms/certificate.h"

static void keep_chain(EssCertificate *certificate)
{
    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(certificate);

    for (guint i = 0; i < chain->len; i++) {
        EssCertificate *link = chain->pdata[i];
        SECItem *der = &link->derCert;

        if (!link->isperm)
            CERT_ImportCerts(CERT_GetDefaultCertDB(), certUsageEmailRecipient, 1, &der, NULL,
                             PR_TRUE, PR_FALSE, NULL);
    }
}

static void keep_of_layers(const GPtrArray *layers)
{
    for (guint i = 0; i < layers->len; i++) {
        const GPtrArray *carried = ess_layer_get_certificates(layers->pdata[i]);

        for (guint k = 0; k < carried->len; k++) {
            EssCertificate *certificate = carried->pdata[k];

            if (!certificate->isperm &&
                ess_certificate_validate(certificate, ESS_USE_ENCRYPT, NULL))
                keep_chain(certificate);
        }
    }
}

void ess_message_keep_certificates(const EssMessage *message)
{
    g_return_if_fail(message != NULL);

    const GPtrArray *parts = ess_message_get_parts(message);

    keep_of_layers(ess_message_get_layers(message));
    for (guint i = 0; i < parts->len; i++)
        ess_message_keep_certificates(parts->pdata[i]);
}
