/* What a label picker shows: only what the policy allows and the sender is cleared for. */
#include "ui-glue/compose/check.h"
#include "ui-glue/compose/compose.h"

static void describe_policy(JsonObject *json, const EssPolicy *policy,
                            const EssClearance *clearance, const char *language)
{
    g_autoptr(GPtrArray) classes = ess_policy_list_selectable_classes(policy, clearance);

    glue_json_set_string(json, "oid", ess_policy_get_oid(policy));
    glue_json_set_string(json, "name", ess_policy_get_name(policy));

    JsonArray *array = glue_json_add_array(json, "classes");
    for (guint i = 0; i < classes->len; i++) {
        const EssClass *class_ = classes->pdata[i];
        JsonObject *entry = glue_json_append_object(array);

        glue_json_set_string(entry, "name", class_->name);
        glue_json_set_string(entry, "phrase", ess_class_get_phrase(class_, language));
        glue_json_set_string(entry, "color", class_->color);
    }
}

static gboolean add_policies(GlueCall *call, GlueProfile *profile, GError **error)
{
    g_autoptr(GPtrArray) policies = glue_profile_list_policies(profile);
    JsonArray *array = glue_json_add_array(call->result, "policies");

    for (guint i = 0; i < policies->len; i++) {
        const EssPolicy *policy = policies->pdata[i];
        g_autoptr(EssClearance) clearance = NULL;

        if (!glue_profile_dup_clearance(profile, ess_policy_get_oid(policy), &clearance, error))
            return FALSE;
        describe_policy(glue_json_append_object(array), policy, clearance,
                        glue_session_get_language(call->session));
    }
    return TRUE;
}

static const char *describe_kind(EssTagKind kind)
{
    switch (kind) {
    case ESS_TAG_RESTRICTIVE:
        return _("Readers need all of these");
    case ESS_TAG_PERMISSIVE:
        return _("Readers need one of these");
    default:
        return _("For information only");
    }
}

/* A value that is on the label is listed even if it may not be, so that it can be taken off. */
static void add_tags(GlueCall *call, const GlueChoice *label, const EssClearance *clearance)
{
    const GPtrArray *tags = ess_policy_get_tags(label->policy);
    const char *language = glue_session_get_language(call->session);
    g_autoptr(GPtrArray) offered =
        ess_policy_list_selectable_values(label->policy, label->label, clearance);
    g_auto(GStrv) chosen = ess_policy_dup_label_categories(label->policy, label->label, NULL);
    JsonArray *array = glue_json_get_array(call->result, "tags");

    for (guint i = 0; i < tags->len; i++) {
        const EssTag *tag = tags->pdata[i];
        g_autoptr(JsonObject) entry = json_object_new();
        JsonArray *values = glue_json_add_array(entry, "values");

        for (guint j = 0; j < tag->values->len; j++) {
            const EssTagValue *value = tag->values->pdata[j];
            gboolean is_chosen =
                chosen != NULL && g_strv_contains((const char *const *)chosen, value->selector);

            if (!is_chosen && !g_ptr_array_find(offered, value, NULL))
                continue;

            JsonObject *item = glue_json_append_object(values);
            glue_json_set_string(item, "selector", value->selector);
            glue_json_set_string(item, "name", value->name);
            glue_json_set_string(item, "phrase", ess_tag_value_get_phrase(value, language));
            json_object_set_boolean_member(item, "chosen", is_chosen);
        }
        glue_json_set_string(entry, "name", tag->name);
        glue_json_set_string(entry, "meaning", describe_kind(tag->kind));
        json_object_set_boolean_member(entry, "single", tag->max_selection == 1);
        if (json_array_get_length(values) > 0)
            json_array_add_object_element(array, g_steal_pointer(&entry));
    }
}

static void add_privacy_marks(GlueCall *call, const EssPolicy *policy)
{
    const GPtrArray *marks = ess_policy_get_privacy_marks(policy);
    JsonArray *array = glue_json_get_array(call->result, "privacy_marks");

    for (guint i = 0; i < marks->len; i++)
        json_array_add_string_element(array, marks->pdata[i]);
    json_object_set_boolean_member(call->result, "free_privacy_mark",
                                   ess_policy_allows_free_privacy_mark(policy));
}

static void add_equivalents(GlueCall *call, const GlueChoice *label)
{
    const GPtrArray *targets = ess_policy_get_equivalents(label->policy);
    JsonArray *array = glue_json_get_array(call->result, "equivalents");

    for (guint i = 0; i < targets->len; i++) {
        const EssEquivalentPolicy *target = targets->pdata[i];
        g_autoptr(GError) problem = NULL;
        g_autoptr(GlueChoice) translated =
            glue_choice_translate(call->session, label, target->oid, &problem);
        JsonObject *entry = glue_json_append_object(array);

        glue_json_set_string(entry, "oid", target->oid);
        glue_json_set_string(entry, "name", target->name);
        glue_json_set_string(entry, "marking",
                             translated && translated->policy ? translated->marking->text : NULL);
        glue_json_set_string(entry, "problem", problem != NULL ? problem->message : NULL);
    }
}

/* Drops the categories that do not go with the label's class, as after a change of class. */
static gboolean prune(EssmailSession *session, JsonObject *json, const EssClearance *clearance,
                      GError **error)
{
    g_auto(GStrv) wanted = glue_json_dup_strv(json, "categories");
    JsonArray *kept = glue_json_add_array(json, "categories");
    g_autoptr(GlueChoice) bare = glue_choice_from_json(session, json, error);

    if (bare == NULL)
        return FALSE;

    g_autoptr(GPtrArray) offered =
        ess_policy_list_selectable_values(bare->policy, bare->label, clearance);
    for (guint i = 0; i < offered->len; i++) {
        const EssTagValue *value = offered->pdata[i];

        if (g_strv_contains((const char *const *)wanted, value->selector))
            json_array_add_string_element(kept, value->selector);
    }
    return TRUE;
}

static gboolean add_label(GlueCall *call, GlueProfile *profile, JsonObject *json, GError **error)
{
    g_autoptr(GlueChoice) label = glue_choice_from_json(call->session, json, error);
    g_autoptr(EssClearance) clearance = NULL;
    g_autoptr(GError) problem = NULL;

    if (label == NULL ||
        !glue_profile_dup_clearance(profile, ess_label_get_policy(label->label), &clearance, error))
        return FALSE;
    if (label->policy != NULL && glue_json_get_boolean(call->arguments, "prune")) {
        g_clear_pointer(&label, glue_choice_free);
        if (!prune(call->session, json, clearance, error))
            return FALSE;
        label = glue_choice_from_json(call->session, json, error);
        if (label == NULL)
            return FALSE;
    }
    json_object_set_object_member(call->result, "label", glue_choice_to_json(label));
    if (label->policy == NULL)
        return TRUE;

    if (!glue_check_label(label, ESS_LABEL_EXISTING, clearance, &problem))
        glue_json_set_string(call->result, "problem", problem->message);
    add_tags(call, label, clearance);
    add_privacy_marks(call, label->policy);
    add_equivalents(call, label);
    return TRUE;
}

gboolean glue_compose_label(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    JsonObject *label = glue_json_get_object(call->arguments, "label");

    if (profile == NULL || !add_policies(call, profile, error))
        return FALSE;
    json_object_set_null_member(call->result, "label");
    json_object_set_null_member(call->result, "problem");
    json_object_set_boolean_member(call->result, "free_privacy_mark", FALSE);
    glue_json_add_array(call->result, "tags");
    glue_json_add_array(call->result, "privacy_marks");
    glue_json_add_array(call->result, "equivalents");
    return label == NULL || add_label(call, profile, label, error);
}
