"""A set of ranks 0 … n-1 that yields its least member, and unlike a heap drops any at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import lowest_bit
from railsched.solver.arrays.marks import inlined, inner_loop


class RankSet(NamedTuple):
    """A bit for each rank in `words`, and one in `summary` for each word that is not 0."""

    words: Ints
    summary: Ints  # Its last cell is no summary: no block before that one has a member.


@inner_loop
def new_rank_set(size: int) -> RankSet:
    return RankSet(np.zeros((size >> 5) + 1, np.int64), np.zeros((size >> 10) + 2, np.int64))


@inlined
def add_rank(ranks: RankSet, rank: int) -> None:
    ranks.words[rank >> 5] |= 1 << (rank & 31)
    ranks.summary[rank >> 10] |= 1 << ((rank >> 5) & 31)
    ranks.summary[-1] = min(ranks.summary[-1], rank >> 10)


@inlined
def drop_rank(ranks: RankSet, rank: int) -> None:
    ranks.words[rank >> 5] &= ~(1 << (rank & 31))
    if ranks.words[rank >> 5] == 0:
        ranks.summary[rank >> 10] &= ~(1 << ((rank >> 5) & 31))


@inlined
def least_rank(ranks: RankSet) -> int:
    """The least member of a set that is not empty. Takes O(1) while the least only grows."""
    block = ranks.summary[-1]
    while ranks.summary[block] == 0:
        block += 1
    ranks.summary[-1] = block
    word = (block << 5) + lowest_bit(ranks.summary[block])
    return int((word << 5) + lowest_bit(ranks.words[word]))
