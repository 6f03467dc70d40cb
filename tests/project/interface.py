"""What programs and scripts can rely on in this build, one fact a line.

`python3 -m project.interface`, run in tests/, records it in released/ under the version.
"""

import re
import tempfile
from functools import cache
from pathlib import Path

from support import command, paths
from support.tools import run

from . import scenarios

RELEASED = Path(__file__).parent / "released"
HEADERS = "#include <nss-ess/ess.h>\n#include <ui-glue/essmail.h>\n"


def version():
    return command.essmail("--version").text.split()[-1]


def compile_with_headers(program, *options, **more):
    flags = run("pkg-config", "--cflags", "glib-2.0").decode().split()
    return run("gcc", "-xc", "-", f"-I{paths.ROOT}", *flags, *options,
               input=(HEADERS + program).encode(), **more).decode()


def functions():
    """{name: prototype} for the public headers."""
    with tempfile.NamedTemporaryFile("r") as listing:
        compile_with_headers("", "-fsyntax-only", "-aux-info", listing.name)
        found = re.findall(r"\*/ extern ([^(\n]*?\b(ess(?:mail)?_\w+) \(.*);", listing.read())
    return {name: prototype for prototype, name in found}


def layout():
    """The values of the constants and the places of the fields, which compiled programs hold."""
    source = compile_with_headers("", "-E", "-P")
    terms = {f"constant {name}": name for name in re.findall(r"\bESS_[A-Z0-9_]+", source)}
    for body, name in re.findall(r"typedef struct \{([^{}]*)\} (Ess\w+);", source):
        for place, field in enumerate(body.split(";")[:-1]):
            terms[f"member {name}: {' '.join(field.split())}"] = place
    lines = "".join(f'printf("{fact} = %ld\\n", (long){term});' for fact, term in terms.items())
    with tempfile.TemporaryDirectory() as folder:
        compile_with_headers(f"#include <stdio.h>\nint main(void) {{ {lines} }}", cwd=folder)
        return run(f"{folder}/a.out").decode().splitlines()


@cache
def commands():
    """{command: its options, the common ones included}, as --help gives them."""
    names = re.findall(r"(?m)^  ([a-z]+(?: [a-z-]+)?)", command.essmail("--help").text)
    return {name: re.findall(r"(?m)^  (--[\w-]+)", command.essmail(*name.split(), "--help").text)
            for name in names}


def operations():
    """The names in the operation tables of the host interface."""
    sources = "".join(source.read_text() for source in paths.ROOT.glob("ui-glue/**/*.c"))
    tables = re.findall(r"(?s)const GlueOperation \w+\[\] = \{(.*?)\n\};", sources)
    return re.findall(r'\{"([\w.-]+)",', "".join(tables))


def fields(value, path=""):
    """The path and type of each value in a JSON document. A null tells nothing of the type."""
    if isinstance(value, dict):
        for name, member in value.items():
            yield f"{path}.{name}"
            yield from fields(member, f"{path}.{name}")
    elif isinstance(value, list):
        for member in value:
            yield from fields(member, f"{path}[]")
    elif value is not None:
        yield f"{path}: {type(value).__name__}"


def observe():
    facts = {f"function {prototype}" for prototype in functions().values()} | {*layout()}
    facts |= {f"operation {name}" for name in operations()}
    common = set.intersection(*map(set, commands().values()))
    facts |= {f"option {option}" for option in common}
    for name, options in commands().items():
        facts |= {f"command {name}", *(f"option {name} {o}" for o in set(options) - common)}
    with tempfile.TemporaryDirectory() as folder:
        for name, case, result in scenarios.play(Path(folder)):
            facts.add(f"status {name}, {case} = {result.status}")
            if result.stdout.startswith(b"{"):
                facts |= {f"field {name} {field}" for field in fields(result.json)}
    return facts


if __name__ == "__main__":
    RELEASED.mkdir(exist_ok=True)
    (RELEASED / f"{version()}.txt").write_text("".join(f"{fact}\n" for fact in sorted(observe())))
