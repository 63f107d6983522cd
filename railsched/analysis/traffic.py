"""Which orders use which parts of a network, finished or not."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection

import networkx as nx

from railsched.model.scenario import Scenario
from railsched.model.timetable import Ends


def wagons_on_links(scenario: Scenario) -> Counter[frozenset[str]]:
    """Both directions together. Orders whose stations are not yet joined do not count."""
    wagons: Counter[frozenset[str]] = Counter()
    for ends, (_, load) in _traffic(scenario).items():
        for link in itertools.pairwise(ends):
            wagons[frozenset(link)] += load
    return wagons


def orders_touching(scenario: Scenario, names: Collection[str]) -> int:
    """How many orders have all these stations on their route."""
    return sum(
        count for route, (count, _) in _traffic(scenario).items() if set(names) <= set(route)
    )


def _traffic(scenario: Scenario) -> dict[tuple[str, ...], tuple[int, int]]:
    """The number of orders and of wagons on each route."""
    totals: dict[Ends, tuple[int, int]] = {}
    for order in scenario.orders:
        count, load = totals.get((order.origin, order.destination), (0, 0))
        totals[order.origin, order.destination] = count + 1, load + order.wagons
    paths = {a: nx.single_source_shortest_path(scenario.graph, a) for a in {a for a, _ in totals}}
    return {tuple(paths[a][b]): total for (a, b), total in totals.items() if b in paths[a]}
