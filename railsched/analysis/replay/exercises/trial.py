"""Runs the real algorithm on a draft, to see whether it makes a good exercise."""

from __future__ import annotations

from railsched.analysis.replay.exercises.drafts import Draft
from railsched.analysis.replay.exercises.topics import Topic
from railsched.analysis.replay.one_track import record_track
from railsched.analysis.replay.steps import TrackRun
from railsched.analysis.replay.walkthrough import papers_instance
from railsched.analysis.replay.wording import Words
from railsched.model.numbers import Ints
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.algorithm2 import schedule_below
from railsched.solver.paper.board import Board, Stopped
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.recorder import Recorder

_MOST_TRIES, _MOST_HOLDS = 5, 2  # In the repair, and in each run of Algorithm 1.


def shows(draft: Draft, topic: Topic, closely: bool) -> bool:
    """Whether the algorithm finds a schedule in a few steps, the topic's among them.

    Looked at `closely`, each run of Algorithm 1 must be short too, and use no shortcut.
    """
    trial = _Trial(closely)
    try:
        if schedule_below(papers_instance(draft.problem()), draft.y, trial) is None:
            return False
    except Stopped:
        return False
    holds = max((sum(step.kind == "hold" for step in run.steps) for run in trial.runs), default=0)
    shown = trial.kinds | {"hold"} if holds else trial.kinds
    return (
        topic.must_show in shown
        and ("back" in shown) == (topic.must_show == "back")
        and all(run.plain for run in trial.runs)
        and holds <= _MOST_HOLDS
    )


class _Trial(Recorder):
    """Notes the kinds of step, and if looking `closely` each run of Algorithm 1.

    It is limited by steps and never by time, or a slow machine would make other exercises.
    """

    def __init__(self, closely: bool) -> None:
        self.closely, self.tries = closely, 0
        self.kinds: set[str] = set()
        self.runs: list[TrackRun] = []

    def tracks_solved(self, board: Board, solved: bool) -> None:
        for track in range(board.instance.track_count if solved else 0):
            self._look_at(board, track)

    def tried(self, board: Board, method: int, legs: Ints, worked: bool) -> None:
        leg = board.legs.onward[FORWARD, legs[0]] if method == 1 else legs[0]
        self._count(f"method{method}", board, int(board.legs.track[leg]))

    def closed(self, board: Board, way: int, track: int, moment: int, worked: bool) -> None:
        self._count(f"close{way}", board, track)

    def went_back(self, board: Board, legs: Ints) -> None:
        self.kinds.add("back")

    def _count(self, kind: str, board: Board, track: int) -> None:
        self.tries += 1
        if self.tries > _MOST_TRIES:
            raise Stopped
        self.kinds.add(kind)
        self._look_at(board, track)

    def _look_at(self, board: Board, track: int) -> None:
        if self.closely and isinstance(board, ExactBoard):
            self.runs.append(record_track(Words(board.instance), board, track))
