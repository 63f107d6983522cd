"""Small tools for loops over arrays of whole numbers."""

from __future__ import annotations

from typing import Any

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.marks import inlined

NEVER = 2**60
NONE = -1

# Examples of the arrays that entry points take.
VECTOR, MATRIX, CUBE = (np.zeros((1,) * axes, np.int64) for axes in (1, 2, 3))


def record_of(names: str) -> np.dtype[Any]:
    """A record with one whole number for each of the names."""
    return np.dtype([(name, np.int64) for name in names.split()])


def stable_order(keys: Ints) -> Ints:
    """The indices that sort `keys`, ties in their given order."""
    return np.argsort(keys, kind="stable")


def lowest_bit(word: int) -> int:
    return int(word & -word).bit_length() - 1


@inlined
def count_up_to(ascending: Ints, value: int) -> int:
    """How many entries are at most `value`."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low
