"""Runs one peer from PyPI, inside that peer's own environment, with the fastest settings that it documents.

Usage: peers_adapter.py PEER SHAPES DATA [rules]
Prints a line for each result: the focus node, a tab, and the constraint component where the peer names one.
"""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

Findings = Iterator[tuple[str, str]]


def pyshifty(shapes: Path, data: Path, rules: bool) -> Findings:
    """Its own interface, which needs no rdflib but names no components."""
    result = import_module("shifty").validate_algebra(
        data, shapes, graph_mode="data", infer=rules, sort_results=False
    )
    return ((violation.focus_node, "") for violation in result.violations)


def shacl(shapes: Path, data: Path, rules: bool) -> Findings:
    report = import_module("shacl").validate(str(data), str(shapes), "rules-iterated" if rules else "none")
    return ((result.focus_node, result.component_iri) for result in report.results)


def purrdf(shapes: Path, data: Path, rules: bool) -> Findings:
    """It validates only N-Triples. It refuses an import that it lacks, so each gets an empty document."""
    package = import_module("purrdf")
    module, text, triples = package.shapes, shapes.read_text("utf-8"), data.read_text("utf-8")
    if converter := {".rdf": package.from_rdf_xml, ".jsonld": package.from_json_ld}.get(data.suffix):
        triples = converter(triples).decode()
    settings: dict[str, Any] = {"shapes_base": shapes.as_uri(), "shapes_graph": "urn:benchmark:shapes"}
    if "imports" in text:
        try:
            module.Shapes(text, base=shapes.as_uri())
        except module.ShapesImportError as missing:
            settings["imports"] = [(iri, "") for iri in missing.iris]
    if rules:
        limits = ("max_term_generating_rounds", "max_generated_terms", "max_stored_facts", "max_join_steps")
        triples += module.apply_rules(triples, text, **settings, **dict.fromkeys(limits, 2**62))["inferred"]
    return (
        (result["focus"], result["component"])
        for result in module.validate(text, triples, **settings)["results"]
    )


def _like_pyshacl(module: Any, shapes: Path, graph: Any, rules: bool, **settings: Any) -> Findings:
    """iterate_rules repeats the rules of one shape at a time, so a fixpoint takes a loop around that."""
    settings.update(shacl_graph=str(shapes), advanced=True, iterate_rules=rules, inplace=True)
    if rules:
        module.shacl_rules(graph, **settings)
    while True:
        size = len(graph)
        report = module.validate(graph, **settings)[1]
        if isinstance(report, Exception):
            raise report
        if len(graph) == size:
            break
    sh = import_module("rdflib").SH
    for result in report.objects(None, sh.result):
        yield report.value(result, sh.focusNode).n3(), report.value(result, sh.sourceConstraintComponent)


def pyshacl_turbo(shapes: Path, data: Path, rules: bool) -> Findings:
    dataset = import_module("rdflib_turbo").Dataset()
    dataset.parse(str(data), format={".rdf": "xml", ".jsonld": "json-ld"}.get(data.suffix, "turtle"))
    return _like_pyshacl(import_module("pyshacl_turbo"), shapes, dataset, rules, max_rule_iterations=10**6)


def pyshacl(shapes: Path, data: Path, rules: bool) -> Findings:
    oxigraph = import_module("pyoxigraph")
    store = oxigraph.Store()
    store.bulk_load(
        path=data, format=oxigraph.RdfFormat.from_extension(data.suffix[1:]), base_iri=data.as_uri()
    )
    return _like_pyshacl(import_module("pyshacl"), shapes, store, rules)


ADAPTERS = {
    "pyshifty": pyshifty,
    "shacl": shacl,
    "purrdf": purrdf,
    "pyshacl-turbo": pyshacl_turbo,
    "pyshacl": pyshacl,
}

if __name__ == "__main__":
    findings = ADAPTERS[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]), "rules" in sys.argv[4:])
    sys.stdout.writelines(f"{focus}\t{component}\n" for focus, component in findings)
