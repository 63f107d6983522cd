"""Starting a solve from the plan of a related problem, so that its result is never worse."""

from __future__ import annotations

import numpy as np

from railsched.model.checker import violations
from railsched.model.numbers import plain
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule, makespan_at, schedule_from_wagons
from railsched.solver.arrays.integers import NEVER


def head_start(
    problem: Problem,
    plan: Schedule,
    lower_bound: float = -NEVER,
    train_bound: int | None = None,
) -> Result | None:
    """A `start` for `solve`, unless the plan's trains break one of this problem's rules.

    The problem has the plan's orders and stations, and may have more stations along the links.
    The caller vouches for the bounds.
    """
    schedule = _carried_over(plan, problem)
    if schedule is None or violations(schedule):
        return None
    return Result(
        status="feasible",
        objective=plain(schedule.objective),
        lower_bound=lower_bound,
        makespan=makespan_at(problem, schedule.end),
        makespan_proven=False,
        seconds=0.0,
        schedule=schedule,
        train_bound=train_bound,
    )


def trains_as_on(earlier: Problem, schedule: Schedule) -> int:
    """The trains on the tracks of the earlier problem: one that passes a new loop counts once."""
    problem = schedule.problem
    trains = np.unique(np.column_stack([schedule.track, schedule.train]), axis=0)
    counts = np.bincount(trains[:, 0], minlength=len(problem.tracks))
    return sum(int(counts[list(problem.route(*track.ends))].max()) for track in earlier.tracks)


def _carried_over(plan: Schedule, problem: Problem) -> Schedule | None:
    """The same departures, without a stop at new stations. None if they miss the problem's grid."""
    scale = problem.ticks.scale
    common = np.gcd(scale, plan.scale)
    coarse, rest = np.divmod(plan.departure, plan.scale // common)
    if rest.any():
        return None
    legs = []
    for index, old in enumerate(plan.problem.tracks):
        rows = np.flatnonzero(plan.track == index)
        rows = np.repeat(rows, plan.wagons[rows])
        leaves = coarse[rows] * (scale // common)
        for track in problem.route(*old.ends):
            legs.append(np.stack([plan.order[rows], np.full(len(rows), track), leaves]))
            leaves = leaves + int(problem.tracks[track].running_time * scale)
    all_legs = np.concatenate(legs, axis=1)
    if problem.now is not None:
        all_legs = all_legs[:, all_legs[2] >= int(problem.now * scale)]
    return schedule_from_wagons(problem, *all_legs)
