"""Packs the add-on: its sources, the library, the catalogues and the ready policies."""

import json
import struct
import zipfile
from pathlib import Path


def read_catalogue(mo: bytes) -> dict[str, str]:
    """The translations in a compiled gettext catalogue, without its header entry."""
    order = "<" if mo[:4] == b"\xde\x12\x04\x95" else ">"
    count, originals, translations = struct.unpack_from(order + "3I", mo, 8)

    def text(table: int, index: int) -> str:
        size, start = struct.unpack_from(order + "2I", mo, table + 8 * index)
        return mo[start:start + size].decode()

    pairs = ((text(originals, i), text(translations, i)) for i in range(count))
    return {original: translation for original, translation in pairs if original}


def pack(target: Path, members: dict[str, Path]) -> None:
    """Writes the archive, the same bytes for the same input. A .json made of a .mo is converted."""
    with zipfile.ZipFile(target, "w") as archive:
        for name, source in sorted(members.items()):
            data = source.read_bytes()
            if source.suffix == ".mo":
                data = json.dumps(read_catalogue(data), ensure_ascii=False).encode()
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
