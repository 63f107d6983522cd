from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from railsched import NoSchedule, Order, Problem, Track, check, load_example, solve
from railsched.solver.arrays.building import build_instance, with_horizon
from railsched.solver.economy import finishing
from railsched.solver.economy.together import together
from tests.reference_rules import tiny_with_rules


def split_orders(schedule):
    rides = Counter((ride.order, ride.ends) for ride in schedule.rides())
    return {order for (order, _), trains in rides.items() if trains > 1}


def loads(schedule, ends):
    trains = {}
    for ride in schedule.rides():
        if ride.ends == ends:
            trains.setdefault(ride.train, set()).add(ride.order)
    return [trains[number] for number in sorted(trains)]


@pytest.fixture
def apart(monkeypatch):
    """Solves without the last step."""

    def solved(problem):
        with monkeypatch.context() as patch:
            patch.setattr(finishing, "together", lambda instance, departures, **_: departures)
            return solve(problem, 60).schedule

    return solved


def three_orders(due):
    orders = [
        Order("first", "A", "B", 0, due=due),
        Order("pair", "A", "B", 1, wagons=2, due=40),
        Order("third", "A", "B", 5, due=40),
        Order("last", "A", "B", 50, wagons=2, due=60),
    ]
    return Problem([Track("A", "B", 10, 20, 2, 2)], orders)


def test_an_order_stays_together_when_others_can_wait(apart):
    assert split_orders(apart(three_orders(40))) == {"pair"}
    assert split_orders(solve(three_orders(40)).schedule) == set()


def test_it_is_split_rather_than_make_an_order_late():
    result = solve(three_orders(11))
    assert (result.objective, split_orders(result.schedule)) == (0, {"pair"})


def test_trains_keep_their_wagons_through_a_loop_but_not_through_a_yard():
    tracks = [Track("A", "L", 10, 90, 2, 5), Track("L", "B", 10, 90, 2, 5)]
    orders = [Order(name, "A", "B", 0, due=100) for name in "abcd"]
    orders.append(Order("last", "A", "B", 200, wagons=2, due=220))
    for transfers, kept in (({"L": 0}, True), ({}, False)):
        instance = build_instance(Problem(tracks, orders, transfers=transfers))
        mixed = instance.seated(np.array([0, 0, 5, 5, 200, 200, 15, 20, 15, 20, 210, 210]))
        schedule = instance.schedule(together(instance, mixed))
        assert (loads(schedule, ("A", "L")) == loads(schedule, ("L", "B"))) == kept


def test_the_iron_ore_line_splits_a_third_as_many_orders(apart):
    problem = load_example("iron_ore_line")
    assert 3 * len(split_orders(solve(problem).schedule)) <= len(split_orders(apart(problem)))


@pytest.mark.parametrize("seed", range(80))
def test_it_costs_nothing_under_any_rule(seed, apart):
    problem = tiny_with_rules(seed, 16)
    problem = replace(problem, transfers=dict.fromkeys(list(problem.graph)[seed % 2 :: 2], 0))
    try:
        before = apart(problem)
    except NoSchedule:
        return
    if before.history.all():
        return
    instance = build_instance(problem)
    departures = instance.departures_in(before)
    instance = with_horizon(instance, int(departures.max()))
    after = instance.schedule(together(instance, departures))
    assert check(problem, after) == []
    assert (after.objective, after.end) <= (before.objective, before.end)
    assert after.train_count <= before.train_count
    assert (after.lateness <= before.lateness.clip(min=0)).all()
