"""No SPARQL operator is quadratic where a hash or an index would do."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from bench.core_goals import TENFOLD
from bench.measure import Bench, Job
from bench.workloads import PREFIXES

# Each pattern with its number of solutions, as a share of the items.
PATTERNS = {
    "OPTIONAL": ("?s ex:value ?v OPTIONAL { ?s ex:half ?h }", 1.0),
    "OPTIONAL, not well designed": ("?s ex:half ?h { ?s ex:value ?v OPTIONAL { ?s ex:copy ?h } }", 0.5),
    "UNION": ("?s ex:value ?v { ?s ex:half ?h } UNION { ?s ex:copy ?h }", 1.0),
    "MINUS": ("?s ex:value ?v MINUS { ?s ex:half ?h }", 0.5),
    "MINUS after OPTIONAL": ("?s ex:value ?v OPTIONAL { ?s ex:half ?h } MINUS { ?other ex:copy ?h }", 0.5),
    "EXISTS": ("?s ex:value ?v FILTER EXISTS { ?s ex:half ?h }", 0.5),
    "DISTINCT": ("{ SELECT DISTINCT ?v { ?s ex:value|ex:half ?v } }", 1.0),
    "GROUP BY": (
        "?s ex:value ?v { SELECT ?v (SUM(?v) AS ?sum) { ?x ex:value|ex:half ?v } GROUP BY ?v }",
        1.0,
    ),
    "FILTER(?a = ?b)": ("?s ex:value ?a . ?t ex:decimal ?b FILTER (?a = ?b)", 1.0),
}


def write_items(count: int, path: Path) -> None:
    with path.open("w", encoding="utf-8") as out:
        out.write(PREFIXES)
        for n in range(count):
            more = f" ; ex:half {n} ; ex:copy {n}" if n % 2 else ""
            out.write(f"ex:item{n} ex:value {n} ; ex:decimal {n}.0{more} .\n")


def counting(bench: Bench, pattern: str, items: int, solutions: int) -> Job:
    query = bench.file(
        "operator.rq", f"PREFIX ex: <http://example.org/> SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
    )
    data = bench.file(f"items-{items}.ttl", partial(write_items, items))
    return Job(
        [bench.shaclrun, "--query", query, "-f", "csv", data],
        0,
        lambda out: out.split() == ["n", str(solutions)],
    )


def operators(bench: Bench) -> None:
    """Each operator at ten times the rows."""
    for name, (pattern, share) in PATTERNS.items():
        small, large = (counting(bench, pattern, items, int(items * share)) for items in (30_000, 300_000))
        bench.ratio(f"{name}: 300,000 / 30,000 rows", large, small, TENFOLD)
