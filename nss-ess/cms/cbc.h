/*
 * Content in CBC mode, streamed through NSS CMS. Its envelope code stops at the first recipient of
 * a kind that it lacks, so it is given the content framed as an EncryptedData, and the key.
 * AES-192, which newer builds of it refuse, goes straight to PKCS #11.
 */
#pragma once

#include "nss-ess/cms/cipher.h"

/* Fills in `ciphertext`, whose cipher is set. FALSE if NSS fails. */
gboolean cms_cbc_encrypt(CmsCiphertext *ciphertext, PK11SymKey *key, EssView content);

/* Whether the parameters and the size are possible ones. No secret is involved. */
gboolean cms_cbc_is_well_formed(const CmsCiphertext *ciphertext);

/* Whether the last block decrypts to padding. A wrong key passes once in 256 times. */
gboolean cms_cbc_key_fits(const CmsCiphertext *ciphertext, PK11SymKey *key);

/* `out` holds as much as the ciphertext, and may overlap it if it does not start later. */
gboolean cms_cbc_decrypt(const CmsCiphertext *ciphertext, PK11SymKey *key, guint8 *out,
                         gsize *size);
