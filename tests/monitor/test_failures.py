"""A change that fails halfway leaves nothing behind that a later one could trip over."""

import random
import unittest
from collections import Counter

from edits import Editor
from grammar import random_case
from sampling import seeds
from statements import terms_of
from walk import Walk, quiet

from support.binding import libshacl

TRIES = 10


class Failures(unittest.TestCase):
    def starve(self, walk, step, rng, limit):
        """Raises the limit until the step fits, so that it fails at several places. Returns the next."""
        for _ in range(TRIES):
            context = quiet(max_memory=limit, max_triples=walk.case.most_triples, max_passes=100)
            try:
                walk.monitor.apply(terms_of(step.add), terms_of(step.remove), dry_run=True, context=context)
                return max(1, limit - rng.randrange(30_000))
            except libshacl.LimitError:
                walk.tally["failures"] += 1
                limit += rng.randrange(12_000)
        return limit

    def check_case(self, rng, tally):
        case = random_case(rng, 2, 4, rng.choice(("recursive", "stratified", "ordered", "layered")))
        walk, limit = Walk(case, tally), 100_000
        if not walk.start():
            return
        editor = Editor(rng, case.data, case.spare, walk.shapes_triples)
        for _ in range(14):
            step = editor.step(walk.asserted, walk.usable_inferred())
            limit = self.starve(walk, step, rng, limit)
            walk.take(step)

    def test_each_step_first_runs_out_of_memory(self):
        tally = Counter()
        for seed in seeds(16):
            with self.subTest(seed=seed):
                self.check_case(random.Random(seed), tally)
        self.assertGreater(tally["failures"], tally["steps"])
