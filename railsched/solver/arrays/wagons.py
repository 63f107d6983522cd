"""The wagons that have yet to travel: where each stands, from when, and what binds it."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.solver.arrays.integers import NEVER


class Pin(NamedTuple):
    """At least `wagons` of an order leave on a track of the problem at this time."""

    order: int
    track: int
    departure: int
    wagons: int


class Fleet(NamedTuple):
    """One entry a wagon, with each convoy's wagons side by side and in their order.

    A convoy's wagons share the rest of their route and their weight, and are due in the order in
    which they are ready. Where one overtakes another they can swap for the rest of the way, so
    some optimum keeps the order. A pinned wagon cannot swap with those of other orders.
    """

    order: Ints
    hops_done: Ints
    ready: Ints
    ahead: Ints  # How many of its convoy go before it.
    behind: Ints
    arrived: Ints  # [order]: the last arrival of its wagons that have left on their last track
    fixed: list[tuple[int, int, int]]  # Pinned legs: wagon, track of the problem, departure.
    open_pins: list[Pin]  # Those for which the search must choose the wagons.


def fleet_of(problem: Problem) -> Fleet:
    """Takes O(n log n) for n wagons, plus the length of the plan."""
    ticks = problem.ticks
    order = np.repeat(np.arange(len(problem.orders)), ticks.wagons)
    hops_done, ready = np.zeros_like(order), ticks.release[order]
    arrived = np.full(len(problem.orders), -NEVER)
    if problem.plan_parts.history:
        _follow_history(problem, hops_done, ready, arrived)
        left = hops_done < np.array([len(route) for route in ticks.routes])[ticks.route[order]]
        order, hops_done, ready = order[left], hops_done[left], ready[left]
    if problem.now is not None:
        ready = ready.clip(min=int(problem.now * ticks.scale))
    apart, fixed, open_pins = _share_out_pins(problem, order, hops_done, ready)

    due, kinds = ticks.due[order], (ticks.weight[order], hops_done, ticks.route[order], apart)
    in_turn = np.lexsort((due, ready, *kinds))
    joins = np.diff(due[in_turn]) >= 0
    for kind in kinds:
        joins &= np.diff(kind[in_turn]) == 0
    starts = np.flatnonzero(np.append(True, ~joins))
    sizes, index = np.diff(starts, append=len(order)), np.arange(len(order))
    ahead = index - np.repeat(starts, sizes)
    place = np.empty_like(in_turn)
    place[in_turn] = index
    return Fleet(
        order[in_turn],
        hops_done[in_turn],
        ready[in_turn],
        ahead,
        np.repeat(sizes, sizes) - 1 - ahead,
        arrived,
        [(int(place[wagon]), track, time) for wagon, track, time in fixed],
        open_pins,
    )


def _follow_history(problem: Problem, hops_done: Ints, ready: Ints, arrived: Ints) -> None:
    """Move the wagons along. Those of an order that came first are those that went on."""
    ticks, arrivals = problem.ticks, dict[tuple[int, int], list[int]]()
    for ride in problem.plan_parts.history:
        key = problem.order_index[ride.order], problem.track_index[ride.ends]
        arrivals.setdefault(key, []).extend([int(ride.arrival * ticks.scale)] * ride.wagons)
    first_wagon = (np.cumsum(ticks.wagons) - ticks.wagons).tolist()
    transfer = [int(problem.transfer_at(t.destination) * ticks.scale) for t in problem.tracks]
    for order in {order for order, _ in arrivals}:
        route = ticks.routes[ticks.route[order]]
        for hop, track in enumerate(route, 1):
            if not (times := sorted(arrivals.get((order, track), ()))):
                break
            moved = slice(first_wagon[order], first_wagon[order] + len(times))
            hops_done[moved], ready[moved] = hop, [time + transfer[track] for time in times]
            if hop == len(route):
                arrived[order] = times[-1]


def _share_out_pins(
    problem: Problem, order: Ints, hops_done: Ints, ready: Ints
) -> tuple[Ints, list[tuple[int, int, int]], list[Pin]]:
    """A mark that keeps pinned wagons out of others' convoys, the pinned legs, and the open pins.

    A pin names an order's wagons by their count. Which are meant is plain if it takes them all,
    and does not matter if they are alike and the order is divided on just one track.
    """
    ticks, by_order = problem.ticks, dict[int, dict[int, Counter[int]]]()
    for ride in problem.plan_parts.pinned:
        tracks = by_order.setdefault(problem.order_index[ride.order], {})
        times = tracks.setdefault(problem.track_index[ride.ends], Counter())
        times[int(ride.departure * ticks.scale)] += ride.wagons
    apart, fixed, open_pins = np.zeros_like(order), [], []
    for index, tracks in by_order.items():
        own = np.arange(*np.searchsorted(order, [index, index + 1]))
        route, divided = ticks.routes[ticks.route[index]], []
        apart[own] = -1 - index
        for track, times in tracks.items():
            riders = own[hops_done[own] <= route.index(track)].tolist()
            if list(times.values()) == [len(riders)]:
                fixed += [(wagon, track, min(times)) for wagon in riders]
            else:
                divided.append((track, times))
        if len(divided) == 1 and not np.ptp(hops_done[own]) and not np.ptp(ready[own]):
            track, times = divided[0]
            for wagon, time in zip(own.tolist(), sorted(times.elements()), strict=False):
                fixed.append((wagon, track, time))
                apart[wagon] = 1 + wagon
        else:
            open_pins += [Pin(index, t, *pin) for t, times in divided for pin in times.items()]
    return apart, fixed, open_pins
