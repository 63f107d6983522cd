from dataclasses import replace

import pytest

from railsched import Closure, NoSchedule, solve
from railsched.analysis.head_start import head_start, trains_as_on
from railsched.io.examples import example
from railsched.model import edits
from tests.analysis.test_remedies import scenario_of
from tests.reference_rules import tiny_with_rules


def test_a_head_start_never_changes_what_is_proven():
    started = 0
    for seed in range(40):
        problem = tiny_with_rules(seed, trains=("full", "flexible", "fewest")[seed % 3])
        try:
            plan = solve(problem, 60).schedule
        except NoSchedule:
            continue
        scenario = replace(scenario_of(problem.tracks, problem.orders), **problem.rules)
        for changed in (
            edits.add_loops(scenario, *problem.tracks[0].ends),
            edits.set_value(scenario, "headway", 0),
            replace(scenario, trains="fewest", closures=()),
        ):
            if start := head_start(changed.problem, plan):
                warm, cold = solve(changed.problem, 60, start=start), solve(changed.problem, 60)
                goal = "train_count" if changed.trains == "fewest" else "objective"
                assert (warm.status, getattr(warm, goal)) == ("optimal", getattr(cold, goal))
                started += 1
    assert started > 50


def test_trains_pass_a_new_loop_without_stopping_and_count_once():
    line = example("three_stations")
    result = solve(line.problem)
    start = head_start(edits.add_loops(line, "A", "B", 2).problem, result.schedule)
    assert (start.objective, start.makespan) == (result.objective, result.makespan)
    assert start.train_count == 16
    assert trains_as_on(line.problem, start.schedule) == result.train_count == 8


@pytest.mark.parametrize("change", [{"closures": [Closure("A", "B", 0, 99)]}, {"transfer": 50}])
def test_a_plan_that_breaks_a_rule_is_no_start(change):
    problem = example("three_stations").problem
    assert head_start(replace(problem, **change), solve(problem).schedule) is None
