import itertools
from dataclasses import replace

import numpy as np
import pytest

import railsched
from railsched.analysis.marks import Mark
from railsched.analysis.trains import trains_of
from railsched.charts import live
from railsched.charts.scene import MOST_BARS, scene_of
from railsched.model.generator import random_problem
from railsched.model.problem import Order, Problem, Track
from railsched.model.schedule import schedule_from_wagons
from railsched.model.timetable import Closure, Slot

LINE = [Track("A", "B", 10, 10, 2, 5, single=True), Track("B", "C", 10, 10, 2, 5, single=True)]
ORDERS = [Order("down", "A", "C", 0), Order("up", "C", "A", 4)]
# Wagons as (order, track, departure). "down" waits at B from 10 until "up" comes in at 14.
CROSSING = (0, 0, 0), (0, 2, 14), (1, 3, 4), (1, 1, 14)


def made(wagons=CROSSING, tracks=LINE, orders=ORDERS, **rules):
    return schedule_from_wagons(Problem(tracks, orders, **rules), *np.array(wagons).T)


def spans(scene, kind):
    return [(span.track, span.start, span.end) for span in scene.spans if span.kind == kind]


def test_one_bar_a_train_and_none_overlap():
    schedule = railsched.solve(railsched.load_example("iron_ore_line"), 0).schedule
    bars = sorted(scene_of(schedule).bars, key=lambda bar: (bar.track, bar.lane, bar.start))
    assert sorted(bar.train for bar in bars) == list(range(len(trains_of(schedule))))
    for a, b in itertools.pairwise(bars):
        assert (a.track, a.lane) != (b.track, b.lane) or a.end <= b.start


def test_a_huge_schedule_is_drawn_with_few_bars_until_filtered():
    schedule = railsched.solve(random_problem("line", 2, 20_000, 1), 0).schedule
    bars = scene_of(schedule).bars
    assert len(bars) <= MOST_BARS + 1
    assert sum(bar.count for bar in bars) == len(trains_of(schedule))
    assert scene_of(schedule, window=(0, 1000)).trains_per_bar == 1
    lines = live.route_scene(schedule, *schedule.problem.tracks[0].ends, followed=7).bars
    assert len(lines) <= MOST_BARS + 2
    assert {line.count for line in lines} == {1}
    assert any(line.followed for line in lines)


def test_a_single_links_directions_stand_together_and_show_each_others_traffic():
    scene = scene_of(made())
    assert [row.name for row in scene.rows] == ["A → B", "B → A", "B → C", "C → B"]
    assert [row.striped for row in scene.rows] == [True, True, False, False]
    assert spans(scene, "opposing") == [(0, 14, 24), (1, 0, 10), (2, 4, 14), (3, 14, 24)]

    double = scene_of(made(tracks=[replace(track, single=False) for track in LINE]))
    assert [row.name for row in double.rows] == ["A → B", "B → C", "C → B", "B → A"]
    assert not double.spans


@pytest.mark.parametrize(
    ("wagons", "meets"),
    [
        (CROSSING, [("B", 14)]),
        (((0, 0, 0), (0, 2, 10), (1, 3, 20), (1, 1, 30)), [("C", 20)]),  # "up" waits at its start.
    ],
)
def test_meets_are_where_a_train_stands_as_the_opposing_one_comes_in(wagons, meets):
    schedule = made(wagons)
    data = live.time_distance_data(schedule, live.route_scene(schedule, "A", "C"), "A", "C")
    assert [(meet["station"], meet["start"]) for meet in data["meets"]] == meets


def test_trains_that_are_never_at_one_station_together_do_not_meet():
    orders = [ORDERS[0], replace(ORDERS[1], release=21)]
    schedule = made(((0, 0, 0), (0, 2, 10), (1, 3, 21), (1, 1, 31)), orders=orders)
    assert not live.time_distance_data(schedule, live.route_scene(schedule, "A", "C"), "A", "C")[
        "meets"
    ]


def test_repeats_are_drawn_each_time_and_used_slots_are_not():
    closures = [Closure("A", "B", 11, 12, every=10, both=True)]
    scene = scene_of(made(closures=closures, slots=[Slot("A", "B", 0, every=8, until=16)]))
    assert spans(scene, "closed") == [(0, 11, 12), (0, 21, 22), (1, 11, 12), (1, 21, 22)]
    assert spans(scene, "slot") == [(0, 8, None), (0, 16, None)]


def test_repeats_too_many_to_draw_are_named_instead():
    scene = scene_of(made(slots=[Slot("A", "B", 0, every=1)]), window=(0, 10**7))
    assert (spans(scene, "slot"), scene.left_out) == ([], ["unused slots"])


def test_the_past_and_pins_are_told_apart():
    first = made()
    plan = [replace(ride, pinned=ride.order == "up") for ride in first.rides()]
    scene = scene_of(replace(first, problem=replace(first.problem, plan=plan, now=5)))
    looks = {bar.track: (bar.look == "past", bar.pinned) for bar in scene.bars}
    assert looks == {0: (True, False), 3: (True, False), 2: (False, False), 1: (False, True)}
    assert (scene.now, scene.legend["now"]) == (5, "Now: 5")


def test_a_fault_lies_on_its_train_and_an_earlier_place_beside_it():
    marks = [Mark("fault", text, 0, 0, 10) for text in ("too soon", "too long")]
    marks += [Mark("was", "", 0, 5, 15), Mark("was", "", 0, 10, 20)]
    scene = scene_of(made(), marks=marks)
    assert [span.lane for span in scene.spans if span.kind != "opposing"] == [0, 1, 0]
    assert scene.bars[0].hover[-2:] == ["⚠ too soon", "⚠ too long"]


def test_a_hover_has_each_orders_details_and_says_which_are_split():
    orders = [Order("ore", "A", "B", 0, wagons=3, details=(("Customer", "LKAB"),))]
    scene = scene_of(made(((0, 0, 0), (0, 0, 0), (0, 0, 5)), orders=orders))
    assert [bar.split for bar in scene.bars] == [True, True]
    assert scene.bars[0].hover == [
        "Train T1, A → B",
        "0 to 10",
        "2 of 2 wagons",
        "Order ore (split, 2 of its 3 wagons, 5 units late) · Customer: LKAB",
    ]


def test_no_train_looks_alarming_while_all_are_on_time():
    def looks(due):
        orders = [replace(ORDERS[0], due=due), replace(ORDERS[1], due=99)]
        return {bar.look for bar in scene_of(made(orders=orders)).bars}

    assert (looks(24), looks(23)) == ({"plain", "tightest"}, {"plain", "critical"})


def test_narrow_bars_show_names_once_a_plan_is_in_use():
    first = made()
    adopted = replace(first, problem=replace(first.problem, plan=first.rides()))
    assert ["T2"] not in scene_of(first).bars[1].labels
    assert ["T2"] in scene_of(adopted).bars[1].labels


def test_the_diagram_starts_with_the_whole_line_along_the_busiest_branch():
    tracks = [Track(a, b, 1, 1, 1, 0) for a, b in ("AB", "BC", "CD", "CE", "EF")]
    orders = [Order("1", "A", "D", 0), Order("2", "E", "B", 0, wagons=2)]
    assert live.line_through(Problem(tracks, orders), "C", "B") == ("A", "E")


def test_trains_are_listed_for_a_delay_with_those_that_have_arrived_last():
    first = made()
    trains = trains_of(replace(first, problem=replace(first.problem, plan=first.rides(), now=12)))
    assert trains.departure[trains.next_to_arrive()].tolist() == [4, 14, 14, 0]


def test_the_legend_explains_a_due_time_only_where_one_is_marked():
    def words(*times):
        scene = scene_of(made(), marks=[Mark("cause", "", 0, *times)])
        return dict(live.gantt_data(made(), scene)["legend"])["cause"]

    assert words(9) == "Cause of the lateness (◆ a due time)"
    assert words(9, 12) == words() == "Cause of the lateness"
