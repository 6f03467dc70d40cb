#include "tests/unit/policy-support.h"

#define ALLOW ESS_DECISION_ALLOW
#define NOT_CLEARED ESS_DECISION_NOT_CLEARED
#define UNDEFINED ESS_DECISION_NOT_IN_POLICY

static void assert_decision(const EssPolicy *policy, const EssLabel *label,
                            const EssClearance *clearance, EssDecision expected, const char *part)
{
    g_autofree char *cause = NULL;

    g_assert_cmpint(ess_policy_decide(policy, label, clearance, &cause), ==, expected);
    if (expected == ALLOW)
        g_assert_null(cause);
    else
        assert_says(cause, part);
}

static void test_kinds(void)
{
    static const struct {
        const char *label;
        const char *clearance;
        EssDecision decision;
        const char *cause;
    } cases[] = {
        {"INTERNAL", "INTERNAL", ALLOW, NULL},
        {"PUBLIC", "INTERNAL", ALLOW, NULL},
        {"SECRET", "CONFIDENTIAL;Data=*", NOT_CLEARED, "class SECRET"},
        {"SECRET;Data=LEGAL;Data=FINANCE", "SECRET;Data=*", ALLOW, NULL},
        {"SECRET;Data=LEGAL;Data=FINANCE", "SECRET;Data=LEGAL", NOT_CLEARED, "Data=FINANCE"},
        {"SECRET;Project=HERON;Project=OTTER", "SECRET;Project=OTTER;Project=HERON", ALLOW, NULL},
        {"SECRET;Project=HERON;Project=OTTER", "SECRET;Project=HERON", NOT_CLEARED,
         "Project=OTTER"},
        {"SECRET;Audience=BOARD;Audience=STAFF", "SECRET;Audience=STAFF", ALLOW, NULL},
        {"SECRET;Audience=BOARD;Audience=STAFF", "SECRET;Audience=MANAGERS", NOT_CLEARED,
         "none of: Audience=BOARD, Audience=STAFF"},
        {"SECRET;Release=CAN;Release=JPN", "SECRET;Release=Japan", ALLOW, NULL},
        {"SECRET;Release=CAN", "SECRET", NOT_CLEARED, "Release=CAN"},
        {"SECRET;Release=CAN;Audience=BOARD", "SECRET;Release=CAN", NOT_CLEARED, "Audience=BOARD"},
        {"SECRET;Handling=DRAFT", "SECRET", ALLOW, NULL},
        /* The sender's rules are broken here, but all is defined. */
        {"PUBLIC;Data=HEALTH;Project=LYNX", "PUBLIC;Data=HEALTH;Project=LYNX", ALLOW, NULL},
    };
    g_autoptr(EssPolicy) policy = example_policy();

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) label = label_with_mark(policy, cases[i].label, "Eyes only");
        g_autoptr(EssClearance) clearance = clearance_of(policy, cases[i].clearance);

        g_test_message("%s", cases[i].label);
        assert_decision(policy, label, clearance, cases[i].decision, cases[i].cause);
        assert_decision(policy, label, NULL, NOT_CLEARED, "No clearance");
    }
}

/* One tag set that uses the numbers 0 and 1 in every syntax, and has two permissive tags. */
#define PAIR(a, b) "<tagCategory name='" a "' lacv='0'/><tagCategory name='" b "' lacv='1'/>"
static const char reusing[] = SPIF(
    "", SET(TAG("name='R' tagType='restrictive'",
                PAIR("R0", "R1")) TAG("name='P' tagType='permissive'", PAIR("P0", "P1"))
                TAG("name='Q' tagType='permissive'", "<tagCategory name='Q2' lacv='2'/>") TAG(
                    "name='ER' tagType='enumerated' enumType='restrictive'", PAIR("ER0", "ER1"))
                    TAG("name='EP' tagType='enumerated' enumType='permissive'", PAIR("EP0", "EP1"))
                        TAG("name='I' tagType='tagType7'", PAIR("I0", "I1"))));

#define ACP(arc, values) "30(80(608648016502010803" arc ") A1(30(06(2A0301)" values ")))"
#define LOW(categories) "31(02(09) 06(2A03) 31(" categories "))"

static void test_encodings(void)
{
    static const struct {
        const char *name;
        const char *hex;
        EssDecision decision;
        const char *cause;
    } cases[] = {
        {"held", LOW(ACP("00", "03(0780)") ACP("02", "03(06C0)")), ALLOW, NULL},
        {"no class", "31(06(2A03))", UNDEFINED, "no class"},
        {"undefined class", "31(02(03) 06(2A03))", UNDEFINED, "class number 3"},
        {"lower number, higher rank", "31(02(02) 06(2A03))", NOT_CLEARED, "HIGH"},
        {"another policy", "31(02(09) 06(2A04))", UNDEFINED, "1.2.4"},
        {"number held in another syntax", LOW(ACP("04", "31(02(00))")), NOT_CLEARED, "S=ER0"},
        {"the same, permissive", LOW(ACP("01", "31(02(00))")), NOT_CLEARED, "S=EP0"},
        {"two tags in one bitmap", LOW(ACP("02", "03(05A0)")), NOT_CLEARED, "S=Q2"},
        {"empty permissive bits", LOW(ACP("02", "03(00)")), NOT_CLEARED, "no value"},
        {"zero permissive bits", LOW(ACP("02", "03(0000)")), NOT_CLEARED, "no value"},
        {"empty permissive list", LOW(ACP("01", "31()")), NOT_CLEARED, "no value"},
        {"empty beside held", LOW(ACP("02", "03(00)") ACP("02", "03(0780)")), NOT_CLEARED,
         "no value"},
        {"empty restrictive", LOW(ACP("00", "03(00)")), ALLOW, NULL},
        {"repeated permissive", LOW(ACP("02", "03(0780)") ACP("02", "03(0640)")), NOT_CLEARED,
         "S=P1"},
        {"repeated restrictive", LOW(ACP("00", "03(0780)") ACP("00", "03(0640)")), NOT_CLEARED,
         "S=R1"},
        {"undefined bit", LOW(ACP("00", "03(008001)")), UNDEFINED, "restrictive:1.2.3.1:15"},
        {"undefined beside held", LOW(ACP("02", "03(0490)")), UNDEFINED, "permissive:1.2.3.1:3"},
        {"undefined informative", LOW(ACP("03", "31(02(07))")), UNDEFINED, "informative"},
        {"informative as bits", LOW(ACP("03", "03(0640)")), ALLOW, NULL},
        {"informative as list", LOW(ACP("03", "31(02(01))")), ALLOW, NULL},
        {"2^32", LOW(ACP("03", "31(02(0100000000))")), UNDEFINED, "4294967296"},
        {"2^64", LOW(ACP("03", "31(02(010000000000000000))")), UNDEFINED, "this form"},
        {"negative", LOW(ACP("03", "31(02(FF))")), UNDEFINED, "this form"},
        {"list for bits", LOW(ACP("00", "31(02(00))")), UNDEFINED, "this form"},
        {"bits for list", LOW(ACP("04", "03(0780)")), UNDEFINED, "this form"},
        {"second field", LOW(ACP("00", "03(0780) 03(0640)")), UNDEFINED, "this form"},
        {"sixth syntax", LOW(ACP("05", "03(0780)")), UNDEFINED, "this form"},
        {"empty, of an unknown set", LOW("30(80(60864801650201080300) A1(30(06(2A0302) 03(00))))"),
         UNDEFINED, "1.2.3.2"},
        {"set's OID as type", LOW("30(80(2A0301) A1(0C(5230)))"), UNDEFINED, "string:1.2.3.1:R0"},
        {"no value", LOW("30(80(2A0301) A1())"), UNDEFINED, "this form"},
    };
    g_autoptr(EssPolicy) policy = policy_of(reusing);
    g_autoptr(EssClearance) clearance = clearance_of(policy, "LOW;S=R0;S=P0");

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) label = label_take(bytes_of_hex(cases[i].hex));

        g_test_message("%s", cases[i].name);
        assert_decision(policy, label, clearance, cases[i].decision, cases[i].cause);
    }
}

static void test_no_class_is_unmarked(void)
{
    g_autoptr(EssPolicy) unmarked =
        policy_of(SPIF("<securityClassification name='Unmarked' lacv='0' hierarchy='0'/>", ""));
    g_autoptr(EssPolicy) other =
        policy_of(SPIF("<securityClassification name='OPEN' lacv='0' hierarchy='0'/>", ""));
    g_autoptr(EssLabel) label = label_take(bytes_of_hex("31(06(2A03))"));
    g_autoptr(EssClearance) all = clearance_of(unmarked, "HIGH");
    g_autoptr(EssClearance) only_low =
        ess_clearance_new(unmarked, NULL, (const char *[]){"LOW", NULL}, NULL, NULL);

    assert_decision(unmarked, label, all, ALLOW, NULL);
    assert_decision(unmarked, label, only_low, NOT_CLEARED, "Unmarked");
    assert_decision(other, label, all, UNDEFINED, "no class");
}

static void test_foreign_clearance(void)
{
    g_autoptr(EssPolicy) policy = policy_of(SPIF("", ""));
    g_autoptr(EssLabel) label = label_of(policy, "LOW");
    g_autoptr(EssClearance) own = ess_clearance_from_string("1.2.3 9", NULL);
    g_autoptr(EssClearance) foreign = ess_clearance_from_string("1.2.4 9", NULL);

    assert_decision(policy, label, own, ALLOW, NULL);
    assert_decision(policy, label, foreign, NOT_CLEARED, "No clearance");
}

static void test_strings(void)
{
    g_autoptr(EssPolicy) policy =
        policy_of(SPIF("", SET(TAG("tagType='restrictive' encoding='strings'", PAIR("A B", "C")))));
    g_autoptr(EssClearance) clearance = clearance_of(policy, "LOW;S=A B");
    g_autoptr(EssLabel) built = label_of(policy, "LOW;S=C;S=A B");
    g_autoptr(EssLabel) both =
        label_take(bytes_of_hex(LOW("30(80(2A0301) 81(30(0C(412042) 0C(43))))")));
    g_autoptr(EssLabel) single = label_take(bytes_of_hex(LOW("30(80(2A0301) A1(13(412042)))")));
    g_autoptr(EssLabel) other_case = label_take(bytes_of_hex(LOW("30(80(2A0301) A1(13(612062)))")));

    g_assert_true(ess_label_equal(built, both));
    assert_decision(policy, both, clearance, NOT_CLEARED, "S=C");
    assert_decision(policy, single, clearance, ALLOW, NULL);
    assert_decision(policy, other_case, clearance, UNDEFINED, "a%20b");
}

static void test_stored_clearance(void)
{
    static const char *const damaged[] = {"",
                                          "SECRET",
                                          "1.2.3 257",
                                          "1.2.3 -1",
                                          "1.2.3 9 restrictive:1.2",
                                          "1.2.3 9 other:1.2:3",
                                          "1.2.3 9 permissive:1.2:x"};
    g_autoptr(EssPolicy) policy = policy_of(reusing);
    g_autoptr(EssPolicy) renamed =
        policy_of(SPIF("", SET(TAG("tagType='restrictive'", PAIR("R1", "NEW")))));
    g_autoptr(EssClearance) clearance = clearance_of(policy, "HIGH;S=R1;S=EP0");
    g_autofree char *text = ess_clearance_to_string(clearance);
    g_autoptr(EssClearance) read = ess_clearance_from_string(text, NULL);

    g_assert_cmpstr(text, ==, "1.2.3 2 9 enumerated-permissive:1.2.3.1:0 restrictive:1.2.3.1:1");
    assert_joined(ess_clearance_dup_classes(read, policy), "LOW;HIGH");
    assert_joined(ess_clearance_dup_categories(read, policy), "S=R1;S=EP0");
    assert_joined(ess_clearance_dup_categories(read, renamed), "S=NEW");
    for (gsize i = 0; i < G_N_ELEMENTS(damaged); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(ess_clearance_from_string(damaged[i], &error));
        assert_fault(error, ESS_ERROR_MALFORMED, "damaged");
    }
}

static char *random_words(GRand *random, const EssPolicy *policy, double share)
{
    const GPtrArray *tags = ess_policy_get_tags(policy);
    GString *words = g_string_new(g_rand_boolean(random) ? "LOW" : "HIGH");

    for (guint i = 0; i < tags->len; i++) {
        const GPtrArray *values = ((const EssTag *)tags->pdata[i])->values;

        for (guint at = 0; at < values->len; at++) {
            if (g_rand_double(random) < share)
                g_string_append_printf(words, ";%s",
                                       ((const EssTagValue *)values->pdata[at])->selector);
        }
    }
    return g_string_free(words, FALSE);
}

static EssLabel *random_label(GRand *random, const EssPolicy *policy)
{
    g_autofree char *words = random_words(random, policy, 0.2);

    return label_of(policy, words);
}

static EssClearance *random_clearance(GRand *random, const EssPolicy *policy)
{
    g_autofree char *words = random_words(random, policy, 0.7);

    return clearance_of(policy, words);
}

static gboolean passes(const EssPolicy *policy, const EssLabel *label,
                       const EssClearance *clearance)
{
    return ess_policy_decide(policy, label, clearance, NULL) == ALLOW;
}

static void test_combining(void)
{
    g_autoptr(EssPolicy) policy = policy_of(reusing);
    g_autoptr(GRand) random = g_rand_new_with_seed(5913);
    guint passed_common = 0;

    for (int round = 0; round < 2000; round++) {
        g_autoptr(EssLabel) label = random_label(random, policy);
        g_autoptr(EssClearance) a = random_clearance(random, policy);
        g_autoptr(EssClearance) b = random_clearance(random, policy);
        g_autoptr(EssClearance) either = ess_clearance_union(a, b);
        g_autoptr(EssClearance) common = ess_clearance_intersect(a, b);
        g_autofree char *text = ess_clearance_to_string(either);
        g_autoptr(EssClearance) stored = ess_clearance_from_string(text, NULL);

        g_assert_cmpint(passes(policy, label, either), ==,
                        passes(policy, label, a) || passes(policy, label, b));
        g_assert_cmpint(passes(policy, label, stored), ==, passes(policy, label, either));
        if (passes(policy, label, common)) {
            g_assert_true(passes(policy, label, a) && passes(policy, label, b));
            passed_common++;
        }
    }
    g_assert_cmpuint(passed_common, >, 100);
}

static void test_not_lower_admits_nobody_new(void)
{
    g_autoptr(EssPolicy) policy = policy_of(reusing);
    g_autoptr(GRand) random = g_rand_new_with_seed(411);
    guint checked = 0;

    for (int round = 0; round < 2000; round++) {
        g_autoptr(EssLabel) original = random_label(random, policy);
        g_autoptr(EssLabel) label = random_label(random, policy);
        g_autoptr(EssClearance) clearance = random_clearance(random, policy);

        if (!ess_policy_is_lower(policy, label, original) && passes(policy, label, clearance)) {
            g_assert_true(passes(policy, original, clearance));
            checked++;
        }
    }
    g_assert_cmpuint(checked, >, 50);
}

static void test_lower(void)
{
    static const struct {
        const char *original;
        const char *label;
        gboolean lower;
    } cases[] = {
        {"HIGH", "LOW;S=R0", TRUE},           {"LOW", "HIGH", FALSE},
        {"LOW;S=R0", "HIGH", TRUE},           {"LOW;S=R0", "LOW;S=R0;S=R1", FALSE},
        {"LOW;S=P0", "LOW;S=P0;S=P1", TRUE},  {"LOW;S=P0", "LOW", TRUE},
        {"LOW;S=P0;S=P1", "LOW;S=P1", FALSE}, {"LOW;S=I0", "LOW", FALSE},
    };
    g_autoptr(EssPolicy) policy = policy_of(reusing);
    g_autoptr(EssLabel) low = label_of(policy, "LOW");
    g_autoptr(EssLabel) high = label_of(policy, "HIGH");
    g_autoptr(EssLabel) foreign = label_take(bytes_of_hex("31(02(09) 06(2A04))"));

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) original = label_of(policy, cases[i].original);
        g_autoptr(EssLabel) label = label_of(policy, cases[i].label);

        g_assert_cmpint(ess_policy_is_lower(policy, label, original), ==, cases[i].lower);
    }
    g_assert_true(ess_policy_is_lower(policy, NULL, low));
    g_assert_true(ess_policy_is_lower(policy, foreign, low));
    g_assert_true(ess_policy_is_lower(policy, high, foreign));
    g_assert_false(ess_policy_is_above_lowest(policy, low));
    g_assert_true(ess_policy_is_above_lowest(policy, high));
    g_assert_true(ess_policy_is_above_lowest(policy, foreign));
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/policy/access/class-and-five-kinds", test_kinds);
    g_test_add_func("/policy/access/odd-encodings-grant-nothing", test_encodings);
    g_test_add_func("/policy/access/no-class-is-only-unmarked", test_no_class_is_unmarked);
    g_test_add_func("/policy/access/clearance-under-another-policy", test_foreign_clearance);
    g_test_add_func("/policy/access/string-categories", test_strings);
    g_test_add_func("/policy/clearance/stored-by-number", test_stored_clearance);
    g_test_add_func("/policy/clearance/union-and-intersection-never-widen", test_combining);
    g_test_add_func("/policy/lower/cases", test_lower);
    g_test_add_func("/policy/lower/not-lower-admits-nobody-new", test_not_lower_admits_nobody_new);
    return fixture_run();
}
