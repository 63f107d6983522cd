"""The rules that an earlier plan sets: its history stays as it is, and its pins bind."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from railsched.model.checker.judge import Judge, Violation
from railsched.model.numbers import Flags, count_of
from railsched.model.timetable import Ends

_Trip = tuple[str, Ends, int, int]  # Order, track, departure and arrival.


def history(judge: Judge) -> Iterator[Violation]:
    """What leaves before `now` is just what the plan says has left."""
    now = judge.problem.now
    if now is None:
        return
    happened = Counter[_Trip]()
    for ride in judge.problem.plan:
        if ride.departure < now:
            times = judge.ticks(ride.departure), judge.ticks(ride.arrival)
            happened[ride.order, ride.ends, *times] += ride.wagons
    shown, train_of = _trips(judge, judge.past)
    for (order, ends, leaves, arrives), wagons in (happened - shown).items():
        fault = f"left {ends[0]} at {judge.moment(leaves)}, to arrive at {judge.moment(arrives)}"
        message = f"{count_of(wagons, 'wagon')} of order {order} {fault}, which cannot be changed"
        yield Violation("history", message, ends)
    for trip in shown - happened:
        order, ends, leaves, _ = trip
        fault = f"at {judge.moment(leaves)}, which is past: it is {judge.moment(judge.ticks(now))}"
        yield Violation("now", f"order {order} leaves {ends[0]} {fault}", ends, train_of[trip])


def pins(judge: Judge) -> Iterator[Violation]:
    problem, wanted = judge.problem, Counter[tuple[str, Ends, int]]()
    for ride in problem.plan:
        if ride.pinned and (problem.now is None or ride.departure >= problem.now):
            wanted[ride.order, ride.ends, judge.ticks(ride.departure)] += ride.wagons
    if not wanted:
        return
    then = np.isin(judge.schedule.departure, [leaves for *_, leaves in wanted])
    for trip, wagons in _trips(judge, then)[0].items():
        wanted[trip[:3]] -= wagons
    for (order, ends, leaves), wagons in (+wanted).items():
        fault = f"must leave {ends[0]} for {ends[1]} at {judge.moment(leaves)}, as pinned"
        yield Violation("pin", f"{count_of(wagons, 'wagon')} of order {order} {fault}", ends)


def _trips(judge: Judge, rows: Flags) -> tuple[Counter[_Trip], dict[_Trip, int]]:
    """The wagons of each trip in these rows, and a train that makes it."""
    s, problem = judge.schedule, judge.problem
    wagons, train_of = Counter[_Trip](), {}
    columns = s.order, s.track, s.departure, s.arrival, s.wagons, s.train
    for order, track, leaves, arrives, count, train in np.stack(columns)[:, rows].T.tolist():
        trip = problem.orders[order].id, problem.tracks[track].ends, leaves, arrives
        wagons[trip] += count
        train_of[trip] = train
    return wagons, train_of
