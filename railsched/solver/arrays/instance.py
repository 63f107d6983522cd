"""A problem with its legs: the way from targets to windows, and from departures to orders."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule, schedule_from_wagons
from railsched.solver.arrays.integers import NEVER
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Legs, Windows, windows_in


@dataclass(frozen=True, eq=False)
class Instance:
    """`Legs`, and the way from targets to windows and from departures back to orders.

    Objectives here are whole: ticks of weight times ticks of time.
    """

    problem: Problem
    legs: Legs
    problem_track: Ints  # [track]
    order: Ints  # [leg]
    head: Ints  # [leg]: the release plus the running before this track
    tail: Ints  # [leg]: from this departure to the destination, without waiting
    final: Ints  # The legs that end a journey.

    @property
    def track_count(self) -> int:
        return len(self.problem_track)

    def span(self, track: int) -> slice:
        first, last = self.legs.tracks["first_leg"][track : track + 2].tolist()
        return slice(first, last)

    def departures_in(self, schedule: Schedule) -> Ints:
        """The departure of each leg in a valid schedule."""
        position = np.zeros(len(self.problem.tracks), np.int64)
        position[self.problem_track] = np.arange(self.track_count)
        rows = np.lexsort((schedule.departure, schedule.order, position[schedule.track]))
        departures = np.empty_like(self.order)
        departures[np.lexsort((self.order, self.legs.track))] = np.repeat(
            schedule.departure[rows], schedule.wagons[rows]
        )
        return departures

    def schedule(self, departures: Ints) -> Schedule:
        track = self.problem_track[self.legs.track]
        return schedule_from_wagons(self.problem, self.order, track, departures)

    def completion(self, departures: Ints) -> Ints:
        completion = np.full(len(self.problem.orders), -NEVER)
        final = self.final
        np.maximum.at(completion, self.order[final], departures[final] + self.tail[final])
        return completion

    def objective(self, departures: Ints) -> int:
        ticks, final = self.problem.ticks, self.final
        order = self.order[final]
        lateness = departures[final] + self.tail[final] - ticks.due[order]
        return int((ticks.weight[order] * lateness).max())

    def makespan(self, departures: Ints) -> int:
        return int((departures[self.final] + self.tail[self.final]).max())

    def deadlines(self, most: int, end: int = NEVER) -> Ints:
        """Each order's last arrival that keeps w·L ≤ `most`, and is not after `end`."""
        ticks = self.problem.ticks
        return (ticks.due + most // ticks.weight).clip(max=end)

    def windows(self, deadlines: Ints) -> Windows:
        """The paper's intervals: from the head, to the last moment that meets the deadline."""
        count, trains = len(self.order), int(self.legs.tracks["first_train"][-1])
        windows = windows_in(np.full(6 * count + 2 * trains, -NEVER), count)
        windows.time[FORWARD] = self.head
        windows.time[BACKWARD] = self.tail - deadlines[self.order]
        windows.first_train[:] = 0
        return windows
