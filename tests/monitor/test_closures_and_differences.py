"""A monitor equals a fresh run where it follows closures and difference rules without running them whole."""

import random
import sys
import unittest
from collections import Counter
from dataclasses import replace

from edits import Step
from sampling import seeds
from statements import statements_of
from walk import case_of, described, fault_of, shrunk

from support import ENGINES, PREFIXES
from support.binding import libshacl

HEAD = PREFIXES + "@prefix : <urn:x:> . @prefix time: <http://www.w3.org/2006/time#> .\n"
PATHS = ("(:p|:q)*", "(:p|:q)+", "(^:q|^:p)*", ":p*", "(:p|^:q)+")
# Each has PATH somewhere.
RULES = (
    "{ ?to :most ?most } WHERE { { SELECT $this ?to (MAX(?n) AS ?most) "
    "{ ?from :of $this ; :n ?n . ?from PATH ?to } GROUP BY $this ?to } }",
    "{ ?to :least ?least ; :on $this } WHERE { { SELECT $this ?to (MIN(?n) AS ?least) (COUNT(*) AS ?count) "
    "{ ?to PATH ?from . ?from :of $this ; :n ?n } GROUP BY $this ?to } FILTER (?count < 3) }",
    "{ $this :loop ?next } WHERE { $this :p ?next . ?next PATH $this FILTER NOT EXISTS { $this :of :b } }",
    "{ $this :far ?other } WHERE { $this :see ?other FILTER NOT EXISTS { $this PATH ?other } }",
    "{ $this :marks ?count } WHERE { { SELECT $this (COUNT(*) AS ?count) "
    "{ $this PATH ?x . ?x :n ?n } GROUP BY $this } }",
)
CONSTRAINTS = (
    "$this :see ?value . ?value PATH $this",
    "$this :see/:see? ?value FILTER NOT EXISTS { $this PATH ?value }",
    "$this PATH $this",
    "$this PATH :n3",
    "$this PATH ?value . ?value :of :a",
    "$this :see ?a ; :q ?value . ?a PATH ?value",
    "$this :see ?a OPTIONAL { ?a PATH ?value . ?b :see ?value }",
    "$this :see ?a ; :q ?value . ?a :p ?value",
)
DIFFERENCES = """:Differences sh:targetNode :line ; sh:rule :solve .
:solve a sh:SPARQLRule, <urn:libshacl:DifferenceRule> ; sh:construct '''PREFIX : <urn:x:>
CONSTRUCT { ?conflict :fails true . ?from ?asked ?entailed }
WHERE {
  { ?from :p ?to FILTER NOT EXISTS { ?from :free true } BIND (0 AS ?atLeast) }
  UNION { ?from :q ?to BIND (0 AS ?moreThan) }
  UNION { ?span :from ?from ; :to ?to . { ?span :least ?atLeast } UNION { ?span :most ?atMost } }
  UNION { { ?to :low ?atLeast } UNION { ?to :high ?lessThan } OPTIONAL { ?to :axis ?axis } }
  UNION { ?to :at ?atLeast, ?atMost BIND (:other AS ?axis) }
  UNION { ?from :see ?to BIND (?to AS ?ask) BIND (:notAfter AS ?asked) BIND (0 AS ?atLeast) }
  UNION { ?from :see/:p ?to BIND (?to AS ?ask) BIND (:near AS ?asked) BIND (4 AS ?lessThan) }
  UNION {
    ?to :see ?from BIND (?to AS ?ask) BIND (:wellBefore AS ?asked)
    BIND (IF(EXISTS { ?from :free true }, -3, 2) AS ?atLeast)
  }
}''' ."""


def statements(text):
    return statements_of(libshacl.Graph(HEAD + text)) if text else []


def closure_shapes(rng):
    def query(text):
        return f"'PREFIX : <urn:x:> {text.replace('PATH', rng.choice(PATHS))}'"

    rules = [
        f":R{n} {'sh:targetObjectsOf :of' if n < 2 else 'sh:targetSubjectsOf :p, :see'} ; sh:rule :rule{n} ."
        f":rule{n} a sh:SPARQLRule ; sh:construct {query('CONSTRUCT ' + RULES[n])} ."
        for n in rng.sample(range(len(RULES)), 3)
    ]
    return rules + [
        f":S{n} sh:targetSubjectsOf :see ; sh:sparql :query{n} ."
        f":query{n} sh:select {query(f'SELECT $this ?value {{ {pattern} }}')} ."
        for n, pattern in enumerate(rng.sample(CONSTRAINTS, 3))
    ]


def about(rng, number, count, forms):
    """Statements of one node. Most lead to later nodes, so that there are few cycles."""

    def other(sign):
        return f":n{min(count - 1, max(0, number + sign * rng.choice((1, 1, 1, 2, 2, 3, 5, -1))))}"

    def filled(form):
        low = rng.randint(0, 2)
        return form.format(
            node=f":n{number}" if rng.random() < 0.95 else ":new",
            later=other(1),
            earlier=other(-1),
            any=f":n{rng.randrange(count)}",
            span=f":span{number}",
            low=low,
            high=low + rng.choice((0, 0, 1, 3, 3, 3, 3, 0.5)),
            before=2 * number - rng.randint(0, 6),
            after=2 * number + rng.randint(0, 6),
            time=2 * number,
        )

    return [filled(form) for form, chance in forms if rng.random() < chance]


LINKS = (
    ("{node} :p {later} .", 0.9),
    ("{earlier} :p {node} .", 0.7),
    ("{node} :q {later} .", 0.5),
    ("{node} :see {any} .", 0.5),
    ("{node} :of :a ; :n {low} .", 0.15),
    ("{node} :of :b ; :n {before} .", 0.1),
)
LIMITS = (
    ("{node} :p {later} .", 0.5),
    ("{earlier} :q {node} .", 0.15),
    ("{node} :see {any}, {later} .", 0.7),
    ("{span} :from {node} ; :to {later} ; :least {low} ; :most 9 .", 0.2),
    ("{span}b :from {node} ; :to {later} ; :most {high} .", 0.15),
    ("{node} :low {before} .", 0.2),
    ("{node} :high {after} .", 0.2),
    ("{node} :at {time} .", 0.2),
    ("{node} :axis :third .", 0.1),
    ("{node} :free true .", 0.1),
)


def plan(rng, count):
    """Each task has its statements, and the whole has just room for all."""
    days = [rng.randint(1, 3) for _ in range(count)]
    tasks = [
        [
            f':t{n} time:hasXSDDuration "P{days[n]}D"^^xsd:duration .',
            f":t{n} time:intervalIn :whole .",
            *(
                f":t{n} time:interval{relation} :t{n + distance} ."
                for relation, distance in (("Meets", 1), ("Before", 2), ("Before", rng.randint(3, 5)))
                if n + distance < count
            ),
        ]
        for n in range(count)
    ]
    whole = f""":whole time:hasXSDDuration "P{sum(days)}D"^^xsd:duration ; time:hasBeginning :start .
        :start time:inXSDDateTimeStamp "2024-01-01T00:00:00Z"^^xsd:dateTimeStamp ."""
    return [*sum(tasks, []), whole]


def new_task(rng, count):
    n = rng.randrange(count)
    return f""":new{n} time:hasXSDDuration "P{rng.choice((1, 1, 2, 40))}D"^^xsd:duration ;
        time:intervalIn :whole ; time:intervalBefore :t{n + 3} . :t{n} time:intervalMeets :new{n} ."""


def random_steps(rng, data, new, length):
    """A node or a statement comes or goes, and a step is often taken back."""
    asserted, last = dict.fromkeys(data), Step()
    for _ in range(length):
        one = rng.choice(list(asserted) or data)
        add, remove = rng.choice(
            (
                ([], [each for each in asserted if one[0] in each]),
                ([], [one]),
                (statements(new()), []),
                (statements(new()), [one]),
                *[(last.remove, last.add)] * 2,
            )
        )
        step = Step([each for each in add if each not in asserted], remove)
        step.dry_run, step.is_reported, step.frees_terms = (rng.random() < 0.2 for _ in range(3))
        if not step.dry_run:
            asserted = dict.fromkeys([each for each in asserted if each not in remove] + step.add)
            last = step
        yield step


class ClosuresAndDifferences(unittest.TestCase):
    def walk(self, make, count):
        tally = Counter()
        for seed in seeds(count, is_cheap=True):
            case = replace(make(random.Random(seed)), engine=ENGINES[seed % 4 == 1])
            fault = fault_of(case, tally)
            if fault:
                self.fail(f"seed {seed}\n{described(*shrunk(case, fault))}")
        print(self.id(), dict(tally), file=sys.stderr)
        return tally

    def test_closures_in_rules_and_constraints(self):
        def make(rng):
            count = rng.randint(4, 12)
            text = " ".join(line for n in range(count) for line in about(rng, n, count, LINKS))
            case = case_of(HEAD + text, parts=closure_shapes(rng))

            def new():
                return " ".join(about(rng, rng.randrange(count + 2), count, LINKS))

            case.steps = list(random_steps(rng, case.data, new, 16))
            return case

        tally = self.walk(make, 16)
        self.assertGreater(tally["changes of results"], tally["steps"] / 5)
        self.assertGreater(tally["changes of inferred triples"], tally["steps"] / 5)

    def test_differences_with_limits_axes_and_questions(self):
        def make(rng):
            count = rng.randint(4, 9)
            text = " ".join(line for n in range(count) for line in about(rng, n, count, LIMITS))
            case = case_of(HEAD + ":n0 :see :n1 . " + text, parts=[DIFFERENCES])

            def new():
                return " ".join(about(rng, rng.randrange(count), count, LIMITS)[-2:])

            case.steps = list(random_steps(rng, case.data, new, 24))
            return case

        tally = self.walk(make, 16)
        self.assertGreater(tally["changes of inferred triples"], tally["steps"] / 5)
        self.assertLess(tally["reruns of :solve"], tally["steps"] / 2)

    def test_tasks_in_a_plan(self):
        def make(rng):
            count = rng.randint(5, 9)
            case = case_of(HEAD + " ".join(plan(rng, count)), sources=["builtin:time"])
            case.steps = list(random_steps(rng, case.data, lambda: new_task(rng, count), 10))
            return case

        tally = self.walk(make, 6)
        self.assertLess(tally["reruns of tm:Differences"], tally["steps"] / 2)
