"""The picker with a large policy, by keyboard, and as a screen reader meets it."""

from support import compose, paths, sealed
from support.compose import TRIPLE_WRAP, category, receipts_from

UNNAMED = """
    const service = Cc["@mozilla.org/accessibilityService;1"]
      .getService(Ci.nsIAccessibilityService);
    const controls = [...win.document.querySelectorAll(
        ":is(#essmail-label-row, #essmail-options) :is(input, button, menulist)")]
      .filter(each => each.checkVisibility() && !each.closest(args[0]));
    await tb.until(() => controls.every(each => service.getAccessibleFor(each)));
    const unnamed = controls.filter(each => !service.getAccessibleFor(each).name);
    return [controls.length, unnamed.map(each => each.outerHTML)];"""


class LargePolicy(compose.TestCase):
    @classmethod
    def prepare(cls, profile):
        profile.run("policy", "add", paths.corpus("spif/nato-4774-policy.xml"))
        profile.run("clearance", "set", "--policy", "NATO", "--up-to", "SECRET",
                    "--category", "Releasable To=*", "--category", "Only=*",
                    "--category", "Context=*")

    def visible(self, window):
        return window.js("return [...win.document.querySelectorAll('#essmail-inner-tags label')]"
                         ".filter(each => each.checkVisibility()).map(each => each.textContent);")

    def test_search_finds_values_among_hundreds(self):
        window = self.compose().pick("UNCLASSIFIED").open_options()
        self.assertGreater(len(self.visible(window)), 150)
        window.pick("RESTRICTED", "essmail-inner-class")
        for word, code in [("japan", "JPN"), ("releasable ukr", "UKR")]:
            window.do("type", "essmail-inner-search", word)
            self.assertLessEqual(len(self.visible(window)), 2)
            window.click(category(f"Releasable To={code}"))
        window.accept().send()
        self.assertEqual(self.profile.read(self.sink.deliveries[0].data)["marking"],
                         "NATO RESTRICTED Releasable to Japan, Ukraine")


class French(compose.TestCase):
    thunderbird_options = {"language": "fr", "dark": True}

    def test_picker_and_its_complaints_are_in_french(self):
        window = self.compose(cc="dan@example.org").pick("CONFIDENTIEL")
        self.assertEqual(window.state().marking, "EXAMPLE CONFIDENTIEL")
        shown = window.open_options().text_of("#essmail-options") + window.state().classes[0]
        self.assertIn("SANTÉ", shown)
        self.assertNotRegex(shown, r"\b(Label|label|Receipts|Readers|Triple wrap|the|for)\b")
        window.click("#essmail-options-cancel")
        self.assertRegex(self.assert_stopped(window, "dan@example.org"), r"certificat\b")


class Keyboard(compose.TestCase):
    thunderbird_options = {"prefs": {"mail.warn_on_send_accel_key": False}}

    def test_shortcut_for_sending_first_accepts_the_dialog(self):
        window = self.compose().pick("PUBLIC")
        window.js("win.focus(); $('#essmail-options-button').focus();")
        window.open_options().pick("CONFIDENTIAL", "essmail-inner-class")
        window.do("press", "Control+Enter").wait_marking("EXAMPLE CONFIDENTIAL")
        window.fill(subject="Accepted").do("press", "Control+Enter")
        self.assertIn(b"Subject: Accepted", self.sink.wait().data)
        self.assertEqual(self.sent().label(), sealed.label("CONFIDENTIAL"))

    def test_keys_alone_set_a_label_and_a_request(self):
        window = self.compose()
        window.js("win.focus(); $('#msgSubject').focus();")

        def press(*keys):
            return window.do("press", *keys).js(
                "const { id, value } = win.document.activeElement; return id || value;")

        self.assertEqual(press("F6"), "essmail-class")
        press("ArrowDown", "ArrowDown", "ArrowDown")
        self.assertEqual(window.state().marking, "EXAMPLE CONFIDENTIAL")
        self.assertEqual(press("Tab", " "), "essmail-inner-class")
        self.assertEqual(press("Tab", " "), "Data=FINANCE")
        self.assertEqual(press("Escape"), "essmail-options-button")
        self.assertEqual(window.state().marking, "EXAMPLE CONFIDENTIAL")

        self.assertEqual(press(" ", "Tab", "ArrowRight", " "), "Data=HEALTH")
        self.assertEqual(press("Tab"), "Handling=DRAFT")
        window.js("$('#essmail-page-label-tab').focus();")
        self.assertEqual(press("ArrowRight", "Tab", "ArrowDown"), "all")
        self.assertEqual(press("Enter"), "essmail-options-button")
        state = window.state()
        self.assertEqual((state.marking, state.summary),
                         ("EXAMPLE CONFIDENTIAL HEALTH", "Signed receipts"))

    def test_every_control_has_an_accessible_name(self):
        window = self.compose().pick("CONFIDENTIAL")
        self.assertEqual(window.js(UNNAMED, "dialog"), [2, []])
        window.open_options().click(receipts_from("list"), TRIPLE_WRAP)
        window.pick("INTERNAL", "essmail-outer-class")
        for page in ("label", "receipts", "wrapping"):
            count, unnamed = window.click(f"#essmail-page-{page}-tab").js(
                UNNAMED, "#essmail-label-row")
            self.assertEqual((count > 10, unnamed), (True, []), page)

    def test_request_that_makes_no_sense_keeps_the_dialog_open(self):
        window = self.compose().options(receipts_from("list"))
        self.assertIn("Choose who", window.text_of("#essmail-options-problem"))
        window.click(receipts_from("all"))
        window.do("type", "essmail-receipts-to", " ".join(f"a{n}@example.org" for n in range(17)))
        self.assertIn("at most 16", window.accept().text_of("#essmail-options-problem"))
        self.assertEqual(window.state().summary, "")
