"""Replies and drafts in an IMAP account that keeps no copies."""

import imaplib

from support import compose, imap, mail, sealed
from support.compose import TRIPLE_WRAP
from support.thunderbird import wait_for

ROUTES = 'ChromeUtils.importESModule("resource://essmail-test/routes.mjs")'


class OnTheServer(compose.TestCase):
    @classmethod
    def prepare(cls, profile):
        super().prepare(profile)
        cls.server = cls.enterClassContext(imap.Server())

    def test_reply_inherits_and_its_draft_comes_back_whole(self):
        server = self.server
        with imaplib.IMAP4("127.0.0.1", server.port) as client:
            client.create("Drafts")
            client.subscribe("Drafts")
        inbox = self.tb.js(f"return {ROUTES}.addImapAccount(args[0], false);", server.port)
        drafts = inbox.replace("INBOX", "Drafts")
        self.tb.wait("Boolean(tb.folder(args[0]))", drafts)
        self.tb.js("tb.identity().draftsFolderURI = args[0];", drafts)

        def fetch(folder):
            return self.tb.js(f"return {ROUTES}.fetchNew(args[0]);", folder)

        content = mail.encrypt(sealed.labelled("CONFIDENTIAL", "Heron."), "alice")
        server.deliver(mail.message(content, sender="bob@example.org", to="alice@example.org"))
        original = fetch(inbox)
        self.tb.open(original)
        window = self.compose("Reply", original)
        window.wait_marking("EXAMPLE CONFIDENTIAL")
        self.assertEqual(window.options(TRIPLE_WRAP).deliver("SaveAsDraft"), "")
        window.close()

        draft = wait_for(lambda: fetch(drafts), "the draft")
        self.assertNotIn(b"Heron", self.tb.source(draft))
        self.compose("Draft", draft).send()
        opened = self.sent()
        self.assertEqual((opened.layers, opened.label(), "Heron." in opened.text),
                         (["signed", "enveloped", "signed"], sealed.label("CONFIDENTIAL"), True))
