/* Writing SignedData: a new one, or one more signer on an existing one. */
#include "nss-ess/cms/attribute.h"
#include "nss-ess/cms/certificate.h"
#include "nss-ess/cms/content-info.h"
#include "nss-ess/cms/signature.h"
#include "nss-ess/cms/signed-data.h"
#include "nss-ess/error.h"
#include "nss-ess/ess/attributes.h"
#include "nss-ess/ess/signing-certificate.h"

/* From 2050 on, signingTime is a GeneralizedTime (RFC 5652 section 11.3). */
#define YEAR_2050 G_GINT64_CONSTANT(2524608000)

/* CBC comes first because stock Thunderbird reads it too. */
static const char *const capabilities[] = {
    "2.16.840.1.101.3.4.1.42", /* AES-256-CBC */
    "2.16.840.1.101.3.4.1.2",  /* AES-128-CBC */
    "2.16.840.1.101.3.4.1.46", /* AES-256-GCM */
    "2.16.840.1.101.3.4.1.6",  /* AES-128-GCM */
};

typedef struct {
    EssCertificate *certificate;
    EssCertificate *encryption; /* The signer's separate certificate for encryption, or NULL. */
    EssSignFlags flags;
    const CmsDigest *digest;
    EssAttributes *attributes;
} Signing;

static void signing_clear(Signing *signing)
{
    g_clear_pointer(&signing->encryption, ess_certificate_unref);
    ess_attributes_free(signing->attributes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Signing, signing_clear)

static EssCertificate *find_encryption_certificate(EssCertificate *signer)
{
    if (signer->keyUsage & (KU_KEY_ENCIPHERMENT | KU_KEY_AGREEMENT) || signer->emailAddr == NULL)
        return NULL;

    g_autoptr(EssCertificate) found =
        ess_certificate_find(signer->emailAddr, ESS_USE_ENCRYPT, NULL);
    return found != NULL && CERT_IsUserCert(found) ? g_steal_pointer(&found) : NULL;
}

static Signing signing_start(EssCertificate *certificate, const EssAttributes *attributes,
                             EssSignFlags flags)
{
    Signing signing = {certificate, find_encryption_certificate(certificate), flags,
                       cms_signature_choose_digest(certificate), ess_attributes_copy(attributes)};

    ess_attributes_set_signing_certificate(signing.attributes, 2, certificate);
    if (flags & ESS_SIGN_CERTIFICATE_V1)
        ess_attributes_set_signing_certificate(signing.attributes, 1, certificate);
    return signing;
}

static void put_cms_attributes(DerWriter *der, const Signing *signing, const char *content_type,
                               GBytes *content_digest)
{
    gint64 now = g_get_real_time() / G_USEC_PER_SEC;

    cms_attribute_open(der, CMS_OID_CONTENT_TYPE);
    der_put_oid(der, BER_OID, content_type);
    cms_attribute_close(der);

    cms_attribute_open(der, CMS_OID_MESSAGE_DIGEST);
    der_put(der, BER_OCTET_STRING, ess_view_of(content_digest));
    cms_attribute_close(der);

    cms_attribute_open(der, CMS_OID_SIGNING_TIME);
    der_put_time(der, now < YEAR_2050 ? BER_UTC_TIME : BER_GENERALIZED_TIME, now);
    cms_attribute_close(der);

    cms_attribute_open(der, CMS_OID_CAPABILITIES);
    der_open(der, BER_SEQUENCE);
    for (gsize i = 0; i < G_N_ELEMENTS(capabilities); i++)
        der_put_algorithm(der, capabilities[i], FALSE);
    der_close(der);
    cms_attribute_close(der);

    if (signing->encryption != NULL) {
        cms_attribute_open(der, CMS_OID_KEY_PREFERENCE);
        cms_identifier_put_issuer_serial(der, BER_CONTEXT(0), signing->encryption);
        cms_attribute_close(der);
    }
}

static GBytes *finish(DerWriter *der, GError **error)
{
    GBytes *bytes = der_finish(der);

    if (bytes == NULL)
        ess_fail(error, ESS_ERROR_MALFORMED, _("The signed data cannot be encoded."));
    return bytes;
}

static GBytes *make_signed_attributes(const Signing *signing, GBytes *content,
                                      const char *content_type, GError **error)
{
    g_autoptr(GBytes) digest = cms_digest_compute(signing->digest, ess_view_of(content));
    g_auto(DerWriter) der = {0};

    if (digest == NULL) {
        ess_fail_nss(error, _("Signing failed."));
        return NULL;
    }
    ess_attributes_check_content(signing->attributes, content_type);
    der_open(&der, BER_SET);
    put_cms_attributes(&der, signing, content_type, digest);
    if (!ess_attributes_put(signing->attributes, &der, error))
        return NULL;
    der_close_sorted(&der);
    return finish(&der, error);
}

static gboolean put_signer_info(DerWriter *der, const Signing *signing, GBytes *content,
                                const char *content_type, GError **error)
{
    g_autoptr(GBytes) attributes = make_signed_attributes(signing, content, content_type, error);
    gboolean by_key = (signing->flags & ESS_SIGN_KEY_IDENTIFIER) != 0;
    const guint8 implicit_tag = BER_CONTEXT(0);

    if (attributes == NULL)
        return FALSE;
    der_open(der, BER_SEQUENCE);
    der_put_uint(der, BER_INTEGER, by_key ? 3 : 1);
    if (by_key)
        der_put(der, BER_CONTEXT_PRIMITIVE(0),
                ess_view_of_item(&signing->certificate->subjectKeyID));
    else
        cms_identifier_put_issuer_serial(der, BER_SEQUENCE, signing->certificate);
    der_put_algorithm(der, signing->digest->oid, FALSE);
    der_put_raw(der, (EssView){&implicit_tag, 1});
    der_put_raw(der, ess_view_skip(ess_view_of(attributes), 1));
    if (!cms_signature_put(der, signing->certificate, signing->digest,
                           (signing->flags & ESS_SIGN_PSS) != 0, ess_view_of(attributes), error))
        return FALSE;
    der_close(der);
    return TRUE;
}

/* Writes the chain, less the root and whatever is in `written`, which it adds to. */
static void put_chain(DerWriter *der, EssCertificate *certificate, GPtrArray *written)
{
    g_autoptr(GPtrArray) chain = ess_certificate_dup_chain(certificate);

    for (guint i = 0; i < chain->len; i++) {
        EssCertificate *link = chain->pdata[i];

        if ((i > 0 && link->isRoot) || g_ptr_array_find(written, link, NULL))
            continue;
        der_put_raw(der, ess_view_of_item(&link->derCert));
        g_ptr_array_add(written, ess_certificate_ref(link));
    }
}

static gboolean lists_digest(EssView algorithms, const CmsDigest *digest)
{
    for (;;) {
        g_autofree char *oid = ber_read_algorithm(&algorithms, BER_SEQUENCE, NULL);

        if (oid == NULL || strcmp(oid, digest->oid) == 0)
            return oid != NULL;
    }
}

/* Writes all that `old` holds, and one more signer. */
static GBytes *write_signed_data(const CmsSignedData *old, const Signing *signing, GBytes *content,
                                 gboolean detached, GError **error)
{
    gboolean needs_v3 =
        signing->flags & ESS_SIGN_KEY_IDENTIFIER || strcmp(old->content_type, ESS_OID_DATA) != 0;
    g_auto(DerWriter) der = {0};

    cms_content_info_open(&der, ESS_LAYER_SIGNED, detached ? 0 : g_bytes_get_size(content));
    der_put_uint(&der, BER_INTEGER, MAX(old->version, needs_v3 ? 3U : 1U));
    der_open(&der, BER_SET);
    der_put_raw(&der, old->digest_algorithms);
    if (!lists_digest(old->digest_algorithms, signing->digest))
        der_put_algorithm(&der, signing->digest->oid, FALSE);
    der_close_sorted(&der);
    cms_encapsulated_put(&der, old->content_type, detached ? NULL : content);

    der_open(&der, BER_CONTEXT(0));
    der_put_raw(&der, old->certificates);
    put_chain(&der, signing->certificate, old->credentials.certificates);
    if (signing->encryption != NULL)
        put_chain(&der, signing->encryption, old->credentials.certificates);
    der_close_sorted(&der);
    if (old->crls.size > 0)
        der_put(&der, BER_CONTEXT(1), old->crls);

    /* Not sorted: many clients show the first signer, who should remain the author. */
    der_open(&der, BER_SET);
    der_put_raw(&der, old->signer_infos);
    if (!put_signer_info(&der, signing, content, old->content_type, error))
        return NULL;
    der_close(&der);
    cms_content_info_close(&der);
    return finish(&der, error);
}

GBytes *ess_signed_data_new(GBytes *content, const char *content_type, EssCertificate *signer,
                            const EssAttributes *attributes, EssSignFlags flags, GError **error)
{
    g_return_val_if_fail(content != NULL && content_type != NULL && signer != NULL, NULL);

    g_auto(Signing) signing = signing_start(signer, attributes, flags);
    g_auto(CmsSignedData) empty = {.content_type = g_strdup(content_type),
                                   .credentials.certificates = cms_certificate_array_new()};

    return write_signed_data(&empty, &signing, content, (flags & ESS_SIGN_DETACHED) != 0, error);
}

static gboolean same_value(GBytes *a, GBytes *b)
{
    return a == b || (a != NULL && b != NULL && g_bytes_equal(a, b));
}

/* RFC 2634 section 1.4. A gateway must not vouch for a value that it could not verify. */
static gboolean copy_attribute(const GPtrArray *signers, EssAttributeType type,
                               EssAttributes *attributes, GError **error)
{
    const char *name = ess_attribute_type_get_name(type);
    const EssAttributes *agreed = NULL;
    gboolean claimed = FALSE;

    for (guint i = 0; i < signers->len; i++) {
        const EssAttributes *own = ess_signer_get_attributes(signers->pdata[i]);

        claimed |= ess_attributes_has(own, type);
        if (!ess_signer_is_verified(signers->pdata[i], FALSE))
            continue;
        if (agreed == NULL)
            agreed = own;
        if (ess_attributes_get_fault(own, type) != NULL ||
            !same_value(ess_attributes_get_encoded(own, type),
                        ess_attributes_get_encoded(agreed, type)))
            return ess_fail(error, ESS_ERROR_REFUSED,
                            _("Cannot add a signer: the others do not agree on %s."), name);
    }

    GBytes *value = agreed != NULL ? ess_attributes_get_encoded(agreed, type) : NULL;
    if (agreed == NULL || (claimed && value == NULL))
        return ess_fail(error, ESS_ERROR_REFUSED,
                        _("Cannot add a signer: the existing signature is not verified."));
    if (ess_attributes_has(attributes, type) &&
        !same_value(ess_attributes_get_encoded(attributes, type), value))
        return ess_fail(error, ESS_ERROR_REFUSED,
                        _("Cannot add a signer with another %s. Sign a new layer instead."), name);
    if (value != NULL)
        ess_attributes_set_encoded(attributes, type, value);
    return TRUE;
}

static gboolean read_existing(GBytes *cms, CmsAllowance *allowance, CmsSignedData *old,
                              GError **error)
{
    EssView body;
    g_autofree char *type = cms_content_info_read(ess_view_of(cms), &body, error);

    if (type == NULL)
        return FALSE;
    if (strcmp(type, cms_layer_type_get_oid(ESS_LAYER_SIGNED)) != 0)
        return ess_fail(error, ESS_ERROR_MALFORMED,
                        _("Cannot add a signer: this is not signed data."));
    if (!cms_signed_data_read(body, allowance, old, error))
        return FALSE;
    if (old->signers->len == ESS_MAX_SIGNERS)
        return ess_fail(error, ESS_ERROR_LIMIT,
                        _("The message is past the limit of %d signers in a layer."),
                        ESS_MAX_SIGNERS);
    return TRUE;
}

GBytes *ess_signed_data_add_signer(GBytes *cms, GBytes *detached, EssCertificate *signer,
                                   const EssAttributes *attributes, EssSignFlags flags,
                                   GError **error)
{
    g_return_val_if_fail(cms != NULL && signer != NULL, NULL);

    CmsAllowance allowance = CMS_FULL_ALLOWANCE;
    g_auto(CmsSignedData) old = {0};
    g_auto(Signing) signing = signing_start(signer, attributes, flags);

    if (!read_existing(cms, &allowance, &old, error))
        return NULL;

    gboolean is_detached = old.content.whole.data == NULL;
    EssView string = old.content.whole;
    g_autoptr(GBytes) content = is_detached && detached != NULL
                                    ? g_bytes_ref(detached)
                                    : ber_read_octets(&string, BER_OCTET_STRING);
    if (content == NULL) {
        ess_fail(error, ESS_ERROR_MALFORMED,
                 _("The signature cannot be checked without the content that it was made for."));
        return NULL;
    }
    cms_signed_data_verify(&old, ess_view_of(content));
    if (!copy_attribute(old.signers, ESS_ATTRIBUTE_SECURITY_LABEL, signing.attributes, error) ||
        !copy_attribute(old.signers, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY, signing.attributes, error))
        return NULL;
    return write_signed_data(&old, &signing, content, is_detached, error);
}
