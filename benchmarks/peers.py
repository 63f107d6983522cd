"""The same problems for two general solvers, with two workers each. Times must be whole."""

from __future__ import annotations

import time
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np

from railsched import Problem, Track


class Answer(NamedTuple):
    objective: float | None
    bound: float
    proven: bool
    seconds: float


def _horizon(problem: Problem) -> int:
    loads = problem.ticks.loads
    work = sum(
        t.running_time + (t.headway + t.single * t.running_time) * n
        for t, n in zip(problem.tracks, loads, strict=True)
        if n
    )
    return int(problem.ticks.release.max() + work)


def _cp_model() -> Any:
    from ortools.sat.python import cp_model  # noqa: PLC0415 (optional)

    return cp_model


def _solved(model: Any, time_limit: float) -> Answer:
    """Only solving is timed, not building."""
    cp_model = _cp_model()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, time_limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(
        solver.objective_value if found else None,
        solver.best_objective_bound,
        status == cp_model.OPTIMAL,
        solver.wall_time,
    )


def textbook_cp_sat(problem: Problem, time_limit: float) -> Answer:
    """One Boolean for each wagon, track and train, and one for each pair of opposing trains.

    Where k = 1, a wagon is its own train.
    """
    ticks, model, horizon = problem.ticks, _cp_model().CpModel(), _horizon(problem)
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
    trains = {
        problem.tracks[index]: _trains(model, problem, problem.tracks[index], wagons, horizon)
        for index, wagons in riders.items()
    }
    for up, down in combinations(trains, 2):
        if up.single and up.ends == down.ends[::-1]:
            for one, other in product(trains[up], trains[down]):
                first = model.new_bool_var("")
                model.add(other >= one + int(up.running_time)).only_enforce_if(first)
                model.add(one >= other + int(down.running_time)).only_enforce_if(~first)
    model.minimize(worst)
    return _solved(model, time_limit)


def _trains(
    model: Any, problem: Problem, track: Track, wagons: list[Any], horizon: int
) -> list[Any]:
    headway = int(track.headway)
    if track.train_size == 1:
        model.add_no_overlap(model.new_fixed_size_interval_var(w, headway, "") for w in wagons)
        return wagons
    count = problem.train_limit(track, len(wagons)) or len(wagons)
    trains = [model.new_int_var(0, horizon, "") for _ in range(count)]
    for earlier, later in pairwise(trains):
        model.add(later >= earlier + headway)
    rides = [[model.new_bool_var("") for _ in trains] for _ in wagons]
    for leaves, choices in zip(wagons, rides, strict=True):
        model.add_exactly_one(choices)
        for train, chosen in zip(trains, choices, strict=True):
            model.add(leaves == train).only_enforce_if(chosen)
    for load in zip(*rides, strict=True):
        model.add(sum(load) <= track.train_size)
    return trains


def time_indexed_cp_sat(problem: Problem, target: int, time_limit: float) -> Answer:
    """The fewest trains. A Boolean says whether a wagon has left on a track by a certain minute."""
    ticks, model = problem.ticks, _cp_model().CpModel()
    riders: dict[int, dict[int, list[Any]]] = {}
    for order in np.repeat(np.arange(len(problem.orders)), ticks.wagons).tolist():
        route, opens = ticks.routes[ticks.route[order]], int(ticks.release[order])
        running = [int(problem.tracks[index].running_time) for index in route]
        slack = int(ticks.due[order] + target // ticks.weight[order]) - opens - sum(running)
        before: list[Any] = []
        for index, takes in zip(route, running, strict=True):
            left = [model.new_bool_var("") for _ in range(slack)]
            for one, implied in (*pairwise(left), *zip(left, before, strict=False)):
                model.add_implication(one, implied)
            for wait, (not_yet, by_now) in enumerate(pairwise([0, *left, 1])):
                riders.setdefault(index, {}).setdefault(opens + wait, []).append(by_now - not_yet)
            before, opens = left, opens + takes
    trains: list[Any] = []
    for index, loads in riders.items():
        track, runs = problem.tracks[index], {minute: model.new_bool_var("") for minute in loads}
        for minute, load in loads.items():
            model.add(sum(load) <= track.train_size * runs[minute])
            within = range(minute, minute + int(track.headway))
            model.add_at_most_one(runs[near] for near in within if near in runs)
        trains += runs.values()
    model.minimize(sum(trains))
    return _solved(model, time_limit)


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
    proven = result.status.value == "Optimal"
    return Answer(objective, result.lower_bound - shift, proven, time.perf_counter() - began)
