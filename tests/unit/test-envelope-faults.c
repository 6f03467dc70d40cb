/* Envelopes that are damaged, foreign, too large or locked. */
#include "nss-ess/asn1/writer.h"
#include "tests/unit/layers.h"

#define AES_256_CBC "2.16.840.1.101.3.4.1.42"
#define AES_256_GCM "2.16.840.1.101.3.4.1.46"
#define STRANGER "pki.issue('stranger')"
#define GUARDED "pki.issue('guarded')"

static GBytes *seal(GBytes *content, const char *name, EssRecipientFlags flags, EssCipher cipher)
{
    g_autoptr(EssRecipients) recipients = layers_recipients(name, flags);

    return ess_enveloped_data_new(content, ESS_OID_DATA, recipients, cipher, NULL);
}

static GBytes *seal_for(GBytes *content, const char *identity)
{
    g_autoptr(EssCertificate) certificate = layers_certificate(identity);
    g_autoptr(EssRecipients) recipients = ess_recipients_new();

    g_assert_true(ess_recipients_add_certificate(recipients, certificate, 0, NULL));
    return ess_enveloped_data_new(content, ESS_OID_DATA, recipients, ESS_CIPHER_AES_256_CBC, NULL);
}

static void assert_fails(GBytes *cms, EssError code, const char *words)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(layers_open(cms, NULL, NULL, &error));
    g_assert_error(error, ESS_ERROR, (int)code);
    if (strstr(error->message, words) == NULL)
        g_error("\"%s\" is not in \"%s\"", words, error->message);
}

static void assert_vague(GBytes *cms)
{
    assert_fails(cms, ESS_ERROR_CANNOT_DECRYPT,
                 "The message cannot be decrypted: the key is wrong or the data is damaged. "
                 "Ask the sender to send it again.");
}

static const struct Kind {
    const char *name;
    const char *recipient;
    EssRecipientFlags flags;
} kinds[] = {{"rsa", "bob", 0}, {"oaep", "bob", ESS_RECIPIENT_OAEP}, {"ecdh", "ec", 0}};

static void test_failures_look_alike(gconstpointer data)
{
    const struct Kind *kind = data;
    g_autoptr(GBytes) content = layers_content(32);
    g_autoptr(GBytes) cbc = seal(content, kind->recipient, kind->flags, ESS_CIPHER_AES_256_CBC);
    g_autoptr(GBytes) gcm = seal(content, kind->recipient, kind->flags, ESS_CIPHER_AES_256_GCM);
    g_autoptr(GBytes) small = seal(content, kind->recipient, kind->flags, ESS_CIPHER_AES_128_CBC);
    g_autoptr(GBytes) cbc_key = layers_get_recipient_infos(cbc);
    g_autoptr(GBytes) gcm_key = layers_get_recipient_infos(gcm);
    g_autoptr(GBytes) small_key = layers_get_recipient_infos(small);
    g_autoptr(GBytes) broken_key = layers_flip(gcm_key, g_bytes_get_size(gcm_key) - 1, 1);
    gsize end = g_bytes_get_size(cbc);

    g_autoptr(GBytes) wrong_key = layers_with_recipient_infos(gcm, cbc_key, NULL);
    assert_vague(wrong_key);
    g_autoptr(GBytes) wrong_key_size = layers_with_recipient_infos(cbc, small_key, NULL);
    assert_vague(wrong_key_size);
    g_autoptr(GBytes) bad_key_padding = layers_with_recipient_infos(gcm, broken_key, NULL);
    assert_vague(bad_key_padding);
    g_autoptr(GBytes) bad_padding_count = layers_flip(cbc, end - 17, 0x80);
    assert_vague(bad_padding_count);
    g_autoptr(GBytes) bad_padding_byte = layers_flip(cbc, end - 20, 1);
    assert_vague(bad_padding_byte);
}

static void test_point_off_the_curve(void)
{
    g_autoptr(GBytes) content = layers_content(32);
    g_autoptr(GBytes) cms = seal(content, "ec", 0, ESS_CIPHER_AES_256_GCM);
    EssView view = ess_view_of(cms);
    const guint8 *bits = memmem(view.data, view.size, "\x03\x42\x00\x04", 4);
    gsize point = (gsize)(bits - view.data) + 3;

    g_autoptr(GBytes) moved = layers_flip(cms, point + 64, 1);
    assert_vague(moved);
    g_autoptr(GBytes) compressed = layers_flip(cms, point, 4 ^ 2);
    assert_fails(compressed, ESS_ERROR_UNSUPPORTED, "Compressed");
}

/* Whatever byte changes, what comes out is what went in, or nothing. */
static void test_gcm_releases_nothing_altered(void)
{
    g_autoptr(GBytes) content = layers_content(40);
    g_autoptr(EssRecipients) recipients = layers_recipients("weak", 0);
    g_autoptr(GBytes) cms = ess_enveloped_data_new(content, LAYERS_OTHER_TYPE, recipients,
                                                   ESS_CIPHER_AES_256_GCM, NULL);
    gsize size = g_bytes_get_size(cms);
    gsize refused = 0;

    for (gsize i = 0; i < size; i++) {
        g_autoptr(GBytes) altered = layers_flip(cms, i, 1);
        g_auto(CmsUnwrapped) result = {0};
        g_autoptr(GError) error = NULL;
        g_autoptr(GBytes) opened = layers_open(altered, NULL, &result, &error);

        refused += error != NULL;
        if (error == NULL) {
            layers_assert_same(opened, content);
            g_assert_cmpstr(result.content_type, ==, LAYERS_OTHER_TYPE);
        }
    }
    g_assert_cmpuint(refused, >, size - 10);
}

static void test_failure_leaves_no_plaintext(void)
{
    g_autoptr(GBytes) content = layers_content(4000);
    g_autoptr(GBytes) cms = seal(content, "bob", 0, ESS_CIPHER_AES_256_GCM);
    g_autoptr(GBytes) altered = layers_flip(cms, g_bytes_get_size(cms) - 1, 1);

    for (int bad = 0; bad <= 1; bad++) {
        /* Past the SEQUENCE, the OID and the [0]. */
        EssView body = ess_view_skip(ess_view_of(bad ? altered : cms), 4 + 13 + 4);
        g_autofree guint8 *out = g_malloc0(body.size);
        g_auto(CmsUnwrapped) result = {0};

        g_assert_cmpint(
            cms_unwrap(ESS_LAYER_AUTH_ENVELOPED, body, &(CmsKeys){0}, out, &result, NULL), ==,
            !bad);
        g_assert_cmpint(memmem(out, body.size, ess_view_of(content).data, 16) != NULL, ==, !bad);
    }
}

static void test_unknown_recipient_spoils_nothing(void)
{
    static const char *const others[] = {
        "a406060288370500", /* An OtherRecipientInfo. */
        "a903020100",       /* A kind yet to be defined. */
        "3003020100",       /* Damaged ones of each known kind. */
        "a103020103",       "a203020104",
    };
    g_autoptr(GBytes) content = layers_content(32);
    g_autoptr(GBytes) cms = seal(content, "bob", 0, ESS_CIPHER_AES_256_CBC);
    g_autoptr(GBytes) ours = layers_get_recipient_infos(cms);

    for (gsize i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(GBytes) other = layers_hex(others[i]);
        g_autoptr(GBytes) both = layers_with_recipient_infos(cms, other, ours);
        g_auto(CmsUnwrapped) result = {0};
        g_autoptr(GBytes) opened = layers_open(both, NULL, &result, NULL);

        layers_assert_same(opened, content);
        g_assert_false(result.conventional);

        g_autoptr(GBytes) alone = layers_with_recipient_infos(cms, other, NULL);
        assert_fails(alone, ESS_ERROR_CANNOT_DECRYPT, "of a kind that is not supported");
    }

    g_autoptr(GBytes) foreign =
        layers_swap_oid(ours, "1.2.840.113549.1.1.1", "1.2.840.113549.1.1.99");
    g_autoptr(GBytes) both = layers_with_recipient_infos(cms, foreign, ours);
    g_autoptr(GBytes) opened = layers_open(both, NULL, NULL, NULL);
    layers_assert_same(opened, content);
}

static void test_unsupported_is_named(void)
{
    static const struct {
        const char *options;
        const char *from, *to;
        const char *words;
    } cases[] = {
        {"-camellia128 -recip @bob", NULL, NULL, "CAMELLIA-128-CBC (1.2.392.200011.61.1.1.1.2)"},
        {"-provider legacy -provider default -des -recip @bob", NULL, NULL, "DES-CBC"},
        {"-aes-256-gcm -recip @bob", AES_256_GCM, "2.16.840.1.101.3.4.1.47", "AES-256-CCM"},
        {"-aes-256-gcm -recip @bob", AES_256_GCM, AES_256_CBC, AES_256_CBC},
        {"-aes256 -recip @bob", AES_256_CBC, AES_256_GCM, AES_256_GCM},
        {"-aes256 -recip @bob", "1.2.840.113549.1.1.1", "1.2.840.113549.1.1.99", "1.1.99"},
        {"-aes256 -recip @bob -keyopt rsa_padding_mode:oaep -keyopt rsa_oaep_md:sha3-256", NULL,
         NULL, "SHA3-256"},
        {"-aes256 -recip @ec", "1.3.133.16.840.63.0.2", "1.3.133.16.840.63.0.16", "ECMQV"},
        {"-aes256 -recip @ec", "2.16.840.1.101.3.4.1.45", "2.16.840.1.101.3.4.1.48",
         "AES-256 key wrap with padding"},
    };
    g_autoptr(GBytes) content = layers_content(32);

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GBytes) made = layers_openssl(content, "-encrypt %s", cases[i].options);
        g_autoptr(GBytes) cms = cases[i].from != NULL
                                    ? layers_swap_oid(made, cases[i].from, cases[i].to)
                                    : g_bytes_ref(made);

        assert_fails(cms, ESS_ERROR_UNSUPPORTED, cases[i].words);
    }

    g_autoptr(GBytes) password = layers_openssl(content, "-encrypt -aes256 -pwri_password secret");
    assert_fails(password, ESS_ERROR_CANNOT_DECRYPT, "PasswordRecipientInfo");
}

static GBytes *repeat(GBytes *bytes, guint count)
{
    g_auto(DerWriter) der = {0};

    for (guint i = 0; i < count; i++)
        der_put_encoded(&der, bytes);
    return der_finish(&der);
}

static void test_recipient_limit_in_reading(void)
{
    g_autoptr(GBytes) content = layers_content(32);
    g_autoptr(GBytes) foreign = seal_for(content, STRANGER);
    g_autoptr(GBytes) stranger = layers_get_recipient_infos(foreign);
    g_autoptr(GBytes) cms = seal(content, "bob", 0, ESS_CIPHER_AES_256_CBC);
    g_autoptr(GBytes) ours = layers_get_recipient_infos(cms);

    assert_fails(foreign, ESS_ERROR_CANNOT_DECRYPT, "not encrypted to any of your keys");

    g_autoptr(GBytes) many = repeat(stranger, ESS_MAX_RECIPIENTS - 1);
    g_autoptr(GBytes) full = layers_with_recipient_infos(cms, many, ours);
    g_autoptr(GBytes) opened = layers_open(full, NULL, NULL, NULL);
    layers_assert_same(opened, content);

    g_autoptr(GBytes) all = layers_get_recipient_infos(full);
    g_autoptr(GBytes) over = layers_with_recipient_infos(cms, ours, all);
    assert_fails(over, ESS_ERROR_LIMIT, "10000 recipients");

    /* The holders inside one KeyAgreeRecipientInfo count too. */
    g_autoptr(GBytes) packed =
        fixture_python("der.explicit(1, der.integer(3), der.explicit(0), der.sequence(), "
                       "der.sequence(der.sequence() * %d))",
                       ESS_MAX_RECIPIENTS);
    g_autoptr(GBytes) hidden = layers_with_recipient_infos(cms, ours, packed);
    assert_fails(hidden, ESS_ERROR_LIMIT, "10000 recipients");
}

static void test_writing_refuses(void)
{
    g_autoptr(EssRecipients) recipients = ess_recipients_new();
    g_autoptr(GBytes) key = layers_content(16);
    g_autoptr(GBytes) odd_key = layers_content(17);
    g_autoptr(EssCertificate) bob = fixture_certificate("bob");
    g_autoptr(EssCertificate) dsa = layers_certificate("pki.issue('dsa', key='dsa:2048')");
    g_autoptr(EssCertificate) nameless =
        layers_certificate("pki.issue('nameless', extensions={'subjectKeyIdentifier': 'none'})");
    GError *error = NULL;

#define ASSERT_REFUSED(call, code)                                                                 \
    g_assert_false(call);                                                                          \
    g_assert_error(error, ESS_ERROR, code);                                                        \
    g_clear_error(&error)

    ASSERT_REFUSED(ess_enveloped_data_new(key, ESS_OID_DATA, recipients, 0, &error),
                   ESS_ERROR_CERTIFICATE);
    ASSERT_REFUSED(ess_recipients_add_certificate(recipients, dsa, 0, &error),
                   ESS_ERROR_CERTIFICATE);
    ASSERT_REFUSED(
        ess_recipients_add_certificate(recipients, nameless, ESS_RECIPIENT_KEY_IDENTIFIER, &error),
        ESS_ERROR_CERTIFICATE);
    ASSERT_REFUSED(ess_recipients_add_key(recipients, key, odd_key, &error), ESS_ERROR_UNSUPPORTED);
    for (guint i = 0; i < ESS_MAX_RECIPIENTS; i++)
        g_assert_true(ess_recipients_add_key(recipients, key, key, NULL));
    ASSERT_REFUSED(ess_recipients_add_key(recipients, key, key, &error), ESS_ERROR_LIMIT);
    ASSERT_REFUSED(ess_recipients_add_certificate(recipients, bob, 0, &error), ESS_ERROR_LIMIT);
    ASSERT_REFUSED(ess_enveloped_data_new(key, "data", recipients, 0, &error), ESS_ERROR_MALFORMED);
}

static const char *answer;
static guint prompts;

static char *prompt(G_GNUC_UNUSED PK11SlotInfo *slot, G_GNUC_UNUSED PRBool retry,
                    G_GNUC_UNUSED void *data)
{
    prompts++;
    return answer != NULL ? PORT_Strdup(answer) : NULL;
}

static void test_one_prompt_at_most(void)
{
    g_autoptr(PK11SlotInfo) token = layers_add_token(GUARDED, "secret");
    g_autoptr(GBytes) content = layers_content(32);
    g_autoptr(GBytes) single = seal_for(content, GUARDED);
    g_autoptr(GBytes) infos = layers_get_recipient_infos(single);
    g_autoptr(GBytes) cms = layers_with_recipient_infos(single, infos, infos);
    g_autoptr(GBytes) foreign = seal_for(content, STRANGER);
    g_auto(CmsUnwrapped) result = {0};
    g_autoptr(GError) error = NULL;
    const CmsKeys quiet = {.no_prompt = TRUE};

    PK11_SetPasswordFunc(prompt);
    g_assert_false(PK11_IsLoggedIn(token, NULL));
    g_assert_null(layers_open(cms, &quiet, &result, &error));
    g_assert_no_error(error);
    g_assert_true(result.locked);
    assert_fails(foreign, ESS_ERROR_CANNOT_DECRYPT, "not encrypted to any of your keys");
    g_assert_cmpuint(prompts, ==, 0);

    assert_fails(cms, ESS_ERROR_CANNOT_DECRYPT, "password");
    g_assert_cmpuint(prompts, ==, 1);

    answer = "secret";
    g_autoptr(GBytes) opened = layers_open(cms, NULL, NULL, NULL);
    layers_assert_same(opened, content);
    g_autoptr(GBytes) reopened = layers_open(cms, &quiet, NULL, NULL);
    layers_assert_same(reopened, content);
    g_assert_cmpuint(prompts, ==, 2);
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autofree char *path = g_strconcat("/envelope/failures-look-alike/", kinds[i].name, NULL);
        g_test_add_data_func(path, &kinds[i], test_failures_look_alike);
    }
    g_test_add_func("/envelope/point-off-the-curve", test_point_off_the_curve);
    g_test_add_func("/envelope/gcm-releases-nothing-altered", test_gcm_releases_nothing_altered);
    g_test_add_func("/envelope/failure-leaves-no-plaintext", test_failure_leaves_no_plaintext);
    g_test_add_func("/envelope/unknown-recipient-spoils-nothing",
                    test_unknown_recipient_spoils_nothing);
    g_test_add_func("/envelope/unsupported-is-named", test_unsupported_is_named);
    g_test_add_func("/envelope/recipient-limit-in-reading", test_recipient_limit_in_reading);
    g_test_add_func("/envelope/writing-refuses", test_writing_refuses);
    g_test_add_func("/envelope/one-prompt-at-most", test_one_prompt_at_most);
    return fixture_run();
}
