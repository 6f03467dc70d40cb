"""Thousands of list members. With a process for each, making them would take many minutes."""

import ctypes
import sqlite3
import ssl

from support import der, pki
from support.tools import openssl

SIGNATURE = der.sequence(der.oid("1.2.840.113549.1.1.11"), der.NULL)


class Pointer(ctypes.c_void_p):
    """As a result type, ctypes leaves a subclass unconverted."""


def address(number):
    return f"member{number}@example.org"


def unsigned(number):
    """Bob's certificate, with his key, under another name."""
    version, _, algorithm, issuer, validity, _, key, extensions = pki.identity("bob").fields
    name = der.sequence(der.set_of(der.sequence(der.oid("2.5.4.3"), der.utf8(f"Member {number}"))))
    names = der.sequence(der.oid("2.5.29.17"),
                         der.octets(der.sequence(der.implicit(1, der.ia5(address(number))))))
    kept = [one.raw for one in extensions[0] if one[0].raw != der.oid("2.5.29.17")]
    return der.sequence(version.raw, der.integer(1 << 64 | number), algorithm.raw, issuer.raw,
                        validity.raw, name, key.raw, der.explicit(3, der.sequence(*kept, names)))


def certificates(count):
    crypto = ctypes.CDLL("libcrypto.so.3")
    for function in (crypto.d2i_AutoPrivateKey, crypto.EVP_MD_CTX_new, crypto.EVP_sha256):
        function.restype = Pointer
    encoded = openssl("pkey", "-in", pki.identity("ca").key, "-outform", "DER")
    key = crypto.d2i_AutoPrivateKey(None, ctypes.byref(ctypes.c_char_p(encoded)), len(encoded))
    context = crypto.EVP_MD_CTX_new()
    for body in map(unsigned, range(count)):
        value, size = ctypes.create_string_buffer(512), ctypes.c_size_t(512)
        assert crypto.EVP_DigestSignInit(context, None, crypto.EVP_sha256(), None, key) == 1
        assert crypto.EVP_DigestSign(context, value, ctypes.byref(size), body,
                                     ctypes.c_size_t(len(body))) == 1
        yield der.sequence(body, SIGNATURE, der.tlv(0x03, b"\0", value.raw[:size.value]))


def store(database, members):
    """Adds the rows that certutil would: Bob's, with each member's names and certificate."""
    with sqlite3.connect(database) as connection:
        connection.row_factory = sqlite3.Row
        (model,) = map(dict, connection.execute("SELECT * FROM nssPublic WHERE a3 = ?", [b"bob"]))
        insert = f"INSERT INTO nssPublic ({','.join(model)}) VALUES (:{',:'.join(model)})"
        for number, data in enumerate(members):
            fields = der.parse(data)[0].children
            name = address(number).encode()
            connection.execute(insert, model | {
                "id": number + 1, "a3": name, "ace534352": name, "a102": name[:20], "a11": data,
                "a82": fields[1].raw, "a101": fields[5].raw})
    connection.close()


def add(folder, members):
    """Stores certificates in a database that holds Bob's, and in files, whose paths it returns."""
    store(folder / "cert9.db", members)
    paths = [folder / f"{number}.pem" for number in range(len(members))]
    for path, data in zip(paths, members):
        path.write_text(ssl.DER_cert_to_PEM_cert(data))
    return paths
