"""Numbers and durations as people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from railsched.io.reading import units
from railsched.io.reading.cells import Numeric
from railsched.model.errors import InputError
from railsched.model.numbers import Number, exact, ratio, simplify

_EXPONENT = r"(?:[eE][+-]?\d{1,3})?"
_STYLES = {
    "point": re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[, ']\d{{3}})+|\d*)(?:\.\d*)?{_EXPONENT}"),
    "comma": re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[. ']\d{{3}})+|\d*)(?:,\d*)?{_EXPONENT}"),
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SIMPLE = re.compile(r"(-?[0-9]{1,7})(?:([.,])([0-9]{1,7}))?")  # Most cells; for speed only.
_MARKS = {".": "point", ",": "comma"}
_COLON = re.compile(r"(-?)(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
_PART = re.compile(r"([\d.,]*\d) ?([^\W\d]*)\.?,? ?")
_TWO_PARTS = re.compile(r"(\d{1,7})[:.,]([0-5]\d?)|(0\d)([0-5]\d)")
# A spreadsheet takes a typed 60:30 for hours and minutes, and from 24:00 on it adds seconds.
_TYPED_AS_HOURS = re.compile(r"((?:2[4-9]|[3-9]\d|[1-9]\d\d):\d\d):00")
_DAYS_AND_TIME = re.compile(r"(\d{1,5}) days?,? (.*)")
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d.,\s].*)")
_POST = re.compile(r"(?:[Kk][Mm]? ?)?(\d{1,5})[+/](\d{3})")  # Kilometres and metres.
_SHAPE = str.maketrans("23456789", "11111111")
_LONGEST = 60


def normal(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    return text.strip()


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The mark that a file's numbers use, if they or its delimiter show it."""
    seen = set()
    # Only a cell's shape matters, and a file has few shapes.
    marked = (c for c in cells if ("." in c or "," in c) and not isinstance(c, Numeric))
    for shape in set("\0".join(marked).translate(_SHAPE).split("\0")):
        if text := normal(shape)[:_LONGEST]:
            styles = [name for name, style in _STYLES.items() if style.fullmatch(text)]
            seen.add(styles[0] if len(styles) == 1 else text[-4] if _EITHER.fullmatch(text) else "")
    if marks := seen & _STYLES.keys():
        return marks.pop() if len(marks) == 1 else None
    # Semicolons are used where the comma is the decimal mark, and commas where it is not.
    usual = {(",", "."): "point", (";", ","): "comma"}
    return next((usual.get((delimiter, mark)) for mark in ",." if mark in seen), None)


def is_number(text: str) -> bool:
    if _SIMPLE.fullmatch(text):
        return True
    if ":" in text[:_LONGEST]:  # As common, and as quickly told.
        return False
    text = normal(text)[:_LONGEST]
    return any(map(str.isdigit, text)) and any(s.fullmatch(text) for s in _STYLES.values())


def raw_number(cell: str, mark: str | None) -> Number:
    """The number in a cell, not yet held to the limits."""
    if cell.isascii() and cell.isdigit() and len(cell) < 16:
        return int(cell)
    simple = _SIMPLE.fullmatch(cell)
    if simple and simple[2] and (len(simple[3]) != 3 or mark == _MARKS[simple[2]]):
        return ratio(int(simple[1] + simple[3]), 10 ** len(simple[3]))
    text = normal(cell)
    if len(text) > _LONGEST or not is_number(text):
        raise InputError("this is not a number")
    styles = [name for name, style in _STYLES.items() if style.fullmatch(text)]
    if isinstance(cell, Numeric):
        mark = "point"
    if mark is None and _EITHER.fullmatch(text):
        raise InputError(
            f"this could be {text[:-4]}{text[-3:]} or a number just over {text[:-4]}; "
            "choose the decimal mark (--decimal point or --decimal comma)"
        )
    style = mark if mark in styles else styles[0]
    digits = re.sub(r"[, ']" if style == "point" else r"[. ']", "", text).replace(",", ".")
    try:
        # Fifteen digits are all that a spreadsheet means: 0.30000000000000004 is 0.3.
        return simplify(Fraction(digits if len(digits) < 16 else f"{float(digits):.15g}"))
    except ValueError:
        raise InputError("this is not a number") from None


def number(cell: str, mark: str | None) -> Number:
    return exact(raw_number(cell, mark), "the number")


def hours_and_minutes(text: str) -> Number | None:
    """Minutes from H:MM or H:MM:SS, with any number of hours."""
    match = _COLON.fullmatch(text)
    if not match:
        return None
    sign, hours, minutes, seconds = match.groups()
    total: Number = 60 * int(hours) + int(minutes)
    if seconds and seconds != "00":
        total = simplify(total + Fraction(seconds.replace(",", ".")) / 60)
    return -total if sign else total


def duration(cell: str, mark: str | None = "point") -> Number:
    """Minutes from 90, 1:30, 1.5 h or 1 h 30 min."""
    return exact(raw_duration(cell, mark, units.MINUTES), "the duration")


def raw_duration(cell: str, mark: str | None, unit: units.Unit) -> Number:
    """Minutes, not yet held to the limits. `unit` is a bare number's, or a form of writing."""
    text = normal(cell).casefold()[: _LONGEST + 1]
    if unit == units.MINUTES_AND_SECONDS and (long := _TYPED_AS_HOURS.fullmatch(text)):
        text = long[1]
    if unit.measure == "form" and (match := _TWO_PARTS.fullmatch(text)):
        larger, smaller = match[1] or match[3], (match[2] or match[4]).ljust(2, "0")
        return ratio(
            60 * int(larger) + int(smaller), 60 if unit == units.MINUTES_AND_SECONDS else 1
        )
    if is_number(text):
        return raw_number(cell, mark) * unit.size
    days = _DAYS_AND_TIME.fullmatch(text)  # As pandas writes a duration.
    if (total := hours_and_minutes(days[2] if days else text)) is not None:
        return total + (1440 * int(days[1]) if days else 0)
    text = text.removeprefix("pt").replace("'", "min").replace('"', "s")  # PT1H30M and 12'30".
    parts = _PART.findall(text)
    sizes = [units.minutes_in(name) for _, name in parts]
    if parts and not parts[-1][1] and sizes[-2:-1] != [None]:
        sizes[-1] = Fraction(1, 60) if sizes[-2:-1] == [1] else 1  # "1 h 30" and "2 min 30".
    if not parts or _PART.sub("", text) or None in sizes:
        raise InputError("this is not a number, or a duration such as 1:30 or 1 h 30 min")
    mark = "point" if isinstance(cell, Numeric) else mark
    return sum(
        raw_number(part[0], mark) * (size or 1) for part, size in zip(parts, sizes, strict=True)
    )


def measured(cell: str, mark: str | None, unit: units.Unit) -> Number:
    """A number in `unit`, or with a unit of the same measure after it, such as "800 m"."""
    if unit.measure == "length" and (post := _POST.fullmatch(normal(cell))):
        return int(post[1]) + ratio(int(post[2]), 1000)
    if unit.measure == "length" and (
        post := re.fullmatch(r"(?i)[kк][mм]\.? ?(\d.*)", cell.strip())
    ):
        return raw_number(post[1], mark)
    match = None if is_number(cell) else _WITH_UNIT.fullmatch(normal(cell)[:_LONGEST])
    for own in units.named(match[2]) if match else ():
        if match and own.measure == unit.measure:
            return raw_number(match[1], "point" if isinstance(cell, Numeric) else mark) * own.size
    return raw_number(cell, mark) * unit.size
