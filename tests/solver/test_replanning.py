"""What an earlier plan means for a solve."""

from dataclasses import replace

import pytest

from railsched import InputError, NoSchedule, Order, Problem, Track, check, load_example, solve
from railsched.model.plan import Ride
from railsched.solver.solve import first_come_first_served
from tests.reference_rules import tiny_with_rules


def rows(schedule):
    return schedule.to_frame().to_dict("records")


def trains_from(rides, now):
    return {(ride.ends, ride.departure) for ride in rides if ride.departure >= now}


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_that_is_still_optimal_comes_back_unchanged(seed):
    problem = replace(tiny_with_rules(seed, 7), plan=(), now=None)
    try:
        adopted = solve(problem, 60).schedule
    except NoSchedule:
        adopted = solve(problem := replace(problem, slots=(), closures=()), 60).schedule
    assert rows(solve(replace(problem, plan=adopted), 60).schedule) == rows(adopted)


def test_an_untidy_plan_that_is_optimal_is_left_alone():
    orders = [Order("slack", "A", "B", 0, due=99), Order("tight", "A", "B", 50)]
    plan = [Ride("slack", "A", "B", 1, 7, 17, 1), Ride("tight", "A", "B", 2, 50, 60, 1)]
    problem = Problem([Track("A", "B", 10, 10, 1, 5)], orders, plan=plan)
    assert solve(problem).schedule.departure.tolist() == [7, 50]


@pytest.mark.parametrize("rule", ["full", "flexible"])
def test_one_new_order_leaves_the_past_alone_and_most_trains_too(rule):
    problem = replace(load_example("iron_ore_line"), trains=rule)
    now = min(order.release for order in problem.orders) + 8 * 60
    adopted = solve(problem, 60).schedule.rides()
    orders = (*problem.orders, Order("new", "Gällivare", "Luleå", now))
    result = solve(replace(problem, orders=orders, plan=adopted, now=now), 60)
    again = result.schedule.rides()
    assert result.status == "optimal"
    assert [r for r in again if r.departure < now] == [r for r in adopted if r.departure < now]
    coming = trains_from(adopted, now)
    assert len(coming & trains_from(again, now)) >= 0.9 * len(coming)


def test_wishes_about_things_that_are_gone_do_no_harm():
    problem = load_example()
    plan = [Ride("gone", "A", "B", 1, 3, 9, 1), Ride("1", "X", "Y", 1, 3, 9, 500)]
    assert solve(replace(problem, plan=plan)).objective == solve(problem).objective


def test_a_plan_that_has_been_run_is_shown_as_it_was():
    problem = load_example()
    adopted = solve(problem)
    run = replace(problem, plan=adopted.schedule, now=1000)
    result = solve(run)
    assert (result.status, result.objective) == ("optimal", adopted.objective)
    assert rows(result.schedule) == rows(first_come_first_served(run)) == rows(adopted.schedule)
    assert check(run, result.schedule) == []


@pytest.mark.parametrize(
    ("ride", "words"),
    [
        (Ride("x", "A", "B", 1, 0, 5, 1), "no such order"),
        (Ride("o", "B", "A", 1, 0, 5, 1), "not on its route"),
        (Ride("o", "A", "B", 1, 0, 5, 3), "it has only 2"),
        (Ride("o", "B", "C", 1, 0, 5, 1), "have not left A yet"),
        (Ride("o", "A", "B", 1, 0, 0, 1), "must arrive after it leaves"),
        (Ride("x", "A", "B", 1, 20, 25, 1, pinned=True), "is pinned to A → B, but there is no"),
    ],
)
def test_history_and_pins_must_be_about_these_orders(ride, words):
    tracks = [Track("A", "B", 5, 9, 2, 1), Track("B", "C", 5, 9, 2, 1)]
    with pytest.raises(InputError, match=words):
        Problem(tracks, [Order("o", "A", "C", 0, wagons=2)], plan=[ride], now=10)


def test_a_plan_that_needs_a_search_is_made_with_no_time_at_all():
    plan = [Ride("x", "A", "B", 1, 1, 11, 1), Ride("y", "A", "B", 2, 2, 12, 1, pinned=True)]
    orders = [Order(name, "A", "B", 0) for name in "xy"]
    problem = Problem([Track("A", "B", 10, 10, 1, 5)], orders, plan=plan)
    assert solve(problem, 0).schedule.to_frame()["departure"].tolist() == [2, 7]


def test_a_late_train_shifts_a_queue_rather_than_make_orders_late():
    tracks = [Track("A", "B", 10, 10, 1, 5), Track("B", "C", 10, 10, 1, 5)]
    orders = [Order("through", "A", "C", 0, due=26), Order("hopeless", "B", "A", 90, due=0)]
    orders += [Order(f"local {i}", "B", "C", 15 + 5 * i, due=60) for i in range(3)]
    orders.append(Order("last", "B", "C", 200))
    problem = Problem(tracks, orders)
    plan = [
        replace(ride, arrival=14) if ride.ends == ("A", "B") else ride
        for ride in solve(problem).schedule.rides()
    ]
    replan = solve(replace(problem, plan=plan, now=5)).schedule
    assert [order.id for order, late in zip(orders, replan.lateness, strict=True) if late > 0] == [
        "hopeless"
    ]
