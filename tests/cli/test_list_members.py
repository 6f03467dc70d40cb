"""Who gets a list's mail: labels, certificates and the members file."""

from support import clearance, cms, command, der, ess, lists, mail, pki
from support.cms import Signer
from support.lists import CONFIDENTIAL, INTERNAL, SECRET, labelled
from support.tools import run

TEXT = mail.text("The merger is on.")
BOB, CAROL, EC = "bob@example.org", "carol@example.org", "ec@example.org"


def wrapped(inner="alice", outer=None):
    return mail.triple_wrap(TEXT, inner, to=["list-a"], outer=outer)


def key_holders(message):
    """The serial numbers in the envelope under the list's signature."""
    infos = der.parse(mail.content_info(mail.verify(mail.crlf(message))))[1][0][1]
    return {(info[1] if info.tag == 0x30 else info[-1][0][0])[1].raw for info in infos}


class Labels(command.TestCase):
    def setUp(self):
        super().setUp()
        self.list = lists.MailList(self.tmp / "list", members=["bob", "carol", "ec"]).clear(
            "CONFIDENTIAL", bob="SECRET", carol="INTERNAL")

    def recipients(self, entity):
        self.list.post(mail.message(entity))
        return self.list.handed[-1].recipients

    def test_every_layer_counts_for_each_member(self):
        shapes = {
            "inner": lambda signer: wrapped(signer),
            "outer": lambda signer: wrapped(outer=signer),
            "gateway": lambda signer: mail.sign(wrapped(), signer),
            "signed only": lambda signer: mail.sign(TEXT, signer),
            "under a footer": lambda signer: mail.multipart(mail.sign(TEXT, signer), mail.text()),
            "attached": lambda signer: mail.triple_wrap(mail.multipart(TEXT, mail.attached_message(
                mail.message(mail.sign(TEXT, signer)))), to=["list-a"]),
        }
        for name, shape in shapes.items():
            with self.subTest(name):
                self.assertEqual(self.recipients(shape(Signer("alice"))), [BOB, CAROL, EC])
                self.assertEqual(self.recipients(shape(labelled(INTERNAL))), [BOB, CAROL])
                self.assertEqual(self.recipients(shape(labelled(CONFIDENTIAL))), [BOB])
                count = len(self.list.handed)
                refused = self.list.post(mail.message(shape(labelled(SECRET))),
                                         status=lists.EX_NOPERM)
                self.assertIn("not-cleared", refused.stderr)
                self.assertEqual(len(self.list.handed), count)

    def test_a_skipped_member_gets_no_key_and_is_logged(self):
        result = self.list.post(mail.message(wrapped(labelled(CONFIDENTIAL))))
        self.assertEqual(key_holders(self.list.handed[0].data), {pki.identity("bob").serial})
        for said in (self.list.log, result.stderr):
            self.assertIn(f"Skipped {CAROL} (not-cleared)", said)
            self.assertIn(f"Skipped {EC} (not-cleared)", said)

    def test_the_sender_and_the_log_learn_nothing_protected(self):
        marked = Signer("alice", [ess.security_label(lists.POLICY, SECRET, privacy_mark="OSPREY")])
        said = self.list.post(mail.message(wrapped(marked)), status=lists.EX_NOPERM).stderr
        said += self.list.post(mail.message(wrapped(labelled(CONFIDENTIAL))), "--quiet").stderr
        self.assertNotIn("@", said)
        self.assertIn("not-cleared", said)
        for secret in ("merger", "OSPREY", "SECRET", "CONFIDENTIAL"):
            self.assertNotIn(secret, said + self.list.log)

    def test_nobody_left_is_a_refusal(self):
        self.list.members.write_text(f"{CAROL}\n")
        refused = self.list.post(mail.message(wrapped(labelled(CONFIDENTIAL))),
                                 status=lists.EX_NOPERM)
        self.assertIn("No member", refused.stderr)
        self.assertNotIn(CAROL, refused.stderr)
        self.assertIn(CAROL, self.list.log)
        self.assertEqual(self.list.handed, [])

    def test_no_setting_turns_a_refusal_into_a_warning(self):
        self.list.profile.run("config", "set", "unknown-policy", "warn")
        self.list.profile.run("config", "set", "unverified-label", "warn")
        foreign = wrapped(Signer("alice", [ess.security_label("2.999.1", 1)]))
        unverified = mail.sign(TEXT, "alice", labelled(INTERNAL, who="untrusted"))
        for entity, reason in ((foreign, "unknown-policy"), (unverified, "label-unverified")):
            refused = self.list.post(mail.message(entity), status=lists.EX_NOPERM)
            self.assertIn(reason, refused.stderr)

    def test_a_clearance_set_for_the_list_outranks_the_profiles(self):
        self.list.profile.run("clearance", "set", "--for", self.list.address, "--policy",
                              lists.POLICY, "--up-to", "SECRET")
        self.assertEqual(self.recipients(wrapped(labelled(SECRET))), [BOB])

    def test_require_label(self):
        self.list.profile.run("config", "set", "require-label", "yes")
        self.list.post(mail.message(wrapped()), status=lists.EX_NOPERM)
        self.assertEqual(self.recipients(wrapped(labelled(INTERNAL))), [BOB, CAROL])

    def test_a_stripped_label_still_binds_the_next_list(self):
        self.list.members.write_text("list-b@example.org\n")
        self.list.clear("SECRET", **{"list-b": "SECRET"})
        second = lists.MailList(self.tmp / "second", "list-b", ["bob", "carol"]).clear(
            "SECRET", bob="SECRET", carol="INTERNAL")
        cosigned = mail.sign(mail.encrypt(mail.sign(TEXT), "list-a"), labelled(INTERNAL),
                             labelled(SECRET, who="carol"))
        for entity in (mail.sign(wrapped(), labelled(SECRET)), cosigned,
                       mail.sign(wrapped(outer=labelled(INTERNAL)), labelled(SECRET))):
            second.post(self.list.expand(mail.message(entity)))
            self.assertEqual(second.handed[-1].recipients, [BOB])

    def test_a_claimed_history_does_not_make_the_list_the_author(self):
        claims = [ess.security_label(lists.POLICY, INTERNAL),
                  ess.ml_expansion_history(ess.ml_data("list-b"))]
        posted = mail.sign(TEXT, Signer("carol", claims), opaque=True)
        expanded = self.list.expand(mail.message(posted, sender=self.list.address))
        self.assertEqual(self.make_profile("bob").read(expanded)["author"], CAROL)

    def test_the_outer_label_is_carried_over(self):
        expanded = self.list.expand(mail.message(wrapped(outer=labelled(INTERNAL))))
        attributes = cms.signed_attributes(cms.signer_infos(mail.content_info(expanded))[0])
        self.assertEqual(attributes[der.oid(ess.SECURITY_LABEL)].raw,
                         ess.label(lists.POLICY, INTERNAL))


class Certificates(command.TestCase):
    def test_a_clearance_in_the_members_certificate(self):
        high = clearance.holder(clearance.clearance([INTERNAL, SECRET]), name="high")
        low = clearance.holder(clearance.clearance([INTERNAL]), name="low")
        agent = lists.MailList(self.tmp, members=[high, low], certificates=[high, low])
        agent.clear("SECRET")
        for entity in (wrapped(labelled(SECRET)), mail.sign(TEXT, labelled(SECRET))):
            agent.post(mail.message(entity))
            self.assertEqual(agent.handed[-1].recipients, [high.email])

    def test_a_bad_certificate_stops_only_its_holder(self):
        causes = {"expired": "expired", "revoked": "revoked", "untrusted": "not known",
                  "nobody@example.org": "no certificate"}
        agent = lists.MailList(self.tmp, members=[*causes, "bob", "ec"])
        agent.post(mail.message(wrapped()))
        self.assertEqual(agent.handed[0].recipients, [BOB, EC])
        self.assertEqual(key_holders(agent.handed[0].data),
                         {pki.identity("bob").serial, pki.identity("ec").serial})
        for who, cause in causes.items():
            self.assertRegex(agent.log, rf"Skipped {lists.address(who)} \(certificate\).*{cause}")

    def test_mail_in_clear_needs_no_certificate(self):
        agent = lists.MailList(self.tmp, members=["nobody@example.org", "expired"])
        agent.post(mail.message(mail.sign(TEXT)))
        self.assertEqual(agent.handed[0].recipients, ["nobody@example.org", "expired@example.org"])

    def test_the_newest_valid_certificate_is_used(self):
        bob = pki.identity("bob")
        newer = pki.issue("bob-2", key=bob, email=BOB, not_before="20220101000000Z")
        lapsed = pki.issue("bob-3", key=bob, email=BOB, not_before="20230101000000Z",
                           not_after="20240101000000Z")
        agent = lists.MailList(self.tmp, members=["Bob@Example.org"],
                               certificates=[bob, newer, lapsed])
        self.assertEqual(key_holders(agent.expand(mail.message(wrapped()))), {newer.serial})

    def test_trust_and_distrust_of_one_certificate_count(self):
        agent = lists.MailList(self.tmp, members=["bob", "carol", "untrusted"])
        for name, trust in (("carol", ",p,"), ("untrusted", ",P,")):
            run("certutil", "-M", "-d", f"sql:{self.tmp}", "-n", name, "-t", trust)
        agent.post(mail.message(wrapped()))
        self.assertEqual(agent.handed[0].recipients, [BOB, "untrusted@example.org"])

    def test_a_certificate_in_the_message_makes_nobody_a_key_holder(self):
        agent = lists.MailList(self.tmp, members=["alice", "bob"], certificates=["bob"])
        agent.post(mail.message(wrapped()))
        self.assertEqual(agent.handed[0].recipients, [BOB])


class MembersFile(command.TestCase):
    LINES = ["# The board, as of May", "", "  bob@example.org  ", "Zoë Carol <carol@example.org>",
             '"Doe, <J> # 1" <doe@example.org>  # joined in May', "ec@example.org (on leave)",
             "BOB@example.org", "o'neil+list@example.org", "max@example.org <max@example.org>"]
    ADDRESSES = [BOB, CAROL, "doe@example.org", EC, "o'neil+list@example.org", "max@example.org"]

    def setUp(self):
        super().setUp()
        self.list = lists.MailList(self.tmp)

    def test_as_people_save_it(self):
        for encoding, end in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                              ("cp1252", "\r")):
            with self.subTest(encoding):
                self.list.members.write_bytes(end.join(self.LINES).encode(encoding))
                self.assertEqual(self.list.post(mail.message()).stderr, "")
                self.assertEqual(self.list.handed[-1].recipients, self.ADDRESSES)

    def test_a_line_that_is_not_one_address_is_named_and_left_out(self):
        bad = ["-oQ/tmp@example.org", "|cat@example.org", "/tmp/file@example.org", "root",
               "a@example.org, b@example.org", "a@example.org, B <b@example.org>", "<>",
               "a%b@example.org", "a@b@example.org", "a\x1b[0m@example.org"]
        self.list.members.write_text("\n".join([*bad, BOB]))
        self.list.post(mail.message())
        self.assertEqual(self.list.handed[0].recipients, [BOB])
        for number in range(1, len(bad) + 1):
            self.assertIn(f"Line {number} of", self.list.log)

    def test_the_limit(self):
        self.list.members.write_text("".join(f"m{n}@example.org\n" for n in range(10000)))
        self.list.post(mail.message())
        self.assertEqual(len(self.list.handed[0].recipients), 10000)
        self.list.members.write_text(self.list.members.read_text() + BOB)
        self.assertIn("10000", self.list.post(mail.message(), status=lists.EX_TEMPFAIL).stderr)
