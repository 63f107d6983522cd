"""The network as two editable tables, which do by keyboard what the canvas does by mouse."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from railsched.io.reading import headers, quantities
from railsched.io.reading.readers import read_network
from railsched.io.source import ReadOptions
from railsched.io.writers import network_frame
from railsched.model import edits
from railsched.model.errors import InputError
from railsched.model.layout import COLUMN, ROW
from railsched.model.names import clean, loose
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.ui.widgets.editors import as_table, table_editor, text_column


def show() -> None:
    left, right = st.columns([8, 3])
    with left:
        st.caption(
            "**Links.** A row serves both directions, "
            "unless the reverse has its own. A new name adds a station."
        )
        columns = {key: text_column(p.label, p.meaning) for key, p in PARAMETERS.items()}
        columns |= {
            "from": text_column("From"),
            "to": text_column("To"),
            "spare": text_column("Spare", "Spare trains. Empty: as in the sidebar."),
        }
        table_editor("links", lambda s: s.tracks, _links_frame, _with_links, columns)
    with right:
        st.caption("**Stations**")
        table_editor(
            "stations",
            lambda s: s.stations,
            _stations_frame,
            _with_stations,
            {"name": text_column("Name")},
        )


def _links_frame(scenario: Scenario) -> pd.DataFrame:
    return network_frame(scenario.tracks).reindex(
        columns=["from", "to", "p", "delta", "k", "alpha", "spare"]
    )


def _with_links(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    table = as_table(frame, headers.NETWORK)
    tracks = []
    for track in read_network(table, ReadOptions(), edits.typical_values(scenario)).whole():
        ends = []
        for name, other in (track.ends, track.ends[::-1]):
            known = {loose(station.name): station for station in scenario.stations}
            if loose(name) not in known:
                beside = known.get(loose(other))
                x, y = (beside.x + COLUMN, beside.y) if beside else (0.0, 0.0)
                scenario = edits.add_station(scenario, name, x, _free_row(scenario, x, y))
            ends.append(known[loose(name)].name if loose(name) in known else name)
        tracks.append(replace(track, origin=ends[0], destination=ends[1]))
    return edits.with_tracks(scenario, tracks)


def _free_row(scenario: Scenario, x: float, y: float) -> float:
    while any(abs(s.x - x) < COLUMN / 2 and abs(s.y - y) < ROW / 2 for s in scenario.stations):
        y += ROW
    return y


def _stations_frame(scenario: Scenario) -> pd.DataFrame:
    rows = [(station.name, round(station.x), round(station.y)) for station in scenario.stations]
    return pd.DataFrame(rows, columns=["name", "x", "y"])


def _with_stations(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    """Rows keep the stations' order, so with as many rows as stations a new name is a renaming."""
    rows = [
        (clean(name), x, y)
        for name, x, y in frame.fillna("").itertuples(index=False)
        if name.strip()
    ]
    names = [station.name for station in scenario.stations]
    if len(rows) < len(names):
        if len(frame) >= len(names):
            raise InputError("a station needs a name; to remove one, delete its row")
        for gone in set(names) - {name for name, _, _ in rows}:
            scenario = edits.delete_station(scenario, gone)
        return scenario
    for index, (name, x, y) in enumerate(rows):
        if index >= len(names):
            scenario = edits.add_station(scenario, name, 0, _free_row(scenario, 0, 0))
        elif name != names[index]:
            scenario = edits.rename_station(scenario, names[index], name)
        if x.strip() and y.strip():
            scenario = edits.move_station(
                scenario, name, *(float(quantities.number(v, "point")) for v in (x, y))
            )
    return scenario
