"""Where an order's time goes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from railsched.analysis.summary import lateness_words, long_span
from railsched.analysis.trains import trains_of
from railsched.model.numbers import Number, count_of, ratio, readable
from railsched.model.openings import closed_departures
from railsched.model.schedule import Schedule


class Cause(Enum):
    RUNNING = "Running"
    FILLING = "Waiting for a train to fill"
    HEADWAY = "Waiting for the headway"
    LEFT_BEHIND = "Left behind by full trains"
    TRANSFER = "Transfer"
    CLOSURE = "Closure"


WAITS = Cause.FILLING, Cause.HEADWAY, Cause.LEFT_BEHIND, Cause.CLOSURE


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
        if self.lateness > 2 * waits:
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
        }[cause]
        waited = long_span(form, self.time(cause, track=index))
        if cause is not Cause.CLOSURE and (closed := self.time(Cause.CLOSURE, track=index)):
            reason += f", and {long_span(form, closed)} because that track is closed"
        return f"{opening}: it waits {waited} at {track.origin} {reason}."


def journey(schedule: Schedule, order: int | None = None) -> Journey:
    """The journey of an order, the critical one unless told.

    Each gap between two departures is split. Its first α is the headway or, if the train before
    left without the wagon, being left behind. A closure counts if the train leaves as it ends.
    For the rest, the train was waiting for other wagons.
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

    for hop, index in enumerate(problem.ticks.routes[problem.ticks.route[order]]):
        track = problem.tracks[index]
        if hop:
            spend(index, Cause.TRANSFER, now + int(problem.transfer * scale))
        ready, leaves = now, int(schedule.departure[rows[schedule.track[rows] == index]].max())
        reopens = {
            last + 1: first
            for first, last in closed_departures(problem, track, ready, leaves).tolist()
        }
        previous = None
        for time in np.unique(trains.departure[trains.track == index]).tolist():
            if ready < time <= leaves:
                if previous is not None:
                    cause = Cause.LEFT_BEHIND if previous >= ready else Cause.HEADWAY
                    spend(index, cause, previous + int(track.headway * scale))
                spend(index, Cause.FILLING, reopens.get(time, time + 1) - 1)
                spend(index, Cause.CLOSURE, time)
            previous = time
        spend(index, Cause.RUNNING, leaves + int(track.running_time * scale))
    return Journey(schedule, order, tuple(parts))
