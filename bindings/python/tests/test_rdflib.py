import gzip
import json
import sys

import pytest
import rdflib
from rdflib import RDF, SH, XSD, BNode
from samples import AGE_SHAPES, EX, PEOPLE, PREFIXES, ex, run_python

import libshacl
from libshacl import BlankNode, Graph, Literal, Shapes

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


CONTEXT = {"@vocab": EX}
BOB = {"@id": EX + "bob", "@type": "Person", "age": "old"}
BOB_TRIPLES = set(Graph(PEOPLE).triples(ex("bob")))
REMOTE = "http://localhost/context"


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """pytest.fail passes through `except Exception`."""
    monkeypatch.setattr("socket.getaddrinfo", lambda *_, **__: pytest.fail("the network was used"))


@pytest.mark.parametrize("name", ["bob.jsonld", "bob.json", "bob.ttl", "bob.jsonld.gz", "bob.gz"])
def test_json_ld_loads_under_any_name(name, tmp_path):
    content = json.dumps({"@context": CONTEXT, **BOB}).encode()
    (tmp_path / name).write_bytes(gzip.compress(content) if name.endswith("gz") else content)
    assert set(Graph(tmp_path / name)) == set(Graph(content)) == set(Graph(content.decode())) == BOB_TRIPLES


@pytest.mark.parametrize(
    "document",
    [
        {"@context": REMOTE, **BOB},
        {"@context": [{}, [REMOTE]], **BOB},
        {"@context": {"@version": 1.1, "@import": REMOTE}, **BOB},
        {"@graph": [{"@context": REMOTE, **BOB}]},
        {"@context": {"@version": 1.1, "Person": {"@id": EX + "Person", "@context": REMOTE}}, **BOB},
    ],
)
def test_a_remote_context_is_never_fetched_but_can_be_given(document):
    with pytest.raises(libshacl.UnsupportedError, match=REMOTE):
        Graph(json.dumps(document), format="json-ld")
    given = {REMOTE: {"@context": CONTEXT}}
    assert set(Graph(json.dumps(document), format="json-ld", contexts=given)) == BOB_TRIPLES


def test_only_a_file_may_name_a_file_as_its_context(tmp_path):
    (tmp_path / "context.json").write_text(json.dumps({"@context": CONTEXT}))
    (tmp_path / "bob.jsonld").write_text(json.dumps({"@context": "context.json", **BOB}))
    assert set(Graph(tmp_path / "bob.jsonld")) == BOB_TRIPLES
    with pytest.raises(libshacl.UnsupportedError):
        Graph(json.dumps({"@context": (tmp_path / "context.json").as_uri(), **BOB}))


def test_contexts_that_name_each_other_end():
    with pytest.raises(libshacl.LimitError):
        Graph(json.dumps({"@context": REMOTE}), contexts={REMOTE: {"@context": [REMOTE, REMOTE]}})


@pytest.mark.filterwarnings("ignore:Parsing weird boolean")
def test_json_ld_keeps_lexical_forms():
    value = {"@value": "yes", "@type": str(XSD.boolean)}
    assert next(iter(Graph(json.dumps({"@context": {}, EX + "p": value}))))[2] == Literal("yes", XSD.boolean)
    assert rdflib.NORMALIZE_LITERALS


def test_json_ld_documents_keep_their_blank_nodes_apart_and_merge_their_graphs():
    documents = [{"@id": EX + "g", "@graph": {"@id": "_:x", EX + "p": n}} for n in (1, 2)]
    assert len({s for s, _, _ in Graph(*map(json.dumps, documents))}) == 2


def test_bad_json_ld_is_an_error_with_its_place(tmp_path):
    file = tmp_path / "cut.jsonld"
    file.write_text('{"@context": {},\n "@id": ')
    with pytest.raises(libshacl.ParseError) as caught:
        Graph(file)
    assert (caught.value.file, caught.value.line) == (str(file), 2)
    with pytest.raises(libshacl.ParseError, match="no @context"):
        Graph('{"name": "plain JSON"}')
    with pytest.raises(libshacl.LimitError):
        Graph(gzip.compress(b" " * 5000), format="json-ld", context=libshacl.Context(max_inflated=1000))


@pytest.mark.parametrize("key", ["@id", "id"])
def test_a_json_ld_node_that_rdflib_would_drop_is_refused(key):
    with pytest.raises(libshacl.ParseError, match="space"):
        Graph(json.dumps({key: "urn:a b", "@type": "Person", "@context": {"id": "@id", **CONTEXT}}))
    assert len(Graph(json.dumps({"@context": {"@vocab": EX, "p": {"@type": "@id"}}, "id": "a b"}))) == 1


def test_json_ld_says_that_it_needs_rdflib(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdflib", None)
    with pytest.raises(libshacl.UnsupportedError, match="pip install rdflib"):
        Graph(json.dumps({"@context": CONTEXT, **BOB}))


def test_the_main_job_does_not_import_rdflib():
    program = """import sys, libshacl, samples
print(len(libshacl.Shapes(samples.AGE_SHAPES).validate(samples.PEOPLE)), "rdflib" in sys.modules)"""
    assert run_python(program) == "1 False\n"
