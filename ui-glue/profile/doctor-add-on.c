/* Whether Thunderbird runs the add-on. Check these files and preferences with each new ESR. */
#include "ui-glue/files.h"
#include "ui-glue/profile/doctor.h"

#include <string.h>

#define ADD_ON_ID "essmail@essmail.invalid"
#define OLDEST_THUNDERBIRD 153
#define MAX_FILE_SIZE ((gsize)64 * 1024 * 1024)

static char *read_text(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return glue_file_read_text(path, MAX_FILE_SIZE, NULL);
}

static JsonObject *read_json(const char *folder, const char *name)
{
    g_autofree char *text = read_text(folder, name);

    return text != NULL ? glue_json_parse(text) : NULL;
}

/* Adds each boolean or string preference of the file to `preferences`, as text. */
static void read_preferences(const char *folder, const char *name, GHashTable *preferences)
{
    g_autofree char *text = read_text(folder, name);
    g_autoptr(GRegex) pattern = g_regex_new("^[ "
                                            "\\t]*(?:user_pref|pref|lockPref)\\s*\\(\\s*\"([^\"]+)"
                                            "\"\\s*,\\s*\"?(true|false|(?<=\")[^\"]*)",
                                            G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    g_regex_match(pattern, text != NULL ? text : "", 0, &match);
    for (; g_match_info_matches(match); g_match_info_next(match, NULL))
        g_hash_table_insert(preferences, g_match_info_fetch(match, 1),
                            g_match_info_fetch(match, 2));
}

static GHashTable *gather_preferences(const char *profile, const char *application)
{
    static const char *const defaults[] = {"defaults/pref", "defaults/syspref"};
    GHashTable *preferences = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

    for (gsize i = 0; i < G_N_ELEMENTS(defaults); i++) {
        g_autofree char *folder = g_build_filename(application, defaults[i], NULL);
        g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);

        for (const char *name = NULL;
             entries != NULL && (name = g_dir_read_name(entries)) != NULL;) {
            if (g_str_has_suffix(name, ".js"))
                read_preferences(folder, name, preferences);
        }
    }
    read_preferences(profile, "prefs.js", preferences);
    read_preferences(profile, "user.js", preferences);
    return preferences;
}

static gboolean is_set(GHashTable *preferences, const char *name, const char *value)
{
    return g_strcmp0(g_hash_table_lookup(preferences, name), value) == 0;
}

static gboolean is_exempt(GHashTable *preferences)
{
    const char *allowed = g_hash_table_lookup(preferences, "extensions.experiments.allowed");
    g_auto(GStrv) ids = g_strsplit_set(allowed != NULL ? allowed : "", ", ", -1);

    return g_strv_contains((const char *const *)ids, ADD_ON_ID);
}

static const char *find_blocking_preference(const char *profile, const char *application)
{
    g_autoptr(GHashTable) preferences = gather_preferences(profile, application);

    if (is_set(preferences, "extensions.experiments.enabled", "false"))
        return _("Set the preference extensions.experiments.enabled to true.");
    if (is_set(preferences, "extensions.experiments.suppressed", "true") && !is_exempt(preferences))
        return _("Add essmail@essmail.invalid to the preference extensions.experiments.allowed, or "
                 "use Thunderbird ESR.");
    if (is_set(preferences, "xpinstall.signatures.required", "true"))
        return _("Set the preference xpinstall.signatures.required to false.");
    return NULL;
}

static gboolean is_blocked_by_policy(const char *application)
{
    g_autoptr(JsonObject) file = read_json("/etc/thunderbird", "policies/policies.json");

    if (file == NULL)
        file = read_json(application, "distribution/policies.json");

    JsonObject *add_ons =
        glue_json_get_object(glue_json_get_object(file, "policies"), "ExtensionSettings");
    const char *mode =
        glue_json_get_string(glue_json_get_object(add_ons, ADD_ON_ID), "installation_mode");

    if (mode == NULL)
        mode = glue_json_get_string(glue_json_get_object(add_ons, "*"), "installation_mode");
    return g_strcmp0(mode, "blocked") == 0;
}

/* The add-on may be installed in several places, of which Thunderbird marks one as visible. */
static JsonObject *find_add_on(JsonObject *register_)
{
    JsonArray *add_ons = glue_json_get_array(register_, "addons");

    for (guint i = 0; i < glue_json_length(add_ons); i++) {
        JsonObject *add_on = glue_json_object_at(add_ons, i);

        if (g_strcmp0(glue_json_get_string(add_on, "id"), ADD_ON_ID) == 0 &&
            glue_json_get_boolean(add_on, "visible"))
            return add_on;
    }
    return NULL;
}

/* What to do about a Thunderbird that does not let the add-on run, or NULL. */
static const char *find_block(const char *profile, JsonObject *add_on)
{
    g_autofree char *text = read_text(profile, "compatibility.ini");
    g_autoptr(GKeyFile) last_run = g_key_file_new();

    g_key_file_load_from_data(last_run, text != NULL ? text : "", (gsize)-1, G_KEY_FILE_NONE, NULL);

    g_autofree char *version = g_key_file_get_value(last_run, "Compatibility", "LastVersion", NULL);
    g_autofree char *named =
        g_key_file_get_value(last_run, "Compatibility", "LastPlatformDir", NULL);
    const char *application = named != NULL ? named : "/usr/lib/thunderbird";
    const char *preference = find_blocking_preference(profile, application);

    if (version != NULL && g_ascii_strtoull(version, NULL, 10) < OLDEST_THUNDERBIRD)
        return _("This Thunderbird is too old. Install a current ESR.");
    if (is_blocked_by_policy(application))
        return _("Ask your administrator to allow essmail@essmail.invalid under ExtensionSettings "
                 "in policies.json.");
    if (preference != NULL)
        return preference;
    if (glue_json_get_boolean(add_on, "appDisabled") ||
        glue_json_get_boolean(add_on, "softDisabled"))
        return _(
            "The Add-ons Manager gives the reason. Outside ESR, add essmail@essmail.invalid to "
            "the preference extensions.experiments.allowed.");
    return NULL;
}

void glue_doctor_check_add_on(GlueCall *call)
{
    const char *profile = glue_session_get_profile_folder(call->session);
    g_autoptr(JsonObject) register_ = read_json(profile, "extensions.json");
    JsonObject *add_on = find_add_on(register_);
    const char *remedy = find_block(profile, add_on);

    if (remedy != NULL)
        glue_doctor_report(call, "add-on", GLUE_FINDING_PROBLEM, remedy,
                           _("Thunderbird blocks the add-on, so it does not enforce labels."));
    else if (register_ == NULL)
        glue_doctor_report(call, "add-on", GLUE_FINDING_WARNING,
                           _("That is as it should be for a mail list or a script."),
                           _("Thunderbird has not used this profile."));
    else if (add_on == NULL)
        glue_doctor_report(
            call, "add-on", GLUE_FINDING_PROBLEM,
            _("Install essmail.xpi in the Add-ons Manager, or install the package "
              "and restart Thunderbird."),
            _("The add-on is not installed, so Thunderbird does not enforce labels."));
    else if (!glue_json_get_boolean(add_on, "active"))
        glue_doctor_report(call, "add-on", GLUE_FINDING_PROBLEM,
                           _("Turn it on in the Add-ons Manager."),
                           _("The add-on is turned off, so Thunderbird does not enforce labels."));
    else
        glue_doctor_report(call, "add-on", GLUE_FINDING_OK, NULL,
                           _("The add-on is active in Thunderbird."));
}
