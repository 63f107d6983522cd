"""The rules for the trains on a track, whatever they carry."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from railsched.model.checker.judge import Judge, Violation
from railsched.model.numbers import Flags, Ints
from railsched.model.timetable import Closure, Ends, Slot


def whole_trains(judge: Judge) -> Iterator[Violation]:
    """A train's rows share one departure, it takes p, and it has at most k wagons."""
    s = judge.schedule
    for trains in judge.trains.values():
        rows, heads, track = trains.rows, trains.heads, trains.track
        running = judge.ticks(track.running_time)
        for i in trains.judged(np.maximum.reduceat(s.departure[rows], heads) != trains.leaves):
            yield trains.broken("one departure", i, "has rows with different departure times")
        mistimed = s.arrival[rows] - s.departure[rows] != running
        for i in trains.judged(np.logical_or.reduceat(mistimed, heads)):
            fault = f"must arrive {judge.span(running)} after it leaves"
            yield trains.broken("running time", i, fault)
        for i in trains.judged(trains.load > track.train_size):
            fault = f"has {trains.load[i]} wagons, but k is {track.train_size}"
            yield trains.broken("train size", i, fault)


def headways(judge: Judge) -> Iterator[Violation]:
    for trains in judge.trains.values():
        in_turn = np.argsort(trains.leaves, kind="stable")
        gaps, headway = np.diff(trains.leaves[in_turn]), judge.ticks(trains.track.headway)
        for i in np.flatnonzero((gaps < headway) & trains.coming[in_turn[1:]]).tolist():
            fault = f"leaves {judge.span(gaps[i])} after train {trains.numbers[in_turn[i]]}"
            yield trains.broken(
                "headway", in_turn[i + 1], f"{fault}, but α is {judge.span(headway)}"
            )


def closures(judge: Judge) -> Iterator[Violation]:
    for closure in judge.problem.closures:
        start, length = judge.ticks(closure.start), judge.ticks(closure.end - closure.start)
        for ends in [closure.ends, closure.ends[::-1]][: 1 + closure.both]:
            if trains := judge.trains.get(ends):
                begins = _last_time(judge, closure, start, trains.arrives - 1)
                for i in trains.judged(
                    (begins < trains.arrives) & (trains.leaves < begins + length)
                ):
                    closed = f"from {judge.moment(begins[i])} to {judge.moment(begins[i] + length)}"
                    fault = f"is under way while the track is closed {closed}"
                    yield trains.broken("closure", i, fault)


def slots(judge: Judge) -> Iterator[Violation]:
    booked: dict[Ends, Flags] = {}
    for slot in judge.problem.slots:
        if trains := judge.trains.get(slot.ends):
            nearest = _last_time(judge, slot, judge.ticks(slot.departure), trains.leaves)
            booked[slot.ends] = (nearest == trains.leaves) | booked.get(slot.ends, False)
    for ends, in_slot in booked.items():
        trains = judge.trains[ends]
        first_there = np.zeros(len(trains.leaves), bool)
        first_there[np.unique(trains.leaves, return_index=True)[1]] = True
        for i in trains.judged(~(in_slot & first_there)):
            why = "another train has that slot" if in_slot[i] else "the track has no slot then"
            yield trains.broken("slot", i, f"leaves at {judge.moment(trains.leaves[i])}, but {why}")


def _last_time(judge: Judge, entry: Closure | Slot, first: int, by: Ints) -> Ints:
    """The entry's last repeat up to each of the moments `by`, or else its first time."""
    if entry.every is None:
        return np.full_like(by, first)
    by = by if entry.until is None else by.clip(max=judge.ticks(entry.until))
    times: Ints = (by - (by - first) % judge.ticks(entry.every)).clip(min=first)
    return times


def meets(judge: Judge) -> Iterator[Violation]:
    """On single track, no train leaves while an opposing one is under way."""
    for ends, trains in judge.trains.items():
        if trains.track.single and (opposing := judge.trains.get(ends[::-1])):
            in_turn = np.argsort(opposing.leaves, kind="stable")
            clear_at = np.maximum.accumulate(opposing.arrives[in_turn])
            gone = np.searchsorted(opposing.leaves[in_turn], trains.leaves, "right")
            for i in trains.judged((gone > 0) & (clear_at[gone - 1] > trains.leaves)):
                other = in_turn[np.searchsorted(clear_at, clear_at[gone[i] - 1])]
                fault = (
                    f"leaves at {judge.moment(trains.leaves[i])}, while train "
                    f"{opposing.numbers[other]} is coming the other way until "
                    f"{judge.moment(opposing.arrives[other])}"
                )
                yield trains.broken("single track", i, fault)


def train_rule(judge: Judge) -> Iterator[Violation]:
    problem = judge.problem
    if problem.trains != "full":
        return
    fixed: dict[tuple[str, str], dict[object, int]] = {}
    for ride in problem.plan:
        if ride.pinned or (problem.now is not None and ride.departure < problem.now):
            loads = fixed.setdefault(ride.ends, {})
            loads[ride.train, ride.departure] = (
                loads.get((ride.train, ride.departure), 0) + ride.wagons
            )
    for ends, trains in judge.trains.items():
        track, wagons, loads = trains.track, int(trains.load.sum()), fixed.get(ends, {})
        size, spare = track.train_size, problem.spare if track.spare is None else track.spare
        rest = wagons - sum(loads.values())
        allowed = max((wagons + size - 1) // size + spare, len(loads) + (rest + size - 1) // size)
        if len(trains.numbers) > allowed:
            fault = f'{track.name} has {len(trains.numbers)} trains, but the rule "full" allows'
            yield Violation("train rule", f"{fault} {allowed}", ends)
