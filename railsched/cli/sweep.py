"""`railsched sweep`."""

from __future__ import annotations

import json
from typing import Any

from railsched.analysis.batch import solve_all
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.cli.inputs import pairs, read_scenario
from railsched.cli.output import (
    check_out,
    complain,
    progress,
    show,
    stop_on_interrupt,
    write_tables,
)
from railsched.io.writers import to_workbook
from railsched.model.errors import InputError, NoSchedule


def run(given: Any) -> int:
    """Solve for many values of one or two parameters. Ctrl-C keeps the points so far."""
    check_out(given, ".xlsx")
    sweep = Sweep(
        read_scenario(given), tuple(parse_axis(*pair) for pair in pairs(given.vary, "--vary"))
    )
    outcomes, refused, points = {}, {}, sweep.points
    with stop_on_interrupt() as stop:
        for index, outcome in solve_all(sweep.variants(), given.time_limit, stop):
            if isinstance(outcome, NoSchedule):
                refused[index] = outcome
            elif isinstance(outcome, InputError):
                raise outcome
            else:
                outcomes[index] = outcome
            progress(f"{len(outcomes) + len(refused)} of {len(points)} points")
    for index, reason in sorted(refused.items()):
        complain(f"{sweep.describe(points[index])}: {reason}")
    if refused and not outcomes:
        return 2
    frame = sweep.frame(outcomes)
    if given.out:
        write_tables(given, frame, lambda: to_workbook({"Sweep": frame}))
    if given.json:
        show(json.dumps({"points": frame.to_dict("records")}))
    else:
        show(frame.to_string(index=False))
    return 0
