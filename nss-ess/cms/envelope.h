/* EnvelopedData, EncryptedData (RFC 5652 sections 6 and 8) and AuthEnvelopedData (RFC 5083). */
#pragma once

#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/cipher.h"
#include "nss-ess/cms/unwrap.h"

/* The fields of any of the three, borrowed. An absent one has NULL data. */
typedef struct {
    EssLayerType type;
    gboolean has_originator;
    EssView recipients; /* The content of the SET. */
    EssView sealed;     /* Every field after the recipients, as encoded. */
    EssView content_type;
    EssView algorithm; /* The whole AlgorithmIdentifier. */
    const CmsCipher *cipher;
    BerElement content;
    EssView protected_attributes;
    EssView mac;
    EssView unprotected_attributes;
} CmsEnvelope;

/* Fails with ESS_ERROR_MALFORMED, or ESS_ERROR_UNSUPPORTED for the cipher. */
gboolean cms_envelope_read(EssLayerType type, EssView body, CmsEnvelope *envelope, GError **error);

/* As cms_unwrap(). */
gboolean cms_envelope_unwrap(EssLayerType type, EssView body, const CmsKeys *keys, guint8 *out,
                             CmsUnwrapped *result, GError **error);

/* A ContentInfo with the ciphertext of `envelope`, untouched, for another SET of recipients. */
GBytes *cms_envelope_readdress(const CmsEnvelope *envelope, GBytes *recipients, GError **error);
