"""How long the search for the cause takes, and how small a cause it finds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from benchmarks.cases import Case
from benchmarks.suites import header, row, timed
from railsched import Closure, Problem, load_example, solve
from railsched.analysis.cause.search import find_reason
from railsched.model.timeform import DAY

_SOLVE_LIMIT = 2


def causes(cases: Iterable[Case]) -> None:
    """Cases that are not proven in 2 s are left out, as their cause is that of a bound."""
    header("case", "solve (s)", "cause (s)", "rules", "due times", "minimal")
    for name, problem in [*_iron_ore_lines(), *((case.name, case.problem) for case in cases)]:
        result, solving = timed(partial(solve, problem, _SOLVE_LIMIT))
        if result.status == "optimal":
            reason, seconds = timed(partial(find_reason, result))
            assert reason is not None
            row(name, solving, seconds, len(reason.rules), len(reason.orders), reason.minimal)


def _iron_ore_lines() -> Iterator[tuple[str, Problem]]:
    line = load_example("iron_ore_line")
    midnight = min(order.release for order in line.orders) // DAY * DAY
    yield "Iron Ore Line", line
    yield "flexible", replace(line, trains="flexible")
    yield "a spare train", replace(line, spare=1)
    for track in line.tracks[::2]:
        night = Closure(*track.ends, midnight + 22 * 60, midnight + 30 * 60, every=DAY, both=True)
        yield (
            f"{track.origin} – {track.destination} closed at night",
            replace(line, closures=(night,)),
        )
