"""Finding the cause: lift constraints for as long as the rest still rules out anything better.

This is the deletion filter for a minimal conflict, on groups that are halved when they cannot go
whole. For k members among n constraints it asks the solver O(k log(n / k)) times.
"""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from railsched.analysis.cause.constraints import Constraint, Kind, orders_on, rules_of, with_only
from railsched.analysis.cause.trial import Trials
from railsched.model.errors import NoSchedule
from railsched.model.numbers import Number, ratio
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule
from railsched.solver.solve import solve_objective

_EFFORTS = 1, 8, 64
_FEW_RULES = 8
_WEIGHING = 3  # Seconds, for the gains of all rules together.


@dataclass(frozen=True, eq=False)
class Reason:
    """Under its `rules` alone, one of its `orders` has w·L ≥ `bound` in every schedule.

    `minimal` says that this is no longer so without any one rule or order. `orders` starts with the
    latest. `gains` has what the whole problem gains when just that rule is lifted, where known.
    """

    schedule: Schedule
    bound: Number
    orders: tuple[int, ...]
    rules: tuple[Constraint, ...]
    minimal: bool
    gains: Mapping[Constraint, Number] = field(default_factory=dict)

    @property
    def tracks(self) -> list[int]:
        """The tracks of its rules, the bottleneck first."""
        return list(dict.fromkeys(track for rule in self.rules for track in rule.tracks))

    @property
    def is_small(self) -> bool:
        """Whether it is worth telling. A search that was cut short may still name everything."""
        return self.minimal or len(self.rules) <= _FEW_RULES

    @property
    def bottleneck(self) -> Constraint | None:
        """The rule whose lifting alone gains most, if any gains."""
        return next((rule for rule in self.rules[:1] if self.gains.get(rule)), None)


def find_reason(
    result: Result, time_limit: float = 10, stop: threading.Event | None = None
) -> Reason | None:
    """Why no schedule beats the result's lower bound; None if every train has left.

    The reason is proven whenever the search ends. If that is early, it may not be minimal.
    """
    schedule, stop, ends = result.schedule, stop or threading.Event(), time.monotonic() + time_limit
    if schedule.history.all():
        return None
    problem, ticks = schedule.problem, schedule.problem.ticks
    unit = ticks.scale * ticks.weight_scale
    bound = schedule.objective
    if result.lower_bound != result.objective:
        bound = ratio(round(result.lower_bound * unit), unit)
    # Closures after the last deadline are in nobody's way.
    until = ratio(
        int((ticks.due + int(schedule.objective * unit) // ticks.weight).max()), ticks.scale
    )
    rules, own = rules_of(problem, until), set(ticks.routes[ticks.route[schedule.critical]])
    rules.sort(key=lambda rule: (not own.isdisjoint(rule.tracks), rule.kind.value))
    deadlines = [Constraint(Kind.DEADLINE, i) for i in np.flatnonzero(schedule.counted).tolist()]

    conflict = _Conflict(Trials(problem, bound), [*rules, *deadlines])
    with conflict.trials.limited(ends, stop):
        effort = conflict.effort_needed()
        conflict.shrink(rules, effort)
        conflict.shrink(_furthest_first(schedule, deadlines, conflict.among(rules)), effort)
        conflict.settle([*rules, *deadlines])
    weighted = schedule.lateness * ticks.weight
    orders = sorted((one.item for one in conflict.among(deadlines)), key=lambda i: -weighted[i])
    kept = tuple(conflict.among(rules)[::-1])
    reason = Reason(schedule, bound, tuple(orders), kept, conflict.is_minimal)
    return _weighed(reason, rules, min(ends, time.monotonic() + _WEIGHING), stop)


def find_impasse(problem: Problem, time_limit: float, stop: threading.Event) -> list[Constraint]:
    """Rules that together leave no schedule, for a problem that is proven to have none."""
    rules = sorted(rules_of(problem), key=lambda rule: rule.kind.value)
    conflict = _Conflict(Trials(problem, None), rules)
    with conflict.trials.limited(time.monotonic() + time_limit, stop):
        conflict.shrink(rules, conflict.effort_needed())
        conflict.settle(rules)
    return conflict.among(rules)[::-1]


class _Conflict:
    """Constraints that are proven to leave no schedule, and those of them proven `needed`."""

    def __init__(self, trials: Trials, members: Sequence[Constraint]) -> None:
        self.trials, self.members = trials, set(members)
        self.needed: set[Constraint] = set()

    @property
    def is_minimal(self) -> bool:
        return self.members == self.needed

    def among(self, candidates: Sequence[Constraint]) -> list[Constraint]:
        return [one for one in candidates if one in self.members]

    def effort_needed(self) -> int:
        """Where proving the whole is hard, less effort would let nothing go."""
        enough = (e for e in _EFFORTS[:-1] if self.trials.test(self.members, e).impossible)
        return next(enough, _EFFORTS[-1])

    def shrink(self, group: Sequence[Constraint], effort: int, stays: bool = False) -> bool:
        """Lift as much of the group as can go, from its start, and say whether all went.

        `stays` tells that it cannot go whole.
        """
        undecided = [one for one in group if one not in self.needed]
        if not undecided:
            return False
        if not stays or len(undecided) < len(group) or len(group) == 1:
            verdict = self.trials.test(self.members.difference(undecided), effort)
            if verdict.impossible:
                self.members.difference_update(undecided)
                return len(undecided) == len(group)
            if (missed := verdict.missed) is not None:
                # A schedule that breaks just one member shows that this one is needed.
                broken = [c for c in undecided if c.kind is not Kind.DEADLINE or c.item in missed]
                self.needed.update(broken if len(broken) == 1 else ())
        if half := len(undecided) // 2:
            all_went = self.shrink(undecided[:half], effort)
            self.shrink(undecided[half:], effort, stays=all_went)
        return False

    def settle(self, candidates: Sequence[Constraint]) -> None:
        """Give the members that the solver could not decide more and more work."""
        for effort in _EFFORTS:
            for member in self.among(candidates):
                self.shrink([member], effort)


def _furthest_first(
    schedule: Schedule, deadlines: list[Constraint], rules: list[Constraint]
) -> list[Constraint]:
    """Those go first that lie apart from the latest order under the rules, in place or in time."""
    ticks = schedule.problem.ticks
    involved = orders_on(schedule.problem, [track for rule in rules for track in rule.tracks])
    involved = (involved if rules else ~involved) & schedule.counted
    weighted = np.where(involved, schedule.lateness * ticks.weight, -np.inf)
    distance = np.abs(ticks.release - ticks.release[np.argmax(weighted)])
    return sorted(deadlines, key=lambda c: (involved[c.item], -distance[c.item], weighted[c.item]))


def _weighed(reason: Reason, rules: list[Constraint], ends: float, stop: threading.Event) -> Reason:
    """With each rule's gain, and the rules in the order of their gains."""
    problem, gains = reason.schedule.problem, {}
    if reason.bound != reason.schedule.objective or not reason.is_small:
        return reason
    for done, rule in enumerate(reason.rules):
        if (left := ends - time.monotonic()) <= 0 or stop.is_set():
            break
        lifted = with_only(problem, [other for other in rules if other != rule])
        with contextlib.suppress(NoSchedule):  # None may be found in so short a time.
            result = solve_objective(lifted, 2 * left / (len(reason.rules) - done + 1), stop)
            if result.status == "optimal":
                gains[rule] = reason.bound - result.schedule.objective
    ranked = sorted(reason.rules, key=lambda rule: -gains.get(rule, 0))
    return replace(reason, rules=tuple(ranked), gains=gains)
