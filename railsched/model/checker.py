"""Judges a schedule by the model's rules. It finds routes and times anew, apart from the solver."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np

from railsched.model.numbers import Ints, Number, count_of
from railsched.model.schedule import Schedule


@dataclass(frozen=True)
class Violation:
    """A broken rule, by name, and where it is broken."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def violations(schedule: Schedule) -> list[Violation]:
    """Every broken rule; none for a valid schedule. Takes O(n log n) for n wagon trips."""
    judge = _Judge(schedule)
    return [*judge.trains(), *judge.journeys()]


def true_objective(schedule: Schedule) -> Fraction:
    """max w·L, straight from the definition."""
    problem, scale = schedule.problem, schedule.scale
    arrived = np.full(len(problem.orders), np.iinfo(np.int64).min)
    np.maximum.at(arrived, schedule.order, schedule.arrival)
    allowed = [int(track.allowed_time * scale) for track in problem.tracks]
    allowance = {ends: sum(allowed[t] for t in route) for ends, route in _routes(schedule).items()}
    worst: dict[Number, Number] = {}
    for order, arrival in zip(problem.orders, arrived.tolist(), strict=True):
        if order.due is None:
            late = arrival - order.release * scale - allowance[order.origin, order.destination]
        else:
            late = arrival - order.due * scale
        if worst.setdefault(order.weight, late) < late:
            worst[order.weight] = late
    return max(Fraction(weight * late, scale) for weight, late in worst.items())


def _routes(schedule: Schedule) -> dict[tuple[str, str], list[int]]:
    index = {(t.origin, t.destination): i for i, t in enumerate(schedule.problem.tracks)}
    graph = nx.Graph(list(index))
    wanted: dict[str, set[str]] = {}
    for order in schedule.problem.orders:
        wanted.setdefault(order.origin, set()).add(order.destination)
    routes = {}
    for origin, destinations in wanted.items():
        paths = nx.single_source_shortest_path(graph, origin)
        for destination in destinations:
            routes[origin, destination] = [index[ends] for ends in pairwise(paths[destination])]
    return routes


class _Judge:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.problem = schedule.problem

    def ticks(self, number: Number) -> int:
        return int(number * self.schedule.scale)

    def moment(self, ticks: int) -> str:
        return self.problem.time_form.show(Fraction(int(ticks), self.schedule.scale))

    def span(self, ticks: int) -> str:
        return self.problem.time_form.span(Fraction(int(ticks), self.schedule.scale))

    def trains(self) -> Iterator[Violation]:
        s = self.schedule
        rows = np.lexsort((s.train, s.track))
        edges = np.searchsorted(s.track[rows], np.arange(len(self.problem.tracks) + 1))
        for track, (start, stop) in enumerate(pairwise(edges.tolist())):
            if stop > start:
                yield from self._trains_on(track, rows[start:stop])

    def _trains_on(self, index: int, rows: Ints) -> Iterator[Violation]:
        s, track = self.schedule, self.problem.tracks[index]
        numbers, heads = np.unique(s.train[rows], return_index=True)
        leaves = np.minimum.reduceat(s.departure[rows], heads)
        load = np.add.reduceat(s.wagons[rows], heads)
        running = self.ticks(track.running_time)

        def broken(rule: str, train: int, fault: str) -> Violation:
            return Violation(rule, f"train {numbers[train]} on {track.name} {fault}")

        for i in np.flatnonzero(np.maximum.reduceat(s.departure[rows], heads) != leaves).tolist():
            yield broken("one departure", i, "has rows with different departure times")
        mistimed = s.arrival[rows] - s.departure[rows] != running
        for i in np.flatnonzero(np.logical_or.reduceat(mistimed, heads)).tolist():
            yield broken("running time", i, f"must arrive {self.span(running)} after it leaves")
        for i in np.flatnonzero(load > track.train_size).tolist():
            yield broken("train size", i, f"has {load[i]} wagons, but k is {track.train_size}")
        in_turn = np.argsort(leaves, kind="stable")
        gaps, headway = np.diff(leaves[in_turn]), self.ticks(track.headway)
        for i in np.flatnonzero(gaps < headway).tolist():
            fault = f"leaves {self.span(gaps[i])} after train {numbers[in_turn[i]]}"
            yield broken("headway", in_turn[i + 1], f"{fault}, but α is {self.span(headway)}")
        for closure in self.problem.closures:
            if closure.ends == track.ends:
                start, end = self.ticks(closure.start), self.ticks(closure.end)
                for i in np.flatnonzero((leaves < end) & (leaves + running > start)).tolist():
                    closed = f"from {self.moment(start)} to {self.moment(end)}"
                    yield broken("closure", i, f"is under way while the track is closed {closed}")
        if self.problem.trains == "full":
            spare = self.problem.spare if track.spare is None else track.spare
            allowed = (int(load.sum()) + track.train_size - 1) // track.train_size + spare
            if len(numbers) > allowed:
                fault = f'{track.name} has {len(numbers)} trains, but the rule "full" allows'
                yield Violation("train rule", f"{fault} {allowed}")

    def journeys(self) -> Iterator[Violation]:
        s, orders, tracks = self.schedule, self.problem.orders, self.problem.tracks
        routes = _routes(s)
        route_of = [routes[order.origin, order.destination] for order in orders]
        length = np.fromiter(map(len, route_of), np.int64)
        # A hop is one order on one track of its route; hops are numbered in travel order.
        hop_order = np.repeat(np.arange(len(orders)), length)
        hop_track = np.fromiter((track for route in route_of for track in route), np.int64)
        hop_key = hop_order * len(tracks) + hop_track
        by_key = np.argsort(hop_key)
        row_key = s.order * len(tracks) + s.track
        hop = by_key[np.searchsorted(hop_key[by_key], row_key).clip(max=len(by_key) - 1)]
        on_route = hop_key[hop] == row_key
        for row in np.flatnonzero(~on_route):
            fault = f"rides {tracks[s.track[row]].name}, which is not on its route"
            yield Violation("route", f"order {orders[s.order[row]].id} {fault}")

        needed = np.array([order.wagons for order in orders], np.int64)[hop_order]
        carried = np.bincount(hop[on_route], s.wagons[on_route], len(hop_key)).astype(np.int64)
        for i in np.flatnonzero(carried != needed):
            fault = f"has {count_of(needed[i], 'wagon')}, but {tracks[hop_track[i]].name} carries"
            yield Violation("all wagons", f"order {orders[hop_order[i]].id} {fault} {carried[i]}")

        # An order's wagons are alike, so its i-th departure must follow its i-th arrival.
        complete = carried == needed
        rows = np.flatnonzero(on_route & complete[hop])
        rows = rows[np.lexsort((s.departure[rows], hop[rows]))]
        rows = np.repeat(rows, s.wagons[rows])
        starts = np.diff(hop_order, prepend=-1) != 0
        release = np.fromiter((order.release * s.scale for order in orders), np.int64)
        first = rows[starts[hop[rows]]]
        for row in np.unique(first[s.departure[first] < release[s.order[first]]]):
            fault = f"before its release at {self.moment(int(release[s.order[row]]))}"
            yield self._too_early("release", row, fault)
        later = np.flatnonzero(~starts[hop[rows]] & complete[hop[rows] - 1])
        came = rows[later - needed[hop[rows[later]]]]
        ready = s.arrival[came] + self.ticks(self.problem.transfer)
        missed = s.departure[rows[later]] < ready
        for row, at in dict(zip(rows[later][missed], ready[missed], strict=True)).items():
            yield self._too_early("connection", row, f"but is ready there at {self.moment(at)}")

    def _too_early(self, rule: str, row: int, fault: str) -> Violation:
        s = self.schedule
        order, track = self.problem.orders[s.order[row]], self.problem.tracks[s.track[row]]
        leaves = f"leaves {track.origin} at {self.moment(s.departure[row])}"
        return Violation(rule, f"order {order.id} {leaves}, {fault}")
