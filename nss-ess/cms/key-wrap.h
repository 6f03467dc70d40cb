/* Wrapping one key in another: AES (RFC 3394) and, for reading, Triple-DES and RC2 (RFC 3217). */
#pragma once

#include "nss-ess/cms/symmetric-key.h"

typedef struct {
    const char *oid;
    CmsKeyKind key;       /* Of the key-encryption key. */
    guint effective_bits; /* RC2 only. */
} CmsKeyWrap;

/* Reads an AlgorithmIdentifier. Fails with ESS_ERROR_UNSUPPORTED or ESS_ERROR_MALFORMED. */
gboolean cms_key_wrap_read(EssView algorithm, CmsKeyWrap *wrap, GError **error);

/* The AES wrap with the smallest key of at least `size` bytes, or else the largest. */
const CmsKeyWrap *cms_key_wrap_for_size(gsize size);

/* Wraps with AES. NULL if NSS fails, as it does unless `key` is two or more blocks of 8 bytes. */
GBytes *cms_key_wrap(PK11SymKey *wrapping, PK11SymKey *key);

/* NULL if the integrity check fails. */
PK11SymKey *cms_key_unwrap(const CmsKeyWrap *wrap, PK11SymKey *wrapping, EssView wrapped,
                           const CmsKeyKind *kind);
