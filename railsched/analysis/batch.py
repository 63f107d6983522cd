"""Solving many scenarios side by side."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

from railsched.analysis.head_start import head_start, trains_as_on
from railsched.analysis.summary import Figures, figures_of
from railsched.model.errors import InputError
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule
from railsched.solver.solve import solve, solve_objective


@dataclass(frozen=True)
class Outcome:
    """What is kept of a solve. A sweep keeps no `result`, as hundreds would be too much."""

    figures: Figures
    lower_bound: float
    proven: bool
    train_bound: int | None = None
    result: Result | None = field(default=None, compare=False)


def solve_all(
    variants: Sequence[Callable[[], Scenario]],
    time_limit: float,
    stop: threading.Event,
    turn: Callable[[], AbstractContextManager[None]] = nullcontext,
    finish: bool = False,
    like: Schedule | None = None,
) -> Iterator[tuple[int, Outcome | InputError]]:
    """Each variant's index and its outcome, or the reason that it has none, as they finish.

    Each is solved inside `turn()`, which may make it wait. After `stop`, no more are started.
    Without `finish`, only the objective and the number of trains are sure to be those of `solve`.
    Variants of the plan `like` start from it where it is valid, and count trains by its tracks.
    """

    def run(make: Callable[[], Scenario]) -> Outcome | InputError | None:
        with turn():
            if stop.is_set():
                return None
            try:
                problem = make().problem
                if finish or _may_drop_trains(problem):
                    start = head_start(problem, like) if like else None
                    result = solve(problem, time_limit, start=start, stop=stop)
                else:
                    result = solve_objective(problem, time_limit, stop)
            except InputError as error:
                return error
            figures, proven = figures_of(result.schedule), result.status == "optimal"
            if like:
                figures = replace(figures, trains=trains_as_on(like.problem, result.schedule))
            kept = result if finish else None
            return Outcome(figures, result.lower_bound, proven, result.train_bound, kept)

    # Threads suffice, since the compiled loops run without the interpreter's lock.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        futures = {pool.submit(run, make): index for index, make in enumerate(variants)}
        for future in as_completed(futures):
            if outcome := future.result():
                yield futures[future], outcome
    finally:
        pool.shutdown(cancel_futures=True)


def _may_drop_trains(problem: Problem) -> bool:
    return problem.trains != "full" or any(map(problem.spare_on, problem.tracks))
