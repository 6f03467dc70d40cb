/* A signer's status, on SignedData that the library did not write. */
#include "nss-ess/asn1/reader.h"
#include "nss-ess/cms/signer.h"
#include "tests/support/fixture.h"

#define SIGNED(arguments) "cms.signed_data(b'text', " arguments ")"
#define YEAR(number) "time=cms.datetime(" #number ", 6, 1, tzinfo=cms.timezone.utc)"
#define SUB_CA "pki.issue('sub-ca', authority=True)"
#define UNDER_SUB_CA "pki.issue('dave', issuer=" SUB_CA ")"
#define WITH_POLICY "pki.issue('erin', extensions={'certificatePolicies': '1.2.3.4'})"
#define BOUND(who, arguments) SIGNED("Signer(" who ", [ess.signing_certificate(" arguments ")])")

typedef struct {
    const char *name;
    EssSignerStatus status;
    const char *python;
} Case;

static const Case cases[] = {
    {"rsa", ESS_SIGNER_VALID, SIGNED("'alice'")},
    {"rsa-pss", ESS_SIGNER_VALID, SIGNED("Signer(pss=True)")},
    {"ecdsa", ESS_SIGNER_VALID, SIGNED("Signer('ec', digest='sha384')")},
    {"dsa", ESS_SIGNER_VALID,
     "(lambda who: cms.openssl('cms', '-sign', '-nodetach', '-outform', 'DER', '-signer', "
     "who.cert, "
     "'-inkey', who.key, input=b'text'))(pki.issue('dsa', key='dsa:2048'))"},
    {"key-identifier", ESS_SIGNER_VALID, SIGNED("Signer(by_key_identifier=True)")},
    {"no-signed-attributes", ESS_SIGNER_VALID, SIGNED("Signer(attributes=None)")},
    {"certificate-from-database", ESS_SIGNER_VALID, SIGNED("'alice', certificates=[]")},
    {"certificate-from-database-by-key", ESS_SIGNER_VALID,
     SIGNED("Signer(by_key_identifier=True), certificates=[]")},
    {"intermediate-in-message", ESS_SIGNER_VALID, SIGNED(UNDER_SUB_CA)},

    {"broken-rsa", ESS_SIGNER_INVALID, SIGNED("Signer(broken=True)")},
    {"broken-md5", ESS_SIGNER_INVALID, SIGNED("Signer(digest='md5', broken=True)")},
    {"broken-pss", ESS_SIGNER_INVALID, SIGNED("Signer(pss=True, broken=True)")},
    {"broken-ecdsa", ESS_SIGNER_INVALID, SIGNED("Signer('ec', broken=True)")},
    {"broken-and-untrusted", ESS_SIGNER_INVALID, SIGNED("Signer('untrusted', broken=True)")},
    {"changed-content", ESS_SIGNER_INVALID, SIGNED("'alice'") ".replace(b'text', b'next')"},
    {"other-type-without-attributes", ESS_SIGNER_INVALID,
     SIGNED("Signer(attributes=None), content_type=ess.RECEIPT")},
    {"repeated-digest", ESS_SIGNER_INVALID,
     SIGNED("Signer('alice', [ess.attribute(cms.MESSAGE_DIGEST, der.octets(b'z' * 40))])")},
    {"signed-countersignature", ESS_SIGNER_INVALID,
     SIGNED("Signer('alice', [ess.attribute(cms.COUNTERSIGNATURE, der.NULL)])")},

    {"unknown-digest", ESS_SIGNER_UNSUPPORTED,
     SIGNED("'alice'") ".replace(der.oid(cms.DIGESTS['sha256']) + b'\\xa0', "
                       "der.oid('2.16.840.1.101.3.4.2.99') + b'\\xa0')"},
    {"unknown-curve", ESS_SIGNER_UNSUPPORTED, SIGNED("pki.issue('dave', key='ec:secp256k1')")},
    {"unknown-signature", ESS_SIGNER_UNSUPPORTED,
     SIGNED("'alice', certificates=[]") ".replace(der.oid('1.2.840.113549.1.1.1'), "
                                        "der.oid('1.2.840.113549.1.1.99'))"},

    {"unknown-authority", ESS_SIGNER_UNTRUSTED, SIGNED("'untrusted'")},
    {"root-in-message", ESS_SIGNER_UNTRUSTED,
     SIGNED("'untrusted', certificates=['untrusted', 'other-ca']")},
    {"issued-by-a-user", ESS_SIGNER_UNTRUSTED, SIGNED("pki.issue('dave', issuer='alice')")},
    {"no-certificate", ESS_SIGNER_UNTRUSTED, SIGNED(UNDER_SUB_CA ", certificates=[]")},
    {"not-for-signing", ESS_SIGNER_UNTRUSTED,
     SIGNED("pki.issue('dave', extensions={'keyUsage': 'keyEncipherment'})")},
    {"not-for-mail", ESS_SIGNER_UNTRUSTED,
     SIGNED("pki.issue('dave', extensions={'extendedKeyUsage': 'serverAuth'})")},
    {"revoked", ESS_SIGNER_UNTRUSTED, SIGNED("'revoked'")},
    {"revoked-and-backdated", ESS_SIGNER_UNTRUSTED, SIGNED("Signer('revoked', " YEAR(2021) ")")},
    {"crl-in-message", ESS_SIGNER_UNTRUSTED, SIGNED("'carol', crls=[pki.crl('carol')]")},
    {"crl-in-message-for-intermediate", ESS_SIGNER_UNTRUSTED,
     SIGNED(UNDER_SUB_CA ", crls=[pki.crl(" SUB_CA ")]")},
    {"crl-in-message-does-not-last", ESS_SIGNER_VALID, SIGNED("'carol'")},
    {"forged-crl-in-message", ESS_SIGNER_VALID,
     SIGNED("'carol', crls=[pki.crl('carol', "
            "issuer=pki.issue('ca', authority=True, issuer=None, key='rsa:2056'))]")},

    {"expired-since", ESS_SIGNER_EXPIRED, SIGNED("Signer('expired', " YEAR(2021) ")")},
    {"expired-before", ESS_SIGNER_UNTRUSTED, SIGNED("'expired'")},
    {"expired-without-time", ESS_SIGNER_UNTRUSTED, SIGNED("Signer('expired', time=False)")},
    {"expired-and-revoked", ESS_SIGNER_UNTRUSTED,
     SIGNED("Signer('expired', " YEAR(2021) "), crls=[pki.crl('expired')]")},
    {"not-valid-yet", ESS_SIGNER_UNTRUSTED,
     SIGNED("Signer(pki.issue('dave', not_before='20480101000000Z'), " YEAR(2048) ")")},

    {"sha-1", ESS_SIGNER_WEAK, SIGNED("Signer(digest='sha1')")},
    {"md5", ESS_SIGNER_WEAK, SIGNED("Signer(digest='md5')")},
    {"short-key", ESS_SIGNER_WEAK, SIGNED("'weak'")},
    {"short-key-in-chain", ESS_SIGNER_WEAK,
     SIGNED("pki.issue('dave', issuer=pki.issue('weak-ca', authority=True, key='rsa:1024'))")},
    {"weak-and-untrusted", ESS_SIGNER_UNTRUSTED, SIGNED("Signer('untrusted', digest='sha1')")},

    {"signing-certificate/v1", ESS_SIGNER_VALID, BOUND("'alice'", "'alice', version=1")},
    {"signing-certificate/v2", ESS_SIGNER_VALID, BOUND("'alice'", "'alice'")},
    {"signing-certificate/v1-other", ESS_SIGNER_INVALID, BOUND("'alice'", "'bob', version=1")},
    {"signing-certificate/v2-other", ESS_SIGNER_INVALID, BOUND("'alice'", "'bob'")},
    {"signing-certificate/not-first", ESS_SIGNER_INVALID, BOUND("'alice'", "'ca', 'alice'")},
    {"signing-certificate/substituted", ESS_SIGNER_INVALID,
     SIGNED("Signer('alice', [ess.signing_certificate('alice')], by_key_identifier=True), "
            "certificates=[pki.issue('dave', key=pki.identity('alice'))]")},
    {"signing-certificate/unsigned", ESS_SIGNER_INVALID,
     SIGNED("Signer(unsigned=[ess.signing_certificate('alice')])")},
    {"signing-certificate/repeated", ESS_SIGNER_INVALID,
     SIGNED("Signer('alice', [ess.signing_certificate('alice')] * 2)")},
    {"signing-certificate/path-listed", ESS_SIGNER_VALID,
     BOUND(UNDER_SUB_CA, UNDER_SUB_CA ", " SUB_CA)},
    {"signing-certificate/root-listed", ESS_SIGNER_VALID, BOUND("'alice'", "'alice', 'ca'")},
    {"signing-certificate/other-path", ESS_SIGNER_UNTRUSTED,
     BOUND("'alice'", "'alice', 'other-ca'")},
    {"signing-certificate/policy-met", ESS_SIGNER_VALID,
     BOUND(WITH_POLICY, WITH_POLICY ", policies=['1.2.3.9', '1.2.3.4']")},
    {"signing-certificate/policy-not-met", ESS_SIGNER_UNTRUSTED,
     BOUND(WITH_POLICY, WITH_POLICY ", policies=['1.2.3.9']")},
};

/* NULL if the message has none. */
static const EssSigner *first_signer(const EssMessage *message)
{
    const GPtrArray *layers = ess_message_get_layers(message);
    const GPtrArray *signers = layers->len > 0 ? ess_layer_get_signers(layers->pdata[0]) : NULL;

    return signers != NULL && signers->len > 0 ? signers->pdata[0] : NULL;
}

static void test_status(gconstpointer data)
{
    const Case *test = data;
    g_autoptr(GBytes) cms = fixture_python("%s", test->python);
    g_autoptr(EssMessage) message = ess_message_read(cms, NULL);
    const EssSigner *signer = first_signer(message);

    g_assert_no_error((GError *)ess_message_get_error(message));
    g_test_message("%s", ess_signer_get_problem(signer));
    g_assert_cmpint(ess_signer_get_status(signer), ==, test->status);
    g_assert_cmpint(ess_signer_get_problem(signer) == NULL, ==, test->status == ESS_SIGNER_VALID);
}

static void test_countersignature(void)
{
    /* RSA signs the same bytes the same way, so the second signature is the one countersigned. */
    const char *value = "der.parse(Signer(time=False).encode(b'text'))[-1].content";
    g_autoptr(GBytes) cms = fixture_python(
        "cms.signed_data(b'text', Signer(time=False, unsigned=[ess.attribute(cms.COUNTERSIGNATURE, "
        "Signer('carol').encode(%s, None), Signer('list-a').encode(b'other', None))]))",
        value);
    g_autoptr(EssMessage) message = ess_message_read(cms, NULL);
    const GPtrArray *countersigners = ess_signer_get_countersigners(first_signer(message));

    g_assert_cmpint(ess_signer_get_status(first_signer(message)), ==, ESS_SIGNER_VALID);
    g_assert_cmpuint(countersigners->len, ==, 2);
    for (guint i = 0; i < countersigners->len; i++) {
        const EssSigner *signer = countersigners->pdata[i];
        gboolean is_carol =
            ess_certificate_has_address(ess_signer_get_certificate(signer), "carol@example.org");

        g_assert_cmpint(ess_signer_get_status(signer), ==,
                        is_carol ? ESS_SIGNER_VALID : ESS_SIGNER_INVALID);
    }
}

static void assert_no_change_survives(GBytes *good, EssView part, GRand *random)
{
    EssView whole = ess_view_of(good);
    const guint8 *found = memmem(whole.data, whole.size, part.data, part.size);

    g_assert_nonnull(found);
    for (gsize i = 0; i < part.size; i++) {
        guint8 *copy = g_memdup2(whole.data, whole.size);

        copy[found - whole.data + i] ^= (guint8)g_rand_int_range(random, 1, 256);

        g_autoptr(GBytes) changed = g_bytes_new_take(copy, whole.size);
        g_autoptr(EssMessage) message = ess_message_read(changed, NULL);
        const EssSigner *signer = first_signer(message);
        g_assert_true(signer == NULL || !ess_signer_is_verified(signer, TRUE));
    }
}

static void test_changed_byte(void)
{
    const char *signers[] = {"'alice'", "'alice', pss=True", "'ec'"};
    g_autoptr(GRand) random = g_rand_new_with_seed(5652);
    g_autoptr(GBytes) content = fixture_python("mail.text('One line,\\nand another.')");

    for (gsize i = 0; i < G_N_ELEMENTS(signers); i++) {
        g_autofree char *signer = g_strdup_printf(
            "Signer(%s, attributes=[ess.security_label('1.2.3', 2), ess.receipt_request()])",
            signers[i]);
        g_autoptr(GBytes) opaque =
            fixture_python("cms.signed_data(mail.text('One line,\\nand another.'), %s)", signer);
        g_autoptr(GBytes) clear =
            fixture_python("mail.sign(mail.text('One line,\\nand another.'), %s)", signer);
        g_autoptr(EssMessage) from_opaque = ess_message_read(opaque, NULL);
        g_autoptr(EssMessage) from_clear = ess_message_read(clear, NULL);
        EssView attributes = ess_view_of(first_signer(from_opaque)->signed_attributes);

        g_assert_cmpint(ess_signer_get_status(first_signer(from_opaque)), ==, ESS_SIGNER_VALID);
        g_assert_cmpint(ess_signer_get_status(first_signer(from_clear)), ==, ESS_SIGNER_VALID);
        assert_no_change_survives(opaque, ess_view_skip(attributes, 1), random);
        assert_no_change_survives(opaque, ess_view_of(content), random);
        assert_no_change_survives(clear, ess_view_of(content), random);
    }
}

int main(int argc, char **argv)
{
    fixture_init(&argc, &argv);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/signer/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_status);
    }
    g_test_add_func("/signer/countersignature", test_countersignature);
    g_test_add_func("/signer/no-changed-byte-stays-valid", test_changed_byte);
    return fixture_run();
}
