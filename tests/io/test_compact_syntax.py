"""The SHACL compact syntax, against the Turtle that it stands for as Raptor reads that."""

from support import SHARED, CommandTest, add_test, isomorphic, needs_shared, read_rdf
from support.convert import BAD_RDF, LIMIT, Document, convert

START = "BASE <http://example.org/>\nPREFIX ex: <http://example.org/>\n"

# The body of a shape, and what it says of the shape.
BODIES = {
    "counts": (
        "ex:p [0..*] . ex:q [ 2 .. 10 ] .",
        "sh:property [ sh:path ex:p ], [ sh:path ex:q ; sh:minCount 2 ; sh:maxCount 10 ]",
    ),
    "types": (
        "ex:p xsd:gYear rdf:HTML ex:C IRIOrLiteral .",
        """sh:property [ sh:path ex:p ; sh:datatype xsd:gYear, rdf:HTML ; sh:class ex:C ;
           sh:nodeKind sh:IRIOrLiteral ]""",
    ),
    "a path": (
        "^ex:a* / (ex:b|ex:c?) | ex:d+ .",
        """sh:property [ sh:path [ sh:alternativePath ( ( [ sh:inversePath [ sh:zeroOrMorePath ex:a ] ]
           [ sh:alternativePath ( ex:b [ sh:zeroOrOnePath ex:c ] ) ] ) [ sh:oneOrMorePath ex:d ] ) ] ]""",
    ),
    "alternatives and negations": (
        "ex:p !@ex:T | @<U> | { ex:q IRI . } minLength=1 .",
        """sh:property [ sh:path ex:p ; sh:minLength 1 ; sh:or ( [ sh:not [ sh:node ex:T ] ] [ sh:node ex:U ]
           [ sh:node [ sh:property [ sh:path ex:q ; sh:nodeKind sh:IRI ] ] ] ) ]""",
    ),
    "parameters of the node": (
        "closed=true ignoredProperties=[] . !class=ex:C|in=[1 -2.5 'a'@en \"b\"^^ex:t ex:c] .",
        """sh:closed true ; sh:ignoredProperties () ;
           sh:or ( [ sh:not [ sh:class ex:C ] ] [ sh:in ( 1 -2.5 "a"@en "b"^^ex:t ex:c ) ] )""",
    ),
    "a string before a shape": (
        'ex:p message="m" @ex:T . ex:q message="n"@en @ex:U.',
        """sh:property [ sh:path ex:p ; sh:message "m" ; sh:node ex:T ],
           [ sh:path ex:q ; sh:message "n"@en ; sh:node ex:U ]""",
    ),
}

MISTAKES = {
    "shape ex:S {\n  ex:p [1..1]\n}": r":5:1: expected a count, .* or '\.', found `}`",
    "shape ex:S {\n  ex:p minCount=1 .\n}": ":4:8: .*found `minCount`",
    "shape ex:S {\n  ex:p [1] .\n}": r":4:10: expected '\.\.'",
    "shape ex:S {\n  no:p .\n}": ":4:3: .*`PREFIX no: <...>`",
    "shape ex:S {\n  uniqueLang=true .\n}": ":4:3: expected a parameter of a node shape",
    "Shape ex:S {}": ":3:1: expected `shape`",
}

SAMPLE = START + 'shape ex:S -> ex:C {\n  ex:p [0..1] .\n  ex:q\n    in=["é"] .\n}\n'


class CompactSyntax(CommandTest):
    def validate(self, name, content, *options):
        (self.folder / name).write_bytes(content)
        (result,) = self.report("-s", name, *options, self.write("data.ttl", "ex:a a ex:C ; ex:q 1 ."))[
            "results"
        ]
        return result

    def test_any_encoding_line_end_or_name_gives_the_same_result(self):
        expected = self.validate("shapes.shaclc", SAMPLE.encode())
        for content in (SAMPLE.encode("utf-16"), SAMPLE.replace("\n", "\r\n").encode("utf-8-sig")):
            self.assertEqual(self.validate("shapes.shaclc", content), expected)
        self.assertEqual(self.validate("shapes.txt", SAMPLE.encode())["value"], expected["value"])

    def test_ill_formed_shape_is_reported_at_its_line(self):
        self.write("shapes.shaclc", START + 'shape ex:S -> ex:C {\n  ex:p\n    minLength="two" .\n}')
        run = self.expect(2, "-s", "shapes.shaclc", self.write("data.ttl", "ex:a a ex:C ."))
        self.assertRegex(run.stderr, "shapes.shaclc:5: .*sh:minLength")

    def test_import_may_be_in_the_compact_syntax_too(self):
        self.write("base.shaclc", SAMPLE.replace("BASE <http://example.org/>", "BASE <urn:base>"))
        result = self.validate("all.shaclc", b"IMPORTS <urn:base>", "--import-dir", ".")
        self.assertEqual(result["value"]["value"], "1")

    def test_file_without_shapes_is_reported_as_empty(self):
        files = [self.write(name, text) for name, text in (("a.shaclc", SAMPLE), ("b.shaclc", START))]
        report = self.report("-s", files[0], "-s", files[1], self.write("data.ttl", "ex:a a ex:C ."))
        self.assertEqual([each["kind"] for each in report["unchecked"]], ["empty-document"])

    def test_shape_that_is_cut_short_is_refused(self):
        cuts = range(len(START) + 1, len(SAMPLE.encode()) - 1)
        outcomes = convert([Document(SAMPLE.encode()[:length], "shaclc") for length in cuts])
        self.assertEqual({outcome.status for outcome in outcomes}, {BAD_RDF})

    def test_nesting_is_limited_however_high_the_limit(self):
        for opening in ("ex:p {", "("):
            deep = START + "shape ex:S {" + opening * 500000
            self.assertEqual(convert([Document(deep.encode(), "shaclc")])[0].status, LIMIT)
            run = self.expect(
                3, "--max-nesting", "1000000", "--check-shapes", "-s", self.write("deep.shaclc", deep)
            )
            self.assertIn("too deeply for this thread's stack", run.stderr)

    @needs_shared("w3c/shaclc")
    def test_each_published_pair_is_the_same_graph(self):
        paths = sorted((SHARED / "w3c/shaclc/valid").glob("*.shaclc"))
        self.assertEqual(len(paths), 32)
        outcomes = convert([Document(path.read_bytes(), "shaclc", "urn:x-base:default") for path in paths])
        for path, read in zip(paths, outcomes):
            self.assertTrue(isomorphic(read.triples, read_rdf(path.with_suffix(".ttl"))), path.name)


def check_body(test, body, meaning):
    (read,) = convert([Document(f"{START}shapeClass ex:S {{ {body} }}".encode(), "shaclc")])
    turtle = f"ex: a <http://www.w3.org/2002/07/owl#Ontology> . ex:S a sh:NodeShape, rdfs:Class ; {meaning} ."
    test.assertTrue(
        isomorphic(read.triples, read_rdf(test.folder / test.write("meant.ttl", turtle))), read.content
    )


def check_mistake(test, text, message):
    run = test.expect(2, "--check-shapes", "-s", test.write("shapes.shaclc", START + text))
    test.assertRegex(run.stderr, "shapes.shaclc" + message)


for title, pair in BODIES.items():
    add_test(CompactSyntax, f"{title} can be written", check_body, *pair)
for number, mistake in enumerate(MISTAKES.items()):
    add_test(CompactSyntax, f"mistake {number} is refused at its place", check_mistake, *mistake)
