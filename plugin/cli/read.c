/* essmail read */
#include "plugin/cli/cli.h"

#include "plugin/cli/report.h"

#define MAX_KEY_FILE ((gsize)1024 * 1024)

static gboolean as_json;
static char *content_path;
static char *detached_path;
static char *key_path;

static const GOptionEntry options[] = {
    {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print the report as JSON"), NULL},
    {"content", 0, 0, G_OPTION_ARG_FILENAME, &content_path,
     N_("Write the unwrapped content to OUT, if it is released"), N_("OUT")},
    {"detached", 0, 0, G_OPTION_ARG_FILENAME, &detached_path,
     N_("The content that a detached signature was made for"), N_("FILE")},
    {"key-file", 0, 0, G_OPTION_ARG_FILENAME, &key_path,
     N_("Pre-shared keys in hexadecimal, one a line: KEY or IDENTIFIER=KEY"), N_("FILE")},
    {0},
};

static gboolean add_keys(Cli *cli, JsonObject *arguments)
{
    g_autoptr(GBytes) file = cli_read(cli, key_path, MAX_KEY_FILE);

    if (file == NULL)
        return FALSE;

    gsize size = 0;
    const char *data = g_bytes_get_data(file, &size);
    g_autofree char *text = g_utf8_make_valid(size > 0 ? data : "", (gssize)size);
    g_auto(GStrv) lines =
        g_strsplit_set(g_str_has_prefix(text, "\xEF\xBB\xBF") ? &text[3] : text, "\r\n", -1);
    JsonArray *keys = glue_json_add_array(arguments, "keys");

    for (gsize i = 0; lines[i] != NULL; i++) {
        if (*g_strstrip(lines[i]) != '\0' && lines[i][0] != '#')
            json_array_add_string_element(keys, lines[i]);
    }
    return TRUE;
}

/* The message, followed by the detached content if there is any. */
static GBytes *read_input(Cli *cli, const char *path, JsonObject *arguments)
{
    g_autoptr(GBytes) message = cli_read(cli, path, ESS_MAX_MESSAGE_SIZE);

    if (message != NULL && g_bytes_get_size(message) == 0) {
        cli_fail(cli, "bad-input", _("The file is empty. Give a message or a CMS file."));
        return NULL;
    }
    if (message == NULL || detached_path == NULL)
        return g_steal_pointer(&message);

    g_autoptr(GBytes) detached = cli_read(cli, detached_path, ESS_MAX_MESSAGE_SIZE);
    if (detached == NULL)
        return NULL;

    gsize size = 0;
    const guint8 *data = g_bytes_get_data(detached, &size);
    GByteArray *both = g_bytes_unref_to_array(g_steal_pointer(&message));
    json_object_set_int_member(arguments, "detached_size", (gint64)size);
    return g_byte_array_free_to_bytes(g_byte_array_append(both, data, (guint)size));
}

/* A refusal by the rules is 1. Not reaching a verdict at all is 3. */
static int get_status(JsonObject *report)
{
    static const char *const failures[] = {"malformed", "limit", "unsupported", "error", NULL};
    JsonArray *explanations = glue_json_get_array(report, "explanations");

    if (g_strcmp0(glue_json_get_string(report, "access"), "deny") != 0)
        return CLI_EXIT_DONE;
    for (guint i = 0; i < glue_json_length(explanations); i++) {
        JsonObject *explanation = glue_json_object_at(explanations, i);

        if (g_strv_contains(failures, glue_json_get_string(explanation, "reason"))) {
            cli_warn("%s %s", glue_json_get_string(explanation, "text"),
                     glue_json_get_string(explanation, "advice"));
            return CLI_EXIT_FAILED;
        }
    }
    return CLI_EXIT_REFUSED;
}

static int run(Cli *cli, char **operands)
{
    g_autoptr(JsonObject) arguments = json_object_new();
    gboolean content_to_stdout = g_strcmp0(content_path, "-") == 0;

    if (as_json && content_to_stdout)
        return cli_fail(cli, "usage", _("--json and --content cannot both use standard output."));
    if (key_path != NULL && !add_keys(cli, arguments))
        return cli_get_failure(cli);
    json_object_set_boolean_member(arguments, "content", content_path != NULL);

    g_autoptr(GBytes) input = read_input(cli, operands[0], arguments);
    g_autoptr(CliReply) reply = input != NULL ? cli_call(cli, "read", arguments, input) : NULL;
    if (reply == NULL)
        return cli_get_failure(cli);

    if (as_json)
        cli_print_json(reply->json);
    else
        cli_print_report(reply->json, content_to_stdout ? cli_warn : cli_print);

    int status = get_status(reply->json);
    if (status != CLI_EXIT_DONE || content_path == NULL)
        return status;
    if (!glue_json_get_boolean(reply->json, "released"))
        return cli_fail(cli, "bad-input",
                        _("The file holds no content. For a detached signature, name the signed "
                          "file with --detached."));
    return cli_write(cli, content_path, reply->data, reply->size) ? status : cli_get_failure(cli);
}

const CliCommand cli_read_commands[] = {
    {"read", N_("FILE"), N_("Show a message's label and signers, and whether you may read it"),
     options, run, CLI_DEFAULT},
    {0},
};
