"""What /etc/essmail sets cannot be widened. Each test first shows that the way round would work."""

import re
import shlex
import shutil
import subprocess

from support import command, paths, pki, sites, tools
from support.sites import (COMPANY, COMPANY_XML, FINANCE, FOREIGN, INTERNAL, PUBLIC, SECRET,
                           attribute_certificate, cleared, fingerprint, labelled, translated)

FOREIGN_XML = COMPANY_XML.replace(COMPANY.encode(), FOREIGN.encode()).replace(
    b'"EXAMPLE"', b'"FOREIGN"').replace(b'lacv="10"', b'lacv="1"')
TOP = ["clearance", "set", "--policy", COMPANY, "--up-to", "SECRET"]


def trust(who):
    return ["trust", "add", "--cert", pki.identity(who).cert, "--from", FOREIGN, "--to", COMPANY]


def administer(profile, *words, **options):
    folder = {"ESSMAIL_SYSTEM_DIR": profile.system}
    return command.essmail("--system", *words, env=folder, **options)


def lock_clearance(profile, up_to):
    administer(profile, "policy", "add", "example-company")
    administer(profile, "clearance", "set", "--policy", "EXAMPLE", "--up-to", up_to)


class Locks(sites.TestCase):
    def assert_locked(self, profile, *words, **options):
        self.assertIn("administrator", profile.run(*words, status=1, **options).stderr)

    def test_the_guides_first_example(self):
        profile = self.make_profile("bob")
        guide = (paths.ROOT / "docs" / "admin-guide.md").read_text()
        for line in re.search("(?m)(^    essmail --system .*\n)+", guide)[0].splitlines():
            administer(profile, *shlex.split(line)[2:])
        self.assert_cleared_to(profile, INTERNAL)

    def test_a_setting(self):
        profile = self.make_profile("bob")
        profile.run("config", "set", "unknown-policy", "warn")
        self.assert_reads(profile, labelled(SECRET), "warn", "unknown-policy")
        administer(profile, "config", "set", "unknown-policy", "deny")
        self.assert_reads(profile, labelled(SECRET), "deny", "unknown-policy")
        self.assert_locked(profile, "config", "set", "unknown-policy", "warn")
        self.assert_locked(profile, "config", "set", "user-policies", "allow")
        self.assertIn("unknown-policy = deny (locked", profile.run("config", "list").text)
        profile.run("config", "set", "receipts", "never")

    def test_a_clearance_outranks_settings_certificates_and_attribute_certificates(self):
        dana = cleared("dana", SECRET)
        profile = self.company_profile(dana)
        profile.run("clearance", "add", "-", input=attribute_certificate(dana, SECRET))
        profile.run(*TOP)
        self.assert_cleared_to(profile, SECRET)
        lock_clearance(profile, "INTERNAL")
        self.assert_cleared_to(profile, INTERNAL)
        self.assert_reads(profile, labelled(SECRET), "deny", "not-cleared")
        listed = profile.run("clearance", "list", "--json").json["clearances"]
        self.assertEqual({each["origin"]: each["in_force"] for each in listed}, {
            "administrator": True, "settings": False, "certificate": False,
            "attribute-certificate": False})
        self.assert_locked(profile, *TOP)
        profile.run("clearance", "remove", "--policy", COMPANY)
        self.assert_locked(profile, "clearance", "remove", "--policy", COMPANY)

    def test_a_policy_cannot_be_redefined_replaced_or_removed(self):
        lax = COMPANY_XML.replace(b'name="SECRET" lacv="40"', b'name="SECRET" lacv="41"').replace(
            b'name="PUBLIC" lacv="10"', b'name="PUBLIC" lacv="40"')
        profile = self.make_profile("bob")
        profile.run("policy", "add", "-", input=lax)
        profile.run("clearance", "set", "--policy", COMPANY, "--up-to", "INTERNAL")
        self.assert_reads(profile, labelled(SECRET), "allow")

        (profile.system / "policies").mkdir(parents=True)
        (profile.system / "policies" / "Company Policy.XML").write_bytes(COMPANY_XML)
        (profile.system / "settings.ini").write_text(
            f"[clearance {COMPANY}]\nup-to = internal\ncategories = Data=FINANCE; Data=LEGAL\n")
        self.assert_reads(profile, labelled(INTERNAL, [FINANCE]), "allow")
        self.assert_reads(profile, labelled(SECRET), "deny", "not-cleared")
        self.assert_locked(profile, "policy", "add", "-", "--replace", input=lax)
        profile.run("policy", "remove", COMPANY)
        self.assert_locked(profile, "policy", "remove", COMPANY)

    def test_a_clearance_without_its_policy_does_not_make_the_policy_unknown(self):
        profile = self.make_profile("bob")
        profile.run("config", "set", "unknown-policy", "warn")
        lock_clearance(profile, "INTERNAL")
        shutil.rmtree(profile.system / "policies")
        self.assert_withheld(profile, labelled(SECRET), "administrator")
        self.assert_locked(profile, "policy", "add", "example-company")

    def test_denying_unknown_policies_closes_the_lists_of_policies_and_translators(self):
        own_policy, own_translator = self.make_profile("bob"), self.make_profile("bob")
        own_policy.run("policy", "add", "-", input=FOREIGN_XML)
        own_policy.run("clearance", "set", "--policy", FOREIGN, "--up-to", "SECRET")
        for profile in (own_policy, own_translator):
            lock_clearance(profile, "INTERNAL")
        own_translator.run(*trust("alice"))
        for profile, key in [(own_policy, "user-policies"), (own_translator, "user-translators")]:
            self.assert_reads(profile, translated(PUBLIC), "allow")
            administer(profile, "config", "set", "unknown-policy", "deny")
            self.assert_reads(profile, translated(PUBLIC), "deny", "unknown-policy")
            self.assert_locked(profile, "policy", "add", "x411")
            self.assert_locked(profile, *trust("carol"))
            administer(profile, "config", "set", key, "allow")
            self.assert_reads(profile, translated(PUBLIC), "allow")

    def test_a_translator_cannot_be_joined_removed_or_bypassed(self):
        profile = self.make_profile("bob")
        lock_clearance(profile, "INTERNAL")
        profile.run(*trust("carol"))
        profile.run("policy", "add", "-", input=FOREIGN_XML)
        profile.run("clearance", "set", "--policy", FOREIGN, "--up-to", "SECRET")
        self.assert_reads(profile, translated(SECRET), "allow")

        administer(profile, *trust("alice"))
        self.assert_reads(profile, translated(INTERNAL), "allow")
        self.assert_reads(profile, translated(SECRET), "deny", "not-cleared")
        self.assert_reads(profile, translated(INTERNAL, "carol"), "deny", "unknown-policy")
        self.assert_locked(profile, "trust", "remove", "--fingerprint", fingerprint("alice"))

    def test_only_the_named_issuers_certify_clearances(self):
        own_ca = pki.issue("own-ca", authority=True, issuer=None)
        impostor = pki.issue("ca", authority=True, issuer=None, key=own_ca)
        forged = cleared("dana", PUBLIC, issuer=impostor)
        cases = {
            "the site's CA": (cleared("dana", PUBLIC), ["ca"], None, PUBLIC),
            "its attribute certificate": ("bob", ["ca"], "ca", PUBLIC),
            "a CA of the user's": (cleared("dana", PUBLIC, issuer=own_ca), ["ca", own_ca], None,
                                   None),
            "an attribute certificate from that": ("bob", ["ca", own_ca], own_ca, None),
            "a CA with the site's name": (forged, ["ca", impostor], None, None),
            "a certificate that names the site's CA": (forged, ["ca"], None, None),
        }
        for name, (user, trusted, issuer, highest) in cases.items():
            with self.subTest(name):
                profile = self.make_profile(user, trusted=trusted, certificates=[])
                if user is forged and impostor not in trusted:
                    tools.run("certutil", "-M", "-d", profile.path, "-n", "dana", "-t", ",Pu,")
                administer(profile, "policy", "add", "example-company")
                if issuer:
                    profile.run("clearance", "add", "-",
                                input=attribute_certificate(user, PUBLIC, issuer=issuer))
                self.assertEqual(self.in_force(profile), [["PUBLIC"]])
                profile.run(*TOP)
                administer(profile, "config", "set", "user-clearances", "deny")
                self.assertEqual(self.in_force(profile), [])
                self.assert_locked(profile, *TOP)
                administer(profile, "config", "set", "clearance-issuers", fingerprint("ca").lower())
                self.assert_cleared_to(profile, highest)

    def in_force(self, profile):
        listed = profile.run("clearance", "list", "--json").json["clearances"]
        return [each["classes"] for each in listed if each["in_force"]]

    def test_damage_to_the_administrators_files_lifts_no_lock(self):
        profile = self.company_profile("bob")
        profile.run(*TOP)
        self.assert_cleared_to(profile, SECRET)
        (profile.system / "policies").mkdir(parents=True)
        for name in ("policies/site.xml", "settings.ini"):
            (profile.system / name).write_text("[clearance\n")
            self.assert_withheld(profile, labelled(SECRET), str(profile.system / name))
            (profile.system / name).unlink()
        (profile.system / "settings.ini").symlink_to("gone")
        self.assert_withheld(profile, labelled(SECRET), "settings.ini")

    def test_every_user_can_read_what_the_administrator_wrote(self):
        profile = self.make_profile()
        for words in (["policy", "add", "x411"], ["config", "set", "receipts", "ask"]):
            administer(profile, *words, umask=0o077)
        modes = {path.name: path.stat().st_mode & 0o777
                 for path in [profile.system, *profile.system.rglob("[!.]*")]}
        self.assertEqual(modes, {"etc": 0o755, "policies": 0o755, "settings.ini": 0o644,
                                 f"{sites.X411}.xml": 0o644})

    def test_the_environment_cannot_hide_the_real_folder(self):
        profile = self.make_profile()
        administer(profile, "config", "set", "unknown-policy", "warn")
        (self.tmp / "etc" / "essmail").mkdir(parents=True)
        self.write("etc/essmail/settings.ini", "[settings]\nunknown-policy=deny\n")
        script = 'mount --bind "$0" /etc && echo mounted && "$@" config get unknown-policy'
        done = subprocess.run(
            ["unshare", "-rm", "sh", "-c", script, self.tmp / "etc", paths.COMMAND,
             *profile.options], capture_output=True, text=True,
            env=command.environment({"ESSMAIL_SYSTEM_DIR": profile.system}))
        if not done.stdout:
            self.skipTest(f"cannot make a private /etc: {done.stderr.strip()}")
        self.assertEqual(done.stdout, "mounted\ndeny\n")
