"""The problem as flat integer arrays. A leg is one wagon on one track.

Tracks are numbered in the direction of travel (a topological order), and each track's legs lie
side by side. Arrays with a leading axis of 2 hold a FORWARD side and a BACKWARD side, on which
time is negated and everything runs in reverse, so that one piece of code moves both ends of a
window.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from railsched.model.numbers import Ints
from railsched.model.problem import Problem, Track
from railsched.model.schedule import Schedule, schedule_from_wagons
from railsched.solver.algorithm1 import Line
from railsched.solver.primitives import NEVER, kernel, leaf

FORWARD, BACKWARD = 0, 1
NONE = -1

# Columns of `Legs.tracks`. A last row closes the three ranges.
FIRST_LEG, FIRST_TRAIN, FIRST_CLOSURE, SIZE, HEADWAY, LIMIT, CROSSING = range(7)
COUNTED, EXACT, LINKED = range(7, 10)


class Legs(NamedTuple):
    """What never changes during a solve.

    CROSSING is p plus the transfer time. COUNTED says that the train rule can bind on a track,
    EXACT that it fixes the number of trains, LINKED that it shares a wagon with another track.
    """

    tracks: Ints
    closed: Ints  # [side, from or to, closure]
    track: Ints  # [leg]
    onward: Ints  # [side, leg]: the same wagon's next leg, or NONE
    ahead: Ints  # [side, leg]: how many wagons of its convoy go before it
    stream: Ints  # [side, leg]: where the wagons that come from the same track start in `queue`
    stop: Ints  # Set to 1 from another thread to end every loop soon.


class Windows(NamedTuple):
    """What is known under one target. All four only grow, and are views of `cells`."""

    cells: Ints
    time: Ints  # [side, leg]: the earliest departure
    slot: Ints  # [side, leg]: the first possible train
    queue: Ints  # [side, place]: the earliest that a stream's i-th wagon, whichever, is ready
    train: Ints  # [side, train]: its earliest departure


@kernel
def windows_in(cells: Ints, legs: int) -> Windows:
    return Windows(
        cells,
        cells[: 2 * legs].reshape(2, legs),
        cells[2 * legs : 4 * legs].reshape(2, legs),
        cells[4 * legs : 6 * legs].reshape(2, legs),
        cells[6 * legs :].reshape(2, (len(cells) - 6 * legs) // 2),
    )


@kernel
def line_of(legs: Legs, track: int, side: int) -> Line:
    row = legs.tracks[track]
    first, last = row[FIRST_CLOSURE], legs.tracks[track + 1, FIRST_CLOSURE]
    closed = legs.closed[side]
    return Line(row[SIZE], row[HEADWAY], row[LIMIT], closed[0, first:last], closed[1, first:last])


@leaf
def crossing_to(legs: Legs, side: int, leg: int, onward: int) -> int:
    """The least time between a leg's departure and that of the next on this side."""
    return int(legs.tracks[legs.track[leg if side == FORWARD else onward], CROSSING])


@dataclass(frozen=True, eq=False)
class Instance:
    """`Legs`, and the way from targets to windows and from departures back to orders.

    Objectives here are whole: ticks of weight times ticks of time.
    """

    problem: Problem
    legs: Legs
    problem_track: Ints  # [track]
    order: Ints  # [leg]
    head: Ints  # [leg]: the release plus the running before this track
    tail: Ints  # [leg]: from this departure to the destination, without waiting
    final: Ints  # The legs that end a journey.

    @property
    def track_count(self) -> int:
        return len(self.problem_track)

    def span(self, track: int) -> slice:
        first, last = self.legs.tracks[track : track + 2, FIRST_LEG].tolist()
        return slice(first, last)

    def departures_in(self, schedule: Schedule) -> Ints:
        """The departure of each leg in a valid schedule."""
        position = np.zeros(len(self.problem.tracks), np.int64)
        position[self.problem_track] = np.arange(self.track_count)
        rows = np.lexsort((schedule.departure, schedule.order, position[schedule.track]))
        departures = np.empty_like(self.order)
        departures[np.lexsort((self.order, self.legs.track))] = np.repeat(
            schedule.departure[rows], schedule.wagons[rows]
        )
        return departures

    def schedule(self, departures: Ints) -> Schedule:
        track = self.problem_track[self.legs.track]
        return schedule_from_wagons(self.problem, self.order, track, departures)

    def completion(self, departures: Ints) -> Ints:
        completion = np.full(len(self.problem.orders), -NEVER)
        final = self.final
        np.maximum.at(completion, self.order[final], departures[final] + self.tail[final])
        return completion

    def objective(self, departures: Ints) -> int:
        ticks, final = self.problem.ticks, self.final
        order = self.order[final]
        lateness = departures[final] + self.tail[final] - ticks.due[order]
        return int((ticks.weight[order] * lateness).max())

    def makespan(self, departures: Ints) -> int:
        return int((departures[self.final] + self.tail[self.final]).max())

    def deadlines(self, most: int, end: int = NEVER) -> Ints:
        """Each order's last arrival that keeps w·L ≤ `most`, and is not after `end`."""
        ticks = self.problem.ticks
        return (ticks.due + most // ticks.weight).clip(max=end)

    def windows(self, deadlines: Ints) -> Windows:
        """The paper's intervals: from the head, to the last moment that meets the deadline."""
        count, trains = len(self.order), int(self.legs.tracks[-1, FIRST_TRAIN])
        windows = windows_in(np.full(6 * count + 2 * trains, -NEVER), count)
        windows.time[FORWARD] = self.head
        windows.time[BACKWARD] = self.tail - deadlines[self.order]
        windows.slot[:] = 0
        return windows


def build_instance(problem: Problem) -> Instance:
    ticks = problem.ticks
    used = _in_travel_order(ticks.routes)
    position = np.zeros(len(problem.tracks), np.int64)
    position[used] = np.arange(len(used))
    tracks, closed = _track_table(problem, used)

    # Legs are first made wagon by wagon, and then sorted by track.
    wagon_order, ahead, behind = _convoys(problem)
    lengths = np.array([len(route) for route in ticks.routes])
    route_start = np.cumsum(lengths) - lengths
    route_tracks = position[np.concatenate(ticks.routes)]
    hops = lengths[ticks.route[wagon_order]]
    wagon = np.repeat(np.arange(len(hops)), hops)
    first = (np.cumsum(hops) - hops)[wagon]
    last = first + hops[wagon] - 1
    index, order = np.arange(len(wagon)), wagon_order[wagon]
    track = route_tracks[route_start[ticks.route[order]] + index - first]
    crossing = tracks[track, CROSSING]
    done = np.cumsum(crossing) - crossing  # May wrap around; the differences below are still right.
    head = ticks.release[order] + done - done[first]
    tail = done[last] + crossing[last] - done - int(problem.transfer * ticks.scale)

    by_track = np.argsort(track, kind="stable")
    place = np.empty_like(by_track)
    place[by_track] = index
    following = np.where(index < last, np.roll(place, -1), NONE)[by_track]
    preceding = np.where(index > first, np.roll(place, 1), NONE)[by_track]
    track, wagon = track[by_track], wagon[by_track]
    tracks[track[(following != NONE) | (preceding != NONE)], LINKED] = 1
    legs = Legs(
        tracks,
        closed,
        track,
        np.stack([following, preceding]),
        np.stack([ahead[wagon], behind[wagon]]),
        np.stack([_streams(track, preceding), _streams(track, following)]),
        np.zeros(1, np.int64),
    )
    final = np.flatnonzero(following == NONE)
    return Instance(
        problem, legs, np.array(used), order[by_track], head[by_track], tail[by_track], final
    )


def _in_travel_order(routes: list[tuple[int, ...]]) -> list[int]:
    """Routes in a tree never turn back, so tracks that feed each other form no cycle."""
    feeds: nx.DiGraph[int] = nx.DiGraph()
    feeds.add_nodes_from(sorted({route[0] for route in routes}))
    feeds.add_edges_from(sorted({pair for route in routes for pair in pairwise(route)}))
    return list(nx.lexicographical_topological_sort(feeds))


def _convoys(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """Each wagon's order, and how many of its convoy go before it and after it.

    A convoy's wagons share route and weight, and are due in the order of their release. Where
    one overtakes another they can swap for the rest of the way, so some optimum keeps the order.
    """
    ticks = problem.ticks
    in_turn = np.lexsort((ticks.due, ticks.release, ticks.weight, ticks.route))
    order = np.repeat(in_turn, ticks.wagons[in_turn])
    joins = (np.diff(ticks.route[order]) == 0) & (np.diff(ticks.weight[order]) == 0)
    joins &= np.diff(ticks.due[order]) >= 0
    starts = np.flatnonzero(np.concatenate([[True], ~joins]))
    sizes = np.diff(starts, append=len(order))
    ahead = np.arange(len(order)) - np.repeat(starts, sizes)
    return order, ahead, np.repeat(sizes, sizes) - 1 - ahead


def _streams(track: Ints, source: Ints) -> Ints:
    key = track * (int(track.max()) + 2) + np.where(source == NONE, 0, track[source] + 1)
    return np.searchsorted(np.sort(key), key)


def _track_table(problem: Problem, used: list[int]) -> tuple[Ints, Ints]:
    scale = problem.ticks.scale
    rows = []
    forward: list[tuple[int, int]] = []
    backward: list[tuple[int, int]] = []
    leg = train = 0
    for index in used:
        track, load = problem.tracks[index], problem.ticks.loads[index]
        size = min(track.train_size, load)
        limit = min(problem.train_limit(track, load) or load, load)
        exact = limit == -(-load // size)
        counted = exact or limit < load
        crossing = int((track.running_time + problem.transfer) * scale)
        headway = int(track.headway * scale)
        rows.append([leg, train, len(forward), size, headway, limit, crossing, counted, exact, 0])
        leg, train = leg + load, train + (limit if counted else 0)
        closed = closed_departures(problem, track)
        forward += closed
        backward += [(-last, -first) for first, last in reversed(closed)]
    rows.append([leg, train, len(forward), 0, 0, 0, 0, 0, 0, 0])
    sides = np.array([forward, backward], np.int64).reshape(2, -1, 2).transpose(0, 2, 1)
    return np.array(rows, np.int64), sides.copy()


def closed_departures(problem: Problem, track: Track) -> list[tuple[int, int]]:
    """The forbidden departure ticks, as closed ranges that neither touch nor overlap."""
    scale = problem.ticks.scale
    merged: list[tuple[int, int]] = []
    for start, end in sorted((c.start, c.end) for c in problem.closures if c.ends == track.ends):
        first, last = int((start - track.running_time) * scale) + 1, int(end * scale) - 1
        if merged and first <= merged[-1][1] + 1:
            first, last = merged[-1][0], max(last, merged.pop()[1])
        merged.append((first, last))
    return merged
