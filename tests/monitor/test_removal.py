"""A graph that triples were removed from behaves as one that never had them, in a run and in a monitor."""

import random
import unittest
from collections import Counter

from grammar import random_case
from sampling import seeds
from statements import terms_of
from states import state_of
from walk import Walk

from support.binding import libshacl


class Removal(unittest.TestCase):
    def check_case(self, rng, tally):
        case = random_case(rng, 3, 2, "recursive")
        case.background = ""
        walk = Walk(case, tally)
        statements, graph = list(walk.asserted), walk.graph(walk.asserted)
        while statements:
            triple = rng.choice(statements)[:3]
            pattern = [term if rng.random() < 0.8 else "" for term in triple]
            statements = [each for each in statements if any(a and a != b for a, b in zip(pattern, each))]
            graph.remove(*terms_of([pattern]))
            if rng.random() < 0.3:
                statements.append(triple)
                graph.add(*terms_of([triple]))
            expected = walk.run_afresh(statements)
            if expected is libshacl.LimitError:
                continue
            options = {"context": walk.context, **case.validating}
            for report in (
                walk.shapes.validate(graph, **options),
                walk.shapes.monitor(graph, **options).report(),
            ):
                walk.compare("the graph after removals", state_of(report), expected, statements)
            tally["steps"] += 1

    def test_random_patterns_are_removed_until_nothing_is_left(self):
        tally = Counter()
        for seed in seeds(12):
            with self.subTest(seed=seed):
                self.check_case(random.Random(seed), tally)
        self.assertGreater(tally["steps"], len(seeds(12)))
