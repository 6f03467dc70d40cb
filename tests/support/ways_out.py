"""Every route by which content could leave, tried with allowed and with refused mail."""

import email
import email.policy

from . import mail, reader, smtp, tools
from .reader import ALLOWED, FILE, FILE_NAME, REFUSED, TEXT, content, labelled

FOOTER = mail.text("To leave this list, write to its owner.")
SIGNED_ONLY = ("clear-signed", "opaque-signed")
ENCRYPTED = ("encrypted", "triple-wrapped", "outer label")
DEEPER = ("under a footer", "attached")
AS_ATTACHMENT, INLINE = 0, 2
SHAPES = reader.SHAPES | {
    "outer label": lambda entity, signer: mail.triple_wrap(entity, "alice", outer=signer),
    "under a footer": lambda entity, signer: mail.multipart(mail.sign(entity, signer), FOOTER),
    "attached": lambda entity, signer: mail.multipart(
        mail.text("See below."), mail.attached_message(mail.message(mail.sign(entity, signer)))),
}


def decoded(data):
    """The bodies of all the parts of a message."""
    parts = email.message_from_bytes(data, policy=email.policy.default).walk()
    return b"".join(part.get_payload(decode=True) or b"" for part in parts).decode("latin-1")


class Routes:
    """Mix into a reader.TestCase that has `deliver(message)`, which returns a URI."""

    shapes = tuple(SHAPES)

    @classmethod
    def options(cls):
        cls.sink = cls.enterClassContext(smtp.Sink())
        return {"smtp_port": cls.sink.port}

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.stored = {}

    def uri(self, shape, classification):
        if (shape, classification) not in self.stored:
            entity = SHAPES[shape](content(), labelled(classification))
            self.stored[shape, classification] = self.deliver(mail.message(entity))
        return self.stored[shape, classification]

    def check(self, route, shapes=tuple(SHAPES)):
        """`route(uri)` gives the text of allowed mail, and nothing of refused mail."""
        for shape in (shape for shape in shapes if shape in self.shapes):
            with self.subTest(shape):
                self.assertIn(TEXT, str(route(self.uri(shape, ALLOWED))))
                self.assertNotIn("heron", str(route(self.uri(shape, REFUSED))))

    def composing(self, kind):
        def route(uri):
            self.tb.open(uri)
            return self.route("compose", uri, kind)
        return route

    def test_display(self):
        self.check(self.tb.open)

    def test_saving_an_attachment(self):
        for shape in self.shapes:
            with self.subTest(shape):
                self.tb.open(self.uri(shape, ALLOWED))
                self.assertEqual(self.tb.attachment(FILE_NAME), FILE)
                self.assertNotIn(FILE_NAME, self.tb.open(self.uri(shape, REFUSED)).attachments)

    def test_part_urls(self):
        self.check(lambda uri: self.route("partURLs", uri))

    def test_reply(self):
        self.check(self.composing("Reply"), SIGNED_ONLY + ENCRYPTED + ("under a footer",))

    def test_forward_inline(self):
        self.check(self.composing("ForwardInline"))

    def test_edit_as_new(self):
        self.check(self.composing("EditAsNew"), ["clear-signed", "triple-wrapped"])

    def test_redirect(self):
        self.check(self.composing("Redirect"), ["clear-signed", "triple-wrapped"])

    def test_forward_as_attachment(self):
        def route(uri):
            count = len(self.sink.deliveries)
            self.tb.answer_dialogs()
            if not self.route("forwardAsAttachment", uri, "carol@example.org"):
                return self.tb.dialogs()
            sent = self.sink.wait(count + 1).data
            # The forward inherits the label, which turns encryption on.
            return decoded(mail.decrypt(sent, "carol") if b"enveloped-data" in sent else sent)
        self.check(route, ["clear-signed", "under a footer"])

    def test_print(self):
        self.tb.js("await tb.close();")
        self.check(lambda uri: tools.run("pdftotext", self.route("print", uri), "-"),
                   ["clear-signed", "triple-wrapped"])

    def test_save_as_text_or_html(self):
        for extension in ("txt", "html"):
            self.check(lambda uri: self.route("saveAs", uri, extension))

    def test_summary_of_several_messages(self):
        other = self.deliver(mail.message(subject="Other"))
        self.check(lambda uri: self.route("summary", [uri, other]), ["clear-signed"])

    def test_other_add_ons(self):
        for name, options in (("getFull", {}), ("getRaw", {"decrypt": True})):
            self.check(lambda uri: self.route("extensionAPI", uri, name, options),
                       ["clear-signed", "encrypted", "under a footer"])
        for shape in ("triple-wrapped", "outer label"):
            allowed, refused = (
                self.route("extensionAPI", self.uri(shape, each), "getRaw", {"decrypt": True})
                for each in (ALLOWED, REFUSED))
            self.assertIn("smime-type=signed-data", allowed)
            self.assertNotIn("signed-data", refused)

    def test_copy_as_decrypted(self):
        def route(uri):
            copy = self.route("copyDecrypted", uri)
            return copy and decoded(copy.encode("latin-1"))
        self.check(route, ENCRYPTED)

    def test_notification_preview(self):
        self.check(lambda uri: self.route("notification", uri), ["clear-signed", "under a footer"])
        for shape in ("opaque-signed", "encrypted"):
            self.assertNotIn("heron", self.route("notification", self.uri(shape, REFUSED)))
        self.assertNotIn("withheld", self.route("notification", self.uri("encrypted", ALLOWED)))

    def test_making_an_event(self):
        for which in (0, 1):
            self.check(lambda uri: self.route("calendar", uri)[which],
                       ["clear-signed", "under a footer"])

    def sent_by_filter(self, uri, action, value):
        count = len(self.sink.deliveries)
        self.route("filter", uri, action, value)
        return self.sink.wait(count + 1).data

    def test_filter_forwards_no_refused_text_and_drops_no_label_or_envelope(self):
        def route(uri):
            sent = self.sent_by_filter(uri, "Forward", "carol@example.org")
            if "heron" in decoded(sent):
                self.assertEqual(self.profile.read(sent)["marking"], "EXAMPLE CONFIDENTIAL")
            return decoded(sent)

        for mode in (INLINE, AS_ATTACHMENT):
            self.tb.js("Services.prefs.setIntPref('mail.forward_message_mode', args[0]);", mode)
            self.check(route, SIGNED_ONLY + DEEPER)
            for classification in (ALLOWED, REFUSED):
                uri = self.uri("triple-wrapped", classification)
                sent = route(uri)
                self.assertIn(decoded(self.tb.source(uri)), sent)
                self.assertNotIn("heron", sent)

    def test_filter_that_replies_quotes_nothing(self):
        headers = {"Message-ID": "<away@example.org>"}
        template = self.tb.add(mail.message(mail.text("I am away."), subject="Away",
                                            headers=headers), "Templates")
        folder = self.tb.js("return tb.header(args[0]).folder.URI;", template)
        for shape in ("clear-signed", "encrypted"):
            for classification in (ALLOWED, REFUSED):
                sent = decoded(self.sent_by_filter(
                    self.uri(shape, classification), "Reply",
                    f"{folder}?messageId=away@example.org&subject=Away"))
                self.assertIn("I am away.", sent)
                self.assertNotIn("heron", sent)
