"""The goals for builtin:allen, builtin:fluents and builtin:temporal-entailment."""

from __future__ import annotations

import datetime
import itertools
import random
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from bench import workloads
from bench.core_goals import MILLION, TENFOLD
from bench.measure import Bench, Job, parsing

PREFIXES = (
    workloads.PREFIXES
    + """\
@prefix fl: <urn:libshacl:fluents#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix te: <urn:libshacl:temporal-entailment#> .
@prefix time: <http://www.w3.org/2006/time#> .
"""
)
# By how x's beginning and end compare with y's, where the two intervals have a part in common.
SHARING = {
    (-1, -1): "Overlaps",
    (-1, 0): "FinishedBy",
    (-1, 1): "Contains",
    (0, -1): "Starts",
    (0, 0): "Equals",
    (0, 1): "StartedBy",
    (1, -1): "During",
    (1, 0): "Finishes",
    (1, 1): "OverlappedBy",
}
AT_MOST_FIVE = (
    "ex:EmployeeShape sh:targetClass ex:Employee ; sh:property [ sh:path ex:worksFor ; fl:maxAtOnce 5 ] .\n"
)
AT_LEAST_ONE = (
    "ex:CompanyShape sh:targetClass ex:Company ; sh:property [ sh:path ex:employs ; fl:minAtOnce 1 ] .\n"
)
SCHEMA = """\
ex:worksFor rdfs:domain ex:Employee ; a te:ContinuousProperty .
ex:Employee rdfs:subClassOf ex:Person .
ex:marriedTo a owl:SymmetricProperty, owl:FunctionalProperty .
ex:locatedIn a owl:TransitiveProperty .
ex:salary a owl:FunctionalProperty .
ex:manages rdfs:subPropertyOf ex:knows .
"""


def generated(bench: Bench, name: str, lines: Iterator[str]) -> Path:
    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as out:
            out.write(PREFIXES)
            out.writelines(lines)

    return bench.file(name, write)


def relation(x: list[int], y: list[int]) -> str:
    if x[1] <= y[0]:
        return "Meets" if x[1] == y[0] else "Before"
    if y[1] <= x[0]:
        return "MetBy" if y[1] == x[0] else "After"
    return SHARING[(x[0] > y[0]) - (x[0] < y[0]), (x[1] > y[1]) - (x[1] < y[1])]


def network(bench: Bench, size: int) -> Job:
    """Undated intervals. Those with neighbouring end points are related, which forces all other pairs."""
    rng = random.Random(size)
    intervals = [sorted(rng.sample(range(4 * size), 2)) for _ in range(size)]
    owners = [n for _, n in sorted((point, n) for n, ends in enumerate(intervals) for point in ends)]
    pairs = {(x, y) for x, y in zip(owners, owners[1:]) if x != y}
    lines = (
        f"ex:i{x} time:interval{relation(intervals[x], intervals[y])} ex:i{y} .\n" for x, y in sorted(pairs)
    )
    expected = {
        f"<http://example.org/i{x}> <http://www.w3.org/2006/time#interval"
        f"{relation(intervals[x], intervals[y])}> <http://example.org/i{y}> ."
        for x, y in itertools.permutations(range(size), 2)
        if (x, y) not in pairs
    }
    data = generated(bench, f"allen-{size}.ttl", lines)
    command: list[str | Path] = [
        bench.shaclrun,
        "-s",
        "builtin:allen",
        "--rules-only",
        "-f",
        "ntriples",
        data,
    ]
    return Job(command, 0, lambda output: set(output.splitlines()) == expected)


def employments(bench: Bench, count: int, each: int) -> Job:
    """Each person has `each` jobs, five at a time. Every thousandth lasts long enough to be a sixth."""

    def day(number: int) -> str:
        return f'"{datetime.date(1900, 1, 1) + datetime.timedelta(days=number)}"^^xsd:date'

    def lines() -> Iterator[str]:
        yield "ex:worksFor rdfs:domain ex:Employee .\n"
        for n in range(count):
            person, job = divmod(n, each)
            start = workloads.scatter(person, 1, 10_000) + 4 * job
            yield (
                f"ex:job{n} fl:timeSliceOf ex:person{person} ; fl:interval ex:term{n} ;"
                f" ex:worksFor ex:post{n} .\n"
                f"ex:post{n} fl:timeSliceOf ex:company{n % 997} ; fl:interval ex:term{n} .\n"
                f"ex:term{n} time:hasBeginning [ time:inXSDDate {day(start)} ] ;\n"
                f"  time:hasEnd [ time:inXSDDate {day(start + (22 if n % 1000 == 0 else 19))} ] .\n"
            )

    shapes = bench.file("at-most-five.ttl", PREFIXES + AT_MOST_FIVE)
    data = generated(bench, f"employments-{count}-{each}.ttl", lines())
    return bench.validation(shapes, data, count // 1000, "-s", "builtin:fluents")


def timed_facts(bench: Bench, count: int) -> Job:
    """Ten facts a person, which entail nine more. One person in a thousand has two salaries at once."""

    def lines() -> Iterator[str]:
        yield SCHEMA
        for n in range(count // 10):
            first = datetime.date(1950, 1, 1) + datetime.timedelta(days=workloads.scatter(n, 1, 20_000))
            for subject, predicate, value, begin, end in (
                (f"person{n}", "worksFor", f"ex:company{n % 997}", 0, 900),
                (f"person{n}", "worksFor", f"ex:company{n % 997}", 800, 2000),
                (f"person{n}", "marriedTo", f"ex:spouse{n}", 100, 5000),
                (f"person{n}", "salary", "1000", 0, 999),
                (f"person{n}", "salary", "2000", 900 if n % 1000 == 0 else 1000, 2000),
                (f"person{n}", "manages", f"ex:person{workloads.scatter(n, 2, count // 10)}", 500, 1500),
                (f"person{n}", "owns", f"ex:chair{n}", 0, 3000),
                (f"person{n}", "livesIn", f"ex:town{n % 101}", 0, 9000),
                (f"chair{n}", "locatedIn", f"ex:office{n}", 300, 3000),
                (f"office{n}", "locatedIn", f"ex:building{n % 101}", 0, 2500),
            ):
                dates = [first + datetime.timedelta(days=days) for days in (begin, end)]
                yield (
                    f"[] te:subject ex:{subject} ; te:predicate ex:{predicate} ; te:object {value} ;"
                    f' te:begin "{dates[0]}"^^xsd:date ; te:end "{dates[1]}"^^xsd:date .\n'
                )

    data = generated(bench, f"timed-facts-{count}.ttl", lines())
    return bench.validation("builtin:temporal-entailment", data, count // 10_000)


def dated(number: int) -> str:
    return f'"{datetime.date(1980, 1, 1) + datetime.timedelta(days=number)}"^^xsd:date'


def fluent(subject: str, predicate: str, value: str, start: int, end: int) -> str:
    interval = f"[ fl:start {dated(start)} ; fl:end {dated(end)} ]"
    return f"ex:{subject} ex:{predicate} [ fl:interval {interval} ; ex:{predicate} ex:{value} ] .\n"


def overlapping_facts(count: int, values: int) -> Iterator[str]:
    """Facts of one subject and predicate, which all have a day in common."""
    rng = random.Random(count)
    for n in range(count):
        yield (
            f"[] te:subject ex:ada ; te:predicate ex:worksFor ; te:object ex:company{n % values} ;"
            f" te:begin {dated(rng.randrange(3000))} ; te:end {dated(rng.randrange(3000, 7000))} .\n"
        )


def one_under_many_names(count: int) -> Iterator[str]:
    yield "ex:worksFor a owl:FunctionalProperty .\n"
    yield from overlapping_facts(count, count)


def merging_periods(count: int) -> Iterator[str]:
    yield "ex:worksFor a te:ContinuousProperty .\n"
    yield from overlapping_facts(count, 1)


def one_employer(count: int) -> Iterator[str]:
    """Four jobs in a row for each person. The founder stays throughout."""
    rng = random.Random(count)
    yield "ex:worksFor a owl:FunctionalProperty ; rdfs:range ex:Company ; owl:inverseOf ex:employs .\n"
    yield fluent("founder", "worksFor", "acme", -1, 12_000)
    for person in range(count // 4):
        days = sorted(rng.sample(range(0, 11_000, 3), 5))
        for start, end in itertools.pairwise(days):
            yield fluent(f"person{person}", "worksFor", "acme", start, end - 1)


def organisation_chart(count: int) -> Iterator[str]:
    """Each unit is part of three in turn, from the level above, which has a fifth as many."""
    rng = random.Random(count)
    yield "ex:partOf a owl:TransitiveProperty .\n"
    for unit in range(1, count // 3):
        for start, end in itertools.pairwise([0, *sorted(rng.sample(range(3, 9_998, 3), 2)), 10_001]):
            parent = rng.randint(unit // 10, (unit - 1) // 5) if unit > 10 else 0
            yield fluent(f"unit{unit}", "partOf", f"unit{parent}", start, end - 1)


def colleagues(count: int) -> Iterator[str]:
    """Each person has two colleagues for some years, and so nearly all others for part of that time."""
    rng = random.Random(count)
    yield "ex:colleague a owl:TransitiveProperty, owl:SymmetricProperty .\n"
    people = count // 2
    for n in range(count):
        other = (n // 2 + rng.randrange(1, people)) % people
        yield fluent(
            f"person{n // 2}", "colleague", f"person{other}", rng.randrange(2000), rng.randrange(2500, 5000)
        )


def triples_in_and_out(bench: Bench, arguments: list[str | Path], data: Path) -> int:
    """The size of a run: the triples that it reads, and those that it infers for its user."""
    runs: list[list[str | Path]] = [
        ["rapper", "-q", "-i", "turtle", "-o", "ntriples", data],
        [bench.shaclrun, *arguments, "--rules-only", "-f", "ntriples", data],
    ]
    return sum(subprocess.run(run, check=True, stdout=subprocess.PIPE).stdout.count(b"\n") for run in runs)


def crowded(
    bench: Bench, kind: Callable[[int], Iterator[str]], count: int, bundle: str, shapes: str = ""
) -> None:
    """An input in which many periods meet: its time, and how that grows at ten times the size."""
    name = kind.__name__.replace("_", " ")
    arguments: list[str | Path] = ["-s", f"builtin:{bundle}"]
    if shapes:
        arguments += ["-s", bench.file(f"{kind.__name__}-shapes.ttl", PREFIXES + shapes)]
    files = [generated(bench, f"{kind.__name__}-{size}.ttl", kind(size)) for size in (count, 10 * count)]
    small, large = (Job([bench.shaclrun, *arguments, data]) for data in files)
    yardstick = parsing(workloads.people(bench, MILLION).data)
    bench.ratio(f"{name}, {count:,} facts / a million triples parsed", small, yardstick, 1)
    fewer, more = (triples_in_and_out(bench, arguments, data) for data in files)
    costs = bench.compare(small, large)
    detail = f"{costs[1].seconds:.3f} s for {more:,} triples / {costs[0].seconds:.3f} s for {fewer:,}"
    growth = (costs[1].seconds / more) / (costs[0].seconds / fewer)
    bench.report("  time a triple, at ten times the size", growth, 1.5, detail)


def allen(bench: Bench) -> None:
    """All relations among 500 intervals."""
    yardstick = parsing(workloads.people(bench, MILLION).data)
    bench.ratio(
        "all relations of 500 intervals / a million triples parsed", network(bench, 500), yardstick, 5
    )


def fluents(bench: Bench) -> None:
    """At most five employers at once, and periods that crowd together."""
    small, large = (employments(bench, count, 10) for count in (10_000, 100_000))
    bench.ratio("at most 5 at once: 100,000 / 10,000 employments", large, small, TENFOLD)
    small, large = (employments(bench, count, count) for count in (10_000, 100_000))
    bench.ratio("the same, all of one person", large, small, TENFOLD)
    crowded(bench, one_employer, 2000, "fluents", AT_LEAST_ONE)
    crowded(bench, organisation_chart, 6000, "fluents")
    crowded(bench, colleagues, 20, "fluents")


def entailment(bench: Bench) -> None:
    """Entailment over timed facts."""
    small, large = (timed_facts(bench, count) for count in (MILLION // 10, MILLION))
    bench.ratio("entailment: a million / 100,000 timed facts", large, small, TENFOLD)
    crowded(bench, one_under_many_names, 100, "temporal-entailment")
    crowded(bench, merging_periods, 2000, "temporal-entailment")
