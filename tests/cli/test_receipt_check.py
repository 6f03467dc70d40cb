"""Validating receipts (RFC 2634 section 2.6), counting them, and exporting proof."""

import hashlib
import re
import subprocess

from support import cms, command, der, ess, mail, paths, pki, receipts
from support.cms import Signer
from support.receipts import ALICE, BOB, CAROL, answer, reply, signed_request
from support.tools import openssl, run

X411 = "2.25.149139380531492743955769261330313142728"


class Case(command.TestCase):
    def setUp(self):
        super().setUp()
        self.alice = self.make_profile("alice")
        self.signed = signed_request()
        self.original = mail.message(self.signed, to=f"{BOB}, {CAROL}", subject="Plans")

    def check(self, receipt, original=None, profile=None):
        profile = profile or self.alice
        against = ["--original", profile.file(original)] if original else []
        result = profile.run("receipt", "check", profile.file(receipt), "--json", *against,
                             status=None)
        self.assertEqual(result.status, 0 if result.stdout and result.json["valid"] else 1,
                         result.stderr)
        return result.json

    def states(self):
        [sent] = self.alice.run("receipt", "list", "--json").json["messages"]
        return ({person["address"]: person["state"] for person in sent["recipients"]},
                [person["address"] for person in sent["others"]])

    def seal(self, *options, headers=None):
        draft = mail.message(to=f"{BOB}, {CAROL}", subject="Plans", headers=headers)
        return self.alice.run("seal", self.alice.file(draft), "--request-receipt", *options).stdout


class Validation(Case):
    def test_valid(self):
        result = self.check(reply(answer(self.signed)), self.original)
        self.assertEqual((result["status"], result["signer"], result["subject"]),
                         ("valid", BOB, "Plans"))
        self.assertRegex(result["text"], r"Receipt signed: \d{4}-\d\d-\d\d")

    def test_each_step_can_fail(self):
        wrong = hashlib.sha256(b"other").digest()
        cases = [
            ("other-message", {"identifier": b"other"}),
            ("no-msg-sig-digest", {"attributes": []}),
            ("msg-sig-digest-differs", {"attributes": [ess.msg_sig_digest(wrong)]}),
            ("content-differs", {"signature": b"other"}),
            ("content-differs", {"content_type": "1.2.3"}),
            ("signer-unverified", {"broken": True}),
            ("signer-unverified", {"who": "untrusted"}),
            ("signer-unverified", {"who": "revoked"}),
            ("signer-unverified", {"digest": "sha1"}),
        ]
        for reason, fault in cases:
            with self.subTest(fault):
                result = self.check(reply(answer(self.signed, **fault)), self.original)
                self.assertEqual((result["status"], result["reason"]), ("invalid", reason))
        self.assertEqual(self.alice.run("receipt", "list", "--json").json["messages"], [])

    def test_content_swapped_under_a_good_signature(self):
        """The digest in step 6 is the signed one, not that of whatever content came with it."""
        right = der.parse(mail.content_info(answer(self.signed)))[1][0]
        size = len(cms.signer_infos(mail.content_info(self.signed))[0].find(0x04).content)
        wrong = mail.content_info(answer(self.signed, signature=bytes(size)))
        swapped = wrong.replace(der.parse(wrong)[1][0][2].raw, right[2].raw)
        self.assertEqual(self.check(swapped, self.original)["reason"], "signer-unverified")

    def test_malformed_receipt(self):
        damaged = cms.signed_data(der.sequence(der.integer(2)), "bob", content_type=ess.RECEIPT)
        result = self.check(damaged, self.original)
        self.assertEqual(result["reason"], "malformed")
        self.assertIn("version 1", result["text"])

    def test_not_a_receipt(self):
        for other in (mail.message(), self.original):
            result = self.alice.run("receipt", "check", self.alice.file(other), status=3)
            self.assertIn("not a signed receipt", result.stderr)

    def test_altered_original_proves_nothing(self):
        altered = self.alice.file(self.original.replace(b"Hello.", b"Jello."))
        result = self.alice.run("receipt", "check", self.alice.file(answer(self.signed)),
                                "--original", altered, status=1)
        self.assertIn("altered", result.stderr)

    def test_other_digests_and_keys(self):
        for options in ({"digest": "sha512"}, {"who": "ec", "digest": "sha384"}, {"pss": True}):
            self.assertTrue(self.check(answer(self.signed, **options), self.signed)["valid"])

    def test_receipt_for_either_of_two_signers(self):
        asking = receipts.request()
        signed = mail.sign(mail.text(), Signer("alice", [asking]), Signer("ec", [asking]))
        for position in (0, 1):
            self.assertTrue(self.check(answer(signed, position=position), signed)["valid"])

    def test_receipt_by_openssl(self):
        bob, sealed = pki.identity("bob"), self.seal("all")
        for form in ("SMIME", "DER", "PEM"):
            receipt = openssl("cms", "-sign_receipt", "-signer", bob.cert, "-inkey", bob.key,
                              "-CAfile", pki.identity("ca").cert, "-outform", form, input=sealed)
            self.assertEqual(self.check(receipt)["status"], "valid")

    def test_third_party_checks_without_a_ledger(self):
        auditor = self.make_profile()
        self.assertTrue(self.check(answer(self.signed), self.original, auditor)["valid"])
        self.assertFalse((auditor.path / "essmail").exists())

    def test_unknown_original(self):
        self.assertEqual(self.check(answer(self.signed))["status"], "unknown-original")

    def test_public_receipt_answers_neither_public_request(self):
        for name in ("labelled-with-request.der", "signing-certificate-v2.der"):
            result = self.check(paths.corpus("vigil/receipt.der"), paths.corpus(f"vigil/{name}"))
            # All three use one signedContentIdentifier.
            self.assertEqual(result["reason"], "msg-sig-digest-differs")

    def test_read_reports_the_check_and_counts_nothing(self):
        receipt = reply(answer(self.seal("all")))
        self.assertEqual(self.alice.read(receipt)["receipt"]["check"]["status"], "valid")
        self.assertEqual(self.states()[0][BOB], "waiting")


class Counting(Case):
    def test_round_trip_of_a_triple_wrap(self):
        sealed = self.seal("all", "--triple-wrap", headers={"Bcc": "ec@example.org", "Cc": ALICE})
        bob = self.make_profile("bob")
        receipt = bob.run("receipt", "make", bob.file(sealed)).stdout
        self.assertEqual(self.check(receipt)["status"], "valid")
        self.assertEqual(self.states(),
                         ({BOB: "signed", CAROL: "waiting", "ec@example.org": "waiting"}, []))
        self.assertIn("1 of 3 signed", self.alice.run("receipt", "list").text)
        self.assertEqual(self.alice.read(sealed)["receipt"]["sent"]["signed"], 1)

    def test_repeats_are_accepted_and_count_once(self):
        sealed = self.seal("all")
        first = answer(sealed)
        for receipt in (first, first, answer(sealed, digest="sha512")):
            self.assertEqual(self.check(receipt)["status"], "valid")
        self.assertEqual(self.states(), ({BOB: "signed", CAROL: "waiting"}, []))

    def test_someone_not_asked_counts_for_nobody(self):
        sealed = self.seal(BOB)
        result = self.check(reply(answer(sealed, "carol"), sender=BOB))
        self.assertEqual((result["status"], result["signer"]), ("not-asked", CAROL))
        self.assertEqual(self.states(), ({BOB: "waiting"}, [CAROL]))

    def test_checking_against_the_sent_copy_records_it(self):
        self.check(answer(self.signed), self.original)
        self.assertEqual(self.check(answer(self.signed, "carol"))["status"], "valid")
        self.assertEqual(self.states(), ({BOB: "signed", CAROL: "signed"}, []))

    def test_messages_that_share_an_identifier_stay_apart(self):
        first, second = (mail.sign(mail.text(body), Signer("alice", [ess.receipt_request()]))
                         for body in "12")
        self.check(answer(first), mail.message(first, subject="First"))
        self.check(answer(second), mail.message(second, subject="Second"))
        self.assertEqual([self.check(answer(each))["subject"] for each in (first, second)],
                         ["First", "Second"])

    def test_hostile_subject_stays_text(self):
        subject = "=?utf-8?q?'=29;_DROP_TABLE_sent;--=1B[2J=0ASigned_by:_x?="
        text = self.check(answer(self.signed),
                          mail.message(self.signed, headers={"Subject": subject}))["text"]
        self.assertEqual(re.findall("(?m)^Signed by: (.*)", text), [BOB])
        listed = self.alice.run("receipt", "list").text
        self.assertIn("'); DROP TABLE sent;--", listed)
        self.assertNotIn("\x1b", listed)


class Export(Case):
    def export(self, original, **options):
        self.folder = self.tmp / f"proof {len(list(self.tmp.iterdir()))}"
        return self.alice.run("receipt", "export", self.alice.file(original), self.folder,
                              **options)

    def commands(self):
        return re.findall("(?m)^    (openssl .*)", (self.folder / "README.txt").read_text())

    def test_openssl_alone_checks_the_proof(self):
        for options, stored_as in (([], lambda data: data.replace(b"\r\n", b"\n")),
                                   (["--triple-wrap"], bytes)):
            sealed = self.seal("all", *options)
            for who in ("bob", "carol"):
                reader = self.make_profile(who)
                self.check(reader.run("receipt", "make", reader.file(sealed)).stdout)
            self.export(stored_as(sealed))
            self.assertEqual(sum("-verify_receipt" in line for line in self.commands()), 2)
            said = b"".join(run("sh", "-c", line, cwd=self.folder) for line in self.commands())
            self.assertIn(b"Carol", said)
            self.assertEqual(self.folder.stat().st_mode & 0o077, 0)

            content = self.folder / "content.eml"
            content.write_bytes(content.read_bytes().replace(b"Hello.", b"Jello."))
            failed = subprocess.run(["sh", "-c", self.commands()[0]], cwd=self.folder,
                                    capture_output=True)
            self.assertNotEqual(failed.returncode, 0)

    def test_nothing_to_prove(self):
        self.assertIn("No valid receipt", self.export(self.seal("all"), status=1).stderr)
        self.assertFalse(self.folder.exists())

    def test_existing_folder_is_left_alone(self):
        self.check(answer(self.signed), self.original)
        kept = self.write("README.txt", "mine")
        self.alice.run("receipt", "export", self.alice.file(self.original), self.tmp, status=3)
        self.assertEqual(kept.read_text(), "mine")

    def test_withheld_content_is_not_exported(self):
        label = ess.security_label(X411, 4)
        part = mail.attached_message(mail.message(mail.sign(mail.text(), Signer("alice", [label]))))
        holder = mail.sign(mail.multipart(mail.text(), part), Signer("alice", [receipts.request()]))
        self.alice.run("policy", "add", paths.POLICIES / "x411.xml")
        for signed in (signed_request("alice", label), holder):
            self.alice.run("clearance", "set", "--policy", X411, "--up-to", "secret")
            self.check(answer(signed), mail.message(signed))
            self.export(mail.message(signed))
            self.alice.run("clearance", "set", "--policy", X411, "--up-to", "restricted")
            self.export(mail.message(signed), status=1)
            self.assertFalse(self.folder.exists())
