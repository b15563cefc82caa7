"""Exceptions and warnings. Data that does not conform is neither: it gives a report."""

from __future__ import annotations

from ctypes import c_void_p
from typing import TypeVar

from ._native import getters, python_text


class Diagnostic(Exception):
    """A message and the place that it is about. str() gives "FILE:LINE:COLUMN: message"."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.message: str = text
        self.file: str | None = None
        self.line: int | None = None
        self.column: int | None = None


class ShaclWarning(Diagnostic, UserWarning):
    """Something that may be a mistake, such as an empty graph or an unresolved import."""

    unchecked_kind: str | None = None
    """Such as "missing-import", if it says that something went unchecked."""


class ShaclError(Diagnostic):
    """A call failed, so there is no verdict."""


class ArgumentError(ShaclError, ValueError):
    """The call itself is wrong."""


class FileError(ShaclError, OSError):
    """A file could not be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class EndpointError(ShaclError, OSError):
    """A SPARQL endpoint could not be read, or its answers cannot be trusted."""


class ParseError(ShaclError):
    """The input is not well-formed RDF."""


class QueryError(ShaclError):
    """The query is not SPARQL."""


class ShapesError(ShaclError):
    """A shape or rule is ill-formed."""


class UnsupportedError(ShaclError, NotImplementedError):
    """The input or an argument needs something that libshacl does not do."""


class LimitError(ShaclError):
    """A limit was reached."""


class OutOfMemoryError(ShaclError, MemoryError):
    """The system has no more memory to give."""


class CancelledError(ShaclError):
    """Context.cancel was called."""


class IncompleteError(ShaclError):
    """Something went unchecked, and require_complete forbids that."""


class ReportableRuntimeError(RuntimeError):
    """As in pySHACL. The errors of the calls that stand in for it are also instances of this class."""


class ShapeLoadError(ReportableRuntimeError):
    """As in pySHACL. A ShapesError of those calls is also an instance of this class and of the next two."""


class ConstraintLoadError(ReportableRuntimeError):
    """As in pySHACL."""


class RuleLoadError(ReportableRuntimeError):
    """As in pySHACL."""


class ValidationFailure(ShaclError, ReportableRuntimeError):
    """What validate() returns in place of the report graph for a query that SHACL forbids."""


_BY_STATUS: dict[int, type[Diagnostic]] = {
    0: ShaclWarning,
    1: ArgumentError,
    2: OutOfMemoryError,
    3: FileError,
    4: ParseError,
    5: QueryError,
    6: ShapesError,
    7: UnsupportedError,
    8: LimitError,
    9: CancelledError,
    11: IncompleteError,
}

_Kind = TypeVar("_Kind", bound=Diagnostic)


def placed(
    kind: type[_Kind], message: str, file: str | None, line: int | None = None, column: int | None = None
) -> _Kind:
    place = ":".join(str(part) for part in (file, line, column) if part)
    made = kind(f"{place}: {message}" if place else message)
    made.message, made.file, made.line, made.column = message, file, line, column
    return made


def from_native(error: c_void_p | int) -> Diagnostic:
    """Copies a shacl_error."""
    made = _BY_STATUS.get(getters.shacl_error_status(error), ShaclError)(
        getters.shacl_error_text(error).decode("utf-8", "replace")
    )
    made.message = getters.shacl_error_message(error).decode("utf-8", "replace")
    made.file = python_text(getters.shacl_error_file(error))
    made.line = getters.shacl_error_line(error) or None
    made.column = getters.shacl_error_column(error) or None
    if isinstance(made, ShaclWarning):
        made.unchecked_kind = python_text(getters.shacl_error_unchecked_kind(error))
    return made


def check(status: int, error: c_void_p | None = None) -> None:
    if status == 0:
        return
    if error:
        raise from_native(error)
    raise _BY_STATUS.get(status, ShaclError)(getters.shacl_status_text(status).decode())


def is_second_choice(parameter: str, value: str, default: str, other: str) -> bool:
    if value not in (default, other):
        raise ArgumentError(f'{parameter} must be "{default}" or "{other}", not {value!r}')
    return value == other
