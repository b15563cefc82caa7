"""Kinds of fault that users report against SHACL engines, each tried from several sides."""

from support import ENGINES, add_test
from support.shapes import ShapesTest, short

A = "ex:S sh:targetNode ex:a ; "
P = A + "sh:path ex:p ; "


def select(pattern, selected="$this ?value", more=""):
    return f"sh:sparql [ sh:select '''SELECT {selected} WHERE {{ {pattern} }}''' ; {more} ] ."


def construct(template, pattern="", more=""):
    return (
        f"sh:rule [ a sh:SPARQLRule ; "
        f"sh:construct '''CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}''' ; {more} ] ."
    )


def declares(holder, prefix, namespace):
    return f"{holder} sh:declare [ sh:prefix '{prefix}' ; sh:namespace '{namespace}'^^xsd:anyURI ] . "


BOXES = "[] a ex:C ; ex:p 1, 2 . [] a ex:C ; ex:p 3 . [] a ex:C ."
RANGE = """ex:Range a sh:ConstraintComponent ; sh:parameter [ sh:path ex:low ], [ sh:path ex:high ;
  sh:optional true ] ;
  sh:propertyValidator [ sh:select '''SELECT $this ?value { $this $PATH ?value
    FILTER (?value < $low || ?value > $high) }''' ] ;
  sh:validator [ sh:ask "ASK { FILTER ($value = $low) }" ] . """
NOT = """ex:Not a sh:ConstraintComponent ; sh:parameter [ sh:path ex:not ] ;
  sh:validator [ sh:ask "ASK { FILTER (!sameTerm($value, $not)) }" ] . """

# The shapes, the data and the results.
RESULTS = {
    "a query resolves relative IRIs as its file does": (
        "@base <http://example.org/> . " + A + select("$this <p> ?value"),
        "ex:a ex:p 1 .",
        ["a SPARQL 1"],
    ),
    # Blank focus nodes
    "a blank focus node stays fixed in a path and a union": (
        "ex:S sh:targetClass ex:C ; "
        + select("{ $this ex:p+ ?value FILTER (?value = 3) } UNION { $this ex:q ?value }"),
        BOXES,
        ["_ SPARQL 3"],
    ),
    "a blank focus node stays fixed in a sub-query": (
        "ex:S sh:targetClass ex:C ; "
        + select("{ SELECT $this (SUM(?n) AS ?value) { $this ex:p ?n } GROUP BY $this }"),
        BOXES,
        ["_ SPARQL 3", "_ SPARQL 3"],
    ),
    "a blank value node stays fixed in a validator": (
        P
        + """ex:has ex:q . ex:Has a sh:ConstraintComponent ; sh:parameter [ sh:path ex:has ] ;
          sh:validator [ sh:ask "ASK { $value $has ?any }" ] .""",
        "ex:a ex:p [ ex:q 1 ], [ ex:r 1 ] .",
        ["a Has _"],
    ),
    "a literal focus node is never read as query text": (
        "ex:S sh:targetObjectsOf ex:p ; " + select("?value ex:p $this"),
        "ex:a ex:p '\" } ?x' . ex:b ex:q 1 .",
        ['"\\" } ?x" SPARQL a'],
    ),
    # sh:closed
    "sh:closed does not count the properties of nested shapes": (
        A + "sh:closed true ; sh:node [ sh:property [ sh:path ex:p ] ] ; sh:or ( [ sh:path ex:q ] ) .",
        "ex:a ex:p 1 ; ex:q 2 .",
        ["a Closed 1", "a Closed 2"],
    ),
    "sh:closed allows ignored and deactivated properties": (
        A + "sh:closed true ; sh:ignoredProperties ( rdf:type ) ; sh:property [ sh:path ex:p ; "
        "sh:deactivated true ] .",
        "ex:a a ex:C ; ex:p 1 ; ex:q 2 .",
        ["a Closed 2"],
    ),
    "sh:closed on a property shape closes its values": (
        P + "sh:closed true ; sh:property [ sh:path ex:q ] .",
        "ex:a ex:p ex:b ; ex:r 0 . ex:b ex:q 1 ; ex:r 2 .",
        ["a Closed 2"],
    ),
    "sh:closed false closes nothing": (A + "sh:closed false ; sh:nodeKind sh:IRI .", "ex:a ex:p 1 .", []),
    # Components
    "a component takes the validator that fits the shape": (
        RANGE + P + "ex:low 2 . ex:N sh:targetNode 2, 5 ; ex:low 2 .",
        "ex:a ex:p 1, 9 .",
        ["a Range 1", "5 Range 5"],
    ),
    "one validator gets each shape's own path and arguments": (
        RANGE + A + "sh:property [ sh:path ex:p ; ex:low 2 ], [ sh:path ex:q ; ex:low 0 ; ex:high 3 ], "
        "[ sh:path ex:q ; ex:low 2 ] .",
        "ex:a ex:p 0, 4 ; ex:q 1, 5 .",
        ["a Range 0", "a Range 5", "a Range 1"],
    ),
    "each value of a lone parameter is a constraint": (
        NOT + P + "ex:not 1, 2 .",
        "ex:a ex:p 1, 2, 3 .",
        ["a Not 1", "a Not 2"],
    ),
    "a component counts inside sh:not": (NOT + P + "sh:not [ ex:not 1 ] .", "ex:a ex:p 1, 2 .", ["a Not 2"]),
    "a subclass of sh:ConstraintComponent declares components": (
        NOT.replace("a sh:Con", "a ex:Con")
        + "ex:ConstraintComponent rdfs:subClassOf sh:ConstraintComponent . "
        + P
        + "ex:not 1 .",
        "ex:a ex:p 1 .",
        ["a Not 1"],
    ),
    "a validator for a built-in component does not run beside it": (
        P
        + """sh:class ex:C . sh:ClassConstraintComponent a sh:ConstraintComponent ;
          sh:parameter [ sh:path sh:class ] ;
          sh:validator [ sh:ask "ASK { FILTER (false) }" ] .""",
        "ex:a ex:p ex:b, ex:c . ex:b a ex:C .",
        ["a Class c"],
    ),
    "a list as argument is read from the shapes graph": (
        P
        + """ex:among ( 1 2 ) . ex:Among a sh:ConstraintComponent ; sh:parameter [ sh:path ex:among ] ;
          sh:validator [ sh:ask "ASK { GRAPH $shapesGraph { $among rdf:rest*/rdf:first $value } }" ] .""",
        "ex:a ex:p 2, 3 .",
        ["a Among 3"],
    ),
    # Datatypes and values
    "a date must be in the calendar": (
        P + "sh:datatype xsd:date .",
        "ex:a ex:p '2024-02-29'^^xsd:date, '2023-02-29'^^xsd:date, '-0044-03-15Z'^^xsd:date .",
        ['a Datatype "2023-02-29"^^xsd:date'],
    ),
    "a derived datatype is not its base": (
        P + "sh:datatype xsd:integer .",
        "ex:a ex:p '1'^^xsd:int, +01 .",
        ['a Datatype "1"^^xsd:int'],
    ),
    "a tagged string is no xsd:string": (
        P + "sh:datatype xsd:string .",
        "ex:a ex:p 'x', 'x'@en .",
        ['a Datatype "x"@en'],
    ),
    "an unknown datatype takes any lexical form": (
        P + "sh:datatype ex:T .",
        "ex:a ex:p ' '^^ex:T, 1 .",
        ["a Datatype 1"],
    ),
    "a time without a zone near the bound cannot be compared": (
        P + "sh:maxInclusive '2030-01-02T00:00:00Z'^^xsd:dateTime .",
        "ex:a ex:p '2030-01-01T23:00:00'^^xsd:dateTime, '2029-12-31T00:00:00'^^xsd:dateTime .",
        ['a MaxInclusive "2030-01-01T23:00:00"^^xsd:dateTime'],
    ),
    "sh:lessThan compares instants": (
        P + "sh:lessThan ex:q .",
        "ex:a ex:p '2030-01-01T09:00:00+09:00'^^xsd:dateTime ; ex:q '2030-01-01T01:00:00Z'^^xsd:dateTime .",
        [],
    ),
    "a bound compares numbers of any type and nothing else": (
        P + "sh:minExclusive 1 .",
        "ex:a ex:p 1.0, 1.5e0, '2' .",
        ["a MinExclusive 1.0", 'a MinExclusive "2"'],
    ),
    "sh:equals and sh:disjoint compare terms": (
        P + "sh:equals ex:q ; sh:disjoint ex:q .",
        "ex:a ex:p 1 ; ex:q 01 .",
        ["a Equals 1", "a Equals 01"],
    ),
    "sh:in ignores the case of a language tag": (
        P + "sh:in ( 'x'@en-GB ) .",
        "ex:a ex:p 'x'@EN-gb, 'x' .",
        ['a In "x"'],
    ),
    "shapes that share a list each check it": (
        A + "sh:property [ sh:path ex:p ; sh:in ex:l ], [ sh:path ex:q ; sh:in ex:l ], [ sh:path ex:r ; "
        "sh:in ( 2 ) ] . ex:l rdf:first 1 ; rdf:rest () .",
        "ex:a ex:p 1 ; ex:q 3 ; ex:r 1 .",
        ["a In 3", "a In 1"],
    ),
    # Languages and patterns
    "a language range matches whole subtags": (
        P + "sh:languageIn ( 'en' ) .",
        "ex:a ex:p 'x'@en-NZ, 'x'@eng, 'x' .",
        ['a LanguageIn "x"@eng', 'a LanguageIn "x"'],
    ),
    "the range * needs some language": (
        P + "sh:languageIn ( '*' ) .",
        "ex:a ex:p 'x'@mi, 'x' .",
        ['a LanguageIn "x"'],
    ),
    "sh:uniqueLang ignores untagged strings and tells regions apart": (
        P + "sh:uniqueLang true .",
        "ex:a ex:p 'x', 'y', 'x'@en, 'y'@en-US .",
        [],
    ),
    "one pattern with other flags is another pattern": (
        A + "sh:property [ sh:path ex:p ; sh:pattern '^é$' ; sh:flags 'i' ], [ sh:path ex:q ; "
        "sh:pattern '^é$' ] .",
        "ex:a ex:p 'É'@fr ; ex:q 'É' .",
        ['a Pattern "É"'],
    ),
    "a dollar does not match before a last line feed": (
        P + "sh:pattern '^a$' .",
        "ex:a ex:p 'a\\n' .",
        ['a Pattern "a\\n"'],
    ),
    "a pattern reads IRIs and fails blank nodes": (
        P + "sh:pattern 'example' .",
        "ex:a ex:p ex:b, [] .",
        ["a Pattern _"],
    ),
    "a length counts characters": (P + "sh:maxLength 1 .", "ex:a ex:p '😀', 'ab' .", ['a MaxLength "ab"']),
    # $PATH
    "PATH may be an inverse under NOT EXISTS": (
        A
        + "sh:path [ sh:inversePath [ sh:alternativePath ( ex:p ex:q ) ] ] ; "
        + select("?value a ex:C FILTER NOT EXISTS { $this $PATH ?value }"),
        "ex:b a ex:C ; ex:q ex:a . ex:c a ex:C . ex:a ex:p ex:c .",
        ["a SPARQL c"],
    ),
    "one query text gets each shape's own PATH": (
        A + "sh:property [ sh:path ex:p ; sh:sparql ex:any ], [ sh:path ( ex:q ex:q ) ; sh:sparql ex:any ] . "
        "ex:any sh:select 'SELECT $this ?value { $this $PATH ?value }' .",
        "ex:a ex:p 1 ; ex:q [ ex:q 2 ] .",
        ["a SPARQL 1", "a SPARQL 2"],
    ),
    "PATH is left alone in strings and longer names": (
        P + select('$this $PATH ?PATHS BIND ("$PATH" AS ?value)'),
        "ex:a ex:p 1 .",
        ['a SPARQL "$PATH"'],
    ),
    # Pre-binding
    "an aggregate without groups counts for each focus node": (
        "ex:S sh:targetClass ex:C ; " + select("{ SELECT (COUNT(*) AS ?value) { $this ex:p ?n } }"),
        BOXES,
        ["_ SPARQL 0", "_ SPARQL 1", "_ SPARQL 2"],
    ),
    "LIMIT applies to each focus node": (
        "ex:S sh:targetClass ex:C ; "
        + select("{ SELECT $this ?value { $this ex:p ?value } ORDER BY DESC(?value) LIMIT 1 }"),
        BOXES,
        ["_ SPARQL 2", "_ SPARQL 3"],
    ),
    # Prefixes
    "one query text gets each holder's own prefixes": (
        declares("ex:one", "q", "http://example.org/p")
        + declares("ex:two", "q", "http://example.org/r")
        + A
        + select("$this q:1 ?value", more="sh:prefixes ex:one")
        + A
        + select("$this q:1 ?value", more="sh:prefixes ex:two"),
        "ex:a ex:p1 1 ; ex:r1 2 .",
        ["a SPARQL 1", "a SPARQL 2"],
    ),
    "sh:prefixes beats the file's prefix, and a PREFIX line beats both": (
        declares("ex:g", "ex", "urn:declared:")
        + A
        + select("$this ex:p ?value", more="sh:prefixes ex:g")
        + A
        + "sh:sparql [ sh:prefixes ex:g ; "
        "sh:select 'PREFIX ex: <urn:own:> SELECT $this ?value { $this ex:p ?value }' ] .",
        "ex:a ex:p 1 ; <urn:declared:p> 2 ; <urn:own:p> 3 .",
        ["a SPARQL 2", "a SPARQL 3"],
    ),
    "prefixes are imported by way of a version IRI": (
        declares("<urn:low>", "q", "http://example.org/")
        + declares("<urn:other>", "q", "urn:wrong:")
        + "<urn:top> owl:imports <urn:low:2> . <urn:low> owl:versionIRI <urn:low:2> . "
        + A
        + select("$this q:p ?value", more="sh:prefixes <urn:top>"),
        "ex:a ex:p 1 .",
        ["a SPARQL 1"],
    ),
    "the empty prefix can be declared": (
        declares("ex:g", "", "http://example.org/") + A + select("$this :p ?value", more="sh:prefixes ex:g"),
        "ex:a ex:p 1 .",
        ["a SPARQL 1"],
    ),
    # Severities, nesting and targets
    "a nested warning fails sh:and and a qualified count": (
        P + "sh:and ( ex:W ) ; sh:qualifiedValueShape ex:W ; sh:qualifiedMinCount 1 . "
        "ex:W sh:severity sh:Warning ; sh:class ex:C .",
        "ex:a ex:p 1 .",
        ["a And 1", "a QualifiedMinCount"],
    ),
    "every node conforms to a deactivated shape": (
        A + "sh:node ex:Off ; sh:not ex:Off . ex:Off sh:deactivated true ; sh:in () .",
        "",
        ["a Not a"],
    ),
    "a sibling without a count still makes a qualified shape disjoint": (
        A
        + """sh:property [ sh:path ex:p ; sh:qualifiedValueShape [ sh:class ex:D ] ],
          [ sh:path ex:p ; sh:qualifiedValueShape [ sh:class ex:C ] ; sh:qualifiedMinCount 1 ;
          sh:qualifiedValueShapesDisjoint true ] .""",
        "ex:a ex:p [ a ex:C, ex:D ] .",
        ["a QualifiedMinCount"],
    ),
    "a node that several targets select is checked once": (
        "ex:C a rdfs:Class, sh:NodeShape ; sh:targetClass ex:C, ex:D ; sh:targetNode ex:a ; sh:in () .",
        "ex:a a ex:C, ex:D . ex:D rdfs:subClassOf ex:C . ex:C rdfs:subClassOf ex:D .",
        ["a In a"],
    ),
    "a class that is not typed as a shape has no implicit target": (
        "ex:C a rdfs:Class ; sh:in () .",
        "ex:a a ex:C .",
        [],
    ),
    "subclasses come from the data, not from the shapes graph": (
        "ex:S sh:targetClass ex:C ; sh:in () . ex:D rdfs:subClassOf ex:C .",
        "ex:a a ex:D . ex:b a ex:E . ex:E rdfs:subClassOf ex:C .",
        ["b In b"],
    ),
    # Functions
    "a parameter without an order has order 0": (
        """ex:f a sh:SPARQLFunction ; sh:select "SELECT (CONCAT($a, $b, $c) AS ?r) {}" ;
          sh:parameter [ sh:path ex:a ; sh:order 10 ], [ sh:path ex:b ; sh:order 9.5 ], [ sh:path ex:c ] . """
        + A
        + select('BIND (ex:f("1", "2", "3") AS ?value)'),
        "",
        ['a SPARQL "321"'],
    ),
    "parameters go by local names, not by IRIs": (
        """ex:f a sh:SPARQLFunction ; sh:select "SELECT ($a - $b AS ?r) {}" ;
          sh:parameter [ sh:path <http://a.example/b> ], [ sh:path <http://b.example/#a> ] . """
        + A
        + select("BIND (ex:f(5, 1) AS ?value)"),
        "",
        ["a SPARQL 4"],
    ),
    "two functions with one text keep their own parameters": (
        """ex:f a sh:SPARQLFunction ; sh:select "SELECT ($a - $b AS ?r) {}" ;
          sh:parameter [ sh:path ex:a ], [ sh:path ex:b ] .
        ex:g a sh:SPARQLFunction ; sh:select "SELECT ($a - $b AS ?r) {}" ;
        sh:parameter [ sh:path ex:a ; sh:order 1 ], [ sh:path ex:b ] . """
        + A
        + select("BIND (ex:f(5, 1) * ex:g(5, 1) AS ?value)"),
        "",
        ["a SPARQL -16"],
    ),
}

FALLBACK = construct("$this ex:tier 0", "FILTER NOT EXISTS { $this ex:tier ?t }", "sh:order %s")
PROMOTE = construct("$this ex:tier 1", "", "sh:order %s")
T = "ex:T sh:targetNode ex:a ; "

# The shapes, the data and the inferred triples.
INFERRED = {
    "a shape's order comes before its rules' orders": (
        A + "sh:order 1 ; " + FALLBACK % -5 + T + PROMOTE % 5,
        "",
        ["a tier 1"],
    ),
    "rules of one order do not see each other": (
        A + PROMOTE % "1.0" + T + FALLBACK % "1",
        "",
        ["a tier 0", "a tier 1"],
    ),
    "orders of different types compare as numbers": (
        A + FALLBACK % "1e1" + A + PROMOTE % "9.5",
        "",
        ["a tier 1"],
    ),
    "a literal predicate and an unbound variable drop only their triples": (
        A + construct("$this ?v 1 . $this ex:q ?unbound . $this ex:r ?v", "$this ex:p ?v"),
        "ex:a ex:p 2 .",
        ["a r 2"],
    ),
    "a triple rule drops a literal focus node as subject": (
        "ex:S sh:targetObjectsOf ex:p ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; "
        "sh:predicate ex:q ; sh:object 1 ] .",
        "ex:a ex:p 2, ex:b .",
        ["b q 1"],
    ),
    "an inferred subclass gives a rule new focus nodes": (
        "ex:S sh:targetClass ex:C ; "
        + construct("$this ex:q 1")
        + T
        + construct("ex:D rdfs:subClassOf ex:C", more="sh:order 1"),
        "ex:b a ex:D .",
        ["b q 1", "D <http://www.w3.org/2000/01/rdf-schema#subClassOf> C"],
    ),
    "equal triple rules keep their own targets and conditions": (
        """ex:S sh:targetClass ex:C ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ;
          sh:predicate ex:q ; sh:object 1 ] .
        ex:T sh:targetClass ex:D ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ;
        sh:object 1 ; sh:condition [ sh:in ( ex:b ) ] ] .""",
        "ex:a a ex:C . ex:b a ex:D . ex:c a ex:D .",
        ["a q 1", "b q 1"],
    ),
    "a named rule that is deactivated is off for all its shapes": (
        A
        + "sh:rule ex:r . "
        + T
        + "sh:rule ex:r . ex:r a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object 1 ; "
        "sh:deactivated true .",
        "",
        [],
    ),
}

# The shapes, and the messages for `ex:a ex:p 1`.
MESSAGES = {
    "a selected message beats the template": (
        A + select('BIND ("Row" AS ?message)', "$this ?message", "sh:message 'Fixed'"),
        ['"Row"'],
    ),
    "a constraint without a message takes its shape's": (
        A + "sh:message 'x'@en, 'y'@de ; " + select("$this ex:p ?value"),
        ['"x"@en', '"y"@de'],
    ),
    "a value is not filled in a second time": (
        A
        + select(
            'BIND ("{?value}" AS ?n) BIND (2 AS ?value)', "$this ?value ?n", "sh:message '{?n} {$value}'"
        ),
        ['"{?value} 2"'],
    ),
    "a component's message may name its parameters": (
        NOT + "ex:Not sh:message '{$value} is {?not}' . " + P + "ex:not 1 .",
        ['"1 is 1"'],
    ),
    "a validator's message beats its component's": (
        NOT.replace("[ sh:ask", "[ sh:message 'Inner' ; sh:ask")
        + "ex:Not sh:message 'Outer' . "
        + P
        + "ex:not 1 .",
        ['"Inner"'],
    ),
}


class Neighbours(ShapesTest):
    def check_results(self, shapes, data, results):
        for engine in ENGINES if "SELECT" in shapes or "ASK" in shapes else ENGINES[:1]:
            self.assert_results(shapes, data, results, "--engine", engine)

    def check_messages(self, shapes, messages):
        (result,) = self.results(shapes, "ex:a ex:p 1 .")
        self.assertCountEqual(map(short, result["messages"]), messages)

    def test_each_file_lends_its_own_prefixes_to_its_queries(self):
        shape = "@prefix q: <http://example.org/%s> . " + A + select("$this q:1 ?value")
        other = self.write("other.ttl", shape % "r")
        self.assert_results(
            shape % "p", "ex:a ex:p1 1 ; ex:r1 2 .", ["a SPARQL 1", "a SPARQL 2"], "-s", other
        )

    def test_a_blank_node_of_the_shapes_is_not_the_datas_of_the_same_label(self):
        self.assert_results(P + "sh:hasValue _:x .", "ex:a ex:p _:x .", ["a HasValue"])

    def test_a_severity_is_not_inherited_and_may_be_any_iri(self):
        shapes = A + "sh:severity ex:Mine ; sh:in () ; sh:property [ sh:path ex:p ; sh:minCount 1 ] ."
        severities = [result["severity"] for result in self.results(shapes, "")]
        self.assertCountEqual(severities, ["http://example.org/Mine", "http://www.w3.org/ns/shacl#Violation"])


for name, row in RESULTS.items():
    add_test(Neighbours, name, Neighbours.check_results, *row)
for name, row in INFERRED.items():
    add_test(Neighbours, name, Neighbours.assert_inferred, *row)
for name, row in MESSAGES.items():
    add_test(Neighbours, name, Neighbours.check_messages, *row)
