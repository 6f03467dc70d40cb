/* A label kept in a file: BER, or the XML of STANAG 4774. */
#include "nss-ess/asn1/tags.h"
#include "nss-ess/error.h"
#include "nss-ess/policy/names.h"
#include "nss-ess/policy/selection.h"
#include "nss-ess/policy/xml.h"

/* No XML starts with the digit 1. */
static gboolean is_ber(GBytes *file)
{
    EssView view = ess_view_of(file);

    return view.size > 0 && view.data[0] == BER_SET;
}

static const XmlElement *require_child(const XmlElement *parent, const char *name, GError **error)
{
    const XmlElement *child = xml_child(parent, name);
    const XmlElement *second = child != NULL ? xml_find(child->next, name) : NULL;

    if (child == NULL)
        xml_fail(parent, error, _("<%s> needs a <%s> inside it."), parent->name, name);
    else if (second != NULL)
        xml_fail(second, error, _("<%s> may appear only once."), name);
    return second == NULL ? child : NULL;
}

/* The root's name varies: originator, alternative or metadata label, in either case. */
static const XmlElement *find_information(const XmlElement *root, GError **error)
{
    const char *name = "ConfidentialityInformation";

    return g_str_equal(root->name, name) ? root : require_child(root, name, error);
}

static XmlElement *parse_xml(GBytes *file, GError **error)
{
    XmlElement *root = xml_parse(file, NULL, ESS_ERROR_MALFORMED, error);

    if (root == NULL)
        g_prefix_error(error, "%s ", _("The file is not a label in BER or STANAG 4774 XML."));
    return root;
}

/* The OID in an element's URI, or NULL. Some writers spell the attribute URL. */
static char *dup_uri_oid(const XmlElement *element)
{
    return xml_read_oid(element, xml_get(element, "URI") != NULL ? "URI" : "URL", NULL);
}

static char *dup_policy(const XmlElement *information, GError **error)
{
    const XmlElement *identifier = require_child(information, "PolicyIdentifier", error);
    char *oid = identifier != NULL ? dup_uri_oid(identifier) : NULL;

    return oid != NULL || identifier == NULL ? oid : xml_dup_text(identifier);
}

char *ess_label_file_dup_policy(GBytes *file, GError **error)
{
    g_return_val_if_fail(file != NULL, NULL);

    if (is_ber(file)) {
        g_autoptr(EssLabel) label = ess_label_decode(file, error);
        return label != NULL ? g_strdup(ess_label_get_policy(label)) : NULL;
    }

    g_autoptr(XmlElement) root = parse_xml(file, error);
    const XmlElement *information = root != NULL ? find_information(root, error) : NULL;
    return information != NULL ? dup_policy(information, error) : NULL;
}

static gboolean read_kind(const XmlElement *category, EssTagKind *kind, GError **error)
{
    if (xml_is(category, "Type", "restrictive"))
        *kind = ESS_TAG_RESTRICTIVE;
    else if (xml_is(category, "Type", "permissive"))
        *kind = ESS_TAG_PERMISSIVE;
    else if (xml_is(category, "Type", "informative"))
        *kind = ESS_TAG_INFORMATIVE;
    else
        return xml_fail_attribute(category, "Type", "RESTRICTIVE | PERMISSIVE | INFORMATIVE",
                                  error);
    return TRUE;
}

static gboolean read_category(const EssPolicy *policy, const XmlElement *category,
                              GPtrArray *values, GError **error)
{
    g_autofree char *set = xml_read_name(category, "TagName", error);
    EssTagKind kind = ESS_TAG_RESTRICTIVE;

    if (set == NULL || !read_kind(category, &kind, error))
        return FALSE;
    if (category->children == NULL)
        return xml_fail(category, error, _("<%s> needs a <%s> inside it."), category->name,
                        "GenericValue");

    /* Whatever the element for a value is called, passing it over could lower the label. */
    for (const XmlElement *child = category->children; child != NULL; child = child->next) {
        g_autofree char *name = xml_dup_text(child);
        g_autofree char *selector = g_strconcat(set, "=", name, NULL);
        const Value *value = names_find_value(policy, selector, NULL, NULL);

        if (value != NULL && value->base.tag->kind != kind)
            return ess_fail(error, ESS_ERROR_POLICY,
                            _("The label gives %s another Type than the policy %s does."), selector,
                            policy->name);
        if (value == NULL)
            value = names_find_value(policy, selector, &kind, error);
        if (value == NULL)
            return FALSE;
        g_ptr_array_add(values, (Value *)value);
    }
    return TRUE;
}

static EssLabel *read_information(const EssPolicy *policy, const XmlElement *information,
                                  GError **error)
{
    g_autofree char *named = dup_policy(information, error);
    const XmlElement *classification =
        named != NULL ? require_child(information, "Classification", error) : NULL;

    if (classification == NULL)
        return NULL;
    if (!g_str_equal(named, policy->oid) && !names_equal(named, policy->name)) {
        ess_fail(error, ESS_ERROR_POLICY, _("The label belongs to the policy %s, not to %s."),
                 named, policy->name);
        return NULL;
    }

    g_autofree char *class_name = xml_dup_text(classification);
    const Class *class = names_find_class(policy, class_name, error);
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    if (class == NULL)
        return NULL;
    XML_FOREACH (category, information, "Category") {
        if (!read_category(policy, category, values, error))
            return NULL;
    }

    const XmlElement *mark = xml_child(information, "PrivacyMark");
    g_autofree char *mark_text = mark != NULL ? xml_dup_text(mark) : NULL;
    return selection_build_label(policy, class->base.number, values, mark_text, error);
}

EssLabel *ess_policy_read_label(const EssPolicy *policy, GBytes *file, GError **error)
{
    g_return_val_if_fail(policy != NULL && file != NULL, NULL);

    if (is_ber(file))
        return ess_label_decode(file, error);

    g_autoptr(XmlElement) root = parse_xml(file, error);
    const XmlElement *information = root != NULL ? find_information(root, error) : NULL;
    return information != NULL ? read_information(policy, information, error) : NULL;
}
