"""Generated inputs, each with the answer that it must give."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.measure import Bench, Job

PREFIXES = """\
@prefix ex: <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
DECLARATIONS = (
    'ex:prefixes sh:declare [ sh:prefix "ex" ; sh:namespace "http://example.org/"^^xsd:anyURI ] .\n'
)


@dataclass(frozen=True)
class Workload:
    shapes: Path
    data: Path
    results: int

    def job(self, bench: Bench, *options: str) -> Job:
        return bench.validation(self.shapes, self.data, self.results, *options)


def rule(name: str, target: str, query: str) -> str:
    return (
        f"ex:{name} a sh:NodeShape ; {target} ;\n"
        f'  sh:rule [ a sh:SPARQLRule ; sh:prefixes ex:prefixes ; sh:construct """{query}""" ] .\n'
    )


def scatter(number: int, salt: int, size: int) -> int:
    """A fixed pseudo-random choice, so that references do not follow the order of the file."""
    return ((number * 2654435761 + salt * 40503) >> 7) % size


PEOPLE_CORE_SHAPES = """
ex:PersonShape a sh:NodeShape ; sh:targetClass ex:Person ;
  sh:property
    [ sh:path ex:name ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ; sh:minLength 3 ],
    [ sh:path ex:email ; sh:maxCount 1 ; sh:pattern "^[^@ ]+@[^@ ]+$" ],
    [ sh:path ex:age ; sh:datatype xsd:integer ; sh:minInclusive 0 ; sh:maxInclusive 150 ],
    [ sh:path ex:status ; sh:in ( ex:Active ex:Retired ) ],
    [ sh:path ex:worksFor ; sh:minCount 1 ; sh:class ex:Company ],
    [ sh:path ex:knows ; sh:nodeKind sh:IRI ; sh:class ex:Person ] .
"""
PEOPLE_SHAPES = (
    PEOPLE_CORE_SHAPES
    + """ex:PersonShape
  sh:sparql [ sh:prefixes ex:prefixes ; sh:message "Hired before being born." ; sh:select \"\"\"
    SELECT $this ?value WHERE { $this ex:born ?born ; ex:hired ?value FILTER (?value < ?born) }\"\"\" ] .
"""
)


PEOPLE_CONTEXT = {
    "@vocab": "http://example.org/",
    "ex": "http://example.org/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    **{name: {"@type": "@id"} for name in ("status", "worksFor", "knows")},
    **{name: {"@type": "xsd:dateTime"} for name in ("born", "hired")},
}


def _people_nodes(count: int) -> Iterator[dict[str, Any]]:
    """The companies and then the people, as JSON-LD under PEOPLE_CONTEXT."""
    companies = max(1, count // 1000)
    yield from ({"@id": f"ex:company{n}", "@type": "Company"} for n in range(companies))
    for n in range(count):
        born = 1940 + n % 60
        hired = born - 1 if n % 1000 == 2 else born + 20
        friend = scatter(n, 1, count)
        yield {
            "@id": f"ex:person{n}",
            "@type": "Person",
            "name": f"Person {n}",
            "email": f"person{n}@example.org",
            "age": 200 if n % 1000 == 1 else 20 + n % 60,
            "status": "ex:Active",
            "born": f"{born}-{1 + n % 12:02}-{1 + n % 28:02}T00:00:00Z",
            "hired": f"{hired}-01-{1 + n % 28:02}T09:00:00Z",
            "worksFor": f"ex:company{n % companies}",
            "knows": [f"ex:person{friend}", f"ex:person{(friend + 1) % count}"],
        }


def _node_as_turtle(node: dict[str, Any]) -> str:
    if node["@type"] == "Company":
        return f"{node['@id']} a ex:Company .\n"
    return (
        '{@id} a ex:Person ; ex:name "{name}" ; ex:email "{email}" ;\n'
        "  ex:age {age} ; ex:status {status} ;\n"
        '  ex:born "{born}"^^xsd:dateTime ;\n'
        '  ex:hired "{hired}"^^xsd:dateTime ;\n'
        "  ex:worksFor {worksFor} ;\n"
        "  ex:knows {knows[0]}, {knows[1]} .\n"
    ).format_map(node)


def converted(bench: Bench, turtle: Path, syntax: str, name: str) -> Path:
    """A Turtle file as rapper writes it in another syntax."""

    def convert(path: Path) -> None:
        with path.open("wb") as out:
            subprocess.run(["rapper", "-q", "-i", "turtle", "-o", syntax, turtle], stdout=out, check=True)

    return bench.file(name, convert)


def people(bench: Bench, triples: int, syntax: str = "turtle") -> Workload:
    """Ten triples a person, under Core and one SPARQL constraint. Two in a thousand are at fault.

    The syntax is turtle, json-ld, or rapper's rdfxml or rdfxml-abbrev.
    """
    count = triples // 10

    def write_turtle(path: Path) -> None:
        with path.open("w", encoding="utf-8") as out:
            out.write(PREFIXES)
            out.writelines(map(_node_as_turtle, _people_nodes(count)))

    def write_json_ld(path: Path) -> None:
        with path.open("w", encoding="utf-8") as out:
            out.write(f'{{"@context": {json.dumps(PEOPLE_CONTEXT)},\n"@graph": [')
            for position, node in enumerate(_people_nodes(count)):
                out.write((",\n" if position else "\n") + json.dumps(node, indent=2))
            out.write("\n]}\n")

    if syntax == "json-ld":
        data = bench.file(f"people-{triples}.jsonld", write_json_ld)
    else:
        data = bench.file(f"people-{triples}.ttl", write_turtle)
        if syntax != "turtle":
            data = converted(bench, data, syntax, f"people-{triples}-{syntax}.rdf")
    faults = len(range(1, count, 1000)) + len(range(2, count, 1000))
    return Workload(bench.file("people-shapes.ttl", PREFIXES + DECLARATIONS + PEOPLE_SHAPES), data, faults)


def people_in_files(bench: Bench, files: int, triples: int) -> Workload:
    """A folder of files that each stand on their own. One file in a hundred has a fault."""
    count = triples // 10

    def write(folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        for file in range(files):
            lines = [PREFIXES, f"ex:company{file} a ex:Company .\n"]
            for n in range(count):
                age = 200 if n == 0 and file % 100 == 0 else 20 + n
                lines.append(
                    f'ex:p{file}_{n} a ex:Person ; ex:name "Person {n}" ; ex:email "p{file}_{n}@ex.org" ;\n'
                    f"  ex:age {age} ; ex:status ex:Active ; ex:worksFor ex:company{file} ;\n"
                    f'  ex:born "{1940 + n}-01-01T00:00:00Z"^^xsd:dateTime ;\n'
                    f'  ex:hired "{1960 + n}-01-01T09:00:00Z"^^xsd:dateTime ;\n'
                    f"  ex:knows ex:p{file}_{(n + 1) % count}, ex:p{file}_{(n + 2) % count} .\n"
                )
            (folder / f"{file}.ttl").write_text("".join(lines), encoding="utf-8")

    shapes = bench.file("people-shapes.ttl", PREFIXES + DECLARATIONS + PEOPLE_SHAPES)
    return Workload(shapes, bench.file(f"people-{files}-files", write), len(range(0, files, 100)))


def closure(bench: Bench, nodes: int, *, doubling: bool = False, extra_rules: str = "") -> Workload:
    """The closure of a chain. The one result shows that the first node came to reach all the others."""
    first_step = "ex:reaches" if doubling else "ex:next"
    shapes = (
        rule(
            "Step",
            "sh:targetSubjectsOf ex:next",
            "CONSTRUCT { $this ex:reaches ?y } WHERE { $this ex:next ?y }",
        )
        + rule(
            "Recurse",
            "sh:targetSubjectsOf ex:next",
            f"CONSTRUCT {{ $this ex:reaches ?z }} WHERE {{ $this {first_step} ?y . ?y ex:reaches ?z }}",
        )
        + "ex:Whole a sh:PropertyShape ; sh:targetNode ex:n0 ;\n"
        + f"  sh:path ex:reaches ; sh:maxCount {nodes - 2} .\n"
    )
    name = f"closure-{nodes}-{int(doubling)}-{len(extra_rules)}-shapes.ttl"
    data = PREFIXES + "".join(f"ex:n{n} ex:next ex:n{n + 1} .\n" for n in range(nodes - 1))
    return Workload(
        bench.file(name, PREFIXES + DECLARATIONS + shapes + extra_rules),
        bench.file(f"chain-{nodes}.ttl", data),
        1,
    )


def idle_rules(count: int) -> str:
    """Rules that never match: some have no focus node, and the others wait for a predicate or a class."""
    forms = [
        ("sh:targetClass ex:Absent{n}", "$this ex:reaches ?y"),
        ("sh:targetSubjectsOf ex:reaches", "$this ex:reaches ?y . ?y ex:absent{n} ?z"),
        ("sh:targetSubjectsOf ex:next", "$this ex:reaches ?y . ?y a ex:Absent{n}"),
    ]
    return "".join(
        rule(
            f"Idle{n}",
            target.format(n=n),
            f"CONSTRUCT {{ $this ex:idle{n} ?y }} WHERE {{ {where.format(n=n)} }}",
        )
        for n in range(count)
        for target, where in [forms[n % len(forms)]]
    )


def joins(bench: Bench, members: int) -> Workload:
    """Rules that join three or four patterns over a network in which each member follows eight others."""

    def followed(member: int) -> set[int]:
        near = {(member + step) % members for step in (1, 2, 3)}
        return near | {scatter(member, salt * 7919, members) for salt in range(5)}

    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as out:
            out.write(PREFIXES)
            for n in range(members):
                others = ", ".join(f"ex:m{other}" for other in sorted(followed(n)))
                out.write(f"ex:m{n} a ex:Member ; ex:town ex:town{n // 50} ; ex:follows {others} .\n")

    target = "sh:targetClass ex:Member"
    shapes = (
        rule(
            "Triangle",
            target,
            "CONSTRUCT { $this ex:trusts ?c } WHERE { $this ex:follows ?b, ?c . ?b ex:follows ?c }",
        )
        + rule(
            "Suggestion",
            target,
            "CONSTRUCT { $this ex:mayKnow ?c } WHERE { $this ex:follows ?b ; ex:town ?t . ?b ex:follows ?c . "
            "?c ex:town ?t FILTER NOT EXISTS { $this ex:follows ?c } }",
        )
        + rule(
            "Square",
            target,
            "CONSTRUCT { $this a ex:Connected } WHERE { $this ex:trusts ?b . ?b ex:follows ?c . "
            "?c ex:follows ?d . $this ex:mayKnow ?d }",
        )
        + "ex:First a sh:NodeShape ; sh:targetNode ex:m0 ; sh:not [ sh:class ex:Connected ] .\n"
    )
    shapes_file = bench.file("joins-shapes.ttl", PREFIXES + DECLARATIONS + shapes)
    return Workload(shapes_file, bench.file(f"joins-{members}.ttl", write), 1)


def walks(bench: Bench, members: int) -> Workload:
    """The same network under a constraint that looks three steps ahead, and one that a member fails."""
    shapes = """
ex:Far a sh:PropertyShape ; sh:targetClass ex:Member ;
  sh:path ( ex:follows ex:follows ex:follows ) ; sh:minCount 3 ; sh:class ex:Member .
ex:First a sh:NodeShape ; sh:targetNode ex:m0 ; sh:class ex:Town .
"""
    return Workload(bench.file("walks-shapes.ttl", PREFIXES + shapes), joins(bench, members).data, 1)
