#include "ui-glue/profile/operations.h"

GlueProfile *glue_call_get_profile(GlueCall *call, const char *argument, const char **value,
                                   GError **error)
{
    *value = glue_call_need_string(call, argument, error);
    return *value != NULL ? glue_profile_get(call->session, error) : NULL;
}

static gboolean stamp(GlueCall *call, G_GNUC_UNUSED GError **error)
{
    glue_json_set_string(call->result, "stamp", glue_profile_get_stamp(call->session));
    return TRUE;
}

const GlueOperation glue_profile_operations[] = {
    {"profile.stamp", stamp, GLUE_NEEDS_NOTHING},
    {"profile.doctor", glue_doctor, GLUE_NEEDS_NOTHING},
    {"config.list", glue_config_list, GLUE_NEEDS_NOTHING},
    {"config.get", glue_config_get, GLUE_NEEDS_NOTHING},
    {"config.set", glue_config_set, GLUE_NEEDS_NOTHING},
    {"policy.add", glue_policy_add, GLUE_NEEDS_NOTHING},
    {"policy.preview", glue_policy_preview, GLUE_NEEDS_NOTHING},
    {"policy.show", glue_policy_show, GLUE_NEEDS_NOTHING},
    {"policy.list", glue_policy_list, GLUE_NEEDS_NOTHING},
    {"policy.remove", glue_policy_remove, GLUE_NEEDS_NOTHING},
    {"label.show", glue_label_show, GLUE_NEEDS_NOTHING},
    {"clearance.set", glue_clearance_set, GLUE_NEEDS_NOTHING},
    {"clearance.add", glue_clearance_add, GLUE_NEEDS_NSS},
    {"clearance.list", glue_clearance_list, GLUE_NEEDS_NOTHING},
    {"clearance.remove", glue_clearance_remove, GLUE_NEEDS_NOTHING},
    {"trust.review", glue_trust_review, GLUE_NEEDS_NSS},
    {"trust.add", glue_trust_add, GLUE_NEEDS_NSS},
    {"trust.list", glue_trust_list, GLUE_NEEDS_NOTHING},
    {"trust.remove", glue_trust_remove, GLUE_NEEDS_NOTHING},
    {NULL, NULL, GLUE_NEEDS_NOTHING},
};
