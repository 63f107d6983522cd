"""What Algorithm 1 is given, and its bookkeeping: who waits, and who is on which train."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER
from railsched.solver.arrays.legs import Line
from railsched.solver.arrays.marks import inlined, inner_loop
from railsched.solver.arrays.rank_set import RankSet, add_rank, drop_rank, new_rank_set


class Wagons(NamedTuple):
    """The windows, and the wagons listed by release and by urgency, where a place is a rank."""

    opens: Ints
    closes: Ints
    by_release: Ints
    by_urgency: Ints


class Progress(NamedTuple):
    """The trains so far, and what has been learnt about those to come."""

    releases: Ints  # In time order.
    rank: Ints  # [wagon]
    waiting: RankSet
    cargo: Ints  # Ranks of the loaded wagons, train after train.
    loaded_before: Ints  # [train]: how many wagons left before it
    released_before: Ints  # [train]: how many were released when the train before it left
    leaves: Ints  # [train]
    held_until: Ints  # [train]
    blocked_from: Ints  # [i]: no train may leave in [blocked_from[i], releases[i])


@inner_loop
def at_the_start(line: Line, wagons: Wagons, earliest: Ints) -> Progress:
    n = len(wagons.opens)
    releases, rank = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        releases[i], rank[wagons.by_urgency[i]] = wagons.opens[wagons.by_release[i]], i
    loaded, released = np.empty(line.limit + 1, np.int64), np.empty(line.limit + 1, np.int64)
    loaded[0] = released[0] = 0
    cargo, blocked_from = np.empty(n, np.int64), np.full(n, NEVER)
    waiting, held_until = new_rank_set(n), earliest.copy()
    return Progress(
        releases, rank, waiting, cargo, loaded, released, earliest, held_until, blocked_from
    )


@inlined
def let_wagons_arrive(wagons: Wagons, progress: Progress, m: int) -> None:
    released = progress.released_before[m]
    while released < len(progress.releases) and progress.releases[released] <= progress.leaves[m]:
        add_rank(progress.waiting, progress.rank[wagons.by_release[released]])
        released += 1
    progress.released_before[m + 1] = released


@inlined
def call_back(wagons: Wagons, progress: Progress, s: int, m: int) -> None:
    """Undo the trains s … m."""
    for place in range(progress.loaded_before[s], progress.loaded_before[m]):
        add_rank(progress.waiting, progress.cargo[place])
    for i in range(progress.released_before[s], progress.released_before[m + 1]):
        drop_rank(progress.waiting, progress.rank[wagons.by_release[i]])
