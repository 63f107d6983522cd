"""Small tools for the inner loops, and the mark that lets Numba compile a function."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from railsched.model.numbers import Ints

NEVER = 2**60

_F = TypeVar("_F", bound=Callable[..., Any])
KERNELS: list[Callable[..., Any]] = []
LEAVES: list[Callable[..., Any]] = []


def kernel(function: _F) -> _F:
    """Mark a function as written in Numba's subset. It stays plain Python; see `engine`."""
    KERNELS.append(function)
    return function


def leaf(function: _F) -> _F:
    """Mark a kernel that makes no array, so that its compiled form need not count references."""
    LEAVES.append(function)
    return function


def stable_order(keys: Ints) -> Ints:
    """The indices that sort `keys`, ties in their given order."""
    return np.argsort(keys, kind="stable")


def lowest_bit(word: int) -> int:
    return int(word & -word).bit_length() - 1


@leaf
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


# A set of ranks as bits, in two levels. Unlike a heap, it can drop any member at once.


@kernel
def new_rank_set(size: int) -> tuple[Ints, Ints]:
    return np.zeros((size >> 5) + 1, np.int64), np.zeros((size >> 10) + 1, np.int64)


@leaf
def add_rank(words: Ints, summary: Ints, rank: int) -> None:
    words[rank >> 5] |= 1 << (rank & 31)
    summary[rank >> 10] |= 1 << ((rank >> 5) & 31)


@leaf
def drop_rank(words: Ints, summary: Ints, rank: int) -> None:
    words[rank >> 5] &= ~(1 << (rank & 31))
    if words[rank >> 5] == 0:
        summary[rank >> 10] &= ~(1 << ((rank >> 5) & 31))


@leaf
def least_rank(words: Ints, summary: Ints, at_least: int) -> int:
    """The least member of a set that is not empty and has none below `at_least`."""
    block = at_least >> 10
    while summary[block] == 0:
        block += 1
    word = (block << 5) + lowest_bit(summary[block])
    return (word << 5) + lowest_bit(words[word])
