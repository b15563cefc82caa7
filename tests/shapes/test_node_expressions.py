"""Each node expression function, with its nodes in their order. The expected nodes are model-labelled."""

from support import ENGINES, add_test
from support.expressions import FAILS, ExpressionTest, joined, rule
from support.rdf import Graph, parse_ntriples

SH = "http://www.w3.org/ns/shacl#"
DATA = """
ex:a ex:child ex:d, ex:b, ex:c ; ex:son ex:b ; ex:n 7 ; ex:name "Ann" ; ex:shape ex:Aged ; ex:ok true .
ex:b ex:age 30 ; ex:name "Zed" ; ex:child ex:e ; ex:pay 5 ; a ex:Man .
ex:c ex:age 9 ; ex:name "Bo" ; ex:child ex:e ; ex:pay 5 ; a ex:Person .
ex:d ex:name "Mo" ; ex:pay 2.5 ; a ex:Man, ex:Person .
ex:Man rdfs:subClassOf ex:Person .
"""
DECLARATIONS = """
ex:Aged a sh:NodeShape ; sh:property [ sh:path ex:age ; sh:minCount 1 ] .
ex:old a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ], [ sh:path ex:y ] ;
  sh:select "SELECT ($x + $y AS ?r) {}" .
ex:twice a sh:ListParameterExpressionFunction ; sh:bodyExpression [ sparql:multiply ( [ shnex:arg 0 ] 2 ) ] .
ex:answer a sh:ListParameterExpressionFunction ; sh:bodyExpression 42 ; sh:parameter [ sh:path shnex:arg0 ] .
ex:second a sh:ListParameterExpressionFunction ; sh:bodyExpression [ shnex:arg 1 ] ;
  sh:parameter [ sh:path shnex:arg0 ], [ sh:path shnex:arg1 ; sh:optional true ] .
ex:pair a sh:ListParameterExpressionFunction ; sh:bodyExpression ( 1 2 ) .
ex:self a sh:ListParameterExpressionFunction ; sh:bodyExpression [ shnex:var "focusNode" ] .
ex:factorial a sh:ListParameterExpressionFunction ; sh:bodyExpression [ sparql:if (
  [ sparql:less-than ( [ shnex:arg 0 ] 2 ) ] 1
  [ sparql:multiply ( [ shnex:arg 0 ] [ ex:factorial [ sparql:subtract ( [ shnex:arg 0 ] 1 ) ] ] ) ] ) ] .
ex:greet a sh:ListParameterExpressionFunction ;
  sh:bodyExpression [ sh:sparqlExpr "CONCAT(COALESCE($arg1, 'Hi-'), $arg0)" ] .
ex:ageOf a sh:ListParameterExpressionFunction ;
  sh:bodyExpression [ shnex:pathValues ex:age ; shnex:focusNode [ shnex:arg 0 ] ] .
ex:isAged a sh:ListParameterExpressionFunction ;
  sh:bodyExpression [ shnex:matchAll [ sh:node ex:Aged ] ; shnex:nodes [ shnex:arg 0 ] ] .
ex:Mean a sh:NamedParameterExpressionFunction ; sh:parameter [ sh:path ex:mean ; sh:keyParameter true ] ;
  sh:bodyExpression [ sparql:divide (
    [ shnex:sum [ shnex:arg ex:mean ] ] [ shnex:count [ shnex:arg ex:mean ] ] ) ] .
ex:Framed a sh:NamedParameterExpressionFunction ;
  sh:parameter [ sh:path ex:framed ; sh:keyParameter true ], [ sh:path ex:frame ; sh:optional true ] ;
  sh:bodyExpression [ shnex:concat (
    [ shnex:arg ex:frame ] [ shnex:arg ex:framed ] [ shnex:arg ex:frame ] ) ] .
"""
THIS = '[ shnex:var "focusNode" ]'
CHILDREN = "[ shnex:pathValues ex:child ]"
AGE = "[ shnex:pathValues ex:age ]"
BAD = "[ shnex:instancesOf 1 ]"
MOMENT = '"2031-04-05T06:07:08-03:00"^^xsd:dateTime'
TRIPLE = "<<( ex:a ex:p 1 )>>"


def in_sparql(text):
    return f'[ sh:sparqlExpr "{text}" ]'


# For the focus node ex:a.
LIBRARY = {
    "1": "1",
    "[]": "",
    "( 3 1 3 )": "3 1 3",
    "[ shnex:count () ]": "1",
    THIS: "a",
    '[ shnex:var "other" ]': "",
    CHILDREN: "b c d",
    "[ shnex:pathValues ( ex:child ex:child ) ]": "e",
    "[ shnex:pathValues [ sh:zeroOrMorePath ex:child ] ]": "a b c d e",
    "[ shnex:pathValues [ sh:zeroOrOnePath ex:child ] ; shnex:focusNode [ sparql:plus ( 90 9 ) ] ]": "99",
    "[ shnex:pathValues ex:age ; shnex:focusNode ex:c ]": "9",
    "[ shnex:pathValues ex:age ; shnex:focusNode [ shnex:pathValues ex:son ] ]": "30",
    "[ shnex:pathValues ex:name ; shnex:focusNode [] ]": "",
    f"[ shnex:pathValues ex:age ; shnex:focusNode {CHILDREN} ]": FAILS,
    f"[ shnex:exists {CHILDREN} ]": "true",
    f"[ shnex:exists {AGE} ]": "false",
    f"[ shnex:exists [ shnex:concat ( 1 {BAD} ) ] ]": FAILS,
    f"[ shnex:if true ; shnex:then ( 2 1 ) ; shnex:else {BAD} ]": "2 1",
    f"[ shnex:if [ shnex:pathValues ex:ok ] ; shnex:then {CHILDREN} ]": "b c d",
    f"[ shnex:if ( true true ) ; shnex:then {BAD} ; shnex:else ( 2 1 ) ]": "2 1",
    "[ shnex:if 1 ; shnex:then 1 ; shnex:else 2 ]": "2",
    "[ shnex:if [] ; shnex:then 1 ]": "",
    f"[ shnex:if {BAD} ; shnex:then 1 ; shnex:else 2 ]": FAILS,
    "[ shnex:distinct ( 3 1 3 01 2 1 ) ]": "3 1 01 2",
    "[ shnex:intersection ( ( 4 3 3 2 1 ) ( 1 3 3 ) ( 01 3 1 ) ) ]": "3 1",
    "[ shnex:intersection () ]": "",
    f"[ shnex:concat ( ( 9 8 ) [] {CHILDREN} 9 ) ]": "9 8 b c d 9",
    "[ shnex:nodes ( 3 1 1 2 3 01 ) ; shnex:remove 1 ]": "3 2 3 01",
    f"[ shnex:nodes {CHILDREN} ; shnex:remove [ shnex:pathValues ex:son ] ]": "c d",
    "[ shnex:nodes ( 5 1 4 5 ) ; shnex:filterShape [ sh:minInclusive 3 ] ]": "5 4 5",
    "[ shnex:nodes ( 5 1 4 ) ; shnex:limit 2 ]": "5 1",
    "[ shnex:nodes ( 5 1 4 ) ; shnex:limit 0 ]": "",
    "[ shnex:nodes ( 5 4 1 ) ; shnex:offset 1 ]": "4 1",
    f"[ shnex:nodes {CHILDREN} ; shnex:orderBy {AGE} ]": "d c b",
    f"[ shnex:nodes {CHILDREN} ; shnex:orderBy {AGE} ; shnex:desc true ]": "b c d",
    f'[ shnex:nodes ( "b" 2.5 ex:z 10 1 ) ; shnex:orderBy {THIS} ; shnex:desc false ]': "z 1 2.5 10 b",
    "[ shnex:nodes ( 3 1 2 ) ; shnex:orderBy 0 ]": "3 1 2",
    "[ shnex:nodes ( 3 1 2 ) ; shnex:orderBy 0 ; shnex:desc true ]": "2 1 3",
    f"[ shnex:nodes ( 1 2 ) ; shnex:orderBy {BAD} ]": FAILS,
    f"[ shnex:nodes {CHILDREN} ; shnex:flatMap [ shnex:pathValues ex:pay ] ]": "5 5 2.5",
    f"[ shnex:nodes ( 2 1 ) ; shnex:flatMap [ shnex:concat ( {THIS} 0 ) ] ]": "2 0 1 0",
    f"[ shnex:nodes [] ; shnex:flatMap {BAD} ]": "",
    "[ shnex:flatMap [ shnex:pathValues ex:n ] ]": "7",
    "[ shnex:nodes ( 1 9 4 ) ; shnex:findFirst [ sh:minInclusive 3 ] ]": "9",
    "[ shnex:findFirst ex:Aged ]": "",
    "[ shnex:nodes ( ex:b ex:c ) ; shnex:matchAll ex:Aged ]": "true",
    f"[ shnex:nodes {CHILDREN} ; shnex:matchAll ex:Aged ]": "false",
    "[ shnex:nodes [] ; shnex:matchAll ex:Aged ]": "true",
    "[ shnex:count ( 1 1 ) ]": "2",
    "[ shnex:count [] ]": "0",
    "[ shnex:min ( 3 1.5 2 ) ]": "1.5",
    "[ shnex:max ( 3 10 2 ) ]": "10",
    "[ shnex:max [] ]": "",
    "[ shnex:sum [ shnex:pathValues ( ex:child ex:pay ) ] ]": "7.5",
    f"[ shnex:sum [ shnex:nodes {CHILDREN} ; shnex:flatMap [ shnex:pathValues ex:pay ] ] ]": "12.5",
    "[ shnex:sum [] ]": "0",
    '[ shnex:sum ( 1 "x" ) ]': FAILS,
    "[ shnex:instancesOf ex:Person ]": "b c d",
    "[ shnex:instancesOf ( ex:Man ex:Person ) ]": "b d c",
    "[ shnex:instancesOf ( ex:Man 1 ) ]": FAILS,
    "[ shnex:nodesMatching ex:Aged ]": "b c",
    '[ shnex:nodesMatching [ sh:in ( "Mo" ex:e ex:absent ) ] ]': "e Mo",
    "[ shnex:conformsToShape ( ex:b ex:Aged ) ]": "true",
    f"[ shnex:conformsToShape ( {THIS} [ shnex:pathValues ex:shape ] ) ]": "false",
    "[ shnex:conformsToShape ( [] ex:Aged ) ]": "",
    f"[ shnex:conformsToShape ( ex:b {THIS} ) ]": FAILS,
}

TOPBRAID = {
    "[ sh:if [ sh:exists [ sh:path ex:son ] ] ; sh:then 1 ; sh:else 2 ]": "1",
    "[ sh:if [ sh:exists [ sh:path ex:age ] ] ; sh:then 1 ; sh:else 2 ]": "2",
    "[ sh:count [ sh:path ex:pay ; sh:nodes [ sh:path ex:child ] ] ]": "2",
    "[ sh:union ( [ sh:path ex:son ] [ sh:path ex:child ] ) ]": "b b c d",
    "[ sh:distinct [ sh:union ( ex:c [ sh:path ex:child ] ) ] ]": "c b d",
    "[ sh:min [ sh:path ( ex:child ex:age ) ] ]": "9",
    "[ sh:max [ sh:path ( ex:child ex:age ) ] ]": "30",
    "[ sh:sum [ sh:path ( ex:child ex:age ) ] ]": "39",
    "[ sh:sum [ sh:path ex:name ] ]": "",
    "[ sh:nodes [ sh:path ex:child ] ; sh:minus [ sh:path ex:son ] ]": "c d",
    "[ sh:limit 1 ; sh:nodes [ sh:offset 1 ; sh:nodes [ sh:path ex:child ] ] ]": "c",
    "[ sh:path ex:name ; sh:nodes [ sh:nodes [ sh:path ex:child ] ; sh:orderBy [ sh:path ex:name ] ; "
    "sh:desc true ] ]": "Zed Mo Bo",
    "[ sh:path [ sh:zeroOrOnePath ex:child ] ; sh:nodes ( ex:c 1 ex:b ) ]": "c e 1 b",
    '[ sh:groupConcat ( 2 1 ) ; sh:separator "+" ]': "2+1",
    "[ sh:groupConcat ( 2 1 ) ]": "21",
    "[ ex:old ( ( 20 10 ) ( 2 1 ) ) ]": "22 21 12 11",
}

QUERIES = {
    "[ sh:select 'SELECT ?n { $this ex:child/ex:name ?n } ORDER BY DESC(?n)' ]": "Zed Mo Bo",
    "[ sh:select 'SELECT ?p { $this ex:child/ex:pay ?p } ORDER BY ?p' ]": "2.5 5 5",
    "[ sh:select 'SELECT ?n { $this ex:child ?c OPTIONAL { ?c ex:age ?n } } ORDER BY ?n' ]": "9 30",
    "[ sh:select 'SELECT $this {}' ; sh:nodes ( 2 1 ) ]": "2 1",
    "[ sh:select 'SELECT (COUNT(*) AS ?n) { $this ex:child ?c }' ; sh:nodes ( ex:a ex:d ex:b ) ]": "3 0 1",
    "[ sh:select 'SELECT ?c { { SELECT $this ?c { $this ex:child ?c } ORDER BY DESC(?c) LIMIT 1 } }' ]": "d",
    "[ sh:ask 'ASK { $this ex:age ?n }' ]": "false",
    "[ sh:ask 'ASK { $this ex:age ?n }' ; sh:nodes [ sh:path ex:child ] ]": "true true false",
    in_sparql("STRLEN(STR($this)) # of the IRI"): "20",
    in_sparql("1 / 0"): "",
}

CUSTOM = {
    "[ ex:twice ( [ ex:twice [ shnex:pathValues ex:n ] ] ) ]": "28",
    "[ ex:twice ( ( 1 2 ) ) ]": FAILS,
    '[ ex:twice "x" ]': FAILS,
    "[ ex:answer ( 1 ) ]": "42",
    "[ ex:answer ( [] ) ]": "",
    "[ ex:second ( 1 2 ) ]": "2",
    "[ ex:second ( 1 ) ]": "",
    "[ ex:pair () ]": FAILS,
    "[ ex:self () ]": "a",
    "[ ex:factorial 5 ]": "120",
    '[ ex:greet ( "Bo" ) ]': "Hi-Bo",
    "[ ex:isAged ex:b ]": "true",
    "[ ex:mean ( 1 2 2 5 ) ]": "2.5",
    "[ ex:mean [] ]": FAILS,
    "[ ex:mean [ shnex:limit 1 ; shnex:nodes [ sh:sparqlExpr '4.5' ] ] ]": "4.5",
    "[ ex:framed [ ex:framed ( 2 1 ) ; ex:frame 0 ] ]": "0 2 1 0",
    in_sparql("ex:factorial(4)"): "24",
    in_sparql("ex:self()"): "self",
    in_sparql("ex:greet('Bo', 'Ho-')"): "Ho-Bo",
    in_sparql("ex:second(1, ?unbound)"): "",
    in_sparql("COALESCE(ex:pair(), ex:twice('x'), ex:answer(?unbound), ex:answer(BNODE()), 0)"): "0",
}

# A name in sparql:, its arguments and its node.
FUNCTIONS = [
    ("plus", "1 2", "3"),
    ("add", "1 2", "3"),
    ("subtract", "1 2", "-1"),
    ("multiply", "2 3", "6"),
    ("divide", "1 2", "0.5"),
    ("unary-plus", "2", "2"),
    ("unary-minus", "2", "-2"),
    ("equals", "1 1.0", "true"),
    ("not-equals", "1 1.0", "false"),
    ("less-than", "1 1", "false"),
    ("less-than-or-equal", "1 1", "true"),
    ("greater-than", "2 1", "true"),
    ("greater-than-or-equal", "1 2", "false"),
    ("logical-not", "true", "false"),
    ("logical-and", "true 1", "true"),
    ("logical-or", "false 0", "false"),
    ("in", "1 2 1.0", "true"),
    ("not-in", "1 2 1.0", "false"),
    ("bound", "1", "true"),
    ("if", "0 1 2", "2"),
    ("coalesce", "1 2", "1"),
    ("sameTerm", "1 1.0", "false"),
    ("sameValue", "1 1.0", "true"),
    ("isIRI", "ex:a", "true"),
    ("isURI", "1", "false"),
    ("isBlank", "[ sparql:bnode () ]", "true"),
    ("isLiteral", "1", "true"),
    ("isNumeric", '"1"', "false"),
    ("str", "1", "1"),
    ("lang", '"a"@en', "en"),
    ("langdir", '"a"@ar--rtl', "rtl"),
    ("hasLang", '"a"@en', "true"),
    ("hasLang", '"a"@en "de"', "false"),
    ("hasLangdir", '"a"@en', "false"),
    ("datatype", '"a"^^ex:T', "T"),
    ("iri", '"http://example.org/z"', "z"),
    ("uri", '"http://example.org/z"', "z"),
    ("datatype", '[ sparql:strdt ( "a" ex:T ) ]', "T"),
    ("lang", '[ sparql:strlang ( "a" "de" ) ]', "de"),
    ("langdir", '[ sparql:strlangdir ( "a" "de" "ltr" ) ]', "ltr"),
    ("isIRI", "[ sparql:uuid () ]", "true"),
    ("strlen", "[ sparql:struuid () ]", "36"),
    ("substr", '"abcd" 2 2', "bc"),
    ("ucase", '"a"', "A"),
    ("lcase", '"A"', "a"),
    ("strstarts", '"ab" "a"', "true"),
    ("strends", '"ab" "a"', "false"),
    ("contains", '"abc" "b"', "true"),
    ("strbefore", '"abc" "b"', "a"),
    ("strafter", '"abc" "b"', "c"),
    ("concat", '"a" "b" "c"', "abc"),
    ("langMatches", '"en-GB" "en"', "true"),
    ("regex", '"A" "a" "i"', "true"),
    ("replace", '"aba" "a" "c"', "cbc"),
    ("encode", '"a b"', "a%20b"),
    ("encodeForUri", '"a b"', "a%20b"),
    ("encode-for-uri", '"a b"', "a%20b"),
    ("encode_for_uri", '"a b"', "a%20b"),
    ("abs", "-2", "2"),
    ("round", "2.5", "3.0"),
    ("ceil", "2.1", "3.0"),
    ("floor", "-2.1", "-3.0"),
    ("floor", "2", "2"),
    ("ceil", "-0.5e0", "-0.0E0"),
    ("round", '"x"', FAILS),
    ("less-than", "[ sparql:rand () ] 1", "true"),
    ("greater-than", "[ sparql:year [ sparql:now () ] ] 2000", "true"),
    ("month", MOMENT, "4"),
    ("day", MOMENT, "5"),
    ("hours", MOMENT, "6"),
    ("minutes", MOMENT, "7"),
    ("equals", f"[ sparql:seconds {MOMENT} ] 8", "true"),
    ("seconds", MOMENT, "08"),
    ("seconds", '"06:07:08.5"^^xsd:time', "08.5"),
    ("seconds", '"06:07:18"^^xsd:time', "18"),
    ("seconds", '"-PT5S"^^xsd:duration', "-5"),
    ("timezone", MOMENT, "-PT3H"),
    ("tz", MOMENT, "-03:00"),
    ("md5", '""', "d41d8cd98f00b204e9800998ecf8427e"),
    ("strlen", '[ sparql:sha1 "" ]', "40"),
    ("strlen", '[ sparql:sha256 "" ]', "64"),
    ("strlen", '[ sparql:sha384 "" ]', "96"),
    ("strlen", '[ sparql:sha512 "" ]', "128"),
    ("sameTerm", f"[ sparql:triple ( ex:a ex:p 1 ) ] {TRIPLE}", "true"),
    ("subject", TRIPLE, "a"),
    ("predicate", TRIPLE, "p"),
    ("object", TRIPLE, "1"),
    ("isTriple", TRIPLE, "true"),
    # No node, several nodes, and failures.
    ("abs", "[]", ""),
    ("abs", "( 1 2 )", FAILS),
    ("abs", '"x"', FAILS),
    ("plus", f"[] {BAD}", FAILS),
    ("bound", "[]", "false"),
    ("bound", BAD, FAILS),
    ("coalesce", f"[] ( 1 2 ) {BAD} 3 4", "3"),
    ("coalesce", f"[] {BAD}", FAILS),
    ("if", f"true 1 {BAD}", "1"),
    ("if", "true [] 2", FAILS),
    ("if", "[] 1 2", FAILS),
    ("logical-and", f"{BAD} false", "false"),
    ("logical-and", "true []", FAILS),
    ("logical-or", "[] true", "true"),
    ("logical-or", f"false {BAD}", FAILS),
]

TABLES = {
    "the library": LIBRARY,
    "the forms of SHACL-AF": TOPBRAID,
    "queries": QUERIES,
    "custom functions": CUSTOM,
    "SPARQL functions": {f"[ sparql:{name} ( {arguments} ) ]": node for name, arguments, node in FUNCTIONS},
}


class Functions(ExpressionTest):
    def check_nodes(self, table, engine):
        cases = [(key, "a", nodes if nodes == FAILS else nodes.split()) for key, nodes in table.items()]
        self.assert_sequences(cases, DECLARATIONS, DATA, "--engine", engine)

    def check_verdicts(self, table):
        """Of two values, the one that spells the expression's nodes conforms, and the other does not."""
        shapes, data = [DECLARATIONS, "ex:S sh:targetNode ex:a ."], [DATA]
        for number, (expression, nodes) in enumerate(table.items()):
            text = f'[ sparql:replace ( {joined(expression)} "http://example.org/" "" ) ]'
            test = f'[ sparql:equals ( [ shnex:var "value" ] {text} ) ]'
            shapes.append(f"ex:S sh:property [ sh:path ex:guess{number} ; sh:expression {test} ] .")
            data.append(f'ex:a ex:guess{number} "{nodes}", "wrong{number}" .')
        expected = [f'a Expression "wrong{number}"' for number in range(len(table))]
        self.assert_results("\n".join(shapes), "\n".join(data), expected)


for title, rows in TABLES.items():
    for chosen in ENGINES:
        add_test(Functions, f"{title} give their nodes on {chosen}", Functions.check_nodes, rows, chosen)
    add_test(Functions, f"{title} decide a constraint", Functions.check_verdicts, rows)

ON_A = "ex:S sh:targetNode ex:a ; "
VERSION = ("--shacl-version", "1.2")


class Constraint(ExpressionTest):
    def remarks(self, status, shapes):
        return self.expect(status, "--check-shapes", *self.files(shapes, DATA)).stdout

    def test_the_switch_moves_an_old_expression_from_the_value_to_the_focus_node(self):
        shapes = ON_A + "sh:property [ sh:path ex:son ; sh:expression [ sh:path ex:ok ] ] ."
        self.assert_results(shapes, DATA, ["a Expression b"])
        self.assert_results(shapes, DATA, [], *VERSION)
        self.assertIn("starts at the focus node", self.remarks(0, shapes))

    def test_true_twice_is_a_violation_only_with_the_switch(self):
        shapes = ON_A + "sh:expression [ sh:union ( true true ) ] ."
        self.assert_results(shapes, DATA, [])
        (result,) = self.results(shapes, DATA, *VERSION)
        self.assertIn("more than one value", str(result))
        self.assertIn("true twice", self.remarks(0, shapes))

    def test_a_new_expression_needs_no_switch(self):
        shapes = (
            ON_A
            + "sh:property [ sh:path ex:son ; sh:expression [ shnex:pathValues ex:ok ], ( true true ) ] ."
        )
        self.assert_results(shapes, DATA, ["a Expression b"])
        self.assertEqual(self.remarks(0, shapes).count("differ"), 0)

    def sources_in_report(self, expression):
        shapes = f"ex:S sh:targetNode ex:a, ex:b ; sh:expression {expression} ."
        report = Graph(parse_ntriples(self.expect(1, "-f", "ntriples", *self.files(shapes, DATA)).stdout))
        return report, report.objects(None, f"<{SH}sourceConstraint>")

    def test_each_result_has_its_own_copy_of_a_new_expression(self):
        report, sources = self.sources_in_report("[ sh:union ( ( 'x' ) [ sh:path ex:p ] ) ]")
        self.assertEqual(len(set(sources)), 2)
        for source in sources:
            constant, path = report.items(report.one(source, f"<{SH}union>"))
            self.assertEqual(list(report.items(constant)), ['"x"'])
            self.assertRegex(report.one(path, f"<{SH}path>"), "p>$")

    def test_old_large_and_shared_expressions_are_not_copied(self):
        for expression in (
            "[ sh:path ex:p ]",
            f"( {'1 ' * 501})",
            "[ shnex:concat ( _:n _:n ) ] . _:n sh:path ex:p",
        ):
            report, (one, other) = self.sources_in_report(expression)
            self.assertEqual((one, report.about[one]), (other, []))

    def test_a_query_sees_the_value_and_the_focus_node(self):
        test = in_sparql("EXISTS { $this ex:son $value }")
        shapes = ON_A + f"sh:property [ sh:path ex:child ; sh:expression {test} ] ."
        self.assert_results(shapes, DATA, ["a Expression c", "a Expression d"])

    def test_a_named_function_does_not_pass_the_value_on(self):
        shapes = DECLARATIONS + ON_A + 'sh:expression [ shnex:exists [ ex:framed [ shnex:var "value" ] ] ] .'
        self.assert_results(shapes, DATA, ["a Expression a"])

    def test_expressions_give_targets_values_and_defaults(self):
        shapes = f"""ex:S sh:targetNode [ shnex:limit 2 ; shnex:nodes [ shnex:instancesOf ex:Person ] ] ;
          sh:property [ sh:path ex:x ; sh:values [ sparql:plus ( {AGE} 1 ) ] ; sh:maxInclusive 30 ],
            [ sh:path ex:y ; sh:defaultValue [ shnex:count {CHILDREN} ] ; sh:hasValue 1 ] ."""
        self.assert_results(shapes, DATA, ["b MaxInclusive 31"], *VERSION)

    def test_a_failure_ends_the_run_with_its_cause_and_place(self):
        shapes = ON_A + "sh:expression [ shnex:exists\n[ sparql:divide ( [ shnex:pathValues ex:n ] 0 ) ] ] ."
        for engine in ENGINES:
            self.assertRegex(
                self.diagnostics(shapes, DATA, "--engine", engine, status=2),
                r"shapes\.ttl:2.*ex:S: .*fails for the focus node ex:a: sparql:divide has no result for 7, 0",
            )

    def test_a_shape_may_recur_through_a_custom_function(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:expression [ ex:next () ] ; sh:not [ sh:hasValue ex:bad ] .
          ex:next a sh:ListParameterExpressionFunction ;
            sh:bodyExpression [ shnex:matchAll ex:S ; shnex:nodes [ shnex:pathValues ex:p ] ] ."""
        self.assert_results(shapes, "ex:a ex:p ex:b . ex:b ex:p ex:a .", [])
        self.assert_results(shapes, "ex:a ex:p ex:b . ex:b ex:p ex:a, ex:bad .", ["a Expression a"])


def later(triples):
    construct = f"sh:construct 'CONSTRUCT {{ {triples} }} {{}}'"
    return f" ex:Other sh:targetNode ex:a ; sh:order 9 ; sh:rule [ a sh:SPARQLRule ; {construct} ] ."


class Rules(ExpressionTest):
    DEPTH = "ex:S sh:targetSubjectsOf ex:parent ; " + rule(
        "depth", "[ sparql:plus ( [ shnex:pathValues ( ex:parent ex:depth ) ] 1 ) ] "
    )

    def test_a_function_of_paths_feeds_on_its_own_results_without_a_warning(self):
        data = "ex:n0 ex:depth 0 . " + " ".join(f"ex:n{i + 1} ex:parent ex:n{i} ." for i in range(5))
        for engine in ENGINES:
            found = self.infer(self.DEPTH + ".", data, "--engine", engine)
            self.assertEqual(found, {(f"n{i}", "depth"): [str(i)] for i in range(1, 6)})
        self.assertEqual(self.diagnostics(self.DEPTH + ".", data, "--rules-only"), "")

    def test_a_second_value_that_is_inferred_later_is_a_failure(self):
        shapes = self.DEPTH + "." + later("ex:n0 ex:depth 5")
        message = self.diagnostics(shapes, "ex:n0 ex:depth 0 . ex:n1 ex:parent ex:n0 .", status=2)
        self.assertIn("focus node ex:n1: sparql:plus takes one node, and gets several", message)

    def test_nothing_fails_for_a_node_that_is_no_focus_node(self):
        shapes = """ex:S sh:targetSubjectsOf ex:p ; sh:rule [ a sh:TripleRule ; sh:subject [ sh:path ex:p ] ;
          sh:predicate ex:out ; sh:object [ sparql:abs [ shnex:pathValues ex:n ] ] ] ."""
        data = 'ex:a ex:p ex:b, ex:c, ex:d, ex:e ; ex:n -1 . ex:z ex:n "x" .'
        self.assertEqual(self.infer(shapes, data), {(node, "out"): ["1"] for node in "bcde"})

    def test_a_count_waits_for_the_rules_that_feed_it(self):
        spread = "[ shnex:pathValues ( ex:child ex:child ) ]"
        shapes = (
            ON_A
            + rule("child", spread)
            + " ; "
            + rule("total", f"[ shnex:count {CHILDREN} ] ; sh:order 1")
            + "."
        )
        data = "ex:a ex:child ex:b . ex:b ex:child ex:c . ex:c ex:child ex:d . ex:d ex:child ex:e ."
        self.assertEqual(self.infer(shapes, data)["a", "total"], ["4"])

    def test_a_rule_runs_again_when_a_shape_behind_a_function_has_new_data(self):
        shapes = DECLARATIONS + ON_A + rule("out", "[ shnex:if [ ex:isAged ex:d ] ; shnex:then 1 ]") + "."
        self.assertEqual(self.infer(shapes + later("ex:d ex:age 1"), DATA)["a", "out"], ["1"])

    def test_a_global_rule_has_no_focus_node(self):
        expression = f"[ shnex:concat ( {THIS} {CHILDREN} [ ex:self () ] [ shnex:count {THIS} ] ) ]"
        shapes = f"[] a sh:TripleRule ; sh:subject ex:z ; sh:predicate ex:out ; sh:object {expression} ."
        self.assertEqual(self.infer(DECLARATIONS + shapes, DATA, *VERSION), {("z", "out"): ["0", "self"]})

    def test_a_function_makes_one_blank_node_for_each_focus_node(self):
        shapes = "ex:new a sh:ListParameterExpressionFunction ; sh:bodyExpression [ sparql:bnode () ] . "
        shapes += "ex:S sh:targetNode ex:a, ex:b ; " + rule("p", in_sparql("ex:new()")) + " ."
        self.infer(shapes, DATA)
        self.assertEqual(len({line.split()[2] for line in self.read("new.nt").splitlines()}), 2)

    def test_an_explanation_cites_the_triples_behind_each_form(self):
        oldest_first = f"[ shnex:nodes {CHILDREN} ; shnex:orderBy {AGE} ; shnex:desc true ]"
        cases = {
            f"[ shnex:count {CHILDREN} ]": ("3", ["ex:a ex:child ex:b", "ex:a ex:child ex:d"]),
            f"[ shnex:limit 1 ; shnex:nodes {oldest_first} ]": (
                "ex:b",
                ["ex:a ex:child ex:b", "ex:b ex:age 30"],
            ),
            f"[ sparql:coalesce ( {BAD} [ ex:twice [ shnex:pathValues ex:n ] ] ) ]": ("14", ["ex:a ex:n 7"]),
            "[ sh:select 'SELECT ?n { $this ex:son/ex:age ?n }' ]": (
                "30",
                ["ex:a ex:son ex:b", "ex:b ex:age 30"],
            ),
            in_sparql("COALESCE(ex:twice('x'), ex:ageOf(ex:b))"): ("30", ["ex:b ex:age 30"]),
        }
        for expression, (node, premises) in cases.items():
            files = self.files(DECLARATIONS + ON_A + rule("out", expression) + ".", DATA)
            proof = self.expect(0, "--why", f"ex:a ex:out {node}", *files).stdout
            for premise in premises:
                self.assertIn(premise, proof, expression)


NAMED = "ex:F a sh:NamedParameterExpressionFunction ; sh:parameter [ sh:path ex:f ; sh:keyParameter true ] ; "

# An expression, with any declarations after it, and words of the error.
REFUSED = {
    "an unknown key": ("[ shnex:pathValue ex:p ]", "with shnex:pathValue is not supported"),
    "an unknown key with a list": ("[ shnex:join ( 1 2 ) ]", "with shnex:join is not supported"),
    "an unknown SPARQL function": ("[ sparql:nope 1 ]", "sparql:nope is no SPARQL function"),
    "too many arguments": ("[ sparql:abs ( 1 2 ) ]", "takes at most 1 argument"),
    "too few arguments": ("[ shnex:conformsToShape ex:a ]", "takes at least 2 arguments"),
    "two keys": ("[ shnex:nodes 1 ; shnex:limit 1 ; shnex:offset 1 ]", "cannot have both"),
    "a key with two values": ("[ shnex:count 1, 2 ]", "takes one value"),
    "a misplaced parameter": ("[ shnex:pathValues ex:p ; shnex:nodes 1 ]", "cannot have shnex:nodes"),
    "a misplaced old parameter": ("[ sh:limit 1 ; sh:nodes 1 ; sh:desc true ]", "cannot have sh:desc"),
    "both spellings of a parameter": ("[ shnex:limit 1 ; shnex:nodes 1 ; sh:nodes 2 ]", "cannot have both"),
    "a limit without nodes": ("[ shnex:limit 1 ]", "needs shnex:nodes"),
    "a negative offset": ("[ shnex:offset -1 ; shnex:nodes 1 ]", "takes an xsd:integer of 0 or more"),
    "a condition without a branch": ("[ shnex:if true ]", "needs shnex:then or shnex:else"),
    "a variable without a name": ('[ shnex:var "" ]', "needs a name"),
    "a list with an expression": ("( 1 [ sh:path ex:p ] )", "takes only constants"),
    "a query of two columns": (
        "[ sh:select 'SELECT ?a ?b { ?a ex:p ?b }' ]",
        "must select one variable, not 2",
    ),
    "a query of another form": ("[ sh:select 'ASK {}' ]", "takes a SELECT query"),
    "a query with a syntax error": ("[ sh:sparqlExpr '1 +' ]", "in sh:sparqlExpr"),
    "a named function that calls itself": (
        f"[ ex:f 1 ] . {NAMED} sh:bodyExpression [ ex:f 2 ]",
        "calls itself",
    ),
    "a query in a named function": (
        f"[ ex:f 1 ] . {NAMED} sh:bodyExpression [ sh:sparqlExpr '1' ]",
        "whose parameters are no SPARQL variables",
    ),
    "a faulty body": (
        "[ ex:f () ] . ex:f a sh:ListParameterExpressionFunction ; sh:bodyExpression [ shnex:limit 1 ]",
        "ex:f: shnex:limit needs",
    ),
}


class Refusals(ExpressionTest):
    def check(self, expression, words):
        self.assert_refused(f"{ON_A}sh:expression {expression} .", words)

    def test_an_unknown_function_is_refused_with_the_switch(self):
        self.assert_refused(ON_A + "sh:expression [ ex:nope ( 1 ) ] .", "nope> is unknown", *VERSION)

    def test_a_computed_parameter_is_refused_by_name(self):
        component = """ex:C a sh:ConstraintComponent ; sh:parameter [ sh:path ex:most ] ;
          sh:validator [ sh:ask "ASK { FILTER ($value <= $most) }" ] ."""
        for parameter in ("sh:minInclusive", "sh:in", "sh:hasValue", "sh:class", "sh:minCount", "ex:most"):
            shapes = f"{component} {ON_A}sh:property [ sh:path ex:p ; {parameter} {AGE} ] ."
            self.assert_refused(shapes, f"the value of {parameter} (Dynamic SHACL) is not supported")

    def test_a_part_of_an_expression_on_a_shape_or_a_rule_is_warned_of(self):
        for name, part in (
            ("sh:min", "sh:property [ sh:path ex:n ; sh:min 9 ]"),
            ("shnex:exists", "sh:node [ shnex:exists 1 ]"),
            ("sh:if", rule("out", "1 ; sh:if false")),
        ):
            self.assertIn(f"{name} has no effect here", self.diagnostics(f"{ON_A}{part} .", DATA))

    def test_a_path_to_values_that_another_shape_computes_is_warned_of(self):
        computes = "ex:P sh:targetNode ex:a ; sh:path ex:size ; sh:values [ shnex:pathValues ex:size ] . "
        path = "[ shnex:pathValues ( ex:next ex:size ) ]"
        reads = (
            f"{computes}ex:R a sh:TripleRule ; sh:predicate ex:out ; sh:object {path} . {ON_A}sh:rule ex:R . "
        )
        self.assertIn("not the values that sh:values gives ex:size", self.diagnostics(reads, DATA))
        for quiet in (computes, reads + "ex:R sh:expectedPredicate ex:size ."):
            self.assertNotIn("sh:values gives", self.diagnostics(quiet, DATA))

    def test_a_target_that_selects_the_shape_itself_is_warned_of(self):
        shapes = "ex:S sh:targetNode [ sh:select 'SELECT ?this { ?this a ex:Man }' ] ; sh:in () ."
        self.assertIn("$this is the shape itself", self.diagnostics(shapes, DATA, *VERSION))

    def test_another_property_is_refused_only_when_strict(self):
        shapes = ON_A + 'sh:expression [ shnex:exists 1 ; rdfs:comment "x" ] .'
        self.assert_results(shapes, DATA, [])
        self.assert_refused(shapes, "cannot have rdfs:comment", "--strict")


for title, row in REFUSED.items():
    add_test(Refusals, f"{title} is refused", Refusals.check, *row)
