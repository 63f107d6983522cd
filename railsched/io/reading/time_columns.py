"""A table's times: digits spelled out, and dates joined to clock times in columns of their own."""

from __future__ import annotations

import re
from collections.abc import Callable

from railsched.io.reading import dates, digits, quantities, units, words
from railsched.io.reading.rows import Rows
from railsched.io.reading.table import Doubt
from railsched.io.reading.times import TimeReader
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number
from railsched.model.timeform import DAY, TimeForm

_DEADLINES = ("due", "end", "until")
_CALENDAR = ("month", "year")


class Moments:
    """The times in some fields. The first of `names` decides their form, unless it is `known`."""

    def __init__(self, rows: Rows, *names: str, known: TimeForm | None = None) -> None:
        self.rows, self._joined = rows, set[str]()
        self.mark = rows.decimal_mark(*rows.columns.keys() & {*names, "weight", "wagons", "every"})
        self.cells = {name: self._texts(name, known) for name in names}
        choice = rows.options.times
        if choice == "auto":
            fields = [own for name in names for own in (name, rows.schema.fields[name].date)]
            forms = (unit.name for unit in map(rows.unit, fields) if unit)
            choice = next((f for f in forms if f in (*dates.DATE_ORDERS, "unix")), choice)
        elif choice == "clock" and names[0] in self._joined:
            choice = "auto"  # It was about the time column, which has its dates now.
        given = (cells if name in rows.columns else () for name, cells in self.cells.items())
        self.times = TimeReader(*given, choice=choice, mark=self.mark, known=known)
        self.form = self.times.form
        rows.notes += self.times.notes

    def read(
        self, name: str, required: bool = False, parse: Callable[[str], Number] | None = None
    ) -> list[Number | None]:
        size, read, rounded = self.size(name), self.times.read, self.rows.rounded
        # A `parse` of the caller's may want more of a serial date than its whole seconds.
        ready = None if parse and self.form.kind == "serial" else self._usual(name)
        parse = parse or (lambda cell: rounded(name, read(cell, size)))
        values = self.rows.read(name, parse, required, self.cells[name], ready)
        self.explain(name, values)
        return values

    def read_after(
        self,
        name: str,
        starts: list[Number | None],
        parse: Callable[[str, Number, Number], Number],
        required: bool = False,
    ) -> list[Number | None]:
        """Times that follow others in their rows. `parse` takes a cell, its unit and the start."""
        size, values = self.size(name), self._usual(name)
        if name not in self.rows.columns:
            return values
        fixed: dict[str, Number] = {}  # Due dates repeat, and mean the same whatever the start.
        for index in [index for index, value in enumerate(values) if value is None]:
            cell, start = self.cells[name][index], starts[index]
            try:
                if cell in fixed:
                    values[index] = fixed[cell]
                elif start is not None and cell.strip():
                    values[index] = value = self.rows.rounded(name, parse(cell, size, start))
                    if name == "due" and self.form.has_dates and not self.times.cycle(cell):
                        fixed[cell] = value
                elif required and not cell.strip():
                    raise InputError("this cell must not be empty")
            except InputError as error:
                self.rows.reject(index, name, error.summary, cell)
        self.explain(name, values)
        return values

    def _usual(self, name: str) -> list[Number | None]:
        if name not in self.rows.columns or self.size(name) != 1:
            return [None] * len(self.rows)
        return self.times.read_usual(list(self.cells).index(name))

    def size(self, name: str) -> Number:
        """Minutes in one of the column's plain numbers."""
        unit = self.rows.unit(name)
        if self.form.kind != "number" or unit is None or unit.size == 1:
            return 1
        header = self.rows.header(name)
        self.rows.note(f"{header} was turned into minutes; times with no unit are minutes.")
        return unit.size

    def explain(self, name: str, values: list[Number | None]) -> None:
        """Record how the field was read. Dates are spelled out, since 04/03 tells nothing."""
        unit, form = self.rows.unit(name), self.form
        if form.kind == "number":
            kind = unit.name if unit else "plain numbers"
        elif form.has_dates:
            kind = ", ".join(filter(None, ["dates", self.times.order.replace("-", " ")]))
            form = TimeForm("date", "%a %d %b %Y %H:%M", form.offsets)
        else:
            kind = "weekdays" if form.weekly else "clock times"
        if name in self._joined:
            self.rows.explain(self.rows.schema.fields[name].date, values, kind, form.write)
        self.rows.explain(name, values, "clock times" if name in self._joined else kind, form.write)

    def _texts(self, name: str, known: TimeForm | None) -> list[str]:
        """The field's cells, with clock times in digits spelled out, and with their dates."""
        rows, date = self.rows, self.rows.schema.fields[name].date
        cells, dated = self._with_minutes(name), self._with_months(date)
        days = self._days(dated, known) if date in rows.columns else {}
        if rows.unit(name) == units.MINUTES_AND_SECONDS:
            cells = list(map(_with_hours, cells))
        said = rows.options.times in ("clock", "overnight") and not (known and known.has_dates)
        said = said or rows.unit(name) == units.HOURS_AND_MINUTES
        numbers = []
        if (said or days) and rows.options.times != "number":
            numbers = [cell for cell in dict.fromkeys(cells) if quantities.is_number(cell)]
        if numbers and (said or name != "release" or not self._due_is_plain()):
            clocks = self._as_clock_times(name, numbers, said, len(set(days.values()) - {""}) > 1)
            cells = [clocks.get(cell, cell) for cell in cells]
        joined = cells
        if days:
            joined = _joined(list(map(days.__getitem__, dated)), cells)
        if days and name not in _DEADLINES and not all(map(str.strip, cells)):
            # Elsewhere a day with no time is not enough.
            joined = [
                both if cell.strip() else cell for both, cell in zip(joined, cells, strict=True)
            ]
        if joined != cells:
            self._joined.add(name)
            return joined
        if days and numbers and not digits.is_whole_moment(numbers[0]):
            rows.note(
                Doubt(
                    f"The column {rows.header(date)} was not used, since {rows.header(name)} "
                    f"holds plain numbers such as {quote(numbers[0])}. If they are times of "
                    "day, write them as 06:30, or choose the form of the times (--times clock)."
                )
            )
        rows.columns.pop(date, None)
        return cells

    def _due_is_plain(self) -> bool:
        """Due times such as 95, with no dates of their own, show that numbers are plain."""
        if "due_date" in self.rows.columns:
            return False
        numbers = filter(quantities.is_number, self.rows.cells("due")[:100])
        return any(len(cell) < 4 for cell in numbers)

    def _with_minutes(self, name: str) -> list[str]:
        """A column of hours, with the minutes from the next."""
        rows, hours = self.rows, self.rows.cells(name)
        beside = rows.columns.get(name, -2) + 1
        if beside not in rows.unused() or units.MINUTES not in units.named(rows.names[beside]):
            return hours
        pairs = list(zip(hours, rows.table.columns[beside], strict=True))
        if rows.unit(name) != units.HOURS or not all(re.fullmatch(r"\d*", h) for h in set(hours)):
            return hours
        rows.note(f"{rows.names[beside]} was joined to {rows.header(name)}.")
        return [hour and f"{hour}:{minute.strip():0>2}" for hour, minute in pairs]

    def _with_months(self, date: str) -> list[str]:
        """A column of days of the month, with the month and the year from their own columns."""
        rows, days = self.rows, self.rows.cells(date)
        unused = {words.fold(rows.names[column]): column for column in rows.unused()}
        month, year = ([unused[w] for w in unused if w in words.all_for(c)] for c in _CALENDAR)
        if not month or not all(re.fullmatch(r"\d\d?|", day) for day in set(days)) or not any(days):
            return days
        if not year:
            raise InputError(f"{rows.header(date)} and {rows.names[month[0]]} lack a year; add one")
        rows.note(
            f"{rows.names[year[0]]} and {rows.names[month[0]]} were joined to {rows.header(date)}."
        )
        parts = zip(rows.table.columns[year[0]], rows.table.columns[month[0]], days, strict=True)
        return [d and f"{'20' * (len(y) == 2)}{y}-{m}-{d}" for y, m, d in parts]

    def _days(self, cells: list[str], known: TimeForm | None) -> dict[str, str]:
        """Each cell of a date column as a date, a weekday or "+N" days, if it is of use."""
        if known and known.kind == "number":
            return {}
        texts = {cell: quantities.normal(cell) for cell in dict.fromkeys(cells)}
        filled = [text for text in texts.values() if text]
        if filled and all(re.fullmatch("[0-9]{1,3}", text) for text in filled):
            first = min(1, *map(int, filled))  # Days are counted from 1, unless there is a day 0.
            return {cell: text and f"+{int(text) - first}" for cell, text in texts.items()}
        if known and not (known.has_dates or known.weekly):
            return {}
        return {cell: digits.day_text(text) for cell, text in texts.items()}

    def _as_clock_times(
        self, name: str, numbers: list[str], said: bool, days_differ: bool
    ) -> dict[str, str]:
        """Plain numbers as times of day, if they are `said` to be, or their dates call for it."""
        rows, unit = self.rows, self.rows.unit(name)
        header = words.fold(rows.header(name))
        # Small numbers under "Time" beside several dates are times of day; under "release", not.
        needed = days_differ and any(word in header for word in words.all_for("time"))
        texts = [quantities.normal(cell) for cell in numbers]
        if all(text.endswith(".0") for text in texts):  # As pandas writes whole numbers with gaps.
            texts = [text[:-2] for text in texts]
        clocks = digits.clock_texts(texts)
        if unit is None and needed and not clocks and not all(map(str.isdigit, texts)):
            unit = units.HOURS  # 14.75 is no clock time in any other way.
        if unit and unit.measure == "time":
            minutes = {cell: quantities.raw_number(cell, self.mark) * unit.size for cell in numbers}
            if (said or needed) and all(0 <= time <= DAY for time in minutes.values()):
                return {
                    c: TimeForm("clock").show(rows.rounded(name, t)) for c, t in minutes.items()
                }
            return {}
        if not clocks or not (said or needed or digits.resemble_clock_times(texts)):
            return {}
        if not said:
            sure = (
                all(len(text) >= 5 or text.startswith("0") for text in texts) and len(texts[0]) > 3
            )
            note = f"In {rows.header(name)}, {quote(texts[0])} was read as {clocks[texts[0]]}."
            doubt = (
                f"{note} If it is a plain number, choose the form of the times (--times number)."
            )
            rows.note(note if sure else Doubt(doubt))
        return {cell: clocks[text] for cell, text in zip(numbers, texts, strict=True)}


def _with_hours(cell: str) -> str:
    """Minutes and seconds as H:MM:SS."""
    match = re.fullmatch(r"(\d{1,7}):(\d\d)", cell.strip())
    return f"{int(match[1]) // 60}:{int(match[1]) % 60:02}:{match[2]}" if match else cell


def _joined(days: list[str], cells: list[str]) -> list[str]:
    """Each clock time after its day. An empty cell becomes the day, and any other stays."""
    clocks = {cell: clock for cell in set(cells) if (clock := _clock(cell))}
    if any(days) and all(re.fullmatch(r"\+[0-9]{1,3}|", day) for day in set(days)):
        show = TimeForm("clock").show
        return [
            show(int(day) * DAY + clocks[cell][1]) if day and cell in clocks else cell
            for day, cell in zip(days, cells, strict=True)
        ]
    return [
        f"{day} {clock[0]}" if day and clock else cell if cell.strip() else day
        for day, cell, clock in zip(days, cells, map(clocks.get, cells), strict=True)
    ]


def _clock(cell: str) -> tuple[str, Number] | None:
    text = quantities.normal(cell)[:60].removeprefix("1899-12-30 ").removeprefix("1899-12-31 ")
    if quantities.is_number(text):
        return None
    time = dates.clock_time(text)
    if time and "day" in text:
        text = TimeForm("clock").show(time[0])
    return (text, time[0]) if time else (text, 0) if dates.stamp(f"2000-01-01 {text}") else None
