"""Marks for the functions that Numba may compile. A marked function stays plain Python.

`compiled.loader` fills `COMPILED` when machine code is ready. Both forms give the same results.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

_F = TypeVar("_F", bound=Callable[..., Any])

INNER_LOOPS: list[Callable[..., Any]] = []
INLINED: list[Callable[..., Any]] = []
ENTRY_POINTS: dict[Callable[..., Any], tuple[Any, ...]] = {}
COMPILED: dict[Callable[..., Any], Callable[..., Any]] = {}


def inner_loop(function: _F) -> _F:
    """Mark a function as written in Numba's subset of Python."""
    INNER_LOOPS.append(function)
    return function


def inlined(function: _F) -> _F:
    """Mark an inner loop that makes no array, so that its compiled form counts no references."""
    INLINED.append(function)
    return function


def entry_point(*examples: Any) -> Callable[[_F], _F]:
    """Mark an inner loop that Python calls, through `fastest`, with arguments typed as these."""

    def mark(function: _F) -> _F:
        ENTRY_POINTS[function] = examples
        return inner_loop(function)

    return mark


def fastest(function: _F) -> _F:
    """The entry point's compiled form if it is loaded, and otherwise the function itself."""
    return cast(_F, COMPILED.get(function, function))
