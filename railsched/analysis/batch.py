"""Solving many scenarios side by side."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from railsched.analysis.summary import Figures, figures_of
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.solver.solve import solve_objective


@dataclass(frozen=True)
class Outcome:
    """What is kept of a solve. Hundreds of whole schedules would be too much."""

    figures: Figures
    lower_bound: float
    proven: bool


def solve_all(
    variants: Sequence[Callable[[], Scenario]],
    time_limit: float,
    stop: threading.Event,
    turn: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> Iterator[tuple[int, Outcome | InputError]]:
    """Each variant's index and its outcome, or the reason that it has none, as they finish.

    Each is solved inside `turn()`, which may make it wait. After `stop`, no more are started.
    """

    def run(make: Callable[[], Scenario]) -> Outcome | InputError | None:
        with turn():
            if stop.is_set():
                return None
            try:
                result = solve_objective(make().problem, time_limit, stop)
            except InputError as error:
                return error
            proven = result.status == "optimal"
            return Outcome(figures_of(result.schedule), result.lower_bound, proven)

    # Threads suffice, since the compiled kernels run without the interpreter's lock.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        futures = {pool.submit(run, make): index for index, make in enumerate(variants)}
        for future in as_completed(futures):
            if outcome := future.result():
                yield futures[future], outcome
    finally:
        pool.shutdown(cancel_futures=True)
