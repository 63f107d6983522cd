from dataclasses import replace

import pytest

import railsched
from railsched.analysis.marks import Mark
from railsched.analysis.trains import trains_of
from railsched.charts.gantt import gantt_chart
from railsched.model.timetable import Closure, Slot


@pytest.fixture(scope="module")
def iron_ore():
    return railsched.solve(railsched.load_example("iron_ore_line"), 0).schedule


def test_one_bar_a_train_at_the_time_that_the_table_gives(iron_ore):
    bars = [trace for trace in railsched.gantt(iron_ore).data if trace.type == "bar"]
    drawn = sorted(start[:16].replace("T", " ") for trace in bars for start in trace.base)
    assert drawn == sorted(iron_ore.written(trains_of(iron_ore).departure))


def test_late_and_critical_trains_differ_by_more_than_colour(iron_ore):
    figure = railsched.gantt(iron_ore)
    assert len({trace.marker.pattern.shape for trace in figure.data if trace.type == "bar"}) == 3


def test_every_kind_of_thing_in_a_scene_reaches_the_figure():
    schedule = railsched.solve(railsched.load_example("three_stations")).schedule
    problem = schedule.problem
    ruled = replace(
        problem,
        tracks=[replace(track, single=True) for track in problem.tracks],
        closures=[Closure("B", "C", 1, 2)],
        slots=[Slot("A", "B", 0, every=2)],
        plan=[replace(ride, pinned=True) for ride in schedule.rides()],
        now=5,
    )
    marks = [Mark("cause", "<limit>", 0), Mark("was", "", 0, 1, 8), Mark("fault", "", 0, 8, 15)]
    figure = gantt_chart(replace(schedule, problem=ruled), [0, 1, 2], picked=0, marks=marks)
    assert {trace.name for trace in figure.data} >= {
        "Has left",
        "Pinned",
        "Single track in use the other way",
        "Track closed",
        "Unused slot",
        "Was planned",
        "Cause of the lateness",
        "Breaks a rule",
        "Journey of order 1",
    }
    assert next(t for t in figure.data if t.name == "Cause of the lateness").hovertext == (
        "&lt;limit&gt;",
    )
    assert [shape.x0 for shape in figure.layout.shapes if shape.name == "Now: 5"] == [5]
