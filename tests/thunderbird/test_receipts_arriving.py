"""Receipts that come back, and what the sent message shows of them."""

from support import receipts_ui
from support import mail, pki, receipts, tools
from support.receipts import ALICE, BOB, CAROL, answer, reply, signed_request

EC = "ec@example.org"


class Case(receipts_ui.Case):
    user = "alice"

    def send(self, wrap=bytes):
        """Files a message in Sent, as if another computer had sent it."""
        self.signed = signed_request()
        self.original = mail.message(wrap(self.signed), to=f"{BOB}, {CAROL}, {EC}",
                                     subject=self.id().rpartition(".")[2])
        return self.tb.add(self.original, "Sent")

    def wait_counted(self, count):
        subject = self.id().rpartition(".")[2]
        tools.wait_for(lambda: [sent for sent in self.tb.call("receipt.list")["messages"]
                                if (sent["subject"], sent["signed"]) == (subject, count)],
                       "the count")


class Arriving(Case):
    def test_sent_message_counts_them_as_they_come(self):
        self.tb.open(self.send())
        self.panel("0 of 3 signed")
        self.tb.add(reply(answer(self.signed, "list-a")))
        self.tb.add(reply(answer(self.signed, "ec", broken=True)))
        self.tb.add(reply(answer(self.signed)))
        self.tb.add(reply(answer(self.signed)))
        self.tb.add(reply(receipts.encrypted(answer(self.signed, "carol"), "carol")))
        self.assertEqual(self.panel("2 of 3 signed")["states"], {
            BOB: "signed", CAROL: "signed", EC: "waiting", "list-a@example.org": "not-asked"})
        self.assertTrue(self.tb.js("return [...tb.folder('Inbox').messages].slice(-5)"
                                   ".every(each => !each.isRead);"))
        self.assert_sent(0)
        self.tb.open(mail.message())
        self.assertIsNone(self.ui("panel"))

    def test_against_the_sent_copy_that_it_names(self):
        self.send(lambda signed: mail.encrypt(signed, "alice", "bob"))
        self.tb.add(reply(answer(self.signed), self.original))
        self.wait_counted(1)

    def test_against_a_sent_copy_that_it_does_not_name(self):
        self.send()
        self.tb.add(reply(answer(self.signed)))
        self.wait_counted(1)

    def test_receipt_that_comes_before_the_sent_copy(self):
        signed = signed_request()
        self.tb.open(reply(answer(signed)))
        self.bar("unknown-original")
        self.tb.open(self.tb.add(mail.message(signed), "Sent"))
        self.panel("1 of 1 signed")

    def test_shows_as_a_readable_message(self):
        self.send()
        for place, wrap in (("file", bytes), ("pane", receipts.encrypted)):
            self.tb.open(reply(wrap(answer(self.signed)), self.original), place)
            self.assertIn(BOB, self.bar("valid")["text"])
            shown = self.tb.wait_shown(lambda shown: f"Signed by: {BOB}" in shown.body)
            self.assertIn("For the message: test_shows_as_a_readable_message", shown.body)
            self.assertRegex(shown.body, r"Receipt signed: \d{4}-")
            self.assertEqual(shown.attachments, [])

        body = self.tb.open(reply(answer(self.signed, signature=b"other"))).body
        self.assertIn("does not quote the signature", body)
        self.bar("invalid")
        self.assertIn("not asked", self.tb.open(reply(answer(self.signed, "list-a"))).body)
        self.bar("not-asked")

    def test_export_by_keyboard(self):
        self.tb.open(self.send())
        self.tb.add(reply(answer(self.signed)))
        self.panel("1 of 3 signed")
        self.ui("chooseFile", str(self.tmp / "proof"))
        self.tb.js(f"{receipts_ui.HELPERS}.pressSpace("
                   "tb.messageWindow().document.getElementById('essmail-receipts-export'));")
        self.bar("exported")
        tools.openssl("cms", "-verify_receipt", "receipt-1.p7m", "-rctform", "DER",
                      "-inform", "DER", "-in", "original.p7m", "-CAfile", "authorities.pem",
                      cwd=self.tmp / "proof")


class UnderAPrimaryPassword(Case):
    password = "secret"

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.tb.set_primary_password(cls.password)

    def setUp(self):
        super().setUp()
        self.tb.js("await tb.close();")
        self.tb.lock()

    def test_no_prompt_and_counted_once_unlocked(self):
        self.tb.answer_dialogs()
        sent = self.send()
        self.tb.open(sent)
        self.tb.add(reply(answer(self.signed)))
        self.tb.add(reply(receipts.encrypted(answer(self.signed, "carol"), "carol"), self.original))
        self.assertEqual(self.panel("once your key is unlocked: 1")["count"], "1 of 3 signed")
        self.assertEqual(self.tb.dialogs(), [])

        self.tb.answer_dialogs(self.password)
        self.tb.open(mail.message(mail.encrypt(mail.text(), "alice")))
        self.wait_counted(2)
        self.assertEqual(len(self.tb.dialogs()), 1)

    def test_cancelling_the_prompt_to_sign_loses_no_receipt(self):
        self.tb.answer_dialogs(False, self.password)
        stranger = pki.issue("dana")
        self.tb.open(mail.message(signed_request(stranger), sender=stranger.email, to=ALICE))
        self.assertIn("not answered yet", self.bar("failed")["text"])
        self.assertIn("Hello.", self.tb.shown().body)
        self.assertEqual(len(self.tb.dialogs()), 1)
        self.ui("press", "Try Again")
        self.assertEqual(self.sink.wait().recipients, [stranger.email])
