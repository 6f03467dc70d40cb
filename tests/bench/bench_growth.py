"""Time and memory grow in step with the input below the limits, and a limit is refused quickly."""

import re
import subprocess
import time

from support import cms, command, der, ess, mail

from .bench_command import with_attachment
from .measure import (INTERNAL, MB, POLICY, Figure, cleared_profile, compare, labelling_signer,
                      peak_megabytes, row, words)

MIB = 1 << 20
LINEAR = 12  # For ten times the input.


def nested(wrap, depth, inner):
    for _ in range(depth):
        inner = wrap(inner)
    return inner


def with_size(megabytes):
    # Base64, three times over, makes a triple wrap 2.57 times the size of its attachment.
    return mail.triple_wrap(with_attachment(int(megabytes * MB / 2.57)), labelling_signer())


def with_parts(count):
    return mail.sign(mail.multipart(*[mail.text()] * count), labelling_signer())


def with_signers(count):
    """In two layers, since one may have only 64."""
    return nested(lambda inner: mail.sign(inner, *[labelling_signer()] * (count // 2)), 2,
                  mail.text())


def with_recipients(count):
    """Bob comes last, after copies of his RecipientInfo under other serial numbers."""
    kind, body = der.parse(cms.enveloped_data(mail.sign(mail.text(), labelling_signer()), "bob"))
    version, recipients, content = body[0]
    number, name, algorithm, key = recipients[0]
    others = (der.sequence(number.raw, der.sequence(name[0].raw, der.integer(serial)),
                           algorithm.raw, key.raw) for serial in range(1, count))
    envelope = der.sequence(version.raw, der.tlv(0x31, *others, recipients[0].raw), content.raw)
    return mail.wrap(der.sequence(kind.raw, der.explicit(0, envelope)), "enveloped-data")


@row("growth")
def growth(folder):
    profile = cleared_profile(folder)
    for what, make, count in (("MB", with_size, 25), ("parts", with_parts, 100),
                              ("parts", with_parts, 1000), ("signers", with_signers, 10),
                              ("recipients", with_recipients, 100),
                              ("recipients", with_recipients, 1000)):
        large, small = (words(profile, "read", profile.file(mail.message(make(n))),
                              "--content", "/dev/null") for n in (10 * count, count))
        work, against = f"{10 * count:,} {what}", f"{count:,} {what}"
        yield Figure(f"Reading {work}", *compare(large, small, rounds=3), against, LINEAR)
        yield Figure(f"Peak memory, {work}", peak_megabytes(large), peak_megabytes(small), against,
                     LINEAR, "MB")


def past_each_limit(profile):
    """Yields a name, the arguments that break the limit, and the bound that must be reported."""
    def read(entity):
        return ["read", profile.file(mail.message(entity)), "--json"]

    def signed(*attributes):
        return read(mail.sign(mail.text(), cms.Signer("alice", attributes)))

    huge = read(mail.sign(mail.text(), labelling_signer()))
    with open(huge[1], "r+b") as file:
        file.truncate(256 * MIB + 1)
    yield "256 MiB a message", huge, "256"
    yield "16 layers", read(nested(mail.sign, 17, mail.text())), "16"
    yield "64 levels of MIME", read(nested(mail.multipart, 1000, mail.sign(mail.text()))), "64"
    deep = der.sequence(der.oid(cms.SIGNED_DATA),
                        der.explicit(0, b"\x30\x80" * 100_000 + b"\0\0" * 100_000))
    yield "64 levels of BER", read(mail.wrap(deep, "signed-data")), "64"
    yield "64 signers", read(mail.sign(mail.text(), *["alice"] * 65)), "64"
    yield "10,000 recipients", read(with_recipients(10_001)), "10,?000"
    policy = profile.file(b"<SPIF>" + b" " * 16 * MIB + b"</SPIF>", ".xml")
    yield "16 MiB a policy", ["policy", "add", policy], "16"
    categories = [ess.category("restrictive", f"{POLICY}.{n}", [0]) for n in range(65)]
    yield "64 categories", signed(ess.security_label(POLICY, INTERNAL, categories)), "64"
    yield "256 as a class", signed(ess.security_label(POLICY, 257)), "256"
    history = ess.ml_expansion_history(*[ess.ml_data("list-a")] * 65)
    yield "64 list expansions", signed(history), "64"
    request = ess.receipt_request([f"{n}@example.org" for n in range(17)])
    yield "16 addresses for receipts", signed(request), "16"


@row("limits")
def limits(folder):
    profile = cleared_profile(folder)
    for name, arguments, bound in past_each_limit(profile):
        start = time.perf_counter()
        done = subprocess.run(["prlimit", f"--as={1024 * MIB}", *words(profile, *arguments)],
                              capture_output=True, text=True, env=command.environment())
        elapsed = 1000 * (time.perf_counter() - start)
        said = done.stdout + done.stderr
        assert done.returncode >= 0 and re.search(rf"[a-z] {bound}\b", said), f"{name}: {said}"
        yield Figure(f"Refusing more than {name}", elapsed, 1000, "the allowance", 1)
