"""How calls do their work: limits, threads, the engine, progress and cancellation."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import byref
from typing import Any, Literal, Union

from . import _native, _writing
from ._calls import Channel, Progress, Warner
from ._native import getters, library
from .errors import ArgumentError, CancelledError, check

_ENGINES = {None: 0, "native": 1, "rasqal": 2}

_Path = Union[str, "os.PathLike[str]"]
Contexts = Union[Mapping[str, Union[_Path, Mapping[str, Any]]], _Path, Iterable["Contexts"]]
"""Where JSON-LD contexts are: a dict from URLs to files or dicts, a folder, a catalog, or a list of these."""

ContextSetter = Callable[[_native.ContextHandle], int]


def _context_copy(url: str, copy: _Path | Mapping[str, Any]) -> ContextSetter:
    name = _native.c_text(url)
    if isinstance(copy, (str, os.PathLike)):
        path = _writing.path_bytes(copy)
        return lambda handle: int(getters.shacl_context_add_jsonld_file(handle, name, path))
    text = json.dumps(copy, default=dict).encode()
    return lambda handle: int(getters.shacl_context_add_jsonld_memory(handle, name, text, len(text)))


def context_setters(contexts: Contexts | None) -> list[ContextSetter]:
    if contexts is None:
        return []
    if isinstance(contexts, Mapping):
        return [_context_copy(url, copy) for url, copy in contexts.items()]
    if isinstance(contexts, (str, bytes, os.PathLike)):
        path = _writing.path_bytes(contexts)
        return [lambda handle: int(getters.shacl_context_add_jsonld_path(handle, path))]
    return [setter for part in contexts for setter in context_setters(part)]


class Stats:
    """Where the time and the triples went, summed over the calls of each Context that was given it."""

    def __init__(self, *, plans: bool = False) -> None:
        self._handle = _native.StatsHandle()
        check(getters.shacl_stats_new(_native.STATS_PLANS if plans else 0, byref(self._handle)))

    def __str__(self) -> str:
        return _writing.to_text(DEFAULT, library.shacl_stats_write, self._handle, "text")

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(_writing.to_text(DEFAULT, library.shacl_stats_write, self._handle, "json")))


def _limit(name: str, value: float | None, scale: int = 1) -> int:
    if value is None:
        return 0
    if not value > 0:
        raise ArgumentError(f"{name} must be above zero, not {value!r}")
    return _native.UNLIMITED if value * scale >= _native.UNLIMITED else math.ceil(value * scale)


class Context:
    """Settings for calls. Threads may share one.

    Each limit holds for one call of the library; None keeps its default and math.inf lifts it. `timeout` is
    in seconds, `max_memory` and `max_inflated` are in bytes. `on_progress(phase, done, total)` is called
    about ten times a second during a long call, and ends the call if it raises. `on_warning(warning)` takes
    the place of the `warnings` module, and gets each of the warnings that are otherwise folded into one.
    `contexts` says where JSON-LD contexts are, as for `Graph.load`. Each is processed once for all loads.
    """

    def __init__(
        self,
        *,
        timeout: float | None = None,
        max_triples: float | None = None,
        max_passes: float | None = None,
        max_memory: float | None = None,
        max_nesting: float | None = None,
        max_regex_steps: float | None = None,
        max_digits: float | None = None,
        max_inflated: float | None = None,
        threads: int | None = None,
        engine: Literal["native", "rasqal"] | None = None,
        on_progress: Progress | None = None,
        on_warning: Warner | None = None,
        stats: Stats | None = None,
        contexts: Contexts | None = None,
    ) -> None:
        if engine not in _ENGINES:
            raise ArgumentError(f'engine must be "native" or "rasqal", not {engine!r}')
        passes = _limit("max_passes", max_passes)
        self._limits = (  # in the order of shacl_limit
            _limit("max_triples", max_triples),
            passes,
            passes,
            _limit("max_memory", max_memory),
            _limit("timeout", timeout, 1000),
            _limit("max_nesting", max_nesting),
            _limit("max_regex_steps", max_regex_steps),
            _limit("max_digits", max_digits),
            _limit("max_inflated", max_inflated),
        )
        self._threads = min(_limit("threads", threads), 2**32 - 1)
        self._engine = _ENGINES[engine]
        self._on_progress = on_progress
        self._on_warning = on_warning
        self._stats = stats
        self._contexts = context_setters(contexts)
        self._cancelled = False
        self._idle: list[Channel] = []
        self._busy: set[Channel] = set()

    def cancel(self) -> None:
        """Ends running and later calls with CancelledError. Any thread may call it."""
        self._cancelled = True
        for channel in list(self._busy):
            channel.fail(CancelledError("the run was cancelled"))

    def resume(self) -> None:
        """Lets later calls run again."""
        self._cancelled = False

    def _open_channel(self) -> Channel:
        channel = Channel(self._on_progress, self._on_warning)
        for limit, value in enumerate(self._limits):
            check(getters.shacl_context_set_limit(channel.handle, limit, value))
        check(getters.shacl_context_set_engine(channel.handle, self._engine))
        getters.shacl_context_set_threads(channel.handle, self._threads)
        getters.shacl_context_set_stats(channel.handle, self._stats and self._stats._handle)
        self._name_contexts(channel, ())
        return channel

    def _name_contexts(self, channel: Channel, further: Sequence[ContextSetter]) -> None:
        getters.shacl_context_clear_jsonld(channel.handle)
        for setter in (*self._contexts, *further):
            check(setter(channel.handle))

    def _call(
        self,
        function: Callable[..., int],
        options: _native.Options | None,
        *arguments: Any,
        contexts: Sequence[ContextSetter] = (),
    ) -> None:
        """`options` is also among the arguments, where the function wants it. `contexts` serve this call."""
        try:
            channel = self._idle.pop()
        except IndexError:
            channel = self._open_channel()
        if channel.failure is not None:  # cancelled just as its last call ended
            channel = self._open_channel()
        try:
            self._busy.add(channel)
            if self._cancelled:
                raise CancelledError("the run was cancelled")
            if contexts:
                self._name_contexts(channel, contexts)
            channel.call(function, options, arguments)
            if contexts:
                self._name_contexts(channel, ())
        finally:
            self._busy.discard(channel)
        self._idle.append(channel)


DEFAULT = Context()
