"""What random shapes do not show: what rules invent, limits, other processes, and the forms of reports."""

import pickle
import subprocess
import sys
from collections import Counter

from comparing import PartsTest, case_of, quiet, up_to_labels
from reference import Reference, _parts, libshacl

from support import PREFIXES, ROOT


def triples(text):
    return _parts.triples_of(libshacl.Graph(PREFIXES + text).serialize("ntriples"))


def rule(construct, more="", target="sh:targetSubjectsOf ex:p"):
    return f"[] {target} ; sh:rule [ a sh:SPARQLRule ; sh:construct '''CONSTRUCT {construct}''' ; {more} ] ."


def work_of(shapes, context=None, **options):
    return _parts.Work(
        libshacl.Shapes(PREFIXES + shapes, context=quiet(), **options), context=context or quiet()
    )


DATA = triples("ex:a ex:p 1, 2 . ex:b ex:p 1, 'x'@en . _:n1 ex:p ex:a .")


class Inventing(PartsTest):
    def check_named(self, shapes, count, **options):
        """Whatever the parts, the same new objects."""
        work = work_of(shapes, **options)
        first, second = (
            Reference(work, data, parts).infer() for data, parts in ((DATA, 1), (DATA[::-1], None))
        )
        self.assertEqual(set(first), set(second))
        self.assertEqual(len({each[2] for each in first}), count)

    def test_blank_nodes_of_a_template_are_named_from_the_solution(self):
        self.check_named(rule("{ $this ex:q [], [] } { $this ex:p ?o }"), 10)

    def test_two_rules_with_one_text_make_different_nodes(self):
        self.check_named(2 * rule("{ $this ex:q [] } { $this ex:p ?o }"), 10)

    def test_functions_that_draw_are_named_from_the_solution(self):
        for call in ("BNODE()", "BNODE(STR(isIRI(?o)))", "STRUUID()", "UUID()", "RAND()", "ex:fresh()"):
            function = 'ex:fresh a sh:SPARQLFunction ; sh:select "SELECT (STRUUID() AS ?id) {}" .'
            construct = f"{{ $this ex:q ?x }} {{ $this ex:p ?o BIND ({call} AS ?x) }}"
            with self.subTest(call):
                self.check_named(function + rule(construct), 5)

    def test_another_run_draws_other_values_for_the_same_blank_nodes(self):
        shapes = rule("{ $this ex:q [], ?x } { BIND (UUID() AS ?x) }")
        first, second = ({each[2] for each in Reference(work_of(shapes), DATA).infer()} for _ in range(2))
        self.assertEqual([each[:2] for each in first & second], ["_:"] * 3)

    def test_two_draws_for_one_solution_differ(self):
        self.check_named(
            rule("{ $this ex:q ?x, ?y } { $this ex:p ?o BIND (UUID() AS ?x) BIND (UUID() AS ?y) }"), 10
        )

    def test_rule_that_draws_and_is_woken_again_ends(self):
        copy = rule("{ $this ex:p 3 } {}", "sh:order 1")
        self.check_named(rule("{ $this ex:q ?x } { $this ex:p ?o BIND (STRUUID() AS ?x) }") + copy, 9)

    def test_rule_that_runs_once_fires_for_each_repeated_solution(self):
        self.check_named(rule("{ $this ex:q [] } { $this ex:p [] }", "sh:runOnce true"), 5)

    def test_rule_that_fires_anew_makes_other_nodes_in_each_round(self):
        few = """{ $this ex:q [] } {
            FILTER NOT EXISTS { $this ex:q ?x, ?y, ?z FILTER (?x != ?y && ?y != ?z && ?x != ?z) } }"""
        self.check_named(rule(few), 9, shacl_version="1.2")

    def test_now_is_the_same_in_all_parts_and_processes(self):
        work = work_of(rule("{ $this ex:at ?now } { BIND (NOW() AS ?now) }"))
        here, there = (
            Reference(work, DATA, remote=each).infer() for each in (work, pickle.loads(pickle.dumps(work)))
        )
        self.assertEqual((len(here), len({each[2] for each in here + there})), (3, 1))

    def test_blank_node_of_the_shapes_is_not_the_datas_with_that_label(self):
        inferred = Reference(work_of(rule("{ $this ex:by $currentShape } {}")), DATA).infer()
        self.assertEqual({each[2] for each in inferred}, {"_:n0sn1"})
        self.assertIn("_:n1", {each[0] for each in inferred})


COUNTER = rule(
    "{ $this ex:p ?next } { $this ex:p ?n FILTER NOT EXISTS { $this ex:stop ?n } BIND (?n + 1 AS ?next) }"
)


class Rounds(PartsTest):
    def test_monotone_groups_share_a_round_and_repeat_inside_a_part(self):
        steps = (
            rule(f"{{ $this ex:q{i + 1} ?o }} {{ $this ex:q{i}|ex:p ?o }}", f"sh:order {-i}")
            for i in range(9)
        )
        reference = Reference(work_of("".join(steps)), DATA)
        self.assertEqual((len(reference.infer()), reference.rounds), (45, 2))

    def test_limits_hold_for_the_whole_run(self):
        for limit, words in (({"max_passes": 5}, "passes"), ({"max_triples": 9}, "triples")):
            with self.subTest(words), self.assertRaisesRegex(libshacl.LimitError, words):
                Reference(work_of(COUNTER, quiet(**limit)), DATA).infer()

    def test_rules_that_never_end_are_stopped_by_default(self):
        with self.assertRaisesRegex(libshacl.LimitError, "new nodes or values(.|\n)*rule 1"):
            work_of(COUNTER).run_rules(lambda round: {("<http://example.org/p>", None): 1})

    def test_exception_of_a_round_ends_the_run(self):
        with self.assertRaises(ZeroDivisionError):
            work_of(COUNTER).run_rules(lambda round: 1 / 0)


class OwnCases(PartsTest):
    def check(self, shapes, data, results, **compiling):
        tally = Counter()
        case = case_of(PREFIXES + data, parts=[PREFIXES + shapes], compiling=compiling)
        self.compare(case, None, tally, pickles=True)
        self.assertEqual((tally["cases"], tally["results"]), (1, results))

    def test_hierarchy_may_leave_the_data_and_come_back(self):
        shapes = """ex:B rdfs:subClassOf ex:C . ex:S sh:targetClass ex:D ; sh:property [ sh:path ex:p ;
            sh:class ex:D ] ."""
        data = """ex:A rdfs:subClassOf ex:B . ex:C rdfs:subClassOf ex:D . ex:a a ex:A ;
            ex:p ex:b, ex:c . ex:b a ex:A ."""
        self.check(shapes, data, 1, subclasses_in_shapes=True)

    def test_hierarchy_that_only_the_shapes_have_is_warned_of(self):
        self.check(
            "ex:A rdfs:subClassOf ex:B . ex:S sh:targetClass ex:B ; sh:class ex:C .", "ex:a a ex:A .", 0
        )

    def test_data_names_shapes_and_what_is_no_shape(self):
        self.check("ex:S a sh:NodeShape ; sh:class ex:C .", "ex:a sh:shape ex:S . ex:b sh:shape ex:None .", 1)

    def test_closed_shape_tells_inferred_helpers_from_asserted_ones(self):
        shapes = """ex:h a <urn:libshacl:Helper> . ex:S sh:targetSubjectsOf ex:p ; sh:closed true ;
            sh:ignoredProperties (ex:p) ."""
        self.check(shapes + rule("{ $this ex:h 1 } {}"), "ex:a ex:p 1 . ex:b ex:p 1 ; ex:h 1 .", 1)

    def test_path_of_length_zero_matches_nodes_of_the_graph_only(self):
        query = "SELECT $this ?value { $this ex:p ?a BIND (IRI(?a) AS ?b) ?b ex:q* ?value }"
        data = "ex:a ex:p 'http://example.org/here', 'http://example.org/absent' . ex:z ex:other ex:here ."
        self.check(f'ex:S sh:targetSubjectsOf ex:p ; sh:sparql [ sh:select "{query}" ] .', data, 1)

    def test_constants_are_spelled_as_in_the_data(self):
        odd = r'"tab\t bell\u0007 \u202E \"quote\""@en-GB'
        shapes = (
            f"ex:S sh:targetNode {odd} ; sh:property [ sh:path [ sh:inversePath ex:p ] ; sh:maxCount 0 ] ."
        )
        self.check(shapes, f"ex:a ex:p {odd.replace('GB', 'gb')} .", 1)

    def test_shape_that_an_expression_does_not_find_goes_unchecked(self):
        shapes = "ex:S sh:targetSubjectsOf ex:p ; sh:nodeByExpression [ sh:path ex:p ] ."
        self.check(shapes, "ex:a ex:p ex:Unknown .", 0)

    def test_bundles_give_the_same(self):
        data = """@prefix owl: <http://www.w3.org/2002/07/owl#> .
            ex:p a owl:TransitiveProperty ; rdfs:domain ex:A .
            ex:A rdfs:subClassOf ex:B ; owl:disjointWith ex:C . ex:a ex:p ex:b ; a ex:C . ex:b ex:p ex:c ."""
        for bundle in ("builtin:rdfs", "builtin:owl-rl"):
            with self.subTest(bundle):
                tally = Counter()
                self.compare(case_of(PREFIXES + data, sources=[bundle]), 3, tally, pickles=True)
                self.assertGreater(tally["inferred"], 4)


SHAPES = """ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ( ex:p [ sh:zeroOrOnePath ex:p ] ) ;
    sh:node [ sh:nodeKind sh:IRI ] ; sh:message "Wrong"@en ] ."""


class Reports(PartsTest):
    def test_lines_of_the_parts_make_the_standard_report(self):
        whole, parts = Reference(work_of(SHAPES), [*DATA, ("_:r1", DATA[0][1], "_:r2")]).validate()
        lines = "".join(_parts.report_lines(part, str(number)) for number, part in enumerate(parts))
        found = _parts.triples_of(_parts.report_head(False) + lines)
        self.assertEqual(up_to_labels(found), up_to_labels(_parts.triples_of(whole.serialize("ntriples"))))
        self.assertLessEqual({"_:n1", "_:r1", "_:r2"}, {each[2] for each in found})

    def test_rows_have_the_columns(self):
        whole, _ = Reference(work_of(SHAPES), triples("ex:b ex:p 'x'@EN .")).validate()
        (row,) = (dict(zip(_parts.COLUMNS, each)) for each in _parts.rows(whole))
        self.assertEqual(
            (row["focus_node"], row["value"], row["constraint"], row["message"]),
            ("<http://example.org/b>", '"x"@en', None, "Wrong"),
        )

    def test_only_the_report_of_the_whole_warns_of_no_focus_node(self):
        said = []
        work = work_of(SHAPES, libshacl.Context(on_warning=said.append))
        self.assertTrue(work.validate("", {}).complete)
        self.assertTrue(work.report("", {}, passed={work.shapes()[0]: 3}).complete)
        self.assertEqual(said, [])
        self.assertFalse(work.report("", {}).complete)
        self.assertEqual([each.unchecked_kind for each in said], ["no-focus-node"])

    def test_what_another_part_left_unchecked_is_in_the_report(self):
        work = work_of("ex:S sh:targetSubjectsOf ex:p ; sh:nodeByExpression [ sh:path ex:p ] .")
        work.validate(_parts.lines_of(DATA), {work.shapes()[0]: [DATA[0][0]]})
        arguments = {"passed": {work.shapes()[0]: 1}}
        self.assertIn("which is no shape", work.report("", {}, **arguments).serialize("json"))
        with self.assertRaises(libshacl.IncompleteError):
            work.report("", {}, **arguments, require_complete=True)

    def test_message_describes_a_blank_node_by_its_surroundings(self):
        shapes = """ex:S sh:targetObjectsOf ex:street ;
            sh:property [ sh:path [ sh:inversePath ex:street ] ; sh:class ex:C ] ."""
        whole, _ = Reference(work_of(shapes), triples("ex:Ann ex:home [ ex:street 'High' ] .")).validate()
        self.assertEqual(whole.results[0].message, "The ex:home of ex:Ann is not an instance of ex:C.")

    def test_another_process_compiles_the_same_shapes_without_their_files(self):
        shapes = libshacl.Shapes(
            "builtin:rdfs", PREFIXES + SHAPES + rule("{ $this ex:q [] } {}"), context=quiet()
        )
        work = _parts.Work(shapes)
        program = (
            "import pickle, sys; from reference import Reference; work, data = pickle.load(sys.stdin.buffer);"
            "pickle.dump(Reference(work, data, 2).infer(), sys.stdout.buffer)"
        )
        command = [
            sys.executable,
            "-c",
            f"import sys; sys.path.append({str(ROOT / 'tests/parts')!r}); {program}",
        ]
        run = subprocess.run(command, input=pickle.dumps((work, DATA)), stdout=subprocess.PIPE, check=True)
        self.assertEqual(set(pickle.loads(run.stdout)), set(Reference(work, DATA, 1).infer()))
