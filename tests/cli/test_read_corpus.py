"""Input that others made."""

from support import command, ess, mail, paths
from support.cms import Signer
from support.labelled import TEXT, signed


class Corpus(command.TestCase):
    def test_nato_restricted_shows_and_nato_secret_is_withheld(self):
        bob = self.make_profile("bob")
        bob.run("policy", "add", paths.corpus("spif/nato-4774-policy.xml"))
        bob.run("clearance", "set", "--policy", "NATO", "--up-to", "RESTRICTED")
        shown, withheld = (
            bob.read(signed(Signer("alice", [ess.security_label("1.3.26.1.3.1", number)])))
            for number in (2, 4))
        self.assertEqual((shown["access"], shown["marking"], shown["content"]),
                         ("allow", "NATO RESTRICTED", mail.text(TEXT)))
        self.assertEqual((withheld["reasons"], withheld["marking"], withheld["content"]),
                         (["not-cleared"], "NATO SECRET", None))

    def unverified_attributes(self, name):
        bob = self.make_profile("bob")
        report = bob.read(paths.corpus(name))
        (signer,) = report["layers"][0]["signers"]
        self.assertEqual(report["reasons"], ["label-unverified"])
        self.assertEqual((signer["status"], signer["verified"], signer["faults"]),
                         ("untrusted", False, {}))
        text = bob.run("read", paths.corpus(name), status=1).text
        for attribute in signer["attributes"]:
            self.assertIn(f"{attribute} (unverified)", text)
        return signer["attributes"]

    def test_attributes_of_rfc_4134(self):
        found = self.unverified_attributes("rfc4134/4.10.bin")
        self.assertEqual(set(found), {"eSSSecurityLabel", "equivalentLabels", "mlExpansionHistory",
                                      "contentHints", "contentReference"})
        self.assertEqual(found["eSSSecurityLabel"]["privacy_mark"], "THIS IS A PRIVACY MARK TEST")
        self.assertEqual(len(found["equivalentLabels"]), 2)
        self.assertEqual(found["mlExpansionHistory"][0]["receipt_policy"], "instead-of")
        self.assertEqual(found["contentHints"]["description"], "Content Hints Description Buffer")

    def test_attributes_of_the_vigil_vectors(self):
        found = self.unverified_attributes("vigil/labelled-with-request.der")
        self.assertEqual(found["eSSSecurityLabel"]["classification"], 1)
        self.assertEqual((found["receiptRequest"]["from"], found["receiptRequest"]["to"]),
                         ("first-tier", ["alice@example.com"]))
        self.assertIn("signingCertificateV2",
                      self.unverified_attributes("vigil/signing-certificate-v2.der"))
