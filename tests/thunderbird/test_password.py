"""A profile with a primary password."""

from support import reader
from support.reader import ALLOWED, REFUSED


class PrimaryPassword(reader.TestCase):
    password = "correct horse"

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.tb.set_primary_password(cls.password)

    def setUp(self):
        super().setUp()
        self.tb.js("await tb.close();")
        self.tb.lock()

    def test_one_prompt_opens_every_message(self):
        self.tb.answer_dialogs(self.password)
        self.assert_shows(self.tb.open(reader.message(ALLOWED, "triple-wrapped")))
        self.assert_shows(self.tb.open(reader.message(ALLOWED, "encrypted"), "tab"))
        self.assert_withholds(self.tb.open(reader.message(REFUSED, "encrypted")))
        self.assertEqual(len(self.tb.dialogs()), 1)

    def test_cancelling_withholds_and_the_next_opening_asks_again(self):
        for shape in ("encrypted", "triple-wrapped"):
            self.tb.answer_dialogs(False)
            uri = self.tb.add(reader.message(ALLOWED, shape))
            self.assert_withholds(self.tb.open(uri))
            self.assertEqual(len(self.tb.dialogs()), 1)
        self.tb.answer_dialogs(self.password)
        self.assert_shows(self.tb.open(uri))

    def test_signed_mail_and_unattended_reading_never_prompt(self):
        self.tb.answer_dialogs()
        self.assert_shows(self.tb.open(reader.message(ALLOWED)))
        uri = self.tb.add(reader.message(ALLOWED, "triple-wrapped"))
        came_out = [self.tb.js("return tb.stream(args[0], 'filter');", uri),
                    self.route("notification", uri), self.route("extensionAPI", uri, "getFull", {})]
        self.assertNotIn("heron", repr(came_out))
        self.assertEqual(self.tb.dialogs(), [])
