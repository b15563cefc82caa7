"""SHACL rules and validation.

shapes = libshacl.Shapes("shapes.ttl")
report = shapes.validate("data.ttl")
for result in report.results:
    print(result.focus_node, result.message)
"""

from . import spark as spark
from ._native import getters as _getters
from ._pyshacl import RuleExpandRunner, Validator, shacl_rules, validate, validate_each
from .answer import Answer, Row
from .context import Context, Stats
from .errors import (
    ArgumentError,
    CancelledError,
    Diagnostic,
    EndpointError,
    FileError,
    IncompleteError,
    LimitError,
    MissingFileError,
    OutOfMemoryError,
    ParseError,
    QueryError,
    ShaclError,
    ShaclWarning,
    ShapesError,
    UnsupportedError,
)
from .explanation import Explanation, Sentence, Step
from .graph import Graph, Source, builtins
from .monitor import Change, Monitor
from .report import INFO, VIOLATION, WARNING, Report, Result
from .shapes import Shapes, check_shapes
from .terms import IRI, BlankNode, Literal, Term, Triple, TripleTerm

__version__: str = _getters.shacl_version().decode()

__all__ = [
    "INFO",
    "IRI",
    "VIOLATION",
    "WARNING",
    "Answer",
    "ArgumentError",
    "BlankNode",
    "CancelledError",
    "Change",
    "Context",
    "Diagnostic",
    "EndpointError",
    "Explanation",
    "FileError",
    "Graph",
    "IncompleteError",
    "LimitError",
    "Literal",
    "MissingFileError",
    "Monitor",
    "OutOfMemoryError",
    "ParseError",
    "QueryError",
    "Report",
    "Result",
    "Row",
    "RuleExpandRunner",
    "ShaclError",
    "ShaclWarning",
    "Sentence",
    "Shapes",
    "ShapesError",
    "Source",
    "Stats",
    "Step",
    "Term",
    "Triple",
    "TripleTerm",
    "UnsupportedError",
    "Validator",
    "builtins",
    "check_shapes",
    "shacl_rules",
    "validate",
    "validate_each",
]
