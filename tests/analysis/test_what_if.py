import itertools
import threading
from dataclasses import replace

import pytest

from railsched import Closure, InputError, Order, Problem, Track, solve
from railsched.analysis import compare
from railsched.analysis.batch import solve_all
from railsched.analysis.explain import Cause, journey
from railsched.analysis.summary import figures_of, results_frame
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.io.examples import example
from railsched.model import edits
from tests.reference import tiny_problem

LINE = example("three_stations")


@pytest.mark.parametrize("seed", range(40))
def test_the_parts_add_up(seed):
    schedule = solve(tiny_problem(seed, 10)).schedule
    arrivals = results_frame(schedule).set_index("order")["arrival"]
    for index, order in enumerate(schedule.problem.orders):
        parts = journey(schedule, index).parts
        assert all(a.end == b.start for a, b in itertools.pairwise(parts))
        assert (parts[0].start, parts[-1].end) == (order.release, arrivals[order.id])


@pytest.mark.parametrize(
    ("size", "releases", "closures", "expected"),
    [
        (2, [9, 0], [], {Cause.FILLING: 9}),
        (1, [0, 1], [], {Cause.HEADWAY: 3}),
        (1, [0, 0], [], {Cause.LEFT_BEHIND: 4}),
        (1, [0], [Closure("A", "B", 1, 7)], {Cause.CLOSURE: 7}),
        (2, [9, 0], [Closure("A", "B", 1, 3)], {Cause.FILLING: 9}),
    ],
)
def test_each_cause(size, releases, closures, expected):
    tracks = [Track("A", "B", 2, 2, size, 4), Track("B", "C", 3, 3, size, 0)]
    orders = [Order(str(i), "A", "C", release) for i, release in enumerate(releases)]
    traced = journey(solve(Problem(tracks, orders, transfer=1, closures=closures)).schedule)
    times = {cause: traced.time(cause) for cause in Cause if traced.time(cause)}
    assert times == {Cause.RUNNING: 5, Cause.TRANSFER: 1} | expected
    assert "A → B" in traced.sentence()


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


def test_a_short_wait_is_not_blamed_for_an_impossible_due_time():
    order = Order("x", "A", "B", 0, wagons=2, due=10)
    sentence = journey(solve(Problem([Track("A", "B", 50, 60, 1, 3)], [order])).schedule).sentence()
    assert "43 units late. It is due too soon" in sentence
    assert "still 40 units late" in sentence
