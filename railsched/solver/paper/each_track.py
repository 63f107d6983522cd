"""Algorithm 1 on each track alone, as every step of Algorithm 3 needs it."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import MATRIX, NEVER, NONE, VECTOR, stable_order
from railsched.solver.arrays.legs import FORWARD, LEGS, Legs, Line, line_of
from railsched.solver.arrays.marks import entry_point, inner_loop
from railsched.solver.paper.algorithm1 import NO_SCHEDULE, schedule_track
from railsched.solver.paper.algorithm1_log import no_log
from railsched.solver.paper.algorithm1_state import Wagons


@entry_point(LEGS, MATRIX, MATRIX, VECTOR, VECTOR)
def solve_tracks(legs: Legs, time: Ints, solved_for: Ints, departures: Ints, work: Ints) -> int:
    """Solve each track alone, if its windows `time` differ from those it was `solved_for`.

    Return a track that has no schedule, or NONE.
    """
    for track in range(len(legs.tracks) - 1):
        start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
        leg = start
        while (
            leg < end and time[0, leg] == solved_for[0, leg] and time[1, leg] == solved_for[1, leg]
        ):
            leg += 1
        if leg == end:
            continue
        opens, closes = time[0, start:end], -time[1, start:end]
        wagons = Wagons(opens, closes, stable_order(opens), stable_order(closes))
        work[0] += (end - start) // 3 + 10
        if not depart(line_of(legs, track, FORWARD), wagons, departures[start:end], legs.stop):
            return track
        for leg in range(start, end):
            solved_for[0, leg], solved_for[1, leg] = time[0, leg], time[1, leg]
    return NONE


@inner_loop
def depart(line: Line, wagons: Wagons, departures: Ints, stop: Ints) -> bool:
    """Fill in each wagon's departure by Algorithm 1. False if the windows cannot be met."""
    times, train_of = np.full(line.limit, -NEVER), np.empty(len(departures), np.int64)
    if schedule_track(line, wagons, times, False, train_of, no_log(), stop) == NO_SCHEDULE:
        return False
    for i in range(len(departures)):
        departures[i] = times[train_of[i]]
    return True
