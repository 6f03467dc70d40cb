/* One certificate and what it says. */
#include "nss-ess/cms/certificate.h"

#include "nss-ess/asn1/pem.h"
#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/error.h"

EssCertificate *ess_certificate_ref(EssCertificate *certificate)
{
    return CERT_DupCertificate(certificate);
}

void ess_certificate_unref(EssCertificate *certificate)
{
    CERT_DestroyCertificate(certificate);
}

GPtrArray *cms_certificate_array_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ess_certificate_unref);
}

EssCertificate *cms_certificate_import(EssView der)
{
    SECItem item = ess_item_of(der);

    return CERT_NewTempCertificate(CERT_GetDefaultCertDB(), &item, NULL, PR_FALSE, PR_TRUE);
}

EssCertificate *ess_certificate_parse(GBytes *bytes, GError **error)
{
    g_return_val_if_fail(bytes != NULL, NULL);

    EssView input = ess_view_of(bytes);
    g_autoptr(GBytes) decoded = pem_decode(input, "CERTIFICATE");
    EssView der;

    if (decoded != NULL)
        input = ess_view_of(decoded);

    EssCertificate *certificate =
        ber_read_whole(&input, BER_SEQUENCE, &der) ? cms_certificate_import(der) : NULL;
    if (certificate == NULL)
        ess_fail(error, ESS_ERROR_MALFORMED,
                 _("This is not a usable X.509 certificate. Give one in DER or PEM."));
    return certificate;
}

/* NSS finds an issuer by its name, which any certificate can claim. */
static EssCertificate *find_issuer(EssCertificate *subject)
{
    g_autoptr(EssCertificate) issuer = CERT_FindCertIssuer(subject, PR_Now(), certUsageEmailSigner);
    g_autoptr(SECKEYPublicKey) key = issuer != NULL ? CERT_ExtractPublicKey(issuer) : NULL;

    if (key == NULL ||
        CERT_VerifySignedDataWithPublicKey(&subject->signatureWrap, key, NULL) != SECSuccess)
        return NULL;
    return g_steal_pointer(&issuer);
}

SECKEYPublicKey *cms_certificate_dup_key(EssCertificate *certificate)
{
    CERTSubjectPublicKeyInfo info = certificate->subjectPublicKeyInfo;

    if (SECOID_GetAlgorithmTag(&info.algorithm) != SEC_OID_ANSIX9_DSA_SIGNATURE ||
        info.algorithm.parameters.len > 0)
        return CERT_ExtractPublicKey(certificate);

    g_autoptr(EssCertificate) issuer = find_issuer(certificate);
    if (issuer == NULL || SECOID_GetAlgorithmTag(&issuer->subjectPublicKeyInfo.algorithm) !=
                              SEC_OID_ANSIX9_DSA_SIGNATURE)
        return NULL;
    info.algorithm.parameters = issuer->subjectPublicKeyInfo.algorithm.parameters;
    return SECKEY_ExtractPublicKey(&info);
}

GPtrArray *ess_certificate_dup_chain(EssCertificate *certificate)
{
    GPtrArray *chain = cms_certificate_array_new();

    for (EssCertificate *link = ess_certificate_ref(certificate); link != NULL;) {
        if (chain->len == CERT_MAX_CERT_CHAIN || g_ptr_array_find(chain, link, NULL)) {
            ess_certificate_unref(link);
            break;
        }
        g_ptr_array_add(chain, link);
        link = link->isRoot ? NULL : find_issuer(link);
    }
    return chain;
}

GStrv ess_certificate_dup_addresses(EssCertificate *certificate)
{
    g_autoptr(GPtrArray) addresses = g_ptr_array_new();

    for (const char *address = CERT_GetFirstEmailAddress(certificate); address != NULL;
         address = CERT_GetNextEmailAddress(certificate, address)) {
        g_autofree char *valid = g_utf8_make_valid(address, -1);

        if (!g_ptr_array_find_with_equal_func(addresses, valid, g_str_equal, NULL))
            g_ptr_array_add(addresses, g_steal_pointer(&valid));
    }
    g_ptr_array_add(addresses, NULL);
    return (GStrv)g_ptr_array_free(g_steal_pointer(&addresses), FALSE);
}

gboolean ess_certificate_has_address(EssCertificate *certificate, const char *address)
{
    for (const char *own = CERT_GetFirstEmailAddress(certificate); own != NULL && address != NULL;
         own = CERT_GetNextEmailAddress(certificate, own)) {
        if (g_ascii_strcasecmp(own, address) == 0)
            return TRUE;
    }
    return FALSE;
}

static const char *printable_name(const char *name)
{
    return name != NULL && g_utf8_validate(name, -1, NULL) ? name : "";
}

const char *ess_certificate_get_subject(EssCertificate *certificate)
{
    return printable_name(certificate->subjectName);
}

const char *ess_certificate_get_issuer(EssCertificate *certificate)
{
    return printable_name(certificate->issuerName);
}

char *ess_certificate_dup_fingerprint(EssCertificate *certificate)
{
    g_autoptr(GBytes) digest = cms_digest_compute(cms_digest_find(CMS_OID_SHA256),
                                                  ess_view_of_item(&certificate->derCert));

    if (digest == NULL)
        return NULL;

    EssView octets = ess_view_of(digest);
    GString *text = g_string_new(NULL);
    for (gsize i = 0; i < octets.size; i++)
        g_string_append_printf(text, i == 0 ? "%02X" : ":%02X", octets.data[i]);
    return g_string_free(text, FALSE);
}

GBytes *ess_certificate_dup_der(EssCertificate *certificate)
{
    return ess_view_dup(ess_view_of_item(&certificate->derCert));
}
