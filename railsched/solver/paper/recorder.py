"""Where the algorithms report their steps. This recorder forgets them; subclasses keep them."""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.paper.board import Board


class Recorder:
    """A subclass may raise `Stopped` from any method to end the run."""

    def schedule_found(self, departures: Ints) -> None:
        """Algorithm 2 has a first or a better schedule."""

    def round_started(self, below: int) -> None:
        """Algorithm 2 looks for a schedule whose objective is less than `below`."""

    def round_failed(self) -> None:
        """There is none."""

    def tracks_solved(self, board: Board, solved: bool) -> None:
        """Algorithm 1 has run on each track alone."""

    def picked(self, board: Board, legs: Ints) -> None:
        """These bad orders are next."""

    def tried(self, board: Board, method: int, legs: Ints, worked: bool) -> None:
        """A method has shrunk a window, and its track has been solved again."""

    def went_back(self, board: Board, legs: Ints) -> None:
        """The windows are again as they were before these orders were repaired."""
