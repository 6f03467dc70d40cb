#pragma once

#include "nss-ess/ess.h"

/*
 * A text that changes with the database's certificates, keys, trust for mail and CRLs, but not
 * with the rest of what a mail client writes there. Never prompts.
 */
ESS_PUBLIC char *ess_database_dup_stamp(void);
