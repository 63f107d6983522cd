"""What one new order does to an adopted plan on the Iron Ore Line, and how long that takes."""

from __future__ import annotations

import random
import statistics
import time
from dataclasses import replace

from benchmarks.suites import header, row
from railsched import Order, Problem, Result, load_example, solve
from railsched.model.numbers import Number
from railsched.model.rules import TrainRule

_Trains = dict[tuple[str, str, Number], frozenset[tuple[str, int]]]


def one_new_order(
    tries: int = 20, rules: tuple[TrainRule, ...] = ("full", "flexible", "fewest")
) -> None:
    """The order goes between two random stations, and is ready at a random `now`."""
    header(
        "rule", "same time", "same time and load", "least", "newly late", "time over a fresh solve"
    )
    for rule in rules:
        problem, chance = replace(load_example("iron_ore_line"), trains=rule), random.Random(1)
        adopted, measured = solve(problem), []
        releases = sorted(order.release for order in problem.orders)
        for _ in range(tries):
            now = chance.choice(releases[20:-60])
            origin, destination = chance.sample(sorted(problem.graph), 2)
            new = Order("new", origin, destination, now)
            grown = replace(problem, orders=(*problem.orders, new))
            _, fresh = _timed(grown)
            result, again = _timed(replace(grown, plan=adopted.schedule.rides(), now=now))
            before, after = _coming(adopted, now), _coming(result, now)
            on_time = adopted.schedule.lateness <= 0
            measured.append(
                (
                    100 * sum(train in after for train in before) / len(before),
                    100 * sum(after.get(t) == load for t, load in before.items()) / len(before),
                    int((on_time & (result.schedule.lateness[:-1] > 0)).sum()),
                    again / fresh,
                )
            )
        timed, whole, late, ratio = zip(*measured, strict=True)
        shares = (
            f"{share:.0f}%"
            for share in (statistics.mean(timed), statistics.mean(whole), min(whole))
        )
        row(rule, *shares, statistics.mean(map(float, late)), statistics.median(ratio))


def _timed(problem: Problem) -> tuple[Result, float]:
    began = time.process_time()
    return solve(problem), time.process_time() - began


def _coming(result: Result, now: Number) -> _Trains:
    """Each train's load, apart from the new order."""
    trains: _Trains = {}
    for ride in result.schedule.rides():
        if ride.departure >= now:
            key, own = (*ride.ends, ride.departure), {(ride.order, ride.wagons)}
            trains[key] = trains.get(key, frozenset()) | (set() if ride.order == "new" else own)
    return trains
