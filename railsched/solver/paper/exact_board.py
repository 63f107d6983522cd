"""The board of the paper's own algorithms: windows that are not rounded, and ties as listed."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from railsched.model.numbers import Ints, Number
from railsched.model.openings import merged
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Legs
from railsched.solver.arrays.marks import fastest
from railsched.solver.paper.board import Board
from railsched.solver.paper.each_track import solve_tracks

_Closings = tuple[tuple[int, int], ...]  # Tracks, each with a moment.


class ExactBoard(Board):
    """The windows [r, t′) for the target y, on which Algorithm 1 ranks wagons by their exact t′.

    Trains leave at whole ticks, so t′ = 10.8 and t′ = 11 allow the same departures, but the first
    is more urgent. Algorithm 1 therefore sees each tick cut into `parts`, one for each fraction of
    a tick that some t′ has. Only their order matters, so the parts stay few whatever the weights.
    """

    def __init__(self, instance: Instance, y: Number) -> None:
        most = math.ceil(y) - 1
        deadlines = instance.deadlines(most)
        super().__init__(instance, instance.windows(deadlines), np.zeros(1, np.int64))
        self.y = y
        weights, kind = np.unique(instance.problem.ticks.weight, return_inverse=True)
        rests = [Fraction(y, weight) - most // weight for weight in weights.tolist()]
        ranks = {rest: rank for rank, rest in enumerate(sorted({*rests, Fraction(1)}))}
        largest = max(
            np.abs(times).max(initial=1) for times in (self.windows.time, self.legs.closed)
        )
        self.parts = max(1, min(len(ranks), NEVER // 8 // int(largest)))
        part = np.array([ranks[rest] * self.parts // len(ranks) for rest in rests])
        closes = deadlines[instance.order] - instance.tail
        self._exact_closes = closes * self.parts + part[kind[instance.order]]
        self.closings: _Closings = ()
        self._kept_closings: dict[int, _Closings] = {0: ()}
        self.fine_legs = self._fine_legs()

    def fine_windows(self) -> Ints:
        """`windows.time` in parts of a tick."""
        time = self.windows.time * self.parts
        time[BACKWARD] = np.maximum(time[BACKWARD] - (self.parts - 1), -self._exact_closes)
        return time

    def solve_tracks(self) -> bool:
        departures = self.departures * self.parts
        failed = fastest(solve_tracks)(
            self.fine_legs, self.fine_windows(), self._solved_for, departures, self.work
        )
        self.departures[:] = departures // self.parts
        return self._passed(failed)

    def close(self, track: int, moment: int) -> None:
        """No train may be under way on this track just before `moment`."""
        self._set_closings((*self.closings, (track, moment)))

    def keep(self) -> int:
        level = super().keep()
        self._kept_closings[level] = self.closings
        return level

    def restore(self, level: int | None = None) -> None:
        super().restore(level)
        self._set_closings(self._kept_closings[self._level])

    def _set_closings(self, closings: _Closings) -> None:
        changed = {track for track, _ in set(closings) ^ set(self.closings)}
        self.closings = closings
        for track in changed:
            self._solved_for[:, self.instance.span(track)] = NEVER
        if changed:
            self.fine_legs = self._fine_legs()

    def _fine_legs(self) -> Legs:
        """What Algorithm 1 reads of the tracks, forwards in time: headways and closed times."""
        tracks = self.legs.tracks.copy()
        ranges = np.split(self.legs.closed[FORWARD].T, tracks["first_closure"][1:-1])
        for track in {track for track, _ in self.closings}:
            ends = np.array([moment for closed, moment in self.closings if closed == track])
            added = np.column_stack([ends - tracks["running"][track], ends - 1])
            ranges[track] = merged(np.vstack([ranges[track], added]))
        tracks["first_closure"][1:] = np.cumsum([len(own) for own in ranges])
        tracks["headway"] *= self.parts
        closed = np.concatenate(ranges) * self.parts + [0, self.parts - 1]
        return self.legs._replace(tracks=tracks, closed=np.array([closed.T], np.int64, order="C"))


def in_listed_order(instance: Instance) -> Instance:
    """The same with each track's legs as the orders are listed, which is how ties are broken.

    The paper leaves ties open, and a person who calculates along needs a rule for them.
    """
    legs = instance.without_convoys().legs
    old = np.lexsort((instance.order, legs.track))
    new = np.argsort(old)
    onward = np.where(legs.onward == NONE, NONE, new[legs.onward]).take(old, axis=1)
    return replace(
        instance,
        legs=legs._replace(onward=onward, stream=legs.stream.take(old, axis=1)),
        order=instance.order[old],
        head=instance.head[old],
        tail=instance.tail[old],
        latest=instance.latest[old],
        final=np.sort(new[instance.final]),
        open_pins=tuple(pin._replace(legs=new[pin.legs]) for pin in instance.open_pins),
    )
