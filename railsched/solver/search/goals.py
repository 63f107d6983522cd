"""What a search makes least. A goal turns a whole-number target into a deadline for each order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance


@dataclass
class Standing:
    """The best schedule, its value, and a proven bound on every schedule's."""

    best: Ints
    upper: int
    lower: int

    @property
    def proven(self) -> bool:
        return self.lower >= self.upper

    def merge(self, other: Standing) -> None:
        self.lower = max(self.lower, other.lower)
        if other.upper < self.upper:
            self.best, self.upper = other.best, other.upper


class Goal(Protocol):
    def value(self, departures: Ints) -> int | None:
        """None for a schedule that the goal does not admit."""

    def deadlines(self, target: int) -> Ints: ...

    def next_above(self, target: int) -> int:
        """The least greater target that has other deadlines."""


class LeastLateness:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.weights = np.unique(instance.problem.ticks.weight)

    def value(self, departures: Ints) -> int:
        return self.instance.objective(departures)

    def deadlines(self, target: int) -> Ints:
        return self.instance.deadlines(target)

    def next_above(self, target: int) -> int:
        return int(((target // self.weights + 1) * self.weights).min())


class EarliestArrival:
    """The last arrival among the `chosen` orders, while every order keeps to its limit."""

    def __init__(self, instance: Instance, limits: Ints, chosen: slice = slice(None)) -> None:
        self.instance, self.limits, self.chosen = instance, limits, chosen

    def value(self, departures: Ints) -> int | None:
        completion = self.instance.completion(departures)
        return int(completion[self.chosen].max()) if (completion <= self.limits).all() else None

    def deadlines(self, target: int) -> Ints:
        deadlines = self.limits.copy()
        deadlines[self.chosen] = np.minimum(deadlines[self.chosen], target)
        return deadlines

    def next_above(self, target: int) -> int:
        return target + 1


class InTime:
    """No more than meeting the `limits`, which counts as 0."""

    def __init__(self, instance: Instance, limits: Ints) -> None:
        self.instance, self.limits = instance, limits

    def value(self, departures: Ints) -> int | None:
        return 0 if (self.instance.completion(departures) <= self.limits).all() else None

    def deadlines(self, target: int) -> Ints:
        return self.limits

    def next_above(self, target: int) -> int:
        return target + 1
