/* KeyTransRecipientInfo: RSA with PKCS #1 v1.5 (RFC 3370) or OAEP (RFC 3560). */
#pragma once

#include "nss-ess/cms/recipient-info.h"
#include "nss-ess/cms/symmetric-key.h"

/* Whether the algorithm is one of ours, and whether stock Thunderbird has it too. */
gboolean cms_key_transport_check(const CmsRecipient *recipient, gboolean *conventional,
                                 GError **error);

/* NULL on any failure, whose cause must not show. */
PK11SymKey *cms_key_transport_open(const CmsRecipient *recipient, EssCertificate *certificate,
                                   SECKEYPrivateKey *private_key, const CmsKeyKind *kind);

/* The same, but outside the private key's token, which may not let an unwrapped key leave it. */
PK11SymKey *cms_key_transport_export(const CmsRecipient *recipient, SECKEYPrivateKey *private_key,
                                     const CmsKeyKind *kind);

/* Writes the RecipientInfo. If NSS fails, it writes nothing and returns FALSE. */
gboolean cms_key_transport_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                               PK11SymKey *key);
