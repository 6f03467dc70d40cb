/* The algorithms that encrypt content, and their parameters. */
#pragma once

#include "nss-ess/asn1/writer.h"
#include "nss-ess/cms/symmetric-key.h"
#include "nss-ess/ess.h"

typedef struct {
    const char *oid;
    SECOidTag tag; /* SEC_OID_UNKNOWN unless NSS CMS takes it in every build. */
    CmsKeyKind key;
    guint block_size; /* 0 for GCM. */
} CmsCipher;

/* NULL for an algorithm that we do not know. */
const CmsCipher *cms_cipher_find(const char *oid);
const CmsCipher *cms_cipher_get(EssCipher cipher);

static inline gboolean cms_cipher_is_authenticated(const CmsCipher *cipher)
{
    return cipher->block_size == 0;
}

/* Encrypted content with all that its decryption needs but the key. */
typedef struct {
    const CmsCipher *cipher;
    GBytes *algorithm; /* The whole AlgorithmIdentifier. */
    EssView text;
    GBytes *associated; /* GCM only, and may be NULL: what else the tag covers. */
    GBytes *tag;        /* GCM only. */
    GBytes *storage;    /* What holds `text`, unless it is borrowed. */
} CmsCiphertext;

void cms_ciphertext_clear(CmsCiphertext *ciphertext);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CmsCiphertext, cms_ciphertext_clear)
