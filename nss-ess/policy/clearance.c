#include "nss-ess/policy/clearance.h"

#include "nss-ess/asn1/oid.h"
#include "nss-ess/error.h"
#include "nss-ess/policy/names.h"

#define GRANT_SEPARATOR "|"

static void grant_free(gpointer data)
{
    Grant *grant = data;

    g_hash_table_unref(grant->categories);
    g_free(grant);
}

EssClearance *clearance_new_empty(const char *policy)
{
    EssClearance *clearance = g_atomic_rc_box_new(EssClearance);

    *clearance = (EssClearance){g_strdup(policy), g_ptr_array_new_with_free_func(grant_free)};
    return clearance;
}

Grant *clearance_add_grant(EssClearance *clearance)
{
    Grant *grant = g_new0(Grant, 1);

    grant->categories = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_ptr_array_add(clearance->grants, grant);
    return grant;
}

static void clearance_clear(gpointer data)
{
    EssClearance *clearance = data;

    g_free(clearance->policy);
    g_ptr_array_unref(clearance->grants);
}

EssClearance *ess_clearance_ref(EssClearance *clearance)
{
    return g_atomic_rc_box_acquire(clearance);
}

void ess_clearance_unref(EssClearance *clearance)
{
    g_atomic_rc_box_release_full(clearance, clearance_clear);
}

const char *ess_clearance_get_policy(const EssClearance *clearance)
{
    return clearance->policy;
}

/* ---- By name ---- */

static gboolean grant_up_to(Grant *grant, const EssPolicy *policy, const char *name, GError **error)
{
    const Class *top = names_find_class(policy, name, error);

    if (top == NULL)
        return FALSE;
    if (!policy->ranked)
        return ess_fail(error, ESS_ERROR_POLICY,
                        _("The policy %s does not say which of its classes are higher. Name each "
                          "class of the clearance."),
                        policy->name);
    for (guint i = 0; i < policy->classes->len; i++) {
        const EssClass *class = policy->classes->pdata[i];

        if (class->rank <= top->base.rank)
            class_set_add(&grant->classes, class->number);
    }
    return TRUE;
}

static gboolean grant_classes(Grant *grant, const EssPolicy *policy, const char *const *names,
                              GError **error)
{
    for (gsize i = 0; names != NULL && names[i] != NULL; i++) {
        const Class *class = names_find_class(policy, names[i], error);

        if (class == NULL)
            return FALSE;
        class_set_add(&grant->classes, class->base.number);
    }
    return !class_set_is_empty(&grant->classes) ||
           ess_fail(error, ESS_ERROR_POLICY, _("A clearance needs at least one class."));
}

EssClearance *ess_clearance_new(const EssPolicy *policy, const char *up_to,
                                const char *const *classes, const char *const *categories,
                                GError **error)
{
    g_return_val_if_fail(policy != NULL, NULL);

    g_autoptr(EssClearance) clearance = clearance_new_empty(policy->oid);
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    Grant *grant = clearance_add_grant(clearance);

    if ((up_to != NULL && !grant_up_to(grant, policy, up_to, error)) ||
        !grant_classes(grant, policy, classes, error))
        return NULL;
    for (gsize i = 0; categories != NULL && categories[i] != NULL; i++) {
        if (!names_collect_values(policy, categories[i], values, error))
            return NULL;
    }
    for (guint i = 0; i < values->len; i++)
        g_hash_table_add(grant->categories, g_strdup(((const Value *)values->pdata[i])->id));
    return g_steal_pointer(&clearance);
}

GStrv ess_clearance_dup_classes(const EssClearance *clearance, const EssPolicy *policy)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (guint i = 0; i < policy->classes->len; i++) {
        const EssClass *class = policy->classes->pdata[i];
        gboolean held = FALSE;

        for (guint at = 0; !held && at < clearance->grants->len; at++)
            held = class_set_has(&((Grant *)clearance->grants->pdata[at])->classes, class->number);
        if (held)
            g_strv_builder_add(names, class->name);
    }
    return g_strv_builder_end(names);
}

GStrv ess_clearance_dup_categories(const EssClearance *clearance, const EssPolicy *policy)
{
    g_autoptr(GStrvBuilder) selectors = g_strv_builder_new();

    for (guint i = 0; i < policy->values->len; i++) {
        const Value *value = policy->values->pdata[i];
        gboolean held = FALSE;

        for (guint at = 0; !held && at < clearance->grants->len; at++)
            held = grant_holds(clearance->grants->pdata[at], value);
        if (held)
            g_strv_builder_add(selectors, value->base.selector);
    }
    return g_strv_builder_end(selectors);
}

/* ---- As stored: the policy's OID, then class numbers and category identities, by spaces ---- */

static void append_grant(GString *text, const Grant *grant)
{
    g_autoptr(GList) ids =
        g_list_sort(g_hash_table_get_keys(grant->categories), (GCompareFunc)strcmp);

    for (int number = 0; number <= LABEL_MAX_CLASSIFICATION; number++) {
        if (class_set_has(&grant->classes, number))
            g_string_append_printf(text, " %d", number);
    }
    for (const GList *id = ids; id != NULL; id = id->next)
        g_string_append_printf(text, " %s", (const char *)id->data);
}

char *ess_clearance_to_string(const EssClearance *clearance)
{
    GString *text = g_string_new(clearance->policy);

    for (guint i = 0; i < clearance->grants->len; i++) {
        g_string_append(text, i > 0 ? " " GRANT_SEPARATOR : "");
        append_grant(text, clearance->grants->pdata[i]);
    }
    return g_string_free(text, FALSE);
}

static gboolean read_word(EssClearance *clearance, const char *word)
{
    Grant *grant = clearance->grants->pdata[clearance->grants->len - 1];
    g_autofree char *id = category_id_normalize(word);
    gint64 number = 0;

    if (id != NULL)
        g_hash_table_add(grant->categories, g_steal_pointer(&id));
    else if (g_ascii_string_to_signed(word, 10, 0, LABEL_MAX_CLASSIFICATION, &number, NULL))
        class_set_add(&grant->classes, (int)number);
    else if (g_str_equal(word, GRANT_SEPARATOR))
        clearance_add_grant(clearance);
    else
        return *word == '\0';
    return TRUE;
}

static EssClearance *fail_stored(const char *word, GError **error)
{
    g_autofree char *clean = ess_text_clean(word);

    ess_fail(error, ESS_ERROR_MALFORMED,
             _("The stored clearance is damaged at “%s”. Set it again."), clean);
    return NULL;
}

EssClearance *ess_clearance_from_string(const char *text, GError **error)
{
    g_return_val_if_fail(text != NULL, NULL);

    g_auto(GStrv) words = g_strsplit_set(&text[strspn(text, " \t")], " \t\r\n", -1);
    g_autoptr(GBytes) content = words[0] != NULL ? ber_oid_from_string(words[0]) : NULL;
    if (content == NULL)
        return fail_stored(words[0] != NULL ? words[0] : "", error);

    g_autofree char *policy = ber_oid_to_string(ess_view_of(content));
    g_autoptr(EssClearance) clearance = clearance_new_empty(policy);
    clearance_add_grant(clearance);
    for (gsize i = 1; words[i] != NULL; i++) {
        if (!read_word(clearance, words[i]))
            return fail_stored(words[i], error);
    }
    return g_steal_pointer(&clearance);
}

/* ---- Combining ---- */

/* Adds what both grants hold, unless they share no class. */
static void add_common(EssClearance *clearance, const Grant *a, const Grant *b)
{
    ClassSet classes = a->classes;
    GHashTableIter iter;
    gpointer id = NULL;

    for (gsize i = 0; i < sizeof classes.bits; i++)
        classes.bits[i] &= b->classes.bits[i];
    if (class_set_is_empty(&classes))
        return;

    Grant *common = clearance_add_grant(clearance);
    common->classes = classes;
    g_hash_table_iter_init(&iter, a->categories);
    while (g_hash_table_iter_next(&iter, &id, NULL)) {
        if (g_hash_table_contains(b->categories, id))
            g_hash_table_add(common->categories, g_strdup(id));
    }
}

static void add_copies(EssClearance *clearance, const EssClearance *source)
{
    for (guint i = 0; i < source->grants->len; i++)
        add_common(clearance, source->grants->pdata[i], source->grants->pdata[i]);
}

EssClearance *ess_clearance_union(const EssClearance *a, const EssClearance *b)
{
    if (a == NULL || b == NULL)
        return a == b ? NULL : ess_clearance_ref((EssClearance *)(a != NULL ? a : b));
    g_return_val_if_fail(g_str_equal(a->policy, b->policy), NULL);

    g_autoptr(EssClearance) both = clearance_new_empty(a->policy);
    add_copies(both, a);
    add_copies(both, b);
    return both->grants->len > 0 ? g_steal_pointer(&both) : NULL;
}

EssClearance *ess_clearance_intersect(const EssClearance *a, const EssClearance *b)
{
    if (a == NULL || b == NULL || !g_str_equal(a->policy, b->policy))
        return NULL;

    g_autoptr(EssClearance) common = clearance_new_empty(a->policy);
    for (guint i = 0; i < a->grants->len; i++) {
        for (guint at = 0; at < b->grants->len; at++)
            add_common(common, a->grants->pdata[i], b->grants->pdata[at]);
    }
    return common->grants->len > 0 ? g_steal_pointer(&common) : NULL;
}
