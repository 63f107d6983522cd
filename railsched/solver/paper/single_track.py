"""Beyond the paper: Algorithm 3's repair, extended to trains that meet on single track.

At the last moment at which two opposing trains are both on a link, every valid schedule has one
of the two directions free. So close the one at that moment, or else the other. Either rules out
the schedule in hand, and Algorithm 1 knows closures, so a search that tries both is exact.
"""

from __future__ import annotations

from railsched.solver.paper.algorithm3 import Repair, Strategy, method1, method2
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.meets import Meet, meets_on
from railsched.solver.paper.recorder import Recorder


def repair_with_meets(board: ExactBoard, strategy: Strategy, record: Recorder) -> bool:
    """Return whether a schedule exists, in `board.departures`. May take exponential time."""
    solved = board.solve_tracks()
    record.tracks_solved(board, solved)
    if not solved:
        return False
    open_faults: list[tuple[Repair | Meet, int]] = []
    while (fault := _next_fault(board, strategy, level := board.keep(), record)) is not None:
        if _mend(board, fault, 1, record):
            open_faults.append((fault, level))
            continue
        board.restore()
        while not _mend(board, fault, 2, record):
            if not open_faults:
                return False
            fault, level = open_faults.pop()
            board.restore(level)
            record.went_back(board, fault.legs)
    return True


def _next_fault(
    board: ExactBoard, strategy: Strategy, level: int, record: Recorder
) -> Repair | Meet | None:
    """A bad order while there is one, and then the first meet."""
    if len(bad := board.bad_legs()):
        legs = strategy.choose(board, bad)
        record.picked(board, legs)
        return Repair(legs, board.departures[legs], level)
    if meets := meets_on(board):
        record.met(board, meets[0])
        return meets[0]
    return None


def _mend(board: ExactBoard, fault: Repair | Meet, way: int, record: Recorder) -> bool:
    if isinstance(fault, Repair):
        worked = (method1 if way == 1 else method2)(board, fault)
        record.tried(board, way, fault.legs, worked)
        return worked
    # The train that would arrive later gives way first: it need only wait for the other.
    track = int(board.legs.track[fault.behind if way == 1 else fault.ahead])
    board.close(track, fault.until)
    worked = board.solve_tracks()
    record.closed(board, way, track, fault.until, worked)
    return worked
