"""Seeded random orders and networks."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import networkx as nx

from railsched.model.errors import InputError
from railsched.model.numbers import Number
from railsched.model.problem import Order, Problem, Track, forest, require_connected
from railsched.model.rules import TrainRule

Pattern: TypeAlias = Literal["anywhere", "to hub", "from hub", "end to end"]
Shape: TypeAlias = Literal["line", "tree", "port"]


def random_orders(
    tracks: Sequence[Track],
    count: int,
    span: int,
    *,
    pattern: Pattern = "anywhere",
    hub: str | None = None,
    weighted: bool = False,
    most_wagons: int = 1,
    start: Number = 0,
    seed: int = 0,
) -> list[Order]:
    """Orders released evenly at random over `span`, numbered from 1 in order of release."""
    graph = forest(tracks)
    if not tracks:
        raise InputError("the network has no links yet")
    require_connected(graph)
    chance = random.Random(seed)
    stations = [s for s in graph if pattern != "end to end" or graph.degree[s] == 1]
    hub = hub or str(nx.center(graph)[0])
    others = [station for station in stations if station != hub]
    orders = []
    for number, release in enumerate(sorted(chance.randint(0, span) for _ in range(count)), 1):
        if pattern == "to hub":
            origin, destination = chance.choice(others), hub
        elif pattern == "from hub":
            origin, destination = hub, chance.choice(others)
        else:
            origin, destination = chance.sample(stations, 2)
        weight = chance.choice((1, 1, 1, 2, 3, 5)) if weighted else 1
        wagons = chance.randint(1, most_wagons)
        orders.append(Order(str(number), origin, destination, start + release, weight, wagons))
    return orders


def random_problem(
    shape: Shape,
    stations: int,
    orders: int,
    train_size: int,
    *,
    load: float = 0.9,
    trains: TrainRule = "full",
    spare: int = 0,
    weighted: bool = False,
    most_wagons: int = 1,
    own_due: bool = False,
    seed: int = 0,
) -> Problem:
    """A problem whose busiest track is offered `load` times what it can carry.

    A line has traffic one way, a tree both ways, and a port is a tree with all traffic to its root.
    """
    chance = random.Random(seed)
    headway = chance.choice((20, 30, 40))
    tracks = []
    for i in range(1, stations):
        parent = i - 1 if shape == "line" else chance.randrange(max(0, i - 5), i)
        running = chance.randint(20, 120)
        allowed = running + headway + chance.randint(1, 30)
        tracks.append(Track(f"S{parent}", f"S{i}", running, allowed, train_size, headway))
    grain = 10**6
    drawn = random_orders(
        tracks,
        orders,
        grain,
        pattern="to hub" if shape == "port" else "anywhere",
        hub="S0",
        weighted=weighted,
        most_wagons=most_wagons,
        seed=seed,
    )
    if shape == "line":
        drawn = [_eastbound(order) for order in drawn]
    ticks = Problem(tuple(tracks), tuple(drawn)).ticks
    span = max(ticks.loads) / train_size * headway / load
    for i, allowance in enumerate((ticks.due - ticks.release).tolist()):
        release = round(drawn[i].release * span / grain)
        due = release + round(allowance * chance.uniform(0.8, 2)) if own_due else None
        drawn[i] = replace(drawn[i], release=release, due=due)
    return Problem(tuple(tracks), tuple(drawn), trains, spare)


def _eastbound(order: Order) -> Order:
    origin, destination = sorted((order.origin, order.destination), key=lambda s: int(s[1:]))
    return replace(order, origin=origin, destination=destination)
