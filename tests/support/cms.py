"""CMS built without the library under test. OpenSSL does the cryptography."""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timezone

from . import der, pki
from .ess import DATA, attribute
from .tools import openssl

SIGNED_DATA = "1.2.840.113549.1.7.2"
CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME, COUNTERSIGNATURE = (
    f"1.2.840.113549.1.9.{n}" for n in (3, 4, 5, 6))
DIGESTS = {"md5": "1.2.840.113549.2.5", "sha1": "1.3.14.3.2.26", "sha256": "2.16.840.1.101.3.4.2.1",
           "sha384": "2.16.840.1.101.3.4.2.2", "sha512": "2.16.840.1.101.3.4.2.3"}
ECDSA = {"sha1": "1.2.840.10045.4.1", "sha256": "1.2.840.10045.4.3.2",
         "sha384": "1.2.840.10045.4.3.3", "sha512": "1.2.840.10045.4.3.4"}


@dataclass
class Signer:
    """How to make one SignerInfo. Where a Signer is wanted, an identity's name will do."""
    who: object = "alice"
    attributes: object = ()  # Signed, beside the usual three. None: no signed attributes at all.
    unsigned: object = ()
    digest: str = "sha256"
    time: object = None  # The signingTime; now if None, left out if False.
    by_key_identifier: bool = False
    pss: bool = False  # With SHA-256.
    broken: bool = False  # Spoils the signature value.

    def signed_attributes(self, content, content_type):
        usual = [attribute(MESSAGE_DIGEST, der.octets(hashlib.new(self.digest, content).digest()))]
        if content_type:
            usual.append(attribute(CONTENT_TYPE, der.oid(content_type)))
        if self.time is not False:
            when = self.time or datetime.now(timezone.utc)
            usual.append(attribute(SIGNING_TIME, der.utc_time(when)))
        return der.set_of(*usual, *self.attributes)

    def algorithm(self):
        if pki.identity(self.who).is_ec:
            return der.sequence(der.oid(ECDSA[self.digest]))
        if not self.pss:
            return der.sequence(der.oid("1.2.840.113549.1.1.1"), der.NULL)
        mask = der.sequence(der.oid("1.2.840.113549.1.1.8"), _digest_algorithm("sha256"))
        return der.sequence(der.oid("1.2.840.113549.1.1.10"), der.sequence(
            der.explicit(0, _digest_algorithm("sha256")), der.explicit(1, mask),
            der.explicit(2, der.integer(32))))

    def encode(self, content, content_type=DATA):
        """The SignerInfo. With no `content_type` it is a countersignature."""
        who = pki.identity(self.who)
        signed = b"" if self.attributes is None else self.signed_attributes(content, content_type)
        pss = ["-sigopt", "rsa_padding_mode:pss", "-sigopt", "rsa_pss_saltlen:32"] * self.pss
        signature = openssl("dgst", f"-{self.digest}", "-sign", who.key, *pss,
                            input=signed or content)
        if self.broken:
            signature = signature[:-1] + bytes([signature[-1] ^ 1])
        name = (der.integer(3) + der.implicit(0, der.octets(who.key_identifier))
                if self.by_key_identifier else der.integer(1) + who.issuer_and_serial)
        return der.sequence(name, _digest_algorithm(self.digest),
                            signed and der.implicit(0, signed), self.algorithm(),
                            der.octets(signature),
                            der.implicit(1, der.set_of(*self.unsigned)) if self.unsigned else b"")


def _digest_algorithm(name):
    return der.sequence(der.oid(DIGESTS[name]))


def as_signer(signer):
    return signer if isinstance(signer, Signer) else Signer(signer)


def signed_data(content, *signers, content_type=DATA, detached=False, certificates=None, crls=()):
    """A ContentInfo, with the signers in the order given.

    `certificates` are identities; by default the signers and their intermediate authorities.
    `crls` are paths.
    """
    signers = [as_signer(signer) for signer in signers]
    if certificates is None:
        certificates = []
        for who in (pki.identity(signer.who) for signer in signers):
            certificates.append(who)
            while (who := who.issuer) and who.issuer:
                certificates.append(who)
    carried = {pki.identity(who).der for who in certificates}
    newer = content_type != DATA or any(signer.by_key_identifier for signer in signers)
    return der.sequence(der.oid(SIGNED_DATA), der.explicit(0, der.sequence(
        der.integer(3 if newer else 1),
        der.set_of(*{_digest_algorithm(signer.digest) for signer in signers}),
        der.sequence(der.oid(content_type),
                     b"" if detached else der.explicit(0, der.octets(content))),
        der.implicit(0, der.set_of(*carried)) if carried else b"",
        der.implicit(1, der.set_of(*(crl.read_bytes() for crl in crls))) if crls else b"",
        der.tlv(0x31, *(signer.encode(content, content_type) for signer in signers)))))


def enveloped_data(content, *recipients, cipher="aes-256-cbc", options=()):
    """A ContentInfo. A GCM cipher gives AuthEnvelopedData. `options` go to `openssl cms`."""
    named = [word for who in recipients for word in ("-recip", pki.identity(who).cert)]
    return openssl("cms", "-encrypt", "-binary", "-outform", "DER", f"-{cipher}", *named, *options,
                   input=content)


def signer_infos(content_info):
    """The SignerInfos of a SignedData, as der.Element."""
    return der.parse(content_info)[1][0][-1].children


def signed_attributes(signer_info):
    """{der.oid(type): the first value, as der.Element}"""
    return {one[0].raw: one[1][0] for one in signer_info.find(0xA0)}
