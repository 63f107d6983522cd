"""Sweeps of one or two parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import streamlit as st

from railsched.analysis.sweep import LABELS, Sweep, parse_axis
from railsched.charts.sweep import Measure, sweep_chart
from railsched.model.errors import InputError
from railsched.model.numbers import count_of, decimal_text
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.ui.session import background, state
from railsched.ui.what_if.roomy import clickable
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import say

_TIME_LIMIT = 2


@dataclass(eq=False)
class _Run:
    sweep: Sweep
    loaded: str = ""


def show(scenario: Scenario) -> None:
    run: _Run | None = st.session_state.get(state.scoped("sweep"))
    wanted = []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for number, label in enumerate(("Vary", "And also")):
            key = st.selectbox(
                label,
                list(PARAMETERS),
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
        run = st.session_state[state.scoped("sweep")] = _Run(sweep)
    if run is None:
        st.caption(
            "One parameter gives a curve, and two a heat map. Every point is solved for real."
        )
    else:
        _results(run)


def _usual_values(scenario: Scenario, key: str) -> str:
    value = scenario.shared_value(PARAMETERS[key])
    if value is None:
        return "50%:150%:25%" if key == "k" else "50%:140%:10%"
    step = max(1, round(value / 5))
    first = step if key in ("k", "p") else 0
    return f"{decimal_text(first)}:{first + 9 * step}:{step}"


def _results(run: _Run) -> None:
    sweep = run.sweep
    job = background.batch("sweep", run, sweep.variants(), _TIME_LIMIT)
    background.progress(job, "points")
    frame, refused, points = sweep.frame(job.outcomes), job.refused, sweep.points
    if refused:
        index, error = min(refused.items())
        some = f"{count_of(len(refused), 'point')} of {len(points)}{' (✕)' * (not frame.empty)}"
        say(f"No schedule at {some}. With {sweep.describe(points[index])}: {error}.", "warning")
    if frame.empty:
        return
    measures: list[Measure] = ["objective", "trains"]
    first, second = measures[::-1] if sweep.scenario.trains == "fewest" else measures
    shown = [first, second] if frame[second].nunique() > 1 else [first]
    for column, measure in zip(st.columns(len(shown)), shown, strict=True):
        with column:
            figure = sweep_chart(sweep, frame, measure, refused)
            clickable(figure, f"sweep-{measure}-{id(run)}", partial(_load_point, run))
    unproven = (frame["status"] != "optimal").any()
    mark = "◇" if len(sweep.axes) == 1 else "?"
    proof = f"those marked {mark} are not proven optimal" if unproven else "all are proven optimal"
    with st.container(horizontal=True, vertical_alignment="center"):
        say(
            f"{len(frame)} of {len(points)} points solved; "
            f"{proof}. Click a point to load it. {run.loaded}",
            "quiet",
        )
        downloads.csv_button("Sweep (CSV)", "sweep.csv", lambda: frame)


def _load_point(run: _Run, index: int) -> None:
    point = run.sweep.points[int(index)]
    if state.edit("loading a sweep's point", partial(run.sweep.at, point)):
        run.loaded = f"Loaded: {run.sweep.describe(point)}."
