/* essmail clearance */
#include "plugin/cli/listing.h"

static char *holder;
static char *policy;
static char *up_to;
static GStrv classes;
static GStrv categories;
static char *fingerprint;

#define FOR_OPTION                                                                                 \
    {                                                                                              \
        "for", 0, 0, G_OPTION_ARG_STRING, &holder, N_("Whose clearance it is, if not yours"),      \
            N_("ADDR")                                                                             \
    }
#define POLICY_OPTION                                                                              \
    {                                                                                              \
        "policy", 0, 0, G_OPTION_ARG_STRING, &policy, N_("The policy, by its name or OID"),        \
            N_("POLICY")                                                                           \
    }

static const GOptionEntry set_options[] = {
    FOR_OPTION,
    POLICY_OPTION,
    {"up-to", 0, 0, G_OPTION_ARG_STRING, &up_to, N_("This class and every lower one"), N_("CLASS")},
    {"class", 0, 0, G_OPTION_ARG_STRING_ARRAY, &classes, N_("This class alone; may be repeated"),
     N_("CLASS")},
    {"category", 0, 0, G_OPTION_ARG_STRING_ARRAY, &categories,
     N_("A value that is held, or * for all of a set; may be repeated"), N_("SET=VALUE")},
    G_OPTION_ENTRY_NULL,
};

static const GOptionEntry add_options[] = {FOR_OPTION, G_OPTION_ENTRY_NULL};

static const GOptionEntry remove_options[] = {
    FOR_OPTION,
    POLICY_OPTION,
    {"fingerprint", 0, 0, G_OPTION_ARG_STRING, &fingerprint,
     N_("An attribute certificate, as “clearance list” names it"), N_("SHA256")},
    G_OPTION_ENTRY_NULL,
};

static CliReply *call(Cli *cli, const char *operation, GBytes *input)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "for", holder);
    glue_json_set_string(arguments, "policy", policy);
    glue_json_set_string(arguments, "up_to", up_to);
    glue_json_set_strv(arguments, "classes", classes);
    glue_json_set_strv(arguments, "categories", categories);
    glue_json_set_string(arguments, "fingerprint", fingerprint);
    return cli_call(cli, operation, arguments, input);
}

static void print_clearance(JsonObject *clearance)
{
    g_autofree char *name = cli_name_policy(clearance, "policy_name", "policy");
    const char *address = glue_json_get_string(clearance, "for");

    if (address != NULL)
        cli_print(_("Clearance of %s under %s"), address, name);
    else
        cli_print(_("Your clearance under %s"), name);
    cli_print_field(_("Classes:"), clearance, "classes");
    cli_print_field(_("Categories:"), clearance, "categories");
    cli_print_field(_("Origin:"), clearance, "origin_text");
    cli_print_field(_("Fingerprint:"), clearance, "fingerprint");
    cli_print_field(_("Not in force:"), clearance, "problem");
}

/* --class takes several words: those after the first arrive as operands. */
static void add_classes(char **more)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();

    g_strv_builder_addv(all, (const char **)classes);
    g_strv_builder_addv(all, (const char **)more);
    g_strfreev(classes);
    classes = g_strv_builder_end(all);
}

static int run_set(Cli *cli, char **operands)
{
    if (classes != NULL)
        add_classes(operands);
    else if (operands[0] != NULL)
        return cli_fail(cli, "usage", _("“%s” is one argument too many."), operands[0]);
    if (policy == NULL || (up_to == NULL) == (classes == NULL))
        return cli_fail(cli, "usage", "%s", _("Give --policy, and either --up-to or --class."));

    g_autoptr(CliReply) reply = call(cli, "clearance.set", NULL);
    if (reply == NULL)
        return cli_get_failure(cli);
    print_clearance(reply->json);
    return CLI_EXIT_DONE;
}

static int run_add(Cli *cli, char **operands)
{
    g_autoptr(GBytes) file = cli_read(cli, operands[0], ESS_MAX_POLICY_SIZE);
    g_autoptr(CliReply) reply = file != NULL ? call(cli, "clearance.add", file) : NULL;
    if (reply == NULL)
        return cli_get_failure(cli);

    JsonArray *clearances = glue_json_get_array(reply->json, "clearances");
    for (guint i = 0; i < glue_json_length(clearances); i++)
        print_clearance(glue_json_object_at(clearances, i));
    return CLI_EXIT_DONE;
}

static int run_list(Cli *cli, G_GNUC_UNUSED char **operands)
{
    return cli_list(cli, "clearance.list", "clearances", print_clearance,
                    _("No clearance is known. Set one with “essmail clearance set”."));
}

static int run_remove(Cli *cli, G_GNUC_UNUSED char **operands)
{
    if ((policy == NULL) == (fingerprint == NULL))
        return cli_fail(cli, "usage", "%s", _("Give either --policy or --fingerprint."));

    g_autoptr(CliReply) reply = call(cli, "clearance.remove", NULL);
    return reply != NULL ? CLI_EXIT_DONE : cli_get_failure(cli);
}

const CliCommand cli_clearance_commands[] = {
    {"clearance set", N_("[CLASS]..."), N_("Set a clearance under a policy"), set_options, run_set,
     CLI_DEFAULT},
    {"clearance add", N_("FILE"), N_("Add the clearance of an attribute certificate"), add_options,
     run_add, CLI_DEFAULT},
    {"clearance list", NULL, N_("List the clearances and where they come from"), cli_json_options,
     run_list, CLI_DEFAULT},
    {"clearance remove", NULL, N_("Remove a clearance or an attribute certificate"), remove_options,
     run_remove, CLI_DEFAULT},
    {0},
};
