"""The plain question behind every search: is there a schedule that meets these deadlines?"""

from __future__ import annotations

from typing import NamedTuple

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.search.goals import InTime, Standing
from railsched.solver.search.lane import Lane


class Answer(NamedTuple):
    """Such a schedule's `departures`; or `impossible`, which is proven; or neither."""

    departures: Ints | None
    impossible: bool
    work: int


def decide(
    instance: Instance, deadlines: Ints, budget: int, seed: int = 0, like: Ints | None = None
) -> Answer:
    """Search under all rules, on this thread, for `budget` work (a million take about 0.15 s).

    `deadlines` holds each order's last arrival. Unless they come from `instance.deadlines`, give an
    instance `without_convoys`. `like` may hold departures to start near. Raises `Stopped` once
    `instance.legs.stop` is set.
    """
    if (instance.completion(instance.head) > deadlines).any():
        return Answer(None, True, 0)
    standing = Standing(instance.head if like is None else like, 1, 0)
    lane = Lane(instance, InTime(instance, deadlines), standing, 2 * seed)
    for _ in lane.opening():
        if lane.work[0] > budget:
            break
    lane.run_until(budget)
    return Answer(None if standing.upper else standing.best, standing.lower > 0, int(lane.work[0]))
