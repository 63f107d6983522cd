"""The Schedule page's hand-outs: a station's sheet, and a customer's orders."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from railsched.analysis.handouts import customer, station
from railsched.analysis.handouts.selection import Selection
from railsched.charts.report import customer_html, sheets_html
from railsched.charts.standing import standing_chart
from railsched.model.schedule import Schedule
from railsched.ui import replan
from railsched.ui.session import state
from railsched.ui.widgets import downloads
from railsched.ui.widgets.plots import plot
from railsched.ui.widgets.text import file_stem, say

_KINDS = "Station sheet", "Customer's orders"
_MOST_SHEETS = 100
_PLAIN: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}


def show(plan: str, schedule: Schedule, selection: Selection) -> None:
    """`plan` is the scenario's name."""
    bar = st.container(horizontal=True, gap="xsmall")
    kind = bar.selectbox("Hand-out", _KINDS, key="hand-out", width=175, **_PLAIN)
    if kind == _KINDS[0]:
        _station(bar, plan, schedule, selection)
    else:
        _customer(bar, schedule, selection)


def _station(bar: DeltaGenerator, plan: str, schedule: Schedule, selection: Selection) -> None:
    stations, changes = station.served_stations(schedule), replan.changes_in(schedule)
    with bar:
        name = st.selectbox("Station", stations, key=state.scoped("sheet"), width=200, **_PLAIN)
        stem = file_stem(f"{plan} {name}")
        html = partial(sheets_html, plan, schedule, selection=selection, changes=changes)
        sheet = partial(station.station_sheet, schedule, name, selection, changes=changes)
        downloads.file_button("Sheet (HTML)", f"{stem}.html", partial(html, [name]))
        downloads.csv_button("Sheet (CSV)", f"{stem}.csv", sheet)
        if len(stations) <= _MOST_SHEETS:
            every = f"{file_stem(plan)}-stations.html"
            downloads.file_button("All stations", every, partial(html, stations))
        downloads.print_button(partial(html, [name]))
    standing = station.standing_at(schedule, name)
    say(station.sheet_sentence(schedule, name, selection, changes), "quiet")
    if standing.wagons.any():
        plot(standing_chart(standing, selection.window, 150), "standing", (name, selection.window))
    _table(station.without_repeats(sheet(for_screen=True)))


def _customer(bar: DeltaGenerator, schedule: Schedule, selection: Selection) -> None:
    problem = schedule.problem
    with bar:
        column = st.selectbox(
            "By column",
            customer.list_columns(problem),
            format_func="by {}".format,
            key=state.scoped("list-column"),
            width=175,
            **_PLAIN,
        )
        value = st.selectbox(
            "Customer",
            list(customer.orders_by(problem, column)),
            key=state.scoped(f"list-{column}"),
            width=200,
            **_PLAIN,
        )
        stem, chosen = file_stem(f"orders {value}"), (schedule, column, value, selection)
        downloads.file_button("List (HTML)", f"{stem}.html", partial(customer_html, *chosen))
        downloads.csv_button("List (CSV)", f"{stem}.csv", partial(customer.customer_list, *chosen))
        downloads.print_button(partial(customer_html, *chosen))
    orders = customer.customer_list(*chosen, for_screen=True)
    say(f"{customer.list_sentence(orders)} {selection.words(schedule)}", "quiet")
    _table(orders)
    if not any(order.details for order in problem.orders):
        st.caption("Give your orders file a column such as *customer*, and you can choose it here.")


def _table(frame: pd.DataFrame) -> None:
    with st.container(key="table"):  # style.css fits it to the window.
        numbers = dict.fromkeys(("load", "standing"), st.column_config.Column(alignment="right"))
        st.dataframe(frame, hide_index=True, height="stretch", column_config=numbers, row_height=28)
