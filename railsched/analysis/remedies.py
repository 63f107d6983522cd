"""Single changes that might lower the maximum lateness."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from railsched.analysis.explain import journey
from railsched.model import edits
from railsched.model.numbers import Number, readable, simplify
from railsched.model.problem import Ends, Track
from railsched.model.scenario import HEADWAY, RUNNING_TIME, Parameter, Scenario
from railsched.model.schedule import Schedule

_BOTTLENECKS, _CLOSED_TRACKS = 2, 3


class Remedy(NamedTuple):
    """`apply` is a change, not a result, so it also fits work that has moved on since."""

    label: str
    apply: Callable[[Scenario], Scenario]


def remedies(scenario: Scenario, schedule: Schedule) -> list[Remedy]:
    """Changes on the critical order's bottlenecks, and then everywhere."""
    critical = journey(schedule)
    found: list[Remedy] = []
    for index in (critical.bottlenecks or critical.route)[:_BOTTLENECKS]:
        found += _on_track(scenario, schedule.problem.tracks[index])
    # A closure also harms orders that never wait for it, through the queue that it leaves.
    closed = dict.fromkeys(schedule.problem.track_index[c.ends] for c in scenario.closures)
    for index in sorted(closed, key=lambda index: index not in critical.route)[:_CLOSED_TRACKS]:
        track = schedule.problem.tracks[index]
        found.append(Remedy(f"Keep {track.name} open", partial(_reopened, track.ends)))
    return [*found, *_everywhere(scenario)]


def _on_track(scenario: Scenario, track: Track) -> Iterator[Remedy]:
    def setting(label: str, name: str, value: Number) -> Remedy:
        return Remedy(
            f"{label} on {track.name}", lambda s: edits.set_value(s, name, value, [track.ends])
        )

    if scenario.trains == "full":
        yield setting("One more spare train", "spare", scenario.problem.spare_on(track) + 1)
    for size in (track.train_size - 1, track.train_size + 1):
        if size:
            yield setting(f"Train size k = {size}", "train_size", size)
    for parameter, percent in ((HEADWAY, 50), (RUNNING_TIME, 80)):
        old = getattr(track, parameter.field)
        new = simplify(round(Fraction(old * percent, 100), 0 if old >= 5 else 6))
        if 0 < new < old:
            yield setting(f"{parameter.label} = {readable(new)}", parameter.field, new)


def _everywhere(scenario: Scenario) -> Iterator[Remedy]:
    if scenario.trains == "full":
        yield Remedy("One more spare train on every track", _more_spares)
        yield Remedy("Flexible trains, which need not be full", partial(replace, trains="flexible"))
    if any(track.train_size > 1 for track in scenario.tracks):
        yield Remedy("Trains one wagon shorter on every track", partial(_resized, -1))
    yield Remedy("Trains one wagon longer on every track", partial(_resized, 1))
    if any(track.headway for track in scenario.tracks):
        yield Remedy("Half the headway α on every track", partial(_scaled, HEADWAY, 50))
    yield Remedy("Running time p 20% shorter on every track", partial(_scaled, RUNNING_TIME, 80))


def _more_spares(scenario: Scenario) -> Scenario:
    tracks = (t if t.spare is None else replace(t, spare=t.spare + 1) for t in scenario.base_tracks)
    return replace(scenario, spare=scenario.spare + 1, base_tracks=tuple(tracks))


def _resized(change: int, scenario: Scenario) -> Scenario:
    tracks = (replace(t, train_size=max(1, t.train_size + change)) for t in scenario.tracks)
    return edits.with_tracks(scenario, tracks)


def _scaled(parameter: Parameter, percent: int, scenario: Scenario) -> Scenario:
    if scenario.percent(parameter) != 100:
        scenario = edits.with_tracks(scenario, scenario.tracks)
    return edits.set_percent(scenario, parameter, percent)


def _reopened(ends: Ends, scenario: Scenario) -> Scenario:
    return replace(scenario, closures=tuple(c for c in scenario.closures if c.ends != ends))
