"""Which texts of an exported table are times or numbers, and how Excel is to hold them."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable
from typing import Any

from railsched.io.reading.times import TimeReader
from railsched.model.errors import InputError
from railsched.model.numbers import Number
from railsched.model.timeform import DAY, EXCEL_DAYS_AT_EPOCH, TimeForm

_TIME_HEADER = re.compile(r"\b(release|due|departure|arrival|start|end|until|time|value)\b", re.I)
_NAME_HEADER = re.compile(r"\b(id|orders?|from|to|origin|destination|station|name|train)\b", re.I)
_NUMBER = re.compile(r"0|-?[1-9]\d{0,8}|-?(0|[1-9]\d{0,8})\.\d{0,5}[1-9]")
_FIRST_SAFE_DAY = 2000  # Excel's calendar is wrong in 1900, and small numbers read as clock times.
_CODES = {
    "%Y": "yyyy",
    "%y": "yy",
    "%m": "mm",
    "%b": "mmm",
    "%B": "mmmm",
    "%d": "dd",
    "%a": "ddd",
    "%A": "dddd",
    "%H": "hh",
    "%I": "hh",
    "%M": "mm",
    "%S": "ss",
    "%p": "AM/PM",
}


def typed_cells(
    header: str, values: Iterable[Any], form: TimeForm | None
) -> dict[Any, tuple[float, str]]:
    """For each of a column's values that Excel has a type for: the number and its number format.

    Names stay text even if they look like numbers, and so does whatever would not read back as it
    was, such as 007.
    """
    distinct, typed = set(values), {}
    texts = [value for value in distinct if isinstance(value, str)]
    if not _NAME_HEADER.search(header):
        typed = {text: (float(text), "General") for text in texts if _NUMBER.fullmatch(text)}
    if form is None or form.kind == "number" or form.weekly or not _TIME_HEADER.search(header):
        return typed
    if form.kind == "serial" and header != "value":
        return typed | _serial_dates(distinct)
    times = TimeReader([form.show(29_557_320), *texts[:1000]], known=form)
    for text in texts:
        with contextlib.suppress(InputError):
            moment = times.read(text)
            if form.show(moment) == text and (cell := _cell(moment, form)):
                typed[text] = cell
    return typed


def _serial_dates(values: Iterable[Any]) -> dict[Any, tuple[float, str]]:
    days = (v for v in values if isinstance(v, int | float) and v >= _FIRST_SAFE_DAY)
    seconds = {day: round(day % 1 * 86400, 5) for day in days}
    return {
        day: (day, "yyyy-mm-dd hh:mm" + _seconds_code(round(own % 60, 4) % 60, False))
        for day, own in seconds.items()
    }


def _cell(moment: Number, form: TimeForm) -> tuple[float, str] | None:
    seconds = _seconds_code(moment * 60 % 60, "%S" in form.pattern)
    if form.kind == "clock":
        return (float(moment / DAY), "[hh]:mm" + seconds) if 0 <= moment < 9999 * DAY else None
    offset = form.offset_at(moment)
    days = float((moment + offset + EXCEL_DAYS_AT_EPOCH * DAY) / DAY)
    pattern = form.pattern.replace(":%S", "").replace("T", " ")
    code = re.sub(
        "%.|[./-]", lambda m: _CODES.get(m[0], "\\" + m[0]) + seconds * (m[0] == "%M"), pattern
    )
    # Excel knows no time zones, so the cell holds the local time and its format shows the offset.
    code += f'"{form.show(moment)[-6:]}"' if form.offsets else ""
    return (days, code) if days >= _FIRST_SAFE_DAY else None


def _seconds_code(seconds: Number | float, always: bool) -> str:
    return ":ss.000" if seconds % 1 else ":ss" if seconds or always else ""
