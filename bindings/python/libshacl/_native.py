"""The C interface: include/shacl/*.h in the terms of ctypes."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable
from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char_p,
    c_int,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from typing import Any, ClassVar

NO_TERM, IRI, BLANK, LITERAL, TRIPLE = range(5)
LOAD_NO_LINES, LOAD_BACKGROUND, LOAD_KEEP_LABELS = 1, 2, 4
WRITE_INFERRED_ONLY, WRITE_HELPERS, WRITE_COLOUR, WRITE_EXPLANATIONS = 1, 2, 4, 8
VALIDATE_NO_RULES, VALIDATE_ALLOW_INFOS, VALIDATE_ALLOW_WARNINGS, VALIDATE_EXPLAIN = 1, 2, 4, 8
COMPILE_STRICT = QUERY_STRICT = INFER_EXPLAIN = STATS_PLANS = 1
COMPILE_ALL_FUNCTIONS, COMPILE_SKIP_ILL_FORMED, COMPILE_COMMON_REGEX, COMPILE_RULES_IN_PASSES = 2, 4, 8, 16
COMPILE_VERSION_1_2, COMPILE_SUBCLASSES_IN_SHAPES = 32, 64
VALIDATE_TYPE_LITERALS, VALIDATE_REQUIRE_COMPLETE = 16, 32
INFER_TYPE_LITERALS, INFER_REQUIRE_COMPLETE, INFER_SOURCE_RULES = 2, 4, 8
QUERY_COMMON_REGEX, QUERY_VERSION_1_2 = 2, 4
IMPORT_SHAPES_GRAPHS = 16
ADD, REMOVE, REMOVE_FROM_ALL_GRAPHS = range(3)
APPLY_DRY_RUN, APPLY_NO_NEW_VIOLATIONS = 1, 2
DEFAULT_GRAPH = 2**32 - 1
UNLIMITED = 2**64 - 1


def _term_fields(text: Any) -> list[tuple[str, Any]]:
    return [
        ("kind", c_int),
        ("text", text),
        ("length", c_size_t),
        ("datatype", c_char_p),
        ("language", c_char_p),
    ]


class GivenTerm(Structure):
    """A shacl_term that we pass. It keeps its text alive."""

    _fields_ = _term_fields(c_char_p)


class LentTerm(Structure):
    """A shacl_term that we receive. Its text may hold NULs, so ctypes must not read it as a C string."""

    _fields_ = _term_fields(POINTER(ctypes.c_char))


_Decorator = Callable[[Callable[..., Any]], Any]

ErrorCallback: _Decorator = CFUNCTYPE(None, c_void_p, c_void_p)
ProgressCallback: _Decorator = CFUNCTYPE(None, c_void_p, c_char_p, c_uint64, c_uint64)
TripleCallback: _Decorator = CFUNCTYPE(c_bool, c_void_p, c_void_p, c_void_p, c_void_p)
NameCallback: _Decorator = CFUNCTYPE(c_bool, c_void_p, c_void_p)
PathCallback: _Decorator = CFUNCTYPE(c_bool, c_void_p, c_char_p)
FunctionCallback = CFUNCTYPE(None, c_void_p, c_void_p, POINTER(LentTerm), c_size_t)


class Function(Structure):
    _fields_ = [
        ("iri", c_char_p),
        ("min_arguments", c_size_t),
        ("max_arguments", c_size_t),
        ("call", FunctionCallback),
        ("user", c_void_p),
    ]


class ReportPart(Structure):
    _fields_ = [("name", c_char_p), ("report", c_void_p), ("error", c_void_p)]


class Edit(Structure):
    _fields_ = [("kind", c_int), *((part, GivenTerm) for part in ("subject", "predicate", "object", "graph"))]


class Options(Structure):
    """How every struct of options begins. The subclasses continue it."""

    _fields_ = [("size", c_size_t), ("context", c_void_p)]


class LoadOptions(Options):
    _fields_ = [
        ("format", c_char_p),
        ("base_iri", c_char_p),
        ("name", c_char_p),
        ("encoding", c_char_p),
        ("graph_name", c_char_p),
        ("flags", c_uint64),
    ]


class ImportOptions(Options):
    _fields_ = [
        ("paths", POINTER(c_char_p)),
        ("path_count", c_size_t),
        ("given", c_void_p),
        ("flags", c_uint64),
    ]


class WriteOptions(Options):
    _fields_ = [("format", c_char_p), ("flags", c_uint64)]


class CompileOptions(Options):
    _fields_ = [("flags", c_uint64), ("functions", POINTER(Function)), ("function_count", c_size_t)]


class InferOptions(Options):
    _fields_ = [("flags", c_uint64)]


class ValidateOptions(Options):
    _fields_ = [
        ("flags", c_uint64),
        ("max_results", c_uint64),
        ("focus_nodes", POINTER(GivenTerm)),
        ("focus_node_count", c_size_t),
        ("shapes", POINTER(GivenTerm)),
        ("shape_count", c_size_t),
    ]


class MonitorOptions(Options):
    """Also shacl_apply_options."""

    _fields_ = [("flags", c_uint64)]


class QueryOptions(Options):
    _fields_ = [("base_iri", c_char_p), ("name", c_char_p), ("flags", c_uint64), ("shapes", c_void_p)]


def _library_path() -> str:
    """The user's choice, the wheel's own copy, the build of a checkout, or else the system's."""
    if os.environ.get("LIBSHACL_LIBRARY"):
        return os.environ["LIBSHACL_LIBRARY"]
    package = os.path.dirname(os.path.abspath(__file__))
    candidates = [os.path.join(package, "libshacl-bundled.so")]
    if package.endswith("/bindings/python/libshacl"):
        candidates.append(os.path.join(package, "../../../build/lib/libshacl.so"))
    return next(filter(os.path.exists, candidates), "libshacl.so.0")


LIBRARY_PATH = _library_path()
try:
    # A call through `library` lets other threads run. One through `getters` is too short to be worth that.
    library = ctypes.CDLL(LIBRARY_PATH)
    getters = ctypes.PyDLL(LIBRARY_PATH)
except OSError as problem:
    raise ImportError(
        f"cannot load the C library of libshacl: {problem}. Install what is missing "
        "(docs/guides/installation.md lists the packages), "
        "or set LIBSHACL_LIBRARY to the path of libshacl.so."
    ) from problem


def _declare(owner: ctypes.CDLL, result: Any, names: str, *arguments: Any) -> None:
    for name in names.split():
        try:
            function = getattr(owner, "shacl_" + name)
        except AttributeError:
            raise ImportError(f"{LIBRARY_PATH} is older than this module: it lacks shacl_{name}") from None
        function.restype, function.argtypes = result, arguments


def _each(noun: str, parts: str) -> str:
    return " ".join(f"{noun}_{part}" for part in parts.split())


_ptr, _status, _text, _index = c_void_p, c_int, c_char_p, c_size_t
_triple = [POINTER(GivenTerm)] * 3

_declare(getters, _text, "version")
_declare(getters, _text, "status_text", c_int)
_declare(getters, _text, "builtin_name", _index)
_declare(getters, _text, "format_of_path", _text)
_declare(getters, c_int, "error_status", _ptr)
_declare(getters, _text, _each("error", "message file text unchecked_kind"), _ptr)
_declare(getters, c_uint32, _each("error", "line column"), _ptr)
_declare(getters, None, "error_free context_free sink_free graph_free shapes_free report_free", _ptr)
_declare(getters, None, "answer_free explanation_free stats_free context_cancel context_resume", _ptr)

_declare(getters, _status, "term_new_triple", *_triple, _ptr, _ptr)
_declare(getters, _status, "term_split_triple", POINTER(LentTerm), _ptr, _ptr)
_declare(getters, None, "term_free", _ptr)

_declare(getters, _status, "context_new graph_new sink_new_memory", _ptr)
_declare(getters, _status, "context_set_limit", _ptr, c_int, c_uint64)
_declare(getters, _status, "context_set_engine", _ptr, c_int)
_declare(getters, None, "context_set_threads", _ptr, c_uint32)
_declare(getters, c_uint32, "context_threads", _ptr)
_declare(getters, None, "context_fold_warnings", _ptr, c_bool)
_declare(getters, None, "context_set_stats", _ptr, _ptr)
_declare(getters, None, "context_on_warning", _ptr, ErrorCallback, _ptr)
_declare(getters, None, "context_on_progress", _ptr, ProgressCallback, _ptr)
_declare(getters, _status, "context_add_jsonld_file", _ptr, _text, _text)
_declare(getters, _status, "context_add_jsonld_memory", _ptr, _text, _text, _index)
_declare(getters, _status, "context_add_jsonld_path", _ptr, _text)
_declare(getters, None, "context_clear_jsonld", _ptr)
_declare(getters, _status, "stats_new", c_uint64, _ptr)

_declare(library, _status, "sink_new_file", _text, _ptr, _ptr)
_declare(library, _status, "sink_finish", _ptr, _ptr)
_declare(getters, POINTER(ctypes.c_char), "sink_text", _ptr, POINTER(c_size_t))
for _noun in ("graph", "report", "answer", "explanation", "stats"):
    _declare(library, _status, f"{_noun}_write", _ptr, _ptr, POINTER(WriteOptions), _ptr)

_declare(library, _status, "graph_load_file graph_load_builtin", _ptr, _text, POINTER(LoadOptions), _ptr)
_declare(library, _status, "graph_load_memory", _ptr, _text, c_size_t, POINTER(LoadOptions), _ptr)
_declare(library, _status, "graph_load_imports", _ptr, POINTER(ImportOptions), _ptr)
_declare(library, _status, "graph_add_graph", _ptr, _ptr, POINTER(LoadOptions), _ptr)
_declare(
    library,
    _status,
    "graph_add_triples graph_add_quads",
    _ptr,
    _ptr,
    c_size_t,
    _ptr,
    c_size_t,
    POINTER(LoadOptions),
    _ptr,
)
_declare(getters, _status, "graph_add_prefix", _ptr, _text, _text, _ptr)
_declare(getters, _text, "graph_prefix_name", _ptr, _index)
_declare(library, _status, "graph_add graph_remove", _ptr, *_triple, _ptr)
_declare(library, _status, "graph_match", _ptr, *_triple, c_uint64, TripleCallback, _ptr, _ptr)
_declare(getters, _status, "graph_copy report_validated_graph", _ptr, _ptr)
_declare(library, _status, "graph_list_graphs", _ptr, NameCallback, _ptr, _ptr)
_declare(library, _status, "graph_select", _ptr, POINTER(GivenTerm), _ptr, _ptr)
_declare(library, _status, "list_files", _text, PathCallback, _ptr, _ptr)
_declare(getters, c_uint64, "graph_size", _ptr)
_declare(getters, _text, "graph_prefix", _ptr, _text)

_declare(library, _status, "shapes_compile", _ptr, POINTER(CompileOptions), _ptr, _ptr)
_declare(library, _status, "shapes_check", _ptr, _ptr, POINTER(CompileOptions), ErrorCallback, _ptr, _ptr)
_declare(library, _status, "infer", _ptr, _ptr, POINTER(InferOptions), _ptr, _ptr)
_declare(library, _status, "validate", _ptr, _ptr, POINTER(ValidateOptions), _ptr, _ptr)
_declare(getters, None, "call_return", _ptr, POINTER(GivenTerm))
_declare(getters, None, "call_fail", _ptr, _text)

_declare(library, _status, "monitor_new", _ptr, _ptr, POINTER(MonitorOptions), _ptr, _ptr)
_declare(library, _status, "monitor_apply", _ptr, _ptr, c_size_t, _ptr, _ptr, _ptr)
_declare(library, _status, "monitor_replace", _ptr, _ptr, _ptr, _ptr, _ptr)
_declare(library, _status, "monitor_report", _ptr, POINTER(MonitorOptions), _ptr, _ptr)
_declare(getters, None, "monitor_free change_free", _ptr)
_declare(getters, c_bool, "monitor_conforms change_applied change_conforms", _ptr)
_declare(getters, _ptr, _each("change", "added removed inferred_added inferred_removed"), _ptr)

_declare(library, _status, "report_combine", POINTER(ReportPart), c_size_t, _ptr, _ptr, _ptr)
_declare(library, _status, "report_to_graph report_to_described_graph", _ptr, _ptr, _ptr)
_declare(getters, c_bool, "report_conforms report_truncated answer_boolean", _ptr)
_declare(
    getters,
    _index,
    "report_result_count report_unchecked_count "
    + _each("result", "message_count annotation_count detail_count"),
    _ptr,
)
_declare(
    getters,
    _ptr,
    "report_result report_unchecked result_detail explanation_asserted explanation_step",
    _ptr,
    _index,
)
_declare(
    getters, LentTerm, _each("result", "focus_node value path severity shape component constraint"), _ptr
)
_declare(getters, LentTerm, _each("result", "message annotation_property annotation_value"), _ptr, _index)
_declare(
    getters, _text, "result_path_text result_file result_part_name " + _each("step", "text rule file"), _ptr
)
_declare(getters, c_uint32, "result_line step_line", _ptr)

_declare(library, _status, "result_explain", _ptr, POINTER(Options), _ptr, _ptr)
_declare(library, _status, "graph_explain", _ptr, *_triple, POINTER(Options), _ptr, _ptr)
_declare(library, _status, "graph_explain_text", _ptr, _text, POINTER(Options), _ptr, _ptr)
_declare(getters, _index, "explanation_asserted_count explanation_step_count step_premise_count", _ptr)
_declare(getters, _index, "step_premise", _ptr, _index)
_declare(getters, c_bool, "step_is_helper", _ptr)
_declare(getters, _index, "explanation_sentence_count", _ptr)
_declare(getters, _text, "explanation_sentence", _ptr, _index)
_declare(getters, _index, "explanation_sentence_premise", _ptr, _index, _index)
_declare(getters, c_int, "step_kind_of answer_kind_of", _ptr)
_declare(getters, LentTerm, _each("step", "subject predicate object"), _ptr)

_declare(library, _status, "query", _ptr, _text, c_size_t, POINTER(QueryOptions), _ptr, _ptr)
_declare(getters, _index, "answer_column_count answer_row_count", _ptr)
_declare(getters, _text, "answer_column_name", _ptr, _index)
_declare(getters, LentTerm, "answer_cell", _ptr, _index, _index)
_declare(getters, _ptr, "answer_graph", _ptr)


class Handle(c_void_p):
    """Owns a C object. Whatever borrows from it holds the handle, so no order of release is wrong."""

    # Kept in the class, because the module's names may be gone when the interpreter shuts down.
    free: ClassVar[Callable[[Any], None]]
    # The Python functions of the shapes behind a report or an inferred graph, which explaining calls again.
    callbacks: object = None

    def __del__(self) -> None:
        type(self).free(self)


class AnswerHandle(Handle):
    free = getters.shacl_answer_free


class ChangeHandle(Handle):
    free = getters.shacl_change_free


class ContextHandle(Handle):
    free = getters.shacl_context_free


class ErrorHandle(Handle):
    free = getters.shacl_error_free


class ExplanationHandle(Handle):
    free = getters.shacl_explanation_free


class GraphHandle(Handle):
    free = getters.shacl_graph_free


class MonitorHandle(Handle):
    free = getters.shacl_monitor_free


class ReportHandle(Handle):
    free = getters.shacl_report_free


class ShapesHandle(Handle):
    free = getters.shacl_shapes_free


class SinkHandle(Handle):
    free = getters.shacl_sink_free


class TermHandle(Handle):
    free = getters.shacl_term_free


class StatsHandle(Handle):
    free = getters.shacl_stats_free


def flags_of(*choices: tuple[object, int]) -> int:
    return sum(flag for is_chosen, flag in choices if is_chosen)


def c_text(text: str | None) -> bytes | None:
    """For a parameter that C reads up to a NUL, which would cut it short in silence."""
    if text is None:
        return None
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    if "\0" in text:
        raise ValueError(f"there is a NUL character in {text!r}")
    return text.encode("utf-8", "surrogateescape")


def python_text(text: bytes | None) -> str | None:
    return None if text is None else text.decode("utf-8", "surrogateescape")
