"""`railsched solve`."""

from __future__ import annotations

import json
import sys
from typing import Any

from railsched.analysis.explain import journey
from railsched.analysis.summary import summary_frame, workbook_frames
from railsched.cli.inputs import read_scenario
from railsched.cli.output import check_out, progress, stop_on_interrupt, write, write_tables
from railsched.model.numbers import readable
from railsched.model.schedule import Result
from railsched.solver.solve import solve


def run(given: Any) -> int:
    """Find the schedule with the least maximum lateness. Ctrl-C keeps the best so far."""
    check_out(given, ".xlsx", ".html")
    scenario = read_scenario(given)

    def report(best: Result) -> None:
        progress(
            f"{best.seconds:.0f} s: best {readable(best.objective)}, "
            f"bound {readable(best.lower_bound)}"
        )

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
        write_tables(given, result.schedule.to_frame(), lambda: workbook_frames(result))
    if given.json:
        print(json.dumps(result.to_dict()))
    else:
        for name, value in summary_frame(result).itertuples(index=False):
            print(f"{name:<33}{value}")
        print(journey(result.schedule).sentence())
    return 0
