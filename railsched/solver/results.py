"""From departures to what the caller gets. Nothing leaves the solver without being checked."""

from __future__ import annotations

import numpy as np

from railsched.model.checker import verdict
from railsched.model.numbers import Ints, plain
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule, makespan_at, schedule_from_wagons
from railsched.solver.arrays.instance import Instance


def checked(instance: Instance, departures: Ints) -> Schedule:
    return _passed(instance.schedule(departures))


def has_been_run(problem: Problem) -> bool:
    """Whether every wagon has left on its last track, so that there is nothing to plan."""
    return sum(ride.wagons for ride in problem.plan_parts.history) == sum(problem.ticks.loads)


def result_of_history(problem: Problem) -> Result:
    nothing = np.zeros(0, np.int64)
    schedule = _passed(schedule_from_wagons(problem, nothing, nothing, nothing))
    fewest = problem.trains == "fewest"
    return Result(
        status="optimal",
        objective=plain(schedule.objective),
        lower_bound=plain(schedule.objective),
        makespan=makespan_at(problem, schedule.end),
        makespan_proven=True,
        seconds=0.0,
        schedule=schedule,
        train_bound=schedule.train_count if fewest else None,
        target=plain(max(problem.max_lateness, schedule.objective)) if fewest else None,
    )


def _passed(schedule: Schedule) -> Schedule:
    faults, objective = verdict(schedule)
    if faults or objective != schedule.objective:
        raise RuntimeError(f"the solver made a faulty schedule; please report this. {faults[:3]}")
    return schedule
