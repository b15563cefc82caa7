"""What SPARQL 1.2 adds: in queries, constraints, rules and explanations, on both engines."""

import csv
import io
import json

from support.command import ENGINES
from support.rdf import spell_json_term
from support.shapes import ShapesTest, shorten

SWITCH = ("--shacl-version", "1.2")
DATA = """
ex:a ex:p 1 ~ ex:r1 {| ex:source ex:web |} , 2 .
ex:b ex:p 1 ~ ex:r2 ~ ex:r3 {| ex:source ex:book |} .
<< ex:c ex:p ex:c ~ ex:r4 >> ex:source ex:web .
ex:x ex:says <<( ex:y ex:says <<( ex:a ex:p 1 )>> )>> , "text"@ar--rtl .
"""


def constraint(pattern):
    return f"ex:S sh:targetClass ex:T ; sh:sparql [ sh:select '''SELECT $this {{ {pattern} }}''' ] ."


def rule(query, target="sh:targetClass ex:T"):
    return f"ex:S {target} ; sh:rule [ a sh:SPARQLRule ; sh:construct '''CONSTRUCT {query}''' ] ."


class QueryTest(ShapesTest):
    def run_query(self, status, query, *options, data=DATA):
        files = self.write("query.rq", query), self.write("data.ttl", data)
        return self.expect(status, *options, "--query", *files)

    def rows(self, query, *options, data=DATA):
        answer = json.loads(self.run_query(0, query, "-f", "json", *options, data=data).stdout)
        return [
            " ".join(shorten(spell_json_term(row.get(name)) or "-") for name in answer["head"]["vars"])
            for row in answer["results"]["bindings"]
        ]

    def assert_rows(self, query, *expected):
        found = [self.rows(query, "--engine", engine) for engine in ENGINES]
        self.assertEqual(found[0], found[1])
        self.assertCountEqual(found[0], expected)

    def assert_values(self, cases, *options):
        columns = " ".join(f"({expression} AS ?v{i})" for i, expression in enumerate(cases))
        answer = json.loads(self.run_query(0, f"SELECT {columns} {{}}", "-f", "json", *options).stdout)
        (row,) = answer["results"]["bindings"]
        found = {key: shorten(spell_json_term(row.get(f"v{i}")) or "error") for i, key in enumerate(cases)}
        self.assertEqual(found, cases)


class Patterns(QueryTest):
    def test_variables_in_a_triple_term_are_bound_and_selected_by_a_star(self):
        self.assert_rows("SELECT * { ?r rdf:reifies <<( ?s ex:p 1 )>> }", "r1 a", "r2 b", "r3 b")

    def test_a_variable_twice_in_a_triple_term_means_one_term(self):
        self.assert_rows("SELECT * { << ?s ?p ?s ~ ?r >> }", "r4 c p")

    def test_triple_terms_nest_and_match_no_other_kind_of_term(self):
        self.assert_rows("SELECT * { ex:x ?q <<( ?y ?q <<( ?s ex:p ?o )>> )>> }", "says y a 1")
        self.assert_rows("SELECT ?o { ex:x ex:says <<( [] ?q ?o )>> }", '<<( a p "1"^^xsd:integer )>>')

    def test_parts_match_by_term_and_not_by_value(self):
        self.assert_rows("SELECT * { ?r rdf:reifies <<( ?s ex:p 1.0 )>> }")

    def test_an_annotation_needs_the_triple_and_a_reified_triple_does_not(self):
        self.assert_rows("SELECT ?s { ?s ex:p ?o {| ex:source ex:web |} }", "a")
        self.assert_rows("SELECT ?s { << ?s ex:p ?o >> ex:source ex:web }", "a", "c")

    def test_a_block_is_about_the_reifier_just_before_it(self):
        self.assert_rows("SELECT ?q ?r { ex:b ex:p 1 ~ ?q ~ ?r {| ex:source [] |} }", "r2 r3", "r3 r3")

    def test_each_reifier_gives_a_solution(self):
        self.assert_rows("SELECT ?s { ?s ex:p 1 ~ }", "a", "b", "b")

    def test_optional_and_minus_see_the_variables_inside(self):
        self.assert_rows("SELECT ?o ?r { ex:a ex:p ?o OPTIONAL { << ex:a ex:p ?o ~ ?r >> } }", "1 r1", "2 -")
        self.assert_rows("SELECT ?s ?o { ?s ex:p ?o MINUS { << ?s ex:p ?o >> } }", "a 2")

    def test_a_sub_query_shares_only_the_inner_variables_that_it_selects(self):
        inner = "{ SELECT DISTINCT ?o { << ?s ex:p ?o >> } }"
        self.assert_rows(f"SELECT * {{ VALUES (?s ?o) {{ (ex:z 1) (ex:z 2) }} {inner} }}", "z 1")

    def test_a_triple_term_may_be_either_end_of_a_path(self):
        self.assert_rows("SELECT * { <<( ?s ex:p 1 )>> ^rdf:reifies/ex:source ?w }", "a web", "b book")
        self.assert_rows("SELECT ?s { ex:web (^ex:source|rdf:reifies)+ <<( ?s ?p ?o )>> }", "a", "c")
        self.assert_rows("SELECT * { <<( ex:no ex:p 7 )>> ex:q* <<( ?s ?p ?o )>> }", "no p 7")

    def test_what_rdf_forbids_matches_nothing(self):
        self.assert_rows("SELECT * { { <<( ?s ?p ?o )>> ?q ?z } UNION { ?z ?q <<( 1 ex:p 1 )>> } }")

    def test_values_holds_triple_terms_and_directions(self):
        self.assert_rows(
            "SELECT ?s { VALUES ?o { <<( ex:a ex:p 1 )>> 'text'@ar--rtl 'text'@ar } ?s ?p ?o }", "r1", "x"
        )

    def test_a_query_cannot_nest_triple_terms_without_end(self):
        for inner in ("1", "?o"):
            query = "ASK { ?s ?p " + "<<( ex:a ex:p " * 129 + inner + " )>>" * 129 + " }"
            self.assertIn("more than 128 deep", self.run_query(3, query, "--max-nesting", "999").stderr)


class Expressions(QueryTest):
    def test_functions_build_and_take_apart_only_what_rdf_allows(self):
        self.assert_values(
            {
                "TRIPLE(IRI(STR(ex:a)), ex:p, 1 + 1)": '<<( a p "2"^^xsd:integer )>>',
                "isBLANK(SUBJECT(TRIPLE(BNODE(), ex:p, 1)))": "true",
                "PREDICATE(<<( ex:a a ex:C )>>)": "rdf:type",
                "OBJECT(OBJECT(<<( ex:a ex:p <<( ex:b ex:q 'x' )>> )>>))": '"x"',
                "isTRIPLE(<<( ex:a ex:p 1 )>>)": "true",
                "isTRIPLE(ex:a)": "false",
                "TRIPLE('a', ex:p, 1)": "error",
                "TRIPLE(ex:a, BNODE(), 1)": "error",
                "TRIPLE(<<( ex:a ex:p 1 )>>, ex:p, 1)": "error",
                "<<( ex:a ex:p ?unbound )>>": "error",
                "SUBJECT(ex:a)": "error",
            }
        )

    def test_functions_read_and_make_directions(self):
        self.assert_values(
            {
                "STRLANGDIR('x', 'ar', 'rtl')": '"x"@ar--rtl',
                "sameTerm(STRLANGDIR('x', 'AR', 'rtl'), 'x'@ar--rtl)": "true",
                "STRLANGDIR('x', 'ar', 'RTL')": "error",
                "STRLANGDIR('x', '', 'rtl')": "error",
                "STRLANG('x', 'ar--rtl')": "error",
                "LANGDIR('x'@ar--rtl)": '"rtl"',
                "LANGDIR('x'@ar)": '""',
                "LANGDIR(ex:a)": "error",
                "hasLANG('x'@ar--rtl) && hasLANG('x'@ar) && hasLANGDIR('x'@ar--rtl)": "true",
                "hasLANG('x') || hasLANG(ex:a) || hasLANGDIR('x'@ar)": "false",
                "CONTAINS('x'@ar--rtl, 'x'@ar)": "error",
                "CONCAT('x'@ar--rtl, 'y'@ar--ltr)": '"xy"',
            }
        )

    def test_triple_terms_are_equal_where_their_parts_are(self):
        one = "<<( ex:a ex:p 1 )>>"
        self.assert_values(
            {
                f"{one} = <<( ex:a ex:p 1.0 )>>": "true",
                f"{one} != <<( ex:a ex:q 1 )>>": "true",
                f"{one} IN (1, <<( ex:a ex:p 2 )>>, <<( ex:a ex:p 1e0 )>>)": "true",
                f"<<( ex:b ex:p {one} )>> = <<( ex:b ex:p <<( ex:a ex:p 01 )>> )>>": "true",
                f"sameTerm({one}, <<( ex:a ex:p 1.0 )>>)": "false",
                f"{one} = <<( ex:a ex:p 'x'^^ex:t )>>": "error",
                f"{one} = <<( ex:b ex:p 'x'^^ex:t )>>": "false",
                f"{one} < <<( ex:a ex:p 2 )>>": "error",
            }
        )

    def test_a_join_by_value_finds_equal_triple_terms(self):
        data = " ".join(
            f"ex:l ex:left <<( ex:a ex:p {i} )>> . ex:r ex:right <<( ex:a ex:p {i}e0 )>> ." for i in range(99)
        )
        query = "SELECT (COUNT(*) AS ?n) { [] ex:left ?l . [] ex:right ?r FILTER (?l = ?r) }"
        self.assertEqual(self.rows(query, *SWITCH, data=data), ["99"])
        self.assertEqual(self.rows(query, data=data), ["0"])

    def test_triple_terms_sort_last_and_by_their_parts(self):
        terms = "<<( ex:b ex:p 1 )>> <<( ex:a ex:p 10 )>> 'z' <<( ex:a ex:p 9 )>>"
        query = f"SELECT (COALESCE(OBJECT(?t), ?t) AS ?o) {{ VALUES ?t {{ {terms} }} }} ORDER BY ?t"
        self.assertEqual(self.rows(query), ['"z"', "9", "10", "1"])


class Versions(QueryTest):
    TRUTH = "SELECT (!'x'@en AS ?a) (!'x'^^xsd:integer AS ?b) {}"

    def test_a_query_of_sparql_1_1_keeps_its_truth_values(self):
        self.assertEqual(self.rows(self.TRUTH), ["false true"])
        self.assertEqual(self.rows("VERSION '1.1' " + self.TRUTH), ["false true"])

    def test_the_switch_a_version_or_new_syntax_selects_sparql_1_2(self):
        self.assertEqual(self.rows(self.TRUTH, *SWITCH), ["- -"])
        self.assertEqual(self.rows("VERSION '1.2' " + self.TRUTH), ["- -"])
        self.assertEqual(self.rows(self.TRUTH.replace("{}", "{ FILTER (!!true) }")), ["- -"])

    def test_the_switch_reaches_the_queries_of_shapes(self):
        shapes, data = constraint("$this ex:name ?n FILTER (?n)"), "ex:a a ex:T ; ex:name 'x'@en ."
        self.assert_results(shapes, data, ["a SPARQL a"])
        self.assert_results(shapes, data, [], *SWITCH)

    def test_an_unknown_version_warns(self):
        self.assertIn("VERSION is unknown", self.run_query(0, "VERSION '7' ASK {}").stderr)

    def test_an_escape_outside_strings_is_refused_only_by_strict_1_2(self):
        for options in ((), ("--strict",), SWITCH):
            self.run_query(0, r"ASK { ?\u0061 ?p ?o }", *options)
        refused = self.run_query(2, r"ASK { ?\u0061 ?p ?o }", "--strict", *SWITCH)
        self.assertIn("query.rq:1:8: SPARQL 1.2 allows this escape only inside", refused.stderr)
        self.run_query(0, r"ASK { <x:\u0061> ?p '\u0061' } # \u0061", "--strict", *SWITCH)

    def test_check_shapes_names_an_escape_that_1_2_would_refuse(self):
        shapes = self.write("shapes.ttl", constraint(r"$this ?\\u0070 ?o"))
        run = self.expect(0, "--check-shapes", "--strict", "-s", shapes)
        self.assertIn("escape outside strings and IRIs is refused", run.stdout + run.stderr)

    def test_csv_has_the_text_of_each_part(self):
        query = r"""SELECT * { VALUES ?t { <<( ex:a ex:p <<( ex:b ex:q 'x,"y"'@en )>> )>> } }"""
        rows = list(csv.reader(io.StringIO(self.run_query(0, query, "-f", "csv").stdout)))
        expected = '<<( ex:a ex:p <<( ex:b ex:q "x,""y""" )>> )>>'
        self.assertEqual(rows, [["t"], [expected.replace("ex:", "http://example.org/")]])


class Rules(ShapesTest):
    def assert_infers(self, shapes, data, expected):
        for engine in ENGINES:
            self.assert_inferred(shapes, data, expected, "--engine", engine)

    def test_this_may_stand_only_inside_a_triple_term_of_the_template(self):
        self.assert_infers(
            rule("{ ex:log ex:has <<( $this a ex:T )>> } {}"),
            "ex:a a ex:T . ex:b a ex:T .",
            ["log has <<( a rdf:type T )>>", "log has <<( b rdf:type T )>>"],
        )

    def test_a_triple_term_that_rdf_forbids_drops_only_its_own_triple(self):
        self.assert_infers(
            rule("{ $this ex:q <<( ?o ex:p $this )>>, <<( $this ex:p ?none )>>, ?o } { $this ex:p ?o }"),
            "ex:a a ex:T ; ex:p ex:b, 1 .",
            ["a q <<( b p a )>>", "a q b", "a q 1"],
        )

    def test_an_annotation_makes_one_reifier_for_each_solution(self):
        self.assert_infers(
            rule("{ $this ex:q ?o {| ex:by ex:rule |} } { $this ex:p ?o }"),
            "ex:a a ex:T ; ex:p ex:b .",
            ["a q b", "_ rdf:reifies <<( a q b )>>", "_ by rule"],
        )

    def test_a_blank_node_is_the_same_inside_a_triple_term_and_outside(self):
        check = "SELECT $this { $this ex:q <<( ?b ex:p 1 )>> ; ex:made ?b }"
        shapes = rule("{ $this ex:q <<( _:b ex:p 1 )>> ; ex:made _:b } {}")
        self.assert_results(
            f"{shapes} ex:S sh:sparql [ sh:select '{check}' ] .", "ex:a a ex:T .", ["a SPARQL a"]
        )

    def test_a_rule_feeds_on_the_triple_terms_that_it_makes(self):
        query = """{ $this ex:says <<( ?a ex:p ?c )>> }
                   { $this ex:says <<( ?a ex:p ?b )>>, <<( ?b ex:p ?c )>> }"""
        data = "ex:x a ex:T ." + "".join(
            f"ex:x ex:says <<( ex:n{i} ex:p ex:n{i + 1} )>> ." for i in range(12)
        )
        expected = [f"x says <<( n{i} p n{k} )>>" for i in range(13) for k in range(i + 2, 13)]
        self.assert_infers(rule(query), data, expected)
        self.assertEqual(self.diagnostics(rule(query), data, "--rules-only", "--inferred", "new.nt"), "")

    def test_a_rule_like_transitivity_minds_the_parts_of_its_middle(self):
        query = "{ $this ex:p ?c } { <<( ?s ex:never ?o )>> ^ex:p $this ; ex:p ?c }"
        self.assert_infers(rule(query, "sh:targetSubjectsOf ex:p"), "ex:a ex:p ex:b . ex:b ex:p ex:c .", [])

    def test_a_rule_that_nests_without_end_reaches_a_limit(self):
        for query in (
            "{ $this ex:p <<( $this ex:p ?o )>> } { $this ex:p ?o }",
            "{ $this ex:p ?t } { $this ex:p ?o BIND (TRIPLE($this, ex:p, ?o) AS ?t) }",
        ):
            message = self.diagnostics(rule(query), "ex:a a ex:T ; ex:p 1 .", status=3)
            self.assertIn("triple terms are nested more than 128 deep", message)

    def leaves(self, shapes, data, triple):
        proof = json.loads(self.expect(0, *self.files(shapes, data), "--why", triple, "-f", "json").stdout)
        steps = [step for step in proof["steps"] if step["kind"] in ("asserted", "absent")]
        return sorted(f"{step['kind']} {step['text']}".replace("ex:", "") for step in steps)

    def test_why_names_a_triple_term_and_cites_the_annotation_that_matched(self):
        query = """{ ex:log ex:has <<( $this ex:q ?o )>> }
                   { $this ex:p ?o {| ex:source ex:web |}
                     FILTER NOT EXISTS { << $this ex:no ?o ~ ex:r >> } }"""
        data = (
            "_:a a ex:T ; ex:p 1 ~ ex:r1 {| ex:source ex:web |} ~ ex:r2, 2 ~ ex:r3 {| ex:source ex:web |} ."
        )
        self.assertEqual(
            self.leaves(rule(query), data, "ex:log ex:has <<( _:a ex:q 1 )>>"),
            [
                "absent r rdf:reifies <<( _:a no 1 )>>",
                "asserted _:a p 1",
                "asserted _:a rdf:type T",
                "asserted r1 rdf:reifies <<( _:a p 1 )>>",
                "asserted r1 source web",
            ],
        )


N = 300
MANY = "\n".join(
    f"ex:n{i} a ex:T ; ex:p ex:n{i + 1} ~ ex:r{i} {{| ex:source ex:web |}} ."
    f"ex:log ex:has <<( ex:log ex:has <<( ex:n{i} ex:q {i} )>> )>> ."
    for i in range(N)
)


class Scaling(ShapesTest):
    """Rasqal's row count measures the work."""

    def assert_linear(self, check, shapes, expected, data=MANY):
        check(shapes, data, expected)
        check(shapes, data, expected, "--engine", "rasqal", "--threads", "1", "--stats-json", "stats.json")
        self.assertLess(json.loads(self.read("stats.json"))["rasqalRows"], 20 * N)

    def test_a_triple_term_is_looked_up_by_whichever_parts_are_known(self):
        for pattern, first in (
            ("?r rdf:reifies <<( $this ex:p ?o )>>", 0),
            ("?r rdf:reifies <<( ?s ?p $this )>>", 1),
            ("?r ?any <<( $this ?p ?o )>>", 0),
            ("$this ex:p ?o {| ex:source ex:web |}", 0),
            ("ex:log ex:has <<( ex:log ex:has <<( $this ex:q ?o )>> )>>", 0),
            ("?r rdf:reifies+ <<( $this ex:p ?o )>>", 0),
            ("FILTER EXISTS { << ?s ex:p $this >> ex:source ex:web }", 1),
            ("$this ex:p ?o BIND (<<( $this ex:p ?o )>> AS ?t) ?r rdf:reifies ?t", 0),
            ("?r rdf:reifies ?t FILTER (SUBJECT(?t) = $this)", 0),
        ):
            with self.subTest(pattern):
                expected = [f"n{i} SPARQL n{i}" for i in range(first, N)]
                self.assert_linear(self.assert_results, constraint(pattern), expected)

    def test_named_graphs_are_found_by_the_nodes_inside_their_triple_terms(self):
        graphs = "".join(f"ex:g{i} {{ << ex:n{i} ex:p 1 >> ex:source ex:web }}" for i in range(1, N))
        shapes = constraint("FILTER NOT EXISTS { GRAPH ?g { << $this ex:p ?o >> ex:source ?w } }")
        self.write("graphs.trig", f"PREFIX ex: <http://example.org/> {graphs}")
        options = ("graphs.trig", "--engine", "rasqal", "--threads", "1", "--stats-json", "stats.json")
        self.assert_results(shapes, MANY, ["n0 SPARQL n0"], *options)
        self.assertLess(json.loads(self.read("stats.json"))["rasqalRows"], 20 * N)

    def test_a_term_under_two_predicates_is_matched_once_for_each(self):
        shapes = constraint(
            "{ SELECT $this { ?r ?any <<( $this ex:p ?o )>> } GROUP BY $this HAVING (COUNT(*) = 2) }"
        )
        data = MANY + "ex:x ex:cites <<( ex:n7 ex:p ex:n8 )>> ."
        self.assert_linear(self.assert_results, shapes, ["n7 SPARQL n7"], data)

    def test_each_pass_of_a_rule_looks_only_at_what_is_new(self):
        query = """{ $this ex:says <<( $this ex:at ?c )>> }
                   { $this ex:says <<( $this ex:at ?b )>> . << ?b ex:p ?c >> }"""
        self.assert_linear(
            self.assert_inferred,
            rule(query, "sh:targetNode ex:x"),
            [f"x says <<( x at n{i + 1} )>>" for i in range(N)],
            MANY + "ex:x ex:says <<( ex:x ex:at ex:n0 )>> .",
        )
