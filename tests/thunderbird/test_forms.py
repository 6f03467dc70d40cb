"""Each form that mail arrives in gives the verdict of the clean message."""


from support import forms, reader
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
