"""What a list strips, keeps and signs (RFC 2634 sections 4.2 and 4.3). OpenSSL checks it."""

import email
import itertools

from support import cms, command, der, envelopes, ess, lists, mail, pki
from support.cms import Signer

TEXT = mail.text("The original content.")
NOTE = "2.999.7"


def noting(who, note, *more):
    """A signer with an attribute that no list knows."""
    return Signer(who, [ess.attribute(NOTE, der.utf8(note)), *more])


def history(*entries):
    return ess.ml_expansion_history(*(entries or [ess.ml_data("list-b")]))


def outer_attributes(message):
    (signer,) = cms.signer_infos(mail.content_info(message))
    return cms.signed_attributes(signer)


def entries(message):
    return outer_attributes(message)[der.oid(ess.ML_EXPANSION_HISTORY)].children


def envelope_fields(entity):
    return der.parse(mail.content_info(entity))[1][0].children


class Expanding(command.TestCase):
    def setUp(self):
        super().setUp()
        self.list = lists.MailList(self.tmp / "list")
        self.s1 = mail.sign(TEXT, noting("alice", "S1"), opaque=True)

    def expand(self, entity, *arguments):
        return self.list.expand(mail.message(entity, to=self.list.address), *arguments)

    def assert_outer(self, expanded, note, agents):
        """Checks the list's signature, and returns what is inside it."""
        attributes = outer_attributes(expanded)
        carried = attributes.get(der.oid(NOTE))
        self.assertEqual(carried and carried.content.decode(), note)
        self.assertEqual([entry[0].raw for entry in entries(expanded)],
                         [pki.identity(who).issuer_and_serial for who in agents])
        self.assertEqual(cms.signer_infos(mail.content_info(expanded))[0][1].raw,
                         pki.identity("list-a").issuer_and_serial)
        return mail.verify(expanded, "-cades")

    def assert_rekeyed(self, entity, original):
        fields, before = envelope_fields(entity), envelope_fields(original)
        self.assertEqual([field.raw for field in fields[2:]], [field.raw for field in before[2:]])
        self.assertEqual(len(fields[1].children), 2)
        for member in ("bob", "ec"):
            self.assertEqual(mail.decrypt(entity, member), self.s1)
        self.assertRaises(AssertionError, mail.decrypt, entity, "list-a")


class Examples(Expanding):
    """Those of section 4.2.1."""

    def test_1_one_signature_is_kept(self):
        inside = self.assert_outer(self.expand(self.s1), None, ["list-a"])
        self.assertEqual(mail.content_info(inside), mail.content_info(self.s1))

    def test_2_three_signatures_are_kept(self):
        s3 = mail.sign(mail.sign(self.s1, noting("bob", "S2")), noting("carol", "S3"))
        self.assertEqual(self.assert_outer(self.expand(s3), None, ["list-a"]), s3)

    def test_3_an_envelope_is_expanded(self):
        e1 = mail.encrypt(self.s1, "list-a")
        self.assert_rekeyed(self.assert_outer(self.expand(e1), None, ["list-a"]), e1)

    def test_4_a_lists_signature_is_replaced(self):
        e1 = mail.encrypt(self.s1, "list-a")
        s2 = mail.sign(e1, noting("list-b", "S2", history()))
        self.assert_rekeyed(self.assert_outer(self.expand(s2), "S2", ["list-b", "list-a"]), e1)

    def test_5_the_signature_next_to_the_envelope_is_the_outer_one(self):
        e1 = mail.encrypt(self.s1, "list-a")
        s3 = mail.sign(mail.sign(e1, noting("alice", "S2")), noting("carol", "S3"))
        self.assert_rekeyed(self.assert_outer(self.expand(s3), "S2", ["list-a"]), e1)

    def test_6_a_history_further_out_wins(self):
        e1 = mail.encrypt(self.s1, "list-a")
        s3 = mail.sign(mail.sign(e1, noting("alice", "S2")), noting("list-b", "S3", history()))
        self.assert_rekeyed(self.assert_outer(self.expand(s3), "S3", ["list-b", "list-a"]), e1)

    def test_plain_data_is_signed(self):
        self.assertEqual(self.assert_outer(self.expand(TEXT), None, ["list-a"]), TEXT)


class OtherShapes(Expanding):
    def test_a_lists_signature_on_plain_data_is_replaced(self):
        gateway = mail.sign(mail.sign(TEXT, noting("list-b", "S1", history())), "carol")
        self.assertEqual(self.assert_outer(self.expand(gateway), "S1", ["list-b", "list-a"]), TEXT)

    def test_content_without_mime_headers_is_kept_whole(self):
        for content in b"No headers here.\r\n", b"Note: first line\r\n\r\nSecond.\r\n":
            posted = mail.sign(content, noting("list-b", "S1", history()), opaque=True)
            self.assertEqual(self.assert_outer(self.expand(posted), "S1", ["list-b", "list-a"]),
                             content)

    def test_every_cipher_is_rekeyed_for_rsa_and_ec_members(self):
        for cipher in ("aes-128-cbc", "aes-256-gcm", "aes-128-gcm", "des3"):
            with self.subTest(cipher):
                e1 = mail.encrypt(self.s1, "list-a", "carol", cipher=cipher)
                inside = mail.verify(self.expand(mail.sign(e1)))
                self.assert_rekeyed(inside, e1)
                self.assertEqual(email.message_from_bytes(inside).get_param("smime-type"),
                                 email.message_from_bytes(e1).get_param("smime-type"))

    def test_oaep_to_the_list(self):
        e1 = mail.encrypt(self.s1, "list-a", options=["-keyopt", "rsa_padding_mode:oaep"])
        self.assertEqual(mail.decrypt(mail.verify(self.expand(e1)), "bob"), self.s1)

    def test_a_key_too_short_to_wrap_costs_only_the_ec_members(self):
        self.list.post(mail.message(mail.encrypt(self.s1, "list-a", cipher="rc2-40-cbc",
                                                 options=envelopes.LEGACY)))
        self.assertEqual(self.list.handed[0].recipients, ["bob@example.org"])
        self.assertIn("Skipped ec@example.org", self.list.log)

    def test_a_list_with_an_ec_key(self):
        self.list = lists.MailList(self.tmp / "ec", "ec", ["bob"])
        expanded = self.expand(mail.encrypt(self.s1, "ec"))
        self.assertEqual(mail.decrypt(mail.verify(expanded), "bob"), self.s1)

    def test_unsigned_text_in_an_envelope(self):
        expanded = self.expand(mail.encrypt(TEXT, "list-a"))
        self.assertEqual(mail.decrypt(mail.verify(expanded), "ec"), TEXT)

    def test_attributes_of_the_old_signer_stay_behind(self):
        signer = Signer("alice", [ess.signing_certificate("alice"), ess.content_hints(),
                                  ess.signing_certificate("alice", version=1),
                                  ess.content_identifier(b"kept")])
        attributes = outer_attributes(self.expand(mail.triple_wrap(TEXT, to=["list-a"],
                                                                   outer=signer)))
        self.assertEqual(attributes[der.oid(ess.CONTENT_IDENTIFIER)].content, b"kept")
        self.assertIn(der.oid(ess.CONTENT_HINTS), attributes)
        self.assertNotIn(der.oid(ess.SIGNING_CERTIFICATE), attributes)
        self.assertIn(pki.identity("list-a").serial,
                      attributes[der.oid(ess.SIGNING_CERTIFICATE_V2)].raw)

    def test_the_authors_signature_survives_sendmail(self):
        awkward = mail.entity(["Content-Type: text/plain; charset=utf-8",
                               "Content-Transfer-Encoding: 8bit"],
                              "From Zoë \r\n.\r\ntrailing \r\n".encode())
        binary = mail.entity(["Content-Type: application/octet-stream",
                              "Content-Transfer-Encoding: binary"], b"\0a\nb\rc\r\n\xff")
        reader = self.make_profile("bob")
        for content, stored in ((awkward, b"\n"), (awkward, b"\r\n"), (binary, b"\r\n")):
            with self.subTest(content=content, stored=stored):
                posted = mail.message(mail.sign(content)).replace(b"\r\n", stored)
                self.list.post(b"From alice@example.org Mon Jan  1 00:00:00 2024\n" + posted)
                report = reader.read(mail.crlf(self.list.handed[-1].data))
                self.assertEqual((report["author"], report["via"], report["content"]),
                                 ("alice@example.org", ["list-a@example.org"], content))

    def test_layers_that_members_could_not_open_are_refused(self):
        twice = mail.encrypt(mail.encrypt(self.s1, "list-a"), "list-a")
        self.list.post(mail.message(twice), status=lists.EX_DATAERR)
        self.assertIn("second envelope", self.list.log)
        self.list = lists.MailList(self.tmp / "bob", "bob", ["ec"])
        authenticated = mail.message(envelopes.FORMS["AuthenticatedData"](self.s1))
        self.assertIn("AuthenticatedData",
                      self.list.post(authenticated, status=lists.EX_DATAERR).stderr)
        self.assertEqual(self.list.handed, [])

    def test_no_mail_is_made_that_is_too_deep_to_read(self):
        deep = self.s1
        for _ in range(14):
            deep = mail.sign(deep)
        self.assertEqual(self.make_profile("bob").read(self.expand(deep))["content"], TEXT)
        refused = self.list.post(mail.message(mail.sign(deep)), status=lists.EX_DATAERR)
        self.assertIn("16 CMS layers", refused.stderr)


class ReceiptPolicies(Expanding):
    A, B = ["a1@example.org", "a2@example.org"], ["b1@example.org", "b2@example.org"]
    POLICIES = ["none", "instead-of", "in-addition-to", None]
    # Rows are the earlier list's policy and columns this list's, as in section 4.3.
    TABLE = [
        [("none",), ("none",), ("none",), ("none",)],
        [("none",), ("instead-of", B), ("instead-of", A + B), ("instead-of", A)],
        [("none",), ("instead-of", B), ("in-addition-to", A + B), ("in-addition-to", A)],
        [("none",), ("instead-of", B), ("in-addition-to", B), (None,)],
    ]

    def test_all_sixteen_cells(self):
        for (row, a), (column, b) in itertools.product(enumerate(self.POLICIES), repeat=2):
            with self.subTest(earlier=a, own=b):
                earlier = [ess.ml_data("carol", "instead-of", ["old@example.org"]),
                           ess.ml_data("list-b", a, self.A)]
                own = b if b in ("none", None) else f"{b}={','.join(self.B)}"
                expanded = self.expand(mail.sign(self.s1, Signer("list-b", [history(*earlier)])),
                                       *(["--receipt-policy", own] if own else []))
                *kept, added = entries(expanded)
                expected = der.parse(ess.ml_data("list-a", *self.TABLE[row][column]))
                self.assertEqual([entry.raw for entry in kept], earlier)
                self.assertEqual([field.raw for field in added.children[2:]],
                                 [field.raw for field in expected.children[2:]])

    def test_a_members_receipt_follows_the_policy(self):
        posted = mail.triple_wrap(TEXT, Signer("alice", [ess.receipt_request()]), to=["list-a"])
        bob = self.make_profile("bob")
        for policy, to in (("none", []), ("instead-of=carol@example.org", ["carol@example.org"]),
                           ("in-addition-to=carol@example.org",
                            ["alice@example.org", "carol@example.org"])):
            with self.subTest(policy):
                receipt = bob.read(self.expand(posted, "--receipt-policy", policy))["receipt"]
                self.assertEqual(sorted(receipt["to"]), to)

    def test_a_bad_policy_is_a_usage_error(self):
        for policy in ("all", "instead-of=", "instead-of=nobody", "in-addition-to=é@example.org"):
            self.list.post(mail.message(), "--receipt-policy", policy, status=lists.EX_USAGE)
