"""The upload dialog. Nothing changes until the user has seen the preview and agreed."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from railsched.io import writers
from railsched.io.examples import EXAMPLES, example
from railsched.io.reading import headers, readers
from railsched.io.reading.encodings import spellings_in
from railsched.io.reading.readers import NetworkReading
from railsched.io.reading.rows import Reading
from railsched.io.reading.sheets import Book
from railsched.io.reading.table import sheets_for
from railsched.io.source import File
from railsched.model import edits
from railsched.model.errors import InputError
from railsched.model.names import clean
from railsched.model.numbers import count_of
from railsched.model.problem import Order, forest, require_connected
from railsched.model.scenario import Scenario
from railsched.ui.session import modal, state
from railsched.ui.uploads.picker import uploaded
from railsched.ui.uploads.preview import opened_once, preview
from railsched.ui.widgets.downloads import csv_button
from railsched.ui.widgets.text import say


@modal.dialog("Upload a network, orders or both", width="large")
def upload_dialog() -> None:
    scenario, sample = state.scenario(), example("three_stations")
    left, right = st.columns(2)
    with left:
        network_file = uploaded(
            "Network: from, to, and p or km; if wanted delta, k, alpha, single", "network-file"
        )
        csv_button("Network template", "network.csv", partial(writers.network_frame, sample.tracks))
    with right:
        orders_file = uploaded(
            "Orders: origin, destination, release, and if wanted id, weight, wagons, due",
            "orders-file",
        )
        with st.container(horizontal=True):
            csv_button(
                "Orders template",
                "orders.csv",
                partial(writers.orders_frame, sample.orders, sample.time_form),
            )
            with st.popover("Paste orders"):
                pasted = st.text_area(
                    "Cells copied from a spreadsheet, with their header row", height=200, width=480
                )
    orders_file = orders_file or (
        File("Pasted orders", pasted.encode()) if pasted.strip() else None
    )

    with st.container():
        if network_file and not orders_file and _also_take(network_file, headers.ORDERS):
            orders_file = network_file
        elif orders_file and not network_file and _also_take(orders_file, headers.NETWORK):
            network_file = orders_file

    decision = st.container()  # Above the previews, which may not fit the screen.
    # Side by side, so that both files' warnings are in sight of the button.
    left, right = st.columns(2) if network_file and orders_file else [st.container()] * 2
    with left:
        links = _network(network_file, orders_file, scenario) if network_file else None
    if network_file and not links:
        if orders_file:
            with right:
                say("The orders are read as soon as the network is.", "quiet")
        return
    stations = list(forest(links.items) if links else scenario.graph)
    with right:
        reading = _orders(orders_file, stations) if orders_file else None
    if (orders_file and not (reading and reading.items)) or not (links or reading):
        return
    with decision:
        _confirm(scenario, links, reading)


def _also_take(file: File, schema: headers.Schema) -> bool:
    """Whether a workbook has the other table too, and the user wants it."""
    with contextlib.suppress(InputError):  # Its preview says what is wrong.
        book = opened_once(*file)
        if isinstance(book, Book) and len(book.sheets) > 1 and sheets_for(book, schema):
            return st.checkbox(f"Take the {schema.name} from this workbook too", value=True)
    return False


def _network(file: File, orders: File | None, scenario: Scenario) -> NetworkReading | None:
    defaults = {key: edits.typical_values(scenario)[key] for key in ("k", "alpha")}
    reading = preview(
        file,
        headers.NETWORK,
        "link",
        {*scenario.graph, *(spellings_in(orders) if orders else ())},
        partial(readers.read_network, defaults=defaults),
        lambda reading: writers.network_frame(reading.items, transfers=reading.transfers.items()),
    )
    if reading is None or reading.bad_rows or not reading.items:
        return None
    try:
        require_connected(forest(reading.items))
    except InputError as error:
        say(f"{file.name}: {error}.", "error")
        return None
    return reading


def _orders(file: File, stations: list[str]) -> Reading[Order] | None:
    if not stations:
        say("There is no network yet. Upload one too, or draw it first.", "error")
        return None
    return preview(
        file,
        headers.ORDERS,
        "order",
        stations,
        partial(readers.read_orders, stations=stations),
        lambda reading: writers.orders_frame(reading.items, reading.form.for_screen),
    )


def _confirm(
    scenario: Scenario, links: NetworkReading | None, reading: Reading[Order] | None
) -> None:
    append = False
    if reading and scenario.orders and not links:
        choices = "Replace the present orders", "Append to them"
        choice = st.radio("New orders", choices, horizontal=True, label_visibility="collapsed")
        append = choice == choices[1]

    def change(before: Scenario) -> Scenario:
        after = before
        if links:
            # Transfer times in the file replace the present ones; a file with none leaves them.
            after = edits.with_network(before, links.items)
            after = replace(after, transfers=tuple(links.transfers.items()) or after.transfers)
        if reading and append:
            return edits.append_orders(after, reading.items, reading.form)
        if reading:
            named = before.name not in (*EXAMPLES.values(), Scenario().name)
            name = before.name if named else clean(Path(reading.name).stem)[:100] or before.name
            return replace(edits.with_orders(after, reading.items, reading.form), name=name)
        return after

    try:
        after = change(scenario)
        if after.orders and links:
            _ = after.problem
    except InputError as error:
        say(str(error), "error")
        return
    if lost := edits.losses(scenario, after, orders=not reading):
        say(f"This also removes {lost}, for which the new data has no place.", "warning")
    label = "Use this data"
    if reading and reading.bad_rows:
        label = (
            f"Use the {count_of(len(reading.items), 'good order')} and "
            f"leave out {count_of(reading.left_out, 'row')}"
        )
    if st.button(label, type="primary"):
        state.load("the upload", change)
        st.rerun()
