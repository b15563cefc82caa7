"""Times validate(url, sparql_mode=True) on Oxigraph, in an environment that has that and pySHACL.

Usage: endpoint_call.py SHAPES NTRIPLES ROUNDS ENGINE
Prints the seconds and the requests as JSON. The engine must give the results that libshacl gives on the file.
"""

import json
import statistics
import sys
import tempfile
import time
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

libshacl, rdflib, stores = map(import_module, ("libshacl", "rdflib", "stores"))
SH = rdflib.SH


def results(outcome: Any) -> list[list[str]]:
    graph, parts = outcome[1], (SH.focusNode, SH.sourceConstraintComponent, SH.resultPath, SH.value)
    return sorted([str(graph.value(each, part)) for part in parts] for each in graph.objects(None, SH.result))


def main() -> None:
    shapes, data, rounds, engine = sys.argv[1:]
    expected = results(libshacl.validate(data, shacl_graph=shapes))
    events: list[None] = []
    sys.addaudithook(lambda event, _: events.append(None) if event == "urllib.Request" else None)
    with tempfile.TemporaryDirectory() as folder, stores.Oxigraph(folder) as store:
        store.load(Path(data).read_text(encoding="utf-8"))
        validate, times = import_module(engine).validate, []
        for _ in range(int(rounds)):
            events.clear()
            started = time.perf_counter()
            with redirect_stdout(sys.stderr):
                outcome = validate(store.url, shacl_graph=shapes, sparql_mode=True)
            times.append(time.perf_counter() - started)
            if results(outcome) != expected:
                sys.exit(f"{engine} gave {results(outcome)}, not {expected}")
        print(json.dumps({"seconds": statistics.median(times), "requests": len(events)}))


if __name__ == "__main__":
    main()
