"""A base for the tests of receipts in Thunderbird."""

import tempfile
import unittest
from pathlib import Path

from .thunderbird import Thunderbird  # First: it enters the network namespace.
from . import command, smtp

HELPERS = 'ChromeUtils.importESModule("resource://essmail-test/receipts.mjs")'


class Case(unittest.TestCase):
    """One Thunderbird for the class, as `user`, with an SMTP server of its own."""

    user = "bob"
    options = {}

    @classmethod
    def setUpClass(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory(prefix="essmail-"))
        cls.tmp = Path(folder)
        cls.profile = command.Profile(cls.tmp / "profile", cls.user)
        cls.sink = cls.enterClassContext(smtp.Sink())
        cls.tb = cls.enterClassContext(Thunderbird(
            cls.profile.path, f"{cls.user}@example.org", smtp_port=cls.sink.port, **cls.options))

    def setUp(self):
        self.sink.deliveries.clear()
        self.known_errors = set(self.tb.errors())

    def tearDown(self):
        self.assertEqual(set(self.tb.errors()) - self.known_errors, set())

    def ui(self, name, *args):
        """Calls an export of receipts.mjs."""
        return self.tb.js(f"return {HELPERS}.{name}(...args);", *args)

    def bar(self, state):
        """The bar, once it is in that state."""
        return self.tb.wait(f"{HELPERS}.bar()?.state == args[0] && {HELPERS}.bar()", state)

    def panel(self, text):
        """The panel, once it shows that text."""
        return self.tb.wait(f"{HELPERS}.panel()?.text.includes(args[0]) && {HELPERS}.panel()", text)

    def assert_sent(self, count):
        self.ui("settled")
        self.assertEqual(len(self.sink.deliveries), count)
