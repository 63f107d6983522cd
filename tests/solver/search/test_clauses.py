"""The search that learns, on its own, against exhaustive search and against the repair."""

import numpy as np
import pytest

from railsched import solve
from railsched.model.generator import random_problem
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.learning import IMPOSSIBLE, SOLVED, search_and_learn
from railsched.solver.paper.board import Board
from railsched.solver.results import checked, has_been_run
from railsched.solver.search.clauses.attempts import LearningSearch, Style
from railsched.solver.search.clauses.constraints import Constraints
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.search.goals import LeastLateness, Standing
from railsched.solver.search.lanes import Search
from railsched.solver.search.narrowing_board import NarrowingBoard
from tests.reference_rules import all_outcomes, tiny_with_rules
from tests.solver.compiled.test_narrowing import with_backjumping


def learnt(instance, target, counting, board=Board):
    """The objective of a checked schedule on target, or None if there is none."""
    work = np.zeros(1, np.int64)
    board = board(instance, instance.windows(instance.deadlines(target)), work)
    if not (board.narrow() and board.solve_tracks()):
        return None
    style = Style(bool(target % 2), counting)
    search = LearningSearch(instance, board.windows, as_soon_as_possible(instance), work, style)
    outcome = search.run(10**9)
    assert outcome in (SOLVED, IMPOSSIBLE)
    if outcome == IMPOSSIBLE:
        return None
    checked(instance, search.departures)
    return instance.objective(search.departures)


def test_it_meets_the_optimum_and_refutes_anything_less():
    refuted = 0
    for seed in range(1000, 1120):
        problem = tiny_with_rules(seed, trains=("full", "flexible")[seed % 2])
        if has_been_run(problem) or not (every := all_outcomes(problem)):
            continue
        instance = build_instance(problem)
        optimum = int(min(every)[0] * problem.ticks.scale * problem.ticks.weight_scale)
        for counting in (False, True):
            assert learnt(instance, optimum, counting) == optimum, seed
            if optimum > instance.objective(instance.head):
                assert learnt(instance, optimum - 1, counting) is None, seed
                refuted += 1
    assert refuted > 50


@pytest.mark.parametrize("seed", range(24))
def test_it_agrees_with_the_repair_on_congested_lines(seed):
    rule = ({}, {"spare": 1}, {"trains": "flexible"})[seed % 3]
    problem = random_problem("line", 5, 40, 2 + seed % 2, load=1.7, seed=seed, **rule)
    instance, optimum = build_instance(problem), solve(problem, 60).objective
    assert with_backjumping(instance, optimum - 1, 0)[0] is None
    for counting in (False, True):
        assert learnt(instance, optimum, counting) == optimum
        assert learnt(instance, optimum - 1, counting) is None


@pytest.mark.parametrize(("spare", "outcome"), [(0, SOLVED), (-1, IMPOSSIBLE)])
def test_forgetting_clauses_changes_no_answer(spare, outcome):
    """Eight jobs on one machine, which fit with nothing to spare."""
    lengths, constraints = np.arange(3, 11), Constraints(10**6)
    starts = constraints.numbers(0, lengths.sum() + spare - lengths)
    one, two = np.triu_indices(len(lengths), 1)
    first = constraints.flags((one * two) % 2, one)
    constraints.after(starts[two], starts[one], lengths[one], first)
    constraints.after(starts[one], starts[two], lengths[two], ~first)
    learner, floor = constraints.learner()
    learner.counters["most_learnt"] = 16
    work, stop = np.zeros(1, np.int64), np.zeros(1, np.int64)
    assert fastest(search_and_learn)(learner, floor, 10**9, work, stop) == outcome
    if outcome == SOLVED:
        times = learner.bound[2 * starts]
        assert sorted(times + lengths)[:-1] == sorted(times)[1:]
    else:
        assert learner.counters["most_learnt"] > 16


@pytest.mark.parametrize(
    ("settings", "optimum"),
    [({"load": 1.1, "trains": "flexible", "seed": 7}, 59), ({"load": 1.6, "seed": 0}, 229)],
)
def test_counting_across_tracks_proves_what_narrowing_cannot(settings, optimum):
    instance = build_instance(random_problem("line", 8, 300, 4, **settings))
    windows = instance.windows(instance.deadlines(optimum - 1))
    assert NarrowingBoard(instance, windows, np.zeros(1, np.int64)).holds()
    assert learnt(instance, optimum - 1, True, NarrowingBoard) is None
    first = as_soon_as_possible(instance)
    standing = Standing(first, instance.objective(first), instance.objective(instance.head))
    Search(instance, LeastLateness(instance), standing, lambda: None).run(4_000_000)
    assert (standing.lower, checked(instance, standing.best).objective) == (optimum, optimum)
