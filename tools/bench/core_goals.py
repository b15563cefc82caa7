"""The goals for validation and for rules."""

from __future__ import annotations

import json

from bench import workloads
from bench.measure import Bench, Job, parsing

MILLION = 1_000_000
TENFOLD = 13
TURTLE_GOAL = 0.2


def headline(bench: Bench) -> None:
    """Whole runs, as multiples of Raptor parsing a million triples."""
    people = workloads.people(bench, MILLION)
    yardstick = parsing(people.data)
    bench.ratio("a million triples validated / parsed", people.job(bench), yardstick, TURTLE_GOAL)
    bench.ratio(
        "closure of 3,000 nodes / that parse", workloads.closure(bench, 3000).job(bench), yardstick, 0.9
    )
    transitive = workloads.closure(bench, 3000, doubling=True)
    bench.ratio("the same by a transitive rule / that parse", transitive.job(bench), yardstick, 0.9)
    brick = bench.shared / "corpus" / "brick"
    if not brick.is_dir():
        print(f"Brick: skipped, because there is no {brick}")
        return
    results = len(json.loads((brick / "expected.json").read_text(encoding="utf-8"))["results"])
    bench.ratio(
        "Brick / that parse",
        bench.validation(brick / "shapes.ttl", brick / "data.ttl", results),
        yardstick,
        0.6,
    )


def syntaxes(bench: Bench) -> None:
    """A million triples validated in each syntax, and written."""
    turtle = workloads.people(bench, MILLION)
    bench.ratio("Turtle validated / rapper -c", turtle.job(bench), parsing(turtle.data), TURTLE_GOAL)
    for name, syntax in (("RDF/XML", "rdfxml"), ("abbreviated RDF/XML", "rdfxml-abbrev")):
        xml = workloads.people(bench, MILLION, syntax)
        # xmlwf prints nothing for a well-formed file.
        yardstick = Job(["xmlwf", "-n", xml.data], check=lambda output: not output)
        bench.ratio(f"{name} validated / xmlwf -n", xml.job(bench), yardstick, 1.5)
    json_ld = workloads.people(bench, MILLION, "json-ld")
    bench.ratio("JSON-LD validated / Turtle validated", json_ld.job(bench), turtle.job(bench), 3)

    query = bench.file("copy.rq", "CONSTRUCT WHERE { ?s ?p ?o }")
    as_xml, as_turtle = (
        Job(
            [bench.shaclrun, "--query", query, "-f", syntax, turtle.data],
            check=lambda output: output.count("@example.org") == MILLION // 10,
        )
        for syntax in ("rdfxml", "turtle")
    )
    bench.ratio("Turtle copied to RDF/XML / to Turtle", as_xml, as_turtle, 1.5)


def growth(bench: Bench) -> None:
    """Ten times the input or output, and memory."""
    small, large = (workloads.people(bench, size).job(bench) for size in (MILLION, 10 * MILLION))
    cost = bench.ratio("validation: ten million / a million triples", large, small, TENFOLD)
    bench.report(
        "bytes a triple at ten million", cost.peak_bytes / (10 * MILLION), 100, "peak resident memory"
    )
    small, large = (workloads.closure(bench, nodes).job(bench) for nodes in (3000, 9487))
    bench.ratio("closure: 45 million / 4.5 million triples", large, small, TENFOLD)
    small, large = (workloads.joins(bench, members).job(bench) for members in (20_000, 200_000))
    bench.ratio("joins: 200,000 / 20,000 members", large, small, TENFOLD)


def each(bench: Bench) -> None:
    """Many small files, each on its own and merged."""
    files = workloads.people_in_files(bench, files=1000, triples=100)
    bench.ratio(
        "1,000 files of 100 triples: --each / merged", files.job(bench, "--each"), files.job(bench), 2
    )


def idle(bench: Bench) -> None:
    """Rules that never match."""
    plain = workloads.closure(bench, 6000)
    burdened = workloads.closure(bench, 6000, extra_rules=workloads.idle_rules(5000))
    bench.ratio(
        "closure of 6,000 nodes: with 5,000 idle rules / without", burdened.job(bench), plain.job(bench), 1.2
    )


def threads(bench: Bench) -> None:
    """One thread against two."""
    for name, workload in (
        ("inference", workloads.joins(bench, 100_000)),
        ("validation", workloads.walks(bench, 100_000)),
    ):
        one, two = (workload.job(bench, "--threads", count) for count in ("1", "2"))
        bench.ratio(f"{name}: one thread / two", one, two, 1.6, at_least=True)
