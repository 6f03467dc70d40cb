/* Content in AES-GCM (RFC 5084), which NSS CMS lacks. */
#pragma once

#include "nss-ess/cms/cipher.h"

/* Fills in `ciphertext`, whose cipher and associated data are set. FALSE if NSS fails. */
gboolean cms_gcm_encrypt(CmsCiphertext *ciphertext, PK11SymKey *key, EssView content);

/* Whether the parameters and the tag are possible ones. No secret is involved. */
gboolean cms_gcm_is_well_formed(const CmsCiphertext *ciphertext);

/* `out` holds the ciphertext and its tag, and may overlap the former. FALSE for a wrong tag. */
gboolean cms_gcm_decrypt(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out,
                         gsize *size);
