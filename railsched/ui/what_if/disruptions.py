"""Closures and the transfer time."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from railsched.analysis.explain import journey
from railsched.charts.gantt import gantt_chart
from railsched.io.reading import headers
from railsched.io.reading.readers import read_closures
from railsched.io.source import ReadOptions
from railsched.io.writers import closures_frame
from railsched.model.problem import Closure
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.schedule.views import leading_tracks
from railsched.ui.session import state
from railsched.ui.uploads.dialog import uploaded
from railsched.ui.uploads.preview import preview
from railsched.ui.widgets.downloads import csv_button
from railsched.ui.widgets.editors import as_table, station_column, table_editor, text_column
from railsched.ui.widgets.plots import plot


def show(scenario: Scenario, result: Result) -> None:
    schedule, form = result.schedule, scenario.time_form
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _closing_form(scenario)
        st.number_input(
            f"Transfer time ({form.unit})",
            0.0,
            step=1.0,
            format="%g",
            width=190,
            help="The time that a wagon needs at each station on its way. Due times do not move.",
            **state.bound(
                "transfer",
                float(scenario.transfer),
                lambda new: state.edit(
                    "changing the transfer time", lambda s: replace(s, transfer=new)
                ),
            ),
        )
    closed = [scenario.problem.track_index[closure.ends] for closure in scenario.closures]
    tracks = leading_tracks(schedule, journey(schedule), 8)
    plot(
        gantt_chart(
            schedule, [*(t for t in dict.fromkeys(closed) if t not in tracks), *tracks], room=280
        ),
        "closed-gantt",
    )
    st.caption("**Closures.** No train may be on the one-way track from the start until the end.")
    columns = {
        "from": station_column("From", scenario),
        "to": station_column("To", scenario),
        "start": text_column("Start"),
        "end": text_column("End"),
    }
    table_editor(
        "closures",
        lambda s: s.closures,
        lambda s: closures_frame(s.closures, s.time_form.for_screen),
        _with_closures,
        columns,
    )
    with st.container(horizontal=True):
        if st.button("Upload closures", icon=":material/upload:"):
            _upload_dialog()
        csv_button(
            "Closures (CSV)", "closures.csv", partial(closures_frame, scenario.closures, form)
        )


def _closures_in(scenario: Scenario, frame: pd.DataFrame) -> tuple[Closure, ...]:
    table = as_table(frame, headers.CLOSURES)
    return tuple(read_closures(table, ReadOptions(), scenario.tracks, scenario.time_form).whole())


def _with_closures(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    return replace(scenario, closures=_closures_in(scenario, frame))


def _closing_form(scenario: Scenario) -> None:
    """It opens on the busiest track and a time with traffic, which shows how times are written."""
    problem, write = scenario.problem, scenario.time_form.for_screen.write
    tracks = {track.name: track for track in problem.tracks}
    busiest = max(range(len(problem.tracks)), key=problem.ticks.loads.__getitem__)
    middle = sorted(order.release for order in problem.orders)[len(problem.orders) // 2]

    def close() -> None:
        name, start, end = (
            st.session_state[state.scoped(f"close-{part}")] for part in ("track", "start", "end")
        )
        frame = pd.DataFrame(
            [[*tracks[name].ends, start, end]], columns=["from", "to", "start", "end"]
        )
        state.edit(
            f"closing {name}",
            lambda s: replace(
                s, closures=tuple(dict.fromkeys(s.closures + _closures_in(s, frame)))
            ),
        )

    with (
        st.form("close", border=False, width="content"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.selectbox("Track", list(tracks), busiest, key=state.scoped("close-track"), width=220)
        st.text_input("Closed from", write(middle), key=state.scoped("close-start"), width=160)
        st.text_input(
            "Until",
            write(middle + 2 * problem.tracks[busiest].running_time),
            key=state.scoped("close-end"),
            width=160,
        )
        st.form_submit_button("Close the track", on_click=close, type="primary")


@st.dialog("Upload closures", width="large")
def _upload_dialog() -> None:
    scenario = state.scenario()
    if file := uploaded("Closures: from, to, start, end", "closures-file"):
        reading = preview(
            file,
            headers.CLOSURES,
            "closure",
            list(scenario.graph),
            partial(read_closures, tracks=scenario.tracks, form=scenario.time_form),
            lambda reading: closures_frame(reading.items, reading.form.for_screen),
        )
        if (
            reading
            and reading.items
            and not reading.bad_rows
            and st.button("Use these closures", type="primary")
        ):
            state.edit("uploading closures", lambda s: replace(s, closures=tuple(reading.items)))
            st.rerun()
