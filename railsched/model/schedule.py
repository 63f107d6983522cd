"""A schedule, and the result that carries one."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from railsched.model.numbers import Flags, Ints, Number, plain, ratio, unscaled
from railsched.model.plan import Ride
from railsched.model.problem import Problem
from railsched.model.timeform import DAY
from railsched.model.train_names import train_names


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
        """Columns order, from, to, train, departure, arrival, wagons, name. Times as they came."""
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
                "name": self.names,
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

    def rides(self) -> tuple[Ride, ...]:
        """The rows as a plan to start from. What is pinned in the problem's plan stays pinned."""
        problem, scale = self.problem, self.scale
        columns = self.order, self.track, self.train, self.departure, self.arrival, self.wagons
        return tuple(
            Ride(
                problem.orders[order].id,
                problem.tracks[track].origin,
                problem.tracks[track].destination,
                train,
                ratio(leaves, scale),
                ratio(arrives, scale),
                wagons,
                pinned,
                name,
            )
            for order, track, train, leaves, arrives, wagons, pinned, name in zip(
                *(column.tolist() for column in (*columns, self.pinned, self.names)), strict=True
            )
        )

    @cached_property
    def names(self) -> np.ndarray:
        """The name of each row's train, unique in the plan."""
        return train_names(self)

    @cached_property
    def history(self) -> Flags:
        """Which rows left before `now`."""
        now = self.problem.now
        if now is None:
            return np.zeros(len(self.order), bool)
        return self.departure < int(now * self.scale)

    @cached_property
    def pinned(self) -> Flags:
        """Which rows carry wagons that the problem's plan pins."""
        problem = self.problem
        pins = {
            (problem.order_index[r.order], problem.track_index[r.ends], r.departure * self.scale)
            for r in problem.plan_parts.pinned
        }
        if not pins:
            return np.zeros(len(self.order), bool)
        rows = zip(self.order.tolist(), self.track.tolist(), self.departure.tolist(), strict=True)
        return np.array([row in pins for row in rows], bool)

    @cached_property
    def counted(self) -> Flags:
        """Which orders count: those with a departure to come, or all when the plan has been run."""
        if not self.history.any() or self.history.all():
            return np.ones(len(self.problem.orders), bool)
        return np.bincount(self.order[~self.history], minlength=len(self.problem.orders)) > 0

    @cached_property
    def train_count(self) -> int:
        """The trains on all tracks, history included."""
        return len(pd.unique(self.train * len(self.problem.tracks) + self.track))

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
        counted = np.flatnonzero(self.counted)
        weighted = self.lateness[counted].astype(object) * self.problem.ticks.weight[counted]
        return int(counted[np.argmax(weighted)])

    @property
    def objective(self) -> Number:
        weight = self.problem.orders[self.critical].weight
        late = int(self.lateness[self.critical])
        return ratio(late * weight.numerator, self.scale * weight.denominator)

    @property
    def end(self) -> Number:
        """The last arrival of an order that counts."""
        return ratio(int(self.completion[self.counted].max()), self.scale)


def schedule_from_wagons(problem: Problem, order: Ints, track: Ints, departure: Ints) -> Schedule:
    """Group single wagons' departures into trains, numbered from 1 on each track.

    The problem's history is added as it is, and the numbers of new trains go on from it.
    """
    past = _history_rows(problem)
    if not len(order):
        return Schedule(problem, problem.ticks.scale, *past)
    coming = _train_rows(problem, order, track, departure)
    if not past.size:
        return Schedule(problem, problem.ticks.scale, *coming)
    last_number = np.zeros(len(problem.tracks), np.int64)
    np.maximum.at(last_number, past[1], past[2])
    rows = np.concatenate([past, coming], axis=1)
    rows[2, past.shape[1] :] += last_number[coming[1]]
    return Schedule(problem, problem.ticks.scale, *rows[:, np.argsort(rows[1], kind="stable")])


def _history_rows(problem: Problem) -> Ints:
    """The columns of a `Schedule`, by track and time."""
    scale = problem.ticks.scale
    rows = np.array(
        [
            (
                problem.order_index[ride.order],
                problem.track_index[ride.ends],
                ride.train,
                int(ride.departure * scale),
                int(ride.arrival * scale),
                ride.wagons,
            )
            for ride in problem.plan_parts.history
        ],
        np.int64,
    ).reshape(-1, 6)
    return rows[np.lexsort(rows.T[[0, 2, 3, 1]])].T


def _train_rows(problem: Problem, order: Ints, track: Ints, departure: Ints) -> tuple[Ints, ...]:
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
    return (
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

    Under the rule "fewest", `target` is the limit on max w·L that the trains were counted for: the
    problem's `max_lateness` or, if no schedule meets that, the least there is. No schedule on
    target has fewer trains than `train_bound`, and "optimal" says that the two counts meet.
    """

    status: Literal["optimal", "feasible"]
    objective: int | float
    lower_bound: int | float
    makespan: int | float
    makespan_proven: bool
    seconds: float
    schedule: Schedule = field(repr=False)
    train_bound: int | None = None
    target: int | float | None = None

    @property
    def train_count(self) -> int:
        return self.schedule.train_count

    @property
    def last_arrival(self) -> str:
        """The last arrival, written as the problem's times were."""
        return self.schedule.problem.time_form.write(self.schedule.end)

    def to_dict(self) -> dict[str, Any]:
        """Every field but the schedule."""
        names = "status objective lower_bound makespan makespan_proven last_arrival seconds"
        names += " train_count" if self.target is None else " train_count train_bound target"
        return {name: getattr(self, name) for name in names.split()}


def makespan_at(problem: Problem, end: Number) -> int | float:
    form = problem.time_form
    if not form.has_dates:
        return plain(end)
    first = ratio(int(problem.ticks.release.min()), problem.ticks.scale)
    return plain(end - first + (first + form.offset_at(first)) % DAY)
