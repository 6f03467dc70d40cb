"""build/setup, with stand-ins for the system's package tools."""

import shutil
import subprocess

from support import command, paths


class Setup(command.TestCase):
    def setUp(self):
        super().setUp()
        for tool in ("dirname", "sed", "dpkg", "env"):
            (self.tmp / tool).symlink_to(shutil.which(tool))

    def program(self, name, script):
        self.write(name, f"#!/bin/sh\n{script}\n").chmod(0o755)

    def debian(self, user, lacking, version="1:153.1"):
        self.program("id", f"echo {user}")
        self.program("apt-get", 'echo "apt-get $*"')
        self.program("dpkg-query", f'for p; do [ "$p" = {lacking} ] && printf not-;'
                                   f' echo "installed $p {version}"; done')

    def setup(self):
        done = subprocess.run([paths.ROOT / "build/setup", "build", "run"], text=True,
                              env={"PATH": self.tmp}, capture_output=True)
        return done.returncode, done.stdout + done.stderr

    def test_does_nothing_when_all_is_there(self):
        self.debian(0, "nothing")
        self.assertEqual(self.setup(), (0, ""))

    def test_names_and_installs_only_what_is_missing(self):
        self.debian(0, "thunderbird")
        status, said = self.setup()
        self.assertEqual(status, 0)
        self.assertIn("packages: thunderbird\n", said)
        self.assertRegex(said, r"(?m)^apt-get install( -\S+)+ thunderbird$")

    def test_upgrades_a_thunderbird_that_is_too_old(self):
        self.debian(0, "nothing", "1:140.0")
        self.assertRegex(self.setup()[1], r"(?m)^apt-get install( -\S+)+ thunderbird$")

    def test_uses_sudo_when_not_root(self):
        self.debian(1000, "gettext")
        self.program("sudo", 'echo "sudo $*"')
        self.assertRegex(self.setup()[1], r"(?m)^sudo .*apt-get install .* gettext$")

    def test_says_what_to_run_without_sudo(self):
        self.debian(1000, "gettext")
        status, said = self.setup()
        self.assertEqual(status, 1)
        self.assertRegex(said, r"as root.*\n +apt-get install \S+ gettext\n")

    def test_lists_the_packages_on_another_system(self):
        status, said = self.setup()
        self.assertEqual(status, 0)
        self.assertRegex(said, r"not a Debian system.*\n.* libnss3-dev .* thunderbird>=")
