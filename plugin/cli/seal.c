/* essmail seal, and the defaults that it shares with the compose window. */
#include "plugin/cli/cli.h"

typedef struct {
    char *policy;
    char *class_name;
    GStrv categories;
    char *privacy_mark;
} LabelFlags;

static struct {
    LabelFlags label;
    LabelFlags outer;
    GStrv equivalents;
    char *request_receipt;
    char *receipts_to;
    gboolean encrypt;
    gboolean triple_wrap;
    gboolean signing_certificate_v1;
    char *reply_to;
    GStrv forwards;
    gboolean allow_lowering;
    gboolean no_defaults;
    gboolean keep_bcc;
} flags;

/* clang-format off */
#define SHARED_OPTIONS                                                                             \
    {"policy", 0, 0, G_OPTION_ARG_STRING, &flags.label.policy,                                     \
     N_("The label's policy, by name or OID"), N_("POLICY")},                                      \
    {"class", 0, 0, G_OPTION_ARG_STRING, &flags.label.class_name,                                  \
     N_("The label's class"), N_("CLASS")},                                                        \
    {"category", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.label.categories,                         \
     N_("A category of the label; may be repeated"), N_("SET=VALUE")},                             \
    {"privacy-mark", 0, 0, G_OPTION_ARG_STRING, &flags.label.privacy_mark,                         \
     N_("The label's privacy mark"), N_("TEXT")},                                                  \
    {"equivalent", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.equivalents,                            \
     N_("Add the label's equivalent in this policy; may be repeated"), N_("POLICY")},              \
    {"request-receipt", 0, 0, G_OPTION_ARG_STRING, &flags.request_receipt,                         \
     N_("Ask these recipients for signed receipts"), "all|first-tier|ADDR,..."},                   \
    {"receipts-to", 0, 0, G_OPTION_ARG_STRING, &flags.receipts_to,                                 \
     N_("Where receipts go, if not to the sender; up to 16"), "ADDR,..."},                         \
    {"triple-wrap", 0, 0, G_OPTION_ARG_NONE, &flags.triple_wrap,                                   \
     N_("Sign, encrypt and sign again"), NULL},                                                    \
    {"outer-policy", 0, 0, G_OPTION_ARG_STRING, &flags.outer.policy,                               \
     N_("The outer label's policy, if it is another"), N_("POLICY")},                              \
    {"outer-class", 0, 0, G_OPTION_ARG_STRING, &flags.outer.class_name,                            \
     N_("Put a label of this class on the outer signature"), N_("CLASS")},                         \
    {"outer-category", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.outer.categories,                   \
     N_("A category of the outer label; may be repeated"), N_("SET=VALUE")},                       \
    {"outer-privacy-mark", 0, 0, G_OPTION_ARG_STRING, &flags.outer.privacy_mark,                   \
     N_("The outer label's privacy mark"), N_("TEXT")},                                            \
    {"signing-certificate-v1", 0, 0, G_OPTION_ARG_NONE, &flags.signing_certificate_v1,             \
     N_("Also write signingCertificate, for older readers"), NULL}
/* clang-format on */

static const GOptionEntry seal_options[] = {
    SHARED_OPTIONS,
    {"encrypt", 0, 0, G_OPTION_ARG_NONE, &flags.encrypt, N_("Sign, then encrypt"), NULL},
    {"reply-to", 0, 0, G_OPTION_ARG_FILENAME, &flags.reply_to,
     N_("Inherit this message's label, and refer to it"), N_("FILE")},
    {"forward", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.forwards,
     N_("Inherit this message's label; may be repeated"), N_("FILE")},
    {"allow-lowering", 0, 0, G_OPTION_ARG_NONE, &flags.allow_lowering,
     N_("Accept a label that protects less than an inherited one"), NULL},
    {"no-defaults", 0, 0, G_OPTION_ARG_NONE, &flags.no_defaults,
     N_("Ignore the sender's default options"), NULL},
    {"keep-bcc", 0, 0, G_OPTION_ARG_NONE, &flags.keep_bcc,
     N_("Keep the Bcc header, for a program that removes it, such as sendmail -t"), NULL},
    G_OPTION_ENTRY_NULL,
};

static const GOptionEntry defaults_options[] = {SHARED_OPTIONS, G_OPTION_ENTRY_NULL};

/* ---- From flags to options ------------------------------------------------------------------ */

static void add_label(JsonObject *options, const char *name, const LabelFlags *label,
                      const char *usual_policy)
{
    if (!label->policy && !label->class_name && !label->categories && !label->privacy_mark)
        return;

    JsonObject *json = glue_json_add_object(options, name);
    glue_json_set_string(json, "policy", label->policy != NULL ? label->policy : usual_policy);
    glue_json_set_string(json, "class", label->class_name);
    glue_json_set_strv(json, "categories", label->categories);
    glue_json_set_string(json, "privacy_mark", label->privacy_mark);
}

static void add_addresses(JsonObject *json, const char *name, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text != NULL ? text : "", ",", -1);
    JsonArray *array = glue_json_add_array(json, name);

    for (gsize i = 0; words[i] != NULL; i++) {
        if (*g_strstrip(words[i]) != '\0')
            json_array_add_string_element(array, words[i]);
    }
}

static void add_flags(JsonObject *options)
{
    const char *from = flags.request_receipt;

    add_label(options, "label", &flags.label, NULL);
    add_label(options, "outer_label", &flags.outer,
              glue_json_get_string(glue_json_get_object(options, "label"), "policy"));
    if (flags.equivalents != NULL)
        glue_json_set_strv(options, "equivalents", flags.equivalents);
    if (from != NULL || flags.receipts_to != NULL) {
        JsonObject *receipts = glue_json_add_object(options, "receipts");
        gboolean is_list = g_strcmp0(from, "all") != 0 && g_strcmp0(from, "first-tier") != 0;

        glue_json_set_string(receipts, "from", is_list ? "list" : from);
        add_addresses(receipts, "list", is_list ? from : NULL);
        add_addresses(receipts, "to", flags.receipts_to);
    }
    json_object_set_boolean_member(options, "encrypt", flags.encrypt);
    json_object_set_boolean_member(options, "triple_wrap", flags.triple_wrap);
    json_object_set_boolean_member(options, "signing_certificate_v1", flags.signing_certificate_v1);
}

/* Replaces the "options" in `arguments`. */
static gboolean inherit(Cli *cli, JsonObject *arguments, const char *relation, const char *path)
{
    g_autoptr(GBytes) original = cli_read(cli, path, ESS_MAX_MESSAGE_SIZE);

    glue_json_set_string(arguments, "relation", relation);

    g_autoptr(CliReply) reply =
        original != NULL ? cli_call(cli, "compose.inherit", arguments, original) : NULL;
    if (reply == NULL)
        return FALSE;
    if (glue_json_get_string(reply->json, "unread") != NULL && !flags.allow_lowering) {
        cli_fail(cli, "bad-input", _("The label of %s is not known. %s"), path,
                 glue_json_get_string(reply->json, "unread"));
        return FALSE;
    }
    json_object_set_member(arguments, "options", json_object_dup_member(reply->json, "options"));
    return TRUE;
}

/* ---- Commands ------------------------------------------------------------------------------- */

static int report_refusal(Cli *cli, JsonObject *error)
{
    g_auto(GStrv) lines = g_strsplit(glue_json_get_string(error, "message"), "\n", -1);
    gsize i = 0;

    for (; lines[i] != NULL && lines[i + 1] != NULL; i++)
        cli_warn("%s", lines[i]);

    int status = cli_fail(cli, glue_json_get_string(error, "code"), "%s", lines[i]);
    if (glue_json_get_boolean(error, "lowered"))
        cli_warn("%s", _("Raise the label, or confirm it with --allow-lowering."));
    return status;
}

/* The mail is already out, so a failure here is only a warning. */
static void record_request(Cli *cli, JsonObject *sealed)
{
    if (glue_json_get_object(sealed, "record") == NULL)
        return;

    g_autoptr(CliReply) reply = cli_try(cli, "receipt.record", sealed, NULL);
    JsonObject *error = glue_json_get_object(reply->json, "error");
    if (error != NULL)
        cli_warn(_("Warning: keep this message in order to check its receipts. %s"),
                 glue_json_get_string(error, "message"));
}

static int run_seal(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    if (flags.encrypt && flags.triple_wrap)
        return cli_fail(cli, "usage", "%s", _("Give either --encrypt or --triple-wrap."));
    glue_json_add_object(arguments, "options");
    if (flags.reply_to != NULL && !inherit(cli, arguments, "reply", flags.reply_to))
        return cli_get_failure(cli);
    for (gsize i = 0; flags.forwards != NULL && flags.forwards[i] != NULL; i++) {
        if (!inherit(cli, arguments, "forward", flags.forwards[i]))
            return cli_get_failure(cli);
    }
    add_flags(glue_json_get_object(arguments, "options"));
    json_object_set_boolean_member(arguments, "allow_lowering", flags.allow_lowering);
    json_object_set_boolean_member(arguments, "use_defaults", !flags.no_defaults);
    json_object_set_boolean_member(arguments, "keep_bcc", flags.keep_bcc);

    g_autoptr(GBytes) input = cli_read(cli, operands[0], ESS_MAX_MESSAGE_SIZE);
    if (input == NULL)
        return cli_get_failure(cli);

    g_autoptr(CliReply) reply = cli_try(cli, "compose.seal", arguments, input);
    JsonObject *error = glue_json_get_object(reply->json, "error");
    if (error != NULL)
        return report_refusal(cli, error);

    JsonArray *warnings = glue_json_get_array(reply->json, "warnings");
    for (guint i = 0; i < glue_json_length(warnings); i++)
        cli_warn(_("Warning: %s"), glue_json_get_string(glue_json_object_at(warnings, i), "text"));
    if (!cli_write(cli, "-", reply->data, reply->size))
        return cli_get_failure(cli);
    record_request(cli, reply->json);
    return CLI_EXIT_DONE;
}

static int run_defaults_set(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "from", operands[0]);
    add_flags(glue_json_add_object(arguments, "options"));

    g_autoptr(CliReply) reply = cli_call(cli, "compose.set-defaults", arguments, NULL);
    return reply != NULL ? CLI_EXIT_DONE : cli_get_failure(cli);
}

static int run_defaults_show(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    glue_json_set_string(arguments, "from", operands[0]);

    g_autoptr(CliReply) reply = cli_call(cli, "compose.start", arguments, NULL);
    if (reply == NULL)
        return cli_get_failure(cli);
    cli_print_json(reply->json);
    return CLI_EXIT_DONE;
}

const CliCommand cli_seal_commands[] = {
    {"seal", N_("FILE"), N_("Label, sign and encrypt a message"), seal_options, run_seal,
     CLI_DEFAULT},
    {"defaults set", N_("ADDR"), N_("Set the options that mail from an address starts with"),
     defaults_options, run_defaults_set, CLI_DEFAULT},
    {"defaults show", N_("ADDR"), N_("Show those options, as JSON"), NULL, run_defaults_show,
     CLI_DEFAULT},
    {NULL, NULL, NULL, NULL, NULL, CLI_DEFAULT},
};
