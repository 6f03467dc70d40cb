#include "tests/unit/policy-support.h"

#define VALUE(name, lacv, attributes, inside)                                                      \
    "<tagCategory name='" name "' lacv='" lacv "' " attributes ">" inside "</tagCategory>"
#define NEEDS(operation, groups)                                                                   \
    "<requiredCategory operation='" operation "'>" groups "</requiredCategory>"
#define PERMISSIVE(which) "<categoryGroup tagSetRef='S' tagType='permissive' " which "/>"

static const char rules[] = SPIF(
    "<securityClassification name='OLD' lacv='3' hierarchy='15' obsolete='true'/>"
    "<securityClassification name='TOP' lacv='4' hierarchy='30'>" NEEDS(
        "oneOrMore", PERMISSIVE("all='true'")) "</securityClassification>",
    SET(TAG("name='R' tagType='restrictive'",
            VALUE("NOT LOW", "0", "", "<excludedClass>LOW</excludedClass>")
                VALUE("HIGH ONLY", "1", "requiredClass='HIGH'", "") VALUE(
                    "ALL", "2", "", NEEDS("all", PERMISSIVE("lacv='0'") PERMISSIVE("lacv='1'")))
                    VALUE("ONE", "3", "", NEEDS("onlyOne", PERMISSIVE("all='true'")))
                        VALUE("NO A", "4", "",
                              "<excludedCategory tagSetRef='S' tagType='permissive' lacv='0'/>")
                            VALUE("GONE", "5", "obsolete='true'", "")
                                VALUE("PAST", "6", "notAfter='2001-01-01T00:00:00Z'", "")
                                    VALUE("FUTURE", "7", "notBefore='2999-01-01'", ""))
            TAG("name='P' tagType='permissive' maxSelection='2'",
                VALUE("A", "0", "", "") VALUE("B", "1", "", "") VALUE("C", "2", "", ""))
                TAG("name='I' tagType='tagType7' singleSelection='true'",
                    VALUE("X", "0", "", "") VALUE("Y", "1", "", ""))));

static void assert_validity(const EssPolicy *policy, const char *words, const char *mark,
                            const char *existing, const char *fresh)
{
    g_autoptr(EssLabel) label = label_with_mark(policy, words, mark);
    g_autoptr(GError) old_error = NULL;
    g_autoptr(GError) new_error = NULL;

    g_test_message("%s", words);
    g_assert_cmpint(ess_policy_validate(policy, label, ESS_LABEL_EXISTING, &old_error), ==,
                    existing == NULL);
    assert_fault(old_error, ESS_ERROR_POLICY, existing);
    g_assert_cmpint(ess_policy_validate(policy, label, ESS_LABEL_NEW, &new_error), ==,
                    fresh == NULL);
    assert_fault(new_error, ESS_ERROR_POLICY, fresh);
}

static void test_rules(void)
{
    static const char *const cases[][2] = {
        {"HIGH;S=NOT LOW", NULL},
        {"LOW;S=NOT LOW", "S=NOT LOW cannot be used with the class LOW"},
        {"HIGH;S=HIGH ONLY", NULL},
        {"LOW;S=HIGH ONLY", "class LOW"},
        {"LOW;S=ALL;S=A;S=B", NULL},
        {"LOW;S=ALL;S=A", "S=ALL also needs S=A, S=B"},
        {"LOW;S=ONE;S=C", NULL},
        {"LOW;S=ONE", "exactly one of"},
        {"LOW;S=ONE;S=A;S=B", "exactly one of"},
        {"TOP;S=A;S=B", NULL},
        {"TOP;S=X", "TOP needs at least one of: S=A, S=B, S=C"},
        {"LOW;S=NO A;S=B;S=X", NULL},
        {"LOW;S=NO A;S=A", "together with S=A"},
        {"LOW;S=A;S=B;S=C", "at most 2"},
        {"LOW;S=X;S=Y", "at most 1"},
    };
    static const char *const outdated[] = {"OLD", "LOW;S=GONE", "LOW;S=PAST", "LOW;S=FUTURE"};
    g_autoptr(EssPolicy) policy = policy_of(rules);
    g_autoptr(EssPolicy) least = policy_of(
        SPIF("", SET(TAG("tagType='permissive' minSelection='1'", VALUE("A", "0", "", "")))));

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_validity(policy, cases[i][0], NULL, cases[i][1], cases[i][1]);
    for (gsize i = 0; i < G_N_ELEMENTS(outdated); i++)
        assert_validity(policy, outdated[i], NULL, NULL, "new label");
    assert_validity(least, "LOW;S=A", NULL, NULL, NULL);
    assert_validity(least, "LOW", NULL, "at least 1", "at least 1");
}

static void test_privacy_marks(void)
{
    g_autoptr(EssPolicy) free_text = policy_of(SPIF("", ""));
    g_autoptr(EssPolicy) listed =
        policy_of(SPIF("", "<privacyMarks minSelection='1'><privacyMark name='NEW'/>"
                           "<privacyMark name='OLD' obsolete='1'/></privacyMarks>"));

    assert_validity(free_text, "LOW", "Anything", NULL, NULL);
    assert_validity(free_text, "LOW", "a\nb", NULL, "one line");
    assert_validity(free_text, "LOW", "a\u200Fb", NULL, "one line");
    assert_validity(listed, "LOW", "NEW", NULL, NULL);
    assert_validity(listed, "LOW", "OLD", NULL, "obsolete");
    assert_validity(listed, "LOW", "Other", "not one", "not one");
    assert_validity(listed, "LOW", NULL, "needs a privacy mark", "needs a privacy mark");
    g_assert_cmpuint(ess_policy_get_privacy_marks(listed)->len, ==, 1);
    g_assert_false(ess_policy_allows_free_privacy_mark(listed));
}

static void test_names(void)
{
    static const char *const unknown[][3] = {
        {"MIDDLE", NULL, "Choose from: LOW, HIGH."},
        {"LOW", "S=Z", "Choose from: R=A, P=A"},
        {"LOW", "Z=A", "SET one of: R, P"},
        {"LOW", "A", "Write SET=VALUE"},
        {"LOW", "S=A", "ambiguous"},
    };
    g_autoptr(EssPolicy) policy =
        policy_of(SPIF("", SET(TAG("name='R' tagType='restrictive'", VALUE("A", "0", "", ""))
                                   TAG("name='P' tagType='permissive'",
                                       VALUE("A", "0", "", "") VALUE("Été", "1", "", "")))));
    g_autoptr(EssLabel) label = label_of(policy, " low ;p = a;s=E\u0301TÉ;S=Été");

    assert_joined(ess_policy_dup_label_categories(policy, label, NULL), "P=A;S=Été");
    for (gsize i = 0; i < G_N_ELEMENTS(unknown); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(ess_policy_build_label(policy, unknown[i][0],
                                             (const char *[]){unknown[i][1], NULL}, NULL, &error));
        assert_fault(error, ESS_ERROR_POLICY, unknown[i][2]);
    }
}

static void test_selectable(void)
{
    static const char *const cases[][3] = {
        {"LOW", "HIGH", "X;Y"},
        {"LOW;S=X", "HIGH;S=B", "A;B;C;X;Y"},
        {"LOW", "HIGH;S=*", "ALL;ONE;NO A;A;B;C;X;Y"},
        {"HIGH", "HIGH;S=NOT LOW;S=HIGH ONLY;S=GONE", "NOT LOW;HIGH ONLY;X;Y"},
        {"LOW;S=NO A", "LOW;S=NO A;S=A", "NO A;B;C;X;Y"},
        {"LOW;S=A;S=B", "LOW;S=NO A;S=A", "A;B;X;Y"},
        {"HIGH", "LOW;S=*", ""},
    };
    g_autoptr(EssPolicy) policy = policy_of(rules);
    g_autoptr(EssClearance) high = clearance_of(policy, "HIGH");
    g_autoptr(GPtrArray) classes = ess_policy_list_selectable_classes(policy, high);

    g_assert_cmpuint(classes->len, ==, 2);
    g_assert_cmpstr(((const EssClass *)classes->pdata[0])->name, ==, "LOW");
    g_assert_cmpstr(((const EssClass *)classes->pdata[1])->name, ==, "HIGH");
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) partial = label_of(policy, cases[i][0]);
        g_autoptr(EssClearance) clearance = clearance_of(policy, cases[i][1]);
        g_autoptr(GPtrArray) values = ess_policy_list_selectable_values(policy, partial, clearance);
        g_autoptr(GStrvBuilder) names = g_strv_builder_new();

        for (guint at = 0; at < values->len; at++)
            g_strv_builder_add(names, ((const EssTagValue *)values->pdata[at])->name);
        assert_joined(g_strv_builder_end(names), cases[i][2]);
    }
}

/* `expected` is the marking in `target`, or with "!" a part of the error. */
static void assert_translation(const EssPolicy *policy, const char *words, const EssPolicy *target,
                               gboolean at_hand, const char *expected)
{
    g_autoptr(EssLabel) label = label_of(policy, words);
    g_autoptr(GError) error = NULL;
    g_autoptr(EssLabel) translated = ess_policy_translate(policy, label, ess_policy_get_oid(target),
                                                          at_hand ? target : NULL, &error);

    assert_fault(error, ESS_ERROR_POLICY, *expected == '!' ? &expected[1] : NULL);
    if (translated != NULL)
        assert_marking(target, translated, NULL, expected);
}

static void test_shipped_equivalence(void)
{
    g_autoptr(EssPolicy) example = example_policy();
    g_autoptr(EssPolicy) x411 = policy_take(fixture_source("policies/x411.xml"));
    const EssEquivalentPolicy *listed = ess_policy_get_equivalents(example)->pdata[0];

    g_assert_cmpstr(listed->oid, ==, ess_policy_get_oid(x411));
    assert_translation(example, "INTERNAL", x411, TRUE, "RESTRICTED");
    assert_translation(example, "SECRET;Handling=DRAFT", x411, FALSE, "SECRET");
    assert_translation(example, "SECRET;Data=LEGAL", x411, TRUE, "!Data=LEGAL has no equivalent");
    assert_translation(x411, "RESTRICTED", example, TRUE, "EXAMPLE INTERNAL");
    assert_translation(x411, "TOP SECRET", example, TRUE, "!TOP SECRET has no equivalent");
}

static void test_mappings(void)
{
    g_autoptr(EssPolicy) target = policy_of(rules);
    g_autoptr(EssPolicy) policy = policy_of(
        "<SPIF><securityPolicyId name='F' id='1.2.9'/>"
        "<equivalentPolicies><equivalentPolicy name='T' "
        "id='1.2.3'/></equivalentPolicies><securityClassifications>"
        "<securityClassification name='OUT' lacv='1' hierarchy='1'><equivalentClassification "
        "policyRef='T' lacv='9' applied='encrypt'/></securityClassification>"
        "<securityClassification name='IN' lacv='2' hierarchy='2'><equivalentClassification "
        "policyRef='T' lacv='2' applied='decrypt'/></securityClassification>"
        "<securityClassification name='ADD' lacv='3' hierarchy='3'><equivalentClassification "
        "policyRef='T' lacv='4' applied='encrypt'>" NEEDS(
            "all",
            PERMISSIVE(
                "lacv='2'")) "</equivalentClassification></securityClassification>"
                             "<securityClassification name='PICK' lacv='4' "
                             "hierarchy='4'><equivalentClassification policyRef='T' lacv='4' "
                             "applied='encrypt'>" NEEDS(
                                 "onlyOne",
                                 PERMISSIVE(
                                     "all='true'")) "</equivalentClassification></"
                                                    "securityClassification>"
                                                    "</"
                                                    "securityClassifications><"
                                                    "securityCategoryTagSets><"
                                                    "securityCategoryTagSet name='G' "
                                                    "id='1.2.9.1'>" TAG("tagType='permissive'",
                                                                        VALUE("G1", "1", "", ""))
                                                        TAG("tagType='restrictive'",
                                                            VALUE("G0", "0", "",
                                                                  "")) "<equivalentSecurityCategory"
                                                                       "TagSet policyRef='T' "
                                                                       "name='S' id='1.2.3.1'/>"
                                                                       "</securityCategoryTagSet></"
                                                                       "securityCategoryTagSets></"
                                                                       "SPIF>");

    assert_translation(policy, "OUT;G=G1", target, FALSE, "T LOW B");
    assert_translation(policy, "OUT;G=G0", target, TRUE, "!breaks the policy T");
    assert_translation(policy, "IN", target, TRUE, "!no equivalent");
    assert_translation(target, "HIGH;S=B", policy, TRUE, "F IN G1");
    assert_translation(target, "HIGH;S=A", policy, TRUE, "!S=A has no equivalent");
    assert_translation(target, "LOW", policy, TRUE, "!no equivalent");
    assert_translation(policy, "ADD", target, TRUE, "T TOP C");
    assert_translation(policy, "ADD", target, FALSE, "!Install it");
    assert_translation(policy, "PICK;G=G1", target, TRUE, "T TOP B");
    assert_translation(policy, "PICK", target, TRUE, "!does not settle");
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/policy/rules/each-kind", test_rules);
    g_test_add_func("/policy/rules/privacy-marks", test_privacy_marks);
    g_test_add_func("/policy/rules/names-as-people-type-them", test_names);
    g_test_add_func("/policy/rules/what-remains-selectable", test_selectable);
    g_test_add_func("/policy/translate/shipped-policies", test_shipped_equivalence);
    g_test_add_func("/policy/translate/directions-and-requirements", test_mappings);
    return fixture_run();
}
