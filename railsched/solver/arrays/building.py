"""Turns a problem into arrays. Every rule of the model enters the solver here."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.model.timetable import closed_departures
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import TRACK, Legs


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
    crossing = tracks["crossing"][track]
    done = np.cumsum(crossing) - crossing  # May wrap around; the differences below are still right.
    head = ticks.release[order] + done - done[first]
    tail = done[last] + crossing[last] - done - int(problem.transfer * ticks.scale)

    by_track = np.argsort(track, kind="stable")
    place = np.empty_like(by_track)
    place[by_track] = index
    following = np.where(index < last, np.roll(place, -1), NONE)[by_track]
    preceding = np.where(index > first, np.roll(place, 1), NONE)[by_track]
    track, wagon = track[by_track], wagon[by_track]
    tracks["linked"][track[(following != NONE) | (preceding != NONE)]] = 1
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


def _track_table(problem: Problem, used: list[int]) -> tuple[NDArray[Any], Ints]:
    scale = problem.ticks.scale
    rows: list[tuple[int, ...]] = []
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
        rows.append((leg, train, len(forward), size, headway, limit, crossing, counted, exact, 0))
        leg, train = leg + load, train + (limit if counted else 0)
        closed = closed_departures(problem, track)
        forward += closed
        backward += [(-last, -first) for first, last in reversed(closed)]
    rows.append((leg, train, len(forward), 0, 0, 0, 0, 0, 0, 0))
    sides = np.array([forward, backward], np.int64).reshape(2, -1, 2).transpose(0, 2, 1)
    return np.array(rows, TRACK), sides.copy()
