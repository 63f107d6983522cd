"""One run of Algorithm 1 with its log on, read back as events."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from railsched.analysis.replay.tables import window_end
from railsched.analysis.replay.wording import Words
from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, first_open, line_of
from railsched.solver.paper import algorithm1
from railsched.solver.paper.algorithm1_log import HELD, MISSED, SENT
from railsched.solver.paper.algorithm1_state import Wagons
from railsched.solver.paper.exact_board import ExactBoard

MOST_EVENTS = 20_000


class Event(NamedTuple):
    """A train is `SENT` with `wagons`, has `MISSED` the first of them, or is `HELD` for them.

    After a miss, `wagons` is the crowd: the missed wagon, and those as urgent on the trains before.
    """

    kind: int
    train: int
    time: int
    wagons: list[int]
    by_counting: bool = False  # A further train that is held for the same miss.


class TrackLog:
    """What Algorithm 1 does on a track, with the board's windows and closures.

    Wagons and trains count from 0 within the track, and times are in ticks. `opens` and `ends` are
    each wagon's window [r, t′). If the run is `cut`, only the first of its `events` are kept.
    """

    def __init__(self, words: Words, board: ExactBoard, track: int) -> None:
        self.words, self.board, self.track = words, board, track
        self.span = words.instance.span(track)
        self._line = line = line_of(board.fine_legs, track, FORWARD)
        self.size, self.headway = int(line.size), int(line.headway) // board.parts
        self.opens: list[int] = board.windows.time[FORWARD, self.span].tolist()
        self.ends = [window_end(board, leg) for leg in range(self.span.start, self.span.stop)]
        self.by_release = sorted(range(len(self.opens)), key=self.opens.__getitem__)
        self.releases = sorted(self.opens)

        time = board.fine_windows()[:, self.span]
        opens, closes = time[FORWARD], -time[BACKWARD]
        self.by_urgency = stable_order(closes)
        wagons = Wagons(opens, closes, stable_order(opens), self.by_urgency)
        rows, stop = np.empty((MOST_EVENTS + 1, 4), np.int64), board.legs.stop
        rows[0] = 0
        trains = algorithm1.schedule_track(
            line, wagons, np.full(line.limit, -NEVER), False, np.empty_like(opens), rows, stop
        )
        self.failed = trains == algorithm1.NO_SCHEDULE
        self.cut = bool(rows[0, 0] > MOST_EVENTS or stop[0])
        self.events = _events(rows[1 : rows[0, 0] + 1], board.parts)
        if self.cut:
            del self.events[-1:]  # It may lack some of its wagons.

    def needed(self, train: int) -> int:
        """How many wagons must have left with this train, for the later ones to hold the rest."""
        return max(0, len(self.opens) - (int(self._line.limit) - 1 - train) * self.size)

    def trains_for(self, wagons: list[int]) -> int:
        return -(-len(wagons) // self.size)

    def is_open(self, since: int, before: int | Fraction) -> bool:
        """Whether slots and closures let a train leave at some time in [since, before)."""
        parts = self.board.parts
        return bool(first_open(self._line, since * parts) < before * parts)

    def legs(self, wagons: list[int]) -> list[int]:
        return [self.span.start + wagon for wagon in wagons]

    def order_id(self, wagon: int) -> str:
        return self.words.order(self.span.start + wagon).id

    def named(self, wagons: list[int]) -> str:
        """Such as "orders 3 and 5"."""
        return self.words.orders(self.legs(wagons))

    def counted(self, wagons: list[int]) -> str:
        """As `named`, or "5 wagons of orders 3 and 5", for where the number of wagons matters."""
        several = len(self.words.names(self.legs(wagons))) < len(wagons)
        return f"{len(wagons)} wagons of " * several + self.named(wagons)


def _events(rows: Ints, parts: int) -> list[Event]:
    """`algorithm1_log` describes the rows. Their times are in `parts` of a tick."""
    events: list[Event] = []
    for kind, train, a, b in rows.tolist():
        if kind == SENT:
            events.append(Event(kind, train, a // parts, []))
        elif kind == MISSED:
            events.append(Event(kind, train, b // parts, [a]))
        elif kind == HELD:
            events.append(Event(kind, train, a // parts, events[-1].wagons, b > 0))
        else:
            events[-1].wagons.append(a)
    return events
