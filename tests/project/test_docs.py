"""The docs point at things that exist."""

import re
import unittest

from support.paths import OUT, ROOT
from support.tools import run


class Docs(unittest.TestCase):
    def test_conformance_names_real_tests(self):
        known = {name for file in ROOT.glob("tests/*/test_*.py")
                 for name in re.findall(r"def test_(\w+)", file.read_text())}
        for source in ROOT.glob("tests/unit/test-*.c"):
            for path in re.findall(r"(?m)^/.*", run(OUT / "tests" / source.stem, "-l").decode()):
                known |= {path[:match.end()] for match in re.finditer(r"/[^/]+", path)}
        rows = re.findall(r"(?m)^\| \d.*\|(.*)\|$", (ROOT / "docs/conformance.md").read_text())
        named = {name for row in rows for name in re.findall(r"`(.*?)`", row)}
        self.assertGreater(len(named), 50)
        self.assertEqual(named - known, set())

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
            for link in re.findall(r"\]\((?!\w+:)([^)#]+)", page.read_text()):
                with self.subTest(page=page.name, link=link):
                    self.assertTrue((page.parent / link).exists())
