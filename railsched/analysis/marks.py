"""What a chart of a schedule should point at."""

from __future__ import annotations

from typing import Literal, NamedTuple

from railsched.model.numbers import Number


class Mark(NamedTuple):
    """A place on one of the problem's tracks, with a line of plain text about it.

    It is the whole track without `start`, a moment with `start` alone, and otherwise a stretch
    of time. A `cause` holds the schedule back, a `fault` breaks a rule, and `was` is where a
    train stood in an earlier plan.
    """

    kind: Literal["cause", "fault", "was"]
    text: str
    track: int
    start: Number | None = None
    end: Number | None = None
