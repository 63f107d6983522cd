"""The network as two editable tables, which do by keyboard what the canvas does by mouse."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from railsched.io.reading import headers, quantities
from railsched.io.reading.readers import read_network
from railsched.io.source import ReadOptions
from railsched.io.writers import duration_cell, network_frame
from railsched.model import edits
from railsched.model.errors import InputError
from railsched.model.layout import COLUMN, ROW
from railsched.model.names import clean, loose
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.ui.network.panel import unit_word
from railsched.ui.session import state
from railsched.ui.widgets.editors import as_table, table_editor, text_column

_FOLLOWS = "2 × p"


def show() -> None:
    form = state.scenario().time_form
    row = st.container(horizontal=True)  # Side by side where the screen is wide enough.
    with row.container(width=1030):
        st.caption(
            f"**Links**, with times in {unit_word(form)}. A row serves both directions, "
            "unless the reverse has its own. A new name adds a station."
        )
        columns = {key: text_column(p.label, p.meaning) for key, p in PARAMETERS.items()}
        columns |= {
            "from": text_column("From"),
            "to": text_column("To"),
            "single": st.column_config.SelectboxColumn("Track", options=["double", "single"]),
            "spare": text_column("Spare", "Spare trains. Empty: as in the sidebar."),
        }
        table_editor("links", lambda s: (s.tracks, s.following), _links_frame, _with_links, columns)
    with row.container(width=480):
        st.caption("**Stations**")
        transfer = text_column("Transfer", "Its own transfer time. Empty: as elsewhere.")
        table_editor(
            "stations",
            lambda s: (s.stations, s.transfers),
            _stations_frame,
            _with_stations,
            {"name": text_column("Name"), "transfer": transfer},
            losses=lambda before, after: edits.losses(replace(before, transfers=()), after),
        )


def _links_frame(scenario: Scenario) -> pd.DataFrame:
    frame = network_frame(scenario.tracks)
    frame = frame.reindex(columns=["from", "to", "p", "delta", "k", "alpha", "single", "spare"])
    rows, following = list(zip(frame["from"], frame["to"], strict=True)), set(scenario.following)
    frame["delta"] = [
        _FOLLOWS if ends in following else delta
        for ends, delta in zip(rows, frame["delta"], strict=True)
    ]
    # It belongs to the link, so only the link's first row has it.
    kinds = {t.ends: "single" if t.single else "double" for t in scenario.tracks[::2]}
    return frame.assign(single=[kinds.get(ends, "") for ends in rows])


def _with_links(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    cells = frame.fillna("")
    keys = [(loose(a), loose(b)) for a, b in zip(cells["from"], cells["to"], strict=True)]
    singles = {frozenset(k) for k, c in zip(keys, cells["single"], strict=True) if c == "single"}
    unset = [loose(_FOLLOWS), "2p", *([""] if edits.new_links_follow(scenario) else [])]
    follows = cells["delta"].map(loose).isin(unset)
    by_row = dict(zip(keys, follows, strict=True))

    values = cells.drop(columns="single").assign(delta=cells["delta"].mask(follows, ""))
    table = as_table(values, headers.NETWORK)
    tracks, following = [], []
    for track in read_network(table, ReadOptions(), edits.typical_values(scenario)).whole():
        ends = []
        for name, other in (track.ends, track.ends[::-1]):
            known = {loose(station.name): station for station in scenario.stations}
            if loose(name) not in known:
                beside = known.get(loose(other))
                x, y = (beside.x + COLUMN, beside.y) if beside else (0.0, 0.0)
                scenario = edits.add_station(scenario, name, x, _free_row(scenario, x, y))
            ends.append(known[loose(name)].name if loose(name) in known else name)
        (a, b), key = ends, (loose(ends[0]), loose(ends[1]))
        tracks.append(replace(track, origin=a, destination=b, single=frozenset(key) in singles))
        if by_row.get(key):
            following += [(a, b)] if key[::-1] in by_row else [(a, b), (b, a)]
    return edits.with_tracks(scenario, tracks, following)


def _free_row(scenario: Scenario, x: float, y: float) -> float:
    while any(abs(s.x - x) < COLUMN / 2 and abs(s.y - y) < ROW / 2 for s in scenario.stations):
        y += ROW
    return y


def _stations_frame(scenario: Scenario) -> pd.DataFrame:
    times = {station: duration_cell(time) for station, time in scenario.transfers}
    rows = [(s.name, times.get(s.name), round(s.x), round(s.y)) for s in scenario.stations]
    return pd.DataFrame(rows, columns=["name", "transfer", "x", "y"], dtype=object)


def _with_stations(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    """Rows keep the stations' order, so with as many rows as stations a new name is a renaming."""
    rows = [
        (clean(name), transfer, x, y)
        for name, transfer, x, y in frame.fillna("").itertuples(index=False)
        if name.strip()
    ]
    names = [station.name for station in scenario.stations]
    if len(rows) < len(names):
        if len(frame) >= len(names):
            raise InputError("a station needs a name; to remove one, delete its row")
        for gone in set(names) - {name for name, *_ in rows}:
            scenario = edits.delete_station(scenario, gone)
        return scenario
    for index, (name, transfer, x, y) in enumerate(rows):
        if index >= len(names):
            scenario = edits.add_station(scenario, name, 0, _free_row(scenario, 0, 0))
        elif name != names[index]:
            scenario = edits.rename_station(scenario, names[index], name)
        time = quantities.duration(transfer) if transfer.strip() else None
        if time != dict(scenario.transfers).get(name):
            scenario = edits.set_transfer(scenario, name, time)
        if x.strip() and y.strip():
            scenario = edits.move_station(
                scenario, name, *(float(quantities.number(v, "point")) for v in (x, y))
            )
    return scenario
