"""The paper's Algorithm 3: solve each track alone, then repair the bad orders.

An order is bad when it leaves a station before it has arrived there. The paper's figures for the
two methods are lost, so they are reconstructed. With t the order's departure towards the station,
every schedule has it leave either at t or later (Method 1) or before t (Method 2), so a search
that tries both, and goes back when both fail, is exact.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from railsched.model.numbers import Ints
from railsched.solver.paper.board import Board
from railsched.solver.paper.recorder import Recorder


class Repair(NamedTuple):
    """Bad orders in hand: their legs into the station, and when those leave now."""

    legs: Ints
    times: Ints
    level: int  # The board as it was before this repair.


def method1(board: Board, repair: Repair) -> bool:
    """Leave the track before alone. Hold the order at the station until it has arrived."""
    board.leave_from(repair.legs, repair.times)
    return board.narrow() and board.solve_tracks()


def method2(board: Board, repair: Repair) -> bool:
    """Change the track before: the order must take an earlier train to the station."""
    board.leave_before(repair.legs, repair.times)
    return board.narrow() and board.solve_tracks()


class Strategy:
    """Which bad order comes next, and how far to go back. See `algorithm4` and `backjumping`."""

    def choose(self, board: Board, bad: Ints) -> Ints:
        raise NotImplementedError

    def note(self, repair: Repair, held: bool) -> None:
        """Method 1 was tried, and `held` or not."""

    def go_back(self, board: Board, open_repairs: list[Repair], failed: Repair) -> Repair | None:
        """Undo the last repair that has a method left and return it; None if there is none."""
        if not open_repairs:
            return None
        board.restore(open_repairs[-1].level)
        return open_repairs.pop()


def repair_bad_orders(
    board: Board, strategy: Strategy, recorder: Recorder | None = None
) -> Generator[None, None, bool]:
    """Return whether a schedule exists, in `board.departures`. Yields after each step."""
    record = recorder or Recorder()
    solved = board.narrow() and board.solve_tracks()
    record.tracks_solved(board, solved)
    if not solved:
        return False
    open_repairs: list[Repair] = []
    while len(bad := board.bad_legs()):
        legs = strategy.choose(board, bad)
        repair = Repair(legs, board.departures[legs], board.keep())
        record.picked(board, legs)
        held = method1(board, repair)
        strategy.note(repair, held)
        record.tried(board, 1, legs, held)
        yield
        if held:
            open_repairs.append(repair)
            continue
        board.restore()
        while len(repair.legs) == 1:  # Of several at once, the strategy next takes fewer.
            moved = method2(board, repair)
            record.tried(board, 2, repair.legs, moved)
            if moved:
                break
            earlier = strategy.go_back(board, open_repairs, repair)
            if earlier is None:
                return False
            repair = earlier
            record.went_back(board, repair.legs)
            yield
        else:
            board.solve_tracks()
    return True
