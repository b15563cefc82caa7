"""Times one validation from Python, by libshacl and by pySHACL. It runs in pySHACL's environment.

Usage: peers_call.py SHAPES DATA ROUNDS
Both get their shapes ready beforehand as far as they can: compiled for libshacl, parsed for pySHACL.
"""

import statistics
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

libshacl, pyshacl, rdflib = map(import_module, ("libshacl", "pyshacl", "rdflib"))
SECONDS_A_ROUND = 0.2


def seconds_a_call(call: Callable[[], object]) -> float:
    calls, started = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - started) < SECONDS_A_ROUND:
        call()
        calls += 1
    return elapsed / calls


def compare(shapes: Any, our_data: object, their_data: object, rounds: int) -> list[float]:
    compiled = libshacl.Shapes(shapes)

    def ours() -> set[str]:
        return {result.focus_node.value for result in compiled.validate(our_data)}

    def theirs() -> set[str]:
        report = pyshacl.validate(their_data, shacl_graph=shapes, data_graph_format="turtle", inplace=True)[1]
        return set(map(str, report.objects(None, rdflib.SH.focusNode)))

    if not ours() or ours() != theirs():
        sys.exit(f"libshacl finds {ours()}, and pySHACL {theirs()}")
    timings = [(seconds_a_call(ours), seconds_a_call(theirs)) for _ in range(rounds)]
    return [statistics.median(side) for side in zip(*timings)]


def main(shapes_path: str, data_path: str, rounds: str) -> None:
    text = Path(data_path).read_text(encoding="utf-8")
    parsed = rdflib.Graph().parse(data=text, format="turtle")
    forms = {
        "loaded graph": (libshacl.Graph(text), parsed),
        "text": (text, text),
        "rdflib graph": (parsed, parsed),
    }
    whole, core = (rdflib.Graph().parse(shapes_path) for _ in range(2))
    core.remove((None, rdflib.SH.sparql, None))
    for name, shapes in ("Core", core), ("Core and SPARQL", whole):
        for form, (our_data, their_data) in forms.items():
            print(name, form, *compare(shapes, our_data, their_data, int(rounds)), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
