"""The search that automata and hierarchies share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

_Item = TypeVar("_Item", bound=Hashable)


def reachable(starts: Iterable[_Item], following: Callable[[_Item], Iterable[_Item]]) -> list[_Item]:
    """The starts and all that they lead to, each once, breadth first."""
    found = list(dict.fromkeys(starts))
    known = set(found)
    for each in found:  # which grows meanwhile
        for other in following(each):
            if other not in known:
                known.add(other)
                found.append(other)
    return found
