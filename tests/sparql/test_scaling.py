"""Queries as people write them, whose plain evaluation is quadratic. Rasqal's row count measures the work."""

import json

from support.shapes import ShapesTest

N = 400
DATA = "\n".join(
    f'ex:n{i} a ex:T ; ex:id "id{i}" ; ex:org ex:hub ; ex:next ex:n{i + 1} ; ex:ref ex:n{i * 7 % N} .'
    for i in range(N)
)
DATA += 'ex:twin a ex:T ; ex:id "id3" ; ex:org ex:hub ; ex:next ex:twin .'
TWINS = ["n3 SPARQL n3", "twin SPARQL twin"]


def constraint(pattern, target="sh:targetClass ex:T"):
    return f"ex:S {target} ; sh:sparql [ sh:select '''SELECT $this {{ {pattern} }}''' ] ."


def rule(query):
    return f"ex:S sh:targetClass ex:T ; sh:rule [ a sh:SPARQLRule ; sh:construct '''CONSTRUCT {query}''' ] ."


class Scaling(ShapesTest):
    def assert_linear(self, check, shapes, expected):
        check(shapes, DATA, expected)
        check(shapes, DATA, expected, "--engine", "rasqal", "--threads", "1", "--stats-json", "stats.json")
        self.assertLess(json.loads(self.read("stats.json"))["rasqalRows"], 20 * N)

    def assert_finds(self, pattern, expected):
        self.assert_linear(self.assert_results, constraint(pattern), expected)

    def test_a_sub_query_that_only_passes_this_on_runs_once(self):
        counts = "{ SELECT $this ?v (COUNT(*) AS ?n) { ?any ex:id ?v } GROUP BY $this ?v }"
        self.assert_finds(f"$this ex:id ?v {counts} FILTER (?n > 1)", TWINS)
        self.assert_finds(f"$this ex:id ?v {{ SELECT $this ?v {{ {counts} FILTER (?n > 1) }} }}", TWINS)

    def test_grouping_by_this_alone_gives_no_row_for_no_match(self):
        self.assert_finds("{ SELECT $this (COUNT(*) AS ?n) { ?any ex:absent ?v } GROUP BY $this }", [])

    def test_values_that_bind_computes_are_joined_by_a_hash(self):
        self.assert_finds(
            """$this ex:id ?v BIND (UCASE(?v) AS ?mine) ?other ex:id ?w BIND (UCASE(?w) AS ?theirs)
               FILTER (?mine = ?theirs && ?other != $this)""",
            TWINS,
        )

    def test_a_join_by_value_takes_the_most_selective_equality(self):
        self.assert_finds(
            """$this ex:org ?g ; ex:id ?v . ?other ex:org ?h ; ex:id ?w
               FILTER (?g = ?h && ?v = ?w && ?other != $this)""",
            TWINS,
        )

    def test_focus_nodes_are_joined_by_value(self):
        self.assert_finds(
            "?s ex:ref ?x FILTER (STR(?x) = STR($this))",
            [f"n{i} SPARQL n{i}" for i in range(N)],
        )

    def test_a_plan_does_not_start_where_only_bind_leads_to_this(self):
        self.assert_finds("BIND ($this AS ?s) ?s ex:ref ?o", [f"n{i} SPARQL n{i}" for i in range(N)])
        self.assert_finds("BIND ($this AS ?s) ?s ex:id ?v . ?o ex:id ?w FILTER (?v = ?w && ?o != ?s)", TWINS)

    def test_a_sub_query_that_uses_this_is_narrowed_by_the_row(self):
        self.assert_finds(
            """$this ex:id ?v
               { SELECT $this ?v (COUNT(*) AS ?n) { ?o ex:id ?v FILTER (?o != $this) } GROUP BY $this ?v }""",
            TWINS,
        )

    def test_a_limit_in_a_sub_query_comes_before_the_join(self):
        first = "{ SELECT $this ?v { ?o ex:id ?v FILTER (isIRI($this)) } ORDER BY ?v LIMIT 1 }"
        self.assert_results(constraint(f"$this ex:id ?v {first}"), DATA, ["n0 SPARQL n0"])

    def test_a_nested_optional_that_is_computed_apart_is_narrowed_by_the_row(self):
        self.assert_finds(
            """$this ex:next ?n ; ex:id ?v
               OPTIONAL { ?n ex:id ?w OPTIONAL { ?n ex:next ?m FILTER (BOUND(?v) || ?m = $this) } }
               FILTER (BOUND(?m))""",
            ["twin SPARQL twin"],
        )

    def test_minus_sees_this_alike_for_one_focus_node_and_for_many(self):
        pattern = "{ $this ex:id 'id3' MINUS { { $this ex:absent ?a } UNION { ?s ex:next ?s } } }"
        for target in ("sh:targetNode ex:n3", "sh:targetClass ex:T"):
            self.assert_results(constraint(pattern, target), DATA, [])

    def test_exists_is_answered_once_for_each_hub(self):
        self.assert_finds(
            """$this ex:id ?v BIND (SUBSTR(?v, STRLEN(?v)) AS ?digit)
               FILTER NOT EXISTS { ?o ex:id ?w
                 FILTER (STRENDS(?w, CONCAT("39", ?digit)) && ?digit != "3") }""",
            [f"n{i} SPARQL n{i}" for i in range(3, N, 10)] + TWINS[1:],
        )

    def test_a_components_parameter_does_not_prevent_a_join_by_value(self):
        shapes = """ex:Unique a sh:ConstraintComponent ; sh:parameter [ sh:path ex:by ] ;
          sh:validator [ sh:ask
          'ASK { FILTER NOT EXISTS { ?o $by ?w FILTER (?o != $this && UCASE(?w) = UCASE($value)) } }' ] .
          ex:S sh:targetClass ex:T ; sh:path ex:id ; ex:by ex:id ."""
        self.assert_linear(self.assert_results, shapes, ['n3 Unique "id3"', 'twin Unique "id3"'])

    def test_a_variable_that_must_equal_a_resource_is_bound_to_it(self):
        self.assert_finds("$this ex:next+ ?x FILTER (?x = $this)", ["twin SPARQL twin"])

    def test_a_literal_focus_node_still_equals_other_spellings(self):
        shapes = constraint("?s ex:p ?x FILTER (?x = $this)", "sh:targetNode 1, 2")
        self.assert_results(shapes, "ex:a ex:p 1.0 .", ["1 SPARQL 1"])

    def test_a_rule_that_is_not_linked_to_this_runs_once(self):
        expected = [f"n{i * 7 % N} back n{i}" for i in range(N)]
        for unlinked in ("", "$this a ex:T .", "$this ex:id ?v FILTER (?v != 'id1')"):
            shapes = rule(f"{{ ?b ex:back ?a }} WHERE {{ {unlinked} ?a ex:ref ?b }}")
            self.assert_linear(self.assert_inferred, shapes, expected)

    def test_the_unlinked_part_of_a_rule_must_still_match(self):
        shapes = rule("{ ?b ex:back ?a } WHERE { $this ex:id ?v FILTER (?v = 'none') ?a ex:ref ?b }")
        self.assert_linear(self.assert_inferred, shapes, [])


class Hubs(ShapesTest):
    def test_a_hub_that_every_focus_node_leads_to_is_checked_once(self):
        """Checking it for each would take five billion steps."""
        members = " ".join(f"ex:n{i} ex:org ex:hub ." for i in range(50_000))
        of_hub = "[ sh:path [ sh:inversePath ex:org ] ; sh:nodeKind sh:IRI ]"
        shapes = (
            f"ex:S sh:targetSubjectsOf ex:org ; sh:path ex:org ; sh:property {of_hub} ; sh:or ( {of_hub} ) ."
        )
        self.assert_results(shapes, members, [], "--timeout", "20")


class LongLists(ShapesTest):
    def test_in_agrees_with_a_chain_of_equalities(self):
        exact = [
            "1",
            "2.50",
            "'a'",
            "'b'@en",
            "ex:c",
            "'t'^^xsd:token",
            "0",
            "1.0",
            "123456789012345678901234567890",
        ]
        others = [
            "1e0",
            "2.5",
            "01",
            "-0.0",
            "'t'",
            "'b'",
            "'a'@en",
            "'b'@EN",
            "ex:d",
            "'1'",
            "true",
            "'x'^^ex:type",
        ]
        others += ["'http://example.org/c'", "'bad'^^xsd:integer", "'2020'^^xsd:gYear"]
        data = self.write("data.ttl", f"ex:s ex:p {', '.join(exact + others)}, [] .")
        for members in (exact, [*exact, "3e0"], [*exact, "'y'^^ex:type"]):
            for probe in ("?v", "STR(?v)", "IRI(?v)", "(?v + 1)", "?unbound"):
                chain = " || ".join(f"{probe} = {member}" for member in members)
                query = f"""SELECT ?in ?chain {{ ?s ex:p ?v
                  BIND ({probe} IN ({", ".join(members)}) AS ?in) BIND ({chain} AS ?chain) }}"""
                rows = self.expect(0, "-f", "csv", "--query", "-", data, input=query).stdout.split()[1:]
                self.assertLessEqual(set(rows), {"true,true", "false,false", ","})
                self.assertEqual("true,true" in rows, probe != "?unbound")
