/* Calling the library, and turning its failures into exit statuses. */
#include "plugin/cli/state.h"

#include <string.h>
#include <sysexits.h>

static int status_for(const char *code, gboolean sysexits)
{
    if (strcmp(code, "usage") == 0)
        return sysexits ? EX_USAGE : CLI_EXIT_USAGE;
    if (strcmp(code, "refused") == 0 || strcmp(code, "locked") == 0)
        return sysexits ? EX_NOPERM : CLI_EXIT_REFUSED;
    if (strcmp(code, "failed") == 0 || strcmp(code, "profile") == 0)
        return sysexits ? EX_TEMPFAIL : CLI_EXIT_FAILED;
    return sysexits ? EX_DATAERR : CLI_EXIT_FAILED;
}

int cli_fail(Cli *cli, const char *code, const char *format, ...)
{
    const CliCommand *command = cli->command;
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    cli_warn("%s", message);
    if (strcmp(code, "usage") == 0) {
        g_autofree char *help = g_strjoin(" ", "essmail", command ? command->name : NULL, NULL);

        cli_warn(_("See “%s --help”."), help);
    }
    cli->failure = status_for(code, command != NULL && (command->flags & CLI_SYSEXITS) != 0);
    return cli->failure;
}

int cli_get_failure(const Cli *cli)
{
    return cli->failure != CLI_EXIT_DONE ? cli->failure : CLI_EXIT_FAILED;
}

static EssmailSession *open_session(const Cli *cli)
{
    g_autoptr(JsonObject) options = json_object_new();
    gboolean piped = g_strcmp0(cli->password_file, "-") == 0;

    glue_json_set_string(options, "profile", cli->profile);
    json_object_set_boolean_member(options, "system", cli->system);
    glue_json_set_string(options, "password_file", piped ? "/dev/stdin" : cli->password_file);

    g_autofree char *text = glue_json_to_string(options, FALSE);
    return essmail_session_new(text);
}

CliReply *cli_try(Cli *cli, const char *operation, JsonObject *arguments, GBytes *input)
{
    g_autofree char *text = arguments != NULL ? glue_json_to_string(arguments, FALSE) : NULL;
    CliReply *reply = g_new0(CliReply, 1);
    gsize size = 0;
    const guint8 *data = input != NULL ? g_bytes_get_data(input, &size) : NULL;

    if (cli->session == NULL)
        cli->session = open_session(cli);
    reply->input = input != NULL ? g_bytes_ref(input) : NULL;
    reply->reply = essmail_call(cli->session, operation, text, data, size);
    reply->json = glue_json_parse(essmail_reply_json(reply->reply));
    reply->data = essmail_reply_data(reply->reply, &reply->size);
    return reply;
}

CliReply *cli_call(Cli *cli, const char *operation, JsonObject *arguments, GBytes *input)
{
    g_autoptr(CliReply) reply = cli_try(cli, operation, arguments, input);
    JsonObject *error = glue_json_get_object(reply->json, "error");

    if (reply->json == NULL)
        cli_fail(cli, "failed", "%s", _("The operation failed."));
    else if (error != NULL)
        cli_fail(cli, glue_json_get_string(error, "code"), "%s",
                 glue_json_get_string(error, "message"));
    else
        return g_steal_pointer(&reply);
    return NULL;
}

void cli_reply_free(CliReply *reply)
{
    g_clear_pointer(&reply->json, json_object_unref);
    essmail_reply_free(reply->reply);
    g_bytes_unref(reply->input);
    g_free(reply);
}
