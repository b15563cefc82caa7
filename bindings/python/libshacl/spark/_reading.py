"""Reads the data into a table of triples, with libshacl's own parser.

Each split leaves a note with its number of lines, so that a bad line gets its number in the file.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .. import errors
from . import _files, _terms
from ._cluster import Cluster, Task, batch_of, task_number
from ._notes import described, note, restored
from ._triples import TRIPLE_ROWS, Triples, take

_DATAFRAME = "the DataFrame"
_NODE = r'<[^<>\s]*>|_:[^\s<>"#]*[^\s<>"#.]'
_LITERAL = r'"(?:[^"\\\n\r]|\\.)*"(?:@[A-Za-z0-9-]+|\^\^<[^<>\s]*>)?'
_TRIPLE_TERM = rf"(?:<<\( *(?:{_NODE}) *<[^<>\s]*> *)+(?:{_NODE}|{_LITERAL})(?: *\)>>)+"
_CELLS = {
    "subject": _NODE,
    "predicate": _NODE,
    "object": f"{_NODE}|{_LITERAL}|{_TRIPLE_TERM}",
    "graph": _NODE,
}


@dataclass(frozen=True)
class _Parser:
    names: list[str]
    keeps_graphs: bool

    def rows(self, file: int, start: int, blocks: Iterable[bytes]) -> Iterator[pa.RecordBatch]:
        name, scope = self.names[file], f"f{file + 1}_" if len(self.names) > 1 else ""
        lines, triples, failure = 0, 0, None
        tags: dict[str, str] = {}
        try:
            for block in blocks:
                graph = self._parse(block, name, lines, is_first=not start and not lines)
                for columns in _terms.tables_of(graph, tags, scope, self.keeps_graphs):
                    yield batch_of(TRIPLE_ROWS, columns)
                lines, triples = lines + block.count(b"\n"), triples + len(graph)
        except errors.ShaclError as problem:
            failure = described(problem)
        yield note(TRIPLE_ROWS, place=[file, start], lines=lines, triples=triples, tags=tags, failure=failure)

    @staticmethod
    def _parse(block: bytes, name: str, lines_before: int, is_first: bool) -> Any:
        try:
            return _terms.parse(block, _files.syntax_of(name), name)
        except errors.ParseError as problem:
            # The parser gives no line where it takes the very start of its text for another format.
            line = problem.line or (None if is_first else 1)
            if name == _DATAFRAME:
                row = block.split(b"\n")[(line or 1) - 1].decode("utf-8", "replace").removesuffix(" .")
                raise errors.ParseError(f"{problem.message}, in the row {row[:300]!r}") from None
            problem.line = line and lines_before + line
            raise


def _read_local(cluster: Cluster, patterns: list[str], keeps_graphs: bool) -> tuple[DataFrame, list[str]]:
    names = _files.list_files(patterns)
    for name in names:
        _files.syntax_of(name)
    size = sum(os.path.getsize(name) for name in names if os.path.exists(name))
    most = cluster.setting_in_bytes("spark.sql.files.maxPartitionBytes", "128m")
    split_bytes = min(most, size // cluster.tasks_for(size) + 1)
    splits = [
        (file, split) for file, name in enumerate(names) for split in _files.splits_of(name, split_bytes)
    ]
    expanded = sum((split.end - split.start) * (10 if split.is_compressed else 1) for _, split in splits)
    parser = _Parser(names, keeps_graphs)

    def read(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            for file, split in map(splits.__getitem__, batch.column(0).to_pylist()):
                yield from parser.rows(file, split.start, _files.blocks_of(split))

    tasks = cluster.tasks_for(expanded)
    rows = cluster.map(cluster.spark.range(0, len(splits), 1, min(len(splits), tasks)), read, TRIPLE_ROWS)
    return rows.repartition(tasks) if tasks > 2 * len(splits) else rows, names


def _lines_task(parser: _Parser) -> Task:
    """For rows of a file's name, the start of a split, and a line."""
    numbers = {name: file for file, name in enumerate(parser.names)}

    def runs(batches: Iterator[pa.RecordBatch]) -> Iterator[tuple[str, bytes]]:
        for batch in batches:
            encoded, start = pc.run_end_encode(batch.column(0)), 0
            for place, end in zip(encoded.values.to_pylist(), encoded.run_ends.to_pylist()):
                yield place, b"\n".join([*batch.column(1)[start:end].to_pylist(), b""])
                start = end

    def read(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for place, blocks in groupby(runs(batches), key=lambda run: run[0]):
            start, _, uri = place.partition(" ")
            yield from parser.rows(numbers[_file_name(uri)], int(start), (block for _, block in blocks))

    return read


def _file_name(uri: str) -> str:
    return re.sub("^(\\w+):///", r"\1:/", unquote(uri))


def _read_by_hadoop(cluster: Cluster, paths: list[str], keeps_graphs: bool) -> tuple[DataFrame, list[str]]:
    try:
        texts = [cluster.spark.read.text(path, recursiveFileLookup=True) for path in paths]
    except AnalysisException as problem:
        raise errors.MissingFileError(str(problem)) from None
    uris: dict[str, None] = {}
    for path, text in zip(paths, texts):
        if not text.inputFiles():
            raise errors.placed(errors.ParseError, "Spark finds no file here that it would read", path)
        uris.update(dict.fromkeys(sorted(map(_file_name, text.inputFiles()))))
    names = list(uris)
    for name in names:
        _files.syntax_of(name)
    lines = cluster.spark.read.text(paths, recursiveFileLookup=True).selectExpr(
        "concat(_metadata.file_block_start, ' ', _metadata.file_path) as place",
        "cast(value as binary) as line",
    )
    return cluster.map(lines, _lines_task(_Parser(names, keeps_graphs)), TRIPLE_ROWS), names


def _block_of_cells(batch: pa.RecordBatch) -> bytes:
    """Each cell must be one term, or a row could pass for another statement, or for a comment."""
    for (name, form), cells in zip(_CELLS.items(), batch.columns):
        fits = pc.match_substring_regex(cells, f"^(?:{form})$").fill_null(name == "graph")
        if not pc.all(fits).as_py():
            row = batch.slice(pc.index(fits, False).as_py(), 1).to_pylist()[0]
            shown = repr(tuple(cell and cell[:100] for cell in row.values()))
            raise errors.ParseError(f"the {name} is not a term as N-Triples spells it, in the row {shown}")
    return _terms.text_of(pc.binary_join_element_wise(*batch.columns, ".\n", " ", null_handling="skip"), {})


def _read_dataframe(cluster: Cluster, data: DataFrame, keeps_graphs: bool) -> tuple[DataFrame, list[str]]:
    by_name = {name.lower(): position for position, name in enumerate(data.columns)}
    spellings = (list(_CELLS), list("spog"))
    named = next((names for names in spellings if all(name in by_name for name in names[:3])), None)
    positions = [by_name[name] for name in named if name in by_name] if named else range(len(data.columns))
    if len(positions) not in (3, 4) or any(data.dtypes[position][1] != "string" for position in positions):
        raise errors.ArgumentError(
            "a DataFrame of terms has the string columns subject, predicate, object and perhaps graph, "
            f"not {data.schema.simpleString()}"
        )
    numbered = data.toDF(*(f"c{position}" for position in range(len(data.columns))))
    cells = numbered.select(*(sql.col(f"c{at}").alias(name) for at, name in zip(positions, _CELLS)))
    parser = _Parser([_DATAFRAME], keeps_graphs)

    def read(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        blocks = (_block_of_cells(batch) for batch in batches if len(batch))
        return parser.rows(0, task_number(), blocks)

    return cluster.map(cluster.from_caller(cells), read, TRIPLE_ROWS), parser.names


def _paths(data: Any) -> list[str]:
    listed = [data] if isinstance(data, (str, bytes, os.PathLike)) or not isinstance(data, Iterable) else data
    paths = []
    for path in listed:
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"expected paths or a DataFrame of terms, not {type(path).__name__}")
        paths.append(os.fsdecode(path))
    if not paths:
        raise errors.ArgumentError("the list of sources is empty")
    return paths


def _rows_of(cluster: Cluster, data: Any, keeps_graphs: bool) -> tuple[DataFrame, list[str]]:
    if isinstance(data, DataFrame):
        return _read_dataframe(cluster, data, keeps_graphs)
    paths = _paths(data)
    if all(map(cluster.is_local_path, paths)):
        return _read_local(cluster, paths, keeps_graphs)
    paths = [os.path.abspath(path) if cluster.is_local_path(path) else path for path in paths]
    return _read_by_hadoop(cluster, paths, keeps_graphs)


def read(cluster: Cluster, data: Any, keeps_graphs: bool) -> tuple[Triples, list[errors.ShaclWarning]]:
    rows, names = _rows_of(cluster, data, keeps_graphs)
    table, sizes, notes = take(cluster, rows)
    triples = Triples(cluster, table, sizes)
    lines: Counter[int] = Counter()
    filled = set()
    for each in sorted(notes, key=lambda each: each["place"]):
        file, failure = each["place"][0], each["failure"]
        if failure:
            line = failure["line"] and lines[file] + failure["line"]
            raise restored({**failure, "file": names[file], "line": line})
        lines[file] += each["lines"]
        triples.learn_tags(each["tags"])
        if each["triples"]:
            filled.add(file)
    warnings = []
    for file in sorted(set(range(len(names))) - filled):
        warning = errors.placed(
            errors.ShaclWarning, "the document is empty: it holds no triples", names[file]
        )
        warning.unchecked_kind = "empty-document"
        warnings.append(warning)
    return triples, warnings
