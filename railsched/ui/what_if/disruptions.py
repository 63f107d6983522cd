"""Closures and the transfer time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from railsched.io.reading import headers
from railsched.io.reading.readers import read_closures
from railsched.io.reading.typed import example_time, typed_closure
from railsched.io.writers import closures_frame
from railsched.model import edits
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import state
from railsched.ui.what_if import timetable
from railsched.ui.widgets.editors import text_column

_CLOSURES = timetable.Listing(
    "closures",
    headers.CLOSURES,
    lambda table, options, s: read_closures(table, options, s.tracks, s.time_form, s.orders),
    closures_frame,
)


def show(scenario: Scenario, result: Result | None) -> None:
    """Without a result, as when no schedule exists, there is no chart."""
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        with st.container(width="content"):
            closing_form(scenario, "close")
        _transfer_time(scenario)
    closed = [ends for closure in scenario.closures for ends in closure.tracks]
    timetable.chart(result, closed, "closed-gantt")
    st.caption("**Closures.** No train may be on the track from the start until the end.")
    columns = {
        "start": text_column("Start"),
        "end": text_column("End"),
        "every": text_column("Repeats every", "Such as 24 h. Empty: it comes once."),
        "until": text_column("Last start", "Empty: it repeats without end."),
        "both": text_column("Both directions", "yes or no"),
    }
    timetable.table(_CLOSURES, scenario, columns)


def closing_form(scenario: Scenario, name: str = "close-elsewhere") -> bool:
    """True when it has just closed a track. Two forms on one page need different names.

    The fields start empty, so that Enter in one cannot close a track for a time not typed.
    """
    choices, busiest = timetable.track_choices(scenario)
    numbers = scenario.time_form.kind == "number"
    wide = 115 if numbers else 138  # Room for a date.

    def close(latest: Scenario, typed: Callable[[str], Any]) -> Scenario:
        ends, *back = choices[typed("track")]
        start, end, every = (typed(field) or "" for field in ("start", "end", "every"))
        closure = typed_closure(
            latest, ends, start, end, both=bool(back), every=every, times=typed("times")
        )
        return edits.add_closures(latest, [closure])

    with timetable.entry_form(name, "closing a track", "Close the track", close) as key:
        st.selectbox(
            "Track",
            list(choices),
            busiest,
            key=key("track"),
            width=225,
            help="⇄ closes both directions.",
        )
        start = f"e.g. {example_time(scenario, '22:00')}"
        st.text_input("Closed from", key=key("start"), placeholder=start, width=wide)
        end = "a later number" if numbers else "e.g. 04:00"
        st.text_input("Until", key=key("end"), placeholder=end, width=wide)
        st.text_input(
            "Repeat every",
            key=key("every"),
            placeholder="never",
            width=115,
            help="A length of time." if numbers else "Such as day, week or 12 h.",
        )
        st.number_input(
            "Times",
            1,
            value=None,
            key=key("times"),
            placeholder="no end",
            width=76,
            help="How often a repeating closure comes in all: every day 7 times is a week.",
        )
    return timetable.just_entered(name)


def _transfer_time(scenario: Scenario) -> None:
    own = len(scenario.transfers)
    st.number_input(
        f"Transfer time ({scenario.time_form.unit})",
        0.0,
        step=1.0,
        format="%g",
        width=195 if scenario.time_form.kind == "number" else 160,
        help=(
            "The time that a wagon needs at each station on its way. Due times do not move. "
            "On the Network page, a station can be given its own"
            + (f", as is the case for {count_of(own, 'station')}." if own else ".")
        ),
        **state.bound(
            "transfer",
            float(scenario.transfer),
            lambda new: state.edit(
                "changing the transfer time", lambda s: replace(s, transfer=new)
            ),
        ),
    )
