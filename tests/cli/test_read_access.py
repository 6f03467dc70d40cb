"""The access table, row by row, through `essmail read`."""

from support import ess, labelled, mail, pki
from support.cms import Signer
from support.labelled import INTERNAL, POLICY, PUBLIC, SECRET, TEXT, signed, signer

FOREIGN = "1.3.6.1.4.1.32473.99"


class Labels(labelled.TestCase):
    def test_mail_without_a_label_is_allowed_whatever_its_signature(self):
        for name, message in {"plain": mail.message(mail.text(TEXT)), "valid": signed("alice"),
                              "untrusted": signed("untrusted"), "other sender": signed("carol"),
                              "invalid": signed(Signer(broken=True))}.items():
            with self.subTest(name):
                report = self.expect(message, "allow")
                self.assertIsNone(report["marking"])
                self.assertIn(TEXT.encode(), report["content"])

    def test_label_within_the_clearance_is_allowed(self):
        report = self.expect(signed(signer(INTERNAL)), "allow")
        self.assertEqual(report["marking"], "EXAMPLE INTERNAL")
        self.assertEqual(report["author"], "alice@example.org")
        self.assertEqual(report["content"], mail.text(TEXT))
        self.assertEqual([(layer["type"], [(s["email"], s["status"]) for s in layer["signers"]])
                          for layer in report["layers"]],
                         [("signed", [("alice@example.org", "valid")])])

    def test_class_above_the_clearance_is_refused_and_still_marked(self):
        report = self.expect(signed(signer(SECRET)), "deny", "not-cleared")
        self.assertEqual(report["marking"], "EXAMPLE SECRET")
        self.assertEqual(report["receipt"]["action"], "none")
        self.clear("--up-to", "SECRET")
        self.expect(signed(signer(SECRET)), "allow")

    def test_each_kind_of_category(self):
        self.clear("--up-to", "INTERNAL", *(
            word for held in ("Data=FINANCE", "Project=HERON", "Audience=STAFF", "Release=FRA")
            for word in ("--category", held)))
        for kind, tag_set, values, allowed in [
                ("restrictive", 1, [0], True), ("restrictive", 1, [0, 1], False),
                ("enumerated-restrictive", 2, [2401], True),
                ("enumerated-restrictive", 2, [2401, 2502], False),
                ("permissive", 3, [0, 2], True), ("permissive", 3, [0, 1], False),
                ("enumerated-permissive", 4, [124, 250], True),
                ("enumerated-permissive", 4, [124], False), ("informative", 5, [1], True)]:
            with self.subTest(kind=kind, values=values):
                category = ess.category(kind, f"{POLICY}.{tag_set}", values)
                self.expect(signed(signer(INTERNAL, categories=[category])),
                            *(["allow"] if allowed else ["deny", "not-cleared"]))

    def test_what_the_policy_does_not_define_is_refused(self):
        value = ess.category("restrictive", f"{POLICY}.1", [9])
        syntax = ess.raw_category("1.2.3", b"\x05\x00")
        for name, who in {"class": signer(15), "value": signer(PUBLIC, categories=[value]),
                          "syntax": signer(PUBLIC, categories=[syntax])}.items():
            with self.subTest(name):
                self.expect(signed(who), "deny", "label-not-in-policy")

    def test_unknown_policy_is_refused_unless_relaxed(self):
        message = signed(Signer("alice", [ess.security_label(FOREIGN, 1)]))
        report = self.expect(message, "deny", "unknown-policy")
        self.assertIsNone(report["marking"])
        self.assertIn(FOREIGN, report["explanations"][0]["text"])
        self.bob.run("config", "set", "unknown-policy", "warn")
        self.expect(message, "warn", "unknown-policy")
        self.expect(signed(signer(SECRET)), "deny", "not-cleared")

    def test_unverified_label_gives_no_marking_and_is_refused_unless_relaxed(self):
        messages = {"tampered": signed(signer(PUBLIC)).replace(b"dawn", b"dusk"),
                    "untrusted": signed(signer(PUBLIC, "untrusted")),
                    "revoked": signed(signer(PUBLIC, "revoked")),
                    "weak": signed(signer(PUBLIC, digest="sha1")),
                    "beside a verified signer": signed("alice", signer(PUBLIC, "untrusted"))}
        for access in "deny", "warn":
            self.bob.run("config", "set", "unverified-label", access)
            for name, message in messages.items():
                with self.subTest(name, access=access):
                    self.assertIsNone(self.expect(message, access, "label-unverified")["marking"])

    def test_weak_signer_counts_when_accepted(self):
        self.bob.run("config", "set", "weak-algorithms", "accept")
        report = self.expect(signed(signer(PUBLIC, digest="sha1")), "allow")
        self.assertEqual(report["layers"][0]["signers"][0]["status"], "weak")
        self.expect(signed(signer(SECRET, digest="sha1")), "deny", "not-cleared")

    def test_malformed_label_is_refused_whatever_the_settings(self):
        self.bob.run("config", "set", "unverified-label", "warn")
        self.bob.run("config", "set", "unknown-policy", "warn")
        good = ess.security_label(POLICY, PUBLIC)
        value = ess.label(POLICY, PUBLIC)
        for name, who in {
                "unsigned": Signer(unsigned=[good]),
                "signed and unsigned": Signer("alice", [good], [good]),
                "repeated": Signer("alice", [good, good]),
                "two values": Signer("alice", [ess.attribute(ess.SECURITY_LABEL, value, value)]),
                "no value": Signer("alice", [ess.attribute(ess.SECURITY_LABEL)]),
                "undecodable": Signer("alice", [ess.attribute(ess.SECURITY_LABEL, b"\x05\x00")]),
                "class past its bound": signer(257)}.items():
            with self.subTest(name):
                self.expect(signed(who), "deny", "label-malformed")

    def test_signers_who_disagree(self):
        self.expect(signed(signer(INTERNAL), signer(INTERNAL, "carol")), "allow")
        report = self.expect(signed(signer(PUBLIC), signer(INTERNAL, "carol")),
                             "warn", "labels-differ")
        self.assertEqual(report["marking"], "EXAMPLE INTERNAL")
        self.expect(signed(signer(PUBLIC), "carol"), "warn", "labels-differ")
        report = self.expect(signed(signer(PUBLIC), signer(SECRET, "carol")),
                             "deny", "not-cleared", "labels-differ")
        self.assertEqual(report["marking"], "EXAMPLE SECRET")

    def test_list_histories_must_agree(self):
        first, second = (ess.ml_expansion_history(ess.ml_data(name))
                         for name in ("list-a", "list-b"))
        report = self.expect(signed(Signer("list-a", [first]), Signer("carol", [first]), "alice"),
                             "allow")
        self.assertEqual(report["via"], ["list-a@example.org"])
        self.expect(signed(Signer("list-a", [first]), Signer("untrusted", [second])), "allow")
        self.expect(signed(Signer("list-a", [first]), Signer("list-b", [second])),
                    "deny", "history-differs")

    def test_author_who_is_not_the_sender_is_a_warning(self):
        entity = mail.sign(mail.text(TEXT), signer(INTERNAL))
        self.expect(mail.message(entity, sender='"A, B" <ALICE@Example.org>'), "allow")
        for name, message in {
                "another": mail.message(entity, sender="carol@example.org"),
                "name": mail.message(entity, sender='"alice@example.org" <carol@example.org>'),
                "two": mail.message(entity, sender="alice@example.org, carol@example.org"),
                "two headers": b"From: carol@example.org\r\n" + mail.message(entity),
                "none": mail.message(entity, sender=None),
                "absurd": mail.message(entity, sender="a," * 200_000),
                "empty": mail.message(entity, sender="")}.items():
            with self.subTest(name):
                report = self.expect(message, "warn", "sender-mismatch")
                self.assertEqual(report["author"], "alice@example.org")

    def test_envelope_for_someone_else_is_refused(self):
        entity = mail.sign(mail.text(TEXT), signer(PUBLIC))
        self.expect(mail.message(mail.encrypt(entity, "bob")), "allow")
        self.expect(mail.message(mail.encrypt(entity, "carol")), "deny", "cannot-decrypt")

    def test_damaged_settings_withhold_labelled_mail_only(self):
        (self.bob.path / "essmail" / "settings.ini").write_text("\0 not settings")
        self.expect(signed(signer(PUBLIC)), "deny", "error", status=3)
        self.expect(signed("alice"), "allow")


class Layers(labelled.TestCase):
    def triple(self, inner, outer):
        return mail.message(mail.triple_wrap(mail.text(TEXT), inner, outer=outer))

    def test_innermost_label_gives_the_marking(self):
        report = self.expect(self.triple(signer(INTERNAL), signer(PUBLIC, "carol")), "allow")
        self.assertEqual([layer["type"] for layer in report["layers"]],
                         ["signed", "enveloped", "signed"])
        self.assertEqual((report["marking"], report["author"], report["content"]),
                         ("EXAMPLE INTERNAL", "alice@example.org", mail.text(TEXT)))

    def test_every_layer_must_pass(self):
        self.expect(self.triple(signer(SECRET), signer(PUBLIC)), "deny", "not-cleared")
        self.expect(mail.message(mail.sign(mail.sign(mail.text(TEXT), signer(PUBLIC)),
                                           signer(SECRET))), "deny", "not-cleared")

    def test_refused_outer_label_stops_before_decryption(self):
        report = self.expect(self.triple(signer(PUBLIC), signer(SECRET)), "deny", "not-cleared")
        self.assertEqual([layer["type"] for layer in report["layers"]], ["signed", "enveloped"])
        self.assertEqual((report["marking"], report["author"]), ("EXAMPLE SECRET", None))

    def test_whoever_signs_only_ciphertext_is_not_the_author(self):
        report = self.expect(mail.message(mail.sign(mail.encrypt(mail.text(TEXT)), signer(PUBLIC))),
                             "warn", "sender-mismatch")
        self.assertIsNone(report["author"])

    def test_outer_signer_does_not_stand_in_for_an_unverified_author(self):
        inner = mail.sign(mail.text(TEXT), "untrusted")
        self.assertIsNone(self.expect(mail.message(mail.sign(inner, "alice")), "allow")["author"])

    def test_any_nesting_is_walked(self):
        for classification, verdict in (INTERNAL, ["allow"]), (SECRET, ["deny", "not-cleared"]):
            entity = mail.sign(mail.text(TEXT), signer(classification))
            for step in "eoecco":
                entity = mail.encrypt(entity) if step == "e" else mail.sign(
                    entity, opaque=step == "o")
            self.assertEqual(len(self.expect(mail.message(entity), *verdict)["layers"]), 7)


class EquivalentLabels(labelled.TestCase):
    def foreign(self, *equivalents, who="alice", **options):
        return Signer(who, [ess.security_label(FOREIGN, 1), ess.equivalent_labels(*equivalents)],
                      **options)

    def trust(self, who, source=FOREIGN):
        self.bob.run("trust", "add", "--cert", pki.identity(who).cert, "--from", source,
                     "--to", POLICY)

    def test_trust_binds_one_certificate_to_one_pair_of_policies(self):
        message = signed(self.foreign(ess.label(POLICY, INTERNAL)))
        self.trust("carol")
        self.trust("alice", "1.2.3.4")
        report = self.expect(message, "deny", "unknown-policy")
        offer = report["translator"]
        self.assertEqual((offer["email"], offer["from"], offer["to"]),
                         ("alice@example.org", FOREIGN, POLICY))
        self.assertIn(offer["fingerprint"], report["explanations"][0]["advice"])

        self.trust("alice")
        report = self.expect(message, "allow")
        self.assertEqual(report["marking"], "EXAMPLE INTERNAL")
        self.assertEqual(report["label"]["translated"],
                         {"from_policy": FOREIGN, "by": "alice@example.org"})
        self.assertIsNone(report["translator"])

    def test_translated_label_is_judged(self):
        self.trust("alice")
        self.bob.run("config", "set", "unknown-policy", "warn")
        self.expect(signed(self.foreign(ess.label(POLICY, SECRET))), "deny", "not-cleared")

    def test_policy_identifiers_must_all_differ(self):
        self.trust("alice")
        ours = ess.label(POLICY, PUBLIC)
        self.expect(signed(self.foreign(ess.label("1.2.3", 1), ours)), "allow")
        for other in ess.label(POLICY, SECRET), ess.label(FOREIGN, 2):
            report = self.expect(signed(self.foreign(ours, other)), "deny", "unknown-policy")
            self.assertIsNone(report["translator"])

    def test_ignored_when_the_original_policy_is_installed(self):
        self.bob.run("policy", "add", labelled.POLICIES / "x411.xml")
        x411 = "2.25.149139380531492743955769261330313142728"
        self.trust("alice", x411)
        who = Signer("alice", [ess.security_label(x411, 4),
                               ess.equivalent_labels(ess.label(POLICY, PUBLIC))])
        self.expect(signed(who), "deny", "not-cleared")

    def test_gateway_may_translate_under_its_own_verified_signature(self):
        self.trust("carol")
        author = Signer("alice", [ess.security_label(FOREIGN, 1)])
        ours = ess.label(POLICY, PUBLIC)
        self.expect(signed(author, self.foreign(ours, who="carol")), "allow")
        self.expect(signed(author, self.foreign(ours, who="carol", broken=True)),
                    "deny", "unknown-policy")

    def test_unsigned_equivalents_do_not_count(self):
        self.trust("alice")
        who = Signer("alice", [ess.security_label(FOREIGN, 1)],
                     [ess.equivalent_labels(ess.label(POLICY, PUBLIC))])
        self.expect(signed(who), "deny", "unknown-policy")
