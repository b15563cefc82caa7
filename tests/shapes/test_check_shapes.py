"""--check-shapes: status 2 for what is ill-formed, 1 for likely slips alone, and 0 for neither."""

from support import add_test
from support.shapes import ShapesTest

S = "ex:S sh:targetClass ex:C ; "
P = S + "sh:path ex:p ; "

# Shapes with one slip, and words of its line.
SLIPS = {
    "a graph without shapes": ("ex:a a ex:C", "has no shapes"),
    "a misspelt property": (P + "sh:minCont 1", "did you mean sh:minCount?"),
    "swapped letters": (P + "sh:datatpye xsd:string", "did you mean sh:datatype?"),
    "counts that cross": (
        P + "sh:minCount 2 ; sh:maxCount 1",
        "nothing meets both sh:minCount 2 and sh:maxCount 1",
    ),
    "an open range without room": (P + "sh:minInclusive 1 ; sh:maxExclusive 1.0", "nothing meets both"),
    "flags without a pattern": (P + "sh:flags 'i'", "no effect without sh:pattern"),
    "ignored properties of an open shape": (
        S + "sh:ignoredProperties ( ex:p )",
        "no effect without sh:closed",
    ),
    "a qualified shape without a count": (
        P + "sh:qualifiedValueShape ex:S",
        "no effect without sh:qualifiedMinCount",
    ),
    "a query directly on a shape": (S + "sh:select 'SELECT $this {}'", "it belongs under sh:sparql"),
    "a misspelt datatype": (P + "sh:datatype xsd:datetime", "did you mean xsd:dateTime?"),
    "a datatype in the wrong namespace": (P + "sh:datatype xsd:langString", "did you mean rdf:langString?"),
    "rdfs:Literal as datatype": (P + "sh:datatype rdfs:Literal", "sh:nodeKind sh:Literal?"),
    "a datatype as class": (P + "sh:class xsd:string", "did you mean sh:datatype?"),
    "a class and a datatype": (P + "sh:class ex:D ; sh:datatype xsd:string", "use sh:or"),
    "a class as sh:node": (P + "sh:node ex:D . ex:D a owl:Class", "did you mean sh:class?"),
    "a list as sh:hasValue": (P + "sh:hasValue ( 1 2 )", "did you mean sh:in?"),
    "an empty choice": (P + "sh:or ()", "nothing meets an empty sh:or"),
    "a closed class without rdf:type": (S + "sh:closed true", "sh:closed forbids rdf:type"),
    "a misspelt severity": (P + "sh:severity sh:warning", "did you mean sh:Warning?"),
    "a shape without a target": ("ex:S a sh:NodeShape ; sh:class ex:C", "it checks nothing"),
    "a class that is not typed as a shape": (
        "ex:C a rdfs:Class ; sh:property [ sh:path ex:p ]",
        "and a sh:NodeShape",
    ),
    "rules without a target": (
        "ex:S sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:p ; sh:object 1 ]",
        "its rules never run",
    ),
    "a message with a variable that is not selected": (
        S + "sh:sparql [ sh:message '{$this} has {?n}' ; sh:select 'SELECT $this { $this ex:p ?n }' ]",
        "names ?n, which the query does not select",
    ),
    "a query that ignores its focus node": (
        S + "sh:sparql [ sh:select 'SELECT $this { ?s ex:p 1 }' ]",
        "never uses $this",
    ),
    "an unknown function": (S + "sh:sparql [ sh:select 'SELECT $this { FILTER ex:nope($this) }' ]", "nope"),
    "a component without a mandatory parameter's value": (
        S + "ex:j 1 . ex:K a sh:ConstraintComponent ; sh:parameter [ sh:path ex:k ], [ sh:path ex:j ] ; "
        "sh:validator [ sh:ask 'ASK {}' ]",
        "ex:K does not apply, as the shape has ex:j but no ex:k",
    ),
    "what only --strict refuses": (P + "sh:pattern 'a', 'b'", "accepted, as the mode is not strict"),
    "a rule that may never end": (
        S + "sh:rule [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { [] a ex:C } {}' ]",
        "it may never end",
    ),
}

# Shapes, data, and words of the one line, or None where nothing is amiss.
AGAINST_DATA = {
    "a target class in another namespace": (
        "ex:S sh:targetClass <http://schema.org/Person>",
        "ex:a a <https://schema.org/Person>",
        "no class <http://schema.org/Person>; did you mean <https://schema.org/Person>",
    ),
    "an implicit target in another namespace": (
        "ex:C a rdfs:Class, sh:NodeShape",
        "ex:a a <urn:x#C>",
        "did you mean <urn:x#C>",
    ),
    "a class in the wrong case": (
        P + "sh:class ex:person",
        "ex:a a ex:C, ex:Person",
        "did you mean ex:Person?",
    ),
    "a misspelt step of a path": (
        S + "sh:path ( ex:p ex:adress )",
        "ex:a ex:p [ ex:address 1 ]",
        "no property ex:adress; did you mean ex:address?",
    ),
    "a property of a query in another namespace": (
        S + "sh:sparql [ sh:select 'SELECT $this { $this ex:age 0 }' ]",
        "ex:a <urn:x:age> 0",
        "did you mean <urn:x:age>",
    ),
    "a target node in another namespace": (
        "ex:S sh:targetNode ex:alice",
        "<urn:x:alice> ex:p 1",
        "did you mean <urn:x:alice>",
    ),
    "a target near a class that another shape uses": (
        "ex:S sh:targetClass ex:Employe ; sh:class ex:Employee",
        "ex:a a ex:Employee",
        "did you mean ex:Employee?",
    ),
    "a class that is merely absent": (S + "sh:class ex:Person", "ex:a a ex:Robot", None),
    "a class that has only subclasses": (
        S + "sh:class ex:C",
        "ex:D rdfs:subClassOf ex:C . ex:a a <urn:x:C>",
        None,
    ),
    "a namesake of rdf:type": (S + "sh:equals ex:type", "ex:a a ex:C", None),
    "a namesake that another shape uses": (S + "sh:class <urn:x:C>", "ex:a a <urn:x:C>", None),
    "a property that a rule infers": (
        S + "sh:equals ex:q ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; "
        "sh:object 1 ]",
        "ex:a <urn:x:q> 1",
        None,
    ),
}


class CheckShapes(ShapesTest):
    def problems(self, status, shapes, *arguments):
        """The lines that report a problem."""
        run = self.expect(status, "--check-shapes", "-s", self.write("shapes.ttl", shapes + " ."), *arguments)
        return [line for line in run.stdout.splitlines() if line.startswith(("error:", "warning:"))]

    def check_slip(self, shapes, words, *arguments):
        (line,) = self.problems(1, shapes, *arguments)
        self.assertRegex(line, r"^warning: shapes\.ttl:1\b")
        self.assertIn(words, line)

    def check_against_data(self, shapes, data, words):
        data = self.write("data.ttl", data + " .")
        if words:
            self.check_slip(shapes, words, data)
        else:
            self.assertEqual(self.problems(0, shapes, data), [])

    def test_sound_shapes_have_no_problems(self):
        shapes = f"""{S}sh:closed true ; sh:ignoredProperties ( rdf:type ) ; sh:severity ex:Mine ;
          sh:node ex:T ;
          sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype rdf:HTML ; ex:k 1 ] ;
          sh:sparql [ sh:message "{{$this}} {{?value}}" ;
          sh:select "SELECT $this ?value {{ $this ex:p ?value }}" ] .
        ex:T sh:or ( [ sh:datatype xsd:QName ] [ sh:datatype ex:Integer ] ) .
        ex:K a sh:ConstraintComponent ; sh:parameter [ sh:path ex:k ; sh:datatype xsd:integer ] ;
        sh:message "{{$k}}" ;
          sh:validator [ sh:ask "ASK {{ FILTER ($value = $k) }}" ]"""
        self.assertEqual(self.problems(0, shapes, "--shacl-version", "1.2"), [])
        self.assertEqual(self.problems(0, shapes.replace("ex:Mine", "sh:Info")), [])

    def test_a_difference_between_versions_is_a_note_and_no_problem(self):
        shapes = self.write("shapes.ttl", f"{S}sh:path ex:p ; sh:defaultValue 1 ; sh:minCount 0 .")
        note, summary = self.expect(0, "--check-shapes", "-s", shapes).stdout.splitlines()
        self.assertRegex(note, r"^note: .*shapes.ttl:\d+: ex:S: SHACL 1.0 and 1.2 differ.*sh:defaultValue")
        self.assertEqual(summary, "The shapes are well-formed: 0 errors, 0 warnings.")
        self.assertNotIn("differ", self.expect(0, "-m", shapes).stderr)

    def test_every_fault_is_listed_with_its_own_line(self):
        faults = [
            "ex:S sh:targetClass 'C' ;",
            "  sh:path [] ;",
            "  sh:minCount 'one' ;",
            "  sh:pattern '(' ;",
            "  sh:js [] ;",
            "  sh:sparql [ sh:select 'SELECT' ] ;",
            "  sh:rule [ a ex:Unknown ] ,",
            "    [ a sh:TripleRule ] .",
            "ex:f a sh:SPARQLFunction ; sh:ask 'ASK {' .",
            "[] sh:datatype 1",
        ]
        problems = self.problems(2, "\n".join(faults))
        lines = [int(line.split(":")[2]) for line in problems if line.startswith("error:")]
        self.assertCountEqual(lines, range(1, len(faults) + 1), problems)

    def test_strict_turns_what_is_accepted_into_errors(self):
        (line,) = self.problems(2, S + "sh:sparql [ sh:select 'SELECT $this { $this ex:p 1 }' ]", "--strict")
        self.assertIn("error:", line)

    def test_a_slip_is_not_reported_by_an_ordinary_run(self):
        self.assertEqual(self.diagnostics(P + "sh:minLength 2 ; sh:maxLength 1 .", "ex:a a ex:C ."), "")


for name, row in SLIPS.items():
    add_test(CheckShapes, name + " is a slip", CheckShapes.check_slip, *row)
for name, row in AGAINST_DATA.items():
    add_test(
        CheckShapes, name + (" is a slip" if row[2] else " is no slip"), CheckShapes.check_against_data, *row
    )
