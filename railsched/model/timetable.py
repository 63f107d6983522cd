"""When a track may be used: closures and slots, either of which may repeat."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from railsched.model.errors import InputError
from railsched.model.numbers import Number, exact, positive

Ends: TypeAlias = tuple[str, str]

_set = object.__setattr__


@dataclass(frozen=True)
class Closure:
    """No train may be on the one-way track during [start, end); with `both`, in either direction.

    `every` repeats it, for as long as it starts at `until` or sooner, or else without end.
    """

    origin: str
    destination: str
    start: Number
    end: Number
    every: Number | None = None
    until: Number | None = None
    both: bool = False

    def __post_init__(self) -> None:
        _set(self, "start", exact(self.start, "the closure's start"))
        _set(self, "end", exact(self.end, "the closure's end"))
        _set(self, "both", yes_or_no(self.both, "`both`"))
        if self.end <= self.start:
            raise InputError("a closure must end after it starts")
        _check_repeat(self, self.start, "closure")

    @property
    def ends(self) -> Ends:
        return self.origin, self.destination

    @property
    def tracks(self) -> tuple[Ends, ...]:
        """The one-way tracks that it closes."""
        return (self.ends, (self.destination, self.origin)) if self.both else (self.ends,)

    def periods(self, since: Number, to: Number) -> list[tuple[Number, Number]]:
        """Its (start, end) each time that it touches the span from `since` to `to`."""
        length = self.end - self.start
        return [(start, start + length) for start in _times(self, self.start, since - length, to)]


@dataclass(frozen=True)
class Slot:
    """A booked departure for one train. A one-way track with slots sends trains at no other time.

    `every` repeats it up to and including `until`, or else without end.
    """

    origin: str
    destination: str
    departure: Number
    every: Number | None = None
    until: Number | None = None

    def __post_init__(self) -> None:
        _set(self, "departure", exact(self.departure, "the slot's departure"))
        _check_repeat(self, self.departure, "slot")

    @property
    def ends(self) -> Ends:
        return self.origin, self.destination

    def times(self, since: Number, to: Number) -> list[Number]:
        """Its departures from `since` to `to`, both included."""
        return _times(self, self.departure, since, to)


def yes_or_no(value: object, what: str) -> bool:
    if value not in (0, 1):
        raise InputError(f"{what} must be True or False")
    return bool(value)


def _check_repeat(entry: Closure | Slot, first: Number, what: str) -> None:
    if entry.every is not None:
        _set(entry, "every", positive(entry.every, f"the time between a {what}'s repeats"))
    if entry.until is not None:
        _set(entry, "until", exact(entry.until, f"the end of a {what}'s repeats"))
        if entry.every is None:
            raise InputError(
                f'a {what} with "until" needs "every" too, to say how often it repeats'
            )
        if entry.until < first:
            raise InputError(f'"until" lies before the {what} itself')


def _times(entry: Closure | Slot, first: Number, since: Number, to: Number) -> list[Number]:
    if entry.every is None:
        return [first] if since <= first <= to else []
    last = to if entry.until is None else min(to, entry.until)
    turns = range(max(0, -((first - since) // entry.every)), (last - first) // entry.every + 1)
    return [first + turn * entry.every for turn in turns]
