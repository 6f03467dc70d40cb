/* Binding a signature to its certificate (RFC 2634 section 5.4, RFC 5035). */
#pragma once

#include "nss-ess/ess.h"

/* `version` is 1 or 2. */
void ess_attributes_set_signing_certificate(EssAttributes *attributes, int version,
                                            EssCertificate *certificate);

/*
 * Whether each version that is present names `certificate` first: ESS_SIGNER_VALID, or INVALID, or
 * UNSUPPORTED for a hash that we lack.
 */
EssSignerStatus ess_signing_certificate_check(const EssAttributes *attributes,
                                              EssCertificate *certificate);

/*
 * Why `chain` is not within the further certificates and policies listed, or NULL if it is.
 * `attribute_certificates` are the encoded ones (GBytes) that came with the message.
 */
const char *ess_signing_certificate_check_path(const EssAttributes *attributes,
                                               const GPtrArray *chain,
                                               const GPtrArray *attribute_certificates);
