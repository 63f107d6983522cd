"""Single track, slots, repeats, history and pins, together with every other rule."""

import pytest

from railsched import NoSchedule, solve
from tests.reference_rules import all_outcomes, cases_with_rules, problem_of, tiny_with_rules


def answer_of(problem):
    try:
        result = solve(problem, 600)
    except NoSchedule as error:
        assert error.proven
        assert error.track in problem.track_index
        return None
    assert result.status == "optimal"
    if problem.trains == "fewest":
        assert result.objective <= result.target
        return result.target, result.train_count
    assert result.makespan_proven
    return result.objective, result.makespan


@pytest.mark.parametrize("seed", range(300))
def test_agrees_with_exhaustive_search(seed):
    problem = tiny_with_rules(seed)
    every = all_outcomes(problem)
    best = min(every)[:2] if every else None
    if best and problem.trains == "fewest":
        target = max(problem.max_lateness, best[0])
        best = target, min(trains for objective, _, trains in every if objective <= target)
    assert answer_of(problem) == best


@pytest.mark.parametrize("case", cases_with_rules(), ids=lambda case: case["name"])
def test_cases_solved_elsewhere(case):
    keys = ("target", "fewest_trains") if case["trains"] == "fewest" else ("objective", "makespan")
    listed = None if case.get("no_schedule") else tuple(case[key] for key in keys)
    assert answer_of(problem_of(case)) == listed
