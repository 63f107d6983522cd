from dataclasses import replace

import pytest

from railsched.solver.arrays.building import build_instance
from railsched.solver.paper.algorithm2 import round_by_round
from railsched.solver.paper.exact_board import in_listed_order
from railsched.solver.paper.recorder import Recorder
from railsched.solver.results import checked
from railsched.solver.search.dispatches import as_soon_as_possible
from tests.reference import tiny_problem
from tests.reference_rules import all_outcomes, cases_with_rules, problem_of


class Counting(Recorder):
    second_ways = times_back = 0

    def closed(self, board, way, track, moment, worked):
        self.second_ways += way == 2 and worked

    def went_back(self, board, legs):
        self.times_back += len(legs) == 2


def optimum(problem, recorder):
    instance = in_listed_order(build_instance(problem))
    best = round_by_round(instance, as_soon_as_possible(instance), recorder)
    return checked(instance, best).objective


def test_closing_one_direction_or_the_other_gives_the_optimum_found_elsewhere():
    recorder = Counting()
    for case in cases_with_rules():
        if case["name"].startswith("single"):
            assert optimum(problem_of(case), recorder) == case["objective"]
    assert recorder.second_ways
    assert recorder.times_back


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_exhaustive_search(seed):
    problem = tiny_problem(seed, 4)
    turned = [
        replace(order, origin=order.destination, destination=order.origin) if i % 2 else order
        for i, order in enumerate(problem.orders)
    ]
    problem = replace(
        problem, tracks=[replace(t, single=True) for t in problem.tracks], orders=turned
    )
    assert optimum(problem, Recorder()) == min(all_outcomes(problem))[0]
