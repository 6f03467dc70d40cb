/* DigestedData, EncryptedData and AuthenticatedData, and RFC 4134's sections 5 to 7. */
#include "tests/unit/layers.h"

#define KEY_16 "000102030405060708090a0b0c0d0e0f"
#define KEY_24 KEY_16 "1011121314151617"
#define KEY_32 KEY_24 "18191a1b1c1d1e1f"
#define RFC4134_KEY "737c791f25ead0e04629254352f7dc6291e5cb26917ada32"

static void test_digested_both_ways(void)
{
    static const char *const options[] = {"-md sha1", "-md sha256", "-md sha512", "-stream"};
    g_autoptr(GBytes) content = layers_content(10000);

    for (gsize i = 0; i < G_N_ELEMENTS(options); i++) {
        g_autoptr(GBytes) theirs = layers_openssl(content, "-digest_create %s", options[i]);
        g_autoptr(GBytes) read = layers_open(theirs, NULL, NULL, NULL);

        layers_assert_same(read, content);
    }

    g_autoptr(GBytes) ours = ess_digested_data_new(content, ESS_OID_DATA, NULL);
    g_autoptr(GBytes) opened = layers_openssl(ours, "-digest_verify");
    layers_assert_same(opened, content);
}

static void test_digested_refuses(void)
{
    g_autoptr(GBytes) content = layers_content(1000);
    g_autoptr(GBytes) cms = ess_digested_data_new(content, ESS_OID_DATA, NULL);
    g_autoptr(GBytes) altered = layers_flip(cms, 500, 1);
    g_autoptr(GBytes) foreign = layers_openssl(content, "-digest_create -md ripemd160");
    g_autoptr(GError) error = NULL;

    g_assert_null(layers_open(altered, NULL, NULL, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_MALFORMED);
    g_clear_error(&error);
    g_assert_null(layers_open(foreign, NULL, NULL, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_UNSUPPORTED);
    g_assert_nonnull(strstr(error->message, "1.3.36.3.2.1"));
}

static void test_encrypted_both_ways(gconstpointer data)
{
    const char *digits = data;
    g_autoptr(GBytes) content = layers_content(10000);
    g_autoptr(GBytes) key = layers_hex(digits);
    g_autoptr(GBytes) theirs =
        layers_openssl(content, "-EncryptedData_encrypt -stream -aes%zu -secretkey %s",
                       g_bytes_get_size(key) * 8, digits);
    g_autoptr(GBytes) read = layers_open_with(theirs, NULL, digits, NULL);

    layers_assert_same(read, content);

    g_autoptr(GBytes) ours = ess_encrypted_data_new(content, ESS_OID_DATA, key, NULL);
    g_autoptr(GBytes) opened = layers_openssl(ours, "-EncryptedData_decrypt -secretkey %s", digits);
    layers_assert_same(opened, content);
}

static void test_encrypted_needs_its_key(void)
{
    g_autoptr(GBytes) content = layers_content(100);
    g_autoptr(GBytes) key = layers_hex(KEY_16);
    g_autoptr(GBytes) cms = ess_encrypted_data_new(content, ESS_OID_DATA, key, NULL);
    g_autoptr(GError) error = NULL;

    g_assert_null(layers_open(cms, NULL, NULL, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_CANNOT_DECRYPT);
    g_assert_nonnull(strstr(error->message, "pre-shared key"));
    g_clear_error(&error);
    g_assert_null(layers_open_with(cms, NULL, KEY_32, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_CANNOT_DECRYPT);
    g_clear_error(&error);
    g_assert_null(ess_encrypted_data_new(content, ESS_OID_DATA, content, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_UNSUPPORTED);
}

static void test_authenticated_round_trip(gconstpointer name)
{
    g_autoptr(GBytes) content = layers_content(10000);
    g_autoptr(EssRecipients) recipients = layers_recipients(name, 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) cms =
        ess_authenticated_data_new(content, LAYERS_OTHER_TYPE, recipients, &error);
    g_assert_no_error(error);

    g_auto(CmsUnwrapped) result = {0};
    g_autoptr(GBytes) opened = layers_open(cms, NULL, &result, &error);
    g_assert_no_error(error);
    layers_assert_same(opened, content);
    g_assert_cmpstr(result.content_type, ==, LAYERS_OTHER_TYPE);
    g_assert_nonnull(result.protected_attributes);
}

static void test_authenticated_releases_nothing_altered(void)
{
    g_autoptr(GBytes) content = layers_content(40);
    g_autoptr(GBytes) key = layers_hex(KEY_32);
    g_autoptr(EssRecipients) recipients = ess_recipients_new();

    g_assert_true(ess_recipients_add_key(recipients, key, key, NULL));

    g_autoptr(GBytes) cms =
        ess_authenticated_data_new(content, LAYERS_OTHER_TYPE, recipients, NULL);
    g_autoptr(GBytes) whole = layers_open_with(cms, KEY_32, KEY_32, NULL);
    gsize size = g_bytes_get_size(cms);
    gsize refused = 0;

    layers_assert_same(whole, content);
    for (gsize i = 0; i < size; i++) {
        g_autoptr(GBytes) altered = layers_flip(cms, i, 1);
        g_autoptr(GBytes) opened = layers_open_with(altered, KEY_32, KEY_32, NULL);

        refused += opened == NULL;
        g_assert_true(opened == NULL || g_bytes_equal(opened, content));
    }
    g_assert_cmpuint(refused, >, size - 10);

    g_autoptr(GBytes) retyped = layers_swap_oid(cms, LAYERS_OTHER_TYPE, "2.999.2");
    g_assert_null(layers_open_with(retyped, KEY_32, KEY_32, NULL));
}

static void store_bobs_key(void)
{
    g_autoptr(GBytes) key = fixture_corpus("rfc4134/BobPrivRSAEncrypt.pri");
    g_autoptr(GBytes) der = fixture_corpus("rfc4134/BobRSASignByCarl.cer");
    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalKeySlot();
    g_autoptr(EssCertificate) certificate = ess_certificate_parse(der, NULL);
    SECItem item = ess_item_of(ess_view_of(key));

    g_assert_cmpint(
        PK11_ImportDERPrivateKeyInfo(slot, &item, NULL, NULL, PR_TRUE, PR_TRUE, KU_ALL, NULL), ==,
        SECSuccess);
    g_assert_cmpint(PK11_ImportCert(slot, certificate, CK_INVALID_HANDLE, "BobRSA", PR_FALSE), ==,
                    SECSuccess);
}

static void test_rfc4134(void)
{
    static const char *const names[] = {"5.1.bin", "5.2.bin", "5.3.eml",
                                        "6.0.bin", "7.1.bin", "7.2.bin"};
    g_autoptr(GBytes) expected = fixture_corpus("rfc4134/ExContent.bin");
    g_autoptr(GBytes) key = layers_hex(RFC4134_KEY);
    g_autoptr(EssReadOptions) options = ess_read_options_new(ESS_READ_DEFAULT);

    if (expected == NULL)
        return;
    store_bobs_key();
    ess_read_options_add_key(options, NULL, key);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strconcat("rfc4134/", names[i], NULL);
        g_autoptr(GBytes) input = fixture_corpus(path);
        g_autoptr(EssMessage) message = ess_message_read(input, options);

        g_assert_no_error(ess_message_get_error(message));
        layers_assert_same(ess_message_get_content(message), expected);
    }
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/digested/both-ways", test_digested_both_ways);
    g_test_add_func("/digested/refuses-wrong-or-unknown-digest", test_digested_refuses);
    g_test_add_data_func("/encrypted/both-ways/aes-128", KEY_16, test_encrypted_both_ways);
    g_test_add_data_func("/encrypted/both-ways/aes-192", KEY_24, test_encrypted_both_ways);
    g_test_add_data_func("/encrypted/both-ways/aes-256", KEY_32, test_encrypted_both_ways);
    g_test_add_func("/encrypted/needs-its-key", test_encrypted_needs_its_key);
    g_test_add_data_func("/authenticated/round-trip/rsa", "bob", test_authenticated_round_trip);
    g_test_add_data_func("/authenticated/round-trip/ecdh", "ec", test_authenticated_round_trip);
    g_test_add_func("/authenticated/releases-nothing-altered",
                    test_authenticated_releases_nothing_altered);
    g_test_add_func("/rfc4134/enveloped-digested-and-encrypted", test_rfc4134);
    return fixture_run();
}
