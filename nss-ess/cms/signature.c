#include "nss-ess/cms/signature.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/certificate.h"
#include "nss-ess/error.h"

#include <prerror.h>

#define OID_MGF1 "1.2.840.113549.1.1.8"
#define OID_PSS "1.2.840.113549.1.1.10"
#define OID_SHA224 "2.16.840.1.101.3.4.2.4"

#define RSA SEC_OID_PKCS1_RSA_ENCRYPTION
#define ECDSA SEC_OID_ANSIX962_EC_PUBLIC_KEY
#define DSA SEC_OID_ANSIX9_DSA_SIGNATURE

typedef struct {
    const char *oid;
    SECOidTag family;
    const char *digest; /* NULL where the SignerInfo alone names it. */
} Scheme;

static const Scheme schemes[] = {
    {"1.2.840.113549.1.1.1", RSA, NULL},
    {"1.2.840.113549.1.1.4", RSA, "1.2.840.113549.2.5"},
    {"1.2.840.113549.1.1.5", RSA, CMS_OID_SHA1},
    {"1.3.14.3.2.29", RSA, CMS_OID_SHA1},
    {"1.2.840.113549.1.1.11", RSA, CMS_OID_SHA256},
    {"1.2.840.113549.1.1.12", RSA, CMS_OID_SHA384},
    {"1.2.840.113549.1.1.13", RSA, CMS_OID_SHA512},
    {"1.2.840.113549.1.1.14", RSA, OID_SHA224},
    {"1.2.840.10045.2.1", ECDSA, NULL},
    {"1.2.840.10045.4.1", ECDSA, CMS_OID_SHA1},
    {"1.2.840.10045.4.3.1", ECDSA, OID_SHA224},
    {"1.2.840.10045.4.3.2", ECDSA, CMS_OID_SHA256},
    {"1.2.840.10045.4.3.3", ECDSA, CMS_OID_SHA384},
    {"1.2.840.10045.4.3.4", ECDSA, CMS_OID_SHA512},
    {"1.2.840.10040.4.1", DSA, NULL},
    {"1.2.840.10040.4.3", DSA, CMS_OID_SHA1},
    {"2.16.840.1.101.3.4.3.1", DSA, OID_SHA224},
    {"2.16.840.1.101.3.4.3.2", DSA, CMS_OID_SHA256},
};

static const Scheme *find_scheme(const char *oid)
{
    for (gsize i = 0; i < G_N_ELEMENTS(schemes); i++) {
        if (g_strcmp0(schemes[i].oid, oid) == 0)
            return &schemes[i];
    }
    return NULL;
}

/* RSASSA-PSS-params (RFC 4055 section 3.1). A digest that we do not know is NULL. */
typedef struct {
    const CmsDigest *digest;
    const CmsDigest *mask_digest;
    guint64 salt_length;
} Pss;

static const CmsDigest *read_digest(EssView input)
{
    g_autofree char *oid = ber_read_algorithm(&input, BER_SEQUENCE, NULL);

    return cms_digest_find(oid);
}

static gboolean read_pss(EssView parameters, Pss *pss)
{
    EssView fields;
    EssView field;

    *pss = (Pss){cms_digest_find(CMS_OID_SHA1), cms_digest_find(CMS_OID_SHA1), 20};
    if (!ber_read(&parameters, BER_SEQUENCE, &fields))
        return FALSE;
    if (ber_read(&fields, BER_CONTEXT(0), &field))
        pss->digest = read_digest(field);
    if (ber_read(&fields, BER_CONTEXT(1), &field)) {
        EssView inner = {0};
        g_autofree char *mask = ber_read_algorithm(&field, BER_SEQUENCE, &inner);

        pss->mask_digest = g_strcmp0(mask, OID_MGF1) == 0 ? read_digest(inner) : NULL;
    }
    if (ber_read(&fields, BER_CONTEXT(2), &field) &&
        !ber_read_uint(&field, BER_INTEGER, &pss->salt_length))
        return FALSE;
    return pss->digest != NULL && pss->mask_digest != NULL && pss->salt_length <= G_MAXUINT16;
}

static void put_pss(DerWriter *der, const CmsDigest *digest)
{
    der_open(der, BER_SEQUENCE);
    der_open(der, BER_CONTEXT(0));
    der_put_algorithm(der, digest->oid, TRUE);
    der_close(der);
    der_open(der, BER_CONTEXT(1));
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, OID_MGF1);
    der_put_algorithm(der, digest->oid, TRUE);
    der_close(der);
    der_close(der);
    der_open(der, BER_CONTEXT(2));
    der_put_uint(der, BER_INTEGER, HASH_ResultLenByOidTag(digest->tag));
    der_close(der);
    der_close(der);
}

static CK_RSA_PKCS_PSS_PARAMS pss_parameters(const Pss *pss)
{
    CK_RSA_PKCS_PSS_PARAMS parameters = {.hashAlg = PK11_AlgtagToMechanism(pss->digest->tag),
                                         .sLen = pss->salt_length};

    switch (pss->mask_digest->tag) {
    case SEC_OID_SHA1:
        parameters.mgf = CKG_MGF1_SHA1;
        break;
    case SEC_OID_SHA224:
        parameters.mgf = CKG_MGF1_SHA224;
        break;
    case SEC_OID_SHA256:
        parameters.mgf = CKG_MGF1_SHA256;
        break;
    case SEC_OID_SHA384:
        parameters.mgf = CKG_MGF1_SHA384;
        break;
    case SEC_OID_SHA512:
        parameters.mgf = CKG_MGF1_SHA512;
        break;
    default:
        break;
    }
    return parameters;
}

const CmsDigest *cms_signature_get_digest(CmsSignatureAlgorithm algorithm)
{
    const Scheme *scheme = find_scheme(algorithm.oid);
    Pss pss;

    if (g_strcmp0(algorithm.oid, OID_PSS) == 0)
        return read_pss(algorithm.parameters, &pss) ? pss.digest : NULL;
    return scheme != NULL ? cms_digest_find(scheme->digest) : NULL;
}

static EssSignerStatus status_of(SECStatus result)
{
    if (result == SECSuccess)
        return ESS_SIGNER_VALID;
    switch (PR_GetError()) {
    case SEC_ERROR_SIGNATURE_ALGORITHM_DISABLED:
    case SEC_ERROR_CERT_SIGNATURE_ALGORITHM_DISABLED:
    case SEC_ERROR_INVALID_ALGORITHM:
    case SEC_ERROR_UNSUPPORTED_ELLIPTIC_CURVE:
    case SEC_ERROR_UNSUPPORTED_EC_POINT_FORM:
    case SEC_ERROR_UNSUPPORTED_KEYALG:
        return ESS_SIGNER_UNSUPPORTED;
    default:
        return ESS_SIGNER_INVALID;
    }
}

/* NSS reports a good signature on any other curve as a bad one. */
static gboolean is_usable_key(SECKEYPublicKey *key)
{
    if (key == NULL || SECKEY_SignatureLen(key) == 0)
        return FALSE;
    if (key->keyType != ecKey)
        return TRUE;

    /* P-256, P-384 and P-521. */
    static const char *const curves[] = {"1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35",
                                         NULL};
    EssView parameters = ess_view_of_item(&key->u.ec.DEREncodedParams);
    g_autofree char *curve = ber_read_oid(&parameters, BER_OID);
    return curve != NULL && g_strv_contains(curves, curve);
}

/* VFY refuses MD5 outright, but whether a weak signature counts is the reader's choice. */
static SECStatus verify_rsa_md5(SECKEYPublicKey *key, const CmsDigest *digest, EssView hash,
                                const SECItem *signature)
{
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_put_algorithm(&der, digest->oid, TRUE);
    der_put(&der, BER_OCTET_STRING, hash);
    der_close(&der);

    g_autoptr(GBytes) digest_info = der_finish(&der);
    SECItem item = ess_item_of(ess_view_of(digest_info));
    return PK11_Verify(key, signature, &item, NULL);
}

EssSignerStatus cms_signature_verify(CmsSignatureAlgorithm algorithm, const CmsDigest *digest,
                                     EssView hash, EssView signature, EssCertificate *certificate)
{
    const Scheme *scheme = find_scheme(algorithm.oid);
    g_autoptr(SECKEYPublicKey) key = cms_certificate_dup_key(certificate);
    SECItem hash_item = ess_item_of(hash);
    SECItem signature_item = ess_item_of(signature);
    Pss pss;

    if (!is_usable_key(key))
        return ESS_SIGNER_UNSUPPORTED;
    PR_SetError(0, 0);
    if (scheme != NULL && scheme->family == RSA && key->keyType == rsaKey &&
        digest->tag == SEC_OID_MD5)
        return status_of(verify_rsa_md5(key, digest, hash, &signature_item));
    if (scheme != NULL)
        return status_of(VFY_VerifyDigestDirect(&hash_item, key, &signature_item, scheme->family,
                                                digest->tag, NULL));
    if (g_strcmp0(algorithm.oid, OID_PSS) != 0 || !read_pss(algorithm.parameters, &pss) ||
        pss.digest != digest)
        return ESS_SIGNER_UNSUPPORTED;

    CK_RSA_PKCS_PSS_PARAMS parameters = pss_parameters(&pss);
    SECItem item = {siBuffer, (unsigned char *)&parameters, sizeof parameters};
    return status_of(
        PK11_VerifyWithMechanism(key, CKM_RSA_PKCS_PSS, &item, &signature_item, &hash_item, NULL));
}

const CmsDigest *cms_signature_choose_digest(EssCertificate *certificate)
{
    g_autoptr(SECKEYPublicKey) key = CERT_ExtractPublicKey(certificate);
    guint bits = key != NULL && key->keyType == ecKey ? SECKEY_PublicKeyStrengthInBits(key) : 0;

    return cms_digest_find(bits > 384   ? CMS_OID_SHA512
                           : bits > 256 ? CMS_OID_SHA384
                                        : CMS_OID_SHA256);
}

static SECStatus sign_pss(SECKEYPrivateKey *key, const CmsDigest *digest, SECItem *hash,
                          SECItem *signature)
{
    CK_RSA_PKCS_PSS_PARAMS parameters = pss_parameters(&(Pss){digest, digest, hash->len});
    SECItem item = {siBuffer, (unsigned char *)&parameters, sizeof parameters};
    int size = PK11_SignatureLen(key);

    if (size <= 0 || SECITEM_AllocItem(NULL, signature, (unsigned int)size) == NULL)
        return SECFailure;
    return PK11_SignWithMechanism(key, CKM_RSA_PKCS_PSS, &item, signature, hash);
}

static const Scheme *choose_scheme(KeyType type, const CmsDigest *digest)
{
    SECOidTag family = type == rsaKey   ? RSA
                       : type == ecKey  ? ECDSA
                       : type == dsaKey ? DSA
                                        : SEC_OID_UNKNOWN;

    for (gsize i = 0; i < G_N_ELEMENTS(schemes); i++) {
        /* Every reader knows RSA as rsaEncryption (RFC 3370 section 3.2). */
        if (schemes[i].family == family &&
            (family == RSA || g_strcmp0(schemes[i].digest, digest->oid) == 0))
            return &schemes[i];
    }
    return NULL;
}

gboolean cms_signature_put(DerWriter *der, EssCertificate *certificate, const CmsDigest *digest,
                           gboolean pss, EssView data, GError **error)
{
    g_autoptr(SECKEYPrivateKey) key = PK11_FindKeyByAnyCert(certificate, NULL);
    g_auto(SECItem) signature = {0};

    if (key == NULL)
        return ess_fail(error, ESS_ERROR_CERTIFICATE,
                        ess_database_is_locked()
                            ? _("The signing key is locked. Give the profile's primary password.")
                            : _("The signing certificate's private key is missing. Import it, or "
                                "insert its card."));

    const Scheme *scheme = choose_scheme(key->keyType, digest);
    if (scheme == NULL)
        return ess_fail(error, ESS_ERROR_UNSUPPORTED,
                        _("This kind of key cannot sign. Use an RSA or ECDSA certificate."));

    SECStatus result = SECFailure;
    if (pss && scheme->family == RSA) {
        g_autoptr(GBytes) hash = cms_digest_compute(digest, data);

        if (hash != NULL) {
            SECItem item = ess_item_of(ess_view_of(hash));
            result = sign_pss(key, digest, &item, &signature);
        }
        der_open(der, BER_SEQUENCE);
        der_put_oid(der, BER_OID, OID_PSS);
        put_pss(der, digest);
        der_close(der);
    } else {
        result = SEC_SignData(&signature, data.data, (int)data.size, key,
                              SEC_GetSignatureAlgorithmOidTag(key->keyType, digest->tag));
        der_put_algorithm(der, scheme->oid, scheme->family == RSA);
    }
    if (result != SECSuccess)
        return ess_fail_nss(error, _("Signing failed."));
    der_put(der, BER_OCTET_STRING, ess_view_of_item(&signature));
    return TRUE;
}
