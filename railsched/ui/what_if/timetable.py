"""What the panels for closures and for slots share: a form, a chart, a table and its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import pandas as pd
import streamlit as st

from railsched.analysis.explain import journey
from railsched.io.reading.headers import Schema
from railsched.io.reading.rows import Reading
from railsched.io.reading.table import Table
from railsched.io.source import ReadOptions
from railsched.model.errors import InputError
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Ends
from railsched.ui.schedule.chart import gantt_to_look_at
from railsched.ui.schedule.views import leading_tracks
from railsched.ui.session import modal, state
from railsched.ui.uploads.picker import uploaded
from railsched.ui.uploads.preview import preview
from railsched.ui.widgets.downloads import csv_button
from railsched.ui.widgets.editors import as_table, station_column, table_editor
from railsched.ui.widgets.text import say

_FEW_TRACKS, _MOST_TRACKS = 6, 16
_BELOW_CHART = 195  # Pixels, for a short table and its buttons.


@dataclass(frozen=True)
class Listing:
    """A part of the scenario that is a table: its field, and how it is read and written."""

    name: Literal["closures", "slots"]
    schema: Schema
    read: Callable[[Table, ReadOptions, Scenario], Reading[Any]]
    write: Callable[[Any, TimeForm], pd.DataFrame]

    def of(self, scenario: Scenario) -> Any:
        return getattr(scenario, self.name)

    def put(self, scenario: Scenario, items: Iterable[Any]) -> Scenario:
        changes: dict[str, Any] = {self.name: tuple(dict.fromkeys(items))}
        return replace(scenario, **changes)


@dataclass
class _Form:
    """`turn` counts the entries made, so that each gets empty fields."""

    turn: int = 0
    told: int = 0
    complaint: str = ""


@contextmanager
def entry_form(
    name: str, label: str, button: str, change: Callable[[Scenario, Callable[[str], Any]], Scenario]
) -> Iterator[Callable[[str], str]]:
    """A row of fields and a button. It gives the fields' keys; `change` can ask for their values.

    What is refused stays in the fields, with the reason below them. `label` is for Undo.
    """
    form = state.kept(state.scoped(f"{name}-form"), _Form)
    turn = form.turn

    def key(field: str) -> str:
        return state.scoped(f"{name}-{field}-{0 if field == 'track' else turn}")

    def submit() -> None:
        def attempt(scenario: Scenario) -> Scenario:
            try:
                scenario = change(scenario, lambda field: st.session_state.get(key(field)))
            except InputError as error:
                form.complaint = str(error)
            else:
                form.turn, form.complaint = turn + 1, ""
            return scenario

        state.edit(label, attempt)

    with (
        st.form(name, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        yield key
        st.form_submit_button(button, on_click=submit, type="primary")
    if form.complaint:
        say(form.complaint, "warning")


def just_entered(name: str) -> bool:
    """True once after each entry made in an `entry_form`."""
    form = state.kept(state.scoped(f"{name}-form"), _Form)
    told, form.told = form.told, form.turn
    return told != form.turn


def track_choices(scenario: Scenario) -> tuple[dict[str, list[Ends]], int]:
    """Each track alone and each link in both directions, and the place of the busiest track."""
    choices: dict[str, list[Ends]] = {}
    for there, back in zip(scenario.tracks[::2], scenario.tracks[1::2], strict=True):
        choices |= {there.name: [there.ends], back.name: [back.ends]}
        choices[f"{there.origin} ⇄ {there.destination}"] = [there.ends, back.ends]
    loads = scenario.problem.ticks.loads
    return choices, list(choices).index(scenario.tracks[loads.index(max(loads))].name)


def chart(result: Result | None, first: Sequence[Ends], key: str) -> None:
    """The Gantt chart, of the tracks in `first`, and then of the critical order's."""
    if result:
        schedule = result.schedule
        own = dict.fromkeys(schedule.problem.track_index[ends] for ends in first)
        tracks = dict.fromkeys([*own, *leading_tracks(schedule, journey(schedule), _FEW_TRACKS)])
        shown = list(tracks)[: min(max(len(own), _FEW_TRACKS), _MOST_TRACKS)]
        gantt_to_look_at(schedule, shown, key, below=_BELOW_CHART)


def table(listing: Listing, scenario: Scenario, columns: dict[str, Any]) -> None:
    def apply(latest: Scenario, frame: pd.DataFrame) -> Scenario:
        reading = listing.read(as_table(frame, listing.schema), ReadOptions(), latest)
        return listing.put(latest, reading.whole())

    def as_frame(latest: Scenario) -> pd.DataFrame:
        form = latest.time_form
        frame = listing.write(listing.of(latest), form.for_screen).reindex(columns=[*columns])
        if form.kind != "number":
            frame["every"] = [
                _with_unit(entry.every) if isinstance(entry.every, int) else cell
                for entry, cell in zip(listing.of(latest), frame["every"], strict=True)
            ]
        return frame

    name = listing.name
    columns = {end: station_column(end.title(), scenario) for end in ("from", "to")} | columns
    table_editor(
        name,
        listing.of,
        as_frame,
        apply,
        columns,
        losses=None,
    )
    with st.container(horizontal=True):
        if st.button(f"Upload {name}", icon=":material/upload:"):
            modal.dialog(f"Upload {name}", width="large")(_upload)(listing, ", ".join(columns))
        make = partial(listing.write, listing.of(scenario), scenario.time_form)
        csv_button(f"{name.title()} (CSV)", f"{name}.csv", make)
        if listing.of(scenario):
            clear = state.action(state.edit, f"removing the {name}", partial(listing.put, items=()))
            st.button(f"Remove all {name}", icon=":material/delete:", on_click=clear)


def _with_unit(minutes: int) -> str:
    return f"{minutes} min" if minutes % 60 else f"{minutes // 60} h"


def _upload(listing: Listing, columns: str) -> None:
    scenario, name = state.scenario(), listing.name
    if not (file := uploaded(f"{name.title()}: {columns}", f"{name}-file")):
        return
    reading = preview(
        file,
        listing.schema,
        name[:-1],
        list(scenario.graph),
        lambda table, options: listing.read(table, options, scenario),
        lambda reading: listing.write(reading.items, reading.form.for_screen),
    )
    if not reading or not reading.items or reading.bad_rows:
        return
    had = len(listing.of(scenario))
    with st.container(horizontal=True):
        use = st.button(f"Use these {name}", type="primary")
        add = had and st.button("Add them to the present ones")
    if had:
        st.caption(f"Using them replaces the present {count_of(had, name[:-1])}.")
    if use or add:
        state.edit(
            f"uploading {name}",
            lambda s: listing.put(s, [*(listing.of(s) if add else ()), *reading.items]),
        )
        st.rerun()
