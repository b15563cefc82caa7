"""The results of a part in forms that can be put together without being in one place."""

from __future__ import annotations

from collections.abc import Iterator

from ..report import Report
from ..terms import XSD
from .spelling import RDF_TYPE, SH, canonical, lines_of, triples_of

COLUMNS = ("focus_node", "path", "value", "severity", "shape", "component", "constraint", "message")

_ROOT = "_:n0report"
_REPORT_CLASS, _RESULT = f"<{SH}ValidationReport>", f"<{SH}result>"


def rows(report: Report) -> Iterator[tuple[str | None, ...]]:
    """One of COLUMNS for each result. The path is in SPARQL's syntax, and the message is plain text."""
    for result in report:
        terms = (result.focus_node, result.value, result.severity, result.shape, result.component)
        focus_node, *rest = (
            None if term is None else canonical(term.n3()) for term in (*terms, result.constraint)
        )
        yield (focus_node, result.path_text, *rest, result.message)


def report_head(conforms: bool) -> str:
    """With the `report_lines` of all parts, this is the standard report."""
    verdict = f'"{str(conforms).lower()}"^^<{XSD}boolean>'
    return lines_of([(_ROOT, RDF_TYPE, _REPORT_CLASS), (_ROOT, f"<{SH}conforms>", verdict)])


def report_lines(report: Report, tag: str) -> str:
    """Its results as N-Triples. `tag` is of letters and digits, and no other part has it."""
    triples = triples_of(report.serialize("ntriples"))
    root = next(subject for subject, *rest in triples if rest == [RDF_TYPE, _REPORT_CLASS])
    # Only the report's own nodes are subjects in it.
    labels = {subject: f"_:n0t{tag}-{subject[2:]}" for subject, _, _ in triples} | {root: _ROOT}
    return lines_of(
        (labels[subject], predicate, labels.get(object, object))
        for subject, predicate, object in triples
        if subject != root or predicate == _RESULT
    )
