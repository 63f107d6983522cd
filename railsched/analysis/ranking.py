"""Solved remedies in the order in which a planner would pick them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from railsched.analysis.batch import Outcome
from railsched.analysis.remedies import FEWEST, Effort, Remedy
from railsched.analysis.summary import Figures
from railsched.model.numbers import Number, count_of
from railsched.model.problem import Problem

_SHORTLISTED = 5


class Tried(NamedTuple):
    remedy: Remedy
    outcome: Outcome


def lateness_allowed(problem: Problem) -> Number:
    return problem.max_lateness if problem.trains == "fewest" else 0


def helps(problem: Problem, now: Figures, then: Figures) -> bool:
    """Whether it lowers the lateness, the maximum before the total, or saves trains at no cost."""
    allowed = lateness_allowed(problem)
    if then.trains < now.trains and then.objective <= max(allowed, now.objective):
        return now.objective <= allowed or then.total_lateness <= now.total_lateness
    if problem.trains == "fewest" and now.objective <= allowed:
        return then.objective <= 0 < now.objective  # Within the allowance, lateness is by chance.
    return (then.objective, then.total_lateness) < (now.objective, now.total_lateness)


def ranked(tried: Iterable[Tried]) -> list[Tried]:
    """By effort, and then by gain. A planned change that leaves nothing late goes by its trains."""

    def key(one: Tried) -> tuple[int, Number, Number, int]:
        then, effort = one.outcome.figures, one.remedy.effort
        late = max(then.objective, 0) if effort is Effort.PLANNING else then.objective
        return list(Effort).index(effort), late, then.total_lateness, then.trains

    return sorted(tried, key=key)


def shortlist(problem: Problem, now: Figures, tried: Iterable[Tried]) -> list[Tried]:
    """The best few of each effort among those that help, ranked."""
    helpful = [one for one in ranked(tried) if helps(problem, now, one.outcome.figures)]
    alike = itertools.groupby(helpful, lambda one: one.remedy.effort)
    return [one for _, group in alike for one in itertools.islice(group, _SHORTLISTED)]


def punctual_offer(now: Figures, then: Figures) -> Remedy | None:
    """`FEWEST` under a label that names its price, if its figures `then` leave nothing late."""
    if not then.objective <= 0 < now.objective:
        return None
    more = then.trains - now.trains
    trains = count_of(more, "more train") if more > 0 else count_of(then.trains, "train")
    return FEWEST._replace(label=f"{trains} put{'s' * trains.endswith('n')} all on time")
