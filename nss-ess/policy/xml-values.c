/* Finding elements, and reading their attributes with errors that give the line. */
#include "nss-ess/asn1/oid.h"
#include "nss-ess/error.h"
#include "nss-ess/policy/xml.h"

const XmlElement *xml_find(const XmlElement *element, const char *name)
{
    while (element != NULL && !g_str_equal(element->name, name))
        element = element->next;
    return element;
}

const XmlElement *xml_child(const XmlElement *parent, const char *name)
{
    return parent != NULL ? xml_find(parent->children, name) : NULL;
}

const char *xml_get(const XmlElement *element, const char *attribute)
{
    for (gsize i = 0; element->attributes[i] != NULL; i += 2) {
        if (g_str_equal(element->attributes[i], attribute))
            return element->attributes[i + 1];
    }
    return NULL;
}

static char *dup_trimmed(const char *text)
{
    char *clean = ess_text_clean(text != NULL ? text : "");

    return g_strstrip(clean);
}

gboolean xml_is(const XmlElement *element, const char *attribute, const char *word)
{
    g_autofree char *value = dup_trimmed(xml_get(element, attribute));

    return g_ascii_strcasecmp(value, word) == 0;
}

char *xml_dup_text(const XmlElement *element)
{
    return dup_trimmed(element->text != NULL ? element->text->str : NULL);
}

gboolean xml_fail(const XmlElement *element, GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *clean = ess_text_clean(cause);
    return ess_fail(error, element->code, _("Line %d: %s"), element->line, clean);
}

gboolean xml_fail_attribute(const XmlElement *element, const char *attribute, const char *expected,
                            GError **error)
{
    const char *value = xml_get(element, attribute);

    if (value == NULL)
        return xml_fail(element, error, _("<%s> needs the attribute “%s”: %s."), element->name,
                        attribute, expected);
    return xml_fail(element, error, _("<%s> has %s=\"%s\", but needs %s."), element->name,
                    attribute, value, expected);
}

char *xml_read_name(const XmlElement *element, const char *attribute, GError **error)
{
    g_autofree char *name = dup_trimmed(xml_get(element, attribute));

    if (*name != '\0')
        return g_steal_pointer(&name);
    xml_fail_attribute(element, attribute, _("a name"), error);
    return NULL;
}

char *xml_read_oid(const XmlElement *element, const char *attribute, GError **error)
{
    g_autofree char *dotted = dup_trimmed(xml_get(element, attribute));
    gsize start =
        g_ascii_strncasecmp(dotted, "urn:oid:", strlen("urn:oid:")) == 0 ? strlen("urn:oid:") : 0;
    g_autoptr(GBytes) content = ber_oid_from_string(&dotted[start]);

    if (content != NULL)
        return ber_oid_to_string(ess_view_of(content));
    xml_fail_attribute(element, attribute, _("an object identifier such as 1.2.3"), error);
    return NULL;
}

gboolean xml_read_number(const XmlElement *element, const char *attribute, gint64 min, gint64 max,
                         gint64 *number, GError **error)
{
    g_autofree char *text = dup_trimmed(xml_get(element, attribute));

    if (g_ascii_string_to_signed(text, 10, min, max, number, NULL))
        return TRUE;

    g_autofree char *expected =
        g_strdup_printf(_("a whole number from %lld to %lld"), (long long)min, (long long)max);
    return xml_fail_attribute(element, attribute, expected, error);
}

gboolean xml_read_flag(const XmlElement *element, const char *attribute, gboolean *flag,
                       GError **error)
{
    if (xml_get(element, attribute) == NULL)
        return TRUE;
    *flag = xml_is(element, attribute, "true") || xml_is(element, attribute, "1");
    return *flag || xml_is(element, attribute, "false") || xml_is(element, attribute, "0") ||
           xml_fail_attribute(element, attribute, "true | false", error);
}

gboolean xml_read_time(const XmlElement *element, const char *attribute, gint64 *time,
                       GError **error)
{
    if (xml_get(element, attribute) == NULL)
        return TRUE;

    g_autofree char *text = dup_trimmed(xml_get(element, attribute));
    g_autoptr(GString) iso = g_string_new(text);
    if (strspn(text, "0123456789") == strlen("YYYYMMDDHHMMSS"))
        g_string_insert_c(iso, strlen("YYYYMMDD"), 'T');
    else if (iso->len == strlen("YYYY-MM-DD"))
        g_string_append(iso, "T00:00:00");

    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) parsed = g_date_time_new_from_iso8601(iso->str, utc);
    if (parsed == NULL)
        return xml_fail_attribute(element, attribute, _("a time such as 2030-12-31T23:59:59Z"),
                                  error);
    *time = g_date_time_to_unix(parsed);
    return TRUE;
}
