"""What the tests of builtin:allen, builtin:fluents and builtin:temporal-entailment share."""

import os
import re
from fractions import Fraction

from support.command import CommandTest
from support.rdf import parse_ntriples

THOROUGH = bool(os.environ.get("SHACL_THOROUGH"))
PREFIXES = (
    "@prefix : <http://example.org/> . "
    "@prefix allen: <urn:libshacl:allen#> . "
    "@prefix fl: <urn:libshacl:fluents#> . "
    "@prefix te: <urn:libshacl:temporal-entailment#> . "
    "@prefix time: <http://www.w3.org/2006/time#> . "
)

# Allen's relations, from x = (b, e) to y = (B, E).
RELATIONS = {
    "intervalBefore": lambda b, e, B, E: e < B,
    "intervalAfter": lambda b, e, B, E: b > E,
    "intervalMeets": lambda b, e, B, E: e == B,
    "intervalMetBy": lambda b, e, B, E: b == E,
    "intervalOverlaps": lambda b, e, B, E: b < B < e < E,
    "intervalOverlappedBy": lambda b, e, B, E: B < b < E < e,
    "intervalStarts": lambda b, e, B, E: b == B and e < E,
    "intervalStartedBy": lambda b, e, B, E: b == B and e > E,
    "intervalDuring": lambda b, e, B, E: b > B and e < E,
    "intervalContains": lambda b, e, B, E: b < B and e > E,
    "intervalFinishes": lambda b, e, B, E: b > B and e == E,
    "intervalFinishedBy": lambda b, e, B, E: b < B and e == E,
    "intervalEquals": lambda b, e, B, E: b == B and e == E,
}


def relation(x, y):
    (name,) = (name for name, holds in RELATIONS.items() if holds(*x, *y))
    return name


def places(taken):
    """One time from each stretch of the line that the times in `taken` tell apart."""
    times = sorted(set(taken)) or [0]
    return [times[0] - 1, *times, *(Fraction(a + b, 2) for a, b in zip(times, times[1:])), times[-1] + 1]


def arrangements(names, allows, fixed=(), placed=None):
    """Every way to lay out proper intervals among fixed times. `allows` judges the partial layouts too."""
    placed = placed or {}
    if len(placed) == len(names):
        yield placed
        return
    taken = [*fixed, *(time for ends in placed.values() for time in ends)]
    for begin in places(taken):
        for end in places([*taken, begin]):
            layout = {**placed, names[len(placed)]: (begin, end)}
            if begin < end and allows(layout):
                yield from arrangements(names, allows, fixed, layout)


def short(term):
    """The local name of an IRI, or the text of a literal."""
    if term.startswith('"'):
        return term[1 : term.rindex('"')]
    return re.split("[#/]", term.strip("<>"))[-1]


class BundleTest(CommandTest):
    bundles = ()

    def run_bundles(self, data, shapes="", *options):
        """The results as (focus node, message), and the inferred triples, both with short names."""
        arguments = [word for name in self.bundles for word in ("-s", f"builtin:{name}")]
        if shapes:
            arguments += ["-s", self.write("shapes.ttl", PREFIXES + shapes)]
        data = self.write("data.ttl", PREFIXES + data)
        self.last_report = self.report(*arguments, *options, "--inferred", "inferred.nt", data)
        results = [
            (short(result["focusNode"]["value"]), " ".join(map(self.message_text, result["messages"])))
            for result in self.last_report["results"]
        ]
        inferred = {tuple(map(short, triple)) for triple in parse_ntriples(self.read("inferred.nt"))}
        return sorted(results), inferred

    @staticmethod
    def message_text(message):
        text = message["value"] if isinstance(message, dict) else message
        return re.sub(
            r"<http://example.org/(\w+)>|(?:ex|(?<![\w])):([a-zA-Z]\w*)", lambda m: m[1] or m[2], text
        )

    def results(self, data, shapes="", *options):
        return self.run_bundles(data, shapes, *options)[0]

    def inferred(self, data, shapes="", *options):
        """The inferred triples of data that must conform."""
        results, inferred = self.run_bundles(data, shapes, *options)
        self.assertEqual(results, [])
        return inferred
