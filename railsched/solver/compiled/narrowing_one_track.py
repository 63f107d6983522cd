"""The narrowing rules that look at one track alone. Arrays hold that track's wagons."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, count_up_to, stable_order
from railsched.solver.arrays.legs import Line
from railsched.solver.arrays.marks import inlined, inner_loop
from railsched.solver.paper.algorithm1_state import Wagons

# How many trains back a rule looks. More would prove little more, at a quadratic price.
_STREAM_LOOK_BACK = 8
_STRETCH_LOOK_BACK = 256


@inlined
def follow_convoys(values: Ints, ahead: Ints, side: int, size: int, step: int) -> None:
    """A convoy keeps its order, so wagons k apart ride different trains, `step` apart."""
    n, direction = len(values), 1 - 2 * side
    for turn in range(n):
        i = n - 1 - turn if side else turn
        if ahead[i] > 0:
            values[i] = max(values[i], values[i - direction])
            if ahead[i] >= size:
                values[i] = max(values[i], values[i - direction * size] + step)


@inner_loop
def skip_filled_trains(first: Ints, last: Ints, size: int, trains: int) -> bool:
    """A run of trains filled by wagons confined to it is closed to all others.

    Raises `first` past such runs. False if the wagons do not fit at all.
    """
    room = np.full(trains + 1, size)
    next_room, next_open = np.arange(trains + 1), np.arange(trains + 1)
    run_start = np.arange(trains + 1)  # Of the full trains just before this one, which has room.
    for i in stable_order(last):
        if first[i] > last[i]:
            return False
        m = _root(next_room, first[i])
        if m > last[i]:
            return False
        first[i] = _root(next_open, first[i])
        room[m] -= 1
        if room[m] == 0:
            next_room[m] = m + 1
            after = _root(next_room, m)
            run_start[after] = run_start[m]
        after = _root(next_room, last[i])
        if after > last[i]:
            m = _root(next_open, run_start[after])
            while m < after:
                next_open[m] = m + 1
                m = _root(next_open, m)
    return True


@inlined
def _root(parent: Ints, i: int) -> int:
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i


@inner_loop
def stream_capacity(
    first: Ints, last: Ints, bound_for: Ints, target: int, size: int, trains: int
) -> Ints:
    """For each m, the most wagons bound for `target` that trains 0 … m can carry."""
    available, others_gone = np.zeros(trains, np.int64), np.zeros(trains, np.int64)
    confined = np.zeros((trains, _STREAM_LOOK_BACK), np.int64)
    for i in range(len(first)):
        if bound_for[i] == target:
            available[first[i]] += 1
        else:
            others_gone[last[i]] += 1
            if last[i] - first[i] < _STREAM_LOOK_BACK:
                confined[last[i], last[i] - first[i]] += 1
    capacity = np.empty(trains, np.int64)
    ready = gone = 0
    for m in range(trains):
        ready, gone = ready + available[m], gone + others_gone[m]
        most = min(ready, size * (m + 1) - gone)
        ending_here = 0
        for back in range(min(m, _STREAM_LOOK_BACK)):
            # From here on, confined[m, back] counts the others confined to trains m-back … m.
            ending_here += confined[m, back]
            confined[m, back] = ending_here + (confined[m - 1, back - 1] if back else 0)
            most = min(most, capacity[m - back - 1] + size * (back + 1) - confined[m, back])
        capacity[m] = most
    return capacity


@inner_loop
def skip_filled_stretches(line: Line, wagons: Wagons, times: Ints, train_of: Ints) -> None:
    """The rules for an unknown number of trains, read off Algorithm 1's schedule.

    If q·k wagons lie within a stretch that holds only q trains, no other wagon leaves near it.
    And a wagon that opens less than α before another closes cannot take an earlier train.
    """
    opens, closes, by_release, by_urgency = wagons
    size, headway, n = line.size, line.headway, len(opens)
    load, first_open = np.zeros(len(times), np.int64), np.full(len(times), NEVER)
    last_close = np.full(len(times), -NEVER)
    for i in range(n):
        m = train_of[i]
        load[m] += 1
        first_open[m], last_close[m] = min(first_open[m], opens[i]), max(last_close[m], closes[i])
    releases = opens[by_release]

    passed, latest = 0, -NEVER
    for place in range(n):
        while passed < n and closes[by_urgency[passed]] < releases[place] + headway:
            latest = max(latest, opens[by_urgency[passed]])
            passed += 1
        opens[by_release[place]] = max(releases[place], latest)

    for m in range(len(times)):
        begins, ends, run, run_begins, run_ends = NEVER, -NEVER, 0, 0, 0
        for s in range(m, max(m - _STRETCH_LOOK_BACK, -1), -1):
            begins, ends = min(begins, first_open[s]), max(ends, last_close[s])
            if load[s] < size or ends >= times[m] + headway:
                break
            if begins + (m - s + 1) * headway > ends:
                run, run_begins, run_ends = m - s + 1, begins, ends
        if run:
            free_at = run_begins + run * headway
            for place in range(count_up_to(releases, run_ends - run * headway), n):
                if releases[place] >= free_at:
                    break
                if not m - run < train_of[by_release[place]] <= m:
                    opens[by_release[place]] = max(opens[by_release[place]], free_at)
