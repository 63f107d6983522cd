"""The paper's Algorithm 2: lower the target y until no schedule meets it.

`round_by_round` is the paper's form. `search` runs the same rounds with cleverer targets.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.paper.algorithm3 import repair_bad_orders
from railsched.solver.paper.algorithm4 import StationByStation
from railsched.solver.paper.board import Board
from railsched.solver.paper.recorder import Recorder


def round_by_round(instance: Instance, first: Ints, recorder: Recorder) -> Ints:
    """The departures of an optimal schedule: the last one found before a round fails.

    `first` is any valid schedule. Each round lowers the objective by one tick or more.
    """
    best = first
    recorder.schedule_found(best)
    while (better := schedule_below(instance, instance.objective(best), recorder)) is not None:
        best = better
    return best


def schedule_below(instance: Instance, y: int, recorder: Recorder) -> Ints | None:
    """The paper's Θ(N, y): a schedule with every w·L < y, by Algorithms 3 and 4 alone."""
    recorder.round_started(y)
    windows = instance.windows(instance.deadlines(y - 1))
    board = Board(instance, windows, np.zeros(1, np.int64))
    steps = repair_bad_orders(board, StationByStation(), recorder)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        if not end.value:
            recorder.round_failed()
            return None
    recorder.schedule_found(board.departures)
    return board.departures
