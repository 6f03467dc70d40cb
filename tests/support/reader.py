"""Bob's Thunderbird, cleared to CONFIDENTIAL under the example policy, and mail to try on it."""

import tempfile
import unittest

from . import command, ess, mail, paths, thunderbird
from .labelled import CONFIDENTIAL, POLICY, SECRET

ALLOWED, REFUSED = CONFIDENTIAL, SECRET
TEXT = "The heron flies at midnight"
FILE_NAME, FILE = "heron-plan.bin", b"\x00\xffheron ledger\n"


def labelled(classification, who="alice", *others, policy=POLICY, **options):
    """A signer with a label, and with any `others` among its attributes."""
    return mail.Signer(who, [ess.security_label(policy, classification, **options), *others])


def content(text=TEXT):
    return mail.multipart(mail.text(text), mail.attachment(FILE, FILE_NAME))


# The usual ways to protect an entity, given its signer.
SHAPES = {
    "clear-signed": mail.sign,
    "opaque-signed": lambda entity, signer: mail.sign(entity, signer, opaque=True),
    "encrypted": lambda entity, signer: mail.encrypt(mail.sign(entity, signer)),
    "triple-wrapped": mail.triple_wrap,
}


def message(classification, shape="clear-signed", text=TEXT, **options):
    return mail.message(SHAPES[shape](content(text), labelled(classification)), **options)


class TestCase(unittest.TestCase):
    """Shares one Thunderbird, `tb`, and its `profile`. An error from the add-on fails a test."""

    @classmethod
    def options(cls):
        """Arguments for Thunderbird()."""
        return {}

    @classmethod
    def setUpClass(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        cls.reported = set()
        cls.profile = command.Profile(folder, "bob")
        cls.profile.run("policy", "add", paths.POLICIES / "example-company.xml")
        cls.profile.run("clearance", "set", "--policy", POLICY, "--up-to", "CONFIDENTIAL")
        cls.tb = cls.enterClassContext(thunderbird.Thunderbird(
            folder, env={"ESSMAIL_SYSTEM_DIR": str(cls.profile.system)}, **cls.options()))

    def tearDown(self):
        errors = set(self.tb.errors()) - self.reported
        self.reported.update(errors)
        self.assertEqual(errors, set())

    def change(self, *arguments):
        """Runs the command with nothing on display, and waits for the add-on to notice."""
        self.tb.js("await tb.close();")
        self.profile.run(*arguments)
        self.tb.wait("tb.module('core/settings-signal').settingsStamp() == "
                     "JSON.stringify(tb.module('core/library').call('profile.stamp').json)")

    def clear_to(self, name):
        """Sets the clearance until the test ends."""
        words = ["clearance", "set", "--policy", POLICY, "--up-to"]
        self.addCleanup(self.change, *words, "CONFIDENTIAL")
        self.change(*words, name)

    def route(self, name, *arguments):
        """Runs a function of routes.mjs."""
        return self.tb.js("const [name, ...rest] = args; return ChromeUtils.importESModule("
                          "'resource://essmail-test/routes.mjs')[name](...rest);", name, *arguments)

    def assert_shows(self, shown, marking="EXAMPLE CONFIDENTIAL"):
        self.assertIn(TEXT, shown.body)
        self.assertEqual(shown.marking, marking)

    def assert_withholds(self, shown):
        self.assertNotIn("heron", repr(shown))
        self.assertIn("withheld", shown.banner)
