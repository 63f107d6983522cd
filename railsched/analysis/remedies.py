"""Single changes that might help, drawn from the cause of the lateness."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from enum import Enum
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

from railsched.analysis.cause.constraints import Constraint, Kind, rules_of
from railsched.analysis.cause.search import Reason
from railsched.analysis.cause.wording import period_words
from railsched.analysis.explain import Cause, journey, loaded_at
from railsched.model import edits
from railsched.model.numbers import Number, ratio, simplify
from railsched.model.problem import Problem, Track
from railsched.model.scenario import HEADWAY, RUNNING_TIME, Parameter, Scenario
from railsched.model.schedule import Schedule
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Ends, Slot

_Ruled = TypeVar("_Ruled", Problem, Scenario)
_RULES, _SINGLE_LINKS, _NEW_SLOTS, _SLOT_ORDERS = 5, 10, 3, 4
_LOOP = "A passing loop"


class Effort(Enum):
    """What a change takes. A planner tries each kind before asking for the next."""

    PLANNING = "With the line as it is"
    BUILDING = "With a loop or a second track"
    ONE_TRACK = "With a change on one track"
    EVERYWHERE = "With a change on every track"


class Remedy(NamedTuple):
    """`apply` is a change, not a result, so it also fits work that has moved on since."""

    label: str
    apply: Callable[[Scenario], Scenario]
    effort: Effort = Effort.PLANNING

    @property
    def is_loop(self) -> bool:
        return self.label.startswith(_LOOP)


def punctual(given: _Ruled) -> _Ruled:
    return replace(given, trains="fewest", max_lateness=0)


FEWEST = Remedy("Only the trains that are needed (the rule Fewest)", punctual)
UNCHANGED = Remedy("Change nothing, only search longer", lambda scenario: scenario)
FLEXIBLE = Remedy(
    "As many trains as help (the rule Flexible)",
    lambda scenario: replace(scenario, trains="flexible"),
)


def remedies(schedule: Schedule, reason: Reason | None) -> list[Remedy]:
    """Other train rules, and changes to the cause's rules, to single links and to all tracks.

    Lifting a rule outside the cause cannot lower the optimum. Where no cause explains the whole
    lateness, the rules on the tracks that the critical order waits for stand in.
    """
    problem, all_rules = schedule.problem, rules_of(schedule.problem)
    rules, orders = list(reason.rules if reason else ()), reason.orders if reason else ()
    if not reason or not reason.is_small or reason.bound < schedule.objective:
        waits, orders = journey(schedule).bottlenecks[:2], (schedule.critical, *orders)
        rules = [r for track in waits for r in all_rules[::-1] if track in r.tracks] + rules
    rules = list(dict.fromkeys(rules))
    found = [FEWEST] if problem.trains != "fewest" or problem.max_lateness > 0 else []
    if problem.trains != "flexible" and schedule.objective > 0:
        found.append(FLEXIBLE)
    for rule in rules[:_RULES]:
        if rule.kind is Kind.SLOTS:
            found += _new_slots(schedule, rule.item, orders[:_SLOT_ORDERS])
        found += lifting(problem, rule)
    limited = [problem.tracks[rule.item] for rule in rules if rule.kind is Kind.LIMIT]
    if len(limited) > 1:
        label = f"One more spare train on each of the cause's {len(limited)} tracks"
        found.append(Remedy(label, partial(_more_spares, [track.ends for track in limited])))
    links = dict.fromkeys(rule for rule in [*rules, *all_rules] if rule.kind is Kind.SINGLE)
    for link in list(links)[:_SINGLE_LINKS]:
        found += lifting(problem, link)
    return list({remedy.label: remedy for remedy in [*found, *_everywhere(problem)]}.values())


def lifting(problem: Problem, rule: Constraint) -> Iterator[Remedy]:
    """The changes that ease one rule."""
    track, form = problem.tracks[rule.item], problem.time_form
    if closure := rule.closure:
        when = "" if closure.every else f" {period_words(problem, closure.start, closure.end)}"
        yield Remedy(f"Keep {track.name} open{when}", partial(_reopened, closure))
    elif rule.departure is not None:
        label = f"Unpin the train on {track.name} at {form.show(rule.departure)}"
        yield Remedy(label, partial(_unpinned, track.ends, rule.departure))
    elif rule.kind is Kind.SINGLE:
        a, b = track.ends
        doubled = partial(edits.set_single, a=a, b=b, single=False)
        yield Remedy(f"Double the link {a} – {b}", doubled, Effort.BUILDING)
        looped = partial(edits.add_loops, a=a, b=b)
        yield Remedy(f"{_LOOP} halfway along {a} – {b}", looped, Effort.BUILDING)
    else:
        yield from _more_room(track, rule.kind, form)


def _more_room(track: Track, kind: Kind, form: TimeForm) -> Iterator[Remedy]:
    def setting(label: str, name: str, value: Number) -> Remedy:
        change = partial(edits.set_value, name=name, value=value, on=[track.ends])
        return Remedy(f"{label} on {track.name}", change, Effort.ONE_TRACK)

    if kind is Kind.LIMIT:
        yield Remedy(f"One more spare train on {track.name}", partial(_more_spares, [track.ends]))
    yield setting(f"Trains of {track.train_size + 1} wagons", "train_size", track.train_size + 1)
    if kind is Kind.HEADWAY:
        half = simplify(round(Fraction(track.headway, 2), 0 if track.headway >= 5 else 6))
        yield setting(f"A headway of {form.span(half)}", HEADWAY.field, half)


def _new_slots(schedule: Schedule, index: int, orders: Sequence[int]) -> Iterator[Remedy]:
    """At the moments when the orders begin to wait for a slot, or their train has its load."""
    problem, scale, times = schedule.problem, schedule.scale, []
    track = problem.tracks[index]
    for order in orders:
        parts = [part for part in journey(schedule, order).parts if part.track == index]
        times += [part.start for part in parts if part.cause is Cause.SLOT][-1:]
        leaves = [int(part.start * scale) for part in parts if part.cause is Cause.RUNNING]
        times += [ratio(loaded_at(schedule, index, time), scale) for time in leaves]
    slots = problem.slots_on(track.ends)
    to_come = (time if problem.now is None else max(time, problem.now) for time in times)
    new = [t for t in dict.fromkeys(to_come) if not any(slot.times(t, t) for slot in slots)]
    for time in new[:_NEW_SLOTS]:
        label = f"One more slot on {track.name} at {problem.time_form.show(time)}"
        yield Remedy(label, partial(edits.add_slots, slots=[Slot(*track.ends, time)]))


def _everywhere(problem: Problem) -> Iterator[Remedy]:
    changes: dict[str, Callable[[Scenario], Scenario]] = {"Trains one wagon longer": _longer}
    if any(track.headway for track in problem.tracks):
        changes["Half the headway"] = partial(_scaled, HEADWAY, 50)
    changes["Running times 20% shorter"] = partial(_scaled, RUNNING_TIME, 80)
    for label, change in changes.items():
        yield Remedy(f"{label} on every track", change, Effort.EVERYWHERE)


def _unpinned(ends: Ends, departure: Number, scenario: Scenario) -> Scenario:
    plan = (
        replace(ride, pinned=False) if (ride.ends, ride.departure) == (ends, departure) else ride
        for ride in scenario.plan
    )
    return replace(scenario, plan=tuple(plan))


def _more_spares(on: Iterable[Ends], scenario: Scenario) -> Scenario:
    problem = scenario.problem
    for track in (track for track in problem.tracks if track.ends in on):
        # Pins and history may have raised the limit above what the spare trains give.
        load = problem.ticks.loads[problem.track_index[track.ends]]
        spare = (problem.train_limit(track, load) or load) + load // -track.train_size + 1
        scenario = edits.set_value(scenario, "spare", spare, [track.ends])
    return scenario


def _longer(scenario: Scenario) -> Scenario:
    tracks = (replace(track, train_size=track.train_size + 1) for track in scenario.tracks)
    return edits.with_tracks(scenario, tracks)


def _scaled(parameter: Parameter, percent: int, scenario: Scenario) -> Scenario:
    if parameter is RUNNING_TIME:
        scenario = edits.settled(scenario)  # Else due times would move with p.
    if scenario.percent(parameter) != 100:
        scenario = edits.with_tracks(scenario, scenario.tracks)
    return edits.set_percent(scenario, parameter, percent)


def _reopened(lifted: Closure, scenario: Scenario) -> Scenario:
    kept = (part for closure in scenario.closures for part in _without(closure, lifted))
    return replace(scenario, closures=tuple(kept))


def _without(closure: Closure, lifted: Closure) -> Iterator[Closure]:
    """What is left of an entry without one of its periods, or all of them, in one direction."""
    start, length = lifted.start, lifted.end - lifted.start
    if lifted.ends not in closure.tracks or (start, lifted.end) not in closure.periods(
        start, start
    ):
        yield closure
        return
    if closure.both:
        origin, destination = lifted.ends
        yield replace(closure, origin=destination, destination=origin, both=False)
        closure = replace(closure, origin=origin, destination=destination, both=False)
    if closure.every and not lifted.every:
        if closure.start < start:
            yield replace(closure, until=start - closure.every)
        if closure.until is None or start + closure.every <= closure.until:
            yield replace(closure, start=start + closure.every, end=start + closure.every + length)
