"""The measurements that need no browser. Each prints Markdown tables."""

from __future__ import annotations

import statistics
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from benchmarks import peers
from benchmarks.cases import Case
from railsched import load, solve
from railsched.analysis.batch import Outcome, solve_all
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.io.source import File
from railsched.io.writers import to_csv, to_workbook
from railsched.model.generator import random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario
from railsched.solver.solve import solve_objective

_T = TypeVar("_T")
_RULES: dict[str, dict[str, Any]] = {
    "full": {},
    "3 spare": {"spare": 3},
    "300 spare": {"spare": 300},
    "flexible": {"trains": "flexible"},
}


def timed(call: Callable[[], _T]) -> tuple[_T, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def row(*cells: Any) -> None:
    texts = (
        f"{cell:.3g}"
        if isinstance(cell, float) and abs(cell) < 100
        else str(round(cell) if isinstance(cell, float) else cell)
        for cell in cells
    )
    print(f"| {' | '.join(texts)} |", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def quality(cases: Iterable[Case], longer: float = 60) -> None:
    """The limit is 10 s up to 1,000 orders and `longer` beyond. `first` is a solve with no time."""
    header("case", "first (s)", "objective", "bound", "best known", "time (s)", "makespan proven")
    families: dict[str, list[tuple[bool, float, float]]] = {}
    for case in cases:
        first = timed(partial(solve, case.problem, 0))[1]
        result, seconds = timed(
            partial(solve, case.problem, 10 if len(case.problem.orders) <= 1000 else longer)
        )
        known = "" if case.best_known is None else case.best_known
        if case.best_known is not None and result.objective > case.best_known:
            known = f"{known} (MISSED)"
        row(
            case.name,
            first,
            result.objective,
            result.lower_bound,
            known,
            seconds,
            result.makespan_proven,
        )
        gap = result.objective - result.lower_bound
        families.setdefault(case.family, []).append((result.status == "optimal", seconds, gap))
    header(
        "family",
        "cases",
        "proven",
        "proven within 1 s",
        "median (s)",
        "slowest proof (s)",
        "largest gap",
    )
    for family, runs in families.items():
        proofs = [seconds for proven, seconds, _ in runs if proven]
        median = statistics.median(seconds for _, seconds, _ in runs)
        quick = sum(seconds <= 1 for seconds in proofs)
        row(
            family,
            len(runs),
            len(proofs),
            quick,
            median,
            max(proofs, default=""),
            max(run[2] for run in runs),
        )


def against_peers(cases: Iterable[Case], time_limit: float) -> None:
    """Peers only minimise the lateness, so the ratio is to our time for that alone."""
    its = "peer", "its objective", "its bound", "proven", "its time (s)"
    header("case", *its, "our objective", "proven", "our time (s)", "whole solve (s)", "ratio")
    ratios: dict[str, list[tuple[float, float]]] = {}
    for case in cases:
        problem, ticks = case.problem, case.problem.ticks
        job_shop = ticks.weight.max() == 1 and not any(
            track.train_size > 1 or track.single for track in problem.tracks
        )
        if not (len(problem.orders) <= 200 or (job_shop and problem.trains == "full")):
            continue
        name, peer = (
            ("PyJobShop", peers.py_job_shop) if job_shop else ("CP-SAT", peers.textbook_cp_sat)
        )
        theirs = peer(problem, time_limit)
        ours, seconds = timed(partial(solve_objective, problem, time_limit, threading.Event()))
        proven = ours.status == "optimal"
        whole = timed(partial(solve, problem, time_limit))[1] if proven else seconds
        if theirs.objective is not None and (
            theirs.objective < ours.lower_bound or ours.objective < theirs.bound
        ):
            raise SystemExit(f"{case.name}: {name} disagrees, with {theirs} against {ours}")
        needs = theirs.seconds if theirs.proven else time_limit
        ratios.setdefault(name, []).append((needs / seconds, needs / whole))
        row(case.name, name, *theirs, ours.objective, proven, seconds, whole, needs / seconds)
    header("peer", "cases", "geometric mean of the ratios", "least ratio", "mean to whole solves")
    for name, pairs in ratios.items():
        alone, in_all = zip(*pairs, strict=True)
        means = statistics.geometric_mean(alone), statistics.geometric_mean(in_all)
        row(name, len(pairs), means[0], min(alone), means[1])


def two_stations() -> None:
    header("rule", "load", "k", "10,000 orders (s)", "100,000 orders (s)", "ratio", "proven")
    for load_factor, size in ((0.9, 5), (1.1, 5), (0.9, 1)):
        problems = [
            random_problem("line", 2, n, size, load=load_factor, weighted=True)
            for n in (10_000, 100_000)
        ]
        for name, rule in _RULES.items():
            runs = [timed(partial(solve, replace(problem, **rule), 60)) for problem in problems]
            (_, small), (_, large) = runs
            row(
                name,
                load_factor,
                size,
                small,
                large,
                large / small,
                all(r.status == "optimal" for r, _ in runs),
            )


def time_limits() -> None:
    header("case", "limit (s)", "took (s)", "status")
    crowded: dict[str, Any] = {"load": 1.6, "spare": 2}
    problems = {
        "400 orders": random_problem("line", 10, 400, 2, **crowded),
        "4,000 orders": random_problem("line", 14, 4000, 2, **crowded),
        "20,000 orders": random_problem("tree", 50, 20_000, 60, **crowded),
        "20,000 orders, fewest": random_problem("tree", 50, 20_000, 60, trains="fewest"),
        "100,000 orders": random_problem("line", 3, 100_000, 3, **crowded),
        "5,000 orders, 1,000 stations": random_problem("tree", 1000, 5000, 20),
        "1,000,000 wagons, 5 tracks": random_problem("line", 6, 4000, 50, most_wagons=490),
        "300 spare trains": random_problem("line", 2, 100_000, 5, weighted=True, spare=300),
    }
    for name, problem in problems.items():
        for limit in (0.2, 2, 5):
            result, seconds = timed(partial(solve, problem, limit))
            row(name, limit, seconds, result.status)


def reading() -> None:
    header("file", "20,000 rows (s)", "200,000 rows (s)")
    network, start = (
        File("network", b"from,to,p,delta,k,alpha\nA,B,9,20,5,1\nB,C,9,20,5,1\n"),
        datetime(2026, 1, 1),
    )
    forms: dict[str, tuple[Callable[[int], Any], Callable[[pd.DataFrame], bytes]]] = {
        "CSV, numbers": (int, to_csv),
        "CSV, decimal commas": (lambda i: i / 8, partial(to_csv, semicolons=True)),
        "CSV, day-first dates": (
            lambda i: f"{start + timedelta(minutes=i):%d.%m.%Y %H:%M}",
            to_csv,
        ),
        "CSV, serial dates": (lambda i: round(46000 + i / 1440, 5), to_csv),
        "CSV, seconds and UTC offsets": (
            lambda i: f"{start + timedelta(seconds=61 * i):%Y-%m-%dT%H:%M:%S}+01:00",
            to_csv,
        ),
        "CSV, date and time apart, and a customer": (
            lambda i: f"{start + timedelta(minutes=i):%d.%m.%Y %H:%M}",
            lambda f: to_csv(
                f.drop(columns="release").assign(
                    date=f["release"].str[:10], time=f["release"].str[11:], customer="c" + f["id"]
                )
            ),
        ),
        "xlsx, ISO dates": (
            lambda i: f"{start + timedelta(minutes=i):%Y-%m-%d %H:%M}",
            lambda f: to_workbook({"Orders": f}),
        ),
    }
    for name, (release, write) in forms.items():
        seconds = []
        for count in (20_000, 200_000):
            rows = [(f"o{i}", "A", "BC"[i % 2], release(i), 1 + i % 3) for i in range(count)]
            frame = pd.DataFrame(rows, columns=["id", "origin", "destination", "release", "weight"])
            seconds.append(timed(partial(load, network, File("orders", write(frame))))[1])
        row(name, *seconds)


def sweeps() -> None:
    header("10 × 10 sweep of k and α, 100 orders", "time (s)", "proven")
    for stations in (3, 8):
        problem = random_problem("line" if stations == 3 else "tree", stations, 100, 3)
        scenario = Scenario("sweep", laid_out(problem.tracks), problem.tracks, problem.orders)
        sweep = Sweep(scenario, (parse_axis("k", "1:10"), parse_axis("alpha", "5:50:5")))
        began = time.perf_counter()
        outcomes = dict(solve_all(sweep.variants(), 2, threading.Event()))
        seconds = time.perf_counter() - began
        row(
            f"{stations} stations",
            seconds,
            sum(isinstance(one, Outcome) and one.proven for one in outcomes.values()),
        )
