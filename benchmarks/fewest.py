"""The fewest trains with everything on time, beside a time-indexed CP-SAT model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from benchmarks import peers
from benchmarks.cases import Case
from benchmarks.suites import header, row, timed
from railsched import load_example, solve

_PEER_UP_TO = 400  # Orders. Beyond, its model takes minutes to build.


def fewest_trains(cases: Iterable[Case], peer_limit: float) -> None:
    """Ours has 10 s. The peer is told the target, and is left out if its limit is 0."""
    ours = "target", "trains", "bound", "gap (%)", "time (s)", "trains after 1 s"
    header("case", *ours, "CP-SAT's trains", "its bound", "proven", "its time (s)")
    named = [(case.name, case.problem) for case in cases if case.problem.trains == "full"]
    for name, given in [("Iron Ore Line", load_example("iron_ore_line")), *named]:
        problem = replace(given, trains="fewest")
        result, seconds = timed(partial(solve, problem, 10))
        assert result.target is not None
        assert result.train_bound is not None
        trains, bound = result.train_count, result.train_bound
        early = trains if seconds < 0.9 else solve(problem, 1).train_count
        theirs = None
        if peer_limit and len(problem.orders) <= _PEER_UP_TO:
            theirs = peers.time_indexed_cp_sat(problem, int(result.target), peer_limit)
            if theirs.bound > trains or (theirs.objective or bound) < bound:
                raise SystemExit(f"{name}: CP-SAT disagrees, with {theirs} against {result}")
        gap = 100 * (trains / bound - 1)
        row(name, result.target, trains, bound, gap, seconds, early, *(theirs or [""] * 4))
