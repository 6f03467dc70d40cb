"""The other tests trust the mail builder and the SMTP sink, so OpenSSL and smtplib check them."""

import smtplib

from support import cms, command, ess, mail, pki, smtp
from support.cms import Signer
from support.tools import openssl

CONTENT = mail.text("Hello.")


class MailBuilder(command.TestCase):
    def test_openssl_verifies_each_kind_of_signer(self):
        for signer in (Signer(), Signer("ec"), Signer(pss=True), Signer(by_key_identifier=True),
                       Signer(attributes=None), Signer(digest="sha512")):
            for opaque in (False, True):
                with self.subTest(signer=signer, opaque=opaque):
                    signed = mail.message(mail.sign(CONTENT, signer, opaque=opaque))
                    self.assertEqual(mail.verify(signed), CONTENT)

    def test_openssl_refuses_the_bad_signers(self):
        for signer in (Signer(broken=True), "expired", "untrusted"):
            with self.subTest(signer), self.assertRaisesRegex(AssertionError, "erification fail"):
                mail.verify(mail.sign(CONTENT, signer))

    def test_openssl_opens_a_triple_wrap(self):
        signer = Signer("alice", [ess.signing_certificate("alice")])
        wrapped = mail.triple_wrap(CONTENT, signer, to=["bob", "ec"])
        for who in ("bob", "ec"):
            inner = mail.decrypt(mail.verify(wrapped), who)
            self.assertEqual(mail.verify(inner, "-cades"), CONTENT)

    def test_openssl_answers_a_receipt_request(self):
        signed = mail.sign(CONTENT, Signer("alice", [ess.receipt_request()]), opaque=True)
        bob = pki.identity("bob")
        receipt = openssl("cms", "-sign_receipt", "-signer", bob.cert, "-inkey", bob.key,
                          "-CAfile", bob.issuer.cert, "-outform", "DER", input=signed)
        signature = cms.signer_infos(mail.content_info(signed))[0].find(0x04).content
        self.assertIn(ess.receipt(b"request", signature), receipt)


class SmtpSink(command.TestCase):
    def test_keeps_the_envelope_and_the_bytes_across_a_restart(self):
        data = mail.message(mail.text(".\n..dots"))
        with smtp.Sink() as sink:
            sink.stop()
            sink.start()
            with smtplib.SMTP("127.0.0.1", sink.port, "localhost") as client:
                client.sendmail("a@example.org", ["b@example.org"], data)
            self.assertEqual(sink.wait(), smtp.Delivery("a@example.org", ["b@example.org"], data))
