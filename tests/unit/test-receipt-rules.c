/* RFC 2634 sections 2.3, 2.5 and 2.8, without keys. */
#include "nss-ess/ess/receipt-codec.h"
#include "nss-ess/ess/receipt-rules.h"

#define NO_LIST (-1)
#define ALL ESS_RECEIPTS_FROM_ALL
#define FIRST_TIER ESS_RECEIPTS_FROM_FIRST_TIER
#define LIST ESS_RECEIPTS_FROM_LIST
#define MISSING ESS_ML_POLICY_MISSING
#define NONE ESS_ML_POLICY_NONE
#define INSTEAD ESS_ML_POLICY_INSTEAD_OF
#define ADDITION ESS_ML_POLICY_IN_ADDITION_TO

typedef struct {
    const char *name;
    int policy;
    EssReceiptsFrom from;
    gboolean listed;
    EssReceiptRuling ruling;
} Branch;

static const Branch branches[] = {
    {"all/direct", NO_LIST, ALL, FALSE, ESS_RECEIPT_DUE},
    {"all/list-without-policy", MISSING, ALL, FALSE, ESS_RECEIPT_DUE},
    {"all/list-says-none", NONE, ALL, FALSE, ESS_RECEIPT_LIST_FORBIDS},
    {"all/list-says-instead-of", INSTEAD, ALL, FALSE, ESS_RECEIPT_DUE},
    {"all/list-says-in-addition-to", ADDITION, ALL, FALSE, ESS_RECEIPT_DUE},
    {"first-tier/direct", NO_LIST, FIRST_TIER, FALSE, ESS_RECEIPT_DUE},
    {"first-tier/none-after-list", MISSING, FIRST_TIER, TRUE, ESS_RECEIPT_NOT_FIRST_TIER},
    {"first-tier/list-says-none", NONE, FIRST_TIER, TRUE, ESS_RECEIPT_LIST_FORBIDS},
    {"first-tier/list-says-instead-of", INSTEAD, FIRST_TIER, TRUE, ESS_RECEIPT_NOT_FIRST_TIER},
    {"first-tier/list-says-in-addition-to", ADDITION, FIRST_TIER, TRUE, ESS_RECEIPT_NOT_FIRST_TIER},
    {"listed/direct", NO_LIST, LIST, TRUE, ESS_RECEIPT_DUE},
    {"listed/list-without-policy", MISSING, LIST, TRUE, ESS_RECEIPT_DUE},
    {"listed/list-says-none", NONE, LIST, TRUE, ESS_RECEIPT_LIST_FORBIDS},
    {"listed/list-says-instead-of", INSTEAD, LIST, TRUE, ESS_RECEIPT_DUE},
    {"listed/list-says-in-addition-to", ADDITION, LIST, TRUE, ESS_RECEIPT_DUE},
    {"unlisted/direct", NO_LIST, LIST, FALSE, ESS_RECEIPT_NOT_LISTED},
    {"unlisted/list-without-policy", MISSING, LIST, FALSE, ESS_RECEIPT_NOT_LISTED},
    {"unlisted/list-says-none", NONE, LIST, FALSE, ESS_RECEIPT_LIST_FORBIDS},
    {"unlisted/list-says-instead-of", INSTEAD, LIST, FALSE, ESS_RECEIPT_NOT_LISTED},
    {"unlisted/list-says-in-addition-to", ADDITION, LIST, FALSE, ESS_RECEIPT_NOT_LISTED},
};

static void test_branch(gconstpointer data)
{
    const Branch *branch = data;
    EssReceiptRequest request = {.receipts_from = branch->from};
    EssMlData last = {.receipt_policy = MAX(branch->policy, 0)};

    g_assert_cmpint(
        receipt_rule(&request, branch->policy == NO_LIST ? NULL : &last, branch->listed), ==,
        branch->ruling);
}

static void test_no_request(void)
{
    EssMlData last = {.receipt_policy = ADDITION};

    g_assert_cmpint(receipt_rule(NULL, NULL, TRUE), ==, ESS_RECEIPT_NOT_REQUESTED);
    g_assert_cmpint(receipt_rule(NULL, &last, TRUE), ==, ESS_RECEIPT_NOT_REQUESTED);
}

typedef struct {
    const char *name;
    int policy;
    const char *receipts_to; /* Separated by spaces. A dash is an entity with no address. */
    const char *list_names;
    const char *expected;
} Routing;

static const Routing routings[] = {
    {"receipts-to", NO_LIST, "a@x b@x", "", "a@x b@x"},
    {"list-without-policy", MISSING, "a@x", "", "a@x"},
    {"instead-of", INSTEAD, "a@x b@x", "o@x p@x", "o@x p@x"},
    {"in-addition-to", ADDITION, "a@x b@x", "o@x", "a@x b@x o@x"},
    {"each-once", ADDITION, "a@x A@X b@x", "B@x o@x", "a@x b@x o@x"},
    {"entity-without-address", NO_LIST, "- a@x", "", "a@x"},
    {"instead-of-nobody-usable", INSTEAD, "a@x", "- -oQ@x", ""},
};

static void free_names(gpointer data)
{
    g_free(((EssNames *)data)->address);
    g_free(data);
}

static GPtrArray *entities_of(const char *text)
{
    g_auto(GStrv) addresses = g_strsplit(text, " ", 0);
    GPtrArray *entities = g_ptr_array_new_with_free_func(free_names);

    for (char **address = addresses; *address != NULL; address++) {
        EssNames *names = g_new0(EssNames, 1);

        names->address = g_str_equal(*address, "-") ? NULL : g_strdup(*address);
        g_ptr_array_add(entities, names);
    }
    return entities;
}

static void test_routing(gconstpointer data)
{
    const Routing *routing = data;
    g_autoptr(GPtrArray) receipts_to = entities_of(routing->receipts_to);
    g_autoptr(GPtrArray) list_names = entities_of(routing->list_names);
    EssReceiptRequest request = {.receipts_to = receipts_to};
    EssMlData last = {.receipt_policy = MAX(routing->policy, 0), .receipt_names = list_names};
    g_auto(GStrv) to = receipt_dup_recipients(&request, routing->policy == NO_LIST ? NULL : &last);
    g_autofree char *joined = g_strjoinv(" ", to);

    g_assert_cmpstr(joined, ==, routing->expected);
}

static void test_plain_addresses(void)
{
    static const char *const addresses[] = {"a@x", "first.last+tag@mail.example.org",
                                            "o'brien@example.ie", "SRS0=a=b@xn--bcher-kva.example"};

    for (gsize i = 0; i < G_N_ELEMENTS(addresses); i++)
        g_assert_true(receipt_address_is_plain(addresses[i]));
}

static void test_hostile_addresses(void)
{
    g_autofree char *local = g_strnfill(253, 'a');
    g_autofree char *too_long = g_strconcat(local, "@x", NULL);
    const char *const addresses[] = {
        "",
        "a",
        "@x",
        "a@",
        "a@x@y",
        "a@x,b@y",
        "a@x\r\nBcc: b@y",
        "a b@x",
        "<a@x>",
        "\"a\"@x",
        "a@x (c)",
        "g:a@x;",
        "-oQ/tmp@x",
        "|mail@x",
        "/f@x",
        "a%y@x",
        "y!a@x",
        "`id`@x",
        "a@[::1]",
        ".a@x",
        "a..b@x",
        "a@x.",
        "a\\@b@x",
        "\xc3\xa9@x",
        "$USER@x",
        too_long,
        "=?utf-8?q?b=40y=2c?=@x",
    };

    for (gsize i = 0; i < G_N_ELEMENTS(addresses); i++) {
        if (receipt_address_is_plain(addresses[i]))
            g_test_fail_printf("accepted %s", addresses[i]);
    }
}

#define DATA_OID "\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01"
#define VIEW(literal) ((EssView){(const guint8 *)(literal), sizeof(literal) - 1})
#define KNOWN_RECEIPT "\x30\x17\x02\x01\x01" DATA_OID "\x04\x02id\x04\x03sig"

static void test_known_encoding(void)
{
    g_auto(Receipt) receipt = {g_strdup(ESS_OID_DATA), g_bytes_new("id", 2), g_bytes_new("sig", 3)};
    g_autoptr(GBytes) der = receipt_encode(&receipt);

    g_assert_true(ess_view_equal(ess_view_of(der), VIEW(KNOWN_RECEIPT)));
}

static GBytes *random_bytes(void)
{
    gsize size = (gsize)g_test_rand_int_range(0, 600);
    guint8 *data = g_malloc(size);

    for (gsize i = 0; i < size; i++)
        data[i] = (guint8)g_test_rand_int();
    return g_bytes_new_take(data, size);
}

static void test_round_trip(void)
{
    for (int i = 0; i < 500; i++) {
        g_auto(Receipt) in = {g_strdup_printf("1.2.%u", (guint)g_test_rand_int()), random_bytes(),
                              random_bytes()};
        g_auto(Receipt) out = {0};
        g_autoptr(GBytes) der = receipt_encode(&in);

        g_assert_true(receipt_decode(ess_view_of(der), &out, NULL));
        g_assert_cmpstr(out.content_type, ==, in.content_type);
        g_assert_true(g_bytes_equal(out.signed_content_identifier, in.signed_content_identifier));
        g_assert_true(g_bytes_equal(out.originator_signature_value, in.originator_signature_value));
    }
}

static void assert_refused(EssView input)
{
    g_auto(Receipt) receipt = {0};
    g_autoptr(GError) error = NULL;

    g_assert_false(receipt_decode(input, &receipt, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_MALFORMED);
}

static void test_malformed(void)
{
    for (gsize size = 0; size < VIEW(KNOWN_RECEIPT).size; size++)
        assert_refused(ess_view_head(VIEW(KNOWN_RECEIPT), size));
    assert_refused(VIEW(KNOWN_RECEIPT "\x05\x00"));
    assert_refused(VIEW("\x30\x17\x02\x01\x02" DATA_OID "\x04\x02id\x04\x03sig"));
    assert_refused(VIEW("\x30\x12\x02\x01\x01" DATA_OID "\x04\x02id"));
    assert_refused(VIEW("\x30\x19\x02\x01\x01" DATA_OID "\x04\x02id\x04\x03sig\x05\x00"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(branches); i++) {
        g_autofree char *path = g_strconcat("/receipt/", branches[i].name, NULL);

        g_test_add_data_func(path, &branches[i], test_branch);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(routings); i++) {
        g_autofree char *path = g_strconcat("/receipt/recipients/", routings[i].name, NULL);

        g_test_add_data_func(path, &routings[i], test_routing);
    }
    g_test_add_func("/receipt/no-request/none", test_no_request);
    g_test_add_func("/receipt/address/plain-accepted", test_plain_addresses);
    g_test_add_func("/receipt/address/hostile-refused", test_hostile_addresses);
    g_test_add_func("/receipt/codec/known-encoding", test_known_encoding);
    g_test_add_func("/receipt/codec/round-trip", test_round_trip);
    g_test_add_func("/receipt/codec/malformed-refused", test_malformed);
    return g_test_run();
}
