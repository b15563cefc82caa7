"""A graph that triples were removed from behaves as one that never had them, in a run and in a monitor."""

import random
import unittest
from collections import Counter

from grammar import HEAD, random_case
from sampling import seeds
from statements import lines_of, nquads, terms_of, triple_of
from states import state_of
from walk import Walk, quiet

from support.binding import libshacl


def matches(pattern, statement):
    return all(not wanted or wanted == term for wanted, term in zip(pattern, statement))


class Removal(unittest.TestCase):
    def check_case(self, rng, tally):
        case = random_case(rng, 3, 2, "recursive")
        case.background = ""
        walk = Walk(case, tally)
        statements, graph = list(walk.asserted), walk.graph(walk.asserted)
        while statements:
            triple = rng.choice(statements)[:3]
            pattern = [term if rng.random() < 0.8 else "" for term in triple]
            statements = [each for each in statements if not matches(pattern, each)]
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

    def test_documents_and_lines_survive_removals_between_loads(self):
        """With enough predicates for a directory of tables, and with loads that fail halfway."""
        shapes = libshacl.Shapes(f"{HEAD} [] sh:targetNode :n0, :n1, :n2 ; sh:closed true .")
        for seed in seeds(6):
            rng, graph, places = random.Random(seed), libshacl.Graph(), {}
            for _ in range(30):
                self.load_some(rng, graph, places)
                triple = rng.choice(list(places))
                pattern = [term if rng.random() < 0.75 else "" for term in triple]
                graph.remove(*terms_of([pattern]))
                places = {each: at for each, at in places.items() if not matches(pattern, each)}
                self.assertEqual(sorted(map(triple_of, lines_of(graph))), sorted(places))
                for end in (0, 2):
                    pattern = [term if at == end else "" for at, term in enumerate(triple)]
                    found = graph.triples(*terms_of([pattern])[0])
                    self.assertEqual(len(found), sum(matches(pattern, each) for each in places))
                lines = Counter(result.line for result in shapes.validate(graph, context=quiet()).results)
                self.assertEqual(lines, Counter(at for each, at in places.items() if each[0] < "<urn:x:n3"))

    def load_some(self, rng, graph, places):
        terms = (("n", 6), ("p", 30), ("n", 9))
        triples = [tuple(f"<urn:x:{kind}{rng.randrange(count)}>" for kind, count in terms) for _ in range(25)]
        text = nquads([each + ("<urn:x:g>",) * (rng.random() < 0.02) for each in triples])
        with self.assertRaises(libshacl.ParseError):
            graph.load(text.replace(":p1", ":p3") + "<urn:x:broken> .\n", format="nquads")
        graph.load(text, format="nquads")
        for line, triple in enumerate(triples, 1):
            places.setdefault(triple, line)
