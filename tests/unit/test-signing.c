/* Writing SignedData and the attributes in it. */
#include "nss-ess/ess/attributes.h"
#include "tests/support/fixture.h"

#define POLICY "1.3.6.1.4.1.32473.1"

static GBytes *bytes_of(const char *text)
{
    return g_bytes_new(text, strlen(text));
}

static EssLabel *label_of(int classification)
{
    g_autoptr(GBytes) der = fixture_python("ess.label('" POLICY "', %d)", classification);

    return ess_label_decode(der, NULL);
}

static const EssSigner *signer_at(const EssMessage *message, guint layer, guint index)
{
    const GPtrArray *layers = ess_message_get_layers(message);

    g_assert_cmpuint(layers->len, >, layer);
    g_assert_cmpuint(ess_layer_get_signers(layers->pdata[layer])->len, >, index);
    return ess_layer_get_signers(layers->pdata[layer])->pdata[index];
}

typedef struct {
    const char *name;
    const char *signer;
    EssSignFlags flags;
} Way;

static const Way ways[] = {
    {"opaque", "alice", ESS_SIGN_DEFAULT},
    {"clear", "alice", ESS_SIGN_DETACHED},
    {"ecdsa", "ec", ESS_SIGN_DETACHED},
    {"pss", "alice", ESS_SIGN_PSS},
    {"key-identifier", "alice", ESS_SIGN_KEY_IDENTIFIER},
    {"certificate-v1", "alice", ESS_SIGN_CERTIFICATE_V1},
};

static void test_openssl_verifies(gconstpointer data)
{
    const Way *way = data;
    g_autoptr(EssCertificate) certificate = fixture_certificate(way->signer);
    g_autoptr(GBytes) entity = bytes_of("Content-Type: text/plain\r\n\r\nText.\r\n");
    g_autoptr(GBytes) mail = ess_entity_sign(entity, certificate, NULL, way->flags, NULL);
    g_autoptr(GBytes) content = fixture_openssl(mail, "cms", "-verify", "-cades", "-CAfile",
                                                fixture_certificate_path("ca"), NULL);
    g_autoptr(EssMessage) message = ess_message_read(mail, NULL);
    const EssSigner *signer = signer_at(message, 0, 0);
    const EssAttributes *attributes = ess_signer_get_attributes(signer);

    g_assert_true(g_bytes_equal(content, entity));
    g_assert_cmpint(ess_signer_get_status(signer), ==, ESS_SIGNER_VALID);
    g_assert_cmpint(ess_signer_get_signing_time(signer), >, 0);
    g_assert_nonnull(ess_attributes_get_signing_certificate(attributes, 2));
    g_assert_cmpint(ess_attributes_get_signing_certificate(attributes, 1) != NULL, ==,
                    way->flags == ESS_SIGN_CERTIFICATE_V1);
}

/* Each must come out as the independent encoder writes it, and read back after signing. */
static void test_every_attribute(void)
{
    static const char *const expected[] = {
        [ESS_ATTRIBUTE_SECURITY_LABEL] = "ess.security_label('" POLICY "', 20)",
        [ESS_ATTRIBUTE_EQUIVALENT_LABELS] = "ess.equivalent_labels(ess.label('" POLICY "', 20))",
        [ESS_ATTRIBUTE_RECEIPT_REQUEST] = "ess.receipt_request(['a@b.c'], ['a@b.c'], b'id')",
        [ESS_ATTRIBUTE_ML_EXPANSION_HISTORY] =
            "ess.ml_expansion_history(*(ess.ml_data('alice', policy, ['a@b.c'], "
            "ess.datetime.fromtimestamp(9)) for policy in (None, 'none', 'instead-of', "
            "'in-addition-to')))",
        [ESS_ATTRIBUTE_CONTENT_HINTS] = "ess.content_hints(ess.RECEIPT, 'Hint')",
        [ESS_ATTRIBUTE_CONTENT_IDENTIFIER] = "ess.content_identifier(b'id')",
        [ESS_ATTRIBUTE_CONTENT_REFERENCE] = "ess.content_reference(b'id', b'id')",
        [ESS_ATTRIBUTE_SIGNING_CERTIFICATE] = "ess.signing_certificate('alice', version=1)",
        [ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2] = "ess.signing_certificate('alice')",
    };
    g_autoptr(EssCertificate) alice = fixture_certificate("alice");
    g_autoptr(EssAttributes) attributes = ess_attributes_new();
    g_autoptr(EssLabel) label = label_of(20);
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    g_autoptr(GPtrArray) names = ess_names_list_new((const char *[]){"a@b.c", NULL});
    g_autoptr(GBytes) id = bytes_of("id");

    g_ptr_array_add(labels, label);
    ess_attributes_set_label(attributes, label);
    ess_attributes_set_equivalent_labels(attributes, labels);
    ess_attributes_set_receipt_request(attributes, id, ESS_RECEIPTS_FROM_LIST, names, names);
    for (EssMlReceiptPolicy policy = 0; policy <= ESS_ML_POLICY_IN_ADDITION_TO; policy++)
        ess_attributes_append_history(attributes, alice, 9, policy, names);
    ess_attributes_set_content_hints(attributes, "Hint", ESS_OID_RECEIPT);
    ess_attributes_set_content_identifier(attributes, id);
    ess_attributes_set_content_reference(attributes, ESS_OID_DATA, id, id);

    g_autoptr(GBytes) cms =
        ess_signed_data_new(id, ESS_OID_DATA, alice, attributes, ESS_SIGN_CERTIFICATE_V1, NULL);
    g_autoptr(EssMessage) message = ess_message_read(cms, NULL);
    const EssAttributes *read = ess_signer_get_attributes(signer_at(message, 0, 0));

    for (EssAttributeType type = 0; type < G_N_ELEMENTS(expected); type++) {
        if (type == ESS_ATTRIBUTE_MSG_SIG_DIGEST)
            continue;

        g_autoptr(GBytes) value = fixture_python("der.parse(%s)[1][0].raw", expected[type]);
        g_test_message("%s", ess_attribute_type_get_name(type));
        g_assert_true(g_bytes_equal(ess_attributes_get_encoded(read, type), value));
    }

    const EssMlData *last = ess_attributes_get_history(read)->pdata[3];
    g_assert_true(ess_ml_data_matches(last, alice));
    g_assert_cmpint(last->receipt_policy, ==, ESS_ML_POLICY_IN_ADDITION_TO);
    g_assert_true(ess_names_has_address(last->receipt_names->pdata[0], "A@B.C"));
    g_assert_cmpstr(ess_attributes_get_content_hints(read)->description, ==, "Hint");
}

static void test_request_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2634);

    for (int round = 0; round < 500; round++) {
        g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
        g_autoptr(EssAttributes) attributes = ess_attributes_new();
        guint count = (guint)g_rand_int_range(random, 0, 20);
        EssReceiptsFrom from = (EssReceiptsFrom)g_rand_int_range(random, 0, 3);

        for (guint i = 0; i < count; i++) {
            g_autofree char *address =
                g_strdup_printf("%0*u@example.org", g_rand_int_range(random, 1, 200), i);

            g_strv_builder_add(builder, address);
        }

        g_auto(GStrv) addresses = g_strv_builder_end(builder);
        g_autoptr(GPtrArray) names = ess_names_list_new((const char *const *)addresses);
        g_autoptr(GBytes) id = g_bytes_new(&round, sizeof round);
        ess_attributes_set_receipt_request(attributes, id, from, names, names);

        const EssReceiptRequest *request = ess_attributes_get_receipt_request(attributes);
        g_assert_cmpint(request != NULL, ==, count >= 1 && count <= ESS_MAX_RECEIPTS_TO);
        if (request == NULL)
            continue;
        g_assert_true(g_bytes_equal(request->signed_content_identifier, id));
        g_assert_cmpint(request->receipts_from, ==, from);
        g_assert_cmpuint(request->receipt_list->len, ==,
                         from == ESS_RECEIPTS_FROM_LIST ? count : 0);
        for (guint i = 0; i < count; i++)
            g_assert_cmpstr(((EssNames *)request->receipts_to->pdata[i])->address, ==,
                            addresses[i]);
    }
}

/* The table of RFC 2634 section 1.3.4. */
static const struct {
    EssAttributeType type;
    const char *python;
    EssPlace weakest;
} placements[] = {
    {ESS_ATTRIBUTE_SECURITY_LABEL, "ess.security_label('1.2.3')", ESS_PLACE_AUTHENTICATED},
    {ESS_ATTRIBUTE_EQUIVALENT_LABELS, "ess.equivalent_labels(ess.label('1.2.3'))",
     ESS_PLACE_AUTHENTICATED},
    {ESS_ATTRIBUTE_RECEIPT_REQUEST, "ess.receipt_request()", ESS_PLACE_SIGNED},
    {ESS_ATTRIBUTE_MSG_SIG_DIGEST, "ess.msg_sig_digest(b'x')", ESS_PLACE_SIGNED},
    {ESS_ATTRIBUTE_ML_EXPANSION_HISTORY, "ess.ml_expansion_history(ess.ml_data('alice'))",
     ESS_PLACE_AUTHENTICATED},
    {ESS_ATTRIBUTE_CONTENT_HINTS, "ess.content_hints()", ESS_PLACE_UNPROTECTED},
    {ESS_ATTRIBUTE_CONTENT_IDENTIFIER, "ess.content_identifier(b'x')", ESS_PLACE_UNPROTECTED},
    {ESS_ATTRIBUTE_CONTENT_REFERENCE, "ess.content_reference(b'x', b'y')", ESS_PLACE_AUTHENTICATED},
    {ESS_ATTRIBUTE_SIGNING_CERTIFICATE, "ess.signing_certificate('alice', version=1)",
     ESS_PLACE_SIGNED},
    {ESS_ATTRIBUTE_SIGNING_CERTIFICATE_V2, "ess.signing_certificate('alice')", ESS_PLACE_SIGNED},
};

static gboolean is_usable(EssAttributeType type, EssView set, EssPlace place, int times)
{
    g_autoptr(EssAttributes) attributes = ess_attributes_new();

    for (int i = 0; i < times; i++)
        g_assert_true(ess_attributes_read(attributes, set, place, NULL));

    gboolean usable = ess_attributes_get_encoded(attributes, type) != NULL;
    g_assert_cmpint(ess_attributes_get_fault(attributes, type) == NULL, ==, usable);
    return usable;
}

static GBytes *with_values(EssView attribute, int count)
{
    g_auto(DerWriter) der = {0};
    EssView fields = {0};
    EssView oid = {0};
    EssView value = {0};

    g_assert_true(ber_read(&attribute, BER_SEQUENCE, &fields) &&
                  ber_read_whole(&fields, BER_OID, &oid) && ber_read(&fields, BER_SET, &value));
    der_open(&der, BER_SEQUENCE);
    der_put_raw(&der, oid);
    der_open(&der, BER_SET);
    for (int i = 0; i < count; i++)
        der_put_raw(&der, value);
    der_close(&der);
    der_close(&der);
    return der_finish(&der);
}

static void test_placement(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(placements); i++) {
        EssAttributeType type = placements[i].type;
        g_autoptr(GBytes) bytes = fixture_python("%s", placements[i].python);
        EssView set = ess_view_of(bytes);

        g_test_message("%s", ess_attribute_type_get_name(type));
        for (EssPlace place = 0; place <= ESS_PLACE_UNPROTECTED; place++)
            g_assert_cmpint(is_usable(type, set, place, 1), ==, place <= placements[i].weakest);
        for (int count = 0; count <= 3; count++) {
            g_autoptr(GBytes) valued = with_values(set, count);

            g_assert_cmpint(is_usable(type, ess_view_of(valued), ESS_PLACE_SIGNED, 1), ==,
                            count == 1);
            g_assert_cmpint(is_usable(type, set, ESS_PLACE_SIGNED, count + 1), ==, count == 0);
        }
    }
}

static void test_request_innermost_only(void)
{
    g_autoptr(GBytes) mail =
        fixture_python("(lambda who: mail.sign(mail.sign(mail.text(), who), who))"
                       "(Signer('alice', [ess.receipt_request()]))");
    g_autoptr(EssMessage) message = ess_message_read(mail, NULL);

    g_assert_null(
        ess_attributes_get_receipt_request(ess_signer_get_attributes(signer_at(message, 0, 0))));
    g_assert_nonnull(
        ess_attributes_get_receipt_request(ess_signer_get_attributes(signer_at(message, 1, 0))));
}

static void test_identifier(void)
{
    g_autoptr(EssCertificate) alice = fixture_certificate("alice");
    g_autoptr(GBytes) first = ess_content_identifier_new(alice, NULL);
    g_autoptr(GBytes) second = ess_content_identifier_new(alice, NULL);
    EssView time = ess_view_head(ess_view_skip(ess_view_of(first), 16), 15);
    g_autofree char *text = g_strndup((const char *)time.data, time.size);

    g_assert_false(g_bytes_equal(first, second));
    g_assert_cmpmem(ess_view_of(first).data, 16, ess_view_of(second).data, 16);
    g_assert_true(g_regex_match_simple("^2[0-9]{13}Z$", text, 0, 0));
}

static gboolean can_sign(const char *content_type, const EssAttributes *attributes)
{
    g_autoptr(EssCertificate) alice = fixture_certificate("alice");
    g_autoptr(GBytes) content = bytes_of("content");
    g_autoptr(GBytes) cms =
        ess_signed_data_new(content, content_type, alice, attributes, ESS_SIGN_DEFAULT, NULL);

    return cms != NULL;
}

static void test_receipt_attributes(void)
{
    g_autoptr(EssCertificate) list = fixture_certificate("list-a");
    g_autoptr(GPtrArray) names = ess_names_list_new((const char *[]){"a@b.c", NULL});
    g_autoptr(GBytes) id = bytes_of("id");
    g_autoptr(EssAttributes) request = ess_attributes_new();
    g_autoptr(EssAttributes) history = ess_attributes_new();
    g_autoptr(EssAttributes) digest = ess_attributes_new();

    ess_attributes_set_receipt_request(request, id, ESS_RECEIPTS_FROM_ALL, NULL, names);
    ess_attributes_append_history(history, list, 9, ESS_ML_POLICY_MISSING, NULL);
    ess_attributes_set_msg_sig_digest(digest, id);
    g_assert_true(can_sign(ESS_OID_DATA, request) && !can_sign(ESS_OID_RECEIPT, request));
    g_assert_true(can_sign(ESS_OID_DATA, history) && !can_sign(ESS_OID_RECEIPT, history));
    g_assert_true(!can_sign(ESS_OID_DATA, digest) && can_sign(ESS_OID_RECEIPT, digest));
}

#define LABELLED(who, number)                                                                      \
    "Signer('" who "', [ess.security_label('" POLICY "', " #number "), ess.receipt_request(), "    \
    "ess.ml_expansion_history(ess.ml_data('list-a', when=ess.datetime(2026, 1, 1)))])"

static void test_gateway_copies(void)
{
    g_autoptr(EssCertificate) gateway = fixture_certificate("ec");
    g_autoptr(GBytes) cms = fixture_python("cms.signed_data(b'text', " LABELLED("alice", 20) ")");
    g_autoptr(GBytes) both = ess_signed_data_add_signer(cms, NULL, gateway, NULL, 0, NULL);
    g_autoptr(GBytes) content = fixture_openssl(both, "cms", "-verify", "-inform", "DER", "-CAfile",
                                                fixture_certificate_path("ca"), NULL);
    g_autoptr(EssMessage) message = ess_message_read(both, NULL);
    const EssAttributes *author = ess_signer_get_attributes(signer_at(message, 0, 0));
    const EssAttributes *added = ess_signer_get_attributes(signer_at(message, 0, 1));

    g_assert_cmpuint(g_bytes_get_size(content), ==, 4);
    for (guint i = 0; i < 2; i++)
        g_assert_cmpint(ess_signer_get_status(signer_at(message, 0, i)), ==, ESS_SIGNER_VALID);
    g_assert_true(
        ess_label_equal(ess_attributes_get_label(author), ess_attributes_get_label(added)));
    g_assert_true(
        g_bytes_equal(ess_attributes_get_encoded(author, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY),
                      ess_attributes_get_encoded(added, ESS_ATTRIBUTE_ML_EXPANSION_HISTORY)));
    g_assert_null(ess_attributes_get_receipt_request(added));
}

static void assert_gateway_refuses(const char *signers, const EssAttributes *attributes)
{
    g_autoptr(EssCertificate) gateway = fixture_certificate("ec");
    g_autoptr(GBytes) text = bytes_of("text");
    g_autoptr(GBytes) cms = fixture_python("cms.signed_data(b'text', %s, detached=True)", signers);
    g_autoptr(GError) error = NULL;

    g_assert_null(ess_signed_data_add_signer(cms, text, gateway, attributes, 0, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_REFUSED);
}

static void test_gateway_refuses(void)
{
    g_autoptr(EssAttributes) lower = ess_attributes_new();
    g_autoptr(EssLabel) label = label_of(10);

    ess_attributes_set_label(lower, label);
    assert_gateway_refuses(LABELLED("untrusted", 20), NULL);
    assert_gateway_refuses(LABELLED("untrusted", 20) ", 'alice'", NULL);
    assert_gateway_refuses(LABELLED("alice", 20) ", " LABELLED("carol", 10), NULL);
    assert_gateway_refuses(LABELLED("alice", 20), lower);
}

static void test_find_certificate(void)
{
    const struct {
        const char *address;
        const char *cause; /* NULL if it is found. */
    } cases[] = {
        {"Alice@Example.org", NULL},           {"ec@example.org", NULL},
        {"expired@example.org", "expired"},    {"revoked@example.org", "revoked"},
        {"nobody@example.org", "There is no"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        for (EssKeyUse use = ESS_USE_SIGN; use <= ESS_USE_ENCRYPT; use++) {
            g_autoptr(GError) error = NULL;
            g_autoptr(EssCertificate) found = ess_certificate_find(cases[i].address, use, &error);

            if (cases[i].cause == NULL) {
                g_assert_no_error(error);
                g_assert_true(ess_certificate_has_address(found, cases[i].address));
            } else {
                g_assert_error(error, ESS_ERROR, ESS_ERROR_CERTIFICATE);
                g_assert_nonnull(strstr(error->message, cases[i].cause));
            }
        }
    }
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autofree char *path = g_strconcat("/signing/openssl-verifies/", ways[i].name, NULL);

        g_test_add_data_func(path, &ways[i], test_openssl_verifies);
    }
    g_test_add_func("/attributes/each-written-and-read", test_every_attribute);
    g_test_add_func("/attributes/request-round-trip", test_request_round_trip);
    g_test_add_func("/attributes/placement-and-single-value", test_placement);
    g_test_add_func("/attributes/request-innermost-only", test_request_innermost_only);
    g_test_add_func("/attributes/identifier-is-unique", test_identifier);
    g_test_add_func("/attributes/rules-for-receipts", test_receipt_attributes);
    g_test_add_func("/gateway/copies-label-and-history", test_gateway_copies);
    g_test_add_func("/gateway/refuses-to-vouch-or-relabel", test_gateway_refuses);
    g_test_add_func("/certificate/find", test_find_certificate);
    return fixture_run();
}
