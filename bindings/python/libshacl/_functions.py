"""Python functions that SPARQL and node expressions can call."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from ctypes import Array, c_size_t
from typing import Any, Optional

from . import _native, terms
from ._calls import running
from ._native import c_text, getters

Function = Callable[..., Optional[terms.TermLike]]
Functions = Mapping[Any, Function]

_ANY_NUMBER = c_size_t(-1).value


def _arity(function: Function) -> tuple[int, int]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # some built-in functions do not tell
        return 0, _ANY_NUMBER
    positional = [
        each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
    ]
    takes_more = any(each.kind == each.VAR_POSITIONAL for each in parameters)
    return sum(each.default is each.empty for each in positional), _ANY_NUMBER if takes_more else len(
        positional
    )


def _callback(function: Function) -> Any:
    def call(_user: int, handle: int, arguments: Any, count: int) -> None:
        try:
            result = function(*map(terms.from_native, arguments[:count]))
            if result is not None:
                getters.shacl_call_return(handle, terms.to_native(terms.as_term(result)))
        except BaseException as failure:
            running.channel.fail(failure)
            getters.shacl_call_fail(handle, b"a Python function raised an exception")

    return _native.FunctionCallback(call)


def table(functions: Functions) -> Array[_native.Function]:
    """It keeps the callbacks alive."""
    rows = [
        _native.Function(c_text(str(iri)), *_arity(function), _callback(function))
        for iri, function in functions.items()
    ]
    return (_native.Function * len(rows))(*rows)
