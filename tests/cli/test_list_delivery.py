"""A list as its mail server, its posters and its administrator see it."""

import email
import os
import time

from support import cms, command, der, ess, lists, mail
from support.cms import Signer
from support.lists import EX_DATAERR, EX_NOPERM, EX_TEMPFAIL, EX_USAGE

TEXT = mail.text("The merger is on.")
OWNER = "owner-list-a@example.org"


def passed_on(*entries, who="list-b"):
    return Signer(who, [ess.ml_expansion_history(*entries)])


def flip(data, offset):
    altered = bytearray(data)
    altered[offset] ^= 0x40
    return bytes(altered)


class ListCase(command.TestCase):
    def setUp(self):
        super().setUp()
        self.list = lists.MailList(self.tmp / "list")


class HandingOver(ListCase):
    def test_sendmail_gets_the_owner_as_sender_and_no_address_as_an_option(self):
        self.list.post(mail.message())
        self.list.post(mail.message(), "--owner", "admin@example.org")
        members = ["--", "bob@example.org", "ec@example.org"]
        self.assertEqual([call.arguments for call in self.list.handed],
                         [["-i", "-f", who, *members] for who in (OWNER, "admin@example.org")])
        self.assertNotIn(b"\r", self.list.handed[0].data)

    def test_sendmail_is_found_on_the_path(self):
        self.list.run(mail.message(), env={"PATH": f"{self.tmp / 'list'}:{os.environ['PATH']}"})
        self.assertEqual(len(self.list.handed), 1)

    def test_headers(self):
        stale = {"List-Id": "<other.example.org>", "list-unsubscribe": "<mailto:x@example.org>",
                 "Return-Path": "<alice@example.org>", "Bcc": "hidden@example.org",
                 "Disposition-Notification-To": "alice@example.org"}
        posted = mail.message(subject="Plans", headers=stale)
        sent = email.message_from_bytes(self.list.expand(posted))
        self.assertEqual(sent.get_all("List-Id"), ["<list-a.example.org>"])
        self.assertEqual(sent["List-Post"], "<mailto:list-a@example.org>")
        self.assertEqual([name for name in stale if name in sent], ["List-Id"])
        for name in ("From", "To", "Subject", "Date", "Message-ID", "MIME-Version"):
            self.assertEqual(sent.get_all(name), [email.message_from_bytes(posted)[name]])

    def test_a_failing_sendmail_is_retried(self):
        for script in ("echo 'bob@example.org: queue full'; exit 73", "kill -9 $$"):
            self.list.sendmail.write_text(f"#!/bin/sh\n{script}\n")
            self.assertNotIn("bob", self.list.post(mail.message(), status=EX_TEMPFAIL).stderr)
        self.assertIn("queue full", self.list.log)
        self.list.sendmail.unlink()
        self.list.post(mail.message(), status=EX_TEMPFAIL)

    def test_a_fault_of_the_set_up_is_retried(self):
        labelled = mail.message(mail.sign(TEXT, lists.labelled(lists.INTERNAL)))
        self.list.clear("SECRET", bob="SECRET").post(labelled)
        folder = self.list.profile.path
        for path in (self.list.members, folder / "cert9.db"):
            with self.subTest(path.name):
                path.rename(self.tmp / "away")
                self.list.post(labelled, status=EX_TEMPFAIL)
                (self.tmp / "away").replace(path)
        self.list.post(labelled, "--posters", self.tmp / "absent", status=EX_TEMPFAIL)
        self.list.post(labelled, "--as", "list-b@example.org", status=EX_TEMPFAIL)
        self.list.post(labelled, "--log", self.tmp / "absent/log", status=EX_TEMPFAIL)
        (folder / "essmail/settings.ini").write_text("damaged")
        self.list.post(labelled, status=EX_TEMPFAIL)
        self.assertEqual(len(self.list.handed), 1)

    def test_a_missing_or_wrong_password_is_retried(self):
        guarded = lists.MailList(self.tmp / "guarded", password="secret")
        posted = mail.message(mail.triple_wrap(TEXT, to=["list-a"]))
        guarded.post(posted)
        (guarded.profile.path / "password").write_text("wrong\n")
        guarded.post(posted, status=EX_TEMPFAIL)
        (guarded.profile.path / "password").unlink()
        guarded.post(posted, status=EX_TEMPFAIL)
        del guarded.profile.options[2:]
        self.assertIn("--password-file", guarded.post(posted, status=EX_TEMPFAIL).stderr)

    def test_usage_and_bad_input(self):
        self.list.profile.run("list", "expand", "-", status=EX_USAGE)
        self.list.post(mail.message(), "--as", "a@example.org\nBcc: b@example.org", status=EX_USAGE)
        self.list.post(mail.message(), "--owner=-X@example.org", status=EX_USAGE)
        self.list.post(b"", status=EX_DATAERR)
        self.list.post(mail.message(mail.wrap(b"\x30\x80", "signed-data")), status=EX_DATAERR)


class Stopping(ListCase):
    def assert_stopped(self, entity, words, status=EX_NOPERM):
        count = len(self.list.handed)
        self.assertIn(words, self.list.post(mail.message(entity), status=status).stderr)
        (alert,) = self.list.handed[count:]
        self.assertEqual(alert.arguments, ["-i", "-f", "<>", "--", OWNER])
        for told in (alert.data.decode(), self.list.log):
            self.assertIn(words, told)
            self.assertNotIn("merger", told)

    def test_a_loop(self):
        self.list.members.write_text("list-b@example.org\n")
        other = lists.MailList(self.tmp / "other", "list-b", ["list-a"])
        for entity in (TEXT, mail.sign(TEXT), mail.triple_wrap(TEXT, to=["list-a"])):
            returned = other.expand(self.list.expand(mail.message(entity)))
            self.assert_stopped(returned[returned.index(b"Content-Type"):], "Mail loop")

    def test_a_loop_under_a_gateways_signature(self):
        looped = mail.sign(TEXT, passed_on(ess.ml_data("list-a"), ess.ml_data("list-b")))
        self.assert_stopped(mail.sign(looped, "carol"), "Mail loop")

    def test_differing_histories(self):
        entry = ess.ml_data("list-b")
        for inside in (TEXT, mail.encrypt(mail.sign(TEXT), "list-a")):
            self.list.expand(mail.message(
                mail.sign(inside, "alice", passed_on(entry), passed_on(entry, who="carol"))))
            self.assert_stopped(
                mail.sign(inside, passed_on(entry), passed_on(ess.ml_data("carol"), who="carol")),
                "different list histories")

    def test_a_bad_signature(self):
        broken = Signer("alice", broken=True)
        for entity in (mail.sign(TEXT, broken), mail.sign(TEXT, "bob", broken),
                       mail.sign(mail.sign(TEXT, broken)), mail.sign(TEXT, "untrusted"),
                       mail.sign(TEXT, "revoked"), mail.sign(TEXT, "weak"),
                       mail.triple_wrap(TEXT, to=["list-a"], outer=broken)):
            self.assert_stopped(entity, "bad signature")
        self.list.profile.run("config", "set", "weak-algorithms", "accept")
        self.list.expand(mail.message(mail.sign(TEXT, "weak")))

    def test_sixty_four_entries(self):
        entry = ess.ml_data("list-b")
        last = self.list.expand(mail.message(mail.sign(TEXT, passed_on(*[entry] * 63))))
        attributes = cms.signed_attributes(cms.signer_infos(mail.content_info(last))[0])
        self.assertEqual(len(attributes[der.oid(ess.ML_EXPANSION_HISTORY)].children), 64)
        for count in (64, 65):
            self.assert_stopped(mail.sign(TEXT, passed_on(*[entry] * count)), "limit of 64",
                                EX_DATAERR)


class Posters(ListCase):
    def post(self, entity, status, permitted="Alice <ALICE@example.org>\nlist-b@example.org\n",
             **headers):
        return self.list.post(mail.message(entity, **headers), "--posters",
                              self.write("posters", permitted), status=status)

    def test_the_signature_counts_and_the_from_header_does_not(self):
        self.post(mail.sign(TEXT, "alice"), 0, sender="carol@example.org")
        self.post(mail.triple_wrap(TEXT, "alice", to=["list-a"], outer="carol"), 0)
        self.assertIn("permitted poster", self.post(mail.sign(TEXT, "carol"), EX_NOPERM).stderr)
        self.post(TEXT, EX_NOPERM)
        self.post(mail.sign(TEXT, "alice"), EX_NOPERM, permitted="# nobody\n")
        self.assertEqual(len(self.list.handed), 2)

    def test_signing_round_anothers_mail_is_not_posting(self):
        self.post(mail.triple_wrap(TEXT, "carol", to=["list-a"], outer="alice"), EX_NOPERM)
        self.post(mail.sign(TEXT, "carol", "untrusted"), EX_NOPERM, "untrusted@example.org")
        self.post(mail.multipart(TEXT, mail.sign(TEXT, "alice")), EX_NOPERM)
        self.post(mail.sign(mail.encrypt(TEXT, "list-a"), "alice"), EX_DATAERR)
        self.assertEqual(self.list.handed, [])

    def test_ciphertext_that_was_cut_free_of_its_label_is_refused(self):
        envelope = cms.enveloped_data(mail.sign(TEXT, opaque=True), "list-a")
        kind, ((version, recipients, (data, algorithm, text)),) = der.parse(envelope)
        moved = der.sequence(algorithm[0].raw, der.octets(text.content[-80:-64]))
        tail = der.sequence(data.raw, moved, der.tlv(0x80, text.content[-64:]))
        cut = mail.wrap(der.sequence(kind.raw, der.explicit(
            0, der.sequence(version.raw, recipients.raw, tail))), "enveloped-data")
        self.assertEqual(len(mail.decrypt(cut, "list-a")) // 16, 3)
        self.post(cut, EX_DATAERR)
        self.list.profile.run("config", "set", "require-label", "yes")
        self.list.post(mail.message(cut), status=EX_DATAERR)
        self.assertEqual(self.list.handed, [])

    def test_a_permitted_list_passes_on_its_own_posters(self):
        carols = mail.sign(TEXT, "carol")
        self.post(mail.sign(carols, passed_on(ess.ml_data("list-b"))), 0)
        self.post(mail.sign(carols, passed_on(ess.ml_data("list-b"), who="bob")), EX_NOPERM)


class DecryptionFailures(ListCase):
    def failures(self):
        signed = mail.sign(TEXT, opaque=True)
        cbc = cms.enveloped_data(signed, "list-a")
        gcm = cms.enveloped_data(signed, "list-a", cipher="aes-256-gcm")
        key = der.parse(cbc)[1][0][1][0][-1].content
        other = der.parse(cms.enveloped_data(signed, "list-a"))[1][0][1][0][-1].content
        return [mail.message(mail.wrap(envelope, "enveloped-data")) for envelope in (
            cms.enveloped_data(signed, "carol"),  # Not for the list.
            flip(cbc, cbc.index(key) + 9),  # Bad RSA padding.
            cbc.replace(key, other),  # A wrong key.
            flip(cbc, -17),  # Bad padding.
            flip(cbc, -400),  # Good padding after garbled text.
            flip(gcm, -1),
            cms.enveloped_data(mail.sign(TEXT, Signer("alice", broken=True)), "list-a"),
            cms.enveloped_data(bytes(range(128, 256)), "list-a"),  # As a wrong key may give.
        )]

    def test_all_look_alike_to_the_sender(self):
        results = [self.list.post(message, status=EX_DATAERR) for message in self.failures()]
        self.assertEqual(len({(result.stdout, result.stderr) for result in results}), 1)
        self.assertIn("bad signature", self.list.log)
        self.assertEqual(self.list.handed, [])

    def post_failures(self, times):
        failure = mail.message(mail.encrypt(TEXT, "carol"))
        return {self.list.post(failure, status=EX_DATAERR).stderr for _ in range(times)}

    def test_many_alert_the_administrator_once(self):
        said = self.post_failures(9)
        self.assertEqual(self.list.handed, [])
        self.assertEqual(self.post_failures(3), said)
        (alert,) = self.list.handed
        self.assertEqual(alert.recipients, [OWNER])
        self.assertIn(b"10 messages could not be decrypted", alert.data)
        self.assertIn("10 messages could not be decrypted", self.list.log)

    def test_the_count_starts_again_after_an_hour(self):
        self.post_failures(1)
        counter = self.list.profile.path / "essmail/list-failures.ini"
        for age, alerts in ((7200, 0), (60, 1)):
            counter.write_text(f"[essmail]\nversion=1\n[{self.list.address}]\n"
                               f"since={int(time.time()) - age}\ncount=9\n")
            self.post_failures(1)
            self.assertEqual(len(self.list.handed), alerts)

    def test_a_count_from_a_later_release_is_reported_and_left_alone(self):
        said = self.post_failures(1)
        counter = self.list.profile.path / "essmail/list-failures.ini"
        counter.write_text("[essmail]\nversion=2\n")
        self.assertEqual(self.post_failures(1), said)
        self.assertIn(b"cannot be counted", self.list.handed[0].data)
        self.assertEqual(counter.read_text(), "[essmail]\nversion=2\n")
