/* Who the user is, and what their clock shows. */
#pragma once

#include "nss-ess/ess.h"

/* Whether the user signed: with a key that is at hand, or verifiably under an own address. */
gboolean glue_signer_is_own(const EssSigner *signer, const GPtrArray *own, gboolean accept_weak);

/* Whether one of `certificates` has the address. */
gboolean glue_certificates_have_address(const GPtrArray *certificates, const char *address);

/* A time as the user's clock shows it, with the zone. */
char *glue_time_dup_text(gint64 time);
