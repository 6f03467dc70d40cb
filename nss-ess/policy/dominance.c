/* Which of two labels protects more. */
#include "nss-ess/policy/selection.h"

/* Whether all who pass one of the selection's clauses pass `clause` too. */
static gboolean implies(const Selection *selection, const Clause *clause)
{
    g_autoptr(GHashTable) wide = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < clause->values->len; i++)
        g_hash_table_add(wide, clause->values->pdata[i]);
    for (guint i = 0; i < selection->clauses->len; i++) {
        const Clause *narrow = selection->clauses->pdata[i];
        guint at = 0;

        while (at < narrow->values->len && g_hash_table_contains(wide, narrow->values->pdata[at]))
            at++;
        if (at == narrow->values->len)
            return TRUE;
    }
    return FALSE;
}

gboolean ess_policy_is_lower(const EssPolicy *policy, const EssLabel *label,
                             const EssLabel *original)
{
    g_return_val_if_fail(policy != NULL && original != NULL, TRUE);

    if (label == NULL)
        return TRUE;
    if (ess_label_equal(label, original))
        return FALSE;

    g_autoptr(Selection) now = selection_new_defined(policy, label, NULL);
    g_autoptr(Selection) before = selection_new_defined(policy, original, NULL);
    if (now == NULL || before == NULL)
        return TRUE;
    if (now->class != before->class && now->class->base.rank <= before->class->base.rank)
        return TRUE;
    for (guint i = 0; i < before->values->len; i++) {
        const Value *value = before->values->pdata[i];

        if (value->base.tag->kind == ESS_TAG_RESTRICTIVE && !selection_has(now, value))
            return TRUE;
    }
    for (guint i = 0; i < before->clauses->len; i++) {
        if (!implies(now, before->clauses->pdata[i]))
            return TRUE;
    }
    return FALSE;
}

gboolean ess_policy_is_above_lowest(const EssPolicy *policy, const EssLabel *label)
{
    g_return_val_if_fail(policy != NULL && label != NULL, TRUE);

    const EssClass *class = ess_policy_get_label_class(policy, label);
    const EssClass *lowest = policy->classes->pdata[0];
    return class == NULL || !policy->ranked || class->rank > lowest->rank;
}
