"""libshacl:DifferenceRule, against a plain twin: Floyd and Warshall's algorithm on fractions."""

import itertools
import os
import random
from decimal import Decimal
from fractions import Fraction

from support.command import ENGINES, CommandTest, add_test
from support.rdf import parse_ntriples

SYSTEMS = 3000 if os.environ.get("SHACL_THOROUGH") == "1" else 250
KINDS = ("atLeast", "moreThan", "atMost", "lessThan")
BOUNDS = ("isAtLeast", "isMoreThan", "isAtMost", "isLessThan")
PATTERN = "?row ex:to ?to " + " ".join(
    f"OPTIONAL {{ ?row ex:{name} ?{name} }}" for name in ("from", "axis", "ask", *KINDS)
)
TEMPLATE = " ".join(f"?row ex:{name} ?{name} ." for name in ("conflict", "excess", "entailed", *BOUNDS))


def rule(template=TEMPLATE, pattern=PATTERN, target="sh:targetNode ex:all"):
    return f"""ex:S {target} ; sh:rule [ a sh:SPARQLRule, <urn:libshacl:DifferenceRule> ;
        sh:construct '''CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}''' ] ."""


def edge(row):
    """(p, q, (gap, strict)): q is at least, or more than, the gap above p. An axis stands for its zero."""
    start, (kind,) = row.get("from", row.get("axis")), set(KINDS) & set(row)
    strict, gap = kind in ("moreThan", "lessThan"), Fraction(row[kind])
    return (start, row["to"], (gap, strict)) if kind in KINDS[:2] else (row["to"], start, (-gap, strict))


def closure(rows):
    """The longest path between each two nodes, or None if the rows have no solution."""
    paths = {(node, node): (0, False) for row in rows for node in edge(row)[:2]}
    nodes = [node for node, _ in paths]
    for p, q, gap in map(edge, rows):
        paths[p, q] = max(paths.get((p, q), gap), gap)
    for middle, p, q in itertools.product(nodes, repeat=3):
        if (p, middle) in paths and (middle, q) in paths:
            first, second = paths[p, middle], paths[middle, q]
            joined = (first[0] + second[0], first[1] or second[1])
            paths[p, q] = max(paths.get((p, q), joined), joined)
    return None if any(paths[node, node] > (0, False) for node in nodes) else paths


def random_system(rng, number):
    """Constraints that nearly hold of some hidden values, then questions, then requests for bounds."""
    scale = rng.choice((Decimal(1), Decimal("0.001"), Decimal(10**20)))
    values = {f"ex:n{number}_{n}": rng.randint(-4, 4) for n in range(rng.randint(2, 7))}

    def row(is_limit, slips):
        p, q = rng.choices(list(values), k=2)
        kind = rng.choice(KINDS)
        room = (kind in ("moreThan", "lessThan")) + rng.choice(slips)
        gap = values[q] - (0 if is_limit else values[p]) + (-room if kind in KINDS[:2] else room)
        start = {"axis": rng.choice(("ex:x", "ex:y"))} if is_limit else {"from": p}
        return {**start, "to": q, kind: f"{gap * scale:f}"}

    rows = [row(rng.random() < 0.3, (0, 0, 0, 0, 1, 2, -1, -3)) for _ in range(rng.randint(2, 16))]
    rows += [{**row(False, (0, 0, 1, 3)), "ask": "true"} for _ in range(4)]
    return rows + [{"to": node, "axis": "ex:x", "ask": "true"} for node in values]


def turtle(systems):
    return "\n".join(
        f"ex:r{number}_{place} " + " ; ".join(f"ex:{key} {value}" for key, value in row.items()) + " ."
        for number, rows in enumerate(systems)
        for place, row in enumerate(rows)
    )


def closures(rows):
    stated = [row for row in rows if "ask" not in row]
    return [closure([row for row in stated if row.get("axis", axis) == axis]) for axis in ("ex:x", "ex:y")]


def expected_answers(row, paths):
    if "from" in row:
        p, q, gap = edge(row)
        known = [each.get((p, q), (0, False) if p == q else None) for each in paths]
        return {"entailed": True} if any(path and path >= gap for path in known) else {}
    lower, upper = paths[0].get(("ex:x", row["to"])), paths[0].get((row["to"], "ex:x"))
    answers = {BOUNDS[lower[1]]: lower[0]} if lower else {}
    return {**answers, BOUNDS[2 + upper[1]]: -upper[0]} if upper else answers


class Differences(CommandTest):
    def solve(self, systems, *options):
        """What is inferred of each row of each system."""
        files = ("-s", self.write("rule.ttl", rule()), self.write("rows.ttl", turtle(systems)))
        found = [[{} for _ in rows] for rows in systems]
        for row, name, value in parse_ntriples(
            self.expect(0, *files, "--rules-only", "-f", "ntriples", *options).stdout
        ):
            number, place = map(int, row[:-1].rpartition("/r")[2].split("_"))
            text = value.split('"')[1] if value[0] == '"' else None
            read = value if text is None else text == "true" or Fraction(text)
            found[number][place].setdefault(name[:-1].rpartition("/")[2], read)
        return found

    def check_twin(self, engine, batch):
        rng = random.Random(1)
        systems = [random_system(rng, number) for number in range(min(SYSTEMS, 40 * batch))]
        solvable = 0
        batches = [systems[first : first + batch] for first in range(0, len(systems), batch)]
        answered = itertools.chain(*(self.solve(each, "--engine", engine) for each in batches))
        for rows, found in zip(systems, answered):
            paths = closures(rows)
            blamed = [row for row, answers in zip(rows, found) if "conflict" in answers]
            if None in paths:
                self.assertIn(None, closures(blamed), rows)
                continue
            solvable += 1
            self.assertEqual(
                found, [expected_answers(row, paths) if "ask" in row else {} for row in rows], rows
            )
        self.assertTrue(0.25 < solvable / len(systems) < 0.75)

    def test_each_proof_lists_rows_that_suffice(self):
        rng = random.Random(2)
        systems = [random_system(rng, number) for number in range(40)]
        report = """ex:R sh:targetSubjectsOf ex:conflict, ex:entailed, ex:isAtLeast, ex:isLessThan ;
            sh:sparql [ sh:select '''SELECT $this ?path { $this ?path ?any
                FILTER (?path IN (ex:conflict, ex:entailed, ex:isAtLeast, ex:isLessThan)) }''' ] ."""
        files = ("-s", self.write("rule.ttl", rule() + report), self.write("rows.ttl", turtle(systems)))
        row_of_line = [None, *itertools.chain(*systems)]
        seen = set()
        for result in self.report(*files, "--explain")["results"]:
            number, place = map(int, result["focusNode"]["value"].rpartition("/r")[2].split("_"))
            lines = {step["location"]["line"] for step in result["explanation"]["asserted"]}
            paths, whole = closures([row_of_line[line] for line in lines]), closures(systems[number])
            row, name = systems[number][place], str(result["path"]).rpartition("/")[2].strip(">'}")
            seen.add(name)
            if "ask" not in row:
                self.assertIn(None, paths)
            elif None not in whole:
                self.assertEqual(expected_answers(row, paths).get(name), expected_answers(row, whole)[name])
        self.assertEqual(len(seen), 4)

    def test_the_excess_is_exact(self):
        rows = [
            {"from": "ex:a", "to": "ex:b", "atLeast": "0.1"},
            {"from": "ex:b", "to": "ex:c", "atLeast": "0.2"},
        ]
        for most, excess in (("0.3", None), ("0.29999999999999999999", Fraction(1, 10**20))):
            (found,) = self.solve([[*rows, {"from": "ex:a", "to": "ex:c", "atMost": most}]])
            self.assertEqual([answers.get("excess") for answers in found], [excess] * 3)

    def test_the_solutions_of_all_focus_nodes_are_one_system(self):
        shapes = rule(
            "?from ex:in ?conflict",
            "$this ex:before ?to BIND ($this AS ?from) BIND (0 AS ?moreThan)",
            "sh:targetSubjectsOf ex:before",
        )
        data = self.write("data.ttl", shapes + "ex:a ex:before ex:b . ex:b ex:before ex:a, ex:c .")
        self.assertEqual(
            len(parse_ntriples(self.expect(0, data, "--rules-only", "-f", "ntriples").stdout)), 2
        )

    def test_too_many_long_searches_are_said_to_be_left_open(self):
        count = 7000
        rows = [{"from": f"ex:n{n}", "to": f"ex:n{n + 1}", "atLeast": 1} for n in range(count)]
        rows += [
            {"from": f"ex:n{n // 9}", "to": f"ex:n{count}", "atLeast": 1, "ask": "true"} for n in range(count)
        ]
        files = ("-s", self.write("rule.ttl", rule()), self.write("rows.ttl", turtle([rows])))
        self.assertIn("1 open question", self.expect(2, *files, "--rules-only", "--require-complete").stderr)

    def check_refusal(self, status, words, shapes, data=""):
        self.assertIn(words, self.expect(status, "--rules-only", self.write("bad.ttl", shapes + data)).stderr)


for engine in ENGINES:
    add_test(
        Differences, f"many systems agree with the twin on {engine}", Differences.check_twin, engine, SYSTEMS
    )
# In a small system, one search answers all the questions about a node.
add_test(Differences, "small systems agree with the twin", Differences.check_twin, "native", 2)

for name, *refusal in (
    ("no to", 2, "must bind ?to", rule(pattern="?row ex:from ?from")),
    ("a plain template", 2, "must use a result", rule("?from ex:p ?to")),
    ("a blank node", 2, "cannot make blank nodes", rule("[] ex:p ?conflict")),
    ("a bound result", 2, "?excess is a result", rule(pattern=PATTERN + " BIND (1 AS ?excess)")),
    ("no amount", 2, "binds none of", rule(), "ex:r ex:from ex:a ; ex:to ex:b ."),
    ("a double", 2, "xsd:decimal, not", rule(), "ex:r ex:to ex:b ; ex:atMost 1e0 ."),
    ("a question without from", 2, "needs ?from", rule(), "ex:r ex:to ex:b ; ex:atMost 1 ; ex:ask true ."),
    (
        "too many digits",
        3,
        "more than 36 digits",
        rule(),
        f"ex:r ex:to ex:b ; ex:atMost {10**30}, 0.{'0' * 9}1 .",
    ),
):
    add_test(Differences, f"a rule with {name} is refused", Differences.check_refusal, *refusal)
