/* The clearance.* operations. */
#include "ui-glue/profile/clearances.h"
#include "ui-glue/profile/names.h"
#include "ui-glue/profile/operations.h"
#include "ui-glue/profile/policies.h"

#define MAX_ATTRIBUTE_CERTIFICATE_SIZE ((gsize)1024 * 1024)

/* "for", in its normal form, or NULL for the user. */
static gboolean take_address(const GlueCall *call, char **address, GError **error)
{
    const char *given = glue_json_get_string(call->arguments, "for");

    *address = given != NULL ? glue_address_normalize(given) : NULL;
    return given == NULL || *address != NULL ||
           glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a mail address."), given);
}

static void describe_clearance(GlueProfile *profile, const char *oid, const EssClearance *clearance,
                               JsonObject *object)
{
    EssPolicy *policy = NULL;

    if (oid != NULL)
        glue_profile_lookup_policy(profile, oid, &policy, NULL);

    gboolean named = policy != NULL && clearance != NULL;
    g_auto(GStrv) classes = named ? ess_clearance_dup_classes(clearance, policy) : NULL;
    g_auto(GStrv) categories = named ? ess_clearance_dup_categories(clearance, policy) : NULL;

    glue_json_set_string(object, "policy", oid);
    glue_json_set_string(object, "policy_name",
                         policy != NULL ? ess_policy_get_name(policy) : NULL);
    glue_json_set_strv(object, "classes", classes);
    glue_json_set_strv(object, "categories", categories);
}

static gboolean store_record(const GlueProfile *profile, const GlueRecord *record, const char *key,
                             const char *value, GError **error)
{
    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;

    g_autofree char *group = glue_store_dup_group(store, record);
    g_auto(GStrv) old_keys = g_key_file_get_keys(store->file, group, NULL, NULL);

    for (gsize i = 0; old_keys != NULL && old_keys[i] != NULL; i++)
        g_key_file_remove_key(store->file, group, old_keys[i], NULL);
    g_key_file_set_value(store->file, group, key, value);
    return glue_store_save(store, error);
}

gboolean glue_clearance_set(GlueCall *call, GError **error)
{
    const char *name = NULL;
    GlueProfile *profile = glue_call_get_profile(call, "policy", &name, error);
    const EssPolicy *policy =
        profile != NULL ? glue_profile_find_policy(profile, name, error) : NULL;
    g_autofree char *address = NULL;

    if (policy == NULL || !take_address(call, &address, error) ||
        !glue_clearances_check_own(profile, ess_policy_get_oid(policy), address, error))
        return FALSE;

    g_auto(GStrv) classes = glue_json_dup_strv(call->arguments, "classes");
    g_auto(GStrv) categories = glue_json_dup_strv(call->arguments, "categories");
    g_autoptr(EssClearance) clearance =
        ess_clearance_new(policy, glue_json_get_string(call->arguments, "up_to"),
                          (const char *const *)classes, (const char *const *)categories, error);
    if (clearance == NULL)
        return FALSE;

    g_autofree char *text = ess_clearance_to_string(clearance);
    const GlueRecord record = {.kind = GLUE_RECORD_CLEARANCE,
                               .policy = (char *)ess_policy_get_oid(policy),
                               .address = address};

    describe_clearance(profile, record.policy, clearance, call->result);
    glue_json_set_string(call->result, "for", address);
    return store_record(profile, &record, "holds", text, error);
}

static void describe_grant(GlueProfile *profile, const GlueGrant *grant, JsonObject *object)
{
    static const char *const origins[] = {
        [GLUE_ORIGIN_ADMINISTRATOR] = "administrator",
        [GLUE_ORIGIN_SETTINGS] = "settings",
        [GLUE_ORIGIN_CERTIFICATE] = "certificate",
        [GLUE_ORIGIN_ATTRIBUTE_CERTIFICATE] = "attribute-certificate",
    };
    static const GlueRecord none;
    const GlueRecord *record = grant->record != NULL ? grant->record : &none;

    describe_clearance(
        profile, grant->clearance ? ess_clearance_get_policy(grant->clearance) : record->policy,
        grant->clearance, object);
    glue_json_set_string(object, "for", record->address);
    glue_json_set_string(object, "origin", origins[grant->origin]);
    glue_json_take_string(object, "origin_text", glue_clearances_dup_origin(grant));
    glue_json_set_string(object, "fingerprint", record->fingerprint);
    json_object_set_boolean_member(object, "locked", grant->locked);

    const char *problem = glue_clearances_get_problem(profile, grant);
    json_object_set_boolean_member(object, "in_force", problem == NULL);
    glue_json_set_string(object, "problem", problem);
}

gboolean glue_clearance_add(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autofree char *address = NULL;
    gsize size = 0;
    const guchar *data = g_bytes_get_data(call->data, &size);

    if (profile == NULL || !take_address(call, &address, error))
        return FALSE;
    if (size > MAX_ATTRIBUTE_CERTIFICATE_SIZE)
        return glue_fail(error, GLUE_ERROR_LIMIT,
                         _("The input is larger than the limit of %u MiB."),
                         (guint)(MAX_ATTRIBUTE_CERTIFICATE_SIZE >> 20));

    g_autoptr(EssAttributeCertificate) verified =
        glue_clearances_verify(profile, call->data, address, error);
    if (verified == NULL)
        return FALSE;

    g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, call->data);
    g_autofree char *fingerprint = glue_fingerprint_normalize(digest);
    g_autofree char *text = g_base64_encode(data, size);
    const GlueRecord record = {
        .kind = GLUE_RECORD_ATTRIBUTE_CERTIFICATE, .fingerprint = fingerprint, .address = address};
    GlueGrant grant = {.origin = GLUE_ORIGIN_ATTRIBUTE_CERTIFICATE,
                       .record = &record,
                       .issuer = (char *)ess_certificate_get_subject(verified->issuer),
                       .not_after = verified->not_after};
    JsonArray *clearances = glue_json_add_array(call->result, "clearances");

    for (guint i = 0; i < verified->clearances->len; i++) {
        grant.clearance = verified->clearances->pdata[i];
        describe_grant(profile, &grant, glue_json_append_object(clearances));
    }
    return store_record(profile, &record, "file", text, error);
}

gboolean glue_clearance_list(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(GPtrArray) grants = profile != NULL ? glue_clearances_list(profile, error) : NULL;
    if (grants == NULL)
        return FALSE;

    JsonArray *clearances = glue_json_add_array(call->result, "clearances");
    for (guint i = 0; i < grants->len; i++)
        describe_grant(profile, grants->pdata[i], glue_json_append_object(clearances));
    return TRUE;
}

static gboolean name_doomed(const GlueCall *call, GlueProfile *profile, GlueRecord *record,
                            GError **error)
{
    const char *fingerprint = glue_json_get_string(call->arguments, "fingerprint");

    if (fingerprint != NULL) {
        record->kind = GLUE_RECORD_ATTRIBUTE_CERTIFICATE;
        record->fingerprint = glue_fingerprint_normalize(fingerprint);
        return record->fingerprint != NULL ||
               glue_fail(error, GLUE_ERROR_USAGE, _("“%s” is not a SHA-256 fingerprint."),
                         fingerprint);
    }

    const char *name = glue_call_need_string(call, "policy", error);
    record->kind = GLUE_RECORD_CLEARANCE;
    record->policy = name != NULL ? glue_policies_dup_oid(profile, name, error) : NULL;
    return record->policy != NULL;
}

gboolean glue_clearance_remove(GlueCall *call, GError **error)
{
    GlueProfile *profile = glue_profile_get(call->session, error);
    g_autoptr(GlueRecord) doomed = g_new0(GlueRecord, 1);

    if (profile == NULL || !take_address(call, &doomed->address, error) ||
        !name_doomed(call, profile, doomed, error))
        return FALSE;

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;

    const GlueRecord *record = glue_store_find(store, doomed);
    if (record == NULL && glue_store_find(profile->system, doomed) != NULL)
        return glue_fail_locked(error, _("This clearance is locked."));
    if (record == NULL)
        return glue_fail(error, GLUE_ERROR_BAD_INPUT, _("No such clearance is stored."));
    g_key_file_remove_group(store->file, record->group, NULL);
    return glue_store_save(store, error);
}
