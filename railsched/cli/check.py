"""`railsched check`."""

from __future__ import annotations

import json
from typing import Any

from railsched.cli.inputs import read_options, read_scenario
from railsched.io.loading import load_schedule
from railsched.model.checker import violations
from railsched.model.numbers import count_of, readable


def run(given: Any) -> int:
    """Name every rule that a schedule breaks."""
    schedule = load_schedule(read_scenario(given).problem, given.schedule, read_options(given))
    broken = violations(schedule)
    if given.json:
        print(json.dumps({"valid": not broken, "violations": [vars(fault) for fault in broken]}))
    elif broken:
        print(f"The schedule is not valid: {count_of(len(broken), 'fault')}.", *broken, sep="\n  ")
        if any(fault.rule == "train rule" for fault in broken):
            print("If it was made with --trains or --spare, give the same here.")
    else:
        end = schedule.problem.time_form.show(schedule.end)
        print(
            f"The schedule is valid. Objective {readable(schedule.objective)}, last arrival {end}."
        )
    return 1 if broken else 0
