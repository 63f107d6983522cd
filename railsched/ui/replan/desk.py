"""What a tab remembers about replanning. The plan itself is in the scenario."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from railsched.analysis.appraisal import Appraisal, appraise
from railsched.analysis.changes import Changes, changes_from
from railsched.io.reading.readers import read_moment
from railsched.model.errors import InputError
from railsched.model.numbers import Number
from railsched.model.plan import Ride
from railsched.model.problem import Problem
from railsched.model.replanning import adopted_plan
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule
from railsched.model.timeform import DAY
from railsched.model.timetable import Ends
from railsched.ui.session import state


class Remark(NamedTuple):
    """About the last action on a `train`, known by track and name, while `problem` is in hand.

    With the result from `before` it, `words` name the action; otherwise they are its refusal.
    """

    problem: Problem
    train: tuple[Ends, str]
    words: str
    before: Result | None = None


@dataclass
class Upload:
    name: str
    rides: tuple[Ride, ...]
    appraisal: Appraisal


@dataclass
class Desk:
    remark: Remark | None = None
    upload: Upload | None = None
    refusals: int = 0
    menu_number: int = 0  # A menu with a new number is a closed one.
    _compared: tuple[Schedule, tuple[Ride, ...], Changes] | None = None

    def changes(self, schedule: Schedule) -> Changes | None:
        if not (adopted := adopted_plan(state.scenario())):
            return None
        last = self._compared
        if last is None or last[0] is not schedule or last[1] is not adopted:
            last = self._compared = schedule, adopted, changes_from(adopted, schedule)
        return last[2]

    def upload_for(self, problem: Problem) -> Upload | None:
        """The uploaded schedule, judged by the rules as they stand."""
        if self.upload and self.upload.appraisal.schedule.problem is not problem:
            try:
                self.upload.appraisal = appraise(problem, self.upload.rides)
            except InputError:
                self.upload = None
        return self.upload


def desk() -> Desk:
    return state.kept(state.scoped("replan"), Desk)


def typed_moment(text: str, scenario: Scenario, near: Number) -> Number:
    """A typed time. One without its day falls on the day that brings it nearest to `near`."""
    days = [replace(scenario.orders[0], release=near + shift * DAY) for shift in (0, 1, -1)]
    moments = [read_moment(text, scenario.time_form.for_screen, [day]) for day in days]
    return min(moments, key=lambda moment: abs(float(moment - near)))
