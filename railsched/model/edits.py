"""Edits of a scenario. Each returns a new one, or raises `InputError` and changes nothing."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median_low
from typing import TypeVar

import networkx as nx

from railsched.model.errors import InputError, quote
from railsched.model.layout import laid_out
from railsched.model.names import clean, loose
from railsched.model.numbers import Number, simplify
from railsched.model.problem import Order, Track, cycle_message
from railsched.model.scenario import PARAMETERS, Parameter, Scenario, Station, with_value
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Ends

_Leg = TypeVar("_Leg", Track, Order, Closure)


def set_value(
    scenario: Scenario, name: str, value: Number | float | None, on: Collection[Ends] | None = None
) -> Scenario:
    """Set a field of `Track` on some tracks, or on all."""
    if on is not None:
        tracks = [with_value(t, name, value) if t.ends in on else t for t in scenario.tracks]
        return with_tracks(scenario, tracks)
    percents = tuple(pair for pair in scenario.percents if pair[0] != name)
    base = tuple(with_value(track, name, value) for track in scenario.base_tracks)
    return replace(scenario, base_tracks=base, percents=percents)


def set_percent(scenario: Scenario, parameter: Parameter, percent: int) -> Scenario:
    percents = dict(scenario.percents) | {parameter.field: percent}
    return replace(scenario, percents=tuple(sorted(p for p in percents.items() if p[1] != 100)))


def with_tracks(scenario: Scenario, tracks: Iterable[Track]) -> Scenario:
    """These values become the new 100%. Closures of tracks that are gone go too."""
    base = tuple(tracks)
    ends = {frozenset(track.ends) for track in base}
    closures = tuple(c for c in scenario.closures if frozenset(c.ends) in ends)
    return replace(scenario, base_tracks=base, percents=(), closures=closures)


def typical_values(scenario: Scenario) -> dict[str, Number]:
    """The values, by `Parameter.key`, that a new link starts with."""
    if not scenario.tracks:
        return {"k": 2, "alpha": 10, "delta": 60, "p": 30}
    return {
        key: median_low(getattr(track, parameter.field) for track in scenario.tracks)
        for key, parameter in PARAMETERS.items()
    }


def free_name(scenario: Scenario) -> str:
    taken = {loose(station.name) for station in scenario.stations}
    letters = (chr(code) for code in range(ord("A"), ord("Z") + 1))
    names = itertools.chain(letters, (f"S{number}" for number in itertools.count(27)))
    return next(name for name in names if loose(name) not in taken)


def add_station(scenario: Scenario, name: str, x: float, y: float) -> Scenario:
    _require_free(scenario, name)
    return replace(scenario, stations=(*scenario.stations, Station(clean(name), x, y)))


def move_station(scenario: Scenario, name: str, x: float, y: float) -> Scenario:
    _require_known(scenario, name)
    stations = (Station(name, x, y) if s.name == name else s for s in scenario.stations)
    return replace(scenario, stations=tuple(stations))


def rename_station(scenario: Scenario, old: str, new: str) -> Scenario:
    new = clean(new)
    _require_known(scenario, old)
    if loose(new) != loose(old):
        _require_free(scenario, new)

    def renamed(items: Sequence[_Leg]) -> tuple[_Leg, ...]:
        return tuple(
            replace(item, origin=new)
            if item.origin == old
            else replace(item, destination=new)
            if item.destination == old
            else item
            for item in items
        )

    return replace(
        scenario,
        stations=tuple(replace(s, name=new) if s.name == old else s for s in scenario.stations),
        base_tracks=renamed(scenario.base_tracks),
        orders=renamed(scenario.orders),
        closures=renamed(scenario.closures),
    )


def delete_station(scenario: Scenario, name: str) -> Scenario:
    """Its links go, and the orders that start or end there."""
    _require_known(scenario, name)
    return replace(
        scenario,
        stations=tuple(station for station in scenario.stations if station.name != name),
        base_tracks=tuple(track for track in scenario.base_tracks if name not in track.ends),
        orders=tuple(o for o in scenario.orders if name not in (o.origin, o.destination)),
        closures=tuple(closure for closure in scenario.closures if name not in closure.ends),
    )


def add_link(scenario: Scenario, origin: str, destination: str) -> Scenario:
    _require_known(scenario, origin, destination)
    if scenario.graph.has_edge(origin, destination):
        raise InputError(f"{origin} and {destination} are linked already")
    if origin != destination and nx.has_path(scenario.graph, origin, destination):
        raise InputError(cycle_message(nx.shortest_path(scenario.graph, origin, destination)))
    usual = typical_values(scenario)
    track = Track(origin, destination, usual["p"], usual["delta"], int(usual["k"]), usual["alpha"])
    return with_tracks(scenario, (*scenario.tracks, track))


def delete_link(scenario: Scenario, a: str, b: str) -> Scenario:
    return with_tracks(scenario, (t for t in scenario.tracks if set(t.ends) != {a, b}))


def insert_station(scenario: Scenario, a: str, b: str, name: str) -> Scenario:
    """Halve the link. Its p and δ are shared out, so that due times stay as they were."""
    if not scenario.graph.has_edge(a, b):
        raise InputError(f"there is no link between {a} and {b}")
    first, second = (next(s for s in scenario.stations if s.name == end) for end in (a, b))
    grown = add_station(scenario, name, (first.x + second.x) / 2, (first.y + second.y) / 2)
    tracks = []
    for track in scenario.tracks:
        if set(track.ends) != {a, b}:
            tracks.append(track)
            continue
        p, delta = _half(track.running_time), _half(track.allowed_time)
        rest_p, rest_delta = track.running_time - p, track.allowed_time - delta
        tracks.append(replace(track, destination=name, running_time=p, allowed_time=delta))
        tracks.append(replace(track, origin=name, running_time=rest_p, allowed_time=rest_delta))
    halves = [
        half
        for closure in scenario.closures
        if set(closure.ends) == {a, b}
        for half in (replace(closure, destination=name), replace(closure, origin=name))
    ]
    split = with_tracks(grown, tracks)
    return replace(split, closures=(*split.closures, *halves))


def tidy_layout(scenario: Scenario) -> Scenario:
    names = [station.name for station in scenario.stations]
    return replace(scenario, stations=laid_out(scenario.tracks, names))


def with_network(scenario: Scenario, tracks: Sequence[Track]) -> Scenario:
    """Another network. Orders and closures stay where their stations and tracks do."""
    stations = laid_out(tracks)
    names = {station.name for station in stations}
    if names == {station.name for station in scenario.stations}:
        return with_tracks(scenario, tracks)
    orders = tuple(o for o in scenario.orders if o.origin in names and o.destination in names)
    both = replace(scenario, stations=stations, base_tracks=(), orders=orders, closures=())
    ends = {frozenset(track.ends) for track in tracks}
    closures = tuple(c for c in scenario.closures if frozenset(c.ends) in ends)
    return replace(both, base_tracks=tuple(tracks), percents=(), closures=closures)


def with_orders(scenario: Scenario, orders: Iterable[Order], form: TimeForm) -> Scenario:
    """Other orders. Closures go if their times no longer mean the same."""
    closures = scenario.closures if same_axis(form, scenario.time_form) else ()
    return replace(scenario, orders=tuple(orders), time_form=form, closures=closures)


def append_orders(scenario: Scenario, orders: Sequence[Order], form: TimeForm) -> Scenario:
    """More orders. One whose id is taken gets a suffix."""
    if not scenario.orders:
        return with_orders(scenario, orders, form)
    if not same_axis(form, scenario.time_form):
        raise InputError(
            "the new orders' times are of another kind than the present ones (numbers, clock "
            "times, dates, or dates with UTC offsets), so they cannot be appended"
        )
    taken, added = {order.id for order in scenario.orders}, []
    for order in orders:
        names = itertools.chain([order.id], (f"{order.id} ({n})" for n in itertools.count(2)))
        added.append(replace(order, id=next(name for name in names if name not in taken)))
        taken.add(added[-1].id)
    offsets = tuple(sorted({*scenario.time_form.offsets, *form.offsets}))
    form = replace(scenario.time_form, offsets=offsets)
    return replace(scenario, orders=(*scenario.orders, *added), time_form=form)


def same_axis(a: TimeForm, b: TimeForm) -> bool:
    return (a.has_dates and b.has_dates and bool(a.offsets) == bool(b.offsets)) or (
        a.kind == b.kind and not a.has_dates
    )


def _half(value: Number) -> Number:
    return value // 2 if value >= 2 else simplify(round(Fraction(value) / 2, 6))


def _require_free(scenario: Scenario, name: str) -> None:
    if any(loose(station.name) == loose(name) for station in scenario.stations):
        raise InputError(f"there is a station named {quote(name)} already")


def _require_known(scenario: Scenario, *names: str) -> None:
    for name in names:
        if name not in scenario.graph:
            raise InputError(f"there is no station named {quote(name)}")
