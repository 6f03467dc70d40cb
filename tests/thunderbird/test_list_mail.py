"""What a real list sends shows its author and the list, and receipts follow the list's policy."""

from support import receipts_ui
from support import ess, lists, mail

TEXT = "The merger is on."


class ListMail(receipts_ui.Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        lists.clear(cls.profile, "INTERNAL")
        cls.inner = lists.MailList(cls.tmp / "b", "list-b", ["bob", "ec"]).clear(
            "SECRET", bob="SECRET", ec="SECRET")
        cls.outer = lists.MailList(cls.tmp / "a", "list-a", ["list-b"]).clear(
            "SECRET", **{"list-b": "SECRET"})

    def post(self, *attributes, policy=None, classification=lists.INTERNAL, **options):
        """Shows what reaches Bob through both lists."""
        wrapped = mail.triple_wrap(mail.text(TEXT), lists.labelled(classification, *attributes),
                                   to=["list-a"], **options)
        passed = self.outer.expand(mail.message(wrapped, to=self.outer.address),
                                   *(["--receipt-policy", policy] if policy else []))
        return self.tb.open(self.inner.expand(passed))

    def test_author_and_via(self):
        for cipher in ("aes-256-cbc", "aes-256-gcm"):
            with self.subTest(cipher):
                shown = self.post(cipher=cipher)
                self.assertIn(TEXT, shown.body)
                self.assertEqual(shown.marking, "EXAMPLE INTERNAL")
                self.assertRegex(shown.banner,
                                 "alice@example.org.* via list-a@example.org.*list-b@example.org")

    def test_unlabelled_mail_shows_them_too(self):
        shown = self.tb.open(self.inner.expand(mail.message(mail.sign(mail.text(TEXT)))))
        self.assertIn(TEXT, shown.body)
        self.assertRegex(shown.banner, "alice@example.org.* via list-b@example.org")

    def test_the_members_own_clearance_still_counts(self):
        self.assertNotIn(TEXT, repr(self.post(classification=lists.SECRET)))

    def test_a_receipt_goes_to_the_author(self):
        self.post(ess.receipt_request())
        self.assertEqual(self.sink.wait().recipients, ["alice@example.org"])

    def test_none_goes_under_the_policy_none_or_a_first_tier_request(self):
        for shown in (self.post(ess.receipt_request(), policy="none"),
                      self.post(ess.receipt_request(receipts_from="first-tier"))):
            self.assertIn(TEXT, shown.body)
        self.assert_sent(0)
        self.assertIsNone(self.ui("bar"))

    def test_one_that_goes_elsewhere_is_asked_about(self):
        self.post(ess.receipt_request(), policy="instead-of=carol@example.org")
        self.assertIn("carol@example.org", self.bar("ask")["text"])
        self.assert_sent(0)
        self.ui("press", "Send Receipt")
        self.assertEqual(self.sink.wait().recipients, ["carol@example.org"])
