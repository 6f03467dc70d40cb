"""The details window that the banner opens."""

from support import ess, mail, pki, reader, thunderbird
from support.labelled import CONFIDENTIAL, INTERNAL, SECRET
from support.reader import labelled
from support.tools import openssl

LIST = "ChromeUtils.importESModule('resource://essmail-test/list.mjs')"


class Details(reader.TestCase):
    def open_details(self, entity, place="pane"):
        self.tb.js(f"{LIST}.details()?.close();")
        self.tb.open(mail.message(entity), place)
        return self.tb.js(f"return {LIST}.openDetails();")

    def assert_in_order(self, text, *parts):
        for part in parts:
            self.assertIn(part, text)
            text = text.partition(part)[2]

    def test_shows_each_layer_signer_label_and_list(self):
        entry = ess.ml_data("list-a", "instead-of", ["carol@example.org"])
        outer = labelled(INTERNAL, "list-a", ess.ml_expansion_history(entry))
        request = ess.receipt_request(receipts_from=["x@example.org"])
        inner = labelled(CONFIDENTIAL, "alice", request, privacy_mark="Board papers")
        text = self.open_details(mail.triple_wrap(mail.text(), inner, outer=outer))
        fingerprint = openssl("x509", "-noout", "-fingerprint", "-sha256",
                              "-in", pki.identity("alice").cert).decode().split("=")[1].strip()
        self.assert_in_order(
            text, "The content is shown", "within your clearance", "alice@example.org",
            "Layer 1 of 3: Signature", "EXAMPLE INTERNAL", "Signed by list-a@example.org",
            "The signature is valid", "Expanded by list-a@example.org", "carol@example.org instead",
            "Layer 2 of 3: Encryption", "Layer 3 of 3: Signature", "EXAMPLE CONFIDENTIAL",
            "Board papers", "Signed by alice@example.org", fingerprint, "From x@example.org")

    def test_gives_the_reason_for_a_refusal_and_no_content(self):
        text = self.open_details(mail.sign(reader.content(), labelled(SECRET)))
        self.assert_in_order(text, "The content is withheld", "class SECRET", "EXAMPLE SECRET")
        self.assertNotIn("heron", text)

    def test_unverified_label_gets_no_marking(self):
        text = self.open_details(mail.sign(mail.text(), labelled(INTERNAL, "revoked")))
        self.assert_in_order(text, "withheld", "Unverified signature of revoked@example.org",
                             "has been revoked", "Unverified label", "class 20")
        self.assertNotIn("INTERNAL", text)

    def test_describes_a_labelled_part(self):
        attached = mail.attached_message(reader.message(SECRET))
        self.assert_in_order(self.open_details(mail.multipart(mail.text(), attached)),
                             "Part of the content is withheld", "Part 1, an attached message",
                             "The content is withheld", "EXAMPLE SECRET")

    def test_text_from_the_sender_stays_text(self):
        mark = "<b>x</b>\u202e\nCILBUP"
        text = self.open_details(mail.sign(mail.text(), labelled(INTERNAL, privacy_mark=mark)))
        self.assertIn("<b>x</b>\ufffd CILBUP", text)

    def test_works_by_keyboard_in_every_place(self):
        for place in thunderbird.PLACES:
            with self.subTest(place):
                self.open_details(mail.sign(mail.text(), labelled(INTERNAL)), place)
                names = self.tb.js(f"""
                    const window = {LIST}.details();
                    const focused = () => {LIST}.accessibleName(window.document.activeElement);
                    await tb.until(() => Services.focus.activeWindow == window);
                    const names = [await focused()];
                    {LIST}.press(window, "Tab", 9);
                    names.push(await focused());
                    {LIST}.press(window, "Escape", 27);
                    await tb.until(() => window.closed);
                    return names;""")
                self.assertEqual(names, ["Message Security Details", "Close"])

    def test_follows_settings_and_goes_with_its_message(self):
        self.assertIn("is withheld", self.open_details(mail.sign(mail.text(), labelled(SECRET))))
        words = ["clearance", "set", "--policy", reader.POLICY, "--up-to"]
        self.addCleanup(self.change, *words, "CONFIDENTIAL")
        self.profile.run(*words, "SECRET")
        self.tb.wait(f"{LIST}.details().document.body.innerText.includes('content is shown')")
        self.tb.js("tb.threePane().selectMessage(tb.header(args[0]));", self.tb.add(mail.message()))
        self.tb.wait(f"!{LIST}.details()")


class DarkFrench(reader.TestCase):
    @classmethod
    def options(cls):
        return {"language": "fr", "dark": True}

    def test_details_and_list_follow_language_and_theme(self):
        self.tb.open(reader.message(INTERNAL))
        text = self.tb.js(f"return {LIST}.openDetails();")
        for part in ("Le contenu est affiché", "EXAMPLE INTERNE", "La signature est valide"):
            self.assertIn(part, text)
        colours = self.tb.js(f"""
            const window = {LIST}.details();
            const style = window.getComputedStyle(window.document.documentElement);
            return [style.color, style.backgroundColor];""")
        self.assertEqual(colours, ["rgb(244, 244, 245)", "rgb(32, 32, 36)"])
        self.assertEqual(self.tb.js(f"return {LIST}.markings();"), {"Test": "EXAMPLE INTERNE"})
