"""A scenario's whole walkthrough: what was recorded at once, and what is recorded on demand."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from railsched.analysis.replay.one_track import record_track
from railsched.analysis.replay.repair import record_all, record_round
from railsched.analysis.replay.rounds import RoundStep, round_steps
from railsched.analysis.replay.scope import replayable
from railsched.analysis.replay.steps import Round, Step, TrackRun
from railsched.analysis.replay.wording import Words
from railsched.model.errors import InputError
from railsched.model.numbers import Ints, Number, magnitude, simplify
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.compiled import loader
from railsched.solver.paper.exact_board import ExactBoard, in_listed_order

LEGS_AT_ONCE = 3000
_KEPT_ON_DEMAND = 4
_SMALL = 200  # Legs. Up to here, waiting for the compiled loops would take longer than it saves.


class RunKey(NamedTuple):
    """A run of Algorithm 1: in a round, after the try at step `node` (0: alone), on a track."""

    round: int
    node: int
    track: int


class Walkthrough:
    """The paper's algorithms on a scenario, or on as much of it as they can replay.

    `recording` is Algorithm 2's run. `rounds` are its rounds, and then perhaps one for a target of
    the user's own. Raises `InputError` if there is no schedule to start from.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.problem, self._left_out = replayable(scenario.problem)
        self.instance = papers_instance(self.problem)
        self.words = Words(self.instance)
        if len(self.instance.order) > _SMALL:
            loader.warm_up()
        try:
            self.recording = record_all(self.instance)
        except InputError as error:
            # What holds for the part that is left need not hold for the whole.
            raise InputError(" ".join([*self._left_out, str(error)])) from None
        self.rounds = list(self.recording.rounds)
        self._runs: dict[tuple[Number, int, int], TrackRun] = {}
        self._on_demand: list[int] = []

    @property
    def notes(self) -> list[str]:
        """What was left out, if anything."""
        rounds, notes = self.recording.rounds, list(self._left_out)
        if rounds[-1].outcome != "impossible":
            notes.append(
                f"The replay stops in round {len(rounds)}, before it has proven an optimum. The "
                "Schedule page gets further, with shortcuts that the paper lacks."
            )
        elif any(round_.steps_cut for round_ in rounds):
            notes.append("The recording of a round's repair steps was cut, as there are too many.")
        return notes

    @property
    def best(self) -> Ints:
        """The last schedule that Algorithm 2 found."""
        found = [one.departures for one in self.recording.rounds if one.departures is not None]
        return found[-1] if found else self.recording.first

    @property
    def first_repair(self) -> int | None:
        """The first round with a bad order or a meet."""
        return next((i for i, round_ in enumerate(self.rounds) if round_.repairs), None)

    def round_steps(self) -> list[RoundStep]:
        return round_steps(self.words, self.recording, self.rounds)

    def open_round(self, index: int) -> None:
        """Record a round's steps anew, if there was no room for them at first."""
        if self.rounds[index].steps is None:
            again = record_round(self.instance, self.rounds[index].y)
            self.rounds[index] = replace(
                self.rounds[index], steps=again.steps, steps_cut=again.steps_cut
            )
            self._on_demand.append(index)
            if len(self._on_demand) > _KEPT_ON_DEMAND:
                oldest = self._on_demand.pop(0)
                self.rounds[oldest] = replace(self.rounds[oldest], steps=None)

    def try_target(self, y: Number) -> Round:
        """Record the user's own target as a last round, in the place of their previous one."""
        ticks = simplify(Fraction(y * self.words.unit))
        if magnitude(ticks) >= 2**59:
            raise InputError("that target is out of range")
        self.rounds[len(self.recording.rounds) :] = [record_round(self.instance, ticks)]
        return self.rounds[-1]

    def run(self, key: RunKey) -> TrackRun:
        """That run of Algorithm 1, recorded when it is first asked for."""
        if key.node:
            self.open_round(key.round)
        round_ = self.rounds[key.round]
        if (known := (round_.y, key.node, key.track)) not in self._runs:
            if len(self._runs) > 1000:
                self._runs.clear()
            board = board_after(self.instance, round_, key.node)
            self._runs[known] = record_track(self.words, board, key.track)
        return self._runs[known]

    def runs_at_hand(self) -> list[RunKey]:
        """The runs of Algorithm 1 in the order in which they happen, as far as they are small."""
        keys, legs_left = list[RunKey](), LEGS_AT_ONCE
        loads = np.diff(self.instance.legs.tracks["first_leg"]).tolist()
        for index, round_ in enumerate(self.rounds):
            for node, track in runs_of(round_, self.instance.track_count):
                if (legs_left := legs_left - loads[track] - 10) < 0:
                    return keys
                keys.append(RunKey(index, node, track))
        return keys

    @property
    def busiest_track(self) -> int:
        return int(np.bincount(self.instance.legs.track).argmax())


def papers_instance(problem: Problem) -> Instance:
    """The problem as arrays, with ties broken as a person would: by the list of orders."""
    return in_listed_order(build_instance(problem))


def runs_of(round_: Round, tracks: int) -> list[tuple[int, int]]:
    """The node and track of each run of Algorithm 1: every track alone, and one for each try."""
    steps = enumerate(round_.steps or ())
    tries = [(node, step.track) for node, step in steps if node and step.node == node]
    return [*((0, track) for track in range(tracks)), *tries]


def board_after(instance: Instance, round_: Round, node: int) -> ExactBoard:
    """The windows and closures that the try at step `node` left, with all the tries above it."""
    board, steps = ExactBoard(instance, round_.y), round_.steps or list[Step]()
    time = board.windows.time
    while node:
        step = steps[node]
        if step.closed is not None:
            board.close(step.track, step.closed)
        elif step.window is not None:
            leg, *_, opens, ends = step.window
            side, bound = (FORWARD, opens) if step.kind == "method1" else (BACKWARD, 1 - ends)
            time[side, int(leg)] = max(time[side, int(leg)], int(bound))
        node = steps[step.fault].node
    return board
