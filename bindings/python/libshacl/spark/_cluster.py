"""What the work needs of Spark: a session, tables without lineage, and tasks that have libshacl."""

from __future__ import annotations

import io
import json
import math
import os
import pickle
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import reduce
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pyarrow as pa
from py4j.protocol import Py4JError
from pyspark import StorageLevel, TaskContext, cloudpickle
from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as sql

from .. import _native
from ..errors import ArgumentError

LIMIT_SETTING = "spark.libshacl.maxPartitionBytes"

# Tables are partitioned once, and joined many times. Adaptive execution would forget how.
_SETTINGS = {
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.requireAllClusterKeysForCoPartition": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.execution.arrow.maxBytesPerBatch": "8m",
    "spark.sql.execution.arrow.useLargeVarTypes": "false",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.files.ignoreCorruptFiles": "false",
    "spark.sql.files.ignoreMissingFiles": "false",
}
_LEAST_BYTES_FOR_A_CORE = 16 << 20
_MOST_BROADCAST_BYTES = 64 << 20
_PACKAGE = Path(__file__).resolve().parents[1]

# A session has its own Python workers and compiled code, so ours is made once, as is the broadcast package.
_sessions: WeakKeyDictionary[SparkSession, tuple[SparkSession, Any]] = WeakKeyDictionary()

Task = Callable[[Iterator[pa.RecordBatch]], Iterator[pa.RecordBatch]]


def _packed_package() -> bytes:
    """What the wheel installed. Of a source tree, the same with the library that is in use."""
    files = {path.relative_to(_PACKAGE.parent): path for path in sorted(_PACKAGE.rglob("*.py"))}
    library = Path(_native.LIBRARY_PATH)
    if library.is_file():
        files[Path("libshacl/libshacl-bundled.so")] = library
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, path in files.items():
            archive.writestr(zipfile.ZipInfo(name.as_posix()), path.read_bytes())
    return packed.getvalue()


def _with_library(package: Any, version: str, pickled: bytes) -> Task:
    """The result is pickled by value, and so must name nothing of libshacl before it has unpacked that."""

    def run(batches: Iterator[Any]) -> Iterator[Any]:
        import importlib.util
        import sys
        import tempfile

        from pyspark import SparkFiles

        installed = importlib.util.find_spec("libshacl")
        if not installed or not installed.origin:  # any folder of that name is found, but has no origin
            root = SparkFiles.getRootDirectory()
            folder = os.path.abspath(os.path.join(root, "libshacl-" + version))
            if not os.path.isdir(folder):
                unpacked = tempfile.mkdtemp(dir=root)
                zipfile.ZipFile(io.BytesIO(package.value)).extractall(unpacked)
                try:
                    os.rename(unpacked, folder)
                except OSError:
                    if not os.path.isdir(folder):  # else another task was first
                        raise
            sys.path.insert(0, folder)
        found = importlib.import_module("libshacl").__version__
        if found != version:
            raise ImportError(f"an executor has libshacl {found}, but the driver has {version}")
        yield from pickle.loads(pickled)(batches)

    return run


def _copy_settings(wanted: dict[str, str], session: SparkSession) -> None:
    present = session.conf.getAll
    for name in present.keys() | wanted.keys():
        with suppress(AnalysisException):  # it is fixed for all sessions
            if name not in wanted:
                session.conf.unset(name)
            elif present.get(name) != wanted[name]:
                session.conf.set(name, wanted[name])


class Cluster:
    """A session of our own beside the caller's, whose settings and views stay as they are."""

    def __init__(self, callers: SparkSession) -> None:
        from .. import __version__

        if not isinstance(callers, SparkSession):
            raise ArgumentError(f"expected a SparkSession, not {type(callers).__name__}")
        if not hasattr(callers, "_jsparkSession"):
            raise ArgumentError("Spark Connect is not supported; make the session with a master's URL")
        self.callers = callers
        self.context = callers.sparkContext
        if callers not in _sessions:
            _sessions[callers] = callers.newSession(), self.context.broadcast(_packed_package())
        self.spark, self._package = _sessions[callers]
        _copy_settings({**callers.conf.getAll, **_SETTINGS}, self.spark)
        self.jvm: Any = self.context._jvm
        self.is_local = self.context.master.partition("[")[0] == "local"
        self.limit = self.setting_in_bytes(LIMIT_SETTING, "512m")
        """The most N-Triples that one partition is given."""
        self.broadcast_limit = min(self.limit // 8, _MOST_BROADCAST_BYTES)
        self._version = __version__
        self._held: list[Any] = []
        self.share_shuffles(0)

    def setting_in_bytes(self, name: str, default: str) -> int:
        text = str(self.callers.conf.get(name, default))
        number, unit = text.lower().rstrip("kmgtb"), text.lower().removesuffix("b").lstrip("0123456789")
        if not number.isdigit() or not int(number) or unit not in ("", *"kmgt"):
            raise ArgumentError(f"{name} must be a size such as 512m, not {text!r}")
        return int(number) << 10 * ("", *"kmgt").index(unit)

    def tasks_for(self, size: int) -> int:
        """How many tasks should share this many bytes of triples."""
        busy_cores: int = min(self.context.defaultParallelism, size // _LEAST_BYTES_FOR_A_CORE)
        return max(1, busy_cores, math.ceil(4 * size / self.limit))

    def share_shuffles(self, size: int) -> None:
        """Sets how many tasks the joins and aggregates have from now on."""
        self.spark.conf.set("spark.sql.shuffle.partitions", self.tasks_for(size))

    def is_local_path(self, path: str) -> bool:
        default = str(self.context._jsc.hadoopConfiguration().get("fs.defaultFS"))
        return default.startswith("file:") and not re.match(r"[A-Za-z][\w+.-]*:/", path)

    def keep(self, table: DataFrame) -> DataFrame:
        """Cuts the lineage. The next job must read all of the table, and so computes it.

        Without a checkpoint directory, a second copy lets the table survive the loss of an executor.
        """
        if self.context.getCheckpointDir():
            kept = table.checkpoint()
        else:
            copies = StorageLevel.DISK_ONLY if self.is_local else StorageLevel.DISK_ONLY_2
            kept = table.localCheckpoint(False, copies)
        self._held.append(kept)
        return kept

    def broadcast(self, value: object) -> Any:
        self._held.append(self.context.broadcast(value))
        return self._held[-1]

    def release(self, held: Any) -> None:
        """Frees what `keep` or `broadcast` gave. Spark itself would wait for Java's garbage collector."""
        self._held = [each for each in self._held if each is not held]
        if not isinstance(held, DataFrame):
            held.destroy()
            return
        rows = held._jdf.queryExecution().analyzed().rdd()
        if rows.getCheckpointFile().isDefined():
            self.remove(rows.getCheckpointFile().get())
        self.context._jsc.sc().unpersistRDD(rows.id(), False)

    @contextmanager
    def scratch(self) -> Iterator[list[DataFrame]]:
        """Releases what is kept meanwhile, but for the tables that are put in the list."""
        outer, self._held = self._held, []
        lasting: list[DataFrame] = []
        try:
            yield lasting
        finally:
            for held in self._held:
                if not any(held is each for each in lasting):
                    with suppress(Py4JError):  # Spark may have stopped, which is then the failure to report
                        self.release(held)
            self._held = outer + lasting

    def path(self, name: str) -> tuple[Any, Any]:
        """Hadoop's file system and path. The local one is taken without its files of checksums."""
        path = self.jvm.org.apache.hadoop.fs.Path(os.path.abspath(name) if self.is_local_path(name) else name)
        files = path.getFileSystem(self.context._jsc.hadoopConfiguration())
        return files.getRaw() if files.getUri().getScheme() == "file" else files, files.makeQualified(path)

    def remove(self, name: str) -> None:
        files, path = self.path(name)
        files.delete(path, True)

    def table(self, schema: pa.Schema, rows: Iterable[Sequence[Any]]) -> DataFrame:
        """A small table, for broadcast joins."""
        named = [dict(zip(schema.names, row)) for row in rows]
        return sql.broadcast(self.spark.createDataFrame(pa.Table.from_pylist(named, schema)))

    def map(self, table: DataFrame, task: Task, schema: pa.Schema) -> DataFrame:
        run = _with_library(self._package, self._version, cloudpickle.dumps(task))
        return table.mapInArrow(run, _columns(schema))

    def from_caller(self, table: DataFrame) -> DataFrame:
        return _moved(table, self.spark)

    def for_caller(self, table: DataFrame) -> DataFrame:
        return _moved(table, self.callers)


def _moved(table: DataFrame, session: SparkSession) -> DataFrame:
    """For a table of strings. A union belongs to the session of its first part."""
    nulls = [f"cast(null as string) as `{name}`" for name in table.columns]
    return session.range(1).limit(0).selectExpr(*nulls).union(table)


def _columns(schema: pa.Schema) -> str:
    names = {pa.string(): "string", pa.int32(): "int", pa.int64(): "long"}
    return ", ".join(f"`{field.name}` {names[field.type]}" for field in schema)


def batch_of(schema: pa.Schema, columns: dict[str, Any]) -> pa.RecordBatch:
    """The columns that are not given are null."""
    count = len(next(iter(columns.values())))
    arrays = [columns.get(field.name, pa.nulls(count, field.type)) for field in schema]
    return pa.record_batch(arrays, schema=schema)


def constant(value: object, datatype: str) -> Column:
    """A nested value. Spark folds it into one literal, so the code that it generates can be used again."""
    return sql.from_json(sql.lit(json.dumps(value)), datatype)


def task_number() -> int:
    context = TaskContext.get()
    return context.partitionId() if context else 0


def union(tables: Sequence[DataFrame]) -> DataFrame:
    return reduce(lambda first, second: first.union(second), tables)
