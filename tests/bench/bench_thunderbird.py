"""Thunderbird with the add-on against Thunderbird without it: two profiles with the same mail."""

import statistics
from collections import defaultdict
from pathlib import Path

from support import mail

from .bench_command import with_attachment
from .measure import KB, MB, Figure, cleared_profile, labelling_signer, row

ROUNDS = 5
SCRIPT = "const bench = ChromeUtils.importESModule('resource://essmail-bench/thunderbird.mjs');"
MOUNT = """Services.io.getProtocolHandler("resource").QueryInterface(Ci.nsIResProtocolHandler)
             .setSubstitution("essmail-bench", Services.io.newURI(args[0]));"""
PREFS = {"mailnews.mark_message_read.auto": False,
         "mail.server.server1.directory-rel": "[ProfD]Mail/Local Folders"}
# Folder: what is measured, the attachment's size, whether labelled, messages, and the target.
SHOWN = {
    "plain-small": ("plain mail, 5 kB", 5 * KB, False, 13, 1.05),
    "plain-large": ("plain mail, 10 MB", 10 * MB, False, 3, 1.05),
    "sealed-small": ("labelled, encrypted mail, 5 kB", 5 * KB, True, 13, 1.15),
    "sealed-large": ("labelled, encrypted mail, 10 MB", 10 * MB, True, 3, 1.15),
}


def mbox(messages):
    return b"".join(b"From - Mon Jan 01 00:00:00 2024\r\n" + one + b"\r\n" for one in messages)


def folders():
    """Every message differs, so that none is served from a cache."""
    def make(size, labelled):
        content = with_attachment(size)
        if labelled:
            content = mail.encrypt(mail.sign(content, labelling_signer(), opaque=True))
        return mail.message(content)

    for name, (_, size, labelled, count, _) in SHOWN.items():
        yield name, mbox(make(size, labelled) for _ in range(count))
    plain, signed = mail.text(), mail.sign(mail.text(), labelling_signer())
    yield "many", mbox(mail.message(plain if n % 10 else signed, subject=f"Message {n}")
                       for n in range(50_000))


def one_round(thunderbird, samples):
    with thunderbird:
        samples["start"].append(thunderbird.js(
            "return Date.now() - Services.startup.getStartupInfo().process;"))
        thunderbird.js(MOUNT, Path(__file__).parent.as_uri() + "/")
        for name in SHOWN:
            # The first message of a folder also pays for opening it.
            samples[name] += thunderbird.js(f"{SCRIPT} return bench.showEach(args[0]);", name)[1:]
            if thunderbird.addon:
                assert bool(thunderbird.shown().marking) == SHOWN[name][2], f"{name}: wrong banner"
                samples[f"stall {name}"].append(thunderbird.js(
                    "const stalls = tb.module('gate/stalls'), "
                    "longest = [stalls.longestStall(), stalls.longestDecision()];"
                    "stalls.resetStalls(); return longest;"))
        samples["scroll"].append(thunderbird.js(f"{SCRIPT} return bench.scroll('many', 60);"))


@row("thunderbird")
def thunderbird(folder):
    from support.thunderbird import XPI, Thunderbird
    sides = [Thunderbird(cleared_profile(folder / name).path, addon=addon, smime=False, prefs=PREFS)
             for name, addon in (("with", XPI), ("without", None))]
    for name, data in folders():
        for side in sides:
            (side.profile / "Mail/Local Folders").mkdir(parents=True, exist_ok=True)
            (side.profile / "Mail/Local Folders" / name).write_bytes(data)
    for side in sides:  # Installs the add-on and indexes the folders.
        one_round(side, defaultdict(list))

    ours, theirs = defaultdict(list), defaultdict(list)
    for number in range(ROUNDS):
        for side, samples in list(zip(sides, (ours, theirs)))[::(-1) ** number]:
            one_round(side, samples)

    def figure(work, name, target):
        return Figure(work, statistics.median(ours[name]), statistics.median(theirs[name]),
                      "no add-on", target)

    for name, (work, *_, target) in SHOWN.items():
        yield figure(f"Showing {work}", name, target)
    yield figure("Thunderbird's start-up", "start", 1.05)
    yield figure("Scrolling 60 screens of 50,000 messages", "scroll", 1.05)
    for name, (work, *_) in SHOWN.items():
        stall, verdict = map(max, zip(*ours[f"stall {name}"]))
        yield Figure(f"Longest stall, {work}", stall)
        yield Figure("Of which the verdict", verdict)
