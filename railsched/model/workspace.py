"""One user's work: the scenario in hand, saved scenarios, a baseline, and the way back."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from railsched.model.errors import InputError, quote
from railsched.model.names import clean
from railsched.model.scenario import Scenario

HISTORY = 100
_SET_ASIDE = re.compile(r"(.+) \(set aside(?: [0-9]+)?\)")


@dataclass(frozen=True)
class Work:
    current: Scenario
    saved: tuple[Scenario, ...] = ()
    baseline: Scenario | None = None

    def find(self, name: str) -> Scenario:
        for scenario in self.saved:
            if scenario.name == name:
                return scenario
        raise InputError(f"there is no saved scenario named {quote(name)}")

    def save_as(self, name: str) -> Work:
        """Save the scenario in hand, in the place of any that has this name."""
        named = replace(self.current, name=clean(name))
        saved = {scenario.name: scenario for scenario in self.saved} | {named.name: named}
        return replace(self, current=named, saved=tuple(saved.values()))

    def open(self, scenario: Scenario, keep: bool) -> Work:
        """Take another scenario in hand. With `keep`, the one that was is set aside as a saved one.

        One that was set aside leaves the saved ones again, so that looking around adds no copies.
        """
        saved = self.saved
        if scenario in saved and (aside := _SET_ASIDE.fullmatch(scenario.name)):
            saved = tuple(other for other in saved if other != scenario)
            scenario = replace(scenario, name=aside[1])
        if keep and self.current != scenario and self.current not in saved:
            stem, taken = self.current.name[:180], {other.name for other in saved}
            numbers = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
            names = (f"{stem} (set aside{number})" for number in numbers)
            saved += (replace(self.current, name=next(n for n in names if n not in taken)),)
        return replace(self, current=scenario, saved=saved)

    def duplicate(self, name: str) -> Work:
        taken = {scenario.name for scenario in self.saved}
        number = next(n for n in range(2, len(taken) + 2) if f"{name[:190]} ({n})" not in taken)
        copy = replace(self.find(name), name=f"{name[:190]} ({number})")
        return replace(self, saved=(*self.saved, copy))

    def rename(self, old: str, new: str) -> Work:
        renamed = replace(self.find(old), name=clean(new))
        if renamed.name != old and any(s.name == renamed.name for s in self.saved):
            raise InputError(f"there is a scenario named {quote(renamed.name)} already")
        return replace(self, saved=tuple(renamed if s.name == old else s for s in self.saved))

    def delete(self, name: str) -> Work:
        return replace(self, saved=tuple(s for s in self.saved if s.name != name))


class Edit(NamedTuple):
    """What was done, and the work on its other side, or a function that fetches it."""

    label: str
    work: Work | Callable[[], Work]

    def opened(self) -> Work:
        return self.work if isinstance(self.work, Work) else self.work()


@dataclass(frozen=True)
class Workspace:
    work: Work
    past: tuple[Edit, ...] = ()
    future: tuple[Edit, ...] = ()

    def do(self, label: str, work: Work) -> Workspace:
        if work == self.work:
            return self
        return Workspace(work, (*self.past, Edit(label, self.work))[-HISTORY:])

    def undo(self) -> Workspace:
        if not self.past:
            return self
        step = self.past[-1]
        return Workspace(step.opened(), self.past[:-1], (*self.future, Edit(step.label, self.work)))

    def redo(self) -> Workspace:
        if not self.future:
            return self
        step = self.future[-1]
        return Workspace(step.opened(), (*self.past, Edit(step.label, self.work)), self.future[:-1])
