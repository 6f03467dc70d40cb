"""The kinds of CMS that labelled mail may arrive in. Each takes a signed entity, for bob or ec."""

import hashlib
import hmac
import itertools

from . import cms, der, ess, mail, pki
from .tools import openssl

LEGACY = ["-provider", "legacy", "-provider", "default"]


def _encrypted(who, cipher="aes-256-cbc", *options):
    return lambda signed: mail.encrypt(signed, who, cipher=cipher, options=options)


def _beside_an_unknown_recipient(signed):
    kind, wrapped = der.parse(cms.enveloped_data(signed, "bob"))
    version, recipients, content = wrapped[0]
    other = der.explicit(4, der.oid("2.999.4"), der.NULL)
    fields = version.raw, der.tlv(0x31, other, recipients.content), content.raw
    return mail.wrap(der.sequence(kind.raw, der.explicit(0, der.sequence(*fields))),
                     "enveloped-data")


def _digested(signed):
    made = openssl("cms", "-digest_create", "-binary", "-outform", "DER", input=signed)
    return mail.wrap(made, "digested-data")


def _authenticated(signed):
    bob, key = pki.identity("bob"), bytes(range(32))
    recipient = der.sequence(
        der.integer(0), bob.issuer_and_serial,
        der.sequence(der.oid("1.2.840.113549.1.1.1"), der.NULL),
        der.octets(openssl("pkeyutl", "-encrypt", "-certin", "-inkey", bob.cert, input=key)))
    attributes = cms.Signer(time=False).signed_attributes(signed, ess.DATA)
    made = der.sequence(
        der.integer(0), der.set_of(recipient), der.sequence(der.oid("1.2.840.113549.2.9")),
        der.explicit(1, der.oid(cms.DIGESTS["sha256"])),
        der.sequence(der.oid(ess.DATA), der.explicit(0, der.octets(signed))),
        der.implicit(2, attributes), der.octets(hmac.digest(key, attributes, "sha256")))
    return mail.wrap(der.sequence(der.oid("1.2.840.113549.1.9.16.1.2"), der.explicit(0, made)),
                     "authenticated-data")


def with_short_dh_secret(content, certificate):
    """An X9.42 envelope with keying material, whose shared secret starts with a zero byte."""
    fields = der.parse(openssl("x509", "-in", certificate, "-outform", "DER"))[0].children
    serial, _, issuer, _, _, (algorithm, bits) = fields[fields[0].tag == 0xA0:][:6]
    prime, base, public = (int.from_bytes(number.content, "big") for number in
                           (algorithm[1][0], algorithm[1][1], der.parse(bits.content[1:])))
    secret = next(n for n in itertools.count(2) if pow(public, n, prime) < 1 << 2040)
    wrap, material, key = der.oid("2.16.840.1.101.3.4.1.5"), der.octets(bytes(64)), "5a" * 16
    other_info = der.sequence(der.sequence(wrap, der.octets(b"\0\0\0\1")),
                              der.explicit(0, material), der.explicit(2, der.octets(b"\0\0\0\x80")))
    wrapping = hashlib.sha1(pow(public, secret, prime).to_bytes(256, "big") + other_info)
    wrapped = openssl("enc", "-id-aes128-wrap", "-K", wrapping.hexdigest()[:32], "-iv", "a6" * 8,
                      input=bytes.fromhex(key))
    encrypted = openssl("cms", "-EncryptedData_encrypt", "-aes128", "-secretkey", key, "-binary",
                        "-outform", "DER", input=content)
    originator = der.explicit(1, der.sequence(algorithm[0].raw),
                              der.tlv(0x03, b"\0", der.integer(pow(base, secret, prime))))
    recipient = der.explicit(
        1, der.integer(3), der.explicit(0, originator), der.explicit(1, material),
        der.sequence(der.oid("1.2.840.113549.1.9.16.3.5"), der.sequence(wrap)),
        der.sequence(der.sequence(der.sequence(issuer.raw, serial.raw), der.octets(wrapped))))
    return der.sequence(der.oid("1.2.840.113549.1.7.3"), der.explicit(0, der.sequence(
        der.integer(2), der.set_of(recipient), der.parse(encrypted)[1][0][1].raw)))


ENVELOPES = {
    "AES-128": _encrypted("bob", "aes-128-cbc"),
    "AES-192": _encrypted("bob", "aes-192-cbc"),
    "AES-GCM": _encrypted("bob", "aes-256-gcm"),
    "3DES": _encrypted("bob", "des3"),
    "RC2-40": _encrypted("bob", "rc2-40-cbc", *LEGACY),
    "RC2-128": _encrypted("bob", "rc2-cbc", *LEGACY),
    "streamed": _encrypted("bob", "aes-256-cbc", "-stream"),
    "OAEP": _encrypted("bob", "aes-256-cbc", "-keyopt", "rsa_padding_mode:oaep"),
    "RSA by key identifier": _encrypted("bob", "aes-256-cbc", "-keyid"),
    "ECDH": _encrypted("ec"),
    "ECDH by key identifier": _encrypted("ec", "aes-256-cbc", "-keyid"),
    "ECDH with 3DES": _encrypted("ec", "des3"),
    "beside a password": _encrypted("bob", "aes-256-cbc", "-pwri_password", "secret"),
    "beside an unknown recipient": _beside_an_unknown_recipient,
}
FORMS = ENVELOPES | {"DigestedData": _digested, "AuthenticatedData": _authenticated}
