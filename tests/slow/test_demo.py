"""make demo, with no display."""

import re
import unittest

from support import paths, tools


class Demo(unittest.TestCase):
    def test_reports_each_message_and_the_round_trip(self):
        pictures = paths.OUT / "demo"
        for old in pictures.glob("*.png"):
            old.unlink()
        said = tools.run(paths.ROOT / "build/demo", "--headless").decode()
        self.assertEqual(re.findall(r"^([-a-z]+): .*\n +(Shown|Withheld)", said, re.MULTILINE),
                         [("allowed", "Shown"), ("refused", "Withheld"),
                          ("triple-wrapped", "Shown"),
                          ("tampered", "Withheld"), ("receipt-request", "Shown")])
        self.assertIn("Valid signed receipt from bob@example.org", said)
        self.assertIn("1 of 1 signed", said)
        self.assertEqual(len(list(pictures.glob("*.png"))), 8)
