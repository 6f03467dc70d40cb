"""What all commands share: options, help, input, output and finding the profile."""

import os
import re
import subprocess

from support import command, nss, paths, sites
from support.command import essmail


class Usage(command.TestCase):
    def test_every_command_has_help_that_needs_no_profile(self):
        listing = essmail("--help").text.partition("Commands:")[2].partition("Options")[0]
        names = re.findall(r"^  ([a-z]+(?: [a-z]+)?)", listing, re.MULTILINE)
        self.assertLessEqual({"read", "policy add", "config get", "doctor"}, set(names))
        for name in names:
            with self.subTest(name):
                self.assertIn(f"Usage: essmail {name} ", essmail(*name.split(), "--help").text)

    def test_a_group_lists_only_its_commands(self):
        for words in (["trust", "--help"], ["help", "trust"], ["-h", "trust"]):
            text = essmail(*words).text
            self.assertIn("trust add", text)
            self.assertNotIn("policy add", text)

    def test_version(self):
        self.assertRegex(essmail("--version").text, r"^essmail \d+\.\d+\.\d+\n$")

    def test_mistakes_exit_with_2_and_are_named(self):
        for words, named in [([], "Name a command"), (["frob"], "frob"), (["policy"], "policy add"),
                             (["policy", "frob"], "policy frob"), (["--frob"], "--frob"),
                             (["policy", "list", "--frob"], "--frob"), (["policy", "add"], "FILE"),
                             (["config", "get", "a", "spare"], "spare"),
                             (["--profile"], "--profile")]:
            with self.subTest(words):
                result = essmail(*words, status=2)
                self.assertIn(named, result.stderr)
                self.assertIn("--help", result.stderr)
                self.assertEqual(result.stdout, b"")

    def test_global_options_may_stand_anywhere(self):
        essmail("--profile", self.tmp, "config", "set", "receipts", "ask")
        for place in range(4):
            words = ["config", "get", "receipts"]
            words[place:place] = ["--profile", self.tmp]
            self.assertEqual(essmail(*words).text, "ask\n")

    def test_an_operand_after_two_dashes_may_start_with_one(self):
        self.write("-p.xml", sites.COMPANY_XML)
        result = essmail("--profile", ".", "policy", "add", "--", "-p.xml", cwd=self.tmp)
        self.assertIn("EXAMPLE", result.text)

    def test_text_is_utf8_in_the_bare_locale(self):
        xml = sites.COMPANY_XML.replace(b'name="PUBLIC"', 'name="DIFFUSÉ"'.encode()).replace(
            b">PUBLIC<", ">DIFFUSÉ<".encode())
        profile = self.make_profile()
        profile.run("policy", "add", "-", input=xml)
        result = profile.run("clearance", "set", "--policy", "example", "--class", "DIFFUSÉ",
                             env={"LC_ALL": "C"})
        self.assertIn("DIFFUSÉ", result.text)


class InputAndOutput(command.TestCase):
    def test_a_missing_file_and_a_folder_are_named(self):
        for path in (self.tmp / "absent", self.tmp):
            result = essmail("--profile", self.tmp, "policy", "add", path, status=3)
            self.assertIn(f"Cannot read “{path}”", result.stderr)

    def test_a_file_past_the_limit_is_refused_unread(self):
        with open(self.tmp / "huge", "wb") as file:
            file.truncate(2**40)
        result = self.make_profile().run("read", self.tmp / "huge", status=3)
        self.assertIn("256 MiB", result.stderr)

    def test_endless_input_is_refused(self):
        self.assertIn("16 MiB",
                      essmail("--profile", self.tmp, "policy", "add", "/dev/zero", status=3).stderr)

    def test_only_one_file_comes_from_standard_input(self):
        self.make_profile().run("--password-file", "-", "policy", "add", "-", status=2)

    def test_lost_output_is_a_failure(self):
        reader, closed_pipe = os.pipe()
        os.close(reader)
        for target in (os.open("/dev/full", os.O_WRONLY), closed_pipe):
            done = subprocess.run([paths.COMMAND, "--profile", self.tmp, "config", "list"],
                                  stdout=target, stderr=subprocess.PIPE, env=command.environment())
            os.close(target)
            self.assertEqual(done.returncode, 3)
            self.assertIn(b"standard output", done.stderr)

    def test_text_cannot_steer_the_terminal(self):
        hostile = "a\x1b[2J\x1f\x9b\u202e\U000e0041\nb"
        folder = self.tmp / "essmail" / "policies"
        folder.mkdir(parents=True)
        (folder / f"{hostile}.xml").write_text("broken")
        plain = essmail("--profile", self.tmp, "policy", "list").text
        as_json = essmail("--profile", self.tmp, "policy", "list", "--json")
        complaint = essmail("--profile", self.tmp, "policy", "remove", hostile, status=3).stderr
        for text in (plain, as_json.text, complaint):
            self.assertIn("[2J", text)
            self.assertNotRegex(text, "[\x1b\x1f\x9b\u202e\U000e0041]|\nb")
        self.assertEqual(as_json.json["policies"][0]["file"], f"{folder}/{hostile}.xml")


class Password(command.TestCase):
    def test_a_password_file_works_however_it_was_saved(self):
        password = " sésame ouvre-toi "
        nss.make_database(self.tmp, ["bob"], password=password)
        for name, data in {
            "bare": password.encode(),
            "CRLF and more lines": f"{password}\r\nnote\r\n".encode(),
            "byte-order mark": f"{password}\n".encode("utf-8-sig"),
            "UTF-16": f"{password}\r\n".encode("utf-16"),
            "Latin-1": f"{password}\n".encode("latin-1"),
        }.items():
            with self.subTest(name):
                essmail("--profile", self.tmp, "--password-file", self.write("secret", data),
                        "clearance", "list")
        words = ["--profile", self.tmp, "--password-file", "-", "clearance", "list"]
        essmail(*words, input=password.encode())
        self.assertIn("password", essmail(*words, input=password.strip().encode(), status=3).stderr)


class DefaultProfile(command.TestCase):
    def chosen(self, index, root=".thunderbird"):
        """The profile that a command changes when it is given none."""
        root = self.tmp / root
        for name in ("old", "new"):
            (root / name).mkdir(parents=True)
        (root / "profiles.ini").write_text(index.format(root=root))
        essmail("config", "set", "receipts", "ask", env={"HOME": self.tmp, "XDG_CONFIG_HOME": ""})
        return [path.parent.name for path in root.glob("*/essmail")]

    def test_the_installations_default_outranks_the_older_mark(self):
        self.assertEqual(self.chosen("[Profile1]\nPath=old\nDefault=1\n[Profile0]\nPath=new\n"
                                     "[InstallFDC34C9F]\nDefault=new\nLocked=1\n"), ["new"])

    def test_the_older_mark_with_an_absolute_path(self):
        self.assertEqual(self.chosen("[Profile0]\r\nPath=new\r\n[Profile1]\r\nIsRelative=0\r\n"
                                     "Path={root}/old\r\nDefault=1\r\n"), ["old"])

    def test_an_only_profile_in_the_configuration_folder(self):
        self.assertEqual(self.chosen("[Profile0]\nPath=new\n", ".config/thunderbird"), ["new"])

    def test_without_one_the_next_step_is_named(self):
        self.assertIn("--profile", essmail("config", "list", status=3).stderr)

    def test_a_mistyped_profile_is_not_created(self):
        essmail("--profile", self.tmp / "typo", "config", "set", "receipts", "ask", status=3)
        self.assertEqual(list(self.tmp.iterdir()), [])
