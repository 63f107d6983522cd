"""Exact numbers: an `int` where whole, otherwise a `Fraction`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from railsched.model import limits
from railsched.model.errors import InputError, quote

Number: TypeAlias = int | Fraction
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

# Decimal places and whole seconds both lie on this grid of minutes.
_GRID = 3 * 10**limits.DECIMAL_PLACES


def exact(value: object, what: str = "the value") -> Number:
    """`value` as an exact number. A float counts as the decimal that it prints as."""
    if type(value) is int and abs(value) <= limits.MAGNITUDE:
        return value
    if type(value) is Fraction:  # By far the next most common, and slow to compare.
        top, bottom = value.as_integer_ratio()
        if bottom > 1 and _GRID % bottom == 0 and abs(top) <= limits.MAGNITUDE * bottom:
            return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {quote(value)}")
    if not isinstance(value, Integral | Fraction) and not math.isfinite(value):
        raise InputError(f"{what} must be a finite number")
    if not -limits.MAGNITUDE <= value <= limits.MAGNITUDE:  # type: ignore[operator]
        raise InputError(f"{what} must lie within ±{limits.MAGNITUDE:,}")
    number = value if isinstance(value, Fraction) else Fraction(f"{float(value):.15g}")
    if _GRID % number.denominator:
        raise InputError(f"{what} has more than {limits.DECIMAL_PLACES} decimal places; round it")
    return simplify(number)


def whole(value: object, what: str, least: int) -> int:
    number = exact(value, what)
    if not isinstance(number, int) or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more")
    return number


def positive(value: object, what: str) -> Number:
    number = exact(value, what)
    if number <= 0:
        raise InputError(f"{what} must be more than 0")
    return number


def not_negative(value: object, what: str) -> Number:
    number = exact(value, what)
    if number < 0:
        raise InputError(f"{what} must be 0 or more")
    return number


def simplify(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number


def ratio(numerator: int, denominator: int) -> Number:
    quotient, rest = divmod(int(numerator), denominator)
    return Fraction(int(numerator), denominator) if rest else quotient


def magnitude(number: Number) -> Number:
    return -number if number < 0 else number


def plain(number: Number | float) -> int | float:
    """The number as users and JSON expect it."""
    return int(number) if number == int(number) else float(number)


def common_scale(numbers: Iterable[Number]) -> int:
    """The least factor that makes all the numbers whole."""
    return math.lcm(*{number.denominator for number in numbers})


def scaled(numbers: Iterable[Number], scale: int) -> Ints:
    return np.fromiter((n.numerator * (scale // n.denominator) for n in numbers), np.int64)


def unscaled(ticks: Ints, scale: int) -> NDArray[np.int64] | NDArray[np.float64]:
    return ticks if scale == 1 else ticks / scale


def decimal_text(number: Number | float, places: int = limits.DECIMAL_PLACES) -> str:
    """Digits with no exponent and no trailing zeros."""
    if number == int(number):
        return str(int(number))
    text = f"{float(number):.{places}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def readable(number: Number | float) -> str:
    """For sentences: thousands grouped, a real minus sign, at most three decimals."""
    places = 3 if abs(float(number)) >= 0.01 else limits.DECIMAL_PLACES
    return f"{float(number) + 0.0:,.{places}f}".rstrip("0").rstrip(".").replace("-", "−")


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
