"""The main job, done by the copy that is installed under $ESSMAIL_PREFIX. .ci/ runs this."""

import json
import os
import re
import unittest
from pathlib import Path
from unittest import mock

from support import command, ess, mail, paths, smtp
from support.cms import Signer
from support.thunderbird import ADDON_ID, Thunderbird
from support.tools import run

if "ESSMAIL_PREFIX" not in os.environ:
    raise unittest.SkipTest("$ESSMAIL_PREFIX names no installation")
PREFIX = Path(os.environ["ESSMAIL_PREFIX"])
POLICY = "1.3.6.1.4.1.32473.1"


def labelled(classification, *attributes):
    signer = Signer("alice", [ess.security_label(POLICY, classification), *attributes])
    return mail.message(mail.triple_wrap(mail.text("The plan."), signer))


class Installed(command.TestCase):
    def setUp(self):
        super().setUp()
        self.enterContext(mock.patch.object(command, "COMMAND", PREFIX / "bin/essmail"))
        self.bob = self.make_profile("bob")
        self.bob.run("policy", "add", PREFIX / "share/essmail/policies/example-company.xml")
        self.bob.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")

    def test_command_releases_and_withholds(self):
        allowed, refused = self.bob.read(labelled(20)), self.bob.read(labelled(40))
        self.assertEqual((allowed["access"], allowed["marking"]), ("allow", "EXAMPLE INTERNAL"))
        self.assertIn(b"The plan.", allowed["content"])
        self.assertEqual((refused["reasons"], refused["content"]), (["not-cleared"], None))

    def test_command_loads_the_installed_library(self):
        found = re.search(r"libessmail\S+ => (\S+)", run("ldd", command.COMMAND).decode())
        self.assertIn(PREFIX.resolve(), Path(found[1]).resolve().parents)

    def test_command_speaks_french(self):
        self.assertIn("Commandes", command.essmail("--help", env={"LANGUAGE": "fr"}).text)

    def test_manual_and_completion_are_in_place(self):
        self.assertTrue(list(PREFIX.glob("share/man/man1/essmail.1*")))
        self.assertTrue((PREFIX / "share/bash-completion/completions/essmail").is_file())

    def test_example_compiles_against_the_installed_header(self):
        found = os.environ | {"PKG_CONFIG_PATH": str(PREFIX / "lib/pkgconfig")}
        flags = run("pkg-config", "--cflags", "--libs", "essmail", env=found).decode().split()
        source = self.write("example.c", (paths.ROOT / "docs/example.c").read_text())
        run("cc", "-Wall", "-Werror", "-include", "ess.h", source, *flags,
            f"-Wl,-rpath,{PREFIX}/lib", cwd=self.tmp)
        (self.tmp / ".thunderbird").mkdir()
        self.write(".thunderbird/profiles.ini", "[Profile0]\nName=default\nIsRelative=0\n"
                   f"Path={self.bob.path}\nDefault=1\n")
        report = json.loads(run(self.tmp / "a.out", self.bob.file(labelled(20)),
                                env=command.environment({"HOME": self.tmp})))
        self.assertEqual((report["access"], report["marking"]), ("allow", "EXAMPLE INTERNAL"))

    def test_thunderbird_shows_withholds_and_sends_a_receipt(self):
        sink = self.enterContext(smtp.Sink())
        if PREFIX == Path("/usr"):
            # Nothing is put in the profile, and the preference is back at its default.
            options = {"addon": None, "prefs": {"extensions.autoDisableScopes": 3}}
        else:
            options = {"addon": PREFIX / f"lib/thunderbird/extensions/{ADDON_ID}.xpi"}
        with Thunderbird(self.bob.path, smtp_port=sink.port, **options) as tb:
            tb.wait("(() => { try { return tb.module('main').isRunning(); } catch {} })()")
            self.assertNotIn("The plan.", tb.open(labelled(40)).body)
            shown = tb.open(labelled(20, ess.receipt_request()))
            self.assertEqual((shown.body, shown.marking), ("The plan.", "EXAMPLE INTERNAL"))
            self.assertEqual(sink.wait().recipients, ["alice@example.org"])
