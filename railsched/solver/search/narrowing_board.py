"""The board of the faster search."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.narrowing import narrow
from railsched.solver.paper.board import Board


class NarrowingBoard(Board):
    """A board on which every change of a window is followed up by `compiled.narrowing`."""

    def leave_from(self, legs: Ints, times: Ints) -> None:
        super().leave_from(legs, times)
        time = self.windows.time[FORWARD]
        time[legs] = np.maximum(time[legs], times)
        self._dirty[:, self.legs.track[legs]] = 1

    def narrow(self) -> bool:
        return self._passed(fastest(narrow)(self.legs, self.windows.cells, self._dirty, self.work))

    def confine(self, legs: Ints, earliest: Ints, latest: Ints) -> bool:
        """These legs leave within these times. False if that leaves one of them none."""
        time = self.windows.time
        narrower = np.maximum(time[:, legs], [earliest, -latest])
        if (narrower.sum(axis=0) > 0).any():
            return False
        time[:, legs] = narrower
        tracks = np.unique(self.legs.track[legs])
        opposite = self.legs.tracks["opposite"][tracks]
        self._dirty[:, tracks] = self._dirty[:, opposite[opposite != NONE]] = 1
        return True

    def holds(self) -> bool:
        """Whether narrowing, and then each track alone, leave a chance of a schedule."""
        return self.narrow() and self.solve_tracks()
