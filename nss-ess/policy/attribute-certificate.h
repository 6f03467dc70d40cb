/* An AttributeCertificate (RFC 5755 section 4.1), as views into its encoding. */
#pragma once

#include "nss-ess/ess.h"
#include "nss-ess/view.h"

typedef struct {
    EssView signed_part;
    EssView algorithm; /* The whole AlgorithmIdentifier. */
    EssView signature;
    EssView holder_issuer; /* With holder_serial, the baseCertificateID. Both may be absent. */
    EssView holder_serial;
    EssView holder_names; /* The content of the entityName. May be absent. */
    gboolean holder_digest;
    EssView issuer; /* The whole Name. */
    EssView serial;
    gint64 not_before;
    gint64 not_after;
    EssView attributes; /* The content of their SEQUENCE, as is the next. */
    EssView extensions;
} AttributeCertificate;

/* Fails with ESS_ERROR_MALFORMED. Checks nothing but the syntax. */
gboolean attribute_certificate_decode(EssView der, AttributeCertificate *certificate,
                                      GError **error);
/* Fails with ESS_ERROR_CERTIFICATE for a critical extension, since none here is understood. */
gboolean attribute_certificate_check_extensions(const AttributeCertificate *certificate,
                                                GError **error);
