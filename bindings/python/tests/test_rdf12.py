import pickle

import pytest
from samples import EX, PREFIXES, ex

import libshacl
from libshacl import IRI, BlankNode, Graph, Literal, Shapes, TripleTerm

REIFIES = IRI("http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies")


def test_an_annotation_arrives_as_a_triple_term():
    graph = Graph(PREFIXES + 'ex:a ex:p "x"@ar--rtl ~ ex:r {| ex:by ex:b |} .')
    quoted = TripleTerm(EX + "a", EX + "p", Literal("x", language="ar", direction="rtl"))
    assert list(graph.triples(ex("r"), REIFIES)) == [(ex("r"), REIFIES, quoted)]
    assert (None, None, quoted) in graph
    assert (None, None, TripleTerm(ex("a"), ex("p"), Literal("x", language="ar"))) not in graph


def test_a_nested_term_with_awkward_text_comes_back_as_it_was_added():
    inner = TripleTerm(BlankNode("a b"), ex("p"), Literal('"\0 )>> \\ é', EX + "t"))
    graph = Graph()
    graph.add((ex("s"), ex("p"), TripleTerm(ex("s"), ex("q"), inner)))
    ((_, _, outer),) = graph
    assert outer.object == inner
    assert pickle.loads(pickle.dumps(outer)) == outer


def test_a_literal_subject_is_refused():
    with pytest.raises(libshacl.ArgumentError, match="subject"):
        Graph().add((ex("s"), ex("p"), TripleTerm(Literal("x"), ex("p"), 1)))


def test_a_direction_needs_a_language_and_changes_the_datatype():
    literal = Literal("x", language="EN", direction="ltr")
    assert (literal.language, literal.n3()) == ("en", '"x"@en--ltr')
    assert literal.datatype.endswith("#dirLangString")
    for language, direction in ((None, "ltr"), ("en", "up")):
        with pytest.raises(ValueError, match="direction"):
            Literal("x", language=language, direction=direction)


def test_a_result_and_a_function_may_have_a_triple_term():
    query = "SELECT $this ?value { $this ex:p ?quoted BIND(ex:again(?quoted) AS ?value) }"
    shapes = Shapes(
        PREFIXES + f'ex:S sh:targetNode ex:a ; sh:sparql [ sh:select "{query}" ] .',
        functions={EX + "again": lambda quoted: TripleTerm(quoted.subject, ex("said"), quoted)},
    )
    (result,) = shapes.validate(PREFIXES + "ex:a ex:p <<( ex:b ex:q 1 )>> .").results
    assert result.value == TripleTerm(ex("b"), ex("said"), TripleTerm(ex("b"), ex("q"), 1))


@pytest.mark.parametrize("value", ["<<( ex:b ex:q 1 )>>", '"x"@ar--rtl'])
def test_rdflib_is_refused_what_it_would_lose(value):
    with pytest.raises(libshacl.UnsupportedError, match="rdflib cannot hold"):
        Graph(PREFIXES + f"ex:a ex:p {value} .").to_rdflib()


def test_source_rules_names_the_rule_of_each_inferred_triple():
    shapes = Shapes(
        PREFIXES
        + """ex:S sh:targetNode ex:a ; sh:rule ex:mark .
        ex:mark a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:p ; sh:object ex:b ."""
    )
    data, inferred = PREFIXES + "ex:a ex:q ex:c .", (ex("a"), ex("p"), ex("b"))
    assert shapes.infer(data).inferred() == [inferred]
    graph = shapes.infer(data, source_rules=True)
    ((reifier, _, reified),) = graph.triples(None, REIFIES)
    assert reified == TripleTerm(*inferred)
    assert (reifier, IRI("http://www.w3.org/ns/shacl#sourceRule"), ex("mark")) in graph


def test_shacl_version_decides_whether_a_string_with_a_language_is_true():
    query = "ASK { FILTER ('x'@en) }"
    assert Graph().query(query)
    assert not Graph().query(query, shacl_version="1.2")
    with pytest.raises(ValueError, match="shacl_version"):
        Graph().query(query, shacl_version="1.1")
