"""Scenarios side by side."""

from __future__ import annotations

from functools import lru_cache, partial

import streamlit as st

from railsched.analysis import compare
from railsched.analysis.explain import journey
from railsched.model.edits import same_axis
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule
from railsched.solver.solve import first_come_first_served
from railsched.ui.schedule.chart import gantt_to_look_at
from railsched.ui.schedule.views import leading_tracks
from railsched.ui.session import solving, state
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import say

_CURRENT, _BASELINE, _SIMPLE = "Current", "Baseline", "First come, first served"

_dispatch = lru_cache(maxsize=8)(first_come_first_served)


def show(scenario: Scenario, result: Result | None) -> None:
    work = state.work()
    others = ({_BASELINE: work.baseline} if work.baseline else {}) | {
        f"Saved: {s.name}": s for s in work.saved
    }
    default = [_BASELINE, _CURRENT, _SIMPLE] if work.baseline else [_SIMPLE, _CURRENT]
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    chosen = bar.multiselect(
        "Compare",
        [_CURRENT, _SIMPLE, *others],
        default,
        key=f"compare-{bool(work.baseline)}",
        persist_state="session",
        help="First come, first served is the current scenario "
        "with no optimising: each train leaves as "
        "soon as the train rule allows, with the wagons that have waited longest.",
    )
    schedules, status = {}, {}
    for name in chosen:
        try:
            if name == _SIMPLE:
                schedules[name], status[name] = _dispatch(scenario.problem), "not optimised"
                continue
            own = result if name == _CURRENT else solving.other_result(others[name].problem)
        except InputError as error:
            say(f"{name} has no schedule: {str(error).rstrip('.')}.", "warning")
            continue
        if own:
            schedules[name] = own.schedule
            status[name] = "proven optimal" if own.status == "optimal" else "not proven"
    if len(schedules) < 2:
        say(
            "Choose two or more. Pin a baseline, or save scenarios, to have more to choose from.",
            "info",
        )
        return
    with bar:
        downloads.csv_button(
            "Comparison (CSV)",
            "comparison.csv",
            partial(compare.comparison_frame, schedules, status),
        )
    st.dataframe(compare.figures_frame(schedules, status), hide_index=True, row_height=28)
    differences = compare.input_differences({name: s.problem for name, s in schedules.items()})
    if len(differences):
        st.caption("**Inputs that differ**")
        st.dataframe(
            differences, hide_index=True, row_height=28, height=38 + 28 * min(len(differences), 6)
        )
    else:
        st.caption("The inputs are the same.")
    _charts(schedules)
    _order_changes(schedules)


def _charts(schedules: dict[str, Schedule]) -> None:
    first = next(iter(schedules.values()))
    alike = [
        s for s in schedules.values() if same_axis(s.problem.time_form, first.problem.time_form)
    ]
    window = (
        min(s.problem.ticks.release.min() / s.scale for s in alike),
        max(float(s.end) for s in alike),
    )
    leading = [
        first.problem.tracks[track].ends for track in leading_tracks(first, journey(first), 8)
    ]
    for number, (name, schedule) in enumerate(schedules.items()):
        index = schedule.problem.track_index
        same_network = index.keys() == first.problem.track_index.keys()
        tracks = (
            [index[ends] for ends in leading]
            if same_network
            else leading_tracks(schedule, journey(schedule), 8)
        )
        say(name, "heading")
        shared = window if schedule in alike else None
        gantt_to_look_at(schedule, tracks, f"compare-chart-{number}", shared, height=180)


def _order_changes(schedules: dict[str, Schedule]) -> None:
    first, *rest = schedules
    for name in rest:
        changes = compare.order_changes(schedules[first], schedules[name])
        gained = int((changes["change"] < 0).sum())
        say(
            f"From {first} to {name}: {gained:,} orders gain and {len(changes) - gained:,} lose",
            "heading",
        )
        if len(changes):
            st.dataframe(
                changes, hide_index=True, row_height=28, height=38 + 28 * min(len(changes), 6)
            )
