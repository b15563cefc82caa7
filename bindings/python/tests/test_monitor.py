"""The monitor as a Python program meets it. tests/monitor compares it with fresh runs."""

import gc
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from samples import (
    AGE_SHAPES,
    ENDLESS_DATA,
    ENDLESS_SHAPES,
    EX,
    PART_RULES,
    PARTS,
    PEOPLE,
    PREFIXES,
    ex,
    python_process,
    run_python,
)

import libshacl
from libshacl import BlankNode, Context, Graph, Literal, Shapes, TripleTerm

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
OLD = (ex("bob"), ex("age"), "old")
LOOP = (ex("c"), ex("partOf"), ex("a"))
IN_GRAPHS = (
    PREFIXES + "ex:S sh:targetNode ex:a ;"
    ' sh:sparql [ sh:select "SELECT $this ?value { GRAPH ?value { $this ?p ?o } }" ] .'
)
# Validation is endless once a node has ex:start.
WAITING_SHAPES = ENDLESS_SHAPES.replace("sh:targetNode ex:n0", "sh:targetSubjectsOf ex:start")
START = (ex("n0"), ex("start"), 1)


def names(results):
    return sorted(result.focus_node.value.removeprefix(EX) for result in results)


def test_change_has_the_results_that_appeared_and_went():
    data = Graph(PEOPLE)
    monitor = Shapes(AGE_SHAPES).monitor(data)
    assert not monitor.conforms
    change = monitor.apply(add=[(EX + "cy", TYPE, ex("Person")), (EX + "bob", EX + "age", 7)], remove=[OLD])
    assert (names(change.added), names(change.removed)) == (["cy"], ["bob"])
    assert (change.removed[0].value, change.removed[0].line) == (Literal("old"), 4)
    assert (change.applied, change.conforms) == (True, False)
    assert repr(change) == "<Change: applied, 1 result added, 1 removed>"
    assert monitor.apply(remove=[(ex("cy"), TYPE, ex("Person"))]).conforms and monitor.conforms
    assert OLD in data and OLD not in monitor.report().graph


def test_change_has_the_inferred_triples_that_appeared_and_went():
    monitor = Shapes(PART_RULES).monitor(PARTS)
    change = monitor.apply([(ex("b"), ex("partOf"), ex("d"))], [(ex("b"), ex("partOf"), ex("c"))])
    assert change.inferred_added == monitor.report().inferred == [(ex("a"), ex("partOf"), ex("d"))]
    assert change.inferred_removed == [(ex("a"), ex("partOf"), ex("c"))]


def test_removals_come_first():
    monitor = Shapes(AGE_SHAPES).monitor(PEOPLE)
    change = monitor.apply(add=iter([OLD]), remove={OLD})
    assert (change.added, change.removed, names(monitor.report())) == ((), (), ["bob"])


@pytest.mark.parametrize("option", ["dry_run", "no_new_violations"])
def test_change_that_is_rolled_back_says_what_it_would_do(option):
    monitor = Shapes(PART_RULES).monitor(PARTS)
    change = monitor.apply([LOOP], **{option: True})
    assert (change.applied, change.conforms, names(change.added)) == (False, False, ["a", "b", "c"])
    assert monitor.conforms and len(monitor.report().graph) == 3


def test_guard_lets_through_what_is_allowed_and_what_is_no_worse():
    shapes = Shapes(
        PREFIXES + "ex:S sh:targetNode ex:a ; sh:property [ sh:path ex:p ; sh:maxCount 1 ],"
        " [ sh:path ex:q ; sh:maxCount 0 ; sh:severity sh:Warning ] ."
    )
    strict, lenient = (
        shapes.monitor(PREFIXES + "ex:a ex:p 1, 2, 3 .", allow_warnings=flag) for flag in (False, True)
    )
    assert strict.apply(remove=[(ex("a"), ex("p"), 3)], no_new_violations=True).applied
    assert not strict.apply([(ex("a"), ex("q"), 1)], no_new_violations=True).applied
    assert lenient.apply([(ex("a"), ex("q"), 1)], no_new_violations=True).applied


def test_report_explains_through_rules_and_edits():
    monitor = Shapes(PART_RULES).monitor(PARTS, explain=True)
    monitor.apply([LOOP])
    steps = monitor.report().results[0].explain().asserted
    assert {(step.triple[0], step.line) for step in steps} == {(ex("a"), 2), (ex("b"), 3), (ex("c"), None)}


def test_replace_takes_over_the_lines_of_the_new_data():
    monitor = Shapes(AGE_SHAPES).monitor(PEOPLE)
    change = monitor.replace(PEOPLE.replace("30 .", '"young" .\n\n'))
    assert (names(change.added), change.removed) == (["ann"], ())
    assert sorted(result.line for result in monitor.report()) == [2, 6]


def test_triple_is_removed_from_every_graph_and_quad_from_its_own():
    monitor = Shapes(IN_GRAPHS).monitor(PREFIXES + "ex:a ex:p 1 . ex:g { ex:a ex:p 1 }")
    triple = (ex("a"), ex("p"), 1)
    assert [result.value for result in monitor.apply([(*triple, EX + "h")]).added] == [ex("h")]
    assert monitor.apply(remove=[(*triple, None)]).removed == ()
    assert [result.value for result in monitor.apply(remove=[(*triple, ex("g"))]).removed] == [ex("g")]
    assert monitor.apply(remove=[triple]).conforms
    with pytest.warns(libshacl.ShaclWarning, match="no named graph"):
        assert len(monitor.report().graph) == 0


def test_many_quads_of_one_subject_take_little_memory():
    monitor = Shapes(AGE_SHAPES).monitor(PEOPLE)
    quads = [(ex("hub"), ex("p"), number, ex("g")) for number in range(5000)]
    monitor.apply(quads, context=Context(max_memory=20 << 20))
    monitor.apply(remove=quads[1:], context=Context(max_memory=20 << 20))
    assert len(monitor.report().graph.select(ex("g"))) == 1


def test_every_kind_of_term_can_come_and_go():
    values = [
        BlankNode("x"),
        Literal("a\0é", language="ar--rtl"),
        TripleTerm(BlankNode("x"), ex("é"), 1.5),
        ex("é"),
        True,
    ]
    triples = [(BlankNode("x"), EX + "é", value) for value in values]
    monitor, expected = Shapes(AGE_SHAPES).monitor(PEOPLE), Graph(PEOPLE)
    monitor.apply(triples)
    for triple in triples:
        expected.add(triple)
    assert set(monitor.report().graph) == set(expected)
    monitor.apply(remove=triples)
    assert len(monitor.report().graph) == 4


def test_blank_node_of_a_result_can_be_edited():
    monitor = Shapes(AGE_SHAPES).monitor(PREFIXES + "[] a ex:Person . [] a ex:Person .")
    first, second = (result.focus_node for result in monitor.report())
    assert [result.focus_node for result in monitor.apply([(second, ex("age"), 1)]).removed] == [second]
    assert [result.focus_node for result in monitor.report()] == [first]


def test_new_blank_node_is_none_of_the_shapes_or_of_a_rule():
    shapes = Shapes(
        PREFIXES + "ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ex:made ; sh:maxCount 0 ] ;"
        ' sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT { $this ex:made [] } {}" ] .'
    )
    monitor, given = shapes.monitor(PARTS + "ex:a ex:p 1 ."), {ex("a")}
    for number in range(12):
        made = {value for _, _, value in monitor.report().inferred}
        node = BlankNode(f"b{number}")
        if node not in made:
            given.add(node)
            change = monitor.apply([(node, ex("p"), 1)])
            assert [result.focus_node for result in change.added] == [node]
            assert (change.removed, change.inferred_removed) == ((), [])
    made = {value for _, _, value in monitor.report().inferred}
    assert len(made) == len(given) > 3 and not made & given


def test_rdflib_graphs_and_datasets_are_edits():
    graph = rdflib.Graph().parse(data=PREFIXES + '[] a ex:Person ; ex:age "INF"^^xsd:double .')
    monitor = Shapes(AGE_SHAPES).monitor(graph)
    assert monitor.apply(remove=graph).conforms
    with pytest.warns(libshacl.ShaclWarning, match="no focus node"):
        assert len(monitor.report().graph) == 0

    dataset = rdflib.Dataset()
    dataset.add((rdflib.URIRef(EX + "a"), rdflib.RDF.value, rdflib.Literal(1)))
    dataset.add((rdflib.URIRef(EX + "a"), rdflib.RDF.value, rdflib.Literal(2), rdflib.URIRef(EX + "g")))
    monitor = Shapes(IN_GRAPHS).monitor(PREFIXES + "ex:other { ex:b ex:p 1 }")
    assert [result.value for result in monitor.apply(dataset.quads()).added] == [ex("g")]
    assert monitor.apply(remove=[(ex("a"), rdflib.RDF.value, 2, dataset.graph(EX + "g"))]).conforms


@pytest.mark.parametrize(
    ("statement", "error"),
    [
        ("a:b", TypeError),
        (ex("a"), TypeError),
        ((ex("a"), ex("p")), TypeError),
        ((ex("a"), ex("p"), None), TypeError),
        ((EX + "a\0", ex("p"), 1), ValueError),
        (("relative", ex("p"), 1), libshacl.ArgumentError),
        ((1, ex("p"), 1), libshacl.ArgumentError),
    ],
)
def test_bad_statement_changes_nothing(statement, error):
    monitor = Shapes(AGE_SHAPES).monitor(PEOPLE)
    with pytest.raises(error):
        monitor.apply(add=[statement], remove=[OLD])
    assert names(monitor.report()) == ["bob"]


def waiting_monitor():
    return Shapes(WAITING_SHAPES).monitor(ENDLESS_DATA, context=Context(on_warning=lambda _: None))


def test_limit_and_cancellation_change_nothing():
    monitor = waiting_monitor()
    with pytest.raises(libshacl.LimitError):
        monitor.apply([START], context=Context(timeout=0.05))
    context = Context(on_progress=lambda *_: context.cancel())
    with pytest.raises(libshacl.CancelledError):
        monitor.apply([START], context=context)
    assert monitor.apply([OLD]).conforms and len(monitor.report().graph) == 301


@pytest.mark.parametrize("use", [lambda m: m.conforms, lambda m: m.report(), lambda m: m.apply([OLD])])
def test_callback_cannot_use_its_monitor(use):
    monitor = waiting_monitor()
    with pytest.raises(RuntimeError, match="callback"):
        monitor.apply([START], context=Context(on_progress=lambda *_: use(monitor)))
    assert len(monitor.report().graph) == 300


def test_function_outlives_its_shapes_and_its_exception_changes_nothing():
    text = (
        PREFIXES + "ex:S sh:targetNode ex:a ;"
        ' sh:sparql [ sh:select "SELECT $this { $this ex:n ?n FILTER ex:f(?n) }" ] .'
    )
    monitor = Shapes(text, functions={EX + "f": lambda n: 10 / n.to_python() > 1}).monitor(PARTS)
    gc.collect()
    with pytest.raises(ZeroDivisionError):
        monitor.apply([(ex("a"), ex("n"), 0)])
    assert names(monitor.apply([(ex("a"), ex("n"), 2)]).added) == ["a"]


def test_ctrl_c_changes_nothing():
    program = """
from test_monitor import *
signal.signal(signal.SIGINT, signal.default_int_handler)
monitor = waiting_monitor()
try:
    monitor.apply([START], context=Context(on_progress=lambda *_: print("busy", flush=True)))
except KeyboardInterrupt:
    print(len(monitor.report().graph))
"""
    with python_process(program, stdin=subprocess.DEVNULL) as process:
        try:
            assert process.stdout.readline() == "busy\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0].split()[-1] == "300"
        finally:
            process.kill()


def test_threads_take_turns():
    monitor, interval = Shapes(AGE_SHAPES).monitor(PEOPLE), sys.getswitchinterval()

    def join_and_mend(n):
        joined = monitor.apply([(ex(f"p{n}"), TYPE, ex("Person"))])
        is_seen = f"p{n}" in names(monitor.report())
        mended = monitor.apply([(ex(f"p{n}"), ex("age"), n)])
        return is_seen and names(joined.added) == names(mended.removed) == [f"p{n}"]

    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert all(pool.map(join_and_mend, range(300)))
    finally:
        sys.setswitchinterval(interval)
    assert names(monitor.report()) == ["bob"]


def test_results_outlive_their_change_and_monitor():
    program = """
import gc, libshacl, samples
monitor = libshacl.Shapes(samples.AGE_SHAPES).monitor(samples.PEOPLE)
(result,) = monitor.apply([(samples.ex("ann"), samples.ex("age"), "young")]).added
del monitor
gc.collect()
print(result.value, result.message)
"""
    overwriting = {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
    assert run_python(program, env=overwriting) == "young Age\n"


def test_graph_removes_what_matches_from_all_its_graphs():
    graph = Graph(PEOPLE + 'ex:g { ex:bob ex:age "old" ; ex:knows ex:ann }')
    copy = graph.copy()
    graph.remove(OLD)
    assert len(graph) == 4 and len(graph.select(ex("g"))) == 1
    assert not graph.query("ASK { GRAPH ?g { ?s ex:age ?o } }")
    graph.remove((EX + "bob", None, None))
    assert {subject for subject, _, _ in graph} == {ex("ann")} and graph.graph_names == [None]
    assert len(copy) == 5


def test_memory_limit_is_named_wherever_a_change_reaches_it():
    shapes = Shapes(PREFIXES + "ex:S sh:targetNode ex:n0 ; sh:targetSubjectsOf ex:p ; sh:closed true .")
    edits = [(ex(f"n{n // 3}"), ex("p"), BlankNode(f"b{n}")) for n in range(1100)]
    failures = 0
    for limit in range(50_000, 2_000_000, 20_000):
        monitor = shapes.monitor(PEOPLE)
        try:
            assert len(monitor.apply(add=edits, context=Context(max_memory=limit)).added) == len(edits)
            break
        except libshacl.LimitError:
            failures += 1
            assert monitor.conforms
    assert 0 < failures < 90


@pytest.mark.filterwarnings("ignore:.*sh.targetNode takes an IRI")
def test_report_agrees_on_which_blank_nodes_the_shapes_share_with_replaced_data():
    text = PREFIXES + "ex:S sh:targetNode _:x ; sh:property [ sh:path ex:p ; sh:minCount 1 ] . _:x ex:p 1 ."
    shared = Graph(text)
    for first, second in ((shared, Graph(text)), (Graph(text), shared)):
        monitor = Shapes(shared).monitor(first)
        monitor.replace(second)
        assert monitor.conforms == monitor.report().conforms == (first is shared)
        monitor.apply(remove=[each for each in shared if each[1] == ex("p")])
        assert monitor.conforms == monitor.report().conforms is False
