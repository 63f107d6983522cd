"""A problem taken apart into constraints that can be lifted one by one.

What is never lifted: the releases, the running and transfer times, and the past. A train's size
counts only together with a limit on trains, a headway or slots, so it belongs to those.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Number, ratio
from railsched.model.problem import Problem, Track
from railsched.model.timetable import Closure

_MOST_PERIODS = 400  # A closure that repeats more often than this stays one constraint.


class Kind(Enum):
    """In the order in which they are lifted, so that a cause keeps what a planner can change."""

    HEADWAY = auto()
    SINGLE = auto()
    LIMIT = auto()
    SLOTS = auto()
    CLOSURE = auto()
    PIN = auto()
    DEADLINE = auto()


class Constraint(NamedTuple):
    """`item` is the index of the order for a deadline, and otherwise of the track.

    A single link goes by its first track. A `closure` closes one direction, and a pin is the train
    that leaves at `departure`.
    """

    kind: Kind
    item: int
    closure: Closure | None = None
    departure: Number | None = None

    @property
    def tracks(self) -> tuple[int, ...]:
        if self.kind is Kind.DEADLINE:
            return ()
        return (self.item, self.item + 1) if self.kind is Kind.SINGLE else (self.item,)


def rules_of(problem: Problem, until: Number | None = None) -> list[Constraint]:
    """All that can hold a train back. Given `until`, each period of a closure stands alone."""
    found = [
        constraint
        for index, load in enumerate(problem.ticks.loads)
        if load
        for constraint in _on_track(problem, index, until)
    ]
    found += [
        Constraint(Kind.PIN, problem.track_index[ride.ends], departure=ride.departure)
        for ride in problem.plan_parts.pinned
    ]
    return list(dict.fromkeys(found))


def _on_track(problem: Problem, index: int, until: Number | None) -> Iterator[Constraint]:
    ticks, track = problem.ticks, problem.tracks[index]
    if track.headway:
        yield Constraint(Kind.HEADWAY, index)
    if track.single and index % 2 == 0 and ticks.loads[index + 1]:
        yield Constraint(Kind.SINGLE, index)
    if problem.trains == "full":
        yield Constraint(Kind.LIMIT, index)
    if problem.slots_on(track.ends):
        yield Constraint(Kind.SLOTS, index)
    for closure in problem.closures_on(track.ends):
        since = ratio(int(ticks.release.min()), ticks.scale)
        if until is None or (closure.every and until - since > _MOST_PERIODS * closure.every):
            parts = [
                replace(closure, origin=track.origin, destination=track.destination, both=False)
            ]
        else:
            parts = [Closure(*track.ends, *period) for period in closure.periods(since, until)]
        yield from (Constraint(Kind.CLOSURE, index, part) for part in parts)


def with_only(problem: Problem, kept: Collection[Constraint]) -> Problem:
    """The problem with every rule lifted but those `kept`. Orders and due times stay."""
    kept = set(kept)
    pins = {(rule.item, rule.departure) for rule in kept if rule.kind is Kind.PIN}
    slotted = {problem.tracks[rule.item].ends for rule in kept if rule.kind is Kind.SLOTS}
    history, pinned, _ = problem.plan_parts

    def lifted(index: int, track: Track) -> Track:
        load = problem.ticks.loads[index]
        limit = problem.train_limit(track, load) if Constraint(Kind.LIMIT, index) in kept else None
        return replace(
            track,
            headway=track.headway if Constraint(Kind.HEADWAY, index) in kept else 0,
            # Pins add to the limit, and lifting one must not take that away again.
            spare=load if limit is None else limit + load // -track.train_size,
            single=Constraint(Kind.SINGLE, index - index % 2) in kept,
        )

    return replace(
        problem,
        tracks=tuple(lifted(*pair) for pair in enumerate(problem.tracks)),
        trains="full" if problem.trains == "full" else "flexible",
        closures=tuple(rule.closure for rule in kept if rule.closure),
        slots=tuple(slot for slot in problem.slots if slot.ends in slotted),
        plan=(*history, *(r for r in pinned if (problem.track_index[r.ends], r.departure) in pins)),
    )


def orders_on(problem: Problem, tracks: Collection[int]) -> np.ndarray:
    """For each order, whether its route has one of the tracks."""
    wanted = set(tracks)
    touches = np.array([not wanted.isdisjoint(route) for route in problem.ticks.routes])
    return touches[problem.ticks.route]
