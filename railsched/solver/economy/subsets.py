"""Some of the tracks as a problem of their own. If that has no schedule, nor has the whole."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import FORWARD, Legs, with_limits


def legs_on(instance: Instance, tracks: list[int]) -> Ints:
    return _ranges(instance.legs.tracks["first_leg"], np.array(tracks))[0]


def tracks_alone(instance: Instance, tracks: list[int], most: list[int]) -> Instance:
    """These tracks, in rising order, with at `most` so many trains. Takes O(their legs).

    Their legs keep `head` and `latest`, which must hold all that the deadlines demand.
    """
    legs, chosen = instance.legs, np.array(tracks)
    table = legs.tracks[[*tracks, -1]]
    own, table["first_leg"] = _ranges(legs.tracks["first_leg"], chosen)
    closures, table["first_closure"] = _ranges(legs.tracks["first_closure"], chosen)
    # The last entries answer for NONE.
    new_track, new_leg = np.full(len(legs.tracks), NONE), np.full(len(legs.track) + 1, NONE)
    new_track[chosen], new_leg[own] = np.arange(len(chosen)), np.arange(len(own))
    table["opposite"] = new_track[table["opposite"]]
    table["linked"] &= len(tracks) > 1
    onward = new_leg[legs.onward.take(own, 1)]
    return replace(
        instance,
        legs=Legs(
            with_limits(table, np.array(most)),
            legs.closed.take(closures, 2),
            new_track[legs.track[own]],
            onward,
            legs.ahead.take(own, 1),
            new_leg[legs.stream.take(own, 1)],
            legs.stop,
        ),
        problem_track=instance.problem_track[chosen],
        order=instance.order[own],
        head=instance.head[own],
        tail=instance.tail[own],
        latest=instance.latest[own],
        final=np.flatnonzero(onward[FORWARD] == NONE),
        open_pins=tuple(
            pin._replace(legs=new_leg[pin.legs])
            for pin in instance.open_pins
            if new_leg[pin.legs[0]] != NONE
        ),
    )


def _ranges(first: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The chosen ranges of `first` end to end, and where each then begins."""
    sizes = first[chosen + 1] - first[chosen]
    starts = np.append(0, np.cumsum(sizes))
    return np.repeat(first[chosen] - starts[:-1], sizes) + np.arange(starts[-1]), starts
