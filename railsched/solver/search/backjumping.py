"""A faster way through Algorithm 3: many bad orders at once, and jumping back. Still exact."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.paper.algorithm3 import Repair, Strategy
from railsched.solver.paper.algorithm4 import in_travel_order
from railsched.solver.paper.board import Board

STYLES = 4
_PROBES = 6
_DETOUR = 3  # Headways. A bad order on another track counts as this much further from a dead end.


class Backjumping(Strategy):
    """`style` sets the order of the bad orders. `dead_ends` may come from earlier attempts.

    The four plain orders are by departure from the station, by departure towards it, station by
    station, and by least slack. Two styles in three turn to the last dead end first, if any.
    """

    def __init__(self, style: int, seed: int, dead_ends: list[Repair]) -> None:
        self.style = style % STYLES
        self.random = np.random.default_rng(seed) if seed >= STYLES else None
        self.dead_ends = dead_ends
        self.focused = style % 3 != 0
        self.times_back = 0
        self._batch = 8
        self._shift: Ints | None = None

    def choose(self, board: Board, bad: Ints) -> Ints:
        legs, departures = board.legs, board.departures
        board.work[0] += len(departures) // 40 + len(bad) // 4 + 100
        onward = legs.onward[FORWARD, bad]
        if self.dead_ends and self.focused:
            return bad[np.argsort(self._distance(board, bad), kind="stable")[: self._batch]]
        if self.style == 2:
            return in_travel_order(board, bad)[: self._batch]
        if self.style == 3:
            key = -board.windows.time[BACKWARD, bad] - departures[bad]
        else:
            key = departures[onward if self.style == 0 else bad]
        if self.random is not None:
            if self._shift is None:
                spread = int(np.ptp(key)) // 4 + 1
                self._shift = self.random.integers(spread, size=len(legs.tracks))
            key = key + self._shift[legs.track[onward]]
        return bad[np.argsort(key, kind="stable")[: self._batch]]

    def _distance(self, board: Board, bad: Ints) -> Ints:
        tracks, (legs, times, _) = board.legs.track, self.dead_ends[-1]
        detour = (
            _DETOUR * board.legs.tracks["headway"][tracks[bad]] * (tracks[bad] != tracks[legs[0]])
        )
        distance: Ints = np.abs(board.departures[bad] - times[0]) + detour
        return distance

    def note(self, repair: Repair, held: bool) -> None:
        self._batch = 2 * len(repair.legs) if held else max(1, len(repair.legs) // 4)

    def go_back(self, board: Board, open_repairs: list[Repair], failed: Repair) -> Repair | None:
        """Skip the repairs that had no part in the failure: those before which it fails as well."""
        self.times_back += 1
        self.dead_ends.append(failed)
        del self.dead_ends[:-_PROBES]
        alive, dead, stride = -1, len(open_repairs), 1
        while dead - alive > 1:
            guess = max(dead - stride, 0) if alive < 0 else (alive + dead) // 2
            board.restore(open_repairs[guess].level)
            if self.probe(board):
                alive = guess
            else:
                dead, stride = guess, 2 * stride
        del open_repairs[dead:]
        repair = super().go_back(board, open_repairs, failed)
        if repair is not None:
            self.probe(board)
            self._batch = max(1, len(repair.legs) // 2)
        return repair

    def probe(self, board: Board) -> bool:
        """Try both methods of recent dead ends. Where one fails the other holds; False if both."""
        time = board.windows.time
        for legs, times, _ in reversed(self.dead_ends):
            if not time[FORWARD, legs[0]] < times[0] <= -time[BACKWARD, legs[0]]:
                continue
            saved = board.windows.cells.copy()
            for tried, other in (
                (board.leave_from, board.leave_before),
                (board.leave_before, board.leave_from),
            ):
                tried(legs, times)
                possible = board.narrow()
                board.windows.cells[:] = saved
                if not possible:
                    other(legs, times)
                    if not board.narrow():
                        return False
                    break
        return True
