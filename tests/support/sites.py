"""What a site hands its users: the shipped policies, labelled mail, and certified clearances."""

from . import clearance, cms, command, ess, mail, pki
from .paths import POLICIES
from .tools import openssl

COMPANY = "1.3.6.1.4.1.32473.1"
COMPANY_XML = (POLICIES / "example-company.xml").read_bytes()
X411 = "2.25.149139380531492743955769261330313142728"
FOREIGN = "1.3.6.1.4.1.32473.99"
PUBLIC, INTERNAL, CONFIDENTIAL, SECRET = 10, 20, 30, 40
FINANCE = ess.category("restrictive", COMPANY + ".1", [0])


def labelled(classification, categories=(), policy=COMPANY):
    signer = cms.Signer("alice", [ess.security_label(policy, classification, categories)])
    return mail.message(mail.sign(mail.text("The figures."), signer))


def translated(classification, signer="alice", source=FOREIGN):
    """Mail under a policy that nobody has, with an equivalent label in the company's."""
    attributes = [ess.security_label(source, 1),
                  ess.equivalent_labels(ess.label(COMPANY, classification))]
    return mail.message(mail.sign(mail.text("The figures."), cms.Signer(signer, attributes)),
                        sender=pki.identity(signer).email)


def fingerprint(who):
    printed = openssl("x509", "-in", pki.identity(who).cert, "-noout", "-fingerprint", "-sha256")
    return printed.decode().strip().partition("=")[2]


def cleared(name, *classes, **options):
    """An identity whose certificate asserts those classes. `options` go to pki.issue()."""
    return clearance.holder(clearance.clearance(classes), name=name, **options)


def attribute_certificate(holder, *classes, issuer="ca", until=2049):
    return clearance.attribute_certificate(clearance.clearance(classes), issuer=issuer,
                                           holder=clearance.by_serial(holder), years=(2020, until))


class TestCase(command.TestCase):
    def company_profile(self, *keys, **options):
        profile = self.make_profile(*keys, **options)
        profile.run("policy", "add", "example-company")
        return profile

    def assert_reads(self, profile, message, access, *reasons):
        report = profile.read(message)
        self.assertEqual((report["access"], report["reasons"]), (access, list(reasons)))
        self.assertEqual(report["content"] is None, access == "deny")

    def assert_cleared_to(self, profile, highest):
        """Mail of that class is released, and mail of the next is not."""
        if highest:
            self.assert_reads(profile, labelled(highest), "allow")
        if highest != SECRET:
            self.assert_reads(profile, labelled((highest or 0) + 10), "deny", "not-cleared")

    def assert_withheld(self, profile, message, naming):
        """For faults in the profile, which are no row of the access table."""
        out = self.tmp / "released"
        result = profile.run("read", profile.file(message), "--content", out, status=None)
        self.assertNotEqual(result.status, 0)
        self.assertFalse(out.exists())
        self.assertIn(naming, result.text + result.stderr)
