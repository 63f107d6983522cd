import itertools
from dataclasses import replace

import numpy as np
import pytest

from railsched import Closure, Order, Problem, Track, solve
from railsched.analysis.explain import Cause, journey
from railsched.analysis.summary import results_frame
from railsched.model.plan import Ride
from railsched.model.schedule import schedule_from_wagons
from railsched.model.timetable import Slot
from tests.reference import tiny_problem

ONE = Problem([Track("A", "B", 10, 10, 1, 0)], [Order("x", "A", "B", 0)])


def waits(problem, order=0):
    traced = journey(solve(problem).schedule, order)
    return {c: traced.time(c) for c in Cause if traced.time(c) and c is not Cause.RUNNING}


@pytest.mark.parametrize("seed", range(40))
def test_the_parts_add_up(seed):
    schedule = solve(tiny_problem(seed, 10)).schedule
    arrivals = results_frame(schedule).set_index("order")["arrival"]
    for index, order in enumerate(schedule.problem.orders):
        parts = journey(schedule, index).parts
        assert all(a.end == b.start for a, b in itertools.pairwise(parts))
        assert (parts[0].start, parts[-1].end) == (order.release, arrivals[order.id])


@pytest.mark.parametrize(
    ("size", "releases", "closures", "expected"),
    [
        (2, [9, 0], [], {Cause.FILLING: 9}),
        (1, [0, 1], [], {Cause.HEADWAY: 3}),
        (1, [0, 0], [], {Cause.LEFT_BEHIND: 4}),
        (1, [0], [Closure("A", "B", 1, 7)], {Cause.CLOSURE: 7}),
        (2, [9, 0], [Closure("A", "B", 1, 3)], {Cause.FILLING: 9}),
        (1, [0], [Closure("B", "A", -99, -93, every=100, both=True)], {Cause.CLOSURE: 7}),
    ],
)
def test_each_cause(size, releases, closures, expected):
    tracks = [Track("A", "B", 2, 2, size, 4), Track("B", "C", 3, 3, size, 0)]
    orders = [Order(str(i), "A", "C", release) for i, release in enumerate(releases)]
    traced = journey(solve(Problem(tracks, orders, transfer=1, closures=closures)).schedule)
    times = {cause: traced.time(cause) for cause in Cause if traced.time(cause)}
    assert times == {Cause.RUNNING: 5, Cause.TRANSFER: 1} | expected
    assert "A → B" in traced.sentence()


def test_a_station_has_its_own_transfer_time():
    tracks = [Track(a, b, 1, 1, 1, 0) for a, b in itertools.pairwise("ABCD")]
    problem = Problem(tracks, [Order("x", "A", "D", 0)], transfer=5, transfers={"B": 0, "D": 9})
    assert waits(problem) == {Cause.TRANSFER: 5}


def test_waiting_for_an_opposing_train():
    orders = [Order("x", "A", "B", 3), Order("y", "B", "A", 0)]
    problem = Problem([replace(ONE.tracks[0], single=True)], orders)
    assert waits(problem) == {Cause.OPPOSING: 7}
    assert "for opposing trains" in journey(solve(problem).schedule).sentence()


def test_waiting_for_a_slot_and_for_a_closure_that_takes_one():
    slotted = replace(ONE, slots=[Slot("A", "B", 20, every=60)])
    assert waits(slotted) == {Cause.SLOT: 20}
    closed = replace(slotted, closures=[Closure("A", "B", 25, 50)])
    assert waits(closed) == {Cause.SLOT: 16 + 30, Cause.CLOSURE: 34}


def test_the_past_and_the_plan():
    assert waits(replace(ONE, now=30)) == {Cause.PAST: 30}
    ride = Ride("x", "A", "B", 1, 40, 50, 1, pinned=True)
    assert waits(replace(ONE, plan=[ride])) == {Cause.PLANNED: 40}
    longer = replace(ONE, tracks=[*ONE.tracks, Track("B", "C", 5, 5, 1, 0)], now=20)
    late = replace(ride, departure=0, arrival=35)
    delayed = replace(longer, orders=[Order("x", "A", "C", 0)], plan=[late])
    assert waits(delayed) == {Cause.DELAY: 25}
    assert "loses 25 units on trains that run late" in journey(solve(delayed).schedule).sentence()


def test_a_short_wait_is_not_blamed_for_an_impossible_due_time():
    order = Order("x", "A", "B", 0, wagons=2, due=10)
    sentence = journey(solve(Problem([Track("A", "B", 50, 60, 1, 3)], [order])).schedule).sentence()
    assert "43 units late. It is due too soon" in sentence
    assert "still 40 units late" in sentence


@pytest.mark.parametrize(
    ("second_release", "opposing", "filling"), [(0, 100, 20), (60, 40, 80), (110, 0, 120)]
)
def test_opposing_trains_count_once_there_are_wagons_enough(second_release, opposing, filling):
    """The link is clear at 100, but the train is held for an urgent wagon until 120."""
    releases = {"first": 0, "second": second_release, "urgent": 120}
    orders = [Order(name, "A", "B", time) for name, time in releases.items()]
    track = Track("A", "B", 100, 100, 2, 0, single=True)
    problem = Problem([track], [*orders, Order("opposing", "B", "A", 0)])
    legs = np.array([[0, 0, 120], [2, 0, 120], [1, 0, 130], [3, 1, 0]])
    traced = journey(schedule_from_wagons(problem, *legs.T), 0)
    assert (traced.time(Cause.OPPOSING), traced.time(Cause.FILLING)) == (opposing, filling)
