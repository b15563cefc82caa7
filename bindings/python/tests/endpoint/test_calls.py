"""pySHACL's arguments on an endpoint, and the command."""

import json

import pytest
import rdflib
from mock_store import MockStore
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
    with pytest.raises(libshacl.UnsupportedError, match="all of an endpoint's data"):
        libshacl.shacl_rules(mock.url, shacl_graph=SHAPES, sparql_mode=True)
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
