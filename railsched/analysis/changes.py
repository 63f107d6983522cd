"""What a schedule changes against an adopted plan: its trains, and the orders that are now late."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import pandas as pd

from railsched.analysis.appraisal import appraise
from railsched.analysis.marks import Mark
from railsched.analysis.summary import objective_span
from railsched.model.errors import InputError
from railsched.model.numbers import Number, count_of, plain, ratio
from railsched.model.plan import Ride
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule
from railsched.model.timetable import Ends

Kind = Literal["running late", "moved", "added", "cancelled", "reloaded"]
_KINDS: dict[Kind, str] = {
    "running late": "running late",
    "moved": "moved",
    "added": "added",
    "cancelled": "cancelled",
    "reloaded": "with other wagons",
}


@dataclass(frozen=True, eq=False)
class Leg:
    """A train on one track. `load` has its wagons by order."""

    ends: Ends
    name: str
    departure: Number
    arrival: Number
    load: Counter[str]
    is_named: bool


class TrainChange(NamedTuple):
    """`old` is None for a train that is added, and `new` for one that is cancelled."""

    kind: Kind
    old: Leg | None
    new: Leg | None

    @property
    def leg(self) -> Leg:
        return self.new or self.old  # type: ignore[return-value]


class LateOrder(NamedTuple):
    """An order that is late, and later than adopted. `was` is None if the plan lacked it."""

    id: str
    due: Number
    was: Number | None
    arrival: Number

    @property
    def is_new(self) -> bool:
        return self.was is None or self.was <= self.due


@dataclass(frozen=True)
class Changes:
    """Of the adopted plan's `coming` trains, `kept` have the same time and wagons.

    `choice` says what the changes gain, if the adopted plan could have run as it is.
    """

    problem: Problem
    trains: list[TrainChange]
    orders: list[LateOrder]
    coming: int
    kept: int
    choice: str = ""

    def sentence(self) -> str:
        if not self.trains:
            return "Every train runs as adopted." if self.coming else "Every train has left."
        counts = Counter(change.kind for change in self.trains)
        (first, words), *rest = ((counts[k], words) for k, words in _KINDS.items() if counts[k])
        trains = [f"{count_of(first, 'train')} {words}", *(f"{n:,} {w}" for n, w in rest)]
        late = sum(order.is_new for order in self.orders)
        orders = f"{count_of(late, 'order')} now late" if late else "no order newly late"
        if further := len(self.orders) - late:
            orders += f", {further:,} later still"
        return f"Against the adopted plan: {', '.join(trains)}; {orders}."

    def trains_frame(self) -> pd.DataFrame:
        form = self.problem.time_form
        rows = [
            (
                change.leg.name,
                " → ".join(change.leg.ends),
                _change_words(change, form.span),
                *(form.show(leg.departure) if leg else "" for leg in (change.old, change.new)),
                _load_words(change),
            )
            for change in self.trains
        ]
        columns = ["train", "track", "change", "was to leave", "leaves", "orders"]
        return pd.DataFrame(rows, columns=columns)

    def orders_frame(self) -> pd.DataFrame:
        show = self.problem.time_form.show
        rows = [
            (
                order.id,
                show(order.due),
                "not in the plan" if order.was is None else show(order.was),
                show(order.arrival),
                plain(order.arrival - order.due),
            )
            for order in self.orders
        ]
        late_by = f"late by ({self.problem.time_form.unit})"
        return pd.DataFrame(rows, columns=["order", "due", "was to arrive", "arrives", late_by])

    def notes(self) -> dict[tuple[Ends, str], str]:
        """A few words on each changed train that still runs, by its track and name."""
        span = self.problem.time_form.span
        return {(c.new.ends, c.new.name): _change_words(c, span) for c in self.trains if c.new}

    def cancelled_at(self, station: str) -> str:
        """A sentence on the cancelled trains that were to leave or reach it, if there are any."""
        show = self.problem.time_form.show
        trains = [
            f"{old.name} ({' → '.join(old.ends)}, {show(old.departure)})"
            for _, old, new in self.trains
            if old and not new and station in old.ends
        ]
        return f"Cancelled: {', '.join(trains)}." if trains else ""

    def marks(self) -> Iterator[Mark]:
        """Where the moved and the cancelled trains stood."""
        problem = self.problem
        for kind, old, _ in self.trains:
            if old and kind in ("moved", "cancelled") and old.ends in problem.track_index:
                text = f"{old.name or 'A train'} was to leave at "
                text += f"{problem.time_form.show(old.departure)}, and is {kind}"
                yield Mark("was", text, problem.track_index[old.ends], old.departure, old.arrival)


def changes_from(adopted: Sequence[Ride], schedule: Schedule) -> Changes:
    """Pair each track's trains with their forerunners, and tell what differs. O(n log n) in rows.

    Trains pair as they inherit names: by time and wagons, or else by wagons, by time, or by having
    most wagons in common.
    """
    old, new, now = _legs(adopted), _legs(schedule.rides()), schedule.problem.now
    pairs: dict[Leg, Leg] = {}
    likenesses: list[Callable[[Leg], Hashable]] = [
        lambda leg: (leg.departure, frozenset(leg.load.items())),
        lambda leg: frozenset(leg.load.items()),
        lambda leg: leg.departure,
    ]
    for likeness in likenesses:
        waiting = defaultdict[Hashable, deque[Leg]](deque)
        for leg in _unpaired(old, pairs.values()):
            waiting[leg.ends, likeness(leg)].append(leg)
        for leg in _unpaired(new, pairs):
            if alike := waiting.get((leg.ends, likeness(leg))):
                pairs[leg] = alike.popleft()
    pairs |= _by_common_wagons(_unpaired(old, pairs.values()), _unpaired(new, pairs))

    changes = [TrainChange("cancelled", leg, None) for leg in _unpaired(old, pairs.values())]
    for leg in new:
        if kind := _kind(pairs.get(leg), leg, now):
            changes.append(TrainChange(kind, pairs.get(leg), leg))
    changes.sort(key=lambda change: change.leg.departure)
    coming = [leg for leg in old if now is None or leg.departure >= now]
    kept = _unpaired(coming, (change.old for change in changes if change.old))
    choice = _gain_words(adopted, schedule) if changes else ""
    late = _late(adopted, schedule)
    return Changes(schedule.problem, changes, late, len(coming), len(kept), choice)


def _gain_words(adopted: Sequence[Ride], schedule: Schedule) -> str:
    """Trains that change though nothing went wrong, as when only "now" moved, need a reason."""
    problem = schedule.problem
    try:
        before = appraise(problem, adopted)
    except InputError:
        return ""
    if before.faults:
        return ""
    if (trains := before.schedule.train_count - schedule.train_count) > 0 and (
        problem.trains == "fewest"
    ):
        gain = f"saves {count_of(trains, 'train')}"
    elif (lateness := before.schedule.objective - schedule.objective) > 0:
        gain = f"gains {objective_span(problem, lateness)} for the latest order"
    else:
        return ""
    return f"The adopted plan could still run, but this one {gain}."


def _legs(rides: Iterable[Ride]) -> list[Leg]:
    legs: dict[tuple[Ends, int, Number], Leg] = {}
    for ride in rides:
        key = ride.ends, ride.train, ride.departure
        if key not in legs:
            name = ride.name or f"train {ride.train}"
            legs[key] = Leg(
                ride.ends, name, ride.departure, ride.arrival, Counter(), bool(ride.name)
            )
        legs[key].load[ride.order] += ride.wagons
    return sorted(legs.values(), key=lambda leg: leg.departure)


def _unpaired(legs: Iterable[Leg], paired: Iterable[Leg]) -> list[Leg]:
    taken = set(paired)
    return [leg for leg in legs if leg not in taken]


def _by_common_wagons(old: Sequence[Leg], new: Sequence[Leg]) -> dict[Leg, Leg]:
    carrying = defaultdict[tuple[Ends, str], deque[Leg]](deque)
    for leg in old:
        for order in leg.load:
            carrying[leg.ends, order].append(leg)
    common = Counter[tuple[Leg, Leg]]()
    for leg in new:
        for order, wagons in leg.load.items():
            if earlier := carrying.get((leg.ends, order)):
                before = earlier.popleft()
                common[leg, before] += min(wagons, before.load[order])
    pairs, taken = dict[Leg, Leg](), set()
    for (leg, before), _ in common.most_common():
        if leg not in pairs and before not in taken:
            pairs[leg] = before
            taken.add(before)
    return pairs


def _kind(old: Leg | None, new: Leg, now: Number | None) -> Kind | None:
    if old is None:
        return "added"
    has_left = now is not None and new.departure < now
    if has_left and new.arrival - new.departure > old.arrival - old.departure:
        return "running late"
    if (old.departure, old.arrival) != (new.departure, new.arrival):
        return "moved"
    return "reloaded" if old.load != new.load else None


def _late(adopted: Iterable[Ride], schedule: Schedule) -> list[LateOrder]:
    arrivals: dict[tuple[str, str], Number] = {}
    for ride in adopted:
        key = ride.order, ride.destination
        arrivals[key] = max(ride.arrival, arrivals.get(key, ride.arrival))
    late = []
    for index in (schedule.lateness > 0).nonzero()[0].tolist():
        order = schedule.problem.orders[index]
        arrival = ratio(int(schedule.completion[index]), schedule.scale)
        was = arrivals.get((order.id, order.destination))
        if was is None or was < arrival:
            due = arrival - ratio(int(schedule.lateness[index]), schedule.scale)
            late.append(LateOrder(order.id, due, was, arrival))
    return sorted(late, key=lambda order: order.due - order.arrival)


def _change_words(change: TrainChange, span: Callable[[Number], str]) -> str:
    kind, old, new = change
    if not old or not new:
        return kind
    renamed = f", was {old.name}" if old.is_named and old.name != new.name else ""
    if kind == "reloaded":
        return f"other wagons{renamed}"
    arrives = kind == "running late" or old.departure == new.departure
    shift = new.arrival - old.arrival if arrives else new.departure - old.departure
    way = "later" if shift > 0 else "earlier"
    return f"{'arrives ' * arrives}{span(shift if shift > 0 else -shift)} {way}{renamed}"


def _load_words(change: TrainChange) -> str:
    def listed(load: Counter[str]) -> str:
        return ", ".join(order + (f" ×{n}" if n > 1 else "") for order, n in load.items())

    if not change.old or not change.new:
        return listed(change.leg.load)
    on, off = change.new.load - change.old.load, change.old.load - change.new.load
    parts = [f"{verb} {listed(load)}" for verb, load in (("with", on), ("without", off)) if load]
    return "; ".join(parts) or "the same"
