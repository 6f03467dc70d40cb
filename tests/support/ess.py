"""The structures of RFC 2634 in DER. Functions named for an attribute return a whole Attribute."""

import hashlib
from datetime import datetime, timezone

from . import der, pki

DATA = "1.2.840.113549.1.7.1"
RECEIPT = "1.2.840.113549.1.9.16.1.1"
(RECEIPT_REQUEST, SECURITY_LABEL, ML_EXPANSION_HISTORY, CONTENT_HINTS, MSG_SIG_DIGEST,
 CONTENT_IDENTIFIER, EQUIVALENT_LABELS, CONTENT_REFERENCE, SIGNING_CERTIFICATE,
 SIGNING_CERTIFICATE_V2) = (
    f"1.2.840.113549.1.9.16.2.{n}" for n in (1, 2, 3, 4, 5, 7, 9, 10, 12, 47))
CATEGORY_KINDS = ["restrictive", "enumerated-permissive", "permissive", "informative",
                  "enumerated-restrictive"]


def attribute(oid, *values):
    return der.sequence(der.oid(oid), der.set_of(*values))


def raw_category(oid, value):
    return der.sequence(der.implicit(0, der.oid(oid)), der.explicit(1, value))


def category(kind, tag_set, values):
    """An ACP 145 SecurityCategory: one of CATEGORY_KINDS, a tag set's OID, and numbers."""
    as_bits = kind in ("restrictive", "permissive")
    encoded = der.bits(values) if as_bits else der.set_of(*map(der.integer, values))
    return raw_category(f"2.16.840.1.101.2.1.8.3.{CATEGORY_KINDS.index(kind)}",
                        der.sequence(der.oid(tag_set), encoded))


def label(policy, classification=None, categories=(), privacy_mark=None):
    """An ESSSecurityLabel: the value, not the attribute."""
    return der.tlv(0x31,
                   b"" if classification is None else der.integer(classification),
                   der.oid(policy),
                   b"" if privacy_mark is None else der.utf8(privacy_mark),
                   der.set_of(*categories) if categories else b"")


def security_label(*arguments, **options):
    """Takes what label() takes."""
    return attribute(SECURITY_LABEL, label(*arguments, **options))


def equivalent_labels(*labels):
    return attribute(EQUIVALENT_LABELS, der.sequence(*labels))


def names(addresses):
    """A SEQUENCE OF GeneralNames, with one rfc822Name in each."""
    return der.sequence(*(der.sequence(der.implicit(1, der.ia5(one))) for one in addresses))


def receipt_request(to=("alice@example.org",), receipts_from="all", identifier=b"request"):
    """`receipts_from` is "all", "first-tier" or a list of addresses."""
    if isinstance(receipts_from, str):
        asked = der.implicit(0, der.integer(["all", "first-tier"].index(receipts_from)))
    else:
        asked = der.implicit(1, names(receipts_from))
    return attribute(RECEIPT_REQUEST, der.sequence(der.octets(identifier), asked, names(to)))


def receipt(identifier, signature, content_type=DATA):
    """A Receipt, to be signed as content of the type RECEIPT."""
    return der.sequence(der.integer(1), der.oid(content_type), der.octets(identifier),
                        der.octets(signature))


def msg_sig_digest(digest):
    return attribute(MSG_SIG_DIGEST, der.octets(digest))


def ml_data(agent, policy=None, addresses=(), when=None):
    """An MLData. `policy` is None, "none", "instead-of" or "in-addition-to"."""
    choice = b""
    if policy:
        number = ["none", "instead-of", "in-addition-to"].index(policy)
        choice = der.implicit(number, names(addresses) if number else der.NULL)
    return der.sequence(pki.identity(agent).issuer_and_serial,
                        der.generalized_time(when or datetime.now(timezone.utc)), choice)


def ml_expansion_history(*entries):
    return attribute(ML_EXPANSION_HISTORY, der.sequence(*entries))


def content_hints(content_type=DATA, description=None):
    described = b"" if description is None else der.utf8(description)
    return attribute(CONTENT_HINTS, der.sequence(described, der.oid(content_type)))


def content_identifier(identifier):
    return attribute(CONTENT_IDENTIFIER, der.octets(identifier))


def content_reference(identifier, signature, content_type=DATA):
    return attribute(CONTENT_REFERENCE, der.sequence(der.oid(content_type), der.octets(identifier),
                                                     der.octets(signature)))


def signing_certificate(*identities, version=2, policies=()):
    """The first identity should be the signer. `policies` are OIDs."""
    digest = hashlib.sha256 if version == 2 else hashlib.sha1
    certs = [der.sequence(der.octets(digest(who.der).digest()),
                          der.sequence(der.sequence(der.explicit(4, who.issuer_name)), who.serial))
             for who in map(pki.identity, identities)]
    listed = der.sequence(*(der.sequence(der.oid(one)) for one in policies)) if policies else b""
    return attribute(SIGNING_CERTIFICATE_V2 if version == 2 else SIGNING_CERTIFICATE,
                     der.sequence(der.sequence(*certs), listed))
