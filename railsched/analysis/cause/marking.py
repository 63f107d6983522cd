"""Where a cause lies on a chart of the schedule."""

from __future__ import annotations

import numpy as np

from railsched.analysis.cause.constraints import Constraint
from railsched.analysis.cause.search import Reason
from railsched.analysis.cause.wording import rule_words
from railsched.analysis.explain import journey
from railsched.analysis.marks import Mark
from railsched.model.numbers import Number, ratio

_MARKED_DEADLINES = 3


def marks_of(reason: Reason) -> tuple[Mark, ...]:
    """Each rule over the time in which it acts, and the due times of the latest orders."""
    problem, texts = reason.schedule.problem, dict[tuple[int, tuple[Number, ...]], list[str]]()
    for rule in reason.rules:
        for track in rule.tracks:
            place = track, _span(reason, rule, track)
            texts.setdefault(place, []).append(rule_words(problem, rule))
    marks = [Mark("cause", "; ".join(own), track, *span) for (track, span), own in texts.items()]
    ticks = problem.ticks
    for index in reason.orders[:_MARKED_DEADLINES]:
        due, last = ratio(ticks.due[index], ticks.scale), ticks.routes[ticks.route[index]][-1]
        text = f"Order {problem.orders[index].id} is due at {problem.time_form.show(due)}"
        marks.append(Mark("cause", text, last, due))
    return tuple(marks)


def _span(reason: Reason, rule: Constraint, track: int) -> tuple[Number, ...]:
    """From when the first of the cause's orders is ready for the track until all are through."""
    schedule = reason.schedule
    if rule.closure:
        return () if rule.closure.every else (rule.closure.start, rule.closure.end)
    if rule.departure is not None:
        return rule.departure, rule.departure + schedule.problem.tracks[track].running_time
    rows = np.flatnonzero(np.isin(schedule.order, reason.orders) & (schedule.track == track))
    if not len(rows):
        return ()
    first = rows[np.argmin(schedule.departure[rows])]
    parts = journey(schedule, int(schedule.order[first])).parts
    ready = min((part.start for part in parts if part.track == track), default=parts[-1].end)
    return (
        min(ready, ratio(schedule.departure[first], schedule.scale)),
        ratio(schedule.arrival[rows].max(), schedule.scale),
    )
