from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest

import railsched
from railsched import Order, Problem, Track
from railsched.analysis.handouts import customer
from railsched.analysis.handouts.selection import Selection
from railsched.analysis.handouts.station import served_stations, standing_at, station_sheet
from railsched.charts.report import customer_html, report_html, sheets_html
from railsched.io.examples import example
from railsched.io.loading import load_schedule
from railsched.io.source import ReadOptions
from railsched.model.generator import random_problem

JUNCTION = Problem(
    [Track("A", "J", 10, 10, 3, 0), Track("B", "J", 10, 10, 3, 0), Track("J", "C", 10, 10, 3, 0)],
    [
        Order("ore", "A", "C", 0, wagons=3, details=(("customer", "Mine <b>"),)),
        Order("logs", "B", "C", 0, details=(("customer", "Sawmill"), ("status", "booked"))),
        Order("salt", "B", "J", 0, details=(("customer", "Mine <b>"),)),
        Order("fish", "J", "C", 5),
    ],
    "flexible",
)
ROWS = [
    ("ore", "A", "J", 1, 0, 3),
    ("logs", "B", "J", 1, 2, 1),
    ("salt", "B", "J", 1, 2, 1),
    ("ore", "J", "C", 1, 15, 2),
    ("logs", "J", "C", 1, 15, 1),
    ("ore", "J", "C", 2, 20, 1),
    ("fish", "J", "C", 2, 20, 1),
]
SCHEDULE = load_schedule(
    JUNCTION,
    pd.DataFrame(ROWS, columns=["order", "from", "to", "train", "departure", "wagons"]),
    ReadOptions(),
)


def test_a_sheet_says_which_wagons_come_off_which_train():
    assert station_sheet(SCHEDULE, "J").to_numpy().tolist() == [
        [10, "T1", "arrives from A", 3, 2, "onto T3", "ore ×2", 4],
        [10, "T1", "arrives from A", 3, 1, "onto T4", "ore", 4],
        [12, "T2", "arrives from B", 2, 1, "end here", "salt", 5],
        [12, "T2", "arrives from B", 2, 1, "onto T3", "logs", 5],
        [15, "T3", "leaves for C", 3, 2, "off T1", "ore ×2", 2],
        [15, "T3", "leaves for C", 3, 1, "off T2", "logs", 2],
        [20, "T4", "leaves for C", 2, 1, "off T1", "ore", 0],
        [20, "T4", "leaves for C", 2, 1, "start here", "fish", 0],
    ]


@pytest.mark.parametrize(
    ("window", "peak"), [(None, (5, 12)), ((0, 11), (4, 10)), ((16, 30), (2, 16))]
)
def test_the_peak_in_a_window(window, peak):
    assert standing_at(SCHEDULE, "J").peak(window) == peak


def test_no_wagon_stands_at_its_destination_or_before_its_release():
    assert standing_at(SCHEDULE, "C").sentence() == "No wagon waits here."
    assert standing_at(SCHEDULE, "J").sentence((0, 4)) == "No wagon waits here."


def standing(problem, rides, station, time):
    onward = {order.id: order for order in problem.orders if order.destination != station}
    came = [(o.release, o.wagons) for o in onward.values() if o.origin == station]
    came += [(r.arrival, r.wagons) for r in rides if r.destination == station and r.order in onward]
    came += [(r.departure, -r.wagons) for r in rides if r.origin == station]
    return sum(wagons for moment, wagons in came if moment <= time)


@pytest.mark.parametrize("seed", range(3))
def test_sheets_account_for_every_wagon(seed):
    problem = replace(random_problem("tree", 6, 25, 4, most_wagons=6, seed=seed), transfer=7)
    schedule = railsched.solve(problem, time_limit=1).schedule
    rides = schedule.rides()
    for station in served_stations(schedule):
        sheet = station_sheet(schedule, station)
        assert sheet["wagons"].sum() == sum(r.wagons for r in rides if station in r.ends)
        assert sheet["time"].is_monotonic_increasing
        came = {r.name: r.arrival for r in rides if r.destination == station}
        onto, off = Counter(), Counter()
        for row in sheet.itertuples():
            verb, other = row.handling.split()
            if verb == "onto":
                onto[row.train, other] += row.wagons
            elif verb == "off":
                off[other, row.train] += row.wagons
                assert came[other] + 7 <= row.time
            assert row.standing == standing(problem, rides, station, row.time)
        assert onto == off


def test_a_customer_sees_nobody_elses_orders():
    assert customer.list_columns(JUNCTION) == ["customer", "status", "destination", "origin"]
    orders = customer.customer_list(SCHEDULE, "customer", "Mine <b>")
    assert orders[["order", "departure", "arrival", "status", "trains"]].to_numpy().tolist() == [
        ["ore", 0, 30, "10 units late", "T1, T3, T4"],
        ["salt", 2, 12, "2 units late", "T2"],
    ]
    page = customer_html(SCHEDULE, "customer", "Mine <b>").decode()
    assert "Mine &lt;b&gt;" in page
    assert not any(word in page for word in ("logs", "fish", "Sawmill", "booked", "<b>"))
    own = customer.customer_list(SCHEDULE, "customer", "Sawmill").iloc[0]
    assert (own["status"], own.iloc[-1]) == ("5 units late", "booked")


def test_exports_follow_the_filter():
    part = Selection([JUNCTION.track_index["J", "C"]], (26, 40))
    assert part.schedule_frame(SCHEDULE)["order"].tolist() == ["ore", "fish"]
    assert part.trains_frame(SCHEDULE)["departure"].tolist() == [20]
    assert set(part.results_frame(SCHEDULE)["order"]) == {"ore", "fish"}
    assert station_sheet(SCHEDULE, "C", part)["train"].tolist() == ["T4"]
    assert (
        "Only the trains on J → C, from 26 to 40." in sheets_html("", SCHEDULE, "C", part).decode()
    )


def test_a_filter_that_leaves_nothing_gives_empty_hand_outs():
    scenario, nothing = example("three_stations"), Selection(window=(900, 901))
    result = railsched.solve(scenario.problem)
    frames = nothing.workbook_frames(result)
    assert [len(frames[name]) for name in ("Trains", "Wagon lists", "Orders")] == [0, 0, 0]
    for page in (
        report_html(scenario, result, nothing),
        sheets_html("", result.schedule, "ABC", nothing),
        customer_html(result.schedule, "origin", "A", nothing),
    ):
        assert b"</thead></table>" in page
