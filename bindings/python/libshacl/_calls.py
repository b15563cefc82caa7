"""Calls into the library, and what its callbacks bring back.

An exception cannot pass through C. So a callback keeps its exception in the channel of the call and cancels
that call, and the exception is raised once the call has returned.

Ctrl-C works the same way. Python runs signal handlers only while it runs Python code, which the progress
callback lets it do ten times a second. A handler may raise before the callback's `try` is entered; ctypes
then passes the exception to sys.unraisablehook, which is ours for as long as the main thread is in a call.
"""

from __future__ import annotations

import os
import sys
import threading
import warnings
from collections.abc import Callable
from ctypes import byref, sizeof
from typing import Any, Protocol

from . import _native, errors
from ._native import ContextHandle, ErrorHandle, getters

Progress = Callable[[str, int, int], object]
Warner = Callable[[errors.ShaclWarning], object]

_PACKAGE = os.path.dirname(__file__) + os.sep


class Caller(Protocol):
    """What makes calls with some settings: a Context."""

    def _call(
        self, function: Callable[..., int], options: _native.Options | None, *arguments: Any
    ) -> None: ...


class ProcessLock:
    """Each process has its own lock, because a fork leaves behind the thread that holds its parent's."""

    def __init__(self) -> None:
        self._locks: dict[int, threading.RLock] = {}

    def own(self) -> threading.RLock:
        process = os.getpid()
        return self._locks.get(process) or self._locks.setdefault(process, threading.RLock())


class _Running(threading.local):
    channel: Channel

    def __init__(self) -> None:
        self.channel = _NO_CHANNEL


class Channel:
    """One shacl_context. It serves one call at a time, so that Ctrl-C ends no call of another thread."""

    def __init__(self, on_progress: Progress | None, on_warning: Warner | None) -> None:
        self.handle = ContextHandle()
        errors.check(getters.shacl_context_new(byref(self.handle)))
        getters.shacl_context_on_warning(self.handle, _take_warning, None)
        getters.shacl_context_on_progress(self.handle, _take_progress, None)
        getters.shacl_context_fold_warnings(self.handle, on_warning is None)
        self.on_progress = on_progress
        self.on_warning = on_warning or warn
        self.failure: BaseException | None = None
        self.warnings: list[Any] = []
        self.error = ErrorHandle()
        self.error_slot = byref(self.error)
        self.outer_hook: Callable[[Any], object] = sys.unraisablehook

    def fail(self, failure: BaseException) -> None:
        if self.failure is None:
            self.failure = failure
        getters.shacl_context_cancel(self.handle)

    def _catch_unraisable(self, event: Any) -> None:
        trace = event.exc_traceback
        if running.channel is self and trace and trace.tb_frame.f_code.co_filename.startswith(_PACKAGE):
            self.fail(event.exc_value)
        else:
            self.outer_hook(event)

    def call(
        self, function: Callable[..., int], options: _native.Options | None, arguments: tuple[Any, ...]
    ) -> None:
        """Adds the last argument, for the error. Once this has raised, the channel must not be used again."""
        if options is not None:
            options.size = sizeof(options)
            options.context = self.handle
        handles_signals = threading.current_thread() is threading.main_thread()
        outer = running.channel
        self.outer_hook = sys.unraisablehook
        try:
            running.channel = self
            if handles_signals:
                sys.unraisablehook = self._catch_unraisable
            status = function(*arguments, self.error_slot)
        finally:
            if handles_signals:
                sys.unraisablehook = self.outer_hook
            running.channel = outer
        if self.failure is not None:
            try:
                raise self.failure
            finally:
                self.failure = (
                    None  # its traceback holds this frame, and the cycle would keep the graphs alive
                )
        while self.warnings:
            self.on_warning(self.warnings.pop(0))
        if status:
            errors.check(status, self.error)


def warn(warning: errors.ShaclWarning) -> None:
    """Blames the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


@_native.ErrorCallback
def _take_warning(_user: int, warning: int) -> None:
    try:
        running.channel.warnings.append(errors.from_native(warning))
    except BaseException as failure:
        running.channel.fail(failure)


@_native.ProgressCallback
def _take_progress(_user: int, phase: bytes, done: int, total: int) -> None:
    try:
        if running.channel.on_progress:
            running.channel.on_progress(phase.decode(), done, total)
    except BaseException as failure:
        running.channel.fail(failure)


_NO_CHANNEL = Channel(None, None)
running = _Running()
