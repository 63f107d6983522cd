"""Edits of a scenario. Each returns a new one, or raises `InputError` and changes nothing."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from statistics import median_low
from typing import Any

import networkx as nx

from railsched.model.carrying import changed, renamed
from railsched.model.carrying import losses as losses
from railsched.model.errors import InputError, quote
from railsched.model.layout import laid_out, with_room
from railsched.model.names import clean, loose
from railsched.model.numbers import Number, whole
from railsched.model.problem import Order, Track, cycle_message
from railsched.model.scenario import (
    ALLOWED_TIME,
    PARAMETERS,
    Parameter,
    Scenario,
    Station,
    with_value,
)
from railsched.model.splitting import join_links, split_link
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Ends, Slot

MOST_LOOPS = 20


def blank() -> Scenario:
    """Its times are in minutes until orders say otherwise."""
    return Scenario(time_form=TimeForm("clock"))


def settled(scenario: Scenario, on: Collection[Ends] | None = None) -> Scenario:
    """δ stays as it is and no longer follows p, on some tracks or on all."""
    if not scenario.following:
        return scenario
    following = () if on is None else tuple(e for e in scenario.following if e not in on)
    return replace(with_tracks(scenario, scenario.tracks), following=following)


def set_value(
    scenario: Scenario, name: str, value: Number | float | None, on: Collection[Ends] | None = None
) -> Scenario:
    """Set a field of `Track` on some tracks, or on all."""
    if name == ALLOWED_TIME.field:
        scenario = settled(scenario, on)
    if on is not None:
        tracks = [with_value(t, name, value) if t.ends in on else t for t in scenario.tracks]
        return with_tracks(scenario, tracks)
    percents = tuple(pair for pair in scenario.percents if pair[0] != name)
    base = tuple(with_value(track, name, value) for track in scenario.base_tracks)
    return replace(scenario, base_tracks=base, percents=percents)


def set_percent(scenario: Scenario, parameter: Parameter, percent: int) -> Scenario:
    if parameter is ALLOWED_TIME:
        scenario = settled(scenario)
    percents = dict(scenario.percents) | {parameter.field: percent}
    return replace(scenario, percents=tuple(sorted(p for p in percents.items() if p[1] != 100)))


def set_single(scenario: Scenario, a: str, b: str, single: bool) -> Scenario:
    """Make a link single track, or double."""
    _require_link(scenario, a, b)
    base = (replace(t, single=single) if set(t.ends) == {a, b} else t for t in scenario.base_tracks)
    return replace(scenario, base_tracks=tuple(base))


def all_single(scenario: Scenario) -> Scenario:
    base = tuple(replace(track, single=True) for track in scenario.base_tracks)
    return replace(scenario, base_tracks=base)


def is_all_single(scenario: Scenario) -> bool:
    """Whether it is a single-track network, whose new links are single too."""
    return bool(scenario.tracks) and all(track.single for track in scenario.tracks)


def set_transfer(scenario: Scenario, station: str, time: Number | float | None) -> Scenario:
    """Give a station a transfer time of its own, or with None take it away."""
    _require_known(scenario, station)
    times: dict[str, Any] = dict(scenario.transfers) | {station: time}
    return replace(scenario, transfers=tuple(p for p in times.items() if p[1] is not None))


def add_slots(scenario: Scenario, slots: Iterable[Slot]) -> Scenario:
    """A track that had no slots sends trains only in these from then on."""
    return replace(scenario, slots=tuple(dict.fromkeys([*scenario.slots, *slots])))


def add_closures(scenario: Scenario, closures: Iterable[Closure]) -> Scenario:
    return replace(scenario, closures=tuple(dict.fromkeys([*scenario.closures, *closures])))


def with_tracks(
    scenario: Scenario, tracks: Iterable[Track], following: Iterable[Ends] | None = None
) -> Scenario:
    """These values become the new 100%. On the tracks of `following`, δ is twice p."""
    following = tuple(scenario.following if following is None else following)
    return changed(scenario, base_tracks=tuple(tracks), percents=(), following=following)


def new_links_follow(scenario: Scenario) -> bool:
    """Whether a new link's δ follows its p, as it does until δ has been set on every track."""
    return bool(scenario.following) or not scenario.tracks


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
    return renamed(scenario, old, new)


def delete_station(scenario: Scenario, name: str) -> Scenario:
    """Its links go, and the orders that start or end there."""
    _require_known(scenario, name)
    return changed(
        scenario,
        stations=tuple(station for station in scenario.stations if station.name != name),
        base_tracks=tuple(track for track in scenario.base_tracks if name not in track.ends),
        orders=tuple(o for o in scenario.orders if name not in (o.origin, o.destination)),
    )


def add_link(scenario: Scenario, origin: str, destination: str) -> Scenario:
    _require_known(scenario, origin, destination)
    if scenario.graph.has_edge(origin, destination):
        raise InputError(f"{origin} and {destination} are linked already")
    if origin != destination and nx.has_path(scenario.graph, origin, destination):
        raise InputError(cycle_message(nx.shortest_path(scenario.graph, origin, destination)))
    usual = typical_values(scenario)
    track = Track(origin, destination, usual["p"], usual["delta"], int(usual["k"]), usual["alpha"])
    track = replace(track, single=is_all_single(scenario))
    new = (track.ends, track.ends[::-1]) if new_links_follow(scenario) else ()
    return with_tracks(scenario, (*scenario.tracks, track), (*scenario.following, *new))


def delete_link(scenario: Scenario, a: str, b: str) -> Scenario:
    return with_tracks(scenario, (t for t in scenario.tracks if set(t.ends) != {a, b}))


def insert_station(scenario: Scenario, a: str, b: str, name: str) -> Scenario:
    """Halve the link, as `split_link` does."""
    return _split(scenario, a, b, [clean(name)])


def add_loops(scenario: Scenario, a: str, b: str, count: int = 1) -> Scenario:
    """Split the link evenly by passing loops: stations whose transfer time is 0."""
    if whole(count, "the number of loops", 1) > MOST_LOOPS:
        raise InputError(f"a link takes at most {MOST_LOOPS} loops at a time")
    taken = {loose(station.name) for station in scenario.stations}
    numbered = (f"Loop {number}" for number in itertools.count(1))
    names = list(itertools.islice((name for name in numbered if loose(name) not in taken), count))
    return _split(scenario, a, b, names, transfer=0)


def remove_loop(scenario: Scenario, name: str) -> Scenario:
    """Join a passing loop's two sections into one link, as `join_links` does."""
    if name not in scenario.loops:
        raise InputError(f"{name} is not a passing loop")
    return join_links(scenario, name)


def tidy_layout(scenario: Scenario) -> Scenario:
    names = [station.name for station in scenario.stations]
    return replace(scenario, stations=laid_out(scenario.tracks, names))


def with_network(scenario: Scenario, tracks: Sequence[Track]) -> Scenario:
    """Another network. Orders and rules stay where their stations and tracks do."""
    stations = laid_out(tracks)
    names = {station.name for station in stations}
    if names == {station.name for station in scenario.stations}:
        return with_tracks(scenario, tracks, ())
    return changed(
        scenario,
        stations=stations,
        base_tracks=tuple(tracks),
        percents=(),
        following=(),
        orders=tuple(o for o in scenario.orders if o.origin in names and o.destination in names),
    )


def with_orders(scenario: Scenario, orders: Iterable[Order], form: TimeForm) -> Scenario:
    """Other orders. Closures, slots and the plan go if their times no longer mean the same."""
    orders = tuple(orders)
    if not same_axis(form, scenario.time_form):
        timeless = replace(scenario, closures=(), slots=(), plan=(), adopted=(), now=None)
        return replace(timeless, orders=orders, time_form=form)
    # An order whose id alone was edited keeps its trains.
    gone = {ride.order for ride in scenario.plan} - {order.id for order in orders}
    ids = {
        old.id: new.id
        for old, new in zip(scenario.orders, orders, strict=False)
        if old.id in gone and len(orders) == len(scenario.orders) and replace(old, id=new.id) == new
    }
    plan, adopted = (
        tuple(replace(ride, order=ids[ride.order]) if ride.order in ids else ride for ride in rides)
        for rides in (scenario.plan, scenario.adopted)
    )
    return changed(scenario, orders=orders, time_form=form, plan=plan, adopted=adopted)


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


def _split(
    scenario: Scenario, a: str, b: str, names: Sequence[str], transfer: Number | None = None
) -> Scenario:
    _require_link(scenario, a, b)
    scenario = replace(scenario, stations=with_room(scenario.stations, a, b, len(names) + 1))
    first, last = (next(s for s in scenario.stations if s.name == end) for end in (a, b))
    for place, name in enumerate(names, 1):
        share = place / (len(names) + 1)
        x, y = first.x + share * (last.x - first.x), first.y + share * (last.y - first.y)
        scenario = set_transfer(add_station(scenario, name, x, y), name, transfer)
    return split_link(scenario, [a, *names, b])


def _require_link(scenario: Scenario, a: str, b: str) -> None:
    if not scenario.graph.has_edge(a, b):
        raise InputError(f"there is no link between {a} and {b}")


def _require_free(scenario: Scenario, name: str) -> None:
    if any(loose(station.name) == loose(name) for station in scenario.stations):
        raise InputError(f"there is a station named {quote(name)} already")


def _require_known(scenario: Scenario, *names: str) -> None:
    for name in names:
        if name not in scenario.graph:
            raise InputError(f"there is no station named {quote(name)}")
