/* config.list, config.get and config.set. */
#include "ui-glue/profile/operations.h"

static gboolean is_locked(const GlueProfile *profile, const GlueKey *key)
{
    return g_hash_table_contains(profile->system->settings, key->name);
}

static void describe_setting(const GlueProfile *profile, const GlueKey *key, JsonObject *setting)
{
    glue_json_set_string(setting, "key", key->name);
    glue_json_set_string(setting, "value", glue_profile_get_value(profile, key));
    glue_json_set_strv(setting, "choices", (char *const *)key->choices);
    glue_json_set_string(setting, "description", _(key->description));
    json_object_set_boolean_member(setting, "locked", is_locked(profile, key));
    json_object_set_boolean_member(setting, "default",
                                   !is_locked(profile, key) &&
                                       !g_hash_table_contains(profile->user->settings, key->name));
}

gboolean glue_config_list(GlueCall *call, GError **error)
{
    const GlueProfile *profile = glue_profile_get(call->session, error);
    if (profile == NULL)
        return FALSE;

    JsonArray *settings = glue_json_add_array(call->result, "settings");
    for (const GlueKey *key = glue_keys; key->name != NULL; key++) {
        if (!key->system_only || profile->user->system || is_locked(profile, key))
            describe_setting(profile, key, glue_json_append_object(settings));
    }

    JsonObject *may_add = glue_json_add_object(call->result, "may_add");
    json_object_set_boolean_member(may_add, "policies",
                                   glue_profile_allows(profile, "user-policies"));
    json_object_set_boolean_member(may_add, "clearances",
                                   glue_profile_allows(profile, "user-clearances"));
    json_object_set_boolean_member(may_add, "translators",
                                   glue_profile_may_add_translator(profile));
    return TRUE;
}

/* A user may read, and is told of the lock on, a key that only the administrator has. */
static const GlueKey *find_key(const GlueProfile *profile, const char *name, GError **error)
{
    const GlueKey *key = glue_key_find(name, TRUE, NULL);

    return key != NULL ? key : glue_key_find(name, profile->user->system, error);
}

gboolean glue_config_get(GlueCall *call, GError **error)
{
    const char *name = NULL;
    const GlueProfile *profile = glue_call_get_profile(call, "key", &name, error);
    const GlueKey *key = profile != NULL ? find_key(profile, name, error) : NULL;

    if (key != NULL)
        describe_setting(profile, key, call->result);
    return key != NULL;
}

gboolean glue_config_set(GlueCall *call, GError **error)
{
    const char *name = NULL;
    const GlueProfile *profile = glue_call_get_profile(call, "key", &name, error);
    const GlueKey *key = profile != NULL ? find_key(profile, name, error) : NULL;
    if (key == NULL)
        return FALSE;

    g_autofree char *value = NULL;
    if (!glue_json_get_boolean(call->arguments, "unset")) {
        const char *given = glue_call_need_string(call, "value", error);

        value = given != NULL ? glue_key_normalize(key, given, error) : NULL;
        if (value == NULL)
            return FALSE;
    }
    if (is_locked(profile, key) || (key->system_only && !profile->user->system)) {
        g_autofree char *what = g_strdup_printf(_("The setting %s is locked."), key->name);

        return glue_fail_locked(error, what);
    }

    g_autoptr(GlueStore) store = glue_store_edit(profile->user, error);
    if (store == NULL)
        return FALSE;
    if (value != NULL)
        g_key_file_set_value(store->file, "settings", key->name, value);
    else
        g_key_file_remove_key(store->file, "settings", key->name, NULL);
    return glue_store_save(store, error);
}
