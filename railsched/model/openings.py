"""Closures and slots as the departure times that they rule out, in the problem's whole ticks."""

from __future__ import annotations

import numpy as np

from railsched.model import limits
from railsched.model.errors import InputError
from railsched.model.numbers import Ints, Number
from railsched.model.problem import Problem, Track
from railsched.model.timetable import Closure, Slot


def closed_departures(problem: Problem, track: Track, since: int, to: int) -> Ints:
    """When a train would run into a closure, as rows [first, last] in time order, all apart.

    Repeats are listed as far as they rule out a departure from `since` to `to`.
    """
    scale = problem.ticks.scale
    running, ranges = int(track.running_time * scale), [np.zeros((0, 2), np.int64)]
    for closure in problem.closures_on(track.ends):
        length = int((closure.end - closure.start) * scale)
        starts = _repeats(closure, closure.start, scale, since - length, to + running)
        ranges.append(np.column_stack([starts - running + 1, starts + length - 1]))
    return merged(np.concatenate(ranges))


def slot_departures(problem: Problem, track: Track, since: int, to: int) -> Ints:
    """The times of the track's slots from `since` to `to`, in order."""
    scale, slots = problem.ticks.scale, problem.slots_on(track.ends)
    times = [_repeats(slot, slot.departure, scale, since, to) for slot in slots]
    return np.unique(np.concatenate([np.zeros(0, np.int64), *times]))


def merged(ranges: Ints) -> Ints:
    """The same whole numbers as the rows [first, last] cover, in rows that do not touch."""
    ranges = ranges[ranges[:, 0] <= ranges[:, 1]]
    if len(ranges) < 2:
        return ranges
    first, last = ranges[np.argsort(ranges[:, 0], kind="stable")].T
    last = np.maximum.accumulate(last)
    apart = first[1:] > last[:-1] + 1
    return np.column_stack([first[np.append(True, apart)], last[np.append(apart, True)]])


def _repeats(entry: Closure | Slot, first: Number, scale: int, since: int, to: int) -> Ints:
    start = int(first * scale)
    if entry.every is None:
        return np.array([start] * (since <= start <= to), np.int64)
    step, last = int(entry.every * scale), to if entry.until is None else int(entry.until * scale)
    start += max(0, -((start - since) // step)) * step
    if (min(last, to) - start) // step > limits.REPEATS:
        raise InputError(
            f"a {type(entry).__name__.lower()} on {entry.origin} → {entry.destination} repeats "
            f'more than {limits.REPEATS:,} times while the orders travel; check its "every"'
        )
    return np.arange(start, min(last, to) + 1, step, dtype=np.int64)
