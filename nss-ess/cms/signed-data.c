#include "nss-ess/cms/signed-data.h"

#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/trust.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"

/* No signature covers these sets, so passing over the surplus gives a sender nothing new. */
#define MAX_CERTIFICATES (4 * ESS_MAX_SIGNERS)
#define MAX_CRLS 64

/* What a signer, a certificate or a CRL takes from the allowance, however small it is. */
#define OBJECT_COST 256

#define ATTRIBUTE_CERTIFICATE_V2 BER_CONTEXT(2)

void cms_signed_data_clear(CmsSignedData *data)
{
    g_clear_pointer(&data->content_type, g_free);
    g_clear_pointer(&data->signers, g_ptr_array_unref);
    g_clear_pointer(&data->credentials.certificates, g_ptr_array_unref);
    g_clear_pointer(&data->credentials.attribute_certificates, g_ptr_array_unref);
    g_clear_pointer(&data->credentials.crls, g_ptr_array_unref);
}

static void add_certificate(CmsCredentials *credentials, const BerElement *choice)
{
    if (choice->tag == BER_SEQUENCE) {
        EssCertificate *certificate = cms_certificate_import(choice->whole);

        if (certificate != NULL)
            g_ptr_array_add(credentials->certificates, certificate);
    } else if (choice->tag == ATTRIBUTE_CERTIFICATE_V2) {
        g_auto(DerWriter) der = {0};

        der_put(&der, BER_SEQUENCE, choice->content);
        g_ptr_array_add(credentials->attribute_certificates, der_finish(&der));
    }
}

static void read_credentials(CmsSignedData *data)
{
    CmsCredentials *credentials = &data->credentials;
    EssView certificates = data->certificates;
    EssView crls = data->crls;
    BerElement choice;

    credentials->certificates = cms_certificate_array_new();
    credentials->attribute_certificates =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    credentials->crls = cms_crls_new();
    for (int i = 0; i < MAX_CERTIFICATES && ber_read_any(&certificates, &choice); i++)
        add_certificate(credentials, &choice);
    for (int i = 0; i < MAX_CRLS && ber_read_any(&crls, &choice); i++) {
        if (choice.tag == BER_SEQUENCE)
            cms_crls_add(credentials->crls, choice.whole);
    }
}

gboolean cms_allowance_spend(CmsAllowance *allowance, gsize bytes, GError **error)
{
    if (bytes > allowance->bytes)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The message is past the limit of %d MiB of signatures."),
                        CMS_ALLOWANCE_MIB);
    allowance->bytes -= bytes;
    return TRUE;
}

gboolean cms_signed_data_read(EssView body, CmsAllowance *allowance, CmsSignedData *data,
                              GError **error)
{
    EssView fields = {0};
    guint count = 0;

    *data = (CmsSignedData){.signers = cms_signer_array_new(), .credentials.allowance = allowance};
    if (ber_read(&body, BER_SEQUENCE, &fields) &&
        ber_read_uint(&fields, BER_INTEGER, &data->version) &&
        ber_read(&fields, BER_SET, &data->digest_algorithms))
        data->content_type = cms_encapsulated_read(&fields, &data->content);
    ber_read(&fields, BER_CONTEXT(0), &data->certificates);
    ber_read(&fields, BER_CONTEXT(1), &data->crls);
    if (data->content_type == NULL || !ber_read(&fields, BER_SET, &data->signer_infos) ||
        fields.size > 0)
        return ess_fail(error, ESS_ERROR_MALFORMED, _("The signed data is malformed."));
    gsize carried =
        ber_count(data->certificates, MAX_CERTIFICATES) + ber_count(data->crls, MAX_CRLS);
    gboolean too_many = ber_count(data->signer_infos, ESS_MAX_SIGNERS + 1) > ESS_MAX_SIGNERS;
    if (!cms_allowance_spend(allowance, too_many ? 0 : data->signer_infos.size, error) ||
        !cms_signers_read(data->signer_infos, data->signers, &count, error) ||
        !cms_allowance_spend(allowance, (count + carried) * OBJECT_COST, error))
        return FALSE;

    for (guint i = 0; i < data->signers->len; i++)
        ess_attributes_check_content(((EssSigner *)data->signers->pdata[i])->attributes,
                                     data->content_type);
    read_credentials(data);
    return TRUE;
}

gboolean cms_signed_data_verify(CmsSignedData *data, EssView content)
{
    g_auto(CmsContent) subject = {.bytes = content, .type = data->content_type};
    gboolean matched = FALSE;

    for (guint i = 0; i < data->signers->len; i++) {
        EssSigner *signer = data->signers->pdata[i];

        cms_signer_verify(signer, &subject, &data->credentials);
        matched |= !signer->content_differs && signer->status != ESS_SIGNER_UNSUPPORTED;
    }
    return matched;
}
