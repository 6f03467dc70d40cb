"""The banner and the notice, wherever a message can be shown."""

import re
import unittest

from support import mail, reader, thunderbird, tools
from support.reader import ALLOWED, FILE, FILE_NAME, REFUSED, TEXT, content, labelled

ELEMENT = "tb.messageWindow().document.getElementById(args[0])"


def contrast(*colours):
    """The contrast ratio of WCAG 2, for two colours written as rgb(r, g, b)."""
    def luminance(colour):
        channels = [int(value) / 255 for value in re.findall(r"\d+", colour)[:3]]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear)) + 0.05
    darker, lighter = sorted(map(luminance, colours))
    return lighter / darker


class Readable:
    def test_marking_has_the_policy_colour_and_readable_text(self):
        for classification, colour in ((10, "27, 122, 61"), (20, "31, 79, 168"),
                                       (30, "242, 163, 60"), (40, "192, 24, 43")):
            self.tb.open(reader.message(classification))
            text, background = self.tb.js(
                f"const strip = {ELEMENT}.parentNode;"
                "const style = tb.messageWindow().getComputedStyle(strip);"
                "return [style.color, style.backgroundColor];", "essmail-marking")
            self.assertEqual(background, f"rgb({colour})")
            self.assertGreaterEqual(contrast(text, background), 4.5)


class Display(Readable, reader.TestCase):
    def test_allowed_mail_shows_as_usual_in_every_place(self):
        for shape in reader.SHAPES:
            uri = self.tb.add(reader.message(ALLOWED, shape))
            encrypted = None if shape.endswith("signed") else "ok"
            for place in thunderbird.PLACES:
                with self.subTest(shape, place=place):
                    self.tb.open(uri, place)
                    shown = self.tb.wait_shown(lambda shown: shown.signed)
                    self.assert_shows(shown)
                    self.assertEqual((shown.signed, shown.encrypted), ("ok", encrypted))
                    self.assertEqual(shown.attachments, [FILE_NAME])
                    self.assertEqual(self.tb.attachment(FILE_NAME), FILE)

    def test_refused_mail_gives_a_notice_in_every_place(self):
        for shape in reader.SHAPES:
            uri = self.tb.add(reader.message(REFUSED, shape, subject="Café"))
            for place in thunderbird.PLACES:
                with self.subTest(shape, place=place):
                    shown = self.tb.open(uri, place)
                    self.assert_withholds(shown)
                    self.assertEqual((shown.subject, shown.marking, shown.attachments),
                                     ("Café", "EXAMPLE SECRET", []))
                    self.assertIn("SECRET", shown.body)

    def test_banner_does_not_outstay_its_message(self):
        uris = [self.tb.add(each) for each in
                (reader.message(REFUSED), mail.message(), reader.message(ALLOWED))]
        self.tb.open(uris[0])
        markings = self.tb.js("""
            const seen = [];
            for (const uri of args) {
              tb.threePane().selectMessage(tb.header(uri));
              await tb.until(() => tb.messageWindow().gMessageURI == uri);
              seen.push((await tb.shown()).marking);
            }
            return seen;""", *uris[1:], uris[0])
        self.assertEqual(markings, [None, "EXAMPLE CONFIDENTIAL", "EXAMPLE SECRET"])

    def test_change_by_the_command_applies_to_open_messages(self):
        uri = self.tb.add(reader.message(REFUSED, "triple-wrapped"))
        self.addCleanup(self.change, "clearance", "set", "--policy", reader.POLICY,
                        "--up-to", "CONFIDENTIAL")
        for place in ("pane", "file"):
            self.assert_withholds(self.tb.open(uri, place))
            self.profile.run("clearance", "set", "--policy", reader.POLICY, "--up-to", "SECRET")
            shown = self.tb.wait_shown(lambda shown: TEXT in shown.body)
            self.assert_shows(shown, "EXAMPLE SECRET")
            self.profile.run("clearance", "set", "--policy", reader.POLICY, "--up-to", "PUBLIC")
            self.assert_withholds(self.tb.wait_shown(lambda shown: TEXT not in shown.body))

    def test_change_that_alters_nothing_does_not_reload_an_open_message(self):
        self.tb.open(reader.message(ALLOWED, "triple-wrapped"))
        self.assertTrue(self.tb.js("""
            tb.module("core/settings-signal").settingsChanged();
            return tb.messageWindow().msgLoaded;"""))

    def test_content_cannot_imitate_or_cover_the_banner(self):
        page = mail.text("<div id='essmail-banner' style='position: fixed; inset: -500px; "
                         "z-index: 99999; background: green'><b id='essmail-marking'>PUBLIC</b>"
                         "</div>", "html")
        self.assertIsNone(self.tb.open(mail.message(page)).banner)
        self.assertEqual(self.tb.open(mail.message(mail.sign(page, labelled(ALLOWED)))).marking,
                         "EXAMPLE CONFIDENTIAL")
        self.assertTrue(self.tb.js(f"""
            const marking = {ELEMENT}, {{ x, y }} = marking.getBoundingClientRect();
            return marking.ownerDocument.elementFromPoint(x + 2, y + 2) == marking;""",
                                   "essmail-marking"))

    def test_privacy_mark_stays_text_and_cannot_disguise_the_marking(self):
        signer = labelled(REFUSED, privacy_mark="<img src=x>\u202e\nCILBUP")
        shown = self.tb.open(mail.message(mail.sign(content(), signer)))
        self.assertEqual(shown.marking, "EXAMPLE SECRET")
        self.assertRegex(shown.banner, "“<img src=x>.*CILBUP”")
        self.assertNotIn("\u202e", shown.banner + shown.body)

    def test_mail_that_only_the_library_opens_shows_as_encrypted(self):
        page = mail.text(f"{TEXT} <img src='http://127.0.0.1:9/seen.png'>", "html")
        for classification, check in ((REFUSED, self.assert_withholds),
                                      (ALLOWED, self.assert_shows)):
            signed = mail.sign(page, labelled(classification))
            check(self.tb.open(mail.message(mail.encrypt(signed, cipher="aes-256-gcm"))))
        shown = self.tb.wait_shown(lambda shown: shown.signed and shown.notifications)
        self.assertEqual((shown.signed, shown.encrypted), ("ok", "ok"))
        # As for any encrypted mail, the bar about remote content offers no way to load it.
        self.assertEqual(self.tb.js(
            "const bar = tb.messageWindow().gMessageNotificationBar.msgNotificationBar;"
            "return bar.getNotificationWithValue('remoteContent').querySelectorAll('button').length"
        ), 0)

    def test_each_printed_page_has_the_marking_at_head_and_foot(self):
        hostile = "<style>:root::before, :root::after { display: none !important }</style>"
        page = mail.text(hostile + "<p>Line</p>" * 60, "html")
        uri = self.tb.add(mail.message(mail.triple_wrap(page, labelled(ALLOWED))))
        for show in (lambda: self.tb.open(uri), lambda: self.tb.js("await tb.close();")):
            show()
            printed = tools.run("pdftotext", self.route("print", uri), "-").decode()
            pages = printed.split("\f")[:-1]
            self.assertGreater(len(pages), 1)
            self.assertEqual([page.count("CONFIDENTIAL") for page in pages], [2] * len(pages))
            self.assertEqual(printed.count("Line"), 60)

    def test_banner_has_accessible_names_and_is_reached_by_keyboard(self):
        self.tb.open(reader.message(REFUSED))
        names = self.tb.js("""
            const window = tb.messageWindow();
            const service = Cc["@mozilla.org/accessibilityService;1"]
              .getService(Ci.nsIAccessibilityService);
            const name = id => tb.until(
              () => service.getAccessibleFor(window.document.getElementById(id))?.name);
            return Promise.all(args.map(name));""", "essmail-banner", "essmail-details-button")
        self.assertEqual(names, ["Security label", "Details"])
        self.assertTrue(self.tb.js("""
            const window = tb.messageWindow();
            window.top.focus();
            window.document.getElementById("hdrTrashButton").focus();
            for (let presses = 0; presses < 10; presses++) {
              tb.press(window, "Tab", { shift: true });
              if (window.document.activeElement.id == "essmail-details-button") {
                return true;
              }
            }"""))

    def test_message_restored_at_start_up_passes_the_gate(self):
        self.tb.open(reader.message(REFUSED, "encrypted"), "tab")
        self.tb.restart()
        body = self.tb.wait("tb.mainWindow().document.getElementById('tabmail').currentAboutMessage"
                            "?.getMessagePaneBrowser?.()?.contentDocument.body?.textContent"
                            ".match(/.*withheld.*/s)?.[0]")
        self.tb.js("tb.mainWindow().document.getElementById('tabmail').closeTab();")
        self.assertNotIn("heron", body)

    def test_gate_records_its_longest_stall(self):
        self.tb.js("await tb.close(); tb.module('gate/stalls').resetStalls();")
        self.assertEqual(self.tb.js("return tb.module('gate/stalls').longestStall();"), 0)
        self.tb.open(reader.message(ALLOWED))
        self.assertGreater(self.tb.js("return tb.module('gate/stalls').longestStall();"), 0)


@unittest.skipUnless(thunderbird.FRENCH_PACK.exists(), "thunderbird-l10n-fr is not installed")
class FrenchAndDark(Readable, reader.TestCase):
    @classmethod
    def options(cls):
        return {"language": "fr", "dark": True}

    def test_marking_banner_and_notice_are_in_french(self):
        self.assert_shows(self.tb.open(reader.message(ALLOWED)), "EXAMPLE CONFIDENTIEL")
        message = reader.message(REFUSED)
        english, = self.profile.read(message)["explanations"]
        shown = self.tb.open(message)
        self.assertIn("Détails", shown.banner)
        for text in (english["text"], english["advice"], "withheld"):
            self.assertNotIn(text, shown.banner + shown.body)
