"""The add-on's archive, the manual page and the completion agree with the product."""

import json
import re
import shlex
import zipfile

from support import command, paths
from support.tools import run

from . import interface

# Thunderbird needs these itself, so a user has them.
FROM_THUNDERBIRD = r"lib(c|m|nss3|nssutil3|smime3|nspr4|plc4|plds4)\.so.*|ld-.*"
PACKAGE_OF = {"libgobject-2.0.so.0": "libglib2.0-0", "libgio-2.0.so.0": "libglib2.0-0",
              "libglib-2.0.so.0": "libglib2.0-0", "libgmime-3.0.so.0": "libgmime-3.0-0",
              "libjson-glib-1.0.so.0": "libjson-glib-1.0-0", "libxml2.so.2": "libxml2"}


class AddOn(command.TestCase):
    def setUp(self):
        super().setUp()
        self.archive = self.enterContext(zipfile.ZipFile(paths.XPI))
        self.manifest = json.loads(self.archive.read("manifest.json"))

    def test_versions_agree(self):
        changelog = (paths.ROOT / "build/debian/changelog").read_text()
        self.assertEqual(self.manifest["version"], interface.version())
        self.assertEqual(changelog.split()[1], f"({interface.version()})")

    def test_description_names_each_system_library(self):
        library = self.archive.extract("lib/libessmail.so", self.tmp)
        needed = re.findall(r"NEEDED +(\S+)", run("objdump", "-p", library).decode())
        self.assertIn("libgmime-3.0.so.0", needed)
        for name in needed:
            if not re.fullmatch(FROM_THUNDERBIRD, name):
                self.assertIn(PACKAGE_OF.get(name, name), self.manifest["description"])

    def test_carries_the_french_catalogue_and_the_policies(self):
        self.assertEqual(json.loads(self.archive.read("locale/fr.json"))["Commands:"],
                         "Commandes\N{NO-BREAK SPACE}:")
        self.assertEqual(self.archive.read("policies/x411.xml"),
                         (paths.POLICIES / "x411.xml").read_bytes())


class Manual(command.TestCase):
    def test_has_each_command_and_option(self):
        page = (paths.OUT / "essmail.1").read_text().replace("\\-", "-")
        words = {word for name, options in interface.commands().items()
                 for word in (name, *options)}
        self.assertIn("--triple-wrap", words)
        self.assertEqual([word for word in words if not re.search(word + r"(?![\w-])", page)], [])


class Completion(command.TestCase):
    def complete(self, line):
        words = shlex.join([str(paths.COMMAND), *line.split(" ")])
        return run("bash", "-c", f"""
            . {shlex.quote(str(paths.ROOT))}/build/completion.bash
            COMP_WORDS=({words}) COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _essmail "${{COMP_WORDS[0]}}" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
            echo "${{COMPREPLY[@]}}" """).decode().split()

    def test_offers_commands_then_options_and_leaves_files_to_the_shell(self):
        for line, expected in {
            "re": ["read", "receipt"],
            "--profile folder pol": ["policy"],
            "--profile = folder pol": ["policy"],
            "receipt ": ["make"],
            "policy add --pass": ["--password-file"],
            "seal --tri": ["--triple-wrap"],
            "read mail.eml --js": ["--json"],
            "read ": [],
            "--profile ": [],
            "nonsense ": [],
        }.items():
            with self.subTest(line):
                offered = self.complete(line)
                self.assertEqual(offered[:len(expected) or None], expected)
