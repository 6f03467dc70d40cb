"""The archive alone is enough: it installs into a running Thunderbird."""

from support import command, ess, mail
from support.cms import Signer
from support.thunderbird import XPI, Thunderbird

INSTALL = """
    const { AddonManager } =
        ChromeUtils.importESModule("resource://gre/modules/AddonManager.sys.mjs");
    const install = await AddonManager.getInstallForFile(await IOUtils.getFile(args[0]));
    const addon = await install.install();
    await tb.until(() => { try { return tb.module("main").isRunning(); } catch {} });
    return addon.isActive && !addon.temporarilyInstalled;"""


def labelled(classification):
    signer = Signer("alice", [ess.security_label("1.3.6.1.4.1.32473.1", classification)])
    return mail.message(mail.sign(mail.text("The plan."), signer))


class Archive(command.TestCase):
    def setUp(self):
        super().setUp()
        self.bob = self.make_profile("bob")
        self.bob.run("policy", "add", "example-company")
        self.bob.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")

    def test_installs_through_the_add_ons_manager_without_a_restart(self):
        with Thunderbird(self.bob.path, addon=None) as tb:
            self.assertEqual(tb.open(labelled(40)).body, "The plan.")
            self.assertTrue(tb.js(INSTALL, str(XPI)))
            tb.wait_shown(lambda shown: "withheld" in shown.body)
            shown = tb.open(labelled(20))
            self.assertEqual((shown.body, shown.marking), ("The plan.", "EXAMPLE INTERNAL"))
