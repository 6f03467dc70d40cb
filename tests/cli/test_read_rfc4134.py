"""Sections 3 and 4 of RFC 4134, with its authority trusted, on both builds of NSS."""

from support import command, paths
from support.tools import run

CONTENT = b"This is some sample content."
ENTITY = b"\r\n" + CONTENT
ALICE = [("alicedss@example.com", "weak")]


class SignedExamples(command.TestCase):
    def setUp(self):
        super().setUp()
        self.folder = paths.corpus("rfc4134")
        self.profile = self.make_profile()
        for name in "CarlDSSSelf", "CarlRSASelf":
            run("certutil", "-A", "-d", f"sql:{self.profile.path}", "-n", name, "-t", ",C,",
                "-i", self.folder / f"{name}.cer")
        self.profile.run("config", "set", "weak-algorithms", "accept")

    def reports(self, name, *arguments):
        for libraries in "", paths.THUNDERBIRD_LIBRARIES:
            yield self.profile.read(self.folder / name, *arguments,
                                    env={"LD_LIBRARY_PATH": libraries})

    def check(self, name, signers, content, *arguments):
        for report in self.reports(name, *arguments):
            with self.subTest(name):
                self.assertEqual([(signer["email"], signer["status"]) for layer in report["layers"]
                                  for signer in layer["signers"]], signers, report["layers"])
                self.assertEqual(report["content"], content)

    def test_data(self):
        self.check("3.1.bin", [], CONTENT)
        self.check("3.2.bin", [], CONTENT)

    def test_signed_data(self):
        self.check("4.1.bin", ALICE, CONTENT)
        self.check("4.2.bin", [("alicersa@example.com", "weak")], CONTENT)
        self.check("4.3.bin", ALICE, CONTENT, "--detached", self.folder / "ExContent.bin")
        self.check("4.5.bin", [("alicersa@example.com", "weak")], CONTENT)
        self.check("4.6.bin", ALICE + [("dianedss@example.com", "weak")], CONTENT)
        self.check("4.7.bin", ALICE, CONTENT)
        self.check("4.8.eml", ALICE, ENTITY)
        self.check("4.9.eml", ALICE, ENTITY)
        self.check("4.11.bin", [], None)

    def test_countersignature_and_the_crl_that_revokes_the_signer(self):
        for report in self.reports("4.4.bin"):
            (signer,) = report["layers"][0]["signers"]
            self.assertEqual(signer["status"], "untrusted")
            self.assertIn("revoked", signer["status_text"])
            self.assertEqual([(one["email"], one["status"]) for one in signer["countersigners"]],
                             [("alicersa@example.com", "weak")])
            self.assertEqual(report["content"], CONTENT)

    def test_verified_label_of_a_policy_that_is_not_installed(self):
        self.check("4.10.bin", ALICE, None)
        self.profile.run("config", "set", "unknown-policy", "warn")
        self.check("4.10.bin", ALICE, CONTENT)
