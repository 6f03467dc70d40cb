"""Mail under the example policy, and a reader who is cleared for some of it."""

from . import command, ess, mail
from .cms import Signer
from .paths import POLICIES

POLICY = "1.3.6.1.4.1.32473.1"
PUBLIC, INTERNAL, CONFIDENTIAL, SECRET = 10, 20, 30, 40
TEXT = "The heron flies at dawn."


def signer(classification, who="alice", *attributes, categories=(), **options):
    """A Signer whose label has that class."""
    return Signer(who, [ess.security_label(POLICY, classification, categories), *attributes],
                  **options)


def signed(*signers, **options):
    """A message from alice that says TEXT."""
    return mail.message(mail.sign(mail.text(TEXT), *signers, **options))


class TestCase(command.TestCase):
    """`self.bob` is a profile that is cleared up to INTERNAL."""

    def setUp(self):
        super().setUp()
        self.bob = self.make_profile("bob")
        self.bob.run("policy", "add", POLICIES / "example-company.xml")
        self.clear("--up-to", "INTERNAL")

    def clear(self, *arguments):
        self.bob.run("clearance", "set", "--policy", POLICY, *arguments)

    def expect(self, message, access, *reasons, status=None, arguments=()):
        """Checks the verdict and the exit status, and that TEXT is released or withheld."""
        if status is None:
            status = int(access == "deny")
        report = self.bob.read(message, *arguments, status=status)
        self.assertEqual((report["access"], report["reasons"]), (access, list(reasons)),
                         report["explanations"])
        if access == "deny":
            self.assertIsNone(report["content"])
            self.assertNotIn(TEXT, repr(report))
        else:
            self.assertIsNotNone(report["content"])
        return report
