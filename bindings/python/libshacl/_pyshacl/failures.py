"""Failures as programs written for pySHACL expect them: raised as its classes, or returned."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import takewhile
from typing import Any

from .. import errors
from ..errors import Diagnostic, ShaclError
from ..graph import Graph
from ..report import Result
from ..terms import IRI, Literal, Term, Triple
from .vocabulary import sh

_LOAD_ERRORS = ("ShapeLoadError", "ConstraintLoadError", "RuleLoadError")
_PARSE_ERRORS = (
    ("rdflib.plugins.parsers.notation3", "BadSyntax"),
    ("rdflib.exceptions", "ParserError"),
    ("xml.sax", "SAXParseException"),
    ("json", "JSONDecodeError"),
)


def _classes_caught(problem: ShaclError) -> tuple[type, ...]:
    """A program that catches a class of another package has imported it."""
    if isinstance(problem, errors.ValidationFailure):
        names: tuple[str, ...] = ("ValidationFailure",)
    elif isinstance(problem, (errors.ShapesError, errors.QueryError)):
        names = _LOAD_ERRORS
    elif isinstance(problem, errors.ArgumentError) and "shape" in problem.message:
        names = ("ShapeLoadError",)
    else:
        names = ("ReportableRuntimeError",)
    wanted = [(module, name) for module in (errors.__name__, "pyshacl.errors") for name in names]
    wanted += _PARSE_ERRORS if isinstance(problem, errors.ParseError) else ()
    wanted += [("re", "error")] if "not a valid regular expression" in problem.message else ()
    found = (getattr(sys.modules.get(module), name, None) for module, name in wanted)
    return tuple(each for each in found if each and not isinstance(problem, each))


def _restored(kind: type[ShaclError], text: str, attributes: dict[str, Any]) -> ShaclError:
    problem = kind(text)
    vars(problem).update(attributes)
    return _widened(problem)


@cache
def _joined(kind: Any, others: tuple[type, ...]) -> Any:
    members = {
        "__module__": kind.__module__,
        "__init__": lambda self, text: BaseException.__init__(self, text),
        "__str__": BaseException.__str__,
        "__repr__": BaseException.__repr__,
        "__reduce__": lambda self: (_restored, (kind, str(self), vars(self))),
        "message": "",  # which one of the others makes read-only
        "link": "https://www.w3.org/TR/shacl/",
    }
    return type(kind.__name__, (kind, *others), members)


def _widened(problem: ShaclError) -> ShaclError:
    kind: Any = type(problem)
    wide: ShaclError = _joined(kind, _classes_caught(problem))(str(problem))
    vars(wide).update(vars(problem))
    if isinstance(problem, errors.ParseError):  # SyntaxError is printed from these
        for name, value in (("msg", problem.message), ("filename", problem.file), ("lineno", problem.line)):
            setattr(wide, name, value)
    return wide


@contextmanager
def as_pyshacl_raises() -> Iterator[None]:
    try:
        yield
    except ShaclError as problem:
        if isinstance(problem, (errors.ReportableRuntimeError, OSError, MemoryError)):
            raise
        raise _widened(problem).with_traceback(problem.__traceback__) from None


def outcome(reason: str) -> tuple[bool, Any, str]:
    return False, _widened(errors.ValidationFailure(reason)), f"Validation Failure - {reason}"


def is_about_pre_binding(problem: Diagnostic) -> bool:
    return "pre-bound" in problem.message or "SERVICE is not supported" in problem.message


# Strings, IRIs, comments, variables and prefixed names may hold any word.
_TOKEN = re.compile(
    r"""'''.*?'''|\"\"\".*?\"\"\"|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|<[^<>\s]*>|#[^\n]*|[?$@]?[\w:-]+|\{""",
    re.DOTALL,
)
Probes = dict[Term, tuple[Term, str]]  # by a constraint of ours: the shape that gets it, and the failure


def _fault_of(query: str) -> str | None:
    tokens = _TOKEN.findall(query.upper())
    for word in ("MINUS", "VALUES"):
        if word in tokens:
            return f"A SPARQL Constraint must not contain a {word} clause."
    for start in [at for at, token in enumerate(tokens) if token == "SELECT"][1:]:
        if not {"$THIS", "?THIS"}.intersection(takewhile("{".__ne__, tokens[start:])):
            return "A nested SELECT in a SPARQL Constraint must name $this among its results."
    return None


def forbidden_queries(shapes: Graph) -> Probes:
    """SHACL forbids some constraints that libshacl can run. pySHACL fails once it comes to run one."""
    probes: Probes = {}
    for constraint, _, query in shapes.triples(None, sh.select):
        reason = _fault_of(query.value)
        if not reason or (constraint, sh.deactivated, True) in shapes:
            continue
        for shape, _, _ in shapes.triples(None, sh.sparql, constraint):
            probes[IRI(f"urn:libshacl:probe:{len(probes)}")] = shape, reason
    return probes


def with_probes(shapes: Graph, probes: Probes) -> Graph:
    """A probe gives a result for each focus node of its shape."""
    triples: list[Triple] = []
    for probe, (shape, _) in probes.items():
        triples += [(shape, sh.sparql, probe), (probe, sh.select, Literal("SELECT $this {}"))]
    return shapes.copy()._add_all(triples)


def first_reached(results: Iterable[Result], probes: Probes) -> str | None:
    waiting = list(results)
    for result in waiting:
        constraint = result.constraint
        if constraint and constraint in probes:
            return probes[constraint][1]
        waiting += result.details
    return None
