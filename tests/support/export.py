"""`python3 -m support.export FOLDER` lays out the standard identities for fixture.c."""

import sys
from pathlib import Path

from . import nss, pki

folder = Path(sys.argv[1])
nss.make_database(folder / "profile", pki.STANDARD)
for name in pki.STANDARD | pki.AUTHORITIES:
    (folder / name).symlink_to(pki.identity(name).cert.parent)
(folder / "ca.crl").symlink_to(pki.crl("revoked"))
