"""The Orders page's table and generator."""

from __future__ import annotations

import math
from functools import partial

import pandas as pd
import streamlit as st

from railsched.io.reading import headers
from railsched.io.reading.readers import read_orders
from railsched.io.source import ReadOptions
from railsched.io.writers import orders_frame
from railsched.model import edits
from railsched.model.generator import Pattern, random_orders
from railsched.model.problem import unconnected
from railsched.model.scenario import Scenario
from railsched.model.timeform import TimeForm
from railsched.ui.session import state
from railsched.ui.widgets.editors import as_table, report, station_column, table_editor, text_column

_COLUMNS = ("id", "origin", "destination", "release", "weight", "wagons", "due")
_FILLS_THE_WINDOW = """<style>
.st-key-orders-table { flex: none; height: max(20rem, 100vh - 24.5rem); }
.st-key-orders-table .say { max-height: 7rem; overflow-y: auto; }
</style>"""
_PATTERNS: dict[Pattern, str] = {
    "anywhere": "Between any two stations",
    "end to end": "Between the ends of lines",
    "to hub": "All to one station",
    "from hub": "All from one station",
}


def table(scenario: Scenario) -> None:
    columns = {
        "id": text_column("Order"),
        "origin": station_column("Origin", scenario),
        "destination": station_column("Destination", scenario),
        "release": text_column("Release r", "When the wagons are ready at their origin."),
        "weight": text_column(
            "Weight w", "Its lateness counts this many times, so larger is more urgent. Empty: 1."
        ),
        "wagons": text_column("Wagons", "Empty: 1."),
        "due": text_column(
            "Own due time", "Empty: the release plus the allowed times δ on its route."
        ),
    }
    st.html(_FILLS_THE_WINDOW)
    with st.container(key="orders-table", height="stretch"):
        table_editor(
            "orders",
            lambda s: s.orders,
            lambda s: orders_frame(s.orders, s.time_form.for_screen),
            _with_orders,
            columns,
            "stretch",
            partial(edits.losses, orders=False),
        )
    st.caption(
        "Click the row below the last order to add one. To paste from a "
        "spreadsheet, click a cell and press Ctrl+V."
    )


def _with_orders(scenario: Scenario, frame: pd.DataFrame) -> Scenario:
    known = scenario.time_form if scenario.orders else None
    # The file's other columns stay what they are, whatever their headers suggest.
    own = ReadOptions({name: name * (name in _COLUMNS) for name in headers.ORDERS.fields})
    reading = read_orders(as_table(frame, headers.ORDERS), own, list(scenario.graph), known)
    return edits.with_orders(scenario, reading.whole(), reading.form)


def generator(scenario: Scenario) -> None:
    """One click makes orders with settings that suit the network; the popover has the settings."""
    ready = bool(scenario.tracks) and not unconnected(scenario.graph)
    usual, button = edits.typical_values(scenario), st.container(width="content")
    usual_count = max(12, 4 * len(scenario.stations))
    with st.popover("Generator settings", disabled=not ready):
        count = st.number_input("Number of orders", 1, 100_000, usual_count)
        span = st.number_input(
            f"Released over ({scenario.time_form.unit})",
            0,
            10**7,
            min(10**7, math.ceil(usual_count * (usual["alpha"] or usual["p"]) / usual["k"] / 3)),
        )
        pattern = st.selectbox("Traffic", list(_PATTERNS), format_func=_PATTERNS.__getitem__)
        hub = st.selectbox("That station", list(scenario.graph)) if "hub" in pattern else None
        weighted = st.toggle("Weights from 1 to 5")
        seed = st.number_input("Seed", 0, value=1, help="The same seed gives the same orders.")

    def generate(latest: Scenario) -> Scenario:
        start = min((order.release for order in latest.orders), default=0)
        orders = random_orders(
            latest.tracks,
            count,
            span,
            pattern=pattern,
            hub=hub,
            weighted=weighted,
            start=start,
            seed=seed,
        )
        keeps_form = latest.orders or not latest.time_form.has_dates
        changed = edits.with_orders(latest, orders, latest.time_form if keeps_form else TimeForm())
        report(edits.losses(latest, changed, orders=False))
        return changed

    if button.button(
        "Generate orders",
        icon=":material/casino:",
        type="secondary" if scenario.orders else "primary",
        disabled=not ready,
        help="Replaces the orders with random ones, and shows their schedule."
        if ready
        else "Connect the network first.",
    ) and state.load("generating orders", generate):
        st.switch_page("pages/schedule.py")
