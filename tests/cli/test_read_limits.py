"""Each limit is refused by name, and what is just within it is read."""

from support import cms, der, ess, labelled, mail, pki
from support.cms import Signer
from support.labelled import INTERNAL, SECRET, TEXT, signed, signer
from support.tools import openssl


def nest(entity, wrap, times):
    for _ in range(times):
        entity = wrap(entity)
    return entity


class Limits(labelled.TestCase):
    def refused(self, message, words):
        report = self.expect(message, "deny", "limit", status=3)
        self.assertIn(words, report["explanations"][0]["text"])

    def test_size(self):
        with open(self.tmp / "large.eml", "wb") as file:
            file.truncate(256 * 2**20 + 1)
        self.assertIn("256 MiB", self.bob.run("read", file.name, status=3).stderr)

    def test_cms_layers(self):
        entity = nest(mail.text(TEXT), mail.sign, 16)
        self.assertEqual(len(self.expect(mail.message(entity), "allow")["layers"]), 16)
        self.refused(mail.message(mail.sign(entity)), "16 CMS layers")
        self.refused(mail.message(mail.sign(mail.multipart(entity))), "16 CMS layers")

    def test_mime_levels(self):
        self.expect(mail.message(nest(mail.text(TEXT), mail.multipart, 64)), "allow")
        secret = mail.sign(mail.text(TEXT), signer(SECRET))
        self.expect(mail.message(nest(secret, mail.multipart, 63)), "deny", "not-cleared")
        for wrap in mail.multipart, mail.attached_message:
            for levels in 65, 3000:
                self.refused(mail.message(nest(mail.text(TEXT), wrap, levels)), "64 levels of MIME")

    def test_ber_levels(self):
        def message(levels):
            value = b"\x30\x80" * levels + b"\0\0" * levels
            return signed(Signer(unsigned=[ess.attribute("1.2.3", value)]))
        self.expect(message(56), "allow")
        self.refused(message(57), "64 levels of BER")
        self.refused(message(100_000), "64 levels of BER")

    def test_signers(self):
        oid, wrapped = der.parse(cms.signed_data(mail.text(TEXT), signer(INTERNAL)))
        *fields, signer_infos = wrapped[0]

        def message(count):
            return der.sequence(oid.raw, der.explicit(0, der.sequence(
                *(field.raw for field in fields), der.tlv(0x31, signer_infos.content * count))))
        self.assertEqual(len(self.expect(message(64), "allow")["layers"][0]["signers"]), 64)
        self.refused(message(65), "64 signers")

    def test_bounds_of_the_asn1_module(self):
        def faults(attribute):
            report = self.expect(signed(Signer("alice", [attribute])), "allow")
            return "".join(report["layers"][0]["signers"][0]["faults"].values())

        addresses = [f"user{number}@example.org" for number in range(17)]
        entries = [ess.ml_data("list-a")] * 65
        self.assertEqual(faults(ess.receipt_request(addresses[:16])), "")
        self.assertIn("ub-receiptsTo", faults(ess.receipt_request(addresses)))
        self.assertEqual(faults(ess.ml_expansion_history(*entries[:64])), "")
        self.assertIn("ub-ml-expansion-history", faults(ess.ml_expansion_history(*entries)))

    def test_equivalent_labels(self):
        for count in 32, 33:
            labels = (ess.label(f"1.2.{number}") for number in range(count))
            report = self.expect(signed(Signer("alice", [ess.equivalent_labels(*labels)])), "allow")
            self.assertEqual("32 equivalent" in str(report["layers"][0]["signers"]), count == 33)

    def test_many_broken_signed_parts(self):
        broken = b'Content-Type: multipart/signed; protocol="application/pkcs7-signature"; ' \
                 b'boundary=x\r\n\r\n'
        self.expect(mail.message(mail.text() + broken * 10), "allow")
        self.refused(mail.message(mail.text() + broken * 10_000), "8 times its size")

    def test_signatures_in_all(self):
        part = mail.sign(mail.text(), certificates=[], opaque=True)
        self.expect(mail.message(mail.multipart(*[part] * 200)), "allow")
        self.refused(mail.message(mail.multipart(*[part] * 3000)), "4 MiB of signatures")
        self.refused(signed(Signer(unsigned=[ess.content_identifier(bytes(5_000_000))])),
                     "4 MiB of signatures")

    def test_empty_content_key(self):
        """RC2 takes keys of any size. Given an empty one, NSS fails and leaks it."""
        bob = pki.identity("bob")
        padded = b"\0\2" + b"\1" * 253 + b"\0"
        wrapped = openssl("pkeyutl", "-encrypt", "-certin", "-inkey", bob.cert,
                          "-pkeyopt", "rsa_padding_mode:none", input=padded)
        recipient = der.sequence(der.integer(0), bob.issuer_and_serial,
                                 der.sequence(der.oid("1.2.840.113549.1.1.1"), der.NULL),
                                 der.octets(wrapped))
        rc2 = der.sequence(der.oid("1.2.840.113549.3.2"),
                           der.sequence(der.integer(58), der.octets(bytes(8))))
        content = der.sequence(der.oid(ess.DATA), rc2, der.implicit(0, der.octets(bytes(64))))
        envelope = der.sequence(der.oid("1.2.840.113549.1.7.3"), der.explicit(
            0, der.sequence(der.integer(0), der.set_of(recipient), content)))
        self.expect(envelope, "deny", "cannot-decrypt")
