"""The command against OpenSSL pipelines that do the same work."""

import random

from support import mail, pki

from .measure import (KB, MB, POLICY, Figure, cleared_profile, compare, labelling_signer,
                      milliseconds, peak_megabytes, pipeline, row, words)


def with_attachment(size):
    return mail.multipart(mail.text(), mail.attachment(random.Random(1).randbytes(size)))


@row("read")
def read(folder):
    bob, profile, out = pki.identity("bob"), cleared_profile(folder), folder / "content"
    verify = ["openssl", "cms", "-verify", "-CAfile", bob.issuer.cert]
    decrypt = ["openssl", "cms", "-decrypt", "-recip", bob.cert, "-inkey", bob.key]
    for name, size, target, rounds in (("5 kB", 5 * KB, 1, 41), ("10 MB", 10 * MB, 1 / 8, 7)):
        content = with_attachment(size)
        file = profile.file(mail.message(mail.triple_wrap(content, labelling_signer())))
        ours = words(profile, "read", file, "--content", out)
        theirs = pipeline([*verify, "-in", file], decrypt, [*verify, "-out", out])
        for line in (ours, theirs):
            milliseconds(line)
            assert out.read_bytes().endswith(content), f"{line} gave other content"
            out.unlink()
        yield Figure(f"`read --content`, triple wrap, {name} attachment",
                     *compare(ours, theirs, rounds=rounds), "OpenSSL", target)
    yield Figure("Peak memory of that read", peak_megabytes(ours), file.stat().st_size / MB,
                 "the message", 2.5, "MB")


@row("seal")
def seal(folder):
    alice, bob = pki.identity("alice"), pki.identity("bob")
    profile, out = cleared_profile(folder, "alice"), folder / "sealed"
    content = with_attachment(10 * MB)
    sign = ["openssl", "cms", "-sign", "-cades", "-signer", alice.cert, "-inkey", alice.key]
    ours = words(profile, "seal", profile.file(mail.message(content)), "--triple-wrap",
                 "--policy", POLICY, "--class", "INTERNAL")
    theirs = pipeline([*sign, "-nodetach", "-in", profile.file(content)],
                      ["openssl", "cms", "-encrypt", "-aes-256-cbc", alice.cert, bob.cert], sign)
    milliseconds(ours, out)
    assert content[-2000:-100] in mail.verify(mail.decrypt(mail.verify(out.read_bytes()), bob))
    yield Figure("`seal --triple-wrap`, 10 MB attachment",
                 *compare(ours, theirs, rounds=5, output=out), "OpenSSL", 1 / 2)
