/* The list agent's use of NSS, on both builds. tests/cli has its rules. */
#include "nss-ess/cms/token-objects.h"
#include "tests/unit/layers.h"

#include <certdb.h>

static void test_directory_validates(void)
{
    static const char *const refused[] = {"expired@example.org", "revoked@example.org",
                                          "untrusted@example.org", "nobody@example.org"};
    g_autoptr(GPtrArray) expected = g_ptr_array_new();

    g_ptr_array_add(expected, "BOB@example.org");
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++)
        g_ptr_array_add(expected, (char *)refused[i]);

    g_autoptr(EssDirectory) directory = ess_directory_new(expected);
    EssCertificate *found = ess_directory_get_certificate(directory, "BOB@example.org", NULL);

    g_assert_nonnull(found);
    g_assert_true(ess_certificate_has_address(found, "bob@example.org"));
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(ess_directory_get_certificate(directory, refused[i], &error));
        g_assert_error(error, ESS_ERROR, ESS_ERROR_CERTIFICATE);
    }
}

static void test_directory_heeds_distrust(void)
{
    g_autoptr(EssCertificate) carol = fixture_certificate("carol");
    g_autoptr(EssDirectory) before = ess_directory_new(NULL);
    CERTCertTrust distrusted = {.emailFlags = CERTDB_TERMINAL_RECORD};

    g_assert_nonnull(ess_directory_get_certificate(before, "carol@example.org", NULL));
    g_assert_cmpint(CERT_ChangeCertTrust(NULL, carol, &distrusted), ==, SECSuccess);

    g_autoptr(EssDirectory) after = ess_directory_new(NULL);
    g_assert_null(ess_directory_get_certificate(after, "carol@example.org", NULL));
}

static void test_own_certificates_on_a_locked_token(void)
{
    g_autoptr(GPtrArray) before = cms_tokens_list_own();
    g_autoptr(PK11SlotInfo) token = layers_add_token("pki.issue('guarded')", "secret");
    g_autoptr(GPtrArray) after = cms_tokens_list_own();
    g_autoptr(EssCertificate) guarded = layers_certificate("pki.issue('guarded')");
    g_autoptr(EssCertificate) authority = fixture_certificate("ca");

    g_assert_cmpuint(after->len, ==, before->len + 1);
    g_assert_true(g_ptr_array_find(after, guarded, NULL));
    g_assert_false(g_ptr_array_find(after, authority, NULL));
    g_assert_false(PK11_IsLoggedIn(token, NULL));
}

static void test_rekeys(gconstpointer cipher)
{
    static const char *const members[] = {"bob", "ec"};
    g_autoptr(GBytes) posted = fixture_python(
        "mail.message(mail.triple_wrap(mail.text(), to=['list-a'], cipher='%s'))", (char *)cipher);
    g_autoptr(EssReadOptions) options = ess_read_options_new(ESS_READ_KEEP_LAYERS);
    g_autoptr(EssMessage) message = ess_message_read(posted, options);
    g_autoptr(EssCertificate) agent = fixture_certificate("list-a");
    g_autoptr(EssDirectory) directory = ess_directory_new(NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(EssExpansion) expansion = ess_expansion_new(message, agent, FALSE, &error);

    g_assert_no_error(error);
    g_assert_null(ess_expansion_dup_mail(expansion, "list-a@example.org", ESS_ML_POLICY_MISSING,
                                         NULL, &error));
    g_assert_error(error, ESS_ERROR, ESS_ERROR_CERTIFICATE);
    for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
        g_autofree char *address = g_strconcat(members[i], "@example.org", NULL);

        g_assert_true(ess_expansion_add_member(
            expansion, ess_directory_get_certificate(directory, address, NULL), NULL));
    }

    g_autoptr(GBytes) mail =
        ess_expansion_dup_mail(expansion, "list-a@example.org", ESS_ML_POLICY_MISSING, NULL, NULL);
    g_autoptr(GBytes) envelope =
        fixture_openssl(mail, "cms", "-verify", "-CAfile", fixture_certificate_path("ca"), NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
        g_autoptr(GBytes) inner =
            fixture_openssl(envelope, "cms", "-decrypt", "-inkey", fixture_key_path(members[i]),
                            "-recip", fixture_certificate_path(members[i]), NULL);

        layers_assert_same(inner, ess_layer_get_content(ess_message_get_layers(message)->pdata[1]));
    }
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/list/directory-validates", test_directory_validates);
    g_test_add_func("/list/directory-heeds-distrust", test_directory_heeds_distrust);
    g_test_add_func("/list/own-certificates-on-a-locked-token",
                    test_own_certificates_on_a_locked_token);
    g_test_add_data_func("/list/rekeys/cbc", "aes-256-cbc", test_rekeys);
    g_test_add_data_func("/list/rekeys/gcm", "aes-256-gcm", test_rekeys);
    return fixture_run();
}
