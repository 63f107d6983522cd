import itertools
from dataclasses import replace

import numpy as np
import pytest

from railsched import NoSchedule, solve
from railsched.model.generator import random_problem
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.arrays.parts import part_of
from railsched.solver.results import checked, has_been_run
from railsched.solver.search.dispatches import as_soon_as_possible, back_and_forth
from railsched.solver.search.feasibility import decide
from railsched.solver.search.goals import LeastLateness, Standing
from railsched.solver.search.neighbourhoods import improvements
from tests.reference_rules import tiny_with_rules


def single_line(seed, **rule):
    problem = random_problem("tree", 5, 60, 3, load=0.3, seed=seed, **rule)
    return replace(problem, tracks=[replace(track, single=True) for track in problem.tracks])


def test_any_schedule_of_a_part_fits_into_the_whole():
    changed = 0
    for seed in range(80):
        problem, chance = tiny_with_rules(seed, 12, "full"), np.random.default_rng(seed)
        try:
            schedule = solve(problem, 0).schedule
        except NoSchedule:
            continue
        if has_been_run(problem):
            continue
        instance = build_instance(problem)
        departures = instance.departures_in(schedule)
        since, to = np.sort(chance.choice(departures, (2, instance.track_count)), axis=0)
        since[0], to[0] = -NEVER, NEVER
        part, free = part_of(instance, departures, since, to)
        limits = instance.completion(departures) + 20
        assert decide(part, limits, 10**6).departures is not None
        # Forbidding a leg its present time forces another schedule, if there is one.
        leg = chance.integers(len(free), size=1)
        moved = part.confining(leg, departures[free[leg]] + 1, np.array([NEVER]))
        if (found := decide(moved, limits, 10**6).departures) is not None:
            departures[free], changed = found, changed + 1
            checked(instance, departures)
    assert changed > 20


def test_a_part_without_the_first_tracks_numbers_its_trains_from_0():
    instance = build_instance(single_line(1))
    since, to = np.full((2, instance.track_count), NEVER)
    since[-2:] = -NEVER
    tracks = part_of(instance, as_soon_as_possible(instance), since, to)[0].legs.tracks
    assert tracks["first_train"].tolist() == [0, *np.cumsum(tracks["limit"][:-1])]


def test_parts_lower_the_objective_with_valid_schedules_only():
    instance = build_instance(single_line(1))
    first = as_soon_as_possible(instance)
    standing = Standing(first, instance.objective(first), instance.objective(instance.head))
    work, random = np.zeros(1, np.int64), np.random.default_rng(0)
    steps = improvements(instance, LeastLateness(instance), standing, work, random, decide)
    for _, departures in zip(range(25), steps, strict=False):
        if departures is not None:
            assert checked(instance, departures).objective <= standing.upper
            standing.best, standing.upper = departures, instance.objective(departures)
    assert standing.upper < instance.objective(first)


def test_parts_that_never_help_stop_growing():
    instance = build_instance(random_problem("line", 14, 30, 2, seed=1))
    first = as_soon_as_possible(instance)
    standing = Standing(first, instance.objective(first), instance.objective(instance.head))
    work, random = np.zeros(1, np.int64), np.random.default_rng(0)
    hopeless = improvements(
        instance, LeastLateness(instance), standing, work, random, lambda *_: (None, True, 0)
    )
    assert list(itertools.islice(hopeless, 1000)) == [None] * 1000


@pytest.mark.parametrize("seed", range(6))
def test_dispatches_on_single_track_are_valid(seed):
    instance = build_instance(single_line(seed, trains=("full", "flexible")[seed % 2]))
    time, work = instance.windows(instance.deadlines(200)).time, np.zeros(1, np.int64)
    dispatches = back_and_forth(instance, time, work, np.random.default_rng(seed))
    assert not instance.admits(as_soon_as_possible(instance.double_tracked))
    for _, departures in zip(range(3), dispatches, strict=False):
        checked(instance, departures)
