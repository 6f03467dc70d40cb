"""Each form that mail arrives in gives the verdict of the clean message."""


from support import forms, mail, reader
from support.reader import ALLOWED, REFUSED, TEXT, labelled


class Forms(reader.TestCase):
    def open(self, message):
        # A folder would alter these two as it stored them.
        as_file = message.startswith((b"From ", b"\xef\xbb\xbf")) or b"\0" in message
        return self.tb.open(message, "file" if as_file else "pane")

    def test_each_form_with_an_allowed_and_a_refused_label(self):
        for name, make in forms.FORMS.items():
            with self.subTest(name):
                self.assert_shows(self.open(make(TEXT, labelled(ALLOWED))))
                shown = self.open(make(TEXT, labelled(REFUSED)))
                self.assert_withholds(shown)
                self.assertEqual((shown.marking, shown.attachments), ("EXAMPLE SECRET", []))

    def test_envelope_that_only_thunderbird_finds_stays_shut(self):
        envelope = mail.encrypt(mail.sign(mail.text(TEXT), labelled(REFUSED)))
        # To Thunderbird a bare CR in a header is no line break.
        hidden = (b"X-Note: a\r\rb\r\n" + envelope,
                  mail.sign(envelope).replace(b"micalg=", b"micalg\r="))
        uris = [self.tb.add(mail.message(wrap(entity)))
                for entity in hidden for wrap in (bytes, mail.sign, mail.encrypt)]
        for uri in uris:
            self.assertNotIn("heron", repr(self.tb.open(uri)) + self.route("partURLs", uri))
        self.addCleanup(self.tb.set_addon_enabled, True)
        self.tb.set_addon_enabled(False)
        for uri in (uris[0], uris[1], uris[3]):
            self.assertIn(TEXT, self.tb.open(uri).body)

    def test_each_form_of_a_labelled_part(self):
        for name, make in forms.PARTS.items():
            for classification, marking in ((ALLOWED, "CONFIDENTIAL"), (REFUSED, "SECRET")):
                with self.subTest(name, marking=marking):
                    uri = self.tb.add(make(TEXT, labelled(classification)))
                    shown = self.tb.open(uri)
                    self.assertRegex(shown.body, "See below|List footer")
                    self.assertIn(f"Contains a part marked EXAMPLE {marking}", shown.banner)
                    self.assertIsNone(shown.marking)
                    saved = b"".join(map(self.tb.attachment, shown.attachments)).decode("latin-1")
                    self.assertEqual(TEXT in shown.body + saved, classification == ALLOWED)
