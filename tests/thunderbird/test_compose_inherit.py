"""Labels and options pass from a message to its replies, forwards, drafts and templates."""

import base64
import json

from support import cms, compose, ess, mail, sealed
from support.compose import TRIPLE_WRAP, Compose, category, receipts_from

WORDS = "The heron flies at dawn."
CONFIDENTIAL = "EXAMPLE CONFIDENTIAL"


def draft_header(**options):
    return {"X-Essmail-Draft": base64.b64encode(json.dumps(options).encode()).decode()}


class Inheriting(compose.TestCase):
    def test_each_way_of_reusing_a_message_inherits(self):
        uri = self.receive(mail.sign(mail.encrypt(sealed.labelled("CONFIDENTIAL", WORDS), "alice"),
                                     "bob"))
        self.tb.open(uri)
        for kind in ("Reply", "ForwardInline", "ForwardAsAttachment", "EditAsNew", "Redirect"):
            with self.subTest(kind):
                # No waiting for the marking: a quick send must not overtake the label.
                self.compose(kind, uri, to="carol@example.org").send()
                opened = self.sent("carol")
                self.assertEqual((opened.layers, opened.label()),
                                 (["enveloped", "signed"], sealed.label("CONFIDENTIAL")))
                if kind != "ForwardAsAttachment":
                    self.assertIn(WORDS, opened.text)

    def test_lowering_takes_a_confirmation(self):
        uri = self.receive(sealed.labelled("CONFIDENTIAL", WORDS))
        for choice, label in [("INTERNAL", sealed.label("INTERNAL")), ("No label", None)]:
            self.sink.deliveries.clear()
            window = self.compose("Reply", uri)
            window.wait_marking(CONFIDENTIAL)
            window.pick(choice).wait(lambda state: CONFIDENTIAL in state.notices)
            self.assert_stopped(window, CONFIDENTIAL, answers=[False])
            window.send(True)
            self.assertEqual(self.sent(cades=False).label(), label)

    def test_mail_brought_in_later_raises_the_label(self):
        with_file = mail.sign(
            mail.multipart(mail.text(WORDS), mail.attachment(b"figures", "figures.bin")),
            cms.Signer("bob", [ess.security_label(sealed.EXAMPLE, 30)]))
        uri = self.receive(with_file)
        self.tb.open(uri)
        part = self.tb.js("return tb.messageWindow().currentAttachments[0].url;")
        saved = str(self.profile.file(self.tb.source(uri)))
        for source in ([uri], [saved], [part], [part, uri], None):
            with self.subTest(source):
                window = self.compose().pick("PUBLIC")
                if source:
                    window.do("attach", *source)
                else:
                    window.js("win.QuoteSelectedMessage();")
                self.assertTrue(window.wait_marking(CONFIDENTIAL).encrypt)
                window.close()

    def test_forwarding_several_takes_the_highest(self):
        uris = [self.receive(sealed.labelled(name))
                for name in ("PUBLIC", "CONFIDENTIAL", "INTERNAL")]
        self.compose("ForwardAsAttachment", *uris, to="bob@example.org", subject="Three").send()
        self.assertEqual(self.sent().label(), sealed.label("CONFIDENTIAL"))

    def test_reply_from_an_opened_file_inherits(self):
        self.tb.open(mail.message(sealed.labelled("CONFIDENTIAL"), sender="bob@example.org"),
                     "file")
        self.addCleanup(self.tb.js, "await tb.close();")
        window = Compose(self.tb, None)
        window.js("await compose.follow(() => tb.messageWindow().commandController"
                  ".doCommand('cmd_reply'));")
        window.wait_marking(CONFIDENTIAL)

    def test_reply_to_an_attached_message_inherits_from_the_mail_round_it(self):
        inner = mail.attached_message(mail.message(mail.text(WORDS), sender="carol@example.org"))
        self.tb.open(self.receive(mail.sign(
            mail.multipart(mail.text(), inner),
            cms.Signer("bob", [ess.security_label(sealed.EXAMPLE, 30)]))))
        self.addCleanup(self.tb.js, "await tb.close();")
        window = Compose(self.tb, None)
        window.js("""Services.prefs.setIntPref("mail.openMessageBehavior", 0);
          const reader = tb.messageWindow();
          await tb.followWindow(() => reader.currentAttachments[0].open(reader.browsingContext));
          const { commandController } = tb.messageWindow();
          await compose.follow(() => commandController.doCommand("cmd_reply"));""")
        self.assertIn(WORDS, window.wait_marking(CONFIDENTIAL).body)

    def test_withheld_mail_cannot_be_forwarded_unnoticed(self):
        uri = self.receive(sealed.labelled("SECRET", WORDS))
        window = self.compose("ForwardAsAttachment", uri, to="carol@example.org")
        self.assert_stopped(window, "You are not cleared for EXAMPLE SECRET")

    def test_signed_reply_refers_to_the_original(self):
        original = mail.sign(mail.text(), cms.Signer("bob", [ess.content_identifier(b"minutes")]))
        uri = self.receive(original)
        self.compose("Reply", uri).send()
        self.assertEqual(self.sent().layers, [])
        window = self.compose("Reply", uri)
        window.js("win.toggleGlobalSignMessage();")
        window.send()
        signature = cms.signer_infos(mail.content_info(original))[0][-1].content
        self.assertEqual(
            ess.attribute(ess.CONTENT_REFERENCE, self.sent().attribute(ess.CONTENT_REFERENCE).raw),
            ess.content_reference(b"minutes", signature))

    def test_forged_draft_header_changes_nothing(self):
        forged = draft_header(label={"policy": "EXAMPLE", "class": "PUBLIC"}, encrypt=False,
                              receipts={"from": "all", "to": ["spy@example.org"]})
        self.compose("EditAsNew", self.receive(mail.text(), headers=forged)).send()
        self.assertEqual(self.sent().layers, [])
        self.assertNotIn(b"essmail", self.sink.deliveries[-1].data.lower())
        for folder, kind in [("Inbox", "EditAsNew"), ("Drafts", "Draft")]:
            uri = self.receive(sealed.labelled("CONFIDENTIAL"), folder, headers=forged)
            self.compose(kind, uri, to="carol@example.org").send()
            opened = self.sent("carol")
            self.assertEqual((opened.layers, opened.label(), opened.attribute(ess.RECEIPT_REQUEST)),
                             (["enveloped", "signed"], sealed.label("CONFIDENTIAL"), None))


class Drafts(compose.TestCase):
    thunderbird_options = {"prefs": {"mail.identity.default.autoEncryptDrafts": False}}

    def write(self):
        window = self.compose(body=WORDS).pick("CONFIDENTIAL").open_options()
        window.click(category("Data=FINANCE"), receipts_from("first-tier"), TRIPLE_WRAP)
        return window.pick("PUBLIC", "essmail-outer-class").accept()

    def assert_sent_whole(self):
        opened = self.sent()
        finance = ess.category("restrictive", sealed.EXAMPLE + ".1", [0])
        self.assertEqual([opened.label(0), opened.label(1)],
                         [sealed.label("PUBLIC"), sealed.label("CONFIDENTIAL", finance)])
        self.assertEqual(opened.attribute(ess.RECEIPT_REQUEST)[1].content, b"\1")
        self.assertIn(WORDS, opened.text)
        self.assertNotIn(b"x-essmail", (self.sink.deliveries[-1].data + opened.content).lower())

    def test_options_survive_and_nothing_is_stored_in_clear(self):
        for mode, folder, kind in [("SaveAsDraft", "Drafts", "Draft"),
                                   ("AutoSaveAsDraft", "Drafts", "Draft"),
                                   ("SaveAsTemplate", "Templates", "Template")]:
            with self.subTest(mode):
                recorded = self.profile.run("receipt", "list").text
                window = self.write()
                uri = window.save(mode, folder)
                window.close()
                source = self.tb.source(uri)
                self.assertNotIn(b"heron", source)
                self.assertNotIn(b"Essmail", source)
                stored = sealed.open_with_openssl(source, "alice")
                self.assertEqual((stored.layers, WORDS in stored.text), (["enveloped"], True))
                self.assertRaises(AssertionError, mail.decrypt, source, "bob")
                self.assertEqual(self.profile.run("receipt", "list").text, recorded)
                self.compose(kind, uri).send()
                self.assert_sent_whole()

    def test_sending_after_saving_leaves_no_trace_of_the_draft(self):
        window = self.write()
        window.save()
        window.send()
        self.assert_sent_whole()

    def test_send_that_overlaps_an_autosave_keeps_its_label(self):
        window = self.write()
        window.js("""win.addEventListener("compose-send-message", () => {
            win.gMsgCompose.compFields.composeSecure = win.gSMFields;  // As the end of a save does.
          });
          win.GenericSendMessage(Ci.nsIMsgCompDeliverMode.AutoSaveAsDraft);
          await compose.deliver("Now");""")
        self.assert_sent_whole()

    def test_draft_saved_before_the_label_is_replaced_at_once(self):
        window = self.compose(body=WORDS)
        early = window.save("AutoSaveAsDraft")
        self.assertIn(b"heron", self.tb.source(early))
        window.pick("CONFIDENTIAL")
        self.tb.wait("!tb.messages('Drafts').includes(args[0])", early)
        stored = sealed.open_with_openssl(self.tb.source(self.tb.messages("Drafts")[-1]), "alice")
        self.assertEqual((stored.layers, WORDS in stored.text), (["enveloped"], True))

    def test_switches_stay_as_the_user_left_them(self):
        window = self.compose().pick("INTERNAL").click("#button-encryption")
        uri = window.save()
        window.close()
        self.assertFalse(self.compose("Draft", uri).wait_marking("EXAMPLE INTERNAL").encrypt)

    def test_draft_of_a_reply_remembers_what_it_quotes(self):
        window = self.compose("Reply", self.receive(sealed.labelled("CONFIDENTIAL", WORDS)))
        window.wait_marking(CONFIDENTIAL)
        uri = window.pick("PUBLIC").click("#button-encryption").save()
        window.close()
        self.assertNotIn(b"heron", self.tb.source(uri))
        window = self.compose("Draft", uri)
        self.assert_stopped(window, CONFIDENTIAL, answers=[False])
        self.assertEqual(window.state().marking, "EXAMPLE PUBLIC")

    def test_draft_moved_out_of_its_folder_keeps_its_label(self):
        uri = self.tb.add(self.tb.source(self.write().save()), "Kept")
        self.compose("EditAsNew", uri).wait_marking(CONFIDENTIAL + " FINANCE")

    def test_without_a_certificate_the_draft_is_not_saved(self):
        def choose(key):
            return self.tb.js("const old = tb.identity().getCharAttribute('encryption_cert_dbkey');"
                              "tb.identity().setCharAttribute('encryption_cert_dbkey', args[0]);"
                              "return old;", key)

        self.addCleanup(choose, choose(""))
        before = self.tb.messages("Drafts")
        window = self.write()
        self.assertEqual(window.deliver("AutoSaveAsDraft"), "")
        window.wait(lambda state: "The draft was not saved" in state.notices)
        self.assert_stopped(window, "certificate for encryption", mode="SaveAsDraft")
        self.assertEqual(self.tb.messages("Drafts"), before)

    def test_send_later_queues_it_sealed_and_it_can_be_edited_again(self):
        self.write().send(mode="Later")
        outbox = self.tb.js("return tb.MailServices.accounts.localFoldersServer.rootFolder"
                            ".getFolderWithFlags(Ci.nsMsgFolderFlags.Queue).URI;")
        queued, = self.tb.messages(outbox)
        self.assertNotIn(b"heron", self.tb.source(queued))
        self.assertIn("test_send_later", self.profile.run("receipt", "list").text)
        self.compose("EditAsNew", queued).send()
        self.assert_sent_whole()
        self.tb.js('Cc["@mozilla.org/messengercompose/sendlater;1"]'
                   ".getService(Ci.nsIMsgSendLater).sendUnsentMessages(tb.identity());")
        self.sink.wait(2)
        self.assert_sent_whole()
