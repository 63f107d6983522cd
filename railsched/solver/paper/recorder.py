"""Where the algorithms report their steps. This recorder forgets them; subclasses keep them."""

from __future__ import annotations

from railsched.model.numbers import Ints, Number
from railsched.solver.paper.board import Board
from railsched.solver.paper.meets import Meet


class Recorder:
    """A subclass may raise `Stopped` from any method to end the run."""

    def schedule_found(self, departures: Ints) -> None:
        """Algorithm 2 has a first or a better schedule."""

    def round_started(self, below: Number) -> None:
        """Algorithm 2 looks for a schedule whose objective is less than `below`."""

    def round_failed(self) -> None:
        """There is none."""

    def tracks_solved(self, board: Board, solved: bool) -> None:
        """Algorithm 1 has run on each track alone."""

    def picked(self, board: Board, legs: Ints) -> None:
        """These bad orders are next."""

    def tried(self, board: Board, method: int, legs: Ints, worked: bool) -> None:
        """A method has shrunk a window, and its track has been solved again."""

    def met(self, board: Board, meet: Meet) -> None:
        """These opposing trains are next."""

    def closed(self, board: Board, way: int, track: int, moment: int, worked: bool) -> None:
        """The first or second direction was closed just before `moment`, and solved again."""

    def went_back(self, board: Board, legs: Ints) -> None:
        """The board is again as it was before these orders, or this meet, were repaired."""
