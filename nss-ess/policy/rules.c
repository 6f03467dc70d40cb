#include "nss-ess/policy/rules.h"

#include "nss-ess/error.h"
#include "nss-ess/policy/names.h"

static gboolean is_now(Period period)
{
    gint64 now = g_get_real_time() / G_USEC_PER_SEC;

    return period.not_before <= now && now <= period.not_after;
}

gboolean rules_is_current(const Value *value)
{
    return !value->base.obsolete && is_now(value->period);
}

static gboolean excludes(const GPtrArray *exclusions, const Value *value)
{
    for (guint i = 0; i < exclusions->len; i++) {
        if (group_contains(exclusions->pdata[i], value))
            return TRUE;
    }
    return FALSE;
}

gboolean rules_allow_class(const Value *value, const Class *class)
{
    int number = class->base.number;

    return !class_set_has(&value->excluded_classes, number) &&
           !excludes(class->exclusions, value) &&
           (class_set_is_empty(&value->required_classes) ||
            class_set_has(&value->required_classes, number));
}

/* A value that excludes its whole tag means the others in it. */
gboolean rules_allow_pair(const Value *a, const Value *b)
{
    return a == b || (!excludes(a->exclusions, b) && !excludes(b->exclusions, a));
}

gboolean rules_is_met(const Requirement *requirement, guint count, guint total)
{
    if (requirement->operation == REQUIRE_ALL)
        return count == total && total > 0;
    return requirement->operation == REQUIRE_ONLY_ONE ? count == 1 : count > 0;
}

static gboolean check_requirements(const EssPolicy *policy, const Selection *selection,
                                   const char *owner, const GPtrArray *requirements, GError **error)
{
    for (guint i = 0; i < requirements->len; i++) {
        const Requirement *requirement = requirements->pdata[i];
        g_autoptr(GPtrArray) values = policy_list_group_values(policy, requirement->groups);

        if (rules_is_met(requirement, selection_count(selection, values), values->len))
            continue;

        g_autofree char *names = names_join_values(values);
        if (requirement->operation == REQUIRE_ALL || values->len == 1)
            return ess_fail(error, ESS_ERROR_POLICY, _("%s also needs %s."), owner, names);
        if (requirement->operation == REQUIRE_ONLY_ONE)
            return ess_fail(error, ESS_ERROR_POLICY, _("%s needs exactly one of: %s."), owner,
                            names);
        return ess_fail(error, ESS_ERROR_POLICY, _("%s needs at least one of: %s."), owner, names);
    }
    return TRUE;
}

static gboolean check_value(const EssPolicy *policy, const Selection *selection, const Value *value,
                            GError **error)
{
    if (!rules_allow_class(value, selection->class))
        return ess_fail(error, ESS_ERROR_POLICY, _("%s cannot be used with the class %s."),
                        value->base.selector, selection->class->base.name);
    for (guint i = 0; value->exclusions->len > 0 && i < selection->values->len; i++) {
        const Value *other = selection->values->pdata[i];

        if (!rules_allow_pair(value, other))
            return ess_fail(error, ESS_ERROR_POLICY, _("%s cannot be used together with %s."),
                            value->base.selector, other->base.selector);
    }
    return check_requirements(policy, selection, value->base.selector, value->requirements, error);
}

static gboolean check_tags(const EssPolicy *policy, const Selection *selection, GError **error)
{
    if (selection->repeated != NULL)
        return ess_fail(error, ESS_ERROR_POLICY,
                        _("The label repeats the tag %s or a value of it."),
                        selection->repeated->base.name);
    for (guint i = 0; i < selection->clauses->len; i++) {
        const Clause *clause = selection->clauses->pdata[i];

        if (clause->values->len == 0)
            return ess_fail(error, ESS_ERROR_POLICY,
                            _("The label has the tag %s with no value, which nobody can match."),
                            clause->tag->base.name);
    }
    for (guint i = 0; i < policy->tags->len; i++) {
        const EssTag *tag = policy->tags->pdata[i];
        guint count = selection_count(selection, tag->values);

        if (count > tag->max_selection)
            return ess_fail(error, ESS_ERROR_POLICY, _("Too many values of %s: choose at most %u."),
                            tag->name, tag->max_selection);
        if (count < tag->min_selection)
            return ess_fail(error, ESS_ERROR_POLICY, _("Too few values of %s: choose at least %u."),
                            tag->name, tag->min_selection);
    }
    return TRUE;
}

static gboolean check_privacy_mark(const EssPolicy *policy, const char *text, GError **error)
{
    if (text == NULL)
        return !policy->needs_privacy_mark ||
               ess_fail(error, ESS_ERROR_POLICY, _("The policy %s needs a privacy mark."),
                        policy->name);
    return policy->free_privacy_mark || policy_find_privacy_mark(policy, text) != NULL ||
           ess_fail(error, ESS_ERROR_POLICY,
                    _("The privacy mark is not one that the policy %s lists."), policy->name);
}

static gboolean fail_outdated(const char *name, GError **error)
{
    return ess_fail(error, ESS_ERROR_POLICY,
                    _("%s is obsolete or outside its dates, and cannot go on a new label."), name);
}

static gboolean check_new(const EssPolicy *policy, const Selection *selection, const char *text,
                          GError **error)
{
    if (!is_now(policy->period))
        return fail_outdated(policy->name, error);
    if (selection->class->base.obsolete)
        return fail_outdated(selection->class->base.name, error);
    for (guint i = 0; i < selection->values->len; i++) {
        const Value *value = selection->values->pdata[i];

        if (!rules_is_current(value))
            return fail_outdated(value->base.selector, error);
    }
    if (text == NULL)
        return TRUE;

    const PrivacyMark *mark = policy_find_privacy_mark(policy, text);
    if (mark != NULL && mark->obsolete)
        return fail_outdated(mark->name, error);

    g_autofree char *clean = ess_text_clean(text);
    return g_str_equal(clean, text) ||
           ess_fail(error, ESS_ERROR_POLICY,
                    _("The privacy mark has a line break, a control character or an invisible one. "
                      "Type it as one line of plain text."));
}

gboolean ess_policy_validate(const EssPolicy *policy, const EssLabel *label, EssLabelAge age,
                             GError **error)
{
    g_return_val_if_fail(policy != NULL && label != NULL, FALSE);

    g_autoptr(Selection) selection = selection_new_defined(policy, label, error);
    const char *mark = ess_label_get_privacy_mark(label);

    if (selection == NULL || (age == ESS_LABEL_NEW && !check_new(policy, selection, mark, error)))
        return FALSE;
    for (guint i = 0; i < selection->values->len; i++) {
        if (!check_value(policy, selection, selection->values->pdata[i], error))
            return FALSE;
    }
    return check_tags(policy, selection, error) &&
           check_requirements(policy, selection, selection->class->base.name,
                              selection->class->requirements, error) &&
           check_privacy_mark(policy, mark, error);
}
