"""Each row of the access table, as a person sees it in Thunderbird."""

from support import der, ess, mail, pki, reader
from support.labelled import INTERNAL, POLICY
from support.reader import ALLOWED, REFUSED, TEXT, content, labelled

FOREIGN = "1.3.6.1.4.1.32473.99"
LABEL = ess.security_label(POLICY, ALLOWED)


def signed(*signers, **options):
    return mail.message(mail.sign(content(), *signers), **options)


def category(kind, tag_set, *values):
    return labelled(ALLOWED, categories=[ess.category(kind, f"{POLICY}.{tag_set}", values)])


def expanded_by(agent):
    return ess.ml_expansion_history(ess.ml_data(agent))


class AccessTable(reader.TestCase):
    def explained(self, message, access, reason):
        """Opens the message, and checks that the banner gives the command's explanation."""
        report = self.profile.read(message)
        self.assertEqual(report["access"], access)
        explanation = next(each for each in report["explanations"] if each["reason"] == reason)
        shown = self.tb.open(message)
        self.assertIn(explanation["text"], shown.banner)
        return shown, explanation

    def assert_refused(self, message, reason, marking=None):
        shown, explanation = self.explained(message, "deny", reason)
        self.assert_withholds(shown)
        self.assertEqual((shown.attachments, shown.marking), ([], marking))
        for part in (explanation["text"], explanation["advice"], marking or ""):
            self.assertIn(part, " ".join(shown.body.split()))

    def assert_warned(self, message, reason, marking=None):
        shown, _ = self.explained(message, "warn", reason)
        self.assert_shows(shown, marking)
        self.assertNotIn("withheld", shown.banner)

    def relax(self, key):
        self.addCleanup(self.change, "config", "set", key, "deny")
        self.change("config", "set", key, "warn")

    def test_no_label_shows_whatever_the_signature(self):
        for signer in ("alice", "untrusted", mail.Signer(broken=True)):
            shown = self.tb.open(signed(signer))
            self.assert_shows(shown, None)
            self.assertIsNone(shown.banner)

    def test_label_within_the_clearance(self):
        self.assert_shows(self.tb.open(signed(labelled(INTERNAL))), "EXAMPLE INTERNAL")

    def test_not_cleared(self):
        self.assert_refused(signed(labelled(REFUSED)), "not-cleared", "EXAMPLE SECRET")
        self.assert_refused(signed(category("restrictive", 1, 0)), "not-cleared",
                            "EXAMPLE CONFIDENTIAL FINANCE")
        self.assert_refused(signed(category("permissive", 3, 0, 1)), "not-cleared",
                            "EXAMPLE CONFIDENTIAL BOARD, MANAGERS ONLY")

    def test_label_not_in_policy(self):
        for signer in (labelled(77), category("restrictive", 1, 9)):
            shown, _ = self.explained(signed(signer), "deny", "label-not-in-policy")
            self.assert_withholds(shown)

    def test_unknown_policy(self):
        message = signed(labelled(1, policy=FOREIGN))
        self.assert_refused(message, "unknown-policy")
        self.relax("unknown-policy")
        self.assert_warned(message, "unknown-policy")

    def test_unverified_label_gives_no_marking(self):
        message = signed(labelled(ALLOWED, "untrusted"))
        self.assert_refused(message, "label-unverified")
        self.assert_refused(signed(labelled(ALLOWED)).replace(b"midnight", b"noontime"),
                            "label-unverified")
        self.relax("unverified-label")
        self.assert_warned(message, "label-unverified")

    def test_malformed_label(self):
        for signer in (mail.Signer(unsigned=[LABEL]),
                       labelled(INTERNAL, "alice", LABEL),
                       mail.Signer(attributes=[ess.attribute(ess.SECURITY_LABEL, der.NULL)])):
            self.assert_refused(signed(signer), "label-malformed")

    def test_labels_differ(self):
        shown, _ = self.explained(signed(labelled(ALLOWED), labelled(INTERNAL, "carol")),
                                  "warn", "labels-differ")
        self.assertIn(TEXT, shown.body)
        shown, _ = self.explained(signed(labelled(ALLOWED), labelled(REFUSED, "carol")),
                                  "deny", "labels-differ")
        self.assert_withholds(shown)

    def test_histories_differ(self):
        agents = [mail.Signer(agent, [expanded_by(agent)]) for agent in ("list-a", "list-b")]
        self.assert_refused(mail.message(mail.sign(mail.sign(content()), *agents)),
                            "history-differs")

    def test_sender_mismatch(self):
        self.assert_warned(signed(labelled(ALLOWED), sender="carol@example.org"),
                           "sender-mismatch", "EXAMPLE CONFIDENTIAL")

    def test_no_key(self):
        self.assert_refused(mail.message(mail.encrypt(content(), "carol")), "cannot-decrypt")

    def test_list_mail_shows_its_author_and_the_list(self):
        agent = mail.Signer("list-a", [expanded_by("list-a")])
        for entity in (mail.triple_wrap(content(), labelled(ALLOWED), outer=agent),
                       mail.sign(mail.sign(content(), labelled(ALLOWED), opaque=True), agent)):
            shown = self.tb.open(mail.message(entity))
            self.assert_shows(shown)
            self.assertIn("From alice@example.org via list-a@example.org", shown.banner)

    def test_equivalent_label_counts_only_once_its_signer_is_trusted(self):
        equivalent = ess.equivalent_labels(ess.label(POLICY, INTERNAL))
        uri = self.tb.add(signed(labelled(3, "alice", equivalent, policy=FOREIGN)))
        shown = self.tb.open(uri)
        self.assert_withholds(shown)
        self.assertIn("alice@example.org", shown.body)

        self.tb.js("tb.messageWindow().document.getElementById(args[0]).click();",
                   "essmail-review-translator")
        self.tb.wait("tb.mainWindow().document.getElementById('tabmail').currentTabInfo"
                     ".browser?.currentURI.spec.startsWith('chrome://essmail/')")
        self.tb.js("tb.mainWindow().document.getElementById('tabmail').closeTab();")
        self.assert_withholds(self.tb.open(uri))

        self.change("trust", "add", "--cert", pki.identity("alice").cert,
                    "--from", FOREIGN, "--to", POLICY)
        shown = self.tb.open(uri)
        self.assert_shows(shown, "EXAMPLE INTERNAL")
        self.assertIn(f"Translated from the policy {FOREIGN} by alice@example.org", shown.banner)

    def test_refused_part_is_replaced_and_the_rest_shows(self):
        shown = self.tb.open(mail.message(mail.multipart(
            mail.sign(content(), labelled(REFUSED)), mail.text("List footer"))))
        self.assert_withholds(shown)
        self.assertIn("List footer", shown.body)
        self.assertIn("Partly withheld", shown.banner)
        self.assertIn("Contains a part marked EXAMPLE SECRET", shown.banner)
