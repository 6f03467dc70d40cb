"""A mail list for the tests to post to. Its mail and its log go to files."""

import json
import sys
from dataclasses import dataclass

from . import command, ess, paths, pki
from .cms import Signer

POLICY = "1.3.6.1.4.1.32473.1"
INTERNAL, CONFIDENTIAL, SECRET = 20, 30, 40
EX_USAGE, EX_DATAERR, EX_TEMPFAIL, EX_NOPERM = 64, 65, 75, 77
SENDMAIL = f"""#!{sys.executable} -SI
import json, sys
with open(sys.argv[0] + ".calls", "a") as calls:
    print(json.dumps([sys.argv[1:], sys.stdin.buffer.read().decode("latin-1")]), file=calls)
"""


def labelled(classification, *more, who="alice"):
    return Signer(who, [ess.security_label(POLICY, classification), *more])


def address(who):
    return who if isinstance(who, str) and "@" in who else pki.identity(who).email


def clear(profile, up_to):
    """Installs the example policy, and gives the profile's owner a clearance."""
    profile.run("policy", "add", paths.POLICIES / "example-company.xml")
    profile.run("clearance", "set", "--policy", POLICY, "--up-to", up_to)
    return profile


@dataclass
class Handed:
    """One run of sendmail."""
    arguments: list
    data: bytes

    @property
    def recipients(self):
        return self.arguments[self.arguments.index("--") + 1:]


class MailList:
    """`options` are those of command.Profile."""

    def __init__(self, folder, who="list-a", members=("bob", "ec"), **options):
        self.address = address(who)
        self.profile = command.Profile(folder, who, **options)
        self.members = folder / "members"
        self.members.write_text("".join(f"{address(member)}\n" for member in members))
        self.sendmail = folder / "sendmail"
        self.sendmail.write_text(SENDMAIL)
        self.sendmail.chmod(0o755)

    def clear(self, up_to, **members):
        """Clears the list, and each named member up to a class."""
        clear(self.profile, up_to)
        for who, limit in members.items():
            self.profile.run("clearance", "set", "--for", address(who), "--policy", POLICY,
                             "--up-to", limit)
        return self

    def run(self, message, *arguments, **options):
        return self.profile.run("list", "expand", "-", "--as", self.address, "--members",
                                self.members, "--log", self.profile.path / "log", *arguments,
                                input=message, **options)

    def expand(self, message, *arguments):
        """The mail for the members."""
        return self.run(message, "--stdout", *arguments).stdout

    def post(self, message, *arguments, **options):
        """Runs as a mail server would run it."""
        return self.run(message, "--sendmail", self.sendmail, *arguments, **options)

    @property
    def handed(self):
        calls = self.sendmail.with_suffix(".calls")
        lines = calls.read_text().splitlines() if calls.exists() else []
        return [Handed(words, data.encode("latin-1")) for words, data in map(json.loads, lines)]

    @property
    def log(self):
        return (self.profile.path / "log").read_text()
