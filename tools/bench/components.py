"""What SHACL 1.2 Core adds takes time in proportion to the data."""

from __future__ import annotations

from dataclasses import dataclass

from bench.cliffs import counted
from bench.measure import Bench
from bench.workloads import PREFIXES

TENFOLD = 13


@dataclass(frozen=True)
class Workload:
    """Every hundredth item is described by `bad`, and gives one result."""

    shapes: str
    good: str  # Turtle, in which {i} is the item's number and {j} the next one
    bad: str
    size: int = 200_000

    def data(self, size: int) -> str:
        return "".join(
            f"ex:i{i} a ex:Item ; {(self.good if i % 100 else self.bad).format(i=i, j=i + 1)} .\n"
            for i in range(size)
        )


def on_item(constraint: str) -> str:
    return f"ex:S a sh:NodeShape ; sh:targetClass ex:Item ; {constraint} ."


def on_p(constraint: str) -> str:
    return on_item(f"sh:property [ sh:path ex:p ; {constraint} ]")


def needing_p(shape: str, good: str, bad: str) -> Workload:
    return Workload(f"{shape} ; sh:property [ sh:path ex:p ; sh:minCount 1 ] .", good, bad)


WORKLOADS = {
    "uniqueValuesFor": Workload(
        on_item("sh:uniqueValuesFor ( ex:p ex:q )"), "ex:p {i} ; ex:q 1", "ex:p 0 ; ex:q 0", 1_000_000
    ),
    "class": Workload(on_p("sh:class ( ex:Other ex:Item )"), "ex:p ex:i{i}", "ex:p ex:x"),
    "datatype": Workload(on_p("sh:datatype ( xsd:string xsd:integer )"), "ex:p {i}", "ex:p 0.5"),
    "nodeKind": Workload(
        on_p("sh:nodeKind ( sh:IRI sh:TripleTerm )"), "ex:p <<( ex:a ex:b {i} )>>", "ex:p 0"
    ),
    "singleLine": Workload(on_p("sh:singleLine true"), 'ex:p "line {i}"', r'ex:p "line\n{i}"'),
    "rootClass": Workload(
        on_p("sh:rootClass ex:c0"),
        "ex:p ex:c{j} . ex:c{j} rdfs:subClassOf ex:c{i}",
        "ex:p ex:x . ex:c{j} rdfs:subClassOf ex:c{i}",
    ),
    "equals": Workload(on_p("sh:equals ( ex:q ex:r )"), "ex:p {i} ; ex:q [ ex:r {i} ]", "ex:p {i}"),
    "subsetOf": Workload(on_p("sh:subsetOf ( ex:q ex:r )"), "ex:p {i} ; ex:q [ ex:r {i}, {j} ]", "ex:p {i}"),
    "minListLength": Workload(on_p("sh:minListLength 2"), "ex:p ( {i} {j} )", "ex:p ( {i} )"),
    "maxListLength": Workload(on_p("sh:maxListLength 1"), "ex:p ( {i} )", "ex:p ( {i} {j} )"),
    "uniqueMembers": Workload(on_p("sh:uniqueMembers true"), "ex:p ( {i} {j} )", "ex:p ( {i} {i} )"),
    "memberShape": Workload(on_p("sh:memberShape [ sh:minInclusive 0 ]"), "ex:p ( {i} {j} )", "ex:p ( -1 )"),
    "someValue": Workload(on_p("sh:someValue [ sh:minInclusive 0 ]"), "ex:p -1, {i}", "ex:p -1"),
    "reifierShape": Workload(
        on_p("sh:reifierShape [ sh:class ex:Note ]"), "ex:p {i} {{| a ex:Note |}}", "ex:p {i} ~ ex:r{i}"
    ),
    "reificationRequired": Workload(on_p("sh:reificationRequired true"), "ex:p {i} ~ ex:r{i}", "ex:p {i}"),
    "ByTypes": Workload(
        "ex:Item a sh:ShapeClass ; sh:closed sh:ByTypes ; sh:property [ sh:path ex:p ] .",
        "ex:p {i}",
        "ex:q {i}",
    ),
    "nodeByExpression": Workload(
        on_item("sh:nodeByExpression [ sh:path ex:kind ]") + "ex:T sh:nodeKind sh:IRI . ex:U sh:in () .",
        "ex:kind ex:T",
        "ex:kind ex:U",
    ),
    "values": Workload(on_p("sh:values [ sh:path ex:q ] ; sh:minCount 2"), "ex:p -1 ; ex:q {i}", "ex:q {i}"),
    "defaultValue": Workload(on_p("sh:defaultValue 0 ; sh:minInclusive 0"), "ex:q {i}", "ex:p -1"),
    "targetWhere": needing_p("ex:S sh:targetWhere [ sh:path ex:q ; sh:minCount 1 ]", "ex:r {i}", "ex:q {i}"),
    "shape": needing_p("ex:S a sh:NodeShape", "sh:shape ex:S ; ex:p {i}", "sh:shape ex:S"),
}


def measure(bench: Bench, name: str, workload: Workload) -> None:
    sizes = (workload.size // 10, workload.size)
    options = ("--shacl-version", "1.2")
    jobs = [
        counted(
            bench,
            str(size),
            PREFIXES + workload.shapes,
            PREFIXES + workload.data(size),
            size // 100,
            *options,
        )
        for size in sizes
    ]
    before, after = (cost.cpu_seconds for cost in bench.compare(*jobs))
    detail = f"{after:.3f} s / {before:.3f} s of CPU"
    bench.report(f"sh:{name}: {sizes[1]:,} / {sizes[0]:,} nodes", after / before, TENFOLD, detail)


def components(bench: Bench) -> None:
    """Each component and target that SHACL 1.2 adds or widens, at ten times the size."""
    for name, workload in WORKLOADS.items():
        measure(bench, name, workload)
