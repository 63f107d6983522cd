"""The paper's Algorithm 2: lower the target y until no schedule meets it.

`round_by_round` is the paper's form. `search` runs the same rounds with cleverer targets.
"""

from __future__ import annotations

from railsched.model.numbers import Ints, Number
from railsched.solver.arrays.instance import Instance
from railsched.solver.paper.algorithm3 import Strategy, repair_bad_orders
from railsched.solver.paper.algorithm4 import StationByStation
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.recorder import Recorder
from railsched.solver.paper.single_track import repair_with_meets


def round_by_round(instance: Instance, first: Ints, recorder: Recorder) -> Ints:
    """The departures of an optimal schedule: the last one found before a round fails.

    `first` is any valid schedule. Each round lowers the objective by one tick or more.
    """
    best = first
    recorder.schedule_found(best)
    while (better := schedule_below(instance, instance.objective(best), recorder)) is not None:
        best = better
    return best


def schedule_below(instance: Instance, y: Number, recorder: Recorder) -> Ints | None:
    """The paper's Θ(N, y): a schedule with every w·L < y, by Algorithms 3 and 4 alone.

    On single track, meets are repaired too.
    """
    recorder.round_started(y)
    board = ExactBoard(instance, y)
    repair = repair_with_meets if instance.has_meets else _repair_to_the_end
    if not repair(board, StationByStation(), recorder):
        recorder.round_failed()
        return None
    recorder.schedule_found(board.departures)
    return board.departures


def _repair_to_the_end(board: ExactBoard, strategy: Strategy, recorder: Recorder) -> bool:
    steps = repair_bad_orders(board, strategy, recorder)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return bool(end.value)
