import json
import warnings
from html.parser import HTMLParser

import pytest
from samples import AGE_SHAPES, EX, PART_RULES, PARTS, PEOPLE, PREFIXES, SH, ex

import libshacl
from libshacl import IRI, Context, Graph, Literal, Shapes


def test_a_result_has_all_its_parts():
    report = Shapes(AGE_SHAPES).validate(Graph(PEOPLE, name="people.ttl"))
    (result,) = report.results
    assert not report and not report.conforms and not report.truncated and list(report) == [result]
    assert (result.focus_node, result.path, result.value) == (ex("bob"), ex("age"), Literal("old"))
    assert (result.severity, result.shape, result.constraint) == (libshacl.VIOLATION, ex("age-shape"), None)
    assert (result.component, result.path_text) == (IRI(SH + "DatatypeConstraintComponent"), f"<{EX}age>")
    assert set(result.messages) == {Literal("Age", language="en"), Literal("Alter", language="de")}
    assert str(result) == f"people.ttl:4: Violation: <{EX}bob>: Age"


def test_shapes_serve_many_graphs():
    shapes = Shapes(AGE_SHAPES)
    verdicts = [
        bool(shapes.validate(PREFIXES + f"ex:a a ex:Person ; ex:age {age} .")) for age in ("1", "1.5", "2")
    ]
    assert verdicts == [True, False, True]


def test_nested_causes_and_annotations_are_there():
    shapes = Shapes(
        AGE_SHAPES.replace("sh:targetClass ex:Person ;", "")
        + """ex:A sh:targetNode ex:bob ; sh:node ex:Adult .
        ex:B sh:targetNode ex:bob ; sh:sparql [ sh:select "SELECT $this ?n { BIND (7 AS ?n) }" ;
          sh:resultAnnotation [ sh:annotationProperty ex:note ; sh:annotationVarName "n" ] ] ."""
    )
    by_shape = {result.shape: result for result in shapes.validate(PEOPLE)}
    assert [detail.value for detail in by_shape[ex("A")].details] == [Literal("old")]
    assert by_shape[ex("B")].annotations == ((ex("note"), Literal(7)),)


def test_rules_run_first_and_leave_the_data_alone():
    data, shapes = Graph(PARTS), Shapes(PART_RULES)
    report = shapes.validate(data)
    assert report.inferred == shapes.infer(data).inferred() == [(ex("a"), ex("partOf"), ex("c"))]
    assert (len(data), len(report.graph)) == (2, 3)
    assert report.graph.serialize("nt", inferred_only=True) == f"<{EX}a> <{EX}partOf> <{EX}c> .\n"
    assert shapes.validate(data, rules=False).inferred == []


def test_a_result_is_explained_down_to_lines():
    data = Graph(PARTS + "ex:b ex:partOf ex:a .\n", name="parts.ttl")
    report = Shapes(PART_RULES).validate(data, explain=True, focus_nodes="ex:a")
    explanation = report.results[0].explain()
    assert [(step.file, step.line) for step in explanation.asserted] == [("parts.ttl", 2), ("parts.ttl", 4)]
    assert explanation.steps[0].kind == "result"
    (inferred,) = (step for step in explanation.steps[0].premises if step.kind == "inferred")
    assert (inferred.triple, inferred.rule) == ((ex("a"), ex("partOf"), ex("a")), "ex:transitive")
    assert {step.triple for step in inferred.premises} == {step.triple for step in explanation.asserted}
    assert "parts.ttl:4" in str(explanation) and "rests on" in report.serialize(explain=True)
    assert len(json.loads(explanation.serialize("json"))["asserted"]) == 2


def test_an_explanation_has_sentences_and_folds_helpers():
    wording = """ex:transitive <urn:libshacl:sentence> "{$this} is part of a part" .
        ex:partOf a <urn:libshacl:Helper> ."""
    data = Graph(PARTS + "ex:b ex:partOf ex:a .\n", name="parts.ttl")
    report = Shapes(PART_RULES + wording).validate(data, explain=True, focus_nodes="ex:a")
    explanation = report.results[0].explain()
    (sentence,) = explanation.sentences
    assert (str(sentence), [step.line for step in sentence.premises]) == ("ex:a is part of a part", [2, 4])
    assert [step.text for step in explanation.steps if step.helper] == ["ex:a ex:partOf ex:a"]
    for helpers in (False, True):
        assert ("by ex:transitive" in explanation.serialize(helpers=helpers)) == helpers
        assert ("by ex:transitive" in report.serialize(explain=True, helpers=helpers)) == helpers


def test_a_triple_is_explained_only_if_that_was_asked_for():
    shapes, triple = Shapes(PART_RULES), (ex("a"), ex("partOf"), ex("c"))
    graph = shapes.infer(PARTS, explain=True)
    assert str(graph.explain(triple)) == str(graph.explain("ex:a ex:partOf ex:c"))
    assert len(graph.explain(triple).asserted) == 2
    assert graph.explain("ex:c ex:partOf ex:a").steps[0].kind == "absent"
    with pytest.raises(libshacl.ArgumentError):
        shapes.infer(PARTS).explain(triple)


def test_severities_can_be_allowed():
    shapes = Shapes(AGE_SHAPES + "ex:age-shape sh:severity sh:Warning .")
    assert not shapes.validate(PEOPLE, allow_infos=True)
    report = shapes.validate(PEOPLE, allow_warnings=True)
    assert report.conforms and [result.severity for result in report] == [libshacl.WARNING]


def test_a_part_can_be_validated():
    shapes, data = Shapes(AGE_SHAPES), Graph(PEOPLE + "ex:cy a ex:Person .")
    assert [result.focus_node for result in shapes.validate(data, focus_nodes=["ex:cy", ex("ann")])] == [
        ex("cy")
    ]
    assert len(shapes.validate(data, focus_nodes=EX + "nobody", shapes="ex:Adult")) == 1
    report = shapes.validate(data, max_results=1)
    assert (len(report), report.truncated) == (1, True)
    for nothing in ({"focus_nodes": []}, {"shapes": []}, {"max_results": 0}):
        with pytest.raises(ValueError):
            shapes.validate(data, **nothing)


def test_a_background_document_is_not_validated():
    data = Graph(PREFIXES + "ex:a a ex:Pupil .")
    data.load(PREFIXES + "ex:Pupil rdfs:subClassOf ex:Person . ex:model a ex:Person .", background=True)
    assert [result.focus_node for result in Shapes(AGE_SHAPES).validate(data)] == [ex("a")]


def test_imports_come_from_a_folder_and_leave_the_given_graph_alone(tmp_path):
    (tmp_path / "age.ttl").write_text(AGE_SHAPES + "ex:ages a owl:Ontology .")
    graph = Graph(PREFIXES + "ex:mine owl:imports ex:ages .")
    assert len(Shapes(graph, imports=tmp_path).validate(PEOPLE)) == 1 and len(graph) == 1
    with pytest.warns(libshacl.ShaclWarning, match="ages"):
        Shapes(graph, AGE_SHAPES)


def test_ill_formed_shapes_raise_with_their_line():
    shapes = Graph(AGE_SHAPES + 'ex:age-shape sh:maxCount "one" .\nex:Adult sh:minCont 1 .', name="s.ttl")
    with pytest.raises(libshacl.ShapesError) as caught, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        Shapes(shapes)
    assert (caught.value.file, caught.value.line) == ("s.ttl", 4)
    problems = {(type(problem), problem.line) for problem in libshacl.check_shapes(shapes)}
    assert problems == {(libshacl.ShapesError, 4), (libshacl.ShaclWarning, 5)}
    assert libshacl.check_shapes(AGE_SHAPES, data=PEOPLE) == []


def test_a_warning_points_at_the_caller_or_goes_to_the_handler():
    with pytest.warns(libshacl.ShaclWarning, match="focus node") as caught:
        Shapes(AGE_SHAPES).validate(PARTS)
    assert [warning.filename for warning in caught] == [__file__]
    taken = []
    Shapes(AGE_SHAPES, context=Context(on_warning=taken.append)).validate(PARTS)
    assert [str(warning) for warning in taken] == [str(caught[0].message)]


@pytest.mark.parametrize(
    "name,mark",
    [
        ("r.json", '"conforms"'),
        ("r.html", "<html"),
        ("r.sarif", "2.1.0"),
        ("r.ttl", "sh:result"),
        ("r", "Age"),
    ],
)
def test_a_report_is_written_in_the_format_of_the_extension(name, mark, tmp_path):
    Shapes(AGE_SHAPES).validate(PEOPLE).write(tmp_path / name)
    assert mark in (tmp_path / name).read_text(encoding="utf-8")


def test_junit_has_a_failure_for_each_result():
    report = Shapes(AGE_SHAPES).validate(PEOPLE)
    assert report.serialize("junit", colour=True).count("<failure ") == len(report) > 0
    assert "001B" not in report.serialize("junit", colour=True)


def test_sarif_places_results_of_inputs_without_names():
    report = Shapes(AGE_SHAPES).validate(PEOPLE)
    assert report.serialize("sarif").count('"uri":"%3Cinput%3E"') == len(report) > 0


def test_both_engines_are_reached_and_counted():
    for engine in ("native", "rasqal"):
        stats = libshacl.Stats()
        assert (
            len(Shapes(PART_RULES).validate(PARTS, context=Context(engine=engine, stats=stats)).inferred) == 1
        )
        assert ("Rasqal: 0 queries" in str(stats)) == (engine == "native") and "ex:transitive" in json.dumps(
            stats.to_dict()
        )


FUNCTION_RULE = (
    PREFIXES
    + """ex:S sh:targetSubjectsOf ex:age ; sh:rule [ a sh:SPARQLRule ;
  sh:construct "CONSTRUCT { $this ex:f ?y } WHERE { $this ex:age ?x BIND (ex:f(?x, ?unbound) AS ?y) }" ] ."""
)


def test_a_python_function_gets_terms_and_gives_values():
    def double(age, unbound, optional=None):
        assert unbound is None
        return age.to_python() * 2 if isinstance(age.to_python(), int) else None

    shapes = Shapes(FUNCTION_RULE, functions={EX + "f": double})
    assert shapes.infer(PEOPLE).inferred() == [(ex("ann"), ex("f"), Literal(60))]


def test_a_query_calls_the_functions_of_shapes():
    declared = """ex:twice a sh:SPARQLFunction ; sh:parameter [ sh:path ex:x ] ;
      sh:select "SELECT (2 * $x AS ?y) {}" ."""
    shapes = Shapes(PREFIXES + declared, functions={EX + "seven": lambda: 7})
    assert list(Graph(PEOPLE).query("SELECT (ex:twice(ex:seven()) AS ?n) {}", shapes=shapes)) == [
        (Literal(14),)
    ]


def test_a_function_may_call_the_same_shapes_again():
    def count(age, _):
        return len(shapes.infer(PREFIXES + "ex:x ex:age 1 .")) if age.value == "30" else 0

    shapes = Shapes(FUNCTION_RULE, functions={ex("f"): count})
    assert (ex("ann"), ex("f"), 2) in shapes.infer(PEOPLE)


@pytest.mark.parametrize(
    "function,error", [(lambda *_: 1 // 0, ZeroDivisionError), (lambda *_: [], TypeError)]
)
def test_the_exception_of_a_function_ends_the_run(function, error):
    shapes = Shapes(FUNCTION_RULE, functions={EX + "f": function})
    with pytest.raises(error):
        shapes.validate(PEOPLE)
    assert len(Shapes(AGE_SHAPES).validate(PEOPLE)) == 1


def test_a_call_with_the_wrong_number_of_arguments_is_refused():
    with pytest.raises(libshacl.ShapesError, match="argument"):
        Shapes(FUNCTION_RULE, functions={EX + "f": lambda only: only})


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def test_in_a_notebook_markup_stays_text():
    markup = "<img src=x onerror=alert(1)>"
    data = Graph(PREFIXES + f'ex:a a ex:Person ; ex:age "{markup}" .', name=markup)
    report = Shapes(AGE_SHAPES.replace('"Age"', f'"{markup}"')).validate(data)
    for shown in (report, data, data.query("SELECT ?o { ?s ?p ?o }"), report.results[0].explain()):
        page = Page(shown)
        assert markup in page.text and "img" not in page.tags


def test_in_a_notebook_a_long_report_is_cut_short():
    report = Shapes(AGE_SHAPES).validate(PREFIXES + "".join(f"ex:p{n} a ex:Person .\n" for n in range(2000)))
    page = Page(report)
    assert page.tags.count("tr") == 51 and "1,950 more" in page.text and "ex:p0" in page.text
    assert repr(report) == "<Report: does not conform, 2,000 results>"
