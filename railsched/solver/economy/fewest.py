"""The rule "fewest": settle the target, then make the trains as few as can be."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from railsched.model.numbers import Ints, Number, ratio
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.search.feasibility import decide
from railsched.solver.search.goals import LeastLateness
from railsched.solver.search.lanes import Search, Standing

_SHORT_WORK = 300_000


class FewestTrains:
    """Improves `lateness`, which holds for any number of trains, and `trains` in place.

    Counts are of the trains to come. `known_bound` may come from an earlier run, and `first` is a
    valid schedule to start from if it is on target. `on_turn` may raise `Stopped`.
    """

    def __init__(
        self,
        instance: Instance,
        lateness: Standing,
        on_turn: Callable[[], None],
        seed: int = 0,
        known_bound: int = 0,
        first: Ints | None = None,
    ) -> None:
        self.instance, self.lateness, self.on_turn, self.seed = instance, lateness, on_turn, seed
        ticks = instance.problem.ticks
        self.unit = ticks.scale * ticks.weight_scale
        self.allowed = math.floor(instance.problem.max_lateness * self.unit)
        first = lateness.best if first is None else first
        full = int(instance.with_limits(np.zeros(1, np.int64)).legs.tracks["limit"].sum())
        self.trains = Standing(first, self._count(first), max(full, known_bound))

    @property
    def best(self) -> Ints:
        on_target = self.instance.objective(self.trains.best) <= self._most
        return self.trains.best if on_target else self.lateness.best

    @property
    def target(self) -> Number:
        met = self.lateness.upper <= self.allowed
        return self.instance.problem.max_lateness if met else ratio(self._most, self.unit)

    @property
    def target_proven(self) -> bool:
        return self.lateness.proven or self.lateness.upper <= self.allowed

    @property
    def _most(self) -> int:
        return max(self.allowed, self.lateness.upper)

    def _count(self, departures: Ints) -> int:
        return int(self.instance.train_counts(departures).sum())

    def run(self) -> None:
        instance, trains = self.instance, self.trains
        Search(instance, LeastLateness(instance), self.lateness, self.on_turn, self.seed).run()
        trains.best, trains.upper = self.best, self._count(self.best)
        deadlines = instance.deadlines(self._most)
        self._offer(trains.best)
        for track in range(instance.track_count):
            while True:
                most = instance.train_counts(trains.best)
                most[track] -= 1
                limited = instance.with_limits(most)
                if limited.legs.tracks["limit"][track] > most[track]:
                    break
                found = decide(limited, deadlines, _SHORT_WORK // 10).departures
                if found is None:
                    break
                self._offer(found)
        least = instance.with_limits(np.zeros(1, np.int64)).legs.tracks["limit"][:-1].copy()
        for track in range(instance.track_count):
            most = np.full(instance.track_count, NEVER)
            most[track] = least[track]
            while decide(instance.with_limits(most), deadlines, _SHORT_WORK).impossible:
                most[track] = least[track] = least[track] + 1
        trains.lower = max(trains.lower, int(least.sum()))
        while not trains.proven:
            if not self._share_out(deadlines, least, 0, trains.lower - int(least.sum())):
                trains.lower += 1
        limited = instance.with_limits(instance.train_counts(trains.best))
        own = replace(self.lateness, best=trains.best, upper=instance.objective(trains.best))
        Search(limited, LeastLateness(limited), own, self.on_turn, self.seed).run(_SHORT_WORK)
        trains.best = own.best

    def _share_out(self, deadlines: Ints, least: Ints, track: int, extra: int) -> bool:
        """Try every way to give `extra` trains to the tracks from `track` on."""
        self.on_turn()
        most = least.copy()
        most[track:] += extra
        found = decide(self.instance.with_limits(most), deadlines, NEVER).departures
        if found is None:
            return False
        self._offer(found)
        for own in range(extra + 1):
            if self.trains.proven:
                break
            most = least.copy()
            most[track] += own
            if track + 1 < len(least):
                self._share_out(deadlines, most, track + 1, extra - own)
        return self.trains.proven

    def _offer(self, departures: Ints) -> None:
        if (count := self._count(departures)) < self.trains.upper:
            self.trains.best, self.trains.upper = departures, count
        self.on_turn()
