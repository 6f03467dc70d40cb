/* The signature algorithms of CMS: the mathematics, and nothing about trust. */
#pragma once

#include "nss-ess/asn1/writer.h"
#include "nss-ess/cms/digest.h"
#include "nss-ess/ess.h"

/* An AlgorithmIdentifier for signatures. */
typedef struct {
    const char *oid;
    EssView parameters;
} CmsSignatureAlgorithm;

/* The digest that the algorithm itself names, or NULL. */
const CmsDigest *cms_signature_get_digest(CmsSignatureAlgorithm algorithm);

/* ESS_SIGNER_VALID, ESS_SIGNER_INVALID or ESS_SIGNER_UNSUPPORTED. */
EssSignerStatus cms_signature_verify(CmsSignatureAlgorithm algorithm, const CmsDigest *digest,
                                     EssView hash, EssView signature, EssCertificate *certificate);

/* The digest to use with this certificate's key. */
const CmsDigest *cms_signature_choose_digest(EssCertificate *certificate);

/* Signs `data`, and writes the signatureAlgorithm and signature fields of a SignerInfo. */
gboolean cms_signature_put(DerWriter *der, EssCertificate *certificate, const CmsDigest *digest,
                           gboolean pss, EssView data, GError **error);
