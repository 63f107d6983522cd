"""One cell's clock time or date, in every reading that it allows."""

from __future__ import annotations

import contextlib
import re
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from railsched.io.reading.quantities import hours_and_minutes, normal
from railsched.model.numbers import Number
from railsched.model.timeform import DAY, EPOCH

_STAMP = re.compile(
    r"(?P<date>.*?\d)\.?"
    r"(?:(?P<joint>T|,? +(?:at +)?)"
    r"(?P<time>\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|\d\d? ?[ap]\.?m\.?)"
    r" ?(?P<zone>Z|(?:UTC|GMT)?[+-]\d\d?(?::?[0-5]\d)?|UTC|GMT)?)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?")
_HALF_DAY = re.compile(r"(\d\d?)([:.][\d:.,]+)? ?([ap])\.?m\.?", re.IGNORECASE)
_PATTERNS = {
    "": [
        *(f"%Y{s}%m{s}%d" for s in "-/."),
        *(
            f"{weekday}{shape}".replace("%b", month)
            for weekday in ("", "%a ", "%a, ", "%A, ", "%A ")
            for month in ("%b", "%B")
            for shape in ("%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%d %b %y", "%d/%b/%Y", "%d. %b %Y",
                          "%b %d, %Y", "%b %d %Y", "%Y-%b-%d")
        ),
    ],
    "day-first": [f"%d{s}%m{s}{year}" for s in ("/", ".", "-", ". ") for year in ("%Y", "%y")],
    "month-first": [f"%m{s}%d{s}{year}" for s in "/.-" for year in ("%Y", "%y")],
    "year-first": ["%y-%m-%d"],
}  # fmt: skip
DATE_ORDERS = [order for order in _PATTERNS if order]


class Stamp(NamedTuple):
    """`days` maps each possible order of day and month ("" if plain) to days and a pattern."""

    days: dict[str, tuple[int, str]]
    minutes: Number
    time_pattern: str
    offset: int | None


@lru_cache(maxsize=100_000)
def clock_time(text: str) -> tuple[Number, str] | None:
    """Minutes from midnight, and the pattern that they were written in."""
    pattern = "%H:%M"
    if match := _HALF_DAY.fullmatch(text):
        hour = int(match[1])
        if not 1 <= hour <= 12:
            return None
        text = f"{hour % 12 + 12 * (match[3] in 'pP')}{match[2] or ':00'}"
        pattern = "%I:%M %p"
    if ":" not in text:
        text = text.replace(".", ":", 2)
    minutes = hours_and_minutes(text)
    if minutes is None:
        return None
    return minutes, pattern.replace("%M", "%M:%S") if text.count(":") == 2 else pattern


def stamp(cell: str) -> Stamp | None:
    if cell.replace(".", "", 1).isdigit():
        return None
    # The commonest shapes, from parts that repeat and so are cached.
    if cell[-3:-2] == ":" and cell[-6:-5] in (" ", "T") and cell.isascii() and len(cell) < 40:
        days, time = _days(cell[:-6]), clock_time(cell[-5:])
        if days and time and 0 <= time[0] < DAY:
            return Stamp(days, time[0], cell[-6] + time[1], None)
    text = _COMPACT.sub(
        lambda m: f"{m[1]}-{m[2]}-{m[3]}T{m[4]}:{m[5]}:{m[6] or '00'}", normal(cell)
    )
    match = _STAMP.fullmatch(text) if len(text) < 80 else None
    if not match or not (days := _days(match["date"])):
        return None
    if not match["time"]:
        return Stamp(days, 0, " %H:%M", None)
    time = clock_time(match["time"])
    offset = _offset(match["zone"]) if match["zone"] else None
    if time is None or time[0] >= 2 * DAY or abs(offset or 0) >= DAY:
        return None
    joint = "T" if match["joint"] in "Tt" else " "
    return Stamp(days, time[0], joint + time[1], offset)


@lru_cache(maxsize=20_000)
def _days(text: str) -> dict[str, tuple[int, str]]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    readings: dict[str, tuple[int, str]] = {}
    for order, pattern in _fitting(re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text))):
        if order not in readings:
            with contextlib.suppress(ValueError):
                readings[order] = (datetime.strptime(text, pattern) - EPOCH).days, pattern
    return readings


@lru_cache(maxsize=256)
def _fitting(shape: str) -> list[tuple[str, str]]:
    """The patterns of this shape. Trying them all on every cell would be far too slow."""
    return [
        (order, pattern)
        for order, patterns in _PATTERNS.items()
        for pattern in patterns
        if re.sub(r"%[Yymd]", "0", re.sub(r"%[aAbB]", "a", pattern)) == " ".join(shape.split())
    ]


@lru_cache(maxsize=256)
def _offset(zone: str) -> int:
    match = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    if not match:
        return 0
    return (60 * int(match[2]) + int(match[3] or 0)) * (-1 if match[1] == "-" else 1)


def is_bare_date(cell: str) -> bool:
    return len(cell) < 40 and bool(_days(normal(cell)))


def order_of(pattern: str) -> str | None:
    """The order of day and month in a pattern whose dates could be read otherwise."""
    return next((o for o in DATE_ORDERS if any(map(pattern.startswith, _PATTERNS[o]))), None)
