"""Turns a problem into arrays. Every rule of the model enters the solver here."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railsched.model.numbers import Ints
from railsched.model.problem import Problem
from railsched.solver.arrays.closed_times import ClosedTimes, affordable_horizon, closed_times
from railsched.solver.arrays.instance import Instance, OpenPin
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import TRACK, Legs, with_limits
from railsched.solver.arrays.wagons import fleet_of


def build_instance(problem: Problem) -> Instance:
    """The wagons that have yet to travel, of which there must be some. Takes O(n log n) for n legs.

    Repeats without end are listed up to a horizon that costs little.
    """
    ticks, fleet = problem.ticks, fleet_of(problem)
    # Legs are first made wagon by wagon, and then sorted by track.
    lengths = np.array([len(route) for route in ticks.routes])
    route = ticks.route[fleet.order]
    hops = lengths[route] - fleet.hops_done
    first_leg = np.cumsum(hops) - hops
    wagon = np.repeat(np.arange(len(hops)), hops)
    index, first = np.arange(len(wagon)), first_leg[wagon]
    last = first + hops[wagon] - 1
    next_hop = (np.cumsum(lengths) - lengths)[route] + fleet.hops_done
    route_tracks = np.fromiter(chain.from_iterable(ticks.routes), np.int64)
    own_track = route_tracks[(next_hop - first_leg)[wagon] + index]

    loads = np.bincount(own_track, minlength=len(problem.tracks))
    used = [track for track in _in_travel_order(route_tracks, lengths) if loads[track]]
    position = np.full(len(problem.tracks), NONE)
    position[used] = np.arange(len(used))
    horizon = affordable_horizon(problem)
    closed = closed_times(problem, [problem.tracks[track] for track in used], horizon)
    tracks = _track_table(problem, used, position, loads, closed)
    track = position[own_track]

    crossing = tracks["crossing"][track]
    done = np.cumsum(crossing) - crossing  # May wrap around; the differences below are still right.
    head = (fleet.ready - done[first_leg])[wagon] + done
    tail = (done + tracks["running"][track])[last] - done
    latest = np.array([times.last_departure for times in closed])[track]
    for pinned, pinned_track, departure in fleet.fixed:
        own = slice(first_leg[pinned], first_leg[pinned] + hops[pinned])
        leg = own.start + int(np.argmax(own_track[own] == pinned_track))
        then = departure + done[own] - done[leg]
        head[leg : own.stop] = np.maximum(head[leg : own.stop], then[leg - own.start :])
        latest[leg] = min(latest[leg], departure)

    by_track = np.argsort(track.astype(np.int16), kind="stable")
    place = np.empty_like(by_track)
    place[by_track] = index
    following = np.where(index < last, np.roll(place, -1), NONE)[by_track]
    preceding = np.where(index > first, np.roll(place, 1), NONE)[by_track]
    track, wagon = track[by_track], wagon[by_track]
    tracks["linked"][track[(following != NONE) | (preceding != NONE)]] = 1
    legs = Legs(
        tracks,
        both_sides([times.ranges for times in closed]),
        track,
        np.stack([following, preceding]),
        np.stack([fleet.ahead[wagon], fleet.behind[wagon]]),
        np.stack([streams(track, preceding), streams(track, following)]),
        np.zeros(1, np.int64),
    )
    order = fleet.order[wagon]
    return Instance(
        problem,
        legs,
        problem_track=np.array(used),
        order=order,
        head=head[by_track],
        tail=tail[by_track],
        latest=latest[by_track],
        final=np.flatnonzero(following == NONE),
        arrived=fleet.arrived,
        open_pins=tuple(
            OpenPin(np.flatnonzero((order == pin.order) & (track == position[pin.track])), *pin[2:])
            for pin in fleet.open_pins
        ),
        horizon=horizon,
    )


def with_horizon(instance: Instance, horizon: int) -> Instance:
    """The same legs, with repeats listed at least up to `horizon`."""
    if horizon <= instance.horizon:
        return instance
    problem, tracks = instance.problem, instance.legs.tracks.copy()
    closed = closed_times(problem, [problem.tracks[t] for t in instance.problem_track], horizon)
    tracks["first_closure"][1:] = np.cumsum([len(times.ranges) for times in closed])
    legs = instance.legs._replace(tracks=tracks, closed=both_sides([t.ranges for t in closed]))
    return replace(instance, legs=legs, horizon=horizon)


def _in_travel_order(route_tracks: Ints, lengths: Ints) -> list[int]:
    """Routes in a tree never turn back, so tracks that feed each other form no cycle."""
    ends, most = np.cumsum(lengths), int(route_tracks.max()) + 1
    pairs = pd.unique(np.delete(route_tracks * most + np.roll(route_tracks, -1), ends - 1))
    feeds: nx.DiGraph[int] = nx.DiGraph()
    feeds.add_nodes_from(route_tracks[ends - 1].tolist())
    feeds.add_edges_from(divmod(pair, most) for pair in pairs.tolist())
    return list(nx.lexicographical_topological_sort(feeds))


def streams(track: Ints, source: Ints) -> Ints:
    """`Legs.stream` for one side, given the leg that each comes from."""
    key = track * (int(track.max()) + 2) + np.where(source == NONE, 0, track[source] + 1)
    kind, kinds = pd.factorize(key, sort=True)
    counts = np.bincount(kind, minlength=len(kinds))
    starts: Ints = (np.cumsum(counts) - counts)[kind]
    return starts


def _track_table(
    problem: Problem, used: list[int], position: Ints, loads: Ints, closed: list[ClosedTimes]
) -> NDArray[Any]:
    scale, table = problem.ticks.scale, np.zeros(len(used) + 1, TRACK)
    gone = Counter(ends for ends, _ in {(r.ends, r.train) for r in problem.plan_parts.history})
    table["first_leg"][1:] = np.cumsum(loads[used])
    table["first_closure"][1:] = np.cumsum([len(times.ranges) for times in closed])
    table["opposite"] = NONE
    most = []
    for row, index in zip(table, used, strict=False):
        track = problem.tracks[index]
        limit = problem.train_limit(track, problem.ticks.loads[index])
        most.append(NEVER if limit is None else limit - gone[track.ends])
        row["size"] = min(track.train_size, loads[index])
        # A slot takes one train, even where the headway would let several leave at once.
        row["headway"] = max(int(track.headway * scale), bool(problem.slots_on(track.ends)))
        row["running"] = int(track.running_time * scale)
        row["crossing"] = row["running"] + int(problem.transfer_at(track.destination) * scale)
        if track.single:
            row["opposite"] = position[problem.track_index[track.destination, track.origin]]
    table["linked"] = table["opposite"] != NONE
    return with_limits(table, np.array(most))


def both_sides(ranges: list[Ints]) -> Ints:
    """`Legs.closed`, from each track's rows [first, last]."""
    backward = [-own[::-1, ::-1] for own in ranges]
    return np.array([np.concatenate(ranges).T, np.concatenate(backward).T], np.int64, order="C")
