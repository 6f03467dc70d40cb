/* Certificates, beyond what the public header offers. */
#pragma once

#include "nss-ess/cms/identifier.h"

/* An empty array that owns EssCertificates. */
GPtrArray *cms_certificate_array_new(void);

/* Makes a certificate known to NSS until it is freed, without storing it. NULL if NSS refuses it.
 */
EssCertificate *cms_certificate_import(EssView der);

/* The certificate in the database that `identifier` names, or NULL. Never prompts. */
EssCertificate *cms_certificate_lookup(const CmsIdentifier *identifier);

/* Its public key, or NULL. DSA parameters that it leaves out come from its issuer (RFC 3279). */
SECKEYPublicKey *cms_certificate_dup_key(EssCertificate *certificate);
