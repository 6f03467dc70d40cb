/* The policy.* operations, and label.show. */
#include "ui-glue/profile/operations.h"
#include "ui-glue/profile/policies.h"

#include <string.h>

static void describe_class(const EssPolicy *policy, const EssClass *class_, const char *language,
                           JsonObject *object)
{
    g_autoptr(EssLabel) label = ess_policy_build_label(policy, class_->name, NULL, NULL, NULL);
    g_autoptr(EssMarking) marking = label != NULL ? ess_marking_new(policy, label, language) : NULL;
    const char *phrase = ess_class_get_phrase(class_, language);

    glue_json_set_string(object, "name", class_->name);
    glue_json_set_string(object, "phrase", phrase);
    glue_json_set_string(object, "marking", marking != NULL ? marking->text : phrase);
    glue_json_set_string(object, "color", class_->color);
    glue_json_set_string(object, "text_color", class_->text_color);
    json_object_set_boolean_member(object, "obsolete", class_->obsolete);
}

static void describe_tag(const EssTag *tag, const char *language, JsonObject *object)
{
    static const char *const kinds[] = {[ESS_TAG_RESTRICTIVE] = "restrictive",
                                        [ESS_TAG_PERMISSIVE] = "permissive",
                                        [ESS_TAG_INFORMATIVE] = "informative"};

    glue_json_set_string(object, "name", tag->name);
    glue_json_set_string(object, "set", tag->set_name);
    glue_json_set_string(object, "kind", kinds[tag->kind]);

    JsonArray *values = glue_json_add_array(object, "values");
    for (guint i = 0; i < tag->values->len; i++) {
        const EssTagValue *value = tag->values->pdata[i];
        JsonObject *entry = glue_json_append_object(values);

        glue_json_set_string(entry, "selector", value->selector);
        glue_json_set_string(entry, "phrase", ess_tag_value_get_phrase(value, language));
    }
}

static void describe_policy(const GlueCall *call, const EssPolicy *policy, JsonObject *object)
{
    const char *language = glue_session_get_language(call->session);
    const GPtrArray *classes = ess_policy_get_classes(policy);
    const GPtrArray *tags = ess_policy_get_tags(policy);
    const GPtrArray *equivalents = ess_policy_get_equivalents(policy);

    glue_json_set_string(object, "oid", ess_policy_get_oid(policy));
    glue_json_set_string(object, "name", ess_policy_get_name(policy));

    JsonArray *array = glue_json_add_array(object, "classes");
    for (guint i = 0; i < classes->len; i++)
        describe_class(policy, classes->pdata[i], language, glue_json_append_object(array));

    array = glue_json_add_array(object, "tags");
    for (guint i = 0; i < tags->len; i++)
        describe_tag(tags->pdata[i], language, glue_json_append_object(array));

    array = glue_json_add_array(object, "equivalents");
    for (guint i = 0; i < equivalents->len; i++) {
        const EssEquivalentPolicy *other = equivalents->pdata[i];
        JsonObject *entry = glue_json_append_object(array);

        glue_json_set_string(entry, "oid", other->oid);
        glue_json_set_string(entry, "name", other->name);
    }
}

gboolean glue_policy_add(GlueCall *call, GError **error)
{
    static const char *const changes[] = {[GLUE_POLICY_ADDED] = "added",
                                          [GLUE_POLICY_REPLACED] = "replaced",
                                          [GLUE_POLICY_UNCHANGED] = "unchanged"};
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(EssPolicy) policy = profile != NULL ? ess_policy_parse(call->data, error) : NULL;
    gboolean replace = glue_json_get_boolean(call->arguments, "replace");
    GluePolicyChange change = GLUE_POLICY_ADDED;

    if (policy == NULL ||
        !glue_policies_install(profile, policy, call->data, replace, &change, error))
        return FALSE;
    glue_json_set_string(call->result, "oid", ess_policy_get_oid(policy));
    glue_json_set_string(call->result, "name", ess_policy_get_name(policy));
    glue_json_set_string(call->result, "change", changes[change]);
    return TRUE;
}

gboolean glue_policy_preview(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(EssPolicy) policy = profile != NULL ? ess_policy_parse(call->data, error) : NULL;

    if (policy == NULL || !glue_policies_check_own(profile, ess_policy_get_oid(policy), error))
        return FALSE;

    describe_policy(call, policy, call->result);
    json_object_set_null_member(call->result, "replaces");
    for (guint i = 0; i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];

        if (g_strcmp0(file->oid, ess_policy_get_oid(policy)) == 0) {
            const char *name = glue_policy_file_get_name(file);

            glue_json_set_string(call->result, "replaces", name != NULL ? name : file->path);
        }
    }
    return TRUE;
}

gboolean glue_policy_show(GlueCall *call, GError **error)
{
    const char *name = NULL;
    GlueProfile *profile = glue_call_get_profile(call, "policy", &name, error);
    const EssPolicy *policy =
        profile != NULL ? glue_profile_find_policy(profile, name, error) : NULL;

    if (policy != NULL)
        describe_policy(call, policy, call->result);
    return policy != NULL;
}

gboolean glue_policy_list(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    if (profile == NULL)
        return FALSE;

    JsonArray *policies = glue_json_add_array(call->result, "policies");
    for (guint i = 0; i < profile->policy_files->len; i++) {
        GluePolicyFile *file = profile->policy_files->pdata[i];
        JsonObject *entry = glue_json_append_object(policies);
        g_autoptr(GError) problem = NULL;

        glue_policies_check_file(profile, file, &problem);
        glue_json_set_string(entry, "oid", file->oid);
        glue_json_set_string(entry, "name", glue_policy_file_get_name(file));
        glue_json_set_string(entry, "file", file->path);
        json_object_set_boolean_member(entry, "locked", file->system);
        glue_json_set_string(entry, "problem", problem != NULL ? problem->message : NULL);
    }
    return TRUE;
}

gboolean glue_policy_remove(GlueCall *call, GError **error)
{
    const char *name = NULL;
    GlueProfile *profile = glue_call_get_profile(call, "policy", &name, error);
    GluePolicyFile *file = profile != NULL ? glue_policies_remove(profile, name, error) : NULL;

    if (file == NULL)
        return FALSE;
    glue_json_set_string(call->result, "oid", file->oid);
    glue_json_set_string(call->result, "name", glue_policy_file_get_name(file));
    return TRUE;
}

/* A label in BER can be read without its policy, and then shows as numbers. One in XML cannot. */
static EssLabel *read_label(GlueProfile *profile, GBytes *file, EssPolicy **policy,
                            GError **problem, GError **error)
{
    g_autofree char *name = ess_label_file_dup_policy(file, error);
    if (name == NULL)
        return NULL;

    EssLabel *label = NULL;
    *policy = glue_profile_find_policy(profile, name, problem);
    if (*policy != NULL)
        label = ess_policy_read_label(*policy, file, problem);
    else if (g_error_matches(*problem, GLUE_ERROR, GLUE_ERROR_BAD_INPUT))
        label = ess_label_decode(file, NULL);

    if (label == NULL && !g_error_matches(*problem, ESS_ERROR, ESS_ERROR_POLICY))
        g_propagate_error(error, g_steal_pointer(problem));
    return label;
}

static void describe_label(const GlueCall *call, const EssPolicy *policy, const EssLabel *label)
{
    const char *language = glue_session_get_language(call->session);
    g_autoptr(EssMarking) marking = label != NULL ? ess_marking_new(policy, label, language) : NULL;
    g_autoptr(GBytes) der = label != NULL ? ess_label_encode(label) : NULL;
    gboolean known = policy != NULL && label != NULL;
    const EssClass *class_ = known ? ess_policy_get_label_class(policy, label) : NULL;
    g_auto(GStrv) categories = known ? ess_policy_dup_label_categories(policy, label, NULL) : NULL;
    JsonObject *result = call->result;

    glue_json_set_string(result, "marking", marking != NULL ? marking->text : NULL);
    glue_json_set_string(result, "privacy_mark", marking != NULL ? marking->privacy_mark : NULL);
    glue_json_set_string(result, "policy",
                         label != NULL ? ess_label_get_policy(label) : ess_policy_get_oid(policy));
    glue_json_set_string(result, "policy_name", policy ? ess_policy_get_name(policy) : NULL);
    glue_json_set_string(result, "class", class_ != NULL ? class_->name : NULL);
    glue_json_set_strv(result, "categories", categories);
    glue_json_set_bytes(result, "der", der);
}

gboolean glue_label_show(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    if (profile == NULL)
        return FALSE;

    EssPolicy *policy = NULL;
    g_autoptr(GError) problem = NULL;
    g_autoptr(EssLabel) label = read_label(profile, call->data, &policy, &problem, error);
    if (label == NULL && problem == NULL)
        return FALSE;

    if (problem == NULL)
        ess_policy_validate(policy, label, ESS_LABEL_EXISTING, &problem);
    describe_label(call, policy, label);
    json_object_set_boolean_member(call->result, "valid", problem == NULL);
    glue_json_set_string(call->result, "problem", problem != NULL ? problem->message : NULL);
    return TRUE;
}
