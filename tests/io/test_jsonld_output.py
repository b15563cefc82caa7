"""Reports and triples written as JSON-LD."""

import json

from support import PREFIXES, add_test, isomorphic, parse_ntriples
from support.convert import UNSUPPORTED, Document, convert, rewrite
from support.jsonld import JsonLdTest

GRAPHS = {
    "no triple": "",
    "numbers": 'ex:a ex:p 1, 01, +1, -0, 1.50, 1e0, 12345678901234567890123, true, "1"^^xsd:boolean .',
    "strings": r'ex:a ex:p "", "@id", "a\"\\\n\u0000\u001B\u202E\U0001F600", "x"@en-GB, " [1] "^^rdf:JSON .',
    "types of all kinds": 'ex:a a ex:T, "T", [], <<( ex:a a ex:T )>> .',
    "lists and blank nodes": "[] ex:p (1 () [ ex:q _:x ]) . _:x ex:p _:x .",
    "directions": 'ex:a ex:p "x"@ar--rtl, "x"@ar, "y" .',
    "triple terms": '_:x ex:p <<( _:x ex:q <<( ex:a a "x"@en--ltr )>> )>> . ex:a ex:p 1 {| ex:q 2 |} .',
    "prefixes that JSON-LD reads otherwise": "@prefix : <x:a/> . @prefix urn: <x:b/> . @prefix y: <y:> . "
    "@prefix n: <x:n_> . @prefix http: <x:h/> . :a urn:b y:c, n:d, http:e, <urn:f>, <ex:g>, ex:h .",
}
RULE = """ex:a a ex:Boat .
ex:Named sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:p ; sh:object 1 ] ."""


class Output(JsonLdTest):
    def check_reads_back(self, turtle):
        document = Document((PREFIXES + turtle).encode())
        (original,), (copy,) = convert([document]), rewrite([document], "json-ld")
        self.assertTrue(isomorphic(original.triples, copy.triples), copy.content)
        written = convert([document], "json-ld")[0].content.decode()
        self.assertEqual(list(json.loads(written)), ["@context", "@graph"])
        self.assertNotRegex(written, "[\0\x1b\u202e]")

    def test_iri_that_would_be_dropped_is_refused(self):
        (written,) = convert([Document(b"<x:a> <x:p#q#r> 1 .")], "json-ld")
        self.assertEqual(written.status, UNSUPPORTED)
        self.assertIn("<x:p#q#r>", written.message)

    def test_report_is_the_same_graph_as_in_ntriples(self):
        run = ("-s", "shapes.ttl", self.write("d.ttl", "ex:a a ex:Boat . [] a ex:Boat ."))
        self.expect(1, *run, "-f", "json-ld", "-o", "report.jsonld")
        expected = parse_ntriples(self.expect(1, *run, "-f", "ntriples").stdout)
        self.assertTrue(isomorphic(self.triples("report.jsonld"), expected))

    def test_inferred_and_constructed_triples_follow_the_format_or_the_extension(self):
        run = ("shapes.ttl", self.write("d.ttl", RULE))
        self.write("q.rq", "CONSTRUCT WHERE { ?s ex:p ?o }")
        self.expect(1, *run, "--inferred", "a.jsonld")
        self.expect(0, *run, "--rules-only", "-o", "b.jsonld")
        self.expect(0, *run, "--rules-only", "-f", "json-ld", "-o", "c")
        self.expect(0, *run, "--query", "q.rq", "-f", "json-ld", "-o", "d.jsonld")
        for name in ("a.jsonld", "b.jsonld", "c", "d.jsonld"):
            self.assertEqual(json.loads(self.read(name))["@graph"], [{"@id": "ex:a", "ex:p": 1}])


for name, turtle in GRAPHS.items():
    add_test(Output, f"graph with {name} reads back the same", Output.check_reads_back, turtle)
