"""Brings late orders forward where that harms no other, the worst first, for a while."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.search.dispatches import back_and_forth
from railsched.solver.search.goals import EarliestArrival, Standing
from railsched.solver.search.lanes import Search
from railsched.solver.search.narrowing_board import NarrowingBoard
from railsched.solver.search.tidying import harmless

_QUICK_WORK, _WORK, _WORK_FOR_ONE = 150_000, 250_000, 60_000
_DISPATCHES = 3


def rescue_late_orders(instance: Instance, standing: Standing, on_turn: Callable[[], None]) -> None:
    """First a few dispatches try to get each on time. Then a search finds its earliest arrival."""
    if (instance.completion(standing.best) <= instance.problem.ticks.due).all():
        return
    rescue = _Rescue(instance, standing)
    for order, _, least in rescue.late_orders(_QUICK_WORK):
        if rescue.might_arrive_by(order, least):
            rescue.dispatch_for(order)
    for order, arrives, least in rescue.late_orders(_WORK):
        if rescue.might_arrive_by(order, arrives - 1):
            rescue.search_for(order, Standing(standing.best, arrives, least), on_turn)


class _Rescue:
    """`board` holds the windows that harm no order, narrowed."""

    def __init__(self, instance: Instance, standing: Standing) -> None:
        # With a deadline for each order, convoys need no longer keep their order.
        self.instance, self.standing = instance.without_convoys(), standing
        self.work, self.limits = np.zeros(1, np.int64), harmless(instance, standing.best)
        self.board = NarrowingBoard(self.instance, instance.windows(self.limits), self.work)
        self.board.narrow()
        self.board.keep()

    def late_orders(self, until: int) -> Iterator[tuple[int, int, int]]:
        """Each with its arrival, and the one to aim at, `until` so much work is done."""
        instance, ticks = self.instance, self.instance.problem.ticks
        least, best = np.maximum(ticks.due, instance.arrived), self.standing.best
        arrives = instance.completion(best)
        late = (arrives - least).clip(min=0) * ticks.weight
        for order in np.argsort(-late, kind="stable")[: np.count_nonzero(late)].tolist():
            if self.work[0] >= until:
                return
            if arrives[order] > least[order]:
                yield order, int(arrives[order]), int(least[order])
                self.board.restore()
            if self.standing.best is not best:
                best = self.standing.best
                arrives, self.limits = instance.completion(best), harmless(instance, best)
                self._confine(np.arange(len(best)), self.limits[instance.order])
                self.board.keep()

    def might_arrive_by(self, order: int, time: int) -> bool:
        """Narrowing mostly shows that it cannot, at a fraction of a search's cost."""
        return self._confine(np.flatnonzero(self.instance.order == order), time)

    def _confine(self, legs: Ints, arrival: Ints | int) -> bool:
        head, tail = self.instance.head[legs], self.instance.tail[legs]
        return self.board.confine(legs, head, arrival - tail) and self.board.narrow()

    def _goal(self, order: int) -> EarliestArrival:
        return EarliestArrival(self.instance, self.limits, slice(order, order + 1))

    def dispatch_for(self, order: int) -> None:
        dispatches = back_and_forth(self.instance, self.board.windows.time, self.work)
        for departures in itertools.islice(dispatches, _DISPATCHES):
            arrives = self._goal(order).value(departures)
            sooner = arrives is not None and arrives < self.limits[order]
            if sooner and self.instance.admits(departures):
                self.standing.best = departures
                return

    def search_for(self, order: int, own: Standing, on_turn: Callable[[], None]) -> None:
        search = Search(self.instance, self._goal(order), own, on_turn)
        search.run(min(_WORK - int(self.work[0]), _WORK_FOR_ONE))
        self.standing.best = own.best
        self.work[0] += search.work
