"""What results hold: SPARQL constraints, messages and causes; and the options that choose among them."""

import random

from support import ENGINES
from support.shapes import ShapesTest, short, summarise


def messages(result):
    return sorted(message["value"] for message in result["messages"])


def tree(result):
    """A result as its summary, with its causes in brackets."""
    causes = ", ".join(map(tree, result["details"]))
    return summarise(result) + (f" ({causes})" if causes else "")


def select(query, more=""):
    return f'sh:sparql [ sh:select """{query}""" {more} ]'


class Queries(ShapesTest):
    def test_each_solution_is_a_result_with_its_value_and_path(self):
        query = "SELECT $this ?path ?value { $this ?path ?value FILTER (?value > 1) }"
        for engine in ENGINES:
            results = self.results(
                f"ex:S sh:targetNode ex:a, ex:b ; {select(query)} .",
                "ex:a ex:p 1, 2 ; ex:q 2 . ex:b ex:p 1 . ex:c ex:p 5 .",
                f"--engine={engine}",
            )
            self.assertEqual([summarise(result) for result in results], ["a SPARQL 2"] * 2)
            self.assertEqual([result["path"][-2] for result in results], ["p", "q"])

    def test_the_value_is_the_focus_node_only_for_a_node_shape(self):
        constraint = select("SELECT $this { }")
        shapes = (
            f"ex:S sh:targetNode ex:a, ex:b ; {constraint} ; sh:property [ sh:path ex:p ; {constraint} ] ."
        )
        self.assert_results(shapes, "", ["a SPARQL a", "a SPARQL", "b SPARQL b", "b SPARQL"])

    def test_modifiers_apply_to_each_focus_node_alone(self):
        data = "ex:a ex:p 1, 2, 3 . ex:b ex:p 1, 2 ."
        for query, expected in {
            "SELECT $this ?value { $this ex:p ?value } ORDER BY DESC(?value) LIMIT 1": [
                "a SPARQL 3",
                "b SPARQL 2",
            ],
            "SELECT $this ?value { $this ex:p ?value } ORDER BY ?value OFFSET 2": ["a SPARQL 3"],
            "SELECT DISTINCT ?value { $this ex:p ?value FILTER (?value = 1) }": ["a SPARQL 1", "b SPARQL 1"],
            "SELECT ?value { $this ex:p ?value FILTER (?value = 2) } ORDER BY ?value": [
                "a SPARQL 2",
                "b SPARQL 2",
            ],
            "SELECT (COUNT(*) AS ?value) { $this ex:p ?x }": ["a SPARQL 3", "b SPARQL 2"],
        }.items():
            self.assert_results(f"ex:S sh:targetSubjectsOf ex:p ; {select(query)} .", data, expected)

    def test_a_property_shape_that_is_met_twice_reports_twice(self):
        shapes = f"""ex:S sh:targetNode ex:a, ex:b ;
            sh:property ex:P, [ sh:path ex:self ; sh:property ex:P ] .
            ex:P sh:path ex:p ; {select("SELECT $this ?value { $this $PATH ?value }")} ."""
        self.assert_results(shapes, "ex:a ex:self ex:a ; ex:p 1 .", ["a SPARQL 1"] * 2)

    def test_a_query_decides_a_nested_shape(self):
        shapes = f"ex:S sh:targetNode ex:a, ex:b ; sh:not [ {select('SELECT $this { $this ex:p ?x }')} ] ."
        self.assert_results(shapes, "ex:a ex:p 1 .", ["b Not b"])

    def test_a_reported_failure_gives_no_verdict(self):
        shapes = f"ex:S sh:targetNode ex:a ; {select('SELECT $this ?failure { BIND(true AS ?failure) }')} ."
        self.assertIn("ex:a", self.assert_refused(shapes, "?failure"))

    def test_a_query_reads_the_shapes_graph(self):
        query = """SELECT $this ?value { $this ex:p ?value
            GRAPH $shapesGraph { $currentShape ex:forbids ?value } }"""
        shapes = f"ex:S sh:targetSubjectsOf ex:p ; ex:forbids 2 ; {select(query)} . ex:T ex:forbids 1 ."
        self.assert_results(shapes, "ex:a ex:p 1, 2 . ex:b ex:p 1 .", ["a SPARQL 2"])

    def test_an_expression_must_give_true_and_nothing_else(self):
        shapes = "ex:S sh:targetNode ex:a, ex:b, ex:c, ex:d ; sh:expression [ sh:path ex:ok ] ."
        results = self.results(shapes, "ex:a ex:ok true . ex:b ex:ok true, false . ex:c ex:ok 1 .")
        self.assertEqual(
            [message for result in results for message in messages(result)],
            [
                "The expression gives false for ex:b, expected true.",
                "The expression gives 1 for ex:c, expected true.",
                "The expression gives no value for ex:d, expected true.",
            ],
        )

    def test_a_function_may_call_itself_and_is_undefined_without_its_argument(self):
        query = "SELECT $this ?value { OPTIONAL { $this ex:p ?n } BIND(ex:factorial(?n) AS ?value) }"
        shapes = f"""ex:factorial a sh:SPARQLFunction ; sh:parameter [ sh:path ex:n ] ;
              sh:select "SELECT (IF($n < 2, 1, $n * ex:factorial($n - 1)) AS ?result) {{ }}" .
            ex:S sh:targetNode ex:a, ex:b ; {select(query)} ."""
        self.assert_results(shapes, "ex:a ex:p 20 .", ["a SPARQL 2432902008176640000", "b SPARQL b"])

    def test_a_function_that_calls_itself_twice_takes_no_exponential_time(self):
        shapes = f"""ex:fib a sh:SPARQLFunction ; sh:parameter [ sh:path ex:n ] ;
              sh:select '''SELECT (IF($n < 2, $n, ex:fib($n - 1) + ex:fib($n - ?two)) AS ?result)
                {{ ex:a ex:p ?two }}''' .
            ex:S sh:targetNode 90, 100 ; {select("SELECT $this (ex:fib($this) AS ?value) { }")} ."""
        self.assert_results(
            shapes, "ex:a ex:p 2 .", ["90 SPARQL 2880067194370816120", "100 SPARQL 354224848179261915075"]
        )


COMPONENT = """ex:Most a sh:ConstraintComponent ; sh:parameter [ sh:path ex:most ] ;
    sh:validator [ a sh:SPARQLAskValidator ; sh:ask "ASK { FILTER ($value <= $most) }" %s ] .
    ex:S sh:targetNode ex:a ; sh:path ex:p ; ex:most 1 %s ."""


class Messages(ShapesTest):
    def messages(self, shapes):
        (result,) = self.results(shapes, "ex:a ex:p 1, 2 ; ex:q ex:b .")
        return messages(result)

    def test_a_shapes_messages_are_kept_as_written_with_their_languages(self):
        (result,) = self.results(
            'ex:S sh:targetNode 1 ; sh:in () ; sh:message "No {$this}"@en, "Nein"@de .', ""
        )
        self.assertCountEqual(map(short, result["messages"]), ['"No {$this}"@en', '"Nein"@de'])

    def test_a_template_takes_the_variables_that_have_values(self):
        template = "{$this} {?value} {?other} {?unbound} {?} {{$value}} {?value"
        constraint = select(
            "SELECT $this ?value ?other ?unbound { $this ex:p ?value ; ex:q ?other FILTER (?value = 2) }",
            f'; sh:message "{template}"',
        )
        self.assertEqual(
            self.messages(f"ex:S sh:targetNode ex:a, ex:b ; {constraint} ."),
            ["ex:a 2 ex:b {?unbound} {?} {2} {?value"],
        )

    def test_a_selected_message_comes_before_the_constraints_and_that_before_the_shapes(self):
        for query, own, expected in [
            ("SELECT $this ('row' AS ?message) { }", '; sh:message "constraint"', "row"),
            ("SELECT $this ?message { }", '; sh:message "constraint"', "constraint"),
            ("SELECT $this { }", "", "shape of ex:a"),
        ]:
            shapes = f'ex:S sh:targetNode ex:a ; sh:message "shape of {{$this}}" ; {select(query, own)} .'
            self.assertEqual(self.messages(shapes), [expected])

    def test_a_components_message_names_its_parameters_the_value_and_the_path(self):
        shapes = COMPONENT % ('; sh:message "{$PATH} {$value} > {$most}"', "")
        self.assertEqual(self.messages(shapes), ["ex:p 2 > 1"])

    def test_a_shapes_message_comes_before_its_components(self):
        self.assertEqual(self.messages(COMPONENT % ('; sh:message "general"', '; sh:message "own"')), ["own"])

    def test_a_component_without_a_message_is_named_with_its_parameters(self):
        self.assertEqual(self.messages(COMPONENT % ("", "")), ["2 violates ex:Most (most 1)."])


class Causes(ShapesTest):
    SHAPES = """ex:C sh:class ex:C . ex:Any a sh:NodeShape .
        ex:Named sh:property [ sh:path ex:name ; sh:minCount 1 ] ."""

    def trees(self, constraint, data=""):
        return [
            tree(r) for r in self.results(f"ex:S sh:targetNode ex:a ; {constraint} . {self.SHAPES}", data)
        ]

    def test_causes_nest(self):
        self.assertEqual(
            self.trees("sh:path ex:p ; sh:node [ sh:or (ex:C ex:Named) ]", "ex:a ex:p ex:b ."),
            ["a Node b (b Or b (b Class b, b MinCount))"],
        )

    def test_only_the_shapes_that_fail_are_causes(self):
        self.assertEqual(self.trees("sh:and (ex:C ex:Any ex:Named)"), ["a And a (a Class a, a MinCount)"])

    def test_xone_has_causes_only_where_no_shape_is_met(self):
        self.assertEqual(self.trees("sh:xone (ex:C ex:Named)"), ["a Xone a (a Class a, a MinCount)"])
        self.assertEqual(self.trees("sh:xone (ex:C ex:Any ex:Named)", "ex:a a ex:C ."), ["a Xone a"])

    def test_a_result_is_named_after_the_nearest_shape_with_an_iri(self):
        (result,) = self.results(
            f"ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:node ex:Named ] . {self.SHAPES}",
            "ex:a ex:p 1 .",
        )
        self.assertEqual([short(r["namedShape"]) for r in (result, *result["details"])], ["S", "Named"])

    def test_each_result_has_a_bounded_number_of_causes(self):
        shapes = "ex:S sh:targetSubjectsOf ex:p ; sh:node [ sh:property [ sh:path ex:p ; sh:in () ] ] ."
        values = ", ".join(map(str, range(500)))
        results = self.results(shapes, f"ex:a ex:p {values} . ex:b ex:p {values} .")
        self.assertEqual([len(result["details"]) for result in results], [100, 100])


class Options(ShapesTest):
    SHAPES = """ex:A sh:targetClass ex:C ; sh:nodeKind sh:Literal . ex:B sh:targetNode ex:a ; sh:class ex:D .
        ex:Untargeted sh:in (ex:b) ."""
    DATA = "ex:a a ex:C . ex:b a ex:C . ex:c a ex:Other ."

    def test_chosen_nodes_are_validated_where_they_are_targets(self):
        self.assert_results(self.SHAPES, self.DATA, ["b NodeKind b"], "--focus", "ex:b,ex:c")
        self.assertIn("ex:c is not a focus node", self.diagnostics(self.SHAPES, self.DATA, "--focus", "ex:c"))

    def test_chosen_shapes_keep_their_targets(self):
        self.assert_results(self.SHAPES, self.DATA, ["a Class a"], "--shape", "ex:B")

    def test_chosen_nodes_and_shapes_ignore_targets(self):
        options = ("--shape", "ex:B,ex:Untargeted", "--focus", "ex:b,ex:c")
        self.assert_results(self.SHAPES, self.DATA, ["b Class b", "c Class c", "c In c"], *options)

    def test_an_unknown_shape_is_refused(self):
        self.assertIn("Absent", self.diagnostics(self.SHAPES, self.DATA, "--shape", "ex:Absent", status=2))

    def test_a_report_is_truncated_only_where_results_are_left_out(self):
        for most, count, truncated in [(1, 1, True), (2, 2, True), (3, 3, False), (4, 3, False)]:
            report = self.report("--max-results", most, *self.files(self.SHAPES, self.DATA))
            self.assertEqual((len(report["results"]), report["truncated"]), (count, truncated))

    def test_validation_stops_once_it_has_enough_results(self):
        never_reached = select("SELECT $this (true AS ?failure) { }")
        shapes = f"ex:S sh:targetClass ex:C ; sh:in () ; {never_reached} ."
        self.expect(2, *self.files(shapes, self.DATA))
        self.assert_results(shapes, self.DATA, ["a In a"], "--abort")

    def test_allowed_severities_are_reported_but_conform(self):
        for severity, allowed_by in [("sh:Info", 2), ("sh:Warning", 1), ("sh:Violation", 0), ("ex:Own", 0)]:
            files = self.files(f"ex:S sh:targetNode ex:a ; sh:in () ; sh:severity {severity} .", "")
            reports = [self.report(*option, *files) for option in (["-w"], ["--allow-infos"], [])]
            self.assertEqual([report["conforms"] for report in reports], [n < allowed_by for n in range(3)])
            self.assertEqual([len(report["results"]) for report in reports], [1, 1, 1])

    def test_a_violation_behind_many_allowed_results_decides_and_is_shown(self):
        shapes = """ex:S sh:targetSubjectsOf ex:p ; sh:in () ; sh:severity sh:Warning ;
            sh:property [ sh:path ex:p ; sh:maxExclusive 499 ] ."""
        data = "".join(f"ex:n{n} ex:p {n} .\n" for n in range(500))
        report = self.report("-w", "--max-results", 2, *self.files(shapes, data))
        self.assertFalse(report["conforms"])
        self.assertEqual(list(map(summarise, report["results"])), ["n0 In n0", "n499 MaxExclusive 499"])

    def test_a_run_without_a_focus_node_warns(self):
        self.assertIn(
            "no focus node", self.diagnostics("ex:S sh:targetClass ex:Absent ; sh:in () .", self.DATA)
        )
        self.assertEqual(self.diagnostics("ex:S sh:targetClass ex:C ; sh:nodeKind sh:IRI .", self.DATA), "")

    def test_a_background_informs_validation_but_is_not_validated(self):
        shapes = """ex:S sh:targetClass ex:Top ; sh:targetObjectsOf ex:note ; sh:in () ;
            sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:seen ; sh:object true ] ."""
        ontology = self.write(
            "ontology.ttl", "ex:C rdfs:subClassOf ex:Top . ex:own a ex:C ; ex:note 1, 2 . ex:shared a ex:C ."
        )
        data = "ex:a a ex:C ; ex:uses ex:own ; ex:note 2 . ex:shared ex:uses ex:a ."
        expected = ["a In a", "shared In shared", "2 In 2"]
        self.assert_results(shapes, data, expected, "--background", ontology)
        self.assert_results(shapes, data, [*expected, "own In own", "1 In 1"], "-e", ontology)


class Threads(ShapesTest):
    SHAPES = f"""ex:S sh:targetSubjectsOf ex:p ;
        sh:property [ sh:path ex:p ; sh:node ex:Small ],
          [ sh:path (ex:next ex:next ex:p) ; sh:minInclusive 3 ] ;
        {
        select(
            '''SELECT $this ?value ?made { $this ex:p ?n FILTER (?n < 2) BIND(BNODE() AS ?value)
                   BIND(CONCAT(STR($this), "!") AS ?made) }''',
            '; sh:message "{?value} {?made}"',
        )
    },
        [ sh:select '''SELECT $this (SUM(?n) AS ?value) {{ $this ex:next/ex:p ?n }}
            GROUP BY $this HAVING (SUM(?n) = 7)''' ] .
        ex:Small sh:or ([ sh:maxInclusive 95 ] [ sh:hasValue 98 ]) ; sh:severity sh:Info .
        ex:Ring sh:targetObjectsOf ex:next ; sh:path ex:loop ;
          sh:node [ sh:property ex:Ring ] ; sh:nodeKind sh:IRI ."""

    def test_the_thread_count_changes_no_byte(self):
        """The smaller graph starts on one thread; the larger is shared from the start, with its indexes."""
        for size in (1500, 9000):
            dice = random.Random(size)
            data = "".join(
                f"ex:n{n} ex:p {dice.randrange(100)} ; ex:next ex:n{dice.randrange(size)} .\n"
                for n in range(size)
            )
            files = self.files(
                self.SHAPES, data + "ex:n0 ex:next ex:n1 . ex:n1 ex:loop ex:n2 . ex:n2 ex:loop ex:n1, 0 ."
            )
            for options in (["-f", "ntriples"], ["--max-results", 100]):
                outputs = [
                    self.expect(1, "--threads", threads, *options, *files).stdout for threads in (1, 2, 7)
                ]
                self.assertGreater(outputs[0].count("\n"), 500)
                self.assertTrue(outputs[0] == outputs[1] == outputs[2])

    def test_a_query_that_is_cut_into_shares_finds_each_result_once(self):
        data = "".join(f"ex:n{n} ex:p {n} .\n" for n in range(3000))
        for query in ("SELECT $this ?value", "SELECT DISTINCT $this ?value"):
            shapes = f"ex:S sh:targetSubjectsOf ex:p ; {select(query + ' { $this ex:p ?value }')} ."
            for engine in ENGINES:
                self.assert_results(
                    shapes, data, [f"n{n} SPARQL {n}" for n in range(3000)], "--engine", engine
                )
