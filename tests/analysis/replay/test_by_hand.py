from dataclasses import replace
from fractions import Fraction

import pytest

from railsched import Order
from railsched.analysis.replay.exercises import TOPICS, make_exercise
from railsched.analysis.replay.lessons import LESSONS, lesson
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough, runs_of
from tests.analysis.replay import by_hand


def named(walk, run):
    """The run's steps in the form of `by_hand.algorithm1`."""
    names = [walk.problem.orders[order].id for order in run.orders]
    return [
        (step.kind, step.train, step.time, {names[wagon] for wagon in step.wagons})
        for step in run.steps[1:-1]
    ]


def assert_each_step_follows(track, windows, closed, steps):
    """For a run that holds several trains at one miss, which the sheets' rules do not."""
    trains, held, missed_by = [], {}, 0
    for kind, train, time, orders in steps:
        if kind == "hold":
            latest = sorted((windows[name][0] for name in orders), reverse=True)
            assert time == latest[(missed_by - 1 - train) * track.train_size]
            held[train], trains = time, trains[:train]
            continue
        leaves, waiting = by_hand.next_train(track, windows, trains, held, closed)
        late = windows[waiting[0]][1] <= leaves
        load, missed_by = waiting[: 1 if late else track.train_size], len(trains)
        assert (kind, train, time, orders) == (
            ["send", "missed"][late],
            missed_by,
            leaves,
            set(load),
        )
        trains += [(leaves, load)] * (not late)


def assert_round_by_hand(walk, index):
    round_, problem, words = walk.rounds[index], walk.problem, walk.words
    windows = by_hand.windows_of(problem, Fraction(round_.y) / words.unit)
    tracks = [words.track(track) for track in range(walk.instance.track_count)]
    expected = [(track, windows[track], ()) for track in tracks]
    times = by_hand.repair(problem, windows, {}, expected)
    keys = [RunKey(index, *key) for key in runs_of(round_, len(tracks))]
    for key, (track, own, closed) in zip(keys, expected, strict=True):
        run, (departures, steps) = walk.run(key), by_hand.algorithm1(track, own, closed)
        assert tracks[key.track] == track
        assert list(zip(run.opens, run.ends, strict=True)) == [
            (opens, float(end)) for opens, end in own.values()
        ]
        assert run.steps[-1].failed == (departures is None)
        shown = named(walk, run)
        assert_each_step_follows(track, own, closed, shown)
        if run.plain:  # A hopeless run may be given up sooner than by hand.
            assert shown == (steps if departures else steps[: len(shown)])
    assert (round_.departures is None) == (times is None)
    for leg, time in enumerate(() if times is None else round_.departures):
        assert times[words.track_of(leg)][words.order(leg).id] == time


@pytest.mark.parametrize("title", LESSONS)
def test_every_step_of_a_lesson_is_what_fractions_give(title):
    walk = Walkthrough(lesson(title))
    for index in range(len(walk.rounds)):
        assert_round_by_hand(walk, index)


@pytest.mark.parametrize("topic", TOPICS)
def test_the_rules_on_a_sheet_lead_to_its_worked_answer(topic):
    exercise = make_exercise(topic, 8, 1)
    walk = Walkthrough(exercise.scenario)
    walk.try_target(exercise.y)
    assert_round_by_hand(walk, len(walk.rounds) - 1)


@pytest.mark.parametrize("y", [9, Fraction(17, 2), 13])
def test_weights_with_no_small_common_multiple_stay_exact(y):
    scenario = lesson(LESSONS[0])
    weights = [1.001, 0.997, 3.011, 3.001, 5.003, 1.999, 3.019, 2.003]
    orders = [
        Order(o.id, "A", "B", o.release, w) for o, w in zip(scenario.orders, weights, strict=True)
    ]
    walk = Walkthrough(replace(scenario, orders=tuple(orders)))
    walk.try_target(y)
    assert_round_by_hand(walk, len(walk.rounds) - 1)


def test_a_window_that_ends_at_10_8_is_more_urgent_than_one_that_ends_at_11():
    walk = Walkthrough(lesson(LESSONS[0]))
    run = walk.run(RunKey(1, 0, 0))
    assert "most urgent: orders 3 and 5" in run.steps[2].text
    assert run.steps[2].values == {
        "leave": "t₂ = max(r₍₄₎, t₁ + α) = max(5, 1 + 5) = 6",
        "take": "3 (t′ = 8) and 5 (t′ = 10.8); not 4 (t′ = 11)",
    }
    assert run.table.rows[4] == ["5", "6", "15", "5", "6", "15 − 6 + 9/5 = 10.8"]
