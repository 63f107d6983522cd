"""The same problems for two general solvers, with two workers each. Times must be whole."""

from __future__ import annotations

import time
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from railsched import Problem


class Answer(NamedTuple):
    objective: float | None
    proven: bool
    seconds: float


def _horizon(problem: Problem) -> int:
    loads = problem.ticks.loads
    work = sum(
        t.running_time + t.headway * n for t, n in zip(problem.tracks, loads, strict=True) if n
    )
    return int(problem.ticks.release.max() + work)


def textbook_cp_sat(problem: Problem, time_limit: float) -> Answer:
    """One Boolean for each wagon, track and train. Only solving is timed, not building."""
    from ortools.sat.python import cp_model  # noqa: PLC0415 (optional)

    ticks, model, horizon = problem.ticks, cp_model.CpModel(), _horizon(problem)
    reach = int(ticks.weight.max()) * (horizon + int(np.abs(ticks.due).max()))
    worst = model.new_int_var(-reach, reach, "")
    riders: dict[int, list[Any]] = {}
    for order in np.repeat(np.arange(len(problem.orders)), ticks.wagons).tolist():
        ready: Any = int(ticks.release[order])
        for index in ticks.routes[ticks.route[order]]:
            leaves = model.new_int_var(0, horizon, "")
            model.add(leaves >= ready)
            riders.setdefault(index, []).append(leaves)
            ready = leaves + int(problem.tracks[index].running_time)
        model.add(worst >= int(ticks.weight[order]) * (ready - int(ticks.due[order])))
    for index, wagons in riders.items():
        track = problem.tracks[index]
        count = problem.train_limit(track, len(wagons)) or len(wagons)
        trains = [model.new_int_var(0, horizon, "") for _ in range(count)]
        for earlier, later in pairwise(trains):
            model.add(later >= earlier + int(track.headway))
        rides = [[model.new_bool_var("") for _ in trains] for _ in wagons]
        for leaves, choices in zip(wagons, rides, strict=True):
            model.add_exactly_one(choices)
            for train, chosen in zip(trains, choices, strict=True):
                model.add(leaves == train).only_enforce_if(chosen)
        for load in zip(*rides, strict=True):
            model.add(sum(load) <= track.train_size)
    model.minimize(worst)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, time_limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(
        solver.objective_value if found else None, status == cp_model.OPTIMAL, solver.wall_time
    )


def py_job_shop(problem: Problem, time_limit: float) -> Answer:
    """With k = 1 and no weights, a track is a machine that each wagon occupies for α."""
    import pyjobshop  # noqa: PLC0415 (optional)

    ticks, model = problem.ticks, pyjobshop.Model()
    machines = [model.add_machine() for _ in problem.tracks]
    # It minimises tardiness, so due times are moved earlier until lateness is never negative.
    shift = int((ticks.due - ticks.release).max())
    start = shift + max(int(track.running_time) for track in problem.tracks)
    for order in range(len(problem.orders)):
        route = ticks.routes[ticks.route[order]]
        last = problem.tracks[route[-1]]
        due = int(ticks.due[order] - last.running_time + last.headway) - shift
        job = model.add_job(release_date=start + int(ticks.release[order]), due_date=start + due)
        tasks = [model.add_task(job) for _ in route]
        for task, index in zip(tasks, route, strict=True):
            model.add_mode(task, machines[index], int(problem.tracks[index].headway))
        for (task, following), index in zip(pairwise(tasks), route, strict=False):
            model.add_start_before_start(task, following, int(problem.tracks[index].running_time))
    model.set_objective(weight_max_tardiness=1)
    began = time.perf_counter()
    result = model.solve(time_limit=time_limit, display=False, num_workers=2)
    objective = result.objective - shift if np.isfinite(result.objective) else None
    return Answer(objective, result.status.value == "Optimal", time.perf_counter() - began)
