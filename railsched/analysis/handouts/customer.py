"""An orders list for one customer, which tells nothing of anybody else's orders."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from railsched.analysis.handouts.selection import EVERYTHING, Selection
from railsched.analysis.summary import lateness_words
from railsched.io.writers import detail_columns
from railsched.model.numbers import count_of, ratio
from railsched.model.problem import Order, Problem
from railsched.model.schedule import Schedule

_PLACES = "destination", "origin"


def list_columns(problem: Problem) -> list[str]:
    """What can tell customers apart: the file's own columns, and then where orders go."""
    headers = (header for order in problem.orders for header, _ in order.details)
    return list(dict.fromkeys([*headers, *_PLACES]))


def orders_by(problem: Problem, column: str) -> dict[str, list[int]]:
    """The orders that have each value in a column. Only the very same text is one customer."""
    groups = defaultdict(list)
    for index, order in enumerate(problem.orders):
        if value := _cell(order, column):
            groups[value].append(index)
    return {value: groups[value] for value in sorted(groups, key=str.casefold)}


def customer_list(
    schedule: Schedule,
    column: str,
    value: str,
    selection: Selection = EVERYTHING,
    for_screen: bool = False,
) -> pd.DataFrame:
    """One row an order, by release time, with its trains and the file's own columns.

    Weights, trains' loads and which order is critical are left out: they tell of other orders.
    """
    s, problem = schedule, schedule.problem
    own = np.array(orders_by(problem, column).get(value, []), np.int64)
    own = own[selection.orders(s)[own]]
    own = own[np.argsort(problem.ticks.release[own], kind="stable")]
    orders = [problem.orders[index] for index in own.tolist()]

    rows = np.flatnonzero(np.isin(s.order, own))
    rows = rows[np.argsort(s.departure[rows], kind="stable")]
    trains: dict[int, dict[str, None]] = defaultdict(dict)
    for index, name in zip(s.order[rows].tolist(), s.names[rows], strict=True):
        trains[index][name] = None
    departure = s.completion.copy()
    np.minimum.at(departure, s.order[rows], s.departure[rows])
    finer = s.scale // problem.ticks.scale
    frame = pd.DataFrame(
        {
            "order": [order.id for order in orders],
            "origin": [order.origin for order in orders],
            "destination": [order.destination for order in orders],
            "wagons": problem.ticks.wagons[own],
            "release": s.written(problem.ticks.release[own] * finer, for_screen),
            "departure": s.written(departure[own], for_screen),
            "arrival": s.written(s.completion[own], for_screen),
            "due": s.written(problem.ticks.due[own] * finer, for_screen),
            "status": [
                lateness_words(problem.time_form.span, ratio(late, s.scale))
                if late > 0
                else "on time"
                for late in s.lateness[own].tolist()
            ],
            "trains": [", ".join(trains[index]) for index in own.tolist()],
        }
    )
    return frame.join(pd.DataFrame(detail_columns(orders, list(frame.columns)), frame.index))


def list_sentence(orders: pd.DataFrame) -> str:
    """Sums up a `customer_list`."""
    late, wagons = int((orders["status"] != "on time").sum()), int(orders["wagons"].sum())
    outcome = f"{late:,} late" if late else "none late"
    return f"{count_of(len(orders), 'order')} with {count_of(wagons, 'wagon')}, {outcome}."


def _cell(order: Order, column: str) -> str:
    place = getattr(order, column) if column in _PLACES else ""
    return dict(order.details).get(column, place).strip()
