"""Clearances in certificates and attribute certificates (RFC 5755, RFC 3281, RFC 5913)."""

from datetime import datetime, timezone

from . import der, ess, pki
from .tools import openssl

EXAMPLE = "1.3.6.1.4.1.32473.1"
SIGNATURES = {"sha256": "1.2.840.113549.1.1.11", "sha1": "1.2.840.113549.1.1.5"}


def clearance(classes, data=(), *, policy=EXAMPLE, tagged=False):
    """A Clearance. `classes` None leaves the default; `data` are bits of the example's Data."""
    categories = der.set_of(ess.category("restrictive", policy + ".1", data)) if data else b""
    fields = [der.oid(policy), b"" if classes is None else der.bits(classes), categories]
    if tagged:
        fields = [field and der.implicit(number, field) for number, field in enumerate(fields)]
    return der.sequence(*fields)


def _attribute(clearances):
    tagged = der.parse(clearances[0])[0].tag != 0x06
    return ess.attribute("2.5.1.5.55" if tagged else "2.5.4.55", *clearances)


def holder(*clearances, name="cleared", **options):
    """An identity whose certificate asserts the clearances. Takes the options of pki.issue()."""
    return pki.issue(name, key=pki.identity("bob"), **options,
                     extensions={"2.5.29.9": der.sequence(_attribute(clearances))})


def authority(name, *permitted, ca=True, **options):
    """An issuer that may grant only these clearances."""
    return pki.issue(name, key=pki.identity("carol"), authority=ca, **options,
                     extensions={"1.3.6.1.5.5.7.1.21": der.sequence(*permitted)})


def by_serial(who):
    who = pki.identity(who)
    return der.explicit(0, der.sequence(der.explicit(4, who.issuer_name)), who.serial)


def by_subject(who):
    return der.explicit(1, der.explicit(4, pki.identity(who).subject_name))


def by_address(address):
    return der.explicit(1, der.implicit(1, der.ia5(address)))


def extension(oid, critical):
    return der.sequence(der.oid(oid), der.boolean(True) if critical else b"", der.octets(der.NULL))


def attribute_certificate(*clearances, holder=None, issuer="ca", signer=None, years=(2020, 2049),
                          extensions=(), serial=der.integer(7), digest="sha256"):
    """`holder` is made with by_serial() and the like; by default it is bob. `signer` forges."""
    algorithm = der.sequence(der.oid(SIGNATURES[digest]), der.NULL)
    period = [der.generalized_time(datetime(year, 1, 1, tzinfo=timezone.utc)) for year in years]
    attributes = _attribute(clearances) if clearances else ess.attribute("2.5.4.72", der.NULL)
    info = der.sequence(
        der.integer(1), der.sequence(by_serial("bob") if holder is None else holder),
        der.explicit(0, der.sequence(der.explicit(4, pki.identity(issuer).subject_name))),
        algorithm, serial, der.sequence(*period), der.sequence(attributes),
        der.sequence(*extensions) if extensions else b"")
    signature = openssl("dgst", f"-{digest}", "-sign", pki.identity(signer or issuer).key,
                        input=info)
    return der.sequence(info, algorithm, der.tlv(0x03, b"\0", signature))
