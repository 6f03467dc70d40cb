"""What a user stored with an earlier release opens whole, and can be added to."""

import shutil

from support import command, paths
from support.sites import COMPANY, FOREIGN, X411


class Release1(command.TestCase):
    def setUp(self):
        super().setUp()
        self.profile = shutil.copytree(paths.ROOT / "tests" / "fixtures" / "profile-1.0.0",
                                       self.tmp / "profile")

    def essmail(self, *words, status=0):
        return command.essmail("--profile", self.profile, *words, status=status,
                               cwd=self.profile / "mail")

    def listed(self, area, name, *members):
        return [tuple(each[member] for member in members)
                for each in self.essmail(area, "list", "--json").json[name]]

    def test_settings_policies_clearances_and_trust_survive_a_write(self):
        self.essmail("clearance", "set", "--policy", X411, "--class", "UNMARKED")
        self.assertLessEqual({
            ("unknown-policy", "deny"), ("unverified-label", "warn"), ("receipts", "ask"),
            ("weak-algorithms", "accept"), ("require-label", "yes"),
            ("signing-certificate", "both"),
        }, set(self.listed("config", "settings", "key", "value")))
        self.assertEqual(self.listed("policy", "policies", "oid", "name", "problem"),
                         [(COMPANY, "EXAMPLE", None), (X411, "X.411", None)])
        self.assertEqual(
            self.listed("clearance", "clearances", "for", "classes", "categories", "in_force"),
            [(None, ["PUBLIC", "INTERNAL"],
              ["Data=FINANCE", "Project=HERON", "Audience=STAFF", "Release=CAN"], True),
             ("carol@example.org", ["RESTRICTED"], [], True),
             ("alice@example.org", ["PUBLIC", "INTERNAL"], [], True),
             (None, ["UNMARKED"], [], True)])
        self.assertEqual(self.listed("trust", "translators", "email", "from", "to"),
                         [("alice@example.org", FOREIGN, COMPANY)])

    def test_an_identitys_defaults(self):
        defaults = self.essmail("defaults", "show", "bob@example.org").json["options"]
        self.assertEqual((defaults["label"]["class"], defaults["receipts"]["from"]),
                         ("INTERNAL", "all"))

    def test_mail_is_judged_as_before(self):
        for name, status in [("allowed", 0), ("translated", 0), ("refused", 1)]:
            self.essmail("read", f"{name}.eml", status=status)

    def test_no_receipt_goes_out_twice(self):
        for name, status in [("answered", 1), ("declined", 1), ("unanswered", 0),
                             ("unanswered", 1)]:
            self.essmail("receipt", "make", f"{name}.eml", status=status)

    def test_old_receipts_are_counted_and_late_ones_still_validate(self):
        def counts():
            return self.listed("receipt", "messages", "subject", "signed", "total")

        self.assertEqual(counts(), [("Plans", 1, 2)])
        self.essmail("receipt", "check", "late-receipt.eml")
        self.assertEqual(counts(), [("Plans", 2, 2)])
