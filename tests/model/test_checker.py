from dataclasses import replace

import pandas as pd
import pytest

from railsched import Closure, Order, Problem, Track, check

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
