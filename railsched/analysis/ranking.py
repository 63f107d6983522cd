"""Solved remedies in the order in which a planner would pick them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from railsched.analysis.batch import Outcome
from railsched.analysis.remedies import FEWEST, FLEXIBLE, UNCHANGED, Effort, Remedy
from railsched.analysis.summary import Figures
from railsched.model.numbers import Number, count_of
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule

_SHORTLISTED = dict.fromkeys(Effort, 3) | {Effort.PLANNING: 5}


class Tried(NamedTuple):
    remedy: Remedy
    outcome: Outcome


def is_as_wished(problem: Problem, figures: Figures | Schedule) -> bool:
    """Whether the rule "fewest" keeps within the lateness allowed, so that trains count most."""
    return problem.trains == "fewest" and figures.objective <= problem.max_lateness


def helps(problem: Problem, now: Figures, then: Figures) -> bool:
    """Whether it lowers the lateness, the maximum before the total, or saves trains at no cost."""
    if is_as_wished(problem, now):
        better = (then.trains, then.objective) < (now.trains, now.objective)
        return (better and is_as_wished(problem, then)) or then.objective <= 0 < now.objective
    if then.trains < now.trains and then.objective <= max(0, now.objective):
        return then.total_lateness <= now.total_lateness or then.objective < now.objective
    return (then.objective, then.total_lateness) < (now.objective, now.total_lateness)


def ranked(problem: Problem, tried: Iterable[Tried]) -> list[Tried]:
    """By effort, and then by gain. Changes that leave no lateness to mend go by their trains."""

    def key(one: Tried) -> tuple[Number | float, ...]:
        then, effort = one.outcome.figures, one.remedy.effort
        lateness: tuple[Number | float, Number] = then.objective, then.total_lateness
        if is_as_wished(problem, then) or (effort is Effort.PLANNING and then.objective <= 0):
            lateness = -math.inf, 0
        return list(Effort).index(effort), *lateness, then.trains, then.objective

    return sorted(tried, key=key)


def shortlist(problem: Problem, now: Figures, tried: Iterable[Tried]) -> list[Tried]:
    """The best few of each effort among those that help, ranked.

    Loops are counted apart, since a second track nearly always gains more and costs far more.
    Where `UNCHANGED` helps, it comes first, and a change must do better than it.
    """
    places, ranking = Counter[tuple[Effort, bool]](), ranked(problem, tried)
    chosen = [
        o for o in ranking if o.remedy is UNCHANGED and helps(problem, now, o.outcome.figures)
    ]
    bar = chosen[0].outcome.figures if chosen else now
    for one in ranking:
        remedy, kind = one.remedy, (one.remedy.effort, one.remedy.is_loop)
        needless = remedy is FLEXIBLE and any(o.outcome.figures.objective <= 0 for o in chosen)
        room = places[kind] < _SHORTLISTED[remedy.effort]
        if room and not needless and helps(problem, bar, one.outcome.figures):
            chosen.append(one)
            places[kind] += 1
    return chosen


def punctual_offer(now: Figures, then: Figures) -> Remedy | None:
    """`FEWEST` under a label that names its price, if its figures `then` leave nothing late."""
    if not then.objective <= 0 < now.objective:
        return None
    more = then.trains - now.trains
    trains = count_of(more, "more train") if more > 0 else count_of(then.trains, "train")
    return FEWEST._replace(label=f"{trains} put{'s' * trains.endswith('n')} all on time")
