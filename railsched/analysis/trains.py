"""A schedule seen train by train."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from railsched.model.numbers import Flags, Ints
from railsched.model.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Trains:
    """One entry a train, by track and then by time. Train i carries `rows[edges[i]:edges[i+1]]`."""

    schedule: Schedule
    rows: Ints
    edges: Ints
    track: Ints
    number: Ints
    departure: Ints
    arrival: Ints
    load: Ints

    def __len__(self) -> int:
        return len(self.track)

    def within(self, tracks: Sequence[int], window: tuple[float, float] | None) -> np.ndarray:
        """For each train, whether it is on one of the tracks at some time in the window."""
        start, end = np.array(window or (-np.inf, np.inf)) * self.schedule.scale
        return np.isin(self.track, tracks) & (self.arrival >= start) & (self.departure <= end)  # type: ignore[no-any-return]

    def carrying(self, orders: np.ndarray) -> np.ndarray:
        """For each train, whether it has an order of the mask `orders`."""
        return self.having(orders[self.schedule.order])

    def carrying_order(self, order: int | None) -> np.ndarray:
        return self.carrying(np.arange(len(self.schedule.problem.orders)) == order)

    def having(self, rows: Flags) -> Flags:
        """For each train, whether it has one of the schedule's rows in the mask `rows`."""
        return np.logical_or.reduceat(rows[self.rows], self.edges[:-1])

    def next_to_arrive(self) -> Ints:
        """The trains that are under way or to come, by departure; then the others, latest first."""
        now = self.schedule.problem.now
        arrived = self.arrival < (-np.inf if now is None else float(now * self.schedule.scale))
        return np.lexsort((np.where(arrived, -self.arrival, self.departure), arrived))

    def rows_of(self, train: int) -> Ints:
        return self.rows[self.edges[train] : self.edges[train + 1]]

    @cached_property
    def names(self) -> list[str]:
        return self.schedule.names[self.rows[self.edges[:-1]]].tolist()  # type: ignore[no-any-return]

    @cached_property
    def places(self) -> Ints:
        """A train that has left had room for its load, though the train size was lowered since."""
        schedule = self.schedule
        sizes = np.array([track.train_size for track in schedule.problem.tracks])[self.track]
        return np.where(self.having(schedule.history), np.maximum(sizes, self.load), sizes)

    @cached_property
    def partial_rows(self) -> Flags:
        """Which of the schedule's rows hold only some of their order's wagons."""
        schedule = self.schedule
        return schedule.wagons < schedule.problem.ticks.wagons[schedule.order]

    @cached_property
    def split_orders(self) -> Flags:
        """Which orders have wagons on different trains of one track."""
        orders = self.schedule.order[self.partial_rows]
        return np.bincount(orders, minlength=len(self.schedule.problem.orders)) > 0

    def manifest(self, train: int, most: int | None = None) -> str:
        """The orders' ids, with the number of wagons where it is not one."""
        schedule, rows = self.schedule, self.rows_of(train)
        shown = zip(
            schedule.order[rows[:most]].tolist(), schedule.wagons[rows[:most]].tolist(), strict=True
        )
        names = [schedule.problem.orders[o].id + (f" ×{n}" if n > 1 else "") for o, n in shown]
        more = f" and {len(rows) - len(names)} more" if len(names) < len(rows) else ""
        return ", ".join(names) + more


@lru_cache(maxsize=16)
def trains_of(schedule: Schedule) -> Trains:
    s = schedule
    rows = np.lexsort((s.order, s.train, s.departure, s.track))
    new = (np.diff(s.track[rows], prepend=-1) != 0) | (np.diff(s.train[rows], prepend=-1) != 0)
    starts = np.flatnonzero(new)
    first, load = rows[starts], np.add.reduceat(s.wagons[rows], starts)
    edges = np.append(starts, len(rows))
    return Trains(
        s, rows, edges, s.track[first], s.train[first], s.departure[first], s.arrival[first], load
    )
