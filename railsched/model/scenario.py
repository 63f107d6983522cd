"""A scenario: a problem in the making, with what the dashboard adds to it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import networkx as nx

from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, exact, simplify, whole
from railsched.model.plan import Ride
from railsched.model.problem import (
    Order,
    Problem,
    Track,
    both_ways,
    check_name,
    check_references,
    forest,
    require_connected,
)
from railsched.model.rules import Rules
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Ends

Field: TypeAlias = Literal["train_size", "headway", "allowed_time", "running_time"]


class Parameter(NamedTuple):
    """A value of a track: its name in files and flags, its name on screen, and its meaning."""

    field: Field
    key: str
    name: str
    symbol: str
    meaning: str

    @property
    def label(self) -> str:
        return f"{self.name} {self.symbol}"

    def unit(self, form: TimeForm) -> str:
        return "wagons" if self.field == "train_size" else form.unit


TRAIN_SIZE = Parameter("train_size", "k", "Train size", "k", "The most wagons that a train takes.")
HEADWAY = Parameter("headway", "alpha", "Headway", "α", "The least time between two departures.")
ALLOWED_TIME = Parameter(
    "allowed_time", "delta", "Allowed time", "δ", "The time promised for a track; sets due times."
)
RUNNING_TIME = Parameter("running_time", "p", "Running time", "p", "How long a train takes.")
PARAMETERS = {p.key: p for p in (TRAIN_SIZE, HEADWAY, ALLOWED_TIME, RUNNING_TIME)}


@dataclass(frozen=True)
class Station:
    name: str
    x: float = 0.0
    y: float = 0.0

    def __post_init__(self) -> None:
        check_name(self.name, "a station")
        for axis in "xy":
            value = getattr(self, axis)
            if not isinstance(value, int | float) or not abs(value) < 1e7:
                raise InputError(f"station {quote(self.name)} has no usable position")


@dataclass(frozen=True)
class _Drawing:
    name: str = "Untitled"
    stations: tuple[Station, ...] = ()
    base_tracks: tuple[Track, ...] = ()
    orders: tuple[Order, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Scenario(Rules, _Drawing):
    """Unlike a problem, it may have unconnected stations and no orders.

    `percents` scales a field on all tracks. It is kept apart from `base_tracks`, so that going
    back to 100% restores every value exactly. `tracks` has the values in force.
    `following` lists the drawn tracks whose δ the user has not set. On them it is twice p.
    `adopted` is the plan as it was adopted, which changes are told against; `plan` has the pins,
    moves and delays since.
    """

    percents: tuple[tuple[Field, int], ...] = field(default=(), kw_only=True)
    following: tuple[Ends, ...] = field(default=(), kw_only=True)
    adopted: tuple[Ride, ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        tracks, unset = both_ways(self.base_tracks), set(self.following)
        object.__setattr__(self, "following", tuple(t.ends for t in tracks if t.ends in unset))
        object.__setattr__(self, "base_tracks", self._followed(tracks))
        check_name(self.name, "a scenario")
        names = [station.name for station in self.stations]
        if len(set(names)) < len(names):
            raise InputError("two stations have the same name")
        if len(self.graph) > len(names):
            raise InputError("a link leads to a station that is not in the network")
        check_references(names, self.tracks, self.orders, self)

    @cached_property
    def graph(self) -> nx.Graph[str]:
        return forest(self.base_tracks, (station.name for station in self.stations))

    @cached_property
    def tracks(self) -> tuple[Track, ...]:
        tracks = self.base_tracks
        for name, percent in self.percents:
            if name not in (parameter.field for parameter in PARAMETERS.values()):
                raise InputError(f"{quote(name)} is not a value of a track")
            percent = whole(percent, "a percentage", 0)
            tracks = tuple(with_value(t, name, _scaled(t, name, percent)) for t in tracks)
        return self._followed(tracks)

    @cached_property
    def loops(self) -> set[str]:
        return self.loops_in(self.graph)

    @cached_property
    def problem(self) -> Problem:
        """Raises `InputError`, saying what is missing, while the scenario is incomplete."""
        if self.tracks:
            require_connected(self.graph)
        return Problem(self.tracks, self.orders, **self.rules)

    def percent(self, parameter: Parameter) -> int:
        return dict(self.percents).get(parameter.field, 100)

    def shared_value(self, parameter: Parameter) -> Number | None:
        """The value that all tracks have, if they have the same."""
        if len({getattr(track, parameter.field) for track in self.base_tracks}) != 1:
            return None
        return exact(getattr(self.tracks[0], parameter.field))

    def _followed(self, tracks: tuple[Track, ...]) -> tuple[Track, ...]:
        unset = set(self.following)
        return tuple(
            replace(t, allowed_time=2 * t.running_time) if t.ends in unset else t for t in tracks
        )


def with_value(track: Track, name: str, value: Any) -> Track:
    return replace(track, **{name: value})


def _scaled(track: Track, name: Field, percent: int) -> Number:
    value = Fraction(getattr(track, name) * percent, 100)
    if name == "train_size":
        return max(1, int(value + Fraction(1, 2)))
    return simplify(round(value, 6))
