/*
 * XML as a small tree of local names. libxml2 may be the host's too, so every handler and option is
 * set on one parser, and no handler that could open a file or expand an entity is set at all.
 */
#pragma once

#include "nss-ess/ess.h"

typedef struct XmlElement XmlElement;
struct XmlElement {
    char *name;
    int line;
    GStrv attributes; /* Local name, value, local name, value. */
    GString *text;    /* NULL if there is only white space. */
    XmlElement *parent;
    XmlElement *children; /* Only those in the root's namespace, or in none. */
    XmlElement *next;
    EssError code; /* For xml_fail(). */
};

/*
 * Returns the root. Reading ends early after the start tag of a child of the root that is named in
 * `stop_at`, which may be NULL. Fails with `code`, or with ESS_ERROR_LIMIT.
 */
XmlElement *xml_parse(GBytes *file, const char *const *stop_at, EssError code, GError **error);
void xml_free(XmlElement *root);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XmlElement, xml_free)

/* `element` or the first sibling after it that has this name. `element` may be NULL. */
const XmlElement *xml_find(const XmlElement *element, const char *name);
/* `parent` may be NULL. */
const XmlElement *xml_child(const XmlElement *parent, const char *name);
/* NOLINTBEGIN(bugprone-macro-parentheses): `child` is being declared. */
#define XML_FOREACH(child, parent, name)                                                           \
    for (const XmlElement *child = xml_child(parent, name); (child) != NULL;                       \
         (child) = xml_find((child)->next, name))
/* NOLINTEND(bugprone-macro-parentheses) */

/* An attribute as it is, or NULL. */
const char *xml_get(const XmlElement *element, const char *attribute);
/* Whether the attribute is this word, whatever its case and the space round it. */
gboolean xml_is(const XmlElement *element, const char *attribute, const char *word);
/* The element's text, cleaned and trimmed. */
char *xml_dup_text(const XmlElement *element);

/* Sets an error that starts with the element's line. Returns FALSE. */
gboolean xml_fail(const XmlElement *element, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* The same for an attribute that is missing, or is not what `expected` describes. */
gboolean xml_fail_attribute(const XmlElement *element, const char *attribute, const char *expected,
                            GError **error);

/* These fail when the attribute is missing or empty. Names come cleaned, OIDs in one spelling. */
char *xml_read_name(const XmlElement *element, const char *attribute, GError **error);
char *xml_read_oid(const XmlElement *element, const char *attribute, GError **error);
gboolean xml_read_number(const XmlElement *element, const char *attribute, gint64 min, gint64 max,
                         gint64 *number, GError **error);

/* These leave the output as it was when the attribute is missing. */
gboolean xml_read_flag(const XmlElement *element, const char *attribute, gboolean *flag,
                       GError **error);
gboolean xml_read_time(const XmlElement *element, const char *attribute, gint64 *time,
                       GError **error);
