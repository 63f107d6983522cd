import itertools

import numpy as np
import pytest

from railsched import solve
from railsched.analysis.replay import repair
from railsched.analysis.replay.walkthrough import MOST_LEGS, Walkthrough
from railsched.io.examples import example
from railsched.model.generator import random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario
from railsched.solver.solve import checked
from tests.reference import route_of, tiny_problem

LESSONS = ["two_stations", "three_stations", "going_back", "branching_tree"]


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
            crossing = (before.running_time + problem.transfer) * words.scale
            if any(
                a + crossing > b
                for a, b in zip(times[order, before], times[order, after], strict=True)
            ):
                bad.add(order.id)
    return bad


@pytest.mark.parametrize(
    "scenario",
    [*map(example, LESSONS), *(as_scenario(tiny_problem(seed, 8)) for seed in range(40))],
)
def test_every_step_marks_exactly_the_bad_orders_and_the_last_is_the_optimum(scenario):
    walk = Walkthrough(scenario)
    last = walk.recording.best
    for round_ in walk.rounds:
        departures, marked = np.zeros_like(last), set()
        for step in round_.steps:
            for leg, time in step.moved:
                departures[leg] = time
            marked = (marked | set(step.now_bad)) - set(step.now_good)
            if departures.any():
                assert {walk.words.order(leg).id for leg in marked} == truly_bad(walk, departures)
            assert step.kind != "bad" or step.leg in marked
        if round_.outcome == "met":
            last = departures
    assert walk.notes == []
    assert (last == walk.recording.best).all()
    assert checked(walk.instance, last).objective == solve(scenario.problem).objective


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


def test_algorithm_1_shows_a_train_waiting_and_the_orders_that_cannot_fit():
    walk = Walkthrough(example("two_stations"))
    assert "hold" in [step.kind for step in walk.track_replay(*walk.telling_track).steps]
    end = walk.track_replay(len(walk.rounds) - 1, 0).steps[-1]
    assert end.kind == "impossible"
    assert end.wagons


def test_a_target_of_ones_own_is_strict():
    walk = Walkthrough(example("three_stations"))
    best = solve(walk.problem).objective
    assert [walk.try_target(y).outcome for y in (best, best + 0.5)] == ["impossible", "met"]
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
