/* The trust.* operations: who may translate labels. */
#include "ui-glue/profile/names.h"
#include "ui-glue/profile/operations.h"
#include "ui-glue/profile/policies.h"

#include <string.h>

static void describe_pair(GlueProfile *profile, const GlueRecord *record, JsonObject *object)
{
    glue_json_set_string(object, "fingerprint", record->fingerprint);
    glue_json_set_string(object, "from", record->source);
    glue_json_set_string(object, "from_name", glue_policies_get_name(profile, record->source));
    glue_json_set_string(object, "to", record->policy);
    glue_json_set_string(object, "to_name", glue_policies_get_name(profile, record->policy));
}

static void describe_certificate(EssCertificate *certificate, JsonObject *object)
{
    g_auto(GStrv) addresses = ess_certificate_dup_addresses(certificate);
    g_autoptr(GError) problem = NULL;

    ess_certificate_validate(certificate, ESS_USE_SIGN, &problem);
    glue_json_take_string(object, "subject",
                          ess_text_clean(ess_certificate_get_subject(certificate)));
    glue_json_take_string(object, "issuer",
                          ess_text_clean(ess_certificate_get_issuer(certificate)));
    glue_json_take_string(object, "email",
                          addresses[0] != NULL ? ess_text_clean(addresses[0]) : NULL);
    glue_json_set_string(object, "problem", problem != NULL ? problem->message : NULL);
}

/* Describes in the call's result what the arguments would trust, and returns its record. */
static GlueRecord *review(GlueCall *call, GlueProfile *profile, GError **error)
{
    const char *from = glue_call_need_string(call, "from", error);
    const char *to = from != NULL ? glue_call_need_string(call, "to", error) : NULL;
    const EssPolicy *target = to != NULL ? glue_profile_find_policy(profile, to, error) : NULL;
    g_autoptr(EssCertificate) certificate =
        target ? ess_certificate_parse(call->data, error) : NULL;
    if (certificate == NULL)
        return NULL;

    g_autoptr(GlueRecord) record = g_new0(GlueRecord, 1);
    record->kind = GLUE_RECORD_TRANSLATOR;
    record->fingerprint = ess_certificate_dup_fingerprint(certificate);
    record->policy = g_strdup(ess_policy_get_oid(target));
    record->source = glue_policies_dup_oid(profile, from, error);
    if (record->source == NULL)
        return NULL;
    if (strcmp(record->source, record->policy) == 0) {
        glue_fail(error, GLUE_ERROR_USAGE, _("A translation needs two different policies."));
        return NULL;
    }

    EssPolicy *source = NULL;
    glue_profile_lookup_policy(profile, record->source, &source, NULL);
    describe_pair(profile, record, call->result);
    describe_certificate(certificate, call->result);
    json_object_set_boolean_member(call->result, "from_installed", source != NULL);
    json_object_set_boolean_member(
        call->result, "trusted",
        glue_profile_trusts_translator(profile, certificate, record->source, record->policy));
    return g_steal_pointer(&record);
}

gboolean glue_trust_review(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(GlueRecord) record = profile != NULL ? review(call, profile, error) : NULL;

    return record != NULL;
}

gboolean glue_trust_add(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(GlueRecord) record = profile != NULL ? review(call, profile, error) : NULL;
    if (record == NULL)
        return FALSE;
    if (!glue_profile_may_add_translator(profile))
        return glue_fail_locked(error, _("The list of translators is locked."));

    const char *expected = glue_json_get_string(call->arguments, "fingerprint");
    g_autofree char *normal = expected != NULL ? glue_fingerprint_normalize(expected) : NULL;
    if (expected != NULL && g_strcmp0(normal, record->fingerprint) != 0)
        return glue_fail(error, GLUE_ERROR_REFUSED,
                         _("The certificate has another fingerprint, %s, so it was not trusted."),
                         record->fingerprint);

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;

    g_autofree char *group = glue_store_dup_group(store, record);
    const char *email = glue_json_get_string(call->result, "email");

    g_key_file_set_string(store->file, group, "subject",
                          glue_json_get_string(call->result, "subject"));
    if (email != NULL)
        g_key_file_set_string(store->file, group, "email", email);
    json_object_set_boolean_member(call->result, "trusted", TRUE);
    return glue_store_save(store, error);
}

static void list_store(GlueProfile *profile, const GlueStore *store, JsonArray *translators)
{
    static const char *const keys[] = {"subject", "email"};
    gboolean locked = store == profile->system;

    for (guint i = 0; i < store->records->len; i++) {
        const GlueRecord *record = store->records->pdata[i];

        if (record->kind != GLUE_RECORD_TRANSLATOR)
            continue;

        JsonObject *entry = glue_json_append_object(translators);
        describe_pair(profile, record, entry);
        for (gsize j = 0; j < G_N_ELEMENTS(keys); j++)
            glue_json_take_string(entry, keys[j],
                                  g_key_file_get_string(store->file, record->group, keys[j], NULL));
        json_object_set_boolean_member(entry, "locked", locked);
        json_object_set_boolean_member(entry, "in_force",
                                       locked || glue_profile_may_add_translator(profile));
    }
}

gboolean glue_trust_list(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    if (profile == NULL)
        return FALSE;

    JsonArray *translators = glue_json_add_array(call->result, "translators");
    list_store(profile, profile->system, translators);
    list_store(profile, profile->user, translators);
    return TRUE;
}

static gboolean take_fingerprint(const GlueCall *call, GlueRecord *pattern, GError **error)
{
    const char *given = glue_json_get_string(call->arguments, "fingerprint");

    if (given != NULL) {
        pattern->fingerprint = glue_fingerprint_normalize(given);
        return pattern->fingerprint != NULL ||
               glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a SHA-256 fingerprint."), given);
    }
    if (!glue_session_need_nss(call->session, error))
        return FALSE;

    g_autoptr(EssCertificate) certificate = ess_certificate_parse(call->data, error);
    if (certificate != NULL)
        pattern->fingerprint = ess_certificate_dup_fingerprint(certificate);
    return certificate != NULL;
}

static gboolean take_policy(const GlueCall *call, GlueProfile *profile, const char *argument,
                            char **oid, GError **error)
{
    const char *name = glue_json_get_string(call->arguments, argument);

    *oid = name != NULL ? glue_policies_dup_oid(profile, name, error) : NULL;
    return name == NULL || *oid != NULL;
}

/* A policy that the pattern lacks matches any. */
static gboolean matches(gconstpointer stored, gconstpointer wanted)
{
    const GlueRecord *record = stored;
    const GlueRecord *pattern = wanted;

    return record->kind == GLUE_RECORD_TRANSLATOR &&
           strcmp(record->fingerprint, pattern->fingerprint) == 0 &&
           (pattern->source == NULL || strcmp(record->source, pattern->source) == 0) &&
           (pattern->policy == NULL || strcmp(record->policy, pattern->policy) == 0);
}

gboolean glue_trust_remove(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(GlueRecord) pattern = g_new0(GlueRecord, 1);

    if (profile == NULL || !take_fingerprint(call, pattern, error) ||
        !take_policy(call, profile, "from", &pattern->source, error) ||
        !take_policy(call, profile, "to", &pattern->policy, error))
        return FALSE;

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;

    JsonArray *removed = glue_json_add_array(call->result, "removed");
    for (guint i = 0; i < store->records->len; i++) {
        const GlueRecord *record = store->records->pdata[i];

        if (matches(record, pattern)) {
            describe_pair(profile, record, glue_json_append_object(removed));
            g_key_file_remove_group(store->file, record->group, NULL);
        }
    }
    if (glue_json_length(removed) > 0)
        return glue_store_save(store, error);
    if (g_ptr_array_find_with_equal_func(profile->system->records, pattern, matches, NULL))
        return glue_fail_locked(error, _("The list of translators is locked."));
    return glue_fail(error, GLUE_ERROR_BAD_INPUT, _("No such translator is trusted."));
}
