"""Whether a receipt is due, what it holds, and that it is made once."""

import email
import email.policy
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timezone

from support import cms, command, der, ess, mail, paths, pki, receipts
from support.cms import Signer
from support.receipts import ALICE, BOB, CAROL, request, signed_request, through_list
from support.tools import openssl

X411 = "2.25.149139380531492743955769261330313142728"
P256_ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551
OWNER = "owner@example.org"


def parse(data):
    return email.message_from_bytes(data, policy=email.policy.default)


class Case(command.TestCase):
    def setUp(self):
        super().setUp()
        self.bob = self.make_profile("bob")

    def plan(self, message):
        return self.bob.read(message)["receipt"]

    def make(self, message, **options):
        return self.bob.run("receipt", "make", self.bob.file(message), **options)

    def assert_none(self, message, reason):
        plan = self.plan(message)
        self.assertEqual((plan["action"], plan["reason"], plan["to"]), ("none", reason, []))
        refusal = self.make(message, status=1)
        self.assertEqual(refusal.stdout, b"")
        self.assertIn(plan["text"], refusal.stderr)

    def assert_made(self, message, action, to, signed=None):
        plan = self.plan(message)
        self.assertEqual((plan["action"], plan["to"]), (action, to))
        receipt = self.make(message).stdout
        self.assertEqual([each.addr_spec for each in parse(receipt)["To"].addresses], to)
        receipts.openssl_verify(receipt, signed or message)
        return receipt


class Due(Case):
    def test_no_request(self):
        self.assert_none(mail.message(), "not-requested")
        self.assert_none(mail.message(mail.sign(mail.text())), "not-requested")

    def test_receipts_from(self):
        for asked in ("all", "first-tier", [CAROL, BOB], ["BOB@Example.ORG"]):
            with self.subTest(asked):
                self.assert_made(mail.message(signed_request(receipts_from=asked)), "send", [ALICE])
        self.assert_none(mail.message(signed_request(receipts_from=[CAROL])), "not-listed")

    def test_recipient_listed_by_directory_name(self):
        named = der.sequence(der.sequence(der.explicit(4, pki.identity("bob").subject_name)))
        asking = ess.attribute(ess.RECEIPT_REQUEST, der.sequence(
            der.octets(b"id"), der.implicit(1, named), ess.names([ALICE])))
        self.assert_made(mail.message(mail.sign(mail.text(), Signer("alice", [asking]))), "send",
                         [ALICE])

    def test_unverified_request(self):
        for who in ("untrusted", "revoked", "weak"):
            with self.subTest(who):
                self.assert_none(mail.message(signed_request(who)), "unverified")
        self.assert_none(mail.message(signed_request().replace(b"Hello.", b"Jello.")), "unverified")

    def test_conflicting_requests(self):
        signed = mail.sign(mail.text(), Signer("alice", [request()]), Signer("ec", [request()]))
        self.assert_none(mail.message(signed), "requests-differ")

    def test_one_verified_signer_is_enough(self):
        asking = request()
        for other in (Signer("ec"), Signer("ec", [asking]), Signer("untrusted", [request()])):
            with self.subTest(other=other):
                content = mail.text(repr(other))
                self.assert_made(mail.message(mail.sign(content, other, Signer("alice", [asking]))),
                                 "send", [ALICE])

    def test_receipt_names_the_originator_and_not_a_gateway_that_copied_the_request(self):
        author = Signer("alice", [request()], time=False)
        gateway = Signer("list-a", author.attributes)
        reply = self.bob.run("receipt", "make", self.bob.file(
            mail.message(mail.sign(mail.text(), gateway, author)))).stdout
        original = self.bob.file(mail.message(mail.sign(mail.text(), author)))
        self.make_profile("alice").run("receipt", "check", "-", "--original", original, input=reply)

    def test_request_outside_the_innermost_layer(self):
        outer = Signer("alice", [request()])
        self.assert_none(mail.message(mail.triple_wrap(mail.text(), outer=outer)), "not-innermost")
        self.assert_none(mail.message(mail.sign(mail.encrypt(mail.text()), outer)), "not-innermost")
        self.assert_none(mail.message(mail.sign(mail.sign(mail.text()), outer)), "not-innermost")

    def test_request_on_a_receipt(self):
        receipt = receipts.answer(signed_request("bob"), "alice", attributes=[request()])
        self.assert_none(mail.message(receipt), "on-receipt")

    def test_unreadable_request(self):
        seventeen = request([f"a{n}@example.org" for n in range(17)])
        for attributes in ([seventeen], [request(), request()]):
            self.assert_none(mail.message(mail.sign(mail.text(), Signer("alice", attributes))),
                             "bad-request")

    def test_attached_message(self):
        attached = mail.attached_message(mail.message(signed_request()))
        self.assert_none(mail.message(mail.multipart(mail.text(), attached)), "not-requested")

    def test_own_message(self):
        self.assert_none(mail.message(signed_request("bob"), sender=BOB), "own")

    def test_refused_until_cleared(self):
        message = mail.message(signed_request("alice", ess.security_label(X411, 4)))
        self.bob.run("policy", "add", paths.POLICIES / "x411.xml")
        self.assert_none(message, "refused")
        self.bob.run("clearance", "set", "--policy", X411, "--up-to", "secret")
        self.assert_made(message, "send", [ALICE])

    def test_no_key_to_sign_with(self):
        for keys in ([], ["expired"]):
            self.bob = self.make_profile(*keys)
            self.assert_none(mail.message(signed_request()), "no-key")

    def test_answers_as_the_listed_identity(self):
        self.bob = self.make_profile("bob", "ec")
        message = mail.message(signed_request(receipts_from=["ec@example.org"]))
        receipt = self.assert_made(message, "send", [ALICE])
        self.assertEqual(parse(receipt)["From"], "ec@example.org")

    def test_modes(self):
        message = mail.message(signed_request())
        self.bob.run("config", "set", "receipts", "never")
        self.assert_none(message, "never")
        self.bob.run("config", "set", "receipts", "ask")
        self.assert_made(message, "ask", [ALICE])

    def test_asks_before_telling_a_third_party(self):
        self.assert_made(mail.message(signed_request(to=[ALICE, CAROL])), "ask", [ALICE, CAROL])

    def test_asks_for_an_expired_signer(self):
        then = datetime(2021, 1, 1, tzinfo=timezone.utc)
        old = Signer("expired", [request(["expired@example.org"])], time=then)
        message = mail.message(mail.sign(mail.text(), old))
        self.assertEqual(self.plan(message)["reason"], "signer-not-valid")
        self.assert_made(message, "ask", ["expired@example.org"])

    def test_hostile_addresses_are_left_out(self):
        hostile = ["a@example.org, b@example.org", "-oQ/tmp@example.org", "<x@example.org>"]
        self.assert_made(mail.message(signed_request(to=[*hostile, ALICE])), "send", [ALICE])
        self.assert_none(mail.message(signed_request(to=hostile)), "no-address")
        injection = mail.message(signed_request(to=[ALICE + "\r\nBcc: x@example.org"]))
        self.assertEqual(self.make(injection, status=1).stdout, b"")


class ThroughLists(Case):
    def expand(self, *entries, receipts_from="all", **options):
        self.inner = signed_request(receipts_from=receipts_from)
        return mail.message(through_list(self.inner, *entries, **options))

    def test_without_a_policy(self):
        self.assert_made(self.expand(), "send", [ALICE], self.inner)
        self.assert_none(self.expand(receipts_from="first-tier"), "not-first-tier")

    def test_policies(self):
        self.assert_none(self.expand(ess.ml_data("list-a", "none")), "list-forbids")
        self.assert_made(self.expand(ess.ml_data("list-a", "instead-of", [OWNER])), "ask", [OWNER],
                         self.inner)
        self.assert_made(self.expand(ess.ml_data("list-a", "in-addition-to", [OWNER])), "ask",
                         [ALICE, OWNER], self.inner)

    def test_only_the_last_list_counts(self):
        message = self.expand(ess.ml_data("list-b", "none"),
                              ess.ml_data("list-a", "instead-of", [OWNER]))
        self.assert_made(message, "ask", [OWNER], self.inner)

    def test_policy_holds_under_a_gateway_signature(self):
        listed = through_list(signed_request(), ess.ml_data("list-a", "none"))
        self.assert_none(mail.message(mail.sign(listed, "carol")), "list-forbids")

    def test_unverified_history(self):
        self.assert_none(self.expand(agent="untrusted"), "list-unverified")


class Content(Case):
    def test_answers_openssl(self):
        alice = pki.identity("alice")
        for options in (["-receipt_request_all"], ["-receipt_request_first", "-md", "sha512"],
                        ["-receipt_request_from", BOB, "-nodetach", "-md", "sha384"]):
            with self.subTest(options):
                signed = openssl("cms", "-sign", "-signer", alice.cert, "-inkey", alice.key,
                                 "-receipt_request_to", ALICE, *options, input=mail.text())
                self.assert_made(signed, "send", [ALICE])

    def test_headers(self):
        message = mail.message(signed_request(), subject="Départ " + "très long " * 30)
        raw = self.make(message).stdout
        receipt = parse(raw)
        self.assertEqual(receipt["From"], BOB)
        self.assertEqual(receipt["Auto-Submitted"], "auto-replied")
        self.assertEqual(receipt["In-Reply-To"], parse(message)["Message-ID"])
        self.assertTrue(receipt["Subject"].startswith("Signed receipt: Départ très long"))
        self.assertEqual(receipt.get_param("smime-type"), "signed-receipt")
        self.assertTrue(raw.isascii())
        self.assertEqual(raw, mail.crlf(raw))
        self.assertLessEqual(max(map(len, raw.splitlines())), 100)

    def test_hostile_headers_stay_text(self):
        smuggled = "=?utf-8?q?x=0D=0ABcc:_spy@example.org?="
        receipt = parse(self.make(mail.message(signed_request(), headers={
            "Subject": smuggled, "Message-ID": f"<a@b> {smuggled}"})).stdout)
        self.assertEqual((receipt["Bcc"], receipt["In-Reply-To"]), (None, None))

    def test_attributes(self):
        receipt = self.make(mail.message(through_list(signed_request()))).stdout
        attributes = cms.signed_attributes(cms.signer_infos(mail.content_info(receipt))[0])
        self.assertEqual(attributes[der.oid(cms.CONTENT_TYPE)].raw, der.oid(ess.RECEIPT))
        for oid, present in ((cms.SIGNING_TIME, True), (ess.SIGNING_CERTIFICATE_V2, True),
                             (ess.RECEIPT_REQUEST, False), (ess.ML_EXPANSION_HISTORY, False)):
            self.assertEqual(der.oid(oid) in attributes, present, oid)

    def test_encrypted_mail_gets_an_encrypted_receipt(self):
        # Their certificates are known from the message alone.
        self.bob = self.make_profile("bob", certificates=[])
        for who in ("alice", "ec"):
            inner = signed_request(who, body="Attack at dawn", opaque=True)
            message = mail.message(mail.sign(mail.encrypt(inner), who), subject="Dawn")
            plan = self.plan(message)
            self.assertEqual((plan["action"], plan["encrypt"]), ("send", True))
            receipt = self.make(message).stdout
            outer = cms.signed_attributes(cms.signer_infos(mail.content_info(receipt))[0])
            self.assertEqual(outer[der.oid(ess.CONTENT_HINTS)].raw,
                             der.sequence(der.oid(ess.RECEIPT)))
            receipts.openssl_verify(mail.decrypt(mail.verify(receipt), who), inner)
            self.assertEqual(parse(receipt)["Subject"], "Signed receipt")

    def test_asks_if_it_cannot_be_encrypted(self):
        signer = pki.issue("sam", extensions={"keyUsage": "digitalSignature"})
        inner = signed_request(signer, opaque=True)
        message = mail.message(mail.encrypt(inner))
        plan = self.plan(message)
        self.assertEqual((plan["action"], plan["reason"], plan["encrypt"]),
                         ("ask", "cannot-encrypt", False))
        made = self.make(message)
        self.assertIn("not encrypted", made.stderr)
        receipts.openssl_verify(made.stdout, inner)


class Once(Case):
    def test_reading_writes_nothing(self):
        self.assertEqual(self.plan(mail.message(signed_request()))["action"], "send")
        self.assertFalse((self.bob.path / "essmail").exists())

    def test_copies_of_the_message(self):
        signed = signed_request()
        message = mail.message(signed)
        self.make(message)
        for copy in (message, mail.message(signed, subject="Again", to=CAROL),
                     message.replace(b"\r\n", b"\n"), mail.message(mail.encrypt(signed)),
                     mail.message(through_list(signed))):
            self.assert_none(copy, "answered")
        self.make(mail.message(signed_request()))

    def test_ecdsa_signature_with_the_other_s(self):
        asking = Signer("ec", [request(["ec@example.org"])], time=False)
        signed = cms.signed_data(mail.text(), asking)
        info = cms.signer_infos(signed)[0]
        r, s = der.parse(info[-1].content)
        flipped = der.sequence(r.raw, der.integer(P256_ORDER - int.from_bytes(s.content, "big")))
        twin_info = der.sequence(*(field.raw for field in info.children[:-1]), der.octets(flipped))
        fields = [field.raw for field in der.parse(signed)[1][0].children[:-1]]
        twin = der.sequence(der.oid(cms.SIGNED_DATA),
                            der.explicit(0, der.sequence(*fields, der.set_of(twin_info))))
        self.assertEqual(self.plan(twin)["action"], "send")
        self.make(signed)
        self.assert_none(twin, "answered")

    def test_copy_with_a_signer_removed(self):
        signers = [Signer(who, [ess.receipt_request()], time=False) for who in ("alice", "ec")]
        self.make(mail.message(mail.sign(mail.text(), *signers)))
        self.assert_none(mail.message(mail.sign(mail.text(), signers[1])), "answered")

    def test_nobody_uses_up_anothers_request(self):
        for who in ("carol", "alice"):
            same = Signer(who, [ess.receipt_request()], time=False)
            self.assert_made(mail.message(mail.sign(mail.text(), same)),
                             "send" if who == "alice" else "ask", [ALICE])

    def test_declined(self):
        message = mail.message(signed_request())
        self.assertIn("declined", self.bob.run("receipt", "decline", self.bob.file(message)).text)
        self.assert_none(message, "answered")

    def test_processes_race_for_one_receipt(self):
        path = self.bob.file(mail.message(signed_request()))
        with ThreadPoolExecutor(8) as pool:
            results = list(pool.map(lambda _: self.make(path, status=None), range(8)))
        self.assertEqual(sorted((each.status, bool(each.stdout)) for each in results),
                         [(0, True)] + 7 * [(1, False)])
