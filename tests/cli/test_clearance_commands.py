"""`essmail clearance`: from settings, certificates and attribute certificates."""

import base64

from support import clearance, nss, pki, sites
from support.sites import (COMPANY, CONFIDENTIAL, FINANCE, INTERNAL, PUBLIC, SECRET,
                           attribute_certificate, cleared, labelled)


def listed(profile, *members):
    return [tuple(each[member] for member in members)
            for each in profile.run("clearance", "list", "--json").json["clearances"]]


def set_clearance(profile, *words, **options):
    return profile.run("clearance", "set", "--policy", "EXAMPLE", *words, **options)


class FromSettings(sites.TestCase):
    def setUp(self):
        super().setUp()
        self.profile = self.company_profile("bob")

    def test_up_to_fills_the_hierarchy_and_a_later_one_replaces_it(self):
        self.assert_cleared_to(self.profile, None)
        set_clearance(self.profile, "--up-to", "confidential")
        self.assertEqual(listed(self.profile, "origin", "classes"),
                         [("settings", ["PUBLIC", "INTERNAL", "CONFIDENTIAL"])])
        self.assert_cleared_to(self.profile, CONFIDENTIAL)
        set_clearance(self.profile, "--up-to", "PUBLIC")
        self.assert_cleared_to(self.profile, PUBLIC)
        self.profile.run("clearance", "remove", "--policy", "EXAMPLE")
        self.assert_cleared_to(self.profile, None)

    def test_single_classes_and_categories(self):
        set_clearance(self.profile, "--class", "SECRET", "--class", "PUBLIC",
                      "--category", "Data=FINANCE")
        self.assert_reads(self.profile, labelled(SECRET, [FINANCE]), "allow")
        self.assert_reads(self.profile, labelled(INTERNAL), "deny", "not-cleared")

    def test_someone_elses_clearance_is_not_mine(self):
        set_clearance(self.profile, "--for", "Carol@Example.org", "--up-to", "SECRET")
        self.assertEqual(listed(self.profile, "for"), [("carol@example.org",)])
        self.assert_cleared_to(self.profile, None)
        self.profile.run("clearance", "remove", "--policy", COMPANY, status=3)
        self.profile.run("clearance", "remove", "--policy", COMPANY, "--for", "CAROL@example.org")
        self.assertEqual(listed(self.profile), [])

    def test_mistakes_are_named_and_keep_the_old_clearance(self):
        set_clearance(self.profile, "--up-to", "INTERNAL")
        for words, status, named in [
            ([], 2, "--up-to"),
            (["--up-to", "SECRET", "--class", "PUBLIC"], 2, "--up-to"),
            (["--up-to", "COSMIC"], 3, "COSMIC"),
            (["--up-to", "SECRET", "--category", "Data=GOSSIP"], 3, "GOSSIP"),
            (["--up-to", "SECRET", "--for", "a@b]\n[settings"], 2, "not a mail address"),
            (["--up-to", "SECRET", "--for", ""], 2, "not a mail address"),
            (["--up-to", "SECRET", "--policy", "OTHER"], 3, "OTHER"),
        ]:
            with self.subTest(words):
                self.assertIn(named, set_clearance(self.profile, *words, status=status).stderr)
        self.assertEqual(listed(self.profile, "classes"), [(["PUBLIC", "INTERNAL"],)])


class FromCertificates(sites.TestCase):
    def test_the_users_certificate_clears_them_until_settings_say_otherwise(self):
        profile = self.company_profile(cleared("dana", PUBLIC, INTERNAL))
        self.assert_cleared_to(profile, INTERNAL)
        self.assertIn("From your certificate, issued by CN=Ca",
                      profile.run("clearance", "list").text)
        set_clearance(profile, "--up-to", "PUBLIC")
        self.assert_cleared_to(profile, PUBLIC)
        self.assertEqual(listed(profile, "origin", "in_force"),
                         [("settings", True), ("certificate", False)])

    def test_a_password_is_not_needed_to_know_the_clearance(self):
        profile = self.company_profile(cleared("dana", PUBLIC), password="secret")
        profile.options = profile.options[:2]
        self.assert_cleared_to(profile, PUBLIC)

    def test_a_certificate_that_does_not_validate_grants_nothing(self):
        for options in ({"issuer": "other-ca"}, {"not_after": "20210101000000Z"}):
            with self.subTest(options):
                profile = self.company_profile(cleared("dana", PUBLIC, **options))
                self.assert_cleared_to(profile, None)
                self.assertEqual(listed(profile, "origin", "in_force"), [("certificate", False)])

    def test_a_correspondents_certificate_grants_me_nothing(self):
        dana = cleared("dana", PUBLIC)
        self.assert_cleared_to(self.company_profile("carol", certificates=[dana]), None)

    def test_the_issuers_constraints_narrow_it(self):
        authority = clearance.authority("narrow-ca", clearance.clearance([PUBLIC]))
        dana = cleared("dana", PUBLIC, INTERNAL, issuer=authority)
        self.assert_cleared_to(self.company_profile(dana, certificates=[authority]), PUBLIC)


class FromAttributeCertificates(sites.TestCase):
    def test_it_clears_its_holder_until_it_is_removed(self):
        profile = self.company_profile("bob")
        file = attribute_certificate("bob", PUBLIC, INTERNAL)
        self.assertIn("valid until 2049-01-01",
                      profile.run("clearance", "add", "-", input=file).text)
        self.assert_cleared_to(profile, INTERNAL)
        [(origin, fingerprint)] = listed(profile, "origin", "fingerprint")
        self.assertEqual(origin, "attribute-certificate")
        profile.run("clearance", "remove", "--fingerprint", fingerprint)
        self.assert_cleared_to(profile, None)

    def test_one_in_pem_adds_to_the_certificates_clearance(self):
        dana = cleared("dana", PUBLIC)
        profile = self.company_profile(dana)
        pem = (b"-----BEGIN ATTRIBUTE CERTIFICATE-----\n"
               + base64.encodebytes(attribute_certificate(dana, INTERNAL))
               + b"-----END ATTRIBUTE CERTIFICATE-----\n")
        profile.run("clearance", "add", "-", input=pem.replace(b"\n", b"\r\n"))
        self.assert_reads(profile, labelled(PUBLIC), "allow")
        self.assert_cleared_to(profile, INTERNAL)

    def test_a_wrong_holder_issuer_date_or_signature_is_refused(self):
        profile = self.company_profile("bob")
        good = attribute_certificate("bob", PUBLIC)
        for name, file in {
            "holder": attribute_certificate("carol", PUBLIC),
            "untrusted issuer": attribute_certificate("bob", PUBLIC, issuer="other-ca"),
            "issuer who is no authority": attribute_certificate("bob", PUBLIC, issuer="alice"),
            "expired": attribute_certificate("bob", PUBLIC, until=2021),
            "signature": good[:-1] + bytes([good[-1] ^ 1]),
            "a plain certificate": pki.identity("bob").der,
            "empty": b"",
        }.items():
            with self.subTest(name):
                profile.run("clearance", "add", "-", input=file, status=3)
        self.assertEqual(listed(profile), [])

    def test_it_is_verified_at_each_use(self):
        authority = pki.issue("clearing-ca", authority=True, issuer=None)
        profile = self.company_profile("bob", trusted=["ca", authority])
        profile.run("clearance", "add", "-",
                    input=attribute_certificate("bob", PUBLIC, issuer=authority))
        self.assert_cleared_to(profile, PUBLIC)
        nss.make_database(profile.path, ["bob"])
        self.assert_cleared_to(profile, None)
        self.assertEqual(listed(profile, "in_force"), [(False,)])

    def test_one_for_someone_else_is_not_mine(self):
        profile = self.company_profile("bob")
        profile.run("clearance", "add", "-", "--for", "carol@example.org",
                    input=attribute_certificate("carol", PUBLIC))
        self.assertEqual(listed(profile, "for", "in_force"), [("carol@example.org", True)])
        self.assert_cleared_to(profile, None)
