"""All that keeps a train from leaving, as ranges of time: closures, slots and trains of the past.

Repeats without end are listed up to a horizon. Beyond it a track counts as open, so a bound holds
whatever the horizon is, and a schedule is admitted only if it stays within it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.model.openings import closed_departures, merged, slot_departures
from railsched.model.problem import Problem, Track
from railsched.model.timetable import Closure, Ends, Slot
from railsched.solver.arrays.integers import NEVER

_CHEAP_REPEATS = 4000
_LONGEST_CYCLE = 100_000  # Repeats, of those that are searched for any opening at all.


class ClosedTimes(NamedTuple):
    ranges: Ints  # Rows [first, last].
    last_departure: int  # NEVER, unless the track never opens again.


def closed_times(problem: Problem, tracks: list[Track], horizon: int) -> list[ClosedTimes]:
    since, clear_from = int(problem.ticks.release.min()), _clear_of_history(problem)
    since = min(
        [since, *(int(ride.arrival * problem.ticks.scale) for ride in problem.plan_parts.history)]
    )
    longest_run = int(max(track.running_time for track in tracks) * problem.ticks.scale)
    found = []
    for track in tracks:
        last = _last_departure(problem, track, since)
        ranges = _ruled_out(problem, track, since, min(horizon + longest_run, last))
        if track.ends in clear_from:
            ranges = merged(np.vstack([[since, clear_from[track.ends] - 1], ranges]))
        found.append(ClosedTimes(ranges, last))
    return found


def affordable_horizon(problem: Problem, repeats: int = _CHEAP_REPEATS) -> int:
    """A horizon so many `repeats` after the last due time. NEVER if nothing repeats without end."""
    scale = problem.ticks.scale
    rate = sum(1 / float(e.every * scale) for e in _endless(problem) if e.every)
    if not rate:
        return NEVER
    latest = max(settled_from(problem), int(problem.ticks.due.max()))
    return min(latest + int(repeats / rate), max(latest, sure_end(problem)))


def settled_from(problem: Problem) -> int:
    """The moment after which every order is released, and the rules only repeat."""
    scale = problem.ticks.scale
    longest = max((closure.end - closure.start for closure in problem.closures), default=0)
    named = (int((moment + longest) * scale) for moment in problem.moments())
    return max([int(problem.ticks.release.max()), *named])


def sure_end(problem: Problem) -> int:
    """A moment by which every schedule ends, once its trains leave as early as they can.

    From `settled_from` on, each train waits for just one other, and then for at most one cycle.
    """
    ticks, end = problem.ticks, settled_from(problem)
    for track, load in zip(problem.tracks, ticks.loads, strict=True):
        crossing = track.running_time + problem.transfer_at(track.destination)
        step = int((crossing + track.headway) * ticks.scale) + 1 + _cycle(problem, track)
        end += (load + 1) * step if load else 0
    return end


def _endless(problem: Problem, track: Track | None = None) -> list[Closure | Slot]:
    entries: list[Closure | Slot] = [*problem.closures, *problem.slots]
    if track is not None:
        entries = [*problem.closures_on(track.ends), *problem.slots_on(track.ends)]
    return [entry for entry in entries if entry.every is not None and entry.until is None]


def _cycle(problem: Problem, track: Track) -> int:
    scale = problem.ticks.scale
    return math.lcm(*(int(e.every * scale) for e in _endless(problem, track) if e.every))


def _ruled_out(problem: Problem, track: Track, since: int, to: int) -> Ints:
    ranges = closed_departures(problem, track, since, to)
    if not problem.slots_on(track.ends):
        return ranges
    edges = np.concatenate([[since - 1], slot_departures(problem, track, since, to), [to + 1]])
    return merged(np.vstack([np.column_stack([edges[:-1] + 1, edges[1:] - 1]), ranges]))


def _last_departure(problem: Problem, track: Track, since: int) -> int:
    endless, slots = _endless(problem, track), problem.slots_on(track.ends)
    if not endless and not slots:
        return NEVER
    scale, settled, cycle = problem.ticks.scale, settled_from(problem), _cycle(problem, track)
    if sum(cycle // (e.every * scale) for e in endless if e.every) > _LONGEST_CYCLE:
        return NEVER if not slots or any(e in endless for e in slots) else settled
    ranges = _ruled_out(problem, track, settled + 1, settled + cycle)
    if not ((ranges[:, 0] <= settled + 1) & (ranges[:, 1] >= settled + cycle)).any():
        return NEVER
    return int(_ruled_out(problem, track, since, settled + 1)[-1, 0]) - 1


def _clear_of_history(problem: Problem) -> dict[Ends, int]:
    """Each track's first departure that keeps the headway from, and clear of, earlier trains."""
    scale, clear = problem.ticks.scale, dict[Ends, int]()
    for ends, leaves, arrives in {
        (r.ends, r.departure, r.arrival) for r in problem.plan_parts.history
    }:
        track = problem.tracks[problem.track_index[ends]]
        waits = [(ends, leaves + track.headway), (ends[::-1], arrives)][: 1 + track.single]
        for held, until in waits:
            clear[held] = max(clear.get(held, -NEVER), int(until * scale))
    return clear
