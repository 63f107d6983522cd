"""`solve`: the search under a time limit, with a checked result."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from railsched.model.errors import InputError
from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule
from railsched.solver import clock, diagnosis
from railsched.solver.arrays.building import build_instance, with_horizon
from railsched.solver.arrays.instance import Instance
from railsched.solver.compiled import loader
from railsched.solver.results import checked, has_been_run, result_of_history
from railsched.solver.run import Run, Timing
from railsched.solver.search.first_schedule import begin
from railsched.solver.search.wishes import wished_departures

_FIRST_WORK = 300_000  # That a first schedule gets, however short the time limit.
_GRACE = 0.3  # Seconds.
_SMALL = 60  # Legs. So few are solved sooner than the compiled loops load.


def solve(
    problem: Problem,
    time_limit: float = 10,
    *,
    prove_makespan: bool = False,
    start: Result | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The schedule with the least max w·L and then the least makespan, or the best found in time.

    Once the objective is proven, the makespan gets only a short search, unless `prove_makespan`.
    Under the rule "fewest" it is the schedule with the fewest trains that is on target.
    `start` goes on from an earlier result for the same problem. `on_progress` receives checked
    results along the way, and setting `stop` ends the solve early with the best so far.
    Raises `NoSchedule` if there is none, or if time ran out before any was found.
    """
    if not isinstance(problem, Problem):
        raise InputError("solve needs a Problem, such as load gives")
    if start is not None and (not isinstance(start, Result) or start.schedule.problem != problem):
        raise InputError("`start` must be a result for the same problem")
    refine = partial(Run.refine, prove_makespan=prove_makespan)
    return _solved(problem, time_limit, stop or threading.Event(), refine, start, on_progress)


def solve_objective(problem: Problem, time_limit: float, stop: threading.Event) -> Result:
    """`solve` without the search for the least makespan, for when only the main goal counts."""
    return _solved(problem, time_limit, stop, lambda run: None, None, None)


def first_come_first_served(problem: Problem) -> Schedule:
    """The plain dispatch: trains leave as soon as the rule allows, oldest wagons first.

    Where that would miss a pin or the last slot, it is the first valid schedule that is found.
    """
    if has_been_run(problem):
        return result_of_history(problem).schedule
    instance = build_instance(problem)
    return checked(*_first(instance, None, clock.after(time.monotonic() + 2)))


def _solved(
    problem: Problem,
    time_limit: float,
    stop: threading.Event,
    refine: Callable[[Run], None],
    start: Result | None,
    on_progress: Callable[[Result], None] | None,
) -> Result:
    if not (isinstance(time_limit, int | float | np.number) and time_limit >= 0):
        raise InputError("the time limit must be 0 seconds or more")
    began = time.monotonic()
    ends = began + float(time_limit)
    if has_been_run(problem):
        return result_of_history(problem)
    instance = build_instance(problem)
    if len(instance.order) > _SMALL or instance.beyond_repair:
        loader.warm_up()
    wished = wished_departures(instance) if problem.plan_parts.wished else None
    loaded = time.monotonic()
    if start is None:
        instance, first = _first(instance, wished, clock.after(ends, stop))
    else:
        first = instance.departures_in(start.schedule)
        instance = with_horizon(instance, int(first.max()))
    run = Run(
        instance, first, wished, start, Timing(began, ends, time.monotonic() - loaded), on_progress
    )
    with clock.until(clock.after(run.search_ends, stop), instance.legs.stop):
        run.search()
    refining_ends = run.refining_ends
    if stop.is_set() and wished is not None:  # Even a stopped replan keeps what trains it can.
        refining_ends, stop = min(refining_ends, time.monotonic() + _GRACE), threading.Event()
    with clock.until(clock.after(refining_ends, stop), instance.legs.stop):
        refine(run)
    return run.result()


def _first(
    instance: Instance, wished: Ints | None, is_over: Callable[[], bool]
) -> tuple[Instance, Ints]:
    if fault := diagnosis.overloaded_pin(instance.problem):
        raise fault
    found = begin(instance, _FIRST_WORK, wished)
    with clock.until(is_over, instance.legs.stop):
        if found.departures is None and not found.impossible:
            found = begin(instance, like=wished)
    instance.legs.stop[0] = 0
    if found.impossible:
        later = clock.after(time.monotonic() + _GRACE)
        with clock.until(lambda: is_over() and later(), instance.legs.stop):
            raise diagnosis.no_schedule(instance)
    if found.departures is None:
        raise diagnosis.out_of_time()
    return found.instance, found.departures
