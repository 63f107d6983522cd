"""The state of a repair: all windows, each track's own schedule, and a way back."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Windows
from railsched.solver.arrays.marks import fastest
from railsched.solver.paper.each_track import solve_tracks


class Stopped(Exception):  # noqa: N818
    """Time is up, or the caller asked to stop."""


class Board:
    """Windows that can be shrunk and restored, with a schedule for each track alone.

    `work[0]` counts effort, in legs looked at, so that a search can be limited without a clock.
    """

    def __init__(self, instance: Instance, windows: Windows, work: Ints) -> None:
        self.instance, self.windows, self.work = instance, windows, work
        legs = self.legs = instance.legs
        self.departures = np.zeros(len(legs.track), np.int64)
        self.failed_track = NONE
        self._solved_for = np.full_like(windows.time, NEVER)
        self._dirty = np.ones((2, instance.track_count), np.int64)
        self._arriving = np.flatnonzero(legs.onward[FORWARD] != NONE)
        self._leaving = legs.onward[FORWARD, self._arriving]
        self._crossing = legs.tracks["crossing"][legs.track[self._arriving]]
        self._saved = windows.cells.copy()
        self._trail: list[tuple[Ints, Ints]] = []
        self._level = 0
        self.trail_cells = 0

    @property
    def consistent(self) -> bool:
        return self.failed_track == NONE

    def leave_from(self, legs: Ints, times: Ints) -> None:
        """These legs leave at `times` or later, so their next legs open a crossing after that."""
        onward, time = self.legs.onward[FORWARD, legs], self.windows.time[FORWARD]
        crossing = self.legs.tracks["crossing"][self.legs.track[legs]]
        time[onward] = np.maximum(time[onward], times + crossing)
        self._dirty[:, self.legs.track[onward]] = 1

    def leave_before(self, legs: Ints, times: Ints) -> None:
        time = self.windows.time[BACKWARD]
        time[legs] = np.maximum(time[legs], 1 - times)
        self._dirty[:, self.legs.track[legs]] = 1

    def narrow(self) -> bool:
        """Follow up the latest changes; False if they leave no schedule. The paper does not."""
        return True

    def solve_tracks(self) -> bool:
        """Algorithm 1 on each track whose windows have changed."""
        time = self.windows.time
        return self._passed(
            fastest(solve_tracks)(self.legs, time, self._solved_for, self.departures, self.work)
        )

    def _passed(self, failed_track: int) -> bool:
        if self.legs.stop[0]:
            raise Stopped
        self.failed_track = failed_track
        return failed_track == NONE

    def bad_legs(self) -> Ints:
        """The legs that reach a station after the same wagon has left it."""
        ready = self.departures[self._arriving] + self._crossing
        return self._arriving.compress(ready > self.departures[self._leaving])

    def keep(self) -> int:
        """Make the changes since the last `keep` a level to come back to, and return it."""
        cells = self.windows.cells
        changed = np.flatnonzero(cells != self._saved)
        self.trail_cells += len(changed) - sum(len(c) for c, _ in self._trail[self._level :])
        self._trail[self._level :] = [(changed, self._saved[changed])]
        self._saved[changed] = cells[changed]
        self.work[0] += len(cells) // 400 + 100
        self._level += 1
        return self._level

    def restore(self, level: int | None = None) -> None:
        """Drop what was not kept, and go to a kept level: the current one unless told."""
        while level is not None and self._level != level:
            backward = self._level > level
            changed, values = self._trail[self._level - backward]
            self._saved[changed], values[:] = values, self._saved[changed]
            self._level += -1 if backward else 1
        self.windows.cells[:] = self._saved
        self._dirty[:] = 0
        self.work[0] += len(self._saved) // 400 + 100
