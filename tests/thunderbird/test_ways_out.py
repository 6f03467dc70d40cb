"""Refused content has no way out of a local folder."""

from support import mail, reader, tools, ways_out
from support.reader import ALLOWED, FILE, FILE_NAME, REFUSED, TEXT, content, labelled

SEARCH = "mail.search_encrypted_bodies"


class LocalFolder(ways_out.Routes, reader.TestCase):
    def deliver(self, message):
        return self.tb.add(message)

    def test_triple_wrapped_mail_is_edited_whole_and_stays_encrypted(self):
        for kind in ("Reply", "ForwardInline", "EditAsNew"):
            with self.subTest(kind):
                draft = self.composing(kind)(self.uri("triple-wrapped", ALLOWED))
                self.assertIn(TEXT, draft["text"])
                self.assertTrue(draft["encrypt"])
                expected = {} if kind == "Reply" else {FILE_NAME: FILE.decode("latin-1")}
                self.assertEqual(draft["attachments"], expected)

    def test_mail_that_only_the_library_opens_stays_encrypted_in_the_editor(self):
        # With no label, so that only the envelope can be what turns encryption on.
        message = mail.message(mail.encrypt(mail.sign(content()), cipher="aes-256-gcm"))
        for kind in ("Reply", "ForwardInline", "EditAsNew"):
            for on_display in (True, False):
                with self.subTest(kind, on_display=on_display):
                    uri = self.tb.add(message)
                    self.tb.open(uri) if on_display else self.tb.js("await tb.close();")
                    draft = self.route("compose", uri, kind)
                    self.assertIn(TEXT, draft["text"])
                    self.assertTrue(draft["encrypt"])
        self.tb.js("await tb.close();")
        usual = self.tb.add(mail.message(mail.triple_wrap(content())))
        self.assertTrue(self.route("compose", usual, "Reply")["encrypt"])
        self.assertFalse(self.composing("Reply")(self.tb.add(mail.message()))["encrypt"])

    def test_filter_still_forwards_plain_mail_inline(self):
        self.tb.js("Services.prefs.setIntPref('mail.forward_message_mode', 2);")
        uri = self.deliver(mail.message(mail.text(TEXT)))
        sent = self.sent_by_filter(uri, "Forward", "carol@example.org")
        self.assertIn(TEXT, ways_out.decoded(sent))
        self.assertNotIn(b"message/rfc822", sent)

    def test_summary_on_display_follows_the_clearance(self):
        uris = [self.uri("clear-signed", ALLOWED), self.deliver(mail.message())]
        self.assertIn(TEXT, self.route("summary", uris))
        words = ["clearance", "set", "--policy", reader.POLICY, "--up-to"]
        self.addCleanup(self.change, *words, "CONFIDENTIAL")
        self.profile.run(*words, "PUBLIC")
        summary = tools.wait_for(
            lambda: "withheld" in (text := self.route("readSummary", 2)) and text, "the notice")
        self.assertNotIn("heron", summary)

    def test_body_search_does_not_decrypt_until_the_add_on_is_gone(self):
        uri = self.uri("encrypted", REFUSED)
        self.assertFalse(self.route("bodySearch", uri, "heron"))
        self.assertTrue(self.route("bodySearch", self.uri("clear-signed", ALLOWED), "heron"))
        self.addCleanup(self.tb.set_addon_enabled, True)
        self.tb.set_addon_enabled(False)
        self.assertTrue(self.route("bodySearch", uri, "heron"))
        self.assertEqual(self.tb.js("return [Services.prefs.prefIsLocked(args[0]),"
                                    "Services.prefs.prefHasUserValue(args[0])];", SEARCH),
                         [False, False])

    def test_attached_encrypted_message_opens_only_through_the_gate(self):
        for classification in (ALLOWED, REFUSED):
            attached = mail.attached_message(reader.message(classification, "triple-wrapped"))
            uri = self.tb.add(mail.message(mail.multipart(mail.text("See below."), attached)))
            self.assertNotIn("heron", repr(self.tb.open(uri)) + self.route("partURLs", uri))
            self.assertEqual(self.route("openAttached")["body"].count(TEXT),
                             classification == ALLOWED)

    def test_ciphertext_that_is_one_part_of_a_body_is_never_decrypted(self):
        envelope = mail.encrypt(mail.sign(content(), labelled(REFUSED)))
        for subtype in ("mixed", "alternative", "related", "digest"):
            for parts in ([envelope], [envelope, mail.text()], [mail.text(), envelope]):
                with self.subTest(subtype):
                    uri = self.tb.add(mail.message(mail.multipart(*parts, subtype=subtype)))
                    came_out = [self.tb.open(uri), self.route("partURLs", uri),
                                self.route("extensionAPI", uri, "getRaw", {"decrypt": True}),
                                self.route("copyDecrypted", uri)]
                    self.assertNotIn("heron", repr(came_out))

    def test_deleting_an_attachment_never_stores_the_notice_in_place_of_the_message(self):
        def delete_from(classification):
            folder = f"Deleting{classification}"
            uri = self.tb.add(mail.message(mail.multipart(
                mail.attachment(b"spare", "spare.bin"),
                mail.sign(mail.text(TEXT), labelled(classification)))), folder)
            self.tb.open(uri)
            self.route("deleteAttachment", uri)
            kept, = self.tb.messages(folder)
            return ways_out.decoded(self.tb.source(kept))

        self.assertIn("You deleted an attachment", delete_from(ALLOWED))
        self.assertRegex(delete_from(REFUSED), f"(?s)^spare.*{TEXT}")
