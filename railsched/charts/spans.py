"""What a chart shows on a track beside its trains: closures, slots and opposing traffic."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from railsched.analysis.trains import Trains
from railsched.model.numbers import Number, ratio
from railsched.model.timetable import Closure, Slot

MOST_REPEATS = 3000


class Span(NamedTuple):
    """A `Mark`, closure, unused slot or opposing traffic. With no `lane` it fills its row."""

    kind: str
    text: str
    track: int
    start: float | None
    end: float | None
    lane: int | None = None


def track_spans(
    trains: Trains, tracks: Sequence[int], start: float, end: float
) -> tuple[list[Span], list[str]]:
    """The spans from `start` to `end`, and the names of the kinds that are too many to draw."""
    problem, scale = trains.schedule.problem, trains.schedule.scale
    since, to = ratio(round(start * scale), scale), ratio(round(end * scale), scale)
    closures = [(t, c) for t in tracks for c in problem.closures_on(problem.tracks[t].ends)]
    slots = [(t, s) for t in tracks for s in problem.slots_on(problem.tracks[t].ends)]
    show = cache(problem.time_form.show)
    spans = [span for track in tracks for span in _opposing(trains, track, start, end)]
    left_out = []
    if _repeats((closure for _, closure in closures), since, to) > MOST_REPEATS:
        left_out.append("closures")
    else:
        spans += (
            Span("closed", f"Closed from {show(a)} to {show(b)}", track, float(a), float(b))
            for track, closure in closures
            for a, b in closure.periods(since, to)
        )
    if _repeats((slot for _, slot in slots), since, to) > MOST_REPEATS:
        left_out.append("unused slots")
    elif slots:
        used = set(zip(trains.track.tolist(), trains.departure.tolist(), strict=True))
        booked = {(track, time) for track, slot in slots for time in slot.times(since, to)}
        spans += (
            Span("slot", f"Unused slot at {show(time)}", track, float(time), None)
            for track, time in sorted(booked)
            if (track, time * scale) not in used
        )
    return spans, left_out


def _repeats(entries: Iterable[Closure | Slot], since: Number, to: Number) -> int:
    """How many times the entries fall in the span, counted without listing them."""
    count = 0
    for entry in entries:
        first = entry.start if isinstance(entry, Closure) else entry.departure
        if entry.every is None:
            count += since <= first <= to
        else:
            last = to if entry.until is None else min(to, entry.until)
            count += max(0, (last - max(first, since)) // entry.every + 1)
    return count


def _opposing(trains: Trains, track: int, start: float, end: float) -> Iterator[Span]:
    """The times in which trains going the other way hold a single-track link."""
    problem, scale = trains.schedule.problem, trains.schedule.scale
    if not problem.tracks[track].single:
        return
    other = np.flatnonzero(trains.within([track ^ 1], (start, end)))
    if not len(other):
        return
    starts = trains.departure[other] / scale
    ends = np.maximum.accumulate(trains.arrival[other]) / scale
    # A gap too thin to see is left out, which bounds the number of spans.
    gaps = np.flatnonzero(starts[1:] - ends[:-1] > (end - start) / MOST_REPEATS)
    text = f"Single track, in use by trains {problem.tracks[track ^ 1].name}"
    for a, b in zip(starts[np.append(0, gaps + 1)], ends[np.append(gaps, -1)], strict=True):
        yield Span("opposing", text, track, float(a), float(b))
