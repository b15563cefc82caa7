"""--query as a user sees it: the formats of its answers, and its errors."""

import csv
import io
import re

from support.answers import rows_of_json, rows_of_xml
from support.command import CommandTest
from support.rdf import isomorphic, parse_ntriples, parse_terms, read_rdf

XSD = "http://www.w3.org/2001/XMLSchema#"
DATA = r"""
ex:a ex:rank 1 ; ex:value ex:b .
ex:b ex:rank 2 ; ex:value "say \"<hi>\", &\r\n\tgo"@en-GB .
ex:c ex:rank 3 ; ex:value "1e0"^^xsd:double .
ex:d ex:rank 4 .
ex:e ex:rank 5 ; ex:value "\u65E5\u672C" .
"""
SELECT = "SELECT ?value ?rank { ?s ex:rank ?rank OPTIONAL { ?s ex:value ?value } } ORDER BY ?rank"
VALUES = [
    "<http://example.org/b>",
    '"say \\"<hi>\\", &\\r\\n\tgo"@en-gb',
    f'"1e0"^^<{XSD}double>',
    None,
    '"\u65e5\u672c"',
]
ROWS = [
    {"rank": f'"{rank}"^^<{XSD}integer>'} | ({"value": value} if value else {})
    for rank, value in enumerate(VALUES, 1)
]
DRIVES_TERMINAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202e]|\r(?!\n)")


class QueryTest(CommandTest):
    def query(self, query, *options, data=DATA, status=0):
        return self.expect(
            status, "--query", self.write("q.rq", query), *options, self.write("data.ttl", data)
        )

    def answer(self, query, answer_format, *options, data=DATA):
        """From a file, so that line ends stay as they are written."""
        self.query(query, "-f", answer_format, "-o", "answer", *options, data=data)
        return (self.folder / "answer").read_bytes().decode()


class Formats(QueryTest):
    def test_the_default_is_an_aligned_table(self):
        self.assertEqual(
            self.query(SELECT).stdout,
            "?value                           ?rank\n"
            "-------------------------------  -----\n"
            "ex:b                             1\n"
            '"say \\"<hi>\\", &\\r\\n\\tgo"@en-GB  2\n'
            '"1e0"^^xsd:double                3\n'
            "                                 4\n"
            '"\u65e5\u672c"                           5\n'
            "5 rows\n",
        )

    def test_one_long_cell_is_whole_and_does_not_widen_its_column(self):
        table = self.query("SELECT * { VALUES (?a ?b) { (1 2) ('" + "x" * 200 + "' 3) } }").stdout
        self.assertEqual(table.splitlines()[2:4], ["1   2", '"' + "x" * 200 + '"  3'])

    def test_the_table_prefers_the_prefixes_of_the_query(self):
        table = self.query(
            "PREFIX ex: <urn:x:> PREFIX e: <http://example.org/> SELECT * { VALUES ?x { e:a ex:a } }"
        )
        self.assertEqual(table.stdout.splitlines()[2:], ["e:a", "ex:a", "2 rows"])

    def test_json_and_xml_hold_every_term(self):
        self.assertEqual(rows_of_json(self.answer(SELECT, "json")), (["value", "rank"], ROWS))
        self.assertEqual(rows_of_xml(self.answer(SELECT, "xml")), (["value", "rank"], ROWS))

    def test_csv_holds_the_plain_text(self):
        self.assertEqual(
            self.answer(SELECT, "csv"),
            "value,rank\r\nhttp://example.org/b,1\r\n"
            '"say ""<hi>"", &\r\n\tgo",2\r\n1e0,3\r\n,4\r\n\u65e5\u672c,5\r\n',
        )

    def test_csv_keeps_a_row_of_one_unbound_variable(self):
        self.assertEqual(list(csv.reader(io.StringIO(self.answer("SELECT ?x {}", "csv")))), [["x"], [""]])

    def test_tsv_holds_terms_as_in_turtle(self):
        heading, *rows = [line.split("\t") for line in self.answer(SELECT, "tsv").splitlines()]
        self.assertEqual(heading, ["?value", "?rank"])
        self.assertEqual([(parse_terms(value) or [None])[0] for value, _ in rows], VALUES)
        self.assertEqual([rank for _, rank in rows], list("12345"))

    def test_tsv_uses_no_prefix(self):
        self.assertEqual(
            self.answer("SELECT ('x'^^xsd:integer AS ?x) {}", "tsv"), f'?x\n"x"^^<{XSD}integer>\n'
        )

    def test_a_blank_node_has_one_label_in_every_format(self):
        query, data = "SELECT ?a ?b { ?a ex:p ?b }", "_:x ex:p _:x ."
        _, [row] = rows_of_json(self.answer(query, "json", data=data))
        self.assertRegex(row["a"], "^_:.")
        self.assertEqual(rows_of_xml(self.answer(query, "xml", data=data))[1], [row])
        for name in ("text", "csv", "tsv"):
            self.assertEqual(re.findall(r"_:\w+", self.answer(query, name, data=data)), [row["a"]] * 2)

    def test_no_rows_and_no_columns_are_well_formed(self):
        for query, expected in (("SELECT ?x { FILTER (false) }", (["x"], [])), ("SELECT * {}", ([], [{}]))):
            self.assertEqual(rows_of_json(self.answer(query, "json")), expected)
            self.assertEqual(rows_of_xml(self.answer(query, "xml")), expected)
        self.assertEqual(self.answer("SELECT * {}", "text"), "1 row\n")

    def test_ask_is_written_in_every_format(self):
        for query, expected in (("ASK {}", True), ("ASK { ?s ex:absent ?o }", False)):
            self.assertIs(rows_of_json(self.answer(query, "json")), expected)
            self.assertIs(rows_of_xml(self.answer(query, "xml")), expected)
            for name in ("text", "csv", "tsv"):
                self.assertEqual(self.answer(query, name).strip(), str(expected).lower())

    def test_construct_is_written_in_every_rdf_syntax(self):
        query = "CONSTRUCT { [] ex:of ?v } { ex:a ex:value ?v }"
        expected = [("_:x", "<http://example.org/of>", "<http://example.org/b>")]
        self.assertIn("ex:of ex:b", self.query(query).stdout)
        for syntax in ("turtle", "ntriples", "rdfxml"):
            self.answer(query, syntax)
            self.assertTrue(isomorphic(read_rdf(self.folder / "answer", syntax), expected), syntax)

    def test_a_format_that_does_not_fit_names_those_that_do(self):
        self.assertIn("text, json, xml, csv or tsv", self.query(SELECT, "-f", "turtle", status=2).stderr)
        self.assertIn("ntriples", self.query("DESCRIBE ex:a", "-f", "csv", status=2).stderr)

    def test_control_characters_cannot_drive_a_terminal(self):
        terms = r"'\u001B[2J\u0007\u0000\u009B\u007F\rx\u202E' <urn:\u009B> 'a'^^<urn:\u009B>"
        query = "SELECT * { VALUES ?x { " + terms + " } }"
        for name in ("text", "json", "csv", "tsv"):
            self.assertNotRegex(self.answer(query, name), DRIVES_TERMINAL, name)
        self.assertIn("\x1b[2J\x07\x00\x9b", rows_of_json(self.answer(query, "json"))[1][0]["x"])

    def test_xml_escapes_the_control_characters_that_it_can_hold(self):
        written = self.answer(r"SELECT ('\u009B\u202E\r' AS ?x) {}", "xml")
        self.assertNotRegex(written, DRIVES_TERMINAL)
        self.assertEqual(rows_of_xml(written)[1], [{"x": '"\x9b\u202e\\r"'}])

    def test_xml_refuses_the_others_and_leaves_no_file(self):
        run = self.query(r"SELECT ('\u001B' AS ?x) {}", "-f", "xml", "-o", "answer", status=2)
        self.assertIn("U+001B", run.stderr)
        self.assertFalse((self.folder / "answer").exists())


class Inputs(QueryTest):
    def test_a_syntax_error_shows_the_line_and_a_caret(self):
        run = self.query("SELECT *\nWHERE {\n  ?s ex:p ] }", status=2)
        self.assertIn(
            "q.rq:3:11: expected an object, but found `]`\n    ?s ex:p ] }\n            ^\n", run.stderr
        )
        self.assertEqual(run.stdout, "")

    def test_an_empty_query_is_an_error(self):
        self.assertIn("expected SELECT", self.query("", status=2).stderr)

    def test_service_is_refused_even_when_silent(self):
        run = self.query("ASK { SERVICE SILENT <urn:example:service> {} }", status=2)
        self.assertIn("SERVICE is not supported: libshacl never uses the network", run.stderr)

    def test_from_reads_no_file_by_itself(self):
        self.write("other.ttl", "ex:a ex:p 1 .")
        query = "ASK FROM <other.ttl> { ex:a ex:p 1 }"
        self.assertIn("other.ttl> names no graph that is loaded", self.query(query, status=2).stderr)
        self.assertEqual(self.query(query, "--named-graph", "other.ttl").stdout, "true\n")

    def test_strict_takes_no_prefix_from_the_data(self):
        self.assertIn("`ex:` is not declared", self.query("ASK { ex:a ?p ?o }", "--strict", status=2).stderr)

    def test_an_unknown_function_warns_once(self):
        self.assertEqual(self.query("ASK { FILTER (ex:f(1) || ex:f(2)) }").stderr.count("is unknown"), 1)

    def test_the_query_calls_a_function_that_no_shape_calls(self):
        function = """ex:twice a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ;
          sh:select "SELECT (2 * $x AS ?result) {}" ."""
        options = ("SELECT (ex:twice(21) AS ?y) {}", "tsv", "-s", self.write("function.ttl", function))
        self.assertEqual(self.answer(*options), "?y\n42\n")
        self.assertEqual(self.answer(*options, "--no-rules"), "?y\n42\n")

    def test_the_query_sees_what_rules_infer(self):
        rule = """ex:S sh:targetNode ex:a ; sh:rule [ a sh:SPARQLRule ;
          sh:construct "CONSTRUCT { $this ex:seen true } WHERE {}" ] ."""
        options = ("CONSTRUCT WHERE { ?s ex:seen ?o }", "ntriples", "-s", self.write("rule.ttl", rule))
        self.assertEqual(len(parse_ntriples(self.answer(*options))), 1)
        self.assertEqual(self.answer(*options, "--no-rules"), "")
