/* The other tests trust the fixture's identities to be what their names say. */
#include "tests/support/fixture.h"

#include <cert.h>
#include <keyhi.h>
#include <pk11pub.h>
#include <secerr.h>

static void test_identities(void)
{
    static const struct {
        const char *name;
        int fault;
    } cases[] = {
        {"alice", 0},
        {"ec", 0},
        {"expired", SEC_ERROR_EXPIRED_CERTIFICATE},
        {"revoked", SEC_ERROR_REVOKED_CERTIFICATE},
        {"untrusted", SEC_ERROR_UNKNOWN_ISSUER},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        CERTCertificate *certificate = fixture_certificate(cases[i].name);
        SECStatus status = CERT_VerifyCert(CERT_GetDefaultCertDB(), certificate, PR_TRUE,
                                           certUsageEmailSigner, PR_Now(), NULL, NULL);
        g_assert_cmpint(status == SECSuccess ? 0 : PORT_GetError(), ==, cases[i].fault);
        SECKEYPrivateKey *key = PK11_FindKeyByAnyCert(certificate, NULL);
        g_assert_nonnull(key);
        SECKEY_DestroyPrivateKey(key);
        CERT_DestroyCertificate(certificate);
    }
}

static void test_openssl_opens_built_mail(void)
{
    g_autoptr(GBytes) mail = fixture_python("mail.encrypt(b'%s', 'bob')", "secret");
    g_autoptr(GBytes) content =
        fixture_openssl(mail, "cms", "-decrypt", "-inkey", fixture_key_path("bob"), NULL);
    g_assert_cmpmem(g_bytes_get_data(content, NULL), g_bytes_get_size(content), "secret", 6);
    g_assert_null(fixture_try_openssl(mail, "cms", "-decrypt", "-inkey", fixture_key_path("carol"),
                                      "-recip", fixture_certificate_path("carol"), NULL));
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    g_test_add_func("/fixture/identities", test_identities);
    g_test_add_func("/fixture/openssl-opens-built-mail", test_openssl_opens_built_mail);
    return fixture_run();
}
