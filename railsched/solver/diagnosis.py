"""Says why a problem has no schedule: which pins or last slots are to blame, and what must give."""

from __future__ import annotations

import contextlib
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from railsched.model.errors import NoSchedule
from railsched.model.numbers import Ints, Number, ratio
from railsched.model.problem import Problem
from railsched.model.timetable import Ends
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.closed_times import closed_times
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.paper.board import Stopped
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.search.first_schedule import begin

_WORK = 300_000
_NAMED = 6


class _Suspect(NamedTuple):
    """The train pinned to leave on this track then or, with no time, the track's last opening."""

    track: Ends
    departure: Number | None


def overloaded_pin(problem: Problem) -> NoSchedule | None:
    """For the one fault that the solver's arrays cannot show, if the problem has it."""
    loads = Counter[tuple[Ends, Number, int]]()
    for ride in problem.plan_parts.pinned:
        track = problem.tracks[problem.track_index[ride.ends]]
        train = ride.ends, ride.departure, 0 if track.headway else ride.train
        loads[train] += ride.wagons
        if loads[train] > track.train_size:
            reason = f"it has more wagons than the train size k = {track.train_size}"
            return _one_pin(problem, _Suspect(*train[:2]), reason)
    return None


def no_schedule(instance: Instance) -> NoSchedule:
    """The error for an instance that is proven to have no schedule."""
    problem = instance.problem
    pins = dict.fromkeys(_Suspect(r.ends, r.departure) for r in problem.plan_parts.pinned)
    ending = [_Suspect(ends, None) for ends in _last_openings(instance)]
    guilty = _fewest_to_blame(instance, [*ending, *pins])
    pinned = [suspect for suspect in guilty if suspect.departure is not None]
    ending = [suspect for suspect in guilty if suspect.departure is None]
    if not pinned:
        return _run_out(instance, ending)
    if len(guilty) == 1:
        return _one_pin(problem, pinned[0], _why_not(problem, pinned[0]))
    ways = ["Unpin or move one" if len(pinned) > 1 else "Unpin or move it"]
    ways += [f"add a slot on {' → '.join(suspect.track)}" for suspect in ending[:1]]
    trains = _listed([_train(problem, suspect) for suspect in pinned])
    orders = _orders(problem, pinned)
    reason = (
        f"the pinned {'trains' if len(pinned) > 1 else 'train'} {trains}, with "
        f"{_orders_text(orders)}, {_clash(problem, pinned, ending)}"
    )
    message = f"no schedule exists: {reason}. {', or '.join(ways)}"
    return NoSchedule(message, pinned[0].track, orders, reason=reason)


def out_of_time() -> NoSchedule:
    return NoSchedule(
        "time ran out before any schedule was found, though there may be one. Allow more time, "
        "unpin a train, or add slots",
        proven=False,
        reason="time ran out before any schedule was found",
    )


def _fewest_to_blame(instance: Instance, suspects: list[_Suspect]) -> list[_Suspect]:
    """Let suspects off, many at a time and then fewer, while the rest still leave no schedule."""
    size = (len(suspects) + 1) // 2
    with contextlib.suppress(Stopped):
        while size and len(suspects) > 1:
            for start in reversed(range(0, len(suspects), size)):
                rest = suspects[:start] + suspects[start + size :]
                if rest and begin(_with_only(instance, rest), _WORK).impossible:
                    suspects = rest
            size //= 2
    return suspects


def _with_only(instance: Instance, suspects: list[_Suspect]) -> Instance:
    problem, kept = instance.problem, set(suspects)
    plan = [r for r in problem.plan_parts.pinned if (r.ends, r.departure) in kept]
    freed = {ends for ends in _last_openings(instance) if (ends, None) not in kept}
    closures = [
        replace(closure, origin=ends[0], destination=ends[1], both=False)
        for closure in problem.closures
        for ends in closure.tracks
        if ends not in freed
    ]
    relaxed = replace(
        problem,
        plan=(*problem.plan_parts.history, *plan),
        slots=tuple(slot for slot in problem.slots if slot.ends not in freed),
        closures=tuple(closures),
    )
    # A pinned train raises the limit on trains, and letting it off must not lower that again.
    limits = instance.legs.tracks["limit"][:-1]
    return build_instance(relaxed).with_limits(limits).stopped_by(instance.legs.stop)


def _last_openings(instance: Instance) -> dict[Ends, int]:
    tracks = [instance.problem.tracks[index] for index in instance.problem_track]
    closed = zip(tracks, closed_times(instance.problem, tracks, instance.horizon), strict=True)
    return {track.ends: last for track, (_, last) in closed if last < NEVER}


def _run_out(instance: Instance, ending: list[_Suspect]) -> NoSchedule:
    problem, last = instance.problem, _last_openings(instance)
    departures = as_soon_as_possible(instance.stopped_by(np.zeros(1, np.int64)))
    stranded: dict[Ends, Ints] = {}
    for position, index in enumerate(instance.problem_track.tolist()):
        if ((ends := problem.tracks[index].ends), None) in ending:
            span = instance.span(position)
            stranded[ends] = np.unique(instance.order[span][departures[span] > last[ends]])
    ends = max(stranded, key=lambda track: len(stranded[track]))
    orders = [problem.orders[order].id for order in stranded[ends].tolist()]
    name, fault, mend = " → ".join(ends), "closes for good", "Give its closures an end"
    if problem.slots_on(ends):
        fault, mend = "runs out of slots", "Add a slot there, or let one repeat"
    if last[ends] >= instance.head.min():
        moment = problem.time_form.show(ratio(last[ends], problem.ticks.scale))
        fault += f" (its last train can leave at {moment})"
    others = [" → ".join(track) for track in stranded if track != ends]
    also = f", given the last trains on {_listed(others)}" if others else ""
    reason = f"{name} {fault}, so not all orders can travel{also}"
    return NoSchedule(
        f"no schedule exists: {reason}. First come, first served, that leaves "
        f"{_orders_text(orders)} behind. {mend}",
        ends,
        orders,
        reason=reason,
    )


def _one_pin(problem: Problem, pin: _Suspect, reason: str) -> NoSchedule:
    orders = _orders(problem, [pin])
    return NoSchedule(
        f"no schedule exists: the pinned train {_train(problem, pin)}, with {_orders_text(orders)}"
        f", cannot run, because {reason}. Unpin or move it",
        pin.track,
        orders,
        reason=reason,
    )


def _why_not(problem: Problem, pin: _Suspect) -> str:
    track, form = problem.tracks[problem.track_index[pin.track]], problem.time_form
    leaves = pin.departure or 0
    for closure in problem.closures_on(pin.track):
        for start, end in closure.periods(leaves, leaves + track.running_time):
            if leaves < end and leaves + track.running_time > start:
                return f"the track is closed from {form.show(start)} to {form.show(end)}"
    slots = problem.slots_on(pin.track)
    if slots and not any(slot.times(leaves, leaves) for slot in slots):
        return "the track has no slot then"
    for ride in problem.plan_parts.history:
        if ride.ends == pin.track and leaves < ride.departure + track.headway:
            return f"a train left at {form.show(ride.departure)}, less than the headway before"
        if track.single and ride.ends == pin.track[::-1] and leaves < ride.arrival:
            return f"a train is coming the other way until {form.show(ride.arrival)}"
    unpinned = build_instance(replace(problem, plan=problem.plan_parts.history))
    span = unpinned.span(unpinned.problem_track.tolist().index(problem.track_index[pin.track]))
    for ride in problem.plan_parts.pinned:
        if (ride.ends, ride.departure) == pin:
            own = unpinned.head[span][unpinned.order[span] == problem.order_index[ride.order]]
            ready = ratio(np.sort(own)[ride.wagons - 1], unpinned.problem.ticks.scale)
            if ready > leaves:
                return f"order {ride.order} cannot be at {track.origin} before {form.show(ready)}"
    if problem.trains == "full":
        return "its wagons cannot get there in time, or the rule Full leaves too few other trains"
    return f"the tracks before {track.origin} cannot bring its wagons there in time"


def _clash(problem: Problem, pinned: list[_Suspect], ending: list[_Suspect]) -> str:
    if ending:
        return f"would leave wagons behind when {' → '.join(ending[0].track)} has no more slots"
    if len(pinned) == 2:
        first, second = sorted(pinned, key=lambda pin: pin.departure or 0)
        track = problem.tracks[problem.track_index[first.track]]
        gap = (second.departure or 0) - (first.departure or 0)
        if first.track == second.track and gap < track.headway:
            return f"leave less than the headway of {problem.time_form.span(track.headway)} apart"
        if track.single and first.track == second.track[::-1] and gap < track.running_time:
            return "would meet on single track"
        return "cannot both run then"
    return "cannot all run then"


def _train(problem: Problem, pin: _Suspect) -> str:
    return f"on {' → '.join(pin.track)} at {problem.time_form.show(pin.departure or 0)}"


def _orders(problem: Problem, pins: list[_Suspect]) -> list[str]:
    rides = problem.plan_parts.pinned
    return list(dict.fromkeys(r.order for r in rides if (r.ends, r.departure) in pins))


def _orders_text(orders: list[str]) -> str:
    if not orders:
        return "some wagons"
    return f"order {orders[0]}" if len(orders) == 1 else f"orders {_listed(orders)}"


def _listed(names: list[str]) -> str:
    if len(names) > _NAMED:
        names = [*names[: _NAMED - 1], f"{len(names) - _NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
