"""libshacl.validate takes pySHACL's arguments, and gives what pySHACL gives."""

import json
import sys
import warnings
from collections import Counter

import pytest
import rdflib
from comparison import E, parsed, pyshacl, same_report
from rdflib import RDF, SH, XSD
from samples import AGE_SHAPES, EX, PART_RULES, PARTS, PEOPLE, PREFIXES, SHARED

import libshacl

pytestmark = pytest.mark.filterwarnings("ignore")


def results_of(graph):
    """Without messages, whose default wording is each engine's own, and without the labels of blank nodes."""
    parts = (
        SH.focusNode,
        SH.resultPath,
        SH.value,
        SH.resultSeverity,
        SH.sourceShape,
        SH.sourceConstraintComponent,
    )

    def part(result, predicate):
        node = graph.value(result, predicate)
        return "_:" if isinstance(node, rdflib.BNode) else node

    return Counter(tuple(part(result, each) for each in parts) for result in graph.objects(None, SH.result))


def outcome(validate, data, **arguments):
    conforms, graph, text = validate(data, **arguments)
    assert isinstance(graph, rdflib.Graph) and (None, SH.conforms, rdflib.Literal(conforms)) in graph
    return conforms, results_of(graph), text.splitlines()[:3]


CONSTRAINTS = [
    "sh:class ex:C",
    "sh:datatype xsd:integer",
    "sh:nodeKind sh:BlankNodeOrLiteral",
    "sh:minCount 2",
    "sh:maxCount 1",
    "sh:minExclusive 1",
    "sh:maxInclusive 1",
    "sh:minLength 2",
    "sh:maxLength 1",
    'sh:pattern "^X" ; sh:flags "i"',
    'sh:languageIn ("en")',
    "sh:uniqueLang true",
    "sh:equals ex:q",
    "sh:disjoint ex:q",
    "sh:hasValue 1",
    "sh:in (1 ex:b)",
    "sh:not [ sh:class ex:C ]",
    "sh:and ([ sh:nodeKind sh:IRI ] [ sh:class ex:C ])",
    "sh:or ([ sh:class ex:C ] [ sh:datatype xsd:integer ])",
    "sh:xone ([ sh:nodeKind sh:IRI ] [ sh:class ex:C ])",
    "sh:node [ sh:closed true ]",
    "sh:qualifiedValueShape [ sh:class ex:C ] ; sh:qualifiedMinCount 1",
    "sh:property [ sh:path [ sh:inversePath ex:q ] ; sh:minCount 1 ]",
    'sh:sparql [ sh:select "SELECT $this ?value { $this $PATH ?value FILTER isIRI(?value) }" ]',
    'sh:sparql [ sh:message "{?value} is named" ; '
    'sh:select "SELECT $this ?value { $this $PATH ?value FILTER isIRI(?value) }" ]',
    'sh:minInclusive 2 ; sh:severity sh:Warning ; sh:message "low"@en, "klein"@de',
    "sh:lessThanOrEquals ex:q",
    'sh:pattern "^\\\\w+$" ; sh:maxCount 0',
    "sh:node [ sh:node [ sh:property [ sh:path (ex:q ex:q) ; sh:minCount 1 ] ] ]",
    "sh:qualifiedValueShape [ sh:nodeKind sh:IRI ] ; sh:qualifiedMaxCount 0",
]
MIXED = (
    PREFIXES
    + """ex:a a ex:T ; ex:p 1, 2.5, "x"@en, "yy"@en, ex:b ; ex:q 1 . ex:b a ex:D . ex:D rdfs:subClassOf ex:C .
[ a ex:T ; ex:p ex:c ] ."""
)


@pytest.mark.parametrize(("form", "shape"), [(parsed, "ex:P"), (str, "_:p")])
@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_each_constraint_gives_pyshacls_report_graph_and_text(constraint, form, shape):
    shapes = (
        PREFIXES + f"ex:S sh:targetClass ex:T ; sh:property {shape} . {shape} sh:path ex:p ; {constraint} ."
    )
    assert same_report(lambda: form(MIXED), shacl_graph=form(shapes)) > 0


CROWD = PEOPLE + "ex:cy a ex:Person . ex:di ex:teaches ex:ed . ex:flo a ex:Pupil ."
SCHOOL = (
    PREFIXES
    + """ex:teaches a owl:ObjectProperty ; rdfs:domain ex:Person .
ex:Pupil a owl:Class ; rdfs:subClassOf ex:Person . ex:Kid a owl:Class ; owl:equivalentClass ex:Pupil ."""
)
WARNINGS = AGE_SHAPES + "ex:age-shape sh:severity sh:Warning ."
DECLARED = f'sh:prefixes [ sh:declare [ sh:prefix "ex" ; sh:namespace "{EX}"^^xsd:anyURI ] ] ; '
RULES = PART_RULES.replace("sh:select", DECLARED + "sh:select").replace(
    "sh:construct", DECLARED + "sh:construct"
)
RING = PARTS + "ex:c ex:partOf ex:a ."

# The data, the arguments, and the number of results.
CALLS = {
    "plain": (CROWD, {"shacl_graph": AGE_SHAPES}, 2),
    "conforming": (PEOPLE.replace('"old"', "9"), {"shacl_graph": AGE_SHAPES, "meta_shacl": True}, 0),
    "shapes in the data": (CROWD + AGE_SHAPES, {}, 2),
    "several data graphs": ([PEOPLE, PREFIXES + "ex:cy a ex:Person ."], {"shacl_graph": AGE_SHAPES}, 2),
    "ont_graph": (CROWD, {"shacl_graph": AGE_SHAPES, "ont_graph": SCHOOL}, 3),
    "rdfs": (CROWD, {"shacl_graph": AGE_SHAPES, "ont_graph": SCHOOL, "inference": "rdfs"}, 4),
    "owlrl": (CROWD + SCHOOL + "ex:gus a ex:Kid .", {"shacl_graph": AGE_SHAPES, "inference": "owlrl"}, 5),
    "both": (CROWD + SCHOOL + "ex:gus a ex:Kid .", {"shacl_graph": AGE_SHAPES, "inference": "both"}, 5),
    "abort_on_first": (PEOPLE, {"shacl_graph": AGE_SHAPES, "abort_on_first": True}, 1),
    "allow_warnings": (CROWD, {"shacl_graph": WARNINGS, "allow_warnings": True}, 2),
    "allow_infos": (CROWD, {"shacl_graph": WARNINGS, "allow_infos": True}, 2),
    "focus_nodes": (CROWD, {"shacl_graph": AGE_SHAPES, "focus_nodes": ["ex:cy", E.ann]}, 1),
    "use_shapes": (
        CROWD,
        {"shacl_graph": AGE_SHAPES, "use_shapes": ["ex:age-shape"], "focus_nodes": [E.di]},
        1,
    ),
    "rules are off": (RING, {"shacl_graph": RULES}, 0),
    "advanced": (RING, {"shacl_graph": RULES, "advanced": True, "iterate_rules": True}, 3),
    "one pass": (RING, {"shacl_graph": RULES, "advanced": True, "iterate_rules": False}, 0),
    "inplace": (RING, {"shacl_graph": RULES, "advanced": True, "iterate_rules": True, "inplace": True}, 3),
    "sparql_mode": (CROWD, {"shacl_graph": AGE_SHAPES, "sparql_mode": True}, 2),
    "max_validation_depth": (CROWD, {"shacl_graph": AGE_SHAPES, "max_validation_depth": 40}, 2),
    "combine": ([PEOPLE, CROWD], {"shacl_graph": AGE_SHAPES, "multi_data_graphs_mode": "combine"}, 2),
    "formats": (
        CROWD,
        {"shacl_graph": AGE_SHAPES, "ont_graph": SCHOOL}
        | {f"{name}_graph_format": "turtle" for name in ("data", "shacl", "ont")},
        3,
    ),
    "harmless": (CROWD, {"shacl_graph": AGE_SHAPES, "js": True, "debug": True, "colour": "red"}, 2),
    "common patterns": (
        PREFIXES + 'ex:a ex:p "a_b", "a+b" .',
        {"shacl_graph": PREFIXES + r"ex:S sh:targetObjectsOf ex:p ; sh:pattern '^\\w+$' ."},
        1,
    ),
    "a pattern of Python's": (
        PREFIXES + 'ex:a ex:p "a", "b" .',
        {
            "shacl_graph": PREFIXES + "ex:S sh:targetObjectsOf ex:p ; sh:pattern '(?P<x>a)' .",
            "meta_shacl": True,
        },
        1,
    ),
    "an expression": (
        PEOPLE,
        {
            "shacl_graph": PREFIXES + "ex:S sh:targetNode ex:bob ; sh:expression [ sh:path ex:age ] .",
            "advanced": True,
        },
        1,
    ),
    "variables in a message": (
        PEOPLE,
        {
            "shacl_graph": PREFIXES
            + """ex:S sh:targetNode ex:bob ; sh:sparql [ sh:message "{$this} ({?kind}): {?age}." ;
            sh:select "SELECT $this ?kind ?age { $this a ?kind ; ex:age ?age }" ] ."""
        },
        1,
    ),
    "a component": (
        CROWD,
        {
            "shacl_graph": PREFIXES
            + """ex:S sh:targetNode ex:bob ; ex:never true . ex:Never a sh:ConstraintComponent ;
            sh:parameter [ sh:path ex:never ] ;
            sh:nodeValidator [ a sh:SPARQLSelectValidator ; sh:select "SELECT $this {}" ] ."""
        },
        1,
    ),
    "what is off is accepted": (
        PEOPLE,
        {"shacl_graph": AGE_SHAPES, "js": False, "debug": False, "inference": "none"},
        1,
    ),
}


@pytest.mark.parametrize("form", [str, parsed])
@pytest.mark.parametrize("call", CALLS)
def test_each_argument_does_what_it_does_in_pyshacl(call, form):
    data, arguments, count = CALLS[call]
    given = {name: form(value) if name.endswith("_graph") else value for name, value in arguments.items()}
    assert same_report(lambda: data if isinstance(data, list) else form(data), **given) == count


def test_inplace_adds_what_pyshacl_adds_and_nothing_changes_without_it():
    ours, theirs, untouched = (parsed(PARTS + "[] ex:partOf ex:a .") for _ in range(3))
    arguments = {"shacl_graph": RULES, "advanced": True, "iterate_rules": True}
    libshacl.validate(ours, inplace=True, **arguments)
    pyshacl.validate(theirs, inplace=True, **arguments)
    libshacl.validate(untouched, **arguments)
    assert ours.isomorphic(theirs) and (len(ours), len(untouched)) == (6, 3)


@pytest.mark.parametrize("form", [parsed, libshacl.Graph])
def test_inplace_adds_the_ontology_and_what_both_kinds_of_inference_give(form):
    data = form(CROWD + PARTS)
    libshacl.validate(
        data, shacl_graph=RULES, ont_graph=SCHOOL, inference="rdfs", advanced=True, inplace=True
    )
    assert all(
        each in data for each in [(E.di, RDF.type, E.Person), (E.a, E.partOf, E.c), (E.Kid, None, E.Pupil)]
    )
    data = form(CROWD + PARTS + SCHOOL)
    libshacl.validate(data, shacl_graph=RULES, inference="rdfs", advanced=True, inplace=True)
    assert (E.di, RDF.type, E.Person) in data and (E.a, E.partOf, E.c) in data


def test_the_report_holds_the_callers_own_nodes():
    data, node, value = rdflib.Graph(), rdflib.BNode(), rdflib.Literal("old", datatype=XSD.string)
    data.add((node, RDF.type, E.Person)).add((node, E.age, value))
    shapes = parsed(PREFIXES + "ex:S sh:targetClass ex:Person ; sh:property [ sh:path ex:age ; sh:in (1) ] .")
    _, report, _ = libshacl.validate(data, shacl_graph=shapes)
    for triple in [(SH.focusNode, node), (SH.value, value), (SH.sourceShape, shapes.value(E.S, SH.property))]:
        assert (None, *triple) in report


def test_a_boolean_that_rdflib_has_rewritten_is_still_ill_formed():
    data = parsed(PREFIXES + 'ex:a ex:p "yes"^^xsd:boolean . ex:b ex:p false .')
    shapes = PREFIXES + "ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; sh:datatype xsd:boolean ."
    for module in (libshacl, pyshacl):
        assert list(module.validate(data, shacl_graph=shapes)[1].objects(None, SH.focusNode)) == [E.a]


def test_abort_on_first_reports_one_result():
    conforms, results, _ = outcome(libshacl.validate, CROWD, shacl_graph=AGE_SHAPES, abort_on_first=True)
    assert (conforms, sum(results.values())) == (False, 1)


def test_the_report_can_come_serialized():
    for choice, syntax in ((True, "turtle"), ("json-ld", "json-ld")):
        _, content, _ = libshacl.validate(PEOPLE, shacl_graph=AGE_SHAPES, serialize_report_graph=choice)
        assert (
            isinstance(content, bytes)
            and len(results_of(rdflib.Graph().parse(data=content, format=syntax))) == 1
        )


def test_validate_each_gives_pyshacls_keys_and_verdicts():
    graphs = [PEOPLE, PEOPLE.replace('"old"', "9")]
    for module in (libshacl, pyshacl):
        outcomes = module.validate_each(graphs, shacl_graph=AGE_SHAPES)
        by_mode = module.validate(graphs, shacl_graph=AGE_SHAPES, multi_data_graphs_mode="validate_each")
        for found in (outcomes, by_mode):
            assert {key: each[0] for key, each in found.items()} == {0: False, 1: True}


def test_without_rdflib_the_report_is_our_own_graph(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdflib", None)
    _, report, _ = libshacl.validate(PEOPLE, shacl_graph=libshacl.Shapes(AGE_SHAPES))
    assert isinstance(report, libshacl.Graph) and (None, str(SH.conforms), False) in report


def test_rules_do_not_stop_after_one_pass_in_silence():
    with pytest.warns(libshacl.ShaclWarning, match="iterate_rules=True"):
        assert libshacl.validate(RING, shacl_graph=RULES, advanced=True)[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error", libshacl.ShaclWarning)
        assert libshacl.validate(RING, shacl_graph=RULES, advanced=True, iterate_rules=False)[0]
        assert libshacl.validate(
            PREFIXES + "ex:a a ex:Part ; ex:partOf ex:b .", shacl_graph=RULES, advanced=True
        )[0]


def test_rules_are_not_left_out_in_silence():
    with pytest.warns(libshacl.ShaclWarning, match="advanced=True"):
        assert libshacl.validate(RING, shacl_graph=RULES)[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error", libshacl.ShaclWarning)
        assert libshacl.validate(RING, shacl_graph=RULES, advanced=False)[0]


def test_debug_says_where_the_time_went(capsys):
    libshacl.validate(PEOPLE, shacl_graph=AGE_SHAPES, debug=True)
    assert "ex:Adult" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [
        {"check_dash_result": True},
        {"do_owl_imports": True},
        {"inference": "owl"},
    ],
)
def test_an_argument_that_cannot_be_honoured_raises(arguments):
    with pytest.raises(libshacl.ShaclError, match=next(iter(arguments))):
        libshacl.validate(PARTS, shacl_graph=RULES + "ex:o owl:imports ex:absent .", **arguments)


def test_meta_shacl_accepts_what_has_one_meaning_and_refuses_a_fault_in_an_unused_shape():
    assert not libshacl.validate(
        PEOPLE, shacl_graph=AGE_SHAPES + "ex:age-shape sh:qualifiedValueShape [] .", meta_shacl=True
    )[0]
    shapes = AGE_SHAPES + "ex:Unused a sh:PropertyShape ; sh:path ex:p ; sh:minCount 'one' ."
    libshacl.validate(PEOPLE, shacl_graph=shapes)
    with pytest.raises(libshacl.ShapesError):
        libshacl.validate(PEOPLE, shacl_graph=shapes, meta_shacl=True)


# Where pySHACL 0.40.1 departs from the case's expected results.
PYSHACL_FAULTS = {
    "component-optional-parameter": "it leaves out sh:value for an ASK validator, and so merges two results",
    "datatype-ill-formed": "rdflib's parser rewrites literals, and its grammars are Python's, not XSD's",
    "in-has-value-term-equality": 'rdflib reads 01 as 1, and tells "a" from "a"^^xsd:string',
    "pattern-xsd-unicode": r"it fails on \p{...}",
    "prefixes-through-imports": "sh:prefixes does not follow this chain of owl:imports",
    "rule-literal-subject": "a rule adds a triple whose subject is a literal",
    "rules-feed-rules": "it stops before the fixpoint when rules of two shapes feed each other",
}


@pytest.mark.skipif(not SHARED.is_dir(), reason="SHACL_SHARED is absent")
@pytest.mark.parametrize("case", sorted(folder.name for folder in SHARED.glob("cases/*")))
def test_shared_cases_give_pyshacls_results_apart_from_its_faults(case):
    folder = SHARED / "cases" / case
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    arguments = {"shacl_graph": str(folder / "shapes.ttl"), "advanced": True, "iterate_rules": True}
    ours = outcome(libshacl.validate, str(folder / "data.ttl"), **arguments)
    assert (ours[0], sum(ours[1].values())) == (expected["conforms"], len(expected["results"]))
    try:
        theirs = outcome(pyshacl.validate, str(folder / "data.ttl"), **arguments)
    except Exception as failure:
        theirs = failure
    if case in PYSHACL_FAULTS:
        assert ours != theirs, "pySHACL has been mended"
    else:
        assert ours == theirs
