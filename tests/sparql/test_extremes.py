"""MIN and MAX over a closure path, which run best first, against the same query with that way barred."""

import itertools
import random

from support.command import ENGINES, CommandTest

PATTERNS = [
    "?start ex:value ?v . ?far {path} ?start",
    "?start {path} ?far . ?start ex:value ?v ; ex:kind ?kind",
    "{{ ?start ex:value ?v }} UNION {{ ?start ex:kind ?v }}"
    " OPTIONAL {{ ?start ex:kind ?kind }} ?start {path} ?far",
    "?start ex:value ?v ; ex:kind ?kind . ?start {path} ?far FILTER (?v != ?kind)",
    # These look at the far end, or may lack a value, so the best row for a node is not simply the first.
    "?start ex:value ?v . ?start {path} ?far FILTER (?far != ?start)",
    "?start ex:value ?v . ?start {path} ?far . ?far ex:kind ?v",
    "?start ex:kind ?kind OPTIONAL {{ ?start ex:value ?v }} ?start {path} ?far",
]
PATHS = ["ex:p*", "(ex:p|^ex:q)+", "(ex:p/ex:q?)*"]


def random_graph(rng, name):
    def node():
        return f"ex:{name}n{rng.randrange(8)}"

    triples = [f"{node()} ex:{rng.choice('ppq')} {node()} ." for _ in range(12)]
    triples += [f"{node()} ex:value {rng.choice([*range(5), 2.5, 'ex:iri', 'true'])} ." for _ in range(5)]
    return " ".join(triples + [f"{node()} ex:kind {rng.randrange(2)} ." for _ in range(5)])


class Extremes(CommandTest):
    def rows(self, extra, engine):
        forms = itertools.product(PATTERNS, PATHS, ("MIN", "MAX"), ("?far", "?kind ?far"))
        parts = [
            f"{{ SELECT ({number} AS ?form) {keys} ({pick}(?v) AS ?best) {extra}"
            f" {{ {pattern.format(path=path)} }} GROUP BY {keys} }}"
            for number, (pattern, path, pick, keys) in enumerate(forms)
        ]
        query = (
            f"PREFIX ex: <http://example.org/> SELECT ?form ?kind ?far ?best {{ {' UNION '.join(parts)} }}"
        )
        run = self.expect(
            0, "--engine", engine, "-f", "tsv", "--query", self.write("q.rq", query), "data.ttl"
        )
        return sorted(run.stdout.splitlines())

    def test_walking_best_first_changes_no_answer(self):
        rng = random.Random(1)
        self.write("data.ttl", "\n".join(random_graph(rng, f"g{number}") for number in range(20)))
        plain = self.rows("(COUNT(*) AS ?count)", "native")
        self.assertGreater(len(plain), 5000)
        for engine in ENGINES:
            self.assertEqual(self.rows("", engine), plain)

    def test_a_long_chain_takes_one_pass(self):
        """Walking from each node would visit 450 million, and need gigabytes to group them."""
        chain = " ".join(f"ex:n{n} ex:p ex:n{n + 1} ; ex:value {n} ." for n in range(30_000))
        query = """PREFIX ex: <http://example.org/> SELECT (SUM(?least) AS ?sum) {
            { SELECT ?far (MIN(?v) AS ?least) { ?start ex:value ?v . ?far ex:p* ?start } GROUP BY ?far } }"""
        files = self.write("q.rq", query), self.write("data.ttl", chain)
        run = self.expect(0, "--max-memory", "100", "-f", "csv", "--query", *files)
        self.assertEqual(run.stdout.split(), ["sum", str(sum(range(30_000)))])
