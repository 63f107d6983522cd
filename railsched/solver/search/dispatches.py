"""Quick valid schedules, by solving the tracks in turn, forwards and backwards in time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.dispatching import dispatch_tracks
from railsched.solver.compiled.retiming import retime
from railsched.solver.paper.board import Stopped


def as_soon_as_possible(instance: Instance) -> Ints:
    """Every train leaves as soon as the rule allows, with the wagons that have waited longest.

    It may miss a pin or the last slot, so ask `instance.admits`.
    """
    no_deadline = np.full(len(instance.head), NEVER)
    time = np.stack([instance.head, -no_deadline])
    return dispatch(instance, time, FORWARD, no_deadline, np.zeros(1, np.int64))


def dispatch(
    instance: Instance,
    time: Ints,
    side: int,
    wished: Ints,
    work: Ints,
    standing: Ints | None = None,
) -> Ints:
    """One pass over the tracks, each aiming at the `wished` departures within `time`.

    On single track, a direction keeps clear of the other as `standing` has it, or as dispatched.
    """
    departures = np.full_like(instance.head, NEVER) if standing is None else standing.copy()
    if not fastest(dispatch_tracks)(instance.legs, time, side, wished, departures, work):
        raise Stopped
    return departures


def in_time_for(instance: Instance, time: Ints, side: int, opposite: Ints) -> Ints:
    """The last departures that still connect with `opposite`, a dispatch from the other side."""
    legs = instance.legs
    onward = legs.onward[side]
    crossing = legs.tracks["crossing"][legs.track if side == FORWARD else legs.track[onward]]
    latest: Ints = np.where(onward == NONE, -time[1 - side], -opposite[onward] - crossing)
    return latest


def back_and_forth(
    instance: Instance, time: Ints, work: Ints, random: np.random.Generator | None = None
) -> Iterator[Ints]:
    """Valid schedules that aim at the windows `time`. Each dispatch sets the wishes of the next.

    Left alone they soon repeat. With `random`, wishes are shaken by about one headway.
    Single track is first ignored, and then heeded by `retime`.
    """
    legs, backward = instance.legs, time[BACKWARD]
    single, instance = instance if instance.has_meets else None, instance.double_tracked
    headway = legs.tracks["headway"][legs.track]
    running = legs.tracks["running"][legs.track]

    def shaken(kind: Ints) -> Ints:
        """Up to half a headway either way, the same for all legs of a `kind`."""
        assert random is not None
        shares = random.random(kind.max() + 1)[kind] - 0.5
        return np.asarray(shares * headway, np.int64)

    while True:
        by = None if random is None else ("order", "leg", "stream")[random.integers(3)]
        wished = in_time_for(instance, time, FORWARD, backward)
        if by in ("order", "stream"):
            wished += shaken(instance.order if by == "order" else legs.stream[FORWARD])
        forward = dispatch(instance, time, FORWARD, wished, work)
        if single:
            shake = np.zeros_like(forward) if random is None else random.integers(running)
            fastest(retime)(single.legs, time, shake, forward)
            work[0] += len(forward) // 2 + 100
        yield forward
        wished = in_time_for(instance, time, BACKWARD, forward)
        if by == "stream":
            wished += shaken(legs.stream[BACKWARD])
        elif by == "leg" and random is not None:
            wished += (2 * random.random(len(wished)) * headway).astype(np.int64)
        backward = dispatch(instance, time, BACKWARD, wished, work)
