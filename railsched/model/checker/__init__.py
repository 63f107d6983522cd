"""Judges a schedule by the model's rules. It finds routes and times anew, apart from the solver.

Each rule is a function from a `Judge` to violations, listed in `_RULES`.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from railsched.model.checker import earlier_plan, journeys, trains
from railsched.model.checker.judge import Judge, Violation
from railsched.model.numbers import Number
from railsched.model.schedule import Schedule

__all__ = ["Violation", "true_objective", "verdict", "violations"]

_RULES = (
    trains.whole_trains,
    trains.headways,
    trains.closures,
    trains.slots,
    trains.meets,
    trains.train_rule,
    journeys.routes_and_connections,
    earlier_plan.history,
    earlier_plan.pins,
)


def violations(schedule: Schedule) -> list[Violation]:
    """Every broken rule; none for a valid schedule. Takes O(n log n) for n rows."""
    return _violations(Judge(schedule))


def true_objective(schedule: Schedule) -> Fraction:
    """max w·L over the orders that still count, straight from the definition."""
    return _objective(Judge(schedule))


def verdict(schedule: Schedule) -> tuple[list[Violation], Fraction]:
    """`violations` and `true_objective`, finding the routes only once."""
    judge = Judge(schedule)
    return _violations(judge), _objective(judge)


def _violations(judge: Judge) -> list[Violation]:
    return [violation for rule in _RULES for violation in rule(judge)]


def _objective(judge: Judge) -> Fraction:
    schedule, problem, scale = judge.schedule, judge.problem, judge.schedule.scale
    arrived = np.full(len(problem.orders), np.iinfo(np.int64).min)
    np.maximum.at(arrived, schedule.order, schedule.arrival)
    done = set(schedule.order[judge.past].tolist())
    if done:
        done = set() if judge.past.all() else done - set(schedule.order[~judge.past].tolist())
    allowed = np.array([judge.ticks(track.allowed_time) for track in problem.tracks])
    allowance = {ends: int(allowed[route].sum()) for ends, route in judge.routes.items()}
    worst: dict[Number, Number] = {}
    for index, (order, arrival) in enumerate(zip(problem.orders, arrived.tolist(), strict=True)):
        if order.due is None:
            late = arrival - order.release * scale - allowance[order.origin, order.destination]
        else:
            late = arrival - order.due * scale
        if index not in done and worst.setdefault(order.weight, late) < late:
            worst[order.weight] = late
    return max(Fraction(weight * late, scale) for weight, late in worst.items())
