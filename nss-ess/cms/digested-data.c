#include "nss-ess/cms/digested-data.h"

#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/cms/failure.h"

gboolean cms_digested_data_unwrap(EssView body, guint8 *out, CmsUnwrapped *result, GError **error)
{
    EssView fields;
    BerElement content;

    if (!ber_read(&body, BER_SEQUENCE, &fields) || !ber_read(&fields, BER_INTEGER, NULL))
        return cms_fail_malformed(error, "DigestedData");

    g_autofree char *algorithm = ber_read_algorithm(&fields, BER_SEQUENCE, NULL);
    result->content_type = cms_encapsulated_read(&fields, &content);

    g_autoptr(GBytes) claimed = ber_read_octets(&fields, BER_OCTET_STRING);
    if (algorithm == NULL || result->content_type == NULL || claimed == NULL || fields.size > 0)
        return cms_fail_malformed(error, "DigestedData");
    if (content.whole.data == NULL)
        return cms_fail_detached(error);
    if (!ber_string_join(&content, out, &result->size))
        return cms_fail_malformed(error, "DigestedData");

    const CmsDigest *digest = cms_digest_find(algorithm);
    g_autoptr(GBytes) actual =
        digest != NULL ? cms_digest_compute(digest, (EssView){out, result->size}) : NULL;
    if (actual == NULL)
        return cms_fail_algorithm(error, algorithm);
    return g_bytes_equal(actual, claimed) ||
           ess_fail(error, ESS_ERROR_MALFORMED,
                    _("The content does not match its digest. Ask the sender to send it again."));
}

GBytes *ess_digested_data_new(GBytes *content, const char *content_type, GError **error)
{
    g_return_val_if_fail(content != NULL && content_type != NULL, NULL);

    if (!cms_check_content(content, content_type, error))
        return NULL;

    g_autoptr(GBytes) digest =
        cms_digest_compute(cms_digest_find(CMS_OID_SHA256), ess_view_of(content));
    if (digest == NULL) {
        ess_fail_nss(error, _("The content cannot be hashed."));
        return NULL;
    }

    g_auto(DerWriter) der = {0};
    cms_content_info_open(&der, ESS_LAYER_DIGESTED, g_bytes_get_size(content));
    der_put_uint(&der, BER_INTEGER, strcmp(content_type, ESS_OID_DATA) == 0 ? 0 : 2);
    der_put_algorithm(&der, CMS_OID_SHA256, FALSE);
    cms_encapsulated_put(&der, content_type, content);
    der_put(&der, BER_OCTET_STRING, ess_view_of(digest));
    cms_content_info_close(&der);
    return cms_finish(&der, error);
}
