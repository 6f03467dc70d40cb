"""Composing with other kinds of key."""

from support import cms, compose, der, mail, sealed
from support.compose import TRIPLE_WRAP


class EllipticCurve(compose.TestCase):
    who = "ec"

    def test_ecdsa_signs_and_the_sender_reads_the_copy(self):
        self.compose().pick("INTERNAL").options(TRIPLE_WRAP).send()
        opened = self.sent()
        self.assertIn(der.oid(cms.ECDSA["sha256"]), mail.content_info(opened.signed[-1]))
        self.assertEqual(opened.label(), sealed.label("INTERNAL"))
        self.assertEqual(self.tb.open(self.tb.messages("Sent")[0]).body, "Text.")


class PrimaryPassword(compose.TestCase):
    def test_drafts_ask_for_nothing_and_cancelling_the_prompt_sends_nothing(self):
        self.tb.set_primary_password("sesame")
        self.tb.lock()
        window = self.compose().pick("INTERNAL")
        window.save("AutoSaveAsDraft")
        self.assert_stopped(window, "Primary Password", answers=[False])
        self.assertEqual(window.send("sesame").count("Primary Password"), 1)
        self.assertEqual(self.sent().label(), sealed.label("INTERNAL"))
