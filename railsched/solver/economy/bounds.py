"""The proof: raise a bound on the trains until some schedule meets it.

Each track needs some trains even alone. Beyond that, a set of tracks may be short of trains
together. The least counts that relieve all known shortages are a bound, and trying those counts
gives either an optimal schedule or another shortage.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import networkx as nx
import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.economy.rosters import fullest
from railsched.solver.economy.shortages import Shortage, Shortages
from railsched.solver.economy.subsets import legs_on, tracks_alone
from railsched.solver.search.feasibility import decide
from railsched.solver.search.narrowing_board import NarrowingBoard

_SETUP_WORK = 1200
_FIRST_BUDGET = 30_000
_NARROWING = 0  # In place of a budget: no search.


class Proof:
    """`steps` raises `bound` and may better `best`, a schedule that meets the `deadlines`.

    `least` holds a bound for each track.
    """

    def __init__(self, instance: Instance, deadlines: Ints, best: Ints, seed: int) -> None:
        self.deadlines, self.seed, self.work = deadlines, seed, np.zeros(1, np.int64)
        self.instance, self.least = instance, fullest(instance).tolist()
        self.best, self.counts = best, instance.train_counts(best).tolist()
        self._shortages = Shortages(self.least)
        self.budget = _FIRST_BUDGET  # Of one search. It doubles when none finds a shortage.
        self._loads = np.diff(instance.legs.tracks["first_leg"]).tolist()
        self._graph = instance.neighbours
        self._groups = [sorted(group) for group in nx.connected_components(self._graph)]
        self._random = np.random.default_rng(seed)
        self._survived: dict[tuple[tuple[int, int], ...], float] = {}  # With how large a budget.

    @property
    def bound(self) -> int:
        return max(self._shortages.bound, sum(self.least))

    def offer(self, departures: Ints) -> None:
        """Take over each group of linked tracks for which this schedule needs fewer trains."""
        counts = self.instance.train_counts(departures).tolist()
        for group in self._groups:
            if sum(counts[track] - self.counts[track] for track in group) < 0:
                self.best, own = self.best.copy(), legs_on(self.instance, group)
                self.best[own] = departures[own]
                for track in group:
                    self.counts[track] = counts[track]

    def steps(self) -> Iterator[None]:
        """Yields after each piece of work, and ends once the bound is met."""
        self._narrow()
        for track in range(self.instance.track_count):
            yield from self._raise_least(track)
        shortages = self._shortages = Shortages(self.least)
        while True:
            for looked_at in shortages.settle(self.counts):
                self.work[0] += 20 + 12 * looked_at
                yield
            if self.bound >= sum(self.counts):
                return
            for group in self._groups:
                if (yield from self._find_shortages(group, _NARROWING)):
                    break
            else:
                found = False
                for group in self._groups:
                    found |= yield from self._find_shortages(group, self.budget)
                self.budget *= 1 if found else 2

    def _narrow(self) -> None:
        """Put the deadlines, and all that follows from them, into the instance's own windows."""
        instance = self.instance
        board = NarrowingBoard(instance, instance.windows(self.deadlines), self.work)
        board.narrow()
        time = board.windows.time
        self.instance = replace(instance, head=time[FORWARD], latest=-time[BACKWARD])

    def _raise_least(self, track: int) -> Iterator[None]:
        enough = self.counts[track]
        while self.least[track] < enough:
            middle = (self.least[track] + enough) // 2
            if self._too_few({track: middle}, _NARROWING):
                self.least[track] = middle + 1
            else:
                enough = middle
            yield

    def _find_shortages(self, group: list[int], budget: int) -> Generator[None, None, bool]:
        """Try the least counts, on ever more of the group's tracks. True if they are too few."""
        counts, found = list(self._shortages.counts), False
        if sum(self.counts[track] - counts[track] for track in group) <= 0:
            return False
        for size in _sizes(len(group)):
            for track in group if size < len(group) else group[:1]:
                if size < len(group) and counts[track] >= self.counts[track]:
                    continue
                near = {other: counts[other] for other in self._around(track, size, counts)}
                share = 4 * budget if size == len(group) else budget
                too_few = self._too_few(near, share)
                yield
                if too_few:
                    shortage = yield from self._sharpened(near, share)
                    self._shortages.add(shortage)
                    eased = max(shortage, key=lambda other: self.counts[other] - shortage[other])
                    counts[eased], found = shortage[eased] + 1, True
            if found:
                break
        return found

    def _around(self, track: int, size: int, counts: list[int]) -> list[int]:
        """So many linked tracks, at random, but rather those with no train above their least."""
        chosen, beside = [track], set(self._graph[track])
        while len(chosen) < size:
            options = sorted(beside)
            ease = [1 + counts[other] - self.least[other] for other in options]
            chosen.append(options[np.argmin(ease * self._random.random(len(options)))])
            beside = beside.union(self._graph[chosen[-1]]).difference(chosen)
        return chosen

    def _sharpened(self, shortage: Shortage, budget: int) -> Generator[None, None, Shortage]:
        """The same proof with fewer tracks, and with more trains on those that are left."""
        for track in reversed(list(shortage)):
            without = {other: few for other, few in shortage.items() if other != track}
            if without and self._too_few(without, budget):
                shortage = without
            yield
        for track in shortage:
            if self._too_few(shortage | {track: NEVER}, budget):
                shortage = shortage | {track: NEVER}  # Only its headway matters.
                continue
            while True:
                more = shortage | {track: shortage[track] + 1}
                too_few = more[track] < self._loads[track] and self._too_few(more, budget)
                yield
                if not too_few:
                    break
                shortage = more
        return shortage

    def _too_few(self, most: Shortage, budget: int) -> bool:
        """Whether these tracks are proven to have no schedule with so many trains."""
        key = tuple(sorted(most.items()))
        if self._survived.get(key, -1) >= budget or all(self.counts[t] <= n for t, n in key):
            return False
        tracks, limits = map(list, zip(*key, strict=True))
        part = tracks_alone(self.instance, tracks, limits)
        self.work[0] += _SETUP_WORK + len(part.order) // 2
        self._survived[key] = budget
        if budget == _NARROWING:
            board = NarrowingBoard(part, part.windows(self.deadlines), self.work)
            too_few = not board.holds()
        else:
            own = legs_on(self.instance, tracks)
            self.seed += 1
            found, too_few, work = decide(part, self.deadlines, budget, self.seed, self.best[own])
            self.work[0] += work + 4 * _SETUP_WORK
            if found is not None:
                self._survived[key] = math.inf
                if tracks in self._groups:
                    whole = self.best.copy()
                    whole[own] = found
                    self.offer(whole)
        if too_few:
            del self._survived[key]
        return too_few


def _sizes(tracks: int) -> list[int]:
    """2, 3, 4, 6, 9, … and at last all."""
    rising = itertools.accumulate(itertools.repeat(0), lambda size, _: size * 3 // 2, initial=2)
    return [*itertools.takewhile(lambda size: size < tracks, rising), tracks]
