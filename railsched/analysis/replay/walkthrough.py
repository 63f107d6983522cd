"""A scenario's whole walkthrough: what was recorded at once, and what is recorded on demand."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from railsched.analysis.replay.one_track import TrackReplay, record_track
from railsched.analysis.replay.repair import Round, record_all, record_round
from railsched.analysis.replay.wording import Words
from railsched.model.errors import InputError
from railsched.model.numbers import Number, count_of, readable
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.compiled import loader

MOST_LEGS = 6000
_TRACK_LEGS_AT_ONCE = 3000
_KEPT_ON_DEMAND = 4


class Walkthrough:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.problem = _excerpt(scenario.problem)
        self.instance = build_instance(self.problem)
        self.words = Words(self.instance)
        loader.warm_up()
        self.recording = record_all(self.instance)
        self.rounds = list(self.recording.rounds)
        self._tracks: dict[tuple[int, str, int], TrackReplay] = {}
        self._on_demand: list[int] = []

    @property
    def notes(self) -> list[str]:
        """What was left out, if anything."""
        notes = []
        shown, whole = len(self.problem.orders), len(self.scenario.orders)
        if self.problem is not self.scenario.problem:
            notes.append(f"The replay was cut to the first {shown:,} of the {whole:,} orders.")
        if not self.recording.rounds or self.recording.rounds[-1].outcome != "impossible":
            notes.append(
                f"The recording was cut in round {max(len(self.recording.rounds), 1)}, before the "
                "optimum: without the solver's shortcuts this scenario takes too long."
            )
        elif any(round_.steps_cut for round_ in self.recording.rounds):
            notes.append("The recording of a round's repair steps was cut, as there are too many.")
        return notes

    @property
    def first_repair(self) -> int | None:
        """The first round with a bad order."""
        return next((i for i, round_ in enumerate(self.recording.rounds) if round_.repairs), None)

    def open_round(self, index: int) -> None:
        """Record a round's steps anew, if there was no room for them at first."""
        if self.rounds[index].steps is None:
            again = record_round(self.instance, self.rounds[index].y, self.rounds[index].y_text)
            self.rounds[index] = replace(
                self.rounds[index], steps=again.steps, steps_cut=again.steps_cut
            )
            self._on_demand.append(index)
            if len(self._on_demand) > _KEPT_ON_DEMAND:
                oldest = self._on_demand.pop(0)
                self.rounds[oldest] = replace(self.rounds[oldest], steps=None)

    def try_target(self, y: Number) -> Round:
        """Record the user's own target as a last round, in the place of their previous one."""
        self.rounds[len(self.recording.rounds) :] = [
            record_round(self.instance, self._ticks(y), readable(y))
        ]
        return self.rounds[-1]

    def _ticks(self, y: Number) -> int:
        ticks = math.ceil(y * self.words.unit)
        if abs(ticks) >= 2**59:
            raise InputError("that target is out of range")
        return ticks

    def track_replay(self, index: int, track: int) -> TrackReplay:
        key = self.rounds[index].y, self.rounds[index].y_text, track
        if key not in self._tracks:
            if len(self._tracks) > 400:
                self._tracks.clear()
            self._tracks[key] = record_track(self.instance, track, *key[:2])
        return self._tracks[key]

    def tracks_at_hand(self, wanted: tuple[int, int] | None) -> dict[tuple[int, int], TrackReplay]:
        """Algorithm 1 by round and track: all of them if they are small, and the `wanted` one."""
        pairs = [wanted] if wanted else []
        if len(self.rounds) * len(self.instance.order) <= _TRACK_LEGS_AT_ONCE:
            pairs = [
                (i, t) for i in range(len(self.rounds)) for t in range(self.instance.track_count)
            ]
        return {pair: self.track_replay(*pair) for pair in pairs}

    @cached_property
    def telling_track(self) -> tuple[int, int]:
        """A round and track on which Algorithm 1 calls a train back, if one is at hand."""
        for pair, replay in self.tracks_at_hand(None).items():
            if replay.steps[-1].kind == "done" and any(s.kind == "hold" for s in replay.steps):
                return pair
        return 0, int(np.bincount(self.instance.legs.track).argmax())

    def round_sentences(self) -> list[str]:
        """Algorithm 2's steps: the start, and then one for each round."""
        words, (objective, makespan) = self.words, self.recording.first
        sentences = [
            f"Start by sending every train as soon as possible. The maximum {words.lateness} is "
            f"{words.value(objective)}, and the last wagon arrives at {words.at(makespan)}."
        ]
        for index, round_ in enumerate(self.rounds):
            own, y = index >= len(self.recording.rounds), round_.y_text
            text = f"{'Your target' if own else f'Round {index + 1}'} asks for less than y = {y}. "
            if round_.objective is not None and round_.makespan is not None:
                text += (
                    f"After {count_of(round_.repairs, 'repair')} there is a schedule with "
                    f"{words.value(round_.objective)}, ending at {words.at(round_.makespan)}."
                )
            elif round_.outcome == "impossible":
                text += "No schedule can do that" + ("." if own else f", which proves {y} optimal.")
            else:
                text += "The recording was cut before the answer was known."
            sentences.append(text)
        return sentences

    def steps_frame(self) -> pd.DataFrame:
        words, rows = self.words, []
        for number, round_ in enumerate(self.rounds, 1):
            bad: set[int] = set()
            for position, step in enumerate(round_.steps or (), 1):
                bad = (bad | set(step.now_bad)) - set(step.now_good)
                in_hand = step.leg != NONE
                rows.append(
                    {
                        "round": number,
                        "y": round_.y / words.unit,
                        "step": position,
                        "kind": step.kind,
                        "failed": "yes" if step.failed else "no",
                        "order": words.order(step.leg).id if in_hand else "",
                        "station": words.track_of(step.leg).destination if in_hand else "",
                        "bad orders": len({words.order(leg).id for leg in bad}),
                        "explanation": step.text,
                    }
                )
        return pd.DataFrame(rows)


def _excerpt(problem: Problem) -> Problem:
    """The problem, or as many of its earliest orders as can be drawn."""
    ticks = problem.ticks
    if sum(ticks.loads) <= MOST_LEGS:
        return problem
    hops = np.array([len(route) for route in ticks.routes])[ticks.route]
    by_release = np.argsort(ticks.release, kind="stable")
    fits = by_release[np.cumsum((hops * ticks.wagons)[by_release]) <= MOST_LEGS // 3]
    orders = [problem.orders[index] for index in sorted(fits.tolist())]
    if not orders:
        first = by_release[0]
        orders = [replace(problem.orders[first], wagons=max(1, MOST_LEGS // 3 // int(hops[first])))]
    return replace(problem, orders=tuple(orders))
