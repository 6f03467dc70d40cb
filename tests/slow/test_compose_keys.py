"""Composing with other kinds of key and certificate."""

from support import cms, compose, der, mail, nss, ocsp, sealed
from support.compose import TRIPLE_WRAP


class EllipticCurve(compose.TestCase):
    who = "ec"

    def test_ecdsa_signs_and_the_sender_reads_the_copy(self):
        self.compose().pick("INTERNAL").options(TRIPLE_WRAP).send()
        opened = self.sent()
        self.assertIn(der.oid(cms.ECDSA["sha256"]), mail.content_info(opened.signed[-1]))
        self.assertEqual(opened.label(), sealed.label("INTERNAL"))
        self.assertEqual(self.tb.open(self.tb.messages("Sent")[0]).body, "Text.")


class Revocation(compose.TestCase):
    thunderbird_options = {"prefs": {"security.OCSP.enabled": 1}}

    @classmethod
    def prepare(cls, profile):
        responder = cls.enterClassContext(ocsp.Responder())
        cls.good = responder.issue("erin")
        nss.make_database(profile.path, ["alice"],
                          certificates=[cls.good, responder.issue("frank", revoked=True)])
        super().prepare(profile)

    def test_nothing_is_encrypted_for_a_certificate_that_ocsp_says_is_revoked(self):
        window = self.compose(to="erin@example.org, frank@example.org").pick("INTERNAL")
        self.assertNotIn("erin@", self.assert_stopped(window, "frank@example.org"))
        window.fill(to="erin@example.org").send()
        self.assertEqual(self.sent(self.good).label(), sealed.label("INTERNAL"))


class PrimaryPassword(compose.TestCase):
    def test_drafts_ask_for_nothing_and_cancelling_the_prompt_sends_nothing(self):
        self.tb.set_primary_password("sesame")
        self.tb.lock()
        window = self.compose().pick("INTERNAL")
        window.save("AutoSaveAsDraft")
        self.assert_stopped(window, "Primary Password", answers=[False])
        self.assertEqual(window.send("sesame").count("Primary Password"), 1)
        self.assertEqual(self.sent().label(), sealed.label("INTERNAL"))
