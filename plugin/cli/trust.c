/* essmail trust */
#include "plugin/cli/listing.h"

static char *certificate_path;
static char *fingerprint;
static char *from;
static char *to;

static const GOptionEntry options[] = {
    {"cert", 0, 0, G_OPTION_ARG_FILENAME, &certificate_path,
     N_("The translator's certificate, in DER or PEM"), N_("FILE")},
    {"fingerprint", 0, 0, G_OPTION_ARG_STRING, &fingerprint, N_("That certificate's fingerprint"),
     N_("SHA256")},
    {"from", 0, 0, G_OPTION_ARG_STRING, &from,
     N_("The policy of the original labels; it need not be installed"), N_("POLICY")},
    {"to", 0, 0, G_OPTION_ARG_STRING, &to, N_("The policy that they are translated into"),
     N_("POLICY")},
    G_OPTION_ENTRY_NULL,
};

static CliReply *call(Cli *cli, const char *operation)
{
    g_autoptr(JsonObject) arguments = json_object_new();
    g_autoptr(GBytes) certificate = NULL;

    if (certificate_path != NULL) {
        certificate = cli_read(cli, certificate_path, ESS_MAX_POLICY_SIZE);
        if (certificate == NULL)
            return NULL;
    }
    glue_json_set_string(arguments, "fingerprint", fingerprint);
    glue_json_set_string(arguments, "from", from);
    glue_json_set_string(arguments, "to", to);
    return cli_call(cli, operation, arguments, certificate);
}

static void print_translator(JsonObject *translator)
{
    g_autofree char *source = cli_name_policy(translator, "from_name", "from");
    g_autofree char *target = cli_name_policy(translator, "to_name", "to");

    cli_print(_("Translator from %s to %s"), source, target);
    cli_print_field(_("Address:"), translator, "email");
    cli_print_field(_("Subject:"), translator, "subject");
    cli_print_field(_("Fingerprint:"), translator, "fingerprint");
    if (glue_json_get_boolean(translator, "locked"))
        cli_print("    %s", _("Set by the administrator"));
}

static void print_entry(JsonObject *translator)
{
    print_translator(translator);
    if (!glue_json_get_boolean(translator, "in_force"))
        cli_print("    %s %s", _("Not in force:"), _("The list of translators is locked."));
}

static int run_add(Cli *cli, G_GNUC_UNUSED char **operands)
{
    if (certificate_path == NULL || from == NULL || to == NULL)
        return cli_fail(cli, "usage", "%s", _("Give --cert, --from and --to."));

    g_autoptr(CliReply) reply = call(cli, "trust.add");
    if (reply == NULL)
        return cli_get_failure(cli);

    const char *problem = glue_json_get_string(reply->json, "problem");
    print_translator(reply->json);
    if (problem != NULL)
        cli_warn(_("Its translations count only where its signature verifies. %s"), problem);
    if (glue_json_get_boolean(reply->json, "from_installed"))
        cli_warn("%s", _("The original policy is installed, so its labels are read as they are and "
                         "translations are not used."));
    return CLI_EXIT_DONE;
}

static int run_list(Cli *cli, G_GNUC_UNUSED char **operands)
{
    return cli_list(cli, "trust.list", "translators", print_entry, _("No translator is trusted."));
}

static int run_remove(Cli *cli, G_GNUC_UNUSED char **operands)
{
    if ((certificate_path == NULL) == (fingerprint == NULL))
        return cli_fail(cli, "usage", "%s", _("Give either --cert or --fingerprint."));

    g_autoptr(CliReply) reply = call(cli, "trust.remove");
    return reply != NULL ? CLI_EXIT_DONE : cli_get_failure(cli);
}

const CliCommand cli_trust_commands[] = {
    {"trust add", NULL, N_("Trust a certificate to translate labels"), options, run_add,
     CLI_DEFAULT},
    {"trust list", NULL, N_("List the trusted translators"), cli_json_options, run_list,
     CLI_DEFAULT},
    {"trust remove", NULL, N_("Stop trusting a translator"), options, run_remove, CLI_DEFAULT},
    {0},
};
