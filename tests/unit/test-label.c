#include "tests/unit/policy-support.h"

#define POLICY "06(2A03)"
#define CATEGORY(value) "30(80(2A04) A1(" value "))"

static void test_refuses(void)
{
    static const struct {
        const char *hex;
        EssError code;
    } cases[] = {
        {"", ESS_ERROR_MALFORMED},
        {"31(02(01))", ESS_ERROR_MALFORMED},
        {"30(" POLICY ")", ESS_ERROR_MALFORMED},
        {"31(" POLICY ") 00", ESS_ERROR_MALFORMED},
        {"31(" POLICY POLICY ")", ESS_ERROR_MALFORMED},
        {"31(02(05) 02(01)" POLICY ")", ESS_ERROR_MALFORMED},
        {"31(" POLICY "0C(41) 13(42))", ESS_ERROR_MALFORMED},
        {"31(" POLICY "0C())", ESS_ERROR_MALFORMED},
        {"31(" POLICY "0C(410042))", ESS_ERROR_MALFORMED},
        {"31(" POLICY "0C(FF))", ESS_ERROR_MALFORMED},
        {"31(" POLICY "31())", ESS_ERROR_MALFORMED},
        {"31(" POLICY "31(" CATEGORY("05()") ") 31(" CATEGORY("05()") "))", ESS_ERROR_MALFORMED},
        {"31(" POLICY "31(30(80(2A04))))", ESS_ERROR_MALFORMED},
        {"31(" POLICY "04(00))", ESS_ERROR_MALFORMED},
        {"31(02(0101)" POLICY ")", ESS_ERROR_LIMIT},
        {"31(02(FF)" POLICY ")", ESS_ERROR_LIMIT},
        {"31(02(0100000001)" POLICY ")", ESS_ERROR_LIMIT},
        {"31(02(010000000000000001)" POLICY ")", ESS_ERROR_LIMIT},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GBytes) ber = bytes_of_hex(cases[i].hex);
        g_autoptr(GError) error = NULL;

        g_test_message("%s", cases[i].hex);
        g_assert_null(ess_label_decode(ber, &error));
        g_assert_error(error, ESS_ERROR, (int)cases[i].code);
    }
}

static void test_bounds(void)
{
    static const struct {
        const char *python;
        const char *limit;
    } cases[] = {
        {"ess.label('1.2.3', 256, [ess.raw_category('1.2.4', der.NULL)] * 64)", NULL},
        {"ess.label('1.2.3', 1, [ess.raw_category('1.2.4', der.NULL)] * 65)", "64 categories"},
        {"der.set_of(der.oid('1.2.3'), der.printable('x' * 128))", NULL},
        {"der.set_of(der.oid('1.2.3'), der.printable('x' * 129))", "128 characters"},
        {"der.set_of(der.oid('1.2.3'), der.utf8('x' * 129))", NULL},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GBytes) ber = fixture_python("%s", cases[i].python);
        g_autoptr(GError) error = NULL;
        g_autoptr(EssLabel) label = ess_label_decode(ber, &error);

        assert_fault(error, ESS_ERROR_LIMIT, cases[i].limit);
        g_assert_true((label != NULL) == (cases[i].limit == NULL));
    }
}

static void test_ber_forms_are_equal(void)
{
    static const char *const forms[] = {
        "31(02(03)" POLICY "31(" CATEGORY("02(01)") CATEGORY("02(02)") ") 13(4142))",
        "31(13(4142) 31(" CATEGORY("02(02)") CATEGORY("02(01)") ")" POLICY "02(03))",
        "3180 02(03)" POLICY "2C(04(41) 04(42)) 31(" CATEGORY("02(01)") CATEGORY("02(02)") ") 0000",
        "31(02(03)" POLICY "31(30(80(2A04) 81(02(01)))" CATEGORY("02(02)") ") 13(4142))",
    };
    g_autoptr(GBytes) der = bytes_of_hex(forms[0]);
    g_autoptr(EssLabel) first = label_take(g_bytes_ref(der));
    g_autoptr(EssLabel) shuffled = label_take(bytes_of_hex(forms[1]));
    g_autoptr(EssLabel) other = label_take(
        bytes_of_hex("31(02(03)" POLICY "31(" CATEGORY("02(01)") CATEGORY("02(03)") ") 13(4142))"));
    g_autoptr(GBytes) encoded = ess_label_encode(shuffled);

    g_assert_cmpstr(ess_label_get_policy(first), ==, "1.2.3");
    g_assert_cmpint(ess_label_get_classification(first), ==, 3);
    g_assert_cmpstr(ess_label_get_privacy_mark(first), ==, "AB");
    g_assert_true(g_bytes_equal(encoded, der));
    g_assert_false(ess_label_equal(first, other));
    for (gsize i = 1; i < G_N_ELEMENTS(forms); i++) {
        g_autoptr(EssLabel) label = label_take(bytes_of_hex(forms[i]));

        g_assert_true(ess_label_equal(label, first));
    }
}

static void test_writes_acp145(void)
{
    g_autoptr(EssPolicy) policy = example_policy();
    g_autoptr(EssLabel) label = label_with_mark(
        policy,
        "SECRET;Data=LEGAL;Project=OTTER;Project=HERON;Audience=STAFF;Release=JPN;Release=CAN",
        "Privé");
    g_autoptr(GBytes) ours = ess_label_encode(label);
    g_autoptr(GBytes) theirs = fixture_python(
        "ess.label('%s', 40, [ess.category(kind, '%s.' + arc, values) for kind, arc, values in ["
        "('restrictive', '1', [1]), ('enumerated-restrictive', '2', [2401, 2502]),"
        "('permissive', '3', [2]), ('enumerated-permissive', '4', [124, 392])]], 'Priv\\u00e9')",
        EXAMPLE_OID, EXAMPLE_OID);

    g_assert_true(g_bytes_equal(ours, theirs));
}

static void test_round_trip(void)
{
    static const char *const marks[] = {NULL, "Plain text", "a@b", "保密"};
    g_autoptr(EssPolicy) policy = example_policy();
    g_autoptr(GRand) random = g_rand_new_with_seed(2634);
    const GPtrArray *classes = ess_policy_get_classes(policy);
    const GPtrArray *tags = ess_policy_get_tags(policy);

    for (int round = 0; round < 500; round++) {
        const EssClass *class = classes->pdata[g_rand_int(random) % classes->len];
        const char *mark = marks[g_rand_int(random) % G_N_ELEMENTS(marks)];
        g_autoptr(GStrvBuilder) chosen = g_strv_builder_new();

        for (guint i = 0; i < tags->len; i++) {
            const GPtrArray *values = ((const EssTag *)tags->pdata[i])->values;

            for (guint at = 0; at < values->len; at++) {
                if (g_rand_boolean(random))
                    g_strv_builder_add(chosen, ((const EssTagValue *)values->pdata[at])->selector);
            }
        }

        g_auto(GStrv) selectors = g_strv_builder_end(chosen);
        g_autoptr(EssLabel) built =
            ess_policy_build_label(policy, class->name, (const char *const *)selectors, mark, NULL);
        g_autoptr(EssLabel) read = label_take(ess_label_encode(built));
        g_auto(GStrv) found = ess_policy_dup_label_categories(policy, read, NULL);

        g_assert_true(ess_label_equal(built, read));
        g_assert_true(ess_policy_get_label_class(policy, read) == class);
        g_assert_cmpstr(ess_label_get_privacy_mark(read), ==, mark);
        g_assert_cmpstrv(found, selectors);
    }
}

static EssLabel *read_stanag(const EssPolicy *policy, const char *inside, GError **error)
{
    g_autofree char *xml =
        g_strdup_printf("<s:originatorConfidentialityLabel "
                        "xmlns:s='urn:nato:stanag:4774:confidentialitymetadatalabel:1:0'>"
                        "<s:ConfidentialityInformation>%s</s:ConfidentialityInformation></"
                        "s:originatorConfidentialityLabel>",
                        inside);
    g_autoptr(GBytes) file = bytes_of(xml);

    return ess_policy_read_label(policy, file, error);
}

#define HEAD                                                                                       \
    "<s:PolicyIdentifier>example</s:PolicyIdentifier><s:Classification> secret "                   \
    "</s:Classification>"
#define DATA(type, value)                                                                          \
    "<s:Category TagName='Data' Type='" type "'><s:GenericValue>" value                            \
    "</s:GenericValue></s:Category>"

static void test_stanag(void)
{
    static const struct {
        const char *xml;
        EssError code;
        const char *cause;
    } broken[] = {
        {HEAD DATA("INFORMATIVE", "LEGAL"), ESS_ERROR_POLICY, "another Type"},
        {HEAD DATA("RESTRICTIVE", "NOPE"), ESS_ERROR_POLICY, "Data=NOPE"},
        {HEAD DATA("SOMETIMES", "LEGAL"), ESS_ERROR_MALFORMED, "Type"},
        {HEAD "<s:Category TagName='Audience' Type='PERMISSIVE'/>", ESS_ERROR_MALFORMED,
         "GenericValue"},
        {HEAD "<s:Classification>PUBLIC</s:Classification>", ESS_ERROR_MALFORMED, "only once"},
        {"<s:PolicyIdentifier>EXAMPLE</s:PolicyIdentifier>", ESS_ERROR_MALFORMED, "Classification"},
        {"<s:PolicyIdentifier "
         "URI='urn:oid:1.2.9'>EXAMPLE</s:PolicyIdentifier><s:Classification>SECRET</"
         "s:Classification>",
         ESS_ERROR_POLICY, "1.2.9"},
    };
    g_autoptr(EssPolicy) policy = example_policy();
    g_autoptr(EssLabel) expected = label_with_mark(policy, "SECRET;Data=LEGAL", "R&D");
    g_autoptr(EssLabel) label = read_stanag(
        policy, HEAD "<s:PrivacyMark>R&amp;D</s:PrivacyMark>" DATA("RESTRICTIVE", "legal"), NULL);

    g_assert_true(ess_label_equal(label, expected));
    for (gsize i = 0; i < G_N_ELEMENTS(broken); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(read_stanag(policy, broken[i].xml, &error));
        assert_fault(error, broken[i].code, broken[i].cause);
    }
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/label/refuses-what-the-module-forbids", test_refuses);
    g_test_add_func("/label/bounds-of-the-module", test_bounds);
    g_test_add_func("/label/ber-forms-are-equal", test_ber_forms_are_equal);
    g_test_add_func("/label/writes-acp145-as-another-encoder-does", test_writes_acp145);
    g_test_add_func("/label/round-trip", test_round_trip);
    g_test_add_func("/label/stanag-4774", test_stanag);
    return fixture_run();
}
