"""Writing new mail in the compose window."""

import email

from support import compose, der, ess, sealed
from support.compose import TRIPLE_WRAP, category, receipts_from

FRENCH = "Voilà l'été, à 20 € près."


class Composing(compose.TestCase):
    def ledger(self):
        return self.profile.run("receipt", "list").text

    def test_picker_offers_what_policy_and_clearance_allow(self):
        window = self.compose()
        self.assertEqual(window.state().classes, ["No label", "PUBLIC", "INTERNAL", "CONFIDENTIAL"])
        window.pick("CONFIDENTIAL").open_options()

        def offered():
            return window.js("return [...$('#essmail-inner-tags').querySelectorAll('input')]"
                             ".map(each => each.value).filter(each => /^(Data|Rel)/.test(each));")

        countries = ["Release=CAN", "Release=FRA", "Release=JPN"]
        self.assertEqual(offered(), ["Data=FINANCE", "Data=HEALTH", *countries])
        window.click(category("Data=HEALTH"))
        self.assertEqual(offered(), ["Data=FINANCE", "Data=HEALTH"])
        self.assertEqual(window.text_of("#essmail-inner-marking"), "EXAMPLE CONFIDENTIAL HEALTH")
        window.pick("INTERNAL", "essmail-inner-class")
        self.assertEqual(offered(), ["Data=FINANCE", *countries])
        window.click(category("Release=JPN")).accept()
        self.assertIn("not cleared", window.text_of("#essmail-inner-problem"))
        window.click("#essmail-options-cancel")
        self.assertEqual(window.state().marking, "EXAMPLE CONFIDENTIAL")

    def test_every_option_reaches_the_wire_and_the_sent_copy_is_readable(self):
        binary = bytes(range(256)) * 40
        window = self.compose(body=FRENCH, cc="carol@example.org")
        window.do("attach", str(self.profile.file(binary, ".bin"))).pick("INTERNAL").open_options()
        window.do("type", "essmail-inner-mark", "Équipe <b>")
        window.click(receipts_from("list"), '#essmail-receipts-list [value="carol@example.org"]',
                     TRIPLE_WRAP, "#essmail-version-one")
        window.do("type", "essmail-receipts-to", "alice@example.org; desk@example.org")
        window.pick("PUBLIC", "essmail-outer-class").accept()
        self.assertEqual(window.state().marking, "EXAMPLE INTERNALÉquipe <b>")
        window.send()

        opened = self.sent("carol")
        self.assertEqual(opened.layers, ["signed", "enveloped", "signed"])
        self.assertEqual(email.message_from_bytes(opened.signed[0]).get_content_type(),
                         "multipart/signed")
        self.assertEqual(opened.label(0), sealed.label("PUBLIC"))
        self.assertEqual(opened.label(1), sealed.label("INTERNAL", privacy_mark="Équipe <b>"))
        self.assertEqual(
            ess.attribute(ess.RECEIPT_REQUEST, opened.attribute(ess.RECEIPT_REQUEST).raw),
            ess.receipt_request(["alice@example.org", "desk@example.org"], ["carol@example.org"],
                                opened.attribute(ess.CONTENT_IDENTIFIER).content))
        self.assertIsNotNone(opened.attribute(ess.SIGNING_CERTIFICATE))
        self.assertIn(FRENCH, opened.text)
        self.assertEqual(next(opened.mime.iter_attachments()).get_content(), binary)
        self.assertIn("test_every_option", self.ledger())

        shown = self.tb.open(self.tb.messages("Sent")[-1])
        self.assertEqual((shown.marking, FRENCH in shown.body), ("EXAMPLE INTERNAL", True))
        self.assertEqual(self.tb.errors(), [])

    def test_lowest_class_is_only_signed_and_goes_as_7_bit(self):
        window = self.compose(body=FRENCH).pick("PUBLIC")
        window.options(f'#essmail-equivalents [value="{sealed.X411}"]').send()
        opened = self.sent()
        self.assertEqual((opened.layers, opened.label()), (["signed"], sealed.label("PUBLIC")))
        self.assertEqual(opened.attribute(ess.EQUIVALENT_LABELS).raw,
                         der.sequence(ess.label(sealed.X411, 1)))
        self.assertTrue(self.sink.deliveries[0].data.isascii())
        self.assertIn(FRENCH, opened.text)

    def test_higher_class_turns_encryption_on_and_the_user_may_turn_it_off(self):
        window = self.compose().pick("PUBLIC")
        self.assertEqual((window.state().encrypt, window.state().sign), (False, True))
        self.assertTrue(window.pick("INTERNAL").options(TRIPLE_WRAP).state().encrypt)
        window.click("#button-encryption")
        state = window.wait(lambda state: "is not encrypted" in state.notices)
        self.assertEqual(state.summary, "")
        window.send()
        self.assertEqual(self.sent().layers, ["signed"])

    def test_mail_without_options_is_written_by_thunderbird(self):
        self.compose().pick("PUBLIC").pick("No label").send()
        self.assertEqual(self.sent().layers, [])
        window = self.compose()
        window.js("win.toggleGlobalSignMessage();")
        window.send()
        opened = self.sent(cades=False)
        self.assertEqual(opened.layers, ["signed"])
        self.assertIsNone(opened.attribute(ess.SIGNING_CERTIFICATE_V2))

    def test_recipient_who_falls_short_stops_the_send(self):
        self.profile.run("clearance", "set", "--for", "list-a@example.org", "--policy", "EXAMPLE",
                         "--up-to", "INTERNAL")
        window = self.compose(cc="list-a@example.org").pick("CONFIDENTIAL")
        complaint = "list-a@example.org is not cleared for EXAMPLE CONFIDENTIAL"
        window.wait(lambda state: complaint in state.notices)
        self.assert_stopped(window, complaint)
        window.pick("INTERNAL").wait(lambda state: "not cleared" not in state.notices)
        window.send()
        self.assertEqual(self.sent("list-a").label(), sealed.label("INTERNAL"))

    def test_missing_certificate_stops_the_send_and_keeps_the_draft(self):
        window = self.compose(cc="dan@example.org, revoked@example.org").pick("INTERNAL")
        draft = window.options(receipts_from("all")).save()
        prompts = self.assert_stopped(window, "dan@example.org", "revoked@example.org")
        self.assertNotIn("bob@", prompts)
        self.assertIn(draft, self.tb.messages("Drafts"))
        self.assertIn("Text.", window.state().body)
        self.assertNotIn("test_missing_certificate", self.ledger())

    def test_identity_must_have_a_certificate_and_its_key(self):
        def choose(key):
            return self.tb.js("const old = tb.identity().getCharAttribute('signing_cert_dbkey');"
                              "tb.identity().setCharAttribute('signing_cert_dbkey', args[0]);"
                              "return old;", key)

        bobs = self.tb.js("""const all = await Cc["@mozilla.org/security/x509certdb;1"]
            .getService(Ci.nsIX509CertDB).getCerts();
            return all.find(each => each.emailAddress == "bob@example.org").dbKey;""")
        self.addCleanup(choose, choose(""))
        window = self.compose().pick("PUBLIC")
        self.assert_stopped(window, "alice@example.org has no S/MIME certificate for signing")
        choose(bobs)
        self.assert_stopped(window, "key", answers=[True, True])

    def test_bcc_with_encryption_is_confirmed_and_the_header_stays_home(self):
        window = self.compose(bcc="carol@example.org").pick("INTERNAL")
        self.assert_stopped(window, "find out who is in Bcc", answers=[False])
        window.send(True)
        delivery = self.sink.deliveries[0]
        self.assertEqual(delivery.recipients, ["bob@example.org", "carol@example.org"])
        self.assertNotIn(b"carol", delivery.data + self.sent("carol").content)

    def test_request_is_recorded_only_once_the_mail_has_left(self):
        window = self.compose().options(receipts_from("first-tier"))
        self.sink.stop()
        self.tb.js("tb.MailServices.outgoingServer.defaultServer"
                   ".QueryInterface(Ci.nsISmtpServer).closeCachedConnections();")
        try:
            self.assert_stopped(window, answers=[True])
        finally:
            self.sink.start()
        self.assertNotIn("test_request_is_recorded", self.ledger())
        window.send()
        self.assertEqual(self.ledger().count("test_request_is_recorded"), 1)

    def test_setting_that_requires_a_label(self):
        self.profile.run("config", "set", "require-label", "yes")
        self.addCleanup(self.profile.run, "config", "set", "require-label", "no")
        window = self.compose()
        self.assert_stopped(window, "needs a label")
        self.assert_stopped(window, "needs a label", mode="Later")
        window.pick("PUBLIC").send()

    def test_defaults_belong_to_the_identity(self):
        self.addCleanup(self.profile.run, "defaults", "set", "alice@example.org")
        self.tb.js("""const other = tb.MailServices.accounts.createIdentity();
            other.email = "home@example.org";
            tb.MailServices.accounts.accounts[0].addIdentity(other);""")
        self.compose().pick("INTERNAL").options(receipts_from("all"), "#essmail-remember").close()

        def switch(window):
            window.js("const menu = $('#msgIdentity'); menu.selectedIndex = 1;"
                      "win.LoadIdentity(false);")
            return window.state().marking

        window = compose.Compose(self.tb)
        state = window.wait_marking("EXAMPLE INTERNAL")
        self.assertEqual((state.encrypt, state.summary), (True, "Signed receipts"))
        self.assertEqual(switch(window), "")
        self.assertEqual(switch(self.compose()), "EXAMPLE INTERNAL")

    def test_label_holds_the_window_to_smime(self):
        self.tb.js("tb.identity().setUnicharAttribute('openpgp_key_id', 'FBFCC82A015E7330');"
                   "tb.identity().setIntAttribute('e2etechpref', 2);")
        self.addCleanup(self.tb.js, "tb.identity().setUnicharAttribute('openpgp_key_id', '');")
        self.tb.answer_dialogs()
        window = self.compose()
        self.assertTrue(window.state().openpgp)
        window.pick("INTERNAL").js("win.onEncryptionChoice('OpenPGP');")
        self.assertFalse(window.state().openpgp)
        window.js("win.gSelectedTechnologyIsPGP = true;")
        window.send()
        opened = self.sent()
        self.assertEqual((opened.layers, opened.label()),
                         (["enveloped", "signed"], sealed.label("INTERNAL")))

    def test_turning_the_add_on_off_does_not_let_labelled_text_out(self):
        plain = self.compose()
        plain.js("win.keptForTest = true;")
        window = self.compose().pick("INTERNAL")
        self.tb.set_addon_enabled(False)
        try:
            self.assertIsNone(window.state().marking)
            self.assert_stopped(window, "needs essmail")
            self.assert_stopped(window, "needs essmail", mode="SaveAsDraft")
            self.assertIn("mail:composeOnSend", self.tb.js(
                "return String([...Services.wm.getEnumerator('msgcompose')]"
                ".find(each => each.keptForTest).CompleteGenericSendMessage);"))
        finally:
            self.tb.set_addon_enabled(True)
        window.wait_marking("EXAMPLE INTERNAL")
        window.send()
        self.assertEqual(self.sent().label(), sealed.label("INTERNAL"))
        self.assertNotIn(b"Text.", self.sink.deliveries[0].data)
