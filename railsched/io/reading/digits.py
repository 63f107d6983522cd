"""Plain numbers that stand for times: 20260316, 1773640800, 630 or 6.30."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import timedelta

from railsched.io.reading import cells, dates
from railsched.model.timeform import EPOCH, EXCEL_DAYS_AT_EPOCH

SERIAL_RANGE = 36526, 54789  # The years 2000 to 2049.
_YEAR_FIRST = re.compile(
    r"((?:19|20|21)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?"
)
_YEAR_LAST = re.compile(r"([0-3]?\d)([0-3]\d)(20\d\d)")
_SHORT = re.compile(r"(\d\d)(\d\d)(\d\d)")
_UNIX = re.compile(r"([12]\d{9})(?:\.\d+|\d{3})?")  # Seconds or milliseconds, from 2001 to 2065.
_PACKED = re.compile(r"([0-4]?\d)([0-5]\d)")
_WITH_SECONDS = re.compile(r"([0-2]\d)([0-5]\d)([0-5]\d)")
_DOTTED = re.compile(r"([0-4]?\d)(?:[.,]([0-5]\d?))?")
_PART_OF_DAY = re.compile(r"0(?:[.,]\d+)?")


def date_text(text: str, short: bool = False) -> str | None:
    """A date in digits, with its separators. Six digits only count if `short` says so."""
    if match := _YEAR_FIRST.fullmatch(text):
        time = ":".join(filter(None, match.groups()[3:]))
        written = f"{match[1]}-{match[2]}-{match[3]} {time}".strip()
    elif match := _YEAR_LAST.fullmatch(text):
        written = "/".join(match.groups())
    elif short and (match := _SHORT.fullmatch(text)):
        written = "-".join(match.groups())
    else:
        return None
    return written if dates.stamp(written) else None


def unix_text(text: str) -> str | None:
    match = _UNIX.fullmatch(text)
    return match and f"{EPOCH + timedelta(seconds=int(match[1])):%Y-%m-%d %H:%M:%S}Z"


def is_whole_moment(text: str) -> bool:
    """Whether the number has a date in it, so that it needs no other."""
    days = text.replace(",", ".").partition(".")[0]
    is_serial = len(days) == 5 and days.isdecimal() and int(days) in range(*SERIAL_RANGE)
    return (is_serial and days != text) or len(days) > 7


def day_text(text: str, short: bool = True) -> str:
    """A cell of a date column, as a date that a time can follow."""
    text = re.sub(r"^(\d+)\.0$", r"\1", text)
    if re.fullmatch("[0-9]{5}", text) and SERIAL_RANGE[0] <= int(text) < SERIAL_RANGE[1]:
        return f"{EPOCH + timedelta(int(text) - EXCEL_DAYS_AT_EPOCH):%Y-%m-%d}"
    return date_text(text, short) or re.sub(r"[ T]0?0:00(:00(\.0+)?)?$", "", text)


def clock_texts(numbers: Collection[str]) -> dict[str, str]:
    """Each number as a clock time, if all of them can be read so in one way; otherwise nothing.

    A spreadsheet drops zeros, so 630 beside 1415 is 06:30, as is 63000 beside 141500 and 6.3 beside
    14.15. Whole numbers that all stay within 24 are hours, and numbers below 1 are parts of a day.
    """
    if all(map(_PART_OF_DAY.fullmatch, numbers)) and not all(
        re.fullmatch(r"0[.,][0-5]\d", n) for n in numbers
    ):
        days = {number: float(number.replace(",", ".")) for number in numbers}
        return {number: cells.span_text(86400 * part, False) for number, part in days.items()}
    if not all(map(str.isdigit, numbers)) or all(len(n) < 3 and int(n) <= 24 for n in numbers):
        pattern, width = _DOTTED, 0
    else:
        pattern, width = (_WITH_SECONDS, 6) if max(map(len, numbers)) > 4 else (_PACKED, 4)
    texts = {}
    for number in numbers:
        if not (match := pattern.fullmatch(number.zfill(width))):
            return {}
        hours, *rest = match.groups("00")
        texts[number] = ":".join([hours.zfill(2), *(part.ljust(2, "0") for part in rest)])
    return texts


def resemble_clock_times(numbers: Collection[str]) -> bool:
    """Whether they look more like 630 and 14.15 than like 0, 5 and 20."""
    texts = clock_texts(numbers)
    if not texts or max(texts.values()) > "24:00:00":
        return False
    telling = sum(bool(re.fullmatch(r"\d{3,6}|\d+[.,]\d\d|0[.,]\d{4,}", n)) for n in numbers)
    return 2 * telling >= len(numbers)
