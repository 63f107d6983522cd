"""Showing a Plotly figure, and picking what it shows."""

from __future__ import annotations

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from railsched.analysis.summary import lateness_words, latest_first
from railsched.model.numbers import ratio
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule
from railsched.ui.session import state

_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "showTips": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "sendChartToCloud"],
}
_LISTED_ORDERS = 3000


def plot(figure: go.Figure, key: str, view: object = None, **options: Any) -> None:
    """The user's zoom lasts as long as `view` stays the same."""
    figure.update_layout(uirevision=f"{state.session().epoch}-{view}")
    st.plotly_chart(figure, key=key, config=_CONFIG, **options)


def picked_order(problem: Problem) -> int | None:
    """The order that the user picked, on this page or another."""
    return problem.order_index.get(_picked().get("order") or "")


def _picked() -> dict[str, str | None]:
    return state.kept(state.scoped("picked"), dict)


def pick_order(schedule: Schedule, placeholder: str, width: Any = 260) -> int | None:
    """A box for `picked_order`, which it returns. The latest are listed first."""
    problem, picked = schedule.problem, _picked()
    worst_first = latest_first(schedule)[:_LISTED_ORDERS]
    chosen = picked_order(problem)
    labels = {}
    for index in dict.fromkeys([*worst_first.tolist(), *([] if chosen is None else [chosen])]):
        late = lateness_words(
            problem.time_form.span, ratio(schedule.lateness[index], schedule.scale)
        )
        finished = "" if schedule.counted[index] else ", finished"
        labels[index] = f"Order {problem.orders[index].id}: {late}{finished}"
    ids = {label: problem.orders[index].id for index, label in labels.items()}
    many = len(problem.orders) > _LISTED_ORDERS
    st.selectbox(
        "Order",
        list(ids),
        placeholder=placeholder + (", or type an id" if many else ""),
        accept_new_options=many,
        filter_mode="contains",
        label_visibility="collapsed",
        width=width,
        **state.bound_pick(
            "order",
            None if chosen is None else labels[chosen],
            lambda label: picked.update(order=ids.get(label, label)),
        ),
    )
    return chosen
