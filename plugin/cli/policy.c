/* essmail policy, and essmail label show */
#include "plugin/cli/listing.h"

#include <string.h>

static gboolean replace;

static const GOptionEntry add_options[] = {
    {"replace", 0, 0, G_OPTION_ARG_NONE, &replace, N_("Replace the policy that has the same OID"),
     NULL},
    G_OPTION_ENTRY_NULL,
};

/* A bare word that names no file may name a policy that comes with essmail. */
static char *find_file(const char *name)
{
    if (strchr(name, '/') != NULL || g_file_test(name, G_FILE_TEST_EXISTS))
        return g_strdup(name);

    g_autofree char *folder = cli_find_data("policies", ESSMAIL_DATADIR "/policies");
    g_autofree char *shipped = g_strdup_printf("%s/%s.xml", folder, name);
    return g_strdup(g_file_test(shipped, G_FILE_TEST_EXISTS) ? shipped : name);
}

static int run_add(Cli *cli, char **operands)
{
    g_autofree char *path = find_file(operands[0]);
    g_autoptr(GBytes) xml = cli_read(cli, path, ESS_MAX_POLICY_SIZE);
    g_autoptr(JsonObject) arguments = json_object_new();

    json_object_set_boolean_member(arguments, "replace", replace);

    g_autoptr(CliReply) reply = xml != NULL ? cli_call(cli, "policy.add", arguments, xml) : NULL;
    if (reply == NULL)
        return cli_get_failure(cli);

    g_autofree char *name = cli_name_policy(reply->json, "name", "oid");
    if (g_strcmp0(glue_json_get_string(reply->json, "change"), "unchanged") == 0)
        cli_print(_("The policy %s is installed already."), name);
    else
        cli_print(_("Installed the policy %s."), name);
    return CLI_EXIT_DONE;
}

static void print_entry(JsonObject *policy)
{
    g_autofree char *name = cli_name_policy(policy, "name", "oid");

    if (glue_json_get_boolean(policy, "locked"))
        cli_print(_("%s, locked by the administrator"), name);
    else
        cli_print("%s", name);
    cli_print_field(_("Not in force:"), policy, "problem");
}

static int run_list(Cli *cli, G_GNUC_UNUSED char **operands)
{
    return cli_list(cli, "policy.list", "policies", print_entry,
                    _("No policy is installed. Add one with “essmail policy add”."));
}

static CliReply *call_on_policy(Cli *cli, const char *operation, const char *policy)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "policy", policy);
    return cli_call(cli, operation, arguments, NULL);
}

static void print_tag(JsonObject *tag)
{
    const char *kind = glue_json_get_string(tag, "kind");
    const char *name = glue_json_get_string(tag, "name");
    JsonArray *values = glue_json_get_array(tag, "values");

    if (g_strcmp0(kind, "restrictive") == 0)
        cli_print(_("%s (a reader needs every value on the label):"), name);
    else if (g_strcmp0(kind, "permissive") == 0)
        cli_print(_("%s (a reader needs one of the values on the label):"), name);
    else
        cli_print(_("%s (for information only):"), name);
    for (guint i = 0; i < glue_json_length(values); i++)
        cli_print("    %s", glue_json_get_string(glue_json_object_at(values, i), "selector"));
}

static void print_policy(JsonObject *policy)
{
    g_autofree char *name = cli_name_policy(policy, "name", "oid");
    JsonArray *classes = glue_json_get_array(policy, "classes");
    JsonArray *tags = glue_json_get_array(policy, "tags");

    cli_print("%s", name);
    cli_print("%s", _("Classes and their markings, lowest first:"));
    for (guint i = 0; i < glue_json_length(classes); i++) {
        JsonObject *class_ = glue_json_object_at(classes, i);

        cli_print("    %-24s %s", glue_json_get_string(class_, "name"),
                  glue_json_get_string(class_, "marking"));
    }
    for (guint i = 0; i < glue_json_length(tags); i++)
        print_tag(glue_json_object_at(tags, i));
}

static int run_show(Cli *cli, char **operands)
{
    g_autoptr(CliReply) reply = call_on_policy(cli, "policy.show", operands[0]);

    if (reply == NULL)
        return cli_get_failure(cli);
    (cli_wants_json ? cli_print_json : print_policy)(reply->json);
    return CLI_EXIT_DONE;
}

static int run_remove(Cli *cli, char **operands)
{
    g_autoptr(CliReply) reply = call_on_policy(cli, "policy.remove", operands[0]);
    if (reply == NULL)
        return cli_get_failure(cli);

    g_autofree char *name = cli_name_policy(reply->json, "name", "oid");
    cli_print(_("Removed: %s"), name);
    return CLI_EXIT_DONE;
}

static void print_label(JsonObject *label)
{
    const char *marking = glue_json_get_string(label, "marking");
    g_autofree char *policy = cli_name_policy(label, "policy_name", "policy");

    cli_print("%s", marking != NULL ? marking : _("The label has no marking."));
    cli_print("    %s %s", _("Policy:"), policy);
    cli_print_field(_("Class:"), label, "class");
    cli_print_field(_("Categories:"), label, "categories");
    cli_print_field(_("Privacy mark:"), label, "privacy_mark");
    cli_print_field(_("Not valid:"), label, "problem");
    if (glue_json_get_boolean(label, "valid"))
        cli_print("    %s", _("Valid under its policy."));
}

static int run_label_show(Cli *cli, char **operands)
{
    g_autoptr(GBytes) file = cli_read(cli, operands[0], ESS_MAX_POLICY_SIZE);
    g_autoptr(CliReply) reply = file != NULL ? cli_call(cli, "label.show", NULL, file) : NULL;

    if (reply == NULL)
        return cli_get_failure(cli);
    (cli_wants_json ? cli_print_json : print_label)(reply->json);
    return glue_json_get_boolean(reply->json, "valid") ? CLI_EXIT_DONE : CLI_EXIT_REFUSED;
}

const CliCommand cli_policy_commands[] = {
    {"policy add", N_("FILE"), N_("Install a policy file, or x411 or example-company"), add_options,
     run_add, CLI_DEFAULT},
    {"policy list", NULL, N_("List the installed policies"), cli_json_options, run_list,
     CLI_DEFAULT},
    {"policy show", N_("POLICY"), N_("Show a policy's classes and categories"), cli_json_options,
     run_show, CLI_DEFAULT},
    {"policy remove", N_("POLICY"), N_("Remove a policy, by its name or OID"), NULL, run_remove,
     CLI_DEFAULT},
    {"label show", N_("FILE"), N_("Show a label in BER or STANAG 4774 XML"), cli_json_options,
     run_label_show, CLI_DEFAULT},
    {0},
};
