/* The options that each identity's new mail starts with. */
#include "ui-glue/compose/compose.h"
#include "ui-glue/compose/plan.h"

#define DEFAULTS_KEY "compose-defaults"

static const char *const label_members[] = {"label", "outer_label"};

JsonObject *glue_compose_dup_defaults(EssmailSession *session, const char *address,
                                      gboolean *locked, GError **error)
{
    GlueProfile *profile = glue_profile_get(session, error);

    if (profile == NULL)
        return NULL;

    g_autofree char *text = glue_profile_dup_identity_value(profile, address, DEFAULTS_KEY, locked);
    JsonObject *defaults = glue_json_parse(text);
    if (defaults == NULL)
        glue_fail(error, GLUE_ERROR_PROFILE,
                  _("The default options for %s are damaged. Set them again."), address);
    return defaults;
}

gboolean glue_compose_start(GlueCall *call, GError **error)
{
    const char *from = glue_call_need_string(call, "from", error);
    gboolean locked = FALSE;
    JsonObject *options =
        from != NULL ? glue_compose_dup_defaults(call->session, from, &locked, error) : NULL;

    if (options == NULL)
        return FALSE;
    json_object_set_object_member(call->result, "options", options);
    json_object_set_boolean_member(call->result, "locked", locked);

    /* A label that its policy no longer knows stays as it is, for the check to report. */
    for (gsize i = 0; i < G_N_ELEMENTS(label_members); i++) {
        JsonObject *json = glue_json_get_object(options, label_members[i]);
        g_autoptr(GlueChoice) label =
            json ? glue_choice_from_json(call->session, json, NULL) : NULL;

        if (label != NULL)
            json_object_set_object_member(options, label_members[i], glue_choice_to_json(label));
    }
    return TRUE;
}

/* By name, so that an administrator can read and write it. */
static gboolean store_label(JsonObject *defaults, const char *name, const GlueChoice *label,
                            GError **error)
{
    static const char *const kept[] = {"policy", "class", "categories", "privacy_mark"};

    if (label == NULL)
        return TRUE;
    if (label->policy == NULL)
        return glue_fail(error, GLUE_ERROR_BAD_INPUT,
                         _("The policy %s is not installed. Install it, or choose another label."),
                         ess_label_get_policy(label->label));
    if (!ess_policy_validate(label->policy, label->label, ESS_LABEL_NEW, error))
        return FALSE;

    g_autoptr(JsonObject) full = glue_choice_to_json(label);
    JsonObject *stored = glue_json_add_object(defaults, name);
    for (gsize i = 0; i < G_N_ELEMENTS(kept); i++)
        glue_compose_copy_member(stored, full, kept[i]);
    return TRUE;
}

gboolean glue_compose_set_defaults(GlueCall *call, GError **error)
{
    static const char *const kept[] = {"equivalents", "receipts", "triple_wrap",
                                       "signing_certificate_v1"};
    g_autoptr(GlueSendPlan) plan = glue_send_plan_new(call, error);
    GlueProfile *profile = plan != NULL ? glue_profile_get(call->session, error) : NULL;
    g_autoptr(JsonObject) defaults = json_object_new();

    if (profile == NULL || !store_label(defaults, "label", plan->label, error) ||
        !store_label(defaults, "outer_label", plan->outer_label, error))
        return FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(kept); i++)
        glue_compose_copy_member(defaults, plan->options, kept[i]);

    g_autofree char *text =
        glue_options_need_sealing(defaults) ? glue_json_to_string(defaults, FALSE) : NULL;
    return glue_profile_set_identity_value(profile, plan->from, DEFAULTS_KEY, text, error);
}
