"""Times a monitor from Python, on a script of edits. monitor_scripts.py describes its use."""

import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

libshacl = import_module("libshacl")


def statements(fields: list[str], kind: str) -> list[Any]:
    edits = (fields[start : start + 5] for start in range(0, len(fields), 5))
    return [
        (subject, predicate, libshacl.IRI(value) if datatype == "-" else libshacl.Literal(value, datatype))
        for sign, subject, predicate, value, datatype in edits
        if sign == kind
    ]


def main(shapes: str, data: str, _mode: str, script: str, _seconds: str) -> None:
    monitor = libshacl.Shapes(shapes).monitor(data)
    lines = Path(script).read_text(encoding="utf-8").splitlines()
    transactions = [[statements(line.split("\t"), kind) for kind in "AD"] for line in lines]
    outcomes = []
    for add, remove in transactions:
        started = time.perf_counter()
        change = monitor.apply(add, remove)
        outcome = int(change.applied), len(change.added), len(change.removed)
        del change
        outcomes.append((time.perf_counter() - started, outcome))
    for seconds, outcome in outcomes:
        print(f"{seconds:.9f}", *outcome, 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
