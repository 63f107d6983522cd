"""The rule "fewest": settle the target, then make the trains as few as can be."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from railsched.model.numbers import Ints, Number, ratio
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.compiled import loader
from railsched.solver.economy.bounds import Proof
from railsched.solver.economy.local_search import LocalSearch
from railsched.solver.economy.rosters import fullest
from railsched.solver.search.goals import LeastLateness, Standing
from railsched.solver.search.lanes import Search

_SHORT_WORK = 300_000
_TARGET_WORK = 300  # For each leg, before the trains get a turn with a target that may yet fall.
_TURN = 200_000  # The proof's work between two exchanges with the local search.
_PACE = 5  # So much of the local search's work takes as long as one of the proof's.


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
        self._unit = ticks.scale * ticks.weight_scale
        allowed = math.floor(instance.problem.max_lateness * self._unit)
        self._allowed = max(-NEVER // 4, min(allowed, NEVER // 4))
        self.trains = Standing(lateness.best, NEVER, max(int(fullest(instance).sum()), known_bound))
        self._adopt(lateness.best if first is None else first)
        self._keep_on_target()

    @property
    def best(self) -> Ints:
        return self.trains.best

    @property
    def target(self) -> Number:
        met = self.lateness.upper <= self._allowed
        return self.instance.problem.max_lateness if met else ratio(self._most, self._unit)

    @property
    def target_proven(self) -> bool:
        return self.lateness.proven or self.lateness.upper <= self._allowed

    @property
    def _most(self) -> int:
        return max(self._allowed, self.lateness.upper)

    def run(self) -> None:
        """While the target is unproven, the two searches take ever longer turns.

        The target can only fall, so a bound on the trains stays true.
        """
        self._lower_lateness(-NEVER, _SHORT_WORK)
        budget, counted_for = 4 * _SHORT_WORK + _TARGET_WORK * len(self.best), None
        while True:
            if not self.target_proven:
                self._lower_lateness(self._allowed, budget)
            if counted_for != self._most:
                counted_for, turns = self._most, self._turns()
            spent = 0
            for work in turns:
                self.on_turn()
                spent += work
                if spent > budget // 2 and not self.target_proven:
                    break
            if self.target_proven:
                break
            budget *= 2
        self.lower_objective()

    def lower_objective(self) -> None:
        """A short search, with no more trains on any track."""
        limited = self.instance.with_limits(self.instance.train_counts(self.best))
        own = replace(self.lateness, best=self.best, upper=limited.objective(self.best))
        try:
            Search(limited, LeastLateness(limited), own, self.on_turn, self.seed).run(_SHORT_WORK)
        finally:
            self._adopt(own.best)

    def _lower_lateness(self, enough: int, budget: int) -> None:
        """Search for a schedule with an objective as low as `enough`, or else the lowest."""
        instance, lateness = self.instance, self.lateness
        own = replace(lateness, lower=max(lateness.lower, enough))

        def take_over() -> None:
            lateness.merge(own if own.lower > enough else replace(own, lower=lateness.lower))
            self._keep_on_target()

        def on_turn() -> None:
            take_over()
            self.on_turn()

        try:
            Search(instance, LeastLateness(instance), own, on_turn, self.seed).run(budget)
        finally:
            take_over()
        self.seed += 1

    def _keep_on_target(self) -> None:
        if self.instance.objective(self.best) > self._most:
            self._adopt(self.lateness.best)

    def _adopt(self, departures: Ints) -> None:
        self.trains.best = departures
        self.trains.upper = int(self.instance.train_counts(departures).sum())
        self.lateness.merge(Standing(departures, self.instance.objective(departures), -NEVER))

    def _turns(self) -> Iterator[int]:
        """The local search and the proof side by side, until they meet. Yields the work done.

        Each does a counted amount before they share, so the outcome does not depend on the clock.
        """
        instance, trains, deadlines = (
            self.instance,
            self.trains,
            self.instance.deadlines(self._most),
        )
        search, again = LocalSearch(instance, deadlines, self.best, self.seed), True
        while again and not trains.proven:
            again = search.pass_both_ways()
            if search.trains < trains.upper:
                trains.best, trains.upper = search.departures, search.trains
            yield 0
        proof = Proof(instance, deadlines, self.best, self.seed)
        steps, turn, until = proof.steps(), 20 * len(self.best), 0
        with ThreadPoolExecutor(1) as pool:
            while not trains.proven:
                until += turn
                beside = pool.submit(search.run, _PACE * turn) if loader.is_compiled() else None
                try:
                    while proof.work[0] < until and proof.bound < sum(proof.counts):
                        next(steps, None)
                finally:
                    beside.result() if beside else search.run(_PACE * turn)
                    if (search.counts < proof.counts).any():
                        proof.offer(search.departures)
                    trains.lower = max(trains.lower, proof.bound)
                    better = sum(proof.counts) < min(trains.upper, search.trains)
                    trains.best, trains.upper = proof.best, sum(proof.counts)
                if better:
                    search = LocalSearch(instance, deadlines, proof.best, self.seed + until)
                search.respect(proof.least)
                yield turn
                turn = min(2 * turn, max(_TURN, 2 * proof.budget, 5 * len(self.best)))
