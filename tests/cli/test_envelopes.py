"""Each kind of CMS gives the verdict of the signed message inside it."""

from support import cms, envelopes, labelled, lists, mail
from support.labelled import INTERNAL, SECRET, TEXT, signer
from support.tools import openssl

KEY = "00112233445566778899aabbccddeeff"


def signed(classification):
    return mail.sign(mail.text(TEXT), signer(classification), opaque=True)


class Envelopes(labelled.TestCase):
    def assert_judged(self, make, *arguments):
        self.expect(mail.message(make(signed(INTERNAL))), "allow", arguments=arguments)
        self.expect(mail.message(make(signed(SECRET))), "deny", "not-cleared", arguments=arguments)

    def test_each_form_with_an_allowed_and_a_refused_label(self):
        self.bob = lists.clear(self.make_profile("bob", "ec"), "INTERNAL")
        for name, make in envelopes.FORMS.items():
            with self.subTest(name):
                self.assert_judged(make)

    def test_pre_shared_keys(self):
        keys = self.write("keys", f"{KEY}\n")
        for verb in (["-encrypt", "-secretkeyid", "01"], ["-EncryptedData_encrypt"]):
            def make(entity):
                return mail.wrap(openssl("cms", *verb, "-aes128", "-secretkey", KEY, "-binary",
                                         "-outform", "DER", input=entity), "enveloped-data")

            with self.subTest(verb[0]):
                self.assert_judged(make, "--key-file", keys)
                self.expect(mail.message(make(signed(INTERNAL))), "deny", "cannot-decrypt")

    def test_a_wrong_key_and_bad_padding_give_one_report(self):
        envelope = cms.enveloped_data(signed(INTERNAL), "bob")
        reports = []
        for offset in (200, len(envelope) - 17):
            altered = bytearray(envelope)
            altered[offset] ^= 0x40
            reports.append(self.bob.read(bytes(altered), status=1))
        self.assertEqual(reports[0], reports[1])
        self.assertEqual(reports[0]["reasons"], ["cannot-decrypt"])

    def test_an_unsupported_cipher_is_named(self):
        message = mail.message(mail.encrypt(signed(INTERNAL), cipher="camellia128"))
        report = self.expect(message, "deny", "unsupported", status=3)
        self.assertIn("CAMELLIA", report["explanations"][0]["text"])
