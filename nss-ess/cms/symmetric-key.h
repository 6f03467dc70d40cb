/* Symmetric keys, which stay inside NSS. */
#pragma once

#include "nss-ess/cms/nss-types.h"

/* What a key is for. NSS must know that before it unwraps one. */
typedef struct {
    CK_MECHANISM_TYPE mechanism;
    CK_ATTRIBUTE_TYPE operation;
    guint size; /* In bytes; 0 if the algorithm takes keys of any size. */
} CmsKeyKind;

/* Both return NULL if NSS fails; the second also for a value of the wrong size. */
PK11SymKey *cms_key_generate(const CmsKeyKind *kind);
PK11SymKey *cms_key_import(const CmsKeyKind *kind, EssView value);

/* Takes `key`, which may be NULL, and returns it unless its size is known not to suit `kind`. */
PK11SymKey *cms_key_check_size(const CmsKeyKind *kind, PK11SymKey *key);

/* Whether `value` can be an AES key. Fails with ESS_ERROR_UNSUPPORTED. */
gboolean cms_key_check_aes(GBytes *value, GError **error);
