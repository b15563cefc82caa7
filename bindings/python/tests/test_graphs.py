import copy
import datetime
import gzip
import io
import pickle
from decimal import Decimal

import pytest
from samples import AGE_SHAPES, EX, PEOPLE, PREFIXES, XSD, ex

import libshacl
from libshacl import IRI, BlankNode, Graph, Literal

TRIPLE = f'<{EX}a> <{EX}p> "é" .'


@pytest.fixture
def path(tmp_path):
    file = tmp_path / "données 1.ttl"
    file.write_text(TRIPLE, encoding="utf-8")
    return file


SOURCES = {
    "Path": lambda path: path,
    "str path": str,
    "file URL": lambda path: path.as_uri(),
    "one line of text": lambda path: TRIPLE,
    "lines of text": lambda path: TRIPLE + "\n",
    "bytes": lambda path: TRIPLE.encode(),
    "UTF-16": lambda path: TRIPLE.encode("utf-16"),
    "gzip": lambda path: gzip.compress(TRIPLE.encode()),
    "memoryview": lambda path: memoryview(TRIPLE.encode()),
    "text stream": lambda path: io.StringIO(TRIPLE),
    "binary stream": lambda path: io.BytesIO(TRIPLE.encode()),
    "graph": Graph,
    "list": lambda path: [path, [TRIPLE]],
    "XML text that declares its old encoding": lambda path: (
        '<?xml version="1.0" encoding="ISO-8859-1"?>'
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<r:Description r:about="{EX}a"><p xmlns="{EX}">é</p></r:Description></r:RDF>'
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_each_kind_of_source_gives_the_same_triple(kind, path):
    assert list(Graph(SOURCES[kind](path))) == [(ex("a"), ex("p"), Literal("é"))]


def test_an_open_file_brings_its_name_and_base(tmp_path):
    file = tmp_path / "relative.ttl"
    file.write_text("<a> <p> 1 .")
    with file.open() as stream:
        assert next(iter(Graph(stream)))[0] == IRI((tmp_path / "a").as_uri())
    file.write_text("\n<a> <p> .")
    with file.open("rb") as stream, pytest.raises(libshacl.ParseError) as caught:
        Graph(stream)
    assert (caught.value.file, caught.value.line) == (str(file), 2)


def test_a_stream_that_was_just_written_is_read_from_its_start():
    stream = io.StringIO()
    stream.write(PEOPLE)
    assert len(Graph(stream)) == len(Graph(stream)) == 4


def test_a_glob_is_a_source_unless_it_matches_nothing(path):
    assert len(Graph(path.parent.glob("*.ttl"))) == 1
    with pytest.raises(ValueError, match="empty"):
        Graph(path.parent.glob("*.nt"))


def test_a_line_too_long_for_a_path_is_a_document():
    with pytest.raises(libshacl.ParseError):
        Graph("a " * 1_000_000)


def test_the_text_keyword_never_reads_a_file(path):
    with pytest.raises(libshacl.ParseError):
        Graph(text=str(path))


def test_a_file_that_is_named_twice_is_loaded_once(path):
    path.write_text(f"[] <{EX}p> 1 .")
    assert len(Graph(path, str(path))) == 1


def test_a_parse_error_has_its_place_and_survives_pickling(path):
    path.write_text(PREFIXES + "ex:a ex:p 1 .\nex:a ex:p ex:b ex:c .\n")
    with pytest.raises(libshacl.ParseError) as caught:
        Graph(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == (str(path), 3)
    assert str(error).startswith(f"{path}:3:") and str(error).endswith(error.message)


@pytest.mark.parametrize("name", ["absent.ttl", "absent.jsonld", "my absent file.ttl", ""])
def test_a_missing_file_is_a_file_not_found_error(name):
    with pytest.raises(FileNotFoundError, match="No such file|no such file") as caught:
        Graph(name)
    assert isinstance(caught.value, libshacl.ShaclError) and name in str(caught.value)


def test_what_cannot_be_a_graph_is_refused(path):
    with pytest.raises(libshacl.UnsupportedError, match="network"):
        Graph("http://localhost/data.ttl")
    with pytest.raises(TypeError, match="not int"):
        Graph(7)
    with pytest.raises(ValueError, match="NUL"):
        Graph(f"{path}\0.bak")
    (path.parent / "empty").mkdir()
    with pytest.raises(libshacl.ShaclError, match="directory"):
        Graph(path.parent / "empty")
    with pytest.raises(libshacl.ShaclError, match="nonesuch"):
        Graph("builtin:nonesuch")


def test_every_builtin_loads():
    assert "time" in libshacl.builtins()
    assert all(len(Graph(f"builtin:{name}")) > 0 for name in libshacl.builtins())


def test_a_failed_load_adds_nothing():
    graph = Graph(TRIPLE)
    with pytest.raises(libshacl.ParseError):
        graph.load(PEOPLE + "ex:broken")
    assert len(graph) == 1


def test_copies_and_reports_do_not_see_later_changes():
    graph = Graph(PEOPLE)
    report = libshacl.Shapes(AGE_SHAPES).validate(graph)
    copies = [graph.copy(), copy.copy(graph), copy.deepcopy(graph), Graph(graph), report.graph]
    graph.add((EX + "cy", EX + "age", 3))
    graph.load(graph)
    assert len(graph) == 5 and [len(each) for each in copies] == [4] * 5


def test_matching_takes_terms_and_python_values():
    graph = Graph(PEOPLE)
    assert graph.triples(object=30) == [(ex("ann"), ex("age"), Literal(30))]
    assert graph.triples(EX + "bob", ex("age")) == [(ex("bob"), ex("age"), Literal("old"))]
    assert (None, None, "old") in graph and (None, None, "young") not in graph


@pytest.mark.parametrize(
    "term",
    [
        Literal('a\0b"\\\n\x1b😀'),
        Literal(""),
        Literal("x", language="en-GB"),
        Literal("01", XSD + "int"),
        ex("é"),
    ],
)
def test_a_term_crosses_unchanged_and_spells_itself(term):
    graph = Graph()
    graph.add((BlankNode("any label"), ex("p"), term))
    assert list(graph) == [(BlankNode("any label"), ex("p"), term)]
    assert next(iter(Graph(" ".join(part.n3() for part in next(iter(graph))) + " .\n")))[2] == term


def test_a_triple_that_rdf_forbids_is_refused():
    with pytest.raises(ValueError, match="subject"):
        Graph().add((Literal("a"), ex("p"), 1))


@pytest.mark.parametrize(
    "value",
    [
        True,
        10**30,
        Decimal("1E-12"),
        float("-inf"),
        1e300,
        "text",
        datetime.date(2020, 2, 29),
        datetime.time(1, 2, 3, 500000),
        datetime.datetime(2020, 1, 1, tzinfo=datetime.timezone.utc),
    ],
)
def test_a_python_value_makes_a_well_formed_literal_and_comes_back(value):
    literal = Literal(value)
    assert (literal.to_python(), type(literal.to_python())) == (value, type(value))
    shape = f"ex:S sh:targetNode {literal.n3()} ; sh:datatype <{literal.datatype}> ."
    assert libshacl.Shapes(PREFIXES + shape).validate(TRIPLE).conforms


@pytest.mark.parametrize(
    "lexical,name", [("1_0", "integer"), ("yes", "boolean"), ("2021-02-29", "date"), ("P1M", "duration")]
)
def test_a_literal_without_a_python_value_stays_itself(lexical, name):
    assert Literal(lexical, XSD + name).to_python() == Literal(lexical, XSD + name)


@pytest.mark.parametrize("name,start", [("out.ttl", "@prefix"), ("out.nt", "<http"), ("out.rdf", "<?xml")])
def test_a_graph_is_written_in_the_syntax_of_the_extension(name, start, tmp_path):
    Graph(PEOPLE).write(tmp_path / name)
    assert (tmp_path / name).read_text().startswith(start)
    assert set(Graph(tmp_path / name)) == set(Graph(PEOPLE))


def test_a_failed_write_leaves_the_old_file_and_no_other(path):
    with pytest.raises(libshacl.ShaclError) as caught:
        Graph(PEOPLE).write(path, "nonesuch")
    assert "nonesuch" in str(caught.value)
    with pytest.raises(libshacl.UnsupportedError):
        Graph("<x:a> <x:p#q#r> 1 .").write(path.with_suffix(".jsonld"))
    assert list(path.parent.iterdir()) == [path] and path.read_text(encoding="utf-8") == TRIPLE


def test_file_objects_get_text_or_bytes_as_they_want():
    text, binary = io.StringIO(), io.BytesIO()
    for stream in (text, binary):
        Graph(TRIPLE).write(stream, "nt")
    assert text.getvalue() == binary.getvalue().decode() == TRIPLE + "\n"


def test_select_gives_rows_by_name_and_position():
    answer = Graph(PEOPLE).query("SELECT ?who ?age ?none { ?who ex:age ?age } ORDER BY ?who")
    ann, bob = answer
    assert answer.variables == ("who", "age", "none") and len(answer) == 2
    assert ann == (ex("ann"), Literal(30), None) and bob.who == bob["who"] == bob[0] == ex("bob")
    assert dict(bob) == {"who": ex("bob"), "age": Literal("old"), "none": None}
    assert answer.serialize("csv").splitlines()[1] == f"{EX}ann,30,"
    with pytest.raises(AttributeError, match="no variable"):
        _ = bob.name


def test_ask_gives_a_truth_value_and_construct_a_graph():
    graph = Graph(PEOPLE)
    assert graph.query("ASK { ?s ex:age 30 }") and not graph.query("ASK { ?s ex:age 31 }")
    assert list(graph.query("CONSTRUCT WHERE { ?s ex:age 30 }").graph) == graph.triples(object=30)
    with pytest.raises(TypeError, match="SELECT"):
        list(graph.query("ASK {}"))


def test_a_bad_query_names_its_place():
    with pytest.raises(libshacl.QueryError) as caught:
        Graph(PEOPLE).query("SELECT *\n{ ?s ?p }", name="mine.rq")
    assert (caught.value.file, caught.value.line) == ("mine.rq", 2)
    with pytest.raises(libshacl.QueryError):
        Graph(PEOPLE).query("ASK { ?s ex:age 30 }", strict=True)


def test_a_named_graph_is_seen_only_through_graph():
    graph = Graph(TRIPLE).load(PEOPLE, graph_name=EX + "g")
    assert len(graph) == 1 and len(graph.query(f"SELECT * {{ GRAPH <{EX}g> {{ ?s ?p ?o }} }}")) == 4


def test_a_bound_prefix_serves_queries():
    graph = Graph(TRIPLE)
    graph.bind("mine", EX)
    assert graph.prefixes == {"mine": EX} and graph.query("ASK { mine:a ?p ?o }")
