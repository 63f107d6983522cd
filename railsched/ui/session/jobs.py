"""Solves in the background, so that no page waits for one."""

from __future__ import annotations

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence

from railsched.analysis.batch import Outcome, solve_all
from railsched.model.errors import InputError
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.solver.solve import solve

FIRST_LIMIT, FURTHER_LIMIT = 30, 60
_KEPT_RESULTS, _KEPT_ROWS = 200, 3_000_000


class Job:
    """Work on a thread of its own. `failure` says what went wrong, if anything did."""

    def __init__(self) -> None:
        self.stop, self.done = threading.Event(), threading.Event()
        self.failure: str | None = None
        self.began = time.monotonic()
        threading.Thread(target=self._guarded, daemon=True).start()

    def _run(self) -> None:
        raise NotImplementedError

    def _guarded(self) -> None:
        try:
            self._run()
        except InputError as error:
            self.failure = str(error)
        except Exception:
            logging.getLogger("railsched").exception("A solve failed")
            self.failure = (
                "The solver failed. The server's log has the details; please report them."
            )
        finally:
            self.done.set()


class Results:
    """The latest results by problem, within a bound on memory."""

    def __init__(self) -> None:
        self._results: OrderedDict[Problem, Result] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, problem: Problem) -> Result | None:
        with self._lock:
            return self._results.get(problem)

    def put(self, result: Result) -> None:
        with self._lock:
            results = self._results
            results.pop(result.schedule.problem, None)
            results[result.schedule.problem] = result
            rows = sum(len(kept.schedule.order) for kept in results.values())
            while len(results) > 8 and (len(results) > _KEPT_RESULTS or rows > _KEPT_ROWS):
                rows -= len(results.popitem(last=False)[1].schedule.order)


# A finished, proven result is the same for everyone, so a classroom solves an example once.
PROVEN = Results()


class SolveJob(Job):
    def __init__(self, problem: Problem, start: Result | None = None) -> None:
        self.problem, self.best = problem, start
        self.limit = FURTHER_LIMIT if start else FIRST_LIMIT
        super().__init__()

    def _run(self) -> None:
        start = self.best
        self.best = solve(
            self.problem,
            self.limit,
            prove_makespan=bool(start and start.status == "optimal"),
            start=start,
            on_progress=lambda best: setattr(self, "best", best),
            stop=self.stop,
        )
        if self.best.status == "optimal" and not self.stop.is_set():
            PROVEN.put(self.best)


class BatchJob(Job):
    def __init__(self, variants: Sequence[Callable[[], Scenario]], time_limit: float) -> None:
        self.variants, self.time_limit = variants, time_limit
        self.outcomes: dict[int, Outcome] = {}
        super().__init__()

    def _run(self) -> None:
        for index, outcome in solve_all(self.variants, self.time_limit, self.stop):
            self.outcomes = self.outcomes | {index: outcome}  # Pages read it meanwhile.
