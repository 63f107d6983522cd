"""A schedule as the rules look at it: train by train, and with each order's route."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from railsched.model.numbers import Flags, Ints, Number
from railsched.model.problem import Track
from railsched.model.schedule import Schedule
from railsched.model.timetable import Ends


@dataclass(frozen=True)
class Violation:
    """A broken rule, by name, and where it is broken."""

    rule: str
    message: str
    # For marking it on a chart: the track, and the train's number on it, where one is at fault.
    track: Ends | None = field(default=None, compare=False, repr=False)
    train: int | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


class Trains(NamedTuple):
    """One track's trains, by number. `rows[heads[i]:heads[i + 1]]` are train i's rows."""

    track: Track
    rows: Ints
    heads: Ints
    numbers: Ints
    leaves: Ints
    arrives: Ints
    load: Ints
    coming: Flags  # False for history, which most rules do not judge.

    def broken(self, rule: str, train: int, fault: str) -> Violation:
        number = int(self.numbers[train])
        message = f"train {number} on {self.track.name} {fault}"
        return Violation(rule, message, self.track.ends, number)

    def judged(self, faulty: Flags) -> list[int]:
        return [int(train) for train in np.flatnonzero(faulty & self.coming)]


class Judge:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.problem = schedule, schedule.problem
        now = self.problem.now
        self.past = schedule.departure < (
            np.iinfo(np.int64).min if now is None else self.ticks(now)
        )

    def ticks(self, number: Number) -> int:
        return int(number * self.schedule.scale)

    def moment(self, ticks: int) -> str:
        return self.problem.time_form.show(Fraction(int(ticks), self.schedule.scale))

    def span(self, ticks: int) -> str:
        return self.problem.time_form.span(Fraction(int(ticks), self.schedule.scale))

    @cached_property
    def trains(self) -> dict[Ends, Trains]:
        """The trains of each track that has any."""
        s, found = self.schedule, {}
        in_turn = np.lexsort((s.train, s.track))
        edges = np.searchsorted(s.track[in_turn], np.arange(len(self.problem.tracks) + 1))
        for track, (start, stop) in zip(self.problem.tracks, pairwise(edges.tolist()), strict=True):
            if stop > start:
                rows = in_turn[start:stop]
                numbers = s.train[rows]
                heads = np.flatnonzero(np.diff(numbers, prepend=numbers[0] - 1))
                leaves = np.minimum.reduceat(s.departure[rows], heads)
                coming = np.logical_or.reduceat(~self.past[rows], heads)
                stated = np.maximum.reduceat(s.arrival[rows], heads)
                arrives = np.where(coming, leaves + self.ticks(track.running_time), stated)
                load = np.add.reduceat(s.wagons[rows], heads)
                found[track.ends] = Trains(
                    track, rows, heads, numbers[heads], leaves, arrives, load, coming
                )
        return found

    @cached_property
    def routes(self) -> dict[Ends, Ints]:
        """The tracks between the ends of each order: up towards a root, and down from there."""
        index = {track.ends: i for i, track in enumerate(self.problem.tracks)}
        root, none = self.problem.tracks[0].origin, np.zeros(0, np.int64)
        up, down = {root: none}, {root: none}
        for parent, child in nx.bfs_edges(nx.Graph(list(index)), root):
            down[child] = np.append(down[parent], index[parent, child])
            up[child] = np.append(up[parent], index[child, parent])
        routes = {}
        for origin, destination in {(o.origin, o.destination) for o in self.problem.orders}:
            depth = min(len(down[origin]), len(down[destination]))
            shared = np.count_nonzero(down[origin][:depth] == down[destination][:depth])
            parts = up[origin][shared:][::-1], down[destination][shared:]
            routes[origin, destination] = np.concatenate(parts)
        return routes
