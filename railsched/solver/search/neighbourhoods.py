"""Improves a large schedule by solving the part around its worst order again, exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD
from railsched.solver.arrays.parts import part_of
from railsched.solver.search.goals import Goal, Standing

Decide: TypeAlias = Callable[[Instance, Ints, int, int, Ints], tuple[Ints | None, bool, int]]

_WORK = 60_000  # For one part.


def improvements(
    instance: Instance,
    goal: Goal,
    standing: Standing,
    work: Ints,
    random: np.random.Generator,
    decide: Decide,
) -> Iterator[Ints | None]:
    """Yields a valid schedule after each part that could be mended, and None after the others.

    A part grows while it is proven to have no better schedule, and shrinks when it is too hard.
    """
    table = instance.legs.tracks
    current, reach = standing.best, 2.0 * float((table["running"] + table["headway"])[:-1].mean())
    while True:
        if (value := goal.value(current)) is None or value > standing.upper:
            current = standing.best
        gap = standing.upper - standing.lower
        deadlines = goal.deadlines(standing.upper - 1 - int(gap * random.random() ** 2))
        completion = instance.completion(current)
        worst = np.flatnonzero(completion > goal.deadlines(standing.upper - 1))
        if not len(worst) or not instance.admits(current):
            return
        order = int(random.choice(worst))
        limits = np.maximum(deadlines, completion)
        limits[order] = deadlines[order]
        own = np.flatnonzero(instance.order == order)
        since, to = _around(instance, own, current, reach, random)
        part, free = part_of(instance, current, since, to)
        found, impossible, spent = decide(
            part, limits, _WORK, int(random.integers(1000)), current[free]
        )
        work[0] += spent + len(current) // 8 + 1500 * part.track_count
        if found is None:
            reach *= 1.15 if impossible and len(free) < len(current) else 0.85
            reach = min(max(reach, 1), float(np.ptp(current)))
            yield None
        else:
            current = current.copy()
            current[free] = found
            yield current


def _around(
    instance: Instance,
    own: Ints,
    departures: Ints,
    reach: float,
    random: np.random.Generator,
) -> tuple[Ints, Ints]:
    """A stretch of time on each track: when these legs wait and leave, and as much again nearby."""
    legs = instance.legs
    since, to = np.full(instance.track_count, NEVER), np.full(instance.track_count, -NEVER)
    before = legs.onward[BACKWARD, own]
    waits_from = np.where(before == NONE, instance.head[own], departures[before])
    np.minimum.at(since, legs.track[own], waits_from - int(2 * reach * random.random()))
    np.maximum.at(to, legs.track[own], departures[own] + int(2 * reach * random.random()))
    ring = np.unique(legs.track[own]).tolist()
    for _ in range(random.integers(1, 5)):
        inner, ring = ring, []
        for track in inner:
            for other in instance.neighbours[track]:
                if since[other] == NEVER:
                    running = legs.tracks["running"][other]
                    since[other], to[other] = since[track] - running, to[track] + running
                    ring.append(other)
    return since, to
