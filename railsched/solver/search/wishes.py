"""Keeps the trains of an earlier plan, where that costs nothing."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.board import Board
from railsched.solver.search.feasibility import decide
from railsched.solver.search.narrowing_board import NarrowingBoard

_WORK_PER_LEG, _LEAST_WORK = 600, 300_000  # For each kind of wish.


def wished_departures(instance: Instance) -> Ints:
    """Each leg's departure in the problem's plan, or NEVER where the plan has none to come."""
    problem, scale = instance.problem, instance.problem.ticks.scale
    position = {problem.tracks[t].ends: i for i, t in enumerate(instance.problem_track.tolist())}
    rides = np.array(
        [
            (
                position[ride.ends],
                problem.order_index[ride.order],
                ride.departure * scale,
                ride.wagons,
            )
            for ride in (*problem.plan_parts.pinned, *problem.plan_parts.wished)
            if ride.ends in position and ride.order in problem.order_index
        ],
        np.int64,
    ).reshape(-1, 4)
    keys, times = rides[:, 0] * len(problem.orders) + rides[:, 1], rides[:, 2]
    wagons = rides[:, 3].clip(max=problem.ticks.wagons[rides[:, 1]])
    in_turn = np.repeat(np.lexsort((times, keys)), wagons[np.lexsort((times, keys))])
    keys, times = np.append(keys[in_turn], NONE), np.append(times[in_turn], NEVER)
    # The i-th leg of an order on a track gets the i-th of its times there.
    own = np.sort(instance.legs.track * len(problem.orders) + instance.order)
    place = np.searchsorted(keys[:-1], own) + np.arange(len(own)) - np.searchsorted(own, own)
    place = place.clip(max=len(keys) - 1)
    return instance.seated(np.where(keys[place] == own, times[place], NEVER))


def is_valid(instance: Instance, departures: Ints) -> bool:
    """Whether these departures make a schedule that breaks no rule."""
    if departures.max() == NEVER or (departures < instance.head).any():
        return False
    legs = instance.legs
    arriving = np.flatnonzero(legs.onward[FORWARD] != NONE)
    ready = departures[arriving] + legs.tracks["crossing"][legs.track[arriving]]
    if (ready > departures[legs.onward[FORWARD, arriving]]).any() or not instance.admits(
        departures
    ):
        return False
    exactly = instance.fixing(np.arange(len(departures)), departures)
    windows = exactly.windows(np.full(len(instance.problem.orders), NEVER))
    return Board(exactly, windows, np.zeros(1, np.int64)).solve_tracks()


class _Wishes(NamedTuple):
    """Each asks that a leg leaves from `earliest` to `latest`.

    They are sorted by the rows of `kinds`. Those that agree in every row stand or fall together.
    """

    legs: Ints
    earliest: Ints
    latest: Ints
    kinds: Ints


def keep_wishes(instance: Instance, deadlines: Ints, valid: Ints, wished: Ints) -> Ints:
    """A schedule that meets the `deadlines` as `valid` does, and is much like `wished`.

    First come whole trains. Then no order is to be later than it was, unless it is still on time.
    Last, single orders keep their places on the trains that had to change. While a train runs late,
    the first two swap, or it would be thrown behind a whole queue rather than shift it a little.
    """
    legs, ticks = np.flatnonzero(wished < NEVER), instance.problem.ticks
    track, order = instance.legs.track[legs], instance.order[legs]
    promised = np.maximum(instance.completion(wished), ticks.due)[order] - instance.tail[legs]
    keeper = _Keeper(instance.without_convoys(), deadlines, valid)
    stages = [
        (wished[legs], wished[legs], [track, wished[legs]]),
        (instance.head[legs], promised, [ticks.route[order], order]),
        (wished[legs], wished[legs], [track, wished[legs], order]),
    ]
    if _a_train_runs_late(instance.problem):
        stages[:2] = stages[1::-1]
    for earliest, latest, kinds in stages:
        in_turn = np.lexsort(kinds[::-1])
        keeper.grant(_Wishes(*(a[..., in_turn] for a in (legs, earliest, latest, np.array(kinds)))))
    return keeper.best


def _a_train_runs_late(problem: Problem) -> bool:
    running = {track.ends: track.running_time for track in problem.tracks}
    return any(
        ride.arrival > ride.departure + running[ride.ends] and ride.arrival >= (problem.now or 0)
        for ride in problem.plan_parts.history
    )


class _Keeper:
    """`instance` is narrowed to the wishes granted so far, and `best` is a schedule for it."""

    def __init__(self, instance: Instance, deadlines: Ints, best: Ints) -> None:
        self.instance, self.deadlines, self.best = instance, deadlines, best
        self.work = np.zeros(1, np.int64)

    def grant(self, wishes: _Wishes) -> None:
        """Grant wishes in batches, and halve a batch that does not fit.

        Narrowing is the judge, since it is quick. A real search then confirms the lot, or finds
        the first batch that narrowing was wrong about.
        """
        until = int(self.work[0]) + max(_LEAST_WORK, _WORK_PER_LEG * len(self.best))
        legs, earliest, latest, _ = wishes
        granted = (earliest <= self.instance.head[legs]) & (self.instance.latest[legs] <= latest)
        waiting = deque([np.flatnonzero(~granted)] if not granted.all() else [])
        while waiting and self.work[0] < until:
            fitting = self._fit(wishes, waiting, until)
            confirmed = self._confirm(wishes, fitting)
            if confirmed < len(fitting):
                waiting.extendleft(reversed(fitting[confirmed + 1 :]))
                waiting.extendleft(reversed(_halves(wishes, fitting[confirmed])))

    def _fit(self, wishes: _Wishes, waiting: deque[Ints], until: int) -> list[Ints]:
        """Take batches from `waiting`, and return those that survive narrowing together."""
        board = NarrowingBoard(self.instance, self.instance.windows(self.deadlines), self.work)
        fitting = []
        board.narrow()
        board.keep()
        while waiting and self.work[0] < until:
            batch = waiting.popleft()
            if board.confine(*(column[batch] for column in wishes[:3])) and board.holds():
                board.keep()
                fitting.append(batch)
            else:
                board.restore()
                waiting.extendleft(reversed(_halves(wishes, batch)))
        return fitting

    def _confirm(self, wishes: _Wishes, batches: list[Ints]) -> int:
        """Grant as many of the first batches as a schedule is found for, and count them."""
        good, bad, before = 0, len(batches) + 1, self.instance
        while bad - good > 1:
            count = len(batches) if bad > len(batches) else (good + bad) // 2
            legs, earliest, latest = (a[np.concatenate(batches[:count])] for a in wishes[:3])
            confined, like = before.confining(legs, earliest, latest), self.best.copy()
            like[legs] = like[legs].clip(earliest, latest)
            found: Ints | None = like
            if (like != self.best).any():
                budget = _LEAST_WORK // 4 + 30 * len(like)
                found, _, work = decide(confined, self.deadlines, budget, 0, like)
                self.work[0] += work
            if found is None:
                bad = count
            else:
                good, self.best, self.instance = count, found, confined
        return good


def _halves(wishes: _Wishes, batch: Ints) -> list[Ints]:
    """Cut near the middle, by the first row of `kinds` in which its wishes differ."""
    for kind in wishes.kinds:
        if kind[batch[0]] != kind[batch[-1]]:
            own = kind[batch]
            cut = own.searchsorted(own[len(own) // 2]) or own.searchsorted(own[0], "right")
            return [batch[:cut], batch[cut:]]
    return []
