"""sparql_mode with the URL of an endpoint."""

from __future__ import annotations

import re
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..errors import ArgumentError, UnsupportedError
from ..graph import Graph
from ..report import Report
from ..shapes import Shapes, named_nodes
from .graphs import with_prefixes
from .job import Job, Outcome
from .settings import Settings

if TYPE_CHECKING:
    from .._endpoint import Run

_URL = re.compile(r"\s*https?://", re.IGNORECASE)


class _EndpointJob(Job):
    """An empty graph stands for the data, where Job wants one."""

    def __init__(self, settings: Settings, url: str) -> None:
        if settings.shacl_graph is None:
            raise ArgumentError("the shapes are not read from an endpoint, so shacl_graph is needed")
        super().__init__(replace(settings, sparql_mode=False))  # rules can run, as nothing is written
        self._url = url
        self._open = ExitStack()
        self._started: Run | None = None

    def validate(self, source: Any) -> Outcome:
        with self._open:
            return super().validate(with_prefixes(Graph(), self._given_shapes.prefixes))

    def _run(self, shapes: Shapes, data: Graph, rules: bool, max_results: int | None) -> Report:
        from .._endpoint import started  # slow to import
        from .._parts import Work

        def spelled(nodes: Any) -> list[str] | None:
            return [each.n3() for each in named_nodes(nodes, shapes._graph.prefixes)] if nodes else None

        settings = self.settings
        work = Work(shapes, bool(settings.allow_infos), bool(settings.allow_warnings), self.context)
        self._started = self._started or self._open.enter_context(started(self._url, work, rules))
        return self._started.report(
            work, spelled(settings.focus_nodes), spelled(settings.use_shapes), max_results
        )

    def _would_infer_more(self, shapes: Shapes, expanded: Graph) -> bool:
        return bool(self._started and self._started.would_infer_more())

    def expanded_graph(self) -> None:
        return None

    def expand(self, source: Any) -> Any:
        raise UnsupportedError("the result would be all of an endpoint's data; validate() runs rules there")


def job_for(source: Any, usual: Job) -> Job:
    only = source[0] if isinstance(source, (list, tuple)) and len(source) == 1 else source
    is_endpoint = usual.settings.sparql_mode and isinstance(only, str) and _URL.match(only)
    return _EndpointJob(usual.settings, str(only)) if is_endpoint else usual
