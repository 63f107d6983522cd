"""One thread of the search: it picks targets, and tries several methods on them by turns."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.compiled.learning import luby
from railsched.solver.paper.algorithm3 import Repair, repair_bad_orders
from railsched.solver.paper.board import Board
from railsched.solver.search.backjumping import Backjumping
from railsched.solver.search.clauses.attempts import LearningAttempts, Style
from railsched.solver.search.dispatches import back_and_forth
from railsched.solver.search.goals import Goal, Standing
from railsched.solver.search.narrowing_board import NarrowingBoard
from railsched.solver.search.neighbourhoods import Decide, improvements

_DISPATCHES, _LONG_DISPATCHES = 3, 60
_DISPATCH_EVERY = 100  # Work for each leg between dispatches from a repair's windows.
_PATIENCE = 6  # Dead ends before the first restart.
_LEARN_AFTER = 250_000  # Work, and some more for each leg. Most repairs have ended by then.
_COUNTING_UP_TO = 12_000  # Legs.
_BY_PARTS_FROM = 600  # Legs.
_MOST_TRAIL_CELLS = 25_000_000


@dataclass
class _Method:
    """The one that has `spent` least goes next. Work costs each its own `price`."""

    steps: Iterator[Ints | None]
    spent: float
    price: float


class Lane:
    """Even seeds aim at the bound, to raise it or to meet it; odd ones at the gap's middle.

    With `solve_part`, it also improves a large schedule part by part.
    """

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        standing: Standing,
        seed: int,
        solve_part: Decide | None = None,
    ) -> None:
        self.instance, self.goal, self.standing, self.seed = instance, goal, standing, seed
        self.work, self.solve_part = np.zeros(1, np.int64), solve_part
        self.dead_ends: list[Repair] = []
        self.random = np.random.default_rng(seed)
        self._steps = self._by_turns()

    def run_until(self, work: int) -> None:
        while self.work[0] < work and not self.standing.proven:
            next(self._steps)

    def opening(self) -> Iterator[None]:
        """Dispatch at the least target that survives narrowing. Most solves end here."""
        standing = self.standing
        if standing.proven:
            return
        if self.instance.legs.tracks["linked"].any():  # Otherwise Algorithm 1 alone is exact.
            yield from self._dispatch(self._board(standing.lower).windows.time, standing.lower, 1)
        yield from self._raise_bound(narrowing=False)
        if not standing.proven:
            yield from self._raise_bound(narrowing=True)
        if not standing.proven:
            board = self._board(standing.lower)
            if board.narrow():
                yield from self._dispatch(board.windows.time, standing.lower, _DISPATCHES)

    def _raise_bound(self, narrowing: bool) -> Iterator[None]:
        standing, survives = self.standing, self.standing.upper
        for tried in itertools.count():
            if standing.lower >= survives:
                return
            # Often one of the two ends is the answer.
            middle = (standing.lower + survives) // 2
            target = (standing.lower, survives - 1)[tried] if tried < 2 else middle
            board = self._board(target, narrowing)
            if board.narrow() and board.solve_tracks():
                survives = target
                self._offer(board.departures if not len(board.bad_legs()) else None)
                survives = min(survives, standing.upper)
            else:
                self._refuted(target)
            yield

    def _by_turns(self) -> Iterator[None]:
        """Several methods share the work, since each wins where the others stall.

        The repair comes first, and mostly ends it. It knows nothing of meets and open pins; with
        those, shaken dispatches stand in. They also lead where its steps are slow for sheer size.
        """
        instance, work, from_below = self.instance, self.work, self.seed % 2 == 0
        later = 0 if instance.beyond_repair else _LEARN_AFTER + 100 * len(instance.order)
        methods = [
            _Method(self._dispatches(False, 4 * _DISPATCHES), 0, 10)
            if instance.beyond_repair
            else _Method(self._attempts(), 0, 2)
        ]
        if len(instance.order) > _COUNTING_UP_TO and not instance.beyond_repair:
            methods.append(_Method(self._dispatches(from_below, _LONG_DISPATCHES), 0, 1))
        for counting in _ways_to_learn(instance):
            style = Style(from_below, counting)
            learning = LearningAttempts(instance, self.goal, self.standing, work, style)
            methods.append(
                _Method(
                    learning.steps(),
                    2 * later + counting * 200 * len(instance.order) * instance.has_meets,
                    1,
                )
            )
        if self.solve_part and len(instance.order) > _BY_PARTS_FROM:
            parts = improvements(
                instance, self.goal, self.standing, work, self.random, self.solve_part
            )
            methods.append(_Method(parts, 2 * later, 2 if instance.has_meets else 0.5))
        while True:
            method, began = min(methods, key=lambda method: method.spent), int(work[0])
            try:
                self._offer(next(method.steps))
            except StopIteration:
                methods.remove(method)
            method.spent += method.price * (int(work[0]) - began + 1)
            yield

    def _dispatches(self, at_bound: bool, times: int) -> Iterator[None]:
        standing = self.standing
        while True:
            target = standing.lower if at_bound else (standing.lower + standing.upper - 1) // 2
            board = self._board(target)
            if board.narrow():
                yield from self._dispatch(board.windows.time, target, times, self.random)
            else:
                self._refuted(target)
            yield

    def _attempts(self) -> Iterator[None]:
        standing, eager = self.standing, self.seed % 2 == 0
        stride, share = 0, 2
        for number in itertools.count():
            gap = standing.upper - standing.lower
            target = standing.lower + min(stride, gap // 2)
            if not eager:
                target = standing.upper - max(1, gap // share)
            style = number + self.seed % 2
            strategy = Backjumping(
                style,
                0 if number < 4 and self.seed < 2 else 10000 * self.seed + number,
                self.dead_ends,
            )
            yield from self._attempt(target, strategy, _PATIENCE * luby(number // 2 + 1))
            stride = 2 * stride + 1 if target < standing.lower else 0
            if standing.lower <= target < standing.upper:
                share = 2 * share if share < min(gap, 16) else 2
            yield

    def _attempt(self, target: int, strategy: Backjumping, patience: int) -> Generator[None]:
        """One round of Algorithm 2. It gives up after going back `patience` times."""
        standing, board = self.standing, self._board(target)
        if not (board.narrow() and strategy.probe(board)):
            self._refuted(target)
            return
        if strategy.dead_ends:
            yield from self._dispatch(board.windows.time, target, 3 * patience, self.random)
        steps = repair_bad_orders(board, strategy)
        dispatch_every = _DISPATCH_EVERY * len(board.departures)
        next_dispatch = self.work[0] + dispatch_every
        while standing.lower <= target < standing.upper:
            try:
                next(steps)
            except StopIteration as end:
                if end.value:
                    self._offer(board.departures)
                else:
                    self._refuted(target)
                return
            if strategy.times_back > patience or board.trail_cells > _MOST_TRAIL_CELLS:
                return
            if self.work[0] >= next_dispatch and board.consistent:
                yield from self._dispatch(board.windows.time, target, 2, self.random)
                next_dispatch = self.work[0] + dispatch_every
            yield

    def _dispatch(
        self, time: Ints, target: int, times: int, random: np.random.Generator | None = None
    ) -> Iterator[None]:
        for departures in itertools.islice(
            back_and_forth(self.instance, time, self.work, random), times
        ):
            self._offer(departures)
            yield
            if self.standing.upper <= target:
                return

    def _board(self, target: int, narrowing: bool = True) -> Board:
        windows = self.instance.windows(self.goal.deadlines(target))
        self.work[0] += len(self.instance.order) // 4 + 200
        return (NarrowingBoard if narrowing else Board)(self.instance, windows, self.work)

    def _offer(self, departures: Ints | None) -> None:
        value = None if departures is None else self.goal.value(departures)
        if departures is None or value is None or value >= self.standing.upper:
            return
        if self.instance.admits(departures):
            self.standing.best, self.standing.upper = departures.copy(), value

    def _refuted(self, target: int) -> None:
        self.standing.lower = max(self.standing.lower, self.goal.next_above(target))


def _ways_to_learn(instance: Instance) -> list[bool]:
    """With counting, without, or both. It does little for meets, and nothing for single wagons."""
    if len(instance.order) > _COUNTING_UP_TO or instance.legs.tracks["size"].max() == 1:
        return [False]
    return [False, True] if instance.has_meets else [True]
