"""--engine rasqal really runs through Rasqal, and gives what the native matcher gives."""

import re

from support.command import ENGINES, CommandTest, add_test

NODES = 40
CHAIN = "".join(f"ex:n{n} a ex:Node ; ex:next ex:n{n + 1} .\n" for n in range(NODES))


def rule(template, pattern):
    query = f"CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}"
    return f'ex:S sh:targetClass ex:Node ; sh:rule [ a sh:SPARQLRule ; sh:construct "{query}" ] .\n'


def constraint(pattern):
    return f'ex:S sh:targetClass ex:Node ; sh:sparql [ sh:select "SELECT $this WHERE {{ {pattern} }}" ] .\n'


STEP = rule("$this ex:reaches ?y", "$this ex:next ?y")
CLOSURE_SIZE = NODES * (NODES + 1) // 2

# Shapes, and the fewest rows that Rasqal must find for them.
USES = {
    "a rule": (STEP, NODES),
    "a recursive rule": (
        STEP + rule("$this ex:reaches ?z", "$this ex:next ?y . ?y ex:reaches ?z"),
        CLOSURE_SIZE,
    ),
    "a transitive rule": (
        STEP + rule("$this ex:reaches ?z", "$this ex:reaches ?y . ?y ex:reaches ?z"),
        CLOSURE_SIZE,
    ),
    "a path": (rule("$this ex:reaches ?y", "$this ex:next+ ?y"), CLOSURE_SIZE),
    "a constraint": (constraint("$this ex:next/ex:next ?z"), NODES - 1),
    "the pattern of an EXISTS": (constraint("FILTER EXISTS { $this ex:next+ ex:n30 }"), 30),
    "a target": (
        'ex:S sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this ex:next ?y }" ] ;'
        " sh:class ex:Other .",
        NODES,
    ),
    "the validator of a component": (
        """ex:C a sh:ConstraintComponent ; sh:parameter [ sh:path ex:has ] ;
             sh:validator [ a sh:SPARQLAskValidator ; sh:ask "ASK { $value $has ?any }" ] .
           ex:S sh:targetObjectsOf ex:next ; ex:has ex:next .""",
        NODES - 1,
    ),
    "the body of a function": (
        """ex:after a sh:SPARQLFunction ; sh:parameter [ sh:path ex:node ] ;
             sh:select "SELECT ?result { $node ex:next+ ?result } ORDER BY ?result LIMIT 1" ."""
        + rule("$this ex:first ?y", "BIND (ex:after($this) AS ?y)"),
        CLOSURE_SIZE,
    ),
}


class Engines(CommandTest):
    def run_on(self, engine, shapes, *options, data=CHAIN):
        """The report with the inferred triples, and the queries and rows that went through Rasqal."""
        files = (
            "-s",
            self.write("shapes.ttl", shapes + "ex:Never sh:targetNode 1 ; sh:in () ."),
            self.write("data.ttl", data),
        )
        run = self.expect(1, "--engine", engine, "--stats", "--inferred", "new.nt", *options, *files)
        counts = re.search(r"through Rasqal: ([\d,]+) quer\w+, ([\d,]+) row", run.stderr)
        queries, rows = (int(count.replace(",", "")) for count in counts.groups()) if counts else (0, 0)
        return (run.stdout, sorted(self.read("new.nt").splitlines())), queries, rows

    def check_use(self, shapes, fewest_rows):
        (native, *unused), (rasqal, queries, rows) = (self.run_on(engine, shapes) for engine in ENGINES)
        self.assertEqual(rasqal, native)
        self.assertEqual(unused, [0, 0])
        self.assertGreater(queries, 0)
        self.assertGreaterEqual(rows, fewest_rows)

    def test_rasqal_finds_each_solution_of_a_recursive_rule_about_once(self):
        _, _, rows = self.run_on("rasqal", USES["a recursive rule"][0])
        self.assertLess(rows, 2 * CLOSURE_SIZE)  # the naive loop would find over 20 times as many

    def test_one_rasqal_query_serves_every_incoming_row(self):
        shapes = constraint(
            "$this ex:next ?y OPTIONAL { ?y ex:next ?z } FILTER NOT EXISTS { ?z ex:absent 1 }"
        )
        _, queries, _ = self.run_on("rasqal", shapes, "--threads", "1")
        self.assertLess(queries, 10)

    def test_threads_do_not_change_what_rasqal_gives(self):
        data = "".join(f"ex:n{n} a ex:Node ; ex:next ex:n{n * 7 % 6000} .\n" for n in range(6000))
        shapes = rule("$this ex:skips ?z", "$this ex:next/ex:next ?z") + constraint("$this ex:skips $this")
        expected, _, _ = self.run_on("native", shapes, "--threads", "1", data=data)
        self.assertEqual(len(expected[1]), 6000)
        self.assertEqual(self.run_on("rasqal", shapes, "--threads", "4", data=data)[0], expected)


for name, use in USES.items():
    add_test(Engines, f"rasqal matches {name}", Engines.check_use, *use)
