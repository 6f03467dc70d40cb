"""Where the tree, the build and the public test files are."""

import os
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OUT = ROOT / "out"
# `tests/run --sanitize` and the package check point these at other builds.
COMMAND = Path(os.environ.get("ESSMAIL_COMMAND", OUT / "essmail"))
XPI = OUT / "essmail.xpi"
POLICIES = ROOT / "policies"
THUNDERBIRD_LIBRARIES = Path(os.environ.get("ESSMAIL_THUNDERBIRD_DIR", "/usr/lib/thunderbird"))


def corpus(name=""):
    """The path of a public test file, such as "rfc4134/4.10.bin". Skips the test without them."""
    folder = Path(os.environ.get("ESSMAIL_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not folder.is_dir():
        raise unittest.SkipTest("no public test files in ../shared/corpus or $ESSMAIL_CORPUS")
    return folder.resolve() / name
