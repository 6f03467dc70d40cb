/* Naming a certificate: by IssuerAndSerialNumber or by SubjectKeyIdentifier. */
#pragma once

#include "nss-ess/asn1/writer.h"
#include "nss-ess/cms/nss-types.h"
#include "nss-ess/ess.h"

typedef struct {
    EssView issuer; /* The whole Name. Absent when `key_id` is used. */
    EssView serial;
    EssView key_id;
} CmsIdentifier;

/* Reads either form. `key_id_tag` is the primitive tag that the key identifier has in this place.
 */
gboolean cms_identifier_read(EssView *input, guint8 key_id_tag, CmsIdentifier *identifier);
gboolean cms_identifier_matches(const CmsIdentifier *identifier, EssCertificate *certificate);
void cms_identifier_put_issuer_serial(DerWriter *der, guint8 tag, EssCertificate *certificate);
