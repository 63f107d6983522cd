"""Narrowing: shrink windows by rules that lose no schedule, until nothing moves.

Each rule only raises the opening of windows; run on the BACKWARD side, it lowers their closing.
An empty window proves the target impossible. docs/model.md states the rules.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import MATRIX, NEVER, NONE, VECTOR, stable_order
from railsched.solver.arrays.legs import (
    FORWARD,
    LEGS,
    Legs,
    Line,
    Windows,
    crossing_to,
    first_open,
    line_of,
    windows_in,
)
from railsched.solver.arrays.marks import entry_point, inner_loop
from railsched.solver.compiled.narrowing_one_track import (
    follow_convoys,
    skip_filled_stretches,
    skip_filled_trains,
    stream_capacity,
)
from railsched.solver.compiled.opposing import line_against, mark_opposite
from railsched.solver.paper.algorithm1 import NO_SCHEDULE, schedule_track
from railsched.solver.paper.algorithm1_log import no_log
from railsched.solver.paper.algorithm1_state import Wagons


@entry_point(LEGS, VECTOR, MATRIX, VECTOR)
def narrow(legs: Legs, cells: Ints, dirty: Ints, work: Ints) -> int:
    """Narrow from the `dirty[side, track]` marks on. Return a track that has no schedule, or NONE.

    `work[0]` grows by the number of legs looked at. After a stop the answer means nothing.
    """
    windows, count = windows_in(cells, len(legs.track)), len(legs.tracks) - 1
    busy = True
    while busy:
        busy = False
        for side in range(2):
            for step in range(count):
                track = step if side == FORWARD else count - 1 - step
                if dirty[side, track] and legs.tracks[track]["linked"]:
                    dirty[side, track], busy = 0, True
                    work[0] += (
                        legs.tracks[track + 1]["first_leg"] - legs.tracks[track]["first_leg"] + 30
                    )
                    if legs.stop[0] or not _narrow_track(legs, windows, side, track, dirty):
                        dirty[:] = 0
                        return track
    return NONE


@inner_loop
def _narrow_track(legs: Legs, windows: Windows, side: int, track: int, dirty: Ints) -> bool:
    start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
    line, opposite = line_of(legs, track, side), legs.tracks[track]["opposite"]
    if opposite != NONE:
        first, last = legs.tracks[opposite]["first_leg"], legs.tracks[opposite + 1]["first_leg"]
        opposing = windows.time[side, first:last], -windows.time[1 - side, first:last]
        line = line_against(legs, track, side, opposing[0], opposing[1])
    opens, closes = windows.time[side, start:end], -windows.time[1 - side, start:end]
    before = opens.copy()
    follow_convoys(opens, legs.ahead[side, start:end], side, line.size, line.headway)
    for i in range(len(opens)):
        if len(line.closed_from):
            opens[i] = first_open(line, opens[i])
        if opens[i] > closes[i]:
            return False
    wagons = Wagons(opens, closes, stable_order(opens), stable_order(closes))

    if legs.tracks[track]["counted"] and not _by_train(
        legs, windows, side, track, line, wagons, dirty
    ):
        return False
    if not legs.tracks[track]["exact"]:
        if legs.tracks[track]["counted"]:
            wagons = Wagons(opens, closes, stable_order(opens), wagons.by_urgency)
        times, train_of = np.full(line.limit, -NEVER), np.empty(len(opens), np.int64)
        trains = schedule_track(line, wagons, times, False, train_of, no_log(), legs.stop)
        if trains == NO_SCHEDULE:
            return False
        skip_filled_stretches(line, wagons, times[:trains], train_of)

    time, onward = windows.time[side], legs.onward[side]
    for leg in range(start, end):
        if time[leg] > before[leg - start]:
            dirty[1 - side, track] = 1
            mark_opposite(legs, track, dirty)
        other = onward[leg]
        if other != NONE:
            crossing = crossing_to(legs, side, leg, other)
            if time[other] < time[leg] + crossing:
                time[other] = time[leg] + crossing
                dirty[0, legs.track[other]] = dirty[1, legs.track[other]] = 1
                mark_opposite(legs, legs.track[other], dirty)
    return True


@inner_loop
def _by_train(
    legs: Legs, windows: Windows, side: int, track: int, line: Line, wagons: Wagons, dirty: Ints
) -> bool:
    """Reason with train numbers. Spare trains that stay unused count as the last, and empty."""
    start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
    opens, n = wagons.opens, end - start
    train = legs.tracks[track]["first_train"]
    earliest = windows.train[side, train : train + line.limit]
    mirrored = windows.train[1 - side, train : train + line.limit]
    first, last = (
        windows.first_train[side, start:end],
        line.limit - 1 - windows.first_train[1 - side, start:end],
    )
    known_times, known_trains = earliest.copy(), first.sum()

    _wait_for_streams(legs, windows, side, start, line, wagons, earliest)
    train_of = np.empty(n, np.int64)
    if schedule_track(line, wagons, earliest, True, train_of, no_log(), legs.stop) == NO_SCHEDULE:
        return False
    for m in range(line.limit):
        if earliest[m] > -mirrored[line.limit - 1 - m]:
            return False
        if earliest[m] > known_times[m]:
            dirty[1 - side, track] = 1

    m = 0
    for i in wagons.by_release:
        while m < line.limit and -mirrored[line.limit - 1 - m] < opens[i]:
            m += 1
        first[i] = max(first[i], m)
    follow_convoys(first, legs.ahead[side, start:end], side, line.size, 1)
    if not skip_filled_trains(first, last, line.size, line.limit):
        return False
    if first.sum() > known_trains:
        dirty[1 - side, track] = 1
    for i in range(n):
        opens[i] = max(opens[i], earliest[first[i]])
    _feed_streams(legs, windows, side, track, first, last, earliest, dirty)
    return True


@inner_loop
def _wait_for_streams(
    legs: Legs, windows: Windows, side: int, start: int, line: Line, wagons: Wagons, earliest: Ints
) -> None:
    """Property 1 (ii) again, knowing that wagons from one track cannot all come at once."""
    n = len(wagons.opens)
    queue, stream = windows.queue[side, start : start + n], legs.stream[side, start : start + n]
    taken = np.zeros(n, np.int64)
    for i in wagons.by_release:
        head = stream[i] - start
        place = head + taken[head]
        taken[head] += 1
        queue[place] = max(queue[place], wagons.opens[i])
    in_turn = stable_order(queue)
    for m in range(line.limit):
        must_have_left = max(n - (line.limit - 1 - m) * line.size, 1 if side == FORWARD else 0)
        if must_have_left > 0:
            earliest[m] = max(earliest[m], queue[in_turn[must_have_left - 1]])


@inner_loop
def _feed_streams(
    legs: Legs,
    windows: Windows,
    side: int,
    track: int,
    first: Ints,
    last: Ints,
    earliest: Ints,
    dirty: Ints,
) -> None:
    """Tell each next track how soon the 1st, 2nd, … of the wagons bound for it can be there."""
    start, size, n = legs.tracks[track]["first_leg"], legs.tracks[track]["size"], len(first)
    onward, queue = legs.onward[side, start : start + n], windows.queue[side]
    bound_for = np.empty(n, np.int64)
    for i in range(n):
        bound_for[i] = NONE if onward[i] == NONE else legs.track[onward[i]]
    for i in range(n):
        target = bound_for[i]
        if target == NONE:
            continue
        capacity = stream_capacity(first, last, bound_for, target, size, len(earliest))
        crossing = crossing_to(legs, side, start + i, onward[i])
        head, sent = legs.stream[side, onward[i]], 0
        for m in range(len(earliest)):
            while sent < capacity[m]:
                if queue[head + sent] < earliest[m] + crossing:
                    queue[head + sent] = earliest[m] + crossing
                    dirty[side, target] = 1
                sent += 1
        for j in range(i, n):
            if bound_for[j] == target:
                bound_for[j] = NONE
