"""Numba's versions of the kernels. Importing this module is slow; `engine` decides when."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable

from railsched.model.numbers import Ints
from railsched.solver import primitives
from railsched.solver.kernels import PLAIN, Kernels
from railsched.solver.legs import Legs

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


overload(primitives.stable_order, strict=False)(lambda keys: _radix_order)
overload(primitives.lowest_bit, strict=False)(lambda word: _trailing_zeros)
for _function in primitives.KERNELS:
    register_jitable(error_model="numpy", no_cfunc_wrapper=True)(_function)
for _function in primitives.LEAVES:
    register_jitable(_nrt=False, forceinline=True, no_cfunc_wrapper=True)(_function)


def compiled_kernels(folder: Path) -> Kernels:
    """Load the kernels from `folder`, or compile them into it."""
    one, two, three = (np.zeros((1,) * axes, np.int64) for axes in (1, 2, 3))
    legs = Legs(two, three, one, two, two, two, one)
    examples = {
        "narrow": (legs, one, two, one),
        "solve_tracks": (legs, two, two, one, one),
        "sweep": (legs, two, 0, one, one, one),
        "favour_late": (legs, two, one, one),
    }
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        # With signatures given, a call with other types fails at once and never stalls to compile.
        return Kernels(
            **{
                name: numba.njit(tuple(map(numba.typeof, arguments)), cache=True, nogil=True)(
                    getattr(PLAIN, name)
                )
                for name, arguments in examples.items()
            }
        )
    finally:
        config.CACHE_DIR = usual
