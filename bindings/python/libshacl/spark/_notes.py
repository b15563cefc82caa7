"""What a task tells the driver: rows of its output that have JSON in the column `note`.

Spark keeps the rows of only one attempt at a task, so a retry cannot repeat a note. A failure is a note too,
because Spark would retry an exception and then bury it in a Java trace.
"""

from __future__ import annotations

import json
from typing import Any

import pyarrow as pa

from .. import errors
from ._cluster import batch_of


def note(schema: pa.Schema, **content: Any) -> pa.RecordBatch:
    return batch_of(schema, {"note": [json.dumps(content)]})


def described(problem: errors.Diagnostic) -> dict[str, Any]:
    kind = next(each.__name__ for each in type(problem).__mro__ if each.__module__ == errors.__name__)
    return {"kind": kind, **vars(problem)}


def restored(description: dict[str, Any]) -> Any:
    """The error or warning that `described` was given."""
    place = (description[part] for part in ("message", "file", "line", "column"))
    made = errors.placed(getattr(errors, description["kind"]), *place)
    if description.get("unchecked_kind"):
        made.unchecked_kind = description["unchecked_kind"]
    return made


def raise_failure(notes: list[Any]) -> None:
    """The same one, in whatever order the tasks ended."""
    failures = [each["failure"] for each in notes if "failure" in each]
    if failures:
        raise restored(min(failures, key=json.dumps))
