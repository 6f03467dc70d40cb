"""essmail seal: what it writes, what it refuses and what it warns of."""

import email

from support import cms, command, der, ess, mail, paths, pki, sealed
from support.sealed import open_with_openssl
from support.tools import openssl

INTERNAL = ["--policy", "EXAMPLE", "--class", "INTERNAL"]
SECRET = ["--policy", "EXAMPLE", "--class", "SECRET"]
PUBLIC = ["--policy", "EXAMPLE", "--class", "PUBLIC"]


class SealTest(command.TestCase):
    def setUp(self):
        super().setUp()
        self.alice = sealed.equip(self.make_profile("alice"), "SECRET", "Data=FINANCE")

    def seal(self, *flags, message=None, status=0, **headers):
        return self.alice.run("seal", "-", *flags, input=message or mail.message(**headers),
                              status=status)

    def opened(self, *flags, **options):
        return open_with_openssl(self.seal(*flags, **options).stdout)

    def assert_stopped(self, result, *words):
        self.assertEqual(result.stdout, b"")
        for word in words:
            self.assertIn(word, result.stderr)


class Layers(SealTest):
    def test_openssl_opens_each_form_for_recipient_and_sender(self):
        for flags, layers in [([], ["signed"]), (["--encrypt"], ["enveloped", "signed"]),
                              (["--triple-wrap"], ["signed", "enveloped", "signed"])]:
            data = self.seal(*INTERNAL, *flags).stdout
            for who in ("bob", "alice"):
                with self.subTest(flags=flags, who=who):
                    opened = open_with_openssl(data, who)
                    self.assertEqual(opened.layers, layers)
                    self.assertEqual(opened.content, mail.text())
                    self.assertEqual(opened.label(), sealed.label("INTERNAL"))
            self.assertEqual(b"Hello." in data, not flags)

    def test_outer_layer_is_multipart_signed_and_has_only_its_own_label(self):
        flags = [*SECRET, "--triple-wrap", "--request-receipt", "all"]
        data = self.seal(*flags, "--outer-class", "PUBLIC").stdout
        opened = open_with_openssl(data)
        self.assertEqual(email.message_from_bytes(data).get_content_type(), "multipart/signed")
        self.assertEqual([opened.label(0), opened.label(1)],
                         [sealed.label("PUBLIC"), sealed.label("SECRET")])
        self.assertIsNone(opened.attribute(ess.RECEIPT_REQUEST, 0))
        self.assertIsNone(self.opened(*flags).label(0))

    def test_to_and_cc_get_keys_and_nobody_else(self):
        data = self.seal("--encrypt", to='"Bob, Jr" <BOB@example.org>',
                         headers={"Cc": "Team: ec@example.org;"}).stdout
        for who in ("bob", "ec"):
            self.assertEqual(open_with_openssl(data, who).text, "Hello.\n")
        self.assertRaises(AssertionError, mail.decrypt, data, "carol")

    def test_ecdsa_signs(self):
        data = self.make_profile("ec").run("seal", "-", "--triple-wrap",
                                           input=mail.message(sender="ec@example.org")).stdout
        self.assertIn(der.oid(cms.ECDSA["sha256"]), mail.content_info(data))
        self.assertEqual(open_with_openssl(data, "ec").text, "Hello.\n")

    def test_usual_attributes_are_always_written_and_version_1_on_request(self):
        usual = self.opened("--triple-wrap")
        both = self.opened("--triple-wrap", "--signing-certificate-v1")
        for layer in (0, 1):
            for oid in (ess.SIGNING_CERTIFICATE_V2, cms.SIGNING_TIME, "1.2.840.113549.1.9.15"):
                self.assertIsNotNone(usual.attribute(oid, layer))
                self.assertIsNotNone(both.attribute(oid, layer))
            self.assertIsNone(usual.attribute(ess.SIGNING_CERTIFICATE, layer))
            self.assertIsNotNone(both.attribute(ess.SIGNING_CERTIFICATE, layer))
        self.alice.run("config", "set", "signing-certificate", "both")
        self.assertIsNotNone(self.opened().attribute(ess.SIGNING_CERTIFICATE))

    def test_missing_certificates_stop_it_by_name(self):
        result = self.seal("--encrypt", status=3,
                           to="bob@example.org, dan@example.org, revoked@example.org")
        self.assert_stopped(result, "dan@example.org", "revoked@example.org")
        self.assertNotIn("bob@", result.stderr)
        self.assert_stopped(self.seal(status=3, sender="carol@example.org"), "carol@example.org")
        self.assert_stopped(self.seal("--encrypt", status=3, to=None), "nobody to encrypt for")

    def test_flags_that_make_no_sense(self):
        seventeen = ",".join(f"a{n}@example.org" for n in range(17))
        for flags in (["--encrypt", "--triple-wrap"], ["--class", "SECRET"], SECRET[:2],
                      [*SECRET, "--outer-class", "PUBLIC"], ["--request-receipt", "everyone"],
                      ["--receipts-to", "bob@example.org"], ["--equivalent", "X.411"],
                      ["--request-receipt", "all", "--receipts-to", seventeen]):
            with self.subTest(flags=flags):
                self.assert_stopped(self.seal(*flags, status=2))


class Labels(SealTest):
    def test_categories_and_privacy_mark(self):
        opened = self.opened(*SECRET, "--category", "Data=FINANCE", "--privacy-mark", "Très privé")
        finance = ess.category("restrictive", sealed.EXAMPLE + ".1", [0])
        self.assertEqual(opened.label(), sealed.label("SECRET", finance, privacy_mark="Très privé"))

    def test_equivalent_label_comes_from_the_policy(self):
        opened = self.opened(*INTERNAL, "--equivalent", "X.411")
        self.assertEqual(opened.attribute(ess.EQUIVALENT_LABELS).raw,
                         der.sequence(ess.label(sealed.X411, 2)))
        self.assert_stopped(self.seal(*INTERNAL, "--equivalent", "NATO", status=3), "NATO")
        self.assert_stopped(self.seal(*INTERNAL, "--category", "Data=FINANCE", "--equivalent",
                                      "X.411", status=3), "FINANCE")

    def test_equivalent_policy_under_its_installed_name(self):
        renamed = (paths.POLICIES / "x411.xml").read_text().replace('name="X.411"', 'name="BASIC"')
        self.alice.run("policy", "add", self.write("basic.xml", renamed))
        opened = self.opened(*INTERNAL, "--equivalent", "BASIC")
        self.assertEqual(opened.attribute(ess.EQUIVALENT_LABELS).raw,
                         der.sequence(ess.label(sealed.X411, 2)))

    def test_label_that_the_policy_forbids(self):
        self.assert_stopped(self.seal(*PUBLIC, "--category", "Data=FINANCE", status=3), "FINANCE")
        self.assert_stopped(self.seal(*SECRET[:3], "COSMIC", status=3), "COSMIC")

    def test_sender_must_be_cleared_once_there_is_a_clearance(self):
        self.assert_stopped(self.seal(*SECRET, "--category", "Data=LEGAL", status=1),
                            "You are not cleared")
        self.alice = sealed.equip(self.make_profile("alice"), None)
        self.assertIn("no clearance", self.seal(*SECRET).stderr)

    def test_recipient_who_falls_short_stops_it_by_name(self):
        self.alice.run("clearance", "set", "--for", "carol@example.org", "--policy", "EXAMPLE",
                       "--up-to", "INTERNAL")
        for header in ("Cc", "Bcc"):
            headers = {header: "Carol <Carol@example.org>"}
            result = self.seal(*SECRET, "--encrypt", status=1, headers=headers)
            self.assert_stopped(result, "Carol@example.org is not cleared for EXAMPLE SECRET")
            self.seal(*INTERNAL, "--encrypt", headers=headers)
        self.seal(*INTERNAL, "--triple-wrap", "--outer-class", "SECRET", status=1,
                  to="carol@example.org")

    def test_recipient_is_judged_by_the_equivalent_that_they_will_read(self):
        self.alice.run("policy", "add", paths.POLICIES / "x411.xml")
        self.alice.run("clearance", "set", "--for", "bob@example.org", "--policy", "X.411",
                       "--up-to", "RESTRICTED")
        self.seal(*INTERNAL, "--equivalent", "X.411")
        self.seal(*SECRET, "--equivalent", "X.411", status=1)

    def test_warns_of_a_label_above_the_lowest_in_clear(self):
        self.assertIn("not encrypted", self.seal(*INTERNAL).stderr)
        self.assertEqual(self.seal(*PUBLIC).stderr, "")
        self.assertEqual(self.seal(*INTERNAL, "--encrypt").stderr, "")

    def test_setting_that_requires_a_label(self):
        self.alice.run("config", "set", "require-label", "yes")
        self.assert_stopped(self.seal(status=1), "needs a label")
        self.seal(*PUBLIC)

    def test_defaults_belong_to_one_identity_and_never_encrypt(self):
        self.alice.run("defaults", "set", "bob@example.org", *SECRET)
        self.assertIsNone(self.opened().label())
        self.alice.run("defaults", "set", "alice@example.org", *INTERNAL, "--triple-wrap",
                       "--request-receipt", "all")
        opened = self.opened()
        self.assertEqual((opened.layers, opened.label()), (["signed"], sealed.label("INTERNAL")))
        self.assertIsNotNone(opened.attribute(ess.RECEIPT_REQUEST))
        self.assertEqual(self.opened(*PUBLIC).label(), sealed.label("PUBLIC"))
        self.assertIsNone(self.opened("--no-defaults").label())
        shown = self.alice.run("defaults", "show", "alice@example.org").json
        self.assertEqual(shown["options"]["label"]["marking"], "EXAMPLE INTERNAL")
        self.alice.run("defaults", "set", "alice@example.org")
        self.assertIsNone(self.opened().label())

    def test_nato_label_reads_back_with_its_marking(self):
        self.alice.run("policy", "add", paths.corpus("spif/nato-4774-policy.xml"))
        self.alice.run("clearance", "set", "--policy", "NATO", "--up-to", "RESTRICTED")
        data = self.seal("--policy", "NATO", "--class", "RESTRICTED", "--triple-wrap").stdout
        report = self.alice.read(data)
        self.assertEqual((report["access"], report["marking"]), ("allow", "NATO RESTRICTED"))


class Inheritance(SealTest):
    def original(self, name, *attributes):
        return self.alice.file(mail.message(
            mail.encrypt(sealed.labelled(name, "Text.", *attributes), "alice"),
            sender="bob@example.org", to="alice@example.org"))

    def test_reply_inherits_and_lowering_takes_a_flag(self):
        reply = ["--reply-to", self.original("CONFIDENTIAL")]
        self.assertEqual(self.opened(*reply).label(), sealed.label("CONFIDENTIAL"))
        self.assertEqual(self.opened(*reply, *SECRET).label(), sealed.label("SECRET"))
        self.assert_stopped(self.seal(*reply, *INTERNAL, status=1), "EXAMPLE CONFIDENTIAL",
                            "--allow-lowering")
        self.assertEqual(self.opened(*reply, *INTERNAL, "--allow-lowering").label(),
                         sealed.label("INTERNAL"))

    def test_dropping_a_category_is_lowering(self):
        original = self.alice.file(self.seal(*SECRET, "--category", "Data=FINANCE").stdout)
        self.seal("--forward", original, *SECRET, status=1)

    def test_the_highest_of_several_is_inherited(self):
        flags = [f"--forward={self.original(name)}" for name in ("INTERNAL", "SECRET", "PUBLIC")]
        self.assertEqual(self.opened(*flags).label(), sealed.label("SECRET"))

    def test_original_that_cannot_be_opened_stops_it(self):
        shut = self.alice.file(mail.message(mail.encrypt(sealed.labelled("SECRET"), "carol")))
        self.assert_stopped(self.seal("--reply-to", shut, status=3), "is not known")

    def test_reply_refers_to_a_content_identifier(self):
        original = self.original("PUBLIC", ess.content_identifier(b"minutes"))
        inner = mail.decrypt(original.read_bytes(), "alice")
        signature = cms.signer_infos(mail.content_info(inner))[0][-1].content
        reference = self.opened("--reply-to", original).attribute(ess.CONTENT_REFERENCE)
        self.assertEqual(ess.attribute(ess.CONTENT_REFERENCE, reference.raw),
                         ess.content_reference(b"minutes", signature))
        for flags in (["--forward", original], ["--reply-to", self.original("PUBLIC")]):
            self.assertIsNone(self.opened(*flags).attribute(ess.CONTENT_REFERENCE))

    def test_warns_of_an_attached_message_with_a_higher_label(self):
        attached = mail.attached_message(mail.message(sealed.labelled("SECRET")))
        message = mail.message(mail.multipart(mail.text(), attached))
        self.assertIn("EXAMPLE SECRET", self.seal(*PUBLIC, message=message).stderr)
        self.assertEqual(self.seal(*SECRET, "--encrypt", message=message).stderr, "")
        self.alice.run("clearance", "set", "--for", "bob@example.org", "--policy", "EXAMPLE",
                       "--class", "PUBLIC", "INTERNAL")
        self.seal(*INTERNAL)
        self.assert_stopped(self.seal(*PUBLIC, message=message, status=1),
                            "bob@example.org is not cleared for EXAMPLE SECRET")


class Bcc(SealTest):
    HEADERS = {"BCC": "Carol\r\n <carol@example.org>"}

    def test_header_is_left_out_of_every_layer(self):
        result = self.seal(headers=self.HEADERS)
        self.assertNotIn(b"carol", result.stdout.lower())
        self.assertIn("carol@example.org", result.stderr)
        self.assertNotIn("find out", result.stderr)

    def test_header_can_be_kept_for_sendmail_outside_the_signature(self):
        data = self.seal("--keep-bcc", headers=self.HEADERS).stdout
        self.assertIn("carol@example.org", email.message_from_bytes(data)["Bcc"])
        self.assertNotIn(b"carol", open_with_openssl(data).content)

    def test_encryption_includes_them_with_a_warning(self):
        result = self.seal("--encrypt", headers=self.HEADERS)
        self.assertIn("find out who is in Bcc", result.stderr)
        self.assertEqual(open_with_openssl(result.stdout, "carol").content, mail.text())

    def test_naming_them_in_a_request_is_warned_of(self):
        result = self.seal("--request-receipt", "carol@example.org", headers=self.HEADERS)
        self.assertIn("in the receipt request", result.stderr)


class Requests(SealTest):
    def test_each_kind_of_request(self):
        sixteen = [f"a{n}@example.org" for n in range(16)]
        pair = ["bob@example.org", "carol@example.org"]
        for flags, wanted in [
                (["all"], {}), (["first-tier"], {"receipts_from": "first-tier"}),
                ([", ".join(pair)], {"receipts_from": pair}),
                (["all", "--receipts-to", ",".join(sixteen)], {"to": sixteen})]:
            with self.subTest(flags=flags):
                opened = self.opened("--request-receipt", *flags)
                identifier = opened.attribute(ess.CONTENT_IDENTIFIER).content
                self.assertEqual(
                    ess.attribute(ess.RECEIPT_REQUEST, opened.attribute(ess.RECEIPT_REQUEST).raw),
                    ess.receipt_request(identifier=identifier, **wanted))

    def test_receipt_by_openssl_is_checked_against_the_ledger(self):
        inner = self.opened("--request-receipt", "all", "--triple-wrap").signed[-1]
        bob = pki.identity("bob")
        receipt = openssl("cms", "-sign_receipt", "-signer", bob.cert, "-inkey", bob.key,
                          "-CAfile", pki.identity("ca").cert, "-from", bob.email, input=inner)
        self.assertIn(bob.email, self.alice.run("receipt", "check", "-", input=receipt).text)

    def test_warns_of_a_request_that_is_not_innermost(self):
        for entity, warned in (mail.text(), False), (mail.sign(mail.text()), True):
            result = self.seal("--request-receipt", "all", message=mail.message(entity))
            self.assertEqual("nobody will answer" in result.stderr, warned)

    def test_mail_that_was_not_written_is_not_in_the_ledger(self):
        self.seal("--request-receipt", "all", "--encrypt", to="dan@example.org", subject="Lost",
                  status=3)
        self.seal("--request-receipt", "all", subject="Found")
        listed = self.alice.run("receipt", "list").text
        self.assertIn("Found", listed)
        self.assertNotIn("Lost", listed)
