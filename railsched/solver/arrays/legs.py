"""The problem as flat integer arrays. A leg is one wagon on one track.

Tracks are numbered in the direction of travel (a topological order), and each track's legs lie
side by side. Arrays with a leading axis of 2 hold a FORWARD side and a BACKWARD side, on which
time is negated and everything runs in reverse, so that one piece of code moves both ends of a
window.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import CUBE, MATRIX, VECTOR, count_up_to
from railsched.solver.arrays.marks import inlined, inner_loop

FORWARD, BACKWARD = 0, 1

# One record a track. A last record closes the three ranges that begin at `first_…`.
TRACK = np.dtype(
    [
        ("first_leg", np.int64),
        ("first_train", np.int64),
        ("first_closure", np.int64),
        ("size", np.int64),
        ("headway", np.int64),
        ("limit", np.int64),  # The most trains.
        ("crossing", np.int64),  # p plus the transfer time.
        ("running", np.int64),
        ("opposite", np.int64),  # The other direction, if the link is single track; else NONE.
        ("counted", np.int64),  # Whether the limit can bind.
        ("exact", np.int64),  # Whether the limit leaves no train to spare.
        ("linked", np.int64),  # Whether it shares a wagon or its rails with another track.
    ]
)


class Line(NamedTuple):
    """One track: k, α, the most trains, and closed departure times [from, to] in time order."""

    size: int
    headway: int
    limit: int
    closed_from: Ints
    closed_to: Ints


class Legs(NamedTuple):
    """What never changes during a solve."""

    tracks: NDArray[Any]  # [track], as `TRACK`
    closed: Ints  # [side, from or to, closure]
    track: Ints  # [leg]
    onward: Ints  # [side, leg]: the same wagon's next leg, or NONE
    ahead: Ints  # [side, leg]: how many wagons of its convoy go before it
    stream: Ints  # [side, leg]: where the wagons that come from the same track start in `queue`
    stop: Ints  # Set to 1 from another thread to end every loop soon.


LEGS = Legs(np.zeros(1, TRACK), CUBE, VECTOR, MATRIX, MATRIX, MATRIX, VECTOR)  # For entry points.


class Windows(NamedTuple):
    """What is known under one target. All four only grow, and are views of `cells`."""

    cells: Ints
    time: Ints  # [side, leg]: the earliest departure
    first_train: Ints  # [side, leg]: the first possible train
    queue: Ints  # [side, place]: the earliest that a stream's i-th wagon, whichever, is ready
    train: Ints  # [side, train]: its earliest departure


def with_limits(tracks: NDArray[Any], most: Ints) -> NDArray[Any]:
    """A copy of the table in which each track has at `most` so many trains, if they suffice."""
    table = tracks.copy()
    loads = np.diff(table["first_leg"])
    needed = -(-loads // table["size"][:-1])
    limit = table["limit"][:-1] = np.clip(most, needed, loads)
    table["exact"][:-1] = limit == needed
    table["counted"][:-1] = (limit == needed) | (limit < loads)
    table["first_train"] = np.append(0, np.cumsum(limit * table["counted"][:-1]))
    return table


@inner_loop
def windows_in(cells: Ints, legs: int) -> Windows:
    return Windows(
        cells,
        cells[: 2 * legs].reshape(2, legs),
        cells[2 * legs : 4 * legs].reshape(2, legs),
        cells[4 * legs : 6 * legs].reshape(2, legs),
        cells[6 * legs :].reshape(2, (len(cells) - 6 * legs) // 2),
    )


@inner_loop
def line_of(legs: Legs, track: int, side: int) -> Line:
    row = legs.tracks[track]
    first, last = row["first_closure"], legs.tracks[track + 1]["first_closure"]
    closed = legs.closed[side]
    return Line(
        row["size"], row["headway"], row["limit"], closed[0, first:last], closed[1, first:last]
    )


@inlined
def crossing_to(legs: Legs, side: int, leg: int, onward: int) -> int:
    """The least time between a leg's departure and that of the next on this side."""
    return int(legs.tracks[legs.track[leg if side == FORWARD else onward]]["crossing"])


@inlined
def first_open(line: Line, moment: int) -> int:
    """The first departure time from `moment` on that no closure forbids. Takes O(log closures)."""
    i = count_up_to(line.closed_from, moment) - 1
    return max(moment, line.closed_to[i] + 1) if i >= 0 else moment
