/* Equivalent labels, made by a SPIF's mappings. */
#include "nss-ess/error.h"
#include "nss-ess/policy/rules.h"

typedef struct {
    const EssPolicy *policy;
    const Selection *selection;
    const char *target_oid;
    const char *target_name;
    const EssPolicy *target; /* May be NULL. */
    int classification;
    GArray *categories;      /* Category. */
    GPtrArray *requirements; /* Of the mappings that were used. */
} Translation;

static gboolean fail_unmapped(const Translation *translation, const char *name, GError **error)
{
    return ess_fail(error, ESS_ERROR_POLICY, _("%s has no equivalent in the policy %s."), name,
                    translation->target_name);
}

static gboolean goes_to(const Mapping *mapping, const char *oid)
{
    return mapping->outgoing && g_str_equal(mapping->policy, oid);
}

static gboolean comes_from(const Mapping *mapping, const char *oid)
{
    return mapping->incoming && !mapping->discard && g_str_equal(mapping->policy, oid);
}

/* The first of `mappings` that leads to the target. Its requirements then apply. */
static const Mapping *use_mapping(Translation *translation, const GPtrArray *mappings)
{
    for (guint i = 0; i < mappings->len; i++) {
        const Mapping *mapping = mappings->pdata[i];

        if (goes_to(mapping, translation->target_oid)) {
            g_ptr_array_extend(translation->requirements, mapping->requirements, NULL, NULL);
            return mapping;
        }
    }
    return NULL;
}

static const Value *find_value(const EssPolicy *policy, const Category *category)
{
    g_autofree char *id = category_dup_id(category);

    return g_hash_table_lookup(policy->values_by_id, id);
}

static void add_category(Translation *translation, Category category)
{
    /* The target knows best how its informative values are written. */
    const Value *value =
        translation->target != NULL ? find_value(translation->target, &category) : NULL;

    g_array_append_vals(translation->categories, value != NULL ? &value->category : &category, 1);
}

static gboolean map_value(Translation *translation, const Value *value)
{
    gboolean mapped = FALSE;

    for (guint i = 0; i < value->mappings->len; i++) {
        const Mapping *mapping = value->mappings->pdata[i];

        if (!goes_to(mapping, translation->target_oid))
            continue;
        if (!mapping->discard)
            add_category(translation, mapping->target);
        mapped = TRUE;
    }
    if (mapped)
        return TRUE;

    /* An equivalent tag set has the same values under another OID. */
    const Mapping *whole = use_mapping(translation, value_get_tag(value)->set->mappings);
    if (whole == NULL)
        return FALSE;

    Category category = value->category;
    category.oid = whole->target.oid;
    if (!whole->discard)
        add_category(translation, category);
    return TRUE;
}

static gboolean map_outgoing(Translation *translation, GError **error)
{
    const GPtrArray *values = translation->selection->values;

    use_mapping(translation, translation->policy->mappings);
    for (guint i = 0; i < values->len; i++) {
        const Value *value = values->pdata[i];

        if (!map_value(translation, value))
            return fail_unmapped(translation, value->base.selector, error);
    }
    return TRUE;
}

/* The highest class of the target that claims the label's class. */
static const Class *find_incoming_class(const Translation *translation)
{
    const GPtrArray *classes = translation->target->classes;
    guint64 number = (guint64)translation->selection->class->base.number;

    for (guint left = classes->len; left > 0; left--) {
        const Class *class = classes->pdata[left - 1];

        for (guint i = 0; i < class->mappings->len; i++) {
            const Mapping *mapping = class->mappings->pdata[i];

            if (comes_from(mapping, translation->policy->oid) && mapping->target.number == number)
                return class;
        }
    }
    return NULL;
}

/* The values of the label's policy for which the target's `value` stands. NULL for one it lacks. */
static GPtrArray *list_sources(const Translation *translation, const Value *value)
{
    const GPtrArray *set_mappings = value_get_tag(value)->set->mappings;
    const EssPolicy *policy = translation->policy;
    GPtrArray *sources = g_ptr_array_new();

    for (guint i = 0; i < value->mappings->len; i++) {
        const Mapping *mapping = value->mappings->pdata[i];

        if (comes_from(mapping, policy->oid))
            g_ptr_array_add(sources, (Value *)find_value(policy, &mapping->target));
    }
    for (guint i = 0; sources->len == 0 && i < set_mappings->len; i++) {
        const Mapping *mapping = set_mappings->pdata[i];
        Category category = value->category;

        category.oid = mapping->target.oid;
        if (comes_from(mapping, policy->oid))
            g_ptr_array_add(sources, (Value *)find_value(policy, &category));
    }
    return sources;
}

/* A value that stands for several is used only if the label has them all. */
static gboolean map_incoming(Translation *translation, GError **error)
{
    const Selection *selection = translation->selection;
    g_autoptr(GHashTable) covered = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < translation->target->values->len; i++) {
        const Value *value = translation->target->values->pdata[i];
        g_autoptr(GPtrArray) sources = list_sources(translation, value);

        if (sources->len == 0 || selection_count(selection, sources) < sources->len)
            continue;
        add_category(translation, value->category);
        for (guint at = 0; at < sources->len; at++)
            g_hash_table_add(covered, sources->pdata[at]);
    }
    for (guint i = 0; i < selection->values->len; i++) {
        const Value *value = selection->values->pdata[i];

        if (!g_hash_table_contains(covered, value))
            return fail_unmapped(translation, value->base.selector, error);
    }
    return TRUE;
}

static gboolean map_label(Translation *translation, GError **error)
{
    const Class *class = translation->selection->class;
    const Mapping *mapping = use_mapping(translation, class->mappings);

    if (mapping != NULL) {
        translation->classification = (int)mapping->target.number;
        return map_outgoing(translation, error);
    }

    const Class *incoming = translation->target != NULL ? find_incoming_class(translation) : NULL;
    if (incoming == NULL)
        return fail_unmapped(translation, class->base.name, error);
    translation->classification = incoming->base.number;
    return map_incoming(translation, error);
}

static guint count_present(const Translation *translation, const GPtrArray *values)
{
    g_autoptr(GHashTable) present = g_hash_table_new(NULL, NULL);
    guint count = 0;

    for (guint i = 0; i < translation->categories->len; i++)
        g_hash_table_add(present,
                         (Value *)find_value(translation->target,
                                             &g_array_index(translation->categories, Category, i)));
    for (guint i = 0; i < values->len; i++)
        count += g_hash_table_contains(present, values->pdata[i]) ? 1 : 0;
    return count;
}

/* Adds what the requirement asks for, unless that would take a choice. */
static gboolean meet_requirement(Translation *translation, const Requirement *requirement,
                                 GError **error)
{
    if (translation->target == NULL)
        return ess_fail(error, ESS_ERROR_POLICY,
                        _("Translating this label needs the policy %s. Install it first."),
                        translation->target_name);

    g_autoptr(GPtrArray) values =
        policy_list_group_values(translation->target, requirement->groups);
    for (guint i = 0;
         i < values->len && (requirement->operation == REQUIRE_ALL || values->len == 1); i++)
        add_category(translation, ((const Value *)values->pdata[i])->category);
    return rules_is_met(requirement, count_present(translation, values), values->len) ||
           ess_fail(error, ESS_ERROR_POLICY,
                    _("The mapping to the policy %s needs a category that it does not settle."),
                    translation->target_name);
}

static EssLabel *build(const Translation *translation, const char *privacy_mark, GError **error)
{
    g_autoptr(GPtrArray) categories = g_ptr_array_new();

    for (guint i = 0; i < translation->categories->len; i++)
        g_ptr_array_add(categories, &g_array_index(translation->categories, Category, i));

    g_autoptr(GPtrArray) encoded = category_encode_all(categories);
    g_autoptr(EssLabel) label = label_new(translation->target_oid, translation->classification,
                                          privacy_mark, encoded, error);
    if (label != NULL && translation->target != NULL &&
        !ess_policy_validate(translation->target, label, ESS_LABEL_EXISTING, error)) {
        g_prefix_error(error, _("The equivalent label breaks the policy %s: "),
                       translation->target_name);
        return NULL;
    }
    return g_steal_pointer(&label);
}

static const char *get_target_name(const EssPolicy *policy, const char *oid)
{
    for (guint i = 0; i < policy->equivalents->len; i++) {
        const EssEquivalentPolicy *other = policy->equivalents->pdata[i];

        if (g_str_equal(other->oid, oid))
            return other->name;
    }
    return oid;
}

EssLabel *ess_policy_translate(const EssPolicy *policy, const EssLabel *label,
                               const char *target_oid, const EssPolicy *target, GError **error)
{
    g_return_val_if_fail(policy != NULL && label != NULL && target_oid != NULL, NULL);
    g_return_val_if_fail(target == NULL || g_str_equal(target->oid, target_oid), NULL);

    /* A tag that is empty or repeated would come out wider than it went in. */
    if (!ess_policy_validate(policy, label, ESS_LABEL_EXISTING, error))
        return NULL;

    g_autoptr(Selection) selection = selection_new(policy, label);
    g_autoptr(GArray) categories = g_array_new(FALSE, FALSE, sizeof(Category));
    g_autoptr(GPtrArray) requirements = g_ptr_array_new();
    Translation translation = {
        .policy = policy,
        .selection = selection,
        .target_oid = target_oid,
        .target_name = target != NULL ? target->name : get_target_name(policy, target_oid),
        .target = target,
        .categories = categories,
        .requirements = requirements,
    };

    if (!map_label(&translation, error))
        return NULL;
    for (guint i = 0; i < requirements->len; i++) {
        if (!meet_requirement(&translation, requirements->pdata[i], error))
            return NULL;
    }
    return build(&translation, ess_label_get_privacy_mark(label), error);
}
