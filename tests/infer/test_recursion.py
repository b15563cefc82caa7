"""Deep recursion and large closures: what they infer, how much work that takes, and how it is explained."""

import json

from support import ENGINES
from support.rules import TRANSITIVE, RuleTest, chain, rule

ON_P = "sh:targetSubjectsOf ex:p"
MARKS = "CONSTRUCT {{ $this a ex:M }} WHERE {{ {} }}"
CLOSES = "CONSTRUCT {{ $this ex:p ?z }} WHERE {{ {} }}"
TWO_STEPS = "$this ex:p ?y . ?y ex:p ?z "
IS_MARKED = """ex:isMarked a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ;
    sh:ask "ASK { $x a <http://example.org/M> }" .\n"""


class RecursionTest(RuleTest):
    def infer_and_count(self, shapes, data, *arguments):
        """The inferred triples, and how often all the rules fired."""
        made = self.infer(shapes, data, "--stats-json", "stats.json", *arguments)
        return made, sum(each["firings"] for each in json.loads(self.read("stats.json"))["rules"])


class Inheritance(RecursionTest):
    def test_node_of_a_chain_fires_again_only_when_its_neighbour_changes(self):
        patterns = [
            MARKS.format("FILTER EXISTS { $this ex:p/a ex:M }"),
            MARKS.format("FILTER NOT EXISTS { $this ex:p ?y FILTER NOT EXISTS { ?y a ex:M } }"),
            MARKS.format("$this ex:p ?y OPTIONAL { ?y a ?class } FILTER (?class = ex:M)"),
            MARKS.format("$this ex:p ?y FILTER (ex:isMarked(?y))"),
            MARKS.format("$this ex:p+/a ex:M"),
            "CONSTRUCT { ?x a ex:M } WHERE { ?x ex:p ?y FILTER EXISTS { ?y a ex:M } }",
        ]
        for query in patterns:
            for engine in ENGINES:
                with self.subTest(query=query, engine=engine):
                    shapes = rule("mark", ON_P, query) + IS_MARKED
                    made, firings = self.infer_and_count(
                        shapes, chain(60) + "ex:n60 a ex:M .", "--engine", engine
                    )
                    self.assertEqual(len(made), 60)
                    self.assertLessEqual(firings, 2 * 60)

    def test_node_that_stops_meeting_a_condition_stops_firing(self):
        unmarked = "sh:condition [ sh:not [ sh:class ex:M ] ] ;"
        shapes = rule("mark", ON_P, MARKS.format("$this ex:p/a ex:M")) + rule(
            "watch", ON_P, "CONSTRUCT { $this ex:sees ?x } WHERE { ?x a ex:M }", 0, unmarked
        )
        made = self.infer(shapes, chain(20) + "ex:n20 a ex:M .")
        expected = {f"n{i} sees n{k}" for i in range(20) for k in range(i + 1, 21)}
        self.assertEqual({line for line in made if " sees " in line}, expected)


class Closures(RecursionTest):
    def test_filtered_closure_of_a_cycle_fires_about_once_for_each_triple(self):
        pairs = sorted(f"n{i} p n{k}" for i in range(40) for k in range(40) if (k - i) % 40 > 1)
        for pattern in (
            TWO_STEPS + "FILTER (?z != $this)",
            TWO_STEPS + "FILTER (!sameTerm($this, ?z) && ?y != ?z)",
            TWO_STEPS + "FILTER (STR($this) NOT IN (STR(?z))) FILTER NOT EXISTS { $this ex:p ?z }",
            "$this ex:p/ex:p ?z . ?z ex:p [] FILTER (!($this = ?z))",
            "{ $this ex:q ?z } UNION { " + TWO_STEPS + "FILTER (?z != $this) }",
        ):
            with self.subTest(pattern=pattern):
                shapes = rule("close", ON_P, CLOSES.format(pattern))
                made, firings = self.infer_and_count(shapes, chain(39) + "ex:n39 ex:p ex:n0 .")
                self.assertEqual(made, pairs)
                self.assertLess(firings, 3 * len(pairs))

    def test_triple_beyond_one_that_a_filter_refuses_is_still_inferred(self):
        shapes = rule("close", ON_P, CLOSES.format(TWO_STEPS + "FILTER (?z != ex:n2)"))
        self.assertEqual(
            self.infer(shapes, chain(4)), ["n0 p n3", "n0 p n4", "n1 p n3", "n1 p n4", "n2 p n4"]
        )

    def test_later_negation_leaves_a_closure_fast(self):
        on_items = "sh:targetClass ex:Item"
        shapes = (
            rule("close", on_items, CLOSES.format(TWO_STEPS))
            + rule(
                "last",
                on_items,
                "CONSTRUCT { $this a ex:Last } WHERE { FILTER NOT EXISTS { $this ex:p [] } }",
                1,
            )
            + rule("early", on_items, "CONSTRUCT { $this a ex:Early } WHERE { $this ex:p ex:n1 }", 1)
        )
        made, firings = self.infer_and_count(
            shapes, chain(40) + "".join(f"ex:n{i} a ex:Item ." for i in range(41))
        )
        self.assertEqual((len(made), firings), (40 * 39 // 2 + 2,) * 2)

    def test_negation_in_a_later_layer_leaves_a_closure_fast(self):
        last = "CONSTRUCT { $this a ex:Last } WHERE { FILTER NOT EXISTS { $this ex:p [] } }"
        shapes = TRANSITIVE + rule("last", "sh:targetObjectsOf ex:p", last, 0, "sh:layer 1 ;")
        made, firings = self.infer_and_count(shapes, chain(40), "--shacl-version", "1.2")
        self.assertEqual((len(made), firings), (40 * 39 // 2 + 1,) * 2)

    def test_closure_of_a_closed_order_takes_only_the_nearest_links(self):
        data = "".join(f"ex:n{i} ex:p ex:n{k} .\n" for i in range(90) for k in range(89, i, -1))
        made, firings = self.infer_and_count(TRANSITIVE, data)
        self.assertEqual(made, [])
        self.assertLess(firings, 90**3 // 6 // 5)

    def test_values_spread_through_a_clique_in_work_proportional_to_the_output(self):
        data = chain(79, "owl:sameAs") + "".join(
            f"ex:n{i} ex:v {i} ; ex:next ex:n{i * 7 % 80} ." for i in range(80)
        )
        made, firings = self.infer_and_count("", data, "-i", "owlrl")
        self.assertEqual(len(made), 3 * 80 * 80 - 79 - 2 * 80)
        self.assertLess(firings, 8 * len(made))


class Explanations(RecursionTest):
    def rests_on(self, shapes, data, triple, *arguments):
        run = self.expect(0, *self.files(shapes, data), "--why", triple, *arguments)
        return run.stdout

    def test_proof_of_a_closure_cites_its_links_and_its_tests(self):
        shapes = rule("close", ON_P, CLOSES.format(TWO_STEPS + ". ?z a ex:M FILTER (?z != $this)"))
        said = self.rests_on(shapes, chain(3) + "ex:n3 a ex:M .", "ex:n0 ex:p ex:n3")
        for premise in ("ex:n0 ex:p ex:n1", "ex:n1 ex:p ex:n2", "ex:n2 ex:p ex:n3", "ex:n3 rdf:type ex:M"):
            self.assertIn(premise, said)

    def test_proof_of_a_value_in_a_clique_leads_back_to_where_it_was_stated(self):
        said = self.rests_on(
            "", chain(20, "owl:sameAs") + "ex:n0 ex:v ex:x .", "ex:n20 ex:v ex:x", "-i", "owlrl"
        )
        for premise in ("ex:n0 ex:v ex:x", *(f"ex:n{i} owl:sameAs ex:n{i + 1}" for i in range(20))):
            self.assertIn(premise, said)
