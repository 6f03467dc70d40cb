/* The access decision, and what a sender may choose. */
#include "nss-ess/i18n.h"
#include "nss-ess/policy/clearance.h"
#include "nss-ess/policy/names.h"
#include "nss-ess/policy/rules.h"

/* How many grants count: none in a clearance under another policy. */
static guint count_grants(const EssPolicy *policy, const EssClearance *clearance)
{
    return clearance != NULL && g_str_equal(clearance->policy, policy->oid) ? clearance->grants->len
                                                                            : 0;
}

static gboolean holds_any(const Grant *grant, const GPtrArray *values)
{
    for (guint i = 0; i < values->len; i++) {
        if (grant_holds(grant, values->pdata[i]))
            return TRUE;
    }
    return FALSE;
}

/* Why the grant does not cover the label's categories, or NULL if it does. */
static char *find_shortfall(const Grant *grant, const Selection *selection)
{
    for (guint i = 0; i < selection->values->len; i++) {
        const Value *value = selection->values->pdata[i];

        if (value->base.tag->kind == ESS_TAG_RESTRICTIVE && !grant_holds(grant, value))
            return g_strdup_printf(_("The clearance does not include %s."), value->base.selector);
    }
    for (guint i = 0; i < selection->clauses->len; i++) {
        const Clause *clause = selection->clauses->pdata[i];

        if (holds_any(grant, clause->values))
            continue;
        if (clause->values->len == 0)
            return g_strdup_printf(
                _("The label has the tag %s with no value, which nobody can match."),
                clause->tag->base.name);

        g_autofree char *names = names_join_values(clause->values);
        return clause->values->len == 1
                   ? g_strdup_printf(_("The clearance does not include %s."), names)
                   : g_strdup_printf(_("The clearance includes none of: %s."), names);
    }
    return NULL;
}

static EssDecision decide(const EssPolicy *policy, const Selection *selection,
                          const EssClearance *clearance, char **cause)
{
    guint count = count_grants(policy, clearance);

    if (selection->undefined != NULL) {
        *cause = g_strdup(selection->undefined);
        return ESS_DECISION_NOT_IN_POLICY;
    }
    for (guint i = 0; i < count; i++) {
        const Grant *grant = clearance->grants->pdata[i];

        if (!class_set_has(&grant->classes, selection->class->base.number))
            continue;
        g_free(*cause);
        *cause = find_shortfall(grant, selection);
        if (*cause == NULL)
            return ESS_DECISION_ALLOW;
    }
    if (count == 0)
        *cause = g_strdup_printf(_("No clearance is known under the policy %s."), policy->name);
    else if (*cause == NULL)
        *cause = g_strdup_printf(_("The clearance does not include the class %s."),
                                 selection->class->base.name);
    return ESS_DECISION_NOT_CLEARED;
}

EssDecision ess_policy_decide(const EssPolicy *policy, const EssLabel *label,
                              const EssClearance *clearance, char **cause)
{
    g_return_val_if_fail(policy != NULL && label != NULL, ESS_DECISION_NOT_IN_POLICY);

    g_autoptr(Selection) selection = selection_new(policy, label);
    g_autofree char *sentence = NULL;
    EssDecision decision = decide(policy, selection, clearance, &sentence);

    if (cause != NULL)
        *cause = g_steal_pointer(&sentence);
    return decision;
}

/* The grants that include the class. */
static GPtrArray *list_grants(const EssPolicy *policy, const EssClearance *clearance,
                              const EssClass *class)
{
    GPtrArray *grants = g_ptr_array_new();

    for (guint i = 0; i < count_grants(policy, clearance); i++) {
        Grant *grant = clearance->grants->pdata[i];

        if (class_set_has(&grant->classes, class->number))
            g_ptr_array_add(grants, grant);
    }
    return grants;
}

GPtrArray *ess_policy_list_selectable_classes(const EssPolicy *policy,
                                              const EssClearance *clearance)
{
    GPtrArray *classes = g_ptr_array_new();

    for (guint i = 0; i < policy->classes->len; i++) {
        EssClass *class = policy->classes->pdata[i];
        g_autoptr(GPtrArray) grants = list_grants(policy, clearance, class);

        if (!class->obsolete && grants->len > 0)
            g_ptr_array_add(classes, class);
    }
    return classes;
}

/* Whether the rules let `value` join the selection, or take the place of its tag's one value. */
static gboolean fits(const Selection *selection, const Value *value, guint chosen_in_tag)
{
    const EssTag *tag = value->base.tag;
    gboolean swap = tag->max_selection == 1;

    if (!rules_is_current(value) || !rules_allow_class(value, selection->class) ||
        (!swap && !selection_has(selection, value) && chosen_in_tag >= tag->max_selection))
        return FALSE;
    for (guint i = 0; i < selection->values->len; i++) {
        const Value *other = selection->values->pdata[i];

        /* Of two chosen values that clash, the first stays, so a picker keeps one. */
        if (selection_has(selection, value) && other == value)
            break;
        if (!(swap && other->base.tag == tag) && !rules_allow_pair(value, other))
            return FALSE;
    }
    return TRUE;
}

static void add_selectable(GPtrArray *values, const EssTag *tag, const Selection *selection,
                           const GPtrArray *grants)
{
    guint chosen = selection_count(selection, tag->values);
    gboolean whole = tag->kind == ESS_TAG_INFORMATIVE;

    for (guint i = 0; tag->kind == ESS_TAG_PERMISSIVE && i < grants->len; i++)
        whole = whole || holds_any(grants->pdata[i], tag->values);
    for (guint i = 0; i < tag->values->len; i++) {
        Value *value = tag->values->pdata[i];
        gboolean cleared = whole;

        for (guint at = 0; !cleared && at < grants->len; at++)
            cleared = grant_holds(grants->pdata[at], value);
        if (cleared && fits(selection, value, chosen))
            g_ptr_array_add(values, value);
    }
}

GPtrArray *ess_policy_list_selectable_values(const EssPolicy *policy, const EssLabel *partial,
                                             const EssClearance *clearance)
{
    g_return_val_if_fail(policy != NULL && partial != NULL, NULL);

    g_autoptr(Selection) selection = selection_new(policy, partial);
    GPtrArray *values = g_ptr_array_new();
    if (selection->class == NULL)
        return values;

    g_autoptr(GPtrArray) grants = list_grants(policy, clearance, &selection->class->base);
    for (guint i = 0; grants->len > 0 && i < policy->tags->len; i++)
        add_selectable(values, policy->tags->pdata[i], selection, grants);
    return values;
}
