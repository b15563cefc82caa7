"""sparql_mode with the URL of an endpoint."""

from __future__ import annotations

import re
import sys
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from .. import _rdflib
from ..errors import ArgumentError, UnsupportedError
from ..graph import Graph
from ..report import Report
from ..shapes import Shapes, named_nodes
from ..terms import IRI, as_term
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


def _url_behind(graph: Any) -> str | None:
    """Of an rdflib graph on a SPARQLStore, which rdflib would copy from one answer, whole or cut short.

    A store with headers or parameters of its own can be read only by rdflib.
    """
    module = sys.modules.get("rdflib.plugins.stores.sparqlstore")
    store = graph.store if module and _rdflib.is_graph(graph) and not graph.context_aware else None
    if not module or not isinstance(store, module.SPARQLStore) or store.kwargs:
        return None
    url, name = str(store.query_endpoint), as_term(graph.identifier)
    if not store.context_aware or not isinstance(name, IRI) or name.value == "urn:x-rdflib:default":
        return url
    return url + ("&" if "?" in url else "?") + urlencode({"default-graph-uri": name.value})


def job_for(source: Any, usual: Job) -> Job:
    settings = usual.settings
    if not settings.sparql_mode:
        return usual
    only = source[0] if isinstance(source, (list, tuple)) and len(source) == 1 else source
    if settings.shacl_graph is not None and settings.shacl_graph is not only:
        only = _url_behind(only) or only
    return _EndpointJob(settings, str(only)) if isinstance(only, str) and _URL.match(only) else usual
