"""Takes sealed mail apart with OpenSSL alone, and sets up profiles that can write it."""

import email
import email.policy
from dataclasses import dataclass

from . import cms, der, ess, mail, paths

EXAMPLE = "1.3.6.1.4.1.32473.1"
X411 = "2.25.149139380531492743955769261330313142728"
CLASSES = {"PUBLIC": 10, "INTERNAL": 20, "CONFIDENTIAL": 30, "SECRET": 40}


def equip(profile, up_to="SECRET", *categories):
    """Installs the example policy in a command.Profile, with a clearance unless that is None."""
    profile.run("policy", "add", paths.POLICIES / "example-company.xml")
    if up_to:
        profile.run("clearance", "set", "--policy", "EXAMPLE", "--up-to", up_to,
                    *(f"--category={each}" for each in categories))
    return profile


def label(name, *categories, **options):
    """A label of the example policy, in DER."""
    return ess.label(EXAMPLE, CLASSES[name], categories, **options)


def labelled(name, text="Labelled text.", *attributes, signer="bob"):
    """An entity signed under a class of the example policy."""
    return mail.sign(mail.text(text), cms.Signer(
        signer, [ess.attribute(ess.SECURITY_LABEL, label(name)), *attributes]))


@dataclass
class Opened:
    layers: list  # "signed" or "enveloped", from the outside in
    signed: list  # each signed layer as it was found, likewise
    content: bytes

    def attribute(self, oid, layer=-1):
        """The value of a signed attribute as a der.Element, or None."""
        signer, = cms.signer_infos(mail.content_info(self.signed[layer]))
        return cms.signed_attributes(signer).get(der.oid(oid))

    def label(self, layer=-1):
        found = self.attribute(ess.SECURITY_LABEL, layer) if self.signed else None
        return found.raw if found else None

    @property
    def mime(self):
        return email.message_from_bytes(self.content, policy=email.policy.default)

    @property
    def text(self):
        return self.mime.get_body(("plain", "html")).get_content().replace("\r\n", "\n")


def open_with_openssl(data, who="bob", *, cades=True):
    """Verifies and decrypts layer by layer. `cades` insists on a signing-certificate attribute."""
    opened = Opened([], [], data)
    while True:
        head = email.message_from_bytes(opened.content)
        if head.get_param("smime-type") == "enveloped-data":
            opened.layers.append("enveloped")
            opened.content = mail.decrypt(opened.content, who)
        elif head.get_content_type() in ("multipart/signed", "application/pkcs7-mime"):
            opened.layers.append("signed")
            opened.signed.append(opened.content)
            opened.content = mail.verify(opened.content, *["-cades"] * cades)
        else:
            return opened
