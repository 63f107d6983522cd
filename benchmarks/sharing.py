"""What one user's history and sweep cost that user, and another on the same server."""

from __future__ import annotations

import statistics
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.suites import header, row, timed
from railsched import Order, solve
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.io.examples import example
from railsched.io.storage.store import Store
from railsched.model import edits
from railsched.model.workspace import Work, Workspace
from railsched.ui.session.jobs import BatchJob
from railsched.ui.session.turns import TURNS


def measure() -> None:
    _history()
    _neighbour()


def _history() -> None:
    def edit_cell(index: int, workspace: Workspace) -> Workspace:
        orders = list(workspace.work.current.orders)
        orders[index] = replace(orders[index], weight=2)
        return workspace.do("edit", Work(replace(workspace.work.current, orders=tuple(orders))))

    orders = tuple(Order(str(number), "A", "C", 3 * number) for number in range(20_000))
    first = Workspace(Work(replace(example("three_stations"), orders=orders)))
    header("cell edits of 20,000 orders", "an edit (s)", "a refresh (s)", "an undo after it (s)")
    for count in (2, 100):
        with tempfile.TemporaryDirectory() as folder:
            opened = partial(Store, Path(folder) / "store", "owner", first)
            store = opened()
            saving = [timed(partial(store.update, partial(edit_cell, i)))[1] for i in range(count)]
            store = opened()
            refresh, undo = timed(store.load)[1], timed(partial(store.update, Workspace.undo))[1]
            row(count, statistics.median(saving), refresh, undo)


def _neighbour() -> None:
    line = example("iron_ore_line")

    def slider_solves() -> float:
        seconds = []
        for headway in range(20, 35):
            time.sleep(0.2)
            with TURNS.urgent("planner"):
                problem = edits.set_value(line, "headway", headway).problem
                seconds.append(timed(partial(solve, problem))[1])
        return statistics.median(seconds)

    alone = slider_solves()
    axes = parse_axis("alpha", "1:60"), parse_axis("k", "1:15")
    with TURNS.urgent("neighbour"):
        sweep = BatchJob(Sweep(line, axes).variants(), 2)
    beside = slider_solves()
    sweep.stop.set()
    sweep.wait()
    header("a slider's solve alone (s)", "beside a sweep (s)", "ratio", "points swept meanwhile")
    row(alone, beside, beside / alone, len(sweep.outcomes))
