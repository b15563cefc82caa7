"""Writes a table of lines as one file, without passing them through the driver."""

from __future__ import annotations

import os
import uuid

from pyspark.sql import DataFrame

from ..errors import FileError, UnsupportedError, placed
from ._cluster import Cluster
from ._files import syntax_named_by

_NOT_PLAIN = (".gz", ".xz", ".zst", ".zstd", ".bz2", ".json", ".html", ".htm", ".sarif")


def check_destination(cluster: Cluster, name: str) -> None:
    files, path = cluster.path(name)
    if syntax_named_by(name) not in (None, "ntriples", "nquads", "turtle", "trig") or name.endswith(
        _NOT_PLAIN
    ):
        raise placed(
            UnsupportedError, "Spark writes only plain N-Triples, which is Turtle too; name it .nt", name
        )
    if files.isDirectory(path):
        raise placed(FileError, "this is a folder", name)
    if cluster.is_local_path(name):
        if os.path.exists(name) and not os.path.isfile(name):
            raise placed(FileError, "executors cannot write to a pipe or a device", name)
        if not os.access(os.path.dirname(os.path.abspath(name)), os.W_OK):
            raise placed(FileError, "its folder is missing, or cannot be written", name)


def write_lines(cluster: Cluster, lines: DataFrame, name: str) -> None:
    """One executor writes the file in a folder beside it, from which it is moved when it is whole."""
    check_destination(cluster, name)
    files, path = cluster.path(name)
    folder = f"{path.getParent()}/libshacl-{uuid.uuid4().hex}.partial"
    try:
        lines.coalesce(1).write.text(folder)
        written = [each.getPath() for each in files.listStatus(cluster.path(folder)[1])]
        parts = [each for each in written if each.getName().startswith("part-")]
        if len(parts) != 1:
            raise placed(FileError, "the executors and the driver do not share this folder", name)
        # Only the local file system replaces a file by renaming another.
        if not files.rename(parts[0], path) and not (
            files.delete(path, False) and files.rename(parts[0], path)
        ):
            raise placed(FileError, "this file cannot be replaced", name)
    finally:
        cluster.remove(folder)
