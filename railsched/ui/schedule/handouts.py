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
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule
from railsched.ui.session import state
from railsched.ui.widgets import downloads
from railsched.ui.widgets.plots import plot
from railsched.ui.widgets.text import file_stem, say

_KINDS = "Station sheet", "Customer's orders"
_MOST_SHEETS = 100
_PLAIN: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}


def show(
    scenario: Scenario,
    result: Result,
    tracks: list[int] | None,
    window: tuple[float, float] | None,
) -> None:
    bar = st.container(horizontal=True, gap="xsmall")
    kind = bar.selectbox("Hand-out", _KINDS, key="hand-out", width=175, **_PLAIN)
    if kind == _KINDS[0]:
        _station(bar, scenario.name, result.schedule, Selection(tracks, window))
    else:
        _customer(bar, result.schedule, Selection(tracks, window))


def _station(bar: DeltaGenerator, plan: str, schedule: Schedule, selection: Selection) -> None:
    stations = station.served_stations(schedule)
    with bar:
        name = st.selectbox("Station", stations, key=state.scoped("sheet"), width=200, **_PLAIN)
        stem, html = file_stem(f"{plan} {name}"), partial(sheets_html, plan, schedule)
        downloads.file_button("Sheet (HTML)", f"{stem}.html", partial(html, [name], selection))
        downloads.csv_button(
            "Sheet (CSV)", f"{stem}.csv", partial(station.station_sheet, schedule, name, selection)
        )
        if len(stations) <= _MOST_SHEETS:
            every = f"{file_stem(plan)}-stations.html"
            downloads.file_button("All stations", every, partial(html, stations, selection))
        downloads.print_button(partial(html, [name], selection))
    standing = station.standing_at(schedule, name)
    sheet = station.station_sheet(schedule, name, selection, for_screen=True)
    say(f"{standing.sentence(selection.window)} {selection.words(schedule)}", "quiet")
    if standing.wagons.any():
        plot(standing_chart(standing, selection.window, 150), "standing", (name, selection.window))
    _table(station.without_repeats(sheet))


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
        st.dataframe(frame, hide_index=True, height="stretch")
