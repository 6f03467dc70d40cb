"""A label is found, and gives the same verdict, in every form that mail arrives in."""

import base64
import binascii
import random

from support import cms, der, ess, forms, labelled, mail, pki
from support.labelled import INTERNAL, SECRET, TEXT, signed, signer
from support.tools import openssl


class Forms(labelled.TestCase):
    def both(self, make, *arguments):
        """The reports on the allowed and on the refused message."""
        allowed = self.expect(make(TEXT, signer(INTERNAL)), "allow", arguments=arguments)
        refused = self.expect(make(TEXT, signer(SECRET)), "deny", "not-cleared",
                              arguments=arguments)
        self.assertEqual((allowed["marking"], refused["marking"]),
                         ("EXAMPLE INTERNAL", "EXAMPLE SECRET"))
        return allowed, refused

    def whole(self, make, *arguments):
        allowed, refused = self.both(make, *arguments)
        self.assertIn(TEXT.encode(), allowed["content"])
        self.assertEqual(allowed["author"], "alice@example.org")
        self.assertEqual(refused["withheld"], "all")

    def test_mime_as_it_arrives(self):
        for name, make in forms.FORMS.items():
            with self.subTest(name):
                self.whole(make)

    def test_signed_part_deeper_in_the_tree(self):
        for name, make in forms.PARTS.items():
            with self.subTest(name):
                allowed, refused = self.both(make)
                self.assertEqual(allowed["label"]["scope"], "part")
                self.assertEqual(refused["withheld"], "parts")
                self.assertEqual([(part["attached"], part["author"]) for part in allowed["parts"]],
                                 [(not name.startswith("footer"), "alice@example.org")])

    def test_bare_files(self):
        def armour(label, data):
            return (f"-----BEGIN {label}-----\n{base64.encodebytes(data).decode()}"
                    f"-----END {label}-----\n")

        def indefinite(data):
            element = der.parse(data)
            if element.tag == 0x04 and TEXT.encode() in element.content:
                pieces = (element.content[at:at + 7] for at in range(0, len(element.content), 7))
                return b"\x24\x80" + b"".join(map(der.octets, pieces)) + b"\0\0"
            if TEXT.encode() not in element.content:
                return data
            return (bytes([element.tag, 0x80])
                    + b"".join(indefinite(child.raw) for child in element) + b"\0\0")

        for name, save in {
                "der": bytes, "ber": indefinite, "enveloped": lambda data: cms.enveloped_data(
                    mail.wrap(data, "signed-data"), "bob"),
                "pem": lambda data: armour("CMS", data).encode(),
                "pkcs7 pem": lambda data: mail.crlf(armour("PKCS7", data).encode()),
                "pem with mark": lambda data: armour("CMS", data).encode("utf-8-sig"),
                "pem in utf-16": lambda data: armour("CMS", data).encode("utf-16"),
                "pem after remarks": lambda data: b"subject: Alice\n\n" + forms.pem(data),
                "base64": base64.encodebytes}.items():
            with self.subTest(name):
                self.whole(lambda text, who: save(forms.opaque_bytes(text, who)))

    def test_file_that_is_neither_mail_nor_cms_is_not_released(self):
        data = forms.opaque_bytes(TEXT, signer(SECRET))
        for damaged in b"\x31" + data[1:], data[9:], b"Just some words.\n":
            self.expect(damaged, "deny", "malformed", status=3)

    def test_mail_saved_as_utf_16(self):
        self.whole(lambda text, who: forms.clear(text, who).decode().encode("utf-16"))

    def test_cms_nested_without_mime(self):
        def make(text, who):
            inner = der.parse(forms.opaque_bytes(text, who))[1][0].raw
            return cms.signed_data(inner, "carol", content_type=cms.SIGNED_DATA)
        self.whole(make)

    def test_detached_signature_with_its_content_beside_it(self):
        content = mail.text(TEXT)

        def make(text, who):
            return cms.signed_data(content, who, detached=True)
        self.whole(make, "--detached", self.write("content", content))
        self.whole(make, "--detached", self.write("lf", forms.to_lf(content)))
        self.expect(make(TEXT, signer(INTERNAL)), "deny", "label-unverified",
                    arguments=["--detached", self.write("other", b"Other text.")])
        report = self.expect(make(TEXT, signer(INTERNAL)), "deny", "label-unverified")
        self.assertEqual(report["layers"][0]["signers"][0]["status"], "unsupported")

    def test_what_openssl_writes(self):
        alice = pki.identity("alice")
        for options in [], ["-nodetach"], ["-stream", "-nodetach"], ["-cades"], ["-noattr"], [
                "-keyid"], ["-keyopt", "rsa_padding_mode:pss"], ["-md", "sha512"], ["-crlfeol"]:
            with self.subTest(options):
                message = openssl("cms", "-sign", "-signer", alice.cert, "-inkey", alice.key,
                                  "-from", alice.email, *options, input=mail.text(TEXT))
                report = self.expect(message, "allow")
                self.assertEqual((report["author"], report["content"]),
                                 (alice.email, mail.text(TEXT)))


class BrokenFraming(labelled.TestCase):
    """Parsers disagree about these, so some client shows the signed text."""

    def variants(self, who):
        clear, opaque = forms.clear(TEXT, who), forms.opaque(TEXT, who)
        head, body = clear.split(b"\r\n\r\n", 1)
        boundary = body.split(b"\r\n")[0]
        signature = mail.attachment(cms.signed_data(mail.text(TEXT), "carol", detached=True),
                                    "smime.p7s", "application/pkcs7-signature")
        uuencoded = forms.opaque_bytes(TEXT, who)
        return {
            "type before": b"Content-Type: text/plain\r\n" + clear,
            "type after": head + b"\r\nContent-Type: text/plain\r\n\r\n" + body,
            "many types": b"Content-Type: text/plain\r\n" * 20 + opaque,
            "other boundary first": b'Content-Type: multipart/signed; boundary="x"\r\n' + clear,
            "encoding before": b"Content-Transfer-Encoding: 7bit\r\n" + opaque,
            "space before colon": clear.replace(b"Content-Type: m", b"Content-Type : m"),
            "nul in header": opaque.replace(b"Content-Type: appl", b"Content-Ty\0pe: ap\0pl"),
            "nul in boundary": clear.replace(b"\r\n" + boundary, b"\r\n-\0" + boundary[1:]),
            "text after boundary": clear.replace(boundary + b"\r\n", boundary + b" x\r\n"),
            "cr only": clear.replace(b"\r\n", b"\r"),
            "two carriage returns": clear.replace(b"\r\n", b"\r\r\n"),
            "encoded multipart": mail.message(mail.entity(
                ["Content-Type: multipart/mixed; boundary=x", "Content-Transfer-Encoding: base64"],
                base64.encodebytes(b"--x\r\n" + clear + b"\r\n--x--\r\n"))),
            "blank line first": b"\r\n" + clear,
            "unclosed": clear.replace(boundary + b"--", b""),
            "rewritten as mixed": clear.replace(b"multipart/signed", b"multipart/mixed"),
            "another signature first": clear.replace(
                b"\r\nContent-Type: application/pkcs7-sig", b"\r\n" + signature + b"\r\n" + boundary
                + b"\r\nContent-Type: application/pkcs7-sig"),
            "quoted in a bounce": mail.message(mail.entity(["Content-Type: text/plain"],
                                                           b"Undeliverable:\r\n\r\n" + clear)),
            "uuencoded": mail.message(b"\r\nbegin 644 smime.p7m\r\n" + b"".join(
                mail.crlf(binascii.b2a_uu(uuencoded[at:at + 45], backtick=True))
                for at in range(0, len(uuencoded), 45)) + b"`\r\nend\r\n"),
        }

    def test_refused_label_is_found(self):
        for name, message in self.variants(signer(SECRET)).items():
            with self.subTest(name):
                report = self.bob.read(message)
                self.assertEqual((report["access"], report["content"]), ("deny", None))

    def test_mail_without_a_label_is_still_released(self):
        for name, message in self.variants("alice").items():
            # These look cut short, and so might have lost a label.
            if name not in ("other boundary first", "nul in boundary", "text after boundary"):
                with self.subTest(name):
                    self.expect(message, "allow")

    def test_text_is_withheld_with_a_signature_that_came_loose(self):
        message = self.variants(signer(SECRET))["rewritten as mixed"]
        self.assertEqual(self.expect(message, "deny", "label-unverified")["withheld"], "all")

    def test_damage_counts_however_the_part_is_declared(self):
        cut = forms.opaque_bytes(TEXT, signer(SECRET))[:300]
        no_protocol = forms.FORMS["no_protocol_clear"](TEXT, signer(SECRET))
        for entity in (mail.wrap(cut, "signed-data"), mail.attachment(cut, "smime.p7m"),
                       mail.wrap(b"x" + forms.opaque_bytes(TEXT, signer(SECRET)), "signed-data"),
                       mail.attached_message(no_protocol[:no_protocol.index(b"dawn.") + 5])):
            self.expect(mail.message(mail.multipart(mail.text(), entity)), "deny", "malformed",
                        status=3)

    def test_no_cut_releases_the_text(self):
        message = signed(signer(SECRET))
        start = message.index(TEXT.encode()) + len(TEXT)
        for end in random.Random(2634).sample(range(start, len(message)), 25):
            with self.subTest(end):
                self.assertIsNone(self.bob.read(message[:end])["content"])


class OrdinaryMail(labelled.TestCase):
    def test_is_released_byte_for_byte(self):
        pgp = 'signed; protocol="application/pgp-signature"; micalg=pgp-sha256'
        head = signed("alice").split(b"\r\n\r\n")[0] + b"\r\n"
        timestamp = der.sequence(der.oid("1.2.840.113549.1.9.16.1.31"), der.explicit(0, der.NULL))
        for name, entity in {
                "attachment": mail.multipart(mail.text(), mail.attachment(bytes(range(256)) * 9)),
                "openpgp": mail.multipart(mail.text(), mail.entity(
                    ["Content-Type: application/pgp-signature"], b"-----BEGIN PGP"), subtype=pgp),
                "bounce of signed mail": mail.multipart(mail.text(), mail.attached_message(head)),
                "timestamp file": mail.attachment(timestamp, "file.tsd"),
                "text about S/MIME": mail.text(
                    "Try this:\nContent-Type: application/pkcs7-mime\n\nand tell me.\n" * 100),
                "signed file attached": mail.multipart(mail.text(), mail.attachment(
                    cms.signed_data(b"%PDF", "untrusted"), "invoice.pdf.p7m")),
                "certificate attached": mail.multipart(mail.text(), mail.attachment(
                    pki.identity("alice").der, "alice.p7c", "application/pkcs7-mime"))}.items():
            with self.subTest(name):
                message = mail.message(entity)
                self.assertEqual(self.expect(message, "allow")["content"], message)

    def test_signature_removed_by_a_gateway(self):
        message = mail.message(mail.multipart(
            mail.text(TEXT), mail.text("Attachment removed."),
            subtype='signed; protocol="application/pkcs7-signature"'))
        self.assertEqual(self.expect(message, "allow")["content"], mail.text(TEXT))

    def test_ciphertext_in_a_larger_body_is_not_decrypted(self):
        envelope = mail.encrypt(mail.text(TEXT))
        self.assertIn(TEXT.encode(), self.expect(mail.message(envelope), "allow")["content"])
        message = mail.message(mail.multipart(mail.text('<img src="//x/', "html"), envelope))
        report = self.expect(message, "allow")
        self.assertEqual(report["content"], message)
        self.assertFalse(report["parts"][0]["complete"])

    def test_certificates_only(self):
        report = self.bob.run("read", "--json", self.write(
            "certs.p7c", cms.signed_data(b"", detached=True, certificates=["alice", "carol"]))).json
        self.assertEqual((report["access"], report["released"]), ("allow", False))
        self.assertEqual(report["layers"][0]["certificates"], 2)

    def test_compressed_data_is_named_and_withheld(self):
        compressed = der.sequence(der.oid("1.2.840.113549.1.9.16.1.9"),
                                  der.explicit(0, der.sequence(der.integer(0))))
        report = self.expect(mail.message(mail.wrap(compressed, "compressed-data")),
                             "deny", "unsupported", status=3)
        self.assertIn("CompressedData", report["explanations"][0]["text"])


class Command(labelled.TestCase):
    def test_readable_report(self):
        text = self.bob.run("read", "-", input=signed(signer(SECRET)), status=1).text
        for line in "Access: deny", "Marking: EXAMPLE SECRET", "Signer: alice@example.org (valid)":
            self.assertIn(line, text)
        self.assertNotIn(TEXT, text)

    def test_content_alone_goes_to_standard_output(self):
        result = self.bob.run("read", "-", "--content", "-", input=signed(signer(INTERNAL)))
        self.assertEqual(result.stdout, mail.text(TEXT))
        result = self.bob.run("read", "-", "--content", "-", input=signed(signer(SECRET)), status=1)
        self.assertEqual(result.stdout, b"")
        self.bob.run("read", "-", "--content", "-", "--json", input=signed("alice"), status=2)

    def test_text_from_the_message_cannot_steer_the_terminal(self):
        hostile = "x\x1b[2J\nAccess: allow\u202e"
        label = ess.security_label(labelled.POLICY, SECRET, privacy_mark=hostile)
        who = cms.Signer("alice", [label, ess.content_hints(description=hostile)])
        text = self.bob.run("read", "-", input=signed(who), status=1).text
        self.assertNotRegex(text, "[\x1b\u202e]|(?m:^Access: allow)")
        self.assertIn("[2J", text)

    def test_empty_and_missing_files_are_bad_input(self):
        self.assertIn("empty", self.bob.run("read", "-", status=3).stderr)
        self.assertIn("absent.eml", self.bob.run("read", self.tmp / "absent.eml", status=3).stderr)

    def test_pre_shared_key(self):
        key = "00112233445566778899aabbccddeeff"
        message = openssl("cms", "-encrypt", "-aes128", "-secretkey", key, "-secretkeyid", "0a0b",
                          input=mail.sign(mail.text(TEXT), signer(INTERNAL)))
        self.expect(message, "deny", "cannot-decrypt")
        keys = self.write("keys", f"\ufeff# Ours\r\n0A0B = {key}\r\n")
        self.expect(message, "allow", arguments=["--key-file", keys])
        result = self.bob.run("read", "-", "--key-file", self.write("bad", "xyz"), input=message,
                              status=3)
        self.assertIn("hexadecimal", result.stderr)
