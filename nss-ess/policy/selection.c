#include "nss-ess/policy/selection.h"

#include "nss-ess/error.h"
#include "nss-ess/policy/names.h"

#define X411_UNMARKED 0
#define MAX_QUOTED 80

static const Class *find_class(const EssPolicy *policy, const EssLabel *label)
{
    int number = ess_label_get_classification(label);

    if (!g_str_equal(ess_label_get_policy(label), policy->oid))
        return NULL;
    if (number != ESS_NO_CLASSIFICATION)
        return policy->classes_by_number[number];

    /* A missing class is not the lowest one. Only X.411's "unmarked" means the same. */
    const Class *zero = policy->classes_by_number[X411_UNMARKED];
    return zero != NULL && names_equal(zero->base.name, "unmarked") ? zero : NULL;
}

static char *describe_undefined_class(const EssPolicy *policy, const EssLabel *label)
{
    int number = ess_label_get_classification(label);

    if (!g_str_equal(ess_label_get_policy(label), policy->oid))
        return g_strdup_printf(_("The label belongs to the policy %s, not to %s."),
                               ess_label_get_policy(label), policy->name);
    if (number == ESS_NO_CLASSIFICATION)
        return g_strdup_printf(_("The label has no class, and the policy %s needs one."),
                               policy->name);
    return g_strdup_printf(_("The policy %s does not define the class number %d."), policy->name,
                           number);
}

/* The reading of one SecurityCategory. */
typedef struct {
    const EssPolicy *policy;
    Selection *selection;
    GHashTable *seen;    /* Value. */
    GHashTable *clauses; /* From Tag to Clause. */
    GHashTable *earlier; /* The tags that had a clause in any SecurityCategory so far. */
    char *undefined;     /* The value that stopped it. */
} Reading;

static void clause_free(gpointer data)
{
    Clause *clause = data;

    g_ptr_array_unref(clause->values);
    g_free(clause);
}

static Clause *get_clause(Reading *reading, const Tag *tag)
{
    Clause *clause = g_hash_table_lookup(reading->clauses, tag);

    if (clause != NULL)
        return clause;
    clause = g_new(Clause, 1);
    *clause = (Clause){tag, g_ptr_array_new()};
    g_ptr_array_add(reading->selection->clauses, clause);
    g_hash_table_insert(reading->clauses, (Tag *)tag, clause);
    if (!g_hash_table_add(reading->earlier, (Tag *)tag))
        reading->selection->repeated = tag;
    return clause;
}

static gboolean add_category(const Category *category, gpointer data)
{
    Reading *reading = data;
    Selection *selection = reading->selection;
    g_autofree char *id = category_dup_id(category);
    Value *value = g_hash_table_lookup(reading->policy->values_by_id, id);

    if (value == NULL) {
        reading->undefined = g_steal_pointer(&id);
        return FALSE;
    }
    if (g_hash_table_add(selection->members, value))
        g_ptr_array_add(selection->values, value);
    else
        selection->repeated = value_get_tag(value);
    if (g_hash_table_add(reading->seen, value) && value->base.tag->kind == ESS_TAG_PERMISSIVE)
        g_ptr_array_add(get_clause(reading, value_get_tag(value))->values, value);
    return TRUE;
}

static void read_category(Reading *reading, const SecurityCategory *encoded)
{
    const EssPolicy *policy = reading->policy;
    Selection *selection = reading->selection;
    g_autofree char *group = category_decode(encoded, add_category, reading);
    g_autofree char *value = g_steal_pointer(&reading->undefined);
    const Tag *tag = group != NULL ? g_hash_table_lookup(policy->tags_by_group, group) : NULL;

    if (tag != NULL) {
        if (tag->base.kind == ESS_TAG_PERMISSIVE && g_hash_table_size(reading->seen) == 0)
            get_clause(reading, tag);
        return;
    }
    selection->has_undefined_category = TRUE;
    if (selection->undefined != NULL)
        return;

    g_autofree char *quoted = g_strndup(value != NULL ? value : group, MAX_QUOTED);
    selection->undefined =
        quoted != NULL
            ? g_strdup_printf(_("The policy %s does not define the category %s."), policy->name,
                              quoted)
            : g_strdup_printf(_("The policy %s does not define this form of the category type %s."),
                              policy->name, encoded->type);
}

static int compare_order(gconstpointer a, gconstpointer b)
{
    guint first = (*(const Value *const *)a)->order;
    guint second = (*(const Value *const *)b)->order;

    return (first > second) - (first < second);
}

Selection *selection_new(const EssPolicy *policy, const EssLabel *label)
{
    const GPtrArray *categories = label_get_categories(label);
    g_autoptr(GHashTable) earlier = g_hash_table_new(NULL, NULL);
    Selection *selection = g_new(Selection, 1);

    *selection = (Selection){.class = find_class(policy, label),
                             .values = g_ptr_array_new(),
                             .members = g_hash_table_new(NULL, NULL),
                             .clauses = g_ptr_array_new_with_free_func(clause_free)};
    if (selection->class == NULL)
        selection->undefined = describe_undefined_class(policy, label);
    for (guint i = 0; i < categories->len; i++) {
        g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
        g_autoptr(GHashTable) clauses = g_hash_table_new(NULL, NULL);
        Reading reading = {policy, selection, seen, clauses, earlier, NULL};

        read_category(&reading, categories->pdata[i]);
    }
    g_ptr_array_sort(selection->values, compare_order);
    return selection;
}

Selection *selection_new_defined(const EssPolicy *policy, const EssLabel *label, GError **error)
{
    g_autoptr(Selection) selection = selection_new(policy, label);

    if (selection->undefined == NULL)
        return g_steal_pointer(&selection);
    g_set_error_literal(error, ESS_ERROR, ESS_ERROR_POLICY, selection->undefined);
    return NULL;
}

void selection_free(Selection *selection)
{
    g_ptr_array_unref(selection->values);
    g_hash_table_unref(selection->members);
    g_ptr_array_unref(selection->clauses);
    g_free(selection->undefined);
    g_free(selection);
}

gboolean selection_has(const Selection *selection, const Value *value)
{
    return g_hash_table_contains(selection->members, value);
}

guint selection_count(const Selection *selection, const GPtrArray *values)
{
    guint count = 0;

    for (guint i = 0; i < values->len; i++)
        count += selection_has(selection, values->pdata[i]) ? 1 : 0;
    return count;
}

EssLabel *selection_build_label(const EssPolicy *policy, int classification,
                                const GPtrArray *values, const char *privacy_mark, GError **error)
{
    g_autoptr(GPtrArray) categories = g_ptr_array_new();

    for (guint i = 0; i < values->len; i++)
        g_ptr_array_add(categories, &((Value *)values->pdata[i])->category);

    g_autoptr(GPtrArray) encoded = category_encode_all(categories);
    if (privacy_mark != NULL && *privacy_mark == '\0')
        privacy_mark = NULL;
    return label_new(policy->oid, classification, privacy_mark, encoded, error);
}

EssLabel *ess_policy_build_label(const EssPolicy *policy, const char *class_name,
                                 const char *const *categories, const char *privacy_mark,
                                 GError **error)
{
    g_return_val_if_fail(policy != NULL, NULL);

    const Class *class = names_find_class(policy, class_name != NULL ? class_name : "", error);
    g_autoptr(GPtrArray) values = g_ptr_array_new();

    if (class == NULL)
        return NULL;
    for (gsize i = 0; categories != NULL && categories[i] != NULL; i++) {
        const Value *value = names_find_value(policy, categories[i], NULL, error);

        if (value == NULL)
            return NULL;
        g_ptr_array_add(values, (Value *)value);
    }
    return selection_build_label(policy, class->base.number, values, privacy_mark, error);
}

const EssClass *ess_policy_get_label_class(const EssPolicy *policy, const EssLabel *label)
{
    return (const EssClass *)find_class(policy, label);
}

GStrv ess_policy_dup_label_categories(const EssPolicy *policy, const EssLabel *label,
                                      GError **error)
{
    g_autoptr(Selection) selection = selection_new_defined(policy, label, error);

    if (selection == NULL)
        return NULL;

    GStrv selectors = g_new0(char *, selection->values->len + 1);
    for (guint i = 0; i < selection->values->len; i++)
        selectors[i] = g_strdup(((const EssTagValue *)selection->values->pdata[i])->selector);
    return selectors;
}
