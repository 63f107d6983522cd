"""One cell's clock time or date, in every reading that it allows."""

from __future__ import annotations

import contextlib
import re
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from railsched.io.reading import words
from railsched.io.reading.quantities import hours_and_minutes, normal
from railsched.model.numbers import Number, ratio
from railsched.model.timeform import DAY, EPOCH, WEEK

# Hours from UTC, for the names that mean one thing only.
_ZONES = {"CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3}
_ZONE = r"Z|(?:UTC|GMT)?[+-]\d\d?(?::?[0-5]\d)?|UTC|GMT|" + "|".join(_ZONES)
_ZONED = re.compile(rf"(.+?) ?({_ZONE})", re.IGNORECASE)
_STAMP = re.compile(
    r"(?P<date>.*?[^\s,])\.?"
    r"(?:(?P<joint>[T_]|,? +)"
    r"(?P<time>(?:\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|\d\d? ?[ap]\.?m\.?)"
    rf" ?(?:{_ZONE})?))?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[T_](\d\d)(\d\d)(\d\d)?")
_USUAL_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")
_HALF_DAY = re.compile(r"(\d\d?)([:.][\d:.,]+)? ?([ap])\.?m\.?", re.IGNORECASE)
_TIME_FIRST = re.compile(r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? +(\S{6}.*)", re.IGNORECASE)
_YEAR_AFTER_TIME = re.compile(r"^(.{6,}?) (\d\d?:\d\d(?::\d\d)?(?: [A-Z]{3,4})?) (\d{4})$")
_SIGN_BEFORE_TIME = re.compile(r"(?<=\d\d)[:-](?=\d\d[:.]\d\d[:.]\d\d(?:\.\d+)?$)")
_DIGITS_LAST = re.compile(r"^(.{7,}) (\d\d)([0-5]\d)([0-5]\d)?$")
_HOUR_WORD = re.compile(
    r"(?<![\d:.,])(\d{1,3}) ?(?:uhr|h|ч|[时時点])(?: ?(\d\d?) ?(?:min|m|мин|分)?)?\.?$",
    re.IGNORECASE,
)
_TIME_WORDS = re.compile(r"^(?:kl|godz|ore|um|at)\.? ?|(?<=[:.]\d\d) ?(?:uhr|hrs|hs|h)\.?$", re.I)
_CHINESE_HALF = re.compile(r"([上下])午 ?(\d\d?:[\d:]+)$")
# Spreadsheets and databases put a clock time on the first days of their calendars.
_DAY_ZERO = re.compile(r"(?:1899-12-3[01]|1900-01-(\d\d))[ T](\d\d:[\d:.]+)")
_DAYS_LATER = re.compile(r"(\d{1,5}) days?(?:,? (\d\d?:[\d:.]+))?")  # As pandas writes a span.
_WEEKDAY = re.compile(r"([^\W\d]+)[.,]* ?(?:[^\W\d]{1,4}\.? )?(\d.*?)?(?: \(week (-?\d{1,5})\))?")
_JOINING_WORDS = {
    *("de", "del", "of", "the", "le", "den", "el", "il", "am", "r", "roku", "г", "года"),
    *("at", "um", "a", "la", "las", "alle", "ore", "o", "godz", "kl", "в"),
}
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
    timed: bool = True


class WeekTime(NamedTuple):
    """`minutes` count from the start of Monday. `numbered` says that the week was given too."""

    minutes: Number
    timed: bool
    numbered: bool


@lru_cache(maxsize=100_000)
def clock_time(text: str) -> tuple[Number, str] | None:
    """Minutes from midnight, and the pattern that they were written in."""
    pattern = "%H:%M"
    if usual := _USUAL_CLOCK.fullmatch(text):  # For speed only.
        minutes = ratio(3600 * int(usual[1]) + 60 * int(usual[2]) + int(usual[3] or 0), 60)
        return minutes, pattern + ":%S" * bool(usual[3])
    if early := _DAY_ZERO.fullmatch(text):
        time = hours_and_minutes(early[2])
        return None if time is None else (time + DAY * int(early[1] or 0), pattern)
    if late := _DAYS_LATER.fullmatch(text):
        time = hours_and_minutes(late[2] or "0:00")
        return None if time is None else (time + DAY * int(late[1]), pattern)
    text = _without_hour_words(text)
    if match := _HALF_DAY.fullmatch(text):
        hour = int(match[1])
        if not 1 <= hour <= 12:
            return None
        text = f"{hour % 12 + 12 * (match[3] in 'pP')}{match[2] or ':00'}"
        pattern = "%I:%M %p"
    if ":" not in text:
        text = text.replace(".", ":", 2)
    if (time := hours_and_minutes(text)) is None:
        return None
    return time, pattern.replace("%M", "%M:%S") if text.count(":") == 2 else pattern


def _without_hour_words(text: str) -> str:
    """With "6h30", "6.30 Uhr" and the like at its end written as 6:30."""
    text = _HOUR_WORD.sub(lambda m: f"{m[1]}:{int(m[2] or 0):02}", _TIME_WORDS.sub("", text))
    text = text.replace(". m.", ".m.")  # The Spanish "a. m.".
    if text.isascii():
        return text
    text = _CHINESE_HALF.sub(lambda m: f" {m[2]} {'am' if m[1] == '上' else 'pm'}", text)
    return re.sub(r"日(?=\d)", "日 ", text).strip()


@lru_cache(maxsize=20_000)
def week_time(text: str) -> WeekTime | None:
    """A weekday in any of the languages, with or without a clock time."""
    text = re.sub(r"^(\d\d?:\d\d),? ([^\W\d]+\.?)$", r"\2 \1", text[:60])
    match = _WEEKDAY.fullmatch(text) if len(text) < 60 else None
    day = words.weekday(words.fold(match[1])) if match else None
    if not match or day is None:
        return None
    written = re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", match[2] or "0:00")
    if not (time := clock_time(written)):
        return None
    return WeekTime(
        (int(match[3] or 1) - 1) * WEEK + day * DAY + time[0], *map(bool, match.groups()[1:])
    )


def stamp(cell: str) -> Stamp | None:
    if len(cell) >= 80 or cell.replace(".", "", 1).isdigit():
        return None
    # The commonest shapes, from two parts that repeat and so are cached.
    day, joint, rest = cell.rpartition(" " if " " in cell else "T")
    if rest[:1].isalpha():  # Such as PM, Uhr or UTC.
        day, joint, clock = day.rpartition(" ")
        rest = f"{clock} {rest}"
    if day and (time := time_and_offset(rest)) and (days := day_readings(day)):
        return Stamp(days, time[0], joint + time[1], time[2])
    text = normal(cell)
    return _stamp(text) or _stamp(_rearranged(text))


@lru_cache(maxsize=100_000)
def time_and_offset(text: str) -> tuple[Number, str, int | None] | None:
    text = normal(text)
    zoned = None if _USUAL_CLOCK.fullmatch(text) else _ZONED.fullmatch(text)
    time, offset = clock_time(zoned[1] if zoned else text), _offset(zoned[2]) if zoned else None
    if time is None or not 0 <= time[0] // 1 < 2 * DAY or abs(offset or 0) >= DAY:
        return None
    return *time, offset


def _rearranged(text: str) -> str:
    """Rarer ways of writing the time, as the usual one."""
    text = _COMPACT.sub(lambda m: f"{m[1]}-{m[2]}-{m[3]}T{m[4]}:{m[5]}:{m[6] or '00'}", text)
    text = _YEAR_AFTER_TIME.sub(r"\1 \3 \2", _SIGN_BEFORE_TIME.sub(" ", text))
    text = _TIME_FIRST.sub(r"\2 \1", _without_hour_words(text))
    return _DIGITS_LAST.sub(lambda m: f"{m[1]} {m[2]}:{m[3]}" + f":{m[4]}" * bool(m[4]), text)


def _stamp(text: str) -> Stamp | None:
    match = _STAMP.fullmatch(text)
    if not match or not (days := day_readings(match["date"])):
        return None
    if not match["time"]:
        return Stamp(days, 0, " %H:%M", None, timed=False)
    time, joint = time_and_offset(match["time"]), "T" if match["joint"] in "Tt" else " "
    return time and Stamp(days, time[0], joint + time[1], time[2])


@lru_cache(maxsize=20_000)
def day_readings(text: str) -> dict[str, tuple[int, str]]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er|[°º])(?!\w)", "", normal(text))
    return _by_pattern(text) or _by_pattern(_in_digits(text))


def _by_pattern(text: str) -> dict[str, tuple[int, str]]:
    readings: dict[str, tuple[int, str]] = {}
    for order, pattern in _fitting(re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text))):
        if order not in readings:
            with contextlib.suppress(ValueError):
                readings[order] = (datetime.strptime(text, pattern) - EPOCH).days, pattern
    return readings


def _in_digits(text: str) -> str:
    """A date with words in it, in any of the languages, as digits and signs; or nothing."""
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", words.fold(text))
    text = re.sub(r"(\d+) ?年 ?(\d+) ?月 ?(\d+) ?[日号]?", r"\1-\2-\3 ", text)
    numbers = re.findall(r"\d+", text)
    names = [w for w in re.findall(r"[^\W\d_]+", text) if w not in _JOINING_WORDS]
    if len(numbers) == 3 and all(words.weekday(name) is not None for name in names):
        return re.sub(r"^\D+|\D+$", "", text)
    # The month is the last name, as "mar" is a Tuesday too.
    month = words.month(names.pop()) if names and len(numbers) == 2 else None
    if month is None or any(words.weekday(name) is None for name in names):
        return ""
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return f"{year if len(year) != 2 else '20' + year}-{month}-{day}"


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
        return 60 * _ZONES.get(zone.upper(), 0)
    return (60 * int(match[2]) + int(match[3] or 0)) * (-1 if match[1] == "-" else 1)


def is_zone(text: str) -> bool:
    return bool(re.fullmatch(f"{_ZONE}|local(?: time)?", text, re.IGNORECASE))


def is_day(text: str) -> bool:
    """Whether this is a date or a weekday, with no time."""
    found = stamp(text) or week_time(text)
    return found is not None and not found.timed


def is_time(text: str) -> bool:
    return bool(stamp(text) or week_time(text) or clock_time(text))


def fault_in(text: str) -> str | None:
    """Why a cell that resembles a date is none."""
    day = re.sub(r"[ T]*\d\d?:\d\d.*", "", text[:80])
    if day != text and day_readings(day):
        return "the time after this date cannot be read; write it as 06:30, or as 06:30+01:00"
    if (
        day_readings(f"{day} 2024")
        or day_readings(f"{day.rstrip('.')}.2024")
        or day_readings(f"{day}/2024")
    ):
        return "this date has no year; add it"
    if any(day_readings(re.sub(r"(?<!\d)\d\d?(?!\d)", "1", day, count=n)) for n in (1, 2)):
        return "there is no such day in the calendar"
    return None


def order_of(pattern: str) -> str | None:
    """The order of day and month in a pattern whose dates could be read otherwise."""
    return next((o for o in DATE_ORDERS if any(map(pattern.startswith, _PATTERNS[o]))), None)
