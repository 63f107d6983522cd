"""`railsched check`."""

from __future__ import annotations

import json
from typing import Any

from railsched.cli.inputs import read_options, read_scenario
from railsched.cli.output import show
from railsched.io.loading import load_schedule
from railsched.model.checker import violations
from railsched.model.numbers import count_of, readable
from railsched.model.schedule import Schedule

_REPLANNED = "If it was made with --plan and --now, give the same here."
_HINTS = {
    "train rule": "If it was made with --trains or --spare, give the same here.",
    "running time": _REPLANNED,
    "now": _REPLANNED,
}


def run(given: Any) -> int:
    """Name every rule that a schedule breaks."""
    schedule = load_schedule(read_scenario(given).problem, given.schedule, read_options(given))
    broken = violations(schedule)
    if given.json:
        faults = [{"rule": fault.rule, "message": fault.message} for fault in broken]
        show(json.dumps({"valid": not broken, "violations": faults}))
    elif broken:
        verdict = f"The schedule is not valid: {count_of(len(broken), 'fault')}."
        hints = {_HINTS[fault.rule] for fault in broken if fault.rule in _HINTS}
        show(verdict, *(f"  {fault}" for fault in broken), *sorted(hints))
    else:
        show(_praise(schedule))
    return 1 if broken else 0


def _praise(schedule: Schedule) -> str:
    problem, objective = schedule.problem, readable(schedule.objective)
    end = problem.time_form.show(schedule.end)
    verdict = f"The schedule is valid. Objective {objective}, last arrival {end}."
    if problem.trains != "fewest":
        return verdict
    side = "within" if schedule.objective <= problem.max_lateness else "above"
    allowed = f"{side} the {readable(problem.max_lateness)} allowed"
    return (
        f"{verdict} It runs {count_of(schedule.train_count, 'train')}; its lateness is {allowed}."
    )
