/* Policies and labels that others wrote: those of surevine/spiffing and of Trustedbird. */
#include "tests/unit/policy-support.h"

static EssLabel *corpus_label(const EssPolicy *policy, const char *name)
{
    g_autofree char *path = g_strconcat("spif/labels/", name, NULL);
    g_autoptr(GBytes) file = fixture_corpus(path);
    g_autofree char *named = ess_label_file_dup_policy(file, NULL);
    g_autoptr(GError) error = NULL;
    EssLabel *label = ess_policy_read_label(policy, file, &error);

    g_assert_no_error(error);
    g_assert_true(g_str_equal(named, ess_policy_get_oid(policy)) ||
                  g_str_equal(named, ess_policy_get_name(policy)));
    ess_policy_validate(policy, label, ESS_LABEL_EXISTING, &error);
    g_assert_no_error(error);
    return label;
}

static void test_nato_markings(void)
{
    static const char *const cases[][3] = {
        {"nato-17-1", NULL, "NATO UNCLASSIFIED Releasable to ISAF, KFOR, RESOLUTE SUPPORT"},
        {"nato-17-1", "fr", "NATO SANS CLASSIFICATION Communicable a ISAF, KFOR, RESOLUTE SUPPORT"},
        {"nato-17-2", NULL, "NATO UNCLASSIFIED"},
        {"nato-17-3", NULL, "NATO UNCLASSIFIED - STAFF"},
        {"nato-17-4", "en-US", "NATO RESTRICTED Releasable to Japan, Switzerland, Ukraine"},
        {"nato-17-6", NULL, "NATO/KFOR CONFIDENTIAL Ireland, Sweden, Ukraine, NATO ONLY"},
    };
    g_autoptr(EssPolicy) nato = policy_take(fixture_corpus("spif/nato-4774-policy.xml"));

    if (nato == NULL)
        return;
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *der_name = g_strconcat(cases[i][0], ".der", NULL);
        g_autofree char *xml_name = g_strconcat(cases[i][0], ".xml", NULL);
        g_autoptr(EssLabel) from_der = corpus_label(nato, der_name);
        g_autoptr(EssLabel) from_xml = corpus_label(nato, xml_name);

        assert_marking(nato, from_der, cases[i][1], cases[i][2]);
        g_assert_true(ess_label_equal(from_xml, from_der));
    }

    g_autoptr(EssLabel) cosmic = corpus_label(nato, "nato-cosmic.der");
    g_autoptr(EssLabel) in_context = label_of(nato, "TOP SECRET;Context=NATO");
    assert_marking(nato, cosmic, NULL, "COSMIC TOP SECRET");
    assert_marking(nato, in_context, "fr", "COSMIC TRES SECRET");
}

static void test_nato_access(void)
{
    g_autoptr(EssPolicy) nato = policy_take(fixture_corpus("spif/nato-4774-policy.xml"));

    if (nato == NULL)
        return;

    g_autoptr(EssClearance) plain = clearance_of(nato, "RESTRICTED");
    g_autoptr(EssClearance) japan =
        clearance_of(nato, "RESTRICTED;Context=Releasable;Releasable To=JPN");
    g_autoptr(EssLabel) restricted = label_of(nato, "RESTRICTED");
    g_autoptr(EssLabel) secret = label_of(nato, "SECRET");
    g_autoptr(EssLabel) released = corpus_label(nato, "nato-17-4.der");
    assert_marking(nato, restricted, NULL, "NATO RESTRICTED");
    g_assert_cmpint(ess_policy_decide(nato, restricted, plain, NULL), ==, ESS_DECISION_ALLOW);
    g_assert_cmpint(ess_policy_decide(nato, secret, plain, NULL), ==, ESS_DECISION_NOT_CLEARED);
    g_assert_cmpint(ess_policy_decide(nato, released, japan, NULL), ==, ESS_DECISION_ALLOW);
    g_assert_cmpint(ess_policy_decide(nato, released, plain, NULL), ==, ESS_DECISION_NOT_CLEARED);
}

static void test_translations(void)
{
    static const char *const cases[][3] = {
        {"tlpx-amber-eu.der", NULL, "TLPX:AMBER J:EU"},
        {"tlpx-amber-eu.der", "spif/tlp.xml",
         "TLP:AMBER [REGION=EU] [Additional Handling May Apply]/[Imported Data]"},
        {"tlpx-amber-eu.der", "spif/uk-demo.xml", "DEMO-UK SECRET - UK / EU EYES ONLY"},
        {"tlpx-green-sh-na.der", NULL, "TLPX:GREEN J:SafeHarbour Do not action"},
        {"tlpx-green-sh-na.der", "spif/tlp.xml", "TLP:GREEN [REGION=EU/US] [Imported Data]"},
    };
    g_autoptr(EssPolicy) tlpx = policy_take(fixture_corpus("spif/tlp-plus.xml"));

    for (gsize i = 0; tlpx != NULL && i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) label = corpus_label(tlpx, cases[i][0]);

        if (cases[i][1] == NULL) {
            assert_marking(tlpx, label, NULL, cases[i][2]);
            continue;
        }

        g_autoptr(EssPolicy) target = policy_take(fixture_corpus(cases[i][1]));
        g_autoptr(GError) error = NULL;
        g_autoptr(EssLabel) translated =
            ess_policy_translate(tlpx, label, ess_policy_get_oid(target), target, &error);
        g_assert_no_error(error);
        assert_marking(target, translated, NULL, cases[i][2]);
    }
}

static void test_uk_reuses_numbers(void)
{
    g_autoptr(EssPolicy) uk = policy_take(fixture_corpus("spif/uk-demo.xml"));

    if (uk == NULL)
        return;

    g_autoptr(EssClearance) clearance =
        clearance_of(uk, "OFFICIAL;Sensitive=SENSITIVE;Sensitive Descriptors=COMMERCIAL");
    g_autoptr(EssLabel) commercial =
        label_of(uk, "OFFICIAL;Sensitive=SENSITIVE;Sensitive Descriptors=COMMERCIAL");
    g_autoptr(EssLabel) locsen =
        label_of(uk, "OFFICIAL;Sensitive=SENSITIVE;Sensitive Descriptors=LOCSEN");
    assert_joined(ess_clearance_dup_classes(clearance, uk), "OFFICIAL");
    assert_marking(uk, commercial, NULL, "DEMO-UK OFFICIAL-SENSITIVE COMMERCIAL");
    g_assert_true(ess_policy_validate(uk, locsen, ESS_LABEL_NEW, NULL));
    g_assert_cmpint(ess_policy_decide(uk, commercial, clearance, NULL), ==, ESS_DECISION_ALLOW);
    g_assert_cmpint(ess_policy_decide(uk, locsen, clearance, NULL), ==, ESS_DECISION_NOT_CLEARED);
}

static void test_trustedbird(void)
{
    g_autoptr(EssPolicy) policy =
        policy_take(fixture_corpus("trustedbird/securityLabelPolicy-sample.xml"));

    if (policy == NULL)
        return;

    g_autoptr(EssLabel) label =
        label_with_mark(policy, "secret;Categories=Private;Categories=DO NOT PRINT", "保密");
    assert_marking(policy, label, NULL, "default secret Private/DO NOT PRINT");
    g_assert_true(ess_policy_validate(policy, label, ESS_LABEL_NEW, NULL));
    g_assert_cmpuint(ess_policy_get_classes(policy)->len, ==, 6);
    g_assert_cmpuint(ess_policy_get_privacy_marks(policy)->len, ==, 4);
    g_assert_true(ess_policy_allows_free_privacy_mark(policy));
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/policy/corpus/nato-markings", test_nato_markings);
    g_test_add_func("/policy/corpus/nato-access", test_nato_access);
    g_test_add_func("/policy/corpus/tlp-and-uk-translations", test_translations);
    g_test_add_func("/policy/corpus/uk-reuses-numbers", test_uk_reuses_numbers);
    g_test_add_func("/policy/corpus/trustedbird", test_trustedbird);
    return fixture_run();
}
