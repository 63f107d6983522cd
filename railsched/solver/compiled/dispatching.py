"""Algorithm 1 on one track after another, each from the real arrivals of those before it."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import MATRIX, NEVER, NONE, VECTOR, count_up_to, stable_order
from railsched.solver.arrays.legs import FORWARD, LEGS, Legs, Line, crossing_to, line_of
from railsched.solver.arrays.marks import entry_point, inner_loop
from railsched.solver.compiled.opposing import line_against
from railsched.solver.paper.algorithm1_state import Wagons
from railsched.solver.paper.each_track import depart

_SWAP_LOOK_BACK = 512  # Wagons. It keeps a long queue from making the swaps quadratic.


@entry_point(LEGS, MATRIX, 0, VECTOR, VECTOR, VECTOR)
def dispatch_tracks(
    legs: Legs, time: Ints, side: int, wished: Ints, departures: Ints, work: Ints
) -> bool:
    """Solve the tracks in turn from real arrivals, which gives a valid schedule. False on a stop.

    Each track misses the `wished` departures by as little as it can, and keeps to the windows
    `time` if it can at all. With no wish (NEVER) it serves first come, first served. On entry,
    `departures` has the trains to keep clear of on single track, and NEVER where there are none.
    """
    count = len(legs.tracks) - 1
    for step in range(count):
        track = step if side == FORWARD else count - 1 - step
        start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
        ready = time[side, start:end].copy()
        for leg in range(start, end):
            before = legs.onward[1 - side, leg]
            if before != NONE:
                arrives = departures[before] + crossing_to(legs, side, before, leg)
                ready[leg - start] = max(ready[leg - start], arrives)
        line, latest = _line_between(legs, track, side, departures), -time[1 - side, start:end]
        tries = _least_miss(
            line, ready, wished[start:end], latest, departures[start:end], legs.stop
        )
        work[0] += tries * ((end - start) // 3 + 10)
        if legs.stop[0]:
            return False
    return True


@inner_loop
def _line_between(legs: Legs, track: int, side: int, departures: Ints) -> Line:
    """The track, closed also for the opposing trains of a single link, if they have their times."""
    other = legs.tracks[track]["opposite"]
    if other == NONE or departures[legs.tracks[other]["first_leg"]] == NEVER:
        return line_of(legs, track, side)
    opposing = departures[legs.tracks[other]["first_leg"] : legs.tracks[other + 1]["first_leg"]]
    return line_against(legs, track, side, opposing, opposing)


@inner_loop
def _least_miss(
    line: Line, ready: Ints, wished: Ints, latest: Ints, departures: Ints, stop: Ints
) -> int:
    """Search for the least overrun of `wished`, and return the number of tries."""
    by_release = stable_order(ready)
    by_wish = _resorted(by_release, wished)
    closes = np.empty(len(ready), np.int64)
    too_little, enough, overrun, tries, within_windows = -1, -1, 0, 0, True
    while not stop[0]:
        for i in range(len(ready)):
            limit = latest[i] if within_windows else latest[i] + overrun // 4
            closes[i] = min(max(wished[i] + overrun, ready[i]), limit)
        tries += 1
        if depart(
            line, Wagons(ready, closes, by_release, _resorted(by_wish, closes)), departures, stop
        ):
            enough = overrun
        else:
            too_little = overrun
            if tries == 1:
                wagons = Wagons(ready, latest, by_release, _resorted(by_wish, latest))
                within_windows = depart(line, wagons, departures, stop)
        if enough < 0:
            overrun = 3 * too_little + max(line.headway, 4)
        elif enough - too_little <= 1 + enough // 64:
            break
        else:
            overrun = (too_little + enough) // 2
    return tries


@inner_loop
def _resorted(order: Ints, keys: Ints) -> Ints:
    """`order` sorted by `keys`, ties as they were."""
    listed = np.empty(len(order), np.int64)
    for i in range(len(order)):
        listed[i] = keys[order[i]]
    places = stable_order(listed)
    for i in range(len(order)):
        listed[i] = order[places[i]]
    return listed


@entry_point(LEGS, MATRIX, VECTOR, VECTOR)
def favour_late(legs: Legs, time: Ints, late: Ints, departures: Ints) -> bool:
    """Send every train at its earliest, and give late wagons the places of those that can wait.

    `time` holds each leg's release and last harmless departure, and `departures` a schedule
    with those last departures. `late` is the weighted lateness of its order, or 0. False on a stop.
    """
    for track in range(len(legs.tracks) - 1):
        start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
        ready, latest = time[0, start:end].copy(), -time[1, start:end]
        for leg in range(start, end):
            before = legs.onward[1, leg]
            if before != NONE:
                arrives = departures[before] + crossing_to(legs, FORWARD, before, leg)
                ready[leg - start] = max(ready[leg - start], arrives)
        wagons = Wagons(ready, latest, stable_order(ready), stable_order(latest))
        line = _line_between(legs, track, FORWARD, departures)
        if not depart(line, wagons, departures[start:end], legs.stop):
            return False
        _swap_forward(ready, latest, late[start:end], departures[start:end])
    return True


@inner_loop
def _swap_forward(ready: Ints, latest: Ints, late: Ints, departures: Ints) -> None:
    seated = stable_order(departures)
    times, seat_of = np.empty(len(seated), np.int64), np.empty(len(seated), np.int64)
    for seat in range(len(seated)):
        times[seat], seat_of[seated[seat]] = departures[seated[seat]], seat
    for i in stable_order(-late):
        if late[i] == 0:
            break
        first = max(count_up_to(times, ready[i] - 1), seat_of[i] - _SWAP_LOOK_BACK)
        for seat in range(first, count_up_to(times, departures[i] - 1)):
            other = seated[seat]
            if late[other] == 0 and latest[other] >= departures[i]:
                seated[seat], seated[seat_of[i]] = i, other
                seat_of[i], seat_of[other] = seat, seat_of[i]
                departures[i], departures[other] = departures[other], departures[i]
                break
