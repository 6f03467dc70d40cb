"""Receipts in an IMAP mailbox of which Thunderbird keeps no copies."""

import imaplib

from support import receipts_ui
from support import imap, mail, receipts
from support.receipts import ALICE, BOB, answer, reply, signed_request

ROUTES = "ChromeUtils.importESModule('resource://essmail-test/routes.mjs')"


class Imap(receipts_ui.Case):
    user = "alice"

    def test_counted_unread_and_answered_on_opening(self):
        server = self.enterContext(imap.Server())
        inbox = self.tb.js(f"return {ROUTES}.addImapAccount(args[0], false);", server.port)

        def arrive(message):
            server.deliver(message)
            return self.tb.js(f"return {ROUTES}.fetchNew(args[0]);", inbox)

        signed = signed_request()
        self.tb.open(self.tb.add(mail.message(signed), "Sent"))
        self.panel("0 of 1 signed")
        asking = mail.message(signed_request("bob"), sender=BOB, to=ALICE)
        uri = arrive(asking)
        arrive(reply(answer(signed)))
        self.panel("1 of 1 signed")
        self.assert_sent(0)
        with imaplib.IMAP4("127.0.0.1", server.port) as client:
            client.select("INBOX", readonly=True)
            self.assertEqual(client.search(None, "UNSEEN"), ("OK", [b"1 2"]))

        self.tb.open(uri)
        receipts.openssl_verify(self.sink.wait().data, asking)
