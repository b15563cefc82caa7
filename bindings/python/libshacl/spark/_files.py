"""Local files, cut into splits that are read in blocks of whole lines.

A line belongs to the split in which it starts. A compressed file is one split.
"""

from __future__ import annotations

import bz2
import glob
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from .._native import getters, python_text
from .._writing import path_bytes
from ..errors import FileError, MissingFileError, ParseError, UnsupportedError, placed

BLOCK_BYTES = 4 << 20

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
    b"\x50\x2a\x4d\x18": lambda file: pa.CompressedInputStream(file, "zstd"),  # as pzstd starts
}
_OTHER_RDF = re.compile(r"\.(zip|tar|tgz|7z|hdt|trix|ttls|rj|rdfxml)(\.(gz|xz|zstd?|bz2))?$", re.IGNORECASE)


@dataclass(frozen=True)
class Split:
    path: str
    start: int
    end: int
    is_compressed: bool


def syntax_named_by(path: str) -> str | None:
    other = _OTHER_RDF.search(path)
    return other[1] if other else python_text(getters.shacl_format_of_path(path_bytes(path)))


def syntax_of(path: str) -> str:
    """N-Triples is part of N-Quads, so the latter serves where the name says nothing."""
    syntax = syntax_named_by(path) or "nquads"
    if syntax not in ("ntriples", "nquads"):
        message = (
            f"Spark reads only N-Triples and N-Quads, and by its name this is {syntax}; convert it first"
        )
        raise placed(UnsupportedError, message, path)
    return syntax


def _refuse(problem: OSError) -> None:
    kind = MissingFileError if isinstance(problem, FileNotFoundError) else FileError
    raise placed(kind, problem.strerror or str(problem), problem.filename)


def _members(folder: str) -> Iterator[str]:
    """The files with the name of an RDF file, or of one that Spark wrote."""
    seen = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        if os.path.realpath(parent) in seen:
            folders.clear()
            continue
        seen.add(os.path.realpath(parent))
        folders[:] = [name for name in folders if not name.startswith(".") and name != "_temporary"]
        for name in names:
            if not name.startswith(".") and (name.startswith("part-") or syntax_named_by(name)):
                yield os.path.join(parent, name)


def list_files(patterns: Iterable[str]) -> list[str]:
    """Each file once, or its blank nodes would double."""
    files: dict[str, str] = {}
    for pattern in patterns:
        matches = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))
        if not matches:
            raise placed(MissingFileError, "there is no such file", pattern)
        for match in matches:
            found = sorted(_members(match)) if os.path.isdir(match) else [match]
            if not found:
                raise placed(ParseError, "this directory holds no RDF file", match)
            for path in found:
                files.setdefault(os.path.realpath(path), path)
    return list(files.values())


def _decompressor(file: Any) -> Callable[[Any], Any] | None:
    start = file.read(8)
    file.seek(0)
    return next((opener for magic, opener in _DECOMPRESSORS.items() if start.startswith(magic)), None)


def splits_of(path: str, split_bytes: int) -> list[Split]:
    if os.path.exists(path) and not os.path.isfile(path):
        raise placed(FileError, "executors cannot share a pipe or a device; save it as a file", path)
    try:
        with open(path, "rb") as file:
            size, is_compressed = os.fstat(file.fileno()).st_size, bool(_decompressor(file))
    except OSError as problem:
        _refuse(problem)
    starts = [0] if is_compressed or not size else list(range(0, size, split_bytes))
    ends = [*starts[1:], size]
    return [Split(os.path.abspath(path), start, end, is_compressed) for start, end in zip(starts, ends)]


def _whole_lines(read: Callable[[int], bytes]) -> Iterator[bytes]:
    pending: list[bytes] = []
    while block := read(BLOCK_BYTES):
        lines, mark, rest = block.rpartition(b"\n")
        if mark:
            yield b"".join([*pending, lines, mark])
            pending = []
        pending.append(rest)
    if any(pending):
        yield b"".join(pending)


def _line_start(file: Any, offset: int) -> int:
    """Of the first line that starts at or after `offset`."""
    file.seek(max(0, offset - 1))
    if offset:
        file.readline()
    return int(file.tell())


def blocks_of(split: Split) -> Iterator[bytes]:
    try:
        with open(split.path, "rb") as file:
            if os.fstat(file.fileno()).st_size < split.end:
                raise FileError("the file has become shorter, or an executor sees another by this name")
            decompressor = _decompressor(file)
            if decompressor:
                try:
                    yield from _whole_lines(decompressor(file).read)
                except (EOFError, OSError, lzma.LZMAError, zlib.error) as problem:
                    raise ParseError(f"the compressed data is cut short or damaged: {problem}") from None
                return
            end = _line_start(file, split.end)
            _line_start(file, split.start)
            yield from _whole_lines(lambda most: file.read(max(0, min(most, end - file.tell()))))
    except OSError as problem:
        raise FileError(f"an executor cannot read this: {problem.strerror or problem}") from None
