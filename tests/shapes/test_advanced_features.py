"""Each feature of the SHACL Advanced Features note, with an input that conforms and one that does not."""

from support import add_test
from support.shapes import ShapesTest, short

FUNCTIONS = """
ex:sum a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ], [ sh:path ex:y ] ; sh:returnType xsd:integer ;
  sh:select "SELECT ($x + $y AS ?r) WHERE { }" .
ex:below a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ], [ sh:path ex:y ] ;
sh:ask "ASK { FILTER ($x < $y) }" .
ex:orZero a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ; sh:optional true ] ;
  sh:select "SELECT (COALESCE($x, 0) AS ?r) WHERE { }" .
ex:nameOf a sh:SPARQLFunction ; sh:parameter [ sh:path ex:node ] ;
  sh:select "SELECT ?name WHERE { $node <http://example.org/name> ?name }" .
ex:factorial a sh:SPARQLFunction ; sh:parameter [ sh:path ex:n ] ;
  sh:select "SELECT (IF($n < 2, 1, $n * <http://example.org/factorial>($n - 1)) AS ?r) WHERE { }" .
"""
ON_A = "ex:S a sh:NodeShape ; sh:targetNode ex:a ; "
NO_FLAG = " ex:Check sh:targetSubjectsOf ex:flag ; sh:path ex:flag ; sh:maxCount 0 ."


def flags(expression):
    """A rule that flags the expression's nodes, and a shape that forbids flags."""
    return (
        f"{ON_A}sh:rule [ a sh:TripleRule ; sh:subject {expression} ; sh:predicate ex:flag ; "
        f"sh:object 1 ] .{NO_FLAG}"
    )


def forbids(pattern):
    return (
        f'{ON_A}sh:sparql [ sh:select "PREFIX ex: <http://example.org/> SELECT $this ?value {{ '
        f'{pattern} }}" ] .'
    )


# The shapes, data that conforms, data that does not, and its results.
FEATURES = {
    "a SPARQL target selects the focus nodes": (
        """ex:S sh:target [ a sh:SPARQLTarget ;
          sh:select "SELECT ?this { ?this <http://example.org/age> ?n FILTER (?n < 18) }" ] ;
          sh:property [ sh:path ex:guardian ; sh:minCount 1 ] .""",
        "ex:a ex:age 30 . ex:b ex:age 9 ; ex:guardian ex:a .",
        "ex:a ex:age 30 . ex:b ex:age 9 .",
        ["b MinCount"],
    ),
    "a target type pre-binds each target's parameters": (
        """ex:BornIn a sh:SPARQLTargetType ; rdfs:subClassOf sh:Target ;
          sh:parameter [ sh:path ex:country ], [ sh:path ex:since ; sh:optional true ] ;
          sh:select '''PREFIX ex: <http://example.org/>
            SELECT ?this { ?this ex:bornIn $country ;
            ex:year ?y FILTER (!BOUND($since) || ?y >= $since) }''' .
        ex:S sh:target [ a ex:BornIn ; ex:country ex:Chile ], [ a ex:BornIn ; ex:country ex:Peru ;
        ex:since 2000 ] ;
          sh:class ex:Citizen .""",
        "ex:a ex:bornIn ex:Chile ; ex:year 1 ; a ex:Citizen . ex:b ex:bornIn ex:Peru ; ex:year 1999 .",
        "ex:a ex:bornIn ex:Chile ; ex:year 1 . ex:b ex:bornIn ex:Peru ; ex:year 2000 . "
        "ex:c ex:bornIn ex:Cuba ; ex:year 2000 .",
        ["a Class a", "b Class b"],
    ),
    "a SELECT function is called from SPARQL": (
        forbids("$this ex:n ?n BIND (ex:sum(?n, 1) AS ?value) FILTER (?value > 5)"),
        "ex:a ex:n 4 .",
        "ex:a ex:n 5 .",
        ["a SPARQL 6"],
    ),
    "an ASK function is called from SPARQL": (
        forbids("$this ex:n ?value FILTER ex:below(?value, 0)"),
        "ex:a ex:n 0 .",
        "ex:a ex:n -1 .",
        ["a SPARQL -1"],
    ),
    "a function reads the data": (
        forbids("$this ex:p ?o BIND (ex:nameOf(?o) AS ?value) FILTER BOUND(?value)"),
        "ex:a ex:p ex:b . ex:c ex:name 'C' .",
        "ex:a ex:p [ ex:name 'B' ] .",
        ['a SPARQL "B"'],
    ),
    "a function calls itself": (
        forbids("$this ex:n ?n BIND (ex:factorial(?n) AS ?value) FILTER (?value > 100)"),
        "ex:a ex:n 4 .",
        "ex:a ex:n 20 .",
        ["a SPARQL 2432902008176640000"],
    ),
    "a function runs without its optional argument": (
        forbids("OPTIONAL { $this ex:n ?n } BIND (ex:orZero(?n) AS ?value) FILTER (?value = ex:orZero())"),
        "ex:a ex:n 4 .",
        "",
        ["a SPARQL 0"],
    ),
    "a function has no result without a mandatory argument": (
        forbids("OPTIONAL { $this ex:p ?o } BIND (ex:nameOf(?o) AS ?value) FILTER BOUND(?value)"),
        "ex:c ex:name 'C' .",
        "ex:a ex:p ex:c . ex:c ex:name 'C' .",
        ['a SPARQL "C"'],
    ),
    "sh:this is the focus node": (
        flags("sh:this").replace("sh:targetNode ex:a", "sh:targetClass ex:C"),
        "ex:a a ex:D .",
        "ex:a a ex:C .",
        ["a MaxCount"],
    ),
    "a constant is itself for any focus node": (
        flags("ex:k").replace("sh:targetNode ex:a", "sh:targetClass ex:C"),
        "ex:a a ex:D .",
        "ex:a a ex:C . ex:b a ex:C .",
        ["k MaxCount"],
    ),
    "a path expression starts at the focus node": (
        flags("[ sh:path ( ex:p [ sh:inversePath ex:q ] ) ]"),
        "ex:a ex:p ex:b . ex:b ex:q ex:c .",
        "ex:a ex:p ex:b . ex:c ex:q ex:b .",
        ["c MaxCount"],
    ),
    "a path expression starts at its sh:nodes": (
        flags("[ sh:path ex:q ; sh:nodes [ sh:path ex:p ] ]"),
        "ex:a ex:q ex:b .",
        "ex:a ex:p ex:b . ex:b ex:q ex:c, ex:d .",
        ["c MaxCount", "d MaxCount"],
    ),
    "a filter shape keeps the nodes that conform": (
        flags("[ sh:filterShape [ sh:class ex:C ] ; sh:nodes [ sh:path ex:p ] ]"),
        "ex:a ex:p ex:b .",
        "ex:a ex:p ex:b, ex:c . ex:c a ex:C .",
        ["c MaxCount"],
    ),
    "an intersection keeps what all members give": (
        flags("[ sh:intersection ( [ sh:path ex:p ] [ sh:path ex:q ] [ sh:union ( ex:b ex:c ) ] ) ]"),
        "ex:a ex:p ex:b, ex:d ; ex:q ex:c, ex:d .",
        "ex:a ex:p ex:b, ex:c ; ex:q ex:c .",
        ["c MaxCount"],
    ),
    "a union gives what any member gives": (
        flags("[ sh:union ( [ sh:path ex:p ] [ sh:path ex:q ] ) ]"),
        "ex:a ex:r ex:b .",
        "ex:a ex:p ex:b ; ex:q ex:b, ex:c .",
        ["b MaxCount", "c MaxCount"],
    ),
    "a function expression nests": (
        ON_A + "sh:expression [ ex:below ( [ ex:sum ( [ sh:path ex:x ] [ sh:path ex:y ] ) ] 10 ) ] .",
        "ex:a ex:x 4 ; ex:y 5 .",
        "ex:a ex:x 5 ; ex:y 5 .",
        ["a Expression a"],
    ),
    "sh:expression fails on no result": (
        ON_A + "sh:expression [ sh:path ex:ok ] .",
        "ex:a ex:ok true .",
        "",
        ["a Expression a"],
    ),
    "sh:expression fails on a second result": (
        ON_A + "sh:expression [ ex:below ( [ sh:path ex:x ] 10 ) ] .",
        "ex:a ex:x 1, 2 .",
        "ex:a ex:x 1, 20 .",
        ["a Expression a"],
    ),
    "sh:expression runs for each value of a property shape": (
        ON_A + "sh:property [ sh:path ex:p ; sh:expression sh:this ] .",
        "ex:a ex:p true .",
        "ex:a ex:p true, false, 'true' .",
        ["a Expression false", 'a Expression "true"'],
    ),
    "a SPARQL rule infers what it constructs": (
        ON_A
        + """sh:rule [ a sh:SPARQLRule ; sh:construct '''PREFIX ex: <http://example.org/>
          CONSTRUCT { ?o ex:flag 1 } WHERE { $this ex:p ?o }''' ] ."""
        + NO_FLAG,
        "ex:b ex:p ex:c .",
        "ex:a ex:p ex:c .",
        ["c MaxCount"],
    ),
    "a rule needs all its conditions": (
        flags("sh:this ; sh:condition [ sh:class ex:C ], [ sh:path ex:p ; sh:minCount 1 ]"),
        "ex:a a ex:C .",
        "ex:a a ex:C ; ex:p 1 .",
        ["a MaxCount"],
    ),
    "a rule of a higher order sees what a lower one inferred": (
        flags("sh:this ; sh:order 1.5 ; sh:condition [ sh:path ex:q ; sh:maxCount 0 ]")
        + "ex:S sh:rule [ a sh:TripleRule ; sh:order -1 ; sh:subject sh:this ; sh:predicate ex:q ; "
        "sh:object [ sh:path ex:p ] ] .",
        "ex:a ex:p 1 .",
        "",
        ["a MaxCount"],
    ),
    "a deactivated rule infers nothing": (
        flags("sh:this ; sh:deactivated true"),
        "",
        "ex:a ex:flag 2 .",
        ["a MaxCount"],
    ),
    "sh:entailment sh:Rules runs the rules": (
        "ex:graph sh:entailment sh:Rules . " + flags("[ sh:path ex:p ]"),
        "",
        "ex:a ex:p ex:b .",
        ["b MaxCount"],
    ),
}


class Features(ShapesTest):
    def check(self, shapes, conforming, violating, results):
        self.assert_results(FUNCTIONS + shapes, conforming, [], "--strict")
        self.assert_results(FUNCTIONS + shapes, violating, results, "--strict")
        self.assert_results(FUNCTIONS + shapes, violating, results, "--engine", "rasqal")


for name, row in FEATURES.items():
    add_test(Features, name, Features.check, *row)


class Results(ShapesTest):
    def test_annotations_take_a_variable_or_their_defaults(self):
        shapes = f"""{ON_A} sh:sparql [
          sh:resultAnnotation [ sh:annotationProperty ex:size ; sh:annotationVarName "n" ],
            [ sh:annotationProperty ex:unit ; sh:annotationValue "m", "km" ] ;
          sh:select "SELECT $this ?n ?unit {{ $this ex:n ?n OPTIONAL {{ $this ex:unit ?unit }} }}" ] ."""

        def annotations(data):
            return [
                sorted(
                    (each["property"].rsplit("/")[-1], short(each["value"])) for each in result["annotations"]
                )
                for result in self.results(shapes, data)
            ]

        self.assertEqual(annotations(""), [])
        self.assertEqual(annotations("ex:a ex:n 3 ; ex:unit 'ft' ."), [[("size", "3"), ("unit", '"ft"')]])
        self.assertEqual(annotations("ex:a ex:n 3 ."), [[("size", "3"), ("unit", '"km"'), ("unit", '"m"')]])

    def test_a_validator_annotates_with_a_parameter(self):
        shapes = f"""{ON_A} ex:limit 7 . ex:K a sh:ConstraintComponent ; sh:parameter [ sh:path ex:limit ] ;
          sh:validator [ sh:ask "ASK {{ FILTER (false) }}" ;
          sh:resultAnnotation [ sh:annotationProperty ex:limit ] ] ."""
        (result,) = self.results(shapes, "")
        self.assertEqual([short(each["value"]) for each in result["annotations"]], ["7"])

    def test_an_expression_gives_its_message_and_is_the_source_constraint(self):
        (result,) = self.results(ON_A + "sh:expression [ sh:path ex:ok ; sh:message 'Not ok' ] .", "")
        self.assertEqual([short(message) for message in result["messages"]], ['"Not ok"'])
        self.assertEqual(short(result["constraint"]), "_")

    def test_endless_recursion_is_a_limit_that_names_the_function(self):
        shapes = FUNCTIONS.replace("$n - 1", "$n + 1") + forbids("BIND (ex:factorial(2) AS ?value)")
        self.assertIn("ex:factorial", self.diagnostics(shapes, "", status=3))


def gives(expression):
    return (
        f"{ON_A}sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:out ; "
        f"sh:object {expression} ] ."
    )


# The expression, the data, and its nodes for ex:a.
EXPRESSIONS = {
    "a function gets each combination of arguments": (
        "[ ex:sum ( [ sh:path ex:x ] [ sh:path ex:y ] ) ]",
        "ex:a ex:x 1, 2 ; ex:y 10, 20 .",
        "11 12 21 22",
    ),
    "an empty mandatory argument gives nothing": ("[ ex:below ( [ sh:path ex:x ] 1 ) ]", "", ""),
    "an empty optional argument is left unbound": ("[ ex:orZero ( [ sh:path ex:x ] ) ]", "", "0"),
    "a function may have no arguments": ("[ ex:orZero () ]", "", "0"),
    "an error drops only its own combination": (
        "[ ex:sum ( [ sh:path ex:x ] 1 ) ]",
        "ex:a ex:x 1, 'x' .",
        "2",
    ),
    "an error does not reach an outer function": (
        "[ ex:below ( [ ex:sum ( 'x' 1 ) ] 1 ) ]",
        "",
        "",
    ),
    "an error in an optional argument leaves it unbound": ("[ ex:orZero ( [ ex:sum ( 'x' 1 ) ] ) ]", "", "0"),
    "a cast is a function": ("[ xsd:integer ( [ sh:path ex:x ] ) ]", "ex:a ex:x '7', 'x' .", "7"),
    "a path does not start from an error": (
        "[ sh:path ex:x ; sh:nodes [ ex:sum ( 'x' 1 ) ] ]",
        "ex:b ex:x 1 .",
        "",
    ),
    "an intersection with an error is empty": (
        "[ sh:intersection ( [ sh:path ex:x ] [ ex:sum ( 'x' 1 ) ] ) ]",
        "ex:a ex:x 1 .",
        "",
    ),
    "an intersection joins a function's results": (
        "[ sh:intersection ( [ sh:path ex:x ] [ ex:sum ( [ sh:path ex:x ] 1 ) ] ) ]",
        "ex:a ex:x 1, 2, 4 .",
        "2",
    ),
    "an intersection compares terms, not values": (
        "[ sh:intersection ( 1 [ sh:path ex:x ] ) ]",
        "ex:a ex:x 1.0 .",
        "",
    ),
    "a union may hold the focus node and constants": (
        "[ sh:union ( sh:this 1 [ sh:path ex:x ] ) ]",
        "ex:a ex:x 2 .",
        "a 1 2",
    ),
    "a filter shape applies to one branch only": (
        "[ sh:union ( [ sh:filterShape [ sh:minInclusive 2 ] ; "
        "sh:nodes [ sh:path ex:x ] ] [ sh:path ex:y ] ) ]",
        "ex:a ex:x 1, 2 ; ex:y 0 .",
        "2 0",
    ),
    "a filter shape sees computed values": (
        "[ sh:filterShape [ sh:maxInclusive 2 ] ; sh:nodes [ ex:sum ( [ sh:path ex:x ] 1 ) ] ]",
        "ex:a ex:x 1, 2 .",
        "2",
    ),
    "a path of length zero keeps a focus node that is not in the data": (
        "[ sh:path [ sh:zeroOrMorePath ex:p ] ]",
        "",
        "a",
    ),
    "a sequence of length zero keeps it too": (
        "[ sh:path ( [ sh:zeroOrOnePath ex:p ] [ sh:zeroOrMorePath ex:q ] ) ]",
        "",
        "a",
    ),
    "a path of length zero keeps a computed node": (
        "[ sh:path [ sh:zeroOrOnePath [ sh:inversePath ex:x ] ] ; "
        "sh:nodes [ ex:sum ( [ sh:union ( 1 2 ) ] 1 ) ] ]",
        "ex:b ex:x 3 .",
        "2 3 b",
    ),
    "an expression reads what its own rule inferred": (
        "[ sh:path ex:next ; sh:nodes [ sh:union ( sh:this [ sh:path ex:out ] ) ] ]",
        "ex:a ex:next ex:b . ex:b ex:next ex:c . ex:c ex:next ex:d .",
        "b c d",
    ),
}


class NodeExpressions(ShapesTest):
    def check(self, expression, data, nodes):
        self.assert_inferred(FUNCTIONS + gives(expression), data, [f"a out {node}" for node in nodes.split()])


for name, row in EXPRESSIONS.items():
    add_test(NodeExpressions, name, NodeExpressions.check, *row)

# Infers `ex:a ex:p ex:b` and `ex:b ex:name "B"` after the rule under test has first run.
LATE = """ ex:Late sh:targetNode ex:b ; sh:order 9 ; sh:rule [ a sh:SPARQLRule ;
  sh:construct '''CONSTRUCT { ex:a ex:p $this . $this ex:name "B" ; a ex:Sub .
    ex:Sub rdfs:subClassOf ex:C } {}''' ] ."""
LATE_TRIPLES = [
    "a p b",
    'b name "B"',
    "b rdf:type Sub",
    "Sub <http://www.w3.org/2000/01/rdf-schema#subClassOf> C",
]

# Shapes that infer `ex:a ex:out 1` only once that has happened.
WOKEN = {
    "a condition's path": gives("1 ; sh:condition [ sh:path ex:p ; sh:minCount 1 ]"),
    "a condition's nested class": gives(
        "1 ; sh:condition [ sh:path ex:q ; sh:qualifiedValueShape [ sh:or ( [ sh:class ex:C ] ) ] ; "
        "sh:qualifiedMinCount 1 ]"
    ),
    "a condition's sh:equals": gives("1 ; sh:condition [ sh:path ex:q ; sh:equals ex:p ]"),
    "a condition's sh:closed": gives(
        "1 ; sh:condition [ sh:not [ sh:closed true ; sh:ignoredProperties ( ex:q ) ] ]"
    ),
    "a condition's query": gives(
        "1 ; sh:condition [ sh:sparql [ sh:select 'SELECT $this { FILTER NOT EXISTS { $this ex:p ?o } }' ] ]"
    ),
    "a filter shape": gives(
        "[ sh:path ex:n ; sh:nodes [ sh:filterShape [ sh:path ex:name ; sh:minCount 1 ] ; sh:nodes ex:b ] ]"
    ),
    "a function that a function calls": gives("[ ex:length ( ex:b ) ]")
    + """ex:length a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ;
      sh:select "SELECT (STRLEN(ex:nameOf($x)) AS ?r) { }" .""",
    "a SPARQL target": gives("1").replace(
        "sh:targetNode ex:a", "sh:target [ a sh:SPARQLTarget ; sh:select 'SELECT ?this { ?this ex:p ?o }' ]"
    ),
}


class Rules(ShapesTest):
    def check_woken(self, shapes):
        data = "ex:a ex:q ex:b . ex:b ex:n 1 ."
        self.assert_inferred(FUNCTIONS + shapes, data, [])
        self.assert_inferred(FUNCTIONS + shapes + LATE, data, ["a out 1", *LATE_TRIPLES])

    def test_the_predicate_may_be_an_expression(self):
        shapes = gives("1").replace("ex:out", "[ sh:path ex:sets ]")
        self.assert_inferred(shapes, "ex:a ex:sets ex:p, ex:q, 'no IRI' .", ["a p 1", "a q 1"])

    def test_a_subclass_of_a_rule_type_is_that_type(self):
        shapes = gives("1").replace("sh:TripleRule", "ex:Mine") + "ex:Mine rdfs:subClassOf sh:TripleRule ."
        self.assert_inferred(shapes, "", ["a out 1"], "--strict")

    def test_a_rule_that_two_shapes_share_knows_its_current_shape(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:rule ex:r . ex:T sh:targetNode ex:b ; sh:rule ex:r .
          ex:r a sh:SPARQLRule ; sh:construct "CONSTRUCT { $this ex:by $currentShape } {}" ."""
        self.assert_inferred(shapes, "", ["a by S", "b by T"])

    def test_the_rules_of_a_deactivated_shape_do_not_run(self):
        self.assert_inferred(gives("1") + "ex:S sh:deactivated true .", "", [])

    def test_a_function_that_makes_blank_nodes_fires_once_for_a_solution(self):
        shapes = gives("[ ex:outer () ]") + LATE
        shapes += """ex:outer a sh:SPARQLFunction ;
          sh:select "SELECT (ex:fresh() AS ?r) { OPTIONAL { ?s ex:p ?o } }" .
          ex:fresh a sh:SPARQLFunction ; sh:select "SELECT (bnode() AS ?r) { }" ."""
        self.assert_inferred(shapes, "", ["a out _", *LATE_TRIPLES])


for name, shapes in WOKEN.items():
    add_test(Rules, f"new triples wake a rule by way of {name}", Rules.check_woken, shapes)
