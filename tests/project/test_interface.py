"""The library exports its headers and nothing else, and keeps what each release has offered."""

import unittest

from support import paths
from support.tools import run

from . import interface


class Interface(unittest.TestCase):
    maxDiff = None

    def test_exports_are_the_public_headers(self):
        listing = run("nm", "--dynamic", "--defined-only", "--format=just-symbols",
                      paths.OUT / "libessmail.so")
        self.assertIn("essmail_call", interface.functions())
        self.assertEqual(set(listing.decode().split()), set(interface.functions()))

    def test_sqlite_is_not_taken_from_the_host(self):
        listing = run("nm", "--dynamic", paths.OUT / "libessmail.so")
        self.assertNotIn(b"sqlite3", listing)

    def test_everything_released_is_still_there(self):
        now = interface.observe()
        releases = sorted(interface.RELEASED.glob("*.txt"))
        self.assertTrue(releases)
        for release in releases:
            with self.subTest(release.stem):
                self.assertEqual(sorted(set(release.read_text().splitlines()) - now), [])
