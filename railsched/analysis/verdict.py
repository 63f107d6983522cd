"""The answer to "how many trains do I need?", in a sentence or two."""

from __future__ import annotations

from railsched.analysis.summary import objective_span
from railsched.model.numbers import Number, count_of, plain
from railsched.model.problem import Problem
from railsched.model.schedule import Result


def is_on_target(result: Result) -> bool:
    """Whether a result under the rule "fewest" keeps within the lateness allowed."""
    return result.objective <= plain(result.schedule.problem.max_lateness)


def fewest_verdict(result: Result) -> str:
    """What a result under the rule "fewest" achieves, and how much of it is proven."""
    assert result.target is not None and result.train_bound is not None
    problem, trains = result.schedule.problem, count_of(result.train_count, "train")
    fewer = "" if result.train_bound >= result.train_count else f" than {result.train_bound:,}"
    allowed = _aim(problem, problem.max_lateness)
    if is_on_target(result):
        return f"{allowed.capitalize()} with {trains}; no plan has fewer{fewer}."
    missed = (
        f"No number of trains keeps {allowed}"
        if result.lower_bound > plain(problem.max_lateness)
        else f"No plan was found that keeps {allowed}"
    )
    best = "The best there is" if result.lower_bound >= result.target else "The best found"
    return (
        f"{missed}. {best}: {_aim(problem, result.target)}, with {trains}; "
        f"no such plan has fewer{fewer}."
    )


def _aim(problem: Problem, limit: Number | float) -> str:
    if limit == 0:
        return "all on time"
    span = objective_span(problem, abs(float(limit)))
    return f"all at most {span} late" if limit > 0 else f"all at least {span} early"
