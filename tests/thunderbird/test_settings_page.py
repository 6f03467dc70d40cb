"""The settings page, worked by keyboard in a real Thunderbird."""

import shutil
import tempfile
import unittest

from support import command, paths, pki, sites
from support.sites import (COMPANY, COMPANY_XML, FOREIGN, INTERNAL, PUBLIC, SECRET, fingerprint,
                           labelled, translated)
from support.thunderbird import ADDON_ID, FRENCH_PACK, Thunderbird, wait_for

PAGE = 'const page = ChromeUtils.importESModule("resource://essmail-test/settings-page.mjs");'
FIRST_RUN = ("tb.mainWindow().specialTabs.msgNotificationBar"
             ".getNotificationWithValue('essmail-first-run')")


class PageCase(unittest.TestCase):
    options = {}

    @classmethod
    def setUpClass(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory(prefix="essmail-"))
        cls.profile = command.Profile(folder, "bob")
        cls.tb = cls.enterClassContext(Thunderbird(
            folder, env={"ESSMAIL_SYSTEM_DIR": str(cls.profile.system)}, **cls.options))

    def setUp(self):
        for folder in (self.profile.path / "essmail", self.profile.system):
            shutil.rmtree(folder / "policies", ignore_errors=True)
            (folder / "settings.ini").unlink(missing_ok=True)
        self.js("page.closeTabs(); tb.module('core/settings-signal').settingsChanged();")

    def tearDown(self):
        self.assertEqual(self.tb.errors(), [])

    def js(self, script, *args):
        return self.tb.js(PAGE + script, *args)

    def set_up(self):
        self.profile.run("policy", "add", "example-company")
        self.profile.run("clearance", "set", "--policy", COMPANY, "--up-to", "INTERNAL")

    def open(self):
        self.js("await page.open();")

    def use(self, selector, *keys):
        """Tabs to a control, and presses the keys or the space bar."""
        self.js("await page.tabTo(args[0]); await page.press(...args[1]);", selector, keys or [" "])

    def choose(self, file):
        self.js("page.chooseFile(args[0]);", str(self.profile.file(file)))

    def text(self, selector):
        return self.js("return (await page.find(args[0])).innerText;", selector)

    def has(self, selector):
        return self.js("return !!(await page.page()).document.querySelector(args[0]);", selector)

    def accept(self):
        self.use("#dialog-accept")
        wait_for(lambda: not self.has("dialog"), "the dialog to close")

    def wait_until_shown(self):
        self.tb.wait_shown(lambda shown: "The figures." in shown.body)

    def wait_until_withheld(self):
        self.tb.wait_shown(lambda shown: shown.body and "The figures." not in shown.body)

    def listed(self, area, member):
        return self.profile.run(area, "list", "--json").json[member]

    def picture(self, name):
        """Leaves a screenshot for a person to look at."""
        self.tb.screenshot(paths.OUT / "screenshots" / f"settings-{name}.png", "tb.mainWindow()")


class Page(PageCase):
    def test_a_policy_is_previewed_before_it_is_installed_and_can_be_removed(self):
        self.open()
        self.choose(COMPANY_XML.replace(b'name="EXAMPLE"', b'name="&lt;b&gt;ACME"'))
        self.use("#policies-import")
        self.assertRegex(self.text("dialog"), "(?s)<b>ACME.*PUBLIC.*INTERNAL.*CONFIDENTIAL.*SECRET")
        self.assertEqual(self.listed("policy", "policies"), [])
        self.accept()
        self.assertIn("<b>ACME", self.text("#policies"))

        self.use("#policies-example-company")
        self.assertIn("same OID as the installed policy “<b>ACME”", self.text("dialog"))
        self.picture("policy-preview")
        self.accept()
        self.assertEqual([each["name"] for each in self.listed("policy", "policies")], ["EXAMPLE"])

        self.use("[id^=remove-policy]")
        self.use("#dialog-cancel", "Escape")
        self.assertEqual(len(self.listed("policy", "policies")), 1)
        self.use("[id^=remove-policy]")
        self.accept()
        self.assertEqual(self.listed("policy", "policies"), [])

    def test_a_broken_policy_is_refused_with_its_line(self):
        self.open()
        self.choose(COMPANY_XML.replace(b'lacv="40"', b'lacv="forty"'))
        self.use("#policies-import")
        self.assertRegex(self.text("dialog"), r"(?i)line \d+.*forty")
        self.assertFalse(self.has("#dialog-accept"))

    def test_a_clearance_is_edited_and_applies_to_the_open_message(self):
        self.set_up()
        self.tb.open(labelled(SECRET, [sites.FINANCE]))
        self.wait_until_withheld()
        self.open()
        self.use("[id^=edit-clearance]")
        self.use("input[value=SECRET]")
        self.use("summary")
        self.use("input[value='Data=FINANCE']")
        self.picture("clearance")
        self.accept()
        [clearance] = self.listed("clearance", "clearances")
        self.assertEqual((clearance["classes"], clearance["categories"]),
                         (["PUBLIC", "INTERNAL", "SECRET"], ["Data=FINANCE"]))
        self.assertTrue(self.has("[id^=edit-clearance]:focus"))
        self.js("page.closeTabs();")
        self.wait_until_shown()

    def test_a_recipients_clearance_needs_an_address_and_a_class(self):
        self.set_up()
        self.open()
        self.use("#clearances-other")
        self.use("#holder", *"carol", "Enter")
        self.assertIn("not a mail address", self.text("#dialog-problem"))
        self.use("#holder", *"@example.org", "Enter")
        self.assertIn("class", self.text("#dialog-problem"))
        self.use("input[value=PUBLIC]")
        self.accept()
        self.assertIn("Clearance of carol@example.org", self.text("#clearances"))

    def test_each_clearance_shows_its_origin(self):
        self.set_up()
        self.open()
        self.choose(sites.attribute_certificate("carol", PUBLIC))
        self.use("#clearances-import")
        self.assertIn("Not Added", self.text("dialog"))
        self.use("#dialog-cancel")
        self.choose(sites.attribute_certificate("bob", PUBLIC))
        self.use("#clearances-import")
        self.assertIn("in your settings is used instead", self.text("#clearances .warning"))
        self.assertRegex(self.text("#clearances"),
                         "(?s)From your settings.*From an attribute certificate, issued by CN=Ca")
        self.use(f"[id='remove-clearance-{COMPANY}']")
        self.accept()
        self.assertFalse(self.has("#clearances .warning"))

    def test_a_translator_is_trusted_only_after_its_fingerprint_is_confirmed(self):
        self.set_up()
        self.tb.open(translated(INTERNAL))
        self.wait_until_withheld()
        self.js("""const { document } = tb.messageWindow();
                   [...document.querySelectorAll("#essmail-banner button")]
                     .find(button => button.textContent.includes("Review")).click();""")
        review = self.text("dialog").replace("\n", "")
        for fact in ("alice@example.org", fingerprint("alice"), FOREIGN, "EXAMPLE"):
            self.assertIn(fact, review)
        self.picture("translator")
        self.assertTrue(self.has("#dialog-cancel:focus"))
        self.assertTrue(self.has("#dialog-accept:disabled"))
        self.use("#fingerprint-compared", "Enter")
        self.assertEqual(self.listed("trust", "translators"), [])
        self.use("#fingerprint-compared")
        self.accept()
        self.js("page.closeTabs();")
        self.wait_until_shown()

        self.open()
        self.use("[id^=remove-translator]")
        self.accept()
        self.js("page.closeTabs();")
        self.wait_until_withheld()

    def test_a_translator_is_added_from_a_file_through_the_same_review(self):
        self.set_up()
        self.open()
        self.choose(pki.identity("carol").cert)
        self.use("#translators-add")
        self.use("#translator-from", *"X.411", "Enter")
        self.use("#fingerprint-compared")
        self.accept()
        [translator] = self.listed("trust", "translators")
        self.assertEqual((translator["fingerprint"], translator["from"]),
                         (fingerprint("carol"), sites.X411))

    def test_every_setting_has_a_control_that_keeps_the_focus(self):
        self.open()
        for setting in self.listed("config", "settings"):
            key, second = setting["key"], setting["choices"][1]
            if self.has(f"fieldset#{key}"):
                self.use(f"#{key} :checked", "ArrowDown")
                self.assertTrue(self.has(f"#{key}-{second}:focus"))
            else:
                self.use(f"#{key}")
                self.assertTrue(self.has(f"#{key}:focus:checked"))
            self.assertEqual(self.profile.run("config", "get", key).text.strip(), second)
        self.picture("choices")

    def test_it_follows_the_command_and_reports_a_damaged_file(self):
        self.open()
        self.profile.run("config", "set", "receipts", "never")
        wait_for(lambda: self.has("#receipts-never:checked"), "the page to follow")
        (self.profile.path / "essmail" / "settings.ini").write_text("stray words\n")
        self.assertIn("settings.ini", self.text("#fault"))
        self.assertFalse(self.has("input, button"))

    def test_what_the_administrator_set_is_shown_as_locked(self):
        for words in (
            ["policy", "add", "example-company"],
            ["clearance", "set", "--policy", COMPANY, "--up-to", "INTERNAL"],
            ["trust", "add", "--cert", pki.identity("alice").cert, "--from", FOREIGN,
             "--to", COMPANY],
            ["config", "set", "unknown-policy", "deny"],
            ["config", "set", "require-label", "yes"],
        ):
            self.profile.run("--system", *words)
        self.open()
        self.picture("locked")
        for part in ("#policies", "#clearances", "#translators", "#unknown-policy", "#sending"):
            self.assertIn("Locked by your administrator", self.text(part))
        self.assertIn("Set by the administrator", self.text("#clearances"))
        self.assertFalse(self.has(":is(#policies, #translators, .cards) button"))
        self.assertFalse(self.has(":is(#unknown-policy input, #require-label):enabled"))
        self.assertTrue(self.has("#receipts input:enabled"))

    def test_every_control_has_an_accessible_name(self):
        self.set_up()
        self.profile.run("policy", "add", "x411")
        self.open()
        self.picture("page")
        self.assertIn("Remove… X.411", self.js("return page.accessibleNames();"))
        self.use("#clearances-other")
        self.use("summary")
        self.assertLessEqual({"Email address", "Policy", "EXAMPLE SECRET", "LEGAL"},
                             set(self.js("return page.accessibleNames();")))

    def test_a_large_set_of_categories_can_be_searched(self):
        self.profile.run("policy", "add", paths.corpus("spif/nato-4774-policy.xml"))
        self.open()
        self.use("[id^=edit-clearance]")
        self.use("input[value=RESTRICTED]")
        self.use("details:has(input[type=text]) summary")
        self.use("details[open] input[type=text]", *"swed", "Tab", " ")
        self.picture("search")
        self.accept()
        self.assertRegex("".join(self.listed("clearance", "clearances")[0]["categories"]),
                         "^[^=]*=SWE$")

    def test_the_add_ons_manager_leads_to_it(self):
        self.js("""const { AddonManager } = ChromeUtils.importESModule(
                     "resource://gre/modules/AddonManager.sys.mjs");
                   const { optionsURL } = await AddonManager.getAddonByID(args[0]);
                   const tabmail = tb.mainWindow().document.getElementById("tabmail");
                   tabmail.openTab("contentTab", { url: optionsURL });
                   await page.page();
                   await tb.until(() => tabmail.tabInfo.length == 2);""", ADDON_ID)
        self.assertIn("Policies", self.text("main"))

    def test_disabling_the_add_on_takes_the_page_and_its_menu_items_away(self):
        self.open()
        self.tb.set_addon_enabled(False)
        self.addCleanup(self.tb.set_addon_enabled, True)
        self.assertEqual(self.js("""const { document } = tb.mainWindow();
            return [document.getElementById("tabmail").tabInfo.length,
                    document.querySelectorAll("[id^=essmail-][id$=-settings]").length];"""), [1, 0])


class FirstRun(PageCase):
    options = {"dark": True}

    def test_a_new_user_is_led_to_a_policy_and_a_clearance(self):
        self.tb.wait(f"!!{FIRST_RUN}")
        self.picture("first-run-bar")
        self.js(f"{FIRST_RUN}.buttonContainer.querySelector('.notification-button').click();")
        self.assertIn("Install the policy", self.text("#first-steps"))
        self.picture("first-run")
        self.use("#first-steps-example-company")
        self.accept()
        self.assertTrue(self.has("#first-steps-clearance:focus"))
        self.use("#first-steps-clearance")
        self.use("#up-to", "ArrowDown", "ArrowDown")
        self.picture("first-run-clearance")
        self.accept()
        self.assertFalse(self.has("#first-steps"))
        self.tb.wait(f"!{FIRST_RUN}")

        self.tb.restart()
        self.assertIn("From your settings", self.text("#clearances"))
        self.js("page.closeTabs();")
        self.tb.open(labelled(INTERNAL))
        self.wait_until_shown()
        self.assertFalse(self.tb.js(f"return !!{FIRST_RUN};"))


@unittest.skipUnless(FRENCH_PACK.exists(), "Thunderbird's French language pack is not installed")
class French(PageCase):
    options = {"language": "fr"}

    def test_the_page_the_librarys_text_and_the_markings_are_french(self):
        self.set_up()
        self.open()
        self.picture("french")
        text = self.text("main")
        self.assertIn("EXAMPLE INTERNE", text)
        self.assertIn("habilitation", text)
        self.assertNotRegex(text, r"(?i)\b(the|your|is|policy|clearance|settings)\b")
