import gzip
import json

import pytest
import rdflib
from rdflib import XSD
from rdflib.compare import isomorphic
from samples import AGE_SHAPES, EX, PEOPLE, PREFIXES, ex, run_python

import libshacl
from libshacl import Context, Graph, Literal, Shapes

CONTEXT = {"@vocab": EX}
BOB = {"@id": EX + "bob", "@type": "Person", "age": "old"}
BOB_TRIPLES = set(Graph(PEOPLE).triples(ex("bob")))
REMOTE = "https://example.org/context"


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


def test_json_ld_keeps_lexical_forms():
    value = {"@value": "yes", "@type": str(XSD.boolean)}
    assert next(iter(Graph(json.dumps({"@context": {}, EX + "p": value}))))[2] == Literal("yes", XSD.boolean)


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
def test_a_node_that_json_ld_drops_is_unchecked(key):
    nodes = [{key: "urn:a b", "@type": "Person"}, BOB]
    with pytest.warns(libshacl.ShaclWarning, match="urn:a b"):
        data = Graph(json.dumps({"@context": {"id": "@id", **CONTEXT}, "@graph": nodes}))
    assert not Shapes(AGE_SHAPES).validate(data).complete


def test_json_ld_is_read_and_written_without_rdflib():
    program = """import sys, libshacl, samples
text = libshacl.Graph(samples.PEOPLE).serialize("json-ld")
print(len(libshacl.Shapes(samples.AGE_SHAPES).validate(text)), "rdflib" in sys.modules)"""
    assert run_python(program) == "1 False\n"


def test_contexts_may_be_dicts_files_folders_or_lists_of_these(tmp_path):
    file = tmp_path / "context.jsonld"
    file.write_text(json.dumps({"@context": CONTEXT}))
    text = json.dumps({"@context": REMOTE, **BOB})
    for given in ({REMOTE: CONTEXT}, {REMOTE: file}, {REMOTE: str(file)}, tmp_path, [{}, str(tmp_path)]):
        assert set(Graph(text, contexts=given)) == BOB_TRIPLES
        assert len(Shapes(AGE_SHAPES).validate(text, context=Context(contexts=given))) == 1


def test_contexts_of_a_load_come_first_and_hold_for_that_load_alone():
    text = json.dumps({"@context": REMOTE, **BOB})
    context = Context(contexts={REMOTE: {"@vocab": "x:"}})
    assert set(Graph(text, contexts={REMOTE: CONTEXT}, context=context)) == BOB_TRIPLES
    assert (None, "x:age", None) in Graph(text, context=context)
    Graph(text, contexts={REMOTE: CONTEXT})
    with pytest.raises(libshacl.UnsupportedError, match=r"(?s)curl .*contexts="):
        Graph(text)


def test_imports_find_their_contexts_in_the_same_folders(tmp_path):
    (tmp_path / "context.json").write_text(json.dumps({"@context": CONTEXT}))
    ontology = {"@id": EX + "more", "@type": str(rdflib.OWL.Ontology)}
    (tmp_path / "more.jsonld").write_text(json.dumps({"@context": REMOTE, "@graph": [ontology, BOB]}))
    assert set(Graph(f"<x:a> <{rdflib.OWL.imports}> <{EX}more> .").load_imports(tmp_path)) > BOB_TRIPLES


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_rdflib_reads_what_is_written_as_the_same_graph(tmp_path, monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    odd = r"""@prefix urn: <x:u/> . urn:a a ex:T, "T" ; <urn:p> (1 01 1.50 true "a\n\""@en []), <urn:b> ."""
    for number, written in enumerate((Graph(PREFIXES + odd), Shapes(AGE_SHAPES).validate(PEOPLE))):
        written.write(tmp_path / f"{number}.jsonld")
        theirs = rdflib.Graph().parse(tmp_path / f"{number}.jsonld")
        assert isomorphic(theirs, rdflib.Graph().parse(data=written.serialize("ntriples"), format="nt"))
