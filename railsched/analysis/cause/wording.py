"""A cause in a planner's words."""

from __future__ import annotations

from collections.abc import Sequence

from railsched.analysis.cause.constraints import Constraint, Kind
from railsched.analysis.cause.search import Reason
from railsched.analysis.explain import Cause, journey
from railsched.analysis.summary import objective_span
from railsched.model.numbers import Number, count_of
from railsched.model.problem import Problem
from railsched.model.timeform import TimeForm

_NAMED_RULES, _NAMED_ORDERS = 2, 3
_OF_SEVERAL = {
    Kind.HEADWAY: "trains on {} must keep their headway",
    Kind.SINGLE: "{} are single track",
    Kind.LIMIT: "{} get too few trains",
    Kind.SLOTS: "trains on {} leave only in their slots",
    Kind.CLOSURE: "{} are closed at times",
    Kind.PIN: "trains on {} are pinned",
}


def sentence(reason: Reason) -> str:
    """What no schedule avoids, and why."""
    problem = reason.schedule.problem
    claim = f"In any schedule, {_one_of(problem, reason.orders)} {_how_late(problem, reason.bound)}"
    delay = _delay(reason)
    if reason.rules:
        # The delay is part of the ground that the proof stands on, but may not be needed for it.
        first = f"Order {problem.orders[reason.orders[0]].id}'s {delay}. " if delay else ""
        return f"{first}{claim}, because {rules_words(problem, reason.rules)}."
    if delay:
        return f"{claim}, because its {delay}."
    if problem.now is not None and problem.now > problem.orders[reason.orders[0]].release:
        return (
            f"{claim}, even if it never waits from now ({problem.time_form.show(problem.now)}) on."
        )
    return f"{claim}, even if it never waits" + (
        ": it is due too soon for its journey." if reason.bound > 0 else "."
    )


def rules_words(problem: Problem, rules: Sequence[Constraint]) -> str:
    """One clause for each kind of rule, in the order given, so that no kind goes unsaid."""
    clauses = []
    for kind in dict.fromkeys(rule.kind for rule in rules):
        alike = [rule for rule in rules if rule.kind is kind]
        timed = kind in (Kind.CLOSURE, Kind.PIN)
        places = list(dict.fromkeys(place_words(problem, rule) for rule in alike))
        if len(alike) == 1 or (timed and len(alike) <= _NAMED_RULES):
            clauses += [rule_words(problem, rule) for rule in alike]
        elif kind is Kind.CLOSURE and len(places) == 1:
            clauses.append(f"{places[0]} is closed {len(alike)} times")
        elif len(places) > _NAMED_RULES:
            others = count_of(
                len(places) - 1, "other link" if kind is Kind.SINGLE else "other track"
            )
            clauses.append(_OF_SEVERAL[kind].format(f"{places[0]} and {others}"))
        else:
            clauses.append(_OF_SEVERAL[kind].format(listed(places)))
    return listed(clauses, ", and ")


def rule_words(problem: Problem, rule: Constraint) -> str:
    track, form = problem.tracks[rule.item], problem.time_form
    if closure := rule.closure:
        repeats = f" and again every {interval_words(form, closure.every)}" if closure.every else ""
        return (
            f"{track.name} is closed {period_words(problem, closure.start, closure.end)}{repeats}"
        )
    if rule.departure is not None:
        return f"the train on {track.name} at {form.show(rule.departure)} is pinned"
    if rule.kind is Kind.SINGLE:
        return f"{place_words(problem, rule)} is single track"
    if rule.kind is Kind.SLOTS:
        return f"trains on {track.name} leave only in their slots"
    if rule.kind is Kind.HEADWAY:
        size = count_of(track.train_size, "wagon")
        return f"{track.name} takes at most {size} every {form.span(track.headway)}"
    load = problem.ticks.loads[rule.item]
    trains = count_of(problem.train_limit(track, load) or 0, "train")
    return f"{track.name} gets only {trains} for its {count_of(load, 'wagon')}"


def period_words(problem: Problem, start: Number, end: Number) -> str:
    return f"from {problem.time_form.show(start)} to {problem.time_form.show(end)}"


def interval_words(form: TimeForm, every: Number) -> str:
    """How often something repeats, in hours where they are whole."""
    return form.span(every) if form.kind == "number" or every % 60 else f"{every // 60} h"


def listed(items: Sequence[str], last: str = " and ") -> str:
    return last.join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def place_words(problem: Problem, rule: Constraint) -> str:
    track = problem.tracks[rule.item]
    return " – ".join(track.ends) if rule.kind is Kind.SINGLE else track.name


def _one_of(problem: Problem, indices: Sequence[int]) -> str:
    first = problem.orders[indices[0]]
    if len(indices) == 1:
        return f"order {first.id} ({first.origin} → {first.destination})"
    if len(indices) <= _NAMED_ORDERS:
        return "order " + listed([problem.orders[index].id for index in indices], " or ")
    return f"order {first.id} or one of {len(indices) - 1:,} others"


def _how_late(problem: Problem, bound: Number) -> str:
    if not bound:
        return "has no time to spare"
    amount = objective_span(problem, abs(float(bound)))
    return f"is at least {amount} late" if bound > 0 else f"has at most {amount} to spare"


def _delay(reason: Reason) -> str:
    """What a train of the past has cost the latest order, if anything."""
    problem = reason.schedule.problem
    if not problem.plan_parts.history:
        return ""
    parts = [p for p in journey(reason.schedule, reason.orders[0]).parts if p.cause is Cause.DELAY]
    if not parts:
        return ""
    worst = max(parts, key=lambda part: part.end - part.start)
    lost = problem.time_form.span(worst.end - worst.start)
    return f"train on {problem.tracks[worst.track].name} loses {lost}"
