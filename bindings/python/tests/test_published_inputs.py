"""Folders, datasets, many inputs at once, lenient compiling, and what went unchecked."""

import warnings
import zipfile

import pytest
import rdflib

import libshacl
from libshacl import IRI, Context, Graph, Shapes

EX = "http://example.org/"
PREFIXES = (
    f"@prefix ex: <{EX}> . @prefix sh: <http://www.w3.org/ns/shacl#> . "
    "@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
)
NAMED = PREFIXES + "ex:S sh:targetClass ex:Boat ; sh:property [ sh:path ex:name ; sh:minCount 1 ] ."
BOAT = PREFIXES + "ex:a a ex:Boat ; ex:name 'A' ."
NAMELESS = PREFIXES + "ex:a a ex:Boat ."
FLEET = NAMELESS + "ex:g1 { ex:a a ex:Boat ; ex:name 'A' } ex:g2 { ex:a a ex:Boat }"
SILENT = Context(on_warning=lambda _: None)


def dataset():
    made = rdflib.Dataset()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of rdflib's own parser
        made.parse(data=FLEET, format="trig")
    return made


def test_folders_and_archives_are_sources(tmp_path):
    (tmp_path / "shapes").mkdir()
    (tmp_path / "shapes/a.ttl").write_text(NAMED)
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("a.ttl", NAMELESS)
    (result,) = Shapes(tmp_path / "shapes").validate(tmp_path / "data.zip")
    assert result.file.endswith("data.zip/a.ttl")


def test_folder_with_a_broken_file_adds_nothing(tmp_path):
    (tmp_path / "a.ttl").write_text(FLEET)
    (tmp_path / "b.ttl").write_text("")
    (tmp_path / "c.ttl").write_text("broken")
    graph = Graph(BOAT, context=SILENT)
    with pytest.raises(libshacl.ParseError, match=r"c\.ttl"):
        graph.load(tmp_path)
    assert (len(graph), graph.graph_names) == (2, [None])
    assert Shapes(NAMED).validate(graph).complete


@pytest.mark.parametrize(
    "make", [lambda: FLEET, dataset, lambda: Graph(Graph(FLEET)), lambda: Graph(FLEET).copy().load(NAMELESS)]
)
def test_each_graph_of_a_dataset_is_there(make):
    graph = Graph(make())
    assert set(graph.graph_names) == {None, IRI(EX + "g1"), IRI(EX + "g2")}
    assert [len(graph.select(name)) for name in (None, EX + "g1", EX + "g2")] == [1, 2, 1]
    assert len(graph.query("SELECT ?g { GRAPH ?g { ?s a ?c } }")) == 2
    assert Shapes(NAMED).validate(graph).conforms
    report = Shapes(NAMED).validate_each_graph(graph)
    assert sorted(result.part_name for result in report) == [f"<{EX}g2>", "the default graph"]


def test_graphs_follow_later_changes_but_a_selected_one_does_not():
    graph = Graph(FLEET)
    selected = graph.select(EX + "g2")
    graph.load(PREFIXES + "ex:g2 { ex:b a ex:Boat }")
    graph.add((EX + "a", EX + "name", "A"))
    assert (len(selected), len(graph.select(EX + "g2")), len(graph.select(None))) == (1, 2, 2)
    with pytest.raises(libshacl.ArgumentError, match="g9"):
        graph.select(EX + "g9")


def test_each_source_is_validated_on_its_own(tmp_path):
    (tmp_path / "a.ttl").write_text(BOAT)
    (tmp_path / "b.ttl").write_text(PREFIXES + "ex:a a ex:Tug .")
    ontology = PREFIXES + "ex:Tug <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:Boat ."
    report = Shapes(NAMED).validate_each(tmp_path, BOAT, ontology=ontology, explain=True)
    assert [part.conforms for _, part in report.parts] == [True, False, True]
    assert [result.part_name for result in report] == [str(tmp_path / "b.ttl")]
    assert "ex:Tug" in str(report.results[0].explain())
    assert "1 of 3 inputs" in str(report)
    assert "b.ttl" in report._repr_html_()
    with pytest.raises(libshacl.ArgumentError, match="parts"):
        _ = report.graph


@pytest.mark.parametrize("imports", [(), None])
def test_report_lists_what_went_unchecked_whichever_call_noticed(imports):
    shapes = Shapes(NAMED + "<> owl:imports ex:gone .", imports=imports, context=SILENT)
    report = shapes.validate(Graph(text="", context=SILENT))
    assert report.conforms
    assert not report.complete
    assert [each.unchecked_kind for each in report.unchecked] == [
        "missing-import",
        "empty-document",
        "no-focus-node",
    ]
    for run in (shapes.validate, shapes.infer):
        with pytest.raises(libshacl.IncompleteError, match="gone"):
            run(BOAT, require_complete=True)


def test_import_that_is_found_later_is_no_longer_missing(tmp_path):
    (tmp_path / "a.ttl").write_text(PREFIXES + "ex:part a owl:Ontology .")
    graph = Graph(NAMED + "<> owl:imports ex:part .", context=SILENT).load_imports()
    assert Shapes(graph, imports=tmp_path).validate(BOAT, require_complete=True).complete


def test_warnings_are_folded_unless_a_handler_takes_them():
    shapes = NAMED + "<> owl:imports ex:i1, ex:i2, ex:i3 ."
    with pytest.warns(libshacl.ShaclWarning, match="3 of this kind") as caught:
        Shapes(shapes)
    heard = []
    Shapes(shapes, context=Context(on_warning=heard.append))
    assert (len(caught), len(heard)) == (1, 3)


def test_shapes_that_the_data_names_can_be_loaded(tmp_path):
    (tmp_path / "shapes.ttl").write_text(NAMED)
    (tmp_path / "data.ttl").write_text(NAMELESS + "<> sh:shapesGraph <shapes.ttl> .")
    data = Graph(tmp_path / "data.ttl")
    report = Shapes(Graph().load_imports(given=data, shapes_graphs=True)).validate(data)
    assert (report.conforms, report.complete) == (False, True)


def test_ill_formed_shapes_can_be_skipped():
    shapes = Shapes(
        NAMED + "ex:T sh:targetClass ex:Boat ; sh:nodeKind 1 .", skip_ill_formed=True, context=SILENT
    )
    assert [each.unchecked_kind for each in shapes.validate(BOAT).unchecked] == ["skipped"]


def test_shacl_version_decides_whether_a_default_value_counts():
    shapes = NAMED.replace("sh:minCount 1", "sh:minCount 1 ; sh:defaultValue 'unnamed'")
    assert not Shapes(shapes).validate(NAMELESS)
    assert Shapes(shapes, shacl_version="1.2").validate(NAMELESS)
    with pytest.raises(libshacl.ArgumentError, match=r"1\.2"):
        Shapes(shapes, shacl_version="1.1")


def test_subclasses_in_the_shapes_count_only_when_asked_for():
    shapes = NAMED + "ex:Canoe <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:Boat ."
    data = PREFIXES + "ex:a a ex:Canoe ."
    assert Shapes(shapes, context=SILENT).validate(data)
    assert not Shapes(shapes, subclasses_in_shapes=True).validate(data)


def test_regex_dialect_decides_what_a_word_is():
    shapes, data = NAMED.replace("sh:minCount 1", r"sh:pattern '^\\w+$'"), BOAT.replace("'A'", "'A_'")
    assert not Shapes(shapes, context=SILENT).validate(data)
    assert Shapes(shapes, regex_dialect="common").validate(data)
    assert Graph(data).query(r"ASK { FILTER REGEX('_', '\\w') }", regex_dialect="common")
    with pytest.raises(libshacl.ArgumentError, match="xpath"):
        Shapes(shapes, regex_dialect="perl")


def test_rule_order_decides_whether_a_negation_waits():
    rules = (
        PREFIXES
        + """ex:S sh:targetNode ex:a ; sh:rule
        [ a sh:SPARQLRule ; sh:construct 'CONSTRUCT { $this ex:p ?z } WHERE { $this ex:p/ex:q ?z }' ],
        [ a sh:SPARQLRule ; sh:order 1 ;
          sh:construct 'CONSTRUCT { $this ex:early 1 } WHERE { FILTER NOT EXISTS { $this ex:p ex:d } }' ] ."""
    )
    data = PREFIXES + "ex:a ex:p ex:b . ex:b ex:q ex:c . ex:c ex:q ex:d ."
    assert len(Shapes(rules).infer(data).inferred()) == 2
    assert len(Shapes(rules, rule_order="passes").infer(data).inferred()) == 3


def test_typing_literals_leaves_the_callers_graph_alone():
    shapes = Shapes(NAMED.replace("sh:minCount 1", "sh:datatype xsd:token"))
    data = Graph(BOAT)
    assert shapes.validate(data, type_literals=True)
    assert shapes.validate(shapes.infer(data, type_literals=True))
    assert not shapes.validate(data)
