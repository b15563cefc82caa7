"""Validation behind a SPARQL endpoint, on an Oxigraph server that this starts on the loopback interface."""

from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path

from bench import peers_install, workloads
from bench.measure import Bench, WrongAnswerError

ROOT = Path(__file__).resolve().parents[2]
SMALL, LARGE = 20_000, 200_000  # triples, of which ten describe one focus node


def endpoint(bench: Bench) -> None:
    """sparql_mode beside pySHACL's, and the requests at two sizes."""
    try:
        python = peers_install.python_of("pyshacl", bench.scratch / "endpoint", "oxigraph")
    except peers_install.InstallError as problem:
        raise WrongAnswerError(f"pySHACL or Oxigraph could not be installed: {problem}") from None
    paths = (ROOT / "bindings/python", ROOT / "bindings/python/tests/endpoint")
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(map(str, paths)),
        "LIBSHACL_LIBRARY": str(bench.shaclrun.parents[1] / "lib/libshacl.so"),
    }

    def measure(triples: int, engine: str, rounds: int, lists_nodes: bool = False) -> dict[str, float]:
        people = workloads.people(bench, triples)
        data = workloads.converted(bench, people.data, "ntriples", f"people-{triples}.nt")
        shapes = people.shapes
        if lists_nodes:
            listed = "sh:targetNode " + ", ".join(f"ex:person{n}" for n in range(triples // 10))
            text = shapes.read_text(encoding="utf-8").replace("sh:targetClass ex:Person", listed)
            shapes = bench.file("people-listed-shapes.ttl", text)
        script = ROOT / "tools/bench/endpoint_call.py"
        command: list[str | Path] = [python, "-B", script, shapes, data, str(rounds), engine]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise WrongAnswerError(done.stderr)
        return dict(json.loads(done.stdout))

    # The shapes list their focus nodes, as pySHACL 0.40 raises on a class target in this mode.
    ours = measure(SMALL, "libshacl", bench.repeats, lists_nodes=True)
    theirs = measure(SMALL, "pyshacl", 1, lists_nodes=True)
    detail = " / ".join(f"{each['seconds']:.2f} s, {each['requests']:,} requests" for each in (theirs, ours))
    speed = theirs["seconds"] / ours["seconds"]
    bench.report(f"pySHACL / libshacl, endpoint, {SMALL:,} triples", speed, 10, detail, at_least=True)
    small, large = (measure(triples, "libshacl", 1) for triples in (SMALL, LARGE))
    more = (large["requests"] - small["requests"]) / ((LARGE - SMALL) / 10 / 1000)
    detail = ", then ".join(f"{each['requests']:,} in {each['seconds']:.2f} s" for each in (small, large))
    bench.report("endpoint: requests for each further 1,000 focus nodes", more, 20, detail)
