"""Columns of times. Their form is decided for the column as a whole, never cell by cell."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from railsched.io.reading import dates, quantities
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, exact, ratio
from railsched.model.timeform import (
    DAY,
    EARLIEST_DATE,
    EXCEL_DAYS_AT_EPOCH,
    LATEST_DATE,
    TimeForm,
)

_SERIAL_RANGE = 36526, 54789  # The years 2000 to 2049.
_BARE_CLOCK = re.compile(r"([0-4]?\d)\.?([0-5]\d)")
_HOW = "choose the form of the times (--times {})"


class TimeReader:
    """Reads single cells once it has seen whole columns. `form` says what it decided.

    `cells` decide the kind of time, unless it is `known`; `more_cells` help to tell day from month.
    """

    def __init__(
        self,
        cells: Sequence[str],
        more_cells: Iterable[str] = (),
        *,
        choice: str = "auto",
        mark: str | None = None,
        known: TimeForm | None = None,
    ) -> None:
        self.mark = mark
        self.notes: list[str] = []
        self._stamps: dict[str, dates.Stamp | None] = {}
        self._overnight_before: Number | None = None
        self._order = ""
        self._offsets_needed = False
        filled = [cell for cell in cells if cell.strip()]
        self.form = known or TimeForm(self._kind(_spread(filled), choice))  # type: ignore[arg-type]
        if self.form.has_dates:
            self._settle_order([*filled, *filter(None, more_cells)], choice, known)
            if not known and self.form.kind == "date":
                self._settle_dates(filled)
        elif not known and self.form.kind == "clock":
            self._settle_clock(filled, choice)

    def read(self, cell: str, unit: Number = 1, after: Number | None = None) -> Number:
        """The cell's moment. A bare clock time means its next occurrence from `after` on."""
        if self.form.kind == "number":
            if quantities.is_number(cell):
                value = quantities.raw_number(cell, self.mark)
                return exact(value if unit == 1 else value * unit, "the time")
            raise InputError("this is not a number, as the other times are")
        if self.form.has_dates:
            if (days := self._serial(cell)) is not None:
                return _in_range(ratio(round((days - EXCEL_DAYS_AT_EPOCH) * 86400), 60))
            if stamp := self._stamp(cell):
                return _in_range(self._moment(stamp, strict=after is None))
        time = self._clock(cell)
        if time is None or (self.form.has_dates and after is None):
            example = self.form.show(29_557_320 if self.form.has_dates else 1320)
            raise InputError(
                f"this is not a valid time in the form of the others, such as {example}"
            )
        if after is not None and (self.form.has_dates or 0 <= time < min(after, DAY)):
            return exact(after + (time - after - self.form.offset_at(after)) % DAY, "the time")
        if self._overnight_before is not None and time < self._overnight_before:
            time += DAY
        return exact(time, "the time")

    def read_finely(self, cell: str) -> Number:
        """Like `read`, but with any number of decimal places, and no rounding to the second."""
        if self.form.kind == "number" and quantities.is_number(cell):
            return quantities.raw_number(cell, self.mark)
        if self.form.kind == "serial" and quantities.is_number(cell):
            return (quantities.raw_number(cell, self.mark) - EXCEL_DAYS_AT_EPOCH) * DAY
        return self.read(cell)

    def _serial(self, cell: str) -> float | None:
        """Among dates, a number of the right size is a date whose cell lost its format."""
        if ":" in cell or self.form.offsets or not quantities.is_number(cell):
            return None
        top, bottom = quantities.raw_number(cell, self.mark).as_integer_ratio()
        days = top / bottom if abs(top) < 10**30 else 1e30
        return (
            days
            if self.form.kind == "serial" or _SERIAL_RANGE[0] <= days < _SERIAL_RANGE[1]
            else None
        )

    def _clock(self, cell: str) -> Number | None:
        text = quantities.normal(cell)[:60]
        if self.form.kind == "clock" and len(text) == 4 and text.isdigit():
            text = f"{text[:2]}:{text[2:]}"
        time = dates.clock_time(text)
        return time[0] if time else None

    def _stamp(self, cell: str) -> dates.Stamp | None:
        if cell not in self._stamps:
            self._stamps[cell] = dates.stamp(cell)
        return self._stamps[cell]

    def _kind(self, cells: list[str], choice: str) -> str:
        given = {"number": "number", "excel": "serial", "clock": "clock", "overnight": "clock"}
        if choice in given:
            return given[choice]
        kinds: Counter[str] = Counter()
        for cell, count in Counter(cells).items():
            if cell.isdigit() or quantities.is_number(cell):
                kinds["number"] += count
            elif self._stamp(cell):
                kinds["date"] += count
            elif dates.clock_time(quantities.normal(cell)[:60]):
                kinds["clock"] += count
        kind = max(kinds, key=kinds.__getitem__, default="number")
        return self._kind_of_numbers(cells) if kind == "number" and kinds else kind

    def _kind_of_numbers(self, cells: list[str]) -> str:
        texts = [quantities.normal(c) for c in dict.fromkeys(cells) if quantities.is_number(c)]
        if all(len(text) >= 4 and _BARE_CLOCK.fullmatch(text) for text in texts):
            padded = any(text[0] == "0" and text[1] != "." for text in texts)
            if padded or (
                len(texts) > 2
                and all(re.fullmatch(r"\d\d\.\d\d", t) for t in texts)
                and any(text.endswith("0") for text in texts)
            ):
                raise InputError(
                    f"times such as {quote(texts[0])} could be numbers or clock times; "
                    + _HOW.format("number or --times clock")
                )
        values = []
        for text in texts:
            values.append(quantities.raw_number(text, self.mark or "point"))
            if not _SERIAL_RANGE[0] <= values[-1] < _SERIAL_RANGE[1]:
                return "number"
        # Nobody writes minutes to four places, but fractions of a day need them.
        if any((Fraction(value) * 1000).denominator > 1 for value in values):
            self.notes.append("The times were read as Excel's serial dates.")
            return "serial"
        raise InputError(
            f"times such as {quote(texts[0])} could be plain numbers or Excel's serial dates; "
            + _HOW.format("number or --times excel")
        )

    def _settle_clock(self, cells: list[str], choice: str) -> None:
        patterns = (dates.clock_time(quantities.normal(cell)[:60]) for cell in cells)
        self.form = replace(self.form, pattern=next((p[1] for p in patterns if p), "%H:%M"))
        times = [time for cell in cells if (time := self._clock(cell)) is not None]
        if choice == "overnight" and times:
            # The day starts after the longest pause.
            ring = sorted({time for time in times if time < DAY}) or [0]
            pauses = pairwise([ring[-1] - DAY, *ring])
            self._overnight_before = max(pauses, key=lambda pause: pause[1] - pause[0])[1]
        drops = [a - b for a, b in pairwise(times) if b < a]
        if choice == "auto" and len(drops) == 1 and drops[0] > DAY / 2 and max(times) < DAY:
            raise InputError(
                "the clock times rise and then jump back, as if they ran past midnight; write "
                "01:00 on the next day as 25:00, or " + _HOW.format("overnight or --times clock")
            )

    def _settle_order(self, cells: list[str], choice: str, known: TimeForm | None) -> None:
        # Cells of one day share their `days`, so one of them speaks for all.
        by_day = {id(s.days): (c, s.days) for c in reversed(cells) if (s := self._stamp(c))}
        readings = {cell: days for cell, days in reversed(by_day.values()) if "" not in days}
        if choice in dates.DATE_ORDERS or not readings:
            self._order = choice
            return
        votes = Counter(order for days in readings.values() for order in days)
        best = [order for order, count in votes.items() if count == max(votes.values())]
        self._order = best[0]
        if known and (usual := dates.order_of(known.pattern)) in best:
            self._order = str(usual)
            return
        for cell, days in readings.items():
            if len({days[order][0] for order in best if order in days}) > 1:
                raise InputError(
                    f"day and month cannot be told apart in dates such as {quote(cell)}; "
                    + _HOW.format(" or --times ".join(best))
                )

    def _settle_dates(self, cells: list[str]) -> None:
        every = filter(None, map(self._stamps.get, cells))
        stamps = [s for s in every if "" in s.days or self._order in s.days]
        if not stamps:
            return
        first = stamps[0]
        pattern = (first.days.get("") or first.days[self._order])[1] + first.time_pattern
        zoned = [stamp for stamp in stamps if stamp.offset is not None]
        self._offsets_needed = 2 * len(zoned) >= len(stamps)
        changes: list[tuple[Number, int]] = []
        if self._offsets_needed:
            for moment, offset in sorted(
                {(self._local(s) - (s.offset or 0), s.offset or 0) for s in zoned}
            ):
                if not changes or changes[-1][1] != offset:
                    changes.append((moment, offset))
        self.form = TimeForm("date", pattern, tuple(changes))

    def _local(self, stamp: dates.Stamp) -> Number:
        reading = stamp.days.get("") or stamp.days.get(self._order)
        if reading is None:
            raise InputError(f"this date is not {self._order}, as the others are")
        return reading[0] * DAY + stamp.minutes

    def _moment(self, stamp: dates.Stamp, strict: bool) -> Number:
        local = self._local(stamp)
        if stamp.offset is not None:
            if not self.form.offsets:
                raise InputError("this time has a UTC offset, but the orders' release times do not")
            return local - stamp.offset
        if self._offsets_needed and strict:
            raise InputError("this time has no UTC offset, but the others do")
        return local - self.form.offset_at(local - self.form.offset_at(local))


def _spread(cells: list[str]) -> list[str]:
    """Enough cells, from all over a column, to tell what kind it is."""
    return cells[:: len(cells) // 5000 + 1]


def _in_range(moment: Number) -> Number:
    if not EARLIEST_DATE <= moment // 1 < LATEST_DATE:
        raise InputError("dates must lie between the years 1800 and 2499")
    return exact(moment, "the time")
