/* KeyAgreeRecipientInfo: ephemeral-static ECDH (RFC 5753) and X9.42 Diffie-Hellman (RFC 2631). */
#pragma once

#include "nss-ess/cms/recipient-info.h"
#include "nss-ess/cms/symmetric-key.h"

/* Whether the algorithms are ours, and whether stock Thunderbird has them too. */
gboolean cms_key_agreement_check(const CmsRecipient *recipient, gboolean *conventional,
                                 GError **error);

/* NULL on any failure, whose cause must not show. */
PK11SymKey *cms_key_agreement_open(const CmsRecipient *recipient, EssCertificate *certificate,
                                   SECKEYPrivateKey *private_key, const CmsKeyKind *kind);

/* Writes the RecipientInfo. If NSS fails, it writes nothing and returns FALSE. */
gboolean cms_key_agreement_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                               PK11SymKey *key);
