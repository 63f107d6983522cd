"""Records Algorithms 2, 3 and 4 as the solver runs them, with every shortcut off."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from railsched.analysis.replay.repair_steps import Narrator
from railsched.analysis.replay.steps import Round, Step
from railsched.model.errors import InputError
from railsched.model.numbers import Ints, Number
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.paper.algorithm2 import round_by_round, schedule_below
from railsched.solver.paper.board import Board, Stopped
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.meets import Meet, meets_on
from railsched.solver.paper.recorder import Recorder
from railsched.solver.results import checked
from railsched.solver.search.dispatches import as_soon_as_possible

MOST_STEPS, MOST_CHANGES, MOST_ROUNDS = 2500, 150_000, 200
# The first limit is on the processor's time, so that a busy server cuts no lesson short.
SECONDS, WALL_SECONDS = 2.5, 30


@dataclass
class Recording:
    """`as_soon` is False if that schedule would miss a last slot, so that `first` is another."""

    first: Ints
    as_soon: bool
    rounds: list[Round]


def record_all(instance: Instance) -> Recording:
    """Every round of Algorithm 2. Raises `InputError` if there is no schedule to start from."""
    first: Ints | None = as_soon_as_possible(instance)
    as_soon = first is not None and instance.admits(first)
    if not as_soon:
        unlimited = record_round(instance, NEVER // 16)
        first, proven = unlimited.departures, unlimited.outcome == "impossible"
    if first is None:
        raise InputError(
            "No schedule exists, so there is nothing to replay."
            if proven
            else "The paper's algorithms alone found no first schedule in time to replay."
        )
    recorder = _StepRecorder(instance)
    with _bounded(instance) as limited:
        round_by_round(limited, first, recorder)
    return Recording(first, as_soon, recorder.rounds)


def record_round(instance: Instance, y: Number) -> Round:
    """One search for a schedule with every w·L below y, which is in ticks."""
    recorder = _StepRecorder(instance)
    with _bounded(instance) as limited:
        schedule_below(limited, y, recorder)
    return recorder.rounds[0]


@contextlib.contextmanager
def _bounded(instance: Instance) -> Iterator[Instance]:
    """The instance with a limit on the wall clock. Whatever stops the search ends the block."""
    stop = np.zeros(1, np.int64)
    timer = threading.Timer(WALL_SECONDS, stop.fill, [1])
    timer.start()
    try:
        with contextlib.suppress(Stopped):
            yield instance.stopped_by(stop)
    finally:
        timer.cancel()


class _StepRecorder(Recorder):
    """Keeps the narrator's steps while there is room, as a tree and as changes of the picture."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.rounds = instance, list[Round]()
        self.steps_left, self.changes_left = MOST_STEPS, MOST_CHANGES
        self.ends_at = time.thread_time() + SECONDS
        self._narrator: Narrator
        self._shown: Ints | None = None
        self._bad: set[int] = set()

    def schedule_found(self, departures: Ints) -> None:
        if not self.instance.admits(departures):
            raise Stopped  # It runs beyond the repeated slots and closures that were listed.
        checked(self.instance, departures)
        if self.rounds:
            self.rounds[-1].outcome, self.rounds[-1].departures = "met", departures.copy()
            self._add(self._narrator.done)

    def round_started(self, below: Number) -> None:
        if len(self.rounds) >= MOST_ROUNDS:
            raise Stopped
        self.rounds.append(Round(below, steps=[] if self._has_room else None))
        self._shown, self._bad = None, set()

    def round_failed(self) -> None:
        self.rounds[-1].outcome = "impossible"
        if self.rounds[-1].repairs:
            self._add(self._narrator.exhausted)

    def tracks_solved(self, board: Board, solved: bool) -> None:
        assert isinstance(board, ExactBoard)
        steps = self.rounds[-1].steps
        self._narrator = Narrator(board, [] if steps is None else steps)
        self._add(lambda: self._narrator.alone(solved))

    def picked(self, board: Board, legs: Ints) -> None:
        self._begin_repair()
        self._add(lambda: self._narrator.bad_order(int(legs[0])))

    def met(self, board: Board, meet: Meet) -> None:
        self._begin_repair()
        self._add(lambda: self._narrator.meet(meet))

    def tried(self, board: Board, method: int, legs: Ints, worked: bool) -> None:
        self._add(lambda: self._narrator.method(method, worked))

    def closed(self, board: Board, way: int, track: int, moment: int, worked: bool) -> None:
        self._add(lambda: self._narrator.closing(way, track, moment, worked))

    def went_back(self, board: Board, legs: Ints) -> None:
        self._add(self._narrator.back)

    def _begin_repair(self) -> None:
        if time.thread_time() > self.ends_at:
            raise Stopped
        self.rounds[-1].repairs += 1

    @property
    def _has_room(self) -> bool:
        return self.steps_left > 0 and self.changes_left > 0

    def _add(self, make: Callable[[], Step]) -> None:
        """Keep the step, with what moved and became bad. Without room, it is not even made."""
        round_, board = self.rounds[-1], self._narrator.board
        if round_.steps is None:
            return
        if not self._has_room:
            round_.steps_cut = True
            return
        step = make()
        if step.failed:
            step.meeting = round_.steps[-1].meeting if round_.steps else []
        else:
            legs = np.flatnonzero(board.departures != self._shown)
            step.moved = np.column_stack([legs, board.departures[legs]]).tolist()
            bad = set(board.bad_legs().tolist())
            step.now_bad, step.now_good = sorted(bad - self._bad), sorted(self._bad - bad)
            step.meeting = sorted({leg for meet in meets_on(board) for leg in meet[1:]})
            self._shown, self._bad = board.departures.copy(), bad
        round_.steps.append(step)
        self.steps_left -= 1
        self.changes_left -= len(step.moved) + len(step.now_bad) + len(step.meeting)
