/* Envelopes go both ways between the library and OpenSSL. */
#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/key-wrap.h"
#include "tests/unit/layers.h"

#include <cms.h>
#include <nss.h>

#define KEY_16 "000102030405060708090a0b0c0d0e0f"
#define KEY_24 KEY_16 "1011121314151617"
#define KEY_32 KEY_24 "18191a1b1c1d1e1f"
#define OAEP "-keyopt rsa_padding_mode:oaep"

/* `conventional` is what Thunderbird's NSS makes of it, which each case checks on that build. */
static const struct Reading {
    const char *name;
    const char *options;
    gboolean conventional;
} readings[] = {
    {"aes-128-cbc", "-aes-128-cbc -recip @bob", TRUE},
    {"aes-192-cbc", "-aes-192-cbc -recip @bob", FALSE},
    {"aes-256-cbc", "-aes-256-cbc -recip @bob", TRUE},
    {"3des", "-des3 -recip @bob", TRUE},
    {"rc2-40", "-provider legacy -provider default -rc2-40-cbc -recip @bob", TRUE},
    {"rc2-64", "-provider legacy -provider default -rc2-64-cbc -recip @bob", TRUE},
    {"rc2-128", "-provider legacy -provider default -rc2-cbc -recip @bob", TRUE},
    {"aes-128-gcm", "-aes-128-gcm -recip @bob", FALSE},
    {"aes-192-gcm", "-aes-192-gcm -recip @bob", FALSE},
    {"aes-256-gcm", "-aes-256-gcm -recip @bob", FALSE},
    {"streamed-cbc", "-aes256 -stream -recip @bob", TRUE},
    {"streamed-gcm", "-aes-256-gcm -stream -recip @bob", FALSE},
    {"rsa-1024", "-aes256 -recip @weak", TRUE},
    {"expired-key", "-aes256 -recip @expired", TRUE},
    {"rsa-by-key-identifier", "-aes256 -keyid -recip @bob", TRUE},
    {"oaep-sha1", "-aes256 -recip @bob " OAEP, TRUE},
    {"oaep-sha256", "-aes256 -recip @bob " OAEP " -keyopt rsa_oaep_md:sha256", TRUE},
    {"oaep-two-hashes",
     "-aes256 -recip @bob " OAEP " -keyopt rsa_oaep_md:sha512 -keyopt rsa_mgf1_md:sha1", TRUE},
    {"oaep-with-label", "-aes256 -recip @bob " OAEP " -keyopt rsa_oaep_label:c0ffee", FALSE},
    {"oaep-gcm", "-aes-256-gcm -recip @bob " OAEP, FALSE},
    {"ecdh-sha1", "-aes128 -recip @ec", TRUE},
    {"ecdh-sha224", "-aes128 -recip @ec -keyopt ecdh_kdf_md:sha224", TRUE},
    {"ecdh-sha256", "-aes256 -recip @ec -keyopt ecdh_kdf_md:sha256", TRUE},
    {"ecdh-sha384", "-aes256 -recip @ec -keyopt ecdh_kdf_md:sha384", TRUE},
    {"ecdh-sha512", "-aes256 -recip @ec -keyopt ecdh_kdf_md:sha512", TRUE},
    {"ecdh-sha1-for-a-longer-key", "-aes256 -recip @ec", TRUE},
    {"ecdh-cofactor", "-aes256 -recip @ec -keyopt ecdh_cofactor_mode:1", TRUE},
    {"ecdh-by-key-identifier", "-aes256 -keyid -recip @ec", FALSE},
    {"ecdh-3des-wrap", "-des3 -recip @ec", FALSE},
    {"ecdh-gcm", "-aes-256-gcm -recip @ec", FALSE},
    {"rsa-beside-ecdh", "-aes256 -recip @bob -recip @ec", TRUE},
    {"rsa-beside-shared-key", "-aes256 -recip @bob -secretkey " KEY_32 " -secretkeyid 01", FALSE},
    {"rsa-beside-password", "-aes256 -recip @bob -pwri_password secret", FALSE},
};

static gboolean nss_cms_opens(GBytes *cms, GBytes *content)
{
    SECItem input = ess_item_of(ess_view_of(cms));
    NSSCMSMessage *message =
        NSS_CMSMessage_CreateFromDER(&input, NULL, NULL, NULL, NULL, NULL, NULL);
    const SECItem *opened = message != NULL ? NSS_CMSMessage_GetContent(message) : NULL;
    gboolean same =
        opened != NULL && ess_view_equal(ess_view_of_item(opened), ess_view_of(content));

    if (message != NULL)
        NSS_CMSMessage_Destroy(message);
    return same;
}

static void assert_opens(GBytes *cms, GBytes *content, gboolean conventional)
{
    g_auto(CmsUnwrapped) result = {0};
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) opened = layers_open(cms, NULL, &result, &error);

    g_assert_no_error(error);
    layers_assert_same(opened, content);
    g_assert_cmpstr(result.content_type, ==, ESS_OID_DATA);
    g_assert_cmpint(result.conventional, ==, conventional);
    if (conventional && NSS_VersionCheck("3.110"))
        g_assert_true(nss_cms_opens(cms, content));
}

static void test_reads(gconstpointer data)
{
    const struct Reading *reading = data;
    g_autoptr(GBytes) content = layers_content(10000);
    g_autoptr(GBytes) cms = layers_openssl(content, "-encrypt %s", reading->options);

    assert_opens(cms, content, reading->conventional);
}

static const struct Writing {
    const char *name;
    const char *recipient;
    EssRecipientFlags flags;
    EssCipher cipher;
    const char *printed; /* By OpenSSL, of the structure. */
    gboolean conventional;
} writings[] = {
    {"aes-256-cbc", "bob", 0, ESS_CIPHER_AES_256_CBC, "aes-256-cbc", TRUE},
    {"aes-192-cbc", "bob", 0, ESS_CIPHER_AES_192_CBC, "aes-192-cbc", FALSE},
    {"aes-128-cbc", "bob", 0, ESS_CIPHER_AES_128_CBC, "aes-128-cbc", TRUE},
    {"aes-256-gcm", "bob", 0, ESS_CIPHER_AES_256_GCM, "aes-256-gcm", FALSE},
    {"aes-192-gcm", "bob", 0, ESS_CIPHER_AES_192_GCM, "aes-192-gcm", FALSE},
    {"aes-128-gcm", "bob", 0, ESS_CIPHER_AES_128_GCM, "aes-128-gcm", FALSE},
    {"version-0", "bob", 0, ESS_CIPHER_AES_256_CBC, "envelopedData: \n    version: 0", TRUE},
    {"version-2", "ec", 0, ESS_CIPHER_AES_256_CBC, "envelopedData: \n    version: 2", TRUE},
    {"oaep", "bob", ESS_RECIPIENT_OAEP, ESS_CIPHER_AES_256_CBC, "rsaesOaep", TRUE},
    {"rsa-by-key-identifier", "bob", ESS_RECIPIENT_KEY_IDENTIFIER, ESS_CIPHER_AES_256_CBC,
     "d.subjectKeyIdentifier", TRUE},
    {"ecdh", "ec", 0, ESS_CIPHER_AES_256_CBC, "dhSinglePass-stdDH-sha256kdf", TRUE},
    {"ecdh-gcm", "ec", 0, ESS_CIPHER_AES_128_GCM, "id-aes128-wrap", FALSE},
    {"ecdh-by-key-identifier", "ec", ESS_RECIPIENT_KEY_IDENTIFIER, ESS_CIPHER_AES_256_CBC,
     "d.rKeyId", FALSE},
};

static void test_writes(gconstpointer data)
{
    const struct Writing *writing = data;
    g_autoptr(GBytes) content = layers_content(10000);
    g_autoptr(EssRecipients) recipients = layers_recipients(writing->recipient, writing->flags);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) cms =
        ess_enveloped_data_new(content, ESS_OID_DATA, recipients, writing->cipher, &error);

    g_assert_no_error(error);
    assert_opens(cms, content, writing->conventional);

    g_autoptr(GBytes) opened =
        layers_openssl(cms, "-decrypt -recip @%s -inkey %s", writing->recipient,
                       fixture_key_path(writing->recipient));
    layers_assert_same(opened, content);

    g_autoptr(GBytes) again = layers_openssl(cms, "-cmsout");
    layers_assert_same(again, cms);

    g_autoptr(GBytes) printed = layers_openssl(cms, "-cmsout -noout -print");
    EssView text = ess_view_of(printed);
    g_assert_nonnull(g_strstr_len((const char *)text.data, (gssize)text.size, writing->printed));
}

static void test_each_recipient_opens(void)
{
    static const char *const names[] = {"alice", "ec", "bob"};
    g_autoptr(GBytes) content = layers_content(100);
    g_autoptr(EssRecipients) recipients = layers_recipients("alice ec bob alice", 0);
    g_autoptr(GBytes) cms =
        ess_enveloped_data_new(content, ESS_OID_DATA, recipients, ESS_CIPHER_AES_256_CBC, NULL);
    g_autoptr(GBytes) infos = layers_get_recipient_infos(cms);

    g_assert_cmpuint(ber_count(ess_view_of(infos), 10), ==, G_N_ELEMENTS(names));
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(GBytes) opened = layers_openssl(cms, "-decrypt -recip @%s -inkey %s", names[i],
                                                  fixture_key_path(names[i]));
        layers_assert_same(opened, content);
    }
}

/* Round a block and round a feed, with content of a type that NSS does not know. */
static void test_any_size_and_type(void)
{
    static const gsize sizes[] = {0, 1, 15, 16, 17, 65519, 65520, 65535, 65536, 65537, 3000001};
    static const EssCipher ciphers[] = {ESS_CIPHER_AES_256_CBC, ESS_CIPHER_AES_192_CBC,
                                        ESS_CIPHER_AES_256_GCM};
    g_autoptr(EssRecipients) recipients = layers_recipients("weak", 0);

    for (gsize i = 0; i < G_N_ELEMENTS(sizes) * 3; i++) {
        g_autoptr(GBytes) content = layers_content(sizes[i / 3]);
        g_autoptr(GError) error = NULL;
        g_autoptr(GBytes) cms =
            ess_enveloped_data_new(content, LAYERS_OTHER_TYPE, recipients, ciphers[i % 3], &error);
        g_assert_no_error(error);

        g_auto(CmsUnwrapped) result = {0};
        g_autoptr(GBytes) opened = layers_open(cms, NULL, &result, &error);
        g_assert_no_error(error);
        layers_assert_same(opened, content);
        g_assert_cmpstr(result.content_type, ==, LAYERS_OTHER_TYPE);
        g_assert_false(result.conventional);
    }
}

static void assert_both_ways(const char *certificate_path, const char *key_path,
                             const char *cipher_option)
{
    g_autoptr(GBytes) content = layers_content(100);
    g_autoptr(GBytes) pem = fixture_load(certificate_path);
    g_autoptr(EssCertificate) certificate = ess_certificate_parse(pem, NULL);
    g_autoptr(EssRecipients) recipients = ess_recipients_new();
    g_autoptr(GError) error = NULL;

    g_autoptr(GBytes) theirs =
        layers_openssl(content, "-encrypt %s -recip %s", cipher_option, certificate_path);
    g_autoptr(GBytes) read = layers_open(theirs, NULL, NULL, &error);
    g_assert_no_error(error);
    layers_assert_same(read, content);

    ess_recipients_add_certificate(recipients, certificate, 0, &error);
    g_assert_no_error(error);
    g_autoptr(GBytes) ours =
        ess_enveloped_data_new(content, ESS_OID_DATA, recipients, ESS_CIPHER_AES_256_CBC, &error);
    g_assert_no_error(error);
    g_autoptr(GBytes) opened =
        layers_openssl(ours, "-decrypt -recip %s -inkey %s", certificate_path, key_path);
    layers_assert_same(opened, content);
}

static char *python_path(const char *identity, const char *field)
{
    g_autoptr(GBytes) path = fixture_python("bytes(%s.%s)", identity, field);

    return g_strndup(g_bytes_get_data(path, NULL), g_bytes_get_size(path));
}

static void test_curve(gconstpointer curve)
{
    g_autofree char *identity = g_strdup_printf("pki.issue('curve', key='ec:%s')", (char *)curve);
    g_autofree char *certificate = python_path(identity, "cert");
    g_autofree char *key = python_path(identity, "key");

    PK11_FreeSlot(layers_add_token(identity, ""));
    assert_both_ways(certificate, key, "-aes256");
}

/* pk12util does not take such a key, so it is put on the token as PKCS #11 attributes. */
static void store_dh_key(GBytes *key_info, EssCertificate *certificate)
{
    EssView input = ess_view_of(key_info);
    EssView fields, wrapped, value;

    g_assert_true(ber_read(&input, BER_SEQUENCE, &fields) && ber_read(&fields, BER_INTEGER, NULL) &&
                  ber_read(&fields, BER_SEQUENCE, NULL) &&
                  ber_read(&fields, BER_OCTET_STRING, &wrapped) &&
                  ber_read(&wrapped, BER_INTEGER, &value));

    g_autoptr(PK11SlotInfo) slot = PK11_GetInternalKeySlot();
    g_autoptr(SECKEYPublicKey) public_key = CERT_ExtractPublicKey(certificate);
    SECKEYDHPublicKey *dh = &public_key->u.dh;
    g_autoptr(SECItem) id = PK11_MakeIDFromPubKey(&dh->publicValue);
    CK_OBJECT_CLASS class = CKO_PRIVATE_KEY;
    CK_KEY_TYPE type = CKK_DH;
    CK_BBOOL yes = CK_TRUE;
    CK_ATTRIBUTE attributes[] = {
        {CKA_CLASS, &class, sizeof class},
        {CKA_KEY_TYPE, &type, sizeof type},
        {CKA_TOKEN, &yes, sizeof yes},
        {CKA_DERIVE, &yes, sizeof yes},
        {CKA_ID, id->data, id->len},
        {CKA_PRIME, dh->prime.data, dh->prime.len},
        {CKA_BASE, dh->base.data, dh->base.len},
        {CKA_VALUE, ess_item_of(value).data, value.size},
        {CKA_NSS_DB, dh->publicValue.data, dh->publicValue.len},
    };
    PK11GenericObject *object =
        PK11_CreateGenericObject(slot, attributes, G_N_ELEMENTS(attributes), PR_TRUE);

    g_assert_nonnull(object);
    PK11_DestroyGenericObject(object);
    g_assert_cmpint(PK11_ImportCert(slot, certificate, CK_INVALID_HANDLE, "dh", PR_FALSE), ==,
                    SECSuccess);
}

static void test_x942_diffie_hellman(void)
{
    g_autoptr(GBytes) key = fixture_openssl(NULL, "genpkey", "-algorithm", "DHX", "-pkeyopt",
                                            "group:dh_2048_256", NULL);
    g_autoptr(GBytes) key_info =
        fixture_openssl(key, "pkcs8", "-topk8", "-nocrypt", "-outform", "DER", NULL);
    g_autoptr(GBytes) public_key = fixture_openssl(key, "pkey", "-pubout", NULL);
    g_autofree char *key_path = fixture_save(key);
    g_autofree char *public_path = fixture_save(public_key);
    g_autoptr(GBytes) pem =
        fixture_openssl(NULL, "x509", "-new", "-subj", "/CN=DH", "-force_pubkey", public_path,
                        "-key", fixture_key_path("ca"), NULL);
    g_autofree char *certificate_path = fixture_save(pem);
    EssCertificate *certificate = ess_certificate_parse(pem, NULL);

    store_dh_key(key_info, certificate);
    ess_certificate_unref(certificate);
    assert_both_ways(certificate_path, key_path, "-aes128");
    assert_both_ways(certificate_path, key_path, "-aes256");
    assert_both_ways(certificate_path, key_path, "-des3");

    g_autoptr(GBytes) content = g_bytes_new_static("text", 4);
    g_autoptr(GBytes) rare = fixture_python(
        "__import__('support.envelopes').envelopes.with_short_dh_secret(b'text', '%s')",
        certificate_path);
    g_autoptr(GBytes) theirs =
        layers_openssl(rare, "-decrypt -recip %s -inkey %s", certificate_path, key_path);
    g_autoptr(GBytes) ours = layers_open(rare, NULL, NULL, NULL);
    layers_assert_same(theirs, content);
    layers_assert_same(ours, content);
}

static void test_shared_key(gconstpointer digits)
{
    g_autoptr(GBytes) content = layers_content(100);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) theirs =
        layers_openssl(content, "-encrypt -aes128 -secretkey %s -secretkeyid c0", (char *)digits);
    g_autoptr(GBytes) by_name = layers_open_with(theirs, "c0", digits, &error);
    g_assert_no_error(error);
    layers_assert_same(by_name, content);
    g_autoptr(GBytes) unnamed = layers_open_with(theirs, NULL, digits, NULL);
    layers_assert_same(unnamed, content);
    g_assert_null(layers_open_with(theirs, "c1", digits, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_CANNOT_DECRYPT);
    g_assert_nonnull(strstr(error->message, "pre-shared key"));

    g_autoptr(EssRecipients) recipients = ess_recipients_new();
    g_autoptr(GBytes) identifier = layers_hex("c0");
    g_autoptr(GBytes) key = layers_hex(digits);
    g_assert_true(ess_recipients_add_key(recipients, identifier, key, NULL));
    g_autoptr(GBytes) ours =
        ess_enveloped_data_new(content, ESS_OID_DATA, recipients, ESS_CIPHER_AES_128_CBC, NULL);
    g_autoptr(GBytes) opened =
        layers_openssl(ours, "-decrypt -secretkey %s -secretkeyid c0", (char *)digits);
    layers_assert_same(opened, content);
}

/* The example of RFC 3217 section 4.4. OpenSSL has no RC2 key wrap. */
static void test_rc2_key_wrap(void)
{
    static const CmsKeyKind rc2 = {CKM_RC2_CBC, CKA_DECRYPT, 0};
    g_autoptr(GBytes) algorithm = layers_hex("3011060b2a864886f70d0109100307020200a0");
    g_autoptr(GBytes) secret = layers_hex("fd04fd08060707fb0003fefffd02fe05");
    g_autoptr(GBytes) expected = layers_hex("b70a25fbc9d86a86050ce0d711ead4d9");
    g_autoptr(GBytes) wrapped = layers_hex("70e699fb5701f7833330fb71e87c85a420bdc99af05d22af"
                                           "5a0e48d35f3138986cbaafb4b28d4f35");
    g_autoptr(GBytes) damaged = layers_flip(wrapped, 9, 1);
    CmsKeyWrap wrap;

    g_assert_true(cms_key_wrap_read(ess_view_of(algorithm), &wrap, NULL));

    g_autoptr(PK11SymKey) wrapping = cms_key_import(&wrap.key, ess_view_of(secret));
    g_autoptr(PK11SymKey) key = cms_key_unwrap(&wrap, wrapping, ess_view_of(wrapped), &rc2);
    g_assert_nonnull(key);
    g_assert_cmpint(PK11_ExtractKeyValue(key), ==, SECSuccess);
    g_assert_true(ess_view_equal(ess_view_of_item(PK11_GetKeyData(key)), ess_view_of(expected)));
    g_assert_null(cms_key_unwrap(&wrap, wrapping, ess_view_of(damaged), &rc2));
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(readings); i++) {
        g_autofree char *path = g_strconcat("/envelope/reads-openssl/", readings[i].name, NULL);
        g_test_add_data_func(path, &readings[i], test_reads);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(writings); i++) {
        g_autofree char *path = g_strconcat("/envelope/openssl-reads/", writings[i].name, NULL);
        g_test_add_data_func(path, &writings[i], test_writes);
    }
    g_test_add_func("/envelope/each-recipient-opens", test_each_recipient_opens);
    g_test_add_func("/envelope/any-size-and-type", test_any_size_and_type);
    g_test_add_data_func("/envelope/both-ways/p-384", "P-384", test_curve);
    g_test_add_data_func("/envelope/both-ways/p-521", "P-521", test_curve);
    g_test_add_func("/envelope/both-ways/x9.42-diffie-hellman", test_x942_diffie_hellman);
    g_test_add_data_func("/envelope/both-ways/shared-key-128", KEY_16, test_shared_key);
    g_test_add_data_func("/envelope/both-ways/shared-key-192", KEY_24, test_shared_key);
    g_test_add_data_func("/envelope/both-ways/shared-key-256", KEY_32, test_shared_key);
    g_test_add_func("/envelope/rc2-key-wrap", test_rc2_key_wrap);
    return fixture_run();
}
