"""The calls, with pySHACL's arguments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import ArgumentError
from ..graph import Source, flatten
from ..shapes import Shapes
from ..terms import TermLike
from .failures import as_pyshacl_raises
from .job import Job, Outcome
from .remote import job_for
from .settings import Settings


def _is_several(source: object) -> bool:
    return isinstance(source, (list, tuple))


def validate(
    data_graph: Source,
    *_ignored: object,
    shacl_graph: Source | Shapes | None = None,
    ont_graph: Source | None = None,
    advanced: bool | None = None,
    inference: str | None = None,
    inplace: bool | None = False,
    abort_on_first: bool | None = False,
    allow_infos: bool | None = False,
    allow_warnings: bool | None = False,
    max_validation_depth: int | None = None,
    sparql_mode: bool | None = False,
    focus_nodes: Sequence[TermLike] | None = None,
    use_shapes: Sequence[TermLike] | None = None,
    multi_data_graphs_mode: str | None = None,
    **others: Any,
) -> Any:
    """Takes pySHACL's arguments, and returns its (conforms, report graph, text).

    The report graph is rdflib's where that is installed. `shacl_graph` may also be compiled Shapes. `others`
    are those of Settings, such as iterate_rules and meta_shacl; unknown ones are ignored, as in pySHACL.
    With `sparql_mode`, `data_graph` may be the URL of a SPARQL endpoint.
    """
    del max_validation_depth  # shapes may nest to any depth
    others.update(
        shacl_graph=shacl_graph,
        ont_graph=ont_graph,
        advanced=advanced,
        inference=inference,
        inplace=inplace,
        abort_on_first=abort_on_first,
        allow_infos=allow_infos,
        allow_warnings=allow_warnings,
        sparql_mode=sparql_mode,
        focus_nodes=focus_nodes,
        use_shapes=use_shapes,
    )
    with as_pyshacl_raises():
        mode = (multi_data_graphs_mode or "combine").lower() if _is_several(data_graph) else "combine"
        if mode not in ("combine", "validate_each"):
            raise ArgumentError(f'multi_data_graphs_mode must be "combine" or "validate_each", not {mode!r}')
        if mode == "validate_each":
            return validate_each(list(flatten([data_graph])), **others)
        return job_for(data_graph, Job(Settings.of(others))).validate(data_graph)


def validate_each(data_graphs: Sequence[Source], *_ignored: object, **arguments: Any) -> dict[int, Outcome]:
    """Validates each graph by itself, and returns the outcomes by position."""
    with as_pyshacl_raises():
        job = Job(Settings.of(arguments))
        return {position: job_for(data, job).validate(data) for position, data in enumerate(data_graphs)}


def shacl_rules(data_graph: Source, *_ignored: object, **arguments: Any) -> Any:
    """Returns the data with what the rules infer, as an rdflib Dataset. It takes validate's arguments."""
    with as_pyshacl_raises():
        return job_for(data_graph, Job(Settings.of({**arguments, "advanced": True}))).expand(data_graph)


class _Runner:
    def __init__(
        self,
        data_graph: Source,
        *_ignored: object,
        shacl_graph: Source | Shapes | None = None,
        ont_graph: Source | None = None,
        options: Mapping[str, Any] | None = None,
        **others: Any,
    ) -> None:
        self.data_graph = data_graph
        self.shacl_graph = shacl_graph
        self.ont_graph = ont_graph
        self.options = dict(options or {})
        self.pre_inferenced = bool(others.get("pre_inferenced"))
        self._job: Job | None = None
        self._target_graph: Any = None

    def _start(self, **fixed: Any) -> Job:
        given = {**self.options, **fixed, "shacl_graph": self.shacl_graph, "ont_graph": self.ont_graph}
        if self.pre_inferenced:
            given["inference"] = None
        self._job, self._target_graph = job_for(self.data_graph, Job(Settings.of(given))), None
        return self._job

    @property
    def target_graph(self) -> Any:
        """After run(): the data with the ontology and all that was inferred."""
        if self._target_graph is None and self._job:
            self._target_graph = self._job.expanded_graph()
        return self._target_graph


class Validator(_Runner):
    """`options` are the keywords of validate."""

    def run(self) -> Outcome:
        with as_pyshacl_raises():
            return self._start().validate(self.data_graph)


class RuleExpandRunner(_Runner):
    """`options` are the keywords of shacl_rules."""

    def run(self) -> Any:
        with as_pyshacl_raises():
            return self._start(advanced=True).expand(self.data_graph)
