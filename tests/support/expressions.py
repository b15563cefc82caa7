"""Sees node expressions as a user can: through rules and constraints, many in one run of the command."""

import re

from .rdf import parse_ntriples
from .shapes import ShapesTest, shorten

PREFIXES = (
    "@prefix shnex: <http://www.w3.org/ns/shacl-node-expr#> . "
    "@prefix sparql: <http://www.w3.org/ns/sparql#> . "
)
FAILS = "FAILS"


def joined(expression):
    """One string with the nodes in their order, or FAILS."""
    return f'[ sparql:coalesce ( [ sh:groupConcat {expression} ; sh:separator " " ] "{FAILS}" ) ]'


def counted(expression):
    return f'[ sparql:coalesce ( [ shnex:count {expression} ] "{FAILS}" ) ]'


def rule(predicate, expression):
    parts = f"sh:subject sh:this ; sh:predicate ex:{predicate} ; sh:object {expression}"
    return f"sh:rule [ a sh:TripleRule ; {parts} ]"


def plain(term):
    """The text of a term, without the namespace ex:."""
    return re.sub(r'^"(.*)"(@.*|\^\^.*)?$', r"\1", shorten(term)).replace("http://example.org/", "")


class ExpressionTest(ShapesTest):
    def files(self, shapes, data):
        return super().files(PREFIXES + shapes, data)

    def infer(self, shapes, data, *options):
        """From each subject and predicate to the sorted texts of its new objects."""
        self.expect(0, "--rules-only", "--inferred", "new.nt", *options, *self.files(shapes, data))
        found = {}
        for subject, predicate, value in parse_ntriples(self.read("new.nt")):
            found.setdefault((plain(subject), plain(predicate)), []).append(plain(value))
        return {key: sorted(values) for key, values in found.items()}

    def assert_sequences(self, cases, declarations, data, *options):
        """A case is an expression, a focus node, and its nodes or FAILS. They are seen three ways."""
        shapes = [declarations]
        for number, (expression, focus, nodes) in enumerate(cases):
            rules = [rule(f"list{number}", joined(expression)), rule(f"bag{number}", counted(expression))]
            if nodes != FAILS:
                rules.append(rule(f"set{number}", expression))
            shapes.append(f"ex:S{number} sh:targetNode ex:{focus} ; {' ; '.join(rules)} .")
        found = self.infer("\n".join(shapes), data, *options)
        for number, (expression, focus, nodes) in enumerate(cases):
            seen = [found.get((focus, f"{view}{number}"), []) for view in ("list", "bag", "set")]
            expected = [[" ".join(nodes)], [str(len(nodes))], sorted(set(nodes))]
            with self.subTest(expression=expression, focus=focus):
                self.assertEqual(seen, [[FAILS], [FAILS], []] if nodes == FAILS else expected)
