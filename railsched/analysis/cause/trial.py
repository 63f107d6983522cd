"""Asking the solver whether some of a problem's constraints alone leave a schedule."""

from __future__ import annotations

import math
import threading
from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from railsched.analysis.cause.constraints import Constraint, Kind, orders_on, with_only
from railsched.model.numbers import Number, ratio
from railsched.model.problem import Order, Problem
from railsched.solver import clock
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.paper.board import Stopped
from railsched.solver.search.feasibility import decide
from railsched.solver.search.first_schedule import begin

_WORK, _WORK_A_LEG = 120_000, 60  # What a first try may spend. Most take a tenth of it.


class Verdict(NamedTuple):
    """`impossible` is proven. If there is a schedule, `missed` has the orders late in that one."""

    impossible: bool
    missed: set[int] | None = None


class Trials:
    """Tests of constraints against one `bound`: a deadline asks for w·L < bound.

    Without a bound there are no deadlines, and the question is whether any schedule exists.
    """

    def __init__(self, problem: Problem, bound: Number | None) -> None:
        self.problem, self.bound = problem, bound
        self._stop = np.zeros(1, np.int64)
        self._freed: dict[int, Order] = {}
        self._relaxed: tuple[set[Constraint], Problem] | None = None

    def limited(self, ends: float, stop: threading.Event) -> AbstractContextManager[None]:
        """Leaves the block, without an error, at that `time.monotonic` or once `stop` is set."""
        return clock.until(clock.after(ends, stop), self._stop)

    def test(self, kept: Collection[Constraint], effort: int = 1) -> Verdict:
        if self._stop[0]:
            raise Stopped
        rules = {one for one in kept if one.kind is not Kind.DEADLINE}
        if self.bound is None:
            instance = self._instance(with_only(self.problem, rules))
            start = begin(instance, _budget(instance, effort))
            return Verdict(start.impossible, None if start.departures is None else set())
        due = np.zeros(len(self.problem.orders), bool)
        due[[one.item for one in kept if one.kind is Kind.DEADLINE]] = True
        if not due.any():
            return Verdict(False, set(range(len(due))))
        present = np.flatnonzero(due | self._in_the_way(rules))
        instance = self._instance(self._reduced(rules, present.tolist(), due.tolist()))
        ticks = instance.problem.ticks
        most = math.ceil(self.bound * ticks.scale * ticks.weight_scale) - 1
        deadlines = np.where(due[present], instance.deadlines(most), NEVER)
        answer = decide(instance, deadlines, _budget(instance, effort))
        if answer.departures is None:
            return Verdict(answer.impossible)
        arrivals = instance.completion(answer.departures).tolist()
        in_time = {
            order
            for order, arrival in zip(present.tolist(), arrivals, strict=True)
            if due[order] or self._is_in_time(order, arrival, ticks.scale, self.bound)
        }
        return Verdict(False, set(range(len(due))) - in_time)

    def _instance(self, problem: Problem) -> Instance:
        instance = build_instance(problem)
        return replace(instance, legs=instance.legs._replace(stop=self._stop))

    def _is_in_time(self, order: int, arrival: int, scale: int, bound: Number) -> bool:
        ticks = self.problem.ticks
        late = arrival * (ticks.scale // scale) - int(ticks.due[order])
        unit = ticks.scale * ticks.weight_scale
        return late * int(ticks.weight[order]) < bound * unit

    def _in_the_way(self, rules: set[Constraint]) -> np.ndarray:
        """The orders that matter even without a deadline. All others can go after everyone else."""
        problem, scarce = self.problem, (Kind.LIMIT, Kind.SLOTS, Kind.PIN)
        tracks = [rule.item for rule in rules if rule.kind in scarce]
        matters = orders_on(problem, tracks)
        matters[[problem.order_index[ride.order] for ride in problem.plan_parts.history]] = True
        return matters

    def _reduced(self, rules: set[Constraint], present: list[int], due: list[bool]) -> Problem:
        """Orders without a deadline are due last, so that the solver's convoys stay right."""
        if self._relaxed is None or self._relaxed[0] != rules:
            self._relaxed = rules, with_only(self.problem, rules)
        ticks, orders = self.problem.ticks, self.problem.orders
        last = math.floor(ratio(int(ticks.due.max()), ticks.scale)) + 1
        for index in present:
            if not due[index] and index not in self._freed:
                self._freed[index] = replace(orders[index], due=last)
        chosen = tuple(orders[index] if due[index] else self._freed[index] for index in present)
        return replace(self._relaxed[1], orders=chosen)


def _budget(instance: Instance, effort: int) -> int:
    return effort * (_WORK + _WORK_A_LEG * len(instance.order))
