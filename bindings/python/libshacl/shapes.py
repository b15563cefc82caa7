"""Compiling shapes, running their rules and validating."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from ctypes import Array, byref
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal

from . import _native, errors, terms
from ._calls import running
from ._native import GivenTerm, library
from ._sources import files_under, is_text
from .context import DEFAULT, Context
from .graph import Graph, PathLike, RegexDialect, Source, as_graph, flatten
from .monitor import Monitor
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


def _compile_options(
    strict: bool, shacl_version: str, functions: Functions | None, flags: int = 0
) -> _native.CompileOptions:
    is_1_2 = errors.is_second_choice("shacl_version", shacl_version, "1.0", "1.2")
    flags |= _native.flags_of((strict, _native.COMPILE_STRICT), (is_1_2, _native.COMPILE_VERSION_1_2))
    options = _native.CompileOptions(flags=flags)
    if functions:
        from . import _functions

        options.functions, options.function_count = _functions.table(functions), len(functions)
    return options


def _validate_flags(
    rules: bool, explain: bool, infos: bool, warnings: bool, type_literals: bool, require_complete: bool
) -> int:
    return _native.flags_of(
        (not rules, _native.VALIDATE_NO_RULES),
        (explain, _native.VALIDATE_EXPLAIN),
        (infos, _native.VALIDATE_ALLOW_INFOS),
        (warnings, _native.VALIDATE_ALLOW_WARNINGS),
        (type_literals, _native.VALIDATE_TYPE_LITERALS),
        (require_complete, _native.VALIDATE_REQUIRE_COMPLETE),
    )


def named_nodes(nodes: Iterable[TermLike] | terms.Term, prefixes: dict[str, str]) -> list[terms.Term]:
    """A plain str is an IRI, which may have a prefix."""

    def read(node: TermLike) -> terms.Term:
        if type(node) is str:
            prefix, colon, local = node.partition(":")
            node = (
                prefixes[prefix] + local
                if colon and prefix in prefixes and not local.startswith("//")
                else node
            )
        return terms.as_term(node, text_is_iri=True)

    is_single = isinstance(nodes, (str, terms.IRI, terms.BlankNode, terms.Literal, terms.TripleTerm))
    listed: Any = [nodes] if is_single else nodes
    return [read(node) for node in listed]


def _nodes(
    parameter: str, nodes: Iterable[TermLike] | terms.Term, prefixes: dict[str, str]
) -> Array[GivenTerm]:
    given = list(map(terms.to_native, named_nodes(nodes, prefixes)))
    if not given:
        raise errors.ArgumentError(f"{parameter} is empty; None stands for all")
    return (GivenTerm * len(given))(*given)


class Shapes:
    """Shapes and rules, compiled once from the merge of `sources`. They never change, so threads may share
    them.

    strict: refuse whatever the specifications forbid, even where it has one clear meaning.
    skip_ill_formed: leave out each shape, constraint or rule that is ill-formed, with a warning.
    shacl_version: which to follow where the two differ. The new terms of 1.2 work with both.
    subclasses_in_shapes: rdfs:subClassOf in the shapes counts for targets, sh:class and sh:rootClass.
    rule_order: with "passes", a rule with a negation or an aggregate does not wait for those that feed it.
    regex_dialect: with "common", regular expressions mean what they do in most other engines.
    functions: Python functions by IRI, for SPARQL and node expressions. Each gets terms, or None for what is
        unbound, and returns a term, a Python value, or None for a SPARQL error. Its exception ends the run.
    imports: folders, files and catalogs in which to look for owl:imports. With None, imports are not
        followed.
    """

    def __init__(
        self,
        *sources: Source,
        strict: bool = False,
        skip_ill_formed: bool = False,
        shacl_version: Literal["1.0", "1.2"] = "1.0",
        subclasses_in_shapes: bool = False,
        rule_order: Literal["stratified", "passes"] = "stratified",
        regex_dialect: RegexDialect = "xpath",
        functions: Functions | None = None,
        imports: Iterable[PathLike] | PathLike | None = (),
        context: Context | None = None,
    ) -> None:
        in_passes = errors.is_second_choice("rule_order", rule_order, "stratified", "passes")
        is_common = errors.is_second_choice("regex_dialect", regex_dialect, "xpath", "common")
        flags = _native.flags_of(
            (skip_ill_formed, _native.COMPILE_SKIP_ILL_FORMED),
            (subclasses_in_shapes, _native.COMPILE_SUBCLASSES_IN_SHAPES),
            (in_passes, _native.COMPILE_RULES_IN_PASSES),
            (is_common, _native.COMPILE_COMMON_REGEX),
        )
        self._context = context or DEFAULT
        self._graph = _shapes_graph(sources, imports, self._context).copy()
        self._functions = functions
        self._options = _compile_options(strict, shacl_version, functions, flags)  # holds the callbacks
        self._handle = self._compile(0)

    def _compile(self, flags: int) -> _native.ShapesHandle:
        handle, options = _native.ShapesHandle(), _native.CompileOptions.from_buffer_copy(self._options)
        options.flags |= flags
        self._context._call(
            library.shacl_shapes_compile, options, self._graph._snapshot(), options, byref(handle)
        )
        return handle

    def _with_graph(self, graph: Graph) -> Shapes:
        """Another shapes graph, compiled with the same options."""
        other = Shapes.__new__(Shapes)
        other._context, other._graph, other._options = self._context, graph, self._options
        other._functions = self._functions
        other._handle = other._compile(0)
        return other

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
        type_literals: bool = False,
        require_complete: bool = False,
        max_results: int | None = None,
        focus_nodes: Iterable[TermLike] | terms.Term | None = None,
        shapes: Iterable[TermLike] | terms.Term | None = None,
        context: Context | None = None,
    ) -> Report:
        """Runs the rules to a fixpoint, then validates the data together with what they inferred.

        explain: record how each triple was inferred, for Result.explain.
        allow_infos, allow_warnings: results up to this severity are reported, but the data still conforms.
        type_literals: first give each plain string the datatype that the shapes ask of its property.
        require_complete: raise IncompleteError if anything goes unchecked.
        max_results: report no more than this; the verdict is not affected.
        focus_nodes, shapes: validate only these nodes, or against these shapes. With both, targets are
            ignored.
        """
        context = context or self._context
        graph = as_graph(data, context)
        options = _native.ValidateOptions()
        if not rules or explain or allow_infos or allow_warnings or type_literals or require_complete:
            options.flags = _validate_flags(
                rules, explain, allow_infos, allow_warnings, type_literals, require_complete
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

    def monitor(
        self,
        data: Source,
        *,
        rules: bool = True,
        explain: bool = False,
        allow_infos: bool = False,
        allow_warnings: bool = False,
        require_complete: bool = False,
        context: Context | None = None,
    ) -> Monitor:
        """Validates as `validate` does, and keeps the outcome up to date. Edits do not change `data`."""
        context = context or self._context
        flags = _validate_flags(rules, explain, allow_infos, allow_warnings, False, require_complete)
        handle, options = _native.MonitorHandle(), _native.MonitorOptions(flags=flags)
        graph = as_graph(data, context)._snapshot()
        context._call(library.shacl_monitor_new, options, self._handle, graph, options, byref(handle))
        handle.callbacks = self._options
        return Monitor(handle, context)

    def validate_each(self, *sources: Source, ontology: Source | None = None, **options: Any) -> Report:
        """Validates each source on its own, in parallel, and gives one report.

        Each file of a folder is a source. `ontology` is added to each.
        The other keywords are those of `validate`.
        """
        context = options.get("context") or self._context
        parts: list[tuple[str, Callable[[], Graph]]] = []
        for number, source in enumerate(flatten(sources), start=1):
            if isinstance(source, os.PathLike) or (isinstance(source, str) and not is_text(source)):
                parts += [(path, partial(as_graph, path, context)) for path in files_under(source, context)]
            else:
                parts.append((f"source {number}", partial(as_graph, source, context)))
        return self._validate_parts(parts, ontology, context, options)

    def validate_each_graph(self, data: Source, *, ontology: Source | None = None, **options: Any) -> Report:
        """The same for each graph of TriG, N-Quads or a dataset, the default graph among them."""
        context = options.get("context") or self._context
        graph = as_graph(data, context)
        parts = [
            (name.n3() if name else "the default graph", partial(graph.select, name))
            for name in graph.graph_names
        ]
        return self._validate_parts(parts, ontology, context, options)

    def _validate_parts(
        self,
        parts: Sequence[tuple[str, Callable[[], Graph]]],
        ontology: Source | None,
        context: Context,
        options: dict[str, Any],
    ) -> Report:
        from concurrent.futures import ThreadPoolExecutor  # slow to import, and seldom needed

        if not parts:
            raise TypeError("no data was given")
        shared = None if ontology is None else as_graph(ontology, context)

        def validate(part: tuple[str, Callable[[], Graph]]) -> tuple[str, Report]:
            name, load = part
            return name, self.validate(load() if shared is None else load().copy().load(shared), **options)

        with ThreadPoolExecutor(context._threads or _native.getters.shacl_context_threads(None)) as pool:
            return Report._combining(list(pool.map(validate, parts)), context)

    def infer(
        self,
        data: Source,
        *,
        explain: bool = False,
        type_literals: bool = False,
        require_complete: bool = False,
        source_rules: bool = False,
        context: Context | None = None,
    ) -> Graph:
        """Runs the rules to a fixpoint, and returns the data together with what they inferred."""
        context = context or self._context
        flags = _native.flags_of(
            (explain, _native.INFER_EXPLAIN),
            (type_literals, _native.INFER_TYPE_LITERALS),
            (require_complete, _native.INFER_REQUIRE_COMPLETE),
            (source_rules, _native.INFER_SOURCE_RULES),
        )
        handle, options = _native.GraphHandle(), _native.InferOptions(flags=flags)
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
    shacl_version: Literal["1.0", "1.2"] = "1.0",
    functions: Functions | None = None,
    imports: Iterable[PathLike] | PathLike | None = (),
    context: Context | None = None,
) -> list[errors.Diagnostic]:
    """All that is wrong with a shapes graph: a ShaclError for each fault, and a ShaclWarning for each likely
    mistake.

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
    options = _compile_options(strict, shacl_version, functions)
    context._call(library.shacl_shapes_check, options, graph, data_graph, options, visit, None)
    return problems
