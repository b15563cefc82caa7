"""What is refused, what only --strict refuses, and what warns."""

from support import add_test
from support.command import shaclrun
from support.shapes import ShapesTest

S = "ex:S sh:targetClass ex:C ; "
P = S + "sh:path ex:p ; "
COMPONENT = S + "ex:k 1 . ex:K a sh:ConstraintComponent ; "
CALL = S + "sh:expression [ ex:f ( 1 ) ] . ex:f a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ; "
ASK = 'sh:validator [ sh:ask "ASK { FILTER (false) }" ]'


def rule(object_):
    return f"{S}sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object {object_} ]"


def select(query, more=""):
    return f'{S}sh:sparql [ sh:select "{query}" ; {more} ]'


# The shapes, and words of the message.
REFUSED = {
    "a count that is a string": (
        P + 'sh:minCount "1"',
        'ex:S: sh:minCount takes an xsd:integer of 0 or more, not "1"',
    ),
    "a negative count": (P + "sh:maxCount -1", "not -1"),
    "a decimal length": (S + "sh:minLength 1.5", "not 1.5"),
    "two counts": (P + "sh:minCount 1, 2", "sh:minCount takes one value, but has 2"),
    "two datatypes": (S + "sh:datatype xsd:int, xsd:long", "sh:datatype takes one value"),
    "a count on a node shape": (S + "sh:minCount 1", "this shape has no sh:path"),
    "sh:lessThan on a node shape": (S + "sh:lessThan ex:p", "sh:lessThan is for property shapes"),
    "a literal as class": (S + 'sh:class "C"', "sh:class takes an IRI"),
    "a literal in a list of classes": (S + "sh:class ( ex:A 1 )", "sh:class"),
    "a list as target class": ("ex:S sh:targetClass ( ex:C )", "sh:targetClass takes an IRI, not a list"),
    "a literal as target predicate": ('ex:S sh:targetSubjectsOf "p"', "sh:targetSubjectsOf takes an IRI"),
    "an unknown node kind": (S + "sh:nodeKind sh:URI", "not sh:URI"),
    "an IRI as bound": (S + "sh:minInclusive ex:zero", "takes a literal"),
    "a string as flag": (S + 'sh:closed "true"', "takes true or false"),
    "a string as sh:deactivated": (S + 'sh:deactivated "yes"', "takes true or false"),
    "a literal as severity": (S + 'sh:severity "high"', "sh:severity takes an IRI"),
    "an IRI as message": (S + "sh:message ex:m", "sh:message takes a string"),
    "a broken pattern": (S + 'sh:pattern "(a"', "ex:S: in sh:pattern"),
    "an unknown pattern flag": (S + 'sh:pattern "a" ; sh:flags "z"', "ex:S: in sh:pattern"),
    "sh:in without a list": (S + "sh:in ex:a", "sh:in takes a list"),
    "sh:or without a list": (S + "sh:or [ sh:class ex:A ]", "sh:or takes a list"),
    "a list without an end": (S + "sh:in [ rdf:first 1 ]", "cell 1 has no rdf:rest"),
    "a list that forks": (
        S + "sh:in [ rdf:first 1 ; rdf:rest [ rdf:first 2, 3 ; rdf:rest () ] ]",
        "cell 2 has more than one rdf:first",
    ),
    "a list that is its own rest": (S + "sh:in _:l . _:l rdf:first 1 ; rdf:rest _:l", "is cyclic"),
    "a list with a cycle further on": (
        S + "sh:and [ rdf:first [] ; rdf:rest _:a ] . "
        "_:a rdf:first [] ; rdf:rest [ rdf:first [] ; rdf:rest [ rdf:first [] ; rdf:rest _:a ] ]",
        "is cyclic",
    ),
    "a number among languages": (S + "sh:languageIn ( 'en' 1 )", "not 1"),
    "a literal among ignored properties": (
        S + "sh:closed true ; sh:ignoredProperties ( 'p' )",
        "takes an IRI",
    ),
    "a literal as shape": (S + "sh:or ( [] 'shape' )", "sh:or takes an IRI or a blank node"),
    "sh:property with a name that nothing describes": (S + "sh:property ex:T", "ex:T, has no sh:path"),
    "sh:property with a list": (S + "sh:property ( [ sh:path ex:p ] )", "a list, has no sh:path"),
    "sh:property with a count but no path": (
        S + "sh:property [ sh:minCount 1 ]",
        "this shape has no sh:path",
    ),
    "two paths": (S + "sh:path ex:p, ex:q", "sh:path takes one value"),
    "a literal as path": (S + "sh:path ( ex:p 'q' )", 'not "q"'),
    "an empty path": (S + "sh:path ()", "at least two members"),
    "an empty blank path": (S + "sh:path []", "a blank node in a path must be"),
    "a path of two kinds": (
        S + "sh:path [ sh:inversePath ex:p ; sh:oneOrMorePath ex:p ]",
        "cannot have both",
    ),
    "a path that is its own inverse": (S + "sh:path _:p . _:p sh:inversePath _:p", "the path is cyclic"),
    "a path that is its own step": (
        S + "sh:path _:p . _:p sh:alternativePath ( ex:p ( ex:q _:p ) )",
        "the path is cyclic",
    ),
    "sh:sparql with a string": (S + "sh:sparql 'SELECT $this {}'", "write sh:sparql [ sh:select"),
    "sh:sparql without a query": (S + "sh:sparql [ sh:ask 'ASK {}' ]", "has no sh:select"),
    "the wrong form of query": (select("ASK {}"), "takes a SELECT query, not an ASK query"),
    "an undeclared prefix": (select("SELECT $this { $this no:p 1 }"), "`no:` is not declared"),
    "a prefix with two namespaces": (
        select("SELECT $this { $this q:p 1 }", "sh:prefixes ex:one, ex:two")
        + ". ex:one sh:declare [ sh:prefix 'q' ; sh:namespace 'urn:1' ] . "
        "ex:two sh:declare [ sh:prefix 'q' ; sh:namespace 'urn:2' ]",
        "more than one namespace",
    ),
    "a declaration without a namespace": (
        select("SELECT $this { $this ex:p 1 }", "sh:prefixes [ sh:declare [ sh:prefix 'ex' ] ]"),
        "Its sh:declare is ill-formed",
    ),
    "FROM": (select("SELECT $this FROM <urn:g> {}"), "FROM is not supported"),
    "SERVICE": (select("SELECT $this { SERVICE <urn:s> {} }"), "SERVICE"),
    "an annotation without a property": (
        select("SELECT $this {}", "sh:resultAnnotation []"),
        "has no sh:annotationProperty",
    ),
    "a parameter without a path": (
        COMPONENT + "sh:parameter [], [ sh:path ex:k ]",
        "ex:K: the value of sh:parameter, a blank node, has no sh:path",
    ),
    "a parameter with a reserved name": (
        COMPONENT + "sh:parameter [ sh:path ex:value ] . ex:S ex:value 1",
        "cannot be named $value",
    ),
    "two parameters of one name": (
        COMPONENT + "sh:parameter [ sh:path ex:k ], [ sh:path <urn:x:k> ] . ex:S <urn:x:k> 1",
        "two parameters are named $k",
    ),
    "a validator without a query": (
        COMPONENT + "sh:parameter [ sh:path ex:k ] ; sh:validator []",
        "neither sh:select nor sh:ask",
    ),
    "a validator in JavaScript": (
        COMPONENT + "sh:parameter [ sh:path ex:k ] ; sh:validator [ sh:jsFunctionName 'k' ]",
        "JavaScript",
    ),
    "sh:js": (S + "sh:js [ sh:jsFunctionName 'check' ]", "ex:S: sh:js needs JavaScript"),
    "a function in JavaScript": (CALL + "sh:jsFunctionName 'f'", "ex:f: the function is in JavaScript"),
    "a function without a query": (CALL, "ex:f: a function needs either"),
    "a function that selects all of two variables": (
        CALL + "sh:select 'SELECT * { ?a a ?b }'",
        "one variable, not 2",
    ),
    "a called function with a reserved parameter": (
        CALL.replace("ex:x", "ex:shapesGraph") + "sh:ask 'ASK {}'",
        "ex:f: a parameter cannot be named $shapesGraph",
    ),
    "GROUP BY on an alias that the pattern binds too": (
        select("SELECT $this (COUNT(*) AS ?n) { $this ?p ?n } GROUP BY $this ?n"),
        "already in use",
    ),
    "bad SPARQL in a function": (CALL + "sh:ask 'ASK {'", "ex:f: in sh:ask"),
    "too many arguments": (CALL.replace("( 1 )", "( 1 2 )") + "sh:ask 'ASK {}'", "at most 1 argument, not 2"),
    "an unknown entailment regime": (
        S + "sh:class ex:C . ex:g sh:entailment ex:Magic",
        "regime ex:Magic is not supported",
    ),
    "an unknown target type": (
        "ex:S sh:target [ a ex:AllSubjects ]",
        "target type ex:AllSubjects is not supported",
    ),
    "a class as sh:target": ("ex:S sh:target ex:C", "write sh:targetClass"),
    "a target that does not select this": (
        "ex:S sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?s ?o { ?s ?p ?o }' ]",
        "must select ?this",
    ),
    "an unknown rule type": (
        S + "sh:rule [ a sh:JSRule ]",
        "rule 1 of ex:S: the rule type sh:JSRule is not supported",
    ),
    "a rule that says nothing": (S + "sh:rule ex:missing", "ex:missing: a rule needs the type"),
    "a SPARQL rule without a query": (
        S + "sh:rule [ a sh:SPARQLRule ; rdfs:label 'Mine' ]",
        'rule "Mine" of ex:S',
    ),
    "a triple rule with two objects": (rule("1, 2"), "sh:object takes one value"),
    "an order that is no number": (rule("1 ; sh:order 'first'"), "sh:order takes a number"),
    "a blank node that is no expression": (rule("[ a ex:Thing ]"), "is no node expression"),
    "an expression of two kinds": (rule("[ sh:path ex:p ; sh:union ( 1 2 ) ]"), "cannot have both"),
    "an empty union": (rule("[ sh:union () ]"), "at least two members"),
    "an expression that contains itself": (
        rule("_:e") + ". _:e sh:path ex:p ; sh:nodes _:e",
        "expression is cyclic",
    ),
    "an expression that no draft has": (
        rule("[ sh:average [ sh:path ex:p ] ]"),
        "with sh:average is not supported",
    ),
}


class Refused(ShapesTest):
    def check(self, shapes, words):
        self.assert_refused(shapes + " .", words)

    def test_a_message_names_the_line_and_the_owner_of_a_blank_shape(self):
        shapes = (
            "\nex:S sh:targetClass ex:C ;\n sh:property [ sh:path ( ex:p ex:q ) ;\n sh:name 'n' ;\n "
            "sh:maxCount 'one' ] ."
        )
        self.assertIn(
            "shapes.ttl:5:", self.assert_refused(shapes, "[sh:path ex:p/ex:q] of ex:S: sh:maxCount")
        )

    def test_bad_sparql_is_shown_with_its_line_and_a_caret(self):
        shapes = (
            f"\n{S}sh:rule [ a sh:SPARQLRule ;\n sh:construct '''CONSTRUCT {{ }}\nWHERE {{\n  "
            "$this ex:p ) }}''' ] ."
        )
        message = self.assert_refused(shapes, "rule 1 of ex:S: in sh:construct")
        self.assertIn("shapes.ttl:5:", message)
        query, caret = message.rstrip("\n").split("\n")[-2:]
        self.assertEqual(query.index(")"), caret.index("^"))

    def test_bad_sparql_with_escaped_line_breaks_is_placed_at_its_literal(self):
        shapes = "\n" + select(r"SELECT $this\nWHERE {\n)\n}") + " ;\n sh:class ex:C ."
        self.assertIn("shapes.ttl:2:", self.assert_refused(shapes, "line 3 of the query"))

    def test_a_fault_names_the_file_that_holds_it(self):
        other = self.write("other.ttl", "\n\nex:S sh:datatype 1 .")
        self.assertIn("other.ttl:3:", self.diagnostics(S + "sh:class ex:C .", "", "-s", other, status=2))

    def test_what_is_deactivated_may_be_ill_formed(self):
        shapes = f"""{S}sh:node ex:T ; sh:rule [ a sh:JSRule ; sh:deactivated true ] ;
          sh:sparql [ sh:select "nonsense" ; sh:deactivated true ] .
          ex:T sh:deactivated true ; sh:js [] ; sh:minCount "x" ."""
        self.assert_results(shapes, "ex:a a ex:C .", [], "--strict")

    def test_rules_may_provide_an_entailment_regime(self):
        shapes = (
            S + "sh:class ex:C . ex:g sh:entailment ex:Magic . ex:Magic a <urn:libshacl:EntailmentRegime> ."
        )
        self.assert_results(shapes, "ex:a a ex:C .", [])


for name, row in REFUSED.items():
    add_test(Refused, name + " is refused", Refused.check, *row)

FLAGGED = ". ex:F sh:targetSubjectsOf ex:q ; sh:class ex:None"
FLAG = "sh:subject sh:this ; sh:predicate ex:q ; sh:object 1"

# The shapes, their results for `ex:a a ex:C ; ex:p 1`, and words of the message under --strict.
BENT = {
    "NOT EXISTS without FILTER": (
        select("SELECT $this { NOT EXISTS { $this <urn:x> 1 } }"),
        ["a SPARQL a"],
        "NOT",
    ),
    "VALUES": (
        select("SELECT $this ?value { VALUES ?value { 1 2 } $this ?p ?value }"),
        ["a SPARQL 1"],
        "VALUES",
    ),
    "MINUS": (
        select("SELECT $this ?value { $this ?p ?value MINUS { ?s a ?value } }"),
        ["a SPARQL 1"],
        "MINUS",
    ),
    "a prefix of the file": (
        select("SELECT $this ?value { $this ex:p ?value }"),
        ["a SPARQL 1"],
        "In strict mode",
    ),
    "a prefix that sh:prefixes does not lead to": (
        select("SELECT $this { $this q:p 1 }")
        + ". [] sh:declare [ sh:prefix 'q' ; sh:namespace 'http://example.org/'^^xsd:anyURI ]",
        ["a SPARQL a"],
        "`q:` is not declared",
    ),
    "an IRI as namespace": (
        select(
            "SELECT $this { $this q:p 1 }", "sh:prefixes [ sh:declare [ sh:prefix 'q' ; sh:namespace ex: ] ]"
        ),
        ["a SPARQL a"],
        "takes an xsd:anyURI",
    ),
    "a clash of prefixes that no query uses": (
        select("SELECT $this {}", "sh:prefixes ex:g")
        + ". ex:g sh:declare [ sh:prefix 'q' ; sh:namespace 'urn:1'^^xsd:anyURI ], [ sh:prefix 'q' ; "
        "sh:namespace 'urn:2'^^xsd:anyURI ]",
        ["a SPARQL a"],
        "more than one namespace",
    ),
    "a constraint that does not select this": (
        select("SELECT ?value { BIND (3 AS ?value) }"),
        ["a SPARQL 3"],
        "must select $this",
    ),
    "a count of another integer type": (
        P + "sh:minCount '2'^^xsd:nonNegativeInteger",
        ["a MinCount"],
        "takes an xsd:integer",
    ),
    "two patterns": (P + "sh:pattern '1', '2'", ["a Pattern 1"], "takes one value"),
    "two bounds": (P + "sh:minInclusive 0, 2", ["a MinInclusive 1"], "takes one value"),
    "two lists of ignored properties": (
        S + "sh:closed true ; sh:ignoredProperties ( ex:p ), ( rdf:type )",
        [],
        "takes one list",
    ),
    "a sequence of one": (S + "sh:path ( ex:p ) ; sh:maxCount 0", ["a MaxCount"], "at least two members"),
    "a path with a comment": (
        S + "sh:path [ sh:oneOrMorePath ex:p ; rdfs:comment 'c' ] ; sh:maxCount 0",
        ["a MaxCount"],
        "no other property",
    ),
    "a node shape with a path": (
        P + "a sh:NodeShape ; sh:maxCount 0",
        ["a MaxCount"],
        "cannot have a sh:path",
    ),
    "sh:node with a property shape": (
        S + "sh:node [ sh:path ex:p ; sh:maxCount 0 ]",
        ["a Node a"],
        "takes a node shape",
    ),
    "sh:property with a name that a missing import may describe": (
        S + "sh:property ex:T . ex:g owl:imports ex:h",
        [],
        "has no sh:path",
    ),
    "a fault in a blank shape that nothing uses": (
        S + "sh:class ex:C . [] sh:datatype 1",
        [],
        "sh:datatype takes",
    ),
    "bad SPARQL in a function that nothing calls": (
        S + "sh:class ex:C . ex:f a sh:SPARQLFunction ; sh:ask 'ASK {'",
        [],
        "ex:f: in sh:ask",
    ),
    "bad SPARQL in a component that nothing uses": (
        COMPONENT + "sh:parameter [ sh:path ex:other ] ; sh:validator [ sh:ask 'ASK {' ]",
        [],
        "ex:K: in sh:ask",
    ),
    "several values for a component with several parameters": (
        COMPONENT + f"sh:parameter [ sh:path ex:k ], [ sh:path ex:j ] ; {ASK} . ex:S ex:k 2 ; ex:j 1, 2",
        ["a K a"] * 4,
        "has several parameters",
    ),
    "a node validator that asks": (
        COMPONENT + "sh:parameter [ sh:path ex:k ] ; " + ASK.replace("sh:validator", "sh:nodeValidator"),
        ["a K a"],
        "takes sh:select, not sh:ask",
    ),
    "a target without a type": (
        "ex:S sh:target [ sh:select 'SELECT ?this { ?this a ?c }' ] ; sh:in ()",
        ["a In a"],
        "sh:SPARQLTarget",
    ),
    "a target whose variable has another name": (
        "ex:S sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?s { ?s a ?c }' ] ; sh:in ()",
        ["a In a"],
        "must select ?this",
    ),
    "a rule without a type": (f"{S}sh:rule [ {FLAG} ] {FLAGGED}", ["a Class a"], "needs the type"),
    "a list of conditions": (
        rule("1 ; sh:condition ( [ sh:class ex:C ] [ sh:class ex:D ] )") + FLAGGED,
        [],
        "not a list",
    ),
    "a filter shape without sh:nodes": (
        rule("[ sh:filterShape [ sh:class ex:C ] ]") + FLAGGED,
        ["a Class a"],
        "needs sh:nodes",
    ),
}


# Likewise, and --check-shapes must give the same words.
NOTED = {
    "sh:property with a node shape": (
        P + "sh:property ex:T . ex:T a sh:NodeShape ; sh:datatype xsd:string",
        ["1 Datatype 1"],
        "has no sh:path",
    ),
    "sh:property with a blank shape without a path": (
        S + "sh:property [ sh:class ex:A ]",
        ["a Class a"],
        "has no sh:path",
    ),
    "a property shape without a path": (
        S + "a sh:PropertyShape ; sh:class ex:A",
        ["a Class a"],
        "needs a sh:path",
    ),
    "GROUP BY on the alias of an aggregate": (
        select("SELECT $this (COUNT(*) AS ?value) { $this ?p ?o } GROUP BY ?value $this"),
        ["a SPARQL 2"],
        "?value",
    ),
    "GROUP BY on nothing but that alias, which makes no group of no solution": (
        select("SELECT (COUNT(*) AS ?value) { $this <urn:no> ?o } GROUP BY ?value"),
        [],
        "?value",
    ),
    "GROUP BY on the alias of an expression": (
        select("SELECT $this (isIRI(?o) AS ?value) (COUNT(*) AS ?n) { $this ?p ?o } GROUP BY $this ?value"),
        ["a SPARQL true", "a SPARQL false"],
        "GROUP BY",
    ),
    "GROUP BY on an alias made from another": (
        select("SELECT $this (COUNT(*) AS ?n) (?n * 2 AS ?value) { $this ?p ?o } GROUP BY $this ?value"),
        ["a SPARQL 4"],
        "?value",
    ),
    "a well-known prefix": (
        select("SELECT $this ?value { BIND (STR(sosa:x) AS ?value) }"),
        ['a SPARQL "http://www.w3.org/ns/sosa/x"'],
        "`sosa:` is not declared",
    ),
    "a function that selects more than its result": (
        select("SELECT $this ?value { BIND (<urn:f>(2) AS ?value) }")
        + ". <urn:f> a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ; "
        "sh:select 'SELECT ?z ?a $x { BIND (5 AS ?a) BIND ($x * 3 AS ?z) }'",
        ["a SPARQL 6"],
        "one variable, not 3",
    ),
    "a fault in a named shape that nothing uses": (
        S + "sh:class ex:C . ex:T sh:datatype 1",
        [],
        "sh:datatype takes",
    ),
    "a faulty rule of a shape without a target": (
        S + "sh:node ex:T . ex:T sh:class ex:D ; sh:rule [ a sh:JSRule ]",
        ["a Node a"],
        "sh:JSRule",
    ),
    "a faulty parameter of a function that nothing calls": (
        S + "sh:class ex:C . ex:f a sh:SPARQLFunction ; sh:parameter [] ; sh:ask 'ASK {}'",
        [],
        "has no sh:path",
    ),
    "a faulty parameter of a component that nothing uses": (
        COMPONENT + "sh:parameter [ sh:path ex:k ], [ sh:path ex:value ] ; " + ASK,
        [],
        "cannot be named $value",
    ),
    "a faulty target type that nothing uses": (
        S + "sh:class ex:C . ex:T a sh:SPARQLTargetType ; sh:select 'SELECT'",
        [],
        "ex:T: in sh:select",
    ),
    "a faulty declaration of a prefix that no query uses": (
        select("SELECT $this {}", "sh:prefixes [ sh:declare [ sh:prefix 'q' ] ]"),
        ["a SPARQL a"],
        "has no sh:namespace",
    ),
    "two equal lists": (P + "sh:in ( 2 3 ), ( 2 3 )", ["a In 1"], "sh:in"),
}


class Bent(ShapesTest):
    def check(self, shapes, results, words):
        self.assert_results(shapes + " .", "ex:a a ex:C ; ex:p 1 .", results)
        self.assert_refused(shapes + " .", words, "--strict")

    def check_noted(self, shapes, results, words):
        self.check(shapes, results, words)
        self.assertIn(words, shaclrun("--check-shapes", "-s", "shapes.ttl", cwd=self.folder).stdout)

    def test_a_well_known_prefix_warns_of_its_namespace(self):
        shapes = select("SELECT $this { $this dc:title 1 }") + "."
        self.assertIn("<http://purl.org/dc/terms/>", self.diagnostics(shapes, "ex:a a ex:C ."))

    def test_a_well_known_prefix_is_not_assumed_against_another_file(self):
        other = self.write("other.ttl", "@prefix dc: <http://purl.org/dc/elements/1.1/> . ex:x dc:title 1 .")
        self.assert_refused(
            select("SELECT $this { $this dc:title 1 }") + ".", "more than one namespace", "-s", other
        )

    def test_an_owl_class_is_an_implicit_target_unless_strict(self):
        shapes = "ex:C a owl:Class, sh:NodeShape ; sh:in () ."
        self.assert_results(shapes, "ex:a a ex:C .", ["a In a"])
        self.assertIn("does not target its instances", self.diagnostics(shapes, "ex:a a ex:C .", "--strict"))

    def test_a_qualified_shape_without_a_count_checks_nothing(self):
        self.assert_results(P + "sh:qualifiedValueShape [ sh:in () ] .", "ex:a a ex:C ; ex:p 1 .", [])

    def test_a_target_is_free_of_the_restrictions_on_pre_binding(self):
        shapes = (
            "ex:S sh:target [ a sh:SPARQLTarget ; "
            "sh:select 'SELECT ?this { VALUES ?this { 1 } }' ] ; sh:in () ."
        )
        self.assert_results(shapes, "", ["1 In 1"], "--strict")


for name, row in BENT.items():
    add_test(Bent, name + " is accepted unless strict", Bent.check, *row)
for name, row in NOTED.items():
    add_test(Bent, name + " is accepted unless strict, and noted", Bent.check_noted, *row)

# Shapes to which `ex:a a ex:C` conforms, and words of their one warning.
WARNED = {
    "an unknown property": (
        P + "sh:minCont 1 ; sh:maxCount 1 . ex:T sh:minCont 2",
        "the property sh:minCont is unknown, and is ignored; did you mean sh:minCount?",
    ),
    "a property in the wrong case": (P + "sh:maxCount 1 ; sh:Class ex:D", "did you mean sh:class?"),
    "an unknown class": (S + "a sh:Nodeshape ; sh:class ex:C", "did you mean sh:NodeShape?"),
    "the namespace with https": (
        S + "sh:class ex:C ; <https://www.w3.org/ns/shacl#in> () ; <https://www.w3.org/ns/shacl#not> []",
        "SHACL's namespace is",
    ),
    "the namespace without its hash": (
        S + "sh:class ex:C ; <http://www.w3.org/ns/shaclin> ()",
        "SHACL's namespace is",
    ),
    "an unknown function in SPARQL": (select("SELECT $this { FILTER (ex:nope(1) || ex:nope(2)) }"), "nope"),
    "an unknown function in an expression": (
        S + "sh:class ex:C . " + rule("[ ex:nope () ]") + ". " + rule("[ ex:nope ( 1 ) ]"),
        "nope> is unknown",
    ),
    "a call without a mandatory argument": (
        CALL.replace(
            "sh:expression [ ex:f ( 1 ) ]", "sh:sparql [ sh:select 'SELECT $this { FILTER ex:f() }' ]"
        )
        + "sh:ask 'ASK {}'",
        "lacks argument 1",
    ),
    "a blank target node": (
        S + "sh:nodeKind sh:BlankNodeOrIRI ; sh:targetNode [ sh:select 'SELECT' ]",
        "not a blank node",
    ),
    "a list as shape": (S + "sh:node ( [ sh:in () ] )", "a list has no constraints"),
    "a shape that is never described": (S + "sh:node ex:Adress", "says nothing about the shape ex:Adress"),
    "a component without a fitting validator": (
        COMPONENT + "sh:parameter [ sh:path ex:k ] ; sh:propertyValidator [ sh:select 'SELECT $this {}' ] . "
        "ex:S sh:class ex:C . ex:T sh:targetNode 1 ; ex:k 2",
        "ex:k is not checked",
    ),
    "a target without a mandatory parameter": (
        S + "sh:class ex:C ; sh:target [ a ex:T ] . "
        "ex:T a sh:SPARQLTargetType ; sh:parameter [ sh:path ex:k ] ; "
        "sh:select 'SELECT ?this { ?this ?p ?o }'",
        "lacks the ex:k",
    ),
    "a qualified count without a shape": (
        P + "sh:maxCount 1 ; sh:qualifiedMinCount 1",
        "no effect without sh:qualifiedValueShape",
    ),
    "a flag that is true but not the term true": (
        S + "sh:class ex:C ; sh:closed '1'^^xsd:boolean",
        "write true",
    ),
}


class Warned(ShapesTest):
    def check(self, shapes, words):
        (warning,) = self.diagnostics(shapes + " .", "ex:a a ex:C .").splitlines()
        self.assertIn(words, warning)
        self.assertIn("shapes.ttl:1", warning)

    def test_the_rest_of_the_vocabulary_does_not_warn(self):
        shapes = (
            P
            + """sh:maxCount 1 ; sh:name "n" ; sh:description "d" ; sh:order 1 ; sh:defaultValue 1 ;
          sh:group [ a sh:PropertyGroup ] .
          ex:g sh:suggestedShapesGraph ex:g ; sh:declare [ a sh:PrefixDeclaration ] ."""
        )
        self.assertEqual(self.diagnostics(shapes, "ex:a a ex:C ."), "")


for name, row in WARNED.items():
    add_test(Warned, name + " warns once", Warned.check, *row)
