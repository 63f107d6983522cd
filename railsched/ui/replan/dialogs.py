"""What the Replan menu opens: one more order, a closure, or a schedule made elsewhere."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from railsched.analysis.appraisal import appraise
from railsched.io.reading import headers
from railsched.io.reading.readers import read_plan
from railsched.io.writers import detail_columns, plan_frame
from railsched.model.errors import InputError, naming
from railsched.model.names import clean
from railsched.model.numbers import exact
from railsched.model.problem import Order
from railsched.model.timeform import DAY
from railsched.ui.replan.desk import Upload, desk, typed_moment
from railsched.ui.session import modal, state
from railsched.ui.uploads.picker import uploaded
from railsched.ui.uploads.preview import preview
from railsched.ui.what_if.disruptions import closing_form
from railsched.ui.widgets.text import say, unmarked

_MOST_DETAILS, _LISTED_VALUES = 9, 1000


@modal.dialog("Add an order", width="medium")
def _add_order() -> None:
    scenario = state.scenario()
    stations, form = [station.name for station in scenario.stations], scenario.time_form
    last = max(scenario.orders, key=lambda order: order.release)
    start = (
        min(order.release for order in scenario.orders) if scenario.now is None else scenario.now
    )
    taken = scenario.problem.order_index
    free = next(str(n) for n in itertools.count(len(taken) + 1) if str(n) not in taken)
    with st.form("new-order", border=False):
        left, middle, right = st.columns(3)
        name = left.text_input("Order", free)
        origin = middle.selectbox("From", stations, stations.index(last.origin))
        destination = right.selectbox("To", stations, stations.index(last.destination))
        ready, due, wagons, weight = st.columns([3, 3, 2, 2])
        release_text = ready.text_input("Ready at", form.show(start))
        due_text = due.text_input("Due", placeholder="from the allowed times")
        count = wagons.number_input("Wagons", 1)
        urgency = weight.number_input(
            "Weight", 0.0, value=1.0, step=1.0, format="%g", help="A larger weight is more urgent."
        )
        details = _details(scenario.orders)
        if not st.form_submit_button("Add the order", type="primary"):
            return
    try:
        with naming("Ready at"):
            release = typed_moment(release_text, scenario, start + DAY // 3)
        with naming("Due"):
            due_at = typed_moment(due_text, scenario, release + DAY // 2) if due_text else None
        order = Order(clean(name), origin, destination, release, exact(urgency), count, due_at)
        order = replace(order, details=details)
        _ = replace(scenario, orders=(*scenario.orders, order)).problem
    except InputError as error:
        say(str(error), "error")
        return
    state.edit(f"adding order {order.id}", lambda s: replace(s, orders=(*s.orders, order)))
    st.rerun()


def _details(orders: Sequence[Order]) -> tuple[tuple[str, str], ...]:
    """The orders file's own columns, without which the order would be on no customer's list."""
    columns, details = detail_columns(orders), []
    with st.container(horizontal=True):
        for header, texts in itertools.islice(columns.items(), _MOST_DETAILS):
            text = st.selectbox(
                unmarked(header),
                sorted(set(texts) - {""})[:_LISTED_VALUES],
                None,
                placeholder="Choose or type",
                accept_new_options=True,
                width=220,
                key=f"detail-{header}",
            )
            details += [(header, text)] if text else []
    return tuple(details)


@modal.dialog("Close a track")
def _close_track() -> None:
    if closing_form(state.scenario()):
        st.rerun()


@modal.dialog("Upload a schedule")
def _upload_schedule() -> None:
    scenario = state.scenario()
    label = "A schedule of these orders: order, from, to, train, departure, arrival, wagons"
    if not (file := uploaded(label, "schedule-file")):
        st.caption("Export gives a file of this kind to edit. A column named pinned pins its rows.")
        return
    reading = preview(
        file,
        headers.SCHEDULE,
        "row",
        list(scenario.graph),
        partial(read_plan, scenario=scenario),
        lambda reading: plan_frame(reading.items, scenario.time_form.for_screen),
    )
    if not reading or not reading.items or reading.bad_rows:
        return
    if st.button("Draw this schedule", type="primary"):
        rides = tuple(reading.items)
        try:
            with naming(file.name):
                desk().upload = Upload(file.name, rides, appraise(scenario.problem, rides))
        except InputError as error:
            say(str(error), "error")
        else:
            st.rerun()


BY_TITLE = {
    "Add an order": _add_order,
    "Close a track": _close_track,
    "Upload a schedule": _upload_schedule,
}
