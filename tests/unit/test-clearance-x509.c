#include "nss-ess/asn1/reader.h"
#include "nss-ess/policy/clearance-x509.h"
#include "tests/unit/policy-support.h"

#include <certdb.h>

#define DATA " restrictive:" EXAMPLE_OID ".1:"

#define WIDE "clearance([10, 20, 30, 40], [0, 1])"
#define UPPER "authority('upper', clearance([10, 20, 30], [1, 2]))"
#define LOWER "authority('lower', clearance([20, 30, 40], [0, 1]), issuer=" UPPER ")"
#define OTHER "authority('other', clearance([1], policy='1.2.3'))"
#define TWICE "authority('twice', clearance([10]), clearance([40]))"
#define OFFICE "authority('office', clearance([10, 20], [0]), ca=False)"
#define LAPSED "authority('lapsed', " WIDE ", not_after='20220101000000Z')"
#define PEER "pki.issue('peer', key=pki.identity('carol'), issuer=None)"

/* A list of expressions among the names of clearance.py, all run at once: Python starts slowly. */
static GPtrArray *evaluate(GStrvBuilder *expressions)
{
    g_auto(GStrv) list = g_strv_builder_end(expressions);
    g_autofree char *joined = g_strjoinv(", ", list);
    g_autoptr(GBytes) all =
        fixture_python("b''.join(getattr(one, 'der', one) for one in eval(\"[%s]\", "
                       "vars(__import__('support.clearance').clearance)))",
                       joined);
    GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    EssView rest = ess_view_of(all);
    BerElement element;

    while (ber_read_any(&rest, &element))
        g_ptr_array_add(results, ess_view_dup(element.whole));
    g_assert_cmpuint(results->len, ==, g_strv_length(list));
    return results;
}

/* NSS knows these for as long as they are held. The last is trusted directly. */
static GPtrArray *load_authorities(void)
{
    g_autoptr(GStrvBuilder) expressions = g_strv_builder_new();
    GPtrArray *authorities = g_ptr_array_new_with_free_func((GDestroyNotify)ess_certificate_unref);
    CERTCertTrust trust = {.emailFlags = CERTDB_TERMINAL_RECORD | CERTDB_TRUSTED};

    g_strv_builder_add_many(expressions, UPPER, LOWER, OTHER, TWICE, OFFICE, LAPSED,
                            "pki.identity('other-ca')", PEER, NULL);
    g_autoptr(GPtrArray) encoded = evaluate(expressions);
    for (guint i = 0; i < encoded->len; i++)
        g_ptr_array_add(authorities, ess_certificate_parse(encoded->pdata[i], NULL));
    g_assert_cmpint(CERT_ChangeCertTrust(CERT_GetDefaultCertDB(),
                                         authorities->pdata[authorities->len - 1], &trust),
                    ==, SECSuccess);
    return authorities;
}

static void assert_clearances(const GPtrArray *clearances, const char *expected)
{
    g_autoptr(GStrvBuilder) texts = g_strv_builder_new();

    for (guint i = 0; i < clearances->len; i++) {
        g_autofree char *text = ess_clearance_to_string(clearances->pdata[i]);

        g_strv_builder_add(texts, text);
    }
    assert_joined(g_strv_builder_end(texts), expected);
}

/* `expected` is the clearances as stored, or with "!" a part of the error. */
typedef struct {
    const char *python;
    const char *expected;
} Case;

static GPtrArray *evaluate_cases(const Case *cases, gsize count)
{
    g_autoptr(GStrvBuilder) expressions = g_strv_builder_new();

    for (gsize i = 0; i < count; i++)
        g_strv_builder_add(expressions, cases[i].python);
    return evaluate(expressions);
}

static void assert_outcome(const Case *one, const GPtrArray *clearances, const GError *error)
{
    g_test_message("%s", one->python);
    if (*one->expected == '!') {
        g_assert_null(clearances);
        assert_says(error->message, &one->expected[1]);
    } else {
        g_assert_no_error(error);
        assert_clearances(clearances, one->expected);
    }
}

static void test_certificates(void)
{
    static const Case cases[] = {
        {"pki.identity('bob')", ""},
        {"holder(" WIDE ")", EXAMPLE_OID " 10 20 30 40" DATA "0" DATA "1"},
        {"holder(clearance([20], [2], tagged=True))", EXAMPLE_OID " 20" DATA "2"},
        {"holder(clearance(None))", EXAMPLE_OID " 1"},
        {"holder(clearance([40]), clearance([10], [0]))", EXAMPLE_OID " 40 | 10" DATA "0"},
        {"holder(" WIDE ", issuer=" UPPER ")", EXAMPLE_OID " 10 20 30" DATA "1"},
        {"holder(" WIDE ", issuer=" LOWER ")", EXAMPLE_OID " 20 30" DATA "1"},
        {"holder(clearance([40]), issuer=" LOWER ")", ""},
        {"holder(" WIDE ", clearance([1, 2], policy='1.2.3'), issuer=" OTHER ")", "1.2.3 1"},
        {"holder(" WIDE ", issuer=" TWICE ")", "!twice"},
        {"holder(" WIDE ", issuer='other-ca')", "!authority"},
        {"holder(" WIDE ", not_after='20220101000000Z')", "!expired"},
        {"holder(der.sequence(der.oid(EXAMPLE), der.integer(40)))", "!not well formed"},
    };
    G_GNUC_UNUSED g_autoptr(GPtrArray) authorities = load_authorities();
    g_autoptr(GPtrArray) encoded = evaluate_cases(cases, G_N_ELEMENTS(cases));

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EssCertificate) certificate = ess_certificate_parse(encoded->pdata[i], NULL);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) clearances = ess_certificate_dup_clearances(certificate, &error);

        assert_outcome(&cases[i], clearances, error);
    }
}

#define ISSUED(options) "attribute_certificate(" WIDE ", " options ")"
#define GRANTED EXAMPLE_OID " 10 20 30 40" DATA "0" DATA "1"

static void test_attribute_certificates(void)
{
    static const Case cases[] = {
        {ISSUED(""), GRANTED},
        {ISSUED("holder=by_subject('bob')"), GRANTED},
        {ISSUED("holder=by_address('Bob@example.org')"), GRANTED},
        {ISSUED("holder=by_serial('alice')"), "!someone else"},
        {ISSUED("holder=by_subject('alice')"), "!someone else"},
        {ISSUED("holder=by_serial('alice') + by_subject('bob')"), "!someone else"},
        {ISSUED("holder=by_serial('bob') + by_subject('alice')"), "!someone else"},
        {ISSUED("holder=b''"), "!someone else"},
        {ISSUED("holder=by_serial('bob') + der.explicit(2)"), "!digest"},
        {ISSUED("holder=by_serial('revoked')"), "!holder's own certificate"},
        {ISSUED("signer='carol'"), "!signature is not valid"},
        {ISSUED("digest='sha1'"), "!weak"},
        {ISSUED("years=(2020, 2021)"), "!expired"},
        {ISSUED("years=(2048, 2049)"), "!not valid yet"},
        {ISSUED("serial=pki.identity('revoked').serial"), "!revoked"},
        {ISSUED("extensions=[extension('2.5.29.56', False)]"), GRANTED},
        {ISSUED("extensions=[extension('2.5.29.55', True)]"), "!critical extension 2.5.29.55"},
        {ISSUED("issuer='alice'"), "!not a valid and trusted authority"},
        {ISSUED("issuer='bob'"), "!not a valid and trusted authority"},
        {ISSUED("issuer='other-ca'"), "!not a valid and trusted authority"},
        {ISSUED("issuer=" LAPSED), "!not a valid and trusted authority"},
        {ISSUED("issuer=pki.issue('stranger', key=pki.identity('carol'))"), "!not known"},
        {ISSUED("issuer=" PEER), GRANTED},
        {ISSUED("issuer=" OFFICE), EXAMPLE_OID " 10 20" DATA "0"},
        {ISSUED("issuer=" LOWER), EXAMPLE_OID " 20 30" DATA "1"},
        {"attribute_certificate()", "!no clearance"},
        {"pki.identity('bob')", "!not an attribute certificate"},
    };
    G_GNUC_UNUSED g_autoptr(GPtrArray) authorities = load_authorities();
    g_autoptr(GPtrArray) encoded = evaluate_cases(cases, G_N_ELEMENTS(cases));
    g_autoptr(GPtrArray) holders =
        g_ptr_array_new_with_free_func((GDestroyNotify)ess_certificate_unref);

    g_ptr_array_add(holders, fixture_certificate("revoked"));
    g_ptr_array_add(holders, fixture_certificate("bob"));
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(EssAttributeCertificate) result =
            ess_attribute_certificate_verify(encoded->pdata[i], holders, &error);

        assert_outcome(&cases[i], result != NULL ? result->clearances : NULL, error);
    }

    EssView first = ess_view_of(encoded->pdata[0]);
    g_autofree char *base64 = g_base64_encode(first.data, first.size);
    g_autofree char *text = g_strdup_printf(
        "-----BEGIN ATTRIBUTE CERTIFICATE-----\r\n%s\r\n-----END ATTRIBUTE CERTIFICATE-----\r\n",
        base64);
    g_autoptr(GBytes) pem = bytes_of(text);
    g_autoptr(EssAttributeCertificate) result =
        ess_attribute_certificate_verify(pem, holders, NULL);
    g_assert_true(result->holder == holders->pdata[1]);
    assert_says(ess_certificate_get_subject(result->issuer), "CN=Ca");
}

/* The certificates have expired, so this goes round their validation. */
static void test_rfc3114_vectors(void)
{
    g_autoptr(GBytes) fred_file = fixture_corpus("vigil/certificate-with-clearance.der");

    if (fred_file == NULL)
        return;

    g_autoptr(GBytes) ca_file = fixture_corpus("vigil/ca-with-clearance-constraints.der");
    g_autoptr(GBytes) attribute_file = fixture_corpus("vigil/attribute-certificate.der");
    g_autoptr(EssCertificate) ca = ess_certificate_parse(ca_file, NULL);
    g_autoptr(EssCertificate) fred = ess_certificate_parse(fred_file, NULL);
    g_autoptr(GPtrArray) chain = g_ptr_array_new();
    g_auto(SECItem) extension = {0};
    g_autoptr(GError) error = NULL;
    EssView attributes;

    g_assert_cmpint(CERT_FindCertExtension(fred, SEC_OID_X509_SUBJECT_DIRECTORY_ATTR, &extension),
                    ==, SECSuccess);
    EssView value = ess_view_of_item(&extension);
    g_assert_true(ber_read(&value, BER_SEQUENCE, &attributes));

    g_autoptr(GPtrArray) clearances = clearances_from_attributes(attributes, NULL);
    g_ptr_array_add(chain, ca);
    g_assert_true(clearances_narrow_by_chain(clearances, chain, 0, NULL));
    assert_clearances(clearances,
                      "1.2.840.113549.1.9.16.7.3 0 1 2 "
                      "string:1.2.840.113549.1.9.16.7.4:HUMAN%20RESOURCES%20USE%20ONLY");
    g_assert_null(ess_certificate_dup_clearances(fred, NULL));
    g_assert_null(ess_attribute_certificate_verify(attribute_file, chain, &error));
    assert_fault(error, ESS_ERROR_CERTIFICATE, "expired");
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/clearance/certificate/narrowed-along-the-chain", test_certificates);
    g_test_add_func("/clearance/attribute-certificate/each-check", test_attribute_certificates);
    g_test_add_func("/clearance/corpus/rfc3114-vectors", test_rfc3114_vectors);
    return fixture_run();
}
