"""How many walks a test takes. SHACL_THOROUGH=1 takes all, and SHACL_SEEDS=FIRST:END chooses others."""

import os
import sys
import unittest
from collections import Counter
from dataclasses import replace

from walk import check

from support import ENGINES
from support.compiler import SANITIZERS

THOROUGH = os.environ.get("SHACL_THOROUGH") == "1"


def seeds(usual, is_cheap=False):
    if "SHACL_SEEDS" in os.environ:
        return range(*map(int, os.environ["SHACL_SEEDS"].split(":")))
    return range(usual * 20 if THOROUGH else usual if is_cheap or SANITIZERS == "none" else 1 + usual // 3)


def some(items, usual):
    """With their seeds. A thorough run takes each at least once, and otherwise they are evenly spread."""
    chosen = seeds(usual)
    if THOROUGH or "SHACL_SEEDS" in os.environ:
        return [
            (seed, items[seed % len(items)])
            for seed in (chosen if not THOROUGH else range(max(len(chosen), len(items))))
        ]
    return [(seed, items[seed * len(items) // len(chosen)]) for seed in chosen]


class WalkTest(unittest.TestCase):
    def walk(self, cases, length, must_change=("results",)):
        """`cases` come with their seeds. Unless the run is thorough, one in four is for Rasqal."""
        tally = Counter()
        for seed, case in cases:
            for engine in ENGINES if THOROUGH else [ENGINES[seed % 4 == 1]]:
                check(replace(case, engine=engine), seed, length, tally)
        print(self.id(), {name: n for name, n in tally.items() if "reruns" not in name}, file=sys.stderr)
        self.assertLessEqual(tally["undefined kinds of results"], tally["steps"] / 10)
        for part in must_change:
            self.assertGreater(tally[f"changes of {part}"], tally["steps"] / 25, part)
