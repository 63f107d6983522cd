"""Splitting a link into sections of equal length, and joining two again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import TypeVar

from railsched.model.carrying import changed
from railsched.model.numbers import Number, simplify
from railsched.model.plan import Ride
from railsched.model.problem import Track
from railsched.model.rules import Rules
from railsched.model.scenario import Scenario
from railsched.model.timetable import Closure, Ends, Slot

_Timed = TypeVar("_Timed", Closure, Slot)


def split_link(scenario: Scenario, line: Sequence[str]) -> Scenario:
    """Lead the link between the ends of `line` through the stations in between, which exist.

    p and δ are shared out, so that journey times and due times stay. A closure closes every
    section. A slot holds for the first section only, so that a train may wait on its way. A train
    of the plan passes through without stopping. The values in force become the new 100%.
    """
    tracks = {track.ends: track for track in scenario.tracks}
    there, back = tracks[line[0], line[-1]], tracks[line[-1], line[0]]
    sections = {
        there.ends: _sections(there, list(pairwise(line))),
        back.ends: _sections(back, [(b, a) for a, b in pairwise(line)])[::-1],
    }

    def parts(ends: Ends) -> list[Ends]:
        return [section.ends for section in sections[ends]] if ends in sections else [ends]

    def through(rides: Sequence[Ride]) -> tuple[Ride, ...]:
        return tuple(p for r in rides for p in _through(r, sections.get(r.ends), scenario))

    return replace(
        scenario,
        base_tracks=tuple(part for t in scenario.tracks for part in sections.get(t.ends, [t])),
        percents=(),
        following=tuple(part for ends in scenario.following for part in parts(ends)),
        closures=tuple(
            replace(closure, origin=a, destination=b)
            for closure in scenario.closures
            for a, b in parts(closure.ends)
        ),
        slots=tuple(replace(slot, destination=parts(slot.ends)[0][1]) for slot in scenario.slots),
        plan=through(scenario.plan),
        adopted=through(scenario.adopted),
    )


def join_links(scenario: Scenario, station: str) -> Scenario:
    """Take out a station that has two links, and join them. Its own orders go.

    p and δ add up. The link has the smaller k and the longer α, is single if either was, and is
    closed when either was. Slots of trains that leave the station go, as do the plan's rides of
    the orders that pass it.
    """
    tracks = {track.ends: track for track in scenario.tracks}
    a, b = scenario.graph[station]
    whole = {
        (a, station): (a, b),
        (station, b): (a, b),
        (b, station): (b, a),
        (station, a): (b, a),
    }

    def joined(origin: str, destination: str) -> Track:
        first, second = tracks[origin, station], tracks[station, destination]
        return replace(
            first,
            destination=destination,
            running_time=first.running_time + second.running_time,
            allowed_time=first.allowed_time + second.allowed_time,
            train_size=min(first.train_size, second.train_size),
            headway=max(first.headway, second.headway),
            single=first.single or second.single,
        )

    def along(item: _Timed) -> _Timed:
        origin, destination = whole.get(item.ends, item.ends)
        return replace(item, origin=origin, destination=destination)

    return changed(
        scenario,
        stations=tuple(one for one in scenario.stations if one.name != station),
        base_tracks=tuple(
            joined(*whole[ends]) if ends in whole else track
            for ends, track in tracks.items()
            if track.origin != station
        ),
        percents=(),
        following=tuple(
            whole.get(ends, ends)
            for ends in scenario.following
            if ends not in whole
            or (ends[1] == station and (station, whole[ends][1]) in scenario.following)
        ),
        orders=tuple(o for o in scenario.orders if station not in (o.origin, o.destination)),
        closures=tuple(dict.fromkeys(map(along, scenario.closures))),
        slots=tuple(along(slot) for slot in scenario.slots if slot.origin != station),
    )


def _sections(track: Track, ends: Sequence[Ends]) -> list[Track]:
    times = (_shares(time, len(ends)) for time in (track.running_time, track.allowed_time))
    return [
        replace(track, origin=a, destination=b, running_time=p, allowed_time=delta)
        for (a, b), p, delta in zip(ends, *times, strict=True)
    ]


def _shares(total: Number, count: int) -> list[Number]:
    """Nearly equal parts, whole where the total is large enough."""
    marks = [Fraction(total * part, count) for part in range(count)]
    rounded = [mark // 1 if total >= count else round(mark, 6) for mark in marks]
    return [simplify(Fraction(b - a)) for a, b in pairwise([*rounded, total])]


def _through(ride: Ride, sections: list[Track] | None, rules: Rules) -> Iterator[Ride]:
    """A ride on each section. One that is running late loses the time where it is at `now`.

    A pin ends at a station with a transfer time, which the train could not pass without a stop.
    """
    if sections is None:
        yield ride
        return
    now, pinned = rules.now, ride.pinned
    time, took = ride.departure, ride.arrival - ride.departure
    delay = took - sum(section.running_time for section in sections)
    # If p has grown since the ride, its sections are as short as they must have been.
    spans = _shares(took, len(sections)) if delay < 0 else [s.running_time for s in sections]
    for section, span in zip(sections, spans, strict=True):
        arrival = time + span
        if delay > 0 and (section is sections[-1] or (now is not None and time < now <= arrival)):
            arrival, delay = arrival + delay, 0
        a, b = section.ends
        yield replace(ride, origin=a, destination=b, departure=time, arrival=arrival, pinned=pinned)
        time, pinned = arrival, pinned and not rules.transfer_at(b)
