#include "nss-ess/policy/names.h"

#include "nss-ess/error.h"

#define MAX_LISTED 12

/* More namesakes than this are not told apart, which keeps indexing linear. */
#define MAX_NAMESAKES 8

static char *fold(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);

    g_strstrip(valid);
    if (g_str_is_ascii(valid))
        return g_ascii_strdown(valid, -1);

    g_autofree char *folded = g_utf8_casefold(valid, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT);
}

gboolean names_equal(const char *a, const char *b)
{
    g_autofree char *first = fold(a);
    g_autofree char *second = fold(b);

    return g_str_equal(first, second);
}

static gboolean has_phrase(const GPtrArray *wordings, const char *phrase)
{
    for (guint i = 0; i < wordings->len; i++) {
        const Wording *wording = wordings->pdata[i];

        if (wording->role == WORDING_PHRASE && wording->text != NULL && *wording->text != '\0' &&
            names_equal(wording->text, phrase))
            return TRUE;
    }
    return FALSE;
}

/* Joins the first few. `offset` is where each item keeps its name. */
static char *join(const GPtrArray *items, glong offset)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < MIN(items->len, MAX_LISTED); i++) {
        g_string_append(text, i > 0 ? ", " : "");
        g_string_append(text, G_STRUCT_MEMBER(const char *, items->pdata[i], offset));
    }
    g_string_append(text, items->len > MAX_LISTED ? ", …" : "");
    return g_string_free(text, FALSE);
}

char *names_join_values(const GPtrArray *values)
{
    return join(values, G_STRUCT_OFFSET(EssTagValue, selector));
}

/* The ways to name a class, from the surest. */
typedef enum {
    BY_EXACT_NAME,
    BY_NAME,
    BY_PHRASE,
    BY_NUMBER
} ClassMatch;

static gboolean class_matches(const Class *class, const char *name, ClassMatch way)
{
    gint64 number = 0;

    switch (way) {
    case BY_EXACT_NAME:
        return g_str_equal(class->base.name, name);
    case BY_NAME:
        return names_equal(class->base.name, name);
    case BY_PHRASE:
        return has_phrase(class->wordings, name);
    default:
        return g_ascii_string_to_signed(name, 10, class->base.number, class->base.number, &number,
                                        NULL);
    }
}

const Class *names_find_class(const EssPolicy *policy, const char *name, GError **error)
{
    const Class *found = NULL;
    guint count = 0;

    for (ClassMatch way = BY_EXACT_NAME; count == 0 && way <= BY_NUMBER; way++) {
        for (guint i = 0; i < policy->classes->len; i++) {
            if (class_matches(policy->classes->pdata[i], name, way)) {
                found = policy->classes->pdata[i];
                count++;
            }
        }
    }
    if (count == 1)
        return found;

    g_autofree char *clean = ess_text_clean(name);
    g_autofree char *choices = join(policy->classes, G_STRUCT_OFFSET(EssClass, name));
    ess_fail(error, ESS_ERROR_POLICY, _("The policy %s has no class “%s”. Choose from: %s."),
             policy->name, clean, choices);
    return NULL;
}

/* The key of values_by_name, whose entries list the values that a selector may mean. */
static char *dup_key(const char *selector)
{
    g_auto(GStrv) parts = g_strsplit(selector, "=", 2);

    if (g_strv_length(parts) != 2)
        return g_strdup("");

    g_autofree char *set = fold(parts[0]);
    g_autofree char *name = fold(parts[1]);
    return g_strconcat(set, "=", name, NULL);
}

static char *dup_selector(const char *set, const Value *value)
{
    return g_strconcat(set, "=", value->base.name, NULL);
}

static gboolean is_spelled(const char *selector, const char *set, const Value *value)
{
    g_autofree char *spelled = dup_selector(set, value);

    return g_str_equal(selector, spelled);
}

/* The one candidate, or else the one that is spelled exactly so. */
static const Value *choose(const GPtrArray *candidates, const char *selector)
{
    const Value *exact = NULL;

    if (candidates->len == 1)
        return candidates->pdata[0];
    for (guint i = 0; candidates->len <= MAX_NAMESAKES && i < candidates->len; i++) {
        const Value *value = candidates->pdata[i];

        if (!is_spelled(selector, value->base.tag->set_name, value) &&
            !is_spelled(selector, value->base.tag->name, value))
            continue;
        if (exact != NULL)
            return NULL;
        exact = value;
    }
    return exact;
}

static void index_value(EssPolicy *policy, const char *set, Value *value)
{
    g_autofree char *selector = dup_selector(set, value);
    g_autofree char *key = dup_key(selector);
    GPtrArray *namesakes = g_hash_table_lookup(policy->values_by_name, key);

    if (namesakes == NULL) {
        namesakes = policy_new_list(policy);
        g_hash_table_insert(policy->values_by_name, g_steal_pointer(&key), namesakes);
    }
    if (namesakes->len == 0 || namesakes->pdata[namesakes->len - 1] != value)
        g_ptr_array_add(namesakes, value);
}

static char *dup_unique_selector(const EssPolicy *policy, const Value *value)
{
    const char *sets[] = {value->base.tag->set_name, value->base.tag->name};

    for (gsize i = 0; i < G_N_ELEMENTS(sets); i++) {
        g_autofree char *selector = dup_selector(sets[i], value);
        g_autofree char *key = dup_key(selector);

        if (choose(g_hash_table_lookup(policy->values_by_name, key), selector) == value)
            return g_steal_pointer(&selector);
    }
    return g_strdup(value->id);
}

void names_index_values(EssPolicy *policy)
{
    for (guint i = 0; i < policy->values->len; i++) {
        Value *value = policy->values->pdata[i];

        index_value(policy, value->base.tag->set_name, value);
        if (!g_str_equal(value->base.tag->name, value->base.tag->set_name))
            index_value(policy, value->base.tag->name, value);
    }
    for (guint i = 0; i < policy->values->len; i++) {
        Value *value = policy->values->pdata[i];

        value->base.selector = policy_keep(policy, dup_unique_selector(policy, value));
    }
}

/* The values of each set or tag that the selector starts with. */
static GPtrArray *list_set_values(const EssPolicy *policy, const char *selector)
{
    g_autofree char *set = g_strndup(selector, strcspn(selector, "="));
    GPtrArray *values = g_ptr_array_new();

    for (guint i = 0; i < policy->tags->len; i++) {
        const EssTag *tag = policy->tags->pdata[i];

        if (names_equal(tag->set_name, set) || names_equal(tag->name, set))
            g_ptr_array_extend(values, tag->values, NULL, NULL);
    }
    return values;
}

static GPtrArray *list_candidates(const EssPolicy *policy, const char *selector,
                                  const EssTagKind *kind)
{
    g_autofree char *key = dup_key(selector);
    GPtrArray *named = g_hash_table_lookup(policy->values_by_name, key);
    g_autoptr(GPtrArray) pool =
        named != NULL ? g_ptr_array_ref(named) : list_set_values(policy, selector);
    const char *equals = strchr(selector, '=');
    GPtrArray *candidates = g_ptr_array_new();

    for (guint i = 0; equals != NULL && i < pool->len; i++) {
        Value *value = pool->pdata[i];

        if ((kind == NULL || value->base.tag->kind == *kind) &&
            (named != NULL || has_phrase(value->wordings, &equals[1])))
            g_ptr_array_add(candidates, value);
    }
    return candidates;
}

static void fail_unknown_value(const EssPolicy *policy, const char *selector, GError **error)
{
    g_autofree char *clean = ess_text_clean(selector);
    g_autoptr(GPtrArray) in_set = list_set_values(policy, selector);

    if (policy->values->len == 0) {
        ess_fail(error, ESS_ERROR_POLICY, _("The policy %s has no categories, so none is “%s”."),
                 policy->name, clean);
    } else if (in_set->len > 0) {
        g_autofree char *choices = names_join_values(in_set);
        ess_fail(error, ESS_ERROR_POLICY, _("The policy %s has no category “%s”. Choose from: %s."),
                 policy->name, clean, choices);
    } else {
        g_autofree char *choices = join(policy->tags, G_STRUCT_OFFSET(EssTag, name));
        ess_fail(error, ESS_ERROR_POLICY,
                 _("The policy %s has no category “%s”. Write SET=VALUE, with SET one of: %s."),
                 policy->name, clean, choices);
    }
}

const Value *names_find_value(const EssPolicy *policy, const char *selector, const EssTagKind *kind,
                              GError **error)
{
    const Value *value = g_hash_table_lookup(policy->values_by_id, selector);

    if (value != NULL)
        return value;

    g_autoptr(GPtrArray) candidates = list_candidates(policy, selector, kind);
    value = choose(candidates, selector);
    if (candidates->len == 0) {
        fail_unknown_value(policy, selector, error);
    } else if (value == NULL) {
        g_autofree char *clean = ess_text_clean(selector);
        g_autofree char *choices = names_join_values(candidates);
        ess_fail(error, ESS_ERROR_POLICY, _("“%s” is ambiguous in the policy %s. Choose from: %s."),
                 clean, policy->name, choices);
    }
    return value;
}

gboolean names_collect_values(const EssPolicy *policy, const char *selector, GPtrArray *values,
                              GError **error)
{
    g_autofree char *key = dup_key(selector);

    if (g_strcmp0(strchr(key, '='), "=*") == 0 &&
        !g_hash_table_contains(policy->values_by_name, key)) {
        g_autoptr(GPtrArray) in_set = list_set_values(policy, selector);

        g_ptr_array_extend(values, in_set, NULL, NULL);
        if (in_set->len > 0)
            return TRUE;
    }

    const Value *value = names_find_value(policy, selector, NULL, error);
    if (value != NULL)
        g_ptr_array_add(values, (Value *)value);
    return value != NULL;
}
