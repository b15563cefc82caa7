"""libshacl.spark beside one process, where footprints, rules and failures make it hard."""

import os
import subprocess
import sys
from contextlib import nullcontext

import pytest
from samples import EX, PREFIXES, ROOT
from spark_twin import LIMIT, assert_same, needs_spark, ntriples, session, setting, shapes_of, thorough

import libshacl

pytestmark = needs_spark

STAFF = "ex:Boss rdfs:subClassOf ex:Person . ex:acme a ex:Firm ; ex:city ex:rome ." + "".join(
    f"ex:p{n} a ex:{'Boss' if n % 9 == 0 else 'Person'} ; "
    f"ex:firm ex:acme ; ex:id {n % 58} ; ex:knows ex:p{n * 7 % 64} ."
    for n in range(60)
)


def chain(length):
    return "".join(f"ex:n{n} ex:next ex:n{n + 1} . " for n in range(length)) + f"ex:n{length} a ex:End ."


def rule(target, query, more=""):
    return f'[] {target} ; sh:rule [ a sh:SPARQLRule ; {more} sh:construct """{query}""" ] .'


def sparql(name, target, pattern):
    return f'ex:{name} {target} ; sh:sparql [ sh:select """SELECT $this {{ {pattern} }}""" ] .'


@pytest.fixture
def divisions(monkeypatch):
    """How each set of focus nodes was divided: the rows of (part, kind, line) that were gathered by joins."""
    from libshacl.spark._jobs import Jobs

    seen, feed = [], Jobs._fed

    def watch(self, division, *arguments):
        seen.append([] if division.local is None else division.local.collect())
        return feed(self, division, *arguments)

    monkeypatch.setattr(Jobs, "_fed", watch)
    return seen


def test_footprints_give_the_same_report_and_a_shared_node_is_gathered_once_for_a_partition(
    tmp_path, divisions
):
    shapes = shapes_of(
        """ex:S sh:targetClass ex:Person ; sh:targetNode ex:nobody ; sh:property
          [ sh:path ex:knows ; sh:class ex:Person ],
          [ sh:path ( ex:firm ex:city ) ; sh:hasValue ex:rome ; sh:severity sh:Warning ],
          [ sh:path ( ex:id [ sh:inversePath ex:id ] ) ; sh:maxCount 1 ] ."""
    )
    found = assert_same(ntriples(tmp_path / "a.nt", STAFF), shapes, 7, report_in=tmp_path)
    assert not found and found.results.sparkSession is session()
    assert sorted(os.listdir(tmp_path)) == ["a.nt", "report.nt"]
    (gathered,) = divisions
    assert sorted(part for part, _, line in gathered if "rome" in line) == list(range(7))
    assert sum("knows" in line for _, _, line in gathered) == 60
    assert not any("subClassOf" in line for _, _, line in gathered)


def test_rules_reach_the_same_fixpoint_in_the_same_order(tmp_path):
    linked = "sh:targetSubjectsOf ex:next"
    shapes = shapes_of(
        rule(linked, "CONSTRUCT { $this a ex:End } WHERE { $this ex:next/a ex:End }")
        + rule(
            linked,
            "CONSTRUCT { $this ex:note [ ex:of $this ] } WHERE { FILTER NOT EXISTS { $this a ex:End } }",
            "sh:order 1 ;",
        )
        + "ex:S sh:targetObjectsOf ex:note ; sh:class ex:Note ."
    )
    found = assert_same(ntriples(tmp_path / "a.nt", chain(2) + "ex:x ex:next ex:y ."), shapes, 3)
    assert found.inferred.count() == 4


def test_a_task_that_dies_and_is_tried_again_changes_nothing(tmp_path):
    mark = str(tmp_path / "died")

    def die_once(node):
        if node.value.endswith("n3") and not os.path.exists(mark):
            open(mark, "w").close()
            os._exit(1)
        return True

    query = "CONSTRUCT { $this ex:note [ ex:of ?n ] } WHERE { $this ex:next ?n FILTER (ex:lives($this)) }"
    shapes = shapes_of(rule("sh:targetSubjectsOf ex:next", query), functions={EX + "lives": die_once})
    data = ntriples(tmp_path / "a.nt", chain(6))
    retried, calm = (
        sorted(libshacl.spark.validate(session(), data, shapes, count).inferred.collect()) for count in (2, 1)
    )
    assert os.path.exists(mark)
    assert retried == calm and len(calm) == 12


def test_a_chain_far_longer_than_the_rounds_of_joins_is_followed_to_its_end(tmp_path):
    shapes = shapes_of(
        """ex:S sh:targetNode ex:n0, ex:n900 ;
          sh:property [ sh:path ( [ sh:oneOrMorePath ex:next ] ex:last ) ; sh:maxCount 0 ] ."""
    )
    assert (
        assert_same(
            ntriples(tmp_path / "a.nt", chain(1000) + "ex:n1000 ex:last 1 ."), shapes, 2
        ).results.count()
        == 2
    )


HUB = "".join(f"ex:p{n} ex:firm ex:acme ; ex:name '{'x' * 150}' . " for n in range(60))
COLLEAGUES = """ex:Colleagues sh:targetSubjectsOf ex:firm ; sh:property
  [ sh:path ( ex:firm [ sh:inversePath ex:firm ] ) ; sh:maxCount 59 ],
  [ sh:path ex:name ; sh:minCount 1 ] ."""


def test_a_hub_is_joined_in_pieces_and_a_partition_that_is_too_large_is_split(tmp_path, divisions):
    with setting(LIMIT, 12_000):
        found = assert_same(ntriples(tmp_path / "a.nt", HUB), shapes_of(COLLEAGUES), 1)
    assert found.results.count() == 60
    parts = {part for part, _, _ in divisions[0]}
    assert max(sum(len(line) for own, _, line in divisions[0] if own == part) for part in parts) <= 12_000


def test_the_keys_of_a_hub_are_many_and_each_has_a_small_share(tmp_path):
    from libshacl import _parts
    from libshacl.spark import _automaton, _cluster, _reading, _walk

    triples, _ = _reading.read(_cluster.Cluster(session()), ntriples(tmp_path / "a.nt", HUB), False)
    automaton = _automaton.Automaton([_parts.Step(0, True, f"<{EX}firm>", None, None)], {0: 0}, triples, [])
    walk = _walk.Walk(triples, automaton, room=4000)
    assert walk._spread(walk._edges([0])).isEmpty()  # as no partition could hold it
    walk.room = 6000
    del walk._hubs
    assert max(count for _, count in walk._spread(walk._edges([0])).groupBy("key").count().collect()) <= 12


def test_a_focus_node_that_reads_too_much_is_refused_before_anything_is_validated(tmp_path, divisions):
    shapes = shapes_of(
        """ex:Small sh:targetNode ex:p1, ex:acme ; sh:property [ sh:path ex:name ; sh:minCount 1 ] .
        ex:Large sh:targetObjectsOf ex:firm ;
          sh:property [ sh:path [ sh:inversePath ex:firm ] ; sh:nodeKind sh:IRI ] ."""
    )
    message = f"Large.* cannot be divided .* focus node <{EX}acme> reads too much.*{LIMIT}"
    with setting(LIMIT, 4500), pytest.raises(libshacl.LimitError, match=message):
        libshacl.spark.validate(session(), ntriples(tmp_path / "a.nt", HUB), shapes, 1)
    assert divisions == []


def test_a_rule_whose_focus_node_reads_too_much_is_dealt(tmp_path, divisions):
    query = "CONSTRUCT { ?x ex:in ?c } WHERE { $this ex:part/ex:part ?c . ?x a $this }"
    people = "".join(f"ex:p{n} a ex:Person . " for n in range(600))
    data = ntriples(tmp_path / "a.nt", people + "ex:Person ex:part ex:a . ex:a ex:part ex:b .")
    with setting(LIMIT, 20_000):
        found = assert_same(data, shapes_of(rule("sh:targetNode ex:Person", query)), 8)
    assert found.inferred.count() == 600
    assert len({part for part, _, _ in divisions[0]}) == 8


@thorough
def test_rdfs_is_dealt_among_partitions_that_are_far_smaller_than_the_data(tmp_path):
    ontology = """ex:boss rdfs:subPropertyOf ex:knows . ex:knows rdfs:domain ex:Person ; rdfs:range ex:Known .
        ex:Person rdfs:subClassOf ex:Agent ."""
    people = "".join(
        f"ex:p{n} a ex:Person ; ex:boss ex:p{n // 2} ; ex:name '{'x' * 900}' . " for n in range(900)
    )
    data = ntriples(tmp_path / "a.nt", ontology + people)
    (tmp_path / "s.ttl").write_text(PREFIXES + "ex:S sh:targetClass ex:Agent ; sh:class ex:Known .")
    shapes = libshacl.Shapes(["builtin:rdfs", tmp_path / "s.ttl"])
    with setting(LIMIT, data.stat().st_size // 4):
        assert assert_same(data, shapes, 8).results.count() == 450


LONGEST = sparql(
    "Longest", "sh:targetSubjectsOf ex:firm", "$this ex:name ?n . ?x ex:name ?m FILTER (?m > ?n)"
)


def test_a_global_part_that_is_too_large_is_refused_by_the_name_of_its_shape(tmp_path):
    with (
        setting(LIMIT, 12_000),
        pytest.raises(libshacl.LimitError, match="Longest.* every focus node reads the same"),
    ):
        libshacl.spark.validate(session(), ntriples(tmp_path / "a.nt", HUB), shapes_of(COLLEAGUES + LONGEST))


@thorough
def test_a_global_part_too_large_to_broadcast_is_sent_with_each_partition(tmp_path):
    with setting(LIMIT, 40_000):
        found = assert_same(ntriples(tmp_path / "a.nt", HUB + "ex:z ex:name 'z' ."), shapes_of(LONGEST), 3)
    assert found.results.count() == 60


@thorough
def test_what_is_read_from_a_constant_is_walked_where_its_predicate_is_too_large(tmp_path):
    shapes = shapes_of(
        sparql(
            "S",
            "sh:targetSubjectsOf ex:firm",
            "ex:acme ex:boss/ex:name ?m . $this ex:name ?n FILTER (?m = ?n)",
        )
    )
    with setting(LIMIT, 12_000):
        found = assert_same(ntriples(tmp_path / "a.nt", HUB + "ex:acme ex:boss ex:p1 ."), shapes, None)
    assert found.results.count() == 60


@thorough
def test_a_chain_among_too_many_links_is_followed_by_joins_or_refused(tmp_path, monkeypatch):
    shapes = shapes_of(
        "ex:Far sh:targetNode ex:n32 ; "
        "sh:property [ sh:path [ sh:zeroOrMorePath ex:next ] ; sh:maxCount 8 ] ."
    )
    data = ntriples(tmp_path / "a.nt", chain(40))
    with setting(LIMIT, 3000):
        assert not assert_same(data, shapes, 2)
        monkeypatch.setattr("libshacl.spark._walk.MOST_ROUNDS", 2)
        with pytest.raises(libshacl.LimitError, match="Far.* follows a chain"):
            libshacl.spark.validate(session(), data, shapes, 2)


def free_rule(query, more=""):
    return f'[] a sh:SPARQLRule ; {more} sh:construct """{query}""" .'


FEATURES = {
    "a computed target and GRAPH": """ex:S sh:target [ a sh:SPARQLTarget ;
        sh:select "SELECT ?this { ?this ex:next/ex:next ?z }" ] ;
        sh:sparql [ sh:select "SELECT $this { GRAPH ex:g { $this ex:flag ?f } }" ] .""",
    "shapes that the data names": "ex:Named a sh:NodeShape ; sh:class ex:End .",
    "an inferred hierarchy and closed shapes": rule(
        "sh:targetNode ex:End", "CONSTRUCT { $this rdfs:subClassOf ex:Top . ex:n3 ex:new 1 } {}"
    )
    + "ex:S sh:targetClass ex:Top ; sh:closed true .",
    "temporary triples": free_rule(
        "CONSTRUCT { ?a ex:far ?b {| sh:tempTriple true |} } { ?a ex:next+ ?b }", "sh:runOnce true ;"
    )
    + free_rule("CONSTRUCT { ?a ex:end ?b } { ?a ex:far ?b . ?b a ex:End }", "sh:layer 1 ;")
    + "ex:S sh:targetSubjectsOf ex:far, ex:end ; sh:property [ sh:path ex:far ; sh:minCount 1 ] .",
    "derived triples": """ex:S sh:targetSubjectsOf ex:next ;
        sh:property [ sh:path ex:size ; sh:defaultValue ex:small ] ;
        sh:property [ sh:path ex:seen ; sh:maxCount 0 ] ."""
    + free_rule("CONSTRUCT { ?a ex:seen ?b } { ?a ex:size ?b }", "sh:expectedPredicate ex:size ;")
    + free_rule("CONSTRUCT { ex:n1 ex:size ex:small } { ?a ex:seen ?b }"),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[thorough] if at else []) for at, name in enumerate(FEATURES)]
)
def test_rarer_features_give_the_same(name, tmp_path):
    data = ntriples(tmp_path / "a.nq", chain(3) + "ex:n1 sh:shape ex:Named . ex:n2 sh:shape ex:Unknown .")
    data.write_text(data.read_text() + f'<{EX}n1> <{EX}flag> "1" <{EX}g> .\n<{EX}n0> <{EX}flag> "1" .\n')
    assert not assert_same(data, shapes_of(FEATURES[name]), 3)


@thorough
def test_a_run_without_a_focus_node_conforms_but_is_incomplete(tmp_path):
    found = assert_same(ntriples(tmp_path / "a.nt", chain(1)), shapes_of(COLLEAGUES), 2, report_in=tmp_path)
    assert found.conforms and not found.complete


def test_a_limit_that_an_executor_reaches_gives_no_verdict(tmp_path):
    endless = rule(
        "sh:targetSubjectsOf ex:next",
        "CONSTRUCT { $this ex:n ?m } WHERE { $this ex:n ?n BIND (?n + 1 AS ?m) }",
    )
    shapes = libshacl.Shapes(PREFIXES + endless, context=libshacl.Context(max_passes=3, on_warning=print))
    with pytest.raises(libshacl.LimitError):
        libshacl.spark.validate(session(), ntriples(tmp_path / "a.nt", chain(1) + "ex:n0 ex:n 0 ."), shapes)


def test_a_run_starts_again_if_a_kept_table_is_lost_and_then_holds_only_its_results(tmp_path, monkeypatch):
    from libshacl.spark import _reading

    context, read, reads = session().sparkContext, _reading.read, []
    before = set(context._jsc.getPersistentRDDs())

    def read_and_lose(cluster, *arguments):
        reads.append(read(cluster, *arguments))
        if len(reads) == 1:
            cluster.release(cluster._held[-1])
        return reads[-1]

    monkeypatch.setattr(_reading, "read", read_and_lose)
    shapes = shapes_of("ex:S sh:targetSubjectsOf ex:next ; sh:class ex:End .")
    assert not assert_same(ntriples(tmp_path / "a.nt", chain(2)), shapes, 1)
    assert len(reads) == 2
    assert len(set(context._jsc.getPersistentRDDs()) - before) == 1


@pytest.fixture
def command_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shapes = "ex:S sh:targetSubjectsOf ex:next ; sh:class ex:End ; "
    shapes += "sh:severity sh:Warning ; sh:message 'No\\u001B.' ."
    (tmp_path / "s.ttl").write_text(
        PREFIXES + shapes + rule("sh:targetNode ex:n1", "CONSTRUCT { $this a ex:End } {}")
    )
    ntriples(tmp_path / "a.nt", chain(2))
    return tmp_path


def test_the_command_writes_its_files_and_has_the_statuses_of_shaclrun(command_files, monkeypatch, capsys):
    from libshacl.spark.__main__ import main

    monkeypatch.setattr("libshacl.spark.__main__._start_spark", lambda _options: nullcontext(session()))
    assert main(["-s", "s.ttl", "a.nt", "-o", "report.ttl", "--inferred", "new.nt"]) == 1
    assert (
        capsys.readouterr().out
        == f"Warning: <{EX}n0>: No\\x1b.\nDoes not conform: 1 result (2 focus nodes checked).\n"
    )
    assert len(libshacl.Graph("new.nt")) == 1
    assert (None, "http://www.w3.org/ns/shacl#conforms", False) in libshacl.Graph("report.ttl")
    assert main(["-s", "s.ttl", "a.nt", "--no-rules", "--allow-warnings"]) == 0
    for arguments, cause in [
        (["missing.nt"], "missing.nt: there is no such file"),
        (["a.nt", "-o", "nowhere/report.nt"], "its folder is missing"),
        (["a.nt", "-o", "report.html"], "Spark writes only plain N-Triples"),
        (["a.nt", "--partitions", "0"], "above zero"),
    ]:
        assert main(["-s", "s.ttl", *arguments]) == 2
        assert cause in capsys.readouterr().err


@thorough
def test_the_command_starts_spark_in_local_mode(command_files):
    command = [
        sys.executable,
        "-B",
        "-m",
        "libshacl.spark",
        "-s",
        "s.ttl",
        "a.nt",
        "--conf",
        "spark.checkpoint.dir=kept",
    ]
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "bindings/python")}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (
        1,
        ["Does not conform: 1 result (2 focus nodes checked)."],
    ), done.stderr
