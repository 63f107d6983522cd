"""The rules that a problem and a scenario share. A new rule becomes a field here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import networkx as nx

from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, exact, not_negative, whole
from railsched.model.plan import PlanParts, Ride, parts_of
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Ends, Slot

TrainRule: TypeAlias = Literal["full", "flexible", "fewest"]

_set = object.__setattr__


@dataclass(frozen=True)
class Rules:
    """All but the tracks and the orders. docs/model.md defines each rule.

    `transfers` pairs stations with transfer times of their own, and may be given as a dict.
    `plan` may be given as a `Schedule`. `max_lateness` counts only under the rule "fewest".
    """

    trains: TrainRule = "full"
    spare: int = 0
    transfer: Number = 0
    closures: tuple[Closure, ...] = ()
    time_form: TimeForm = field(default_factory=TimeForm)
    max_lateness: Number = field(default=0, kw_only=True)
    transfers: tuple[tuple[str, Number], ...] = field(default=(), kw_only=True)
    slots: tuple[Slot, ...] = field(default=(), repr=False, kw_only=True)
    plan: tuple[Ride, ...] = field(default=(), repr=False, kw_only=True)
    now: Number | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.trains not in get_args(TrainRule):
            raise InputError(
                f'the train rule must be "full", "flexible" or "fewest", not {quote(self.trains)}'
            )
        _set(self, "spare", whole(self.spare, "the number of spare trains", 0))
        _set(self, "transfer", not_negative(self.transfer, "the transfer time"))
        _set(self, "max_lateness", exact(self.max_lateness, "the lateness allowed"))
        own = sorted(dict(self.transfers).items())
        _set(
            self,
            "transfers",
            tuple((s, not_negative(t, f"the transfer time at {s}")) for s, t in own),
        )
        _set(self, "closures", tuple(self.closures))
        _set(self, "slots", _all_of(Slot, self.slots, "`slots` must be a list of Slot"))
        rides = getattr(self.plan, "rides", lambda: self.plan)()
        _set(self, "plan", _all_of(Ride, rides, "`plan` must be a Schedule; `load` reads files"))
        if self.now is not None:
            _set(self, "now", exact(self.now, "`now`"))

    @property
    def rules(self) -> dict[str, Any]:
        """The rules by name, to pass from a scenario to a problem or back."""
        return {rule.name: getattr(self, rule.name) for rule in fields(Rules)}

    @cached_property
    def plan_parts(self) -> PlanParts:
        return parts_of(self.plan, self.now)

    def transfer_at(self, station: str) -> Number:
        return self._own_transfers.get(station, self.transfer)

    def loops_in(self, graph: nx.Graph[str]) -> set[str]:
        """The passing loops: stations on a plain line whose own transfer time is 0."""
        return {name for name, time in self.transfers if time == 0 and len(graph[name]) == 2}

    def closures_on(self, track: Ends) -> list[Closure]:
        return self._closures_by_track.get(track, [])

    def slots_on(self, track: Ends) -> list[Slot]:
        """Empty for a track whose trains may leave at any time."""
        return self._slots_by_track.get(track, [])

    def moments(self) -> Iterator[Number]:
        """Every point in time that a rule names."""
        for closure in self.closures:
            yield from (closure.start, closure.end)
        yield from (slot.departure for slot in self.slots)
        yield from (entry.until for entry in self._repeatable if entry.until is not None)
        for ride in self.plan:
            yield from (ride.departure, ride.arrival)
        if self.now is not None:
            yield self.now

    def durations(self) -> Iterator[Number]:
        """Every length of time that a rule names."""
        yield from (self.transfer, *self._own_transfers.values())
        yield from (entry.every for entry in self._repeatable if entry.every is not None)

    def check_places(self, stations: Iterable[str], tracks: Iterable[Ends]) -> None:
        """Refuse rules about stations and tracks that are not there."""
        known = set(tracks)
        for entry in self._repeatable:
            if entry.ends not in known:
                purpose = "to close" if isinstance(entry, Closure) else "for a slot"
                raise InputError(
                    f"there is no track {entry.origin} → {entry.destination} {purpose}"
                )
        for station in self._own_transfers.keys() - set(stations):
            raise InputError(f"there is no station {quote(station)} for a transfer time")

    @property
    def _repeatable(self) -> tuple[Closure | Slot, ...]:
        return *self.closures, *self.slots

    @cached_property
    def _own_transfers(self) -> Mapping[str, Number]:
        return dict(self.transfers)

    @cached_property
    def _closures_by_track(self) -> dict[Ends, list[Closure]]:
        grouped: dict[Ends, list[Closure]] = {}
        for closure in self.closures:
            for track in closure.tracks:
                grouped.setdefault(track, []).append(closure)
        return grouped

    @cached_property
    def _slots_by_track(self) -> dict[Ends, list[Slot]]:
        grouped: dict[Ends, list[Slot]] = {}
        for slot in self.slots:
            grouped.setdefault(slot.ends, []).append(slot)
        return grouped


def _all_of(kind: type, given: Any, complaint: str) -> tuple[Any, ...]:
    items = tuple(given) if isinstance(given, Iterable) else (given,)
    if any(type(item) is not kind for item in items):
        raise InputError(complaint)
    return items
