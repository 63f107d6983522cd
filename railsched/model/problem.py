"""The problem: a tree of tracks, the orders on it and the rules. Types check themselves."""

from __future__ import annotations

import contextlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import networkx as nx
import numpy as np

from railsched.model import limits
from railsched.model.errors import InputError, quote
from railsched.model.numbers import (
    Ints,
    Number,
    common_scale,
    exact,
    not_negative,
    positive,
    scaled,
    whole,
)
from railsched.model.plan import check_binding_rows
from railsched.model.rules import Rules
from railsched.model.timeform import EARLIEST_DATE, LATEST_DATE
from railsched.model.timetable import Ends, yes_or_no

_set = object.__setattr__


def check_name(name: object, what: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"{what} needs a name, as text")
    if len(name) > limits.NAME_LENGTH:
        raise InputError(f"{what} has a name of more than {limits.NAME_LENGTH} characters")
    if not name.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise InputError(f"{what} has a control character in its name")


@dataclass(frozen=True)
class Track:
    """One direction of a link: running time p, allowed time δ, train size k and headway α.

    `spare` overrides the problem's number of spare trains on this track. `single` belongs to the
    link: if either direction says so, trains in opposite directions are never under way at once.
    """

    origin: str
    destination: str
    running_time: Number
    allowed_time: Number
    train_size: int
    headway: Number
    spare: int | None = None
    single: bool = False

    def __post_init__(self) -> None:
        check_name(self.origin, "a station")
        check_name(self.destination, "a station")
        if self.origin == self.destination:
            raise InputError(f"a track cannot lead from {quote(self.origin)} to itself")
        _set(self, "running_time", positive(self.running_time, "the running time p"))
        _set(self, "allowed_time", not_negative(self.allowed_time, "the allowed time δ"))
        _set(self, "train_size", whole(self.train_size, "the train size k", 1))
        _set(self, "headway", not_negative(self.headway, "the headway α"))
        _set(self, "single", yes_or_no(self.single, "`single`"))
        if self.spare is not None:
            _set(self, "spare", whole(self.spare, "the number of spare trains", 0))

    @property
    def ends(self) -> Ends:
        return self.origin, self.destination

    @property
    def name(self) -> str:
        return f"{self.origin} → {self.destination}"

    def reversed(self) -> Track:
        return replace(self, origin=self.destination, destination=self.origin)


@dataclass(frozen=True, slots=True)
class Order:
    """Wagons released at r. Without a `due` of its own, it is due at r + Σδ over its route.

    `details` pairs the headers of the file's other columns with this order's text in them.
    """

    id: str
    origin: str
    destination: str
    release: Number
    weight: Number = 1
    wagons: int = 1
    due: Number | None = None
    details: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        check_name(self.id, "an order")
        if self.origin == self.destination:
            raise InputError("the order goes nowhere: its origin and destination are the same")
        if self.details != ():
            _set(self, "details", _text_pairs(self.details))
        due, most = 0 if self.due is None else self.due, limits.MAGNITUDE
        if type(self.release) is type(self.weight) is type(self.wagons) is type(due) is int:  # noqa: SIM102
            if (
                abs(self.release) <= most >= abs(due)
                and 0 < self.weight <= most
                and 0 < self.wagons <= most
            ):
                return  # The usual case, and files hold hundreds of thousands.
        _set(self, "release", exact(self.release, "the release time"))
        _set(self, "weight", positive(self.weight, "the weight"))
        _set(self, "wagons", whole(self.wagons, "the number of wagons", 1))
        if self.due is not None:
            _set(self, "due", exact(self.due, "the due time"))


def _text_pairs(details: Any) -> tuple[tuple[str, str], ...]:
    with contextlib.suppress(TypeError, ValueError):
        pairs = tuple(dict(details).items())
        if all(type(header) is type(text) is str for header, text in pairs):
            return pairs
    raise InputError("an order's details must be pairs of a header and a text")


def both_ways(tracks: Iterable[Track]) -> tuple[Track, ...]:
    """Each link's two tracks side by side. A missing direction copies the given one."""
    given: dict[Ends, Track] = {}
    for track in tracks:
        if given.setdefault(track.ends, track) is not track:
            raise InputError(f"the track {track.name} is given twice")
    paired: dict[Ends, Track] = {}
    for (origin, destination), track in given.items():
        back = given.get((destination, origin)) or track.reversed()
        if back.single != track.single:
            track, back = replace(track, single=True), replace(back, single=True)
        paired[origin, destination], paired[destination, origin] = track, back
    return tuple(paired.values())


def forest(tracks: Iterable[Track], stations: Iterable[str] = ()) -> nx.Graph[str]:
    """The links as a graph, which may be in pieces but has no cycle."""
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(stations)
    graph.add_edges_from(track.ends for track in tracks)
    if len(graph) > limits.STATIONS:
        raise InputError(f"the network has more than {limits.STATIONS:,} stations")
    for cycle in nx.cycle_basis(graph):
        raise InputError(cycle_message(cycle))
    return graph


def cycle_message(stations: Sequence[str]) -> str:
    ring = " – ".join([*stations, stations[0]])
    return f"the links {ring} form a cycle, but there must be just one route between two stations"


def unconnected(graph: nx.Graph[str]) -> list[str]:
    """The stations outside the largest connected piece."""
    main = max(nx.connected_components(graph), key=len, default=set())
    return [station for station in graph if station not in main]


def require_connected(graph: nx.Graph[str]) -> None:
    if apart := unconnected(graph):
        names = ", ".join(apart[:8]) + (" and more" if len(apart) > 8 else "")
        verb = "is" if len(apart) == 1 else "are"
        raise InputError(f"{names} {verb} not connected to the rest of the network; add a link")


def check_references(
    stations: Iterable[str],
    tracks: Iterable[Track],
    orders: Sequence[Order],
    rules: Rules,
) -> None:
    known = set(stations)
    rules.check_places(known, (track.ends for track in tracks))
    for order in orders:
        if order.origin not in known or order.destination not in known:
            missing = order.destination if order.origin in known else order.origin
            raise InputError(f"order {quote(order.id)} uses the unknown station {quote(missing)}")
    if len({order.id for order in orders}) < len(orders):
        repeated = Counter(order.id for order in orders).most_common(1)[0][0]
        raise InputError(f"two orders have the id {quote(repeated)}")
    if sum(order.wagons for order in orders) > limits.WAGONS:
        raise InputError(f"the orders have more than {limits.WAGONS:,} wagons")


@dataclass(frozen=True, eq=False)
class Ticks:
    """The orders as integer arrays: times multiplied by `scale`, weights by `weight_scale`.

    `route` indexes `routes`, which holds track indices. `loads` counts each track's wagons.
    """

    scale: int
    weight_scale: int
    release: Ints
    due: Ints
    weight: Ints
    wagons: Ints
    route: Ints
    routes: list[tuple[int, ...]]
    loads: list[int]


@dataclass(frozen=True)
class _Demand:
    tracks: tuple[Track, ...]
    orders: tuple[Order, ...] = field(repr=False)


@dataclass(frozen=True)
class Problem(Rules, _Demand):
    """All that `solve` needs: tracks, orders, then the `Rules`. `dataclasses.replace` varies it."""

    def __post_init__(self) -> None:
        super().__post_init__()
        _set(self, "tracks", both_ways(self.tracks))
        _set(self, "orders", tuple(self.orders))
        if not self.tracks:
            raise InputError("the network has no links yet")
        require_connected(self.graph)
        if not self.orders:
            raise InputError("there are no orders yet")
        check_references(self.graph, self.tracks, self.orders, self)
        _ = self.ticks  # Refuses what would overflow, before any solver sees it.
        check_binding_rows(self.plan_parts, self._journey)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since results are looked up by problem. It hashes no text, so pickling keeps it."""
        ticks, tracks = self.ticks, [(t.running_time, t.train_size, t.headway) for t in self.tracks]
        return hash((*tracks, len(self.plan), *(int(a.sum()) for a in (ticks.release, ticks.due))))

    @cached_property
    def graph(self) -> nx.Graph[str]:
        return forest(self.tracks)

    @cached_property
    def track_index(self) -> dict[Ends, int]:
        return {track.ends: index for index, track in enumerate(self.tracks)}

    @cached_property
    def order_index(self) -> dict[str, int]:
        return {order.id: index for index, order in enumerate(self.orders)}

    @cached_property
    def _from_root(self) -> dict[str, list[str]]:
        return nx.single_source_shortest_path(self.graph, self.tracks[0].origin)

    def route(self, origin: str, destination: str) -> tuple[int, ...]:
        """The indices of the tracks from one station to another."""
        up, down = self._from_root[origin], self._from_root[destination]
        shared = sum(a == b for a, b in zip(up, down, strict=False))
        stations = up[shared:][::-1] + down[shared - 1 :]
        return tuple(self.track_index[ends] for ends in pairwise(stations))

    def spare_on(self, track: Track) -> int:
        return self.spare if track.spare is None else track.spare

    def train_limit(self, track: Track, wagons: int) -> int | None:
        """The most trains that the rule allows a track with so many wagons, history included."""
        if self.trains != "full":
            return None
        trains, carried = self._fixed_trains.get(track.ends, (0, 0))
        usual = -(-wagons // track.train_size) + self.spare_on(track)
        return max(usual, trains - (carried - wagons) // track.train_size)

    @cached_property
    def _fixed_trains(self) -> dict[Ends, tuple[int, int]]:
        """Each track's number of history and pinned trains, and of the wagons bound to them."""
        rides = *self.plan_parts.history, *self.plan_parts.pinned
        trains = Counter(ends for ends, *_ in {(r.ends, r.train, r.departure) for r in rides})
        carried = Counter[Ends]()
        for ride in rides:
            carried[ride.ends] += ride.wagons
        return {ends: (trains[ends], carried[ends]) for ends in trains}

    def _journey(self, order_id: str) -> tuple[int, list[Ends]] | None:
        if (index := self.order_index.get(order_id)) is None:
            return None
        route = self.ticks.routes[self.ticks.route[index]]
        return self.orders[index].wagons, [self.tracks[track].ends for track in route]

    @cached_property
    def ticks(self) -> Ticks:
        orders = self.orders
        numbered: dict[Ends, int] = {}
        route = np.array(
            [numbered.setdefault((o.origin, o.destination), len(numbered)) for o in orders]
        )
        wagons = np.array([order.wagons for order in orders], np.int64)
        routes, loads, trips = [], [0] * len(self.tracks), 0
        for ends, load in zip(numbered, np.bincount(route, wagons).tolist(), strict=True):
            routes.append(self.route(*ends))
            for track in routes[-1]:
                loads[track] += int(load)
            trips += len(routes[-1]) * int(load)
            if trips > limits.WAGON_TRIPS:
                raise InputError(f"wagons cross tracks more than {limits.WAGON_TRIPS:,} times")

        releases = [order.release for order in orders]
        weights = [order.weight for order in orders]
        own_due = {i: order.due for i, order in enumerate(orders) if order.due is not None}
        edges = list(self.moments())
        durations = [d for t in self.tracks for d in (t.running_time, t.allowed_time, t.headway)]
        scale = common_scale(chain(releases, own_due.values(), edges, durations, self.durations()))
        weight_scale = common_scale(weights)

        release = scaled(releases, scale)
        allowed = scaled((track.allowed_time for track in self.tracks), scale).tolist()
        allowances = [sum(allowed[track] for track in tracks) for tracks in routes]
        _require_span(max(allowances) / scale)
        due = release + np.array(allowances, np.int64)[route]
        due[list(own_due)] = scaled(own_due.values(), scale)
        weight = scaled(weights, weight_scale)
        ticks = Ticks(scale, weight_scale, release, due, weight, wagons, route, routes, loads)
        self._check_range(ticks, np.concatenate([release, due, scaled(edges, scale)]) / scale)
        return ticks

    def _check_range(self, ticks: Ticks, moments: np.ndarray) -> None:
        crossing = [
            float(track.running_time + self.transfer_at(track.destination)) for track in self.tracks
        ]
        queue = [float(t.headway) * n for t, n in zip(self.tracks, ticks.loads, strict=True)]
        span = float(np.ptp(moments))
        # No tidy schedule lasts longer than one that sends one wagon after another.
        horizon = span + sum(crossing) + sum(queue)
        _require_span(max(span, *crossing, *map(float, self.durations()), horizon / 10))
        if horizon * ticks.scale * int(ticks.weight.max()) >= 2**59:
            raise InputError(
                "times and weights together have too many digits to compare exactly; "
                "use fewer decimal places or smaller weights"
            )
        if self.time_form.has_dates and not (
            moments.min() >= EARLIEST_DATE and moments.max() <= LATEST_DATE
        ):
            raise InputError("dates must lie between the years 1800 and 2499")


def _require_span(span: float) -> None:
    if span > limits.TIME_SPAN:
        raise InputError(
            f"the schedule could span more than {limits.TIME_SPAN:,} time units; "
            "look for a mistyped time or duration"
        )
