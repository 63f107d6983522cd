"""Edits of a plan in use. Each gives a new scenario, or raises `InputError` and changes nothing.

They start from the `schedule` that the user is looking at, so that whatever an edit does not touch
stays as it is shown. The first of them adopts that schedule.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, not_negative
from railsched.model.plan import Ride
from railsched.model.scenario import Scenario
from railsched.model.schedule import Schedule
from railsched.model.timetable import Ends


class Train(NamedTuple):
    """A schedule's train: its track, and its number there."""

    ends: Ends
    number: int

    def has(self, ride: Ride) -> bool:
        return ride.train == self.number and ride.ends == self.ends


def adopted_plan(scenario: Scenario) -> tuple[Ride, ...]:
    """What changes are told against. Empty if no plan is in use."""
    return scenario.adopted or scenario.plan


def adopt(scenario: Scenario, schedule: Schedule) -> Scenario:
    return start_from(scenario, _rides(scenario, schedule))


def start_from(scenario: Scenario, rides: Iterable[Ride]) -> Scenario:
    """Adopt any plan, even a faulty one. What it has leaving before now becomes history."""
    plan = tuple(rides)
    return _checked(replace(scenario, plan=plan, adopted=plan))


def let_go(scenario: Scenario) -> Scenario:
    return replace(scenario, plan=(), adopted=(), now=None)


def set_now(scenario: Scenario, schedule: Schedule, now: Number | None) -> Scenario:
    """Freeze what has left by `now`.

    At first, the past is as it was adopted, whatever was edited since. Once time is running or a
    train was moved, it is as shown: that replan is the one that the trains have followed.
    """
    plan = scenario.plan
    if not plan or scenario.now is not None or _trips(plan) != _trips(adopted_plan(scenario)):
        plan = _rides(scenario, schedule)
    return _checked(replace(scenario, plan=plan, adopted=adopted_plan(scenario) or plan, now=now))


def pin(scenario: Scenario, schedule: Schedule, train: Train) -> Scenario:
    return _with_train(scenario, schedule, train, lambda ride: replace(ride, pinned=True))


def move(scenario: Scenario, schedule: Schedule, train: Train, departure: Number) -> Scenario:
    """Pin the train's wagons to another time. Whether the rest can follow is for the solver."""
    show = scenario.time_form.show

    def moved(ride: Ride) -> Ride:
        if scenario.now is not None and ride.departure < scenario.now:
            raise InputError(f"it left at {show(ride.departure)}, and the past cannot be changed")
        if scenario.now is not None and departure < scenario.now:
            raise InputError(f"that is in the past, as it is {show(scenario.now)} now")
        arrival = departure + ride.arrival - ride.departure
        return replace(ride, departure=departure, arrival=arrival, pinned=True)

    return _with_train(scenario, schedule, train, moved)


def report_late(scenario: Scenario, schedule: Schedule, train: Train, delay: Number) -> Scenario:
    """A train that has left takes `delay` longer than its track's running time."""
    problem, delay = schedule.problem, not_negative(delay, "the delay")
    trip = problem.tracks[problem.track_index[train.ends]].running_time + delay
    late = _with_train(scenario, schedule, train, lambda r: replace(r, arrival=r.departure + trip))
    station, history = train.ends[1], late.plan_parts.history
    for order in {ride.order for ride in history if train.has(ride)}:
        own = [ride for ride in history if ride.order == order]
        for onward in (ride for ride in own if ride.origin == station):
            came = (r for r in own if r.destination == station and r.arrival <= onward.departure)
            went = (r for r in own if r.origin == station and r.departure <= onward.departure)
            if sum(r.wagons for r in came) < sum(r.wagons for r in went):
                raise InputError(
                    f"order {quote(order)} went on from {station} at "
                    f"{scenario.time_form.show(onward.departure)}. If it did not, "
                    'first set "now" back to that time'
                )
    return late


def unpin(scenario: Scenario, schedule: Schedule, train: Train) -> Scenario:
    """A train that was moved may go back to its adopted time, and the others with it."""
    freed = _with_train(scenario, schedule, train, lambda ride: replace(ride, pinned=False))
    moved = _trips(filter(train.has, freed.plan)) - _trips(freed.adopted)
    return _wishing_for_adopted(freed, freed.plan_parts.pinned) if moved else freed


def unpin_all(scenario: Scenario) -> Scenario:
    return _wishing_for_adopted(scenario, ())


def _wishing_for_adopted(scenario: Scenario, pinned: tuple[Ride, ...]) -> Scenario:
    fixed, adopted, now = (
        (*scenario.plan_parts.history, *pinned),
        adopted_plan(scenario),
        scenario.now,
    )
    left = Counter[tuple[str, Ends]]()
    for sign, rides in ((1, adopted), (-1, fixed)):
        for ride in rides:
            left[ride.order, ride.ends] += sign * ride.wagons
    wishes = (
        replace(ride, pinned=False)
        for ride in adopted
        if left[ride.order, ride.ends] > 0 and (now is None or ride.departure >= now)
    )
    return replace(scenario, plan=(*fixed, *wishes), adopted=adopted)


def _with_train(
    scenario: Scenario, schedule: Schedule, train: Train, change: Callable[[Ride], Ride]
) -> Scenario:
    rides = _rides(scenario, schedule)
    plan = tuple(change(ride) if train.has(ride) else ride for ride in rides)
    return _checked(replace(scenario, plan=plan, adopted=adopted_plan(scenario) or rides))


def _rides(scenario: Scenario, schedule: Schedule) -> tuple[Ride, ...]:
    if schedule.problem != scenario.problem:
        raise InputError("the scenario has changed since this plan was drawn; try again")
    return schedule.rides()


def _trips(rides: Iterable[Ride]) -> Counter[tuple[str, Ends, Number, int]]:
    return Counter((ride.order, ride.ends, ride.departure, ride.wagons) for ride in rides)


def _checked(scenario: Scenario) -> Scenario:
    _ = scenario.problem
    return scenario
