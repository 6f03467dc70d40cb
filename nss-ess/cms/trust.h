/* How far a signer's certificate can be trusted. NSS builds and checks the chain. */
#pragma once

#include "nss-ess/cms/certificate.h"

/* Decodes a CRL that came with a message into `crls`. One that NSS cannot read is passed over. */
void cms_crls_add(GPtrArray *crls, EssView der);
GPtrArray *cms_crls_new(void);

/*
 * ESS_SIGNER_UNTRUSTED, WEAK, EXPIRED or VALID, with the cause in `problem` unless valid. `chain`
 * is from ess_certificate_dup_chain(). `signing_time` may be 0.
 */
EssSignerStatus cms_trust_judge(const GPtrArray *chain, gint64 signing_time, const GPtrArray *crls,
                                const char **problem);
