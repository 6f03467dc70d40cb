#include "tests/fuzz/harness.h"

#include "nss-ess/view.h"

static const char *require_variable(const char *name)
{
    if (g_getenv(name) == NULL)
        g_error("%s is not set. Start the target with tests/fuzz/run.", name);
    return g_getenv(name);
}

EssmailSession *harness_session(void)
{
    static EssmailSession *session;

    if (session == NULL) {
        g_autofree char *options =
            g_strdup_printf("{\"profile\": \"%s\"}", require_variable("ESSMAIL_FUZZ_PROFILE"));

        session = essmail_session_new(options);
        g_assert_true(glue_session_need_nss(session, NULL));
    }
    return session;
}

const EssPolicy *harness_policy(void)
{
    static EssPolicy *policy;

    if (policy == NULL) {
        char *text = NULL;
        gsize size = 0;

        g_assert_true(
            g_file_get_contents(require_variable("ESSMAIL_FUZZ_POLICY"), &text, &size, NULL));
        g_autoptr(GBytes) file = g_bytes_new_take(text, size);
        policy = ess_policy_parse(file, NULL);
    }
    return policy;
}

const EssClearance *harness_clearance(void)
{
    static const char *const held[] = {"Data=LEGAL", "Audience=STAFF", "Release=FRA", NULL};
    static EssClearance *clearance;

    if (clearance == NULL)
        clearance = ess_clearance_new(harness_policy(), "CONFIDENTIAL", NULL, held, NULL);
    return clearance;
}

static void assert_clean(const char *text)
{
    g_autofree char *clean = text != NULL ? ess_text_clean(text) : NULL;

    g_assert_cmpstr(clean, ==, text);
}

void harness_use_label(const EssPolicy *policy, const EssLabel *label,
                       const EssClearance *clearance)
{
    g_autoptr(GBytes) encoded = ess_label_encode(label);
    g_autoptr(EssLabel) again = ess_label_decode(encoded, NULL);
    g_autoptr(EssMarking) marking = ess_marking_new(policy, label, "fr-CA");
    g_auto(GStrv) selectors = ess_policy_dup_label_categories(policy, label, NULL);
    g_autofree char *cause = NULL;
    EssDecision decision = ess_policy_decide(policy, label, clearance, &cause);

    g_assert_true(ess_label_equal(label, again));
    g_assert_cmpstr(marking->text, !=, "");
    assert_clean(marking->text);
    assert_clean(marking->privacy_mark);
    assert_clean(cause);
    g_assert_true((selectors == NULL) == (decision == ESS_DECISION_NOT_IN_POLICY));
    g_assert_cmpint(ess_policy_decide(policy, label, NULL, NULL), !=, ESS_DECISION_ALLOW);
    g_ptr_array_unref(ess_policy_list_selectable_values(policy, label, clearance));
    if (selectors == NULL || !ess_policy_validate(policy, label, ESS_LABEL_EXISTING, NULL))
        return;

    /* A reply's label is built from these names. */
    g_autoptr(EssLabel) rebuilt =
        ess_policy_build_label(policy, ess_policy_get_label_class(policy, label)->name,
                               (const char *const *)selectors, NULL, NULL);
    g_assert_true(rebuilt == NULL || !ess_policy_is_lower(policy, rebuilt, label));
    g_assert_true(rebuilt == NULL ||
                  ess_policy_decide(policy, rebuilt, clearance, NULL) == decision);
}
