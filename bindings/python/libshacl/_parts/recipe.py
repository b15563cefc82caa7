"""How another process compiles the same shapes."""

from __future__ import annotations

import json
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import _native, _writing
from .._native import library
from .._sources import Loader
from ..context import Context
from ..graph import Graph
from ..shapes import Shapes, _compile_options

if TYPE_CHECKING:
    from .._functions import Functions


@dataclass(frozen=True)
class Recipe:
    """It names no file, so the other process may be on another machine."""

    documents: bytes
    flags: int
    functions: Functions | None
    limits: tuple[int, ...]
    engine: int
    threads: int

    @classmethod
    def of(cls, shapes: Shapes, context: Context) -> Recipe:
        text = _writing.to_text(
            context, library.shacl_parts_write_documents, shapes._graph._snapshot(), "json"
        )
        settings = (context._limits, context._engine, context._threads)
        return cls(zlib.compress(text.encode(), 1), shapes._options.flags, shapes._functions, *settings)

    def compile(self) -> Shapes:
        """Without warnings, which the first process has given."""
        context = Context(on_warning=lambda warning: None)
        context._limits, context._engine, context._threads = self.limits, self.engine, self.threads  # type: ignore[assignment]
        graph = Graph(context=context)
        flags = _native.LOAD_NO_LINES | _native.LOAD_KEEP_LABELS
        for document in json.loads(zlib.decompress(self.documents))["documents"]:
            with graph._changing() as handle:
                loader = Loader(handle, context, "turtle", document["base"], document["name"], flags=flags)
                loader.add_text(document["text"])
        shapes = Shapes.__new__(Shapes)
        shapes._context, shapes._graph, shapes._functions = context, graph, self.functions
        shapes._options = _compile_options(False, "1.0", self.functions, self.flags)
        shapes._handle = shapes._compile(0)
        return shapes
