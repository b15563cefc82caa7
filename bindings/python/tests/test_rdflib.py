import pytest
import rdflib
from rdflib import RDF, SH, XSD, BNode
from samples import AGE_SHAPES, EX, PREFIXES, run_python

import libshacl
from libshacl import BlankNode, Graph, Shapes

E = rdflib.Namespace(EX)


def graph_of(*triples):
    graph = rdflib.Graph()
    for triple in triples:
        graph.add(triple)
    return graph


@pytest.mark.parametrize("node", [BNode(), BNode("b1"), BNode("not a label: é")])
def test_a_blank_node_is_recognisable_in_the_results(node):
    report = Shapes(AGE_SHAPES).validate(graph_of((node, RDF.type, E.Person)))
    assert report.results[0].focus_node == BlankNode(str(node))
    assert report.results[0].focus_node.to_rdflib() == node
    assert list(report.to_rdflib().objects(None, SH.focusNode)) == [node]


def test_two_rdflib_graphs_share_a_blank_node_but_a_document_does_not():
    for node in (BNode(), BNode("x")):
        assert len({s for s, _, _ in Graph(graph_of((node, E.p, E.a)), graph_of((node, E.p, E.b)))}) == 1
    document = Graph(PREFIXES + "_:x ex:p ex:a .")
    label = next(iter(document))[0].value
    assert len({s for s, _, _ in document.load(graph_of((BNode(label), E.p, E.b)))}) == 2


def test_terms_cross_both_ways_unchanged():
    values = [
        rdflib.Literal("01", datatype=XSD.integer, normalize=False),
        rdflib.Literal("a\0b\n😀"),
        rdflib.Literal(""),
        rdflib.Literal("x", lang="en-GB"),
        rdflib.Literal(EX + "a"),
        E.a,
        E["é"],
        BNode(),
    ]
    graph = graph_of(*((E.s, E.p, value) for value in values))
    assert set(Graph(graph).to_rdflib()) == set(graph)
    assert (E.s, E.p, values[0]) in Graph(graph)


def test_all_graphs_of_a_dataset_are_merged():
    dataset = rdflib.Dataset()
    dataset.graph(E.g).add((E.a, RDF.type, E.Person))
    dataset.add((E.a, E.age, rdflib.Literal(1)))
    assert len(Graph(dataset)) == 2 and len(Graph(dataset.graph(E.g))) == 1


def test_messages_use_the_prefixes_of_the_rdflib_graph():
    data = graph_of((rdflib.URIRef("urn:mine:a"), RDF.type, E.Person))
    data.bind("mine", "urn:mine:")
    assert " mine:a" in str(Shapes(AGE_SHAPES).validate(data))


@pytest.mark.parametrize(
    "triple",
    [(rdflib.Literal(1), E.p, E.a), (E.a, E.p, rdflib.Variable("x")), (E.a, E.p, rdflib.Literal("\ud800"))],
)
def test_what_is_not_rdf_is_refused(triple):
    with pytest.raises(libshacl.ShaclError):
        Graph(graph_of(triple))


def test_only_the_graphs_own_triples_are_taken_from_a_store_that_it_shares():
    store = rdflib.Dataset().store
    one, other, empty = (rdflib.Graph(store, name) for name in (E.one, E.other, E.empty))
    one += [(E.a, E.p, rdflib.Literal(number)) for number in range(2000)]
    other.add((E.b, E.p, E.c))
    assert [set(Graph(each).to_rdflib()) for each in (one, other, empty)] == [set(one), set(other), set()]


def test_the_main_job_does_not_import_rdflib():
    program = """import sys, libshacl, samples
print(len(libshacl.Shapes(samples.AGE_SHAPES).validate(samples.PEOPLE)), "rdflib" in sys.modules)"""
    assert run_python(program) == "1 False\n"
