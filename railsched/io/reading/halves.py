"""Long columns of dates with times. Their days and their times repeat, so each is read once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress, islice
from operator import not_

from railsched.io.reading import dates
from railsched.model.timeform import DAY, LATEST_DATE

# Spreadsheets put bare clock times on days up to 1900.
_SAFE_DAYS = range(-25_000, LATEST_DATE // DAY - 3)


class Halves:
    """Each cell cut into a day and a time. Cells that will not part so are left to others."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.days, self.times = _cut(cells)
        self._readings = {day: dates.day_readings(day[:80]) for day in set(self.days)}
        self._clocks: dict[str, tuple[int, int | None]] = {}
        for text in set(self.times):
            if text[:1].isdigit() and (time := dates.time_and_offset(text[:80])):
                seconds, parts = (time[0].numerator * 60, time[0].denominator)
                if seconds % parts == 0:
                    self._clocks[text] = seconds // parts, time[2]

    def spokesmen(self) -> list[str]:
        """The first cell of each day, and all the cells that would not part."""
        days = {day for day, readings in self._readings.items() if readings}
        cells, clocks = self.cells, self._clocks
        keys = [
            day if day in days and time in clocks else (cell,)
            for cell, day, time in zip(cells, self.days, self.times, strict=True)
        ]
        first = dict(zip(reversed(keys), reversed(cells), strict=True))
        return [first[key] for key in dict.fromkeys(keys)]

    def seconds(self, order: str, zoned: bool) -> list[int | None]:
        """From 1970, for the cells that have a UTC offset if `zoned`, or else that have none."""
        days = {
            day: 86400 * reading[0]
            for day, own in self._readings.items()
            if (reading := own.get("") or own.get(order)) and reading[0] in _SAFE_DAYS
        }
        times = {
            text: seconds - 60 * (offset or 0)
            for text, (seconds, offset) in self._clocks.items()
            if (offset is not None) == zoned
        }
        if not (days and times):
            return [None] * len(self.cells)
        return [
            None if day is None or time is None else day + time
            for day, time in zip(map(days.get, self.days), map(times.get, self.times), strict=True)
        ]

    def offsets(self) -> Iterator[int | None]:
        return map({text: clock[1] for text, clock in self._clocks.items()}.get, self.times)

    def without(self, values: Sequence[object]) -> Iterator[str]:
        """The cells for which `values` has nothing, or 0."""
        return compress(self.cells, map(not_, values))


def _cut(cells: Sequence[str]) -> tuple[list[str], list[str]]:
    """At the place where the first date with a time parts."""
    for cell in islice(filter(None, cells), 50):
        for cut, joint in ((str.rpartition, " "), (str.partition, " "), (str.partition, "T")):
            day, _, time = cut(cell[:80], joint)
            if time[:1].isdigit() and dates.time_and_offset(time) and dates.day_readings(day):
                parts = [cut(own, joint) for own in cells]
                return [part[0] for part in parts], [part[2] for part in parts]
    return [""] * len(cells), [""] * len(cells)
