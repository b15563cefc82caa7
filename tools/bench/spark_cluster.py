"""A standalone Spark cluster on loopback: a master and two workers of one core each."""

from __future__ import annotations

import os
import secrets
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from bench.measure import WrongAnswerError

LOOPBACK = "127.0.0.1"
WORKERS = 2
HEAP = "512m"
START_SECONDS = 120


def children(process: int) -> list[int]:
    found: list[int] = []
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        with suppress(OSError):  # the thread has ended
            found += map(int, listing.read_text().split())
    return found


def descendants(process: int) -> list[int]:
    return [each for child in children(process) for each in (child, *descendants(child))]


def memory_of(processes: list[int]) -> int:
    """Their resident bytes, with each shared page divided among those that have it."""
    total = 0
    for process in processes:
        with suppress(OSError, IndexError):  # it has ended
            total += int(Path(f"/proc/{process}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) << 10
    return total


def cpu_seconds_of(processes: list[int]) -> dict[int, float]:
    seconds = {}
    for process in processes:
        with suppress(OSError, IndexError):
            user, system = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:13]
            seconds[process] = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
    return seconds


@dataclass
class Cluster:
    url: str
    workers: list[int]
    """Their process ids. A worker's children are its executors."""
    environment: dict[str, str]


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(30)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _await(process: subprocess.Popen[bytes], log: Path, text: str) -> None:
    deadline = time.monotonic() + START_SECONDS
    while text not in log.read_text(errors="replace"):
        if process.poll() is not None or time.monotonic() > deadline:
            raise WrongAnswerError(f"Spark did not start:\n{log.read_text(errors='replace')[-2000:]}")
        time.sleep(0.2)


def _settings() -> str:
    """A master and a worker always have a web page. The filter refuses every request for it."""
    return f"""
spark.authenticate true
spark.authenticate.secret {secrets.token_hex(32)}
spark.master.rest.enabled false
spark.ui.enabled false
spark.ui.killEnabled false
spark.ui.filters org.apache.spark.ui.JWSFilter
spark.org.apache.spark.ui.JWSFilter.param.secretKey {secrets.token_hex(32)}
spark.driver.host {LOOPBACK}
spark.driver.bindAddress {LOOPBACK}
spark.executor.memory {HEAP}
spark.executor.extraJavaOptions -XX:+UseSerialGC
spark.driver.extraJavaOptions -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
"""


@contextmanager
def standalone(python: Path, folder: Path) -> Iterator[Cluster]:
    """The workers have PySpark and Arrow, but no libshacl until a driver sends it."""
    (home,) = python.parents[1].glob("lib/python*/site-packages/pyspark")
    (folder / "spark-defaults.conf").touch(0o600)
    (folder / "spark-defaults.conf").write_text(_settings())
    environment = {
        **{
            name: value
            for name, value in os.environ.items()
            if name not in ("PYTHONPATH", "LIBSHACL_LIBRARY")
        },
        **dict.fromkeys(("SPARK_LOCAL_IP", "SPARK_LOCAL_HOSTNAME"), LOOPBACK),
        **dict.fromkeys(("SPARK_CONF_DIR", "SPARK_LOCAL_DIRS"), str(folder)),
        "SPARK_HOME": str(home),
        "SPARK_DAEMON_MEMORY": "128m",
        "SPARK_DAEMON_JAVA_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "PYSPARK_PYTHON": str(python),
    }
    with ExitStack() as running:

        def start(name: str, kind: str, ready: str, *arguments: str | Path) -> int:
            log = folder / f"{name}.log"
            command: list[str | Path] = [
                home / "bin/spark-class",
                f"org.apache.spark.deploy.{kind}",
                "--host",
                LOOPBACK,
            ]
            with log.open("wb") as out:
                process = subprocess.Popen(
                    [*command, "--webui-port", "0", *arguments],
                    env=environment,
                    stdout=out,
                    stderr=out,
                    cwd=folder,
                )
            running.callback(_stop, process)
            _await(process, log, ready)
            return process.pid

        port = _free_port()
        url = f"spark://{LOOPBACK}:{port}"
        start("master", "master.Master", "ALIVE", "--port", str(port))
        workers = [
            start(
                name,
                "worker.Worker",
                "Successfully registered",
                "-c",
                "1",
                "-m",
                HEAP,
                "-d",
                folder / name,
                url,
            )
            for name in (f"worker{number}" for number in range(WORKERS))
        ]
        yield Cluster(url, workers, environment)
