/* Clearances in X.509. Lists of them are GPtrArrays of EssClearance, with one for each policy. */
#pragma once

#include "nss-ess/cms/nss-types.h"
#include "nss-ess/ess.h"

/* The clearances in the content of a SEQUENCE OF Attribute. Fails with ESS_ERROR_MALFORMED. */
GPtrArray *clearances_from_attributes(EssView attributes, GError **error);
/* The same for an encoded AuthorityClearanceConstraints (RFC 5913). */
GPtrArray *clearances_from_constraints(EssView encoded, GError **error);

/* Leaves in `clearances` only what `permitted` has too. */
void clearances_narrow(GPtrArray *clearances, const GPtrArray *permitted);
/* The same by the constraints of each certificate in `chain`, from `first` on. */
gboolean clearances_narrow_by_chain(GPtrArray *clearances, const GPtrArray *chain, guint first,
                                    GError **error);

gboolean certificate_has_clearance_constraints(EssCertificate *certificate);
/* Valid now, for signing or for encryption. Fails with ESS_ERROR_CERTIFICATE. */
gboolean certificate_validate_holder(EssCertificate *certificate, GError **error);
