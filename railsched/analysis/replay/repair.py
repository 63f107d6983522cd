"""Records Algorithms 2, 3 and 4 as the solver runs them, with every shortcut off."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from railsched.analysis.replay.wording import Words
from railsched.model.numbers import Ints, count_of
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.paper.algorithm2 import round_by_round, schedule_below
from railsched.solver.paper.board import Board, Stopped
from railsched.solver.paper.recorder import Recorder
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.solve import checked

MOST_STEPS, MOST_CHANGES, MOST_ROUNDS, SECONDS = 2500, 150_000, 200, 2.5

Kind = Literal["alone", "bad", "method1", "method2", "back", "done", "impossible"]


@dataclass
class Step:
    """What changed since the step before. A bad leg is one whose wagon leaves on too early."""

    kind: Kind
    text: str
    failed: bool = False
    leg: int = NONE  # The leg into the station, of the order under repair.
    track: int = NONE  # The track that was solved again, or has no schedule.
    window: list[int] | None = None  # [leg, opens and closes before, opens and closes after]
    moved: list[list[int]] = field(default_factory=list)  # [leg, departure]
    now_bad: list[int] = field(default_factory=list)
    now_good: list[int] = field(default_factory=list)


@dataclass
class Round:
    """One try at a target y. `steps` is None if there was no room left to keep them."""

    y: int
    y_text: str
    outcome: Literal["met", "impossible", "cut"] = "cut"
    objective: int | None = None
    makespan: int | None = None
    repairs: int = 0
    steps: list[Step] | None = field(default_factory=list)
    steps_cut: bool = False


@dataclass
class Recording:
    instance: Instance
    first: tuple[int, int]  # Objective and makespan of the as-soon-as-possible schedule.
    rounds: list[Round]
    best: Ints


def record_all(instance: Instance) -> Recording:
    recorder = _StepRecorder(instance)
    with _bounded(instance) as limited:
        round_by_round(limited, as_soon_as_possible(limited), recorder)
    return Recording(instance, recorder.first, recorder.rounds, recorder.best)


def record_round(instance: Instance, y: int, y_text: str) -> Round:
    """`y_text` is y as the user gave it, which may lie between two whole ticks."""
    recorder = _StepRecorder(instance, y_text)
    with _bounded(instance) as limited:
        schedule_below(limited, y, recorder)
    return recorder.rounds[0]


@contextlib.contextmanager
def _bounded(instance: Instance) -> Iterator[Instance]:
    stop = np.zeros(1, np.int64)
    timer = threading.Timer(SECONDS, stop.fill, [1])
    timer.start()
    try:
        with contextlib.suppress(Stopped):
            yield replace(instance, legs=instance.legs._replace(stop=stop))
    finally:
        timer.cancel()


class _StepRecorder(Recorder):
    def __init__(self, instance: Instance, y_text: str = "") -> None:
        self.instance, self.words, self.y_text = instance, Words(instance), y_text
        self.rounds: list[Round] = []
        self.first, self.best = (0, 0), instance.head
        self.steps_left, self.changes_left = MOST_STEPS, MOST_CHANGES
        self._shown: Ints | None = None
        self._bad: set[int] = set()
        self._windows = np.zeros((2, 0), np.int64)

    def schedule_found(self, departures: Ints) -> None:
        checked(self.instance, departures)
        self.best = departures.copy()
        figures = self.instance.objective(departures), self.instance.makespan(departures)
        if not self.rounds:
            self.first = figures
            return
        round_ = self.rounds[-1]
        round_.outcome, (round_.objective, round_.makespan) = "met", figures
        text = (
            "No bad order is left, so the tracks' schedules fit together. "
            f"The maximum {self.words.lateness} is "
            f"{self.words.value(figures[0])}, below y = {round_.y_text}."
        )
        self._add(Step("done", text))

    def round_started(self, below: int) -> None:
        if len(self.rounds) >= MOST_ROUNDS:
            raise Stopped
        self.rounds.append(
            Round(
                below, self.y_text or self.words.value(below), steps=[] if self._has_room else None
            )
        )
        self._shown, self._bad = None, set()

    def round_failed(self) -> None:
        round_ = self.rounds[-1]
        round_.outcome = "impossible"
        if round_.repairs:
            text = (
                "Both methods have failed, and no earlier repair has a method left. So no schedule "
                f"keeps every order's {self.words.lateness} below y = {round_.y_text}."
            )
            self._add(Step("impossible", text, failed=True))

    def tracks_solved(self, board: Board, solved: bool) -> None:
        y = self.rounds[-1].y_text
        if not solved:
            text = (
                f"Even alone, {self.words.track(board.failed_track).name} cannot keep its orders "
                "within their windows. So no schedule has a maximum "
                f"{self.words.lateness} below y = {y}."
            )
            self._add(Step("impossible", text, failed=True, track=board.failed_track))
            return
        bad = len(np.unique(self.instance.order[board.bad_legs()]))
        found = f"{count_of(bad, 'bad order')} would leave a station before getting there."
        text = f"Each track is scheduled alone, for a {self.words.lateness} below y = {y}. "
        self._add(
            Step("alone", text + (found if bad else "Every order makes its connections.")), board
        )

    def picked(self, board: Board, legs: Ints) -> None:
        self.rounds[-1].repairs += 1
        self._windows = board.windows.time.copy()
        if self._has_room:
            leg, words = int(legs[0]), self.words
            onward, track = self._onward(leg), words.track_of(leg)
            ready = words.at(self._ready(board, leg))
            reaches = "is ready to go on from" if words.problem.transfer else "reaches"
            text = (
                f"Order {words.order(leg).id} {reaches} {track.destination} at {ready}, but its "
                f"train to {words.track_of(onward).destination} leaves at "
                f"{words.at(board.departures[onward])}. That makes it a bad order."
            )
            self._add(Step("bad", text, leg=leg), board)

    def tried(self, board: Board, method: int, legs: Ints, worked: bool) -> None:
        if not self._has_room:
            self._add(None)
            return
        leg, words = int(legs[0]), self.words
        changed = self._onward(leg) if method == 1 else leg
        before, after = (
            [int(time[FORWARD, changed]), int(1 - time[BACKWARD, changed])]
            for time in (self._windows, board.windows.time)
        )
        name, track = words.order(leg).id, words.track_of(changed)
        if method == 1:
            text = f"Method 1: hold order {name} at {track.origin} until {words.at(after[0])}."
        else:
            text = f"Method 2: order {name} must leave {track.origin} before {words.at(after[1])}."
        if worked:
            others = int((board.departures != self._shown).sum()) - 1
            knock_on = (
                f"{count_of(others, 'other wagon')} must move too"
                if others
                else "nothing else moves"
            )
            text += f" {track.name} is scheduled again, and {knock_on}."
        elif after[0] >= after[1]:
            text += " That fails, since nothing is left of its window."
        else:
            text += f" That fails: {track.name} then has no schedule within the windows."
        kind: Kind = "method1" if method == 1 else "method2"
        track_index = int(self.instance.legs.track[changed])
        step = Step(kind, text, not worked, leg, track_index, [changed, *before, *after])
        self._add(step, board if worked else None)

    def went_back(self, board: Board, legs: Ints) -> None:
        if not self._has_room:
            return
        board.solve_tracks()
        self._windows = board.windows.time.copy()
        leg = int(legs[0])
        text = (
            f"Both methods failed, so an earlier choice was wrong. Go back to order "
            f"{self.words.order(leg).id} at {self.words.track_of(leg).destination}, "
            "undo its Method 1, and try Method 2."
        )
        self._add(Step("back", text, leg=leg), board)

    @property
    def _has_room(self) -> bool:
        return self.steps_left > 0 and self.changes_left > 0

    def _onward(self, leg: int) -> int:
        return int(self.instance.legs.onward[FORWARD, leg])

    def _ready(self, board: Board, leg: int) -> int:
        crossing = self.instance.tail[leg] - self.instance.tail[self._onward(leg)]
        return int(board.departures[leg] + crossing)

    def _add(self, step: Step | None, board: Board | None = None) -> None:
        round_ = self.rounds[-1]
        if round_.steps is None:
            return
        if step is None or not self._has_room:
            round_.steps_cut = True
            return
        if board is not None:
            legs = np.flatnonzero(board.departures != self._shown)
            step.moved = np.column_stack([legs, board.departures[legs]]).tolist()
            bad = set(board.bad_legs().tolist())
            step.now_bad, step.now_good = sorted(bad - self._bad), sorted(self._bad - bad)
            self._shown, self._bad = board.departures.copy(), bad
        round_.steps.append(step)
        self.steps_left -= 1
        self.changes_left -= len(step.moved) + len(step.now_bad)
