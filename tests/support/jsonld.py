"""JSON-LD documents through the command."""

import json

from .command import CommandTest
from .rdf import isomorphic, parse_ntriples, parse_terms, spell_json_term

EX = "http://example.org/"
VOCABULARY = {"@vocab": EX, "ex": EX}
NAMED = "ex:Named sh:targetClass ex:Boat ; sh:property [ sh:path ex:name ; sh:minCount 1 ] ."
BOAT = {"@id": EX + "a", "@type": "Boat"}


class JsonLdTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("shapes.ttl", NAMED)

    def save(self, name, document):
        """A document is text, bytes, or a value to be written with one key on each line."""
        if not isinstance(document, (str, bytes)):
            document = json.dumps(document, indent=1)
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(document if isinstance(document, bytes) else document.encode())
        return name

    def triples(self, *arguments, **options):
        self.write("all.rq", "CONSTRUCT WHERE { ?s ?p ?o }")
        return parse_ntriples(self.expect(0, "--query", "all.rq", "-f", "nt", *arguments, **options).stdout)

    def named_quads(self, *arguments, **options):
        self.write("named.rq", "SELECT * { GRAPH ?g { ?s ?p ?o } }")
        answer = json.loads(self.expect(0, "--query", "named.rq", "-f", "json", *arguments, **options).stdout)
        return [tuple(spell_json_term(row[name]) for name in "spog") for row in answer["results"]["bindings"]]

    def assert_same(self, rows, expected):
        """`expected` is N-Triples or N-Quads with "|" for line ends, and short IRIs such as <ex:a>."""
        for name, iri in (
            ("ex", EX),
            ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
            ("xsd", "http://www.w3.org/2001/XMLSchema#"),
        ):
            expected = expected.replace(f"<{name}:", f"<{iri}")
        wanted = [parse_terms(line) for line in expected.split("|") if line.strip()]
        self.assertTrue(isomorphic(rows, wanted), f"\n{sorted(rows)}\n{sorted(wanted)}")

    def places(self, *arguments, **options):
        """Those of the results, where nothing may go unchecked."""
        report = self.report("-s", "shapes.ttl", *arguments, **options)
        self.assertEqual(report["unchecked"], [])
        return sorted(f"{each['location']['file']}:{each['location']['line']}" for each in report["results"])

    def refusal(self, *arguments, status=2, **options):
        return self.expect(status, "-s", "shapes.ttl", *arguments, **options).stderr
