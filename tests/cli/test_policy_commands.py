"""`essmail policy` and `essmail label show`."""

from support import ess, paths, sites
from support.sites import COMPANY, COMPANY_XML, FOREIGN, INTERNAL, X411, labelled

RENAMED = COMPANY_XML.replace(b'name="EXAMPLE"', b'name="SUCCESSOR"')


def names(profile):
    return sorted(each["name"] for each in profile.run("policy", "list", "--json").json["policies"])


class Installing(sites.TestCase):
    def setUp(self):
        super().setUp()
        self.profile = self.company_profile("bob")
        self.profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")
        self.folder = self.profile.path / "essmail" / "policies"

    def test_shipped_policies_install_by_name_and_go_by_name_or_oid(self):
        self.profile.run("policy", "add", "x411")
        self.assertEqual(names(self.profile), ["EXAMPLE", "X.411"])
        self.assertIn(X411, self.profile.run("policy", "remove", "x.411").text)
        self.profile.run("policy", "remove", COMPANY)
        self.assertEqual(names(self.profile), [])
        self.assert_reads(self.profile, labelled(INTERNAL), "deny", "unknown-policy")
        self.assertIn("not installed", self.profile.run("policy", "remove", X411, status=3).stderr)

    def test_the_clearance_outlives_a_removal(self):
        self.profile.run("policy", "remove", "EXAMPLE")
        self.assertIn("not installed", self.profile.run("clearance", "list").text)
        self.profile.run("policy", "add", "example-company")
        self.assert_cleared_to(self.profile, INTERNAL)

    def test_show_names_what_a_clearance_can_hold(self):
        text = self.profile.run("policy", "show", "example").text
        self.assertRegex(text, "(?s)PUBLIC.*INTERNAL.*CONFIDENTIAL.*SECRET.*Data=FINANCE")

    def test_the_same_file_again_changes_nothing(self):
        self.assertIn("already", self.profile.run("policy", "add", "-", input=COMPANY_XML).text)

    def test_a_second_policy_with_one_oid_is_a_named_conflict_until_it_replaces(self):
        complaint = self.profile.run("policy", "add", "-", input=RENAMED, status=3).stderr
        for word in ("SUCCESSOR", "EXAMPLE", COMPANY, "--replace"):
            self.assertIn(word, complaint)
        self.assertEqual(names(self.profile), ["EXAMPLE"])
        self.profile.run("policy", "add", "-", "--replace", input=RENAMED)
        self.assertEqual(names(self.profile), ["SUCCESSOR"])
        self.assert_cleared_to(self.profile, INTERNAL)

    def test_a_broken_policy_is_refused_with_its_line_and_replaces_nothing(self):
        line = RENAMED[:RENAMED.index(b'lacv="40"')].count(b"\n") + 1
        broken = RENAMED.replace(b'lacv="40"', b'lacv="forty"')
        result = self.profile.run("policy", "add", "-", "--replace", input=broken, status=3)
        self.assertRegex(result.stderr, rf"\b{line}\b.*forty")
        self.assertEqual(names(self.profile), ["EXAMPLE"])

    def test_two_files_with_one_oid_withhold_until_one_is_removed(self):
        self.profile.run("config", "set", "unknown-policy", "warn")
        (self.folder / "copied.xml").write_bytes(RENAMED)
        self.assert_withheld(self.profile, labelled(INTERNAL), "copied.xml")
        self.profile.run("policy", "remove", "copied.xml")
        self.assert_cleared_to(self.profile, INTERNAL)

    def test_a_damaged_policy_is_not_taken_for_an_unknown_one(self):
        self.profile.run("config", "set", "unknown-policy", "warn")
        stored = self.folder / f"{COMPANY}.xml"
        stored.write_bytes(COMPANY_XML[:2000])
        self.assert_withheld(self.profile, labelled(sites.SECRET), stored.name)
        self.assert_reads(self.profile, labelled(1, policy=FOREIGN), "warn", "unknown-policy")

        stored.unlink()
        (self.folder / "company.xml").write_text("not XML")
        self.assert_withheld(self.profile, labelled(sites.SECRET), "company.xml")

    def test_a_policy_that_the_message_does_not_use_is_not_needed(self):
        (self.folder / f"{X411}.xml").write_text("not XML")
        (self.folder / "README").write_text("not XML")
        self.assert_cleared_to(self.profile, INTERNAL)

    def test_one_name_for_two_policies_asks_for_the_oid(self):
        self.profile.run("policy", "add", "-",
                         input=COMPANY_XML.replace(COMPANY.encode(), FOREIGN.encode()))
        for verb in ("show", "remove"):
            self.assertIn(FOREIGN, self.profile.run("policy", verb, "EXAMPLE", status=3).stderr)
        self.assertEqual(names(self.profile), ["EXAMPLE", "EXAMPLE"])


class LabelShow(sites.TestCase):
    def show(self, label, status):
        return self.company_profile().run("label", "show", "-", "--json", input=label,
                                          status=status)

    def test_a_valid_label(self):
        shown = self.show(ess.label(COMPANY, INTERNAL, [sites.FINANCE], "Q3"), 0).json
        self.assertEqual((shown["valid"], shown["class"], shown["categories"]),
                         (True, "INTERNAL", ["Data=FINANCE"]))
        self.assertRegex(shown["marking"], "INTERNAL.*FINANCE")
        self.assertEqual(shown["privacy_mark"], "Q3")

    def test_a_label_that_breaks_a_rule_names_it(self):
        shown = self.show(ess.label(COMPANY, sites.PUBLIC, [sites.FINANCE]), 1).json
        self.assertFalse(shown["valid"])
        self.assertIn("FINANCE", shown["problem"])

    def test_a_label_without_its_policy_is_not_valid(self):
        shown = self.show(ess.label(FOREIGN, 3), 1).json
        self.assertEqual((shown["valid"], shown["policy"]), (False, FOREIGN))
        self.assertIn("not installed", shown["problem"])

    def test_what_is_no_label_is_bad_input(self):
        for data in (b"", b"hello", b"<a/>", ess.label(COMPANY, INTERNAL)[:-1]):
            self.assertEqual(self.show(data, 3).stdout, b"")

    def test_a_nato_label_in_xml_and_in_ber(self):
        profile = self.make_profile()
        profile.run("policy", "add", paths.corpus("spif/nato-4774-policy.xml"))
        files = list(paths.corpus("spif/labels").glob("nato-17-4.*"))
        self.assertEqual(len(files), 2)
        for file in files:
            self.assertEqual(profile.run("label", "show", file).text.splitlines()[0],
                             "NATO RESTRICTED Releasable to Japan, Switzerland, Ukraine")
