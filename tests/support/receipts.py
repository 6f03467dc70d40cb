"""Requests for signed receipts, and the receipts that answer them, made without the library."""

import email
import hashlib
import tempfile
import uuid
from pathlib import Path

from . import cms, der, ess, mail, pki
from .tools import openssl

ALICE, BOB, CAROL = (f"{name}@example.org" for name in ("alice", "bob", "carol"))


def request(to=(ALICE,), receipts_from="all"):
    """A receiptRequest attribute with an identifier of its own."""
    return ess.receipt_request(to, receipts_from, uuid.uuid4().bytes)


def signed_request(who="alice", *more, to=None, receipts_from="all", body="Hello.", opaque=False):
    """A signed entity that asks for receipts, by default to its signer. `more` are attributes."""
    asking = request(to or [pki.identity(who).email], receipts_from)
    return mail.sign(mail.text(body), cms.Signer(who, [asking, *more]), opaque=opaque)


def through_list(entity, *entries, agent="list-a"):
    """As a list agent signs it. `entries` are MLData."""
    history = ess.ml_expansion_history(*entries or [ess.ml_data(agent)])
    return mail.sign(entity, cms.Signer(agent, [history]))


def answer(signed, who="bob", *, position=0, digest="sha256", identifier=None, signature=None,
           content_type=ess.DATA, attributes=None, **signer):
    """The entity of a receipt for the outer signature of `signed`. Options spoil a part of it."""
    info = cms.signer_infos(mail.content_info(signed))[position]
    asked = cms.signed_attributes(info)[der.oid(ess.RECEIPT_REQUEST)]
    if attributes is None:
        covered = b"\x31" + info.find(0xA0).raw[1:]
        attributes = [ess.msg_sig_digest(hashlib.sha256(covered).digest())]
    receipt = ess.receipt(identifier or asked[0].content, signature or info.find(0x04).content,
                          content_type)
    return mail.wrap(cms.signed_data(receipt, cms.Signer(who, attributes, digest=digest, **signer),
                                     content_type=ess.RECEIPT), "signed-receipt")


def encrypted(receipt, who="bob", to="alice"):
    """Step 11 of RFC 2634 section 2.4."""
    return mail.sign(mail.encrypt(receipt, to), cms.Signer(who, [ess.content_hints(ess.RECEIPT)]))


def reply(entity, original=None, sender=BOB):
    """The mail that carries a receipt to alice, naming `original` if given."""
    named = original and email.message_from_bytes(original)["Message-ID"]
    return mail.message(entity, sender=sender, to=ALICE, subject="Signed receipt",
                        headers={"In-Reply-To": named})


def openssl_verify(receipt, signed):
    """Raises unless OpenSSL finds that `receipt` answers the outer signature of `signed`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "receipt")
        path.write_bytes(receipt)
        openssl("cms", "-verify_receipt", path, "-CAfile", pki.identity("ca").cert, input=signed)
