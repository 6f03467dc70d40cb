#include "plugin/cli/report.h"

#include "nss-ess/i18n.h"

#define STEP 2

typedef struct {
    CliPrintFunc print;
    int indent;
} Page;

static Page indented(Page page)
{
    return (Page){page.print, page.indent + STEP};
}

static void line(Page page, const char *format, ...) G_GNUC_PRINTF(2, 3);
static void line(Page page, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    page.print("%*s%s", page.indent, "", text);
}

static void print_member(Page page, const char *title, JsonObject *object, const char *name)
{
    const char *value = glue_json_get_string(object, name);

    if (value != NULL)
        line(page, _("%s: %s"), title, value);
}

/* An attribute's value, under the names that the JSON has for its fields. */
static void print_node(Page page, const char *name, JsonNode *node)
{
    if (JSON_NODE_HOLDS_ARRAY(node)) {
        JsonArray *array = json_node_get_array(node);

        for (guint i = 0; i < glue_json_length(array); i++)
            print_node(page, name, json_array_get_element(array, i));
    } else if (JSON_NODE_HOLDS_OBJECT(node)) {
        JsonObjectIter members;
        const char *member = NULL;

        line(page, "%s", name);
        json_object_iter_init_ordered(&members, json_node_get_object(node));
        while (json_object_iter_next_ordered(&members, &member, &node))
            print_node(indented(page), member, node);
    } else if (json_node_get_value_type(node) == G_TYPE_INT64) {
        line(page, "%s: %" G_GINT64_FORMAT, name, json_node_get_int(node));
    } else if (JSON_NODE_HOLDS_VALUE(node) && strcmp(name, "der") != 0) {
        line(page, "%s: %s", name, json_node_get_string(node));
    }
}

static void print_attributes(Page page, JsonObject *owner)
{
    gboolean verified = glue_json_get_boolean(owner, "verified");
    g_auto(GStrv) unsigned_names = glue_json_dup_strv(owner, "unsigned");
    JsonObjectIter members;
    const char *name = NULL;
    JsonNode *node = NULL;

    json_object_iter_init_ordered(&members, glue_json_get_object(owner, "attributes"));
    while (json_object_iter_next_ordered(&members, &name, &node)) {
        g_autofree char *title =
            verified && !g_strv_contains((const char *const *)unsigned_names, name)
                ? g_strdup(name)
                : g_strdup_printf(_("%s (unverified)"), name);

        print_node(page, title, node);
    }
    json_object_iter_init_ordered(&members, glue_json_get_object(owner, "faults"));
    while (json_object_iter_next_ordered(&members, &name, &node))
        line(page, _("%s: %s"), name, json_node_get_string(node));
}

static void print_signers(Page page, const char *title, JsonArray *signers)
{
    for (guint i = 0; i < glue_json_length(signers); i++) {
        JsonObject *signer = glue_json_object_at(signers, i);
        const char *name = glue_json_get_string(signer, "email");

        if (name == NULL)
            name = glue_json_get_string(signer, "subject");
        line(page, _("%s: %s (%s)"), title, name != NULL ? name : _("unknown"),
             glue_json_get_string(signer, "status"));
        line(indented(page), "%s", glue_json_get_string(signer, "status_text"));
        print_member(indented(page), _("Signed on"), signer, "signing_time");
        print_attributes(indented(page), signer);
        print_signers(indented(page), _("Countersigner"),
                      glue_json_get_array(signer, "countersigners"));
    }
}

static void print_layers(Page page, JsonArray *layers)
{
    for (guint i = 0; i < glue_json_length(layers); i++) {
        JsonObject *layer = glue_json_object_at(layers, i);

        line(page, _("Layer %u: %s"), i + 1, glue_json_get_string(layer, "type"));
        print_member(indented(page), _("Marking"), glue_json_get_object(layer, "label"), "marking");
        print_signers(indented(page), _("Signer"), glue_json_get_array(layer, "signers"));
        print_attributes(indented(page), layer);
    }
}

static void print_list(Page page, const char *title, JsonObject *object, const char *name)
{
    g_auto(GStrv) items = glue_json_dup_strv(object, name);
    g_autofree char *joined = g_strjoinv(", ", items);

    if (items[0] != NULL)
        line(page, _("%s: %s"), title, joined);
}

static void print_message(Page page, JsonObject *report)
{
    JsonObject *label = glue_json_get_object(report, "label");
    JsonObject *translated = glue_json_get_object(label, "translated");
    JsonObject *receipt = glue_json_get_object(report, "receipt");
    JsonArray *explanations = glue_json_get_array(report, "explanations");
    JsonArray *parts = glue_json_get_array(report, "parts");

    print_member(page, _("Access"), report, "access");
    for (guint i = 0; i < glue_json_length(explanations); i++) {
        JsonObject *explanation = glue_json_object_at(explanations, i);

        print_member(indented(page), glue_json_get_string(explanation, "reason"), explanation,
                     "text");
        line(indented(page), "%s", glue_json_get_string(explanation, "advice"));
    }
    print_member(page, _("Marking"), report, "marking");
    print_member(indented(page), _("Privacy mark"), label, "privacy_mark");
    print_member(indented(page), _("Translated from policy"), translated, "from_policy");
    print_member(indented(page), _("Translated by"), translated, "by");
    print_member(page, _("Author"), report, "author");
    print_list(page, _("Via"), report, "via");
    print_member(page, _("Receipt"), receipt, "action");
    print_list(indented(page), _("To"), receipt, "to");
    print_layers(page, glue_json_get_array(report, "layers"));
    for (guint i = 0; i < glue_json_length(parts); i++) {
        line(page, _("Part %u"), i + 1);
        print_message(indented(page), glue_json_object_at(parts, i));
    }
}

void cli_print_report(JsonObject *report, CliPrintFunc print)
{
    print_message((Page){print, 0}, report);
}
