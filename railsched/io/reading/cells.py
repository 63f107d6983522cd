"""Typed cells as the text that means the same, so that all sources are read by the same rules."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import pandas as pd

from railsched.io.reading import units

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_OFFSET = re.compile(r"[+-]\d\d:\d\d$")
_DAY_ZERO = dt.datetime(1899, 12, 30)
_DAYS_TO_1904 = 1462
_LAST_DAY = 2_958_465  # The end of the year 9999.
_FINEST = 50_000  # Parts of a second on which six decimal places of a minute lie.


class Numeric(str):
    """A cell that held a real number, so that its point is a decimal point."""

    __slots__ = ()


def number_text(value: float) -> str:
    if abs(value) < 1e15 and value.is_integer():
        return str(int(value))
    return Numeric(f"{value:.15g}")


def value_text(value: Any) -> str:
    """A Python value, as a data frame may hold one."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, float):
        return "" if value != value else number_text(value)
    if isinstance(value, dt.datetime):
        return moment_text(value)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value.replace(tzinfo=None)) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return span_text(value.total_seconds(), with_seconds=False)
    return str(value)


def column_texts(column: pd.Series[Any]) -> list[str]:
    """A data frame's column, meaning what it does in the frame's own CSV file.

    pandas has no type for a bare date. It shows and writes a column of nothing but midnights as
    dates, and so they are here.
    """
    if column.dtype == "float32":
        column = column.astype(str).astype(float)
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.dtype.kind == "M":
        column = column.astype(column.cat.categories.dtype)
    positions, distinct = (
        (range(len(column)), column) if column.dtype == object else pd.factorize(column)
    )
    if isinstance(distinct, pd.DatetimeIndex) and distinct.tz is None and distinct.is_normalized:
        texts = [day.isoformat() for day in distinct.date]
    else:
        texts = list(map(value_text, distinct.tolist()))
    texts.append("")  # Where a missing value's position, -1, points.
    return [texts[position] for position in positions]


def moment_text(moment: dt.datetime, finely: bool = False) -> str:
    if finely and moment.microsecond:
        return moment.isoformat(" ", "microseconds")
    # A time that was once a fraction of a day can be a hair off.
    rounded = moment + dt.timedelta(microseconds=500_000)
    text = rounded.isoformat(" ", "seconds")
    return text[:16] + text[19:] if rounded.second == 0 else text


def span_text(seconds: float, with_seconds: bool, finely: bool = False) -> str:
    """H:MM or H:MM:SS, with any number of hours."""
    parts = _FINEST if finely else 1
    whole, fraction = divmod(abs(round(seconds * parts)), parts)
    text = f"{'-' if seconds < 0 else ''}{whole // 3600:02}:{whole // 60 % 60:02}"
    if with_seconds or whole % 60 or fraction:
        text += f":{whole % 60:02}"
    return f"{text}.{fraction * 2:05}" if fraction else text


@lru_cache(maxsize=512)
def formatter(code: str, from_1904: bool = False) -> Callable[[float], str]:
    """What turns a number into text under a spreadsheet's number format, such as "hh:mm".

    The format says what the number is: a date, a time, a code with leading zeros or an amount with
    a unit. It never rounds, so a date that hides a time of day keeps it.
    """
    tokens = _TOKEN.findall(code[:255])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    words = "".join(_literal(t) for t in tokens if t[0] in '"\\').strip()
    signs = "".join(
        t.strip("[]") for t in map(str.lower, tokens) if re.fullmatch(r"[^\"\\]|\[[hms]+\]", t)
    )
    if re.search("[ymdhs]", signs) and not re.search(r"[#?]|(?<![.,0])0", signs):
        offset = _OFFSET.search(words)
        return partial(_dated, signs, from_1904, offset[0] if offset else "")
    if words and units.named(words):
        return lambda value: Numeric(f"{number_text(value)} {words}")
    if signs.count("0") > 1 and re.fullmatch(r"[0 /:-]+", signs):
        return partial(_padded, tokens)
    return number_text


def _literal(token: str) -> str:
    if token[0] in "[_*":
        return ""
    return token.strip('"') if token[0] == '"' else token[-1]


def _padded(tokens: list[str], value: float) -> str:
    if not (0 <= value < 1e15 and value.is_integer()):
        return number_text(value)
    places = tokens.count("0")
    text = str(int(value)).zfill(places)
    first = len(text) - places + 1
    digits = iter([text[:first], *text[first:]])
    return "".join(next(digits) if token == "0" else _literal(token) for token in tokens)


def _dated(signs: str, from_1904: bool, offset: str, days: float) -> str:
    if not abs(days) < _LAST_DAY - _DAYS_TO_1904:
        return number_text(days)
    has_time, finely = "h" in signs or "s" in signs, "s.0" in signs
    has_date = "d" in signs or "y" in signs or (not has_time and "mmm" in signs)
    # Nobody means a day in the calendar's first year: that is a clock time past 24:00.
    if days < (366 if has_date else 10_000):
        if has_date and not has_time and days.is_integer():
            return number_text(days)
        return span_text(days * 86400, "s" in signs or not has_time, finely)
    day = _DAY_ZERO + dt.timedelta(int(days) + _DAYS_TO_1904 * from_1904)
    parts = _FINEST if finely else 1
    time = dt.timedelta(seconds=round(days % 1 * 86400 * parts) / parts)
    if not has_time and not time.seconds:
        return (day + time).date().isoformat()
    return moment_text(day + time, finely) + offset
