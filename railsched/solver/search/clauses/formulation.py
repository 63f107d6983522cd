"""All rules of a problem, within narrowed windows, as constraints for the search that learns.

Each leg has a departure, and each track has trains with a departure. A track's trains are one of:

- its *legs* themselves, where a train takes one wagon or trains do not hinder each other;
- *numbered*, where their number is limited: a leg chooses the first, the second and so on;
- *timed*, where it is not: time is cut into spans of one headway, each with at most one train.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.model.openings import merged
from railsched.solver.arrays.instance import Instance, OpenPin
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD, Line, Windows, line_of
from railsched.solver.search.clauses.constraints import (
    ALWAYS,
    Constraints,
    Literals,
    at_least,
    at_most,
)

_ROOM = 3_000_000


class _Trains(NamedTuple):
    """`leaves` are variables within [earliest, latest]. A train blocks others only if `used`."""

    leaves: Ints
    earliest: Ints
    latest: Ints
    wished: Ints
    used: Literals
    in_order: bool


class Formulation:
    """`wished` are departures to start near; they need not be valid. May raise `TooLarge`."""

    def __init__(self, instance: Instance, windows: Windows, wished: Ints) -> None:
        self.instance, self.windows, self.all = instance, windows, Constraints(_ROOM)
        self.opens, self.closes = windows.time[FORWARD], -windows.time[BACKWARD]
        self.wished = wished[np.lexsort((wished, np.cumsum(instance.legs.ahead[FORWARD] == 0)))]
        self.numbered: dict[int, Ints] = {}  # The trains' departures, on such tracks.
        self.all.reserve(4 * len(wished))
        self.leaves = self.all.numbers(self.opens, self.closes)
        self._connections()
        trains = [self._trains_on(track) for track in range(instance.track_count)]
        tracks = instance.legs.tracks
        for track in instance.single_links:
            other = tracks["opposite"][track]
            self._no_meets(trains[track], trains[other], *tracks["running"][[track, other]])
        for pin in instance.open_pins:
            self._pin(pin)

    def _connections(self) -> None:
        legs = self.instance.legs
        arriving = np.flatnonzero(legs.onward[FORWARD] != NONE)
        leaving, crossing = legs.onward[FORWARD, arriving], legs.tracks["crossing"][legs.track]
        self.all.after(self.leaves[leaving], self.leaves[arriving], crossing[arriving])

    def _trains_on(self, track: int) -> _Trains:
        record, span = self.instance.legs.tracks[track], self.instance.span(track)
        line = line_of(self.instance.legs, track, FORWARD)
        self._convoys(span, self.leaves[span], line.size, line.headway)
        if line.size == 1 or not (line.headway or record["counted"]):
            trains = self._legs_as_trains(span, line)
        else:
            spans = None if record["counted"] else self._headway_spans(span, line)
            trains = (
                self._numbered(track, line) if spans is None else self._timed(span, line, spans)
            )
        train, closure = self.all.ranges(
            np.searchsorted(line.closed_to, trains.earliest),
            np.searchsorted(line.closed_from, trains.latest, "right"),
        )
        leaves = trains.leaves[train]
        self.all.either(
            at_most(leaves, line.closed_from[closure] - 1),
            at_least(leaves, line.closed_to[closure] + 1),
        )
        return trains

    def _convoys(self, span: slice, variables: Ints, size: int, step: int) -> None:
        for distance, gap in {1: 0, size: step}.items():
            follower = np.flatnonzero(self.instance.legs.ahead[FORWARD, span] >= distance)
            self.all.after(variables[follower], variables[follower - distance], gap)

    def _legs_as_trains(self, span: slice, line: Line) -> _Trains:
        trains = _Trains(
            self.leaves[span], self.opens[span], self.closes[span], self.wished[span], ALWAYS, False
        )
        if line.headway:
            one, two = self._overlapping(trains, trains, line.headway, line.headway)
            unordered = two - one > self.instance.legs.ahead[FORWARD, span][two]
            self._one_after_another(
                trains, one[unordered], trains, two[unordered], line.headway, line.headway
            )
        return trains

    def _numbered(self, track: int, line: Line) -> _Trains:
        span, windows, record = (
            self.instance.span(track),
            self.windows,
            self.instance.legs.tracks[track],
        )
        opens, closes, number = self.opens[span], self.closes[span], np.arange(line.limit)
        needed = -(-len(opens) // line.size)
        # Trains that stay empty come last, and may have to wait out every closure.
        beyond = max(closes.max(), line.closed_to.max(initial=-NEVER) + 1)
        earliest = opens.min() + number * line.headway
        latest = np.where(number < needed, closes.max(), beyond + (number + 1) * line.headway)
        first, last = np.zeros_like(opens), np.full_like(opens, line.limit - 1)
        if record["counted"]:
            known = windows.train[:, record["first_train"] : record["first_train"] + line.limit]
            earliest, latest = (
                np.maximum(earliest, known[FORWARD]),
                np.minimum(latest, -known[BACKWARD, ::-1]),
            )
            first, last = (
                windows.first_train[FORWARD, span],
                last - windows.first_train[BACKWARD, span],
            )
        first = np.maximum(first, np.searchsorted(np.maximum.accumulate(latest), opens))
        last = np.minimum(
            last, np.searchsorted(np.maximum.accumulate(earliest), closes, "right") - 1
        )

        wished_train, wished = _loaded_in_turn(self.wished[span], line)
        leaves = self.all.numbers(earliest, latest)
        self.all.after(leaves[1:], leaves[:-1], line.headway)
        self.numbered[track] = leaves
        train = self._board(span, line, leaves, first, last, wished_train)
        used = ALWAYS
        if needed < line.limit and record["opposite"] != NONE:
            flags = self.all.choices(number < needed, 1, number <= wished_train.max(), wished)
            self.all.after(flags[:-1], flags[1:], 0)
            leg, m = self.all.ranges(np.maximum(first, needed), last + 1)
            self.all.either(at_most(train[leg], m - 1), at_least(flags[m], 1))
            used = at_least(flags, 1)
        return _Trains(leaves, earliest, latest, wished, used, True)

    def _headway_spans(self, span: slice, line: Line) -> Ints | None:
        """Rows [first, last] of the spans in which a train could leave; None if too many."""
        first, last = self.opens[span] // line.headway, self.closes[span] // line.headway
        runs = merged(np.column_stack([first, last]))
        if (last - first + 1).sum() > len(first) * (4 * len(first) + 20):
            return None
        starts = self.all.ranges(runs[:, 0], runs[:, 1] + 1)[1] * line.headway
        spans = np.column_stack([starts, starts + line.headway - 1])
        closure = np.searchsorted(line.closed_from, starts, "right") - 1
        return spans[np.append(line.closed_to, -NEVER)[closure] < spans[:, 1]]

    def _timed(self, span: slice, line: Line, spans: Ints) -> _Trains:
        earliest, latest = spans.T
        first = np.searchsorted(latest, self.opens[span])
        last = np.searchsorted(earliest, self.closes[span], "right") - 1
        wished_train = np.searchsorted(latest, self.wished[span]).clip(max=len(spans) - 1)
        wished, wanted = earliest.copy(), np.bincount(wished_train, minlength=len(spans)) > 0
        wished[wished_train] = self.wished[span]
        leaves = self.all.numbers(earliest, latest)
        train = self._board(span, line, leaves, first, last, wished_train)
        used = self.all.flags(wanted, NEVER)
        leg, m = self.all.ranges(first, last + 1)
        self.all.either(at_most(train[leg], m - 1), at_least(train[leg], m + 1), used.at(m))
        m = np.flatnonzero(latest[:-1] + line.headway > earliest[1:])
        both = self.all.flags(wanted[m] & wanted[m + 1], NEVER)
        self.all.either(~used.at(m), ~used.at(m + 1), both)
        self.all.after(leaves[m + 1], leaves[m], line.headway, both)
        return _Trains(leaves, earliest, latest, wished, used, False)

    def _board(
        self, span: slice, line: Line, leaves: Ints, first: Ints, last: Ints, wished: Ints
    ) -> Ints:
        """Let each leg choose a train from `first` to `last`, and return those variables."""
        train = self.all.choices(first, last, wished, self.wished[span])
        self.all.share(train, len(leaves), line.size)
        self._convoys(span, train, line.size, 1)
        self.all.pick(self.leaves[span], leaves, train, first, last)
        return train

    def _no_meets(self, up: _Trains, down: _Trains, up_takes: int, down_takes: int) -> None:
        one, two = self._overlapping(up, down, up_takes, down_takes)
        self._one_after_another(up, one, down, two, up_takes, down_takes)

    def _overlapping(self, a: _Trains, b: _Trains, a_takes: int, b_takes: int) -> tuple[Ints, Ints]:
        """The pairs of trains whose windows alone do not keep them apart."""
        in_turn = np.argsort(b.earliest, kind="stable")
        clear_by = np.maximum.accumulate(b.latest[in_turn]) + b_takes
        one, place = self.all.ranges(
            np.searchsorted(clear_by, a.earliest, "right"),
            np.searchsorted(b.earliest[in_turn], a.latest + a_takes),
        )
        two = in_turn[place]
        close = b.latest[two] + b_takes > a.earliest[one]
        return one[close], two[close]

    def _one_after_another(
        self, a: _Trains, one: Ints, b: _Trains, two: Ints, a_takes: int, b_takes: int
    ) -> None:
        wish = a.wished[one] + a_takes - b.wished[two] <= b.wished[two] + b_takes - a.wished[one]
        turn = np.maximum(a.wished[one], b.wished[two])
        a_first = self.all.flags(wish, turn)
        b_first = ~a_first
        if a.used is not ALWAYS or b.used is not ALWAYS:
            b_first = self.all.flags(~wish, turn)
            optional = [~t.used.at(i) for t, i in ((a, one), (b, two)) if t.used is not ALWAYS]
            self.all.either(a_first, b_first, *optional)
        elif a.in_order and b.in_order:
            key = one * len(b.leaves) + two
            for step in (1, -len(b.leaves)):
                place = np.searchsorted(key, key + step).clip(max=max(len(key) - 1, 0))
                pair = np.flatnonzero((key[place] == key + step) & (two[place] >= two))
                self.all.either(b_first.at(pair), a_first.at(place[pair]))
        self.all.after(b.leaves[two], a.leaves[one], a_takes, a_first)
        self.all.after(a.leaves[one], b.leaves[two], b_takes, b_first)

    def _pin(self, pin: OpenPin) -> None:
        """`so_far[i]` is at most the number of the first i legs that leave at the pin's time."""
        leaves, count = self.leaves[pin.legs], len(pin.legs)
        rides = self.all.flags(self.wished[pin.legs] == pin.departure, pin.departure)
        self.all.either(~rides, at_least(leaves, pin.departure))
        self.all.either(~rides, at_most(leaves, pin.departure))
        so_far = self.all.numbers([0] * count + [pin.wagons], np.arange(count + 1))
        self.all.after(so_far[:-1], so_far[1:], -1)
        self.all.after(so_far[:-1], so_far[1:], 0, ~rides)


def _loaded_in_turn(wished: Ints, line: Line) -> tuple[Ints, Ints]:
    """Each leg's train and each train's time, if the legs leave as `wished`."""
    in_turn, place = np.argsort(wished, kind="stable"), np.arange(len(wished))
    new_time = np.diff(wished[in_turn], prepend=-NEVER) != 0
    number = np.cumsum((place - np.maximum.accumulate(place * new_time)) % line.size == 0) - 1
    if number[-1] >= line.limit:
        number = place // line.size
    train, times = np.empty_like(number), np.full(line.limit, wished.max() + line.headway)
    train[in_turn], times[number] = number, wished[in_turn]
    return train, times
