"""Results that are known already, so that going back to a scenario costs no solve."""

from __future__ import annotations

import threading
from collections import OrderedDict

from railsched.model.problem import Problem
from railsched.model.schedule import Result

_KEPT_RESULTS, _KEPT_ROWS = 200, 3_000_000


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
