#include "tests/unit/policy-support.h"

#include <libxml/parser.h>

#define FRENCH "EXAMPLE SECRET SANTÉ Communicable à Japon"

static char *example_with(const char *from, const char *to)
{
    g_autoptr(GBytes) file = fixture_source("policies/example-company.xml");
    g_autofree char *text = g_strndup(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    g_autoptr(GRegex) pattern = g_regex_new(from, 0, 0, NULL);
    char *changed = g_regex_replace(pattern, text, -1, 0, to, 0, NULL);

    g_assert_true(g_regex_match(pattern, text, 0, NULL));
    return changed;
}

static void test_as_saved(void)
{
    static const char *const cases[][3] = {
        {"^", "\uFEFF", "UTF-8"},
        {"^", "\uFEFF", "UTF-16LE"},
        {"^", "\uFEFF", "UTF-16BE"},
        {"^", "\uFEFF", "UTF-32LE"},
        {"UTF-8", "UTF-16", "UTF-16LE"},
        {"UTF-8", "UTF-16", "UTF-8"},
        {"UTF-8", "ISO-8859-1", "ISO-8859-1"},
        {"UTF-8", "ISO-8859-1", "UTF-8"},
        {"UTF-8", "UTF-8", "ISO-8859-1"},
        {"UTF-8", "macintosh", "MACINTOSH"},
        {"<\\?xml.*", "", "WINDOWS-1252"},
        {"\n", "\r\n", "UTF-8"},
        {"^", "\n  ", "UTF-8"},
        {" xmlns=\"[^\"]*\"", "", "UTF-8"},
        {"<(/?)([a-zA-Z]+)( xmlns)?", "<\\1x:\\2\\3", "prefixed"},
        {"<SPIF", "<!DOCTYPE SPIF SYSTEM \"spif.dtd\"><SPIF", "UTF-8"},
        {"lacv=\"", "lacv=\" 00", "UTF-8"},
        {"(<tagCategory name=\"CAN\"[^>]*>)", "\\1<o:note xmlns:o='urn:other'><a/></o:note>",
         "UTF-8"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *changed = example_with(cases[i][0], cases[i][1]);
        g_autoptr(GString) text = g_string_new(changed);
        gboolean prefixed = g_str_equal(cases[i][2], "prefixed");
        gsize size = 0;

        g_test_message("%s as %s", cases[i][1], cases[i][2]);
        if (prefixed)
            g_string_replace(text, "xmlns=", "xmlns:x=", 1);

        char *saved =
            g_convert(text->str, -1, prefixed ? "UTF-8" : cases[i][2], "UTF-8", NULL, &size, NULL);
        g_autoptr(GBytes) file = g_bytes_new_take(saved, size);
        g_autoptr(EssPolicy) policy = policy_take(g_bytes_ref(file));
        g_autoptr(EssLabel) label = label_of(policy, "SECRET;Data=HEALTH;Release=JPN");
        g_autofree char *oid = NULL;
        assert_marking(policy, label, "fr", FRENCH);
        g_assert_cmpint(ess_label_get_classification(label), ==, 40);
        g_assert_true(ess_policy_peek(file, &oid, NULL, NULL));
        g_assert_cmpstr(oid, ==, EXAMPLE_OID);
    }
}

static void assert_refused(const char *xml, EssError code, const char *cause)
{
    g_autoptr(GBytes) file = bytes_of(xml);
    g_autoptr(GError) error = NULL;

    g_assert_null(ess_policy_parse(file, &error));
    assert_fault(error, code, cause);
}

#define CLASS(attributes) SPIF("\n<securityClassification " attributes "/>", "")
#define IN_VALUE(inside)                                                                           \
    SPIF("", SET(TAG("tagType='restrictive'",                                                      \
                     "<tagCategory name='A' lacv='0'>\n" inside "</tagCategory>")))

static void test_broken(void)
{
    static const char *const cases[][2] = {
        {"", "empty"},
        {"%PDF-1.4", "Line 1: the XML is not well formed"},
        {"<SPIF>\n<a>\n</b></SPIF>", "Line 3: the XML is not well formed"},
        {"<SPIF>\n<securityPolicyId name='T' id='1.2.3'/>", "Line 2: the XML"},
        {SPIF("", "") "\n<SPIF/>", "Line 2: the XML"},
        {SPIF("", "\n<x:a/>"), "Line 2: the XML"},
        {"<SPIF a='é'>\n\xE9</SPIF>", "Line 2: this is not text in UTF-8"},
        {"<?xml version='1.0' encoding='none'?><SPIF>\xE9</SPIF>", "not text in NONE"},
        {"\n<html/>", "Line 2: <html> does not start a policy"},
        {"<SPIF/>", "needs a <securityPolicyId>"},
        {"<SPIF>\n<securityPolicyId name='T' id='one'/></SPIF>",
         "Line 2: <securityPolicyId> has id=\"one\""},
        {"<SPIF><securityPolicyId name='T' id='1.2.3'/></SPIF>", "no class"},
        {SPIF("", "\n<securityPolicyId name='U' id='1.2.4'/>"),
         "Line 2: <securityPolicyId> may appear only once"},
        {SPIF("", "\n<securityClassifications/>"),
         "Line 2: <securityClassifications> may appear only once"},
        {CLASS("name='X' lacv='2' hierarchy='1'"), "Line 2: Another class has the number 2"},
        {CLASS("name='LOW' lacv='1' hierarchy='1'"), "Line 2: The name “LOW” is used twice"},
        {CLASS("name='X' lacv='257' hierarchy='1'"), "from 0 to 256"},
        {CLASS("name='X' lacv='0x1' hierarchy='1'"), "lacv=\"0x1\""},
        {CLASS("name='X' lacv='1'"), "needs the attribute “hierarchy”"},
        {CLASS("name='X' lacv='1' hierarchy='1' color='red;x'"), "a colour"},
        {CLASS("name='X' lacv='1' hierarchy='1' obsolete='yes'"), "true | false"},
        {SPIF("", SET(TAG("tagType='restrictiv'", ""))), "tagType=\"restrictiv\""},
        {SPIF("", SET(TAG("tagType='enumerated'", ""))), "enumType"},
        {SPIF("", SET(TAG("tagType='restrictive'", "<tagCategory name='A' lacv='99999999999'/>"))),
         "from 0 to 1048575"},
        {SPIF("", SET(TAG("tagType='restrictive'", "<tagCategory name='A' lacv='1'/>")
                          TAG("tagType='restrictive'", "\n<tagCategory name='B' lacv='01'/>"))),
         "Line 2: “B” repeats"},
        {IN_VALUE("<excludedClass>MIDDLE</excludedClass>"),
         "Line 2: “MIDDLE” is not the name of a class"},
        {IN_VALUE("<excludeClass>LOW</excludeClass>"), "Line 2: <excludeClass> does not belong"},
        {IN_VALUE("<excludedCategory tagSetRef='Z' all='true'/>"),
         "Line 2: <excludedCategory> has tagSetRef=\"Z\""},
        {IN_VALUE("<excludedCategory tagSetRef='S' tagType='permissive' lacv='0'/>"),
         "Line 2: The tag set “S” has no value"},
        {IN_VALUE("<requiredCategory operation='some'/>"), "operation=\"some\""},
        {IN_VALUE("<markingData><code>top</code></markingData>"),
         "Line 2: “top” is not a marking code"},
        {IN_VALUE("<equivalentSecCategoryTag policyRef='Z'/>"), "policyRef=\"Z\""},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_refused(cases[i][0], ESS_ERROR_POLICY, cases[i][1]);
}

static void test_limits(void)
{
    g_autoptr(GString) text = g_string_new(SPIF("", ""));
    g_autoptr(GString) deep = g_string_new(NULL);
    g_autofree char *padding = g_strnfill(ESS_MAX_POLICY_SIZE - text->len, '\n');

    g_string_insert(text, strlen("<SPIF>"), padding);
    g_autoptr(EssPolicy) largest = policy_of(text->str);
    g_assert_nonnull(largest);
    assert_refused(g_string_append_c(text, '\n')->str, ESS_ERROR_LIMIT, "16 MiB");
    for (int i = 0; i <= ESS_MAX_DEPTH; i++)
        g_string_append(deep, "<a>");
    assert_refused(deep->str, ESS_ERROR_LIMIT, "64 levels");
}

static int loads;
static int reports;

static xmlParserInput *count_load(const char *url G_GNUC_UNUSED, const char *id G_GNUC_UNUSED,
                                  xmlParserCtxt *parser G_GNUC_UNUSED)
{
    loads++;
    return NULL;
}

static void count_report(void *data G_GNUC_UNUSED, const char *format G_GNUC_UNUSED, ...)
{
    reports++;
}

/* As a host that has made libxml2 load and expand everything, and has handlers of its own. */
static void test_no_entities(void)
{
    static const char *const declarations[] = {
        "<!ENTITY e SYSTEM 'name.txt'>",
        "<!ENTITY % p SYSTEM 'more.dtd'> %p;",
        "<!ENTITY a 'aaaa'><!ENTITY e '&a;&a;&a;'>",
        "<!ATTLIST securityClassification obsolete (true|false) 'true'>",
    };
    static const char external[] = "<!DOCTYPE SPIF SYSTEM 'spif.dtd'>" SPIF("", "");
    xmlExternalEntityLoader loader = xmlGetExternalEntityLoader();

    xmlSetExternalEntityLoader(count_load);
    xmlSetGenericErrorFunc(NULL, count_report);
    xmlLoadExtDtdDefaultValue = XML_DETECT_IDS | XML_COMPLETE_ATTRS;
    for (gsize i = 0; i < G_N_ELEMENTS(declarations); i++) {
        g_autofree char *xml =
            g_strdup_printf("<!DOCTYPE SPIF [\n%s]>" SPIF("", "&e;"), declarations[i]);

        assert_refused(xml, ESS_ERROR_POLICY, "Line 1: entities and other declarations");
    }
    assert_refused("<!DOCTYPE SPIF SYSTEM 'spif.dtd'>" SPIF("", "&e;"), ESS_ERROR_POLICY,
                   "'e' not defined");
    ess_policy_unref(policy_of(external));
    g_assert_cmpint(loads + reports, ==, 0);

    /* The host's own parsing still reaches both of its handlers. */
    xmlFreeDoc(xmlReadMemory(external, (int)strlen(external) - 1, NULL, NULL, XML_PARSE_DTDLOAD));
    g_assert_cmpint(loads, >, 0);
    g_assert_cmpint(reports, >, 0);
    xmlLoadExtDtdDefaultValue = 0;
    xmlSetGenericErrorFunc(NULL, NULL);
    xmlSetExternalEntityLoader(loader);
}

static void test_peek(void)
{
    g_autoptr(GBytes) file = bytes_of("<SPIF><defaultSecurityPolicyId name='D' id='1.1'/>"
                                      "<securityPolicyId name=' R&amp;D ' id='1.2.03'/><broken");
    g_autofree char *oid = NULL;
    g_autofree char *name = NULL;

    g_assert_true(ess_policy_peek(file, &oid, &name, NULL));
    g_assert_cmpstr(oid, ==, "1.2.3");
    g_assert_cmpstr(name, ==, "R&D");
    g_assert_null(ess_policy_parse(file, NULL));
}

#define TRUSTEDBIRD(classes, rest)                                                                 \
    "<securityLabel><securityPolicyIdentifier value='1.2.3' "                                      \
    "label='T'/><securityClassification>" classes "</securityClassification>" rest                 \
    "</securityLabel>"
#define ITEM(value, label) "<item value='" value "' label='" label "'/>"
#define ONLY_FOR(class)                                                                            \
    "<securityCategories securityClassificationValue='" class "'><item oid='1.2.4' type='2' "      \
                                                              "value='300' "                       \
                                                              "label='N'/></securityCategories>"

static void test_trustedbird(void)
{
    g_autoptr(EssPolicy) policy = policy_of(
        TRUSTEDBIRD(ITEM("4", "S") ITEM("3", "C") ITEM("1", "U"),
                    ONLY_FOR("3") ONLY_FOR("4") "<securityCategories><item oid='1.2.5' type='1' "
                                                "value='x' label='X'/></securityCategories>"));
    g_autoptr(EssPolicy) doubtful = policy_of(TRUSTEDBIRD(ITEM("20", "A") ITEM("10", "B"), ""));
    g_autoptr(EssLabel) label = label_of(policy, "S;Categories=N;Categories=X");
    g_autoptr(EssLabel) too_low = label_of(policy, "U;Categories=N");
    g_autoptr(EssLabel) expected = label_take(
        bytes_of_hex("31(02(04) 06(2A03) 31(30(80(2A04) A1(02(012C))) 30(80(2A05) A1(0C(78)))))"));
    g_autoptr(EssClearance) up_to = clearance_of(policy, "C");
    g_autoptr(EssClearance) partly = clearance_of(policy, "S;Categories=X");
    g_autoptr(GError) error = NULL;

    g_assert_true(ess_label_equal(label, expected));
    assert_marking(policy, label, NULL, "T S N/X");
    g_assert_true(ess_policy_validate(policy, label, ESS_LABEL_NEW, NULL));
    g_assert_false(ess_policy_validate(policy, too_low, ESS_LABEL_NEW, NULL));
    g_assert_cmpint(ess_policy_decide(policy, label, partly, NULL), ==, ESS_DECISION_NOT_CLEARED);
    assert_joined(ess_clearance_dup_classes(up_to, policy), "U;C");
    g_assert_null(ess_clearance_new(doubtful, "B", NULL, NULL, &error));
    assert_fault(error, ESS_ERROR_POLICY, "Name each class");
}

static void test_documented_example(void)
{
    g_autoptr(GBytes) file = fixture_source("docs/policies.md");
    g_autofree char *page = g_strndup(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    const char *start = strstr(page, "<SPIF");
    g_autofree char *xml = g_strndup(start, (gsize)(strstr(start, "```") - start));
    g_autoptr(EssPolicy) policy = policy_of(xml);
    g_autoptr(EssLabel) label = label_of(policy, "PRIVATE;Ward=NORTH");
    g_autoptr(EssMarking) marking = ess_marking_new(policy, label, NULL);
    g_autofree char *quoted = g_strdup_printf("\"%s\"", marking->text);

    assert_says(page, quoted);
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/policy/file/loads-as-people-save-it", test_as_saved);
    g_test_add_func("/policy/file/broken-gives-line-and-cause", test_broken);
    g_test_add_func("/policy/file/limits", test_limits);
    g_test_add_func("/policy/file/opens-nothing-and-leaves-the-host-alone", test_no_entities);
    g_test_add_func("/policy/file/peek-stops-at-the-name", test_peek);
    g_test_add_func("/policy/file/trustedbird", test_trustedbird);
    g_test_add_func("/policy/file/documented-example", test_documented_example);
    return fixture_run();
}
