"""The problems that are measured: generated ones, or a folder's."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from railsched import Problem, Slot, load
from railsched.model.generator import Shape, random_problem


class Case(NamedTuple):
    name: str
    family: str
    problem: Problem
    best_known: float | None = None


_Size = tuple[Shape, int, int, int]  # With stations, orders and k.
_SHAPES: list[_Size] = [
    ("line", 3, 100, 3),
    ("tree", 8, 150, 3),
    ("line", 6, 200, 5),
    ("line", 8, 300, 1),
    ("port", 10, 400, 8),
    ("tree", 12, 400, 6),
    ("tree", 15, 1000, 20),
    ("tree", 30, 5000, 40),
    ("tree", 50, 20_000, 60),
]
_HARDER: dict[str, dict[str, Any]] = {
    "congested, full": {"load": 1.5},
    "congested, flexible": {"load": 1.5, "trains": "flexible"},
    "one spare train": {"spare": 1},
    "three spare trains, congested": {"spare": 3, "load": 1.3},
    "many wagons, full": {"most_wagons": 4},
    "many wagons, flexible": {"most_wagons": 4, "trains": "flexible", "load": 1.2},
    "own due times, full": {"own_due": True, "weighted": True},
    "own due times, flexible": {
        "own_due": True,
        "weighted": True,
        "trains": "flexible",
        "load": 1.3,
    },
}


def _size_class(problem: Problem) -> str:
    return next(
        (f"up to {n:,} orders" for n in (400, 1000, 5000) if len(problem.orders) <= n),
        "over 5,000 orders",
    )


def generated(seeds: range, most_orders: int) -> Iterator[Case]:
    """Loads alternate between 0.9 and 1.1. The two largest shapes get a third of the seeds."""
    for shape, stations, orders, size in (s for s in _SHAPES if s[2] <= most_orders):
        for seed in seeds if orders < 5000 else seeds[: -(-len(seeds) // 3)]:
            load_factor, weighted = (0.9, 1.1)[seed % 2], orders == 150 and seed % 4 > 1
            problem = random_problem(
                shape, stations, orders, size, load=load_factor, weighted=weighted, seed=seed
            )
            for one in (problem, replace(problem, trains="flexible")):
                yield Case(
                    f"{shape}{stations}-n{orders}-seed{seed} {one.trains}", _size_class(one), one
                )


def harder(seeds: range) -> Iterator[Case]:
    shapes: list[tuple[Shape, int, int]] = [("tree", 200, 2), ("line", 300, 4)]
    for family, settings in _HARDER.items():
        for seed in seeds:
            for shape, orders, size in shapes:
                problem = random_problem(shape, 8, orders, size, seed=seed, **settings)
                yield Case(f"{shape}8-n{orders}-seed{seed} {family}", family, problem)


def congested(seeds: range) -> Iterator[Case]:
    """Eight shapes of up to 400 orders, at three loads and under both rules."""
    shapes: list[_Size] = [*_SHAPES[:6], ("line", 8, 300, 4), ("line", 10, 400, 2)]
    for seed, shape, load_factor in product(seeds, shapes, (1.1, 1.3, 1.6)):
        problem = random_problem(*shape, load=load_factor, seed=seed)
        for one in (problem, replace(problem, trains="flexible")):
            yield Case(f"{shape} seed {seed} {one.trains}", f"load {load_factor}", one)


def largest(seeds: range) -> Iterator[Case]:
    for seed in seeds:
        problem = random_problem(*_SHAPES[-1], load=(0.9, 1.1)[seed % 2], seed=seed)
        yield Case(f"seed {seed}", _size_class(problem), problem)


def on_single_track(seeds: range) -> Iterator[Case]:
    """Trees with traffic both ways, loaded lightly, since meets take most of their capacity."""
    for seed, (stations, orders, size) in product(seeds, ((6, 20, 1), (8, 40, 1), (5, 60, 4))):
        problem = random_problem("tree", stations, orders, size, load=0.2, seed=seed)
        problem = replace(problem, tracks=tuple(replace(t, single=True) for t in problem.tracks))
        yield Case(f"tree{stations}-n{orders}-k{size}-seed{seed}", "single track", problem)


def with_hourly_slots(cases: Iterable[Case]) -> Iterator[Case]:
    for name, family, problem, _ in cases:
        if len(problem.orders) <= 1000:
            start = min(order.release for order in problem.orders) // 60 * 60
            slots = tuple(Slot(*track.ends, start, 60) for track in problem.tracks)
            yield Case(name, family, replace(problem, slots=slots))


def in_folder(folder: Path) -> Iterator[Case]:
    """Subfolders with network.csv and orders.csv; known.csv may pick rules and give best_known."""
    known = {}
    if (folder / "known.csv").exists():
        rows = csv.DictReader((folder / "known.csv").read_text().splitlines())
        known = {(row["case"], row["trains"]): float(row["best_known"]) for row in rows}
    for network in sorted(folder.glob("*/network.csv")):
        problem, name = load(network, network.with_name("orders.csv")), network.parent.name
        for one in (problem, replace(problem, trains="flexible")):
            if not known or (name, one.trains) in known:
                best = known.get((name, one.trains))
                yield Case(f"{name} {one.trains}", _size_class(one), one, best)
