"""`essmail doctor` names what is wrong with a set-up."""

import json

from support import command, sites

ADD_ON = "essmail@essmail.invalid"


class Doctor(sites.TestCase):
    def ready(self, *keys, **options):
        profile = self.company_profile(*keys, **options)
        profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")
        self.register(profile)
        return profile

    def register(self, profile, **state):
        add_on = {"id": ADD_ON, "visible": True, "active": True} | state
        (profile.path / "extensions.json").write_text(json.dumps({"addons": [add_on]}))

    def faults(self, profile, status=1):
        """The words of each finding that is not "ok", by its check."""
        findings = profile.run("doctor", "--json", status=status).json["findings"]
        return {each["check"]: f"{each['text']} {each['advice']}"
                for each in findings if each["status"] != "ok"}

    def assert_names(self, profile, check, words, status=1):
        faults = self.faults(profile, status)
        self.assertEqual(list(faults), [check])
        self.assertIn(words, faults[check])

    def test_a_sound_set_up_has_no_fault(self):
        profile = self.ready("bob")
        self.assertEqual(self.faults(profile, 0), {})
        self.assertRegex(profile.run("doctor").text, "ok +You can sign as .*Bob")

    def test_no_signing_key(self):
        self.assert_names(self.ready(), "signing-key", ".p12")

    def test_an_untrusted_ca(self):
        faults = self.faults(self.ready("untrusted"))
        self.assertEqual(list(faults), ["certificate", "signing-key"])
        self.assertIn("Other-Ca", faults["certificate"])

    def test_an_expired_certificate_beside_a_good_one_is_only_a_warning(self):
        self.assert_names(self.ready("bob", "expired"), "certificate", "expired", status=0)

    def test_no_policy_and_no_clearance(self):
        profile = self.ready("bob")
        profile.run("policy", "add", "x411")
        self.assert_names(profile, "clearance", "X.411", status=0)
        for name in ("X.411", "EXAMPLE"):
            profile.run("policy", "remove", name)
        self.assert_names(profile, "policy", "policy add")

    def test_damaged_files(self):
        for check, name in [("policy", "policies/site.xml"), ("settings", "settings.ini"),
                            ("ledger", "ledger.sqlite")]:
            profile = self.ready("bob")
            (profile.path / "essmail" / name).write_text("<damaged " * 200)
            self.assert_names(profile, check, name)

    def test_a_folder_without_a_database(self):
        text = command.essmail("--profile", self.tmp, "doctor", status=1).text
        self.assertRegex(text, "PROBLEM .*cert9.db")
        self.assertEqual(list(self.tmp.iterdir()), [])

    def test_an_add_on_that_is_missing_or_off(self):
        profile = self.ready("bob")
        for words, state in [("not installed", {"id": "other@example.org"}),
                             ("turned off", {"active": False}),
                             ("blocks", {"active": False, "appDisabled": True})]:
            self.register(profile, **state)
            self.assert_names(profile, "add-on", words)

    def test_a_preference_that_blocks_the_add_on(self):
        profile = self.ready("bob")
        for name, value, remedy in [
            ("xpinstall.signatures.required", "true", "xpinstall.signatures.required"),
            ("extensions.experiments.enabled", "false", "extensions.experiments.enabled"),
            ("extensions.experiments.suppressed", "true", "extensions.experiments.allowed"),
        ]:
            (profile.path / "prefs.js").write_text(f'user_pref("{name}", {value});\n')
            self.assert_names(profile, "add-on", remedy)
        (profile.path / "user.js").write_text(
            f'user_pref("extensions.experiments.allowed", "a@example.org, {ADD_ON}");\n')
        self.assertEqual(self.faults(profile, 0), {})

    def test_an_old_thunderbird_or_its_enterprise_policy(self):
        def last_run(version, add_ons):
            (profile.path / "compatibility.ini").write_text(
                f"[Compatibility]\nLastVersion={version}_2026/2026\nLastPlatformDir={self.tmp}\n")
            self.write("distribution/policies.json", json.dumps({"policies": {"ExtensionSettings": {
                name: {"installation_mode": mode} for name, mode in add_ons.items()}}}))

        profile = self.ready("bob")
        (self.tmp / "distribution").mkdir()
        last_run("128.0", {})
        self.assert_names(profile, "add-on", "too old")
        last_run("153.0", {"*": "blocked"})
        self.assert_names(profile, "add-on", "policies.json")
        last_run("153.0", {"*": "blocked", ADD_ON: "force_installed"})
        self.assertEqual(self.faults(profile, 0), {})
