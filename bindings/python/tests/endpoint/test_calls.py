"""pySHACL's arguments on an endpoint, and the command."""

import json

import pytest
import rdflib
from mock_store import MockStore, Reply
from rdflib.compare import isomorphic
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from samples import EX
from scenarios import PEOPLE_SHAPES, PREFIXES, SCENARIOS, compiled, outcome, people, rule, select

import libshacl
from libshacl.endpoint import main

SHAPES = f"""{PREFIXES}
ex:Named sh:targetClass ex:Person ; sh:property [ sh:path ex:name ; sh:minCount 1 ; sh:severity sh:Warning ] .
ex:Known sh:targetObjectsOf ex:knows ; sh:class ex:Person ; sh:severity sh:Info .
ex:Liked sh:targetSubjectsOf ex:knows ; {rule("?o a ex:Person", "$this ex:knows ?o")} .
ex:Idle a sh:NodeShape ; sh:nodeKind sh:Literal .
"""
DATA = PREFIXES + "ex:a a ex:Person ; ex:knows ex:b, ex:c . ex:d a ex:Person ; ex:knows [] ."


@pytest.fixture(scope="module")
def mock():
    with MockStore(DATA) as store:
        yield store


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ({"advanced": False}, 5),
        ({"advanced": True}, 5),
        ({"iterate_rules": True, "inplace": True}, 5),
        ({"allow_warnings": True}, 5),
        ({"allow_infos": True, "advanced": False}, 5),
        ({"abort_on_first": True}, 1),
        ({"focus_nodes": ["ex:a", "ex:b"]}, 2),
        ({"focus_nodes": ["ex:a", "ex:b"], "advanced": False}, 2),
        ({"use_shapes": ["ex:Known"]}, 3),
        ({"use_shapes": [EX + "Idle"], "focus_nodes": [EX + "a", EX + "z"]}, 2),
    ],
    ids=str,
)
def test_an_argument_means_what_it_does_for_a_file(mock, arguments, count):
    expected = outcome(DATA, SHAPES, **arguments)
    assert expected[1].total() == count
    assert outcome(mock.url, SHAPES, **arguments) == expected


def test_the_text_is_that_of_the_file(mock):
    remote, local = (
        libshacl.validate(source, shacl_graph=SHAPES, advanced=False, sparql_mode=True)
        for source in (mock.url, DATA)
    )
    assert isinstance(remote[1], rdflib.Graph)
    assert remote[2] == local[2]


def test_the_other_calls_take_an_endpoint(mock):
    options = {"sparql_mode": True, "advanced": False}
    assert not libshacl.Validator(mock.url, shacl_graph=SHAPES, options=options).run()[0]
    assert not libshacl.validate([mock.url], shacl_graph=SHAPES, **options)[0]
    assert not libshacl.validate_each([mock.url, DATA], shacl_graph=SHAPES, **options)[0][0]


@pytest.mark.parametrize(("name", "count"), [(None, 1), (EX + "g", 2)])
def test_an_rdflib_graph_on_an_endpoint_is_not_cut_short(name, count):
    with MockStore(PREFIXES + f"{people(9, {8})} ex:g {{ {people(9, {0, 8})} }}", most_rows=5) as store:
        graph = rdflib.Graph(SPARQLStore(store.url), identifier=name)
        report = libshacl.validate(graph, shacl_graph=compiled(PEOPLE_SHAPES), sparql_mode=True)[1]
    assert len(list(report.objects(None, rdflib.SH.result))) == count


def results_of(data, **arguments):
    report = libshacl.validate(data, **arguments, sparql_mode=True)[1]
    return len(list(report.objects(None, rdflib.SH.result)))


@pytest.mark.parametrize("kind", [rdflib.Graph, rdflib.Dataset])
def test_a_store_with_settings_of_its_own_is_read_with_them_and_not_cut_short(kind):
    with MockStore(PREFIXES + people(9, {8}), most_rows=5) as store:
        own = {"auth": ("ann", "pw"), "headers": {"X-Key": "k", "Accept": "text/csv"}, "params": {"a": "b"}}
        assert results_of(kind(SPARQLStore(store.url, **own)), shacl_graph=compiled(PEOPLE_SHAPES)) == 1
    sent = {
        (each.headers["Authorization"], each.headers["X-Key"], each.headers["Accept"], *each.parameters["a"])
        for each in store.requests
    }
    assert sent == {("Basic YW5uOnB3", "k", "application/sparql-results+json", "b")}


def test_a_stores_headers_are_neither_printed_nor_sent_to_another_origin():
    headers = {"Authorization": "Bearer t0ken", "Cookie": "id=c00kie"}

    def failure_at(url, **settings):
        with pytest.raises(libshacl.ShaclError) as caught:
            results_of(rdflib.Graph(SPARQLStore(url, **settings)), shacl_graph=SHAPES, advanced=False)
        return str(caught.value)

    with MockStore(DATA, meddle=lambda *_: Reply(400, b"not t0ken c00kie pa55")) as other:
        with MockStore(DATA, meddle=lambda *_: Reply(307, headers={"Location": other.url})) as first:
            assert failure_at(first.url, headers=headers).endswith("not *** *** pa55")
        assert not any(name in each.headers for each in other.requests for name in headers)
        assert failure_at(other.url, auth=("ann", "pa55")).endswith("c00kie ***")
        assert "t0ken" not in failure_at(other.url, headers={"X-Key": "t0ken\n"})


def test_a_graph_that_must_be_copied_from_a_store_is_not_cut_short():
    with MockStore(PREFIXES + people(9, {0, 8}) + PEOPLE_SHAPES, most_rows=5) as store:
        graph = rdflib.Graph(SPARQLStore(store.url))
        assert results_of(graph) == results_of(graph, shacl_graph=graph) == 2
        assert results_of(PREFIXES + people(3, {1}), shacl_graph=graph) == 1
        more = PREFIXES + "ex:x a ex:Person ."
        assert results_of([graph, more], shacl_graph=PREFIXES + PEOPLE_SHAPES) == 3


def test_shacl_rules_gives_an_endpoints_data_with_what_is_inferred():
    expected = libshacl.shacl_rules(DATA, shacl_graph=SHAPES)
    with MockStore(DATA, most_rows=2, labels="fresh") as store:
        found = libshacl.shacl_rules(store.url, shacl_graph=SHAPES, sparql_mode=True)
    assert len(found) == 8
    assert isomorphic(found.default_graph, expected.default_graph)


@pytest.mark.parametrize(
    "shapes",
    [
        "sh:targetSubjectsOf ex:label ; " + select("$this ex:label ?value FILTER (LANG(?value) = 'en-US')"),
        "sh:targetObjectsOf ex:label ; " + select("FILTER (LANG($this) = 'en-US')"),
        f"""sh:targetNode ex:a ; {rule("$this ex:made ?text", "BIND (STRLANG('x', 'de-CH') AS ?text)")} ;
        {select("$this ex:made ?value FILTER (LANG(?value) = 'de-CH')")}""",
    ],
    ids=["value", "focus node", "inferred"],
)
def test_a_language_tag_keeps_its_spelling(shapes):
    def as_written(_, reply):  # Oxigraph has it in lower case, and other stores do not
        return Reply(reply.status, reply.body.replace(b"en-us", b"en-US"))

    data, shapes = PREFIXES + 'ex:a ex:label "x"@en-US .', compiled(f"ex:S {shapes} .")
    with MockStore(data, meddle=as_written) as store:
        assert outcome(store.url, shapes) == outcome(data, shapes)
    assert not outcome(data, shapes)[0]


def test_a_query_may_read_the_shapes_graph(mock):
    where = "GRAPH $shapesGraph { $currentShape ex:bans ?value } $this ex:knows ?value"
    assert (
        outcome(mock.url, compiled(f"ex:S sh:targetNode ex:a ; ex:bans ex:b ; {select(where)} ."))[1].total()
        == 1
    )


def test_chosen_focus_nodes_spare_reading_the_others():
    with MockStore(PREFIXES + people(300, {1, 2})) as store:
        assert outcome(store.url, compiled(PEOPLE_SHAPES), focus_nodes=["ex:p1"])[1].total() == 1
    assert store.rows_sent < 50


def test_rules_that_ran_once_warn_if_they_would_infer_more():
    shapes = SCENARIOS["rules that feed each other"][0]
    data = "ex:a a ex:Even ; ex:next ex:b . ex:b ex:next ex:c . ex:c ex:next ex:d ."
    with MockStore(PREFIXES + data) as store, pytest.warns(libshacl.ShaclWarning, match="would infer more"):
        assert outcome(store.url, PREFIXES + shapes)[0]


def test_a_query_that_shacl_forbids_is_a_failure_as_for_a_file(mock):
    shapes = f"{PREFIXES} ex:S sh:targetClass ex:Person ; {select('VALUES ?value { }')} ."
    conforms, failure, _ = libshacl.validate(mock.url, shacl_graph=shapes, sparql_mode=True)
    assert not conforms
    assert isinstance(failure, libshacl.errors.ValidationFailure)


def test_shapes_without_a_focus_node_give_a_warning(mock):
    with pytest.warns(libshacl.ShaclWarning, match="focus node"):
        assert outcome(mock.url, compiled("ex:S sh:targetClass ex:Absent ; sh:nodeKind sh:IRI ."))[0]


def test_a_chosen_node_that_no_shape_targets_gives_a_warning(mock):
    with pytest.warns(libshacl.ShaclWarning, match="z> is not a focus node"):
        outcome(mock.url, SHAPES, focus_nodes=["ex:a", "ex:z"])


def test_what_an_endpoint_cannot_do_is_refused(mock):
    with pytest.raises(libshacl.ArgumentError, match="shacl_graph"):
        libshacl.validate(mock.url, sparql_mode=True)
    with pytest.raises(libshacl.ArgumentError, match="neither inference nor ont_graph"):
        outcome(mock.url, SHAPES, inference="rdfs")
    with pytest.raises(libshacl.UnsupportedError, match="ex:S.* reads named graphs"):
        outcome(mock.url, compiled(f"ex:S sh:targetNode ex:a ; {select('GRAPH ?g { $this ex:p ?value }')} ."))


@pytest.fixture
def command(tmp_path, capfd):
    def run(url, *options, shapes=SHAPES):
        (tmp_path / "shapes.ttl").write_text(shapes)
        try:
            status = main(["-s", str(tmp_path / "shapes.ttl"), url, *options])
        except SystemExit as end:
            status = end.code
        return status, *capfd.readouterr()

    return run


def test_the_command_runs_the_rules_unless_told_not_to(mock, command):
    for options, severities in (((), 1), (("--no-rules",), 2)):
        status, out, errors = command(mock.url, "-f", "json", *options)
        assert (status, errors) == (1, "")
        assert len({each["severity"] for each in json.loads(out)["results"]}) == severities


def test_the_command_writes_the_report_that_one_process_would(mock, command, tmp_path):
    assert command(mock.url, "-w", "-o", str(tmp_path / "report.txt")) == (0, "", "")
    last_line = str(libshacl.Shapes(SHAPES).validate(DATA, allow_warnings=True)).splitlines()[-1]
    assert (tmp_path / "report.txt").read_text().splitlines()[-1] == last_line


def test_the_command_gives_no_verdict_after_an_error(mock, command):
    absent = PREFIXES + "ex:S sh:targetClass ex:Absent ; sh:nodeKind sh:IRI ."
    assert command(mock.url, shapes=absent)[0] == 0
    assert command(mock.url, "--require-complete", shapes=absent)[:2] == (2, "")
    assert command(mock.url + "?default-graph-uri=urn:none")[:2] == (2, "")
    assert command("data.ttl") == (
        2,
        "",
        "shacl-endpoint: the endpoint must be a well-formed http or https URL\n",
    )
    assert command(mock.url, "--request-timeout", "nan")[0] == 2


def test_the_command_does_not_print_a_password_among_wrong_arguments(mock, command):
    status, _, errors = command(mock.url, mock.url.replace("//", "//ann:s3cr@"))
    assert status == 2
    assert mock.url in errors
    assert "s3cr" not in errors
