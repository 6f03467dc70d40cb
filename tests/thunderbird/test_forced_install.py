"""The administrator's guide to installing the add-on, and what `doctor` sees of a real profile."""

import json
import re

from support import command, paths
from support.thunderbird import ADDON_ID, XPI, Thunderbird, wait_for

ADD_ON = """(await ChromeUtils.importESModule("resource://gre/modules/AddonManager.sys.mjs")
              .AddonManager.getAddonByID(args[0]))"""


def add_on_finding(profile):
    findings = profile.run("doctor", "--json", status=None).json["findings"]
    return next(each["text"] for each in findings if each["check"] == "add-on")


class Installation(command.TestCase):
    def test_the_guides_policy_installs_the_add_on_and_users_cannot_turn_it_off(self):
        guide = (paths.ROOT / "docs" / "admin-guide.md").read_text()
        policy = json.loads(re.search("```json(.*?)```", guide, re.DOTALL)[1])
        policy["policies"]["ExtensionSettings"][ADDON_ID]["install_url"] = XPI.as_uri()
        profile = self.make_profile("bob")
        # Thunderbird takes its policies from another path only when it is being tested.
        prefs = {"browser.policies.alternatePath": str(self.write("p.json", json.dumps(policy))),
                 "security.turn_off_all_security_so_that_viruses_can_take_over_this_computer": True}
        with Thunderbird(profile.path, addon=None, prefs=prefs,
                         env={"MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}) as tb:
            tb.wait(f"{ADD_ON}?.isActive", ADDON_ID)
            tb.wait("tb.mainWindow().document.getElementById('essmail-tools-settings')?.id")
            self.assertIn("settings", tb.call("config.list"))
            may_uninstall, may_disable = 1, 4
            permissions = tb.js(f"return {ADD_ON}.permissions;", ADDON_ID)
            self.assertEqual(permissions & (may_uninstall | may_disable), 0)
            self.assertFalse(tb.js("return Services.policies.isAllowed('safeMode');"))
        self.assertIn("is active", add_on_finding(profile))

    def test_doctor_sees_an_add_on_that_was_turned_off_or_suppressed(self):
        profile = self.make_profile("bob")
        with Thunderbird(profile.path) as tb:
            tb.set_addon_enabled(False)
            wait_for(lambda: "turned off" in add_on_finding(profile), "doctor to notice")
            tb.set_addon_enabled(True)
            wait_for(lambda: "is active" in add_on_finding(profile), "doctor to notice")
            tb.js("""Services.prefs.setBoolPref("extensions.experiments.suppressed", true);
                     Services.prefs.savePrefFile(null);""")
            wait_for(lambda: "blocks" in add_on_finding(profile), "doctor to notice")
