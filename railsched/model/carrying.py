"""What becomes of the rules when stations, links or orders change, and what is lost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import Any, TypeVar

import networkx as nx

from railsched.model.numbers import count_of
from railsched.model.plan import Ride
from railsched.model.problem import Order, Track, forest
from railsched.model.scenario import Scenario
from railsched.model.timetable import Closure, Ends, Slot

_Leg = TypeVar("_Leg", Track, Order, Closure, Slot, Ride)


def changed(scenario: Scenario, **changes: Any) -> Scenario:
    """`replace`, but rules that refer to a station, link or order that is gone go with it.

    "Now" goes with the last row of a plan.
    """

    def value(name: str) -> Any:
        return changes.get(name, getattr(scenario, name))

    graph = forest(value("base_tracks"), (station.name for station in value("stations")))
    plan = _still_ridden(scenario, graph, value("orders"), value("plan"))
    kept: dict[str, Any] = {
        "closures": tuple(c for c in value("closures") if graph.has_edge(*c.ends)),
        "slots": tuple(slot for slot in value("slots") if graph.has_edge(*slot.ends)),
        "transfers": tuple(pair for pair in value("transfers") if pair[0] in graph),
        "plan": plan,
        "adopted": tuple(r for r in value("adopted") if plan and graph.has_edge(*r.ends)),
        "now": value("now") if plan or not scenario.plan else None,
    }
    return replace(scenario, **(changes | kept))


def renamed(scenario: Scenario, old: str, new: str) -> Scenario:
    """The station has its new name wherever it is mentioned."""

    def name(station: str) -> str:
        return new if station == old else station

    def along(items: Iterable[_Leg]) -> tuple[_Leg, ...]:
        return tuple(
            replace(item, origin=name(item.origin), destination=name(item.destination))
            if old in (item.origin, item.destination)
            else item
            for item in items
        )

    return replace(
        scenario,
        stations=tuple(replace(station, name=name(station.name)) for station in scenario.stations),
        base_tracks=along(scenario.base_tracks),
        orders=along(scenario.orders),
        closures=along(scenario.closures),
        slots=along(scenario.slots),
        plan=along(scenario.plan),
        adopted=along(scenario.adopted),
        transfers=tuple((name(station), time) for station, time in scenario.transfers),
        following=tuple((name(a), name(b)) for a, b in scenario.following),
    )


def losses(before: Scenario, after: Scenario, orders: bool = True) -> str:
    """What an edit dropped, such as "3 orders and 2 slots". Empty if it dropped nothing.

    Without `orders`, they are not mentioned: for an edit whose purpose is to replace them.
    """
    nouns = {"orders": "order"} if orders else {}
    nouns |= {"closures": "closure", "slots": "slot", "transfers": "transfer time"}
    parts = [
        count_of(lost, noun)
        for name, noun in nouns.items()
        if (lost := len(getattr(before, name)) - len(getattr(after, name))) > 0
    ]
    unplanned = len({ride.order for ride in before.plan}) - len({r.order for r in after.plan})
    if unplanned > 0:
        part = f"the adopted trains of {count_of(unplanned, 'order')}"
        parts.append(part if after.plan else "the adopted plan")
    if before.now is not None and after.now is None:
        parts.append('"now"')
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _still_ridden(
    before: Scenario, graph: nx.Graph[str], orders: Iterable[Order], plan: tuple[Ride, ...]
) -> tuple[Ride, ...]:
    """An order keeps all its rides or none, as half a journey could not be its history.

    It loses them if they no longer lie on its route from the start, or if a past or pinned ride
    can no longer have carried it.
    """
    if not plan or (orders is before.orders and nx.utils.graphs_equal(graph, before.graph)):
        return plan
    was, now = ({order.id: order for order in each} for each in (before.orders, orders))
    old_route, new_route = cache(partial(_route, before.graph)), cache(partial(_route, graph))
    firm: Counter[tuple[str, Ends]] = Counter()
    lost = {name for name in was if name not in now or now[name].origin != was[name].origin}
    for ride in plan:
        if (order := now.get(ride.order)) is None:
            continue
        if ride.ends not in new_route(order.origin, order.destination):
            # A wish that was astray already is no reason to drop the rest.
            old = was.get(order.id, order)
            if ride.ends in old_route(old.origin, old.destination):
                lost.add(order.id)
        elif ride.pinned or (before.now is not None and ride.departure < before.now):
            firm[order.id, ride.ends] += ride.wagons
            if ride.departure < order.release or firm[order.id, ride.ends] > order.wagons:
                lost.add(order.id)
    return tuple(ride for ride in plan if ride.order not in lost)


def _route(graph: nx.Graph[str], origin: str, destination: str) -> set[Ends]:
    try:
        return set(pairwise(nx.shortest_path(graph, origin, destination)))
    except (nx.NetworkXNoPath, nx.NodeNotFound):
        return set()
