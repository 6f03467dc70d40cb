#include "nss-ess/cms/key-wrap.h"

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/cms/failure.h"

#define BLOCK_SIZE ((gsize)8)
#define MAX_WRAPPED_SIZE 160
#define AES_WRAP_COUNT 3

static const CmsKeyWrap wraps[] = {
    {"2.16.840.1.101.3.4.1.5", {CKM_AES_KEY_WRAP, CKA_UNWRAP, 16}, 0},
    {"2.16.840.1.101.3.4.1.25", {CKM_AES_KEY_WRAP, CKA_UNWRAP, 24}, 0},
    {"2.16.840.1.101.3.4.1.45", {CKM_AES_KEY_WRAP, CKA_UNWRAP, 32}, 0},
    {"1.2.840.113549.1.9.16.3.6", {CKM_DES3_CBC, CKA_DECRYPT, 24}, 0},
    {"1.2.840.113549.1.9.16.3.7", {CKM_RC2_CBC, CKA_DECRYPT, 16}, 0},
};

/* RC2ParameterVersion (RFC 3370 section 5.2). Returns 0 for any other. */
static guint read_effective_bits(EssView parameters)
{
    guint64 version = 0;

    ber_read_uint(&parameters, BER_INTEGER, &version);
    return version == 160 ? 40 : version == 120 ? 64 : version == 58 ? 128 : 0;
}

gboolean cms_key_wrap_read(EssView algorithm, CmsKeyWrap *wrap, GError **error)
{
    EssView parameters;
    g_autofree char *oid = ber_read_algorithm(&algorithm, BER_SEQUENCE, &parameters);

    if (oid == NULL)
        return cms_fail_malformed(error, "KeyWrapAlgorithm");
    for (gsize i = 0; i < G_N_ELEMENTS(wraps); i++) {
        if (strcmp(wraps[i].oid, oid) != 0)
            continue;
        *wrap = wraps[i];
        wrap->effective_bits = read_effective_bits(parameters);
        if (wrap->key.mechanism != CKM_RC2_CBC || wrap->effective_bits > 0)
            return TRUE;
    }
    return cms_fail_algorithm(error, oid);
}

const CmsKeyWrap *cms_key_wrap_for_size(gsize size)
{
    gsize i = 0;

    while (i < AES_WRAP_COUNT - 1 && wraps[i].key.size < size)
        i++;
    return &wraps[i];
}

GBytes *cms_key_wrap(PK11SymKey *wrapping, PK11SymKey *key)
{
    guint8 buffer[MAX_WRAPPED_SIZE];
    SECItem wrapped = {siBuffer, buffer, sizeof buffer};
    gsize size = PK11_GetKeyLength(key);

    /* NSS would pad such a key with zeros, and its reader could not tell where it ends. */
    if (size < 2 * BLOCK_SIZE || size % BLOCK_SIZE != 0) {
        PORT_SetError(SEC_ERROR_INVALID_KEY);
        return NULL;
    }
    if (PK11_WrapSymKey(CKM_AES_KEY_WRAP, NULL, wrapping, key, &wrapped) != SECSuccess)
        return NULL;
    return ess_view_dup(ess_view_of_item(&wrapped));
}

static gboolean decrypt_blocks(const CmsKeyWrap *wrap, PK11SymKey *wrapping, const guint8 *iv,
                               EssView input, guint8 *out)
{
    CK_RC2_CBC_PARAMS rc2 = {.ulEffectiveBits = wrap->effective_bits};
    SECItem parameters = wrap->key.mechanism == CKM_RC2_CBC
                             ? (SECItem){siBuffer, (guint8 *)&rc2, sizeof rc2}
                             : (SECItem){siBuffer, rc2.iv, sizeof rc2.iv};
    unsigned int size = 0;

    memcpy(rc2.iv, iv, sizeof rc2.iv);
    return PK11_Decrypt(wrapping, wrap->key.mechanism, &parameters, out, &size,
                        (unsigned int)input.size, input.data,
                        (unsigned int)input.size) == SECSuccess;
}

/* RFC 3217 sections 3.2 and 4.2. Returns the key, which lies in `plain`, or an empty view. */
static EssView unwrap_cbc(const CmsKeyWrap *wrap, PK11SymKey *wrapping, EssView wrapped,
                          guint8 plain[MAX_WRAPPED_SIZE])
{
    static const guint8 outer_iv[] = {0x4A, 0xDD, 0xA2, 0x2C, 0x79, 0xE8, 0x21, 0x05};
    guint8 reversed[MAX_WRAPPED_SIZE];

    if (!decrypt_blocks(wrap, wrapping, outer_iv, wrapped, plain))
        return (EssView){0};
    for (gsize i = 0; i < wrapped.size; i++)
        reversed[i] = plain[wrapped.size - 1 - i];

    EssView inner = ess_view_skip((EssView){reversed, wrapped.size}, BLOCK_SIZE);
    if (!decrypt_blocks(wrap, wrapping, reversed, inner, plain))
        return (EssView){0};

    EssView key = {plain, inner.size - BLOCK_SIZE};
    g_autoptr(GBytes) checksum = cms_digest_compute(cms_digest_find(CMS_OID_SHA1), key);
    if (checksum == NULL ||
        NSS_SecureMemcmp(ess_view_of(checksum).data, plain + key.size, BLOCK_SIZE) != 0)
        return (EssView){0};
    if (wrap->key.mechanism == CKM_RC2_CBC)
        return ess_view_head(ess_view_skip(key, 1), plain[0]);
    return key;
}

PK11SymKey *cms_key_unwrap(const CmsKeyWrap *wrap, PK11SymKey *wrapping, EssView wrapped,
                           const CmsKeyKind *kind)
{
    if (wrapped.size < 3 * BLOCK_SIZE || wrapped.size > MAX_WRAPPED_SIZE ||
        wrapped.size % BLOCK_SIZE != 0)
        return NULL;

    if (wrap->key.mechanism == CKM_AES_KEY_WRAP) {
        SECItem item = ess_item_of(wrapped);

        return cms_key_check_size(kind, PK11_UnwrapSymKey(wrapping, CKM_AES_KEY_WRAP, NULL, &item,
                                                          kind->mechanism, kind->operation, 0));
    }

    g_autoptr(SECItem) plain = SECITEM_AllocItem(NULL, NULL, MAX_WRAPPED_SIZE);
    if (plain == NULL)
        return NULL;
    return cms_key_import(kind, unwrap_cbc(wrap, wrapping, wrapped, plain->data));
}
