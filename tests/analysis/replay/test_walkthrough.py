import itertools
import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from railsched import InputError, NoSchedule, solve
from railsched.analysis.replay import repair
from railsched.analysis.replay.export import steps_frame
from railsched.analysis.replay.lessons import LESSONS, caption, lesson
from railsched.analysis.replay.scope import MOST_LEGS
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough
from railsched.charts.player.data import first_fault, player_data
from railsched.io.examples import example
from railsched.model.generator import random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario
from railsched.solver.solve import checked
from tests.reference import route_of, tiny_problem
from tests.reference_rules import tiny_with_rules


def as_scenario(problem):
    stations = laid_out(problem.tracks)
    return Scenario("s", stations, problem.tracks, problem.orders, **problem.rules)


def truly_bad(walk, departures):
    """From the departures and the network alone."""
    problem, words, bad = walk.problem, walk.words, set()
    times = {}
    for leg, time in enumerate(departures):
        times.setdefault((words.order(leg), words.track_of(leg)), []).append(time)
    for order in problem.orders:
        for before, after in itertools.pairwise(route_of(problem, order)):
            crossing = (before.running_time + problem.transfer_at(before.destination)) * words.scale
            if any(
                a + crossing > b
                for a, b in zip(times[order, before], times[order, after], strict=True)
            ):
                bad.add(order.id)
    return bad


def truly_meeting(walk, departures):
    trains = {(walk.words.track_of(leg), time) for leg, time in enumerate(departures)}
    return {
        (one, a)
        for (one, a), (other, b) in itertools.product(trains, trains)
        if one.single
        and one.ends == other.ends[::-1]
        and -other.running_time < Fraction(int(b - a), walk.words.scale) < one.running_time
    }


def assert_marks_are_true(walk):
    for round_ in walk.rounds:
        departures, marked = np.zeros_like(walk.best), set()
        for step in round_.steps[round_.steps[0].failed :]:
            for leg, time in step.moved:
                departures[leg] = time
            marked = (marked | set(step.now_bad)) - set(step.now_good)
            assert {walk.words.order(leg).id for leg in marked} == truly_bad(walk, departures)
            meeting = {(walk.words.track_of(leg), departures[leg]) for leg in step.meeting}
            assert meeting == truly_meeting(walk, departures)
            assert step.kind != "bad" or step.legs[0] in marked
            assert step.kind != "meet" or set(step.legs) <= set(step.meeting)
        assert round_.outcome != "met" or (departures == round_.departures).all()


def assert_runs_are_the_repairs_own(walk):
    """The run that a step links to ends as the step did, and all questions can be answered."""
    for key in walk.runs_at_hand():
        run, step = walk.run(key), walk.rounds[key.round].steps[key.node]
        first, moved = walk.instance.span(key.track).start, dict(step.moved)
        if key.node or step.track == key.track:
            assert run.steps[-1].failed == step.failed
            assert [first + wagon for wagon in run.steps[-1].wagons] == step.crowd
        sent = {first + w: one.time for one in run.steps if one.kind == "send" for w in one.wagons}
        assert all(sent[leg] == time for leg, time in moved.items() if leg in sent)
        for question in [question for one in (*run.steps, step) for question in one.questions]:
            assert 0 < len(question.right) < len(question.options)


@pytest.mark.parametrize("title", LESSONS)
def test_every_step_of_a_lesson_marks_exactly_its_faults_and_the_last_is_the_optimum(title):
    walk = Walkthrough(lesson(title))
    assert_marks_are_true(walk)
    assert_runs_are_the_repairs_own(walk)
    assert walk.notes == []
    assert checked(walk.instance, walk.best).objective == solve(walk.problem).objective


@pytest.mark.parametrize("seed", range(80))
def test_any_rules_are_replayed_to_the_optimum_or_said_to_be_left_out(seed):
    problem = tiny_with_rules(seed, 8) if seed % 4 else tiny_problem(seed, 8)
    rule = problem.trains.replace("fewest", "flexible")
    try:
        best = solve(replace(problem, plan=(), now=None, trains=rule)).objective
    except NoSchedule:
        with pytest.raises(InputError, match="no schedule exists"):
            Walkthrough(as_scenario(problem))
        return
    walk = Walkthrough(as_scenario(problem))
    assert_marks_are_true(walk)
    assert_runs_are_the_repairs_own(walk)
    assert checked(walk.instance, walk.best).objective == best
    left_out = ["plan in force"] * bool(problem.plan) + ["fewest"] * (rule != problem.trains)
    assert all(word in note for word, note in zip(left_out, walk.notes, strict=True))
    json.dumps(player_data(walk, first_fault(walk)), allow_nan=False)
    assert "1" in set(steps_frame(walk)["algorithm"])


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("three_stations", {("method1", False), ("method1", True), ("method2", False)}),
        ("going_back", {("method2", True), ("back", False), ("done", False)}),
        ("branching_tree", {("method1", False), ("method2", False)}),
    ],
)
def test_lessons_teach_what_they_promise(name, shown):
    assert shown <= {
        (step.kind, step.failed) for step in Walkthrough(example(name)).rounds[0].steps
    }


def test_a_failed_method_names_the_orders_that_collide():
    walk = Walkthrough(lesson(LESSONS[1]))
    failed = next(step for step in walk.rounds[0].steps if step.failed)
    assert failed.text.endswith(
        "order 1 must leave before 13, but train 1 cannot leave before 13, "
        "when order 10 comes to fill it."
    )
    assert failed.values["method1"] == "[12, 30) becomes [14, 30) ✕"
    assert [(q.options[q.right[0]], q.text[-19:]) for q in failed.questions] == [
        ("No", "Does Method 1 hold?")
    ]


def test_going_back_hangs_the_second_method_on_the_earlier_fault():
    steps = Walkthrough(lesson(LESSONS[2])).rounds[0].steps
    tries = [(s.kind, s.fault, steps[s.fault].node) for i, s in enumerate(steps) if s.node == i > 0]
    assert tries == [("method1", 1, 0), ("method1", 3, 2), ("method2", 3, 2), ("method2", 1, 0)]


def test_each_round_names_the_order_that_sets_y():
    walk = Walkthrough(lesson(LESSONS[0]))
    steps = walk.round_steps()
    assert [(step.objective, step.setters) for step in steps[:3]] == [
        (10, (4,)),
        (9, (3,)),
        (8, (1,)),
    ]
    assert steps[0].values == {"start": "order 5: 5·(17 − 15) = 10"}
    assert (steps[3].failed, steps[3].shown) == (True, 2)


def test_the_steps_file_has_algorithm_1_with_its_windows():
    frame = steps_frame(Walkthrough(lesson(LESSONS[0])))
    second = frame[(frame["round"] == 2) & (frame["algorithm"] == "1")]
    assert list(second["kind"])[9:13] == ["send", "send", "missed", "hold"]
    assert list(second["order"])[9:13] == ["1 2", "3 5", "4", "3 4 5"]
    assert "t′ = 15 − 6 + 9/5 = 10.8" in list(second["values"])[5]


def test_a_caption_gives_each_link_its_own_values():
    assert caption(lesson(LESSONS[1])) == "k = 2, α = 4. A–B: p = 7, δ = 12; B–C: p = 4, δ = 9."


def test_a_window_counts_each_stations_own_transfer_time():
    walk = Walkthrough(replace(lesson(LESSONS[1]), transfers={"B": 2}))
    walk.try_target(20)
    first, second = (walk.run(RunKey(len(walk.rounds) - 1, 0, t)).table.rows for t in (0, 1))
    assert first[2] == ["4", "4", "25", "1", "4", "25 − 7 − 2 − 4 + 20 = 32"]
    assert second[1] == ["4", "4", "25", "1", "4 + 7 + 2 = 13", "25 − 4 + 20 = 41"]


def test_a_target_of_ones_own_is_strict():
    walk = Walkthrough(example("three_stations"))
    best = solve(walk.problem).objective
    assert [walk.try_target(y).outcome for y in (best, best + Fraction(1, 2))] == [
        "impossible",
        "met",
    ]
    assert "below y = 6.5." in walk.rounds[-1].steps[-1].text
    assert len(walk.rounds) == len(walk.recording.rounds) + 1


def test_a_large_recording_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(repair, "MOST_STEPS", 50)
    monkeypatch.setattr(repair, "MOST_ROUNDS", 1)
    walk = Walkthrough(as_scenario(random_problem("tree", 20, 5000, 10)))
    assert len(walk.instance.order) <= MOST_LEGS
    assert sum(len(round_.steps or ()) for round_ in walk.rounds) <= 50
    assert [" cut " in note for note in walk.notes] == [True, True]


def test_a_round_left_out_is_recorded_on_demand(monkeypatch):
    whole = Walkthrough(example("three_stations")).rounds
    monkeypatch.setattr(repair, "MOST_STEPS", len(whole[0].steps))
    walk = Walkthrough(example("three_stations"))
    assert walk.rounds[1].steps is None
    walk.open_round(1)
    assert walk.rounds[1] == whole[1]
