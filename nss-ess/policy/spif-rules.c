/* SPIF's references to categories: the rules on which go together, and the equivalences. */
#include "nss-ess/i18n.h"
#include "nss-ess/policy/spif.h"

#define ALL_VALUES (-1)

gboolean spif_read_type(const XmlElement *element, CategorySyntax *type, GError **error)
{
    if (xml_is(element, "tagType", "restrictive"))
        *type = CATEGORY_RESTRICTIVE;
    else if (xml_is(element, "tagType", "permissive"))
        *type = CATEGORY_PERMISSIVE;
    else if (xml_is(element, "tagType", "tagType7") || xml_is(element, "tagType", "informative"))
        *type = CATEGORY_INFORMATIVE;
    else if (!xml_is(element, "tagType", "enumerated"))
        return xml_fail_attribute(element, "tagType",
                                  "restrictive | permissive | enumerated | tagType7", error);
    else if (xml_is(element, "enumType", "restrictive"))
        *type = CATEGORY_ENUMERATED_RESTRICTIVE;
    else if (xml_is(element, "enumType", "permissive"))
        *type = CATEGORY_ENUMERATED_PERMISSIVE;
    else
        return xml_fail_attribute(element, "enumType", "restrictive | permissive", error);
    return TRUE;
}

gboolean spif_read_lacv(const XmlElement *element, gboolean listed, gint64 *lacv, GError **error)
{
    return xml_read_number(element, "lacv", 0, listed ? G_MAXINT64 : CATEGORY_MAX_BIT, lacv, error);
}

static gboolean read_group_types(const XmlElement *element, guint *types, GError **error)
{
    CategorySyntax type = CATEGORY_RESTRICTIVE;

    if (xml_get(element, "tagType") == NULL)
        *types = G_MAXUINT;
    else if (xml_is(element, "tagType", "enumerated") && xml_get(element, "enumType") == NULL)
        *types = 1U << CATEGORY_ENUMERATED_RESTRICTIVE | 1U << CATEGORY_ENUMERATED_PERMISSIVE;
    else if (spif_read_type(element, &type, error))
        *types = 1U << type;
    else
        return FALSE;
    return TRUE;
}

/* `local` is FALSE for a reference into another policy, which cannot be checked yet. */
static gboolean read_group(SpifReader *reader, const XmlElement *element, gboolean local,
                           GPtrArray *groups, GError **error)
{
    Group *group = policy_alloc(reader->policy, Group);
    gboolean all = xml_get(element, "lacv") == NULL;

    group->set_name = policy_keep(reader->policy, xml_read_name(element, "tagSetRef", error));
    group->lacv = ALL_VALUES;
    if (group->set_name == NULL || !read_group_types(element, &group->types, error) ||
        !xml_read_flag(element, "all", &all, error) ||
        (!all && !spif_read_lacv(element, TRUE, &group->lacv, error)))
        return FALSE;
    g_ptr_array_add(groups, group);
    if (local) {
        g_ptr_array_add(reader->references, group);
        g_ptr_array_add(reader->references, (XmlElement *)element);
    }
    return TRUE;
}

static gboolean read_requirements(SpifReader *reader, const XmlElement *parent, gboolean local,
                                  GPtrArray *requirements, GError **error)
{
    XML_FOREACH (element, parent, "requiredCategory") {
        Requirement *requirement = policy_alloc(reader->policy, Requirement);

        if (xml_is(element, "operation", "onlyOne"))
            requirement->operation = REQUIRE_ONLY_ONE;
        else if (xml_is(element, "operation", "oneOrMore"))
            requirement->operation = REQUIRE_ONE_OR_MORE;
        else if (!xml_is(element, "operation", "all"))
            return xml_fail_attribute(element, "operation", "all | oneOrMore | onlyOne", error);

        requirement->groups = policy_new_list(reader->policy);
        XML_FOREACH (group, element, "categoryGroup") {
            if (!read_group(reader, group, local, requirement->groups, error))
                return FALSE;
        }
        if (requirement->groups->len == 0)
            return xml_fail(element, error, _("<%s> needs a <%s> inside it."), element->name,
                            "categoryGroup");
        g_ptr_array_add(requirements, requirement);
    }
    return TRUE;
}

gboolean spif_read_rules(SpifReader *reader, const XmlElement *parent, GPtrArray *requirements,
                         GPtrArray *exclusions, GError **error)
{
    XML_FOREACH (element, parent, "excludedCategory") {
        if (!read_group(reader, element, TRUE, exclusions, error))
            return FALSE;
    }
    return read_requirements(reader, parent, TRUE, requirements, error);
}

static char *dup_group_key(const char *set_name, guint type, gint64 lacv)
{
    return g_strdup_printf("%u %" G_GINT64_FORMAT " %s", type, lacv, set_name);
}

void spif_define_value(SpifReader *reader, const Value *value)
{
    const Tag *tag = value_get_tag(value);

    g_hash_table_add(reader->defined, dup_group_key(tag->set->name, tag->type, value->lacv));
    g_hash_table_add(reader->defined, dup_group_key(tag->set->name, tag->type, ALL_VALUES));
}

static gboolean is_defined(const SpifReader *reader, const Group *group)
{
    for (guint type = 0; type < CATEGORY_STRING; type++) {
        g_autofree char *key = dup_group_key(group->set_name, type, group->lacv);

        if (group->types & 1U << type && g_hash_table_contains(reader->defined, key))
            return TRUE;
    }
    return FALSE;
}

gboolean spif_check_references(const SpifReader *reader, GError **error)
{
    for (guint i = 0; i < reader->references->len; i += 2) {
        const Group *group = reader->references->pdata[i];
        const XmlElement *element = reader->references->pdata[i + 1];

        if (!g_hash_table_contains(reader->policy->sets_by_name, group->set_name))
            return xml_fail_attribute(element, "tagSetRef", _("a tag set of this policy"), error);
        if (!is_defined(reader, group))
            return xml_fail(element, error,
                            _("The tag set “%s” has no value of this type and lacv."),
                            group->set_name);
    }
    return TRUE;
}

/* What all kinds of equivalence have in common. */
static Mapping *read_mapping(SpifReader *reader, const XmlElement *element, const char *reference,
                             GPtrArray *mappings, GError **error)
{
    g_autofree char *name = xml_read_name(element, reference, error);
    Mapping *mapping = policy_alloc(reader->policy, Mapping);
    gboolean both = xml_get(element, "applied") == NULL || xml_is(element, "applied", "both");

    if (name == NULL)
        return NULL;
    *mapping = (Mapping){.policy = g_hash_table_lookup(reader->policies, name),
                         .outgoing = both || xml_is(element, "applied", "encrypt"),
                         .incoming = both || xml_is(element, "applied", "decrypt"),
                         .discard = xml_is(element, "action", "discard"),
                         .requirements = policy_new_list(reader->policy)};
    if (mapping->policy == NULL) {
        xml_fail_attribute(element, reference, _("a name from <equivalentPolicies>"), error);
        return NULL;
    }
    if (!mapping->outgoing && !mapping->incoming) {
        xml_fail_attribute(element, "applied", "encrypt | decrypt | both", error);
        return NULL;
    }
    g_ptr_array_add(mappings, mapping);
    return read_requirements(reader, element, FALSE, mapping->requirements, error) ? mapping : NULL;
}

gboolean spif_read_equivalent_policies(SpifReader *reader, const XmlElement *root, GError **error)
{
    EssPolicy *policy = reader->policy;

    XML_FOREACH (element, xml_child(root, "equivalentPolicies"), "equivalentPolicy") {
        EssEquivalentPolicy *other = policy_alloc(policy, EssEquivalentPolicy);

        other->name = policy_keep(policy, xml_read_name(element, "name", error));
        if (other->name == NULL)
            return FALSE;
        other->oid = policy_keep(policy, xml_read_oid(element, "id", error));
        if (other->oid == NULL)
            return FALSE;
        if (!g_hash_table_insert(reader->policies, other->name, other->oid))
            return xml_fail(element, error, _("The name “%s” is used twice."), other->name);
        if (read_mapping(reader, element, "name", policy->mappings, error) == NULL)
            return FALSE;
        if (!g_str_equal(other->oid, policy->oid))
            g_ptr_array_add(policy->equivalents, other);
    }
    return TRUE;
}

gboolean spif_read_class_mappings(SpifReader *reader, const XmlElement *parent, Class *class,
                                  GError **error)
{
    XML_FOREACH (element, parent, "equivalentClassification") {
        Mapping *mapping = read_mapping(reader, element, "policyRef", class->mappings, error);
        gint64 number = 0;

        if (mapping == NULL ||
            !xml_read_number(element, "lacv", 0, LABEL_MAX_CLASSIFICATION, &number, error))
            return FALSE;
        mapping->target.number = (guint64)number;
    }
    return TRUE;
}

gboolean spif_read_set_mappings(SpifReader *reader, const XmlElement *parent, TagSet *set,
                                GError **error)
{
    XML_FOREACH (element, parent, "equivalentSecurityCategoryTagSet") {
        Mapping *mapping = read_mapping(reader, element, "policyRef", set->mappings, error);

        if (mapping == NULL)
            return FALSE;
        mapping->target.oid = policy_keep(reader->policy, xml_read_oid(element, "id", error));
        if (mapping->target.oid == NULL)
            return FALSE;
    }
    return TRUE;
}

static gboolean read_target(EssPolicy *policy, const XmlElement *element, Category *target,
                            GError **error)
{
    gint64 lacv = 0;

    target->oid = policy_keep(policy, xml_read_oid(element, "tagSetId", error));
    if (target->oid == NULL || !spif_read_type(element, &target->syntax, error) ||
        !spif_read_lacv(element,
                        target->syntax != CATEGORY_RESTRICTIVE &&
                            target->syntax != CATEGORY_PERMISSIVE,
                        &lacv, error))
        return FALSE;
    target->number = (guint64)lacv;
    target->listed = target->syntax == CATEGORY_ENUMERATED_RESTRICTIVE ||
                     target->syntax == CATEGORY_ENUMERATED_PERMISSIVE || lacv > CATEGORY_MAX_BIT;
    return TRUE;
}

gboolean spif_read_value_mappings(SpifReader *reader, const XmlElement *parent, Value *value,
                                  GError **error)
{
    XML_FOREACH (element, parent, "equivalentSecCategoryTag") {
        Mapping *mapping = read_mapping(reader, element, "policyRef", value->mappings, error);

        if (mapping == NULL ||
            (!mapping->discard && !read_target(reader->policy, element, &mapping->target, error)))
            return FALSE;
    }
    return TRUE;
}
