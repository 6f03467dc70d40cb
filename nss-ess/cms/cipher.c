#include "nss-ess/cms/cipher.h"

#define AES(arc) "2.16.840.1.101.3.4.1." #arc

static const CmsCipher ciphers[] = {
    [ESS_CIPHER_AES_256_CBC] = {AES(42), SEC_OID_AES_256_CBC, {CKM_AES_CBC, CKA_DECRYPT, 32}, 16},
    [ESS_CIPHER_AES_192_CBC] = {AES(22), SEC_OID_UNKNOWN, {CKM_AES_CBC, CKA_DECRYPT, 24}, 16},
    [ESS_CIPHER_AES_128_CBC] = {AES(2), SEC_OID_AES_128_CBC, {CKM_AES_CBC, CKA_DECRYPT, 16}, 16},
    [ESS_CIPHER_AES_256_GCM] = {AES(46), SEC_OID_UNKNOWN, {CKM_AES_GCM, CKA_DECRYPT, 32}, 0},
    [ESS_CIPHER_AES_192_GCM] = {AES(26), SEC_OID_UNKNOWN, {CKM_AES_GCM, CKA_DECRYPT, 24}, 0},
    [ESS_CIPHER_AES_128_GCM] = {AES(6), SEC_OID_UNKNOWN, {CKM_AES_GCM, CKA_DECRYPT, 16}, 0},
    /* For reading only. */
    {"1.2.840.113549.3.7", SEC_OID_DES_EDE3_CBC, {CKM_DES3_CBC, CKA_DECRYPT, 24}, 8},
    {"1.2.840.113549.3.2", SEC_OID_RC2_CBC, {CKM_RC2_CBC, CKA_DECRYPT, 0}, 8},
};

const CmsCipher *cms_cipher_find(const char *oid)
{
    for (gsize i = 0; i < G_N_ELEMENTS(ciphers); i++) {
        if (strcmp(ciphers[i].oid, oid) == 0)
            return &ciphers[i];
    }
    return NULL;
}

const CmsCipher *cms_cipher_get(EssCipher cipher)
{
    return &ciphers[cipher];
}

void cms_ciphertext_clear(CmsCiphertext *ciphertext)
{
    g_clear_pointer(&ciphertext->algorithm, g_bytes_unref);
    g_clear_pointer(&ciphertext->associated, g_bytes_unref);
    g_clear_pointer(&ciphertext->tag, g_bytes_unref);
    g_clear_pointer(&ciphertext->storage, g_bytes_unref);
}
