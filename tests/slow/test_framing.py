"""However its MIME framing is altered, refused mail is never both taken as signed and shown.

Stock Thunderbird says which variants its parser takes as signed. Anyone can make clear-signed text
show by breaking the framing so far that it is no longer signed mail.
"""

import base64
import os
import quopri
import random
import re
from itertools import islice

from support import mail, reader
from support.reader import ALLOWED, REFUSED, TEXT, labelled

SEED = int(os.environ.get("ESSMAIL_SEED", 2634))
COUNT = int(os.environ.get("ESSMAIL_VARIANTS", 100))
TYPE = rb"Content-Type: (?:multipart/signed|application/pkcs7-mime)"
BOUNDARY = rb"[0-9a-f]{32}"


def substitute(pattern, *replacements, count=1):
    return lambda rng, data: re.sub(pattern, rng.choice(replacements), data, count=count)


def odd_boundary(rng, data):
    new = rng.choice([b"a b", b"--", b"=_(x)'+,/:?", b"x" * 200, b"b ", b"\xc3\xa9", b"=?x?Q?a?=",
                      b"a;b", b"a\\b"])
    return re.sub(BOUNDARY, lambda _: new, data)


def insert_byte(rng, data):
    """Puts a byte that parsers treat unalike into the header that names the type."""
    found = re.search(TYPE + rb".*\r\n(?:[ \t].*\r\n)*", data)
    if not found:
        return data
    place = rng.randrange(*found.span())
    return data[:place] + bytes([rng.choice(b"\0\0\r\t \x0b\xa0")]) + data[place:]


def attach(rng, data):
    encoding, encode = rng.choice([
        ("7bit", bytes), ("quoted-printable", quopri.encodestring),
        ("base64", lambda inner: mail.crlf(base64.encodebytes(inner)))])
    media_type = rng.choice(["message/rfc822", "message/news", "Message/RFC822; x=y"])
    part = mail.entity([f"Content-Type: {media_type}", f"Content-Transfer-Encoding: {encoding}"],
                       encode(mail.message(data)))
    return rng.choice([part, mail.multipart(mail.text("See below."), part)])


def nest(rng, data):
    return mail.multipart(data, subtype=rng.choice(["mixed", "alternative", "related", "x-odd"]))


CHANGES = [
    # Repeated and disguised headers.
    substitute(TYPE, rb"Content-Type: text/plain\r\n\g<0>", rb"Content-Type:\r\n\g<0>",
               rb"Content-Type : text/plain\r\n\g<0>", rb"Not a header\r\n\g<0>",
               rb"X-Note: a\r\g<0>", rb"From nobody\r\n\g<0>"),
    substitute(rb"\r\n\r\n", rb"\r\nContent-Type: text/plain\r\n\r\n", rb"\n\n", rb"\r\r",
               rb"\r\nContent-Type: multipart/mixed; boundary=other\r\n\r\n", rb"\r\n \r\n\r\n",
               rb"\r\nContent-Transfer-Encoding: base64\r\n\r\n",
               rb"\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"),
    substitute(rb"Content-Type: ", b"Content-Type : ", b"content-type:", rb"Content-Type:\r\n ",
               b"Content-Type: (note) ", b"Content-Type\t:\t"),
    substitute(rb"(multipart|application)/(signed|pkcs7-mime);", rb"\1/\2 (note);", rb"\1/\2 ;",
               rb"\1/\2;;", rb"\1 / \2;", rb'"\1/\2";', rb"\1/\2,", rb"\1/\2 "),
    insert_byte,
    # Encoded and repeated parameters.
    substitute(rb'boundary="(' + BOUNDARY + rb')"', rb"boundary=\1", rb"boundary*=us-ascii''\1",
               rb'boundary*0=""; boundary*1="\1"', rb'boundary="\1"; boundary="other"',
               rb'boundary="other"; boundary="\1"', rb"boundary=other; boundary*=''\1",
               rb'boundary*=x\1; boundary="\1"', rb'boundary = "\1"', rb'boundary="\1',
               rb'boundary="=?us-ascii?Q?\1?="', rb'x="; boundary=other"; boundary="\1"'),
    substitute(rb'protocol="application/pkcs7-signature"',
               b"protocol*=''application%2Fpkcs7-signature",
               b'protocol*0="application/pk"; protocol*1="cs7-signature"',
               rb'\g<0>; protocol="application/pgp-signature"',
               rb'protocol="application/pgp-signature"; \g<0>'),
    substitute(rb"application/pkcs7-signature", b"application/pgp-signature", b"text/plain"),
    substitute(rb"application/pkcs7-signature", b"application/pgp-signature", b"a/b", count=0),
    # Odd boundaries.
    odd_boundary,
    substitute(rb"(?m)^--" + BOUNDARY + rb"(?=\r)", rb"\g<0> \t", rb"\g<0>x", b"\\g<0>\x0b",
               b"\\g<0>\0", count=0),
    substitute(rb"(?m)^(--" + BOUNDARY + rb")--\r\n", b"", rb"\1\r\n",
               rb"\1\r\n\r\nMore\r\n\1--\r\n", rb"\1--\r\n\1\r\n\r\nAfter\r\n"),
    substitute(rb"Content-Type: application/pkcs7-signature",
               b"Content-Type: application/x-pkcs7-signature",
               rb"\g<0>\r\nContent-Type: text/plain"),
    substitute(rb"\r\n", b"\n", b"\r", count=0),
    attach,
    nest,
    lambda rng, data: mail.sign(data, "carol", opaque=rng.random() < 0.3),
]


def variants(classification):
    """The same alterations for either class."""
    rng = random.Random(SEED)
    text, signer = mail.text(TEXT), labelled(classification)
    clear, opaque = mail.sign(text, signer), mail.sign(text, signer, opaque=True)
    shapes = [clear, clear, opaque, mail.triple_wrap(text, signer), mail.sign(mail.encrypt(clear))]
    for _ in range(COUNT):
        entity = rng.choice(shapes)
        for change in rng.sample(CHANGES, rng.choice([1, 1, 2, 3])):
            entity = change(rng, entity)
        yield mail.message(entity)


def readable(source):
    """What is in a message under no more than the encoding of an attached message."""
    blocks = re.findall(rb"(?m)(?:^[A-Za-z0-9+/=]{4,76}[\r\n]+)+", source.replace(b"\r", b"\n"))
    return b"".join([quopri.decodestring(source), *(base64.b64decode(block + b"===")
                    for block in blocks if b" " not in block)]).decode("latin-1")


class Framing(reader.TestCase):
    def test_no_variant_is_both_recognised_as_signed_and_shown(self):
        uris = [self.tb.add(variant) for variant in variants(REFUSED)]
        shown = [uri for uri in uris if TEXT in self.tb.open(uri).body]
        # The label is what held the others back: with one that is allowed, they show.
        twins = (twin for uri, twin in zip(uris, variants(ALLOWED)) if uri not in shown)
        released = (twin for twin in twins if TEXT in self.tb.open(twin).body)
        self.assertEqual(len(list(islice(released, 10))), 10)

        clean = self.tb.add(reader.message(REFUSED))
        self.tb.set_addon_enabled(False)
        self.assertTrue(self.route("takenAsSigned", clean))
        for uri in shown:
            with self.subTest(seed=SEED, variant=uris.index(uri)):
                source = self.tb.source(uri)
                self.assertFalse(self.route("takenAsSigned", uri), source[:900])
                self.assertIn(TEXT, readable(source), "libmime decoded CMS that the gate missed")
