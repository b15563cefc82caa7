"""The components that SHACL 1.2 adds or widens. None of them needs the switch."""

from support import add_test
from support.shapes import ShapesTest, message_of, summarise

TARGETS = "ex:S a sh:NodeShape ; sh:targetNode ex:good, ex:bad"


def on_p(constraint):
    return f"{TARGETS} ; sh:property [ sh:path ex:p ; {constraint} ] ."


# Shapes, data in which only ex:bad fails, its result, the message, and parts of the explanation.
CASES = {
    "class with a list": (
        on_p("sh:class ( ex:Cat ex:Dog )"),
        """ex:good ex:p ex:c, ex:d . ex:c a ex:Cat . ex:d a ex:Pug .
        ex:Pug rdfs:subClassOf ex:Dog . ex:bad ex:p ex:x .""",
        "bad Class x",
        "ex:x is not an instance of ex:Cat or ex:Dog.",
        ["ex:bad ex:p ex:x", "ex:Cat", "ex:Dog"],
    ),
    "datatype with a list": (
        on_p("sh:datatype ( xsd:string rdf:langString xsd:date )"),
        'ex:good ex:p "a", "a"@en . ex:bad ex:p 1 .',
        "bad Datatype 1",
        "1 has the datatype xsd:integer, expected xsd:string, rdf:langString or xsd:date.",
        ["ex:bad ex:p 1"],
    ),
    "datatype with a list and an ill-formed literal": (
        on_p("sh:datatype ( xsd:string xsd:date )"),
        'ex:good ex:p "2020-01-01"^^xsd:date . ex:bad ex:p "x"^^xsd:date .',
        'bad Datatype "x"^^xsd:date',
        '"x"^^xsd:date is not a valid xsd:date.',
        ['ex:bad ex:p "x"'],
    ),
    "nodeKind with a list": (
        on_p("sh:nodeKind ( sh:IRI sh:TripleTerm )"),
        "ex:good ex:p ex:x, <<( ex:a ex:b ex:c )>> . ex:bad ex:p 1 .",
        "bad NodeKind 1",
        "1 is not an IRI or a triple term.",
        ["ex:bad ex:p 1"],
    ),
    "nodeKind TripleTerm": (
        on_p("sh:nodeKind sh:TripleTerm"),
        "ex:good ex:p <<( ex:a ex:b ex:c )>> . ex:bad ex:p ex:x .",
        "bad NodeKind x",
        "ex:x is not a triple term.",
        ["ex:bad ex:p ex:x"],
    ),
    "uniqueLang with directions": (
        on_p("sh:uniqueLang true"),
        'ex:good ex:p "a"@ar, "a"@ar--rtl, "a"@ar--ltr . ex:bad ex:p "a"@ar--rtl, "b"@ar--rtl .',
        "bad UniqueLang",
        'More than one value of ex:p has the language "ar--rtl".',
        ['"a"@ar--rtl', '"b"@ar--rtl'],
    ),
    "singleLine": (
        on_p("sh:singleLine true"),
        r'ex:good ex:p "a\tb é", ex:x, [] . ex:bad ex:p "a\nb" .',
        r'bad SingleLine "a\nb"',
        r'"a\nb" has a line break, expected a single line.',
        ["ex:bad ex:p"],
    ),
    "rootClass": (
        on_p("sh:rootClass ( ex:Animal ex:Plant )"),
        """ex:good ex:p ex:Animal, ex:Pug, ex:Oak . ex:Pug rdfs:subClassOf ex:Dog .
        ex:Dog rdfs:subClassOf ex:Animal .
        ex:Oak rdfs:subClassOf ex:Plant . ex:bad ex:p ex:Being . ex:Animal rdfs:subClassOf ex:Being .""",
        "bad RootClass Being",
        "ex:Being is not ex:Animal or ex:Plant, nor a subclass.",
        ["ex:Being rdfs:subClassOf* ex:Animal"],
    ),
    "equals with a path": (
        on_p("sh:equals ( ex:q ex:r )"),
        "ex:good ex:p 1 ; ex:q [ ex:r 1 ] . ex:bad ex:p 1 ; ex:q ex:m . ex:m ex:r 1, 2 .",
        "bad Equals 2",
        "2 is a value of ex:q/ex:r but not of ex:p.",
        ["ex:bad ex:q ex:m", "ex:m ex:r 2"],
    ),
    "disjoint with a path": (
        on_p("sh:disjoint [ sh:inversePath ex:p ]"),
        "ex:good ex:p ex:x . ex:bad ex:p ex:x, ex:y . ex:y ex:p ex:bad .",
        "bad Disjoint y",
        "ex:y is a value of both ex:p and ^ex:p.",
        ["ex:y ex:p ex:bad"],
    ),
    "lessThan with a path": (
        on_p("sh:lessThan ( ex:q ex:r )"),
        "ex:good ex:p 1 ; ex:q ex:m . ex:bad ex:p 2 ; ex:q ex:m . ex:m ex:r 2 .",
        "bad LessThan 2",
        "2 is not less than 2, a value of ex:q/ex:r.",
        ["ex:m ex:r 2"],
    ),
    "lessThanOrEquals with a path": (
        on_p("sh:lessThanOrEquals ( ex:q ex:r )"),
        "ex:good ex:p 2 ; ex:q ex:m . ex:bad ex:p 3 ; ex:q ex:m . ex:m ex:r 2 .",
        "bad LessThanOrEquals 3",
        "3 is greater than 2, a value of ex:q/ex:r.",
        ["ex:m ex:r 2"],
    ),
    "subsetOf": (
        on_p("sh:subsetOf ex:q"),
        "ex:good ex:p 1 ; ex:q 1, 2 . ex:bad ex:p 1, 2 ; ex:q 1 .",
        "bad SubsetOf 2",
        "2 is a value of ex:p but not of ex:q.",
        ["ex:bad ex:q 2"],
    ),
    "subsetOf with a path at a node shape": (
        f"{TARGETS} ; sh:subsetOf [ sh:oneOrMorePath ex:q ] .",
        "ex:good ex:q [ ex:q ex:good ] . ex:bad ex:q ex:good .",
        "bad SubsetOf bad",
        "ex:bad is not its own ex:q+.",
        ["ex:bad ex:q+ ex:bad"],
    ),
    "minListLength": (
        on_p("sh:minListLength 2"),
        "ex:good ex:p ( 1 1 ) . ex:bad ex:p ex:l . ex:l rdf:first 1 ; rdf:rest () .",
        "bad MinListLength l",
        "The list ex:l has 1 member, expected at least 2.",
        ["ex:l rdf:first 1", "ex:l rdf:rest rdf:nil"],
    ),
    "maxListLength": (
        on_p("sh:maxListLength 1"),
        "ex:good ex:p (), ( 1 ) . ex:bad ex:p ( 1 2 ) .",
        "bad MaxListLength _",
        "The list has 2 members, expected at most 1.",
        ["rdf:first 2"],
    ),
    "uniqueMembers": (
        on_p("sh:uniqueMembers true"),
        "ex:good ex:p (), ( 1 01 2 ) . ex:bad ex:p ( 1 2 1 ) .",
        "bad UniqueMembers _",
        "The list has 1 more than once.",
        ["rdf:first 1"],
    ),
    "uniqueMembers false": (
        on_p("sh:uniqueMembers false"),
        "ex:good ex:p ( 1 1 ) . ex:bad ex:p ex:x .",
        "bad UniqueMembers x",
        "ex:x is not a well-formed list.",
        ["ex:x rdf:first ?value"],
    ),
    "memberShape": (
        on_p("sh:memberShape [ sh:class ex:C ]"),
        "ex:good ex:p (), ( ex:c ) . ex:bad ex:p ( ex:c ex:x ) . ex:c a ex:C .",
        "bad MemberShape _",
        "The list has the member ex:x, which does not conform to [sh:class ex:C].",
        ["rdf:first ex:x", "ex:C"],
    ),
    "someValue": (
        on_p("sh:someValue [ sh:class ex:C ]"),
        "ex:good ex:p ex:x, ex:c . ex:bad ex:p ex:x . ex:c a ex:C .",
        "bad SomeValue",
        "Expected some value of ex:p to conform to [sh:class ex:C], found none.",
        ["ex:bad ex:p ex:x", "ex:bad ex:p ?another"],
    ),
    "reifierShape": (
        on_p("sh:reifierShape ex:R") + "ex:R sh:property [ sh:path ex:by ; sh:minCount 1 ] .",
        "ex:good ex:p 1 {| ex:by ex:me |}, 2 . ex:bad ex:p 1 ~ ex:r ~ ex:fine . ex:fine ex:by ex:me .",
        "bad ReifierShape 1",
        "The statement that ex:p is 1 has a reifier that does not conform to ex:R: ex:r.",
        ["ex:r rdf:reifies", "ex:r ex:by ?value"],
    ),
    "reificationRequired": (
        on_p("sh:reificationRequired true"),
        "ex:good ex:p 1 ~ ex:r . ex:bad ex:p 1 ; ex:q 1 ~ ex:s ; ex:says <<( ex:bad ex:p 1 )>> .",
        "bad ReifierShape 1",
        "The statement that ex:p is 1 has no reifier, expected at least one.",
        ["rdf:reifies ?value"],
    ),
    "closed ByTypes": (
        f"""{TARGETS} ; sh:closed sh:ByTypes ; sh:ignoredProperties ( ex:note ) .
        ex:A a sh:ShapeClass ; sh:property [ sh:path ex:a ] .
        ex:B a rdfs:Class ; rdfs:subClassOf ex:A, ex:B .
        ex:OfB a sh:NodeShape ; sh:targetClass ex:B ; sh:node ex:Part .
        ex:Part sh:property [ sh:path ex:b ] .""",
        """ex:good a ex:Other, ex:B ; ex:a 1 ; ex:b 2 ; ex:note 3 . ex:bad a ex:A ; ex:a 1 ; ex:b 2 .
        ex:B rdfs:subClassOf ex:A .""",
        "bad Closed 2",
        "No type of ex:bad allows the property ex:b.",
        ["ex:bad ex:b 2", "ex:A"],
    ),
    "nodeByExpression with an IRI": (
        on_p("sh:nodeByExpression ex:T") + "ex:T sh:class ex:C .",
        "ex:good ex:p ex:c . ex:c a ex:C . ex:bad ex:p ex:x .",
        "bad NodeByExpression x",
        "ex:x does not conform to ex:T.",
        ["ex:bad ex:p ex:x", "ex:C"],
    ),
    "nodeByExpression with a path": (
        f"""{TARGETS} ; sh:nodeByExpression [ sh:path ex:kind ] . ex:T sh:class ex:C .
        ex:U sh:nodeKind sh:IRI .""",
        "ex:good ex:kind ex:U . ex:bad ex:kind ex:T, ex:U .",
        "bad NodeByExpression bad",
        "ex:bad does not conform to ex:T.",
        ["ex:bad ex:kind ex:T", "ex:C"],
    ),
    "values": (
        on_p("sh:values [ sh:path ex:q ] ; sh:minCount 2 ; sh:maxCount 2 ; sh:maxInclusive 5"),
        "ex:good ex:p 1 ; ex:q 1, 2 . ex:bad ex:p 1 ; ex:q 9 .",
        "bad MaxInclusive 9",
        "9 is greater than the maximum, 5.",
        ["ex:bad ex:q 9"],
    ),
}


class Components(ShapesTest):
    def check_case(self, shapes, data, expected, message, premises):
        (result,) = self.results(shapes, data, "--strict")
        self.assertEqual((summarise(result), message_of(result)), (expected, message))
        run = self.expect(1, "--explain", "--engine", "rasqal", *self.files(shapes, data))
        self.assertEqual(run.stderr, "")
        for premise in premises:
            self.assertIn(premise, run.stdout.split(message)[1])

    def check_nested(self, shapes, data, *_):
        """A verdict is found by other code than a list of results."""
        outer = "ex:Outer sh:targetNode ex:good, ex:bad ; sh:not ex:S ."
        self.assert_results(shapes + outer, data, ["good Not good"], "--shape", "ex:Outer")


for name, case in CASES.items():
    add_test(Components, f"{name} reports and explains only the bad node", Components.check_case, *case)
    add_test(Components, f"{name} gives the same verdicts when nested", Components.check_nested, *case)


def cells(name, length, end="rdf:nil"):
    nodes = [f"ex:{name}{i}" for i in range(length)] + [end]
    return "".join(f"{nodes[i]} rdf:first {i} ; rdf:rest {nodes[i + 1]} .\n" for i in range(length))


class Lists(ShapesTest):
    def test_each_kind_of_broken_list_violates_each_list_component(self):
        data = """ex:noRest rdf:first 1 . ex:noFirst rdf:rest () . ex:twoFirsts rdf:first 1, 2 ; rdf:rest () .
            ex:twoRests rdf:first 1 ; rdf:rest (), ( 2 ) . ex:badEnd rdf:first 1 ; rdf:rest 2 .""" + cells(
            "ring", 40, "ex:ring7"
        )
        broken = ["noRest", "noFirst", "twoFirsts", "twoRests", "badEnd", "ring0", "ring39", "nothing"]
        shapes = f"""ex:S sh:targetNode {", ".join("ex:" + name for name in broken)} ;
            sh:minListLength 0 ; sh:maxListLength 99 ; sh:uniqueMembers true ;
            sh:memberShape [ sh:minLength 0 ] ."""
        results = self.results(shapes, data, "--explain")
        self.assertEqual(len(results), 4 * len(broken))
        self.assertEqual({message_of(r).split(" ", 1)[1] for r in results}, {"is not a well-formed list."})

    def test_nil_with_a_member_ends_no_list(self):
        shapes = "ex:S sh:targetNode () ; sh:minListLength 0 ."
        self.assert_results(shapes, "rdf:nil rdf:first 1 .", ["rdf:nil MinListLength rdf:nil"])

    def test_tails_of_a_long_list_have_their_own_lengths_and_members(self):
        shapes = """ex:S sh:targetSubjectsOf rdf:first ; sh:maxListLength 38 ; sh:uniqueMembers true ;
            sh:memberShape [ sh:not [ sh:hasValue 2 ] ] ."""
        data = cells("c", 40).replace("rdf:first 0 ", "rdf:first 30 ")
        expected = [f"c{i} MaxListLength c{i}" for i in range(2)] + ["c0 UniqueMembers c0"]
        expected += [f"c{i} MemberShape c{i}" for i in range(3)]
        self.assert_results(shapes, data, expected)
        self.assert_results(shapes, "".join(reversed(data.splitlines(keepends=True))), expected)

    def test_details_name_each_failing_and_each_repeated_member(self):
        shapes = (
            "ex:S sh:targetObjectsOf ex:p ; sh:memberShape [ sh:maxInclusive 1 ] ; sh:uniqueMembers true ."
        )
        members, repeats = self.results(shapes, "ex:a ex:p ( 1 2 3 1 1 3 ) .")
        self.assertEqual(
            [*map(summarise, members["details"])], ["2 MaxInclusive 2"] + 2 * ["3 MaxInclusive 3"]
        )
        self.assertEqual([*map(summarise, repeats["details"])], ["_ UniqueMembers 1", "_ UniqueMembers 3"])

    def test_lists_nested_deeper_than_any_stack_are_checked(self):
        depth = 30000
        shapes = "ex:S sh:targetNode ex:l0 ; sh:memberShape ex:S ."
        data = "".join(f"ex:l{i} rdf:first ex:l{i + 1} ; rdf:rest () .\n" for i in range(depth))
        self.assert_results(shapes, data + f"ex:l{depth} rdf:first ex:l0 ; rdf:rest () .", [])
        self.assert_results(shapes, data, ["l0 MemberShape l0"])


class UniqueValues(ShapesTest):
    SHAPES = "ex:S sh:targetClass ex:C ; sh:uniqueValuesFor ( ex:p ex:q ) ."

    def assert_clash(self, data, nodes, *options):
        typed = "".join(f"ex:{name} a ex:C ." for name in "abc")
        self.assert_results(
            self.SHAPES, typed + data, [f"{node} UniqueValuesFor" for node in nodes], *options
        )

    def test_each_target_with_the_same_values_has_one_result(self):
        self.assert_clash(
            "ex:a ex:p 1, 2 ; ex:q 3 . ex:b ex:q 3 ; ex:p 2, 1 . ex:c ex:p 1, 2 ; ex:q 3 .", "abc"
        )

    def test_values_must_be_exactly_the_same_for_each_property(self):
        self.assert_clash("ex:a ex:p 1, 2 . ex:b ex:p 1 . ex:c ex:p 1 ; ex:q 2 .", "")
        self.assert_clash("ex:a ex:p 1 . ex:b ex:p 01 . ex:c ex:q 1 .", "")

    def test_one_missing_property_still_counts_but_no_values_at_all_do_not(self):
        self.assert_clash("ex:a ex:p 1 . ex:b ex:p 1 .", "ab")
        self.assert_clash("", "")

    def test_only_targets_are_compared_with(self):
        self.assert_clash("ex:a ex:p 1 . ex:other ex:p 1 .", "")

    def test_a_chosen_focus_node_is_compared_with_all_targets(self):
        self.assert_clash("ex:a ex:p 1 . ex:b ex:p 1 .", "b", "--focus", "ex:b")

    def test_a_node_that_is_no_target_is_compared_with_the_targets(self):
        shapes = self.SHAPES + "ex:T sh:targetNode ex:x, ex:y ; sh:node ex:S ."
        self.assert_results(shapes, "ex:a a ex:C ; ex:p 1 . ex:x ex:p 1 . ex:y ex:p 2 .", ["x Node x"])

    def test_the_message_and_the_explanation_name_the_other_node(self):
        data = "ex:a a ex:C ; ex:p 1 . ex:b a ex:C ; ex:p 1 ."
        text = self.expect(1, "--explain", "--focus", "ex:a", *self.files(self.SHAPES, data)).stdout
        self.assertIn("ex:a has the same values as ex:b for ex:p, ex:q, expected unique ones.", text)
        self.assertIn("ex:b ex:p 1", text)

    def test_threads_share_the_work_without_changing_the_report(self):
        data = "".join(f"ex:n{i} a ex:C ; ex:p {i % 11990} .\n" for i in range(12000))
        one, many = (self.results(self.SHAPES, data, "--threads", count) for count in (1, 4))
        self.assertEqual((len(one), one), (20, many))

    def test_on_a_shape_without_targets_it_warns(self):
        shapes = "ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:uniqueValuesFor ex:p ] ."
        self.assertIn("which has none", self.diagnostics(shapes, "ex:a a ex:C ."))

    def test_targets_that_depend_on_it_are_refused(self):
        self.assert_refused(
            "ex:S sh:targetWhere [ sh:not ex:S ] ; sh:uniqueValuesFor ex:p .", "depend on the shape"
        )


class Others(ShapesTest):
    def test_each_failing_reifier_has_a_result(self):
        shapes = on_p("sh:reifierShape [ sh:class ex:C ] ; sh:reificationRequired true")
        self.assert_results(
            shapes, "ex:bad ex:p 1 ~ ex:r ~ ex:s ~ ex:t . ex:s a ex:C .", 2 * ["bad ReifierShape 1"]
        )

    def test_a_shape_may_recur_through_reifiers(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:nodeKind sh:IRI ;
            sh:property [ sh:path ex:p ; sh:reifierShape ex:S ] ."""
        self.assert_results(shapes, "ex:a ex:p 1 ~ ex:b . ex:b ex:p 1 ~ ex:a .", [])
        self.assert_results(shapes, "ex:a ex:p 1 ~ ex:b . ex:b ex:p 1 ~ _:c .", ["a ReifierShape 1"])

    def test_node_by_expression_names_each_failed_shape_as_the_source(self):
        shapes = """ex:S sh:targetNode ex:a ; sh:nodeByExpression [ sh:path ex:kind ] .
            ex:T sh:class ex:C . ex:U sh:in () ."""
        run = self.expect(1, "-f", "nt", *self.files(shapes, "ex:a ex:kind ex:T, ex:U, ex:S ."))
        for name in "TU":
            self.assertIn(f"#sourceConstraint> <http://example.org/{name}>", run.stdout)

    def test_node_by_expression_warns_of_what_is_no_shape(self):
        shapes = "ex:S sh:targetNode ex:a ; sh:nodeByExpression [ sh:path ex:kind ] ."
        self.assertIn("gives ex:Typo, which is no shape", self.diagnostics(shapes, "ex:a ex:kind ex:Typo ."))

    def test_values_may_depend_on_the_shape_that_has_them(self):
        shapes = """ex:S sh:targetNode ex:a, ex:b ; sh:property [ sh:path ex:good ; sh:minCount 1 ;
            sh:values [ sh:filterShape ex:S ; sh:nodes [ sh:path ex:next ] ] ] ."""
        self.assert_results(
            shapes, "ex:a ex:next ex:c . ex:c ex:good 1 . ex:b ex:next ex:d .", ["b MinCount"]
        )

    def test_ill_formed_parameters_are_refused(self):
        for constraint, words in {
            "sh:class ( ex:A 1 )": "sh:class takes an IRI, not 1",
            "sh:datatype [ ex:p 1 ]": "sh:datatype takes an IRI",
            "sh:nodeKind ( sh:IRI ex:x )": "not ex:x",
            "sh:rootClass 1": "sh:rootClass takes an IRI",
            "sh:subsetOf 1": "takes an IRI or a path",
            "sh:minListLength -1": "0 or more",
            "sh:uniqueMembers 1": "true or false",
            "sh:uniqueValuesFor ( [] )": "takes an IRI",
            "sh:closed ex:ByTypes": "true, false or sh:ByTypes",
            "sh:values 1, 2": "takes one value",
            "sh:property [ sh:path ( ex:p ex:q ) ; sh:values 1 ]": "one IRI",
            "sh:property [ sh:path ( ex:p ex:q ) ; sh:reifierShape ex:S ]": "one IRI",
        }.items():
            with self.subTest(constraint):
                self.assert_refused(on_p(constraint), words)

    def test_a_shape_whose_values_cannot_be_computed_is_left_out_whole(self):
        shapes = on_p("sh:values [ ex:nonsense 1 ] ; sh:minCount 1")
        self.assertIn("left out", self.diagnostics(shapes, "", "--skip-ill-formed"))


class RuleConditions(ShapesTest):
    """A rule must wake when a later rule infers what its condition reads."""

    def check_wakes(self, condition, data, late):
        construct = f"CONSTRUCT {{ {late} }} WHERE {{}}"
        shapes = f"""ex:S sh:targetNode ex:a ;
            sh:rule [ a sh:TripleRule ; sh:condition ex:K ; sh:subject sh:this ;
            sh:predicate ex:met ; sh:object 1 ] ;
            sh:rule [ a sh:SPARQLRule ; sh:order 1 ; sh:construct "{construct}" ] . ex:K {condition} ."""
        self.expect(0, "--rules-only", "--inferred", "new.nt", *self.files(shapes, data))
        self.assertIn("/met>", self.read("new.nt"))
        self.expect(0, "--rules-only", "--inferred", "new.nt", *self.files(shapes.replace(late, ""), data))
        self.assertNotIn("/met>", self.read("new.nt"))


LIST = "ex:a rdf:first ex:m"
for name, case in {
    "class list": ("sh:class ( ex:A ex:B )", "", "ex:a a ex:B"),
    "rootClass": ("sh:rootClass ex:A", "", "ex:a rdfs:subClassOf ex:A"),
    "subsetOf": ("sh:subsetOf ( ex:p ex:q )", "ex:a ex:p ex:b .", "ex:b ex:q ex:a"),
    "equals": ("sh:equals ( ex:p ex:q )", "ex:a ex:p ex:b .", "ex:b ex:q ex:a"),
    "minListLength": ("sh:minListLength 1", f"{LIST} .", "ex:a rdf:rest rdf:nil"),
    "memberShape": ("sh:memberShape [ sh:class ex:A ]", f"{LIST} ; rdf:rest () .", "ex:m a ex:A"),
    "someValue": ("sh:path ex:p ; sh:someValue [ sh:class ex:A ]", "ex:a ex:p ex:b .", "ex:b a ex:A"),
    "reifiers": (
        "sh:path ex:p ; sh:reificationRequired true",
        "ex:a ex:p 1 .",
        "ex:r rdf:reifies <<( ex:a ex:p 1 )>>",
    ),
    "uniqueValuesFor": (
        "sh:not ex:U . ex:U sh:targetClass ex:A ; sh:uniqueValuesFor ex:p",
        "ex:a ex:p 1 . ex:b ex:p 1 .",
        "ex:b a ex:A",
    ),
    "values": ("sh:path ex:p ; sh:values [ sh:path ex:q ] ; sh:minCount 1", "", "ex:a ex:q 1"),
    "nodeByExpression": (
        "sh:not [ sh:nodeByExpression [ sh:path ex:kind ] ] . ex:Never sh:in ()",
        "",
        "ex:a ex:kind ex:Never",
    ),
}.items():
    add_test(
        RuleConditions,
        f"a condition with {name} is met once a rule has added to it",
        RuleConditions.check_wakes,
        *case,
    )
