#include "nss-ess/policy/color.h"
#include "tests/unit/policy-support.h"

#define CODE(code) "<code>" code "</code>"
#define DATA(attributes, codes) "<markingData " attributes ">" codes "</markingData>"
#define QUALIFY(text, role)                                                                        \
    "<markingQualifier><qualifier markingQualifier='" text "' qualifierCode='" role                \
    "'/></markingQualifier>"
#define WITH_A(inside)                                                                             \
    SPIF("", SET(TAG("tagType='restrictive'",                                                      \
                     "<tagCategory name='A' lacv='0'>" inside "</tagCategory>")))

static void test_example(void)
{
    g_autoptr(EssPolicy) policy = example_policy();
    g_autoptr(EssLabel) label =
        label_of(policy, "CONFIDENTIAL;Handling=DRAFT;Release=JPN;Release=CAN;Audience=BOARD;"
                         "Project=HERON;Data=LEGAL;Data=FINANCE");
    g_autoptr(EssMarking) marking = ess_marking_new(policy, label, "de");

    g_assert_cmpstr(marking->text, ==,
                    "EXAMPLE CONFIDENTIAL FINANCE/LEGAL Project HERON BOARD ONLY Releasable to "
                    "Canada, Japan - DRAFT");
    g_assert_cmpstr(marking->color, ==, "#f2a33c");
    g_assert_cmpstr(marking->text_color, ==, "#000000");
    assert_marking(policy, label, "fr_CA.UTF-8",
                   "EXAMPLE CONFIDENTIEL FINANCE/JURIDIQUE Projet HERON CONSEIL SEULEMENT "
                   "Communicable à Canada, Japon - BROUILLON");
}

static void test_codes(void)
{
    static const char *const cases[][3] = {
        {WITH_A(DATA("phrase='a'", CODE("portionMarking"))), NULL, "T LOW A"},
        {WITH_A(DATA("phrase='b'", CODE("pageBottom")) DATA("phrase='t'", CODE("pageTop"))), NULL,
         "T LOW t"},
        {WITH_A(DATA("phrase='b'", CODE("pageBottom"))), NULL, "T LOW b"},
        {WITH_A(DATA("", CODE("noNameDisplay"))), NULL, "T LOW"},
        {WITH_A(DATA("phrase='a'", CODE("noNameDisplay"))), NULL, "T LOW a"},
        {WITH_A(DATA("phrase='a'", CODE("noMarkingDisplay"))), NULL, "T LOW"},
        {WITH_A(DATA("phrase='LOW-A'", CODE("suppressClassName"))), NULL, "T LOW-A"},
        {WITH_A(DATA("phrase='T/A'", CODE("replacePolicy"))), NULL, "T/A LOW A"},
        {WITH_A(DATA("phrase='T/A'", CODE("replacePolicy") CODE("noNameDisplay"))), "fr",
         "T/A LOW"},
        {WITH_A(QUALIFY("[", "prefix") QUALIFY("]", "suffix")), NULL, "T LOW [A]"},
        {WITH_A(DATA("xml:lang='fr' phrase='fr'", "") DATA("xml:lang='fr-CA' phrase='ca'", "")),
         "fr_CA", "T LOW ca"},
        {WITH_A(DATA("xml:lang='fr-CA' phrase='ca'", "") DATA("xml:lang='fr' phrase='fr'", "")),
         "fr-BE", "T LOW fr"},
        {WITH_A(DATA("xml:lang='fr' phrase='fr'", "")), "fy", "T LOW A"},
        {WITH_A(DATA("xml:lang='en-GB' phrase='gb'", "")), "fr", "T LOW gb"},
        {WITH_A(DATA("phrase='a&#x202E;&#10;b'", "")), NULL, "T LOW a\uFFFD b"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssPolicy) policy = policy_of(cases[i][0]);
        g_autoptr(EssLabel) label = label_of(policy, "LOW;S=A");

        assert_marking(policy, label, cases[i][1], cases[i][2]);
    }
}

static void test_undefined(void)
{
    g_autoptr(EssPolicy) policy = policy_of(SPIF("", QUALIFY("//", "separator")));
    g_autoptr(EssLabel) class = label_take(bytes_of_hex("31(02(07) 06(2A03))"));
    g_autoptr(EssLabel) category =
        label_take(bytes_of_hex("31(02(09) 06(2A03) 31(30(80(2A04) A1(05()))))"));

    assert_marking(policy, class, NULL, "T//(class 7)");
    assert_marking(policy, category, NULL, "T//LOW//(undefined categories)");
    assert_marking(NULL, class, NULL, "Policy 1.2.3 (class 7)");
}

static void test_privacy_mark(void)
{
    g_autofree char *long_mark = g_strnfill(5000, 'x');
    g_autofree char *cut = g_strdup_printf("%.128s…", long_mark);
    const char *const cases[][2] = {
        {"\xE2\x80\xAE"
         "CILBUP",
         "\uFFFDCILBUP"},
        {"\xE2\x81\xA7"
         "a\u200Bb",
         "\uFFFDa\uFFFDb"},
        {"\r\nT PUBLIC\x1B[2K\b", "T PUBLIC\uFFFD[2K\uFFFD"},
        {"a \t \u3000\u2028 b", "a b"},
        {"a\u0301\u0301\u0301\u0301\u0301\u0301", "a\u0301\u0301\u0301\u0301"},
        {"प्रतिबंधित", "प्रतिबंधित"},
        {"   ", NULL},
        {long_mark, cut},
        {"NOFORN", "(Pas pour l’étranger)"},
    };
    g_autoptr(EssPolicy) policy =
        policy_of(SPIF("", "<privacyMarks><privacyMark name='NOFORN'>" DATA(
                               "xml:lang='fr' phrase='Pas pour l’étranger'",
                               "") "</privacyMark>" QUALIFY("(", "prefix")
                               QUALIFY(")", "suffix") "</privacyMarks>"));

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssLabel) label = label_with_mark(policy, "HIGH", cases[i][0]);
        g_autoptr(EssMarking) marking = ess_marking_new(policy, label, "fr");

        g_assert_cmpstr(marking->text, ==, "T HIGH");
        g_assert_cmpstr(marking->privacy_mark, ==, cases[i][1]);
    }
}

static void test_contrast(void)
{
    /* By WCAG 2, black starts to beat white between the greys 75 and 76. */
    static const char *const cases[][2] = {
        {"#757575", "#ffffff"}, {"#767676", "#000000"}, {"Red", "#000000"},
        {"green", "#ffffff"},   {"#00F", "#ffffff"},    {"fuschia", "#000000"},
        {"black", "#ffffff"},   {"#0a0a0a", "#ffffff"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *color = color_parse(cases[i][0]);

        g_assert_cmpstr(color_get_readable_text(color), ==, cases[i][1]);
    }
    g_assert_null(color_parse("#fff;x"));
    g_assert_null(color_parse("url(a)"));
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/policy/marking/example-in-two-languages", test_example);
    g_test_add_func("/policy/marking/codes-qualifiers-and-languages", test_codes);
    g_test_add_func("/policy/marking/admits-what-is-undefined", test_undefined);
    g_test_add_func("/policy/marking/privacy-mark-cannot-disguise-it", test_privacy_mark);
    g_test_add_func("/policy/marking/text-colour-contrasts", test_contrast);
    return fixture_run();
}
