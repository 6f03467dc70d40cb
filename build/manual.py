"""Turns the Markdown of docs/commands into the manual page."""

import re
from collections.abc import Iterator

HEAD = """.TH ESSMAIL 1 "" "essmail {version}" "User Commands"
.ad l
.nh
.SH NAME
essmail \\- security labels, signed receipts and mail lists for S/MIME
.SH SYNOPSIS
.B essmail
[\\fB\\-\\-profile\\fP \\fIDIR\\fP] [\\fB\\-\\-password\\-file\\fP \\fIFILE\\fP] \\fICOMMAND\\fP
"""
TAIL = ".SH SEE ALSO\n.BR thunderbird (1),\n.BR certutil (1),\nRFC 2634\n"
BLOCK = re.compile(r"""
      ^```.*\n (?P<fenced>(?:.*\n)*?) ```\n
    | (?P<indented>^\ {4}.*\n (?:\n*\ {4}.*\n)*)
    | ^(?P<level>\#+)\ (?P<heading>.*)\n
    | (?P<table>(?:^\|.*\n)+)
    | ^(?P<marker>[-*]|\d+\.)\ (?P<item>.*\n (?:\ +\S.*\n)*)
    | (?P<paragraph>^\S.*\n (?:(?![-*]\ |\||```).+\n)*)
""", re.MULTILINE | re.VERBOSE)


def escape(text: str) -> str:
    text = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq").replace('"', "\\(dq")
    return "\\&" + re.sub(r"[^\0-\x7f]", lambda match: f"\\[u{ord(match[0]):04X}]", text)


def inline(text: str) -> str:
    text = escape(" ".join(text.replace("\\|", "|").split()))
    text = re.sub(r"(?<!\\)\[([^][]+)\]\([^)]+\)", r"\1", text)
    return re.sub(r"(`|\*\*)(.+?)\1", r"\\fB\2\\fP", text)


def table(source: str) -> Iterator[str]:
    """A terminal is too narrow for columns, so the first cell of each row heads the others."""
    titles, _, *rows = (re.split(r"(?<!\\)\|", line.strip())[1:-1] for line in source.splitlines())
    for row in rows:
        yield from (".TP", inline(row[0]))
        for title, cell in zip(titles[1:], row[1:]):
            if cell.strip():
                yield from (inline(f"{title.strip()}: {cell}" if len(row) > 2 else cell), ".br")


def convert(markdown: str) -> Iterator[str]:
    for block in BLOCK.finditer(markdown + "\n"):
        if block["heading"]:
            heading = block["heading"].replace("`", "")
            is_section = block["level"] == "#"
            yield ".SH " + escape(heading.upper()) if is_section else ".SS " + escape(heading)
        elif block["table"]:
            yield from table(block["table"])
        elif block["item"]:
            marker = block["marker"] if block["marker"].endswith(".") else "\\(bu"
            yield from (f".IP {marker} 3", inline(block["item"]))
        elif block["paragraph"]:
            yield from (".PP", inline(block["paragraph"]))
        else:
            code = block["fenced"] or re.sub(r"(?m)^ {4}", "", block["indented"] or "")
            yield from (".PP", ".RS 4", ".nf", *map(escape, code.splitlines()), ".fi", ".RE")


def page(version: str, documents: list[str]) -> str:
    body = "".join(line + "\n" for document in documents for line in convert(document))
    return HEAD.format(version=version) + body + TAIL
