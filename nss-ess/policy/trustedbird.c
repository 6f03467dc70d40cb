/* Trustedbird's policy files. They only list choices, so each category is taken as restrictive. */
#include "nss-ess/i18n.h"
#include "nss-ess/policy/color.h"
#include "nss-ess/policy/formats.h"

#define X411_TOP_SECRET 5

enum {
    TYPE_STRING = 1,
    TYPE_INTEGER = 2
};

/*
 * The format has no hierarchy. X.411 gives one for its own numbers. For others, the order of the
 * list and that of the numbers must agree, since a wrong guess would clear people upwards.
 */
static void rank_classes(EssPolicy *policy)
{
    gboolean basic = TRUE;
    gboolean ascending = TRUE;
    int previous = -1;

    for (guint i = 0; i < policy->classes->len; i++) {
        const EssClass *class = policy->classes->pdata[i];

        basic = basic && class->number <= X411_TOP_SECRET;
        ascending = ascending && class->number > previous;
        previous = class->number;
    }
    policy->ranked = basic || ascending;
    for (guint i = 0; policy->ranked && i < policy->classes->len; i++) {
        EssClass *class = policy->classes->pdata[i];

        class->rank = class->number;
    }
}

/* The label is optional, and the value then stands for it. */
static char *read_label(const XmlElement *item, GError **error)
{
    return xml_read_name(item, xml_is(item, "label", "") ? "value" : "label", error);
}

static gboolean read_class(EssPolicy *policy, const XmlElement *item, GError **error)
{
    gint64 number = 0;

    if (!xml_read_number(item, "value", 0, LABEL_MAX_CLASSIFICATION, &number, error))
        return FALSE;

    g_autofree char *name = read_label(item, error);
    return name != NULL &&
           (policy_add_class(policy, name, (int)number, COLOR_NEUTRAL) != NULL ||
            xml_fail(item, error, _("Another class has the number %d."), (int)number));
}

static gboolean read_privacy_marks(EssPolicy *policy, const XmlElement *marks, GError **error)
{
    XML_FOREACH (item, marks, "item") {
        g_autofree char *name = xml_read_name(item, "value", error);

        if (name == NULL)
            return FALSE;
        policy_add_privacy_mark(policy, name, FALSE);
    }
    return xml_read_flag(marks, "freeText", &policy->free_privacy_mark, error);
}

/* `class` is the one class that the item's list is for, or NULL. */
static gboolean read_category(EssPolicy *policy, Tag *tag, const XmlElement *item,
                              const Class *class, GError **error)
{
    g_autofree char *oid = xml_read_oid(item, "oid", error);
    gint64 type = 0;
    gint64 number = 0;

    if (oid == NULL || !xml_read_number(item, "type", TYPE_STRING, TYPE_INTEGER, &type, error) ||
        (type == TYPE_INTEGER && !xml_read_number(item, "value", 0, G_MAXINT64, &number, error)))
        return FALSE;
    if (xml_is(item, "value", ""))
        return xml_fail_attribute(item, "value", _("a name"), error);

    g_autofree char *name = read_label(item, error);
    if (name == NULL)
        return FALSE;

    Category category = {.syntax = CATEGORY_INTEGER, .oid = oid, .number = (guint64)number};
    if (type == TYPE_STRING)
        category = (Category){.syntax = CATEGORY_STRING,
                              .oid = oid,
                              .text = xml_get(item, "value"),
                              .listed = g_str_equal(oid, CATEGORY_OID_RFC3114)};

    /* One item may be listed for several classes, or for all as well as for some. */
    g_autofree char *id = category_dup_id(&category);
    Value *value = g_hash_table_lookup(policy->values_by_id, id);
    if (value == NULL)
        value = policy_add_value(policy, tag, name, &category);
    else if (class_set_is_empty(&value->required_classes))
        return TRUE;
    if (class != NULL)
        class_set_add(&value->required_classes, class->base.number);
    else
        value->required_classes = (ClassSet){0};
    return TRUE;
}

static gboolean read_categories(EssPolicy *policy, const XmlElement *list, GError **error)
{
    const char *only_for = "securityClassificationValue";
    const Class *class = NULL;
    gint64 number = 0;

    if (xml_get(list, only_for) != NULL) {
        if (!xml_read_number(list, only_for, 0, LABEL_MAX_CLASSIFICATION, &number, error))
            return FALSE;
        class = policy->classes_by_number[number];
        if (class == NULL)
            return xml_fail_attribute(list, only_for, _("a class of this policy"), error);
    }
    XML_FOREACH (item, list, "item") {
        if (policy->tags->len == 0)
            policy_add_tag(policy, policy_add_tag_set(policy, "Categories", NULL), "Categories",
                           CATEGORY_RESTRICTIVE);
        if (!read_category(policy, policy->tags->pdata[0], item, class, error))
            return FALSE;
    }
    return TRUE;
}

gboolean trustedbird_read(EssPolicy *policy, const XmlElement *root, GError **error)
{
    XML_FOREACH (list, root, "securityClassification") {
        XML_FOREACH (item, list, "item") {
            if (!read_class(policy, item, error))
                return FALSE;
        }
    }
    rank_classes(policy);
    XML_FOREACH (marks, root, "privacyMark") {
        if (!read_privacy_marks(policy, marks, error))
            return FALSE;
    }
    XML_FOREACH (list, root, "securityCategories") {
        if (!read_categories(policy, list, error))
            return FALSE;
    }
    return TRUE;
}
