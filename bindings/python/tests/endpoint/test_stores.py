"""On real stores, an endpoint gives the same results as the file."""

import json

import pytest
from samples import SHARED
from scenarios import (
    ADDRESS_SHAPES,
    PEOPLE_SHAPES,
    PREFIXES,
    SCENARIOS,
    THOROUGH,
    addresses,
    compiled,
    ntriples,
    outcome,
    people,
)
from stores import Oxigraph, Virtuoso

import libshacl
from libshacl._endpoint import batches

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="SHACL_SHARED is absent")
thorough = pytest.mark.skipif(not THOROUGH, reason="SHACL_THOROUGH is not set")

# The stores do not keep the data of these cases: they read "01" as "1", for example.
REWRITTEN = {"datatype-ill-formed", "in-has-value-term-equality"}


@pytest.mark.parametrize("name", SCENARIOS)
def test_an_endpoint_gives_the_results_of_the_file(store, name, monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 16)
    shapes, data, count = SCENARIOS[name]
    expected = outcome(ntriples(data), compiled(shapes))
    assert expected[1].total() == count
    assert outcome(store.holding(ntriples(data)), compiled(shapes)) == expected


def held_by(store, url):
    """Virtuoso's dump spells a boolean as a number, so the lexical forms are asked for."""
    query = "SELECT ?s ?p (STR(?o) AS ?text) (DATATYPE(?o) AS ?type) { ?s ?p ?o }"
    graph = libshacl.Graph()
    for row in json.loads(store.ask(query, url))["results"]["bindings"]:
        s, p, text, datatype = (row[name]["value"] for name in ("s", "p", "text", "type"))
        graph.add((s, p, libshacl.Literal(text, datatype)))
    return graph


@needs_shared
@pytest.mark.filterwarnings("ignore::libshacl.ShaclWarning")
@pytest.mark.parametrize(
    "folder", [*sorted(SHARED.glob("cases/*")), SHARED / "corpus/dcat-ap"], ids=lambda path: path.name
)
def test_the_cases_and_dcat_ap_give_the_results_of_the_file(store, folder):
    shapes, data = libshacl.Shapes(folder / "shapes.ttl"), libshacl.Graph(folder / "data.ttl")
    url = store.holding(data.serialize("ntriples"))
    if folder.name in REWRITTEN:
        held = held_by(store, url)
        assert set(held) != set(data)
        data = held
    assert outcome(url, shapes) == outcome(data, shapes)


def test_a_named_graph_must_be_chosen_where_the_default_graph_is_empty(oxigraph):
    oxigraph.holding(ntriples(people(3, {1})))
    with pytest.raises(libshacl.EndpointError, match="named graphs.*default-graph-uri"):
        outcome(oxigraph.url, compiled(PEOPLE_SHAPES))


def test_a_misspelt_graph_does_not_conform(store):
    with pytest.raises(libshacl.EndpointError, match="empty or does not exist"):
        outcome(store.holding(ntriples(people(3))) + "x", compiled(PEOPLE_SHAPES))


@pytest.mark.filterwarnings("ignore:.*is a value of sh.shape")  # in the graph of another test
def test_virtuosos_default_graph_is_the_union_of_the_users_graphs(virtuoso):
    for more in ("", "ex:own2 a ex:Own ."):
        virtuoso.holding(ntriples("ex:own1 a ex:Own ; ex:p 1 ." + more))
    shapes = compiled(
        "ex:OwnShape sh:targetClass ex:Own ; sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:maxCount 1 ] ."
    )
    assert [result[0].n3() for result in outcome(virtuoso.url, shapes)[1]] == ["<http://example.org/own2>"]
    its_own = '[] sh:targetSubjectsOf rdf:type ; sh:not [ sh:pattern "virtrdf|/ldp#|localuriqaserver" ] .'
    assert outcome(virtuoso.url, compiled(its_own), describes=False)[0]


def test_an_iri_that_no_query_can_hold_is_followed_in_virtuoso(virtuoso):
    odd = r"<http://example.org/a\u007C\u007Db>"
    data = f'<http://example.org/a> <http://example.org/p> {odd} .\n{odd} <http://example.org/q> "1" .\n'
    shapes = compiled("ex:S sh:targetNode ex:a ; sh:property [ sh:path ( ex:p ex:q ) ; sh:maxCount 0 ] .")
    assert not outcome(virtuoso.holding(data), shapes)[0]


def test_triple_terms_and_their_blank_nodes_are_followed_in_oxigraph(oxigraph):
    shapes = compiled(
        """ex:S sh:targetSubjectsOf ex:p ; sh:property [ sh:path ex:p ; sh:reificationRequired true ;
        sh:reifierShape [ sh:property [ sh:path ex:by ; sh:minCount 1 ] ] ] ."""
    )
    data = ntriples(
        """ex:a ex:p 1 {| ex:by ex:x |} . ex:b ex:p 2 ~ ex:r .
        [] ex:p [] ~ ex:s {| ex:by "y"@en--ltr |} . ex:c ex:p 3 ."""
    )
    expected = outcome(data, shapes)
    assert expected[1].total() == 2
    assert outcome(oxigraph.holding(data), shapes) == expected


@thorough
@pytest.mark.parametrize("kind", [Oxigraph, Virtuoso])
def test_graphs_beyond_virtuosos_usual_limits_give_the_results_of_the_file(kind, tmp_path):
    """It cuts answers at 10,000 rows, and sorts no more than that many for an OFFSET."""
    with kind(tmp_path) as store:
        for shapes, data in (
            (PEOPLE_SHAPES, people(12_000, {0, 11_999})),
            (ADDRESS_SHAPES, addresses(3000, {7, 2999})),
        ):
            expected = outcome(PREFIXES + data, compiled(shapes), describes=False)
            assert expected[1].total() == 2
            assert outcome(store.holding(ntriples(data)), compiled(shapes), describes=False) == expected


def check_with_dump(oxigraph, shapes, data):
    """Oxigraph rewrites some literals, so its dump is the yardstick."""
    url = oxigraph.holding(libshacl.Graph(data).serialize("ntriples"))
    dump = oxigraph.ask("CONSTRUCT WHERE { ?s ?p ?o }", url, "application/n-triples")
    expected = outcome(libshacl.Graph(text=dump), shapes, describes=False)
    assert outcome(url, shapes, describes=False) == expected


@thorough
@needs_shared
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_w3cs_tests_give_the_results_of_the_dump(oxigraph):
    """Those that hold their shapes and data in one file."""
    checked = 0
    for path in sorted(SHARED.glob("w3c/shacl*/**/*.ttl")):
        if "sht:dataGraph <>" in path.read_text(encoding="utf-8"):
            try:
                shapes = libshacl.Shapes(path, shacl_version="1.2" if "shacl12" in path.parts else "1.0")
                outcome(libshacl.Graph(path), shapes)
            except (libshacl.ShaclError, AttributeError):  # it is about a failure
                continue
            if "GRAPH" not in path.read_text(encoding="utf-8"):
                check_with_dump(oxigraph, shapes, path)
                checked += 1
    assert checked > 130


@thorough
@needs_shared
@pytest.mark.filterwarnings("ignore::libshacl.ShaclWarning")
def test_bricks_rules_give_the_results_of_the_dump(oxigraph):
    folder = SHARED / "corpus/brick"
    check_with_dump(oxigraph, libshacl.Shapes(folder / "shapes.ttl"), folder / "data.ttl")
