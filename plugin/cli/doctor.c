/* essmail doctor */
#include "plugin/cli/listing.h"

static void print_finding(JsonObject *finding)
{
    const char *status = glue_json_get_string(finding, "status");
    const char *advice = glue_json_get_string(finding, "advice");
    const char *word = _("ok");

    if (g_strcmp0(status, "warning") == 0)
        word = _("warning");
    if (g_strcmp0(status, "problem") == 0)
        word = _("PROBLEM");

    int padding = (int)MAX(0, 9 - g_utf8_strlen(word, -1));
    cli_print("%s%*s %s", word, padding, "", glue_json_get_string(finding, "text"));
    if (advice != NULL)
        cli_print("%9s %s", "", advice);
}

static int run_doctor(Cli *cli, G_GNUC_UNUSED char **operands)
{
    g_autoptr(CliReply) reply = cli_call(cli, "profile.doctor", NULL, NULL);
    if (reply == NULL)
        return cli_get_failure(cli);

    JsonArray *findings = glue_json_get_array(reply->json, "findings");
    if (cli_wants_json)
        cli_print_json(reply->json);
    for (guint i = 0; !cli_wants_json && i < glue_json_length(findings); i++)
        print_finding(glue_json_object_at(findings, i));
    return glue_json_get_boolean(reply->json, "healthy") ? CLI_EXIT_DONE : CLI_EXIT_REFUSED;
}

const CliCommand cli_doctor_commands[] = {
    {"doctor", NULL, N_("Name what is wrong with the set-up"), cli_json_options, run_doctor,
     CLI_DEFAULT},
    {0},
};
