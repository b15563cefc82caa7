"""A join on order goes through a tree. Its twin hides the same test from the planner."""

import itertools
import random

from support.command import ENGINES, CommandTest

ONE = "?x ex:in ?hub ; ex:from ?a ; ex:to ?b"
TWO = "?y ex:in ?hub ; ex:from ?c ; ex:to ?d"
TESTS = (
    "?c <= ?b && ?a <= ?d",
    "?b > ?c && ?d > ?a",
    "?a <= ?c && ?c < ?b",
    "?c <= ?a && ?a <= ?d && ?x != ?y",
    "?c <= ?b || ?a <= ?d",
    "?c <= ?b && !(?a <= ?d)",
)


def opaque(test):
    return f"COALESCE({test}, false)"


def number(rng, n):
    odd = [
        '"NaN"^^xsd:double',
        '"INF"^^xsd:double',
        '"-INF"^^xsd:float',
        f'"{n}"',
        "ex:never",
        '"x"^^xsd:integer',
    ]
    return rng.choice([n, n, f"{n}.5", f"{n}e0", f'"{n}.1"^^xsd:float', f"{n}.1", rng.choice(odd)])


def huge(rng, n):
    """Neighbours that a float or a double does not tell apart."""
    return rng.choice([2**60 + n, f"{2**60 + 200 * n}e0", f'"{2**60 + n}"^^xsd:float', 2**60 + 100 * n])


def moment(rng, n):
    zone = rng.choice(["", "Z", "+14:00", "-09:30"])
    day = f"2020-01-{1 + n // 4:02}"
    return rng.choice(
        [
            f'"{day}{zone}"^^xsd:date',
            *[f'"{day}T{n % 4 * 6:02}:00:00.{rng.randrange(2)}{zone}"^^xsd:dateTime'] * 3,
        ]
    )


def periods(seed, spell):
    rng = random.Random(seed)
    return "".join(
        f"ex:n{n} ex:in ex:hub{rng.choice('aaaabbc')} ; ex:from {spell(rng, begin)} ; "
        f"ex:to {spell(rng, max(0, begin + rng.choice([-2, 0, 1, 3, 40])))} .\n"
        for n, begin in enumerate(rng.choices(range(60), k=110))
    )


class RangeJoin(CommandTest):
    def rows(self, pattern, *options):
        query = self.write("q.rq", f"PREFIX ex: <http://example.org/> SELECT * {{ {pattern} }}")
        return sorted(self.expect(0, "--query", query, "-f", "tsv", *options, "data.ttl").stdout.splitlines())

    def test_it_finds_what_the_plain_join_does(self):
        for seed, (spell, test) in enumerate(itertools.product((number, huge, moment), TESTS)):
            self.write("data.ttl", periods(seed, spell))
            expected = self.rows(f"{ONE} . {TWO} FILTER ({opaque(test)})")
            self.assertGreater(len(expected), 20)
            engine = ENGINES[seed % 2]
            self.assertEqual(
                self.rows(f"{{ {ONE} }} {{ {TWO} }} FILTER ({test})", "--engine", engine),
                expected,
                (seed, test),
            )

    def test_it_holds_under_optional_and_exists_and_with_unbound_columns(self):
        self.write("data.ttl", periods(0, number) + "ex:n1 ex:note 1 . ex:n2 ex:note 2 .")
        for frame in ("%s OPTIONAL { %s FILTER (%s) }", "%s FILTER NOT EXISTS { %s FILTER (%s) }"):
            two = TWO + " OPTIONAL { ?y ex:note ?note }"
            self.assertEqual(
                self.rows(frame % (ONE, two, TESTS[3])), self.rows(frame % (ONE, two, opaque(TESTS[3])))
            )

    def test_a_search_that_stops_early_gives_the_groups_of_the_plain_join(self):
        join = "%s %s FILTER (%s)"
        optional = "%s OPTIONAL { %s FILTER (%s) }"
        late_key = "%s OPTIONAL { ?x ex:from ?k FILTER (isIRI(?k)) } %s FILTER (%s) OPTIONAL { ?y ex:to ?k }"
        cases = [
            ("(MIN(?c) AS ?n)", join, "?a < ?c", "?x"),
            ("(MIN(?c) AS ?n)", join, "?a < ?c && ?d != ?b", "?x"),
            ("(MIN(?c) AS ?n)", optional, TESTS[0], "?x"),
            ("(MIN(?d) AS ?n)", join, TESTS[0], "?x"),
            ("(MIN(?c) AS ?n)", join, TESTS[0], "?x ?d"),
            ("(MIN(?c) AS ?n) (COUNT(*) AS ?all)", join, TESTS[0], "?x"),
            ("(COUNT(?y) AS ?n)", optional, TESTS[3], "?x HAVING (COUNT(?y) < 9)"),
            ("(COUNT(*) AS ?n)", join, TESTS[0], "?x HAVING (6 >= COUNT(DISTINCT ?c))"),
            ("(COUNT(*) AS ?n)", join, TESTS[0], "?x ?a HAVING (COUNT(*) <= ?a)"),
            ("(COUNT(*) AS ?n)", join, TESTS[0], "?x ?c HAVING (COUNT(*) < 2)"),
            ("(COUNT(*) AS ?n)", join, TESTS[0], "?x HAVING (COUNT(*) > 3)"),
            ("(COUNT(*) AS ?n)", late_key, TESTS[0], "?x ?k HAVING (COUNT(*) < 2)"),
        ]
        for seed, spell in enumerate((lambda _, n: n, number, moment)):
            self.write("data.ttl", periods(seed, spell))
            for columns, frame, test, keys in cases:
                # The MIN of equal values may be any of their spellings.
                plain, fast = (
                    f"{{ SELECT ?x {columns} {{ {frame % (f'{ONE} .', TWO, spelt)} }} GROUP BY {keys} }}"
                    for spelt in (opaque(f"({test}) && RAND() < 2"), test)
                )
                twin = fast.replace("AS ?n", "AS ?m")
                differing = self.rows(
                    f"{{ {plain} FILTER NOT EXISTS {{ {twin} FILTER (sameTerm(?m, ?n) || ?m = ?n) }} "
                    "FILTER BOUND(?n) }"
                )
                self.assertEqual(differing[1:], [], (seed, fast))
                self.assertEqual(len(self.rows(plain)), len(self.rows(fast)), (seed, fast))

    def test_a_recursive_rule_uses_it_and_infers_the_same(self):
        self.write(
            "data.ttl",
            periods(1, lambda _, n: n)
            + "ex:n1 ex:reached true . ex:n2 ex:reached true . ex:n3 ex:reached true .",
        )
        outputs = []
        for test in (TESTS[0], opaque(TESTS[0])):
            pattern = f"{ONE} ; ex:reached true . {TWO}"
            self.write(
                "rule.ttl",
                f"""ex:S sh:targetNode ex:all ; sh:rule [ a sh:SPARQLRule ; sh:construct '''
                CONSTRUCT {{ ?y ex:reached true ; ex:after ?x }}
                WHERE {{ {pattern} FILTER ({test}) }}''' ] .""",
            )
            run = self.expect(0, "-s", "rule.ttl", "--rules-only", "-f", "ntriples", "--plan", "data.ttl")
            self.assertEqual("range join" in run.stderr, test == TESTS[0])
            outputs.append(sorted(run.stdout.splitlines()))
        self.assertGreater(len(outputs[0]), 100)
        self.assertEqual(*outputs)
