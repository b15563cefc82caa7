"""The goals for Spark, on a real cluster. Each run is made once, as it takes minutes."""

from __future__ import annotations

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from bench import workloads
from bench.core_goals import MILLION, TENFOLD
from bench.measure import Bench, Cost, Job, WrongAnswerError
from bench.spark_cluster import Cluster, children, cpu_seconds_of, descendants, memory_of, standalone
from bench.workloads import Workload

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("pyspark==4.3.0", "pyarrow==26.0.1", "pandas<3")
WORKER_CAP = 1 << 30
"""For an executor and its Python processes. Java's heap is held to half of it, and the whole is measured."""
PARTITION_LIMIT = "128m"
ARTICLES, ARTICLE_BYTES = 100_000, 33_000
LONGEST_RUN_SECONDS = 1800

ARTICLE_SHAPES = f"""
ex:ArticleShape sh:targetClass ex:Article ; sh:property
  [ sh:path ex:text ; sh:minCount 1 ; sh:maxLength {ARTICLE_BYTES} ],
  [ sh:path ex:cites ; sh:class ex:Article ],
  [ sh:path ex:journal ; sh:class ex:Journal ] .
"""


def articles(bench: Bench) -> Workload:
    """Long texts make a graph that is large in memory but quick to shuffle. All are in one journal, a hub."""

    def write(path: Path) -> None:
        chance = random.Random(1)
        words = ["".join(chance.choices("etaoinshrdlu", k=chance.randint(2, 9))) for _ in range(5000)]
        prose = " ".join(chance.choices(words, k=MILLION))
        ex, is_a = "http://example.org/", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
        with path.open("w", encoding="utf-8") as out:
            out.write(f"<{ex}journal> {is_a} <{ex}Journal> .\n")
            for n in range(ARTICLES):
                start = chance.randrange(len(prose) - 2 * ARTICLE_BYTES)
                text = f"{n:08}{prose[start : start + ARTICLE_BYTES - 8 + (n % 1000 == 1)]}"
                cited = ARTICLES if n % 1000 == 2 else workloads.scatter(n, 1, ARTICLES)
                out.write(
                    f'_:a{n} {is_a} <{ex}Article> .\n_:a{n} <{ex}text> "{text}" .\n'
                    f"_:a{n} <{ex}cites> _:a{cited} .\n_:a{n} <{ex}journal> <{ex}journal> .\n"
                )

    shapes = bench.file("article-shapes.ttl", workloads.PREFIXES + ARTICLE_SHAPES)
    return Workload(shapes, bench.file(f"articles-{ARTICLES}.nt", write), 2 * ARTICLES // 1000)


def people(bench: Bench, triples: int) -> Workload:
    turtle = workloads.people(bench, triples)
    data = workloads.converted(bench, turtle.data, "ntriples", f"people-{triples}.nt")
    return Workload(turtle.shapes, data, turtle.results)


def _python(bench: Bench) -> Path:
    home = bench.scratch / "spark-environment"
    if not (home / "bin/pip").exists():
        bench.run_once(Job([sys.executable, "-m", "venv", home]))
    bench.run_once(Job([home / "bin/pip", "install", "--quiet", *PACKAGES]))
    return home / "bin/python"


def _results(report: Path) -> Counter[tuple[str, ...]]:
    about: dict[str, dict[str, str]] = {}
    for line in report.read_text(encoding="utf-8").splitlines():
        subject, predicate, value = line.split(" ", 2)
        about.setdefault(subject, {})[predicate.rpartition("#")[2][:-1]] = value
    parts = ("conforms", "focusNode", "resultPath", "value", "sourceConstraintComponent", "resultMessage")
    return Counter(tuple(node.get(part, "") for part in parts) for node in about.values())


def _events(folder: Path) -> Iterator[dict[str, Any]]:
    for log in folder.glob("app-*"):
        yield from map(json.loads, log.read_text(encoding="utf-8").split("\n")[:-1])


def _counters_of_triples(plan: dict[str, Any]) -> Iterator[int]:
    """Of the shuffles whose rows are lines of N-Triples, with the few focus nodes that travel among them."""

    def has_lines(node: dict[str, Any]) -> bool:
        is_known = node["nodeName"] == "Project" or len(node["children"]) == 0
        return "line#" in node["simpleString"] if is_known else any(map(has_lines, node["children"]))

    if plan["nodeName"] == "Exchange" and has_lines(plan):
        yield from (
            each["accumulatorId"] for each in plan["metrics"] if each["name"] == "shuffle records written"
        )
    for child in plan["children"]:
        yield from _counters_of_triples(child)


def _tally(folder: Path) -> Counter[str]:
    tally: Counter[str] = Counter()
    counters: set[int] = set()
    for event in _events(folder):
        tally[event["Event"]] += 1
        if "sparkPlanInfo" in event:
            counters.update(_counters_of_triples(event["sparkPlanInfo"]))
        if event["Event"] == "SparkListenerTaskEnd" and event["Task End Reason"]["Reason"] == "Success":
            written = event["Task Metrics"]["Shuffle Write Metrics"]
            tally.update(rows=written["Shuffle Records Written"], bytes=written["Shuffle Bytes Written"])
            updates = event["Task Info"]["Accumulables"]
            tally["triples"] += sum(int(each["Update"]) for each in updates if each["ID"] in counters)
    return tally


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    alone: Cost
    worker_bytes: int
    driver_bytes: int
    tally: Counter[str]


def _run(bench: Bench, cluster: Cluster, workload: Workload, kill_at_job: int | None = None) -> Run:
    """Validates with one process and then on the cluster, whose report must have the same results."""
    expected, actual, log = (bench.scratch / name for name in ("alone.nt", "spark.nt", "spark.log"))
    inputs: list[str | Path] = ["-s", workload.shapes, workload.data]
    alone = bench.run_once(Job([bench.shaclrun, "-f", "nt", "-o", expected, *inputs], 1))
    events = Path(tempfile.mkdtemp(dir=cluster.environment["SPARK_LOCAL_DIRS"]))
    settings = {
        "spark.libshacl.maxPartitionBytes": PARTITION_LIMIT,
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.cores.max": len(cluster.workers),
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": events,
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }
    command = [cluster.environment["PYSPARK_PYTHON"], "-B", "-m", "libshacl.spark", "--master", cluster.url]
    options = [f"--conf={name}={value}" for name, value in settings.items()]
    environment = {
        **cluster.environment,
        "PYTHONPATH": str(ROOT / "bindings/python"),
        "LIBSHACL_LIBRARY": str(bench.shaclrun.parents[1] / "lib/libshacl.so"),
    }
    started, worker_bytes, driver_bytes = time.perf_counter(), 0, 0
    cpu_seconds: dict[int, float] = {}
    with log.open("wb") as out:
        driver = subprocess.Popen(
            [*command, *options, "-o", actual, *inputs], env=environment, stdout=out, stderr=out
        )
    try:
        while driver.poll() is None and time.perf_counter() - started < LONGEST_RUN_SECONDS:
            time.sleep(1)
            at_driver, *at_workers = map(descendants, [driver.pid, *cluster.workers])
            worker_bytes = max(worker_bytes, *map(memory_of, at_workers))
            driver_bytes = max(driver_bytes, memory_of([driver.pid, *at_driver]))
            cpu_seconds.update(cpu_seconds_of([driver.pid, *at_driver, *chain(*at_workers)]))
            if (
                kill_at_job
                and sum(each.read_bytes().count(b"ListenerJobStart") for each in events.glob("app-*"))
                >= kill_at_job
            ):
                time.sleep(2)  # so that it has tasks and shuffle files to lose
                os.kill(children(cluster.workers[0])[0], signal.SIGKILL)
                kill_at_job = None
    finally:
        driver.kill()
    seconds = time.perf_counter() - started
    if (
        driver.wait() != 1
        or _results(actual) != _results(expected)
        or _results(actual).total() != workload.results + 1
    ):
        raise WrongAnswerError(f"Spark on {workload.data}:\n{log.read_text(errors='replace')[-3000:]}")
    return Run(seconds, sum(cpu_seconds.values()), alone, worker_bytes, driver_bytes, _tally(events))


def _describe(name: str, run: Run, triples: int, size: int) -> None:
    each = {kind: run.tally[kind] / triples for kind in ("triples", "rows", "bytes")}
    print(
        f"{name}: {run.seconds:.0f} s in {run.tally['SparkListenerJobStart']} jobs, "
        f"{run.seconds / run.alone.seconds:.0f} times one process's {run.alone.seconds:.2f} s\n"
        f"  CPU: {run.cpu_seconds:.0f} s, {run.cpu_seconds / run.alone.cpu_seconds:.0f} times one process's "
        f"{run.alone.cpu_seconds:.2f} s\n"
        f"  shuffled for each input triple of {size / triples:.0f} bytes: {each['triples']:.2f} triples, "
        f"{each['rows']:.2f} rows in all, {each['bytes']:.0f} bytes\n"
        f"  peak MB: one process {run.alone.peak_bytes >> 20}, a worker {run.worker_bytes >> 20}, "
        f"the driver {run.driver_bytes >> 20}",
        flush=True,
    )


def spark(bench: Bench) -> None:
    """A Spark cluster on loopback: growth, overhead, a graph too large for a worker, a killed executor."""
    python = _python(bench)
    with (
        tempfile.TemporaryDirectory(dir=bench.scratch) as folder,
        standalone(python, Path(folder)) as cluster,
    ):
        runs = []
        for triples in (MILLION // 2, 5 * MILLION):
            workload = people(bench, triples)
            runs.append(_run(bench, cluster, workload))
            _describe(f"{triples:,} triples", runs[-1], triples, workload.data.stat().st_size)
        small, large = (run.seconds for run in runs)
        bench.report(
            "Spark: five million / half a million triples",
            large / small,
            TENFOLD,
            f"{large:.0f} s / {small:.0f} s",
        )

        workload = articles(bench)
        run = _run(bench, cluster, workload, kill_at_job=runs[-1].tally["SparkListenerJobStart"] // 2)
        if not run.tally["SparkListenerExecutorRemoved"]:
            raise WrongAnswerError("the run ended before an executor was killed")
        _describe("articles, with an executor killed", run, 4 * ARTICLES, workload.data.stat().st_size)
        cap = f"{WORKER_CAP >> 20} MB"
        for name, size, goal, at_least in (
            ("one process's memory for the articles / a worker's cap", run.alone.peak_bytes, 3, True),
            (
                "a worker's memory in any run / its cap",
                max(each.worker_bytes for each in (*runs, run)),
                1,
                False,
            ),
        ):
            bench.report(name, size / WORKER_CAP, goal, f"{size >> 20} MB / {cap}", at_least=at_least)
