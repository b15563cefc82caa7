"""The way a constraint is written does not decide whether it finishes."""

from __future__ import annotations

import json
import runpy
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from bench.measure import Bench, Job, WrongAnswerError
from bench.workloads import PREFIXES

SIZES = (20_000, 200_000)
TENFOLD = 15
# A peak is compared with that of a run on the same data that does not do the thing in question.
MEMORY_GOAL = 2
TIMEOUT = 120
LIMIT_STATUS = 3

# From a size to the shapes, the data, further options and the number of results.
Generator = Callable[[int], tuple[str, str, list[str], int]]

# A child inherits the peak of its parent, so a small process stands between this one and the command.
PEAK_OF_COMMAND = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(os.waitstatus_to_exitcode(status), usage.ru_maxrss)"""


def shared_workloads(shared: Path) -> dict[str, Generator]:
    path = shared / "cliffs.py"
    return dict(runpy.run_path(str(path))["WORKLOADS"]) if path.is_file() else {}


def count_results(stats: Path) -> int:
    return sum(int(shape["results"]) for shape in json.loads(stats.read_text(encoding="utf-8"))["shapes"])


def counted(bench: Bench, name: str, shapes: str, data: str, results: int, *options: str) -> Job:
    """A run whose report is written, but not kept."""
    stats = bench.scratch / "cliffs-stats.json"
    inputs = ("-s", bench.file(f"cliffs-{name}-shapes.ttl", shapes), bench.file(f"cliffs-{name}.ttl", data))
    fixed = ("--threads", "1", "--timeout", str(TIMEOUT), "-o", "/dev/null", "--stats-json", stats)
    return Job(
        [bench.shaclrun, *fixed, *options, *inputs],
        1 if results else 0,
        lambda _: count_results(stats) == results,
    )


def report_growth(bench: Bench, name: str, small: Job, large: Job) -> None:
    try:
        before, after = (cost.cpu_seconds for cost in bench.compare(small, large))
    except WrongAnswerError as error:
        if error.status != LIMIT_STATUS:
            raise
        bench.report(name, float("inf"), TENFOLD, "stopped at a limit")
    else:
        bench.report(name, after / before, TENFOLD, f"{after:.3f} s / {before:.3f} s of CPU")


def workload_growth(bench: Bench, name: str, generate: Generator) -> None:
    jobs = []
    for size in SIZES:
        shapes, data, options, results = generate(size)
        jobs.append(counted(bench, str(size), shapes, data, results, *options))
    report_growth(bench, f"{name}: 200,000 / 20,000", *jobs)


def peak_of(job: Job) -> int:
    """In megabytes."""
    command = [sys.executable, "-I", "-S", "-c", PEAK_OF_COMMAND, *job.command]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    status, kilobytes = map(int, run.stdout.split())
    if status != job.status or (job.check and not job.check("")):
        raise WrongAnswerError(f"{' '.join(map(str, job.command))}\nexit status {status}\n{run.stderr}")
    return kilobytes >> 10


def report_memory(bench: Bench, name: str, job: Job, baseline: int) -> None:
    peak = peak_of(job)
    bench.report(name, peak / baseline, MEMORY_GOAL, f"{peak} MB / {baseline} MB")


def store_growth(bench: Bench) -> None:
    store = bench.scratch / "cliffs.db"
    shapes = f"""{PREFIXES}ex:S sh:targetSubjectsOf ex:n ;
    sh:rule [ a sh:SPARQLRule ; sh:construct '''CONSTRUCT {{
      ex:hub ex:has $this, ?n, _:b . _:b a ex:Note ; ex:text ?n ; ex:next [] }} {{ $this ex:n ?n }}''' ] ."""

    def has_all(triples: int) -> Callable[[str], bool]:
        def check(_: str) -> bool:
            query = bench.file("cliffs.rq", "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
            command = [str(bench.shaclrun), "--query", str(query), "-f", "csv", f"librdf:sqlite:{store}"]
            said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
            store.unlink()
            return said.split() == ["n", str(triples)]

        return check

    jobs = []
    store.unlink(missing_ok=True)
    for size in (2_000, 20_000):
        data = bench.file(
            f"cliffs-{size}.ttl", shapes + "".join(f"ex:i{i} ex:n {i} .\n" for i in range(size))
        )
        options = ("--timeout", str(TIMEOUT), "--rules-only", "--inferred", f"librdf:sqlite:{store}")
        jobs.append(Job([bench.shaclrun, *options, data], 0, has_all(6 * size)))
    report_growth(bench, "writing an SQLite store: 120,000 / 12,000 triples", *jobs)


def regex_memory(bench: Bench) -> None:
    data = f'{PREFIXES}ex:a ex:text "{"ab cd " * 3_500_000}" .'

    def checking(constraint: str) -> Job:
        return counted(bench, "text", f"{PREFIXES}ex:S sh:targetObjectsOf ex:text ; {constraint} .", data, 0)

    def in_query(test: str) -> Job:
        return checking(f"sh:sparql [ sh:select '''SELECT $this {{ FILTER ({test}) }}''' ]")

    baseline = peak_of(checking('sh:pattern "^[a-d ]*$"'))
    report_memory(
        bench, "sh:pattern on 20 MB: group / class", checking('sh:pattern "^(a|b|[cd]| )*$"'), baseline
    )
    report_memory(
        bench, "REGEX on 20 MB: groups / class", in_query('!REGEX($this, "^(?:(ab|cd)+ ?)+$")'), baseline
    )
    report_memory(
        bench,
        "REPLACE on 20 MB: groups / class",
        in_query('REPLACE($this, "((ab|cd) )+", "$2") != "cd"'),
        baseline,
    )


def report_formats(bench: Bench) -> None:
    count = 1_000_000
    data = PREFIXES + "".join(f"ex:i{i} a ex:Item ; ex:value {i} .\n" for i in range(count))
    shapes = (
        PREFIXES + "ex:S sh:targetClass ex:Item ; sh:property [ sh:path ex:value ; sh:datatype xsd:%s ] ."
    )
    baseline = peak_of(counted(bench, "items", shapes % "integer", data, 0))
    for name in (
        "text",
        "table",
        "json",
        "html",
        "sarif",
        "junit",
        "turtle",
        "ntriples",
        "rdfxml",
        "json-ld",
    ):
        job = counted(bench, "items", shapes % "string", data, count, "-f", name)
        report_memory(bench, f"peak for a million results as {name} / for none", job, baseline)


OWN_WORKLOADS = {"sqlite_store": store_growth, "long_regex": regex_memory, "large_report": report_formats}


def cliffs(bench: Bench) -> None:
    """Each workload of the shared cliffs.py at ten times the size; stores, regexes and reports."""
    chosen = bench.options.workloads
    workloads = shared_workloads(bench.shared)
    if not workloads:
        print(f"The shared workloads: skipped, because there is no {bench.shared / 'cliffs.py'}")
    for name, generate in workloads.items():
        if not chosen or name in chosen:
            workload_growth(bench, name, generate)
    for name, measure in OWN_WORKLOADS.items():
        if not chosen or name in chosen:
            measure(bench)
