"""Closures, slots and single moments, whose times are of the same kind as the orders'."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from numbers import Real
from typing import TypeVar

from railsched.io.reading import cells, headers, quantities, units, words
from railsched.io.reading.readers.orders import STATION
from railsched.io.reading.rows import Reading, Rows, name_finder
from railsched.io.reading.table import Doubt, Table
from railsched.io.reading.time_columns import Moments
from railsched.io.reading.times import TimeReader
from railsched.io.source import ReadOptions
from railsched.model.errors import InputError, naming, quote
from railsched.model.numbers import Number, decimal_text, exact, positive
from railsched.model.problem import Order, Track
from railsched.model.timeform import DAY, WEEK, TimeForm
from railsched.model.timetable import Closure, Ends, Slot

_Entry = TypeVar("_Entry", Closure, Slot)
_PERIODS = {"hourly": 60, "daily": DAY, "weekly": WEEK}


class _Timetable:
    """What closures and slots share: tracks, repeats, and times that may come without a date."""

    def __init__(
        self, rows: Rows, names: Sequence[str], form: TimeForm, orders: Sequence[Order]
    ) -> None:
        self.rows, self.form = rows, form
        self.moments = Moments(rows, *names, "until", known=form)
        self.times = self.moments.times
        self.first = min((order.release for order in orders), default=None)
        if rows.options.times == "overnight":
            self.times.day_starts = _middle_of_pause(form, orders)

    def starts(self, name: str) -> list[Number | None]:
        """A time with no date is put on the day of the first release."""
        size = self.moments.size(name)

        def start(cell: str) -> Number:
            cycle = self.times.cycle(cell)
            if cycle is None or self.first is None:
                return self.rows.rounded(name, self.times.read(cell, size))
            return self.times.next_occurrence(*cycle, _midnight(self.form, self.first))

        return self.moments.read(name, required=True, parse=start)

    def periods(self) -> list[Number | None]:
        unit = self.rows.unit("every") or units.MINUTES

        def period(cell: str) -> Number:
            word = words.fold(cell).strip().removeprefix("every ")
            named = (size for own, size in _PERIODS.items() if word in words.all_for(own))
            minutes = next(named, None) or units.minutes_in(word)
            written = word if word != cell else cell
            minutes = minutes or quantities.raw_duration(written, self.moments.mark, unit)
            return positive(self.rows.rounded("every", minutes), "the time between repeats")

        return self.rows.read(
            "every", period, unit=unit.name, show=lambda m: f"{decimal_text(m)} min"
        )

    def untils(self, starts: list[Number | None]) -> list[Number | None]:
        def until(cell: str, unit: Number, start: Number) -> Number:
            # A last day counts whole, but the midnight at its end is the next day's.
            return self.times.read_deadline(cell, unit, start) - self.times.is_day(cell)

        return self.moments.read_after("until", starts, until)

    def cycle(self, name: str, index: int) -> int | None:
        """How often a cell's time comes round, if it has no date though the orders do."""
        cycle = self.times.cycle(self.moments.cells[name][index])
        return cycle[1] if cycle else None


def read_closures(
    table: Table,
    options: ReadOptions,
    tracks: Collection[Track],
    form: TimeForm,
    orders: Sequence[Order] = (),
) -> Reading[Closure]:
    """Beside dated orders, a closure with no date is the first to end after the first release."""
    with naming(table.name):
        rows = Rows(table, headers.CLOSURES, options)
        own = _Timetable(rows, ("start", "end"), form, orders)
    times = own.times

    def end(cell: str, unit: Number, start: Number) -> Number:
        moment = times.read(cell, unit, start)
        if moment <= start and times.is_day(cell):
            return times.read_deadline(cell, unit, start)
        if times.is_day(cell):
            rows.note(Doubt("A closure's end with no time of day means the start of that day."))
        return (
            times.read(cell, unit, start + 1) if moment == start and times.cycle(cell) else moment
        )

    pairs, starts = track_ends(rows, tracks), own.starts("start")
    ends = own.moments.read_after("end", starts, end, required=True)
    for i, (start, stop) in enumerate(zip(starts, ends, strict=True)):
        period = own.cycle("start", i)
        if (
            period
            and own.cycle("end", i)
            and not (start is None or stop is None or own.first is None)
        ):
            turns = (own.first - stop) // period + 1
            starts[i], ends[i] = (_later(form, time, turns * period) for time in (start, stop))
    own.moments.explain("start", starts)
    own.moments.explain("end", ends)
    closures: list[Closure] = []
    fields = pairs, starts, ends, own.periods(), own.untils(starts), rows.switches("both")
    for i, (pair, start, stop, every, until, both) in enumerate(zip(*fields, strict=True)):
        if pair and start is not None and stop is not None and rows.is_good(i):
            try:
                closure = Closure(pair[0], pair[1], start, stop, every, until, bool(both))
            except InputError as error:
                name = "end" if stop <= start else "until"
                rows.reject(i, name, error.summary, rows.cells(name)[i])
                continue
            closures += _at_local_time(closure, start, form) if own.cycle("start", i) else [closure]
            if own.cycle("start", i) and every is None:
                rows.note(
                    "A closure with no date happens once, as soon as it can matter. "
                    "To repeat it, write daily under every."
                )
    return rows.reading(closures, form)


def read_slots(
    table: Table,
    options: ReadOptions,
    tracks: Collection[Track],
    form: TimeForm,
    orders: Sequence[Order] = (),
) -> Reading[Slot]:
    """Beside dated orders, a slot with no date is daily, as is a run of them to a clock time."""
    with naming(table.name):
        rows = Rows(table, headers.SLOTS, options)
        own = _Timetable(rows, ("departure",), form, orders)
    pairs, starts = track_ends(rows, tracks), own.starts("departure")
    slots: list[Slot] = []
    fields = pairs, starts, own.periods(), own.untils(starts)
    for i, (pair, start, every, until) in enumerate(zip(*fields, strict=True)):
        if pair and start is not None and rows.is_good(i):
            period, in_runs = own.cycle("departure", i), own.cycle("until", i)
            try:
                slot = Slot(*pair, start, every or (None if in_runs else period), until)
                daily = _each_day(slot, period, form, own.first) if period and in_runs else [slot]
            except InputError as error:
                rows.reject(i, "until", error.summary, rows.cells("until")[i])
                continue
            for one in daily:
                slots += _at_local_time(one, one.departure, form) if period else [one]
            if period and (in_runs or not every):
                rows.note(f"Slots with no date are {'daily' if period == DAY else 'weekly'}.")
    return rows.reading(list(dict.fromkeys(slots)), form)


def _each_day(run: Slot, period: int, form: TimeForm, first: Number | None) -> list[Slot]:
    """A run such as "every 2 h from 22:00 until 04:00" as slots that each come round."""
    assert run.until is not None and run.every is not None and first is not None
    if run.until - run.departure > DAY * run.every:
        raise InputError(f"this makes more than {DAY:,} slots a day; look at the column every")
    midnight, offset = _midnight(form, first), form.offset_at(run.departure)
    start = midnight + form.offset_at(midnight)
    local = (time + offset for time in run.times(run.departure, run.until))
    return [Slot(*run.ends, _later(form, midnight, (t - start) % period), period) for t in local]


def _at_local_time(entry: _Entry, first: Number, form: TimeForm) -> Iterator[_Entry]:
    """A repeating entry, cut at each clock change so that it keeps its time on the local clock."""
    if entry.every is None:
        yield entry
        return
    start, offset = first, form.offset_at(first)
    for change, new_offset in form.offsets:
        if change <= first or new_offset == offset:
            continue
        shifted = start + offset - new_offset
        turns = max(0, -((shifted - change) // entry.every))
        if entry.until is not None and shifted + turns * entry.every > entry.until:
            break
        if turns:
            yield _moved(entry, start - first, start + (turns - 1) * entry.every)
        start, offset = shifted + turns * entry.every, new_offset
    yield _moved(entry, start - first, entry.until)


def _moved(entry: _Entry, by: Number, until: Number | None) -> _Entry:
    names = ("departure",) if isinstance(entry, Slot) else ("start", "end")
    return replace(entry, until=until, **{name: getattr(entry, name) + by for name in names})


def _later(form: TimeForm, moment: Number, by: Number) -> Number:
    """So much later on the local clock."""
    return form.from_local(moment + form.offset_at(moment) + by)


def _midnight(form: TimeForm, moment: Number) -> Number:
    return _later(form, moment, -((moment + form.offset_at(moment)) % DAY))


def _middle_of_pause(form: TimeForm, orders: Sequence[Order]) -> Number | None:
    """Beside orders that run past midnight, clock times before this are the next day's."""
    releases = [order.release for order in orders]
    if form.kind != "clock" or not releases:
        return None
    return (min(releases) + max(releases) - (WEEK if form.weekly else DAY)) // 2


def track_ends(rows: Rows, tracks: Collection[Track]) -> list[Ends | None]:
    known = {ends: ends for track in tracks for ends in (track.ends, track.ends[::-1])}
    find = name_finder({origin for origin, _ in known}, STATION)
    ends: list[Ends | None] = []
    for a, b in zip(rows.read("from", find, True), rows.read("to", find, True), strict=True):
        ends.append(known.get((a, b)) if a and b else None)
        if a and b and ends[-1] is None:
            rows.reject(len(ends) - 1, "to", f"no link joins {a} and {b} directly", b)
    return ends


def read_moment(
    value: object, form: TimeForm, orders: Sequence[Order] = (), choice: str = "auto"
) -> Number:
    """One time, written as the orders' are. With no date, it falls on the first release's day.

    A Python number that is no such time counts as a problem holds it: in minutes.
    """
    first = min((order.release for order in orders), default=None)
    if isinstance(value, Real) and not isinstance(value, bool):
        near = first is not None and abs(float(value) - first) < 1000 * DAY
        if near or not form.has_dates:
            return exact(value, "the time")
    text = cells.value_text(value).strip()
    try:
        times = TimeReader([text], choice=choice, mark="point", known=form)
        if choice == "overnight":
            times.day_starts = _middle_of_pause(form, orders)
        if (cycle := times.cycle(text)) and first is not None:
            return times.next_occurrence(*cycle, _midnight(form, first))
        return exact(times.read(text), "the time")
    except InputError as error:
        raise InputError(f"{quote(text)}: {error.summary}") from None
