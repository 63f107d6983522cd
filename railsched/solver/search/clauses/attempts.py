"""The search that learns from dead ends, as a lane uses it: for one target after another."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Windows
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.learning import (
    IMPOSSIBLE,
    OUT_OF_ROOM,
    SOLVED,
    UNDECIDED,
    search_and_learn,
)
from railsched.solver.paper.board import Stopped
from railsched.solver.search.clauses.constraints import TooLarge
from railsched.solver.search.clauses.counting import Counting
from railsched.solver.search.clauses.formulation import Formulation
from railsched.solver.search.goals import Goal, Standing
from railsched.solver.search.narrowing_board import NarrowingBoard

_SLICE = 20_000  # Work.
_PATIENCE = 8  # Slices, for a target inside the gap.
_SPELL = 20  # Slices.
_REBUILD_BELOW = 0.6  # Of the windows' width. A smaller search is worth what it forgets.


class Style(NamedTuple):
    """From below, targets rise from the bound, and a restart goes on from the last try, as suits a
    proof. From above, it returns to the best schedule, which finds better ones sooner, but only in
    every other spell, lest it be stuck there.

    `counting` makes each step slower, but on congested tracks spares nearly every dead end.
    """

    from_below: bool
    counting: bool


class LearningSearch:
    """Looks for a schedule within `windows`, near the `wished` departures. May raise `TooLarge`."""

    def __init__(
        self, instance: Instance, windows: Windows, wished: Ints, work: Ints, style: Style
    ) -> None:
        self.instance, self.work = instance, work
        formulation = Formulation(instance, windows, wished)
        if style.counting:
            Counting(formulation)
        self._leaves = formulation.leaves
        self._learner, self._floor = formulation.all.learner()
        spells = [not style.from_below] * _SPELL + [False] * _SPELL
        self._guided = itertools.cycle(spells)
        work[0] += len(self._learner.edges) // 2 + 2000 * instance.track_count
        self.width = width_of(windows)

    def tighten(self, windows: Windows) -> None:
        """Go on within narrower windows, with all that has been learnt."""
        for side in (FORWARD, BACKWARD):
            ends = 2 * self._leaves + side
            self._floor[ends] = np.maximum(self._floor[ends], windows.time[side])

    def run(self, work: int) -> int:
        """An outcome of `compiled.learning`, after so much more work at most."""
        stop, variables = self.instance.legs.stop, self._learner.variables
        self._learner.counters["guided"] = next(self._guided)
        outcome = fastest(search_and_learn)(
            self._learner, self._floor, int(self.work[0]) + work, self.work, stop
        )
        if stop[0]:
            raise Stopped
        if outcome == SOLVED:
            variables["wish"] = self._learner.bound[::2]
        return outcome

    @property
    def departures(self) -> Ints:
        departures: Ints = self._learner.bound[2 * self._leaves]
        return departures


def width_of(windows: Windows) -> float:
    return float(-windows.time.sum(axis=0).mean())


class LearningAttempts:
    """One target after another, from the bound upwards, or down from the best schedule.

    The step doubles while targets are settled quickly, and shrinks when one is not. Next to the
    bound or the best schedule, the search stays for as long as it takes.
    """

    def __init__(
        self, instance: Instance, goal: Goal, standing: Standing, work: Ints, style: Style
    ) -> None:
        self.instance, self.goal, self.standing, self.work = instance, goal, standing, work
        self.style, self.from_below = style, style.from_below
        self._search: LearningSearch | None = None
        self._made_for = self._too_large_from = NEVER
        self._slice = max(_SLICE, 4 * len(instance.order))

    def steps(self) -> Iterator[Ints | None]:
        """Yields the schedules that it finds, and None in between. Ends if it can do no more."""
        standing, step = self.standing, 0 if self.from_below else NEVER
        while standing.lower < self._too_large_from:
            step = min(step, (standing.upper - standing.lower - 1) // 2)
            target = standing.lower + step if self.from_below else standing.upper - 1 - step
            target = min(target, (standing.lower + self._too_large_from) // 2)
            outcome, began = self._aim_at(target), int(self.work[0])
            while (
                outcome == UNDECIDED and standing.lower <= target < standing.upper and self._search
            ):
                if step and self.work[0] - began > _PATIENCE * self._slice:
                    break
                outcome = self._search.run(self._slice)
                if outcome == UNDECIDED:
                    yield None
            step = 2 * step + 1 if outcome in (SOLVED, IMPOSSIBLE) else step // 4
            if outcome == SOLVED and self._search:
                yield self._search.departures
                if standing.upper <= target:
                    continue
                outcome = OUT_OF_ROOM  # It lies beyond the horizon.
            if outcome == IMPOSSIBLE:
                standing.lower = max(standing.lower, self.goal.next_above(target))
            elif outcome == OUT_OF_ROOM:
                self._too_large_from = target
            if outcome != UNDECIDED:
                self._search = None
            yield None

    def _aim_at(self, target: int) -> int:
        instance = self.instance
        board = NarrowingBoard(instance, instance.windows(self.goal.deadlines(target)), self.work)
        self.work[0] += len(instance.order) // 4 + 200
        if not (board.narrow() and board.solve_tracks()):
            return IMPOSSIBLE
        search, windows = self._search, board.windows
        if (
            search
            and target <= self._made_for
            and width_of(windows) > _REBUILD_BELOW * search.width
        ):
            search.tighten(windows)
        else:
            try:
                self._search = LearningSearch(
                    instance, windows, self.standing.best, self.work, self.style
                )
            except TooLarge:
                return OUT_OF_ROOM
        self._made_for = target
        return UNDECIDED
