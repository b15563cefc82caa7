"""sparql_mode with an endpoint: its URL, or an rdflib graph on it."""

from __future__ import annotations

import re
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..errors import ArgumentError
from ..graph import Graph
from ..report import Report
from ..shapes import Shapes, named_nodes
from . import stores
from .adapt import Adapter
from .graphs import with_prefixes
from .job import Job, Outcome
from .settings import Settings

if TYPE_CHECKING:
    from .._endpoint import Run

_URL = re.compile(r"\s*https?://", re.IGNORECASE)


class _EndpointJob(Job):
    """An empty graph stands for the data, where Job wants one."""

    def __init__(self, settings: Settings, endpoint: Any) -> None:
        if settings.shacl_graph is None:
            raise ArgumentError("the shapes are not read from an endpoint, so shacl_graph is needed")
        super().__init__(replace(settings, sparql_mode=False))  # rules can run, as nothing is written
        self._endpoint = endpoint
        self._open = ExitStack()
        self._started: Run | None = None

    def validate(self, source: Any) -> Outcome:
        prefixes = {**stores.prefixes_of(self._endpoint), **self._given_shapes.prefixes}
        with self._open:
            return super().validate(with_prefixes(Graph(), prefixes))

    def _run(self, shapes: Shapes, data: Graph, rules: bool, max_results: int | None) -> Report:
        from .._endpoint import started  # slow to import
        from .._parts import Work

        def spelled(nodes: Any) -> list[str] | None:
            return [each.n3() for each in named_nodes(nodes, shapes._graph.prefixes)] if nodes else None

        settings = self.settings
        work = Work(shapes, bool(settings.allow_infos), bool(settings.allow_warnings), self.context)
        if not self._started:
            self._started = self._open.enter_context(started(stores.address_of(self._endpoint), work, rules))
        return self._started.report(
            work, spelled(settings.focus_nodes), spelled(settings.use_shapes), max_results
        )

    def _would_infer_more(self, shapes: Shapes, expanded: Graph) -> bool:
        return bool(self._started and self._started.would_infer_more())

    def expanded_graph(self) -> Any:
        return None if self._started else super().expanded_graph()

    def expand(self, source: Any) -> Any:
        """The result has all the data, so that is copied."""
        return super().expand(stores.copy_of(self._endpoint, self.context))


class _LocalJob(Job):
    """A graph on a store is copied if it holds the shapes too, or is one source among several."""

    def _prepare(self, source: Any) -> tuple[Shapes, Adapter, Graph]:
        return super()._prepare(stores.with_copies(source, self.context))


def _sources_of(source: Any) -> list[Any]:
    return list(source) if isinstance(source, (list, tuple)) else [source]


def job_for(source: Any, usual: Job) -> Job:
    settings, sources = usual.settings, _sources_of(source)
    if not settings.sparql_mode:
        return usual
    only = sources[0] if len(sources) == 1 else source
    if any(map(stores.is_on_store, _sources_of(settings.shacl_graph))):
        is_data = settings.shacl_graph is only
        shapes = None if is_data else stores.with_copies(settings.shacl_graph, usual.context)
        settings = replace(settings, shacl_graph=shapes)
    is_url = isinstance(only, str) and _URL.match(only)
    if is_url or (stores.is_on_store(only) and settings.shacl_graph is not None):
        return _EndpointJob(settings, only)
    is_plain = settings is usual.settings and not any(map(stores.is_on_store, sources))
    return usual if is_plain else _LocalJob(settings)
