"""One signed message in each form that mail arrives in. Every form must give the same verdict.

FORMS maps a name to a function of (text, signer) that returns a whole message for bob.
"""

import base64
import binascii
import quopri
import re

from . import cms, mail

FORMS = {}


def form(make):
    FORMS[make.__name__] = make
    return make


def changed(data, old, new):
    """Like re.sub(), but a form that changes nothing is a mistake."""
    result, count = re.subn(old, new, data)
    assert count, old
    return result


def to_lf(data):
    return data.replace(b"\r\n", b"\n")


def opaque_bytes(text, signer):
    return cms.signed_data(mail.text(text), signer)


@form
def clear(text, signer):
    return mail.message(mail.sign(mail.text(text), signer))


@form
def opaque(text, signer):
    return mail.message(mail.sign(mail.text(text), signer, opaque=True))


@form
def encrypted(text, signer):
    return mail.message(mail.encrypt(mail.sign(mail.text(text), signer)))


@form
def triple_wrapped(text, signer):
    return mail.message(mail.triple_wrap(mail.text(text), signer))


@form
def triple_wrapped_opaque(text, signer):
    return mail.message(mail.triple_wrap(mail.text(text), signer, opaque=True))


def variant(name, bases, change):
    for base in bases:
        FORMS[f"{name}_{base.__name__}"] = (
            lambda text, signer, base=base: change(base(text, signer)))


def replacing(old, new):
    return lambda data: changed(data, old, new)


ALL = (clear, opaque, encrypted)
variant("x_pkcs7", ALL, replacing(rb"application/pkcs7", b"application/x-pkcs7"))
variant("upper_case", ALL, replacing(
    rb"Content-Type: (multipart|application)/[a-z0-9-]+|application/pkcs7-signature|base64"
    rb"|boundary=|protocol=|smime-type=", lambda match: match[0].upper()))
variant("folded", ALL, replacing(rb"Content-Type: (?=multipart|application)|(?<=;) (?=[mnps])",
                                 lambda match: match[0].rstrip() + b"\r\n\t"))
variant("padded_boundaries", [clear], replacing(rb"(?m)^(--[0-9a-f]{32}(--)?)\r", b"\\1 \t \r"))
variant("no_micalg", [clear], replacing(rb"; micalg=sha-256", b""))
variant("wrong_micalg", [clear], replacing(rb"micalg=sha-256", b"micalg=md5"))
variant("no_protocol", [clear], replacing(rb' protocol="[^"]*";', b""))
variant("no_smime_type", [opaque, encrypted], replacing(rb"; smime-type=[a-z-]+", b""))
variant("wrong_smime_type", [opaque], replacing(rb"=signed-data", b"=enveloped-data"))
variant("wrong_smime_type", [encrypted], replacing(rb"=enveloped-data", b"=signed-data"))
variant("certs_only_smime_type", [opaque], replacing(rb"=signed-data", b"=certs-only"))
variant("octet_stream", ALL, replacing(
    rb"Content-Type: application/pkcs7-[a-z]+(; smime-type=[a-z-]+)?",
    b"Content-Type: application/octet-stream"))
variant("lf", (*ALL, triple_wrapped), to_lf)
variant("mbox", ALL,
        lambda data: b"From alice@example.org Mon Jan  5 09:00:00 2026\n" + to_lf(data))
variant("byte_order_mark", ALL, lambda data: b"\xef\xbb\xbf" + data)
variant("no_mime_version", ALL, replacing(rb"MIME-Version: 1.0\r\n", b""))
variant("no_final_line_break", ALL, bytes.rstrip)
variant("preamble", [clear], replacing(
    rb"\A((?s:.*?)\r\n\r\n)", b"\\1This is a signed message in MIME format.\r\n\r\n"))


@form
def byte_order_mark_before_content_type(text, signer):
    head, body = mail.sign(mail.text(text), signer).split(b"\r\n\r\n", 1)
    return b"\xef\xbb\xbf" + head + b"\r\n" + mail.message(b"\r\n" + body)


def _encoded(encoding, body):
    return mail.message(mail.entity(["Content-Type: application/pkcs7-mime; smime-type=signed-data",
                                     f"Content-Transfer-Encoding: {encoding}"], body))


@form
def binary_opaque(text, signer):
    return _encoded("binary", opaque_bytes(text, signer))


@form
def quoted_printable_opaque(text, signer):
    return _encoded("quoted-printable", binascii.b2a_qp(opaque_bytes(text, signer), istext=False))


@form
def one_long_unpadded_line(text, signer):
    return _encoded("base64", base64.b64encode(opaque_bytes(text, signer)).rstrip(b"="))


@form
def binary_with_bare_lf(text, signer):
    body = f"{text}\nA bare line feed is part of what was signed.\n".encode()
    entity = mail.entity(["Content-Type: text/plain", "Content-Transfer-Encoding: binary"], body)
    return mail.message(mail.sign(entity, signer))


@form
def headerless_clear(text, signer):
    return mail.message(mail.sign(f"{text}\r\n".encode(), signer))


@form
def headerless_opaque(text, signer):
    return mail.message(mail.sign(f"{text}\r\n".encode(), signer, opaque=True))


@form
def headerless_encrypted(text, signer):
    return mail.message(mail.encrypt(mail.sign(f"{text}\r\n".encode(), signer, opaque=True)))


@form
def bare_cms_inside_envelope(text, signer):
    return mail.message(mail.encrypt(opaque_bytes(text, signer)))


@form
def lf_inside_envelope(text, signer):
    return mail.message(mail.encrypt(to_lf(mail.sign(mail.text(text), signer))))


def _file(name, data, encode=True):
    """An entity with a generic type, which only its name marks as S/MIME."""
    if encode:
        return mail.attachment(data, name)
    return mail.entity([f'Content-Type: application/octet-stream; name="{name}"'], data)


def pem(data):
    return b"-----BEGIN PKCS7-----\r\n" + _base64(data) + b"-----END PKCS7-----\r\n"


@form
def exchange_stored(text, signer):
    return mail.message(_file("smime.p7m", mail.sign(mail.text(text), signer)))


@form
def pem_in_file(text, signer):
    return mail.message(_file("smime.p7m", pem(opaque_bytes(text, signer))))


@form
def pem_as_text(text, signer):
    return mail.message(_file("smime.p7m", pem(opaque_bytes(text, signer)), encode=False))


@form
def base64_twice(text, signer):
    return mail.message(_file("smime.p7m", _base64(opaque_bytes(text, signer))))


@form
def pem_inside_envelope(text, signer):
    return mail.message(mail.encrypt(pem(opaque_bytes(text, signer))))


@form
def footer_in_epilogue(text, signer):
    return clear(text, signer) + b"\r\n-- \r\nSent through a list.\r\n"


@form
def boundary_like_encoded_word(text, signer):
    return changed(clear(text, signer), rb'(?<=boundary=")[0-9a-f]{32}|(?<=\n--)[0-9a-f]{32}',
                   b"=?a?q?b?=")


@form
def mbox_quoted(text, signer):
    return to_lf(clear(f"{text}\nFrom here on.", signer)).replace(b"\nFrom here", b"\n>From here")


def _stripped(protocol):
    """A triple wrap that has lost its outer signature. Thunderbird still opens the envelope."""
    return lambda text, signer: mail.message(mail.multipart(
        mail.encrypt(mail.sign(mail.text(text), signer)), mail.text("Attachment removed."),
        subtype=f'signed; protocol="application/{protocol}-signature"; micalg=sha-256'))


FORMS["outer_signature_stripped"] = _stripped("pkcs7")
FORMS["envelope_under_openpgp_signature"] = _stripped("pgp")


def _attached(media_type, encoding, encode):
    return lambda text, signer: mail.message(mail.multipart(mail.text("See below."), mail.entity(
        [f"Content-Type: {media_type}", f"Content-Transfer-Encoding: {encoding}"],
        encode(clear(text, signer)))))


def _base64(data):
    return mail.crlf(base64.encodebytes(data))


# The signed text is only a part of these messages. The rest says "See below." or "List footer".
PARTS = {
    "footer_clear": lambda text, signer: mail.message(mail.multipart(
        mail.sign(mail.text(text), signer), mail.text("List footer"))),
    "footer_opaque": lambda text, signer: mail.message(mail.multipart(
        mail.sign(mail.text(text), signer, opaque=True), mail.text("List footer"))),
    "attached": _attached("message/rfc822", "7bit", bytes),
    "attached_base64": _attached("message/rfc822", "base64", _base64),
    "attached_quoted_printable": _attached("message/rfc822", "quoted-printable",
                                           quopri.encodestring),
    "attached_file": _attached('application/octet-stream; name="mail.eml"', "base64", _base64),
    "attached_file_named_first": lambda text, signer: mail.message(mail.multipart(
        mail.text("See below."), mail.entity(
            ['Content-Disposition: attachment; filename="mail.eml"',
             "Content-Type: application/octet-stream", "Content-Transfer-Encoding: base64"],
            _base64(clear(text, signer))))),
    "digest": lambda text, signer: mail.message(mail.multipart(
        mail.text("See below."), b"\r\n" + clear(text, signer), subtype="digest")),
    "attached_inside_envelope": lambda text, signer: mail.message(mail.encrypt(mail.sign(
        mail.multipart(mail.text("See below."), mail.attached_message(clear(text, signer)))))),
}
