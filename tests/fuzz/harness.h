/* What the fuzz targets share. tests/fuzz/run makes the profile and names it in the environment. */
#pragma once

#include "nss-ess/ess.h"
#include "ui-glue/session.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Bob's session, with NSS open, the example policy and a clearance. It lasts to the end. */
EssmailSession *harness_session(void);

/* policies/example-company.xml, and a clearance for a part of it. */
const EssPolicy *harness_policy(void);
const EssClearance *harness_clearance(void);

/* Does with a label all that reading and replying do, and checks that the answers agree. */
void harness_use_label(const EssPolicy *policy, const EssLabel *label,
                       const EssClearance *clearance);
