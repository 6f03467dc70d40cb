/* Validating an attribute certificate (RFC 5755 section 5). */
#include "nss-ess/asn1/pem.h"
#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/signature.h"
#include "nss-ess/error.h"
#include "nss-ess/policy/attribute-certificate.h"
#include "nss-ess/policy/clearance-x509.h"

#include <certdb.h>

#define RFC822_NAME BER_CONTEXT_PRIMITIVE(1)
#define DIRECTORY_NAME BER_CONTEXT(4)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CERTSignedCrl, SEC_DestroyCrl)

static gboolean names_include(EssView names, EssCertificate *holder)
{
    BerElement name;

    while (ber_read_any(&names, &name)) {
        g_autofree char *address = ber_read_text(&name.whole, RFC822_NAME);

        /* An empty subject names nobody. */
        if (name.tag == DIRECTORY_NAME && *ess_certificate_get_subject(holder) != '\0' &&
            ess_view_equal(name.content, ess_view_of_item(&holder->derSubject)))
            return TRUE;
        if (address != NULL && ess_certificate_has_address(holder, address))
            return TRUE;
    }
    return FALSE;
}

/* Every form that is given must match. */
static gboolean is_held_by(const AttributeCertificate *certificate, EssCertificate *holder)
{
    gboolean by_serial = certificate->holder_issuer.data != NULL;
    gboolean by_name = certificate->holder_names.data != NULL;

    if (by_serial &&
        (!ess_view_equal(certificate->holder_issuer, ess_view_of_item(&holder->derIssuer)) ||
         !ess_view_equal(certificate->holder_serial, ess_view_of_item(&holder->serialNumber))))
        return FALSE;
    return by_name ? names_include(certificate->holder_names, holder) : by_serial;
}

static EssCertificate *find_holder(const AttributeCertificate *certificate,
                                   const GPtrArray *holders, GError **error)
{
    g_autoptr(GError) invalid = NULL;

    if (certificate->holder_digest) {
        ess_fail(
            error, ESS_ERROR_CERTIFICATE,
            _("The attribute certificate names its holder by a digest, which is not supported."));
        return NULL;
    }
    for (guint i = 0; i < holders->len; i++) {
        if (!is_held_by(certificate, holders->pdata[i]))
            continue;
        g_clear_error(&invalid);
        if (certificate_validate_holder(holders->pdata[i], &invalid))
            return ess_certificate_ref(holders->pdata[i]);
    }
    if (invalid != NULL)
        ess_fail(error, ESS_ERROR_CERTIFICATE, _("The holder's own certificate cannot be used. %s"),
                 invalid->message);
    else
        ess_fail(error, ESS_ERROR_CERTIFICATE,
                 _("The attribute certificate was issued to someone else."));
    return NULL;
}

static gboolean check_signature(const AttributeCertificate *certificate, EssCertificate *issuer,
                                GError **error)
{
    EssView encoded = certificate->algorithm;
    CmsSignatureAlgorithm algorithm = {0};
    g_autofree char *oid = ber_read_algorithm(&encoded, BER_SEQUENCE, &algorithm.parameters);

    algorithm.oid = oid;
    const CmsDigest *digest = oid != NULL ? cms_signature_get_digest(algorithm) : NULL;
    if (digest == NULL || digest->weak)
        return ess_fail(
            error, ESS_ERROR_CERTIFICATE,
            _("The attribute certificate is signed with a weak or unsupported algorithm."));

    g_autoptr(GBytes) hash = cms_digest_compute(digest, certificate->signed_part);
    return (hash != NULL &&
            cms_signature_verify(algorithm, digest, ess_view_of(hash), certificate->signature,
                                 issuer) == ESS_SIGNER_VALID) ||
           ess_fail(error, ESS_ERROR_CERTIFICATE,
                    _("The attribute certificate's signature is not valid."));
}

static gboolean is_trusted_directly(EssCertificate *certificate)
{
    CERTCertTrust trust;

    return CERT_GetCertTrust(certificate, &trust) == SECSuccess &&
           trust.emailFlags & CERTDB_TRUSTED;
}

/* A valid certificate is not enough, or any colleague could hand out clearances. */
static gboolean check_authority(EssCertificate *issuer, GError **error)
{
    PRTime now = PR_Now();
    gboolean trusted = FALSE;

    if (CERT_IsCACert(issuer, NULL))
        trusted = CERT_CheckCertValidTimes(issuer, now, PR_FALSE) == secCertTimeValid &&
                  CERT_VerifyCACertForUsage(CERT_GetDefaultCertDB(), issuer, PR_TRUE,
                                            certUsageEmailSigner, now, NULL, NULL) == SECSuccess;
    else
        trusted = (is_trusted_directly(issuer) || certificate_has_clearance_constraints(issuer)) &&
                  ess_certificate_validate(issuer, ESS_USE_SIGN, NULL);
    if (trusted)
        return TRUE;

    g_autofree char *name = ess_text_clean(ess_certificate_get_subject(issuer));
    return ess_fail(error, ESS_ERROR_CERTIFICATE,
                    _("The attribute certificate's issuer, %s, is not a valid and trusted "
                      "authority. Ask your administrator for its certificate."),
                    name);
}

static EssCertificate *find_issuer(const AttributeCertificate *certificate, GError **error)
{
    SECItem name = ess_item_of(certificate->issuer);
    g_autoptr(CERTCertList) candidates =
        CERT_CreateSubjectCertList(NULL, CERT_GetDefaultCertDB(), &name, PR_Now(), PR_FALSE);
    g_autoptr(GError) fault = NULL;

    for (CERTCertListNode *node = candidates != NULL ? CERT_LIST_HEAD(candidates) : NULL;
         node != NULL && !CERT_LIST_END(node, candidates); node = CERT_LIST_NEXT(node)) {
        g_clear_error(&fault);
        if (check_signature(certificate, node->cert, &fault) && check_authority(node->cert, &fault))
            return ess_certificate_ref(node->cert);
    }
    if (fault != NULL)
        g_propagate_error(error, g_steal_pointer(&fault));
    else
        ess_fail(
            error, ESS_ERROR_CERTIFICATE,
            _("The attribute certificate's issuer is not known. Import its certificate first."));
    return NULL;
}

/* NSS checked the CRL's signature when it was imported. */
static gboolean is_on_stored_crl(EssView issuer, EssView serial)
{
    SECItem name = ess_item_of(issuer);
    g_autoptr(CERTSignedCrl) crl = SEC_FindCrlByName(CERT_GetDefaultCertDB(), &name, SEC_CRL_TYPE);

    if (crl == NULL)
        return FALSE;
    if (CERT_CompleteCRLDecodeEntries(crl) != SECSuccess)
        return TRUE;
    for (CERTCrlEntry **entry = crl->crl.entries; entry != NULL && *entry != NULL; entry++) {
        if (ess_view_equal(ess_view_of_item(&(*entry)->serialNumber), serial))
            return TRUE;
    }
    return FALSE;
}

static gboolean check_in_force(const AttributeCertificate *certificate, GError **error)
{
    gint64 now = g_get_real_time() / G_USEC_PER_SEC;

    if (now < certificate->not_before)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("The attribute certificate is not valid yet."));
    if (now > certificate->not_after)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("The attribute certificate has expired. Ask its issuer for a new one."));
    return !is_on_stored_crl(certificate->issuer, certificate->serial) ||
           ess_fail(error, ESS_ERROR_CERTIFICATE, _("The attribute certificate has been revoked."));
}

static gboolean verify(const AttributeCertificate *certificate, const GPtrArray *holders,
                       EssAttributeCertificate *result, GError **error)
{
    if (!check_in_force(certificate, error) ||
        !attribute_certificate_check_extensions(certificate, error))
        return FALSE;
    result->not_after = certificate->not_after;
    result->holder = find_holder(certificate, holders, error);
    result->issuer = result->holder != NULL ? find_issuer(certificate, error) : NULL;
    if (result->issuer == NULL)
        return FALSE;
    if (CERT_CompareCerts(result->issuer, result->holder))
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("The attribute certificate was issued by its own holder."));

    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(result->issuer);
    result->clearances = clearances_from_attributes(certificate->attributes, error);
    if (result->clearances != NULL && result->clearances->len == 0)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        _("The attribute certificate holds no clearance."));
    return result->clearances != NULL &&
           clearances_narrow_by_chain(result->clearances, chain, 0, error);
}

EssAttributeCertificate *ess_attribute_certificate_verify(GBytes *file, const GPtrArray *holders,
                                                          GError **error)
{
    g_return_val_if_fail(file != NULL && holders != NULL, NULL);

    EssView input = ess_view_of(file);
    g_autoptr(GBytes) unarmoured =
        ber_peek(input) != BER_SEQUENCE ? pem_decode(input, "ATTRIBUTE CERTIFICATE") : NULL;
    g_autoptr(EssAttributeCertificate) result = g_new0(EssAttributeCertificate, 1);
    AttributeCertificate certificate;

    if (!attribute_certificate_decode(unarmoured != NULL ? ess_view_of(unarmoured) : input,
                                      &certificate, error) ||
        !verify(&certificate, holders, result, error))
        return NULL;
    return g_steal_pointer(&result);
}

void ess_attribute_certificate_free(EssAttributeCertificate *certificate)
{
    if (certificate == NULL)
        return;
    g_clear_pointer(&certificate->clearances, g_ptr_array_unref);
    g_clear_pointer(&certificate->holder, ess_certificate_unref);
    g_clear_pointer(&certificate->issuer, ess_certificate_unref);
    g_free(certificate);
}
