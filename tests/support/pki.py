"""Certificates and keys, made by OpenSSL on first use and kept in out/pki.

Each identity NAME has the address NAME@example.org, and may both sign and receive encrypted mail.

    alice, bob, carol, list-a, list-b    RSA 2048
    ec                                   P-256: ECDSA and ECDH
    expired                              valid in 2020 and 2021
    revoked                              on the CA's CRL since 2023
    weak                                 RSA 1024
    untrusted                            issued by other-ca, which no profile trusts

Functions in tests/support take an identity or its name. issue() makes further ones.
"""

import fcntl
import hashlib
import shutil
import ssl
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from . import der
from .paths import OUT
from .tools import openssl

FOLDER = OUT / "pki"
STANDARD = {
    "alice": {}, "bob": {}, "carol": {}, "list-a": {}, "list-b": {}, "revoked": {},
    "ec": {"key": "ec:P-256"},
    "expired": {"not_after": "20220101000000Z"},
    "weak": {"key": "rsa:1024"},
    "untrusted": {"issuer": "other-ca"},
}
AUTHORITIES = {"ca": {"authority": True, "issuer": None},
               "other-ca": {"authority": True, "issuer": None}}
CA_CONFIG = """
[ca]
default_ca = authority
[authority]
database = index
new_certs_dir = .
default_md = sha256
rand_serial = yes
policy = names
[names]
organizationName = optional
commonName = supplied
[extensions]
"""


@dataclass(frozen=True)
class Identity:
    name: str
    email: str
    cert: Path  # PEM
    key: Path  # PEM, unencrypted
    p12: Path  # Both, with an empty password and `name` as the nickname.
    issuer: "Identity | None"

    @cached_property
    def der(self):
        return ssl.PEM_cert_to_DER_cert(self.cert.read_text())

    @cached_property
    def fields(self):
        """The children of TBSCertificate."""
        return der.parse(self.der)[0].children

    @property
    def serial(self):
        return self.fields[1].raw

    @property
    def issuer_name(self):
        return self.fields[3].raw

    @property
    def subject_name(self):
        return self.fields[5].raw

    @property
    def issuer_and_serial(self):
        return der.sequence(self.issuer_name, self.serial)

    @property
    def key_identifier(self):
        extension = next(e for e in self.fields[-1][0] if e[0].raw == der.oid("2.5.29.14"))
        return der.parse(extension[-1].content).content

    @property
    def is_ec(self):
        return self.fields[6][0][0].raw == der.oid("1.2.840.10045.2.1")


@contextmanager
def _locked():
    """Holds the cache, which starts afresh whenever this file changes."""
    OUT.mkdir(exist_ok=True)
    with open(OUT / "pki.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        recipe = FOLDER / "recipe"
        if not recipe.exists() or recipe.read_bytes() != Path(__file__).read_bytes():
            shutil.rmtree(FOLDER, ignore_errors=True)
            FOLDER.mkdir()
            shutil.copyfile(__file__, recipe)
        yield


def cached(name, make):
    """The cache's folder of that name, which `make(folder)` fills the first time."""
    folder = FOLDER / name
    with _locked():
        if not folder.exists():
            work = Path(tempfile.mkdtemp(dir=FOLDER))
            make(work)
            work.rename(folder)
    return folder


def digest_of(*values):
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


def _make_key(kind, path):
    algorithm, _, size = kind.partition(":")
    if algorithm == "dsa":
        path.write_bytes(openssl("dsaparam", "-genkey", "-noout", size))
        return
    option = {"rsa": "rsa_keygen_bits", "ec": "ec_paramgen_curve"}.get(algorithm)
    openssl("genpkey", "-algorithm", algorithm, "-out", path,
            *(["-pkeyopt", f"{option}:{size}"] if option else []))


def issue(name, *, key="rsa:2048", email=None, issuer="ca", authority=False, extensions=None,
          not_before="20200101000000Z", not_after="20491231000000Z", digest="sha256"):
    """Makes an identity, or finds the one made earlier with the same arguments.

    `key` is "rsa:BITS", "ec:CURVE", "dsa:BITS" or "ed25519", or an Identity whose key to reuse.
    `issuer` None signs with its own key. `extensions` adds to or replaces the usual ones, in the
    syntax of x509v3_config(5); a value may also be DER bytes, or None to leave the extension out:
    {"keyUsage": "keyEncipherment", "2.5.29.9": der.sequence(...)}.
    """
    email = email or f"{name}@example.org"
    issuer = issuer and identity(issuer)
    if authority:
        usual = {"basicConstraints": "critical,CA:TRUE", "keyUsage": "critical,keyCertSign,cRLSign"}
    else:
        agrees = key.is_ec if isinstance(key, Identity) else key.startswith("ec:")
        usual = {"basicConstraints": "CA:FALSE", "subjectAltName": f"email:{email}",
                 "keyUsage": "digitalSignature,key" + ("Agreement" if agrees else "Encipherment"),
                 "extendedKeyUsage": "emailProtection"}
    wanted = usual | {"subjectKeyIdentifier": "hash"} | (extensions or {})
    config = CA_CONFIG + "".join(
        f"{field} = {'DER:' + value.hex() if isinstance(value, bytes) else value}\n"
        for field, value in wanted.items() if value is not None)

    def make(work):
        if isinstance(key, Identity):
            shutil.copy(key.key, work / "key.pem")
        else:
            _make_key(key, work / "key.pem")
        (work / "config").write_text(config)
        (work / "index").touch()
        openssl("req", "-new", "-key", "key.pem", "-out", "request", "-utf8",
                "-subj", f"/O=Example/CN={name.title()}", cwd=work)
        signer = (["-cert", issuer.cert, "-keyfile", issuer.key] if issuer
                  else ["-selfsign", "-keyfile", "key.pem"])
        openssl("ca", "-batch", "-notext", "-config", "config", "-extensions", "extensions",
                "-md", digest, "-startdate", not_before, "-enddate", not_after, *signer,
                "-in", "request", "-out", "cert.pem", cwd=work)
        openssl("x509", "-in", "cert.pem", "-outform", "DER", "-out", "cert.der", cwd=work)
        openssl("pkcs12", "-export", "-in", "cert.pem", "-inkey", "key.pem", "-name", name,
                "-passout", "pass:", "-iter", "1", "-out", "key.p12", cwd=work)

    label = f"{name}-{digest_of(key, issuer, config, not_before, not_after, digest)}"
    folder = cached(label, make)
    return Identity(name, email, folder / "cert.pem", folder / "key.pem", folder / "key.p12",
                    issuer)


@cache
def identity(who):
    """A standard identity or authority by its name. An Identity is returned as it is."""
    return who if isinstance(who, Identity) else issue(who, **(STANDARD | AUTHORITIES)[who])


def crl(*revoked, issuer="ca", since="230101000000Z"):
    """The path of a CRL in DER that lists these identities."""
    issuer = identity(issuer)
    serials = [der.parse(identity(who).serial).content.lstrip(b"\0").hex().upper()
               for who in revoked]

    def make(work):
        (work / "config").write_text(CA_CONFIG)
        (work / "index").write_text("".join(
            f"R\t491231000000Z\t{since}\t{serial}\tunknown\t/CN={serial}\n" for serial in serials))
        pem = openssl("ca", "-gencrl", "-config", "config", "-cert", issuer.cert,
                      "-keyfile", issuer.key, "-crl_lastupdate", since,
                      "-crl_nextupdate", "20491231000000Z", cwd=work)
        openssl("crl", "-outform", "DER", "-out", work / "crl.der", input=pem)

    return cached(f"crl-{digest_of(issuer, serials, since)}", make) / "crl.der"
