"""The price of punctuality: the fewest trains for each lateness allowed."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from railsched.model import limits
from railsched.model.errors import NoSchedule
from railsched.model.numbers import Number, plain, ratio, simplify
from railsched.model.problem import Problem
from railsched.solver.solve import solve_objective

MOST_SOLVES = 18
_GRID = 3 * 10**limits.DECIMAL_PLACES  # Holds decimals and whole seconds, as `max_lateness` must.


class Price(NamedTuple):
    """A plan with `trains` has max w·L = `lateness`. None within `allowed` has below `bound`."""

    allowed: Number
    lateness: Number
    trains: int
    bound: int


def without_train_rule(problem: Problem) -> Problem:
    """The same for all problems that have the same curve."""
    tracks = tuple(replace(track, spare=None) for track in problem.tracks)
    return replace(problem, tracks=tracks, trains="full", spare=0, max_lateness=0)


def prices(
    problem: Problem, time_limit: float, stop: threading.Event, known: Sequence[Price] = ()
) -> Iterator[list[Price]]:
    """All solves so far, after each one. It goes on from those `known`.

    First come the two ends, Full's lateness and the least there is, and then 0. Each further solve
    halves the largest rectangle in which the curve is not yet known, until none is left or
    `MOST_SOLVES` are spent. `time_limit` holds for each.
    """
    problem, found = without_train_rule(problem), list(known)
    while len(found) < MOST_SOLVES and not stop.is_set():
        allowed = _next_allowance(problem, found, time_limit, stop)
        if allowed is None:
            return
        frugal = replace(problem, trains="fewest", max_lateness=_written(allowed))
        result = solve_objective(frugal, time_limit, stop)
        if stop.is_set():
            return
        lateness, bound = result.schedule.objective, result.train_bound or 0
        # A solve that ran out of time above its allowance has a bound that holds all the more.
        found = [*found, Price(allowed, lateness, result.train_count, bound)]
        yield found


def curve(found: Sequence[Price]) -> list[Price]:
    """The corners of the staircase, by rising lateness, and the point at 0 if it lies between.

    Each one's `allowed` is a `max_lateness` that asks for it.
    """
    corners: dict[Number, int] = {}
    for price in sorted(found, key=lambda price: (price.lateness, price.trains)):
        if price.trains < min(corners.values(), default=math.inf):
            corners[price.lateness] = price.trains
    if corners and min(corners) < 0 < max(corners):
        corners[0] = min(trains for lateness, trains in corners.items() if lateness <= 0)

    def bound(lateness: Number) -> int:
        return max(p.bound for p in found if max(p.allowed, p.lateness) >= lateness)

    return [Price(_written(late), late, corners[late], bound(late)) for late in sorted(corners)]


def curve_frame(points: Sequence[Price]) -> pd.DataFrame:
    rows = [(plain(point.lateness), point.trains, point.bound) for point in points]
    return pd.DataFrame(rows, columns=["max_lateness", "trains", "train_bound"])


def _next_allowance(
    problem: Problem, found: Sequence[Price], time_limit: float, stop: threading.Event
) -> Number | None:
    if not found:
        return solve_objective(
            replace(problem, trains="flexible"), time_limit, stop
        ).schedule.objective
    ticks = problem.ticks
    unit = ticks.scale * ticks.weight_scale
    if len(found) == 1:
        with contextlib.suppress(NoSchedule):
            return max(
                found[0].allowed, solve_objective(problem, time_limit, stop).schedule.objective
            )
        # Full trains miss a pin or the last slot, so allow as long as the orders take to come in.
        span = int((ticks.due.max() - ticks.release.min()).clip(min=0)) * int(ticks.weight.max())
        return found[0].allowed + ratio(span, unit)
    if found[0].allowed < 0 < found[1].allowed and all(price.allowed for price in found):
        return 0
    gaps = [
        ((strict.trains - lax.trains) * (end - strict.allowed), strict.allowed, end)
        for strict, lax in pairwise(sorted(found))
        if strict.trains > lax.trains
        and ((end := min(lax.lateness, lax.allowed)) - strict.allowed) * unit > 1
    ]
    if not gaps:
        return None
    _, start, end = max(gaps)
    return ratio((start + end) * unit // 2, unit)


def _written(lateness: Number) -> Number:
    return simplify(Fraction(math.ceil(lateness * _GRID), _GRID))
