"""Each rule against every schedule there is."""

import itertools
import random

import numpy as np
import pytest

from railsched import solve
from railsched.model.generator import random_problem
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.integers import NEVER, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Line
from railsched.solver.compiled import narrowing_one_track
from railsched.solver.paper.algorithm1 import NO_SCHEDULE, schedule_track
from railsched.solver.paper.algorithm1_log import no_log
from railsched.solver.paper.algorithm1_state import Wagons
from railsched.solver.paper.algorithm2 import schedule_below
from railsched.solver.paper.algorithm3 import repair_bad_orders
from railsched.solver.paper.recorder import Recorder
from railsched.solver.results import checked
from railsched.solver.search.backjumping import STYLES, Backjumping
from railsched.solver.search.narrowing_board import NarrowingBoard
from tests.reference import all_schedules, solved_cases, tiny_problem, track_plans

GO = np.zeros(1, np.int64)


def one_track(seed):
    chance = random.Random(seed)
    n, size, headway = chance.randint(1, 6), chance.randint(1, 3), chance.randint(0, 4)
    opens = np.array([chance.randint(0, 9) for _ in range(n)])
    closes = opens + np.array([chance.randint(0, 5) for _ in range(n)])
    limit = min(n, -(-n // size) + chance.choice([0, 1, 9]))
    closed = [
        (t, t + chance.randint(0, 2))
        for t in sorted(chance.sample([1, 6, 11], chance.choice([0, 0, 2])))
    ]
    line = Line(size, headway, limit, *np.array(closed, np.int64).reshape(-1, 2).T)
    plans = list(track_plans(opens.tolist(), closes.tolist(), size, headway, limit, closed))
    return line, Wagons(opens, closes, stable_order(opens), stable_order(closes)), plans


def run(line, wagons, may_run_empty):
    times, train_of = np.full(line.limit, -NEVER), np.zeros_like(wagons.opens)
    return (
        schedule_track(line, wagons, times, may_run_empty, train_of, no_log(), GO),
        times,
        train_of,
    )


def test_algorithm_1_finds_a_schedule_exactly_when_there_is_one_and_bounds_every_train():
    for seed in range(1200):
        line, wagons, plans = one_track(seed)
        count, times, train_of = run(line, wagons, False)
        assert (count != NO_SCHEDULE) == bool(plans), seed
        assert (run(line, wagons, True)[0] != NO_SCHEDULE) == bool(plans), seed
        if plans:
            assert tuple(times[train_of]) in [departures for departures, _ in plans], seed
            bounds = run(line, wagons, True)[1]
            assert all((bounds[: len(trains)] <= trains).all() for _, trains in plans), seed


def test_filled_stretches_lose_no_schedule():
    fired = 0
    for seed in range(1500):
        line, wagons, plans = one_track(seed)
        if plans:
            count, times, train_of = run(line, wagons, False)
            before = wagons.opens.copy()
            narrowing_one_track.skip_filled_stretches(line, wagons, times[:count], train_of)
            assert (
                wagons.opens <= np.min([departures for departures, _ in plans], axis=0)
            ).all(), seed
            fired += (wagons.opens > before).any()
    assert fired > 50


def seatings(seed):
    chance = random.Random(seed)
    size, trains = chance.randint(1, 2), chance.randint(1, 4)
    spans = [
        sorted(chance.choices(range(trains), k=2))
        for _ in range(chance.randint(1, min(7, size * trains)))
    ]
    ways = itertools.product(*(range(first, last + 1) for first, last in spans))
    first, last = np.array(spans).T.copy()
    return first, last, size, trains, np.array([w for w in ways if max(map(w.count, w)) <= size])


def test_filled_trains_give_exactly_the_first_possible_train():
    for seed in range(1500):
        first, last, size, trains, ways = seatings(seed)
        assert narrowing_one_track.skip_filled_trains(first, last, size, trains) == bool(
            len(ways)
        ), seed
        assert not len(ways) or (first == ways.min(axis=0)).all(), seed


def test_stream_capacity_is_never_too_low():
    fired = 0
    for seed in range(1500):
        first, last, size, trains, ways = seatings(seed)
        if len(ways):
            bound_for = np.random.default_rng(seed).integers(2, size=len(first))
            capacity = narrowing_one_track.stream_capacity(first, last, bound_for, 1, size, trains)
            for m in range(trains):
                assert capacity[m] >= ((ways <= m) & (bound_for == 1)).sum(axis=1).max(), seed
                fired += capacity[m] < ((first <= m) & (bound_for == 1)).sum()
    assert fired > 50


@pytest.mark.parametrize("seed", range(150))
def test_narrowed_windows_keep_every_schedule_once_its_convoys_are_in_order(seed):
    problem = tiny_problem(seed + 1000, 5)
    instance, scale = build_instance(problem), problem.ticks.scale
    convoy = np.cumsum(instance.legs.ahead[FORWARD] == 0)
    orders = [order for order in problem.orders for _ in range(order.wagons)]
    by_order = np.lexsort((instance.order, instance.legs.track))
    for _, history in itertools.islice(all_schedules(problem), 0, None, 3):
        departures = np.empty_like(instance.head)
        departures[by_order] = [
            history[wagon, problem.tracks[track]] * scale
            for track in instance.problem_track
            for wagon in range(len(orders))
            if (wagon, problem.tracks[track]) in history
        ]
        deadlines = instance.deadlines(
            instance.objective(departures), instance.makespan(departures)
        )
        in_order = departures[np.lexsort((departures, convoy))]
        board = NarrowingBoard(instance, instance.windows(deadlines), GO.copy())
        assert board.narrow()
        assert (board.windows.time[FORWARD] <= in_order).all()
        assert (in_order <= -board.windows.time[BACKWARD]).all()


def with_backjumping(instance, target, style):
    board = NarrowingBoard(instance, instance.windows(instance.deadlines(target)), GO.copy())
    strategy = Backjumping(style, 0, [])
    steps = repair_bad_orders(board, strategy)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return (checked(instance, board.departures) if end.value else None), strategy.times_back


def test_jumping_back_is_exact():
    times_back = 0
    problems = [
        random_problem("line", 6, 50, 2, load=1.6, spare=seed % 2, seed=seed) for seed in range(14)
    ]
    cases = [(p, solve(p, 60).objective) for p in problems]
    cases += [(p, case["objective"]) for case, p in solved_cases() if "backtrack" in case["name"]]
    for number, (problem, optimum) in enumerate(cases):
        instance = build_instance(problem)
        found, there = with_backjumping(instance, optimum, number % STYLES)
        none, back = with_backjumping(instance, optimum - 1, number % STYLES)
        assert (found.objective, none) == (optimum, None)
        times_back += there + back
    assert times_back > 0


def test_the_papers_repair_alone_solves_the_cases_that_need_going_back():
    class Counting(Recorder):
        times = 0

        def went_back(self, board, legs):
            self.times += 1

    recorder = Counting()
    for case, problem in solved_cases():
        if "backtrack" in case["name"] and len(problem.orders) <= 12:
            instance = build_instance(problem)
            assert (
                instance.objective(schedule_below(instance, case["objective"] + 1, recorder))
                == case["objective"]
            )
    assert recorder.times > 0
