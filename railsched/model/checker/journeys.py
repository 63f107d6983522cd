"""The rules for an order's wagons: all travel its route, and none leaves before it is there."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from railsched.model.checker.judge import Judge, Violation
from railsched.model.numbers import count_of


def routes_and_connections(judge: Judge) -> Iterator[Violation]:
    s, orders, tracks = judge.schedule, judge.problem.orders, judge.problem.tracks
    route_of = [judge.routes[order.origin, order.destination] for order in orders]
    # A hop is one order on one track of its route; hops are numbered in travel order.
    hop_order = np.repeat(np.arange(len(orders)), np.fromiter(map(len, route_of), np.int64))
    hop_track = np.concatenate(route_of)
    hop_key, row_key = hop_track * len(orders) + hop_order, s.track * len(orders) + s.order
    by_key = np.argsort(hop_key)
    hop = by_key[np.searchsorted(hop_key[by_key], row_key).clip(max=len(by_key) - 1)]
    on_route = hop_key[hop] == row_key
    for row in np.flatnonzero(~on_route).tolist():
        yield _at_row(
            judge, "route", row, f"rides {tracks[s.track[row]].name}, which is not on its route"
        )

    needed = np.array([order.wagons for order in orders], np.int64)[hop_order]
    carried = np.bincount(hop[on_route], s.wagons[on_route], len(hop_key)).astype(np.int64)
    for i in np.flatnonzero(carried != needed):
        track = tracks[hop_track[i]]
        fault = f"has {count_of(needed[i], 'wagon')}, but {track.name} carries {carried[i]}"
        yield Violation("all wagons", f"order {orders[hop_order[i]].id} {fault}", track.ends)

    # An order's wagons are alike, so its i-th departure must follow its i-th arrival.
    complete = carried == needed
    rows = np.flatnonzero(on_route & complete[hop])
    leaving = arriving = rows[np.lexsort((s.departure[rows], hop[rows]))]
    if judge.past.any():  # Only a late train of the past can be overtaken.
        arriving = rows[np.lexsort((s.arrival[rows], hop[rows]))]
    leaving, arriving = (np.repeat(rows, s.wagons[rows]) for rows in (leaving, arriving))
    hops, coming = hop[leaving], ~judge.past[leaving]
    starts = (np.diff(hop_order, prepend=-1) != 0)[hops]
    release = np.fromiter((order.release * s.scale for order in orders), np.int64)
    first = leaving[starts & coming]
    for row in np.unique(first[s.departure[first] < release[s.order[first]]]):
        fault = f"before its release at {judge.moment(int(release[s.order[row]]))}"
        yield _too_early(judge, "release", row, fault)
    later = np.flatnonzero(~starts & coming & complete[hops - 1])
    came, goes = arriving[later - needed[hops[later]]], leaving[later]
    own = dict(judge.problem.transfers)
    transfer = np.array([judge.ticks(own.get(t.origin, judge.problem.transfer)) for t in tracks])
    ready = s.arrival[came] + transfer[s.track[goes]]
    missed = s.departure[goes] < ready
    for row, at in dict(zip(goes[missed], ready[missed], strict=True)).items():
        yield _too_early(judge, "connection", row, f"but is ready there at {judge.moment(at)}")


def _too_early(judge: Judge, rule: str, row: int, fault: str) -> Violation:
    s = judge.schedule
    leaves = (
        f"leaves {judge.problem.tracks[s.track[row]].origin} at {judge.moment(s.departure[row])}"
    )
    return _at_row(judge, rule, row, f"{leaves}, {fault}")


def _at_row(judge: Judge, rule: str, row: int, fault: str) -> Violation:
    s, problem = judge.schedule, judge.problem
    message = f"order {problem.orders[s.order[row]].id} {fault}"
    return Violation(rule, message, problem.tracks[s.track[row]].ends, int(s.train[row]))
