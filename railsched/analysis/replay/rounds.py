"""Algorithm 2's steps: the first schedule, and then one for each round."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from railsched.analysis.replay.repair import Recording
from railsched.analysis.replay.steps import Round
from railsched.analysis.replay.tables import cost_text
from railsched.analysis.replay.wording import Words, listed
from railsched.model.numbers import Ints, count_of


@dataclass
class RoundStep:
    """`shown` is the step whose schedule stands: this one, or the last before a failed round."""

    text: str
    values: dict[str, str]
    shown: int
    failed: bool = False
    objective: float | None = None
    makespan: int | None = None
    setters: tuple[int, ...] = ()  # The orders whose w·L is the objective.


def round_steps(words: Words, recording: Recording, rounds: list[Round]) -> list[RoundStep]:
    """`rounds` are the recording's, and then perhaps one for a target of the user's own."""
    opening = "Start by sending every train as soon as possible, with the wagons that came first."
    if not recording.as_soon:
        opening = "Start from any schedule, as first come, first served would miss a last slot."
    steps = [_found(words, opening, "start", "", recording.first, 0)]
    for index, round_ in enumerate(rounds, 1):
        own, y, standing = index > len(recording.rounds), words.value(round_.y), steps[-1].shown
        text = f"{'Your target' if own else f'Round {index}'} asks for less than y = {y}."
        if round_.departures is not None:
            repairs = f", after {count_of(round_.repairs, 'repair')}" * bool(round_.repairs)
            text += f" There is such a schedule{repairs}."
            steps.append(_found(words, text, "lower", f"y = {y}; ", round_.departures, index))
        elif round_.outcome == "impossible":
            text += " No schedule can do that" + ("." if own else f", which proves {y} optimal.")
            values = {"lower": f"y = {y}", "end": "none" if own else f"the optimum is {y}"}
            steps.append(RoundStep(text, values, standing, failed=True))
        else:
            text += " The recording was cut before the answer was known."
            steps.append(RoundStep(text, {"lower": f"y = {y}"}, standing))
    return steps


def _found(words: Words, text: str, rule: str, given: str, departures: Ints, at: int) -> RoundStep:
    instance, ticks = words.instance, words.problem.ticks
    arrivals, objective = instance.completion(departures), instance.objective(departures)
    setters = np.flatnonzero(ticks.weight * (arrivals - ticks.due) == objective).tolist()
    names = [words.problem.orders[order].id for order in setters]
    text += (
        f" Its maximum {words.lateness} is {words.value(objective)}, set by "
        f"order{'s' * (len(names) > 1)} {listed(names)}, and it ends at {words.at(arrivals.max())}."
    )
    values = {rule: f"{given}order {names[0]}: {cost_text(words, setters[0], arrivals)}"}
    makespan = int(arrivals.max())
    return RoundStep(text, values, at, False, objective / words.unit, makespan, tuple(setters))
