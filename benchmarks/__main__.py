"""Runs the benchmarks. Run nothing else on the machine meanwhile."""

from __future__ import annotations

import argparse
import logging
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import cases, causes, dashboard, fewest, replanning, sharing, slider, suites
from railsched.solver.compiled import loader


def main() -> None:
    def chosen(count: int) -> Iterator[cases.Case]:
        if given.folder:
            found = cases.in_folder(given.folder)
            return (case for case in found if len(case.problem.orders) <= given.most_orders)
        return cases.generated(range(first, first + count), given.most_orders)

    def seeds() -> range:
        return range(first, first + given.seeds)

    def single_track() -> None:
        lines = list(chosen(0) if given.folder else cases.on_single_track(seeds()))
        suites.quality(lines)
        if given.peer_limit:
            suites.against_peers(lines, given.peer_limit)

    runs: dict[str, Callable[[], None]] = {
        "quality": lambda: suites.quality(chosen(given.seeds)),
        "harder": lambda: suites.quality(cases.harder(range(first, first + given.seeds // 2))),
        "congested": lambda: suites.quality(cases.congested(seeds())),
        "largest": lambda: suites.quality(cases.largest(seeds()), 30),
        "peers": lambda: suites.against_peers(chosen(2), given.peer_limit),
        "fewest": lambda: fewest.fewest_trains(chosen(1), given.peer_limit),
        "single-track": single_track,
        "slots": lambda: suites.quality(cases.with_hourly_slots(chosen(given.seeds))),
        "replanning": replanning.one_new_order,
        "causes": lambda: causes.causes(c for c in chosen(1) if len(c.problem.orders) <= 1000),
        "two-stations": suites.two_stations,
        "limits": suites.time_limits,
        "reading": suites.reading,
        "sweeps": suites.sweeps,
        "sharing": sharing.measure,
        "slider": lambda: slider.side_by_side(given.beside),
        "dashboard": dashboard.measure,
    }
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(runs)}; all if none")
    parser.add_argument("--folder", type=Path, help="cases to use, one subfolder each")
    parser.add_argument("--beside", type=Path, help="another checkout, for the slider")
    parser.add_argument("--seeds", type=int, default=6, help="generated cases of each shape")
    parser.add_argument("--most-orders", type=int, default=20_000, help="skip larger shapes")
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--peer-limit", type=float, default=30, metavar="S")
    given = parser.parse_args()
    if unknown := set(given.suites) - runs.keys():
        parser.error(f"no such suite: {', '.join(unknown)}")
    first = given.first_seed
    logging.disable(logging.WARNING)
    loader.compile_now()
    for name in given.suites or runs:
        print(f"\n## {name}")
        runs[name]()
    if sys.platform == "linux":
        import resource  # noqa: PLC0415 (not on Windows)

        print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")


main()
