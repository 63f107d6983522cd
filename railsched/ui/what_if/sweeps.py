"""Sweeps of one or two parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from railsched.analysis.sweep import LABELS, Sweep, parse_axis
from railsched.charts.sweep import sweep_chart
from railsched.charts.train_cost import train_cost_chart
from railsched.model.errors import InputError
from railsched.model.numbers import decimal_text
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.ui.session import solving, state
from railsched.ui.session.jobs import BatchJob
from railsched.ui.widgets import downloads
from railsched.ui.widgets.plots import plot
from railsched.ui.widgets.text import say

_TIME_LIMIT = 2


@dataclass
class _Run:
    sweep: Sweep
    job: BatchJob
    loaded: str = ""


def show(scenario: Scenario) -> None:
    run: _Run | None = st.session_state.get(state.scoped("sweep"))
    wanted = []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for number, label in enumerate(("Vary", "And also")):
            key = st.selectbox(
                label,
                list(LABELS),
                None if number else 0,
                LABELS.__getitem__,
                key=f"vary-{number}",
                placeholder="Nothing else",
                width=170,
                persist_state="session",
            )
            if key:
                explanation = (
                    "A list (1,2,5), or from:to:step (10:60:5). "
                    "With %, each track's own value is scaled."
                )
                text = st.text_input(
                    "Over",
                    _usual_values(scenario, key),
                    key=state.scoped(f"over-{number}-{key}"),
                    width=150,
                    help=explanation,
                    persist_state="session",
                )
                wanted.append((key, text))
        start = st.button("Run sweep", type="primary")
    if start:
        try:
            sweep = Sweep(scenario, tuple(parse_axis(*pair) for pair in wanted))
        except InputError as error:
            say(str(error), "error")
            return
        if run:
            run.job.stop.set()
        run = st.session_state[state.scoped("sweep")] = _Run(
            sweep, BatchJob(sweep.variants(), _TIME_LIMIT)
        )
    if run is None:
        st.caption(
            "One parameter gives a curve, and two a heat map. Every point is solved for real."
        )
    else:
        _results(run)


def _usual_values(scenario: Scenario, key: str) -> str:
    if key == "spare":
        return "0:5"
    value = scenario.shared_value(PARAMETERS[key])
    if value is None:
        return "50%:150%:25%" if key == "k" else "50%:140%:10%"
    step = max(1, round(value / 5))
    first = step if key in ("k", "p") else 0
    return f"{decimal_text(first)}:{first + 9 * step}:{step}"


def _results(run: _Run) -> None:
    solving.batch_progress(run.job, "points")
    sweep, frame = run.sweep, run.sweep.frame(run.job.outcomes)
    if frame.empty:
        return
    for column, chart in zip(st.columns([3, 2]), (sweep_chart, train_cost_chart), strict=True):
        key = f"{chart.__name__}-{id(run)}"
        figure = chart(sweep, frame).update_traces(
            unselected_marker_opacity=1,
            unselected_textfont_color=None,
            selector={"type": "scatter"},
        )
        with column:
            plot(
                figure,
                key,
                id(run),
                on_select=state.on_news(key, st.session_state.get(key), partial(_load_point, run)),
                selection_mode="points",
            )
    unproven = int((frame["status"] != "optimal").sum())
    proof = (
        f"{unproven} marked ? or ◇ are not proven optimal" if unproven else "all are proven optimal"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        say(
            f"{len(frame)} of {len(sweep.points)} points solved; "
            f"{proof}. Click a point to load it. {run.loaded}",
            "quiet",
        )
        downloads.csv_button("Sweep (CSV)", "sweep.csv", lambda: frame)


def _load_point(run: _Run, event: Mapping[str, Any]) -> None:
    for picked in event["selection"]["points"]:
        if data := picked.get("customdata"):
            point = run.sweep.points[int(data["0"] if isinstance(data, dict) else data[0])]
            if state.edit("loading a sweep's point", partial(run.sweep.at, point)):
                run.loaded = f"Loaded: {run.sweep.describe(point)}."
