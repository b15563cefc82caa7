"""Compiling shapes, running their rules and validating."""

from __future__ import annotations

import os
from collections.abc import Iterable
from ctypes import Array, byref
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native, errors, terms
from ._calls import running
from ._native import GivenTerm, library
from .context import DEFAULT, Context
from .graph import Graph, PathLike, Source, as_graph
from .report import Report
from .terms import TermLike

if TYPE_CHECKING:
    from ._functions import Functions


def _shapes_graph(
    sources: tuple[Source, ...], imports: Iterable[PathLike] | PathLike | None, context: Context
) -> Graph:
    if not sources:
        raise TypeError("no shapes graph was given")
    graph = as_graph(sources[0] if len(sources) == 1 else sources, context)
    if imports is None or not graph._has_imports():
        return graph
    paths = [imports] if isinstance(imports, (str, os.PathLike)) else imports
    return (graph.copy() if graph is sources[0] else graph).load_imports(*paths, context=context)


def _compile_options(strict: bool, functions: Functions | None) -> _native.CompileOptions:
    options = _native.CompileOptions(flags=_native.COMPILE_STRICT if strict else 0)
    if functions:
        from . import _functions

        options.functions, options.function_count = _functions.table(functions), len(functions)
    return options


def _nodes(
    parameter: str, nodes: Iterable[TermLike] | terms.Term, prefixes: dict[str, str]
) -> Array[GivenTerm]:
    """A plain str is an IRI, which may have a prefix."""

    def read(node: TermLike) -> GivenTerm:
        if type(node) is str:
            prefix, colon, local = node.partition(":")
            node = (
                prefixes[prefix] + local
                if colon and prefix in prefixes and not local.startswith("//")
                else node
            )
        return terms.to_native(terms.as_term(node, text_is_iri=True))

    is_single = isinstance(nodes, (str, terms.IRI, terms.BlankNode, terms.Literal))
    listed: Any = [nodes] if is_single else nodes
    given = [read(node) for node in listed]
    if not given:
        raise errors.ArgumentError(f"{parameter} is empty; None stands for all")
    return (GivenTerm * len(given))(*given)


class Shapes:
    """Shapes and rules, compiled once from the merge of `sources`. They never change, so threads may share
    them.

    strict: refuse whatever the specifications forbid, even where it has one clear meaning.
    functions: Python functions by IRI, for SPARQL and node expressions. Each gets terms, or None for what is
        unbound, and returns a term, a Python value, or None for a SPARQL error. Its exception ends the run.
    imports: folders, files and catalogs in which to look for owl:imports. With None, imports are not
        followed.
    """

    def __init__(
        self,
        *sources: Source,
        strict: bool = False,
        functions: Functions | None = None,
        imports: Iterable[PathLike] | PathLike | None = (),
        context: Context | None = None,
    ) -> None:
        self._context = context or DEFAULT
        self._graph = _shapes_graph(sources, imports, self._context).copy()
        self._options = _compile_options(strict, functions)  # holds the callbacks
        self._handle = self._compile(0)

    def _compile(self, flags: int) -> _native.ShapesHandle:
        handle, options = _native.ShapesHandle(), _native.CompileOptions.from_buffer_copy(self._options)
        options.flags |= flags
        self._context._call(
            library.shacl_shapes_compile, options, self._graph._snapshot(), options, byref(handle)
        )
        return handle

    @cached_property
    def _with_all_functions(self) -> _native.ShapesHandle:
        """For queries. Validation must not fail over a function that no shape calls."""
        return self._compile(_native.COMPILE_ALL_FUNCTIONS)

    def validate(
        self,
        data: Source,
        *,
        rules: bool = True,
        explain: bool = False,
        allow_infos: bool = False,
        allow_warnings: bool = False,
        max_results: int | None = None,
        focus_nodes: Iterable[TermLike] | terms.Term | None = None,
        shapes: Iterable[TermLike] | terms.Term | None = None,
        context: Context | None = None,
    ) -> Report:
        """Runs the rules to a fixpoint, then validates the data together with what they inferred.

        explain: record how each triple was inferred, for Result.explain.
        allow_infos, allow_warnings: results up to this severity are reported, but the data still conforms.
        max_results: report no more than this; the verdict is not affected.
        focus_nodes, shapes: validate only these nodes, or against these shapes. With both, targets are
            ignored.
        """
        context = context or self._context
        graph = as_graph(data, context)
        options = _native.ValidateOptions()
        if not rules or explain or allow_infos or allow_warnings:
            options.flags = (
                (0 if rules else _native.VALIDATE_NO_RULES)
                | (_native.VALIDATE_EXPLAIN if explain else 0)
                | (_native.VALIDATE_ALLOW_INFOS if allow_infos else 0)
                | (_native.VALIDATE_ALLOW_WARNINGS if allow_warnings else 0)
            )
        if max_results is not None:
            if max_results < 1:
                raise errors.ArgumentError(f"max_results must be above zero, not {max_results!r}")
            options.max_results = min(max_results, _native.UNLIMITED)
        if focus_nodes is not None:
            options.focus_nodes = nodes = _nodes(
                "focus_nodes", focus_nodes, {**self._graph.prefixes, **graph.prefixes}
            )
            options.focus_node_count = len(nodes)
        if shapes is not None:
            options.shapes = nodes = _nodes("shapes", shapes, {**graph.prefixes, **self._graph.prefixes})
            options.shape_count = len(nodes)
        handle = _native.ReportHandle()
        context._call(
            library.shacl_validate, options, self._handle, graph._snapshot(), options, byref(handle)
        )
        handle.callbacks = self._options
        return Report(handle, context)

    def infer(self, data: Source, *, explain: bool = False, context: Context | None = None) -> Graph:
        """Runs the rules to a fixpoint, and returns the data together with what they inferred."""
        context = context or self._context
        handle, options = (
            _native.GraphHandle(),
            _native.InferOptions(flags=_native.INFER_EXPLAIN if explain else 0),
        )
        context._call(
            library.shacl_infer,
            options,
            self._handle,
            as_graph(data, context)._snapshot(),
            options,
            byref(handle),
        )
        handle.callbacks = self._options
        return Graph._around(handle, context)

    def __repr__(self) -> str:
        return f"<Shapes: compiled from {len(self._graph):,} triples>"


def check_shapes(
    *sources: Source,
    data: Source | None = None,
    strict: bool = False,
    functions: Functions | None = None,
    imports: Iterable[PathLike] | PathLike | None = (),
    context: Context | None = None,
) -> list[errors.Diagnostic]:
    """All that is wrong with a shapes graph: a ShaclError for each fault, and a ShaclWarning for each likely
    slip.

    With `data`, also classes and properties that nearly match the data's. The other arguments are those of
    Shapes.
    """
    context = context or DEFAULT
    problems: list[errors.Diagnostic] = []

    @_native.ErrorCallback
    def visit(_user: int, problem: int) -> None:
        try:
            problems.append(errors.from_native(problem))
        except BaseException as failure:
            running.channel.fail(failure)

    graph = _shapes_graph(sources, imports, context)._snapshot()
    data_graph = None if data is None else as_graph(data, context)._snapshot()
    options = _compile_options(strict, functions)
    context._call(library.shacl_shapes_check, options, graph, data_graph, options, visit, None)
    return problems
