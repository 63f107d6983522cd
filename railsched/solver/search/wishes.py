"""Keeps the trains of an earlier plan, where that costs nothing."""

from __future__ import annotations

from collections import deque

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.board import Board
from railsched.solver.search.feasibility import decide
from railsched.solver.search.narrowing_board import NarrowingBoard

_WORK_PER_LEG, _LEAST_WORK = 1500, 600_000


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


def keep_wishes(instance: Instance, deadlines: Ints, valid: Ints, wished: Ints) -> Ints:
    """A schedule that meets the `deadlines` as `valid` does, with many legs as `wished`.

    Wished trains are fixed in batches, and a batch that does not fit is halved, down to single
    trains and then single orders on them. Narrowing is the judge, since it is quick. A real search
    then confirms the lot, or finds the first batch that narrowing was wrong about.
    """
    instance, work = instance.without_convoys(), np.zeros(1, np.int64)
    budget = max(_LEAST_WORK, _WORK_PER_LEG * len(valid))
    legs = np.flatnonzero(wished < NEVER)
    legs = legs[np.lexsort((instance.order[legs], wished[legs], instance.legs.track[legs]))]
    keeper = _Keeper(instance, deadlines, valid, wished, work)
    waiting = deque([legs] if len(legs) else [])
    while waiting and work[0] < budget:
        fitting = keeper.fit(waiting, budget)
        confirmed = keeper.confirm(fitting)
        if confirmed < len(fitting):
            waiting.extendleft(reversed(fitting[confirmed + 1 :]))
            keeper.halve(fitting[confirmed], waiting)
    return max(valid, keeper.best, key=lambda departures: int((departures == wished).sum()))


class _Keeper:
    """`best` is a schedule in which all legs of `kept` leave as wished."""

    def __init__(
        self, instance: Instance, deadlines: Ints, best: Ints, wished: Ints, work: Ints
    ) -> None:
        self.instance, self.deadlines, self.wished, self.work = instance, deadlines, wished, work
        self.best, self.kept = best, np.zeros(0, np.int64)

    def fit(self, waiting: deque[Ints], budget: int) -> list[Ints]:
        """Take batches from `waiting`, and return those that survive narrowing together."""
        windows = self.instance.fixing(self.kept, self.wished).windows(self.deadlines)
        board, fitting = NarrowingBoard(self.instance, windows, self.work), []
        board.narrow()
        board.keep()
        while waiting and self.work[0] < budget:
            batch = waiting.popleft()
            if board.fix(batch, self.wished[batch]) and board.holds():
                board.keep()
                fitting.append(batch)
            else:
                board.restore()
                self.halve(batch, waiting)
        return fitting

    def halve(self, batch: Ints, waiting: deque[Ints]) -> None:
        """Whole trains come before the orders of a train that cannot be kept whole."""
        track, order = self.instance.legs.track[batch], self.instance.order[batch]
        for values in (track, self.wished[batch], order):
            if len(edges := np.flatnonzero(np.diff(values)) + 1):
                halves = np.split(batch, [edges[len(edges) // 2]])
                if values is order:
                    waiting.extend(halves)
                else:
                    waiting.extendleft(reversed(halves))
                return

    def confirm(self, batches: list[Ints]) -> int:
        """Keep as many of the first batches as a schedule is found for, and count them."""
        good, bad, kept = 0, len(batches) + 1, self.kept
        while bad - good > 1:
            count = len(batches) if bad > len(batches) else (good + bad) // 2
            legs = np.concatenate([kept, *batches[:count]])
            found: Ints | None = self.best
            if (self.best[legs] != self.wished[legs]).any():
                fixed, like = self.instance.fixing(legs, self.wished), self.best.copy()
                like[legs] = self.wished[legs]
                found, _, work = decide(
                    fixed, self.deadlines, _LEAST_WORK // 8 + 30 * len(like), 0, like
                )
                self.work[0] += work
            if found is None:
                bad = count
            else:
                good, self.best, self.kept = count, found, legs
        return good
