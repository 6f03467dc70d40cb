"""Mail that is not S/MIME is left alone, also when the library cannot load."""

import base64
import tempfile
import zipfile
from pathlib import Path

from support import mail, reader, thunderbird
from support.reader import ALLOWED, REFUSED, TEXT, content

MAKE_OPENPGP = """
    const load = name => ChromeUtils.importESModule(
      `chrome://openpgp/content/modules/${name}.sys.mjs`);
    const { RNP } = load("RNP");
    await load("core").EnigmailCore.init();
    tb.mainWindow().openpgpKey ??= await RNP.genKey("Bob <bob@example.org>", "ECC", 0, 30, "");
    const key = tb.mainWindow().openpgpKey;
    load("keyRing").EnigmailKeyRing.clearCache();
    const common = { sender: `0x${key}`, to: ["<bob@example.org>"], bcc: [],
                     aliasKeys: new Map(), armor: true, sign: true };
    const protect = mode => RNP.encryptAndOrSign(args[0], { ...common, ...mode }, {});
    return [await protect({ sigTypeDetached: true }), await protect({ encrypt: true })];"""


def plain_mail():
    return [mail.message(entity) for entity in (
        content(),
        mail.text(f"{TEXT}, été.\nContent-Type: application/pkcs7-mime; name=smime.p7m\n"),
        mail.text(f"<p>{TEXT}</p>" + "<p>Filler</p>\n" * 8000, "html"),
        mail.multipart(mail.text(), mail.attached_message(mail.message(content()))),
        mail.entity(["Content-Type: text/plain; charset=latin1"], TEXT.encode() + b"\xe9\0\r\n"),
    )]


class WithTheLibrary(reader.TestCase):
    def assert_as_without_the_add_on(self, look, messages):
        uris = [self.tb.add(message) for message in messages]
        ours = [look(uri) for uri in uris]
        self.addCleanup(self.tb.set_addon_enabled, True)
        self.tb.set_addon_enabled(False)
        self.assertEqual(ours, [look(uri) for uri in uris])
        for each in ours:
            self.assertIn(TEXT, repr(each))

    def test_plain_mail(self):
        def look(uri):
            return [self.tb.open(uri), self.route("notification", uri),
                    self.route("compose", uri, "ForwardInline")["text"]]
        self.assert_as_without_the_add_on(look, plain_mail())

    def openpgp(self, entity):
        """The entity as a signed and as an encrypted message."""
        def part(subtype, text):
            return mail.entity([f"Content-Type: application/{subtype}"], mail.crlf(text.encode()))

        signature, ciphertext = self.tb.js(MAKE_OPENPGP, entity.decode())
        return [mail.message(each, sender="bob@example.org") for each in (
            mail.multipart(entity, part("pgp-signature", signature), subtype=(
                'signed; protocol="application/pgp-signature"; micalg=pgp-sha256')),
            mail.multipart(part("pgp-encrypted", "Version: 1"), part("octet-stream", ciphertext),
                           subtype='encrypted; protocol="application/pgp-encrypted"'))]

    def test_openpgp_is_no_way_round_a_label(self):
        for classification in (ALLOWED, REFUSED):
            _, encrypted = self.openpgp(mail.sign(content(), reader.labelled(classification)))
            self.tb.open(encrypted)
            shown = self.tb.wait_shown(lambda shown: shown.body)
            self.assertIn(TEXT if classification == ALLOWED else "EXAMPLE SECRET", shown.body)
        self.assertNotIn("heron", repr(shown))
        for shape in reader.SHAPES.values():
            for message in self.openpgp(shape(content(), reader.labelled(REFUSED))):
                self.assertNotIn("heron", repr(self.tb.open(message)))

    def test_openpgp_mail(self):
        def look(uri):
            self.tb.open(uri)
            return self.tb.wait_shown(lambda shown: shown.signed and TEXT in shown.body)

        self.assert_as_without_the_add_on(look, self.openpgp(content()))


class Hooks(reader.TestCase):
    STATE = """
        const load = ChromeUtils.importESModule;
        const registrar = Components.manager.QueryInterface(Ci.nsIComponentRegistrar);
        const contracts = registrar.getContractIDs().filter(
          id => /from=message.rfc822|nsCMSDecoderJS/.test(id)).sort();
        const methods = [
          load("resource:///modules/MailNotificationManager.sys.mjs")
            .MailNotificationManager._fillAlertInfo,
          load("resource:///modules/ExtensionMessages.sys.mjs")
            .MsgHdrProcessor.prototype.getDecryptedTree,
          load("chrome://openpgp/content/modules/persistentCrypto.sys.mjs")
            .EnigmailPersistentCrypto.cryptMessage,
          load("chrome://openpgp/content/modules/mimeDecrypt.sys.mjs")
            .MimeDecryptHandler.prototype.returnData,
          load("resource:///modules/MimePart.sys.mjs").MimePart.prototype._fetchMsgAttachment,
          tb.messageWindow().Enigmail.msg.checkPgpmimeHandler,
          tb.mainWindow().calendarExtract.extractFromEmail,
        ];
        return [
          ...contracts.map(id => `${id} ${registrar.contractIDToCID(id)}`),
          ...methods.map(method => method.name),
          tb.messageWindow().gMessageListeners.length,
          Services.prefs.getBoolPref("mail.search_encrypted_bodies"),
        ];"""

    def test_disabling_removes_every_hook_and_enabling_restores_them(self):
        self.assert_withholds(self.tb.open(reader.message(REFUSED)))
        hooked = self.tb.js(self.STATE)
        self.tb.set_addon_enabled(False)
        self.assertIsNone(self.tb.wait_shown(lambda shown: TEXT in shown.body).banner)
        unhooked = self.tb.js(self.STATE)
        self.tb.set_addon_enabled(True)
        self.assert_withholds(self.tb.wait_shown(lambda shown: TEXT not in shown.body))

        self.tb.addon = None
        stock = self.tb.restart().js(self.STATE)
        self.assertEqual(unhooked, stock)
        # This also fails if Thunderbird gains a way into libmime that the gate does not cover.
        self.assertEqual([ours for ours, theirs in zip(hooked, stock) if ours == theirs], [])
        self.assertNotIn("search_encrypted", (self.profile.path / "prefs.js").read_text())


class WithoutTheLibrary(reader.TestCase):
    @classmethod
    def options(cls):
        """The add-on, with a library that needs one which this machine lacks."""
        broken = Path(cls.enterClassContext(tempfile.TemporaryDirectory()), "broken.xpi")
        with zipfile.ZipFile(thunderbird.XPI) as source, zipfile.ZipFile(broken, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(b"libgmime-3", b"libgnone-3"))
        return {"addon": broken}

    def tearDown(self):
        self.assertEqual([each for each in self.tb.errors() if "libgnone" not in each], [])

    def test_smime_mail_is_withheld_with_the_cause(self):
        attached = mail.entity(
            ["Content-Type: message/rfc822", "Content-Transfer-Encoding: base64"],
            mail.crlf(base64.encodebytes(reader.message(ALLOWED))))
        for message in (*(reader.message(ALLOWED, shape) for shape in reader.SHAPES),
                        mail.message(mail.multipart(mail.text(), attached))):
            uri = self.tb.add(message)
            shown = self.tb.open(uri)
            self.assert_withholds(shown)
            self.assertEqual(shown.subject, "Test")
            self.assertIn("libgnone-3.0.so", shown.body)
            self.assertIsNone(self.route("copyDecrypted", uri))

    def test_other_mail_is_unaffected(self):
        for message in plain_mail():
            shown = self.tb.open(message)
            self.assertIn(TEXT, shown.body)
            self.assertIsNone(shown.banner)
