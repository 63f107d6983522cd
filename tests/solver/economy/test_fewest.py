import itertools
import random
from dataclasses import replace

import pytest

from railsched import check, load_example, solve
from railsched.model.generator import random_problem
from railsched.solver import run
from railsched.solver.arrays import marks
from railsched.solver.arrays.building import build_instance
from railsched.solver.compiled import loader
from railsched.solver.economy import finishing
from railsched.solver.economy.bounds import Proof
from railsched.solver.economy.local_search import LocalSearch
from railsched.solver.economy.shortages import Shortages
from railsched.solver.results import checked
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.solve import first_come_first_served
from tests.reference_rules import all_outcomes, tiny_with_rules
from tests.solver.search.test_neighbourhoods import single_line
from tests.solver.test_solve import assert_tidy


def test_the_iron_ore_line_is_on_time_with_202_trains():
    result = solve(replace(load_example("iron_ore_line"), trains="fewest"), 600)
    assert (result.status, result.target, result.objective) == ("optimal", 0, 0)
    assert (result.train_count, result.train_bound) == (202, 202)


def test_a_target_out_of_reach_gives_way_to_the_least_lateness():
    problem = load_example("three_stations")
    least = solve(replace(problem, trains="flexible")).objective
    result = solve(replace(problem, trains="fewest", max_lateness=least - 5))
    assert (result.status, result.target, result.objective) == ("optimal", least, least)


def test_a_hurried_solve_is_on_target_with_an_honest_bound_and_can_go_on():
    problem = random_problem("tree", 6, 80, 4, trains="fewest", seed=3)
    hurried, best = solve(problem, 0), solve(problem, 600)
    assert hurried.status == "feasible"
    assert hurried.objective <= hurried.target
    assert hurried.train_bound <= best.train_count
    assert solve(problem, 600, start=hurried).train_count == best.train_count


@pytest.mark.parametrize("seed", range(60))
def test_the_proof_alone_finds_the_fewest_trains(seed):
    problem = replace(tiny_with_rules(seed, 4, "flexible"), plan=(), now=None, slots=())
    every, result = all_outcomes(problem), solve(problem)
    instance = build_instance(problem)
    first = instance.departures_in(result.schedule)
    most = instance.objective(first) + seed % 4 * problem.ticks.scale * problem.ticks.weight_scale
    proof = Proof(instance, instance.deadlines(most), first, seed)
    list(proof.steps())
    fewest = min(trains for late, _, trains in every if late <= result.objective + seed % 4)
    assert proof.bound == checked(instance, proof.best).train_count == fewest


@pytest.mark.parametrize("seed", range(40))
def test_shortages_are_relieved_with_the_least_sum(seed):
    chance, shortages = random.Random(seed), Shortages([1] * 5)
    known = [
        {track: chance.randint(1, 3) for track in chance.sample(range(5), chance.randint(1, 3))}
        for _ in range(6)
    ]

    def relieves(counts, upto):
        return all(any(counts[t] > few for t, few in one.items()) for one in known[:upto])

    for upto, shortage in enumerate(known, 1):
        shortages.add(shortage)
        list(shortages.settle([2] * 5))
        least = min(sum(c) for c in itertools.product(range(1, 5), repeat=5) if relieves(c, upto))
        assert relieves(shortages.counts, upto)
        assert shortages.bound == sum(shortages.counts) == least


@pytest.mark.parametrize("seed", range(6))
def test_the_local_search_keeps_every_rule_and_deadline(seed):
    instance = build_instance(single_line(seed, trains="flexible", most_wagons=1 + seed % 3))
    first = as_soon_as_possible(instance)
    deadlines = instance.completion(first) + 120
    search = LocalSearch(instance, deadlines, first, seed)
    search.pass_both_ways()
    for _ in range(4):
        search.run(100_000)
        assert checked(instance, search.departures).train_count == search.trains
        assert (instance.completion(search.departures) <= deadlines).all()
    assert search.trains < instance.train_counts(first).sum()


@pytest.mark.parametrize("rule", [{"trains": "flexible"}, {"spare": 3}])
def test_dropping_trains_harms_nothing(rule, monkeypatch):
    problem = replace(load_example("iron_ore_line"), **rule)
    thrifty = solve(problem, 600)
    monkeypatch.setattr(run, "without_waste", lambda instance, departures: departures)
    wasteful = solve(problem, 600)
    assert check(problem, thrifty.schedule) == []
    assert (thrifty.objective, thrifty.makespan) == (wasteful.objective, wasteful.makespan)
    assert (thrifty.schedule.lateness <= wasteful.schedule.lateness.clip(min=0)).all()
    assert thrifty.train_count <= min(240, wasteful.train_count - 10)


def test_same_schedule_compiled_or_not(monkeypatch):
    problem = random_problem("tree", 4, 14, 3, trains="fewest", most_wagons=2, seed=2)
    compiled = solve(problem, 600)
    monkeypatch.setattr(marks, "COMPILED", {})
    monkeypatch.setattr(loader, "warm_up", lambda: None)
    assert solve(problem, 600).schedule.to_frame().equals(compiled.schedule.to_frame())


def test_a_long_track_loses_trains_stretch_by_stretch_and_ends_tidy(monkeypatch):
    monkeypatch.setattr(finishing, "_LONG_TRACK", 100)
    problem = random_problem("line", 2, 400, 3, load=0.5, trains="flexible", seed=1)
    result = solve(problem, 600)
    assert 134 < result.train_count < 0.9 * first_come_first_served(problem).train_count
    assert_tidy(result.schedule)
