"""The result of a SPARQL function is remembered only where nobody can tell."""

import re

from support.command import ENGINES, CommandTest


def function(name, parameters, body):
    declared = ", ".join(f"[ sh:path ex:{each} ; sh:optional true ]" for each in parameters)
    return f"ex:{name} a sh:SPARQLFunction ; sh:parameter {declared} ; sh:select '''{body}''' .\n"


def rule(order, query):
    return (
        f"ex:S sh:targetNode ex:n ;"
        f" sh:rule [ a sh:SPARQLRule ; sh:order {order} ; sh:construct '''{query}''' ] .\n"
    )


class RememberedCalls(CommandTest):
    def values(self, shapes, expression, *options, status=0):
        query = self.write(
            "q.rq",
            f"PREFIX ex: <http://example.org/> SELECT ({expression} AS ?v) {{ VALUES ?i {{ 1 2 1 }} }}",
        )
        arguments = ["-s", self.write("shapes.ttl", shapes), "--query", query, "-f", "csv", *options]
        return self.expect(status, *arguments, self.write("data.ttl", "ex:n ex:p 0 .")).stdout.split()[1:]

    def test_each_function_and_each_argument_counts(self):
        join = (
            'SELECT (CONCAT(STR($a), STR($b), COALESCE(STR($c), "-"), COALESCE(STR($d), "-"), "%s") AS ?r) {}'
        )
        shapes = function("f", "abcd", join % "f") + function("g", "abcd", join % "g")
        calls = "CONCAT(ex:f(0, ?i), ex:g(0, ?i), ex:f(0, 0, ?i), ex:f(0, 0, 0, ?i))"
        self.assertEqual(self.values(shapes, calls), [f"0{i}--f0{i}--g00{i}-f000{i}f" for i in (1, 2, 1)])

    def test_a_random_function_is_called_each_time_even_through_another(self):
        shapes = function("inner", "a", "SELECT (STRUUID() AS ?r) {}") + function(
            "outer", "a", "SELECT (ex:inner($a) AS ?r) {}"
        )
        self.assertEqual(len(set(self.values(shapes, "ex:outer(?i)"))), 3)

    def test_a_function_sees_new_triples_even_through_another(self):
        shapes = (
            function("inner", "a", "SELECT (COUNT(*) AS ?r) { $a ex:p ?any }")
            + function("outer", "a", "SELECT (ex:inner($a) AS ?r) {}")
            + rule(1, "CONSTRUCT { $this ex:count ?n } WHERE { BIND (ex:outer($this) AS ?n) }")
            + rule(2, "CONSTRUCT { $this ex:p 1 } WHERE { }")
        )
        arguments = ["-s", self.write("shapes.ttl", shapes), "--rules-only", "-f", "ntriples"]
        output = self.expect(0, *arguments, self.write("data.ttl", "ex:n ex:p 0 .")).stdout
        self.assertRegex(output, r'count> "1"(.|\n)*count> "2"')

    def test_a_costly_call_in_a_rule_is_repeated_once_the_graph_has_grown(self):
        total = "BIND (ex:outer(0, 0, 0, ?hub) AS ?n)"
        shapes = (
            function("inner", "a", "SELECT (SUM(?v) AS ?r) { $a ex:p ?v }")
            + function("outer", "abcd", "SELECT (ex:inner($d) AS ?r) {}")
            + rule(1, f"CONSTRUCT {{ ?x ex:total ?n }} WHERE {{ ?x ex:in ?hub {total} }}")
            + rule(2, "CONSTRUCT { ex:g ex:p 1000 } WHERE { }")
        )
        data = "".join(f"ex:g ex:p {i} . ex:h ex:p {2 * i} ." for i in range(100))
        data += "ex:x0 ex:in ex:g . ex:x1 ex:in ex:h . ex:x2 ex:in ex:g . ex:x3 ex:in ex:h ."
        arguments = ["-s", self.write("shapes.ttl", shapes), "--rules-only", "-f", "ntriples"]
        for engine in ENGINES:
            output = self.expect(0, *arguments, "--engine", engine, self.write("data.ttl", data)).stdout
            totals = [" ".join(each) for each in sorted(re.findall(r'x(.)> \S+total> "(\d+)"', output))]
            self.assertEqual(totals, ["0 4950", "0 5950", "1 9900", "2 4950", "2 5950", "3 9900"])

    def test_the_limit_on_nesting_is_met_even_if_the_deepest_calls_are_known(self):
        shapes = function("down", "a", "SELECT (IF($a = 0, 0, 1 + ex:down($a - 1)) AS ?r) {}")
        self.assertEqual(self.values(shapes, "ex:down(15 * ?i)", "--max-nesting", "31"), ["15", "30", "15"])
        self.values(shapes, "ex:down(15 * ?i)", "--max-nesting", "30", status=3)
