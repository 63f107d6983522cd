"""How a problem's times were written, so that they can be written the same way again."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal

from railsched.model.errors import InputError
from railsched.model.numbers import Number, decimal_text, magnitude, readable

EPOCH = datetime(1970, 1, 1)
DAY = 1440
WEEK = 7 * DAY
EXCEL_DAYS_AT_EPOCH = 25569
ISO_PATTERN = "%Y-%m-%d %H:%M"
WEEKLY_PATTERN = "%a %H:%M"
EARLIEST_DATE = (datetime(1800, 1, 1) - EPOCH).days * DAY
LATEST_DATE = (datetime(2500, 1, 1) - EPOCH).days * DAY

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_PATTERN = re.compile(r"(%[YymdbBHIMSpaA]|[ T.,:/-])*")


@dataclass(frozen=True)
class TimeForm:
    """Plain numbers, clock times (minutes from midnight) or dates (minutes from 1970).

    `serial` is a date written as Excel's day count. `offsets` holds pairs of a moment and the
    UTC offset in minutes that applies from then on; with them, moments are in UTC. Clock times
    with a weekday, such as "Tue 06:00", count from the start of Monday.
    """

    kind: Literal["number", "clock", "date", "serial"] = "number"
    pattern: str = ISO_PATTERN
    offsets: tuple[tuple[Number, int], ...] = ()

    def __post_init__(self) -> None:
        if self.kind not in ("number", "clock", "date", "serial"):
            raise InputError("the kind of time must be number, clock, date or serial")
        if not _PATTERN.fullmatch(self.pattern) or "%M" not in self.pattern:
            raise InputError("the date pattern is not one that railsched writes")
        if any(abs(offset) >= DAY for _, offset in self.offsets):
            raise InputError("a UTC offset must be less than 24 hours")

    @property
    def has_dates(self) -> bool:
        return self.kind in ("date", "serial")

    @property
    def weekly(self) -> bool:
        return self.kind == "clock" and self.pattern == WEEKLY_PATTERN

    @property
    def unit(self) -> str:
        return "time units" if self.kind == "number" else "min"

    @property
    def for_screen(self) -> TimeForm:
        """Nobody can read a serial date, so pages show it as a date."""
        return replace(self, kind="date") if self.kind == "serial" else self

    def offset_at(self, moment: Number | float) -> int:
        if not self.offsets:
            return 0
        index = bisect_right(self.offsets, moment, key=lambda change: change[0])
        return self.offsets[max(index - 1, 0)][1]

    def from_local(self, minutes: Number) -> Number:
        """The moment at which local clocks show this, in minutes from 1970."""
        return minutes - self.offset_at(minutes - self.offset_at(minutes))

    def local(self, moment: Number | float) -> datetime:
        if type(moment) is int:  # The usual case, and charts ask for hundreds.
            return EPOCH + timedelta(minutes=moment + self.offset_at(moment))
        microseconds = round((Fraction(moment) + self.offset_at(moment)) * 60_000_000)
        return EPOCH + timedelta(microseconds=microseconds)

    def write(self, moment: Number) -> str:
        """The moment for a file, in a form that reads back exactly."""
        if self.kind == "number":
            return decimal_text(moment)
        if self.kind == "serial":
            return decimal_text(Fraction(moment) / DAY + EXCEL_DAYS_AT_EPOCH, 10)
        return self.show(moment)

    def show(self, moment: Number | float) -> str:
        """The moment for a person."""
        if self.kind == "number":
            return readable(moment)
        if not isinstance(moment, int | Fraction):
            moment = Fraction(round(moment * 60), 60)
        if self.weekly:
            week, (day, time) = moment // WEEK, divmod(moment % WEEK, DAY)
            return f"{_WEEKDAYS[day]} {self._clock_text(time)}" + f" (week {week + 1})" * bool(week)
        if self.kind == "clock":
            return self._clock_text(moment)
        return self._date_text(self.local(moment)) + self._offset_text(moment)

    def span(self, duration: Number | float) -> str:
        """A duration for a sentence."""
        unit = "min" if self.kind != "number" else "unit" if duration == 1 else "units"
        return f"{readable(duration)} {unit}"

    def _clock_text(self, moment: Number) -> str:
        if "%p" in self.pattern and 0 <= moment < DAY:
            return self._date_text(self.local(moment))
        minutes, seconds = divmod(magnitude(moment) * 60, 60)
        text = f"{'-' if moment < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
        if seconds or "%S" in self.pattern:
            text += ":" + ("0" if seconds < 10 else "") + decimal_text(seconds)
        return text

    def _date_text(self, local: datetime) -> str:
        pattern = self.pattern
        if (local.second or local.microsecond) and "%S" not in pattern:
            pattern = pattern.replace("%M", "%M:%S")
        if local.microsecond:
            pattern = pattern.replace("%S", f"%S.{local.microsecond:06}".rstrip("0"))
        return local.strftime(pattern)

    def _offset_text(self, moment: Number) -> str:
        if not self.offsets:
            return ""
        offset = self.offset_at(moment)
        return f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
