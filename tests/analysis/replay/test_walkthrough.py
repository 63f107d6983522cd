import itertools
import json
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from railsched import InputError, NoSchedule, solve
from railsched.analysis.replay import repair
from railsched.analysis.replay.exercises import make_exercise
from railsched.analysis.replay.export import steps_frame
from railsched.analysis.replay.lessons import LESSONS, caption, lesson
from railsched.analysis.replay.scope import MOST_LEGS
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough, papers_instance
from railsched.analysis.replay.wording import Words
from railsched.charts.player.data import first_fault, first_place, player_data
from railsched.io.examples import example
from railsched.model.generator import random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario
from railsched.model.timetable import Closure, Slot
from railsched.solver.results import checked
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
        with pytest.raises(InputError, match="No schedule exists") as refused:
            Walkthrough(as_scenario(problem))
        assert ("plan in force" in str(refused.value)) == bool(problem.plan)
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


def test_a_run_that_fails_ends_on_the_papers_own_test():
    *_, missed, _, _, _, _, end = Walkthrough(lesson(LESSONS[0])).run(RunKey(2, 0, 0)).steps
    assert missed.values["missed"] == "4 (t′ ≈ 10.667 ≤ t₃)"
    assert end.values == {"end": "|S₂| ≥ 5 > k·2 = 4"}


@pytest.mark.parametrize("rule", ["full", "flexible"])
@pytest.mark.parametrize("seed", range(6))
def test_a_run_claims_to_end_soonest_only_where_theorem_1_holds(rule, seed):
    scenario, chance = lesson(LESSONS[0]), random.Random(seed)
    orders = [replace(order, release=chance.randrange(25)) for order in scenario.orders]
    del orders[: seed % 2]
    walk = Walkthrough(replace(scenario, orders=tuple(orders), trains=rule))
    best = solve(walk.problem)
    walk.try_target(best.objective + 1)
    *_, last, end = walk.run(RunKey(len(walk.rounds) - 1, 0, 0)).steps
    assert end.text.endswith("No schedule for these windows ends sooner.") == (rule == "full")
    assert rule != "full" or last.time + walk.words.track(0).running_time == best.makespan


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({"slots": (Slot("B", "C", 1, 6),)}, "before 13, which is the next slot that it can use."),
        ({"closures": (Closure("A", "B", 8, 12, 20),)}, "before 32, when the closure ends."),
    ],
)
def test_with_nothing_to_repair_the_player_opens_on_the_track_that_fails(rules, said):
    walk = Walkthrough(replace(lesson(LESSONS[1]), **rules))
    place = first_fault(walk)
    assert place.view == "track"
    assert said in walk.run(RunKey(place.round, 0, place.track)).steps[-1].text


def test_a_wrong_guess_is_told_what_is_wrong_with_it():
    walk = Walkthrough(lesson(LESSONS[1]))
    (which_is_bad,) = walk.rounds[0].steps[1].questions
    assert sorted(which_is_bad.why_not) == ["5", "6", "7", "8", "9"]
    assert which_is_bad.why_not["5"] == "Order 5 reaches B at 14, and its train to C leaves at 15."
    _, which_go = walk.run(RunKey(0, 0, 0)).steps[1].questions
    assert which_go.why_not["4"] == "Order 4 cannot be there before 4."


def test_an_order_of_several_wagons_is_repaired_wagon_by_wagon():
    scenario = lesson(LESSONS[1])
    both = replace(scenario.orders[3], wagons=2)
    orders = (*scenario.orders[:3], both, *scenario.orders[5:])
    steps = Walkthrough(replace(scenario, orders=orders)).rounds[0].steps
    assert steps[1].text.startswith("Wagon 1 of order 4 reaches B")
    assert steps[2].text.startswith("Method 1: hold wagon 1 of order 4 at B")
    assert steps[3].text.startswith("Wagon 2 of order 4 reaches B")


def test_within_a_few_days_the_weekday_stands_for_the_date():
    line = example("iron_ore_line")
    first = line.orders[0]
    words = Words(papers_instance(line.problem))
    assert words.at(first.release) == "Mon 06:05"
    assert words.at(first.release + 7 * 1440) == "2026-03-23 06:05"
    assert words.in_full(first.release) == "2026-03-16 06:05"
    later = replace(first, id="later", release=first.release + 9 * 1440)
    words = Words(papers_instance(replace(line, orders=(first, later)).problem))
    assert words.at(first.release) == "2026-03-16 06:05"


def test_an_exercise_opens_on_its_repair_even_if_algorithm_2_needs_none():
    exercise = make_exercise("method2", 6, 31)
    walk = Walkthrough(exercise.scenario)
    assert walk.first_repair is None
    walk.try_target(exercise.y)
    assert first_place(walk, len(walk.rounds) - 1).view == "repair"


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
    assert "cut to the first" in walk.notes[0]
    assert "stops in round 1, before it has proven an optimum" in walk.notes[1]


def test_a_round_left_out_is_recorded_on_demand(monkeypatch):
    whole = Walkthrough(example("three_stations")).rounds
    monkeypatch.setattr(repair, "MOST_STEPS", len(whole[0].steps))
    walk = Walkthrough(example("three_stations"))
    assert walk.rounds[1].steps is None
    walk.open_round(1)
    assert walk.rounds[1] == whole[1]
