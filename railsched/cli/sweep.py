"""`railsched sweep`."""

from __future__ import annotations

import json
from typing import Any

from railsched.analysis.batch import solve_all
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.cli.inputs import pairs, read_scenario
from railsched.cli.output import check_out, progress, stop_on_interrupt, write_tables
from railsched.model.errors import InputError


def run(given: Any) -> int:
    """Solve for many values of one or two parameters. Ctrl-C keeps the points so far."""
    check_out(given, ".xlsx")
    sweep = Sweep(
        read_scenario(given), tuple(parse_axis(*pair) for pair in pairs(given.vary, "--vary"))
    )
    outcomes, total = {}, len(sweep.points)
    with stop_on_interrupt() as stop:
        for index, outcome in solve_all(sweep.variants(), given.time_limit, stop):
            if isinstance(outcome, InputError):
                raise outcome
            outcomes[index] = outcome
            progress(f"{len(outcomes)} of {total} points")
    frame = sweep.frame(outcomes)
    if given.out:
        write_tables(given, frame, lambda: {"Sweep": frame})
    print(
        json.dumps({"points": frame.to_dict("records")})
        if given.json
        else frame.to_string(index=False)
    )
    return 0
