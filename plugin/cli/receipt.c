/* essmail receipt make | decline | check | list | export */
#include "plugin/cli/cli.h"

static char *original_path;
static gboolean as_json;

static CliReply *call_on_file(Cli *cli, const char *operation, JsonObject *arguments,
                              const char *path)
{
    g_autoptr(GBytes) input = cli_read(cli, path, ESS_MAX_MESSAGE_SIZE);

    return input != NULL ? cli_call(cli, operation, arguments, input) : NULL;
}

static const char *answer_text(const CliReply *reply)
{
    return glue_json_get_string(glue_json_get_object(reply->json, "answer"), "text");
}

static gboolean answer_is(const CliReply *reply, const char *state)
{
    JsonObject *answer = glue_json_get_object(reply->json, "answer");

    return g_strcmp0(glue_json_get_string(answer, "state"), state) == 0;
}

/* The receipt counts as sent only once it is written, so after a failure a second run gives it. */
static int run_make(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) consent = glue_json_parse("{\"consent\": true}");
    g_autoptr(CliReply) made = call_on_file(cli, "receipt.make", consent, operands[0]);
    g_autoptr(JsonObject) arguments = json_object_new();

    if (made == NULL)
        return cli_get_failure(cli);
    if (!answer_is(made, "queued"))
        return cli_fail(cli, "refused", "%s",
                        answer_text(made) != NULL ? answer_text(made)
                                                  : glue_json_get_string(made->json, "text"));
    json_object_set_int_member(
        arguments, "id", glue_json_get_int(glue_json_get_object(made->json, "answer"), "id", 0));

    g_autoptr(CliReply) taken = cli_call(cli, "receipt.take", arguments, NULL);

    if (taken == NULL)
        return cli_get_failure(cli);
    if (!glue_json_get_boolean(taken->json, "taken"))
        return cli_fail(cli, "refused", "%s",
                        answer_is(taken, "queued") ? _("The receipt is being sent at this moment.")
                                                   : answer_text(taken));
    if (g_strcmp0(glue_json_get_string(made->json, "reason"), "cannot-encrypt") == 0)
        cli_warn("%s", _("The receipt is not encrypted, for lack of a certificate."));
    if (!cli_write(cli, "-", taken->data, taken->size))
        return cli_get_failure(cli);

    g_auto(GStrv) delivered = glue_json_dup_strv(taken->json, "remaining");

    glue_json_set_strv(arguments, "delivered", delivered);

    g_autoptr(CliReply) settled = cli_call(cli, "receipt.settle", arguments, NULL);

    return settled != NULL ? CLI_EXIT_DONE : cli_get_failure(cli);
}

static int run_decline(Cli *cli, char **operands)
{
    g_autoptr(CliReply) reply = call_on_file(cli, "receipt.decline", NULL, operands[0]);

    if (reply == NULL)
        return cli_get_failure(cli);
    if (!answer_is(reply, "declined"))
        return cli_fail(cli, "refused", "%s", answer_text(reply));
    cli_print("%s", answer_text(reply));
    return CLI_EXIT_DONE;
}

/* So that `receipt list` shows it. The check itself needed no ledger, so a fault only warns. */
static void record_own(Cli *cli, JsonObject *described, GBytes *receipt)
{
    g_autoptr(CliReply) stored = cli_try(cli, "receipt.record", described, NULL);
    JsonObject *fault = glue_json_get_object(stored->json, "error");
    g_autoptr(CliReply) counted = fault ? NULL : cli_try(cli, "receipt.check", NULL, receipt);

    if (counted != NULL)
        fault = glue_json_get_object(counted->json, "error");
    if (fault != NULL)
        cli_warn("%s", glue_json_get_string(fault, "message"));
}

static void print_lines(const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

    for (char **line = lines; line[0] != NULL && line[1] != NULL; line++)
        cli_print("%s", *line);
}

static int run_check(Cli *cli, char **operands)
{
    g_autoptr(GBytes) receipt = cli_read(cli, operands[0], ESS_MAX_MESSAGE_SIZE);
    g_autoptr(CliReply) described = NULL;

    if (receipt == NULL)
        return cli_get_failure(cli);
    if (original_path != NULL &&
        (described = call_on_file(cli, "receipt.describe", NULL, original_path)) == NULL)
        return cli_get_failure(cli);

    JsonObject *arguments = described != NULL ? described->json : NULL;
    g_autoptr(CliReply) reply = cli_call(cli, "receipt.check", arguments, receipt);

    if (reply == NULL)
        return cli_get_failure(cli);

    const char *status = glue_json_get_string(reply->json, "status");
    gboolean valid = glue_json_get_boolean(reply->json, "valid");

    if (g_strcmp0(status, "not-a-receipt") == 0)
        return cli_fail(cli, "bad-input", "%s", glue_json_get_string(reply->json, "summary"));
    if (valid && glue_json_get_boolean(glue_json_get_object(arguments, "record"), "own"))
        record_own(cli, arguments, receipt);
    if (as_json)
        cli_print_json(reply->json);
    else
        print_lines(glue_json_get_string(reply->json, "text"));
    return valid ? CLI_EXIT_DONE : CLI_EXIT_REFUSED;
}

static void print_people(JsonArray *people, const char *indent)
{
    for (guint i = 0; i < glue_json_length(people); i++) {
        JsonObject *person = glue_json_object_at(people, i);

        cli_print("%s%s: %s", indent, glue_json_get_string(person, "address"),
                  glue_json_get_string(person, "text"));
    }
}

static void print_message(JsonObject *message)
{
    const char *subject = glue_json_get_string(message, "subject");
    JsonArray *others = glue_json_get_array(message, "others");

    cli_print("%s (%s): %s", subject != NULL ? subject : _("(no subject)"),
              glue_json_get_string(message, "time_text"), glue_json_get_string(message, "text"));
    print_people(glue_json_get_array(message, "recipients"), "  ");
    if (glue_json_length(others) > 0)
        cli_print("  %s", _("Not asked by name:"));
    print_people(others, "    ");
}

static int run_list(Cli *cli, G_GNUC_UNUSED char **operands)
{
    /* A profile whose keys cannot be opened still has a ledger to show. */
    cli_reply_free(cli_try(cli, "receipt.retry", NULL, NULL));

    g_autoptr(CliReply) reply = cli_call(cli, "receipt.list", NULL, NULL);
    g_autoptr(CliReply) outbox = reply != NULL ? cli_call(cli, "receipt.outbox", NULL, NULL) : NULL;

    if (outbox == NULL)
        return cli_get_failure(cli);

    JsonArray *messages = glue_json_get_array(reply->json, "messages");
    JsonArray *queued = glue_json_get_array(outbox->json, "queued");

    if (as_json) {
        g_autoptr(JsonObject) both = json_object_new();

        json_object_set_array_member(both, "messages", json_array_ref(messages));
        json_object_set_array_member(both, "queued", json_array_ref(queued));
        cli_print_json(both);
        return CLI_EXIT_DONE;
    }
    if (glue_json_length(messages) == 0)
        cli_print("%s", _("No message of yours has asked for a signed receipt."));
    for (guint i = 0; i < glue_json_length(messages); i++)
        print_message(glue_json_object_at(messages, i));
    for (guint i = 0; i < glue_json_length(queued); i++)
        cli_print("%s", glue_json_get_string(glue_json_object_at(queued, i), "text"));
    return CLI_EXIT_DONE;
}

static int run_export(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();

    if (!g_utf8_validate(operands[1], -1, NULL))
        return cli_fail(cli, "usage", "%s", _("The name of the folder is not UTF-8."));
    glue_json_set_string(arguments, "folder", operands[1]);

    g_autoptr(CliReply) reply = call_on_file(cli, "receipt.export", arguments, operands[0]);

    if (reply == NULL)
        return cli_get_failure(cli);
    cli_print(_("The proof is in %s. It holds the message decrypted; README.txt says how to check "
                "it."),
              operands[1]);
    return CLI_EXIT_DONE;
}

static const GOptionEntry check_options[] = {
    {"original", 0, 0, G_OPTION_ARG_FILENAME, &original_path,
     N_("Check against this copy of the message, not the ledger"), N_("FILE")},
    {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print JSON"), NULL},
    G_OPTION_ENTRY_NULL,
};

static const GOptionEntry list_options[] = {
    {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print JSON"), NULL},
    G_OPTION_ENTRY_NULL,
};

const CliCommand cli_receipt_commands[] = {
    {"receipt make", N_("FILE"), N_("Write the signed receipt that a message asks for, once"), NULL,
     run_make, CLI_DEFAULT},
    {"receipt decline", N_("FILE"), N_("Decline a message's request for a receipt"), NULL,
     run_decline, CLI_DEFAULT},
    {"receipt check", N_("FILE"), N_("Validate a signed receipt"), check_options, run_check,
     CLI_DEFAULT},
    {"receipt list", NULL, N_("Show who has signed for your messages"), list_options, run_list,
     CLI_DEFAULT},
    {"receipt export", N_("FILE FOLDER"), N_("Save a sent message and its receipts as proof"), NULL,
     run_export, CLI_DEFAULT},
    {NULL, NULL, NULL, NULL, NULL, CLI_DEFAULT},
};
