"""A problem with its legs: the way from targets to windows, and from departures to orders."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule, schedule_from_wagons
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Legs, Windows, windows_in, with_limits


class OpenPin(NamedTuple):
    """At least `wagons` of these legs, whichever, leave at this time."""

    legs: Ints
    departure: int
    wagons: int


@dataclass(frozen=True, eq=False)
class Instance:
    """`Legs`, and the way from targets to windows and from departures back to orders.

    Objectives here are whole: ticks of weight times ticks of time.
    """

    problem: Problem
    legs: Legs
    problem_track: Ints  # [track]
    order: Ints  # [leg]
    head: Ints  # [leg]: the release plus the running before this track, or a pin's time
    tail: Ints  # [leg]: from this departure to the destination, without waiting
    latest: Ints  # [leg]: the last departure that a pin or the slots leave it, or NEVER
    final: Ints  # The legs that end a journey.
    arrived: Ints  # [order]: the last arrival of its wagons that are history, or -NEVER
    open_pins: tuple[OpenPin, ...]
    horizon: int  # The closed times are known for the departures up to here.

    @property
    def track_count(self) -> int:
        return len(self.problem_track)

    def span(self, track: int) -> slice:
        first, last = self.legs.tracks["first_leg"][track : track + 2].tolist()
        return slice(first, last)

    @cached_property
    def has_meets(self) -> bool:
        return bool((self.legs.tracks["opposite"] != NONE).any())

    @property
    def beyond_repair(self) -> bool:
        """Whether there are rules that mending the bad orders alone would not meet."""
        return self.has_meets or bool(self.open_pins)

    def admits(self, departures: Ints) -> bool:
        """Whether a schedule that is valid track by track also keeps to pins, meets and horizon."""
        return bool(
            (departures <= self.latest).all()
            and departures.max() <= self.horizon
            and all((departures[legs] == time).sum() >= n for legs, time, n in self.open_pins)
            and not any(self._meet_on(track, departures) for track in self.single_links)
        )

    @cached_property
    def single_links(self) -> list[int]:
        """One direction of each single link that is used both ways."""
        opposite = self.legs.tracks["opposite"]
        return [int(track) for track in np.flatnonzero(opposite > np.arange(len(opposite)))]

    @cached_property
    def neighbours(self) -> nx.Graph[int]:
        """Tracks are linked where a wagon goes on from one to the other, or they share rails."""
        legs, count = self.legs, self.track_count
        arriving = np.flatnonzero(legs.onward[FORWARD] != NONE)
        pairs = np.unique(legs.track[arriving] * count + legs.track[legs.onward[FORWARD, arriving]])
        graph: nx.Graph[int] = nx.empty_graph(count)
        graph.add_edges_from(divmod(pair, count) for pair in pairs.tolist())
        graph.add_edges_from((t, int(legs.tracks["opposite"][t])) for t in self.single_links)
        return graph

    def _meet_on(self, track: int, departures: Ints) -> bool:
        running, other = self.legs.tracks["running"], self.legs.tracks["opposite"][track]
        own, opposing = departures[self.span(track)], np.sort(departures[self.span(other)])
        arrived = np.searchsorted(opposing, own - running[other], "right")
        return bool((arrived < np.searchsorted(opposing, own + running[track])).any())

    def with_limits(self, most: Ints) -> Instance:
        """The same with at `most[track]` trains to come on each track; NEVER for any number."""
        return replace(self, legs=self.legs._replace(tracks=with_limits(self.legs.tracks, most)))

    def stopped_by(self, flag: Ints) -> Instance:
        """The same, with loops that end once `flag[0]` is set."""
        return replace(self, legs=self.legs._replace(stop=flag))

    @cached_property
    def double_tracked(self) -> Instance:
        """The same with no single links."""
        tracks = self.legs.tracks.copy()
        tracks["opposite"] = NONE
        return replace(self, legs=self.legs._replace(tracks=tracks))

    def without_convoys(self) -> Instance:
        """For deadlines or fixed legs under which a convoy need not keep its order."""
        return replace(self, legs=self.legs._replace(ahead=np.zeros_like(self.legs.ahead)))

    def fixing(self, legs: Ints, departures: Ints) -> Instance:
        """The same with these legs pinned to their `departures[leg]`."""
        return self.confining(legs, departures[legs], departures[legs])

    def confining(self, legs: Ints, earliest: Ints, latest: Ints) -> Instance:
        """The same with each of these legs leaving from its `earliest` to its `latest` time."""
        first, last = self.head.copy(), self.latest.copy()
        first[legs], last[legs] = np.maximum(first[legs], earliest), np.minimum(last[legs], latest)
        return replace(self.without_convoys(), head=first, latest=last)

    def train_counts(self, departures: Ints) -> Ints:
        """The trains to come on each track."""
        track, time = self.legs.track, departures[np.lexsort((departures, self.legs.track))]
        starts = np.flatnonzero(np.append(True, (np.diff(time) != 0) | (np.diff(track) != 0)))
        trains = -(-np.diff(starts, append=len(time)) // self.legs.tracks["size"][track[starts]])
        return np.bincount(track[starts], trains).astype(np.int64)

    def departures_in(self, schedule: Schedule) -> Ints:
        """The departure of each leg in a valid schedule."""
        position = np.zeros(len(self.problem.tracks), np.int64)
        position[self.problem_track] = np.arange(self.track_count)
        rows = np.lexsort((schedule.departure, schedule.order, position[schedule.track]))
        rows = rows[~schedule.history[rows]]
        return self.seated(np.repeat(schedule.departure[rows], schedule.wagons[rows]))

    def seated(self, times: Ints) -> Ints:
        """Each leg's departure, from `times` that are sorted by track, order and time.

        An order's wagons leave in the order in which they are ready.
        """
        departures, track, parts = (
            np.empty_like(self.order),
            self.legs.track,
            self.problem.plan_parts,
        )
        if not parts.history and not parts.pinned:
            departures[np.lexsort((self.order, track))] = times
            return departures
        ready, onward = self.head.copy(), self.legs.onward[FORWARD]
        for index in range(self.track_count):
            span = self.span(index)
            departures[span.start + np.lexsort((ready[span], self.order[span]))] = times[span]
            going_on = span.start + np.flatnonzero(onward[span] != NONE)
            ready[onward[going_on]] = departures[going_on] + self.legs.tracks["crossing"][index]
        for leg in np.flatnonzero((self.head == self.latest) & (departures != self.head)).tolist():
            self._swap_into_pin(leg, departures)
        return departures

    def _swap_into_pin(self, leg: int, departures: Ints) -> None:
        """Swap journeys with a like wagon that leaves at this leg's pinned time."""
        alike = (self.order == self.order[leg]) & (self.legs.track == self.legs.track[leg])
        others = np.flatnonzero(
            alike & (departures == self.head[leg]) & (departures != self.latest)
        )
        if departures[leg] != self.head[leg] and len(others):
            pair = np.array([leg, others[0]])
            while (self.legs.onward[BACKWARD, pair] != NONE).all():
                pair = self.legs.onward[BACKWARD, pair]
            while (pair != NONE).all():
                departures[pair], pair = departures[pair[::-1]], self.legs.onward[FORWARD, pair]

    def schedule(self, departures: Ints) -> Schedule:
        track = self.problem_track[self.legs.track]
        return schedule_from_wagons(self.problem, self.order, track, departures)

    def completion(self, departures: Ints) -> Ints:
        """Each order's last arrival; -NEVER for one that no longer counts."""
        completion = np.full(len(self.problem.orders), -NEVER)
        np.maximum.at(completion, self.order[self.final], self._arrivals(departures))
        return completion

    def objective(self, departures: Ints) -> int:
        ticks, order = self.problem.ticks, self.order[self.final]
        return int((ticks.weight[order] * (self._arrivals(departures) - ticks.due[order])).max())

    def makespan(self, departures: Ints) -> int:
        return int(self._arrivals(departures).max())

    def _arrivals(self, departures: Ints) -> Ints:
        """For each final leg. A late train of the past may bring its order's last wagon."""
        final = self.final
        arrivals: Ints = departures[final] + self.tail[final]
        return arrivals.clip(min=self.arrived[self.order[final]])

    def deadlines(self, most: int, end: int = NEVER) -> Ints:
        """Each order's last arrival that keeps w·L ≤ `most`, and is not after `end`."""
        ticks = self.problem.ticks
        return (ticks.due + most // ticks.weight).clip(max=end)

    def windows(self, deadlines: Ints) -> Windows:
        """The paper's intervals: from the head, to the last moment that meets the deadline."""
        count, trains = len(self.order), int(self.legs.tracks["first_train"][-1])
        windows = windows_in(np.full(6 * count + 2 * trains, -NEVER), count)
        windows.time[FORWARD] = self.head
        windows.time[BACKWARD] = np.maximum(self.tail - deadlines[self.order], -self.latest)
        windows.first_train[:] = 0
        return windows
