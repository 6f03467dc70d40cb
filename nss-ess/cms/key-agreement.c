#include "nss-ess/cms/key-agreement.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/failure.h"
#include "nss-ess/cms/key-wrap.h"

#define OID_EC_PUBLIC_KEY "1.2.840.10045.2.1"
#define OID_DH_PUBLIC_NUMBER "1.2.840.10046.2.1"
#define POINT_UNCOMPRESSED 4

typedef struct {
    const char *oid;
    KeyType key_type;
    CK_EC_KDF_TYPE kdf;
} Scheme;

enum {
    SCHEME_ESDH,
    SCHEME_ECDH_SHA256,
    SCHEME_ECDH_SHA384,
    SCHEME_ECDH_SHA512,
};

static const Scheme schemes[] = {
    [SCHEME_ESDH] = {"1.2.840.113549.1.9.16.3.5", dhKey, CKD_NULL},
    [SCHEME_ECDH_SHA256] = {"1.3.132.1.11.1", ecKey, CKD_SHA256_KDF},
    [SCHEME_ECDH_SHA384] = {"1.3.132.1.11.2", ecKey, CKD_SHA384_KDF},
    [SCHEME_ECDH_SHA512] = {"1.3.132.1.11.3", ecKey, CKD_SHA512_KDF},
    {"1.3.132.1.11.0", ecKey, CKD_SHA224_KDF},
    {"1.3.133.16.840.63.0.2", ecKey, CKD_SHA1_KDF},
    /* The cofactor schemes give the same keys, since the cofactor of each NIST curve is 1. */
    {"1.3.133.16.840.63.0.3", ecKey, CKD_SHA1_KDF},
    {"1.3.132.1.14.0", ecKey, CKD_SHA224_KDF},
    {"1.3.132.1.14.1", ecKey, CKD_SHA256_KDF},
    {"1.3.132.1.14.2", ecKey, CKD_SHA384_KDF},
    {"1.3.132.1.14.3", ecKey, CKD_SHA512_KDF},
};

typedef struct {
    const Scheme *scheme;
    CmsKeyWrap wrap;
    EssView wrap_algorithm; /* The whole AlgorithmIdentifier. */
    EssView ukm;            /* May be absent. */
    EssView originator_key; /* For reading: a point, or the content of an INTEGER. */
} Agreement;

/* ---- Deriving the key-encryption key -------------------------------------------------------- */

static void put_explicit_octets(DerWriter *der, guint8 tag, EssView octets)
{
    der_open(der, tag);
    der_put(der, BER_OCTET_STRING, octets);
    der_close(der);
}

/* The fields with which ECC-CMS-SharedInfo and X9.42's OtherInfo both end. */
static void put_party_info(DerWriter *der, const Agreement *agreement)
{
    guint32 bits = GUINT32_TO_BE(agreement->wrap.key.size * 8);

    if (agreement->ukm.data != NULL)
        put_explicit_octets(der, BER_CONTEXT(0), agreement->ukm);
    put_explicit_octets(der, BER_CONTEXT(2), (EssView){(const guint8 *)&bits, sizeof bits});
}

static PK11SymKey *derive_ecdh(const Agreement *agreement, SECKEYPrivateKey *ours,
                               SECKEYPublicKey *theirs)
{
    const CmsKeyKind *kind = &agreement->wrap.key;
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_put_raw(&der, agreement->wrap_algorithm);
    put_party_info(&der, agreement);
    der_close(&der);

    g_autoptr(GBytes) shared_info = der_finish(&der);
    if (shared_info == NULL)
        return NULL;

    SECItem item = ess_item_of(ess_view_of(shared_info));
    return PK11_PubDeriveWithKDF(ours, theirs, PR_FALSE, NULL, NULL, CKM_ECDH1_DERIVE,
                                 kind->mechanism, kind->operation, (int)kind->size,
                                 agreement->scheme->kdf, &item, NULL);
}

static PK11SymKey *derive(PK11SymKey *base, CK_MECHANISM_TYPE how, EssView parameter)
{
    SECItem item = ess_item_of(parameter);

    return base != NULL ? PK11_Derive(base, how, &item, CKM_SHA_1_HMAC, CKA_DERIVE, 0) : NULL;
}

/* One block of RFC 2631 section 2.1.2: SHA-1 over the secret and OtherInfo. */
static PK11SymKey *derive_block(const Agreement *agreement, PK11SymKey *secret, guint32 number)
{
    guint32 counter = GUINT32_TO_BE(number);
    g_auto(DerWriter) der = {0};

    der_open(&der, BER_SEQUENCE);
    der_open(&der, BER_SEQUENCE);
    der_put_oid(&der, BER_OID, agreement->wrap.oid);
    der_put(&der, BER_OCTET_STRING, (EssView){(const guint8 *)&counter, sizeof counter});
    der_close(&der);
    put_party_info(&der, agreement);
    der_close(&der);

    g_autoptr(GBytes) other_info = der_finish(&der);
    if (other_info == NULL)
        return NULL;

    SECItem info = ess_item_of(ess_view_of(other_info));
    CK_KEY_DERIVATION_STRING_DATA data = {info.data, info.len};
    g_autoptr(PK11SymKey) input =
        derive(secret, CKM_CONCATENATE_BASE_AND_DATA, (EssView){(guint8 *)&data, sizeof data});
    return derive(input, CKM_SHA1_KEY_DERIVATION, (EssView){0});
}

static EssView without_leading_zeros(EssView number)
{
    while (number.size > 0 && number.data[0] == 0)
        number = ess_view_skip(number, 1);
    return number;
}

static PK11SymKey *derive_dh(const Agreement *agreement, SECKEYPrivateKey *ours,
                             SECKEYPublicKey *theirs)
{
    const CmsKeyKind *kind = &agreement->wrap.key;
    /* Asking for the size of the prime keeps the secret's leading zeros, as section 2.1.2 wants. */
    gsize size = without_leading_zeros(ess_view_of_item(&theirs->u.dh.prime)).size;
    g_autoptr(PK11SymKey) secret =
        PK11_PubDerive(ours, theirs, PR_FALSE, NULL, NULL, CKM_DH_PKCS_DERIVE,
                       CKM_CONCATENATE_BASE_AND_DATA, CKA_DERIVE, (int)size, NULL);
    g_autoptr(PK11SymKey) first = derive_block(agreement, secret, 1);
    g_autoptr(PK11SymKey) second = derive_block(agreement, secret, 2);

    if (first == NULL || second == NULL)
        return NULL;

    CK_OBJECT_HANDLE handle = PK11_GetSymKeyHandle(second);
    SECItem item = {siBuffer, (guint8 *)&handle, sizeof handle};
    return PK11_Derive(first, CKM_CONCATENATE_BASE_AND_KEY, &item, kind->mechanism, kind->operation,
                       (int)kind->size);
}

static PK11SymKey *agree(const Agreement *agreement, SECKEYPrivateKey *ours,
                         SECKEYPublicKey *theirs)
{
    return agreement->scheme->key_type == ecKey ? derive_ecdh(agreement, ours, theirs)
                                                : derive_dh(agreement, ours, theirs);
}

/* ---- Reading -------------------------------------------------------------------------------- */

static gboolean read_originator_key(EssView originator, Agreement *agreement, GError **error)
{
    EssView fields, key;
    gsize bit_count = 0;

    if (!ber_read(&originator, BER_CONTEXT(1), &fields))
        return ess_fail(error, ESS_ERROR_UNSUPPORTED,
                        _("Static-static key agreement is not supported. "
                          "Ask the sender to use an ephemeral key."));
    if (!ber_read(&fields, BER_SEQUENCE, NULL) ||
        !ber_read_bits(&fields, BER_BIT_STRING, &key, &bit_count) || bit_count == 0)
        return cms_fail_malformed(error, "OriginatorPublicKey");
    if (agreement->scheme->key_type == dhKey)
        return ber_read(&key, BER_INTEGER, &agreement->originator_key) ||
               cms_fail_malformed(error, "OriginatorPublicKey");
    agreement->originator_key = key;
    return key.data[0] == POINT_UNCOMPRESSED ||
           ess_fail(error, ESS_ERROR_UNSUPPORTED,
                    _("Compressed elliptic curve points are not supported. "
                      "Ask the sender to use the uncompressed form."));
}

static gboolean read_agreement(const CmsRecipient *recipient, Agreement *agreement, GError **error)
{
    EssView algorithm = recipient->algorithm;

    *agreement = (Agreement){.ukm = recipient->ukm};

    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, &agreement->wrap_algorithm);
    for (gsize i = 0; i < G_N_ELEMENTS(schemes); i++) {
        if (g_strcmp0(schemes[i].oid, oid) == 0)
            agreement->scheme = &schemes[i];
    }
    if (agreement->scheme != NULL)
        return cms_key_wrap_read(agreement->wrap_algorithm, &agreement->wrap, error) &&
               read_originator_key(recipient->originator, agreement, error);
    if (oid == NULL)
        cms_fail_malformed(error, "KeyAgreeRecipientInfo");
    else
        cms_fail_algorithm(error, oid);
    return FALSE;
}

gboolean cms_key_agreement_check(const CmsRecipient *recipient, gboolean *conventional,
                                 GError **error)
{
    Agreement agreement;

    if (!read_agreement(recipient, &agreement, error))
        return FALSE;
    *conventional = agreement.scheme->key_type == ecKey && agreement.ukm.data == NULL &&
                    agreement.wrap.key.mechanism == CKM_AES_KEY_WRAP;
    return TRUE;
}

PK11SymKey *cms_key_agreement_open(const CmsRecipient *recipient, EssCertificate *certificate,
                                   SECKEYPrivateKey *private_key, const CmsKeyKind *kind)
{
    /* The originator's key is in the group of ours, whatever the message says. */
    g_autoptr(SECKEYPublicKey) theirs = CERT_ExtractPublicKey(certificate);
    Agreement agreement;

    if (theirs == NULL || !read_agreement(recipient, &agreement, NULL) ||
        theirs->keyType != agreement.scheme->key_type)
        return NULL;
    if (theirs->keyType == ecKey)
        theirs->u.ec.publicValue = ess_item_of(agreement.originator_key);
    else
        theirs->u.dh.publicValue = ess_item_of(without_leading_zeros(agreement.originator_key));

    g_autoptr(PK11SymKey) wrapping = agree(&agreement, private_key, theirs);
    if (wrapping == NULL)
        return NULL;
    return cms_key_unwrap(&agreement.wrap, wrapping, recipient->encrypted_key, kind);
}

/* ---- Writing -------------------------------------------------------------------------------- */

/* The hash is as strong as the curve (RFC 5753 section 8). */
static const Scheme *choose_scheme(const SECKEYPublicKey *key)
{
    if (key->keyType == dhKey)
        return &schemes[SCHEME_ESDH];

    unsigned bits = SECKEY_PublicKeyStrengthInBits(key);
    return &schemes[bits <= 256   ? SCHEME_ECDH_SHA256
                    : bits <= 384 ? SCHEME_ECDH_SHA384
                                  : SCHEME_ECDH_SHA512];
}

static SECKEYPrivateKey *generate_ephemeral(SECKEYPublicKey *theirs, SECKEYPublicKey **public_key)
{
    if (theirs->keyType == ecKey)
        return SECKEY_CreateECPrivateKey(&theirs->u.ec.DEREncodedParams, public_key, NULL);

    SECKEYDHParams group = {.prime = theirs->u.dh.prime, .base = theirs->u.dh.base};
    return SECKEY_CreateDHPrivateKey(&group, public_key, NULL);
}

static void put_originator_key(DerWriter *der, const SECKEYPublicKey *key)
{
    static const guint8 zero = 0;

    der_open(der, BER_CONTEXT(1));
    der_put_algorithm(der, key->keyType == ecKey ? OID_EC_PUBLIC_KEY : OID_DH_PUBLIC_NUMBER, FALSE);
    der_open(der, BER_BIT_STRING);
    der_put_raw(der, (EssView){&zero, 1});
    if (key->keyType == ecKey) {
        der_put_raw(der, ess_view_of_item(&key->u.ec.publicValue));
    } else {
        EssView number = without_leading_zeros(ess_view_of_item(&key->u.dh.publicValue));

        der_open(der, BER_INTEGER);
        if (number.size == 0 || number.data[0] & 0x80)
            der_put_raw(der, (EssView){&zero, 1});
        der_put_raw(der, number);
        der_close(der);
    }
    der_close(der);
    der_close(der);
}

static void put_encrypted_key(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                              GBytes *wrapped)
{
    der_open(der, BER_SEQUENCE);
    if (flags & ESS_RECIPIENT_KEY_IDENTIFIER)
        put_explicit_octets(der, BER_CONTEXT(0), ess_view_of_item(&certificate->subjectKeyID));
    else
        cms_identifier_put_issuer_serial(der, BER_SEQUENCE, certificate);
    der_put(der, BER_OCTET_STRING, ess_view_of(wrapped));
    der_close(der);
}

static GBytes *encode_wrap_algorithm(const CmsKeyWrap *wrap)
{
    g_auto(DerWriter) der = {0};

    der_put_algorithm(&der, wrap->oid, FALSE);
    return der_finish(&der);
}

gboolean cms_key_agreement_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                               PK11SymKey *key)
{
    const CmsKeyWrap *wrap = cms_key_wrap_for_size(PK11_GetKeyLength(key));
    g_autoptr(GBytes) wrap_algorithm = encode_wrap_algorithm(wrap);
    g_autoptr(SECKEYPublicKey) theirs = CERT_ExtractPublicKey(certificate);
    g_autoptr(SECKEYPublicKey) our_public = NULL;
    g_autoptr(SECKEYPrivateKey) ours =
        theirs != NULL ? generate_ephemeral(theirs, &our_public) : NULL;

    if (ours == NULL || wrap_algorithm == NULL)
        return FALSE;

    Agreement agreement = {.scheme = choose_scheme(theirs),
                           .wrap = *wrap,
                           .wrap_algorithm = ess_view_of(wrap_algorithm)};
    g_autoptr(PK11SymKey) wrapping = agree(&agreement, ours, theirs);
    g_autoptr(GBytes) wrapped = wrapping != NULL ? cms_key_wrap(wrapping, key) : NULL;
    if (wrapped == NULL)
        return FALSE;

    der_open(der, BER_CONTEXT(1));
    der_put_uint(der, BER_INTEGER, 3);
    der_open(der, BER_CONTEXT(0));
    put_originator_key(der, our_public);
    der_close(der);
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, agreement.scheme->oid);
    der_put_raw(der, agreement.wrap_algorithm);
    der_close(der);
    der_open(der, BER_SEQUENCE);
    put_encrypted_key(der, certificate, flags, wrapped);
    der_close(der);
    der_close(der);
    return TRUE;
}
