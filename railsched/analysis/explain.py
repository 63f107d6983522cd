"""Where an order's time goes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from railsched.analysis.summary import lateness_words, long_span
from railsched.analysis.trains import trains_of
from railsched.model.numbers import Ints, Number, count_of, ratio, readable
from railsched.model.openings import closed_departures, merged, slot_departures
from railsched.model.schedule import Schedule


class Cause(Enum):
    RUNNING = "Running"
    FILLING = "Waiting for a train to fill"
    HEADWAY = "Waiting for the headway"
    LEFT_BEHIND = "Left behind by full trains"
    TRANSFER = "Transfer"
    CLOSURE = "Closure"
    OPPOSING = "Waiting for an opposing train"
    SLOT = "Waiting for a slot"
    PLANNED = "Waiting for its planned train"
    PAST = "Not sent before now"
    DELAY = "Running late"


WAITS = tuple(cause for cause in Cause if cause not in (Cause.RUNNING, Cause.TRANSFER, Cause.DELAY))


class Part(NamedTuple):
    track: int
    cause: Cause
    start: Number
    end: Number


@dataclass(frozen=True, eq=False)
class Journey:
    """An order's last wagon from release to arrival. Its `parts` follow each other without gaps."""

    schedule: Schedule
    order: int
    parts: tuple[Part, ...]

    def time(self, *causes: Cause, track: int | None = None) -> Number:
        return sum(
            p.end - p.start for p in self.parts if p.cause in causes and track in (None, p.track)
        )

    @property
    def route(self) -> list[int]:
        return list(dict.fromkeys(part.track for part in self.parts))

    @property
    def bottlenecks(self) -> list[int]:
        """The tracks that it waits for, the longest wait first."""
        waits = {track: self.time(*WAITS, track=track) for track in self.route}
        return sorted((track for track in waits if waits[track]), key=lambda track: -waits[track])

    @property
    def lateness(self) -> Number:
        return ratio(self.schedule.lateness[self.order], self.schedule.scale)

    @property
    def due(self) -> Number:
        return self.parts[-1].end - self.lateness

    def sentence(self) -> str:
        problem = self.schedule.problem
        form, order = problem.time_form, problem.orders[self.order]
        how = f"is {long_span(form, self.lateness)} late"
        if self.lateness <= 0:
            how = (
                "arrives "
                f"{'with ' if self.lateness else ''}{lateness_words(form.span, self.lateness)}"
            )
        if order.weight != 1 and self.lateness:
            how += (
                f", which its weight of {readable(order.weight)} makes "
                f"{readable(abs(float(self.lateness * order.weight)))}"
            )
        opening = f"Order {order.id} ({order.origin} → {order.destination}) {how}"
        waits = self.time(*WAITS)
        if (delay := self.time(Cause.DELAY)) > waits:
            return f"{opening}: it loses {long_span(form, delay)} on trains that run late."
        if self.lateness > 2 * (waits + delay):
            anyway = long_span(form, self.lateness - waits)
            return (
                f"{opening}. It is due too soon for its journey: "
                f"with no waiting it is still {anyway} late."
            )
        if not waits:
            return f"{opening}: it never waits."
        index = self.bottlenecks[0]
        track, load = problem.tracks[index], problem.ticks.loads[index]
        cause = max(WAITS, key=lambda cause: self.time(cause, track=index))
        limit = problem.train_limit(track, load)
        rule = (
            f" (that track's {count_of(load, 'wagon')} get only {count_of(limit, 'train')})"
            if limit
            else ""
        )
        reason = {
            Cause.FILLING: f"for a train on {track.name} to fill{rule}",
            Cause.HEADWAY: f"for the headway on {track.name}",
            Cause.LEFT_BEHIND: (
                f"while full trains on {track.name} leave without "
                f"{'it' if order.wagons == 1 else 'all its wagons'}"
            ),
            Cause.CLOSURE: f"because {track.name} is closed",
            Cause.OPPOSING: f"for opposing trains to clear the single track to {track.destination}",
            Cause.SLOT: f"for a slot on {track.name}",
            Cause.PLANNED: f"for the train that the plan gives it on {track.name}",
            Cause.PAST: "because it has not been sent on yet",
        }[cause]
        waited = long_span(form, self.time(cause, track=index))
        if cause is not Cause.CLOSURE and (closed := self.time(Cause.CLOSURE, track=index)):
            reason += f", and {long_span(form, closed)} because that track is closed"
        return f"{opening}: it waits {waited} at {track.origin} {reason}."


def journey(schedule: Schedule, order: int | None = None) -> Journey:
    """The journey of an order, the critical one unless told.

    Each gap between two departures is split. Its first α is the headway or, if the train before
    left without the wagon, being left behind. Its end, back to the last moment at which a train
    could have left, is put down to what blocked the track. So are earlier closures and opposing
    trains, once there were wagons enough for the train. For the rest, the train was waiting for
    other wagons or, once it had them all, for its time in an earlier plan.
    """
    problem, scale, trains = schedule.problem, schedule.scale, trains_of(schedule)
    order = schedule.critical if order is None else order
    rows = np.flatnonzero(schedule.order == order)
    parts: list[Part] = []
    now = int(problem.ticks.release[order])

    def spend(track: int, cause: Cause, until: int) -> None:
        nonlocal now
        if until > now:
            goes_on = parts and parts[-1][:2] == (track, cause)
            start = parts.pop().start if goes_on else ratio(now, scale)
            parts.append(Part(track, cause, start, ratio(until, scale)))
            now = until

    def wait(track: int, blocks: dict[Cause, Ints], departure: int) -> None:
        for since, end in [*_hold_ups(schedule, track, blocks, now, departure), (now, departure)]:
            free_until, blocked = _blocked_before(blocks, max(now, since), end)
            if problem.plan and free_until > now:
                spend(track, Cause.FILLING, min(free_until, loaded_at(schedule, track, departure)))
            spend(track, Cause.PLANNED if problem.plan else Cause.FILLING, free_until)
            for cause, until in blocked:
                spend(track, cause, until)

    for hop, index in enumerate(problem.ticks.routes[problem.ticks.route[order]]):
        track, own = problem.tracks[index], rows[schedule.track[rows] == index]
        if hop:
            spend(index, Cause.TRANSFER, now + int(problem.transfer_at(track.origin) * scale))
        last = own[np.argmax(schedule.arrival[own])]
        ready, leaves = now, int(schedule.departure[last])
        blocks, previous = _blocks(schedule, index, ready, leaves), None
        for time in np.unique(trains.departure[trains.track == index]).tolist():
            if ready < time <= leaves:
                if previous is not None:
                    cause = Cause.LEFT_BEHIND if previous >= ready else Cause.HEADWAY
                    spend(index, cause, min(time, previous + int(track.headway * scale)))
                wait(index, blocks, time)
            previous = time
        arrives = int(schedule.arrival[last])
        spend(index, Cause.RUNNING, min(arrives, leaves + int(track.running_time * scale)))
        spend(index, Cause.DELAY, arrives)
    return Journey(schedule, order, tuple(parts))


def loaded_at(schedule: Schedule, track: int, departure: int) -> int:
    """When the last wagon was ready that leaves on the track at this time, both in ticks."""
    problem, ticks, ready = schedule.problem, schedule.problem.ticks, []
    transfer = int(problem.transfer_at(problem.tracks[track].origin) * schedule.scale)
    gone = (schedule.track == track) & (schedule.departure <= departure)
    for order in set(schedule.order[gone & (schedule.departure == departure)].tolist()):
        route, own = ticks.routes[ticks.route[order]], schedule.order == order
        if route[0] == track:
            ready.append(int(ticks.release[order]))
            continue
        came = own & (schedule.track == route[route.index(track) - 1])
        arrivals = np.sort(np.repeat(schedule.arrival[came], schedule.wagons[came]))
        ready.append(int(arrivals[schedule.wagons[own & gone].sum() - 1]) + transfer)
    return max(ready)


def _hold_ups(
    schedule: Schedule, track: int, blocks: dict[Cause, Ints], since: int, departure: int
) -> list[tuple[int, int]]:
    """From when a train could be filled, paired with each end of a block before it leaves."""
    kinds = (cause for cause in (Cause.CLOSURE, Cause.OPPOSING) if cause in blocks)
    ends = np.unique(np.concatenate([blocks[cause][:, 1] + 1 for cause in kinds]))
    ends = ends[(since < ends) & (ends < departure)]
    filled = _filled_at(schedule, track, departure) if len(ends) else departure
    return [(filled, end) for end in ends.tolist() if filled < end]


def _filled_at(schedule: Schedule, track: int, departure: int) -> int:
    """When there were wagons enough for the train that leaves then, and for all before it."""
    problem, own = schedule.problem, schedule.track == track
    station = problem.tracks[track].origin
    inbound = np.array([other.destination == station for other in problem.tracks])
    came = inbound[schedule.track] & np.isin(schedule.order, schedule.order[own])
    starts = own & ~np.isin(schedule.order, schedule.order[came])
    arrivals = schedule.arrival[came] + int(problem.transfer_at(station) * schedule.scale)
    ready = np.concatenate([arrivals, problem.ticks.release[schedule.order[starts]]])
    wagons = np.concatenate([schedule.wagons[came], schedule.wagons[starts]])
    needed = schedule.wagons[own & (schedule.departure <= departure)].sum()
    by_time = np.argsort(ready)
    return int(ready[by_time][wagons[by_time].cumsum() >= needed].min(initial=departure))


def _blocks(schedule: Schedule, index: int, since: int, to: int) -> dict[Cause, Ints]:
    """The departures that each cause rules out, as rows [first, last]. The first named prevails."""
    problem, scale, trains = schedule.problem, schedule.scale, trains_of(schedule)
    track, blocks = problem.tracks[index], {}
    blocks[Cause.CLOSURE] = closed_departures(problem, track, since, to)
    if track.single:
        opposing = trains.track == problem.track_index[track.destination, track.origin]
        too_late = trains.departure[opposing] - int(track.running_time * scale) + 1
        blocks[Cause.OPPOSING] = merged(np.column_stack([too_late, trains.arrival[opposing] - 1]))
    if problem.slots_on(track.ends):
        edges = np.concatenate([[since - 1], slot_departures(problem, track, since, to), [to + 1]])
        blocks[Cause.SLOT] = merged(np.column_stack([edges[:-1] + 1, edges[1:] - 1]))
    if problem.now is not None and to >= (now := int(problem.now * scale)):
        gone = trains.departure[(trains.track == index) & (trains.departure < now)]
        blocks[Cause.PAST] = merged(np.array([[gone.max(initial=since - 1) + 1, now - 1]]))
    return blocks


def _blocked_before(
    blocks: dict[Cause, Ints], since: int, departure: int
) -> tuple[int, list[tuple[Cause, int]]]:
    """When the track was last free before a departure, and each (cause, end) since then."""
    time, found = departure, list[tuple[Cause, int]]()
    while time > since:
        prevailing_until = since
        for cause, ranges in blocks.items():
            row = int(np.searchsorted(ranges[:, 0], time)) - 1
            if row >= 0 and ranges[row, 1] >= time - 1:
                found.append((cause, time))
                time = max(int(ranges[row, 0]), prevailing_until)
                break
            if row >= 0:
                prevailing_until = max(prevailing_until, int(ranges[row, 1]) + 1)
        else:
            # The last free tick is where the block begins, so that it does not count as a wait.
            return (time - 1 if found else time), found[::-1]
    return time, found[::-1]
