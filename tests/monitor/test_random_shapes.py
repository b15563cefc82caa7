"""Under random edits, a monitor with random shapes and rules equals a fresh run."""

import random

from grammar import random_case
from sampling import WalkTest, seeds

BOTH = ("results", "inferred triples")


def cases(count, *arguments):
    return ((seed, random_case(random.Random(seed), *arguments)) for seed in seeds(count))


class RandomShapes(WalkTest):
    def test_shapes_without_rules(self):
        self.walk(cases(30, 4), 16)

    def test_shapes_on_hubs(self):
        self.walk(cases(25, 6, 0, None, True), 16)

    def test_recursive_rules(self):
        self.walk(cases(25, 2, 4, "recursive"), 16, BOTH)

    def test_stratified_rules(self):
        self.walk(cases(40, 2, 4, "stratified"), 16, BOTH)

    def test_ordered_rules_with_negation_aggregates_and_blank_nodes(self):
        self.walk(cases(25, 2, 4, "ordered"), 16, BOTH)

    def test_layers_and_rules_that_run_once(self):
        self.walk(cases(15, 2, 5, "layered"), 16, BOTH)
