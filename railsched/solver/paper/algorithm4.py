"""The paper's Algorithm 4: Algorithm 3 on a tree, station by station in the direction of travel.

Tracks are numbered so that each comes after all that feed it, with traffic in both directions.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.algorithm3 import Strategy
from railsched.solver.paper.board import Board


class StationByStation(Strategy):
    """Take the first bad order at the first station that has one."""

    def choose(self, board: Board, bad: Ints) -> Ints:
        return in_travel_order(board, bad)[:1]


def in_travel_order(board: Board, bad: Ints) -> Ints:
    onward = board.legs.onward[FORWARD, bad]
    return bad[np.lexsort((board.departures[onward], board.legs.track[onward]))]
