"""The price of punctuality: the fewest trains for each lateness allowed."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

import pandas as pd

from railsched.analysis.head_start import head_start
from railsched.model import limits
from railsched.model.errors import NoSchedule
from railsched.model.numbers import Number, plain, ratio, simplify
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule
from railsched.solver.solve import solve, solve_objective

MOST_SOLVES = 18
_LATE_SIDE = 8  # Planners ask far more about lateness than about time to spare.
_GRID = 3 * 10**limits.DECIMAL_PLACES  # Holds decimals and whole seconds, as `max_lateness` must.


@dataclass(frozen=True, order=True)
class Price:
    """`plan` has `trains`, and max w·L = `lateness`. None within `allowed` has below `bound`.

    `floor` is a bound on the lateness with any number of trains.
    """

    allowed: Number
    lateness: Number
    trains: int
    bound: int
    floor: float
    plan: Schedule = field(compare=False)

    def start(self, problem: Problem) -> Result | None:
        """For solving this point under the rule "fewest"."""
        return head_start(problem, self.plan, self.floor, self.bound)


def without_train_rule(problem: Problem) -> Problem:
    """The same for all problems that have the same curve."""
    tracks = tuple(replace(track, spare=None) for track in problem.tracks)
    return replace(problem, tracks=tracks, trains="full", spare=0, max_lateness=0)


def prices(
    problem: Problem, time_limit: float, stop: threading.Event, known: Sequence[Price] = ()
) -> Iterator[list[Price]]:
    """All solves so far, after each one. It goes on from those `known`.

    First come the two ends, the least lateness there is and Full's, and then 0. Each further solve
    halves the largest rectangle in which the curve is not yet known, until none is left or
    `MOST_SOLVES` are spent. `time_limit` holds for each. A solve starts from the best plan of a
    stricter point, and from the best bound of a laxer one.
    """
    problem, found = without_train_rule(problem), list(known)
    while len(found) < MOST_SOLVES and not stop.is_set():
        wanted = _next_point(problem, found, time_limit, stop)
        if wanted is None or stop.is_set():
            return
        frugal = replace(problem, trains="fewest", max_lateness=_written(wanted.allowed))
        result = solve(frugal, time_limit, start=wanted.start(frugal), stop=stop)
        if stop.is_set():
            return
        found = [*found, _price(wanted.allowed, result)]
        yield found


def curve(found: Sequence[Price], in_hand: Result | None = None) -> list[Price]:
    """The corners of the staircase, by rising lateness, and the point at 0 if it lies between.

    Each one's `allowed` is a `max_lateness` that asks for it. A result `in_hand`, under any train
    rule, may have had more time than the curve's own solves, and then betters it.
    """
    if found and in_hand:
        allowed = in_hand.schedule.objective
        found = [*found, replace(_price(allowed, in_hand), floor=found[0].floor)]
    corners = {_known_at(found, price.lateness).lateness for price in found}
    if corners and min(corners) < 0 < max(corners):
        corners.add(0)
    return [
        replace(_known_at(found, late), allowed=_written(late), lateness=late)
        for late in sorted(corners)
    ]


def curve_frame(points: Sequence[Price]) -> pd.DataFrame:
    rows = [(plain(point.lateness), point.trains, point.bound) for point in points]
    return pd.DataFrame(rows, columns=["max_lateness", "trains", "train_bound"])


def _price(allowed: Number, result: Result) -> Price:
    plan, bound = result.schedule, result.train_bound or 0
    allowed = max(allowed, plan.objective)
    return Price(allowed, plan.objective, plan.train_count, bound, result.lower_bound, plan)


def _known_at(found: Sequence[Price], allowed: Number) -> Price:
    """The best plan so far that keeps within an allowance, with the best bounds for it."""
    within = (price for price in found if price.lateness <= allowed)
    return replace(
        min(within, key=lambda price: (price.trains, price.lateness)),
        allowed=allowed,
        bound=max((price.bound for price in found if price.allowed >= allowed), default=0),
        floor=max(price.floor for price in found),
    )


def _next_point(
    problem: Problem, found: Sequence[Price], time_limit: float, stop: threading.Event
) -> Price | None:
    """The allowance to solve next, with all that is known for it."""
    if not found:
        least = solve_objective(replace(problem, trains="flexible"), time_limit, stop)
        return _price(least.schedule.objective, least)
    ticks, first = problem.ticks, found[0]
    unit = ticks.scale * ticks.weight_scale
    if len(found) == 1:
        with contextlib.suppress(NoSchedule):
            full = solve_objective(problem, time_limit, stop)
            return replace(_price(first.allowed, full), floor=first.floor)
        # Full trains miss a pin or the last slot, so allow as long as the orders take to come in.
        span = int((ticks.due.max() - ticks.release.min()).clip(min=0)) * int(ticks.weight.max())
        return _known_at(found, first.allowed + ratio(span, unit))
    if first.allowed < 0 < found[1].allowed and all(price.allowed for price in found):
        return _known_at(found, 0)
    gaps = []
    for strict, lax in pairwise(_known_at(found, price.allowed) for price in sorted(found)):
        start, end = strict.allowed, lax.lateness
        if strict.trains > lax.trains and (end - start) * unit > 1:
            # A drop of one train hides no step; only its place is in doubt.
            area = (strict.trains - lax.trains - 0.9) * float(end - start)
            gaps.append((area * (_LATE_SIDE if end > 0 else 1), start + end))
    return _known_at(found, ratio(max(gaps)[1] * unit // 2, unit)) if gaps else None


def _written(lateness: Number) -> Number:
    return simplify(Fraction(math.ceil(lateness * _GRID), _GRID))
