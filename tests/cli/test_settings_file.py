"""`essmail config`, and the life of settings.ini."""

import resource
import subprocess
from concurrent.futures import ThreadPoolExecutor

from support import command, mail, paths, sites
from support.sites import COMPANY, INTERNAL, labelled


class Config(sites.TestCase):
    def test_defaults_are_the_strict_ones_and_reading_writes_nothing(self):
        profile = self.make_profile()
        settings = profile.run("config", "list", "--json").json["settings"]
        self.assertEqual({each["key"]: each["value"] for each in settings}, {
            "unknown-policy": "deny", "unverified-label": "deny", "weak-algorithms": "reject",
            "receipts": "auto", "require-label": "no", "signing-certificate": "v2"})
        self.assertFalse((profile.path / "essmail").exists())

    def test_every_choice_is_kept_until_it_is_unset(self):
        profile = self.make_profile()
        for setting in profile.run("config", "list", "--json").json["settings"]:
            for choice in setting["choices"]:
                profile.run("config", "set", setting["key"], choice.upper())
                self.assertEqual(profile.run("config", "get", setting["key"]).text, choice + "\n")
            profile.run("config", "unset", setting["key"])
            self.assertEqual(profile.run("config", "get", setting["key"]).text.strip(),
                             setting["value"])

    def test_a_wrong_key_or_value_lists_the_right_ones(self):
        profile = self.make_profile()
        self.assertIn("unknown-policy", profile.run("config", "get", "colour", status=2).stderr)
        self.assertIn("auto, ask, never",
                      profile.run("config", "set", "receipts", "often", status=2).stderr)


class File(sites.TestCase):
    def setUp(self):
        super().setUp()
        self.profile = self.company_profile("bob")
        self.profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")
        self.file = self.profile.path / "essmail" / "settings.ini"
        self.text = self.file.read_text()

    def grow(self, members):
        self.file.write_text(self.text + "".join(
            f"[clearance {COMPANY} member{n}@example.org]\nholds={COMPANY} 10\n"
            for n in range(members)))

    def test_only_the_user_can_read_it(self):
        self.assertEqual(self.file.stat().st_mode & 0o777, 0o600)
        self.assertEqual(self.file.parent.stat().st_mode & 0o777, 0o700)

    def test_it_loads_however_an_editor_saved_it_and_keeps_its_comments(self):
        text = f"# Réglé à la main\n{self.text}\n[settings]\n  receipts = Never  \n"
        for encoding, ending in [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\n"),
                                 ("utf-16-be", "\n"), ("utf-8", "\r")]:
            with self.subTest(encoding):
                self.file.write_bytes(text.replace("\n", ending).encode(encoding))
                self.assertEqual(self.profile.run("config", "get", "receipts").text, "never\n")
                self.profile.run("config", "set", "require-label", "yes")
                self.assertIn("# Réglé à la main\n", self.file.read_text())
        self.assert_cleared_to(self.profile, INTERNAL)

    def test_a_newer_or_damaged_file_is_named_left_alone_and_withholds_labelled_mail(self):
        self.assert_reads(self.profile, labelled(INTERNAL), "allow")
        for named, text in [
            ("later release", self.text.replace("version=1", "version=2") + "[novelty]\nx=1\n"),
            ("version=1", self.text.replace("version=1", "version=one")),
            ("empty", ""),
            ("stray words", self.text + "stray words\n"),
            ("not a text file", self.text + "\0\0\0\0"),
            ("unknown-polcy", self.text + "[settings]\nunknown-polcy=deny\n"),
            ("maybe", self.text + "[settings]\nunknown-policy=maybe\n"),
            ("[clearance]", self.text + "[clearance]\nholds=\n"),
            ("no usable clearance", self.text.replace(" 20", " twenty")),
            ("no usable clearance", self.text.replace(f"holds={COMPANY}", "holds=1.2.3")),
            ("twice", self.text + "[identity a@example.org]\n[identity A@example.org]\n"),
        ]:
            with self.subTest(named):
                self.file.write_text(text)
                for words in (["config", "set", "receipts", "ask"], ["policy", "add", "x411"]):
                    complaint = self.profile.run(*words, status=3).stderr
                    self.assertIn(str(self.file), complaint)
                    self.assertIn(named, complaint)
                self.assert_withheld(self.profile, labelled(INTERNAL), "settings.ini")
                self.assertEqual(self.file.read_text(), text)

    def test_a_damaged_file_does_not_withhold_mail_without_a_label(self):
        self.file.write_text("stray words\n")
        self.assert_reads(self.profile, mail.message(mail.sign(mail.text())), "allow")

    def test_writers_at_the_same_time_lose_nothing(self):
        def clear(address):
            self.profile.run("clearance", "set", "--for", address, "--policy", COMPANY,
                             "--class", "PUBLIC")

        addresses = [f"member{n}@example.org" for n in range(24)]
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(clear, addresses))
        listed = self.profile.run("clearance", "list", "--json").json["clearances"]
        self.assertCountEqual([each["for"] for each in listed], [None, *addresses])

    def test_a_write_that_runs_out_of_room_changes_nothing(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        def files():
            return {path: path.read_bytes() for path in self.file.parent.rglob("*")
                    if path.is_file()}

        self.grow(100)
        before = files()
        for words in (["config", "set", "receipts", "ask"], ["policy", "add", "x411"]):
            result = self.profile.run(*words, status=3, preexec_fn=limit)
            self.assertIn("Nothing was changed", result.stderr)
        self.assertEqual(files(), before)

    def test_a_full_disk_changes_nothing(self):
        disk = self.tmp / "disk"
        disk.mkdir()
        script = """mount -t tmpfs -o size=256k none "$1" || exit
            cp -r "$2" "$1"; cat /dev/zero >"$1/filler"
            "$3" --profile "$1" config set receipts ask; echo "status $?"
            cat "$1/essmail/settings.ini"
        """
        done = subprocess.run(
            ["unshare", "-rm", "sh", "-c", script, "-", disk, self.file.parent, paths.COMMAND],
            capture_output=True, text=True, env=command.environment())
        if not done.stdout:
            self.skipTest(f"cannot mount a small disk: {done.stderr.strip()}")
        self.assertEqual(done.stdout, "status 3\n" + self.text)
        self.assertIn("No space left on device. Nothing was changed", done.stderr)

    def test_a_kill_during_a_write_leaves_the_file_whole_and_unlocked(self):
        self.grow(20_000)
        before = self.file.read_bytes()
        unfinished = self.file.with_name(".new")
        for _ in range(50):
            writer = subprocess.Popen([paths.COMMAND, *self.profile.options, "config", "set",
                                       "receipts", "ask"], env=command.environment())
            while writer.poll() is None and not unfinished.exists():
                pass
            writer.kill()
            writer.wait()
            if unfinished.exists():
                break
            self.file.write_bytes(before)
        else:
            self.skipTest("each write finished before it could be interrupted")
        self.assertEqual(self.file.read_bytes(), before)
        self.profile.run("config", "set", "receipts", "never")
        self.assertEqual(self.file.read_text().count("[clearance "), 20_001)
        self.assertFalse(unfinished.exists())
