"""A rule that more triples could make wrong waits for the earlier rules that feed it."""

import os
import random
from collections import Counter

from support import ENGINES, add_test
from support.compiler import sample
from support.rules import RuleTest, chain, rule

INTEGER = "^^<http://www.w3.org/2001/XMLSchema#integer"
ON_NODES = "sh:targetSubjectsOf ex:node"

# It takes a pass for each link, as only a rule of the form p + p => p is run as a closure.
REACH = rule(
    "start", "sh:targetSubjectsOf ex:p", "CONSTRUCT { $this ex:r ?y } WHERE { $this ex:p ?y }", 1
) + rule(
    "extend",
    "sh:targetSubjectsOf ex:p",
    "CONSTRUCT { $this ex:r ?z } WHERE { $this ex:p ?y . ?y ex:r ?z }",
    1,
)
ON_FIRST = "sh:targetNode ex:n0"
FLAG = "CONSTRUCT { $this ex:flag true } WHERE "
COUNT = (
    "CONSTRUCT { $this ex:size ?n } WHERE { SELECT $this (COUNT(*) AS ?n) { $this ex:r ?y } GROUP BY $this }"
)
REACHES = "ex:reaches a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ; sh:ask 'ASK { $x ex:r ex:n5 }' ."

# Each sets ex:flag if it runs before ex:n0 is known to reach ex:n5.
TOO_EARLY = {
    "not_exists": rule("late", ON_FIRST, FLAG + "{ FILTER NOT EXISTS { $this ex:r ex:n5 } }", 2),
    "minus": rule("late", ON_FIRST, FLAG + "{ $this ex:p ?y MINUS { ?y ex:r ex:n5 } }", 2),
    "optional": rule(
        "late", ON_FIRST, FLAG + "{ OPTIONAL { $this ex:r ?y FILTER(?y = ex:n5) } FILTER(!BOUND(?y)) }", 2
    ),
    "exists_as_a_value": rule(
        "late", ON_FIRST, FLAG + "{ BIND(EXISTS { $this ex:r ex:n5 } AS ?e) FILTER(!?e) }", 2
    ),
    "limit": rule(
        "late",
        ON_FIRST,
        FLAG + "{ { SELECT ?y { ex:n0 ex:r ?y } ORDER BY DESC(?y) LIMIT 1 } FILTER(?y != ex:n5) }",
        2,
    ),
    "guard": rule(
        "late",
        ON_FIRST,
        "CONSTRUCT { $this ex:r ex:n5 ; ex:flag true } WHERE { FILTER NOT EXISTS { $this ex:r ex:n5 } }",
        2,
    ),
    "variable_predicate": rule("late", ON_FIRST, FLAG + "{ FILTER NOT EXISTS { $this ?any ex:n5 } }", 2),
    "function": REACHES + rule("late", ON_FIRST, FLAG + "{ FILTER(!ex:reaches($this)) }", 2),
    "condition": rule("late", ON_FIRST, FLAG + "{}", 2, "sh:condition [ sh:path ex:r ; sh:maxCount 4 ] ;"),
    "condition_on_all_values": rule(
        "late", ON_FIRST, FLAG + "{}", 2, "sh:condition [ sh:path ex:r ; sh:pattern 'n[0-4]' ] ;"
    ),
    "target": rule(
        "late",
        "sh:target [ a sh:SPARQLTarget ; sh:select "
        "'SELECT ?this { ?this ex:p ex:n1 MINUS { ?this ex:r ex:n5 } }' ]",
        FLAG + "{}",
        2,
    ),
    "filter_shape": "ex:S sh:targetNode ex:n0 ; sh:rule [ a sh:TripleRule ; sh:order 2 ; "
    "sh:predicate ex:flag ; "
    "sh:object true ; sh:subject [ sh:nodes sh:this ; sh:filterShape [ sh:path ex:r ; sh:maxCount 4 ] ] ] .",
    "shape_order": rule(
        "late", ON_FIRST + " ; sh:order 1", FLAG + "{ FILTER NOT EXISTS { $this ex:r ex:n5 } }"
    ),
    "through_another_rule": rule("copy", ON_FIRST, "CONSTRUCT { $this ex:s ?y } WHERE { $this ex:r ?y }", 1.5)
    + rule("late", ON_FIRST, FLAG + "{ FILTER NOT EXISTS { $this ex:s ex:n5 } }", 2),
}


class Waiting(RuleTest):
    def flags(self, shapes, data, *arguments):
        return [line for line in self.infer(shapes, data, *arguments) if " flag " in line]

    def check_waits(self, late):
        for engine in ENGINES:
            self.assertEqual(self.flags(REACH + late, chain(5), "--engine", engine), [])
        self.assertEqual(len(self.flags(REACH + late, chain(5), "--rule-order", "passes")), 1)

    def test_count_is_made_once(self):
        shapes = REACH + rule("count", ON_FIRST, COUNT, 2)
        self.assertEqual(
            [line for line in self.infer(shapes, chain(5)) if "size" in line], [f'n0 size "5"{INTEGER}']
        )

    def test_rules_after_a_waiting_one_do_not_overtake_it(self):
        unless = FLAG + "{ FILTER NOT EXISTS { $this ex:r ex:none } FILTER NOT EXISTS { $this ex:late [] } }"
        shapes = REACH + rule("test", ON_FIRST, unless, 2)
        shapes += rule("last", ON_FIRST, "CONSTRUCT { $this ex:late 1 } WHERE {}", 3)
        self.assertEqual(len(self.flags(shapes, chain(5))), 1)

    def test_later_rule_that_feeds_an_earlier_one_is_waited_for(self):
        link = rule(
            "link", "sh:targetSubjectsOf ex:q", "CONSTRUCT { $this ex:p ?y } WHERE { $this ex:q ?y }", 3
        )
        self.assertEqual(self.flags(REACH + TOO_EARLY["not_exists"] + link, chain(5, "ex:q")), [])

    def test_negation_sees_all_that_owl_rl_infers(self):
        data = "ex:q owl:inverseOf ex:p . ex:q rdfs:subPropertyOf ex:s . ex:s owl:inverseOf ex:r ."
        data += "ex:r a owl:TransitiveProperty ." + chain(5)
        self.assertEqual(self.flags(TOO_EARLY["not_exists"], data, "-i", "owlrl"), [])
        self.assertEqual(
            len(self.flags(TOO_EARLY["not_exists"], data, "-i", "owlrl", "--rule-order", "passes")), 1
        )

    def warnings(self, shapes, *arguments):
        return self.expect(0, *self.files(shapes, chain(5)), "--rules-only", *arguments).stderr

    def test_rule_that_feeds_what_it_waits_for_gets_a_warning(self):
        back = "CONSTRUCT { $this ex:p ex:n9 } WHERE "
        for late in (
            rule("late", ON_FIRST, back + "{ FILTER NOT EXISTS { $this ex:r ex:n9 } }", 2),
            rule("late", ON_FIRST, back + "{ OPTIONAL { $this ex:r ?y } }", 2),
            rule("late", ON_FIRST, back + "{}", 2, "sh:condition [ sh:path ex:r ; sh:maxCount 9 ] ;"),
        ):
            self.assertRegex(
                self.warnings(REACH + late), "ex:late needs all triples of ex:r, but it feeds ex:"
            )

    def test_circle_through_a_class_needs_the_same_class(self):
        leaf = rule(
            "late", ON_FIRST, "CONSTRUCT { $this a ex:Leaf } WHERE { FILTER NOT EXISTS { $this ex:r [] } }", 2
        )
        for name, warns in (("ex:Leaf", True), ("ex:Tree", False)):
            for target, extra in (
                (f"sh:targetClass {name}", ""),
                (ON_FIRST, f"sh:condition [ sh:class {name} ] ;"),
            ):
                early = rule("early", target, "CONSTRUCT { $this ex:r 1 } WHERE {}", 1, extra)
                self.assertEqual("needs all" in self.warnings(early + leaf, "-i", "rdfs"), warns, early)

    def test_document_can_say_that_its_circles_are_meant(self):
        late = rule(
            "late", ON_FIRST, "CONSTRUCT { $this ex:p ex:n9 } WHERE { OPTIONAL { $this ex:r ?y } }", 2
        )
        mark = "<> a <urn:libshacl:Unstratified> ."
        self.assertEqual(self.warnings(mark + REACH + late), "")
        self.assertIn("needs all triples", self.warnings(mark + REACH, "-s", self.write("late.ttl", late)))

    def test_a_circle_that_is_meant_may_test_for_absence_but_a_wrong_order_may_not(self):
        mark = "<> a <urn:libshacl:Unstratified> ."
        early = rule(
            "early", ON_FIRST, "CONSTRUCT { $this ex:r 1 } WHERE { FILTER NOT EXISTS { $this ex:s 1 } }", 1
        )
        fed = rule("late", ON_FIRST, "CONSTRUCT { $this ex:s 1 } WHERE { $this ex:r 1 }", 2)
        unfed = rule("late", ON_FIRST, "CONSTRUCT { $this ex:s 1 } WHERE {}", 2)
        self.assertEqual(self.warnings(mark + early + fed), "")
        self.assertIn("absence", self.warnings(early + fed))
        self.assertIn("absence", self.warnings(mark + early + unfed))

    def test_stratified_and_monotone_rules_get_no_warning(self):
        enough = "sh:condition [ sh:path ex:r ; sh:minCount 2 ] ;"
        self.assertEqual(
            self.warnings(
                REACH + rule("late", ON_FIRST, "CONSTRUCT { $this ex:p ex:n9 } WHERE {}", 2, enough)
            ),
            "",
        )
        typing = "CONSTRUCT { $this a ex:Free } WHERE { FILTER NOT EXISTS { $this a ex:Bound } }"
        self.assertEqual(self.warnings(rule("late", ON_FIRST, typing), "-i", "both"), "")

    def test_endless_rule_that_is_waited_for_reaches_the_limit(self):
        endless = rule(
            "count", ON_FIRST, "CONSTRUCT { $this ex:r ?m } WHERE { $this ex:r ?n BIND(?n + 1 AS ?m) }", 1
        )
        files = self.files(endless + TOO_EARLY["not_exists"], "ex:n0 ex:r 0 .")
        self.assertIn("ex:count", self.expect(3, *files, "--max-passes", "50").stderr)

    def test_long_ladder_of_negations_alternates(self):
        unless = "CONSTRUCT {{ $this ex:l{} 1 }} WHERE {{ FILTER NOT EXISTS {{ $this ex:l{} 1 }} }}"
        shapes = "".join(rule(f"r{i}", ON_FIRST, unless.format(i + 1, i), i) for i in range(500))
        self.assertEqual(
            {line.split()[1] for line in self.infer(shapes, chain(1))}, {f"l{i}" for i in range(1, 501, 2)}
        )


for name, late in TOO_EARLY.items():
    add_test(Waiting, f"waits_with_{name}", Waiting.check_waits, late)


def joined(a, b):
    return {(x, z) for x, y in a for w, z in b if y == w}


def counts(a):
    return Counter(x for x, _ in a)


# A pattern that binds $this and ?z, a condition, and their meaning. A and B may be of the rule's own
# stratum, and N is of a lower one.
FORMS = [
    ("$this A ?z", "", lambda a, b, n: a),
    ("?z A $this", "", lambda a, b, n: {(z, x) for x, z in a if isinstance(z, str)}),
    ("$this A ?y . ?y B ?z", "", lambda a, b, n: joined(a, b)),
    ("$this A ?y . ?y B ?z", "", lambda a, b, n: joined(a, b)),
    ("$this A ?z FILTER NOT EXISTS { $this N ?z }", "", lambda a, b, n: a - n),
    ("$this A ?y . ?y B ?z MINUS { ?y N ?z }", "", lambda a, b, n: joined(a, b - n)),
    (
        "$this A ?z OPTIONAL { ?z N ?w } FILTER(!BOUND(?w))",
        "",
        lambda a, b, n: {(x, z) for x, z in a if not counts(n)[z]},
    ),
    (
        "{ SELECT $this (COUNT(*) AS ?z) { $this N ?y } GROUP BY $this }",
        "",
        lambda a, b, n: set(counts(n).items()),
    ),
    (
        "$this A ?z { SELECT $this { $this N ?y } GROUP BY $this HAVING(COUNT(*) < 3) }",
        "",
        lambda a, b, n: {(x, z) for x, z in a if 0 < counts(n)[x] < 3},
    ),
    (
        "$this A ?z",
        "sh:condition [ sh:path N ; sh:maxCount 2 ] ;",
        lambda a, b, n: {(x, z) for x, z in a if counts(n)[x] <= 2},
    ),
]
NODES, STRATA, WIDTH = 9, 4, 2


def random_program(dice):
    """Rules as (stratum, order, head, form, A, B, N). Stratum i has the i-th WIDTH predicates."""
    program = []
    for stratum in range(1, STRATA + 1):
        lower, own = range(stratum * WIDTH), range(stratum * WIDTH, (stratum + 1) * WIDTH)
        for head in own:
            program.append((stratum, stratum, head, FORMS[0], dice.choice(lower), 0, 0))
        for _ in range(dice.randint(2, 4)):
            head, order = dice.choice(own), stratum + dice.choice((0, 0.5))
            operands = dice.choice([*lower, *own]), dice.choice(own), dice.choice(lower[-2 * WIDTH :])
            program.append((stratum, order, head, dice.choice(FORMS), *operands))
    dice.shuffle(program)
    return program


def evaluate_by_strata(program, data):
    relations = [set(data[i]) if i < WIDTH else set() for i in range((STRATA + 1) * WIDTH)]
    for current in range(1, STRATA + 1):
        size = None
        while size != (size := sum(map(len, relations))):
            for stratum, _, head, (_, _, meaning), *operands in program:
                if stratum == current:
                    relations[head] |= meaning(*(relations[i] for i in operands))
    return sorted(
        f"{x} p{i} " + (z if isinstance(z, str) else f'"{z}"{INTEGER}')
        for i in range(WIDTH, len(relations))
        for x, z in relations[i]
    )


def as_shapes(program):
    def filled(text, operands):
        for letter, predicate in zip("ABN", operands):
            text = text.replace(f" {letter} ", f" ex:p{predicate} ")
        return text

    return "".join(
        rule(
            f"r{i}",
            ON_NODES,
            f"CONSTRUCT {{ $this ex:p{head} ?z }} WHERE {{ {filled(pattern, operands)} }}",
            order,
            filled(condition, operands),
        )
        for i, (_, order, head, (pattern, condition, _), *operands) in enumerate(program)
    )


class RandomPrograms(RuleTest):
    def test_they_agree_with_a_plain_stratified_evaluator(self):
        seeds = sample(range(3000 if os.environ.get("SHACL_THOROUGH") else 120))
        order_mattered = 0
        for seed in seeds:
            dice = random.Random(seed)
            nodes = [f"n{i}" for i in range(NODES)]
            data = [
                sorted({(dice.choice(nodes), dice.choice(nodes)) for _ in range(7)}) for _ in range(WIDTH)
            ]
            turtle = "".join(f"ex:{x} ex:p{i} ex:{z} .\n" for i in range(WIDTH) for x, z in data[i])
            turtle += "".join(f"ex:{node} ex:node 1 .\n" for node in nodes)
            program = random_program(dice)
            expected, shapes = evaluate_by_strata(program, data), as_shapes(program)
            for engine in ENGINES:
                self.assertEqual(
                    self.infer(shapes, turtle, "--engine", engine), expected, f"seed {seed}\n{shapes}"
                )
            order_mattered += self.infer(shapes, turtle, "--rule-order", "passes") != expected
        self.assertGreater(order_mattered, len(seeds) // 5)
