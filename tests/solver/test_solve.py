import itertools
import threading
from dataclasses import replace
from fractions import Fraction

import pytest

import railsched
from railsched import solve
from railsched.model.generator import random_problem
from railsched.solver.arrays import marks
from railsched.solver.arrays.building import build_instance
from railsched.solver.compiled import loader
from railsched.solver.paper.algorithm2 import round_by_round
from railsched.solver.paper.recorder import Recorder
from railsched.solver.results import checked
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.solve import first_come_first_served
from tests.reference import due_of, first_allowed, outcomes, route_of, solved_cases, tiny_problem


@pytest.mark.parametrize("seed", range(250))
def test_agrees_with_exhaustive_search(seed):
    problem = tiny_problem(seed, 4 + seed % 2)
    every = list(outcomes(problem))
    objective, makespan = min(outcome[:2] for outcome in every)
    result = solve(problem)
    assert (result.status, result.makespan_proven) == ("optimal", True)
    assert (result.objective, result.lower_bound, result.makespan) == (
        objective,
        objective,
        makespan,
    )

    instance = build_instance(problem)
    assert (
        checked(
            instance, round_by_round(instance, as_soon_as_possible(instance), Recorder())
        ).objective
        == objective
    )

    # No order is late for nothing: no optimal schedule helps one without harming another.
    due = {order.id: due_of(problem, order) for order in problem.orders}
    ours = result.schedule.to_frame().groupby("order")["arrival"].max()
    tardy = {name: max(ours[name], due[name]) for name in due}
    for _, _, arrivals in (o for o in every if o[:2] == (objective, makespan)):
        other = {name: max(arrivals[name], due[name]) for name in due}
        assert other == tardy or any(other[name] > tardy[name] for name in due)


@pytest.mark.parametrize(("case", "problem"), list(solved_cases()))
def test_cases_solved_elsewhere(case, problem):
    result = solve(problem)
    assert (result.status, result.objective, result.makespan) == (
        "optimal",
        case["objective"],
        case["makespan"],
    )


def assert_tidy(schedule):
    problem, frame = schedule.problem, schedule.to_frame()
    rides = {}
    for row in frame.itertuples(index=False):
        rides.setdefault((row[0], row[1], row[2]), []).extend(
            [(Fraction(row.departure), row.train)] * row.wagons
        )
    loads = {}
    for order in problem.orders:
        ready = [order.release] * order.wagons
        for track in route_of(problem, order):
            own = sorted(rides[order.id, *track.ends])
            for since, train in zip(ready, own, strict=True):
                loads.setdefault(track, {}).setdefault(train, []).append((order.id, since))
            ready = [time + track.running_time + problem.transfer for time, _ in own]
    for track, trains in loads.items():
        for train, wagons in trains.items():
            others = [time for time, number in trains if number != train[1]]
            ready = max(since for _, since in wagons)
            for start in [ready, *(time + track.headway for time in others)]:
                time = first_allowed(problem, track, max(start, ready))
                fits = all(abs(time - other) >= track.headway for other in others)
                assert not (fits and time < train[0]), "a train could leave earlier"
            for name, ((time, _), load) in itertools.product(dict(wagons), trains.items()):
                own = [since for order, since in wagons if order == name]
                fits = len(load) + len(own) <= track.train_size
                assert not (fits and max(own) <= time < train[0]), "an order lets places go"


@pytest.mark.parametrize("seed", range(60))
def test_schedules_are_tidy(seed):
    assert_tidy(solve(tiny_problem(seed, 30), 0.5).schedule)


def test_no_time_at_all_still_gives_a_valid_tidy_schedule_and_an_honest_bound():
    problem = random_problem("tree", 8, 150, 3, seed=1)
    hurried, best = solve(problem, 0), solve(problem, 60)
    assert hurried.status == "feasible"
    assert hurried.lower_bound <= best.objective < hurried.objective
    assert railsched.check(problem, hurried.schedule) == []
    assert_tidy(hurried.schedule)
    resumed = solve(problem, 60, start=hurried)
    assert (resumed.status, resumed.objective) == ("optimal", best.objective)


def test_stop_from_a_progress_report_keeps_the_best(monkeypatch):
    monkeypatch.setattr("railsched.solver.run._REPORT_EVERY", 0)
    problem, stop, seen = random_problem("tree", 8, 150, 3, seed=1), threading.Event(), []
    result = solve(
        problem, 600, on_progress=lambda best: (seen.append(best), stop.set()), stop=stop
    )
    assert seen[0].status == "feasible"
    assert seen[0].lower_bound <= result.lower_bound <= result.objective <= seen[0].objective
    assert railsched.check(problem, seen[0].schedule) == []


def test_start_must_be_for_the_same_problem():
    problem = tiny_problem(1)
    with pytest.raises(railsched.InputError, match="same problem"):
        solve(replace(problem, transfer=99), start=solve(problem))


@pytest.mark.parametrize("rule", [{}, {"trains": "flexible"}, {"spare": 1}])
def test_same_schedule_every_time_compiled_or_not(rule, monkeypatch):
    problem = random_problem("line", 4, 30, 2, load=1.5, weighted=True, seed=5, **rule)
    first, second = solve(problem, 600), solve(problem, 600)
    monkeypatch.setattr(marks, "COMPILED", {})
    monkeypatch.setattr(loader, "warm_up", lambda: None)
    plain = solve(problem, 600)
    assert first.schedule.to_frame().equals(second.schedule.to_frame())
    assert first.schedule.to_frame().equals(plain.schedule.to_frame())


def test_a_faulty_schedule_never_gets_out():
    instance = build_instance(railsched.load_example())
    with pytest.raises(RuntimeError, match="faulty"):
        checked(instance, instance.head)


def test_first_come_first_served_keeps_the_order_of_release():
    frame = first_come_first_served(railsched.load_example("two_stations")).to_frame()
    assert frame["order"].tolist() == list("12345678")
