from dataclasses import replace

import pytest

from railsched import Closure, InputError, NoSchedule, Order, Track, solve
from railsched.model import replanning
from railsched.model.replanning import Train
from railsched.model.scenario import Scenario, Station

# Each order has a train to itself, and runs from A to C in 20 with 10 to spare.
LINE = Scenario(
    "Line",
    tuple(map(Station, "ABC")),
    (Track("A", "B", 10, 15, 1, 5), Track("B", "C", 10, 15, 1, 5)),
    tuple(Order(name, "A", "C", release) for name, release in zip("xyz", (0, 40, 80), strict=True)),
)
FIRST, SECOND, THIRD = (Train(("A", "B"), number) for number in (1, 2, 3))


def solved(scenario):
    return solve(scenario.problem).schedule


def after(scenario, *steps):
    """Each step is an edit and its arguments, made on the schedule that a user would see."""
    for edit, *arguments in steps:
        scenario = edit(scenario, solved(scenario), *arguments)
    return scenario


def departures(scenario, order):
    return sorted(ride.departure for ride in solved(scenario).rides() if ride.order == order)


def test_the_first_now_freezes_what_was_adopted_whatever_was_edited_since():
    adopted = after(LINE, [replanning.adopt])
    closed = replace(adopted, closures=(Closure("A", "B", 0, 20),))
    assert departures(closed, "x") == [20, 30]
    assert departures(after(closed, [replanning.set_now, 35]), "x") == [0, 10]


def test_moving_now_on_freezes_the_replan_that_was_followed():
    late = after(LINE, [replanning.set_now, 5], [replanning.report_late, FIRST, 25])
    assert departures(late, "x") == [0, 35]
    later = after(late, [replanning.set_now, 38])
    assert departures(later, "x") == [0, 35]
    assert later.adopted == solved(LINE).rides()
    with pytest.raises(InputError, match='order "x" went on from B at 35'):
        after(later, [replanning.report_late, FIRST, 26])
    assert departures(after(late, [replanning.report_late, FIRST, 0]), "x") == [0, 10]


def test_a_moved_train_stays_until_it_is_unpinned():
    moved = after(LINE, [replanning.move, SECOND, 60])
    assert (departures(moved, "y"), solved(moved).objective) == ([60, 70], 10)
    assert departures(after(moved, [replanning.unpin, SECOND]), "y") == [40, 50]
    assert departures(replanning.unpin_all(moved), "y") == [40, 50]
    assert replanning.let_go(moved) == LINE


def test_a_pin_changes_nothing_but_binds():
    pinned = after(LINE, [replanning.pin, THIRD])
    assert solved(pinned).to_frame()["departure"].equals(solved(LINE).to_frame()["departure"])
    with pytest.raises(NoSchedule):
        solved(replace(pinned, closures=(Closure("A", "B", 80, 85),)))


@pytest.mark.parametrize(
    ("train", "departure", "reason"),
    [(FIRST, 60, "it left at 0"), (THIRD, 20, "that is in the past")],
)
def test_the_past_cannot_be_moved_or_moved_into(train, departure, reason):
    with pytest.raises(InputError, match=reason):
        after(LINE, [replanning.set_now, 30], [replanning.move, train, departure])


def test_a_schedule_of_another_scenario_is_refused():
    with pytest.raises(InputError, match="has changed"):
        replanning.adopt(replace(LINE, spare=1), solved(LINE))
