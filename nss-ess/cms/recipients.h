/* Writing RecipientInfos. */
#pragma once

#include "nss-ess/asn1/writer.h"
#include "nss-ess/cms/nss-types.h"
#include "nss-ess/ess.h"

/* Writes one RecipientInfo, or on failure nothing. Fails with ESS_ERROR_CERTIFICATE. */
gboolean cms_recipient_put(DerWriter *der, EssCertificate *certificate, EssRecipientFlags flags,
                           PK11SymKey *key, GError **error);

/* The whole SET, with `key` wrapped for each recipient. A NULL key fails with NSS's last error. */
GBytes *cms_recipients_encode(const EssRecipients *recipients, PK11SymKey *key, GError **error);
