"""Runs the benchmarks. Run nothing else on the machine meanwhile."""

from __future__ import annotations

import argparse
import logging
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import cases, suites
from railsched.solver.compiled import loader


def main() -> None:
    def chosen(seeds: int) -> Iterator[cases.Case]:
        if given.folder:
            return cases.in_folder(given.folder)
        return cases.generated(range(first, first + seeds), given.most_orders)

    def dashboard() -> None:
        from benchmarks.dashboard import measure  # noqa: PLC0415 (needs Playwright)

        measure()

    runs: dict[str, Callable[[], None]] = {
        "quality": lambda: suites.quality(chosen(given.seeds)),
        "harder": lambda: suites.quality(cases.harder(range(first, first + given.seeds // 2))),
        "peers": lambda: suites.against_peers(chosen(2), given.peer_limit),
        "two-stations": suites.two_stations,
        "limits": suites.time_limits,
        "reading": suites.reading,
        "sweeps": suites.sweeps,
        "dashboard": dashboard,
    }
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(runs)}; all if none")
    parser.add_argument(
        "--folder", type=Path, help="cases for quality and peers, one subfolder each"
    )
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
