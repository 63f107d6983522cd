"""Timetable slots: the only times at which a track sends trains."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from railsched.io.reading import headers
from railsched.io.reading.readers import read_slots
from railsched.io.reading.typed import example_time, typed_slots
from railsched.io.writers import slots_frame
from railsched.model import edits
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.what_if import timetable
from railsched.ui.widgets.editors import text_column

_SLOTS = timetable.Listing(
    "slots",
    headers.SLOTS,
    lambda table, options, s: read_slots(table, options, s.tracks, s.time_form, s.orders),
    slots_frame,
)


def show(scenario: Scenario, result: Result | None) -> None:
    """Without a result, as when the slots run out, there is no chart."""
    _slots_form(scenario)
    timetable.chart(result, [slot.ends for slot in scenario.slots], "slots-gantt")
    st.caption(
        "**Slots.** A track with slots sends trains only at those times, one train a slot. "
        "A track without any is free."
    )
    columns = {
        "departure": text_column("Departure"),
        "every": text_column("Repeats every", "Such as 2 h. Empty: it comes once."),
        "until": text_column("Last departure", "Empty: it repeats without end."),
    }
    timetable.table(_SLOTS, scenario, columns)


def _slots_form(scenario: Scenario) -> None:
    choices, busiest = timetable.track_choices(scenario)
    choices["All tracks"] = [track.ends for track in scenario.tracks]
    form = scenario.time_form

    def add(latest: Scenario, typed: Callable[[str], Any]) -> Scenario:
        texts = (typed(field) or "" for field in ("start", "every", "until"))
        return edits.add_slots(latest, typed_slots(latest, choices[typed("track")], *texts))

    with timetable.entry_form("slots", "adding slots", "Add slots", add) as key:
        st.selectbox(
            "Track",
            list(choices),
            busiest,
            key=key("track"),
            width=235,
            help="⇄ gives both directions these slots.",
        )
        st.text_input(
            "Every",
            key=key("every"),
            placeholder="e.g. 10" if form.kind == "number" else "e.g. 2 h",
            width=120,
            help=f"Leave it empty for one slot{' a day' * form.has_dates}.",
        )
        start = f"e.g. {example_time(scenario, '06:00')}"
        st.text_input("From", key=key("start"), placeholder=start, width=150)
        st.text_input(
            "Until",
            key=key("until"),
            placeholder="no end",
            width=150,
            help="From 06:00 until 22:00, without dates, is every day." if form.has_dates else None,
        )
