"""The outcome of validation."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from ctypes import byref
from functools import cached_property
from typing import TYPE_CHECKING, cast

from . import _native, _notebook, _writing, terms
from ._native import GraphHandle, ReportHandle, getters, library, python_text
from .context import Context
from .errors import ArgumentError, ShaclWarning, check, from_native
from .explanation import Explanation
from .graph import Graph
from .terms import IRI, Literal, Term, Triple

if TYPE_CHECKING:
    import rdflib

SH = "http://www.w3.org/ns/shacl#"
VIOLATION, WARNING, INFO = IRI(SH + "Violation"), IRI(SH + "Warning"), IRI(SH + "Info")

_FORMAT_BY_EXTENSION = {".json": "json", ".html": "html", ".htm": "html", ".sarif": "sarif", ".txt": "text"}


class Result:
    """One validation result. It stays valid after its report is gone."""

    __slots__ = ("_address", "_context", "_owner")

    def __init__(self, address: int, owner: _native.Handle, context: Context) -> None:
        self._address = address
        self._owner = owner
        self._context = context

    @property
    def focus_node(self) -> Term:
        return terms.required(getters.shacl_result_focus_node(self._address))

    @property
    def value(self) -> Term | None:
        return terms.from_native(getters.shacl_result_value(self._address))

    @property
    def path(self) -> Term | None:
        """The predicate, or the blank node that heads a complex path."""
        return terms.from_native(getters.shacl_result_path(self._address))

    @property
    def path_text(self) -> str | None:
        """The path in SPARQL's syntax."""
        return python_text(getters.shacl_result_path_text(self._address))

    @property
    def severity(self) -> Term:
        """VIOLATION, WARNING, INFO, or an IRI of the shape's own."""
        return terms.required(getters.shacl_result_severity(self._address))

    @property
    def shape(self) -> Term:
        return terms.required(getters.shacl_result_shape(self._address))

    @property
    def component(self) -> Term:
        """Such as sh:MinCountConstraintComponent."""
        return terms.required(getters.shacl_result_component(self._address))

    @property
    def constraint(self) -> Term | None:
        """The value of sh:sparql or sh:expression."""
        return terms.from_native(getters.shacl_result_constraint(self._address))

    @property
    def file(self) -> str | None:
        """Where the offending triple stands, or else the focus node."""
        return python_text(getters.shacl_result_file(self._address))

    @property
    def line(self) -> int | None:
        return int(getters.shacl_result_line(self._address)) or None

    @property
    def part_name(self) -> str | None:
        """In a report of several inputs, the one that this result is about."""
        return python_text(getters.shacl_result_part_name(self._address))

    @property
    def messages(self) -> tuple[Literal, ...]:
        """The shape's own, one for each language, or else a default."""
        indexes = range(getters.shacl_result_message_count(self._address))
        messages = (terms.required(getters.shacl_result_message(self._address, index)) for index in indexes)
        return tuple(each if isinstance(each, Literal) else Literal(each.value) for each in messages)

    @property
    def message(self) -> str:
        """The one without a language, or else the English one, or else the first."""
        return min(
            self.messages, key=lambda each: (bool(each.language), f"{each.language}-"[:3] != "en-")
        ).value

    @property
    def annotations(self) -> tuple[tuple[Term, Term], ...]:
        """The properties and values that the constraint adds with sh:resultAnnotation."""
        return tuple(
            (
                terms.required(getters.shacl_result_annotation_property(self._address, index)),
                terms.required(getters.shacl_result_annotation_value(self._address, index)),
            )
            for index in range(getters.shacl_result_annotation_count(self._address))
        )

    @property
    def details(self) -> tuple[Result, ...]:
        """The nested causes."""
        return tuple(
            Result(getters.shacl_result_detail(self._address, index), self._owner, self._context)
            for index in range(getters.shacl_result_detail_count(self._address))
        )

    def explain(self, *, context: Context | None = None) -> Explanation:
        """Why the result holds. Where that leads through rules, validate with explain=True."""
        context = context or self._context
        handle, options = _native.ExplanationHandle(), _native.Options()
        context._call(library.shacl_result_explain, options, self._address, options, byref(handle))
        return Explanation(handle, context)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and other._address == self._address

    def __hash__(self) -> int:
        return self._address

    def _place(self) -> str:
        if not self.line:
            return self.file or ""
        return f"{self.file}:{self.line}" if self.file else f"line {self.line}"

    def _severity_name(self) -> str:
        return self.severity.value.removeprefix(SH)

    def __str__(self) -> str:
        parts = (self._place(), self._severity_name(), self.focus_node.n3(), self.message)
        return re.sub(
            r"[\x00-\x1f\x7f-\x9f]", lambda control: ascii(control[0])[1:-1], ": ".join(filter(None, parts))
        )

    def __repr__(self) -> str:
        return f"<Result: {self}>"


class Report:
    """True if the data conforms. Iterating gives the results, and str() the report for people."""

    def __init__(self, handle: ReportHandle, context: Context) -> None:
        self._handle = handle
        self._context = context
        self.parts: Sequence[tuple[str, Report]] = ()
        """Of several inputs that were validated each on its own: their names and reports."""

    @classmethod
    def _combining(cls, parts: Sequence[tuple[str, Report]], context: Context) -> Report:
        handle = ReportHandle()
        rows = [_native.ReportPart(_native.c_text(name), part._handle) for name, part in parts]
        native = (_native.ReportPart * len(rows))(*rows)
        context._call(library.shacl_report_combine, None, native, len(parts), None, byref(handle))
        handle.callbacks = parts[0][1]._handle.callbacks
        combined = cls(handle, context)
        combined.parts = tuple(parts)
        return combined

    @property
    def conforms(self) -> bool:
        return bool(getters.shacl_report_conforms(self._handle))

    @property
    def truncated(self) -> bool:
        """Whether max_results left results out."""
        return bool(getters.shacl_report_truncated(self._handle))

    @cached_property
    def unchecked(self) -> tuple[ShaclWarning, ...]:
        """The warnings that say that something went unchecked. The data may conform for that reason alone."""
        indexes = range(getters.shacl_report_unchecked_count(self._handle))
        lent = (getters.shacl_report_unchecked(self._handle, index) for index in indexes)
        return tuple(cast(ShaclWarning, from_native(warning)) for warning in lent)

    @property
    def complete(self) -> bool:
        """Whether nothing went unchecked."""
        return not self.unchecked

    def _result(self, index: int) -> Result:
        return Result(getters.shacl_report_result(self._handle, index), self._handle, self._context)

    @cached_property
    def results(self) -> tuple[Result, ...]:
        return tuple(self)

    def __bool__(self) -> bool:
        return self.conforms

    def __len__(self) -> int:
        return int(getters.shacl_report_result_count(self._handle))

    def __iter__(self) -> Iterator[Result]:
        return map(self._result, range(len(self)))

    @property
    def graph(self) -> Graph:
        """What was validated: the data and the inferred triples."""
        if self.parts:
            raise ArgumentError("a report of several inputs has no one graph: ask one of its parts")
        handle = GraphHandle()
        check(getters.shacl_report_validated_graph(self._handle, byref(handle)))
        handle.callbacks = self._handle.callbacks
        return Graph._around(handle, self._context)

    @cached_property
    def inferred(self) -> list[Triple]:
        """The triples that rules added."""
        return self.graph.inferred()

    def to_graph(self) -> Graph:
        """The standard sh:ValidationReport."""
        return self._graph_by(library.shacl_report_to_graph)

    def _to_described_graph(self) -> Graph:
        return self._graph_by(library.shacl_report_to_described_graph)

    def _graph_by(self, function: Callable[..., int]) -> Graph:
        handle = GraphHandle()
        self._context._call(function, None, self._handle, byref(handle))
        return Graph._around(handle, self._context)

    def to_rdflib(self) -> rdflib.Graph:
        """The same in rdflib, where a blank node of the data is the node that it was."""
        return self.to_graph().to_rdflib()

    def serialize(
        self, format: str = "text", *, explain: bool = False, colour: bool = False, helpers: bool = False
    ) -> str:
        """Formats: "text", "json", "html", "sarif", "junit", "turtle", "ntriples", "rdfxml", "json-ld"."""
        flags = _proof_flags(explain, helpers) | (_native.WRITE_COLOUR if colour else 0)
        chosen = _writing.syntax_named(format) or "text"
        return _writing.to_text(self._context, library.shacl_report_write, self._handle, chosen, flags)

    def write(
        self,
        destination: _writing.Destination,
        format: str | None = None,
        *,
        explain: bool = False,
        helpers: bool = False,
    ) -> None:
        """A path is written whole or not at all, by default in the format of its extension."""
        chosen = _writing.syntax_named(format) or _writing.format_for(
            destination, _FORMAT_BY_EXTENSION, "text"
        )
        flags = _proof_flags(explain, helpers)
        _writing.to_destination(
            self._context, library.shacl_report_write, self._handle, destination, chosen, flags
        )

    def __str__(self) -> str:
        return self.serialize()

    def _summary(self) -> str:
        results = _notebook.count(len(self), "result") + (", and more" if self.truncated else "")
        results += "" if self.complete else ", incomplete"
        return f"{'conforms' if self.conforms else 'does not conform'}, {results}"

    def __repr__(self) -> str:
        return f"<Report: {self._summary()}>"

    def _repr_html_(self) -> str:
        prefixes = (self.parts[0][1] if self.parts else self).graph.prefixes

        def short(term: Term | None) -> str:
            return terms.shortened(term, prefixes)

        rows = []
        for result in map(self._result, range(min(len(self), _notebook.MAX_ROWS))):
            path = re.sub("<([^<>]*)>", lambda iri: short(IRI(iri[1])), result.path_text or "")
            focus, value = short(result.focus_node), short(result.value)
            rows.append([result._severity_name(), focus, path, value, result.message, result._place()])
        columns = ("Severity", "Focus node", "Path", "Value", "Message", "Where")
        return _notebook.table(self._summary().capitalize(), columns, rows, len(self))


def _proof_flags(explain: bool, helpers: bool) -> int:
    return (_native.WRITE_EXPLANATIONS if explain else 0) | (_native.WRITE_HELPERS if helpers else 0)
