"""Keeping a graph validated while it changes."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from ctypes import byref
from functools import cached_property
from typing import Any, Union

from . import _native, _notebook
from ._calls import ProcessLock
from ._native import ChangeHandle, Edit, MonitorHandle, MonitorOptions, ReportHandle, getters, library
from .context import Context
from .errors import CancelledError
from .graph import Graph, Source, as_graph, copy_of
from .report import Report, Result
from .terms import TermLike, Triple, given

Statement = Union[tuple[TermLike, TermLike, TermLike], tuple[TermLike, TermLike, TermLike, Any]]
"""A triple as for Graph.add, or a quad. Its graph is a term, an rdflib graph, or None for the default."""

_RDFLIB_DEFAULT_GRAPH = "urn:x-rdflib:default"


def _edit(kind: int, statement: Any) -> Edit:
    if isinstance(statement, str) or not hasattr(statement, "__len__") or len(statement) not in (3, 4):
        raise TypeError(f"add and remove take lists of triples or quads, and {statement!r} is neither")
    edit = Edit(kind, given(statement[0], True), given(statement[1], True), given(statement[2], False))
    if len(statement) == 4:
        name = getattr(statement[3], "identifier", statement[3])
        if name is not None and not ("rdflib" in sys.modules and str(name) == _RDFLIB_DEFAULT_GRAPH):
            edit.graph = given(name, True)
    elif kind == _native.REMOVE:
        edit.kind = _native.REMOVE_FROM_ALL_GRAPHS
    return edit


class Change:
    """What some edits did, or would have done. Later edits do not affect it."""

    # Not cached properties, whose lock takes as long as a small change does.
    _added: tuple[Result, ...] | None = None
    _removed: tuple[Result, ...] | None = None

    def __init__(self, handle: ChangeHandle, context: Context) -> None:
        self._handle = handle
        self._context = context

    @property
    def applied(self) -> bool:
        """False if it was rolled back."""
        return bool(getters.shacl_change_applied(self._handle))

    @property
    def conforms(self) -> bool:
        """Whether the data conforms with the change made, even if that was then rolled back."""
        return bool(getters.shacl_change_conforms(self._handle))

    def _results(self, getter: Callable[[ChangeHandle], int]) -> tuple[Result, ...]:
        report, results = getter(self._handle), []
        for index in range(getters.shacl_report_result_count(report)):
            results.append(Result(getters.shacl_report_result(report, index), self._handle, self._context))
        return tuple(results)

    def _graph(self, getter: Callable[[ChangeHandle], int]) -> Graph:
        return Graph._around(copy_of(getter(self._handle)), self._context)

    @property
    def added(self) -> tuple[Result, ...]:
        """The results that appeared. To explain one, take it from Monitor.report."""
        if self._added is None:
            self._added = self._results(getters.shacl_change_added)
        return self._added

    @property
    def removed(self) -> tuple[Result, ...]:
        """The results that went."""
        if self._removed is None:
            self._removed = self._results(getters.shacl_change_removed)
        return self._removed

    @cached_property
    def inferred_added(self) -> list[Triple]:
        """The triples that became inferred. One that is asserted does not count as inferred."""
        return self._graph(getters.shacl_change_inferred_added).triples()

    @cached_property
    def inferred_removed(self) -> list[Triple]:
        """The triples that ceased to be inferred."""
        return self._graph(getters.shacl_change_inferred_removed).triples()

    def __repr__(self) -> str:
        results = f"{_notebook.count(len(self.added), 'result')} added, {len(self.removed):,} removed"
        return f"<Change: {'applied' if self.applied else 'rolled back'}, {results}>"


class Monitor:
    """Data, with what the rules infer from it and what validation finds. Shapes.monitor makes one.

    Threads may share it, and take turns.
    """

    def __init__(self, handle: MonitorHandle, context: Context) -> None:
        self._handle = handle
        self._context = context
        self._lock = ProcessLock()
        self._is_busy = False

    def _refuse_reentry(self) -> None:
        if self._is_busy:
            raise RuntimeError(
                "a callback cannot use the monitor that called it, nor can a child forked meanwhile"
            )

    def _call(
        self, context: Context, function: Callable[..., int], options: MonitorOptions, *arguments: Any
    ) -> None:
        with self._lock.own():
            self._refuse_reentry()
            try:
                self._is_busy = True
                context._call(function, options, self._handle, *arguments)
            finally:
                self._is_busy = False

    def _change(
        self, function: Callable[..., int], edits: Any, dry_run: bool, is_guarded: bool, context: Context
    ) -> Change:
        handle, options = ChangeHandle(), MonitorOptions()
        if dry_run or is_guarded:
            options.flags = _native.flags_of(
                (dry_run, _native.APPLY_DRY_RUN), (is_guarded, _native.APPLY_NO_NEW_VIOLATIONS)
            )
        handle.callbacks = self._handle.callbacks
        try:
            self._call(context, function, options, *edits, byref(options), byref(handle))
        except CancelledError:
            if not handle:  # or else it came too late to stop the change, and must not hide that
                raise
        return Change(handle, context)

    def apply(
        self,
        add: Iterable[Statement] = (),
        remove: Iterable[Statement] = (),
        *,
        dry_run: bool = False,
        no_new_violations: bool = False,
        context: Context | None = None,
    ) -> Change:
        """Removes and then adds statements, as one transaction. If it fails, the monitor stays as it was.

        A triple is added to the default graph, and removed from every graph. Adding what is asserted already,
        or removing what is not, does nothing.

        dry_run: find the change, then roll it back.
        no_new_violations: roll it back if it adds a result that keeps data from conforming.
        """
        edits = []
        for statement in remove:
            edits.append(_edit(_native.REMOVE, statement))
        for statement in add:
            edits.append(_edit(_native.ADD, statement))
        count = len(edits)
        packed = byref(edits[0]) if count == 1 else (Edit * count)(*edits)
        return self._change(
            library.shacl_monitor_apply, (packed, count), dry_run, no_new_violations, context or self._context
        )

    def replace(
        self,
        data: Source,
        *,
        dry_run: bool = False,
        no_new_violations: bool = False,
        context: Context | None = None,
    ) -> Change:
        """Applies the edits that turn the monitor's data into `data`, whose files and lines it takes over."""
        context = context or self._context
        graph = as_graph(data, context)._snapshot()
        return self._change(library.shacl_monitor_replace, (graph,), dry_run, no_new_violations, context)

    @property
    def conforms(self) -> bool:
        with self._lock.own():
            self._refuse_reentry()
            return bool(getters.shacl_monitor_conforms(self._handle))

    def report(self, *, context: Context | None = None) -> Report:
        """The whole state, which later edits do not affect. Its graph has the inferred triples too."""
        context = context or self._context
        handle, options = ReportHandle(), MonitorOptions()
        self._call(context, library.shacl_monitor_report, options, options, byref(handle))
        handle.callbacks = self._handle.callbacks
        return Report(handle, context)

    def __repr__(self) -> str:
        return f"<Monitor: {'conforms' if self.conforms else 'does not conform'}>"
