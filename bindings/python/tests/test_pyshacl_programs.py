"""Programs that were written for pySHACL work with only the import changed."""

import inspect
import json
import math
import pickle
import random
import re
import subprocess
import sys
import traceback

import pytest
import rdflib
from comparison import ENGINES, E, graph, parsed, pyshacl, same_report, triples_of
from rdflib import OWL, RDF, RDFS, SH, XSD, BNode, Literal
from rdflib.plugins.parsers.notation3 import BadSyntax
from rdflib.plugins.sparql import operators
from rdflib.plugins.sparql.sparql import SPARQLError
from samples import AGE_SHAPES, EX, PEOPLE, PREFIXES, ROOT, SHARED

import libshacl
from libshacl import errors
from libshacl.graph_abstraction import DataGraph

pytestmark = pytest.mark.filterwarnings("ignore")

BELL = "ex:Bikes sh:targetClass ex:Bike ; sh:property [ sh:path ex:bell ; sh:minCount 1 ] . "
BIKE = "ex:red a ex:Bike . "


@pytest.mark.skipif(not (SHARED / "pyshacl_calls.py").is_file(), reason="SHACL_SHARED is absent")
def test_the_shared_calls_all_work(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "bindings/python"))
    command = [sys.executable, "-B", SHARED / "pyshacl_calls.py", "libshacl"]
    *lines, score = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert lines and score == f"{len(lines)}/{len(lines)}", lines


def test_validate_names_each_parameter_of_pyshacls():
    ours, theirs = (inspect.signature(each.validate).parameters.values() for each in ENGINES)
    named = [{each.name for each in side if each.kind == each.KEYWORD_ONLY} for side in (ours, theirs)]
    assert named[0] == named[1]


def rule(predicate, value, more=""):
    triple = f"sh:subject sh:this ; sh:predicate {predicate} ; sh:object {value}"
    return f"sh:rule [ a sh:TripleRule ; {triple} ; {more} ]"


CHAIN = "ex:a a ex:T ; ex:r ex:b . ex:b a ex:T ; ex:r ex:c . ex:c ex:r ex:d . ex:d ex:r ex:e ."
TWO_SHAPES = f"""ex:Far sh:targetClass ex:T ; {rule("ex:r", "[ sh:path (ex:r ex:r) ]")} .
ex:Wheels sh:targetClass ex:T ; {rule("ex:wheels", 2)} ."""
GIVES, COPIES = ("ex:x", 1), ("ex:y", "[ sh:path ex:x ]")

# The shapes, the arguments, and the number of inferred triples.
EXPANSIONS = {
    "one pass by default": (TWO_SHAPES, {}, 4),
    "one pass": (TWO_SHAPES, {"iterate_rules": False}, 4),
    "a fixpoint": (TWO_SHAPES, {"iterate_rules": True}, 7),
    "chosen shapes": (TWO_SHAPES, {"use_shapes": [E.Wheels]}, 2),
    "chosen nodes": (TWO_SHAPES, {"focus_nodes": ["ex:a"]}, 2),
    "both, without targets": (TWO_SHAPES, {"use_shapes": ["ex:Wheels"], "focus_nodes": [E.d]}, 1),
    "a rule of two shapes": (
        "ex:A sh:targetNode ex:a ; sh:rule ex:R . ex:B sh:targetNode ex:b ; sh:rule ex:R . "
        "ex:R a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:x ; sh:object 1 .",
        {"use_shapes": [E.B]},
        1,
    ),
    "rules as written": (f"ex:S sh:targetNode ex:a ; {rule(*GIVES)} ; {rule(*COPIES)} .", {}, 2),
    "rules written backwards": (f"ex:S sh:targetNode ex:a ; {rule(*COPIES)} ; {rule(*GIVES)} .", {}, 1),
    "ordered rules": (f"ex:S sh:targetNode ex:a ; {rule(*COPIES, 'sh:order 1')} ; {rule(*GIVES)} .", {}, 2),
    "ordered shapes": (
        f"ex:S sh:targetNode ex:a ; sh:order 2 ; {rule(*GIVES)} . "
        f"ex:U sh:targetNode ex:a ; {rule(*COPIES)} .",
        {},
        1,
    ),
}


@pytest.mark.parametrize("form", [str, parsed])
@pytest.mark.parametrize("case", EXPANSIONS)
def test_rules_infer_what_they_do_in_pyshacl(case, form):
    shapes, arguments, count = EXPANSIONS[case]
    arguments = {**arguments, "shacl_graph": form(PREFIXES + shapes)}
    ours, theirs = (triples_of(each.shacl_rules(form(PREFIXES + CHAIN), **arguments)) for each in ENGINES)
    data = graph(CHAIN)
    libshacl.validate(data, advanced=True, inplace=True, **arguments)
    assert ours == theirs == set(data) and len(ours - set(graph(CHAIN))) == count


def test_shapes_written_for_libshacl_still_run_to_a_fixpoint_unless_told_not_to():
    compiled = libshacl.Shapes(PREFIXES + TWO_SHAPES)
    sizes = [
        len(libshacl.shacl_rules(graph(CHAIN), shacl_graph=compiled, iterate_rules=each))
        for each in (None, False)
    ]
    assert sizes == [13, 10]


def test_shacl_rules_keeps_named_graphs_and_leaves_its_input_alone():
    data = rdflib.Dataset()
    data.graph(E.g).parse(data=PREFIXES + CHAIN)
    ours, theirs = (set(each.shacl_rules(data, shacl_graph=graph(TWO_SHAPES)).quads()) for each in ENGINES)
    assert ours == theirs and len(data) == 6


def test_shacl_rules_can_serialize():
    text = libshacl.shacl_rules(graph(CHAIN), shacl_graph=graph(TWO_SHAPES), serialize_expanded_graph=True)
    read = rdflib.Dataset()
    read.parse(data=text, format="trig")
    assert isinstance(text, str) and len(read) == 10


def test_blank_nodes_of_two_calls_stay_apart():
    one, other = (
        libshacl.validate(PREFIXES + "[] a ex:Bike .", shacl_graph=PREFIXES + BELL)[1] for _ in range(2)
    )
    assert len(one + other) == 2 * len(one)


def test_the_classes_run_as_the_functions_do():
    wrapped = (
        DataGraph.from_rdflib(graph(CHAIN)),
        pyshacl.graph_abstraction.DataGraph.from_rdflib(graph(CHAIN)),
    )
    shapes = graph(TWO_SHAPES + "ex:Wheels sh:property [ sh:path ex:wheels ; sh:maxCount 0 ] .")
    found = []
    for engine, data in zip((*ENGINES, libshacl), (*wrapped, wrapped[1])):
        validator = engine.Validator(data, shacl_graph=shapes, options={"advanced": True})
        assert validator.target_graph is None
        conforms, _, text = validator.run()
        expanded = engine.RuleExpandRunner(data, shacl_graph=shapes).run()
        found.append((conforms, text, triples_of(validator.target_graph), triples_of(expanded)))
    assert found[0] == found[1] == found[2] and not found[0][0]


def random_ontology(seed):
    choose = random.Random(seed).choice
    nodes = [E[name] for name in "abcdef"]
    kinds = [OWL.Class, OWL.NamedIndividual, OWL.Thing, RDFS.Class, RDF.Property, OWL.ObjectProperty, E.a]
    ontology = rdflib.Graph()
    for number in range(9):
        subject, blank = choose(nodes), BNode()
        predicate = choose([RDF.type, RDF.type, RDFS.label, RDFS.subClassOf, OWL.sameAs, E.p, E.p])
        value = choose(kinds if predicate == RDF.type else [*nodes, Literal(1), blank])
        ontology.add((subject, predicate, value))
        if value is blank:
            ontology.add((blank, E.number, Literal(number)))
    return ontology


@pytest.mark.parametrize("seed", range(40))
def test_ont_graph_adds_what_pyshacl_adds(seed):
    def added(engine):
        data = graph(BIKE)
        engine.validate(data, shacl_graph=graph(BELL), ont_graph=random_ontology(seed), inplace=True)
        return {tuple(data.value(n, E.number) if isinstance(n, BNode) else n for n in each) for each in data}

    # Among its several copies of a blank node, pySHACL may make an empty one.
    assert added(libshacl) == {each for each in added(pyshacl) if None not in each}


@pytest.fixture
def register():
    yield lambda function, **options: operators.register_custom_function(E.f, function, **options)
    operators.unregister_custom_function(E.f)


def refuses(_node):
    raise SPARQLError


@pytest.mark.parametrize(
    ("function", "raw", "count"),
    [
        (lambda node: Literal(node == E.red), False, 1),
        (lambda node: Literal(isinstance(node, BNode)), False, 1),
        (lambda call, _context: Literal(call.expr[0] == E.red), True, 1),
        (refuses, False, 0),
    ],
)
def test_functions_registered_with_rdflib_are_called(register, function, raw, count):
    register(function, raw=raw)
    shapes = graph(
        f'ex:S sh:targetClass ex:Bike ; sh:sparql [ sh:select "SELECT $this {{ FILTER <{EX}f>($this) }}" ] .'
    )
    assert same_report(lambda: graph(BIKE + "[] a ex:Bike ."), shacl_graph=shapes) == count


def test_a_query_may_use_the_prefixes_of_the_data():
    data = f"@prefix own: <{EX}> . own:red a own:Bike ."
    shapes = 'ex:S sh:targetClass ex:Bike ; sh:sparql [ sh:select "SELECT $this { $this a own:Bike }" ] .'
    for engine in ENGINES:
        assert not engine.validate(parsed(data), shacl_graph=PREFIXES + shapes, meta_shacl=True)[0]


def test_a_graph_that_owlrl_has_expanded_loads():
    import owlrl

    data = parsed(PEOPLE)
    owlrl.DeductiveClosure(owlrl.RDFS_OWLRL_Semantics).expand(data)
    assert any(isinstance(subject, Literal) for subject in data.subjects())
    assert (
        same_report(lambda: data, shacl_graph=AGE_SHAPES)
        == len(libshacl.Shapes(AGE_SHAPES).validate(data))
        == 1
    )


@pytest.mark.parametrize("number", [math.inf, -math.inf, math.nan])
def test_rdflibs_infinities_are_doubles_and_come_back_as_they_were(number):
    data = rdflib.Graph().add((E.a, E.p, Literal(number)))
    shapes = graph("ex:S sh:targetNode ex:a ; sh:path ex:p ; sh:datatype xsd:double ; sh:nodeKind sh:IRI .")
    assert list(libshacl.validate(data, shacl_graph=shapes)[1].objects(None, SH.value)) == [Literal(number)]


def test_relative_iris_of_an_rdflib_graph_come_back_as_they_were():
    red, bike, size = map(rdflib.URIRef, ("red", "Bike", "size"))
    data = rdflib.Graph().add((red, RDF.type, bike)).add((red, size, Literal("3", datatype=size)))
    shapes = graph("ex:S sh:closed true .").add((E.S, SH.targetClass, bike))
    ours, theirs = (each.validate(data, shacl_graph=shapes)[1] for each in ENGINES)
    for part in (SH.focusNode, SH.resultPath, SH.value):
        assert set(ours.objects(None, part)) == set(theirs.objects(None, part)) != set()


def test_terms_of_rdf_1_2_are_text_in_the_report():
    data = PREFIXES + 'ex:a ex:p <<( ex:a ex:b ex:c )>>, "x"@ar--rtl .'
    report = libshacl.validate(
        data, shacl_graph=graph("ex:S sh:targetObjectsOf ex:p ; sh:nodeKind sh:IRI .")
    )[1]
    assert set(report.objects(None, SH.value)) == {
        Literal(f"<<( <{EX}a> <{EX}b> <{EX}c> )>>"),
        Literal("x", lang="ar"),
    }


def test_each_way_to_name_a_file_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "data.ttl"
    path.write_text(PREFIXES + BIKE)
    for name in (path.as_uri(), "file:./data.ttl", "file:data.ttl", f"file:{path}", b"data.ttl"):
        assert not libshacl.validate(name, shacl_graph=graph(BELL))[0]
    text = graph(BIKE).serialize(format="hext")
    assert not libshacl.validate(text, data_graph_format="hext", shacl_graph=graph(BELL))[0]


def test_local_imports_and_shapes_graphs_are_followed_only_when_asked(tmp_path):
    (tmp_path / "bell.ttl").write_text(PREFIXES + BELL)
    (tmp_path / "all.ttl").write_text(PREFIXES + "<> owl:imports <bell.ttl> .")
    (tmp_path / "data.ttl").write_text(PREFIXES + BIKE + "<> sh:shapesGraph <all.ttl> .")
    for form in (str, lambda path: rdflib.Graph().parse(path)):
        for follows in (False, True):
            shapes, data = form(tmp_path / "all.ttl"), form(tmp_path / "data.ttl")
            assert libshacl.validate(graph(BIKE), shacl_graph=shapes, do_owl_imports=follows)[0] != follows
            report = libshacl.validate(data, do_owl_imports=follows)[1]
            assert len(list(report.objects(None, SH.result))) == follows


def test_entailment_needs_no_advanced_and_starts_no_other_rule():
    data = graph("ex:rides rdfs:range ex:Bike . ex:ann ex:rides ex:red .")
    shapes = (
        BELL + f"ex:Bikes {rule('ex:bell', 1)} . ex:o sh:entailment <http://www.w3.org/ns/entailment/RDFS> ."
    )
    assert not libshacl.validate(data, shacl_graph=graph(shapes))[0]
    assert libshacl.validate(graph(BIKE), shacl_graph=graph(shapes + "ex:o sh:entailment sh:Rules ."))[0]


def test_an_oxigraph_store_is_validated_and_added_to():
    pyoxigraph = pytest.importorskip("pyoxigraph")
    store = pyoxigraph.Store()
    store.load(PREFIXES + CHAIN + "[] a ex:T, ex:Bike .", format=pyoxigraph.RdfFormat.TURTLE)
    assert not libshacl.validate(store, shacl_graph=graph(BELL + TWO_SHAPES), advanced=True, inplace=True)[0]
    assert len(store) == 13 and store.query(f"ASK {{ [] a <{EX}Bike> ; <{EX}wheels> 2 }}")


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"shacl_graph": BELL.replace("1", '"one"')}, "ConstraintLoadError"),
        ({"shacl_graph": BELL.replace("1", '"one"'), "meta_shacl": True}, "ReportableRuntimeError"),
        ({"shacl_graph": BELL.replace("1", '"one"'), "metashacl": True}, "ReportableRuntimeError"),
        ({"shacl_graph": BELL + "ex:Bikes sh:rule [ a sh:SPARQLRule ] .", "advanced": True}, "RuleLoadError"),
        ({"shacl_graph": BELL, "use_shapes": [E.absent]}, "ShapeLoadError"),
        ({"shacl_graph": BELL, "inference": "owl"}, "ReportableRuntimeError"),
        ({"shacl_graph": BELL, "inference": "rdfs", "sparql_mode": True}, "ReportableRuntimeError"),
        ({"shacl_graph": BELL, "multi_data_graphs_mode": "both"}, "ReportableRuntimeError"),
        ({"shacl_graph": BELL, "check_dash_result": True}, "ReportableRuntimeError"),
    ],
)
def test_errors_are_caught_as_pyshacls_are(arguments, name):
    for engine in reversed(ENGINES):
        with pytest.raises(getattr(pyshacl.errors, name)) as caught:
            engine.validate([graph(BIKE)], **{**arguments, "shacl_graph": graph(arguments["shacl_graph"])})
    for problem in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert isinstance(problem, getattr(errors, name)) and isinstance(problem, libshacl.ShaclError)
        assert problem.message and problem.message in str(problem)


def test_bad_input_is_caught_as_rdflibs_errors_are():
    for engine in reversed(ENGINES):
        with pytest.raises(FileNotFoundError):
            engine.validate("absent.ttl")
        with pytest.raises(json.JSONDecodeError):
            engine.validate('{"@id": }\n', data_graph_format="json-ld")
        with pytest.raises(BadSyntax) as caught:
            engine.validate(PREFIXES + "ex:a ex:b .\n")
    assert isinstance(caught.value, libshacl.ParseError) and caught.value.line == 2
    assert caught.value.message in "".join(traceback.format_exception_only(caught.type, caught.value))


@pytest.mark.parametrize(
    "pattern",
    ["$this ?p ?o MINUS { ?a ?b ?c }", "VALUES ?x { 1 }", "BIND (1 AS $this)", "{ SELECT ?x { ?x ?p ?o } }"],
)
def test_a_query_that_shacl_forbids_is_a_failure_that_is_returned(pattern):
    shapes = graph(f'ex:S sh:targetClass ex:Bike ; sh:sparql [ sh:select "SELECT $this {{ {pattern} }}" ] .')
    for engine in reversed(ENGINES):
        conforms, failure, text = engine.validate(graph(BIKE), shacl_graph=shapes)
        assert not conforms and isinstance(failure, pyshacl.errors.ValidationFailure)
        assert text == f"Validation Failure - {failure.message}"
    assert isinstance(failure, errors.ValidationFailure)


def test_such_a_query_does_no_harm_where_it_is_never_run():
    shapes = graph(
        BELL + 'ex:S sh:targetClass ex:Car ; sh:sparql [ sh:select "SELECT $this { VALUES ?x {} }" ] .'
    )
    assert same_report(lambda: graph(BIKE), shacl_graph=shapes, meta_shacl=True) == 1


@pytest.mark.parametrize(
    "part",
    [
        "sh:expression false",
        'sh:js [ sh:jsFunctionName "f" ]',
        'sh:class ex:Bike ; sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?s ?p ?this }" ]',
        "sh:rule [ a sh:SPARQLRule ]",
    ],
)
def test_what_pyshacl_passes_over_unless_asked_is_passed_over_with_a_warning(part):
    with pytest.warns(libshacl.ShaclWarning, match="are not"):
        assert same_report(lambda: graph(BIKE), shacl_graph=graph(BELL + f"ex:Bikes {part} .")) == 1


def test_javascript_that_is_asked_for_is_refused():
    with pytest.raises(libshacl.UnsupportedError):
        libshacl.validate(
            graph(BIKE), shacl_graph=graph(BELL + 'ex:Bikes sh:js [ sh:jsFunctionName "f" ] .'), js=True
        )


def test_the_text_of_blank_nodes_that_all_lead_to_each_other_stays_small():
    nodes = [BNode() for _ in range(15)]
    data = rdflib.Graph().add((nodes[0], RDF.type, E.Bike))
    data += [(one, E.near, other) for one in nodes for other in nodes]
    _, report, text = libshacl.validate(data, shacl_graph=graph(BELL))
    assert len(text) < 100_000 and set(data) <= set(report)


def test_text_that_is_not_ascii_is_copied_whole():
    values = {
        Literal("größe\0✓", lang="de"),
        Literal("😀", datatype=E["é"]),
        Literal(""),
        Literal("7", datatype=XSD.int),
    }
    data = rdflib.Graph()
    data += [(E["ü"], E.p, value) for value in values]
    assert set(libshacl.Graph(data).to_rdflib()) == set(data)


@pytest.mark.parametrize("kind", ["rdfs:Class", "owl:Class", "ex:Kind"])
@pytest.mark.parametrize(
    ("use", "count"),
    [
        ("ex:Bike sh:property [ sh:path ex:bell ; sh:minCount 1 ] .", 2),
        ("ex:S a sh:NodeShape ; sh:not ex:Bike .", 1),
        ("ex:S a sh:NodeShape ; sh:or ( [ sh:class ex:Car ] ex:Bike ) .", 1),
        ("", 0),
    ],
)
def test_a_class_that_is_used_as_a_shape_targets_its_instances(kind, use, count):
    shapes = graph(f"ex:Kind rdfs:subClassOf rdfs:Class . ex:Bike a {kind} ; sh:nodeKind sh:Literal . {use}")
    assert same_report(lambda: graph(BIKE), shacl_graph=shapes) == count


@pytest.mark.parametrize("declared", ["", f"@prefix own: <{EX}> .", "@prefix ex: <urn:other:> ."])
def test_the_text_spells_each_node_with_the_prefixes_of_its_own_graph(declared):
    data = f"{declared} <{EX}red> a <{EX}Bike> ; <{EX}bell> <{EX}> ."
    shapes = graph(BELL + "ex:Bikes sh:property [ sh:path ex:bell ; sh:in ( ex:brass ) ; sh:maxCount 0 ] .")
    assert same_report(lambda: parsed(data), shacl_graph=shapes) == 2


@pytest.mark.parametrize(
    "part",
    [
        'sh:expression [ sh:message "no bell" ; sh:path ex:bell ]',
        'sh:message "bad" ; sh:expression [ sh:message "no bell" ; sh:path ex:bell ]',
        'sh:message "bad {$this}" ; sh:sparql [ sh:message "see {$this}" ; sh:select "SELECT $this {}" ]',
        """ex:not ex:red . ex:C a sh:ConstraintComponent ; sh:parameter [ sh:path ex:not ] ; sh:nodeValidator
        [ a sh:SPARQLSelectValidator ; sh:message "{$this} is {$not}" ; sh:select "SELECT $this {}" ]""",
    ],
)
def test_messages_of_expressions_queries_and_components_are_pyshacls(part):
    shapes, data = graph(f"ex:S sh:targetClass ex:Bike ; {part} ."), graph(BIKE + "ex:red ex:bell false .")
    ours, theirs = (each.validate(data, shacl_graph=shapes, advanced=True) for each in ENGINES)
    assert sorted(ours[2].splitlines()) == sorted(theirs[2].splitlines()) and "Message: " in ours[2]


def test_a_bad_pattern_is_caught_as_pythons_error():
    for engine in ENGINES:
        with pytest.raises(re.error):
            engine.validate(graph(BIKE), shacl_graph=graph(BELL + 'ex:Bikes sh:pattern "(" .'))


def test_the_media_type_of_n3_names_a_format():
    assert same_report(lambda: PREFIXES + BIKE, shacl_graph=graph(BELL), data_graph_format="text/n3") == 1
