"""Why a result holds, or a triple was inferred."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from . import _native, _notebook, _writing, terms
from ._native import getters, library, python_text
from .context import Context

StepKind = Literal["result", "inferred", "asserted", "absent"]
_KINDS: tuple[StepKind, ...] = ("result", "inferred", "asserted", "absent")


@dataclass(eq=False)
class Step:
    """One fact of a proof. `file` and `line` are those of the asserted triple, the rule or the shape."""

    kind: StepKind
    text: str
    triple: terms.Triple | None = field(repr=False)
    rule: str | None
    file: str | None
    line: int | None
    premises: tuple[Step, ...] = field(default=(), repr=False)
    helper: bool = field(default=False, repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Sentence:
    """One link of an explanation's chain, with the asserted triples on which it rests."""

    text: str
    premises: tuple[Step, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.text


def _read_step(step: int) -> Step:
    subject, predicate, object = (
        terms.from_native(part(step))
        for part in (getters.shacl_step_subject, getters.shacl_step_predicate, getters.shacl_step_object)
    )
    return Step(
        _KINDS[getters.shacl_step_kind_of(step)],
        python_text(getters.shacl_step_text(step)) or "",
        (subject, predicate, object) if subject and predicate and object else None,
        python_text(getters.shacl_step_rule(step)),
        python_text(getters.shacl_step_file(step)),
        getters.shacl_step_line(step) or None,
        helper=getters.shacl_step_is_helper(step),
    )


class Explanation:
    """A proof that goes down to asserted triples. Result.explain and Graph.explain make it."""

    def __init__(self, handle: _native.ExplanationHandle, context: Context) -> None:
        self._handle = handle
        self._context = context

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The first is what was asked about."""
        count = getters.shacl_explanation_step_count(self._handle)
        addresses = [getters.shacl_explanation_step(self._handle, index) for index in range(count)]
        steps = tuple(map(_read_step, addresses))
        for step, address in zip(steps, addresses):
            premises = range(getters.shacl_step_premise_count(address))
            step.premises = tuple(steps[getters.shacl_step_premise(address, index)] for index in premises)
        return steps

    @cached_property
    def asserted(self) -> tuple[Step, ...]:
        """The triples of the data on which the proof rests, by file and line."""
        count = getters.shacl_explanation_asserted_count(self._handle)
        return tuple(
            _read_step(getters.shacl_explanation_asserted(self._handle, index)) for index in range(count)
        )

    @cached_property
    def sentences(self) -> tuple[Sentence, ...]:
        """The proof as a chain. Empty unless one of its rules has a sentence."""
        return tuple(map(self._read_sentence, range(getters.shacl_explanation_sentence_count(self._handle))))

    def _read_sentence(self, number: int) -> Sentence:
        premises: list[Step] = []
        while (
            index := getters.shacl_explanation_sentence_premise(self._handle, number, len(premises))
        ) < len(self.steps):
            premises.append(self.steps[index])
        return Sentence(
            python_text(getters.shacl_explanation_sentence(self._handle, number)) or "", tuple(premises)
        )

    def serialize(self, format: Literal["text", "json"] = "text", *, helpers: bool = False) -> str:
        """Helper triples are left out, unless `helpers` is given."""
        flags = _native.WRITE_HELPERS if helpers else 0
        return _writing.to_text(self._context, library.shacl_explanation_write, self._handle, format, flags)

    def __str__(self) -> str:
        return self.serialize()

    def __repr__(self) -> str:
        count = getters.shacl_explanation_asserted_count(self._handle)
        return f"<Explanation: {_notebook.count(count, 'asserted triple')}>"

    def _repr_html_(self) -> str:
        lines = str(self).splitlines()
        shown = lines[: 4 * _notebook.MAX_ROWS]
        if len(lines) > len(shown):
            shown.append(f"… and {len(lines) - len(shown):,} more lines")
        return "<pre>" + _notebook.text("\n".join(shown)) + "</pre>"
