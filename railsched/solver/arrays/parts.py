"""A part of a schedule as an instance of its own, with the rest held as it is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from railsched.model.numbers import Flags, Ints
from railsched.model.openings import merged
from railsched.solver.arrays.building import both_sides, streams
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Legs, line_of, with_limits


def part_of(instance: Instance, departures: Ints, since: Ints, to: Ints) -> tuple[Instance, Ints]:
    """The legs that leave each track from `since[track]` to `to[track]`, and their numbers here.

    Any schedule of the part fits into the valid schedule `departures`. Takes O(legs).
    """
    legs, table = instance.legs, instance.legs.tracks
    inside = (since[legs.track] <= departures) & (departures <= to[legs.track])
    free = np.flatnonzero(inside)
    number = np.full(len(inside) + 1, NONE)  # Its last entry answers for NONE.
    number[free] = np.arange(len(free))
    used, track, loads = np.unique(legs.track[free], return_inverse=True, return_counts=True)

    head, latest, onward = instance.head[free], instance.latest[free], number[legs.onward[:, free]]
    after, before = legs.onward[:, free]
    held = (before != NONE) & (onward[BACKWARD] == NONE)
    arrives = departures[before] + table["crossing"][legs.track[before]]
    head[held] = np.maximum(head, arrives)[held]
    held = (after != NONE) & (onward[FORWARD] == NONE)
    latest[held] = np.minimum(latest, departures[after] - table["crossing"][used][track])[held]
    for pin in instance.open_pins:
        own = number[pin.legs[inside[pin.legs] & (departures[pin.legs] == pin.departure)]]
        head[own] = latest[own] = pin.departure

    rows, ranges, most = table[np.append(used, -1)], [], []
    for index, whole in enumerate(used.tolist()):
        own, span = slice(*np.searchsorted(track, [index, index + 1])), instance.span(whole)
        others, headway = departures[span][~inside[span]], table["headway"][whole]
        sooner, later = others[others < since[whole]], others[others > to[whole]]
        head[own] = head[own].clip(min=sooner.max(initial=-NEVER) + headway)
        latest[own] = latest[own].clip(
            max=min(later.min() - headway, NEVER) if len(later) else NEVER
        )
        ranges.append(_closed(instance, whole, departures, inside))
        trains = -(-np.unique(others, return_counts=True)[1] // table["size"][whole])
        most.append(table["limit"][whole] - trains.sum())
    position = np.full(len(table), NONE)
    position[used] = np.arange(len(used))
    rows["first_leg"] = np.append(0, np.cumsum(loads))
    rows["first_closure"] = np.append(0, np.cumsum([len(own) for own in ranges]))
    rows["size"][:-1] = np.minimum(rows["size"][:-1], loads)
    rows["opposite"] = position[rows["opposite"]]
    part = Legs(
        with_limits(rows, np.array(most)),
        both_sides(ranges),
        track,
        np.ascontiguousarray(onward),
        np.zeros((2, len(free)), np.int64),
        np.stack([streams(track, onward[BACKWARD]), streams(track, onward[FORWARD])]),
        legs.stop,
    )
    return replace(
        instance,
        legs=part,
        problem_track=instance.problem_track[used],
        order=instance.order[free],
        head=head,
        tail=instance.tail[free],
        latest=latest,
        final=np.flatnonzero(after == NONE),
        open_pins=(),
    ), free


def _closed(instance: Instance, track: int, departures: Ints, inside: Flags) -> Ints:
    """The track's closed times, with those of the opposing trains that are held."""
    line, table = line_of(instance.legs, track, FORWARD), instance.legs.tracks
    ranges, other = np.column_stack([line.closed_from, line.closed_to]), table["opposite"][track]
    if other == NONE:
        return ranges
    held = np.unique(departures[instance.span(other)][~inside[instance.span(other)]])
    meeting = np.column_stack(
        [held - table["running"][track] + 1, held + table["running"][other] - 1]
    )
    return merged(np.vstack([ranges, meeting]))
