/* essmail config */
#include "plugin/cli/listing.h"

static int run_get(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "key", operands[0]);

    g_autoptr(CliReply) reply = cli_call(cli, "config.get", arguments, NULL);
    if (reply == NULL)
        return cli_get_failure(cli);
    cli_print("%s", glue_json_get_string(reply->json, "value"));
    return CLI_EXIT_DONE;
}

/* Also runs `config unset`, which has no second operand. */
static int run_set(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "key", operands[0]);
    glue_json_set_string(arguments, "value", operands[1]);
    json_object_set_boolean_member(arguments, "unset", operands[1] == NULL);

    g_autoptr(CliReply) reply = cli_call(cli, "config.set", arguments, NULL);
    return reply != NULL ? CLI_EXIT_DONE : cli_get_failure(cli);
}

static void print_setting(JsonObject *setting)
{
    g_auto(GStrv) choices = glue_json_dup_strv(setting, "choices");
    g_autofree char *joined = g_strjoinv(" | ", choices);
    const char *key = glue_json_get_string(setting, "key");
    const char *value = glue_json_get_string(setting, "value");

    if (glue_json_get_boolean(setting, "locked"))
        cli_print(_("%s = %s (locked by the administrator)"), key, value);
    else if (glue_json_get_boolean(setting, "default"))
        cli_print(_("%s = %s (default)"), key, value);
    else
        cli_print("%s = %s", key, value);
    cli_print(choices[0] != NULL ? "    %s [%s]" : "    %s%s",
              glue_json_get_string(setting, "description"), joined);
}

static int run_list(Cli *cli, G_GNUC_UNUSED char **operands)
{
    return cli_list(cli, "config.list", "settings", print_setting, NULL);
}

const CliCommand cli_config_commands[] = {
    {"config get", N_("KEY"), N_("Print a setting"), NULL, run_get, CLI_DEFAULT},
    {"config set", N_("KEY VALUE"), N_("Change a setting"), NULL, run_set, CLI_DEFAULT},
    {"config unset", N_("KEY"), N_("Return a setting to its default"), NULL, run_set, CLI_DEFAULT},
    {"config list", NULL, N_("List the settings and their choices"), cli_json_options, run_list,
     CLI_DEFAULT},
    {0},
};
