"""A list expands a labelled, triple-wrapped message of 1 MB. Each member's clearance is checked."""

import random

from bench import members
from bench.measure import MB, Figure, compare, labelling_signer, pipeline, row, words
from support import der, lists, mail, pki

COUNTS = (100, 1000, 10000)
# The body is in base64 three times over.
ATTACHMENT = int(MB / (78 / 57) ** 3)


def clear_all(agent, count):
    """Repeats Bob's entry in the settings, which is quicker than a command for each member."""
    agent.clear("INTERNAL", bob="INTERNAL")
    settings = agent.profile.path / "essmail/settings.ini"
    text = settings.read_text()
    entry = next(group for group in text.split("\n\n") if "bob@example.org" in group)
    settings.write_text("\n\n".join(
        [text, *(entry.replace("bob@example.org", members.address(n)) for n in range(count))]))


def openssl_line(envelope, certificates):
    """It checks no signature, certificate or label."""
    agent = pki.identity("list-a")
    return pipeline(["openssl", "cms", "-decrypt", "-in", envelope, "-inkey", agent.key,
                     "-recip", agent.cert],
                    ["openssl", "cms", "-encrypt", "-aes256", *certificates],
                    ["openssl", "cms", "-sign", "-signer", agent.cert, "-inkey", agent.key])


@row("list")
def expanding(folder):
    content = mail.attachment(random.Random(0).randbytes(ATTACHMENT))
    envelope = mail.encrypt(mail.sign(content, labelling_signer(), opaque=True), "list-a")
    (folder / "envelope").write_bytes(envelope)
    (folder / "posted").write_bytes(mail.message(mail.sign(envelope)))
    everyone = list(members.certificates(max(COUNTS)))
    times = {}

    for count in COUNTS:
        agent = lists.MailList(folder / str(count), certificates=["bob"],
                               members=map(members.address, range(count)))
        clear_all(agent, count)
        certificates = members.add(agent.profile.path, everyone[:count])
        ours = words(agent.profile, "list", "expand", folder / "posted", "--as", agent.address,
                     "--members", agent.members, "--log", folder / "log", "--stdout")
        sent = mail.verify(agent.expand((folder / "posted").read_bytes()))
        assert len(der.parse(mail.content_info(sent))[1][0][1].children) == count

        work = f"`list expand`, 1 MB to {count:,} members"
        if count < max(COUNTS):
            times[count], theirs = compare(ours, openssl_line(folder / "envelope", certificates),
                                           rounds=5)
            yield Figure(work, times[count], theirs, "OpenSSL", 1 if count == 1000 else None)
        else:
            yield Figure(work, *compare(ours, rounds=2), times[count // 10],
                         f"{count // 10:,} members", 12)
