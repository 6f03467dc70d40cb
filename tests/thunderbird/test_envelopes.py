"""Each kind of CMS is shown or withheld like the signed message inside it."""

from support import reader
from support import envelopes, mail, nss
from support.reader import ALLOWED, REFUSED, labelled


class Envelopes(reader.TestCase):
    @classmethod
    def options(cls):
        nss.make_database(cls.profile.path, ["bob", "ec"])
        return {}

    def open(self, make, classification):
        signed = mail.sign(reader.content(), labelled(classification))
        return self.tb.open(mail.message(make(signed)))

    def test_each_form_with_an_allowed_and_a_refused_label(self):
        for name, make in envelopes.FORMS.items():
            with self.subTest(name):
                shown = self.open(make, ALLOWED)
                self.assert_shows(shown)
                self.assertEqual(self.tb.attachment(reader.FILE_NAME), reader.FILE)
                self.assertEqual(shown.encrypted == "ok", name in envelopes.ENVELOPES)
                self.assert_withholds(self.open(make, REFUSED))
