"""The library's description of the work, as units and footprints."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import Any

from .footprint import Footprint
from .simplify import simplified
from .spelling import SH_SHAPE, lines_of, triples_of
from .units import UNIT_IRI_START, Target, Unit

_TERM_KEYS = ("term", "value", "shape", "nearEnd", "predicate", "farEnd")


class Description:
    """rewrite: reads N-Triples and writes them again. is_lenient: some severities are allowed."""

    def __init__(self, text: str, rewrite: Callable[[str], str], is_lenient: bool) -> None:
        self._rewrite, self._is_lenient = rewrite, is_lenient
        described = json.loads(text, object_hook=self._respell_values)
        self._units: list[dict[str, Any]] = described["units"]
        self._sections = described["sections"]
        self.helpers = frozenset(map(self._respell, described["helpers"]))
        self.sampled: tuple[str, ...] = tuple(described["sampled"])
        self.subclasses = [
            (self._respell(one), self._respell(other)) for one, other in described["subclasses"]
        ]
        self.rules = [self._unit(number) for number in self._numbers("rule")]
        self.shapes = {self._units[number]["shape"]: self._unit(number) for number in self._numbers("shape")}
        (self.remarks,) = map(self._unit, self._numbers("remarks"))

    def __len__(self) -> int:
        return len(self._units)

    def _respell(self, term: str) -> str:
        """N-Triples leaves a choice of escapes, and strings are compared with those that the writer made."""
        if "\\" not in term and '"@' not in term:
            return term
        return triples_of(self._rewrite(lines_of([(SH_SHAPE, SH_SHAPE, term)])))[0][2]

    def _respell_values(self, item: dict[str, Any]) -> dict[str, Any]:
        return {key: self._respell(value) if key in _TERM_KEYS else value for key, value in item.items()}

    def _numbers(self, kind: str) -> list[int]:
        return [number for number, unit in enumerate(self._units) if unit["kind"] == kind]

    def _targets(self, unit: dict[str, Any], targets: Iterable[dict[str, Any]]) -> tuple[Target, ...]:
        return tuple(
            Target("computed", unit=self._unit(each["unit"], self._is_lenient and unit["kind"] == "rule"))
            if each["kind"] == "computed"
            else Target(each["kind"], each.get("term"), each.get("value"))
            for each in targets
        )

    def _unit(self, number: int, serves_rules: bool = False) -> Unit:
        unit = self._units[number]
        return Unit(
            f"{UNIT_IRI_START}{number}>",
            unit["name"],
            self._targets(unit, unit["targets"]),
            unit.get("whole", False),
            serves_rules,
            self._targets(unit, unit["dealt"]["targets"] if "dealt" in unit else ()),
        )

    def footprint(self, units: Iterable[Unit], anchored: bool, by_predicate: bool) -> Footprint:
        described = {unit: self._units[unit.number] for unit in units}
        roots = {unit: each["dealt"] if unit.given else each for unit, each in described.items()}
        return simplified(self._sections, roots, anchored, by_predicate)
