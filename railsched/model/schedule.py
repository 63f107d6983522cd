"""A schedule, and the result that carries one."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from railsched.model.numbers import Ints, Number, plain, ratio, unscaled
from railsched.model.problem import Problem
from railsched.model.timeform import DAY


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """One row for each order on each train. `to_frame` is the public view.

    `order` and `track` index the problem's. Times are whole multiples of 1 / `scale`, itself a
    multiple of the problem's scale.
    """

    problem: Problem
    scale: int
    order: Ints
    track: Ints
    train: Ints
    departure: Ints
    arrival: Ints
    wagons: Ints

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.problem.orders):,} orders>"

    def to_frame(self) -> pd.DataFrame:
        """Columns order, from, to, train, departure, arrival, wagons; times as they came in."""
        tracks = self.problem.tracks
        return pd.DataFrame(
            {
                "order": np.array([o.id for o in self.problem.orders], object)[self.order],
                "from": np.array([t.origin for t in tracks], object)[self.track],
                "to": np.array([t.destination for t in tracks], object)[self.track],
                "train": self.train,
                "departure": self.written(self.departure),
                "arrival": self.written(self.arrival),
                "wagons": self.wagons,
            }
        )

    def written(self, ticks: Ints, for_screen: bool = False) -> np.ndarray:
        """Moments in the form that the problem's times came in."""
        form = self.problem.time_form
        if form.kind == "number":
            return unscaled(ticks, self.scale)
        form = form.for_screen if for_screen else form
        distinct, position = np.unique(ticks, return_inverse=True)
        texts = [form.write(ratio(tick, self.scale)) for tick in distinct.tolist()]
        return np.array(texts, float if form.kind == "serial" else object)[position]

    @cached_property
    def completion(self) -> Ints:
        """When each order's last wagon arrives."""
        completion = np.full(len(self.problem.orders), self.arrival.min())
        np.maximum.at(completion, self.order, self.arrival)
        return completion

    @cached_property
    def lateness(self) -> Ints:
        ticks = self.problem.ticks
        return self.completion - ticks.due * (self.scale // ticks.scale)

    @cached_property
    def critical(self) -> int:
        """The first order that sets the objective."""
        # Python integers, since a schedule edited by hand may be late beyond any limit.
        return int(np.argmax(self.lateness.astype(object) * self.problem.ticks.weight))

    @property
    def objective(self) -> Number:
        weight = self.problem.orders[self.critical].weight
        late = int(self.lateness[self.critical])
        return ratio(late * weight.numerator, self.scale * weight.denominator)

    @property
    def end(self) -> Number:
        return ratio(int(self.arrival.max()), self.scale)


def schedule_from_wagons(problem: Problem, order: Ints, track: Ints, departure: Ints) -> Schedule:
    """Group single wagons' departures into trains, numbered from 1 on each track."""
    scale = problem.ticks.scale
    by_time = np.lexsort((order, departure, track))
    order, track, departure = order[by_time], track[by_time], departure[by_time]
    position = np.arange(len(order))
    new_track = np.diff(track, prepend=-1) != 0
    new_time = new_track | (np.diff(departure, prepend=departure[0]) != 0)
    # With no headway, several trains leave at one moment.
    seat = position - np.maximum.accumulate(np.where(new_time, position, 0))
    new_train = seat % np.array([t.train_size for t in problem.tracks])[track] == 0
    counted = np.cumsum(new_train)
    train = counted - np.maximum.accumulate(np.where(new_track, counted, 0)) + 1
    rows = np.flatnonzero(new_train | (np.diff(order, prepend=-1) != 0))
    running = np.array([int(t.running_time * scale) for t in problem.tracks], np.int64)
    return Schedule(
        problem,
        scale,
        order[rows],
        track[rows],
        train[rows],
        departure[rows],
        departure[rows] + running[track[rows]],
        np.diff(rows, append=len(order)),
    )


@dataclass(frozen=True, eq=False)
class Result:
    """A checked schedule and what is proven about it.

    `status` is "optimal" when `objective` meets the proven `lower_bound`, otherwise "feasible".
    `makespan` is the last arrival; with dates, in minutes from midnight before the first release.
    """

    status: Literal["optimal", "feasible"]
    objective: int | float
    lower_bound: int | float
    makespan: int | float
    makespan_proven: bool
    seconds: float
    schedule: Schedule = field(repr=False)

    @property
    def last_arrival(self) -> str:
        """The last arrival, written as the problem's times were."""
        return self.schedule.problem.time_form.write(self.schedule.end)

    def to_dict(self) -> dict[str, Any]:
        """Every field but the schedule."""
        names = "status objective lower_bound makespan makespan_proven last_arrival seconds"
        return {name: getattr(self, name) for name in names.split()}


def makespan_at(problem: Problem, end: Number) -> int | float:
    form = problem.time_form
    if not form.has_dates:
        return plain(end)
    first = ratio(int(problem.ticks.release.min()), problem.ticks.scale)
    return plain(end - first + (first + form.offset_at(first)) % DAY)
