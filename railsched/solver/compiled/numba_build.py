"""Numba's side of the inner loops. Importing this module is slow; `loader` decides when."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, event
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import lowest_bit, stable_order
from railsched.solver.arrays.marks import ENTRY_POINTS, INLINED, INNER_LOOPS

_INSERTION_SORT_UP_TO = 24


def _radix_order(keys: Ints) -> Ints:
    n = len(keys)
    order = np.arange(n)
    if n <= _INSERTION_SORT_UP_TO:
        for i in range(1, n):
            j = i
            while j > 0 and keys[order[j - 1]] > keys[i]:
                order[j] = order[j - 1]
                j -= 1
            order[j] = i
        return order
    least = most = keys[0]
    for key in keys:
        least, most = min(least, key), max(most, key)
    needed, widest = 1, 6
    while (most - least) >> needed:
        needed += 1
    while widest < 13 and 1 << widest < 3 * n:
        widest += 1
    passes = -(-needed // widest)
    bits = -(-needed // passes)
    mask = (1 << bits) - 1
    spare, start = np.empty(n, np.int64), np.empty(mask + 1, np.int64)
    for shift in range(0, needed, bits):
        start[:] = 0
        for key in keys:
            start[((key - least) >> shift) & mask] += 1
        total = 0
        for digit in range(mask + 1):
            total, start[digit] = total + start[digit], total
        for index in order:
            digit = ((keys[index] - least) >> shift) & mask
            spare[start[digit]] = index
            start[digit] += 1
        order, spare = spare, order
    return order


def _trailing_zeros(word: int) -> Any:
    return trailing_zeros(word)


overload(stable_order, strict=False)(lambda keys: _radix_order)
overload(lowest_bit, strict=False)(lambda word: _trailing_zeros)
for _function in INNER_LOOPS:
    register_jitable(error_model="numpy", no_cfunc_wrapper=True)(_function)
for _function in INLINED:
    register_jitable(_nrt=False, forceinline=True, no_cfunc_wrapper=True)(_function)


class NamedFolder(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Trusts the folder's name to stand for the sources, whatever their path and file time."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        config: Any = numba.config
        self.folder: str = config.CACHE_DIR

    def get_cache_path(self) -> str:
        return self.folder

    def get_source_stamp(self) -> int:
        return 0


class _NoCompiling(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func in ENTRY_POINTS:
            raise LookupError("the compiled solver is not in its cache")

    def on_end(self, ended: Any) -> None:
        pass


def load(function: Callable[..., Any], folder: Path) -> Callable[..., Any]:
    """An entry point's machine code from `folder`. Raises where `build` would compile."""
    with event.install_listener("numba:compile", _NoCompiling()):
        return build(function, folder)


def build(function: Callable[..., Any], folder: Path) -> Callable[..., Any]:
    """An entry point's machine code, compiled into `folder` unless it is there."""
    config: Any = numba.config
    usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), f"{__name__}.NamedFolder"
    try:
        # With a signature given, a call with other types fails at once and never stalls to compile.
        signature = tuple(map(numba.typeof, ENTRY_POINTS[function]))
        compiled: Callable[..., Any] = numba.njit(signature, cache=True, nogil=True)(function)
        return compiled
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual
