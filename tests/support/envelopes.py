"""The kinds of CMS that labelled mail may arrive in. Each takes a signed entity, for bob or ec."""

from . import cms, der, mail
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
FORMS = ENVELOPES | {"DigestedData": _digested}
