"""Two Thunderbirds, and loopback SMTP between them."""

from support import command, ess, mail, pki, sealed, smtp
from support.compose import TRIPLE_WRAP, Compose, receipts_from
from support.thunderbird import Thunderbird
from support.tools import openssl

WORDS = "Voilà les chiffres."


class RoundTrip(command.TestCase):
    def start(self, who, **options):
        profile = sealed.equip(self.make_profile(who))
        return self.enterContext(Thunderbird(profile.path, f"{who}@example.org", **options))

    def test_labelled_triple_wrapped_request_comes_back_as_a_validated_receipt(self):
        sink = self.enterContext(smtp.Sink())
        alice, bob = (self.start(who, smtp_port=sink.port) for who in ("alice", "bob"))

        window = Compose(alice).fill(to="bob@example.org, ec@example.org", subject="Figures",
                                     body=WORDS)
        window.pick("CONFIDENTIAL").options(receipts_from("all"), TRIPLE_WRAP).send()
        request = sink.wait(1).data

        shown = bob.open(request)
        self.assertEqual((shown.marking, shown.body), ("EXAMPLE CONFIDENTIAL", WORDS))
        receipt = sink.wait(2)
        self.assertEqual(receipt.recipients, ["alice@example.org"])

        alice.open(alice.messages("Sent")[0])
        count = "tb.messageWindow().document.getElementById('essmail-receipts-count')?.textContent"
        self.assertEqual(alice.wait(count), "0 of 2 signed")
        arrived = alice.add(receipt.data)
        alice.wait(f"{count} == '1 of 2 signed'")
        body = alice.open(arrived).body
        self.assertIn("bob@example.org", body)
        self.assertIn("Figures", body)
        self.assertEqual(alice.errors() + bob.errors(), [])

        opened = sealed.open_with_openssl(request, "ec")
        self.assertEqual(opened.layers, ["signed", "enveloped", "signed"])
        self.assertIsNotNone(opened.attribute(ess.RECEIPT_REQUEST))
        inner = self.write("receipt", mail.decrypt(mail.verify(receipt.data, "-cades"), "alice"))
        openssl("cms", "-verify_receipt", inner, "-CAfile", pki.identity("ca").cert,
                input=opened.signed[-1])

    def test_thunderbird_without_the_add_on_reads_each_form(self):
        bob = self.start("bob", addon=None)
        message = mail.multipart(mail.text(WORDS), mail.attachment(bytes(range(256)), "a.bin"))
        for who in ("alice", "ec"):
            sender = sealed.equip(self.make_profile(who))
            for flags in ([], ["--encrypt"], ["--triple-wrap"]):
                with self.subTest(who=who, flags=flags):
                    # Its preview pane now and then drops a badge from one message to the next.
                    bob.open(sender.run(
                        "seal", "-", "--policy", "EXAMPLE", "--class", "SECRET", *flags,
                        "--request-receipt", "all",
                        input=mail.message(message, sender=f"{who}@example.org")).stdout, "tab")
                    shown = bob.wait_shown(lambda now: now.signed and (now.encrypted or not flags))
                    self.assertEqual((shown.body, shown.signed, shown.encrypted),
                                     (WORDS, "ok", "ok" if flags else None))
                    self.assertEqual(bob.attachment("a.bin"), bytes(range(256)))
