"""What a site hands its users: the shipped policies, labelled mail, and certified clearances."""

from datetime import datetime, timezone

from . import cms, command, der, ess, mail, pki
from .paths import POLICIES
from .tools import openssl

COMPANY = "1.3.6.1.4.1.32473.1"
COMPANY_XML = (POLICIES / "example-company.xml").read_bytes()
X411 = "2.25.149139380531492743955769261330313142728"
FOREIGN = "1.3.6.1.4.1.32473.99"
PUBLIC, INTERNAL, CONFIDENTIAL, SECRET = 10, 20, 30, 40
FINANCE = ess.category("restrictive", COMPANY + ".1", [0])
CLEARANCE = "2.5.4.55"
SHA256_WITH_RSA = der.sequence(der.oid("1.2.840.113549.1.1.11"), der.NULL)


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


def clearance(*classes):
    """An RFC 5755 Clearance under the company's policy."""
    return der.sequence(der.oid(COMPANY), der.bits(classes))


def cleared(name, *classes, **options):
    """An identity whose certificate asserts a clearance. `options` go to pki.issue()."""
    attributes = der.sequence(ess.attribute(CLEARANCE, clearance(*classes)))
    return pki.issue(name, key=pki.identity("bob"), extensions={"2.5.29.9": attributes}, **options)


def attribute_certificate(holder, *classes, issuer="ca", until=2049):
    holder, issuer = pki.identity(holder), pki.identity(issuer)

    def names(name):
        return der.sequence(der.explicit(4, name))

    info = der.sequence(
        der.integer(1),
        der.sequence(der.explicit(0, names(holder.issuer_name), holder.serial)),
        der.explicit(0, names(issuer.subject_name)),
        SHA256_WITH_RSA,
        der.integer(7),
        der.sequence(*(der.generalized_time(datetime(year, 1, 1, tzinfo=timezone.utc))
                       for year in (2020, until))),
        der.sequence(ess.attribute(CLEARANCE, clearance(*classes))))
    signature = openssl("dgst", "-sha256", "-sign", issuer.key, input=info)
    return der.sequence(info, SHA256_WITH_RSA, der.tlv(0x03, b"\0", signature))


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
