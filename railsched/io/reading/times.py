"""Columns of times. Their form is decided for the column as a whole, their meaning cell by cell."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, groupby, pairwise
from operator import itemgetter

from railsched.io.reading import dates, digits, quantities
from railsched.io.reading.digits import SERIAL_RANGE
from railsched.io.reading.halves import Halves
from railsched.io.reading.table import Doubt
from railsched.model import limits
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, ratio, simplify
from railsched.model.timeform import (
    DAY,
    EARLIEST_DATE,
    EXCEL_DAYS_AT_EPOCH,
    LATEST_DATE,
    WEEK,
    WEEKLY_PATTERN,
    TimeForm,
)

_BARE_CLOCK = re.compile(r"([0-4]?\d)\.?([0-5]\d)([0-5]\d)?")
_USUAL_SERIAL = re.compile(r"[3-5][0-9]{4}\.[0-9]{1,10}")
_HOW = "choose the form of the times (--times {})"
_CHOSEN_KINDS = {
    "number": "number",
    "excel": "serial",
    "clock": "clock",
    "overnight": "clock",
    "digits": "date",
    "unix": "date",
}
_FIRST_MONDAY = 4 * DAY


class TimeReader:
    """Reads single cells once it has seen whole columns. `form` says what it decided.

    The first column decides the kind of time, unless it is `known`; all tell day from month.
    Clock times before `day_starts` belong to the next day, or week.
    """

    def __init__(
        self,
        *columns: Sequence[str],
        choice: str = "auto",
        mark: str | None = None,
        known: TimeForm | None = None,
    ) -> None:
        self.mark, self.choice, self.order = mark, choice, ""
        self.notes: list[str] = []
        self.day_starts: Number | None = None
        self._stamps: dict[str, dates.Stamp | None] = {}
        self._offsets_needed = False
        self._columns = columns
        filled = list(filter(str.strip, columns[0]))
        self.form = known or TimeForm(self._kind(_spread(filled)))  # type: ignore[arg-type]
        if self.form.has_dates:
            self._halves = list(map(Halves, columns))
            spokesmen = [halves.spokesmen() for halves in self._halves]
            self._settle_order(list(filter(str.strip, chain(*spokesmen))), known)
            if not known and self.form.kind == "date":
                self._settle_dates(spokesmen[0], self._halves[0])
        elif not known and self.form.kind == "clock":
            self._settle_clock(filled)

    def read_usual(self, column: int) -> list[Number | None]:
        """A column's whole numbers, or its dates with a time, all at once. The rest are None."""
        cells = self._columns[column]
        if self.form.kind == "number":
            return [int(c) if c.isdecimal() and len(c) < 11 else None for c in cells]
        if not self.form.has_dates:
            return [None] * len(cells)
        if self.form.kind == "serial":
            seconds = [_seconds_in(c) if _USUAL_SERIAL.fullmatch(c) else None for c in cells]
        else:
            seconds = self._halves[column].seconds(self.order, zoned=bool(self.form.offsets))
        return [s and (Fraction(s, 60) if s % 60 else s // 60) for s in seconds]

    def read(self, cell: str, unit: Number = 1, after: Number | None = None) -> Number:
        """The cell's moment. A bare clock time or weekday means its next occurrence from `after`.

        A plain number is in `unit` minutes. The result is not yet held to the limits.
        """
        if self.form.kind == "number":
            if quantities.is_number(cell):
                value = quantities.raw_number(cell, self.mark)
                return value if unit == 1 else value * unit
            raise self._fault(cell)
        if self.form.has_dates:
            if stamp := self._stamp(cell):
                return _in_range(self._moment(stamp, strict=after is None))
            if (days := self._serial(cell)) is not None:
                return _in_range(ratio(round((days - EXCEL_DAYS_AT_EPOCH) * 86400), 60))
        if after is not None and (cycle := self.cycle(cell)):
            return self.next_occurrence(*cycle, after)
        time = None if self.form.has_dates else self._on_the_clock(cell)
        if time is None:
            raise self._fault(cell)
        period = WEEK if self.form.weekly else DAY
        if after is not None and 0 <= time < min(after, period) and not cell.endswith(")"):
            return after + (time - after) % period
        return time + period if self.day_starts is not None and time < self.day_starts else time

    def read_deadline(self, cell: str, unit: Number, after: Number) -> Number:
        """Like `read`, but a day with no time lasts until its end."""
        if not self.is_day(cell):
            return self.read(cell, unit, after)
        start = self.read(cell, unit, after - DAY + 1)
        return self.form.from_local(start + self.form.offset_at(start) + DAY)

    def read_finely(self, cell: str) -> Number:
        """Like `read`, but with no rounding to the second."""
        if self.form.kind == "serial" and quantities.is_number(cell):
            return (quantities.raw_number(cell, self.mark) - EXCEL_DAYS_AT_EPOCH) * DAY
        return self.read(cell)

    def is_day(self, cell: str) -> bool:
        """Whether the cell names a day, but no time."""
        if not self.form.has_dates and not self.form.weekly:
            return False
        found = self._stamp(cell) or dates.week_time(quantities.normal(cell))
        return found is not None and not found.timed

    def cycle(self, cell: str) -> tuple[Number, int] | None:
        """The phase and period of a time that lacks the orders' date, such as a bare 06:00."""
        if not (self.form.has_dates or self.form.weekly) or self._stamp(cell):
            return None
        if self.form.has_dates and self._serial(cell) is not None:
            return None  # 46097.25 is a date, and not 46,097 hours and 25 minutes.
        if day := dates.week_time(quantities.normal(cell)):
            return (day.minutes + _FIRST_MONDAY, WEEK) if self.form.has_dates else None
        time = self._clock(cell)
        return None if time is None or time < 0 else (time, DAY)

    def next_occurrence(self, phase: Number, period: int, after: Number) -> Number:
        local = after + self.form.offset_at(after)
        if period == DAY <= phase:  # 25:00 counts from the midnight before.
            return self.form.from_local(local - local % DAY + phase)
        return self.form.from_local(local + (phase - local) % period)

    def _fault(self, cell: str) -> InputError:
        text = quantities.normal(cell)[:80]
        example = self.form.show(29_557_320 if self.form.has_dates else 1320)
        others = "plain numbers" if self.form.kind == "number" else f"like {example}"
        if dates.stamp(text):
            what = "this is a date"
        elif dates.week_time(text):
            what = "this is a weekday with no date"
        elif quantities.is_number(text):
            what = "this is a plain number"
        elif dates.clock_time(text):
            what = "this is a clock time with no day"
        else:
            examples = "90, 06:30 or 2026-03-16 06:30" if self.form.kind == "number" else example
            return InputError(dates.fault_in(text) or f"this is not a time; write it as {examples}")
        return InputError(f"{what}, but the orders' other times are {others}; write all alike")

    def _serial(self, cell: str) -> float | None:
        """Among dates, a number of the right size is a date whose cell lost its format."""
        if ":" in cell or self.form.offsets or not quantities.is_number(cell):
            return None
        top, bottom = quantities.raw_number(cell, self.mark).as_integer_ratio()
        days = top / bottom if abs(top) < 10**30 else 1e30
        is_serial = self.form.kind == "serial" and days < 10**6
        return days if is_serial or SERIAL_RANGE[0] <= days < SERIAL_RANGE[1] else None

    def _on_the_clock(self, cell: str) -> Number | None:
        if not self.form.weekly:
            return self._clock(cell)
        day = dates.week_time(quantities.normal(cell))
        return day.minutes if day else None

    def _clock(self, cell: str) -> Number | None:
        text = quantities.normal(cell)[:60]
        if len(text) == 4 and text.isdigit():
            text = f"{text[:2]}:{text[2:]}"
        time = dates.clock_time(text)
        return time[0] if time else None

    def _stamp(self, cell: str) -> dates.Stamp | None:
        if cell[5:6] in (".", "") and cell[:5].isdigit():  # A serial date at most; for speed.
            return None
        if cell not in self._stamps:
            text = cell
            if ":" not in cell and (number := cell.strip()).replace(".", "", 1).isdigit():
                short = self.choice in ("digits", *dates.DATE_ORDERS)
                text = digits.date_text(number, short) or digits.unix_text(number) or ""
            elif cell.startswith(("1899", "1900")) and dates.clock_time(cell):
                text = ""
            self._stamps[cell] = dates.stamp(text) if text else None
        return self._stamps[cell]

    def _kind(self, cells: list[str]) -> str:
        if self.choice in _CHOSEN_KINDS:
            return _CHOSEN_KINDS[self.choice]
        kinds: Counter[str] = Counter()
        for cell, count in Counter(cells).items():
            if cell.isdigit() or quantities.is_number(cell):
                kinds["number"] += count
            elif self._stamp(cell):
                kinds["date"] += count
            elif dates.is_time(quantities.normal(cell)[:60]):
                kinds["clock"] += count
        kind = max(kinds, key=kinds.__getitem__, default="number")
        return self._kind_of_numbers(cells) if kind == "number" and kinds else kind

    def _kind_of_numbers(self, cells: list[str]) -> str:
        texts = [quantities.normal(c) for c in dict.fromkeys(cells) if quantities.is_number(c)]
        such = f"times such as {quote(texts[0])}"
        if all(map(self._stamp, texts)):
            what, choice = (
                ("dates", "digits") if digits.date_text(texts[0]) else ("Unix time", "unix")
            )
            if self.choice in dates.DATE_ORDERS or float(texts[0]) > limits.MAGNITUDE:
                self.notes.append(f"The {such} were read as {what}.")
                return "date"
            return self._numbers_like(such, what, choice)
        if all(len(text) >= 4 and _BARE_CLOCK.fullmatch(text) for text in texts):
            padded = any(text[0] == "0" and text[1] != "." and len(text) < 6 for text in texts)
            if padded or (
                len(texts) > 2
                and all(re.fullmatch(r"\d\d\.\d\d", t) for t in texts)
                and any(text.endswith("0") for text in texts)
            ):
                raise InputError(
                    f"{such} could be numbers or clock times; "
                    + _HOW.format("number or --times clock")
                )
        values = (quantities.raw_number(text, self.mark or "point") for text in texts)
        if not all(SERIAL_RANGE[0] <= value < SERIAL_RANGE[1] for value in values):
            if digits.resemble_clock_times(texts):
                return self._numbers_like(such, "clock times", "clock")
            if all(digits.date_text(text, short=True) for text in texts):
                return self._numbers_like(such, "dates", "digits")
            return "number"
        # Nobody writes minutes to four places, but fractions of a day need them.
        thousandths = (1000 * quantities.raw_number(t, self.mark or "point") for t in texts)
        if any(Fraction(value).denominator > 1 for value in thousandths):
            self.notes.append("The times were read as Excel's serial dates.")
            return "serial"
        raise InputError(
            f"{such} could be plain numbers or Excel's serial dates; "
            + _HOW.format("number or --times excel")
        )

    def _numbers_like(self, such: str, what: str, choice: str) -> str:
        self.notes.append(
            Doubt(
                f"The {such} were read as plain numbers, but look like {what}. "
                f"If they are, {_HOW.format(choice)}."
            )
        )
        return "number"

    def _settle_clock(self, cells: list[str]) -> None:
        texts = [quantities.normal(cell)[:60] for cell in _spread(cells)]
        weekly = 2 * sum(dates.week_time(text) is not None for text in texts) > len(texts)
        pattern = next((time[1] for time in map(dates.clock_time, texts) if time), "%H:%M")
        self.form = replace(self.form, pattern=WEEKLY_PATTERN if weekly else pattern)
        times = [time for cell in cells if (time := self._on_the_clock(cell)) is not None]
        period = WEEK if weekly else DAY
        drops = [a - b for a, b in pairwise(times) if b < a]
        wraps = len(drops) == 1 and drops[0] > period / 2 and max(times) < period
        if self.choice == "auto" and wraps and not weekly:
            raise InputError(
                "the clock times rise and then jump back, as if they ran past midnight; write "
                "01:00 on the next day as 25:00, or " + _HOW.format("overnight or --times clock")
            )
        if times and (self.choice == "overnight" or (self.choice == "auto" and wraps)):
            # The day, or the week, starts after the longest pause.
            ring = sorted({time for time in times if time < period}) or [0]
            pauses = pairwise([ring[-1] - period, *ring])
            self.day_starts = max(pauses, key=lambda pause: pause[1] - pause[0])[1]
        if weekly and self.choice == "auto" and min(times) < (self.day_starts or 0):
            self.notes.append(
                Doubt(
                    f"The weekdays jump back, so {self.form.show(min(times))} was taken to follow "
                    f"{self.form.show(max(times))}. If it comes first, {_HOW.format('clock')}."
                )
            )

    def _settle_order(self, cells: list[str], known: TimeForm | None) -> None:
        # Cells of one day share their `days`, so one of them speaks for all.
        by_day = {id(s.days): (c, s.days) for c in reversed(cells) if (s := self._stamp(c))}
        readings = {cell: days for cell, days in reversed(by_day.values()) if "" not in days}
        if self.choice in dates.DATE_ORDERS or not readings:
            self.order = self.choice if readings else ""
            return
        votes = Counter(order for days in readings.values() for order in days)
        best = [order for order, count in votes.items() if count == max(votes.values())]
        self.order = best[0]
        if known and (usual := dates.order_of(known.pattern)) in best:
            self.order = str(usual)
            return
        for cell, days in readings.items():
            if len({days[order][0] for order in best if order in days}) > 1:
                raise InputError(
                    f"day and month cannot be told apart in dates such as {quote(cell)}; "
                    + _HOW.format(" or --times ".join(best))
                )

    def _settle_dates(self, spokesmen: list[str], halves: Halves) -> None:
        stamps = list(self._readable(spokesmen))
        if not stamps:
            return
        first = stamps[0]
        pattern = (first.days.get("") or first.days[self.order])[1] + first.time_pattern
        has_offsets = any(s.offset is not None for s in stamps) or set(halves.offsets()) != {None}
        self.form = TimeForm("date", pattern, self._clock_changes(halves) if has_offsets else ())
        self._offsets_needed = bool(self.form.offsets)

    def _readable(self, cells: Iterable[str]) -> Iterator[dates.Stamp]:
        every = filter(None, map(self._stamp, cells))
        return (stamp for stamp in every if "" in stamp.days or self.order in stamp.days)

    def _clock_changes(self, halves: Halves) -> tuple[tuple[Number, int], ...]:
        """Each new UTC offset with its first moment, unless most times have none."""
        seconds = halves.seconds(self.order, zoned=True)
        zoned: list[tuple[Number, int]] = [
            (own, offset or 0) for own, offset in zip(seconds, halves.offsets(), strict=True) if own
        ]
        bare = 0
        for stamp in self._readable(halves.without(seconds)):
            if stamp.offset is None:
                bare += 1
            else:
                zoned.append((60 * (self._local(stamp) - stamp.offset), stamp.offset))
        runs = groupby(sorted(zoned) if len(zoned) >= bare else [], key=itemgetter(1))
        return tuple((simplify(Fraction(next(run)[0], 60)), offset) for offset, run in runs)

    def _local(self, stamp: dates.Stamp) -> Number:
        reading = stamp.days.get("") or stamp.days.get(self.order)
        if reading is None:
            raise InputError(f"this date is not {self.order}, as the others are")
        return reading[0] * DAY + stamp.minutes

    def _moment(self, stamp: dates.Stamp, strict: bool) -> Number:
        local = self._local(stamp)
        if stamp.offset is not None:
            if not self.form.offsets:
                raise InputError("this time has a UTC offset, but the orders' release times do not")
            return local - stamp.offset
        if self._offsets_needed and strict:
            raise InputError("this time has no UTC offset, but the others do")
        return self.form.from_local(local) if self.form.offsets else local


def _seconds_in(serial: str) -> int:
    return round((float(serial) - EXCEL_DAYS_AT_EPOCH) * 86400)


def _spread(cells: list[str]) -> list[str]:
    """Enough cells, from all over a column, to tell what kind it is."""
    return cells[:: len(cells) // 5000 + 1]


def _in_range(moment: Number) -> Number:
    if not EARLIEST_DATE <= moment // 1 < LATEST_DATE:
        raise InputError("dates must lie between the years 1800 and 2499")
    return moment
