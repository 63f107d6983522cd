import threading
from dataclasses import replace

import pytest

from railsched import Closure, InputError, NoSchedule, Order, Problem, Track, solve
from railsched.analysis import compare
from railsched.analysis.batch import solve_all
from railsched.analysis.cause.wording import interval_words
from railsched.analysis.summary import figures_of
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.charts.sweep import sweep_chart
from railsched.io.examples import example
from railsched.model import edits
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Slot

LINE = example("three_stations")


def test_figures():
    orders = [Order("a", "A", "B", 0, wagons=2), Order("b", "A", "B", 10, wagons=1)]
    figures = figures_of(solve(Problem([Track("A", "B", 5, 5, 2, 12)], orders)).schedule)
    assert vars(figures) == {
        "objective": 2,
        "orders": 2,
        "late_orders": 1,
        "total_lateness": 2,
        "trains": 2,
        "load_factor": 0.75,
        "end": 17,
    }


def test_a_sweep_gives_what_single_solves_give():
    sweep = Sweep(LINE, (parse_axis("k", "1:3"), parse_axis("p", "50%,100%")))
    frame = sweep.frame(dict(solve_all(sweep.variants(), 60, threading.Event())))
    assert frame[["k", "p_percent"]].to_numpy().tolist() == [
        [k, p] for k in (1, 2, 3) for p in (50, 100)
    ]
    assert frame["objective"].tolist() == [
        solve(sweep.at(point).problem).objective for point in sweep.points
    ]


def test_a_sweep_under_the_rule_fewest_counts_trains():
    sweep = Sweep(replace(LINE, trains="fewest"), (parse_axis("k", "1:3"),))
    frame = sweep.frame(dict(solve_all(sweep.variants(), 60, threading.Event())))
    results = [solve(sweep.at(point).problem) for point in sweep.points]
    assert frame["trains"].tolist() == [result.train_count for result in results]
    assert frame["train_bound"].tolist() == frame["trains"].tolist()
    with pytest.raises(InputError, match="only under"):
        Sweep(sweep.scenario, (parse_axis("spare", "0:2"),))


def test_a_point_without_a_schedule_is_crossed_out():
    slotted = replace(LINE, slots=[Slot("A", "B", 0, every=30, until=90)])
    sweep = Sweep(slotted, (parse_axis("k", "1,9"),))
    answers = dict(solve_all(sweep.variants(), 60, threading.Event()))
    assert isinstance(answers.pop(0), NoSchedule)
    solved, crossed = sweep_chart(sweep, sweep.frame(answers), "objective", [0]).data
    assert (list(solved.x), list(crossed.x)) == ([9], [1])


def test_a_sweep_of_p_moves_no_due_time():
    drawn = replace(LINE, following=[track.ends for track in LINE.tracks])
    faster = Sweep(drawn, (parse_axis("p", "1"),)).at([1])
    assert faster.problem.ticks.due.tolist() == drawn.problem.ticks.due.tolist()


def test_a_cancelled_sweep_starts_nothing():
    stop = threading.Event()
    stop.set()
    assert list(solve_all(Sweep(LINE, (parse_axis("k", "1:3"),)).variants(), 60, stop)) == []


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("k", "0:3", "train size"),
        ("k", "1:9999999999", "at most"),
        ("p", "a", "write"),
        ("z", "1", "choose"),
        ("p", "1:5:0", "step"),
    ],
)
def test_bad_sweeps(key, text, words):
    with pytest.raises(InputError, match=words):
        Sweep(LINE, (parse_axis(key, text),))


def test_comparison():
    other = edits.set_value(edits.set_value(LINE, "train_size", 5), "headway", 1, [("A", "B")])
    differences = compare.input_differences({"a": LINE.problem, "b": other.problem})
    assert differences.to_numpy().tolist() == [
        ["Headway α on A → B", "4", "1"],
        ["Train size k on every track", "2", "5"],
    ]
    one = Problem([Track("A", "B", 5, 5, 1, 0)], [Order("x", "A", "B", 0)])
    later = replace(one, closures=[Closure("A", "B", 0, 3)])
    assert compare.order_changes(
        solve(one).schedule, solve(later).schedule
    ).to_numpy().tolist() == [["x", 0, 3, 3]]


def test_repeats_are_told_in_hours_where_they_are_whole():
    assert [interval_words(TimeForm("clock"), every) for every in (1440, 90)] == ["24 h", "90 min"]
    assert interval_words(TimeForm(), 120) == "120 units"


def test_a_comparison_tells_every_rule_that_differs():
    other = replace(
        edits.set_single(LINE, "A", "B", True),
        trains="fewest",
        max_lateness=5,
        transfers={"B": 2},
        closures=[Closure("A", "B", 1, 2, every=50, both=True)],
        slots=[Slot("B", "C", 0, every=10)],
        now=1,
    )
    rows = compare.input_differences({"a": LINE.problem, "b": other.problem}).to_numpy().tolist()
    assert {name: value for name, _, value in rows} == {
        "Train rule": "fewest",
        "Lateness allowed": "5",
        "Now": "1",
        "Link A – B": "single",
        "Transfer time at B": "2",
        "A ⇄ B, 1 to 2, every 50 units": "closed",
        "B → C, 0, every 10 units": "slot",
    }
