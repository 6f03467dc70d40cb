"""A DER writer and a BER reader that share nothing with the library under test."""

from dataclasses import dataclass
from datetime import timezone

NULL = b"\x05\x00"


def tlv(tag, *contents):
    body = b"".join(contents)
    if len(body) < 128:
        return bytes([tag, len(body)]) + body
    size = len(body).to_bytes((len(body).bit_length() + 7) // 8, "big")
    return bytes([tag, 0x80 | len(size)]) + size + body


def sequence(*members):
    return tlv(0x30, *members)


def set_of(*members):
    return tlv(0x31, *sorted(members))


def explicit(number, *members):
    return tlv(0xA0 | number, *members)


def implicit(number, element):
    return bytes([0x80 | element[0] & 0x20 | number]) + element[1:]


def boolean(value):
    return tlv(0x01, b"\xff" if value else b"\x00")


def integer(value):
    size = (value + (value < 0)).bit_length() // 8 + 1
    return tlv(0x02, value.to_bytes(size, "big", signed=True))


def bits(numbers):
    """A BIT STRING with the given bits set, bit 0 being the first."""
    length = max(numbers, default=-1) + 1
    size = (length + 7) // 8
    value = sum(1 << (8 * size - 1 - number) for number in set(numbers))
    return tlv(0x03, bytes([8 * size - length]), value.to_bytes(size, "big"))


def octets(value):
    return tlv(0x04, value)


def oid(dotted):
    first, second, *rest = map(int, dotted.split("."))
    body = b""
    for arc in [40 * first + second, *rest]:
        digits = [arc & 0x7F]
        while arc := arc >> 7:
            digits.insert(0, 0x80 | arc & 0x7F)
        body += bytes(digits)
    return tlv(0x06, body)


def utf8(text):
    return tlv(0x0C, text.encode())


def printable(text):
    return tlv(0x13, text.encode())


def ia5(text):
    return tlv(0x16, text.encode())


def utc_time(when):
    return tlv(0x17, when.astimezone(timezone.utc).strftime("%y%m%d%H%M%SZ").encode())


def generalized_time(when):
    return tlv(0x18, when.astimezone(timezone.utc).strftime("%Y%m%d%H%M%SZ").encode())


@dataclass
class Element:
    """One parsed element. Index or iterate it for its children."""
    tag: int
    raw: bytes
    content: bytes

    @property
    def children(self):
        found, offset = [], 0
        while offset < len(self.content):
            found.append(parse(self.content, offset))
            offset += len(found[-1].raw)
        return found

    def __getitem__(self, index):
        return self.children[index]

    def __iter__(self):
        return iter(self.children)

    def find(self, tag):
        """The first child with that tag byte, or None."""
        return next((child for child in self if child.tag == tag), None)

    @property
    def octets(self):
        """The value of a string, also of a constructed one."""
        return b"".join(child.octets for child in self) if self.tag & 0x20 else self.content


def parse(data, start=0):
    tag, size = data[start:start + 2]
    body = start + 2
    if size == 0x80:
        end = body
        while data[end:end + 2] != b"\0\0":
            end += len(parse(data, end).raw)
        return Element(tag, data[start:end + 2], data[body:end])
    if size > 0x80:
        body += size - 0x80
        size = int.from_bytes(data[start + 2:body], "big")
    return Element(tag, data[start:body + size], data[body:body + size])
