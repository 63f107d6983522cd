from dataclasses import replace

import numpy as np
import pytest

from railsched.analysis.summary import figures_of, results_frame, trains_frame, wagon_lists
from railsched.analysis.verdict import fewest_verdict
from railsched.io.loading import load_scenario
from railsched.io.writers import network_frame, orders_frame
from railsched.model.problem import Order, Problem, Track
from railsched.model.schedule import Result, schedule_from_wagons

ORDERS = [
    Order("a", "A", "B", 0, weight=3, due=1, details=(("Customer", "Boliden"), ("status", "new"))),
    Order("b", "A", "B", 0, wagons=2, details=(("Customer", "LKAB"),)),
]
PROBLEM = Problem([Track("A", "B", 10, 10, 2, 5)], ORDERS)
SCHEDULE = schedule_from_wagons(PROBLEM, *np.array([[0, 1, 1], [0, 0, 0], [0, 0, 5]]))


def test_total_lateness_adds_up_the_late_orders_without_their_weights():
    figures = figures_of(SCHEDULE)
    assert (figures.objective, figures.late_orders, figures.total_lateness) == (27, 2, 9 + 5)


def test_a_finished_order_is_shown_but_not_counted():
    later = replace(SCHEDULE, problem=replace(PROBLEM, plan=SCHEDULE.rides(), now=1))
    figures = figures_of(later)
    assert (figures.orders, figures.late_orders, figures.total_lateness) == (1, 1, 5)
    statuses = results_frame(later)[["order", "status"]].to_numpy().tolist()
    assert statuses == [["b", "late, critical"], ["a", "late, finished"]]
    assert trains_frame(later)["status"].tolist() == ["has left", ""]


def test_tables_have_names_splits_and_the_files_own_columns():
    orders, trains = results_frame(SCHEDULE), trains_frame(SCHEDULE)
    assert orders["Customer"].tolist() == ["Boliden", "LKAB"]
    assert orders["split"].tolist() == ["", "yes"]
    assert orders["status"].tolist() == ["late, critical", "late"]
    assert orders.iloc[0, -1] == "new"
    assert trains.columns[:3].tolist() == ["from", "to", "train"]
    assert trains[["name", "split orders", "Customer"]].to_numpy().tolist() == [
        ["T1", "b", "Boliden, LKAB"],
        ["T2", "b", "LKAB"],
    ]


def test_weights_are_on_screen_only_where_they_differ_and_always_in_files():
    alike = replace(PROBLEM, orders=[replace(order, weight=1) for order in ORDERS])
    unweighted = replace(SCHEDULE, problem=alike)
    assert "weighted lateness" not in results_frame(unweighted, for_screen=True)
    assert "weighted lateness" in results_frame(unweighted)
    assert "weighted lateness" in results_frame(SCHEDULE, for_screen=True)


@pytest.mark.parametrize("header", ["Cargo", "Locked", "Pinned", "Name", "Date"])
def test_the_exported_schedule_has_pins_and_customers_and_reads_back_as_it_was(header):
    details = ("Customer", "Mine"), (header, "yes")
    orders = [replace(order, details=details) for order in ORDERS]
    plan = tuple(replace(ride, pinned=ride.train == 2) for ride in SCHEDULE.rides())
    table = wagon_lists(replace(SCHEDULE, problem=replace(PROBLEM, orders=orders, plan=plan)))
    assert table["Customer"].tolist() == ["Mine"] * 3
    inputs = network_frame(PROBLEM.tracks), orders_frame(ORDERS, PROBLEM.time_form)
    assert set(load_scenario(*inputs, plan=table).plan) == set(plan)


@pytest.mark.parametrize(
    ("allowed", "objective", "lower_bound", "train_bound", "verdict"),
    [
        (0, -1, -5, 2, "All on time with 2 trains; no plan has fewer."),
        (30, 27, -5, 1, "All at most 30 units late with 2 trains; no plan has fewer than 1."),
        (-4, -4, -5, 2, "All at least 4 units early with 2 trains; no plan has fewer."),
        (
            *(0, 27, 27, 2),
            "No number of trains keeps all on time. The best there is: "
            "all at most 27 units late, with 2 trains; no such plan has fewer.",
        ),
        (
            *(0, 27, 0, 1),
            "No plan was found that keeps all on time. The best found: "
            "all at most 27 units late, with 2 trains; no such plan has fewer than 1.",
        ),
    ],
)
def test_the_verdict_claims_only_what_is_proven(
    allowed, objective, lower_bound, train_bound, verdict
):
    orders = [replace(order, weight=1) for order in ORDERS]
    problem = replace(PROBLEM, orders=orders, trains="fewest", max_lateness=allowed)
    schedule, target = replace(SCHEDULE, problem=problem), max(allowed, objective)
    result = Result("feasible", objective, lower_bound, 15, False, 0, schedule, train_bound, target)
    assert fewest_verdict(result) == verdict


def test_a_train_that_has_left_is_not_overfull_once_trains_are_shortened():
    shorter = replace(PROBLEM, tracks=[Track("A", "B", 10, 10, 1, 5)], plan=SCHEDULE.rides(), now=1)
    later = replace(SCHEDULE, problem=shorter)
    assert figures_of(later).load_factor == 1
    assert trains_frame(later)["free places"].tolist() == [0, 0]
