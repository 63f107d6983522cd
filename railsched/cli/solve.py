"""`railsched solve`."""

from __future__ import annotations

import json
import sys
from typing import Any

from railsched.analysis.explain import journey
from railsched.analysis.summary import summary_frame, wagon_lists, workbook_frames
from railsched.cli.inputs import read_scenario
from railsched.cli.output import check_out, progress, show, stop_on_interrupt, write, write_tables
from railsched.io.writers import to_workbook
from railsched.model.numbers import readable
from railsched.model.schedule import Result
from railsched.solver.solve import solve


def run(given: Any) -> int:
    """Find the schedule with the least lateness, or fewest trains. Ctrl-C keeps the best so far."""
    check_out(given, ".xlsx", ".html")
    scenario = read_scenario(given)

    def report(best: Result) -> None:
        standing = f"best {readable(best.objective)}, bound {readable(best.lower_bound)}"
        if best.train_bound is not None:
            standing = f"best {best.train_count:,} trains, bound {best.train_bound:,}"
        progress(f"{best.seconds:.0f} s: {standing}")

    with stop_on_interrupt() as stop:
        result = solve(
            scenario.problem,
            given.time_limit,
            prove_makespan=given.prove_makespan,
            on_progress=report if sys.stderr.isatty() else None,
            stop=stop,
        )
    if given.out and given.out.suffix.lower() == ".html":
        from railsched.charts.report import report_html  # noqa: PLC0415 (Plotly is slow to import)

        write(given.out, report_html(scenario, result))
    elif given.out:
        write_tables(
            given,
            wagon_lists(result.schedule),
            lambda: to_workbook(workbook_frames(result), scenario.time_form),
        )
    if given.json:
        show(json.dumps(result.to_dict()))
    else:
        figures = summary_frame(result).itertuples(index=False)
        lines = [f"{name:<32} {value}" for name, value in figures]
        show(*lines, journey(result.schedule).sentence())
    return 0
