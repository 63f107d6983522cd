"""How many trains each degree of punctuality takes."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import streamlit as st

from railsched.analysis.punctuality import (
    MOST_SOLVES,
    Price,
    curve,
    curve_frame,
    prices,
    without_train_rule,
)
from railsched.analysis.summary import figures_of, objective_span
from railsched.charts.punctuality import punctuality_chart
from railsched.model.errors import NoSchedule
from railsched.model.numbers import count_of
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import background, solving, state
from railsched.ui.session.jobs import Job
from railsched.ui.what_if.roomy import clickable
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import say

_TIME_LIMIT = 2


def show(scenario: Scenario, result: Result | None) -> None:
    problem = without_train_rule(scenario.problem)
    job = background.job("punctuality", problem, partial(_trace, problem))
    if job.is_quick() and isinstance(job.error, NoSchedule) and job.error.proven:
        st.caption("There is no curve, since no number of trains gives a schedule.")
        return
    background.progress(job, "Finding the fewest trains for each lateness")
    points = curve(job.value or (), result)
    if len(points) > 1:
        say(_summary(problem, points), "info")
        _chart(problem, points, result)
    elif points and job.done.is_set() and not job.stop.is_set():
        say(f"{_summary(problem, points)} More trains gained nothing.", "info")
        st.button("Plan with these trains", on_click=partial(_load, points, 0))
    if job.stop.is_set():
        st.button("Draw the curve again", on_click=partial(background.forget, "punctuality"))


def _chart(problem: Problem, points: list[Price], result: Result | None) -> None:
    now = figures_of(result.schedule) if result else None
    # Points shift while more are found, and a click must load the one that was seen.
    key = f"punctuality-{hash(tuple(points))}"
    clickable(punctuality_chart(problem, points, now), key, partial(_load, points))
    with st.container(horizontal=True, vertical_alignment="center"):
        doubt = " A point marked ◇ might need fewer trains, down to the end of its line."
        unproven = any(point.bound < point.trains for point in points)
        say(f"Click a point to plan with it, under the rule Fewest.{doubt * unproven}", "quiet")
        downloads.csv_button("Curve (CSV)", "punctuality.csv", partial(curve_frame, points))


def _trace(problem: Problem, job: Job[list[Price]]) -> list[Price]:
    steps = prices(problem, _TIME_LIMIT, job.stop, job.value or ())
    while True:
        with job.turn():
            found = next(steps, None)
        if found is None:
            return job.value or []
        job.value, job.share = found, len(found) / MOST_SOLVES


def _summary(problem: Problem, points: list[Price]) -> str:
    """The price of having all on time, and then the curve's two ends."""
    punctual = [point.trains for point in points if point.lateness <= 0]
    sentences = ["No plan was found that has all on time."]
    if punctual:
        sentences = [f"All on time takes {count_of(min(punctual), 'train')}."]
    for end in dict.fromkeys([points[-1], points[0]]):
        span = objective_span(problem, abs(float(end.lateness)))
        outcome = (
            "the latest order is {} late" if end.lateness > 0 else "every order has {} to spare"
        )
        if end.lateness:
            sentences.append(f"With {count_of(end.trains, 'train')}, {outcome.format(span)}.")
    return " ".join(sentences)


def _load(points: list[Price], place: int) -> None:
    point = points[int(place)]
    change = partial(replace, trains="fewest", max_lateness=point.allowed)
    if state.edit("loading a point of the curve", change):
        problem = state.scenario().problem
        # Another tab may have changed the scenario since the curve was drawn.
        same = without_train_rule(problem) == without_train_rule(point.plan.problem)
        if start := same and point.start(problem):
            solving.take_over(start)
