"""An exercise in the making, and the small random changes that are made to it."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from railsched.model.problem import Order, Problem, Track

_TRAIN_SIZE = 2

_T = TypeVar("_T")


class Dice:
    """Chance from SHA-256, since Python's `random` may choose otherwise in another version."""

    def __init__(self, seed: str) -> None:
        self._state = seed.encode()

    def pick(self, options: Sequence[_T]) -> _T:
        self._state = hashlib.sha256(self._state).digest()
        return options[int.from_bytes(self._state[:8], "big") % len(options)]


class Wagon(NamedTuple):
    """An order of one wagon. Its `route` is its two stations, such as "AC"."""

    release: int
    route: str
    weight: int = 1
    place: int = 0  # The sheet lists the orders by it.


@dataclass(frozen=True)
class Draft:
    """A target y, and wagons in order of release on the line A – B or A – B – C.

    Each link has a running time p and δ = p + α + slack, as the paper assumes δ > p + α. Changes
    draw on `routes` and `weights`. With the route "BA", the line is single track.
    """

    y: int
    headway: int
    running: tuple[int, ...]
    slack: tuple[int, ...]
    wagons: tuple[Wagon, ...]
    routes: tuple[str, ...]
    weights: tuple[int, ...] = (1,)

    def is_usual(self) -> bool:
        """Small numbers, and full trains as in the paper."""
        routes = [wagon.route.replace("AC", "ABC") for wagon in self.wagons]
        loads = [sum(track in route for route in routes) for track in ("AB", "BC")]
        return (
            1 <= self.y <= 20
            and 2 <= self.headway <= 6
            and all(2 <= p <= 7 for p in self.running)
            and all(1 <= slack <= 3 for slack in self.slack)
            and self.wagons[-1].release <= 12 + len(routes)
            and all(load % _TRAIN_SIZE == 0 for load in loads)
        )

    def problem(self) -> Problem:
        headway, single = self.headway, "BA" in self.routes
        tracks = [
            Track(a, b, p, p + headway + slack, _TRAIN_SIZE, headway, single=single)
            for (a, b), p, slack in zip(pairwise("ABC"), self.running, self.slack, strict=False)
        ]
        listed = sorted(self.wagons, key=lambda wagon: wagon.place)
        orders = [
            Order(str(number), route[0], route[1], release, weight)
            for number, (release, route, weight, _) in enumerate(listed, 1)
        ]
        return Problem(tuple(tracks), tuple(orders))


def grown(draft: Draft, dice: Dice) -> Draft:
    """With one more trainload, so that all trains stay full."""
    times, route = range(-4, draft.wagons[-1].release + 5), dice.pick(draft.routes)
    more = [Wagon(dice.pick(times), route, dice.pick(draft.weights)) for _ in range(_TRAIN_SIZE)]
    return _with_wagons(draft, [*draft.wagons, *more])


def changed(draft: Draft, dice: Dice) -> Draft:
    """With one small change: to a wagon or two, the list's order, y, or a link's values."""
    wagons, by = list(draft.wagons), dice.pick((-2, -1, -1, 1, 1, 2))
    first, second = dice.pick(range(len(wagons))), dice.pick(range(len(wagons)))
    link = dice.pick(range(len(draft.running)))

    def nudged(values: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(value + by * (index == link) for index, value in enumerate(values))

    match dice.pick([*["release"] * 3, "later", "route", "weight", "list", "y", "α", "p", "δ"]):
        case "release":
            wagons[first] = wagons[first]._replace(release=wagons[first].release + by)
        case "later":
            wagons[first:] = [w._replace(release=w.release + by) for w in wagons[first:]]
        case "route":
            for index in first, second:
                wagons[index] = wagons[index]._replace(route=dice.pick(draft.routes))
        case "weight":
            wagons[first] = wagons[first]._replace(weight=dice.pick(draft.weights))
        case "list":
            wagons = [wagon._replace(place=dice.pick(range(1000))) for wagon in wagons]
        case "y":
            return replace(draft, y=draft.y + by)
        case "α":
            return replace(draft, headway=draft.headway + by)
        case "p":
            return replace(draft, running=nudged(draft.running))
        case _:
            return replace(draft, slack=nudged(draft.slack))
    return _with_wagons(draft, wagons)


def _with_wagons(draft: Draft, wagons: list[Wagon]) -> Draft:
    """In order of release, from time 0."""
    start = min(wagons).release
    shifted = (wagon._replace(release=wagon.release - start) for wagon in sorted(wagons))
    return replace(draft, wagons=tuple(shifted))
