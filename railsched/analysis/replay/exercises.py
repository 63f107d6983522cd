"""Seeded exercises that are small enough for paper and sure to show what was asked for.

Only one random problem in a thousand makes the repair go back. So an exercise begins as a pattern
that shows its topic, and takes a random walk of small changes, each kept if the topic still shows.
"""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

from railsched.analysis.replay.one_track import record_track
from railsched.analysis.replay.steps import TrackRun
from railsched.analysis.replay.walkthrough import papers_instance
from railsched.analysis.replay.wording import Words
from railsched.model.errors import InputError
from railsched.model.layout import laid_out
from railsched.model.numbers import Ints
from railsched.model.problem import Order, Problem, Track
from railsched.model.scenario import Scenario
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.algorithm2 import schedule_below
from railsched.solver.paper.board import Board, Stopped
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.recorder import Recorder

SIZES = 6, 8, 10, 12
_TRAIN_SIZE = 2
_CHANGES = 90
_MOST_TRIES, _MOST_HOLDS = 5, 2  # In the repair, and in each run of Algorithm 1.

_T = TypeVar("_T")


class _Wagon(NamedTuple):
    release: int
    route: str
    weight: int
    place: int = 0  # In the list of orders.


@dataclass(frozen=True)
class _Draft:
    """Each link has a running time p and δ = p + α + slack, as the paper assumes δ > p + α."""

    y: int
    headway: int
    running: tuple[int, ...]
    slack: tuple[int, ...]
    wagons: tuple[_Wagon, ...]


class Topic(NamedTuple):
    """`must_show` is a kind of step. Weights of 2, 4 and 5 keep every t′ a short decimal."""

    name: str
    must_show: str
    routes: tuple[str, ...]
    pattern: _Draft
    weights: tuple[int, ...] = (1,)


def _wagons(releases: Sequence[int], routes: str, weights: str = "111111") -> tuple[_Wagon, ...]:
    return tuple(map(_Wagon, releases, routes.split(), map(int, weights)))


_LINE = "AB", "AC", "AC", "BC"
TOPICS = {
    "waits": Topic(
        "A train that waits",
        "hold",
        ("AB",),
        _Draft(8, 5, (6,), (1,), _wagons((0, 1, 2, 2, 2, 14), "AB " * 6, "114451")),
        weights=(1, 2, 4, 5),
    ),
    "method2": Topic(
        "Method 2",
        "method2",
        _LINE,
        _Draft(2, 5, (6, 4), (3, 1), _wagons((0, 1, 8, 11, 15, 17), "AB AC AB AB AC AB")),
    ),
    "back": Topic(
        "Going back",
        "back",
        _LINE,
        _Draft(1, 4, (3, 6), (1, 1), _wagons((0, 7, 8, 10, 12, 16), "AC AB AC AC AB AC")),
    ),
    "meet": Topic(
        "A meet on single track",
        "close2",
        ("AB", "BA"),
        _Draft(6, 5, (4,), (2,), _wagons((0, 4, 5, 7, 8, 12), "BA AB AB AB AB BA")),
    ),
}


@dataclass(frozen=True)
class Exercise:
    """Find a schedule for `scenario` with every w·L below `y`. There is one."""

    topic: str
    seed: int
    sheet: int
    scenario: Scenario
    y: int


@lru_cache(maxsize=512)
def make_exercise(topic: str, orders: int, seed: int, sheet: int = 1) -> Exercise:
    """The same arguments always give the same exercise. Takes a few hundred small solves."""
    if topic not in TOPICS or orders not in SIZES:
        raise InputError(f"an exercise needs one of {', '.join(TOPICS)}, and 6, 8, 10 or 12 orders")
    own, dice = TOPICS[topic], _Dice(f"{topic} {orders} {seed} {sheet}")
    draft, changes = own.pattern, 0
    while True:
        growing = len(draft.wagons) < orders
        changed = (
            _grown(draft, own, dice)
            if growing and dice.pick((0, 1))
            else _changed(draft, own, dice)
        )
        if changed == draft or not _is_usual(changed):
            continue
        changes += not growing
        if _shows(changed, own, closely=own.must_show == "hold"):
            draft = changed
            if changes >= _CHANGES and _shows(draft, own, closely=True):
                break
    problem = _problem(draft, own)
    name, stations = f"Exercise {seed}-{sheet}: {own.name}", laid_out(problem.tracks)
    scenario = Scenario(name, stations, problem.tracks, problem.orders)
    return Exercise(topic, seed, sheet, scenario, draft.y)


class _Dice:
    """Chance from SHA-256, since Python's `random` may choose otherwise in another version."""

    def __init__(self, seed: str) -> None:
        self._state = seed.encode()

    def pick(self, options: Sequence[_T]) -> _T:
        self._state = hashlib.sha256(self._state).digest()
        return options[int.from_bytes(self._state[:8], "big") % len(options)]


def _grown(draft: _Draft, topic: Topic, dice: _Dice) -> _Draft:
    """With one more trainload, so that all trains stay full."""
    times, route = range(-4, draft.wagons[-1].release + 5), dice.pick(topic.routes)
    more = [_Wagon(dice.pick(times), route, dice.pick(topic.weights)) for _ in range(_TRAIN_SIZE)]
    return _with_wagons(draft, [*draft.wagons, *more])


def _changed(draft: _Draft, topic: Topic, dice: _Dice) -> _Draft:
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
                wagons[index] = wagons[index]._replace(route=dice.pick(topic.routes))
        case "weight":
            wagons[first] = wagons[first]._replace(weight=dice.pick(topic.weights))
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


def _with_wagons(draft: _Draft, wagons: list[_Wagon]) -> _Draft:
    """In order of release, from time 0."""
    start = min(wagons).release
    return replace(
        draft, wagons=tuple(w._replace(release=w.release - start) for w in sorted(wagons))
    )


def _is_usual(draft: _Draft) -> bool:
    """Small numbers, and full trains as in the paper."""
    routes = [wagon.route.replace("AC", "ABC") for wagon in draft.wagons]
    return (
        1 <= draft.y <= 20
        and 2 <= draft.headway <= 6
        and all(2 <= p <= 7 for p in draft.running)
        and all(1 <= slack <= 3 for slack in draft.slack)
        and draft.wagons[-1].release <= 12 + len(routes)
        and all(
            sum(track in route for route in routes) % _TRAIN_SIZE == 0 for track in ("AB", "BC")
        )
    )


def _problem(draft: _Draft, topic: Topic) -> Problem:
    tracks = [
        Track(
            a,
            b,
            p,
            p + draft.headway + slack,
            _TRAIN_SIZE,
            draft.headway,
            single="BA" in topic.routes,
        )
        for (a, b), p, slack in zip(pairwise("ABC"), draft.running, draft.slack, strict=False)
    ]
    listed = sorted(draft.wagons, key=lambda wagon: wagon.place)
    orders = [
        Order(str(number), route[0], route[1], release, weight)
        for number, (release, route, weight, _) in enumerate(listed, 1)
    ]
    return Problem(tuple(tracks), tuple(orders))


def _shows(draft: _Draft, topic: Topic, closely: bool) -> bool:
    """Whether the real algorithm finds a schedule in a few steps, the topic's among them.

    Looked at `closely`, each run of Algorithm 1 must be short too, and use no shortcut.
    """
    trial = _Trial(closely)
    with contextlib.suppress(Stopped):
        if schedule_below(papers_instance(_problem(draft, topic)), draft.y, trial) is not None:
            holds = [sum(step.kind == "hold" for step in run.steps) for run in trial.runs]
            shown = {*trial.kinds, *["hold"] * any(holds)}
            return (
                topic.must_show in shown
                and ("back" in shown) == (topic.must_show == "back")
                and all(run.plain for run in trial.runs)
                and max(holds, default=0) <= _MOST_HOLDS
            )
    return False


class _Trial(Recorder):
    """Is limited by steps and never by time, or a slow machine would make other exercises."""

    def __init__(self, closely: bool) -> None:
        self.closely, self.tries, self.kinds, self.runs = closely, 0, set[str](), list[TrackRun]()

    def tracks_solved(self, board: Board, solved: bool) -> None:
        for track in range(board.instance.track_count * solved):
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
