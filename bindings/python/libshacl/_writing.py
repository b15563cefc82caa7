"""Serialising through the library's sinks."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from ctypes import byref, c_size_t
from typing import IO, Any, Union

from . import _native
from ._calls import Caller
from ._native import Handle, SinkHandle, c_text, getters, library
from .errors import check

Destination = Union[str, "os.PathLike[str]", IO[str], IO[bytes]]
Writer = Callable[..., int]

# What rdflib calls the syntaxes, and their media types.
_SYNTAXES = {
    **dict.fromkeys(("ttl", "n3", "text/turtle"), "turtle"),
    **dict.fromkeys(("nt", "nt11", "n-triples", "application/n-triples"), "ntriples"),
    **dict.fromkeys(("nq", "n-quads", "application/n-quads"), "nquads"),
    **dict.fromkeys(("xml", "rdf", "rdf/xml", "pretty-xml", "application/rdf+xml"), "rdfxml"),
    **dict.fromkeys(("jsonld", "application/ld+json"), "json-ld"),
    "application/trig": "trig",
    "auto": None,
}


def syntax_named(name: str | None) -> str | None:
    return None if name is None else _SYNTAXES.get(name.lower(), name.lower())


def path_bytes(path: str | os.PathLike[Any]) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(f"there is a NUL character in the path {path!r}")
    return encoded


def format_for(destination: Destination, by_extension: dict[str, str], default: str) -> str:
    """The format that the name of a file stands for."""
    name = destination if isinstance(destination, (str, os.PathLike)) else getattr(destination, "name", None)
    if not isinstance(name, (str, os.PathLike)):
        return default
    syntax = _native.python_text(getters.shacl_format_of_path(path_bytes(name)))
    extension = os.path.splitext(name)[1].lower()
    return by_extension.get(extension) or syntax or default


def _fill(context: Caller, writer: Writer, handle: Handle, sink: SinkHandle, format: str, flags: int) -> None:
    options = _native.WriteOptions(format=c_text(format), flags=flags)
    context._call(writer, options, handle, sink, options)


def to_text(context: Caller, writer: Writer, handle: Handle, format: str, flags: int = 0) -> str:
    sink, length = SinkHandle(), c_size_t()
    check(getters.shacl_sink_new_memory(byref(sink)))
    _fill(context, writer, handle, sink, format, flags)
    start = getters.shacl_sink_text(sink, length)
    written: bytes = start[: length.value]
    return written.decode("utf-8", "replace")


def to_destination(
    context: Caller, writer: Writer, handle: Handle, destination: Destination, format: str, flags: int = 0
) -> None:
    if not isinstance(destination, (str, os.PathLike)):
        stream: Any = destination
        text = to_text(context, writer, handle, format, flags)
        takes_text = isinstance(stream, io.TextIOBase) or getattr(stream, "encoding", None)
        stream.write(text if takes_text else text.encode())
        return
    sink = SinkHandle()
    try:
        context._call(library.shacl_sink_new_file, None, path_bytes(destination), byref(sink))
        _fill(context, writer, handle, sink, format, flags)
        context._call(library.shacl_sink_finish, None, sink)
    finally:
        # Now, because a traceback could keep the sink, and with it a partial file, for long.
        getters.shacl_sink_free(sink)
        sink.value = None
