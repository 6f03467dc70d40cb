#include "nss-ess/policy/xml.h"

#include "nss-ess/error.h"
#include "nss-ess/policy/charset.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

/* libxml2 passes five pointers for each attribute. */
enum {
    ATTRIBUTE_NAME = 0,
    ATTRIBUTE_VALUE = 3,
    ATTRIBUTE_END = 4,
    ATTRIBUTE_FIELDS = 5
};

typedef struct {
    xmlParserCtxt *parser;
    const char *const *stop_at;
    EssError code;
    const xmlChar *root_namespace; /* Owned by the parser's dictionary. */
    XmlElement *root;
    XmlElement *open;
    XmlElement **tail;   /* Where the next child of `open` goes. */
    guint depth;         /* Of all open elements. */
    guint foreign_depth; /* Of those inside, and including, one of another namespace. */
    gboolean stopped;
    GError *error;
} Builder;

static Builder *builder_of(void *parser)
{
    return ((xmlParserCtxt *)parser)->_private;
}

static void stop(Builder *builder)
{
    builder->stopped = TRUE;
    xmlStopParser(builder->parser);
}

static GStrv dup_attributes(const xmlChar **fields, gsize count)
{
    GStrv pairs = g_new0(char *, count * 2 + 1);

    for (gsize i = 0; i < count; i++) {
        const xmlChar **attribute = &fields[i * ATTRIBUTE_FIELDS];

        pairs[i * 2] = g_strdup((const char *)attribute[ATTRIBUTE_NAME]);
        pairs[i * 2 + 1] =
            g_strndup((const char *)attribute[ATTRIBUTE_VALUE],
                      (gsize)(attribute[ATTRIBUTE_END] - attribute[ATTRIBUTE_VALUE]));
    }
    return pairs;
}

static void on_start(void *parser, const xmlChar *name, const xmlChar *prefix G_GNUC_UNUSED,
                     const xmlChar *uri, int namespace_count G_GNUC_UNUSED,
                     const xmlChar **namespaces G_GNUC_UNUSED, int attribute_count,
                     int defaulted_count G_GNUC_UNUSED, const xmlChar **attributes)
{
    Builder *builder = builder_of(parser);

    if (builder->stopped)
        return;
    if (++builder->depth > ESS_MAX_DEPTH) {
        ess_fail(&builder->error, ESS_ERROR_LIMIT,
                 _("Line %d: the XML is nested past the limit of %d levels."),
                 xmlSAX2GetLineNumber(parser), ESS_MAX_DEPTH);
        stop(builder);
        return;
    }
    if (builder->depth == 1)
        builder->root_namespace = uri;
    if (builder->foreign_depth > 0 || (uri != NULL && !xmlStrEqual(uri, builder->root_namespace))) {
        builder->foreign_depth++;
        return;
    }

    XmlElement *element = g_new(XmlElement, 1);
    *element = (XmlElement){.name = g_strdup((const char *)name),
                            .line = xmlSAX2GetLineNumber(parser),
                            .attributes = dup_attributes(attributes, (gsize)attribute_count),
                            .parent = builder->open,
                            .code = builder->code};
    *builder->tail = element;
    builder->open = element;
    builder->tail = &element->children;
    if (builder->depth == 2 && builder->stop_at != NULL &&
        g_strv_contains(builder->stop_at, element->name))
        stop(builder);
}

static void on_end(void *parser, const xmlChar *name G_GNUC_UNUSED,
                   const xmlChar *prefix G_GNUC_UNUSED, const xmlChar *uri G_GNUC_UNUSED)
{
    Builder *builder = builder_of(parser);

    if (builder->stopped)
        return;
    builder->depth--;
    if (builder->foreign_depth > 0) {
        builder->foreign_depth--;
        return;
    }
    builder->tail = &builder->open->next;
    builder->open = builder->open->parent;
}

static void on_text(void *parser, const xmlChar *text, int size)
{
    Builder *builder = builder_of(parser);
    XmlElement *element = builder->open;

    if (builder->stopped || builder->foreign_depth > 0 || element == NULL)
        return;
    for (int i = 0; element->text == NULL && i < size; i++) {
        if (!g_ascii_isspace(text[i]))
            element->text = g_string_new(NULL);
    }
    if (element->text != NULL)
        g_string_append_len(element->text, (const char *)text, size);
}

/* Called just before the "[" that would open the declarations, so none is ever read. */
static void on_doctype(void *parser, const xmlChar *name G_GNUC_UNUSED,
                       const xmlChar *public_id G_GNUC_UNUSED,
                       const xmlChar *system_id G_GNUC_UNUSED)
{
    Builder *builder = builder_of(parser);

    if (*builder->parser->input->cur != '[')
        return;
    if (!builder->stopped)
        ess_fail(&builder->error, builder->code,
                 _("Line %d: entities and other declarations are not allowed. Write the text in "
                   "place and remove the DOCTYPE."),
                 xmlSAX2GetLineNumber(parser));
    stop(builder);
}

static void on_error(void *parser, xmlError *fault)
{
    Builder *builder = builder_of(parser);

    /* Under a DOCTYPE, libxml2 would drop an undeclared entity with no more than a warning. */
    if (builder->stopped ||
        (fault->level < XML_ERR_ERROR && fault->code != XML_WAR_UNDECLARED_ENTITY))
        return;

    g_autofree char *cause = ess_text_clean(fault->message != NULL ? fault->message : "");
    ess_fail(&builder->error, builder->code, _("Line %d: the XML is not well formed (%s)."),
             fault->line, g_strstrip(cause));
    builder->stopped = TRUE;
}

static void run_parser(Builder *builder, const char *text)
{
    *builder->parser->sax = (xmlSAXHandler){
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .internalSubset = on_doctype,
        /* libxml2 2.12 made the error const. */
        .serror = (xmlStructuredErrorFunc)on_error,
    };
    builder->parser->_private = builder;
    builder->tail = &builder->root;

    /*
     * With declarations refused, NOENT replaces only the five entities that XML predefines. HUGE
     * lifts libxml2's limit of 10 MB; ours on size and depth stay.
     */
    xmlFreeDoc(xmlCtxtReadMemory(builder->parser, text, (int)strlen(text), NULL, "UTF-8",
                                 XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC |
                                     XML_PARSE_HUGE));
}

/* Pasting often leaves blank lines above the declaration. Moving it up keeps the line numbers. */
static void raise_declaration(char *text)
{
    gsize blank = strspn(text, " \t\r\n");
    const char *end = g_str_has_prefix(&text[blank], "<?xml ") ? strstr(text, "?>") : NULL;

    if (blank == 0 || end == NULL)
        return;

    gsize size = (gsize)(end - text) + strlen("?>") - blank;
    g_autofree char *space = g_strndup(text, blank);
    memmove(text, &text[blank], size);
    memcpy(&text[size], space, blank); /* NOLINT(bugprone-not-null-terminated-result) */
}

XmlElement *xml_parse(GBytes *file, const char *const *stop_at, EssError code, GError **error)
{
    if (g_bytes_get_size(file) > ESS_MAX_POLICY_SIZE) {
        ess_fail(error, ESS_ERROR_LIMIT,
                 _("The file is past the limit of %d MiB for a policy or label."),
                 (int)(ESS_MAX_POLICY_SIZE >> 20));
        return NULL;
    }

    g_autofree char *text = charset_decode_xml(ess_view_of(file), code, error);
    if (text == NULL)
        return NULL;
    raise_declaration(text);

    xmlInitParser();
    Builder builder = {.parser = xmlNewParserCtxt(), .stop_at = stop_at, .code = code};
    if (builder.parser != NULL && *text != '\0')
        run_parser(&builder, text);
    xmlFreeParserCtxt(builder.parser);

    g_autoptr(XmlElement) root = builder.root;
    if (builder.error != NULL) {
        g_propagate_error(error, builder.error);
        return NULL;
    }
    if (root == NULL || (builder.depth > 0 && !builder.stopped)) {
        ess_fail(error, code, _("The file is empty or cut short."));
        return NULL;
    }
    return g_steal_pointer(&root);
}

void xml_free(XmlElement *root)
{
    while (root != NULL) {
        XmlElement *next = root->next;

        xml_free(root->children);
        if (root->text != NULL)
            g_string_free(root->text, TRUE);
        g_strfreev(root->attributes);
        g_free(root->name);
        g_free(root);
        root = next;
    }
}
