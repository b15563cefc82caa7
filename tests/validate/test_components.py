"""Each Core component, path and target, with values that conform and values that do not."""

from support import add_test
from support.shapes import ShapesTest, short, summarise

CLASSES = """ex:Sub rdfs:subClassOf ex:C . ex:Leaf rdfs:subClassOf ex:Sub . ex:C rdfs:subClassOf ex:Top .
    ex:c a ex:C . ex:leaf a ex:Other, ex:Leaf . ex:top a ex:Top . ex:d a ex:D . ex:both a ex:C, ex:D ."""
NOON = '"2020-01-01T12:00:00Z"^^xsd:dateTime'

# The constraint, its component, the values that conform, and the others with their default messages.
BY_VALUE = {
    "class": (
        "sh:class ex:C",
        "Class",
        "ex:c, ex:leaf",
        {
            "ex:top": "ex:top is not an instance of ex:C.",
            "ex:C": "ex:C is not an instance of ex:C.",
            "1": "1 is a literal, expected an instance of ex:C.",
        },
    ),
    "datatype": (
        "sh:datatype xsd:byte",
        "Datatype",
        '"-128"^^xsd:byte, "+07"^^xsd:byte',
        {
            "1": "1 has the datatype xsd:integer, expected xsd:byte.",
            '"128"^^xsd:byte': '"128"^^xsd:byte is not a valid xsd:byte.',
            "ex:c": "ex:c is not a literal, expected one of the datatype xsd:byte.",
        },
    ),
    "datatype of strings": (
        "sh:datatype rdf:langString",
        "Datatype",
        '"a"@en',
        {'"a"': '"a" has the datatype xsd:string, expected rdf:langString.'},
    ),
    "iri": ("sh:nodeKind sh:IRI", "NodeKind", "ex:c", {"1": "1 is not an IRI.", "_:b": "_:b is not an IRI."}),
    "blank": (
        "sh:nodeKind sh:BlankNode",
        "NodeKind",
        "_:b",
        {"1": "1 is not a blank node.", "ex:c": "ex:c is not a blank node."},
    ),
    "literal": (
        "sh:nodeKind sh:Literal",
        "NodeKind",
        '1, "a"@en',
        {"_:b": "_:b is not a literal.", "ex:c": "ex:c is not a literal."},
    ),
    "blank or iri": (
        "sh:nodeKind sh:BlankNodeOrIRI",
        "NodeKind",
        "_:b, ex:c",
        {"1": "1 is not a blank node or an IRI."},
    ),
    "blank or literal": (
        "sh:nodeKind sh:BlankNodeOrLiteral",
        "NodeKind",
        "_:b, 1",
        {"ex:c": "ex:c is not a blank node or a literal."},
    ),
    "iri or literal": (
        "sh:nodeKind sh:IRIOrLiteral",
        "NodeKind",
        "ex:c, 1",
        {"_:b": "_:b is not an IRI or a literal."},
    ),
    "min exclusive": (
        "sh:minExclusive 4",
        "MinExclusive",
        "4.5, 5, 1e1",
        {"4.0": "4.0 is not greater than 4.", '"5"': '"5" cannot be compared with the lower bound, 4.'},
    ),
    "min inclusive": (
        "sh:minInclusive 4",
        "MinInclusive",
        "4, 4.0, 123456789012345678901234567890",
        {
            "3.99": "3.99 is less than the minimum, 4.",
            '"NaN"^^xsd:double': '"NaN"^^xsd:double cannot be compared with the lower bound, 4.',
        },
    ),
    "max exclusive": (
        f"sh:maxExclusive {NOON}",
        "MaxExclusive",
        '"2020-01-01T12:30:00+01:00"^^xsd:dateTime',
        {NOON: f"{NOON} is not less than {NOON}."},
    ),
    "max inclusive": (
        "sh:maxInclusive 4",
        "MaxInclusive",
        "4, -1",
        {
            "5": "5 is greater than the maximum, 4.",
            "ex:c": "ex:c cannot be compared with the upper bound, 4.",
        },
    ),
    "min length": (
        "sh:minLength 2",
        "MinLength",
        '"ab", 10, ex:c',
        {'"é"': '"é" has length 1, expected at least 2.', "_:b": "_:b is a blank node, which has no length."},
    ),
    "max length": (
        "sh:maxLength 2",
        "MaxLength",
        '"", "é😀"',
        {"100": "100 has length 3, expected at most 2.", "_:b": "_:b is a blank node, which has no length."},
    ),
    "pattern": (
        'sh:pattern "^(b|http)" ; sh:flags "i"',
        "Pattern",
        '"Bob"@en, ex:c',
        {
            '"ab"': '"ab" does not match the pattern "^(b|http)".',
            "_:b": '_:b is a blank node, which cannot match the pattern "^(b|http)".',
        },
    ),
    "language": (
        'sh:languageIn ("en" "fr-CA")',
        "LanguageIn",
        '"a"@EN, "a"@en-GB, "a"@fr-ca',
        {
            value: f'{value} is not in one of the allowed languages ("en", "fr-CA").'
            for value in ('"a"@fr', '"a"')
        },
    ),
    "in": ("sh:in (1 ex:c)", "In", "1, ex:c", {"1.0": "1.0 is not one of the allowed values (1, ex:c)."}),
    "in a long list": (
        f"sh:in ({' '.join(map(str, range(20)))})",
        "In",
        "0, 19",
        {"20": "20 is not one of the allowed values (0, 1, 2, 3, 4, 5, and 14 more)."},
    ),
    "node": (
        "sh:node [ sh:class ex:C ; sh:nodeKind sh:IRI ]",
        "Node",
        "ex:c",
        {"ex:d": "ex:d does not conform to [sh:nodeKind sh:IRI; sh:class ex:C]."},
    ),
    "not": ("sh:not ex:IsC", "Not", "ex:d, 1", {"ex:c": "ex:c must not conform to ex:IsC."}),
    "and": (
        "sh:and (ex:IsC ex:IsD)",
        "And",
        "ex:both",
        {value: f"{value} does not conform to all of (ex:IsC, ex:IsD)." for value in ("ex:c", "ex:d")},
    ),
    "or": (
        "sh:or (ex:IsC ex:IsD)",
        "Or",
        "ex:c, ex:d, ex:both",
        {"ex:top": "ex:top conforms to none of (ex:IsC, ex:IsD)."},
    ),
    "xone": (
        "sh:xone (ex:IsC ex:IsD)",
        "Xone",
        "ex:c, ex:d",
        {
            "ex:top": "ex:top conforms to none of (ex:IsC, ex:IsD), expected exactly one.",
            "ex:both": "ex:both conforms to more than one of (ex:IsC, ex:IsD), expected exactly one.",
        },
    ),
}

# The constraint on ex:p, its component, what conforms, what does not, and the values and messages of that.
BY_SET = {
    "min count": (
        "sh:minCount 2",
        "MinCount",
        "ex:p 1, 01",
        "ex:p 1",
        [(None, "Expected at least 2 values of ex:p, found 1.")],
    ),
    "max count": (
        "sh:maxCount 1",
        "MaxCount",
        "ex:p 1, 1",
        "ex:p 1, 2, 3",
        [(None, "Expected at most 1 value of ex:p, found 3.")],
    ),
    "has value": (
        "sh:hasValue 1",
        "HasValue",
        "ex:p 2, 1",
        "ex:p 1.0",
        [(None, "Expected 1 among the values of ex:p.")],
    ),
    "unique language": (
        "sh:uniqueLang true",
        "UniqueLang",
        'ex:p "a"@en, "b"@en-GB, "c", "d"',
        'ex:p "a"@en, "b"@EN, "c"@en, "a"@de, "b"@de, "a"@fr',
        [(None, f'More than one value of ex:p has the language "{tag}".') for tag in ("de", "en")],
    ),
    "equals": (
        "sh:equals ex:q",
        "Equals",
        "ex:p 1, 2 ; ex:q 2, 1",
        "ex:p 1, 2 ; ex:q 2, 3",
        [("1", "1 is a value of ex:p but not of ex:q."), ("3", "3 is a value of ex:q but not of ex:p.")],
    ),
    "disjoint": (
        "sh:disjoint ex:q",
        "Disjoint",
        "ex:p 1 ; ex:q 1.0",
        "ex:p 1, 2 ; ex:q 2, 3",
        [("2", "2 is a value of both ex:p and ex:q.")],
    ),
    "less than": (
        "sh:lessThan ex:q",
        "LessThan",
        "ex:p 1, 2 ; ex:q 2.5, 3",
        'ex:p 2 ; ex:q 2.0, 3, "x"',
        [
            ("2", "2 is not less than 2.0, a value of ex:q."),
            ("2", '2 cannot be compared with "x", a value of ex:q.'),
        ],
    ),
    "less than or equals": (
        "sh:lessThanOrEquals ex:q",
        "LessThanOrEquals",
        "ex:p 1, 2 ; ex:q 2.0",
        "ex:p 1, 3 ; ex:q 2",
        [("3", "3 is greater than 2, a value of ex:q.")],
    ),
    "closed": (
        "sh:closed true ; sh:ignoredProperties (ex:q) ; sh:property [ sh:path ex:r ]",
        "Closed",
        "ex:p [ ex:q 1 ; ex:r 2 ], 3",
        "ex:p ex:d",
        [("D", "The shape is closed and does not allow the property rdf:type on ex:d.")],
    ),
    "qualified min count": (
        "sh:qualifiedValueShape ex:IsC ; sh:qualifiedMinCount 2",
        "QualifiedMinCount",
        "ex:p ex:c, ex:d, ex:both",
        "ex:p ex:c, ex:d",
        [(None, "Expected at least 2 values of ex:p conforming to ex:IsC, found 1.")],
    ),
    "qualified max count": (
        "sh:qualifiedValueShape ex:IsC ; sh:qualifiedMaxCount 1",
        "QualifiedMaxCount",
        "ex:p ex:c, ex:d",
        "ex:p ex:c, ex:d, ex:both, ex:leaf",
        [(None, "Expected at most 1 value of ex:p conforming to ex:IsC, found 3.")],
    ),
}

HELPERS = "ex:IsC sh:class ex:C . ex:IsD sh:class ex:D .\n"


def messages(result):
    return [message["value"] for message in result["messages"]]


class Components(ShapesTest):
    def check_both_ways(self, constraint, good, bad):
        """The results of ex:bad. Under sh:not, where only a verdict is sought, it must be the same."""
        shapes = f"""ex:S sh:targetNode ex:good, ex:bad ; sh:path ex:p ; {constraint} .
            ex:Opposite sh:targetNode ex:good, ex:bad ; sh:not ex:S . {HELPERS}"""
        results = self.results(shapes, f"ex:good {good} . ex:bad {bad} . {CLASSES}")
        self.assertEqual(
            [summarise(r) for r in results if short(r["shape"]) == "Opposite"], ["good Not good"]
        )
        results = [result for result in results if short(result["shape"]) == "S"]
        self.assertEqual({short(result["focusNode"]) for result in results}, {"bad"})
        return results

    def check_by_value(self, constraint, component, good, bad):
        for value, message in bad.items():
            (result,) = self.check_both_ways(constraint, f"ex:p {good}", f"ex:p {good}, {value}")
            self.assertEqual(summarise(result).split()[1], component)
            self.assertEqual(messages(result), [message])
            self.assertIn(result["value"]["value"].split("/")[-1], value)

    def check_by_set(self, constraint, component, good, bad, expected):
        results = self.check_both_ways(constraint, good, bad)
        self.assertEqual({summarise(result).split()[1] for result in results}, {component})
        self.assertCountEqual([(short(result["value"]), *messages(result)) for result in results], expected)

    def test_disjoint_qualified_shapes_do_not_share_a_value(self):
        shapes = "ex:S sh:targetNode ex:a, ex:b ; sh:property " + ", ".join(
            f"[ sh:path ex:p ; sh:qualifiedValueShape {shape} ; sh:qualifiedMinCount 1 ;"
            " sh:qualifiedValueShapesDisjoint true ]"
            for shape in ("ex:IsC", "ex:IsD")
        )
        data = "ex:a ex:p ex:c, ex:d . ex:b ex:p ex:both, ex:d . " + CLASSES
        self.assert_results(f"{shapes} . {HELPERS}", data, ["b QualifiedMinCount"])

    def test_empty_lists_have_their_logical_meaning(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:and () ; sh:or () ; sh:xone () ; sh:in () ."
        self.assert_results(shapes, "", ["a Or a", "a Xone a", "a In a"])

    def test_a_deactivated_shape_is_met_by_every_node(self):
        shapes = """ex:Off sh:deactivated true ; sh:targetNode ex:a ; sh:path ex:p ; sh:minCount 1 .
            ex:S sh:targetNode ex:a ; sh:property ex:Off ; sh:not ex:Off ."""
        self.assert_results(shapes, "", ["a Not a"])

    def test_a_property_shape_within_another_starts_from_its_values(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:path ex:p ; sh:property [ sh:path ex:q ; sh:minCount 1 ] ."
        self.assert_results(shapes, "ex:a ex:p ex:b, ex:c . ex:b ex:q 1 .", ["c MinCount"])

    def test_a_class_that_is_asked_about_often_has_the_same_members(self):
        data = "".join(f"ex:n{n} a ex:{'Top' if n % 100 == 99 else 'Leaf'} ; ex:p 1 .\n" for n in range(300))
        shapes = "ex:S sh:targetSubjectsOf ex:p ; sh:class ex:C ."
        self.assert_results(shapes, data + CLASSES, [f"n{n} Class n{n}" for n in (99, 199, 299)])

    def test_a_condition_sees_types_and_subclasses_that_rules_add(self):
        shapes = """ex:S sh:targetSubjectsOf ex:next ; sh:rule
            [ a sh:TripleRule ; sh:condition [ sh:path ex:next ; sh:class ex:Done ] ;
              sh:subject sh:this ; sh:predicate rdf:type ; sh:object ex:Late ],
            [ a sh:TripleRule ; sh:order 1 ; sh:subject ex:Late ;
              sh:predicate rdfs:subClassOf ; sh:object ex:Done ] ."""
        data = "ex:a ex:next ex:b . ex:b ex:next ex:c . ex:c ex:next ex:d . ex:d a ex:Done ."
        expected = [f"{node} rdf:type Late" for node in "abc"]
        self.assert_inferred(
            shapes, data, [*expected, "Late <http://www.w3.org/2000/01/rdf-schema#subClassOf> Done"]
        )

    def test_a_closed_shape_does_not_mind_inferred_helpers(self):
        shapes = """ex:note a <urn:libshacl:Helper> . ex:S sh:targetNode ex:a ; sh:closed true ; sh:rule
            [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:note ; sh:object 1 ],
            [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:plain ; sh:object 2 ] ."""
        self.assert_results(shapes, "", ["a Closed 2"])

    def test_a_message_shortens_a_long_literal_between_characters(self):
        (result,) = self.results(f'ex:S sh:targetNode "{"é" * 200}" ; sh:maxLength 1 .', "")
        self.assertRegex(messages(result)[0], r'^"é{30,50}\.\.\. has length 200')


for name, case in BY_VALUE.items():
    add_test(Components, f"{name} judges each value", Components.check_by_value, *case)
for name, case in BY_SET.items():
    add_test(Components, f"{name} judges the values together", Components.check_by_set, *case)

NETWORK = "ex:a ex:p ex:b, ex:c . ex:b ex:p ex:a ; ex:q ex:d . ex:c ex:q ex:d, 1 . ex:e ex:q ex:a ."
PATHS = {
    "predicate": ("ex:p", "b c"),
    "absent": ("ex:none", ""),
    "inverse": ("[ sh:inversePath ex:q ]", "e"),
    "twice inverse": ("[ sh:inversePath [ sh:inversePath ex:p ] ]", "b c"),
    "sequence": ("(ex:p ex:q)", "d 1"),
    "inverse sequence": ("[ sh:inversePath (ex:q ex:p ex:p) ]", "e"),
    "alternative": ("[ sh:alternativePath (ex:p [ sh:inversePath ex:p ] ex:none) ]", "b c"),
    "zero or more": ("[ sh:zeroOrMorePath ex:q ]", "a"),
    "one or more": ("[ sh:oneOrMorePath [ sh:alternativePath (ex:p ex:q) ] ]", "a b c d 1"),
    "zero or one": ("[ sh:zeroOrOnePath ex:p ]", "a b c"),
}
TARGETS = {
    "nodes": ("sh:targetNode ex:a, ex:unknown, 7", "a unknown 7"),
    "class": ("sh:targetClass ex:Sub", "leaf"),
    "classes that overlap": ("sh:targetClass ex:C, ex:D", "c leaf both d"),
    "subjects": ("sh:targetSubjectsOf ex:q", "b c e"),
    "objects": ("sh:targetObjectsOf ex:q", "d 1 a"),
    "union": ("sh:targetObjectsOf ex:p ; sh:targetNode ex:a, ex:e", "a b c e"),
    "query": (
        'sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { { ?x ex:q ?this }'
        ' UNION { BIND(1 + 1 AS ?this) } UNION { ?x ex:p ?unselected } }" ]',
        "d 1 a 2",
    ),
}


class PathsAndTargets(ShapesTest):
    def check_path(self, path, values):
        shapes = f"ex:S sh:targetNode ex:a ; sh:path {path} ; sh:in () ."
        self.assert_results(shapes, NETWORK, [f"a In {value}" for value in values.split()])

    def check_target(self, target, nodes):
        self.assert_results(
            f"ex:S {target} ; sh:in () .", NETWORK + CLASSES, [f"{n} In {n}" for n in nodes.split()]
        )

    def test_a_shape_that_is_a_class_targets_its_instances(self):
        self.assert_results("ex:Sub a rdfs:Class, sh:NodeShape ; sh:in () .", CLASSES, ["leaf In leaf"])

    def test_a_blank_node_is_a_target_where_the_data_holds_its_own_shapes(self):
        both = self.write("both.ttl", "ex:S sh:targetNode _:x, _:y ; sh:class ex:C . _:x a ex:C .")
        self.assertEqual([result["focusNode"]["value"] for result in self.report(both)["results"]], ["y"])

    def test_a_value_is_not_mistaken_for_a_target_of_another_kind(self):
        shapes = """ex:A sh:targetSubjectsOf ex:q ; sh:in (ex:b ex:c) .
            ex:B sh:targetObjectsOf ex:q ; sh:in (ex:d 1) .
            ex:C sh:targetNode ex:q ; sh:in () . ex:D sh:targetSubjectsOf ex:q ; sh:in (ex:b ex:e) ."""
        self.assert_results(shapes, NETWORK, ["e In e", "a In a", "q In q", "c In c"])


for name, case in PATHS.items():
    add_test(PathsAndTargets, f"a path finds each value once: {name}", PathsAndTargets.check_path, *case)
for name, case in TARGETS.items():
    add_test(PathsAndTargets, f"a target finds each node once: {name}", PathsAndTargets.check_target, *case)
