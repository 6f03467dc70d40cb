"""Opening a message that asks for a signed receipt."""

from support import receipts_ui
from support import ess, mail, ocsp, pki, receipts, tools
from support.receipts import ALICE, BOB, CAROL, signed_request, through_list
from support.thunderbird import PLACES


class Sending(receipts_ui.Case):
    options = {"prefs": {"security.OCSP.enabled": 1, "security.notification_enable_delay": 0}}

    def assert_no_receipt(self, uri):
        self.assertIn("Hello.", self.tb.open(uri).body)
        self.assert_sent(0)
        self.assertIsNone(self.ui("bar"))

    def test_once_in_every_place(self):
        for count, place in enumerate(PLACES, 1):
            with self.subTest(place):
                message = mail.message(signed_request())
                self.tb.open(message, place)
                self.assertIn(f"was sent to {ALICE}", self.bar("sent")["text"])
                delivery = self.sink.wait(count)
                self.assertEqual((delivery.sender, delivery.recipients), (BOB, [ALICE]))
                receipts.openssl_verify(delivery.data, message)
                self.tb.open(message, PLACES[count % len(PLACES)])
                self.bar("sent")
                self.assert_sent(count)
        self.tb.open(mail.message())
        self.assertIsNone(self.ui("bar"))

    def test_encrypted(self):
        inner = signed_request(opaque=True)
        self.tb.open(mail.message(mail.sign(mail.encrypt(inner))))
        receipts.openssl_verify(mail.decrypt(mail.verify(self.sink.wait().data), "alice"), inner)

    def test_asks_then_sends(self):
        self.tb.open(mail.message(signed_request(to=[ALICE, CAROL])))
        bar = self.bar("ask")
        self.assertIn(f"{ALICE}, {CAROL}", bar["text"])
        self.assertEqual(bar["buttons"], ["Send Receipt", "Decline"])
        self.assert_sent(0)
        self.ui("press", "Send Receipt")
        self.bar("sent")
        self.assertEqual(self.sink.wait().recipients, [ALICE, CAROL])

    def test_declining_is_remembered(self):
        uri = self.tb.add(mail.message(signed_request(to=[CAROL])))
        self.tb.open(uri)
        self.ui("press", "Decline")
        self.bar("declined")
        self.tb.open(uri, "tab")
        self.assertEqual(self.bar("declined")["buttons"], [])
        self.assert_sent(0)

    def test_follows_the_lists_policy(self):
        self.assert_no_receipt(mail.message(through_list(signed_request(),
                                                         ess.ml_data("list-a", "none"))))
        self.tb.open(mail.message(through_list(signed_request(),
                                               ess.ml_data("list-a", "instead-of", [CAROL]))))
        self.ui("press", "Send Receipt")
        self.assertEqual(self.sink.wait().recipients, [CAROL])

    def test_none_for_junk_drafts_or_refused_mail(self):
        message = mail.message(signed_request())
        self.assert_no_receipt(self.tb.add(message, "Junk"))
        self.assert_no_receipt(self.tb.add(message, "Drafts"))
        marked = self.tb.add(message)
        self.tb.js("tb.header(args[0]).setStringProperty('junkscore', '100');", marked)
        self.assert_no_receipt(marked)
        self.tb.open(mail.message(signed_request("alice", ess.security_label("1.2.3", 1))))
        self.assert_sent(0)
        self.tb.open(message)
        self.sink.wait()

    def test_none_for_an_attached_message(self):
        inner = mail.attached_message(mail.message(signed_request(), subject="Inner"))
        self.assert_no_receipt(mail.message(mail.multipart(mail.text(), inner)))
        self.tb.js("""Services.prefs.setIntPref("mail.openMessageBehavior", 0);
                      const window = tb.messageWindow();
                      await tb.followWindow(
                        () => window.currentAttachments[0].open(window.browsingContext));""")
        self.assertEqual(self.tb.shown().subject, "Inner")
        self.assert_sent(0)

    def test_none_until_a_person_opens_it(self):
        uri = self.tb.add(mail.message(signed_request()))
        for query in ("filter", "print", "quotebody"):
            self.assertIn("Hello.", self.tb.js("return tb.stream(...args);", uri, query))
        self.assert_sent(0)
        self.tb.open(uri)
        self.sink.wait()

    def test_waits_while_offline(self):
        self.tb.js("Services.io.offline = true;")
        try:
            self.tb.open(mail.message(signed_request()))
            self.assertIn("offline", self.bar("waiting")["text"])
            self.assert_sent(0)
        finally:
            self.tb.js("Services.io.offline = false;")
        self.bar("sent")
        self.assert_sent(1)

    def test_waits_while_the_server_is_down(self):
        self.tb.js("tb.MailServices.outgoingServer.defaultServer.closeCachedConnections();")
        self.sink.stop()
        try:
            self.tb.open(mail.message(signed_request()))
            self.ui("press", "Decline")
            self.bar("declined")
            self.tb.open(mail.message(signed_request()))
            self.assertIn("could not be reached", self.bar("waiting")["text"])
        finally:
            self.sink.start()
        self.bar("sent")
        self.assert_sent(1)

    def test_signer_under_an_authority_known_only_from_the_message(self):
        signer = pki.issue("dana", issuer=pki.issue("middle-ca", authority=True))
        self.tb.open(mail.message(signed_request(signer, opaque=True)))
        self.assertEqual(self.sink.wait().recipients, [signer.email])

    def test_revocation_is_checked_first(self):
        responder = self.enterContext(ocsp.Responder())
        good, revoked = responder.issue("erin"), responder.issue("frank", revoked=True)
        self.tb.open(mail.message(signed_request(revoked)))
        self.assertIn("revoked", self.bar("revoked")["text"])
        self.assert_sent(0)

        # Thunderbird answers scripts, on its UI thread, while the responder keeps it waiting.
        self.tb.js("Services.prefs.setIntPref('security.OCSP.timeoutMilliseconds.soft', 5000);")
        responder.open.clear()
        asked = responder.requests
        self.tb.open(mail.message(signed_request(good)))
        tools.wait_for(lambda: responder.requests > asked, "a query")
        self.assertEqual(self.tb.js("return 1 + 1;"), 2)
        responder.open.set()
        self.assertEqual(self.sink.wait().recipients, [good.email])

    def test_waits_for_a_required_responder(self):
        responder = self.enterContext(ocsp.Responder())
        responder.broken = True
        self.tb.js("Services.prefs.setBoolPref('security.OCSP.require', true);")
        self.addCleanup(self.tb.js, "Services.prefs.clearUserPref('security.OCSP.require');")
        self.tb.open(mail.message(signed_request(responder.issue("grace"))))
        self.assertIn("could not confirm", self.bar("waiting")["text"])
        self.assertEqual(self.sink.deliveries, [])
        self.ui("press", "Decline")
        self.bar("declined")
