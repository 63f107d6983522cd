"""Why an order is late, and what would help."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import streamlit as st

from railsched.analysis.batch import Outcome
from railsched.analysis.explain import journey
from railsched.analysis.remedies import Remedy, remedies
from railsched.analysis.summary import Figures, figures_of, objective_span, objective_words
from railsched.charts.network_map import network_map
from railsched.charts.time_split import time_split_chart
from railsched.model.numbers import count_of, readable
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import solving, state
from railsched.ui.session.jobs import BatchJob
from railsched.ui.widgets.plots import pick_order, plot
from railsched.ui.widgets.text import say

_TIME_LIMIT = 4


@dataclass
class _Trial:
    problem: Problem
    remedies: list[Remedy]
    job: BatchJob


def show(scenario: Scenario, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        traced = journey(result.schedule, pick_order(result.schedule, "The critical order", 220))
        say(traced.sentence(), "info")
    left, right = st.columns([3, 2])
    with left:
        plot(time_split_chart(traced), "time-split", traced.order)
        total = scenario.time_form.span(traced.parts[-1].end - traced.parts[0].start)
        st.caption(f"The parts add up to the {total} from release to arrival.")
    with right:
        plot(network_map(scenario.stations, traced), "map")
    st.markdown("**What would help?** Each change below is solved on its own.")
    if solving.is_searching():
        st.caption("They are tried once the search above has ended. Stop it to try them now.")
    else:
        _remedies(scenario, result)


def _remedies(scenario: Scenario, result: Result) -> None:
    trial: _Trial | None = st.session_state.get("trial")
    if trial is None or trial.problem != scenario.problem:
        if trial:
            trial.job.stop.set()
        found = remedies(scenario, result.schedule)
        job = BatchJob([partial(remedy.apply, scenario) for remedy in found], _TIME_LIMIT)
        trial = st.session_state["trial"] = _Trial(scenario.problem, found, job)
    solving.batch_progress(trial.job, "changes")
    now = figures_of(result.schedule)
    ranked = sorted(
        trial.job.outcomes.items(),
        key=lambda pair: (pair[1].figures.objective, pair[1].figures.trains, pair[0]),
    )
    helpful = [pair for pair in ranked if pair[1].figures.objective < now.objective]
    for index, outcome in helpful:
        _row(trial.remedies[index], outcome, now, trial.problem, index)
    if trial.job.stop.is_set():
        st.button("Try them all again", on_click=partial(st.session_state.pop, "trial"))
    elif trial.job.done.is_set() and not helpful:
        say(
            "None of these single changes lowers the maximum lateness. Try a sweep of two at once.",
            "info",
        )
    if rest := ranked[len(helpful) :]:
        with st.expander(f"{count_of(len(rest), 'change')} with no gain"):
            for index, outcome in rest:
                _row(trial.remedies[index], outcome, now, trial.problem, index)


def _row(remedy: Remedy, outcome: Outcome, now: Figures, problem: Problem, index: int) -> None:
    gain, trains = now.objective - outcome.figures.objective, outcome.figures.trains - now.trains
    label, effect, cost, button = st.columns([5, 5, 1.7, 1.1], vertical_alignment="center")
    with label:
        say(remedy.label)
    with effect:
        change = (
            f"{'gains' if gain > 0 else 'loses'} {objective_span(problem, abs(float(gain)))}"
            if gain
            else "no gain"
        )
        proof = "" if outcome.proven else ", not proven"
        say(
            f"{change.capitalize()} (then "
            f"{objective_words(problem, outcome.figures.objective)}{proof})"
        )
    with cost:
        say(
            f"{'+' * (trains > 0)}{readable(trains)} train{'s' * (abs(trains) != 1)}"
            if trains
            else "same trains",
            "quiet",
        )
    button.button(
        "Apply",
        key=f"apply-{index}",
        on_click=state.action(state.edit, f"“{remedy.label}”", remedy.apply),
    )
