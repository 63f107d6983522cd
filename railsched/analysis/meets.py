"""Where opposing trains meet on a single-track line."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railsched.analysis.trains import Trains
from railsched.model.numbers import Ints


class Meet(NamedTuple):
    """`arriving` comes off a single-track link while `waiting` stands ready to go onto it."""

    arriving: int
    waiting: int


def meets(trains: Trains, track: int) -> Iterator[Meet]:
    """The meets at the station where a track starts, as indices of `trains`. None if it is double.

    A train stands at a station from when all its wagons are there until it leaves.
    O(n log n) for a schedule of n rows.
    """
    problem = trains.schedule.problem
    if not problem.tracks[track].single:
        return
    opposing = np.flatnonzero(trains.track == track ^ 1)
    opposing = opposing[np.argsort(trains.arrival[opposing], kind="stable")]
    arrivals = trains.arrival[opposing]
    own = np.flatnonzero(trains.track == track)
    firsts = np.searchsorted(arrivals, _ready(trains, own))
    lasts = np.searchsorted(arrivals, trains.departure[own], "right")
    met = 0
    for waiting, first, last in zip(own.tolist(), firsts.tolist(), lasts.tolist(), strict=True):
        # Of several trains that stand there, the first to leave is the one named.
        yield from (
            Meet(arriving, waiting) for arriving in opposing[max(first, met) : last].tolist()
        )
        met = max(met, last)


def _ready(trains: Trains, own: Ints) -> list[int]:
    """When the last wagon of each of these trains, which share a track, reached its station."""
    if not len(own):
        return []
    schedule, tracks = trains.schedule, trains.schedule.problem.tracks
    station, ticks = tracks[trains.track[own[0]]].origin, schedule.problem.ticks
    rows = np.flatnonzero(np.array([t.destination == station for t in tracks])[schedule.track])
    rows = rows[np.argsort(schedule.arrival[rows])]
    # For each order, when its wagons came in, and how many had come by then.
    times: dict[int, list[int]] = {}
    come: dict[int, list[int]] = {}
    for order, time, wagons in zip(
        *(column[rows].tolist() for column in (schedule.order, schedule.arrival, schedule.wagons)),
        strict=True,
    ):
        times.setdefault(order, []).append(time)
        come.setdefault(order, [0]).append(come[order][-1] + wagons)
    gone: dict[int, int] = {}

    def there(row: int) -> int:
        order = int(schedule.order[row])
        if order not in times:
            return int(ticks.release[order]) * (schedule.scale // ticks.scale)
        gone[order] = gone.get(order, 0) + int(schedule.wagons[row])
        return times[order][min(bisect_right(come[order], gone[order] - 1), len(times[order])) - 1]

    return [max(map(there, trains.rows_of(train).tolist())) for train in own.tolist()]
