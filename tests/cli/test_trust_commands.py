"""`essmail trust`: one certificate, one pair of policies."""

from support import pki, sites
from support.sites import COMPANY, FOREIGN, INTERNAL, X411, fingerprint, translated


class Trust(sites.TestCase):
    def setUp(self):
        super().setUp()
        self.profile = self.company_profile("bob")
        self.profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", "INTERNAL")

    def add(self, *words, who="alice", source=FOREIGN, **options):
        return self.profile.run("trust", "add", "--cert", pki.identity(who).cert,
                                "--from", source, "--to", "EXAMPLE", *words, **options)

    def listed(self):
        return [(each["email"], each["fingerprint"], each["from"], each["to"])
                for each in self.profile.run("trust", "list", "--json").json["translators"]]

    def test_trust_binds_one_certificate_to_one_pair(self):
        self.assert_reads(self.profile, translated(INTERNAL), "deny", "unknown-policy")
        self.assertIn(fingerprint("alice"), self.add().text)
        self.assert_reads(self.profile, translated(INTERNAL), "allow")
        self.assert_reads(self.profile, translated(sites.SECRET), "deny", "not-cleared")
        namesake = pki.issue("alice", key=pki.identity("carol"))
        for other in (translated(INTERNAL, "carol"), translated(INTERNAL, namesake),
                      translated(INTERNAL, source=X411)):
            self.assert_reads(self.profile, other, "deny", "unknown-policy")

    def test_the_first_policy_may_be_named_as_an_installed_one_knows_it(self):
        self.add(source="x.411")
        self.add(source=X411)
        self.assertEqual(self.listed(),
                         [("alice@example.org", fingerprint("alice"), X411, COMPANY)])

    def test_removal_takes_one_pair_or_all_of_a_certificates(self):
        for who, source in [("alice", FOREIGN), ("alice", X411), ("carol", FOREIGN)]:
            self.add(who=who, source=source)
        self.profile.run("trust", "remove", "--cert", pki.identity("alice").cert, "--from", FOREIGN)
        self.assert_reads(self.profile, translated(INTERNAL), "deny", "unknown-policy")
        self.assert_reads(self.profile, translated(INTERNAL, source=X411), "allow")
        bare = fingerprint("alice").replace(":", "").lower()
        self.profile.run("trust", "remove", "--fingerprint", bare)
        self.assertEqual([each[0] for each in self.listed()], ["carol@example.org"])
        self.profile.run("trust", "remove", "--fingerprint", bare, status=3)
        self.profile.run("trust", "remove", status=2)

    def test_mistakes_trust_nobody(self):
        self.add("--fingerprint", fingerprint("carol"), status=1)
        self.add(source="EXAMPLE", status=2)
        self.assertIn("OID", self.add(source="Atlantis", status=3).stderr)
        self.add("--to", X411, status=3)
        self.add("--cert", pki.identity("alice").key, status=3)
        self.assertEqual(self.listed(), [])

    def test_trust_that_will_have_no_effect_is_pointed_out(self):
        self.assertEqual(self.add("--fingerprint", fingerprint("alice")).stderr, "")
        self.assertIn("signature verifies", self.add(who="untrusted").stderr)
        self.profile.run("policy", "add", "x411")
        self.assertIn("is installed", self.add(source=X411).stderr)
