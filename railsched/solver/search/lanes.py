"""Algorithm 2 from both ends: raise a proven bound and lower the best schedule until they meet.

Two lanes try targets side by side. They run for equal, counted amounts of work and only then
share what they found, so the outcome does not depend on the clock or on the number of cores.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.compiled import loader
from railsched.solver.search.feasibility import decide
from railsched.solver.search.goals import Goal, Standing
from railsched.solver.search.lane import Lane

_TURN = 100_000  # Work, in legs looked at. A million take about 0.15 s.


class Search:
    """Improves `standing` in place. `on_turn` is called between turns and may raise `Stopped`."""

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        standing: Standing,
        on_turn: Callable[[], None],
        seed: int = 0,
    ) -> None:
        self.instance, self.goal, self.standing, self.on_turn = instance, goal, standing, on_turn
        self.lanes = [
            Lane(instance, goal, replace(standing), 1000 * seed),
            Lane(instance, goal, replace(standing), 1000 * seed + 1, decide),
        ]

    @property
    def work(self) -> int:
        return max(int(lane.work[0]) for lane in self.lanes)

    def run(self, budget: int = NEVER) -> None:
        first, second = self.lanes
        try:
            for _ in first.opening():
                self._share()
                if self.work > budget:
                    return
            second.work[0] = first.work[0]
            turn = max(_TURN, 4 * len(self.instance.order))
            with ThreadPoolExecutor(1) as pool:
                self._share()
                while not self.standing.proven and self.work <= budget:
                    until = min(int(lane.work[0]) for lane in self.lanes) + turn
                    if loader.is_compiled():
                        beside = pool.submit(second.run_until, until)
                        first.run_until(until)
                        beside.result()
                    else:
                        first.run_until(until)
                        second.run_until(until)
                    self._share()
        finally:
            for lane in self.lanes:
                self.standing.merge(lane.standing)

    def _share(self) -> None:
        for lane in self.lanes:
            self.standing.merge(lane.standing)
        for lane in self.lanes:
            lane.standing.merge(self.standing)
        self.on_turn()
