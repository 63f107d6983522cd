"""Sweeps: the optimum over the values of one or two parameters."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from railsched.analysis.batch import Outcome
from railsched.io.reading import quantities
from railsched.model import edits, limits
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, exact, plain, readable, whole
from railsched.model.scenario import PARAMETERS, RUNNING_TIME, Scenario

LABELS = {key: parameter.label for key, parameter in PARAMETERS.items()} | {"spare": "Spare trains"}


@dataclass(frozen=True)
class Axis:
    """Values for all tracks or, with `percent`, shares of each track's own value."""

    key: str
    values: tuple[Number, ...]
    percent: bool = False

    @property
    def label(self) -> str:
        return LABELS[self.key] + (" (%)" if self.percent else "")

    @property
    def column(self) -> str:
        return self.key + ("_percent" if self.percent else "")

    def apply(self, scenario: Scenario, value: Number) -> Scenario:
        if self.key == "spare":
            return edits.set_value(replace(scenario, spare=value), "spare", None)  # type: ignore[arg-type]
        if self.key == RUNNING_TIME.key:
            scenario = edits.settled(scenario)  # Else due times would move with p.
        if self.percent:
            return edits.set_percent(
                scenario, PARAMETERS[self.key], whole(value, "a percentage", 0)
            )
        return edits.set_value(scenario, PARAMETERS[self.key].field, value)


def parse_axis(key: str, text: str) -> Axis:
    """Values such as "1,2,5", "10:60:5" (from, to, step) or "50%:150%:10%"."""
    if key not in LABELS:
        raise InputError(f"{quote(key)} cannot be swept; choose from {', '.join(LABELS)}")
    percent = "%" in text and key != "spare"
    try:
        pieces = text.replace("%", "").split(":" if ":" in text else ",")
        numbers = [quantities.number(piece, "point") for piece in pieces]
    except InputError:
        numbers = []
    if not numbers or (":" in text and len(numbers) > 3):
        raise InputError(
            f"write the values of {key} as 1,2,5 or as from:to:step, not {quote(text)}"
        )
    if ":" in text:
        start, stop, step = [*numbers, 1][:3]
        if step <= 0 or stop < start:
            raise InputError(f"the values of {key} must rise, by a step of more than 0")
        count = (stop - start) // step + 1
        _require_few(count)
        numbers = [exact(start + i * step) for i in range(count)]
    return Axis(key, tuple(sorted(set(numbers))), percent)


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    axes: tuple[Axis, ...]

    def __post_init__(self) -> None:
        if len({axis.key for axis in self.axes}) != len(self.axes) or len(self.axes) not in (1, 2):
            raise InputError("a sweep takes one parameter, or two different ones")
        _require_few(math.prod(len(axis.values) for axis in self.axes))
        network = replace(self.scenario, orders=(), plan=())
        for axis in self.axes:
            if axis.key == "spare" and self.scenario.trains != "full":
                raise InputError('spare trains matter only under the train rule "full"')
            for value in axis.values:
                axis.apply(network, value)

    @property
    def points(self) -> list[tuple[Number, ...]]:
        return list(itertools.product(*(axis.values for axis in self.axes)))

    def at(self, point: Sequence[Number], scenario: Scenario | None = None) -> Scenario:
        scenario = scenario or self.scenario
        for axis, value in zip(self.axes, point, strict=True):
            scenario = axis.apply(scenario, value)
        return scenario

    def describe(self, point: Sequence[Number]) -> str:
        return ", ".join(
            f"{LABELS[axis.key]} = {readable(value)}{'%' * axis.percent}"
            for axis, value in zip(self.axes, point, strict=True)
        )

    def variants(self) -> list[Callable[[], Scenario]]:
        return [partial(self.at, point) for point in self.points]

    def frame(self, outcomes: Mapping[int, Outcome]) -> pd.DataFrame:
        """One row for each solved point, indexed by its place in `points`.

        Under the rule "fewest" it has the column `train_bound` too.
        """
        points, solved = self.points, sorted(outcomes.items())
        rows = [
            (
                *map(plain, points[index]),
                plain(outcome.figures.objective),
                "optimal" if outcome.proven else "feasible",
                outcome.lower_bound,
                outcome.figures.trains,
            )
            for index, outcome in solved
        ]
        columns = [*(a.column for a in self.axes), "objective", "status", "lower_bound", "trains"]
        frame = pd.DataFrame(rows, [index for index, _ in solved], columns)
        if self.scenario.trains == "fewest":
            frame["train_bound"] = [outcome.train_bound for _, outcome in solved]
        return frame


def _require_few(points: int) -> None:
    if points > limits.SWEEP_POINTS:
        raise InputError(f"a sweep can have at most {limits.SWEEP_POINTS} points, not {points:,}")
