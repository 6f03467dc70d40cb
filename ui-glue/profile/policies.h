/* Which policy file is in force, and changing the user's. */
#pragma once

#include "ui-glue/profile/internal.h"
#include "ui-glue/profile/policy-files.h"

/* Fails with GLUE_ERROR_LOCKED if a user's own policy with that OID would not count. */
gboolean glue_policies_check_own(const GlueProfile *profile, const char *oid, GError **error);

/* Lends the policy of `file`. Fails if it does not load, is overruled, or is in a conflict. */
EssPolicy *glue_policies_check_file(GlueProfile *profile, GluePolicyFile *file, GError **error);

/* The name of the installed policy, or of one that an installed policy maps to, or NULL. */
const char *glue_policies_get_name(GlueProfile *profile, const char *oid);

/* The OID for a name of the same two kinds, or the OID itself. Fails with GLUE_ERROR_BAD_INPUT. */
char *glue_policies_dup_oid(GlueProfile *profile, const char *name_or_oid, GError **error);

typedef enum {
    GLUE_POLICY_ADDED,
    GLUE_POLICY_REPLACED,
    GLUE_POLICY_UNCHANGED,
} GluePolicyChange;

/* Stores `xml`, which `policy` was parsed from. Another with its OID is a conflict, or replaced. */
gboolean glue_policies_install(GlueProfile *profile, const EssPolicy *policy, GBytes *xml,
                               gboolean replace, GluePolicyChange *change, GError **error);

/* Removes by name, OID or file name, also what does not load. Lends a file that it removed. */
GluePolicyFile *glue_policies_remove(GlueProfile *profile, const char *name, GError **error);
