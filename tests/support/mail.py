"""Builds mail without the library under test. Everything is bytes with CRLF line ends.

    alice = Signer("alice", [ess.security_label("1.2.3", 2), ess.receipt_request()])
    message(triple_wrap(text("Hello"), alice, to=["bob"]), subject="Plans")
"""

import base64
import email
import email.header
import email.utils
import uuid

from . import cms, pki
from .cms import Signer  # noqa: F401
from .tools import openssl


def entity(headers, body):
    return "".join(f"{header}\r\n" for header in headers).encode() + b"\r\n" + body


def crlf(data):
    return data.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")


def text(body="Hello.", subtype="plain"):
    encoding = "7bit" if body.isascii() else "8bit"
    return entity([f"Content-Type: text/{subtype}; charset=utf-8",
                   f"Content-Transfer-Encoding: {encoding}"], crlf(body.encode() + b"\n"))


def attachment(data, name="file.bin", media_type="application/octet-stream"):
    return entity([f'Content-Type: {media_type}; name="{name}"',
                   "Content-Transfer-Encoding: base64",
                   f'Content-Disposition: attachment; filename="{name}"'],
                  crlf(base64.encodebytes(data)))


def attached_message(inner):
    return entity(["Content-Type: message/rfc822"], inner)


def multipart(*parts, subtype="mixed"):
    """`subtype` may carry parameters."""
    boundary = uuid.uuid4().hex
    line = f"--{boundary}".encode()
    return entity([f'Content-Type: multipart/{subtype};\r\n boundary="{boundary}"'],
                  b"".join(line + b"\r\n" + part + b"\r\n" for part in parts) + line + b"--\r\n")


def wrap(content_info, smime_type):
    return attachment(content_info, "smime.p7m", f"application/pkcs7-mime; smime-type={smime_type}")


def sign(content, *signers, opaque=False, **options):
    """Signs an entity, by alice unless told. `options` go to cms.signed_data()."""
    signers = [cms.as_signer(signer) for signer in signers or ["alice"]]
    signed = cms.signed_data(content, *signers, detached=not opaque, **options)
    if opaque:
        return wrap(signed, "signed-data")
    micalg = signers[0].digest.replace("sha", "sha-")
    return multipart(content, attachment(signed, "smime.p7s", "application/pkcs7-signature"),
                     subtype=f'signed; protocol="application/pkcs7-signature"; micalg={micalg}')


def encrypt(content, *recipients, cipher="aes-256-cbc", options=()):
    """Encrypts an entity, for bob unless told."""
    enveloped = cms.enveloped_data(content, *recipients or ["bob"], cipher=cipher, options=options)
    return wrap(enveloped, "authEnveloped-data" if cipher.endswith("gcm") else "enveloped-data")


def triple_wrap(content, inner="alice", *, to=("bob",), outer=None, opaque=False, **options):
    """Signs (opaque), encrypts, and signs again (clear, unless `opaque`)."""
    inner = cms.as_signer(inner)
    envelope = encrypt(sign(content, inner, opaque=True), *to, **options)
    return sign(envelope, outer or inner.who, opaque=opaque)


def message(content=None, *, sender="alice@example.org", to="bob@example.org", subject="Test",
            headers=None):
    """Puts mail headers over an entity. `headers` adds or replaces some; None leaves one out."""
    fields = {"From": sender, "To": to,
              "Subject": email.header.Header(subject).encode(linesep="\r\n"),
              "Date": email.utils.formatdate(), "Message-ID": f"<{uuid.uuid4().hex}@example.org>",
              "MIME-Version": "1.0"} | (headers or {})
    lines = "".join(f"{name}: {value}\r\n" for name, value in fields.items() if value is not None)
    return lines.encode() + (text() if content is None else content)


def content_info(data):
    """The CMS bytes of the outermost layer of a message or an entity."""
    parsed = email.message_from_bytes(data)
    return (parsed.get_payload(1) if parsed.is_multipart() else parsed).get_payload(decode=True)


def verify(data, *options):
    """What is inside the outer signature, if OpenSSL finds that good."""
    return openssl("cms", "-verify", "-CAfile", pki.identity("ca").cert, *options, input=data)


def decrypt(data, who, *options):
    """What is inside the outer envelope, by OpenSSL."""
    who = pki.identity(who)
    return openssl("cms", "-decrypt", "-recip", who.cert, "-inkey", who.key, *options, input=data)
