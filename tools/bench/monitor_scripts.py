"""Scripts of edits, each of which ends with the data that it began with.

A script has a transaction on each line. Each edit in it is five fields between tabs: A or D, subject,
predicate, object, and the object's datatype or "-" for an IRI.

monitor_edits.c, monitor_call.py and peers_rdf4j.java take SHAPES DATA MODE SCRIPT SECONDS. MODE is "apply",
or "guard" to refuse new violations. They repeat the script for SECONDS to warm up, and then print a line for
each transaction: its seconds, 1 if it was applied, the results added and removed, and the bytes held.
With the MODE "once" or "again" and no script, the first prints the seconds and results of whole runs.
"""

from __future__ import annotations

import json
import random
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from bench import plans
from bench.measure import Bench

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
TIME = "http://www.w3.org/2006/time#"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
IRI = "-"

Triple = tuple[str, str, str, str]

EQUIPMENT = """PREFIX brick: <https://brickschema.org/schema/Brick#>
SELECT ?box ?s ?p ?o { { SELECT ?box { ?box a brick:VAV } ORDER BY ?box LIMIT 20 }
  ?box brick:hasPoint? ?node .
  { ?node ?p ?o BIND (?node AS ?s) } UNION { ?s ?p ?node BIND (?node AS ?o) }
  FILTER (!isBlank(?s) && !isBlank(?o)) } ORDER BY ?box ?s ?p ?o"""


@dataclass(frozen=True)
class Transaction:
    kind: str
    sign: str
    triples: list[Triple]
    gain: int | None = None  # in results, where that is known

    def line(self) -> str:
        return "\t".join(field for triple in self.triples for field in (self.sign, *triple)) + "\n"


def there_and_back(
    kinds: tuple[str, str], sign: str, triples: list[Triple], gain: int | None
) -> Iterator[Transaction]:
    yield Transaction(kinds[0], sign, triples, gain)
    yield Transaction(kinds[1], "D" if sign == "A" else "A", triples, gain and -gain)


def write(bench: Bench, script: Iterable[Transaction]) -> Path:
    path = bench.scratch / "edits.tsv"
    with path.open("w", encoding="utf-8") as out:
        out.writelines(transaction.line() for transaction in script)
    return path


def people(triples: int, count: int, *, guarded: bool = False) -> Iterator[Transaction]:
    """One triple at a time, about people who conform. A guarded violation is refused, so is not undone."""
    rng, size = random.Random(1), triples // 10
    for number in range(count):
        n = rng.choice([each for each in rng.sample(range(size), 9) if each % 1000 not in (1, 2)])
        person, stranger = f"{EX}person{n}", f"{EX}stranger{number}"
        changes: tuple[tuple[str, Triple, int], ...] = (
            ("A", (person, EX + "knows", person, IRI), 0),
            ("A", (person, EX + "age", str(number % 20), XSD + "integer"), 0),
            ("D", (person, EX + "email", f"person{n}@example.org", XSD + "string"), 0),
            ("A", (person, EX + "age", str(200 + number), XSD + "integer"), 1),
            ("A", (person, EX + "knows", stranger, IRI), 1),
            ("D", (person, EX + "name", f"Person {n}", XSD + "string"), 1),
        )
        sign, triple, gain = changes[number % len(changes)]
        there, back = there_and_back(("one triple", "one triple"), sign, [triple], gain)
        yield from (there,) if guarded and gain else (there, back)


def equipment(bench: Bench, data: Path) -> Iterator[Transaction]:
    """A VAV box with its points, and the links to them: one of the building's, and a new one like it."""
    command: list[str | Path] = [bench.shaclrun, "--no-rules", "--query", "-", "-f", "json", data]
    answer = subprocess.run(command, input=EQUIPMENT, capture_output=True, text=True, check=True).stdout
    boxes: dict[str, dict[Triple, None]] = {}
    for row in json.loads(answer)["results"]["bindings"]:
        box, subject, predicate, value = (row[name]["value"] for name in ("box", "s", "p", "o"))
        datatype = IRI if row["o"]["type"] == "uri" else row["o"].get("datatype", XSD + "string")
        boxes.setdefault(box, {})[subject, predicate, value, datatype] = None
    for triples in boxes.values():
        renamed = {subject: subject + "-new" for subject, predicate, _, _ in triples if predicate == TYPE}
        copy = [(renamed.get(s, s), p, renamed.get(o, o), datatype) for s, p, o, datatype in triples]
        yield from there_and_back(("adding equipment", "removing equipment"), "A", copy, None)
        yield from there_and_back(("removing equipment", "adding equipment"), "D", list(triples), None)


def _plan_triple(line: str) -> Triple:
    subject, predicate, value, _ = line.split()
    text, _, datatype = value.partition("^^xsd:")
    ends = (text.strip('"'), XSD + datatype) if datatype else (EX + value[1:], IRI)
    return (EX + subject[1:], TIME + predicate.removeprefix("time:"), *ends)


def tasks(size: int, count: int) -> Iterator[Transaction]:
    """One of the plan's tasks, and a new one that fits between two of them."""
    lines = list(plans.statements(size, overrun=False))
    for n in random.Random(1).sample(range(size - 3), count):
        name = f":new{n}"
        new = [
            plans.lasts(name[1:], 1),
            f"{name} time:intervalIn :whole .",
            f":t{n} time:intervalMeets {name} .",
            f"{name} time:intervalBefore :t{n + 3} .",
        ]
        own = [line for line in lines if f":t{n} " in line]
        yield from there_and_back(("adding a task", "removing a task"), "A", list(map(_plan_triple, new)), 0)
        yield from there_and_back(("removing a task", "adding a task"), "D", list(map(_plan_triple, own)), 0)
    late = [
        plans.lasts("late", 1),
        ":late time:intervalIn :whole .",
        f":t{size - 1} time:intervalMeets :late .",
    ]
    yield from there_and_back(
        ("adding a task that overruns", "removing that task"), "A", list(map(_plan_triple, late)), 1
    )
