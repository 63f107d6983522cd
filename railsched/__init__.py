"""Schedule freight wagons on a tree of stations with the least maximum lateness.

The names in `__all__` are the public interface, and keep working in later releases.
Every submodule is private and may change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from railsched.io.examples import load_example
from railsched.io.loading import check, load
from railsched.model.checker import Violation
from railsched.model.errors import InputError, NoSchedule
from railsched.model.problem import Order, Problem, Track
from railsched.model.schedule import Result, Schedule
from railsched.model.timetable import Closure, Slot
from railsched.solver.solve import solve

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = [
    "Closure",
    "InputError",
    "NoSchedule",
    "Order",
    "Problem",
    "Result",
    "Schedule",
    "Slot",
    "Track",
    "Violation",
    "check",
    "gantt",
    "load",
    "load_example",
    "solve",
]


def gantt(schedule: Schedule) -> Figure:
    """The schedule's Gantt chart, as a Plotly figure."""
    from railsched.charts.gantt import gantt_chart  # noqa: PLC0415 (solving needs no Plotly)

    if not isinstance(schedule, Schedule):
        raise InputError("gantt needs a Schedule, such as result.schedule")
    return gantt_chart(schedule)
