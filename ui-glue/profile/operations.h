/* The handlers behind glue_profile_operations. docs/host/profile.md describes each. */
#pragma once

#include "ui-glue/operation.h"
#include "ui-glue/profile/internal.h"

gboolean glue_config_list(GlueCall *call, GError **error);
gboolean glue_config_get(GlueCall *call, GError **error);
gboolean glue_config_set(GlueCall *call, GError **error);

gboolean glue_policy_add(GlueCall *call, GError **error);
gboolean glue_policy_preview(GlueCall *call, GError **error);
gboolean glue_policy_show(GlueCall *call, GError **error);
gboolean glue_policy_list(GlueCall *call, GError **error);
gboolean glue_policy_remove(GlueCall *call, GError **error);
gboolean glue_label_show(GlueCall *call, GError **error);

gboolean glue_clearance_set(GlueCall *call, GError **error);
gboolean glue_clearance_add(GlueCall *call, GError **error);
gboolean glue_clearance_list(GlueCall *call, GError **error);
gboolean glue_clearance_remove(GlueCall *call, GError **error);

gboolean glue_trust_review(GlueCall *call, GError **error);
gboolean glue_trust_add(GlueCall *call, GError **error);
gboolean glue_trust_list(GlueCall *call, GError **error);
gboolean glue_trust_remove(GlueCall *call, GError **error);

gboolean glue_doctor(GlueCall *call, GError **error);

/* The profile, and a string argument that must be there. NULL on failure. */
GlueProfile *glue_call_get_profile(GlueCall *call, const char *argument, const char **value,
                                   GError **error);
