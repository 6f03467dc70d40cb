"""Makes NSS databases from the identities of pki.py."""

import shutil
from pathlib import Path

from . import pki
from .tools import run


def make_database(folder, keys=(), *, certificates=None, trusted=("ca",), crls=None, password=""):
    """Writes cert9.db and key4.db into `folder`. Each nickname is the identity's name.

    `keys` are the owner's identities, and `certificates` the correspondents (by default, every
    standard identity). `crls` are paths; by default the CA's, which revokes `revoked`.
    """
    keys = [pki.identity(who) for who in keys]
    known = [pki.identity(who) for who in (pki.STANDARD if certificates is None else certificates)]
    trusted = [pki.identity(who) for who in trusted]
    if crls is None:
        crls = [pki.crl("revoked")] if pki.identity("ca") in trusted else []

    def make(work):
        secret = work / "password"
        secret.write_text(password + "\n")
        database = ["-d", f"sql:{work}"]
        run("certutil", "-N", *database, "-f", secret)
        for who in keys:
            run("pk12util", "-i", who.p12, *database, "-W", "", "-k", secret)
        for who in trusted + [who for who in known if who not in keys + trusted]:
            run("certutil", "-A", *database, "-f", secret, "-n", who.name, "-i", who.cert, "-a",
                "-t", "C,C," if who in trusted else ",,")
        for crl in crls:
            run("crlutil", "-I", "-B", *database, "-f", secret, "-i", crl)

    made = pki.cached("nss-" + pki.digest_of(keys, known, trusted, crls, password), make)
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("cert9.db", "key4.db"):
        shutil.copy(made / name, folder / name)
    return folder
