"""An earlier plan: the rows that are history, those that are pinned, and mere wishes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, count_of, exact, whole
from railsched.model.timetable import Ends, yes_or_no

_set = object.__setattr__


@dataclass(frozen=True, slots=True)
class Ride:
    """One row of a schedule: some wagons of an order on one train. `name` is the train's."""

    order: str
    origin: str
    destination: str
    train: int
    departure: Number
    arrival: Number
    wagons: int
    pinned: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        if not all(type(text) is str for text in (self.order, *self.ends, self.name)):
            raise InputError("a plan's order, stations and train name must be text")
        _set(self, "train", whole(self.train, "the train's number", 0))
        _set(self, "departure", exact(self.departure, "the departure"))
        _set(self, "arrival", exact(self.arrival, "the arrival"))
        _set(self, "wagons", whole(self.wagons, "the number of wagons", 1))
        _set(self, "pinned", yes_or_no(self.pinned, "`pinned`"))

    @property
    def ends(self) -> Ends:
        return self.origin, self.destination


class PlanParts(NamedTuple):
    """History stays as it is, pinned rows bind, and wishes are kept where that costs nothing."""

    history: tuple[Ride, ...]
    pinned: tuple[Ride, ...]
    wished: tuple[Ride, ...]


def parts_of(plan: Iterable[Ride], now: Number | None) -> PlanParts:
    parts: tuple[list[Ride], ...] = [], [], []
    for ride in plan:
        parts[0 if now is not None and ride.departure < now else 1 if ride.pinned else 2].append(
            ride
        )
    return PlanParts(*map(tuple, parts))


def check_binding_rows(
    parts: PlanParts, journey_of: Callable[[str], tuple[int, Sequence[Ends]] | None]
) -> None:
    """Refuse history and pins that are not about these orders. Wishes may be about anything.

    `journey_of` gives an order's wagons and tracks by its id, or None if there is no such order.
    """
    gone, fixed = Counter[tuple[str, Ends]](), Counter[tuple[str, Ends]]()
    for ride in parts.history:
        gone[ride.order, ride.ends] += ride.wagons
    fixed.update(gone)
    for ride in parts.pinned:
        fixed[ride.order, ride.ends] += ride.wagons
    for (order, ends), count in fixed.items():
        how = "has left on" if gone[order, ends] else "is pinned to"
        opening = f"in the plan, order {quote(order)} {how} {ends[0]} → {ends[1]}"
        if (journey := journey_of(order)) is None:
            raise InputError(f"{opening}, but there is no such order; add it, or drop its rows")
        wagons, route = journey
        if ends not in route:
            raise InputError(f"{opening}, which is not on its route")
        if count > wagons:
            raise InputError(f"{opening} with {count_of(count, 'wagon')}, but it has only {wagons}")
        for before, after in pairwise(route):
            if after == ends and gone[order, after] > gone[order, before]:
                raise InputError(f"{opening} with wagons that have not left {before[0]} yet")
    _check_history_trains(parts.history)


def _check_history_trains(history: Iterable[Ride]) -> None:
    times: dict[tuple[Ends, int], tuple[Number, Number]] = {}
    for ride in history:
        train = f"in the plan, train {ride.train} on {ride.origin} → {ride.destination}"
        own = ride.departure, ride.arrival
        if times.setdefault((ride.ends, ride.train), own) != own:
            raise InputError(f"{train} has left, but its rows differ in their times")
        if ride.arrival <= ride.departure:
            raise InputError(f"{train} must arrive after it leaves")
