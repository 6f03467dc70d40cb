"""The global index holds only what the reader may see now, and nothing that was encrypted."""

from support import mail, reader, thunderbird
from support.reader import ALLOWED, POLICY, REFUSED, TEXT, content, labelled


class GlobalIndex(reader.TestCase):
    @classmethod
    def options(cls):
        return {"prefs": {"mailnews.database.global.indexer.enabled": True}}

    def setUp(self):
        super().setUp()
        # Until it has shown a clear-signed message, Thunderbird finds no text in one.
        self.tb.open(reader.message(ALLOWED))

    def entry(self, uri, condition=bool):
        return thunderbird.wait_for(
            lambda: condition(entry := self.route("indexed", uri) or "") and entry, "the index")

    def assert_forgotten(self, uri):
        self.assertIn("CONFIDENTIAL", self.entry(uri, lambda entry: "heron" not in entry))

    def indexed_while_allowed(self):
        uri = self.tb.add(reader.message(ALLOWED))
        self.assertIn(TEXT, self.entry(uri))
        return uri

    def test_refused_mail_is_not_indexed(self):
        self.indexed_while_allowed()
        signed = mail.sign(content(), labelled(REFUSED))
        for entity in (signed, mail.multipart(signed, mail.text("Footer"))):
            self.assertNotIn("heron", self.entry(self.tb.add(mail.message(entity))))

    def test_encrypted_text_is_not_indexed_even_after_it_was_read(self):
        for cipher in ("aes-256-cbc", "aes-256-gcm"):
            message = mail.message(mail.triple_wrap(content(), labelled(ALLOWED), cipher=cipher))
            self.assert_shows(self.tb.open(message, "file"))
            self.assertNotIn("heron", self.entry(self.tb.add(message)))

    def test_index_follows_the_clearance_down_and_up(self):
        uri = self.indexed_while_allowed()
        self.clear_to("PUBLIC")
        self.assert_forgotten(uri)
        self.clear_to("SECRET")
        self.assertIn(TEXT, self.entry(uri, lambda entry: "heron" in entry))

    def test_clearance_lowered_while_thunderbird_is_closed(self):
        uri = self.indexed_while_allowed()
        self.addCleanup(self.change, "clearance", "set", "--policy", POLICY,
                        "--up-to", "CONFIDENTIAL")
        self.tb.stop()
        self.profile.run("clearance", "set", "--policy", POLICY, "--up-to", "PUBLIC")
        self.tb.start()
        self.assert_forgotten(uri)

    def test_mail_indexed_without_the_add_on_is_indexed_again(self):
        self.tb.set_addon_enabled(False)
        uri = self.tb.add(reader.message(REFUSED))
        self.assertIn(TEXT, self.entry(uri))
        self.tb.set_addon_enabled(True)
        self.assertIn("SECRET", self.entry(uri, lambda entry: "heron" not in entry))
