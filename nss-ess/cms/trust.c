#include "nss-ess/cms/trust.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/cms/signature.h"
#include "nss-ess/error.h"

#include <certdb.h>
#include <prerror.h>

#define MIN_FIELD_BITS 2048
#define MIN_CURVE_BITS 224

static gboolean is_out_of_date(long code)
{
    return code == SEC_ERROR_EXPIRED_CERTIFICATE || code == SEC_ERROR_EXPIRED_ISSUER_CERTIFICATE;
}

/* 0 if all is well at `time`. Being out of date is reported only when nothing else is wrong. */
static long verify_at(EssCertificate *certificate, EssKeyUse use, PRTime time)
{
    g_autoptr(PLArenaPool) arena = PORT_NewArena(DER_DEFAULT_CHUNKSIZE);
    CERTVerifyLog log = {.arena = arena};
    long worst = 0;

    if (arena == NULL)
        return SEC_ERROR_NO_MEMORY;

    SECStatus result = CERT_VerifyCert(
        CERT_GetDefaultCertDB(), certificate, PR_TRUE,
        use == ESS_USE_SIGN ? certUsageEmailSigner : certUsageEmailRecipient, time, NULL, &log);
    for (CERTVerifyLogNode *node = log.head; node != NULL; node = node->next) {
        if (worst == 0 || is_out_of_date(worst))
            worst = node->error != 0 ? node->error : SEC_ERROR_UNTRUSTED_CERT;
        CERT_DestroyCertificate(node->cert);
    }
    return worst == 0 && result != SECSuccess ? SEC_ERROR_UNTRUSTED_CERT : worst;
}

static const char *describe(long code)
{
    switch (code) {
    case SEC_ERROR_EXPIRED_CERTIFICATE:
        return _("The certificate has expired, or is not valid yet.");
    case SEC_ERROR_EXPIRED_ISSUER_CERTIFICATE:
        return _("The certificate of its authority has expired.");
    case SEC_ERROR_REVOKED_CERTIFICATE:
        return _("The certificate has been revoked.");
    case SEC_ERROR_UNKNOWN_ISSUER:
        return _("The authority that issued the certificate is not known.");
    case SEC_ERROR_UNTRUSTED_ISSUER:
    case SEC_ERROR_CA_CERT_INVALID:
        return _("The authority that issued the certificate is not trusted for mail.");
    case SEC_ERROR_INADEQUATE_KEY_USAGE:
    case SEC_ERROR_INADEQUATE_CERT_TYPE:
        return _("The certificate was not issued for this use.");
    case SEC_ERROR_CERT_SIGNATURE_ALGORITHM_DISABLED:
    case SEC_ERROR_SIGNATURE_ALGORITHM_DISABLED:
        return _("The certificate is signed with an algorithm that is no longer accepted.");
    default:
        return _("The certificate does not pass validation.");
    }
}

gboolean ess_certificate_validate(EssCertificate *certificate, EssKeyUse use, GError **error)
{
    g_return_val_if_fail(certificate != NULL, FALSE);

    long code = verify_at(certificate, use, PR_Now());
    return code == 0 || ess_fail(error, ESS_ERROR_CERTIFICATE, "%s", describe(code));
}

static void crl_free(gpointer crl)
{
    SEC_DestroyCrl(crl);
}

GPtrArray *cms_crls_new(void)
{
    return g_ptr_array_new_with_free_func(crl_free);
}

void cms_crls_add(GPtrArray *crls, EssView der)
{
    SECItem item = ess_item_of(der);
    CERTSignedCrl *crl = CERT_DecodeDERCrl(NULL, &item, SEC_CRL_TYPE);

    if (crl != NULL)
        g_ptr_array_add(crls, crl);
}

/* Checked here because CERT_CacheCRL() would let one message change the verdict on others. */
static gboolean crl_revokes(CERTSignedCrl *crl, EssCertificate *subject, EssCertificate *issuer)
{
    if (!SECITEM_ItemsAreEqual(&crl->crl.derName, &subject->derIssuer))
        return FALSE;
    for (CERTCrlEntry **entry = crl->crl.entries; entry != NULL && *entry != NULL; entry++) {
        if (SECITEM_ItemsAreEqual(&(*entry)->serialNumber, &subject->serialNumber))
            return CERT_VerifySignedDataWithPublicKeyInfo(
                       &crl->signatureWrap, &issuer->subjectPublicKeyInfo, NULL) == SECSuccess;
    }
    return FALSE;
}

static gboolean is_revoked(const GPtrArray *chain, const GPtrArray *crls)
{
    for (guint link = 0; link + 1 < chain->len; link++) {
        for (guint i = 0; i < crls->len; i++) {
            if (crl_revokes(crls->pdata[i], chain->pdata[link], chain->pdata[link + 1]))
                return TRUE;
        }
    }
    return FALSE;
}

static gboolean has_weak_key(EssCertificate *certificate)
{
    g_autoptr(SECKEYPublicKey) key = cms_certificate_dup_key(certificate);

    if (key == NULL)
        return TRUE;

    guint bits = SECKEY_PublicKeyStrengthInBits(key);
    gboolean finite_field =
        key->keyType == rsaKey || key->keyType == rsaPssKey || key->keyType == dsaKey;
    return bits < (finite_field ? MIN_FIELD_BITS : MIN_CURVE_BITS);
}

static gboolean has_weak_signature(EssCertificate *certificate)
{
    const SECAlgorithmID *algorithm = &certificate->signatureWrap.signatureAlgorithm;
    g_autofree char *oid = ber_oid_to_string(ess_view_of_item(&algorithm->algorithm));
    const CmsDigest *digest = cms_signature_get_digest(
        (CmsSignatureAlgorithm){oid, ess_view_of_item(&algorithm->parameters)});

    /* A root is trusted for being in the database, not for its signature. */
    return !certificate->isRoot && digest != NULL && digest->weak;
}

EssSignerStatus cms_trust_judge(const GPtrArray *chain, gint64 signing_time, const GPtrArray *crls,
                                const char **problem)
{
    PRTime now = PR_Now();
    PRTime then = signing_time * PR_USEC_PER_SEC;

    /* Now first: the signer chooses the signing time, and could put it before a revocation. */
    long code = verify_at(chain->pdata[0], ESS_USE_SIGN, now);
    gboolean expired = is_out_of_date(code) && then > 0 && then < now &&
                       verify_at(chain->pdata[0], ESS_USE_SIGN, then) == 0;

    if (expired)
        code = 0;
    if (code == 0 && is_revoked(chain, crls))
        code = SEC_ERROR_REVOKED_CERTIFICATE;
    if (code != 0) {
        *problem = describe(code);
        return ESS_SIGNER_UNTRUSTED;
    }
    for (guint i = 0; i < chain->len; i++) {
        if (has_weak_key(chain->pdata[i]) || has_weak_signature(chain->pdata[i])) {
            *problem = _("The certificate or its authority has a short key, or relies on SHA-1 or "
                         "MD5.");
            return ESS_SIGNER_WEAK;
        }
    }
    *problem = expired ? _("The certificate has expired since the message was signed.") : NULL;
    return expired ? ESS_SIGNER_EXPIRED : ESS_SIGNER_VALID;
}
