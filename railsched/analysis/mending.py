"""When there is no schedule: the rules that leave none, and changes that would give one."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from railsched.analysis.cause.constraints import Constraint, Kind
from railsched.analysis.cause.search import find_impasse
from railsched.analysis.cause.wording import listed
from railsched.analysis.remedies import Remedy, lifting
from railsched.model import edits
from railsched.model.errors import InputError, NoSchedule
from railsched.model.numbers import Number, count_of, ratio
from railsched.model.problem import Problem
from railsched.model.replanning import unpin_all
from railsched.model.scenario import Scenario
from railsched.model.timetable import Ends, Slot
from railsched.solver.solve import first_come_first_served, solve_objective

_RULES, _NAMED_SLOTS, _CONFLICTS = 6, 3, 4


class Impasse(NamedTuple):
    """The `rules` alone leave no schedule; empty if that is not proven. Not every remedy works."""

    rules: list[Constraint]
    remedies: list[Remedy]


def impasse_of(
    scenario: Scenario, error: NoSchedule, time_limit: float, stop: threading.Event
) -> Impasse:
    """The smallest changes come first. `time_limit` holds for each of its few searches."""
    problem = scenario.problem
    rules = find_impasse(problem, time_limit, stop) if error.proven else []
    blamed = [problem.tracks[rule.item].ends for rule in rules if rule.kind is Kind.SLOTS]
    slotted = list(dict.fromkeys(slot.ends for slot in problem.slots))
    found: list[Remedy] = []
    for tracks in (blamed, slotted):
        found = found or list(_missing_slots(problem, tracks, time_limit, stop))
    together = [] if found else list(_one_for_each_conflict(scenario, rules, time_limit, stop))
    found += [remedy for rule in rules[:_RULES] for remedy in lifting(problem, rule)]
    found += [*map(_freeing, blamed[:_RULES]), *together]
    if problem.plan_parts.pinned:
        found.append(Remedy("Unpin every train", unpin_all))
    if slotted and slotted != blamed:
        label = "Let trains leave at any time on every track"
        found.append(Remedy(label, partial(_without_slots, slotted)))
    return Impasse(rules, list({remedy.label: remedy for remedy in found}.values()))


def _one_for_each_conflict(
    scenario: Scenario, rules: list[Constraint], time_limit: float, stop: threading.Event
) -> Iterator[Remedy]:
    """Where lifting a rule only lays bare the next conflict, the changes that mend them all."""
    steps: list[Remedy] = []
    while rules and len(steps) < _CONFLICTS and not stop.is_set():
        problem, rule = scenario.problem, rules[0]
        track = problem.tracks[rule.item]
        steps.append(
            _freeing(track.ends) if rule.kind is Kind.SLOTS else next(lifting(problem, rule))
        )
        scenario = steps[-1].apply(scenario)
        try:
            first_come_first_served(scenario.problem)
        except NoSchedule as error:
            rules = find_impasse(scenario.problem, time_limit, stop) if error.proven else []
            continue
        if len(steps) > 1:
            first, *rest = (step.label for step in steps)
            label = listed([first, *(text[0].lower() + text[1:] for text in rest)], ", and ")
            yield Remedy(label, partial(_in_turn, steps))
        return


def _in_turn(steps: Sequence[Remedy], scenario: Scenario) -> Scenario:
    return reduce(lambda changed, step: step.apply(changed), steps, scenario)


def _freeing(ends: Ends) -> Remedy:
    label = f"Let trains leave at any time on {' → '.join(ends)}"
    return Remedy(label, partial(_without_slots, [ends]))


def _missing_slots(
    problem: Problem, tracks: Collection[Ends], time_limit: float, stop: threading.Event
) -> Iterator[Remedy]:
    """Let the slots go on at their usual interval, and see which of the new ones are used."""
    going_on = [slot for ends in tracks if (slot := _continued(problem, ends))]
    if not going_on:
        return
    with contextlib.suppress(InputError):
        more = replace(problem, slots=(*problem.slots, *going_on))
        schedule, used = solve_objective(more, time_limit, stop).schedule, []
        for slot in going_on:
            own = (schedule.track == problem.track_index[slot.ends]) & ~schedule.history
            times = [ratio(t, schedule.scale) for t in np.unique(schedule.departure[own]).tolist()]
            times = [time for time in times if time >= slot.departure]
            if len(times) > _NAMED_SLOTS and times == slot.times(times[0], times[-1]):
                used.append(replace(slot, departure=times[0], until=times[-1]))
            else:
                used += [Slot(*slot.ends, time) for time in times]
        if used:
            yield Remedy(_slots_label(problem, used), partial(edits.add_slots, slots=used))


def _continued(problem: Problem, ends: Ends) -> Slot | None:
    """The repeat that carries on from a track's last slot, if there is a last."""
    slots, track = problem.slots_on(ends), problem.tracks[problem.track_index[ends]]
    if any(slot.every and slot.until is None for slot in slots):
        return None
    times: set[Number] = set()
    for slot in slots:
        last = slot.departure if slot.until is None else slot.until
        times.update(slot.times(last - 2 * (slot.every or 0), last))
    *earlier, last = sorted(times)
    step = max(last - earlier[-1] if earlier else track.running_time, track.headway)
    return Slot(*ends, last + step, step)


def _slots_label(problem: Problem, slots: list[Slot]) -> str:
    tracks, show = {slot.ends for slot in slots}, problem.time_form.show
    times = [
        t for s in slots for t in s.times(s.departure, s.departure if s.until is None else s.until)
    ]
    count = "One more slot" if len(times) == 1 else count_of(len(times), "more slot")
    if len(tracks) > 1:
        return f"{count} on {len(tracks)} tracks"
    few = len(times) <= _NAMED_SLOTS
    when = f"at {listed([show(time) for time in times])}" if few else f"until {show(times[-1])}"
    return f"{count} on {' → '.join(slots[0].ends)} {when}"


def _without_slots(tracks: Collection[Ends], scenario: Scenario) -> Scenario:
    return replace(scenario, slots=tuple(s for s in scenario.slots if s.ends not in tracks))
