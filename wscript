"""The build. The Makefile stands in front of it; docs/building.md describes both."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from waflib.Build import BuildContext

sys.path.insert(0, "build")
import manual  # noqa: E402
import xpi  # noqa: E402

APPNAME = "essmail"
VERSION = "1.0.0"
top = "."
out = "out"

LIBRARIES = ["nss", "glib-2.0", "gio-2.0", "gmime-3.0", "libxml-2.0", "json-glib-1.0"]
WARNINGS = """-Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wvla
              -Wpointer-arith -Wundef -Werror""".split()
HARDENING = ["-fstack-protector-strong", "-fstack-clash-protection", "-U_FORTIFY_SOURCE",
             "-D_FORTIFY_SOURCE=2"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all",
              "-fno-omit-frame-pointer"]


class SanitizeContext(BuildContext):
    """builds the command and the unit tests with ASan and UBSan, in out/sanitize"""
    cmd = variant = "sanitize"


class FuzzContext(BuildContext):
    """builds the libFuzzer targets, in out/fuzz"""
    cmd = variant = "fuzz"


def options(opt: Any) -> None:
    opt.load("compiler_c gnu_dirs")
    opt.add_option("--without-tests", action="store_true", help="leave the unit tests out")
    opt.add_option("--extensiondir", help="Thunderbird's own folder of add-ons, for `install`")


def configure(conf: Any) -> None:
    conf.load("compiler_c gnu_dirs")
    conf.find_program("msgfmt")
    conf.find_program("objcopy")
    conf.find_program("clang", mandatory=False)
    conf.find_program("ccache", mandatory=False)
    conf.check_cfg(package=" ".join(LIBRARIES), uselib_store="DEPENDS", args="--cflags --libs")
    # Linked statically: inside Thunderbird a dynamic link would bind to its partial copy.
    conf.check_cc(stlib="sqlite3", lib="m", header_name="sqlite3.h", uselib_store="SQLITE")

    env = conf.env
    env.CFLAGS_DEPENDS += ["-isystem" + folder for folder in env.INCLUDES_DEPENDS]
    env.INCLUDES_DEPENDS = []
    env.INCLUDES = [conf.path.abspath()]
    env.DEFINES = ["_GNU_SOURCE", f'GETTEXT_PACKAGE="{APPNAME}"', f'ESSMAIL_VERSION="{VERSION}"',
                   f'LOCALEDIR="{env.LOCALEDIR}"', f'ESSMAIL_DATADIR="{env.DATADIR}/{APPNAME}"']
    env.prepend_value("CFLAGS", ["-std=gnu11", "-g", "-fPIC", "-fvisibility=hidden", *WARNINGS,
                                 f"-ffile-prefix-map={conf.path.abspath()}=."])
    env.append_value("LINKFLAGS", ["-Wl,--as-needed", "-Wl,-z,relro,-z,now,-z,noexecstack"])

    conf.setenv("sanitize", env)
    conf.env.append_value("CFLAGS", ["-O1", *SANITIZERS])
    conf.env.append_value("LINKFLAGS", SANITIZERS)
    conf.env.CC = env.CCACHE + env.CC

    conf.setenv("fuzz", env)
    conf.env.append_value("CFLAGS", ["-O1", *SANITIZERS, "-fsanitize=fuzzer-no-link", "-Wno-error"])
    conf.env.append_value("LINKFLAGS", [*SANITIZERS, "-fsanitize=fuzzer"])
    conf.env.CC = env.CCACHE + env.CLANG
    conf.env.LINK_CC = env.CLANG

    conf.setenv("")
    conf.env.prepend_value("CFLAGS", ["-O2", *HARDENING])
    conf.env.CC = env.CCACHE + env.CC


def build(bld: Any) -> None:
    bld.objects(target="objects", source=bld.path.ant_glob("nss-ess/**/*.c ui-glue/**/*.c"),
                use="DEPENDS")
    if bld.variant == "fuzz":
        if not bld.env.CLANG:
            bld.fatal("The fuzz targets need clang. Install it, then run `make clean`.")
        build_tests(bld, "tests/fuzz", "fuzz-")
        return
    library = build_library(bld)
    build_command(bld)
    data = build_data(bld)
    if bld.cmd not in ("install", "uninstall") and not bld.options.without_tests:
        build_tests(bld, "tests/unit", "test-")
    if not bld.variant:
        build_add_on(bld, library, data)
        build_for_installation(bld)


def build_library(bld: Any) -> Any:
    # The sanitizers' runtime is resolved from the program, so that variant cannot use -z defs.
    # It registers GTypes, which cannot be taken back, so a host must never unload it.
    flags = ["-Wl,--exclude-libs,ALL", "-Wl,-z,nodelete"] + ([] if bld.variant else ["-Wl,-z,defs"])
    bld(features="c cshlib", name="library", target=APPNAME, vnum=VERSION,
        use="objects DEPENDS SQLITE", linkflags=flags)
    return bld.path.find_or_declare(f"lib{APPNAME}.so")


def build_command(bld: Any) -> None:
    bld.objects(target="command-objects", source=bld.path.ant_glob("plugin/cli/*.c"), use="DEPENDS")
    bld(features="c cprogram", target=APPNAME, use="command-objects library", rpath="$ORIGIN",
        install_path=None)


def build_data(bld: Any) -> dict[str, Any]:
    """Makes the catalogues and copies the policies. Returns them by their names in the add-on."""
    data = {}
    for po in bld.path.ant_glob("locale/*.po"):
        language = Path(po.name).stem
        mo = bld.path.find_or_declare(f"locale/{language}/LC_MESSAGES/{APPNAME}.mo")
        bld(rule="${MSGFMT} -o ${TGT} ${SRC}", source=po, target=mo,
            install_path=f"${{LOCALEDIR}}/{language}/LC_MESSAGES")
        data[f"locale/{language}.json"] = mo
    for policy in bld.path.ant_glob("policies/*.xml"):
        policy.parent.get_bld().mkdir()
        bld(features="subst", is_copy=True, source=policy, target=policy.get_bld(),
            install_path=f"${{DATADIR}}/{APPNAME}/policies")
        data[f"policies/{policy.name}"] = policy
    return data


def build_add_on(bld: Any, library: Any, data: dict[str, Any]) -> None:
    stripped = bld.path.find_or_declare(f"add-on/{library.name}")
    bld(rule="${OBJCOPY} --strip-debug ${SRC} ${TGT}", source=library, target=stripped)
    folder = bld.path.make_node("plugin/thunderbird")
    members = {node.path_from(folder): node for node in bld.path.ant_glob("plugin/thunderbird/**")}
    members |= data | {f"lib/{library.name}": stripped}

    def pack(task: Any) -> None:
        xpi.pack(Path(task.outputs[0].abspath()),
                 {name: Path(node.abspath()) for name, node in members.items()})

    archive = bld.path.find_or_declare(f"{APPNAME}.xpi")
    bld(rule=pack, source=list(members.values()), target=archive, deps=["build/xpi.py"],
        cls_keyword=lambda _: "Packing", cls_str=lambda _: archive.name)
    identifier = json.loads(members["manifest.json"].read(encoding="utf-8"))[
        "browser_specific_settings"]["gecko"]["id"]
    extensions = bld.options.extensiondir or "${PREFIX}/lib/thunderbird/extensions"
    bld.install_as(f"{extensions}/{identifier}.xpi", archive)


def build_for_installation(bld: Any) -> None:
    env = bld.env
    # Outside /usr the loader may not know the library's folder.
    rpath = [] if env.PREFIX == "/usr" else ["$ORIGIN/" + os.path.relpath(env.LIBDIR, env.BINDIR)]
    bld(features="c cprogram", target=f"installed/{APPNAME}", use="command-objects library",
        rpath=rpath)
    bld.install_files(f"${{INCLUDEDIR}}/{APPNAME}",
                      bld.path.ant_glob("nss-ess/ess.h ui-glue/essmail.h"))
    bld(features="subst", source="build/essmail.pc.in", target=f"{APPNAME}.pc", VERSION=VERSION,
        install_path="${LIBDIR}/pkgconfig")
    bld.install_as(f"${{DATADIR}}/bash-completion/completions/{APPNAME}", "build/completion.bash")

    def write_manual(task: Any) -> None:
        documents = [node.read(encoding="utf-8") for node in task.inputs]
        task.outputs[0].write(manual.page(VERSION, documents))

    # README.md, which introduces the commands, sorts first.
    bld(rule=write_manual, source=bld.path.ant_glob("docs/commands/*.md"), target=f"{APPNAME}.1",
        deps=["build/manual.py"], install_path="${MANDIR}/man1")


def build_tests(bld: Any, folder: str, prefix: str) -> None:
    """One program for each file with the prefix. Other C files there are shared by them all."""
    shared = bld.path.ant_glob(["tests/support/*.c", f"{folder}/*.c"], excl=f"{folder}/{prefix}*")
    bld.objects(target="test-objects", source=shared, use="DEPENDS")
    for source in bld.path.ant_glob(f"{folder}/{prefix}*.c"):
        name = Path(source.name).stem
        bld.program(name=name, target=f"tests/{name}", source=[source],
                    use="objects test-objects DEPENDS SQLITE", install_path=None)
