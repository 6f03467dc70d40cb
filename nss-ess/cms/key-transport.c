#include "nss-ess/cms/key-transport.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/cms/failure.h"

#include <cms.h>

#define OID_RSA "1.2.840.113549.1.1.1"
#define OID_OAEP "1.2.840.113549.1.1.7"
#define OID_MGF1 "1.2.840.113549.1.1.8"
#define OID_P_SPECIFIED "1.2.840.113549.1.1.9"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(NSSCMSRecipientInfo, NSS_CMSRecipientInfo_Destroy)

typedef struct {
    const char *oid;
    CK_MECHANISM_TYPE mechanism;
    CK_RSA_PKCS_MGF_TYPE mask;
} OaepHash;

static const OaepHash oaep_hashes[] = {
    {CMS_OID_SHA1, CKM_SHA_1, CKG_MGF1_SHA1},
    {"2.16.840.1.101.3.4.2.4", CKM_SHA224, CKG_MGF1_SHA224},
    {CMS_OID_SHA256, CKM_SHA256, CKG_MGF1_SHA256},
    {CMS_OID_SHA384, CKM_SHA384, CKG_MGF1_SHA384},
    {CMS_OID_SHA512, CKM_SHA512, CKG_MGF1_SHA512},
};

typedef struct {
    gboolean oaep;
    CK_RSA_PKCS_OAEP_PARAMS parameters;
} Padding;

static const OaepHash *read_hash(EssView algorithm, GError **error)
{
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(oaep_hashes); i++) {
        if (g_strcmp0(oaep_hashes[i].oid, oid) == 0)
            return &oaep_hashes[i];
    }
    if (oid == NULL)
        cms_fail_malformed(error, "RSAES-OAEP-params");
    else
        cms_fail_algorithm(error, oid);
    return NULL;
}

/* Steps from an AlgorithmIdentifier, which must be `expected`, to its parameters. */
static gboolean enter_algorithm(EssView *field, const char *expected, GError **error)
{
    EssView algorithm = *field;
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, field);

    if (oid == NULL)
        return cms_fail_malformed(error, "RSAES-OAEP-params");
    return strcmp(oid, expected) == 0 || cms_fail_algorithm(error, oid);
}

static gboolean read_oaep(EssView encoded, CK_RSA_PKCS_OAEP_PARAMS *parameters, GError **error)
{
    const OaepHash *hash = &oaep_hashes[0];
    const OaepHash *mask_hash = &oaep_hashes[0];
    EssView fields = {0};
    EssView label = {0};
    EssView field;

    ber_read(&encoded, BER_SEQUENCE, &fields);
    if (ber_read(&fields, BER_CONTEXT(0), &field))
        hash = read_hash(field, error);
    if (hash == NULL)
        return FALSE;
    if (ber_read(&fields, BER_CONTEXT(1), &field))
        mask_hash = enter_algorithm(&field, OID_MGF1, error) ? read_hash(field, error) : NULL;
    if (mask_hash == NULL)
        return FALSE;
    if (ber_read(&fields, BER_CONTEXT(2), &field)) {
        if (!enter_algorithm(&field, OID_P_SPECIFIED, error))
            return FALSE;
        ber_read(&field, BER_OCTET_STRING, &label);
    }
    *parameters =
        (CK_RSA_PKCS_OAEP_PARAMS){hash->mechanism, mask_hash->mask, CKZ_DATA_SPECIFIED,
                                  label.size > 0 ? ess_item_of(label).data : NULL, label.size};
    return fields.size == 0 || cms_fail_malformed(error, "RSAES-OAEP-params");
}

static gboolean read_padding(EssView algorithm, Padding *padding, GError **error)
{
    EssView parameters;
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, &parameters);

    *padding = (Padding){.oaep = g_strcmp0(oid, OID_OAEP) == 0};
    if (oid == NULL)
        return cms_fail_malformed(error, "KeyTransRecipientInfo");
    if (padding->oaep)
        return read_oaep(parameters, &padding->parameters, error);
    return strcmp(oid, OID_RSA) == 0 || cms_fail_algorithm(error, oid);
}

gboolean cms_key_transport_check(const CmsRecipient *recipient, gboolean *conventional,
                                 GError **error)
{
    Padding padding;

    if (!read_padding(recipient->algorithm, &padding, error))
        return FALSE;
    *conventional = padding.parameters.ulSourceDataLen == 0;
    return TRUE;
}

/* NSS CMS unwraps keys for ciphers only, and takes no more than their type from the tag. */
static SECOidTag get_cipher_tag(const CmsKeyKind *kind)
{
    switch (kind->mechanism) {
    case CKM_AES_CBC:
    case CKM_AES_GCM:
        return SEC_OID_AES_256_CBC;
    case CKM_DES3_CBC:
        return SEC_OID_DES_EDE3_CBC;
    case CKM_RC2_CBC:
        return SEC_OID_RC2_CBC;
    default:
        return SEC_OID_UNKNOWN;
    }
}

PK11SymKey *cms_key_transport_open(const CmsRecipient *recipient, EssCertificate *certificate,
                                   SECKEYPrivateKey *private_key, const CmsKeyKind *kind)
{
    SECOidTag cipher = get_cipher_tag(kind);
    Padding padding;

    if (!read_padding(recipient->algorithm, &padding, NULL))
        return NULL;

    if (!padding.oaep && cipher != SEC_OID_UNKNOWN) {
        SECItem whole = ess_item_of(recipient->whole);
        g_autoptr(NSSCMSRecipientInfo) info = NSS_CMSRecipientInfo_CreateFromDER(&whole, NULL);

        if (info == NULL)
            return NULL;
        return cms_key_check_size(
            kind, NSS_CMSRecipientInfo_UnwrapBulkKey(info, 0, certificate, private_key, cipher));
    }

    SECItem wrapped = ess_item_of(recipient->encrypted_key);
    SECItem oaep = {siBuffer, (guint8 *)&padding.parameters, sizeof padding.parameters};
    return cms_key_check_size(
        kind, PK11_PubUnwrapSymKeyWithMechanism(
                  private_key, padding.oaep ? CKM_RSA_PKCS_OAEP : CKM_RSA_PKCS,
                  padding.oaep ? &oaep : NULL, &wrapped, kind->mechanism, kind->operation, 0));
}

PK11SymKey *cms_key_transport_export(const CmsRecipient *recipient, SECKEYPrivateKey *private_key,
                                     const CmsKeyKind *kind)
{
    SECItem wrapped = ess_item_of(recipient->encrypted_key);
    g_autoptr(SECItem) plain = SECITEM_AllocItem(NULL, NULL, wrapped.len);
    unsigned int size = 0;
    Padding padding;
    SECItem oaep = {siBuffer, (guint8 *)&padding.parameters, sizeof padding.parameters};

    if (plain == NULL || !read_padding(recipient->algorithm, &padding, NULL) ||
        PK11_PrivDecrypt(private_key, padding.oaep ? CKM_RSA_PKCS_OAEP : CKM_RSA_PKCS,
                         padding.oaep ? &oaep : NULL, plain->data, &size, plain->len, wrapped.data,
                         wrapped.len) != SECSuccess)
        return NULL;
    return cms_key_import(kind, (EssView){plain->data, size});
}

static void put_oaep_algorithm(DerWriter *der)
{
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, OID_OAEP);
    der_open(der, BER_SEQUENCE);
    der_open(der, BER_CONTEXT(0));
    der_put_algorithm(der, CMS_OID_SHA256, TRUE);
    der_close(der);
    der_open(der, BER_CONTEXT(1));
    der_open(der, BER_SEQUENCE);
    der_put_oid(der, BER_OID, OID_MGF1);
    der_put_algorithm(der, CMS_OID_SHA256, TRUE);
    der_close(der);
    der_close(der);
    der_close(der);
    der_close(der);
}

gboolean cms_key_transport_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                               PK11SymKey *key)
{
    CK_RSA_PKCS_OAEP_PARAMS parameters = {CKM_SHA256, CKG_MGF1_SHA256, CKZ_DATA_SPECIFIED, NULL, 0};
    SECItem oaep = {siBuffer, (guint8 *)&parameters, sizeof parameters};
    gboolean use_oaep = (flags & ESS_RECIPIENT_OAEP) != 0;
    gboolean by_key_id = (flags & ESS_RECIPIENT_KEY_IDENTIFIER) != 0;
    g_autoptr(SECKEYPublicKey) public_key = CERT_ExtractPublicKey(certificate);
    g_autoptr(SECItem) wrapped =
        public_key != NULL ? SECITEM_AllocItem(NULL, NULL, SECKEY_PublicKeyStrength(public_key))
                           : NULL;

    if (wrapped == NULL ||
        PK11_PubWrapSymKeyWithMechanism(public_key, use_oaep ? CKM_RSA_PKCS_OAEP : CKM_RSA_PKCS,
                                        use_oaep ? &oaep : NULL, key, wrapped) != SECSuccess)
        return FALSE;

    der_open(der, BER_SEQUENCE);
    der_put_uint(der, BER_INTEGER, by_key_id ? 2 : 0);
    if (by_key_id)
        der_put(der, BER_CONTEXT_PRIMITIVE(0), ess_view_of_item(&certificate->subjectKeyID));
    else
        cms_identifier_put_issuer_serial(der, BER_SEQUENCE, certificate);
    if (use_oaep)
        put_oaep_algorithm(der);
    else
        der_put_algorithm(der, OID_RSA, TRUE);
    der_put(der, BER_OCTET_STRING, ess_view_of_item(wrapped));
    der_close(der);
    return TRUE;
}
