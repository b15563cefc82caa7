"""Triple terms and base directions, from the reader through shapes, rules and queries to each output."""

import json
from xml.etree import ElementTree

from support import CommandTest, add_test, isomorphic
from support.rdf import RDF, parse_ntriples, spell_json_term

EX = "http://example.org/"
QUOTED = f'<<( <{EX}b> <{EX}q> "x"@ar--rtl )>>'
DATA = 'ex:a ex:p <<( ex:b ex:q "x"@ar--rtl )>> .'

# A constraint, a value, and whether the value meets it.
CONSTRAINTS = [
    ("sh:nodeKind sh:Literal", QUOTED, False),
    ("sh:nodeKind sh:BlankNodeOrIRI", QUOTED, False),
    ("sh:minLength 1", QUOTED, False),
    ('sh:pattern "x"', QUOTED, False),
    ("sh:minInclusive 0", QUOTED, False),
    ('sh:languageIn ("ar")', QUOTED, False),
    (f"sh:hasValue {QUOTED}", QUOTED.replace("@ar", "@AR"), True),
    (f"sh:in ({QUOTED})", QUOTED.replace("rtl", "ltr"), False),
    ("sh:hasValue <<( _:b ex:q 1 )>>", "<<( _:b ex:q 1 )>>", False),
    ("sh:datatype rdf:dirLangString", '"x"@ar--rtl', True),
    ("sh:datatype rdf:dirLangString", '"x"^^rdf:dirLangString', False),
    ("sh:datatype rdf:langString", '"x"@ar--rtl', False),
    ('sh:languageIn ("ar")', '"x"@ar-EG--rtl', True),
    ("sh:uniqueLang true", '"x"@ar--rtl, "y"@ar', True),
    ("sh:uniqueLang true", '"x"@ar--rtl, "y"@AR--rtl', False),
]


class Rdf12(CommandTest):
    def ask(self, query, data, form):
        self.write("query.rq", query)
        return self.expect(0, "--query", "query.rq", "-f", form, self.write("data.ttl", data)).stdout

    def violation(self, *options):
        shapes = "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:nodeKind sh:IRI ] ."
        return self.expect(1, "-s", self.write("shapes.ttl", shapes), self.write("data.ttl", DATA), *options)

    def test_reports_show_a_triple_term(self):
        self.assertIn('<<( ex:b ex:q "x"@ar--rtl )>>', self.violation().stdout)
        (result,) = json.loads(self.violation("-f", "json").stdout)["results"]
        self.assertEqual(spell_json_term(result["value"]), QUOTED)
        self.assertIn(
            QUOTED, [value for _, _, value in parse_ntriples(self.violation("-f", "ntriples").stdout)]
        )

    def test_reifier_is_validated_at_the_line_of_its_annotation(self):
        shapes = "ex:S sh:targetSubjectsOf rdf:reifies ; sh:property [ sh:path ex:odds; sh:maxInclusive 1 ] ."
        data = "ex:a ex:p ex:b\n  {| ex:odds 0.5 |}\n  {| ex:odds 5 |} ."
        (result,) = self.report("-s", self.write("shapes.ttl", shapes), self.write("data.ttl", data))[
            "results"
        ]
        self.assertEqual((result["value"]["value"], result["location"]["line"]), ("5", 3))

    def test_rule_copies_a_triple_term_but_never_makes_it_a_subject(self):
        rule = "CONSTRUCT { $this ex:copy ?o . ?o ex:of $this } { $this ex:p ?o }"
        shapes = f'ex:S sh:targetNode ex:a ; sh:rule [ a sh:SPARQLRule ; sh:construct "{rule}" ] .'
        files = ["-s", self.write("shapes.ttl", shapes), self.write("data.ttl", DATA)]
        for engine in ("native", "rasqal"):
            self.expect(0, *files, "--engine", engine, "--inferred", "new.nt")
            self.assertEqual(parse_ntriples(self.read("new.nt")), [(f"<{EX}a>", f"<{EX}copy>", QUOTED)])

    def test_functions_tell_a_triple_term_from_a_literal(self):
        query = "SELECT (isLiteral(?o) AS ?a) (STR(?o) AS ?b) (?o = ?o AS ?c) { ?s ?p ?o }"
        self.assertEqual(self.ask(query, DATA, "tsv").splitlines()[1], "false\t\ttrue")

    def test_language_comes_without_its_direction(self):
        query = "SELECT (LANG(?o) AS ?a) (DATATYPE(?o) AS ?b) (UCASE(?o) AS ?c) { ?s ?p ?o }"
        row = self.ask(query, 'ex:a ex:p "x"@en--rtl .', "tsv").splitlines()[1]
        self.assertEqual(row, f'"en"\t<{RDF}dirLangString>\t"X"@en--rtl')

    def test_xml_results_have_the_parts_and_the_direction(self):
        tree = ElementTree.fromstring(self.ask("SELECT ?o { ?s ?p ?o }", DATA, "xml"))
        literal = tree.find(".//{*}triple/{*}object/{*}literal")
        self.assertEqual(literal.get("{http://www.w3.org/XML/1998/namespace}lang"), "ar")
        self.assertEqual(literal.get("{http://www.w3.org/2005/11/its}dir"), "rtl")

    def test_blank_nodes_in_triple_terms_belong_to_their_documents(self):
        files = [self.write(name, "_:b ex:p <<( _:b ex:q 1 )>> .") for name in ("one.ttl", "two.ttl")]
        self.write("all.rq", "CONSTRUCT WHERE { ?s ?p ?o }")
        read = parse_ntriples(self.expect(0, "--query", "all.rq", "-f", "ntriples", *files).stdout)
        one = '"1"^^<http://www.w3.org/2001/XMLSchema#integer>'
        expected = [(node, f"<{EX}p>", f"<<( {node} <{EX}q> {one} )>>") for node in ("_:x", "_:y")]
        self.assertTrue(isomorphic(read, expected), read)

    def test_triple_terms_nest_to_a_fixed_limit(self):
        self.write("count.rq", "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
        for depth, status in ((128, 0), (129, 3), (100000, 3)):
            self.write("deep.ttl", "\nex:a ex:p " + "<<( ex:a ex:p " * depth + "1" + " )>>" * depth + " .")
            run = self.expect(status, "--max-nesting", "200000", "--query", "count.rq", "deep.ttl")
        self.assertIn("deep.ttl:2: triple terms are nested more than 128 deep", run.stderr)

    def test_long_run_of_opening_marks_takes_linear_time(self):
        self.write("deep.ttl", "ex:a ex:p " + "<<" * 2000000)
        self.assertIn("truncated", self.expect(2, "--max-nesting", "none", "deep.ttl").stderr)

    def test_librdf_store_is_refused_what_it_cannot_hold(self):
        self.write("shapes.ttl", "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:in () ] .")
        for data, name in ((DATA, "triple terms"), ('ex:a ex:p "x"@ar--rtl .', "base directions")):
            run = self.expect(
                2, "-s", "shapes.ttl", self.write("data.ttl", data), "-o", "librdf:sqlite:out.db"
            )
            self.assertRegex(run.stderr, f"librdf cannot hold the {name} of RDF 1.2.*sh:value")


def check_constraint(test, constraint, value, conforms):
    test.write("shapes.ttl", f"ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; {constraint} ] .")
    test.expect(0 if conforms else 1, "-s", "shapes.ttl", test.write("data.ttl", f"ex:a ex:p {value} ."))


for number, case in enumerate(CONSTRAINTS):
    add_test(Rdf12, f"{case[0].split()[0]} judges the value of case {number}", check_constraint, *case)
