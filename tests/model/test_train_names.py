import itertools
from collections import defaultdict
from dataclasses import replace

import pandas as pd
import pytest

import railsched
from railsched import Closure, Order, Problem, Track
from railsched.io.loading import load_schedule
from railsched.io.source import ReadOptions
from railsched.model.generator import random_problem
from railsched.model.plan import Ride
from railsched.model.train_names import train_names

TRACKS = [Track("A", "B", 10, 10, 2, 0), Track("B", "C", 10, 10, 2, 0)]
ORDERS = [Order("x", "A", "C", 0), Order("y", "A", "C", 0), Order("z", "B", "C", 0)]


def names_of(rows, plan=(), orders=ORDERS):
    """Rows are (order, track, train, departure), and the plan's have a name too."""
    rides = [Ride(o, *ends, n, at, at + 10, 1, name=name) for o, ends, n, at, name in plan]
    problem = Problem(TRACKS, orders, "flexible", plan=tuple(rides))
    frame = pd.DataFrame(
        [(order, *ends, train, at) for order, ends, train, at in rows],
        columns=["order", "from", "to", "train", "departure"],
    )
    return train_names(load_schedule(problem, frame, ReadOptions())).tolist()


THROUGH = [("x", "AB", 1, 0), ("y", "AB", 1, 0), ("x", "BC", 2, 15), ("y", "BC", 2, 15)]
THROUGH += [("z", "BC", 1, 5)]
NAMED = [(*row, name) for row, name in zip(THROUGH, ["T7"] * 4 + ["Local"], strict=True)]


def test_a_train_keeps_its_name_only_with_the_same_wagons():
    assert names_of(THROUGH) == ["T1", "T1", "T1", "T1", "T2"]
    swapped = [*THROUGH[:2], ("x", "BC", 1, 15), ("z", "BC", 1, 15), ("y", "BC", 2, 20)]
    assert names_of(swapped) == ["T1", "T1", "T2", "T2", "T3"]


def test_equal_loads_of_one_order_go_on_in_turn():
    rows = [("x", "AB", 1, 0), ("x", "AB", 2, 1), ("x", "BC", 1, 12), ("x", "BC", 2, 13)]
    assert names_of(rows, orders=[Order("x", "A", "C", 0, wagons=2)]) == ["T1", "T2", "T1", "T2"]


def test_moved_trains_keep_their_names():
    later = [(order, ends, 3 - train, at + 20 * (train == 1)) for order, ends, train, at in THROUGH]
    later[:2] = ("x", "AB", 1, 3), ("y", "AB", 1, 3)
    assert names_of(later, NAMED) == ["T7"] * 4 + ["Local"]


def test_a_train_that_drops_a_wagon_keeps_its_name_and_a_new_one_gets_an_unused_number():
    rows = [*THROUGH[:3], ("y", "BC", 3, 30), THROUGH[4]]
    assert names_of(rows, NAMED) == ["T7", "T7", "T7", "T8", "Local"]


def test_a_name_given_twice_in_a_plan_goes_to_one_journey():
    names = names_of(THROUGH, [(*row, "Goods") for row in THROUGH])
    assert len(set(names[:4])) == 1
    assert sorted({names[0], names[4]}) == ["Goods", "T1"]


def test_an_unchanged_plan_keeps_a_change_of_name_on_the_way():
    given = ["41", "41", "43", "43", "9"]
    assert names_of(THROUGH, [(*row, n) for row, n in zip(THROUGH, given, strict=True)]) == given


def legs_by_name(schedule):
    legs = defaultdict(lambda: defaultdict(dict))
    for row, name in zip(schedule.to_frame().to_numpy(), schedule.names, strict=True):
        order, a, b, train, departure, arrival, wagons = row[:7]
        legs[name][departure, arrival, a, b, train][order] = wagons
    return {name: sorted(own.items()) for name, own in legs.items()}


@pytest.mark.parametrize("seed", range(6))
def test_each_name_is_one_journey_before_and_after_a_replan(seed):
    problem = replace(random_problem("tree", 6, 30, 3, seed=seed), trains="flexible")
    first = railsched.solve(problem, time_limit=1).schedule
    journeys = legs_by_name(first)
    ends = [(own[-1][0][3], own[-1][1]) for own in journeys.values()]
    assert not any((own[0][0][2], own[0][1]) in ends for own in journeys.values())
    assert all(load == own[0][1] for own in journeys.values() for _, load in own)

    same = replace(first, problem=replace(problem, plan=first.rides()))
    assert same.names.tolist() == first.names.tolist()

    closed = replace(problem, closures=(Closure(*problem.tracks[0].ends, 0, 200),))
    second = railsched.solve(closed, time_limit=1).schedule
    second = legs_by_name(replace(second, problem=replace(closed, plan=first.rides())))
    for own in [*journeys.values(), *second.values()]:
        for (before, _), (after, _) in itertools.pairwise(own):
            assert before[3] == after[2]
            assert before[1] <= after[0]
    assert len(second.keys() & journeys.keys()) > len(journeys) / 2


def test_a_planned_train_keeps_its_name_when_it_takes_over_anothers_whole_load():
    planned = [("x", "AB", 1, 0, "T5"), ("y", "AB", 1, 0, "T5"), ("x", "BC", 1, 12, "T8")]
    planned += [("y", "BC", 2, 30, "T9"), ("z", "BC", 2, 30, "T9")]
    rows = [*THROUGH[:2], ("x", "BC", 1, 12), ("y", "BC", 1, 12), ("z", "BC", 2, 30)]
    assert names_of(rows, planned) == ["T5", "T5", "T8", "T8", "T9"]
