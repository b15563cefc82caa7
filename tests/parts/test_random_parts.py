"""With random shapes and rules, a focus node gives the same on its footprint as on the whole graph."""

import random

from comparing import PartsTest

# isort: split
from grammar import FORMS, random_case, read_forms
from sampling import seeds

# What makes a footprint tighter, and so could make it too small.
FURTHER_FORMS = """
first = ?a @p ?b FILTER (?a = $this) | $this @p ?b . ?a @p ?k FILTER (sameTerm(?b, ?k))
  | @n @p ?b . ?b @p ?a . | @n @route ?b . ?b @p ?a . | ?b a @class ; @p ?a . | ?a @p ?b FILTER (?b = $this)
  | $this ?link ?a FILTER (?link = @p) | VALUES ?b { @n @n } ?b @route ?a .
  | $this :w ?x . ?a :w ?y FILTER (?x = ?y)
  | BIND (@n AS ?j) ?j @route ?a . | ?a $this ?b . | ?a $this ?b . ?b @route ?k . | $this @p ?j . ?b ?j ?a .
  | ?j a @class . ?a ?j ?b ; @p ?k .
element = ?d @p @v FILTER (?d = @v) | ?d @route ?e . ?e @p @v . | { @n @p ?e } ?e @p ?d .
  | @n @p ?d . ?d @route ?e .
  | OPTIONAL { ?d @p ?e FILTER (?d = @v) } | FILTER NOT EXISTS { ?d @p ?e FILTER (sameTerm(?e, @v)) }
  | GRAPH $shapesGraph { $currentShape sh:targetClass ?d } ?e a ?d .
recursive = sh:targetNode @n ; sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT @scan" ]
scan = { ?link a @class } { ?a ?link ?b } | { ?b @p ?d } { ?a ?link ?b . ?b ?link ?d . ?link a @class }
  | { ?a a ?d } { ?link @p ?d . ?a ?link ?b } | { ?b @p ?a } { ?a ?link ?b ; @route ?d . ?d a @class }
fact = @n :w 1 | @n :w 1.0 | @p a @class | @n @p @p | @p @p @p
"""
for name, (shallow, every) in read_forms(FURTHER_FORMS).items():
    known = FORMS.get(name, ([], []))
    FORMS[name] = (known[0] + shallow, known[1] + every)


def cases(count, *arguments):
    return ((seed, random_case(random.Random(seed), *arguments)) for seed in seeds(count))


class RandomParts(PartsTest):
    def test_node_on_its_footprint_gives_the_results_of_the_whole_graph(self):
        tally = self.compare_all(cases(120, 4), None)
        self.assertGreater(tally["results"], 2 * tally["cases"])
        self.assertLess(tally["read"], tally["available"] / 2, "footprints of everything would pass too")

    def test_recursive_rules_infer_the_same(self):
        tally = self.compare_all(cases(30, 1, 4, "recursive"), 3)
        self.assertGreater(tally["inferred"], tally["cases"])

    def test_ordered_rules_with_negation_aggregates_and_blank_nodes_infer_the_same(self):
        tally = self.compare_all(cases(60, 1, 4, "ordered"), None)
        self.assertGreater(tally["inferred"], tally["cases"])

    def test_layers_and_rules_that_run_once_infer_the_same(self):
        tally = self.compare_all(cases(60, 1, 4, "layered"), 2)
        self.assertGreater(tally["inferred"], tally["cases"])

    def test_dealt_rules_infer_the_same(self):
        for kind, parts in (("recursive", 5), ("ordered", None), ("layered", None)):
            tally = self.compare_all(cases(20, 1, 4, kind), parts, deals=True)
            self.assertGreater(tally["dealt"], 0)
