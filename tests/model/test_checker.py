from dataclasses import replace

import pandas as pd
import pytest

from railsched import Closure, Order, Problem, Track, check
from railsched.model.plan import Ride
from railsched.model.timetable import Slot

PROBLEM = Problem(
    [Track("A", "B", 5, 8, 2, 3), Track("B", "C", 4, 6, 2, 2)],
    [Order("x", "A", "C", 0, wagons=3), Order("y", "A", "B", 2)],
    transfer=1,
)
VALID = [
    ["x", "A", "B", 1, 0, 5, 2],
    ["x", "A", "B", 2, 3, 8, 1],
    ["y", "A", "B", 2, 3, 8, 1],
    ["x", "B", "C", 1, 6, 10, 2],
    ["x", "B", "C", 2, 9, 13, 1],
]


def broken(changes, problem=PROBLEM):
    rows = [row for row in (dict(enumerate(VALID)) | changes).values() if row]
    frame = pd.DataFrame(
        rows, columns=["order", "from", "to", "train", "departure", "arrival", "wagons"]
    )
    return {fault.rule for fault in check(problem, frame)}


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, set()),
        ({0: ["x", "A", "B", 1, -1, 4, 2]}, {"release"}),
        ({0: ["x", "A", "B", 1, 0, 4, 2]}, {"running time"}),
        ({3: ["x", "B", "C", 1, 7.5, 11.5, 2]}, {"headway"}),
        ({4: ["x", "B", "C", 2, 8, 12, 1]}, {"connection"}),
        ({3: ["x", "B", "C", 1, 6, 10, 1], 4: ["x", "B", "C", 2, 8.5, 12.5, 2]}, {"connection"}),
        ({2: ["y", "A", "B", 2, 4, 9, 1]}, {"one departure"}),
        ({2: ["y", "A", "B", 3, 6, 11, 1]}, {"train rule"}),
        ({3: None, 4: ["x", "B", "C", 2, 9, 13, 3]}, {"train size"}),
        ({2: None}, {"all wagons"}),
        ({5: ["y", "B", "C", 2, 9, 13, 1]}, {"route"}),
    ],
)
def test_each_broken_rule_is_named(changes, rules):
    assert broken(changes) == rules


def test_spare_and_flexible_trains_lift_the_limit():
    extra = {2: ["y", "A", "B", 3, 6, 11, 1]}
    assert broken(extra, replace(PROBLEM, spare=1)) == set()
    assert broken(extra, replace(PROBLEM, trains="flexible")) == set()


@pytest.mark.parametrize(
    ("start", "end", "rules"),
    [(13, 20, set()), (12, 20, {"closure"}), (0, 6, set()), (0, 7, {"closure"})],
)
def test_a_closure_is_half_open(start, end, rules):
    assert broken({}, replace(PROBLEM, closures=[Closure("B", "C", start, end)])) == rules
    assert broken({}, replace(PROBLEM, closures=[Closure("C", "B", start, end)])) == set()


def plan_of(rows, **more):
    return [Ride(*row, **more) for row in rows]


@pytest.mark.parametrize(
    ("rules", "names"),
    [
        ({"closures": [Closure("B", "C", -8, -7, every=10)]}, {"closure"}),
        ({"closures": [Closure("B", "C", -8, -7, every=10, until=11)]}, set()),
        ({"closures": [Closure("B", "C", -8, -7, every=10, until=12)]}, {"closure"}),
        ({"closures": [Closure("B", "C", 22, 23, every=10)]}, set()),
        ({"closures": [Closure("C", "B", 12, 20, both=True)]}, {"closure"}),
        ({"slots": [Slot("A", "B", 0, 3)]}, set()),
        ({"slots": [Slot("A", "B", 0), Slot("A", "B", 3), Slot("B", "A", 1)]}, set()),
        ({"slots": [Slot("A", "B", 0, 3, 2)]}, {"slot"}),
        ({"slots": [Slot("A", "B", 3, 3)]}, {"slot"}),
        ({"transfers": {"B": 2}}, {"connection"}),
        ({"transfer": 5, "transfers": {"B": 0}}, set()),
        ({"now": 0}, set()),
        ({"now": 1}, {"now"}),
        ({"now": 1, "plan": plan_of(VALID[:1]), "slots": [Slot("A", "B", 3)]}, set()),
        ({"now": 1, "plan": plan_of([["x", "A", "B", 1, 0, 6, 2]])}, {"history", "now"}),
        ({"plan": plan_of([["x", "A", "B", 1, 0, 5, 1]], pinned=True)}, set()),
        ({"plan": plan_of([["x", "A", "B", 2, 3, 8, 2]], pinned=True)}, {"pin"}),
        ({"plan": plan_of([["y", "A", "B", 1, 77, 78, 1]])}, set()),
    ],
)
def test_repeats_slots_own_transfers_and_plans(rules, names):
    assert broken({}, replace(PROBLEM, **rules)) == names


def test_a_late_train_of_the_past_holds_up_its_wagons():
    late = ["x", "A", "B", 1, 0, 9, 2]
    problem = replace(PROBLEM, plan=plan_of([late]), now=1)
    assert broken({0: late}, problem) == {"connection"}
    # The wagon that left later is there first.
    onward = {3: ["x", "B", "C", 1, 9, 13, 1], 4: ["x", "B", "C", 2, 11, 15, 2]}
    assert broken({0: late} | onward, problem) == set()


def test_a_pinned_train_that_is_not_full_may_cost_a_train():
    extra = {0: ["x", "A", "B", 1, 0, 5, 2], 2: ["y", "A", "B", 3, 6, 11, 1]}
    assert broken(extra, replace(PROBLEM, plan=plan_of([extra[2]], pinned=True))) == set()
    assert broken(extra, replace(PROBLEM, plan=plan_of([extra[0]], pinned=True))) == {"train rule"}


@pytest.mark.parametrize(
    ("leaves", "rules"), [(-5, set()), (-4, {"single track"}), (7, {"single track"}), (8, set())]
)
def test_opposing_trains_may_touch_but_not_overlap(leaves, rules):
    orders, back = (
        (*PROBLEM.orders, Order("z", "B", "A", -9)),
        ["z", "B", "A", 1, leaves, leaves + 5, 1],
    )
    single = [replace(track, single=True) for track in PROBLEM.tracks]
    assert broken({5: back}, replace(PROBLEM, orders=orders, tracks=single)) == rules
    assert broken({5: back}, replace(PROBLEM, orders=orders)) == set()


def test_a_slot_takes_one_train_even_with_no_headway():
    tracks = [replace(track, headway=0) for track in PROBLEM.tracks]
    problem = replace(PROBLEM, tracks=tracks, slots=[Slot("B", "C", 9)])
    assert broken({3: ["x", "B", "C", 1, 9, 13, 2]}, problem) == {"slot"}
