#include "plugin/cli/listing.h"

gboolean cli_wants_json;

const GOptionEntry cli_json_options[] = {
    {"json", 0, 0, G_OPTION_ARG_NONE, &cli_wants_json, N_("Print JSON"), NULL},
    G_OPTION_ENTRY_NULL,
};

int cli_list(Cli *cli, const char *operation, const char *member, void (*print)(JsonObject *entry),
             const char *if_empty)
{
    g_autoptr(CliReply) reply = cli_call(cli, operation, NULL, NULL);
    if (reply == NULL)
        return cli_get_failure(cli);
    if (cli_wants_json) {
        cli_print_json(reply->json);
        return CLI_EXIT_DONE;
    }

    JsonArray *entries = glue_json_get_array(reply->json, member);
    for (guint i = 0; i < glue_json_length(entries); i++)
        print(glue_json_object_at(entries, i));
    if (glue_json_length(entries) == 0 && if_empty != NULL)
        cli_warn("%s", if_empty);
    return CLI_EXIT_DONE;
}

char *cli_name_policy(JsonObject *object, const char *name_member, const char *oid_member)
{
    const char *name = glue_json_get_string(object, name_member);
    const char *oid = glue_json_get_string(object, oid_member);

    if (name != NULL && oid != NULL)
        return g_strdup_printf("%s (%s)", name, oid);
    if (name == NULL && oid == NULL)
        return g_strdup(_("Unknown policy"));
    return g_strdup(name != NULL ? name : oid);
}

void cli_print_field(const char *heading, JsonObject *object, const char *member)
{
    g_auto(GStrv) items = glue_json_dup_strv(object, member);
    g_autofree char *joined = g_strjoinv(", ", items);
    const char *text = glue_json_get_string(object, member);

    if (text != NULL || items[0] != NULL)
        cli_print("    %s %s", heading, text != NULL ? text : joined);
}
