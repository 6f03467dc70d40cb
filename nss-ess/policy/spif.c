/* Open XML SPIF 2.0 and 2.1: classes, tag sets and privacy marks. */
#include "nss-ess/policy/spif.h"

#include "nss-ess/i18n.h"
#include "nss-ess/policy/color.h"

/* Where rules live, a misspelt element would silently drop one. */
static gboolean check_children(const XmlElement *parent, const char *const *known, GError **error)
{
    static const char *const anywhere[] = {"markingData", "markingQualifier", "extensions", NULL};

    for (const XmlElement *child = parent->children; child != NULL; child = child->next) {
        if (!g_strv_contains(known, child->name) && !g_strv_contains(anywhere, child->name))
            return xml_fail(child, error, _("<%s> does not belong inside <%s>."), child->name,
                            parent->name);
    }
    return TRUE;
}

#define KNOWN(...) ((const char *const[]){__VA_ARGS__, NULL})

static gboolean read_period(const XmlElement *element, Period *period, GError **error)
{
    return xml_read_time(element, "notBefore", &period->not_before, error) &&
           xml_read_time(element, "notAfter", &period->not_after, error);
}

static char *read_color(const XmlElement *element, GError **error)
{
    const char *attribute = xml_is(element, "color", "") ? "bgcolor" : "color";
    char *color =
        color_parse(xml_is(element, attribute, "") ? COLOR_NEUTRAL : xml_get(element, attribute));

    if (color == NULL)
        xml_fail_attribute(element, attribute, _("a colour such as red or #CC0000"), error);
    return color;
}

static const Class *find_class(const EssPolicy *policy, const char *name)
{
    for (guint i = 0; i < policy->classes->len; i++) {
        const Class *class = policy->classes->pdata[i];

        if (g_str_equal(class->base.name, name))
            return class;
    }
    return NULL;
}

static gboolean read_class(SpifReader *reader, const XmlElement *element, GError **error)
{
    g_autofree char *name = xml_read_name(element, "name", error);
    g_autofree char *color = name != NULL ? read_color(element, error) : NULL;
    gint64 number = 0;
    gint64 rank = 0;

    if (color == NULL ||
        !xml_read_number(element, "lacv", 0, LABEL_MAX_CLASSIFICATION, &number, error) ||
        !xml_read_number(element, "hierarchy", G_MININT, G_MAXINT, &rank, error))
        return FALSE;
    if (find_class(reader->policy, name) != NULL)
        return xml_fail(element, error, _("The name “%s” is used twice."), name);

    Class *class = policy_add_class(reader->policy, name, (int)number, color);
    if (class == NULL)
        return xml_fail(element, error, _("Another class has the number %d."), (int)number);
    class->base.rank = (int)rank;
    return check_children(element,
                          KNOWN("equivalentClassification", "requiredCategory", "excludedCategory"),
                          error) &&
           xml_read_flag(element, "obsolete", &class->base.obsolete, error) &&
           spif_read_wordings(reader->policy, element, class->wordings, error) &&
           spif_read_rules(reader, element, class->requirements, class->exclusions, error) &&
           spif_read_class_mappings(reader, element, class, error);
}

static gboolean add_named_class(const EssPolicy *policy, const XmlElement *element,
                                const char *name, ClassSet *set, GError **error)
{
    const Class *class = find_class(policy, name);

    if (class == NULL)
        return xml_fail(element, error, _("“%s” is not the name of a class in this policy."), name);
    class_set_add(set, class->base.number);
    return TRUE;
}

static gboolean read_value_classes(const EssPolicy *policy, const XmlElement *element, Value *value,
                                   GError **error)
{
    g_autofree char *required = xml_read_name(element, "requiredClass", NULL);

    XML_FOREACH (excluded, element, "excludedClass") {
        g_autofree char *name = xml_dup_text(excluded);

        if (!add_named_class(policy, excluded, name, &value->excluded_classes, error))
            return FALSE;
    }
    return required == NULL ||
           add_named_class(policy, element, required, &value->required_classes, error);
}

/* `category` says how the tag's values travel, and lacks only the value. */
static gboolean read_value(SpifReader *reader, Tag *tag, Category category,
                           const XmlElement *element, GError **error)
{
    g_autofree char *name = xml_read_name(element, "name", error);
    gint64 lacv = 0;

    if (name == NULL || !spif_read_lacv(element, category.listed, &lacv, error))
        return FALSE;
    category.number = (guint64)lacv;
    category.text = category.syntax == CATEGORY_STRING ? name : NULL;

    Value *value = policy_add_value(reader->policy, tag, name, &category);
    if (value == NULL)
        return xml_fail(element, error,
                        _("“%s” repeats another value of this type in the tag set “%s”."), name,
                        tag->set->name);
    spif_define_value(reader, value);
    return check_children(element,
                          KNOWN("equivalentSecCategoryTag", "excludedClass", "requiredCategory",
                                "excludedCategory"),
                          error) &&
           xml_read_flag(element, "obsolete", &value->base.obsolete, error) &&
           read_period(element, &value->period, error) &&
           read_value_classes(reader->policy, element, value, error) &&
           spif_read_wordings(reader->policy, element, value->wordings, error) &&
           spif_read_rules(reader, element, value->requirements, value->exclusions, error) &&
           spif_read_value_mappings(reader, element, value, error);
}

static gboolean read_limit(const XmlElement *element, const char *attribute, guint *limit,
                           GError **error)
{
    gint64 number = 0;

    if (xml_get(element, attribute) == NULL || xml_is(element, attribute, "unbounded"))
        return TRUE;
    if (!xml_read_number(element, attribute, 0, G_MAXINT, &number, error))
        return FALSE;
    *limit = (guint)number;
    return TRUE;
}

static gboolean read_selection(const XmlElement *element, EssTag *tag, GError **error)
{
    gboolean single = FALSE;

    if (!xml_read_flag(element, "singleSelection", &single, error) ||
        !read_limit(element, "minSelection", &tag->min_selection, error) ||
        !read_limit(element, "maxSelection", &tag->max_selection, error))
        return FALSE;
    if (single)
        tag->max_selection = MIN(tag->max_selection, 1);
    return tag->min_selection <= tag->max_selection ||
           xml_fail(element, error, _("minSelection is more than the tag allows."));
}

static Category get_encoding(const XmlElement *element, const Tag *tag)
{
    /* SPIF has no word for RFC 3114's strings, so `encoding` is an attribute of ours. */
    if (xml_is(element, "encoding", "strings") || g_str_equal(tag->set->oid, CATEGORY_OID_RFC3114))
        return (Category){.syntax = CATEGORY_STRING, .oid = tag->set->oid, .listed = TRUE};

    gboolean listed = tag->type == CATEGORY_INFORMATIVE
                          ? xml_is(element, "tag7Encoding", "securityAttributes")
                          : tag->type != CATEGORY_RESTRICTIVE && tag->type != CATEGORY_PERMISSIVE;
    return (Category){.syntax = tag->type, .oid = tag->set->oid, .listed = listed};
}

static gboolean read_tag(SpifReader *reader, TagSet *set, const XmlElement *element, GError **error)
{
    CategorySyntax type = CATEGORY_RESTRICTIVE;

    /* No label can carry such a tag. */
    if (xml_is(element, "tagType", "notApplicable"))
        return TRUE;
    if (!spif_read_type(element, &type, error) ||
        !check_children(element, KNOWN("tagCategory"), error))
        return FALSE;

    g_autofree char *name = xml_read_name(element, "name", NULL);
    Tag *tag = policy_add_tag(reader->policy, set, name != NULL ? name : set->name, type);
    Category encoding = get_encoding(element, tag);
    XML_FOREACH (value, element, "tagCategory") {
        if (!read_value(reader, tag, encoding, value, error))
            return FALSE;
    }
    return read_selection(element, &tag->base, error) &&
           spif_read_wordings(reader->policy, element, tag->wordings, error);
}

static gboolean read_tag_set(SpifReader *reader, const XmlElement *element, GHashTable *oids,
                             GError **error)
{
    g_autofree char *name = xml_read_name(element, "name", error);
    g_autofree char *oid = name != NULL ? xml_read_oid(element, "id", error) : NULL;

    if (oid == NULL ||
        !check_children(element, KNOWN("securityCategoryTag", "equivalentSecurityCategoryTagSet"),
                        error))
        return FALSE;

    TagSet *set = policy_add_tag_set(reader->policy, name, oid);
    if (set == NULL)
        return xml_fail(element, error, _("The name “%s” is used twice."), name);
    if (!g_hash_table_add(oids, (char *)set->oid))
        return xml_fail(element, error, _("Another tag set has the OID %s."), oid);
    XML_FOREACH (tag, element, "securityCategoryTag") {
        if (!read_tag(reader, set, tag, error))
            return FALSE;
    }
    return spif_read_set_mappings(reader, element, set, error);
}

static gboolean read_privacy_marks(EssPolicy *policy, const XmlElement *list, GError **error)
{
    guint least = 0;

    XML_FOREACH (element, list, "privacyMark") {
        g_autofree char *name = xml_read_name(element, "name", error);
        gboolean obsolete = FALSE;

        if (name == NULL || !xml_read_flag(element, "obsolete", &obsolete, error))
            return FALSE;

        PrivacyMark *mark = policy_add_privacy_mark(policy, name, obsolete);
        if (!spif_read_wordings(policy, element, mark->wordings, error))
            return FALSE;
    }
    if (list != NULL && !read_limit(list, "minSelection", &least, error))
        return FALSE;
    policy->needs_privacy_mark = least > 0;
    policy->free_privacy_mark = policy->privacy_marks->len == 0;
    return spif_read_wordings(policy, list, policy->mark_wordings, error);
}

/* A second list would be passed over, and its classes or rules with it. */
static gboolean check_single(const XmlElement *root, GError **error)
{
    static const char *const lists[] = {"securityClassifications", "securityCategoryTagSets",
                                        "privacyMarks", "equivalentPolicies"};

    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++) {
        const XmlElement *first = xml_child(root, lists[i]);
        const XmlElement *second = first != NULL ? xml_find(first->next, lists[i]) : NULL;

        if (second != NULL)
            return xml_fail(second, error, _("<%s> may appear only once."), second->name);
    }
    return TRUE;
}

gboolean spif_read(EssPolicy *policy, const XmlElement *root, GError **error)
{
    g_autoptr(GHashTable) policies = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) defined = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) set_oids = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) references = g_ptr_array_new();
    SpifReader reader = {policy, policies, defined, references};
    const XmlElement *classes = xml_child(root, "securityClassifications");

    if (!check_single(root, error) || !spif_read_equivalent_policies(&reader, root, error))
        return FALSE;
    XML_FOREACH (element, classes, "securityClassification") {
        if (!read_class(&reader, element, error))
            return FALSE;
    }
    XML_FOREACH (element, xml_child(root, "securityCategoryTagSets"), "securityCategoryTagSet") {
        if (!read_tag_set(&reader, element, set_oids, error))
            return FALSE;
    }
    return spif_check_references(&reader, error) && read_period(root, &policy->period, error) &&
           read_privacy_marks(policy, xml_child(root, "privacyMarks"), error) &&
           spif_read_wordings(policy, classes, policy->class_wordings, error) &&
           spif_read_wordings(policy, root, policy->wordings, error) &&
           spif_read_wordings(policy, xml_child(root, "securityPolicyId"), policy->wordings, error);
}
