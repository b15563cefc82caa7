"""Shrunk walks on which a monitor has differed from a fresh run. Each file's name is its claim."""

import unittest
from collections import Counter
from dataclasses import replace
from pathlib import Path

from walk import described, fault_of, load

from support import ENGINES, add_test


class SavedWalks(unittest.TestCase):
    def check_walk(self, path):
        for engine in ENGINES:
            case, tally = replace(load(path), engine=engine), Counter()
            fault = fault_of(case, tally)
            self.assertIsNone(fault, fault and described(case, fault))
            self.assertEqual(tally["steps"], len(case.steps))


for path in sorted(Path(__file__).with_name("walks").glob("*.json")):
    add_test(SavedWalks, path.stem, SavedWalks.check_walk, path)
