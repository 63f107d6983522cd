"""The paper's Algorithm 2: lower the target y until no schedule meets it.

`round_by_round` is the paper's form. `search` runs the same rounds with cleverer targets.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.algorithm3 import repair_bad_orders
from railsched.solver.algorithm4 import StationByStation
from railsched.solver.board import Board
from railsched.solver.legs import Instance
from railsched.solver.recorder import Recorder
from railsched.solver.sweeps import as_soon_as_possible


def round_by_round(instance: Instance, recorder: Recorder) -> Ints:
    """The departures of an optimal schedule: the last one found before a round fails."""
    best = as_soon_as_possible(instance)
    recorder.schedule_found(best)
    while (better := schedule_below(instance, instance.objective(best), recorder)) is not None:
        best = better
    return best


def schedule_below(instance: Instance, y: int, recorder: Recorder) -> Ints | None:
    """The paper's Θ(N, y): a schedule with every w·L < y, by Algorithms 3 and 4 alone."""
    recorder.round_started(y)
    windows = instance.windows(instance.deadlines(y - 1))
    board = Board(instance, windows, np.zeros(1, np.int64), narrowing=False)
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
