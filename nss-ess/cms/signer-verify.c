/* A signer's status (RFC 5652 sections 5.4 and 5.6). */
#include "nss-ess/cms/signer.h"

#include "nss-ess/cms/signature.h"
#include "nss-ess/cms/trust.h"
#include "nss-ess/ess/signing-certificate.h"
#include "nss-ess/i18n.h"

void cms_content_clear(CmsContent *content)
{
    g_clear_pointer(&content->digests, g_hash_table_unref);
}

static GBytes *get_content_digest(CmsContent *content, const CmsDigest *digest)
{
    if (content->digests == NULL)
        content->digests = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_bytes_unref);

    GBytes *value = g_hash_table_lookup(content->digests, digest);
    if (value == NULL) {
        value = cms_digest_compute(digest, content->bytes);
        if (value != NULL)
            g_hash_table_insert(content->digests, (gpointer)digest, value);
    }
    return value;
}

/* A renewed certificate shares its key identifier with the old: signingCertificate tells which. */
static EssCertificate *find_certificate(const EssSigner *signer, const CmsCredentials *credentials)
{
    const GPtrArray *carried = credentials->certificates;
    EssView encoded = ess_view_of(signer->identifier);
    EssCertificate *first = NULL;
    CmsIdentifier identifier;

    if (!cms_identifier_read(&encoded, BER_CONTEXT_PRIMITIVE(0), &identifier))
        return NULL;
    for (guint i = 0; i < carried->len; i++) {
        EssCertificate *candidate = carried->pdata[i];

        if (!cms_identifier_matches(&identifier, candidate))
            continue;
        if (ess_signing_certificate_check(signer->attributes, candidate) == ESS_SIGNER_VALID)
            return ess_certificate_ref(candidate);
        if (first == NULL)
            first = candidate;
    }
    if (first != NULL)
        return ess_certificate_ref(first);
    if (identifier.issuer.data == NULL) {
        if (credentials->allowance->searches == 0)
            return NULL;
        credentials->allowance->searches--;
    }
    return cms_certificate_lookup(&identifier);
}

/* Returns FALSE, so that a failed check can end with it. */
static gboolean conclude(EssSigner *signer, EssSignerStatus status, const char *problem)
{
    signer->status = status;
    g_free(signer->problem);
    signer->problem = g_strdup(problem);
    return FALSE;
}

static gboolean conclude_unsupported(EssSigner *signer, const char *algorithm)
{
    g_autofree char *text = g_strdup_printf(
        _("The signature uses the algorithm %s, which is not supported with this key."), algorithm);

    return conclude(signer, ESS_SIGNER_UNSUPPORTED, text);
}

static gboolean check_content(EssSigner *signer, const CmsContent *content, GBytes *content_digest)
{
    const char *malformed = _("The signature breaks the rules for signed attributes.");

    if (signer->signed_attributes == NULL) {
        if (content->type != NULL && strcmp(content->type, ESS_OID_DATA) != 0)
            return conclude(signer, ESS_SIGNER_INVALID, malformed);
        return TRUE;
    }
    if (signer->breaks_rules || signer->message_digest == NULL ||
        g_strcmp0(signer->content_type, content->type) != 0)
        return conclude(signer, ESS_SIGNER_INVALID, malformed);
    signer->content_differs = !g_bytes_equal(signer->message_digest, content_digest);
    if (signer->content_differs)
        return conclude(signer, ESS_SIGNER_INVALID,
                        _("The message was changed after it was signed."));
    return TRUE;
}

static gboolean check_signature(EssSigner *signer, const CmsDigest *digest, GBytes *hash)
{
    if (signer->certificate == NULL)
        return conclude(signer, ESS_SIGNER_UNTRUSTED,
                        _("The signer's certificate is not in the message, and is not known."));

    CmsSignatureAlgorithm algorithm = {signer->signature_algorithm,
                                       ess_view_of(signer->signature_parameters)};
    EssSignerStatus status = cms_signature_verify(
        algorithm, digest, ess_view_of(hash), ess_view_of(signer->signature), signer->certificate);
    if (status == ESS_SIGNER_UNSUPPORTED)
        return conclude_unsupported(signer, signer->signature_algorithm);
    if (status != ESS_SIGNER_VALID) {
        signer->content_differs = signer->signed_attributes == NULL;
        return conclude(signer, status, _("The signature does not match what was signed."));
    }

    status = ess_signing_certificate_check(signer->attributes, signer->certificate);
    if (status == ESS_SIGNER_UNSUPPORTED)
        return conclude(signer, status,
                        _("The signingCertificateV2 attribute uses a hash that is not supported."));
    if (status != ESS_SIGNER_VALID)
        return conclude(
            signer, status,
            _("The certificate is not the one that the signer bound to the signature."));
    return TRUE;
}

static void check_trust(EssSigner *signer, const CmsDigest *digest,
                        const CmsCredentials *credentials)
{
    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(signer->certificate);
    const char *problem = NULL;
    EssSignerStatus status =
        cms_trust_judge(chain, signer->signing_time, credentials->crls, &problem);
    const char *objection =
        status == ESS_SIGNER_UNTRUSTED
            ? problem
            : ess_signing_certificate_check_path(signer->attributes, chain,
                                                 credentials->attribute_certificates);

    if (objection != NULL)
        conclude(signer, ESS_SIGNER_UNTRUSTED, objection);
    else if (digest->weak)
        conclude(signer, ESS_SIGNER_WEAK, _("The signature relies on SHA-1 or MD5."));
    else
        conclude(signer, status, problem);
}

static void verify(EssSigner *signer, CmsContent *content, const CmsCredentials *credentials)
{
    const CmsDigest *digest = cms_digest_find(signer->digest_algorithm);

    /* Some senders write the signature algorithm in place of the digest. */
    if (digest == NULL)
        digest = cms_signature_get_digest((CmsSignatureAlgorithm){signer->digest_algorithm, {0}});
    if (digest != NULL && signer->signed_attributes != NULL && signer->msg_sig_digest == NULL)
        signer->msg_sig_digest = cms_digest_compute(digest, ess_view_of(signer->signed_attributes));
    if (content->bytes.data == NULL) {
        conclude(signer, ESS_SIGNER_UNSUPPORTED,
                 _("The signature cannot be checked without the content that it was made for."));
        return;
    }

    GBytes *content_digest = digest != NULL ? get_content_digest(content, digest) : NULL;
    GBytes *hash = signer->signed_attributes != NULL ? signer->msg_sig_digest : content_digest;
    if (content_digest == NULL || hash == NULL)
        conclude_unsupported(signer, signer->digest_algorithm);
    else if (check_content(signer, content, content_digest) &&
             check_signature(signer, digest, hash))
        check_trust(signer, digest, credentials);
}

void cms_signer_verify(EssSigner *signer, CmsContent *content, const CmsCredentials *credentials)
{
    g_auto(CmsContent) signature = {.bytes = ess_view_of(signer->signature)};

    if (signer->certificate == NULL)
        signer->certificate = find_certificate(signer, credentials);
    signer->content_differs = FALSE;
    verify(signer, content, credentials);
    for (guint i = 0; i < signer->countersigners->len; i++)
        cms_signer_verify(signer->countersigners->pdata[i], &signature, credentials);
}
