from dataclasses import replace

import pytest

from railsched import InputError, Order, solve
from railsched.analysis.appraisal import appraise, cost_words
from railsched.analysis.changes import changes_from
from railsched.analysis.handouts.station import station_sheet
from railsched.charts.report import report_html, sheets_html
from railsched.model import replanning
from railsched.model.plan import Ride
from tests.model.test_replanning import FIRST, LINE, SECOND, after, solved

BEST = solve(LINE.problem)


def test_nothing_changes_against_a_plan_just_adopted():
    changes = changes_from(BEST.schedule.rides(), BEST.schedule)
    assert (changes.sentence(), changes.kept, changes.coming) == (
        "Every train runs as adopted.",
        6,
        6,
    )


def test_each_kind_of_change_is_told():
    def trains(*rows):
        return [
            Ride(order, "A", "B", number, leaves, leaves + 10, 1, name=f"T{number}")
            for number, (leaves, orders) in enumerate(rows, 1)
            for order in orders
        ]

    problem = replace(LINE, orders=tuple(Order(name, "A", "B", 0) for name in "abcdefg")).problem
    adopted = trains((0, "a"), (3, "b"), (20, "c"), (30, "de"), (40, "f"))
    new = trains((0, "a"), (8, "b"), (20, "cf"), (25, "d"), (50, "e"), (60, "g"))
    changes = changes_from(adopted, appraise(problem, new).schedule)
    assert changes.trains_frame().iloc[:, 2:].to_numpy().tolist() == [
        ["5 units later", "3", "8", "the same"],
        ["other wagons", "20", "20", "with f"],
        ["5 units earlier", "30", "25", "without e"],
        ["cancelled", "40", "", "f"],
        ["added", "", "50", "e"],
        ["added", "", "60", "g"],
    ]
    assert changes.sentence() == (
        "Against the adopted plan: 2 trains moved, 2 added, 1 cancelled, 1 with other wagons; "
        "2 orders now late, 1 later still."
    )
    assert changes.orders_frame()["order"].tolist() == ["g", "e", "b"]
    assert [(mark.start, mark.end) for mark in changes.marks()] == [(3, 13), (30, 40), (40, 50)]
    assert (changes.kept, changes.coming) == (1, 5)


def test_a_late_train_and_what_it_drags_along():
    late = after(LINE, [replanning.set_now, 5], [replanning.report_late, FIRST, 25])
    changes = changes_from(late.adopted, solved(late))
    assert changes.trains_frame()["change"].tolist() == ["arrives 25 units later", "25 units later"]
    assert (changes.kept, changes.coming) == (4, 5)


def test_changes_that_nothing_forced_say_what_they_gain():
    slow = edited("y", "B", 14)
    changes = changes_from(slow, solved(replanning.start_from(LINE, slow)))
    gain = "The adopted plan could still run, but this one gains 14 units for the latest order."
    assert changes.choice == gain
    late = after(LINE, [replanning.set_now, 5], [replanning.report_late, FIRST, 25])
    assert not changes_from(late.adopted, solved(late)).choice


def test_a_replans_hand_outs_say_when_they_were_made_and_what_changed():
    late = after(LINE, [replanning.set_now, 5], [replanning.report_late, FIRST, 25])
    late = replace(late, orders=late.orders[:2])
    result = solve(late.problem)
    changes = changes_from(late.adopted, result.schedule)
    sheet = station_sheet(result.schedule, "B", changes=changes)
    assert sheet["note"].tolist() == ["arrives 25 units later", "25 units later", "", ""]
    assert "note" not in station_sheet(result.schedule, "B")
    printed = sheets_html("Line", result.schedule, ["C"], changes=changes).decode()
    assert "As planned at 5." in printed
    assert "Cancelled: T3 (B → C, 90)." in printed
    assert changes.sentence() in report_html(late, result).decode()


def test_what_a_move_costs():
    moved = solve(after(LINE, [replanning.move, SECOND, 60]).problem)
    both = "20 units of maximum lateness and 10 units of total lateness"
    assert (cost_words(BEST, moved), cost_words(moved, BEST)) == (f"costs {both}", f"saves {both}")
    punctual = solve(after(LINE, [replanning.move, SECOND, 44]).problem)
    assert cost_words(BEST, punctual) == "costs 4 units of time to spare"
    assert cost_words(BEST, BEST) == "costs no lateness and no train"


def edited(order, origin, shift):
    return [
        replace(r, departure=r.departure + shift, arrival=r.arrival + shift)
        if (r.order, r.origin) == (order, origin)
        else r
        for r in BEST.schedule.rides()
    ]


def test_a_valid_schedule_made_elsewhere_gets_its_distance_from_the_optimum():
    assert appraise(LINE.problem, edited("y", "B", 14)).sentence("mine.csv", BEST) == (
        "mine.csv is valid. Maximum lateness: 4 units late, 14 units worse than the optimum, "
        "with 6 trains."
    )


def test_faults_are_marked_on_their_trains():
    appraisal = appraise(LINE.problem, edited("y", "B", -3))
    [mark] = appraisal.marks()
    assert (mark.kind, mark.track, mark.start, mark.end) == ("fault", 2, 47, 57)
    assert "has 1 fault. Maximum lateness as written" in appraisal.sentence("mine.csv", BEST)


def test_a_schedule_of_other_orders():
    strays = [replace(ride, order="gone") for ride in BEST.schedule.rides()]
    partly = appraise(LINE.problem, [*strays[:1], *BEST.schedule.rides()[1:]])
    assert [fault.rule for fault in partly.faults] == ["all wagons", "route"]
    assert "no lateness yet" in partly.sentence("mine.csv", BEST)
    with pytest.raises(InputError, match="none of its rows"):
        appraise(LINE.problem, strays)


def test_a_train_that_runs_under_another_name_says_so():
    def rides(*rows):
        return [Ride(o, *ends, n, at, at + 10, 1, name=name) for o, ends, n, at, name in rows]

    there = [("x", "AB", 1, 0, "T5"), ("y", "AB", 1, 0, "T5")]
    adopted = rides(*there, ("x", "BC", 1, 12, "T5"), ("y", "BC", 2, 30, "T8"))
    new = rides(*there, ("x", "BC", 1, 30, ""), ("y", "BC", 1, 30, ""))
    orders = Order("x", "A", "C", 0), Order("y", "A", "C", 0)
    problem = replace(LINE, orders=orders, plan=tuple(adopted)).problem
    changes = changes_from(adopted, appraise(problem, new).schedule)
    assert changes.notes() == {(("B", "C"), "T5"): "other wagons, was T8"}
