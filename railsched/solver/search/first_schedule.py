"""A first valid schedule. It takes a search only where pins or the last slots are in the way."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.building import with_horizon
from railsched.solver.arrays.closed_times import sure_end
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.search.feasibility import decide
from railsched.solver.search.narrowing_board import NarrowingBoard

_FIRST_WORK = 200_000


class Beginning(NamedTuple):
    """`departures` is valid. If None, there is no schedule, or else the search gave up."""

    instance: Instance
    departures: Ints | None
    impossible: bool


def begin(instance: Instance, budget: int = NEVER, like: Ints | None = None) -> Beginning:
    """The instance comes back with a horizon that holds the schedule. May raise `Stopped`."""
    first = as_soon_as_possible(instance)
    while first.max() > instance.horizon:
        instance = with_horizon(instance, 2 * int(first.max()) - int(instance.head.min()))
        first = as_soon_as_possible(instance)
    if instance.admits(first):
        return Beginning(instance, first, False)

    problem, like = instance.problem, first if like is None else np.where(like < NEVER, like, first)
    last_end, everyone = min(sure_end(problem), NEVER // 4), np.ones(len(problem.orders), np.int64)
    soonest = max(
        instance.makespan(first), int(instance.latest[instance.latest < NEVER].max(initial=-NEVER))
    )
    if not NarrowingBoard(
        instance, instance.windows(last_end * everyone), everyone[:1] * 0
    ).holds():
        return Beginning(instance, None, True)
    # A near end keeps the search small; only the sure one proves that there is no schedule.
    extra, work = (soonest - int(instance.head.min())) // 4 + 1, _FIRST_WORK
    for seed in itertools.count():
        end = min(soonest + extra, last_end)
        instance = with_horizon(instance, end)
        answer = decide(instance, end * everyone, min(work, budget), seed, like)
        budget -= answer.work
        if answer.departures is not None or (answer.impossible and end == last_end) or budget <= 0:
            break
        extra, work = (8 * extra, work) if answer.impossible else (extra, 2 * work)
    return Beginning(instance, answer.departures, answer.impossible and end == last_end)
