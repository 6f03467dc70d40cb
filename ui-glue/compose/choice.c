#include "ui-glue/compose/choice.h"

GlueChoice *glue_choice_new(EssmailSession *session, EssLabel *label, GError **error)
{
    GlueProfile *profile = glue_profile_get(session, error);
    EssPolicy *policy = NULL;

    if (profile == NULL ||
        !glue_profile_lookup_policy(profile, ess_label_get_policy(label), &policy, error))
        return NULL;

    GlueChoice *made = g_new0(GlueChoice, 1);
    made->label = ess_label_ref(label);
    made->policy = policy;
    made->marking = ess_marking_new(policy, label, glue_session_get_language(session));
    return made;
}

static EssLabel *build_label(EssmailSession *session, JsonObject *json, GError **error)
{
    const char *policy_name = glue_json_get_string(json, "policy");
    const char *class_name = glue_json_get_string(json, "class");

    if (policy_name == NULL || class_name == NULL) {
        glue_fail(error, GLUE_ERROR_USAGE, _("A label needs both a policy and a class."));
        return NULL;
    }

    GlueProfile *profile = glue_profile_get(session, error);
    EssPolicy *policy = profile ? glue_profile_find_policy(profile, policy_name, error) : NULL;
    if (policy == NULL)
        return NULL;

    g_auto(GStrv) categories = glue_json_dup_strv(json, "categories");
    return ess_policy_build_label(policy, class_name, (const char *const *)categories,
                                  glue_json_get_string(json, "privacy_mark"), error);
}

GlueChoice *glue_choice_from_json(EssmailSession *session, JsonObject *json, GError **error)
{
    g_autoptr(GBytes) der = glue_json_dup_bytes(json, "der");
    g_autoptr(EssLabel) label =
        der != NULL ? ess_label_decode(der, error) : build_label(session, json, error);

    return label != NULL ? glue_choice_new(session, label, error) : NULL;
}

JsonObject *glue_choice_to_json(const GlueChoice *label)
{
    const EssPolicy *policy = label->policy;
    const EssClass *class_ = policy ? ess_policy_get_label_class(policy, label->label) : NULL;
    g_auto(GStrv) categories =
        policy != NULL ? ess_policy_dup_label_categories(policy, label->label, NULL) : NULL;
    g_autoptr(GBytes) der = ess_label_encode(label->label);
    JsonObject *json = json_object_new();

    glue_json_set_bytes(json, "der", der);
    glue_json_set_string(json, "policy", ess_label_get_policy(label->label));
    glue_json_set_string(json, "policy_name", policy != NULL ? ess_policy_get_name(policy) : NULL);
    glue_json_set_string(json, "class", class_ != NULL ? class_->name : NULL);
    glue_json_set_strv(json, "categories", categories);
    glue_json_set_string(json, "privacy_mark", label->marking->privacy_mark);
    glue_json_set_string(json, "marking", label->marking->text);
    glue_json_set_string(json, "color", label->marking->color);
    glue_json_set_string(json, "text_color", label->marking->text_color);
    return json;
}

void glue_choice_free(GlueChoice *label)
{
    if (label == NULL)
        return;
    ess_label_unref(label->label);
    ess_marking_free(label->marking);
    g_free(label);
}

GPtrArray *glue_choice_list_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)glue_choice_free);
}

gboolean glue_choice_list_read(EssmailSession *session, GPtrArray *list, JsonObject *json,
                               const char *name, GError **error)
{
    JsonArray *array = glue_json_get_array(json, name);

    for (guint i = 0; i < glue_json_length(array); i++) {
        GlueChoice *label = glue_choice_from_json(session, glue_json_object_at(array, i), error);

        if (label == NULL)
            return FALSE;
        g_ptr_array_add(list, label);
    }
    return TRUE;
}

gboolean glue_choice_list_has(const GPtrArray *list, const EssLabel *label)
{
    for (guint i = 0; i < list->len; i++) {
        if (ess_label_equal(((const GlueChoice *)list->pdata[i])->label, label))
            return TRUE;
    }
    return FALSE;
}

gboolean glue_choice_is_lower(const GlueChoice *label, const GlueChoice *original)
{
    if (label == NULL)
        return TRUE;
    if (original->policy == NULL)
        return !ess_label_equal(label->label, original->label);
    return ess_policy_is_lower(original->policy, label->label, original->label);
}

gboolean glue_choice_is_sensitive(const GlueChoice *label)
{
    return label != NULL &&
           (label->policy == NULL || ess_policy_is_above_lowest(label->policy, label->label));
}

static const char *find_equivalent(const EssPolicy *policy, const char *target)
{
    const GPtrArray *equivalents = policy != NULL ? ess_policy_get_equivalents(policy) : NULL;

    for (guint i = 0; equivalents != NULL && i < equivalents->len; i++) {
        const EssEquivalentPolicy *equivalent = equivalents->pdata[i];

        if (g_str_equal(equivalent->oid, target) ||
            g_ascii_strcasecmp(equivalent->name, target) == 0)
            return equivalent->oid;
    }
    return NULL;
}

GlueChoice *glue_choice_translate(EssmailSession *session, const GlueChoice *label,
                                  const char *target, GError **error)
{
    GlueProfile *profile = glue_profile_get(session, error);

    if (profile == NULL)
        return NULL;

    /* One policy may know another by a name that is not its own. */
    const char *oid = find_equivalent(label->policy, target);
    EssPolicy *installed = oid == NULL ? glue_profile_find_policy(profile, target, NULL) : NULL;
    if (installed != NULL)
        oid = find_equivalent(label->policy, ess_policy_get_oid(installed));
    if (oid == NULL) {
        glue_fail(error, GLUE_ERROR_BAD_INPUT, _("The label's policy has no mapping to “%s”."),
                  target);
        return NULL;
    }

    if (!glue_profile_lookup_policy(profile, oid, &installed, error))
        return NULL;

    g_autoptr(EssLabel) translated =
        ess_policy_translate(label->policy, label->label, oid, installed, error);
    return translated != NULL ? glue_choice_new(session, translated, error) : NULL;
}
