"""Words in the languages that files come in: our own lists, and Babel's months and weekdays."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

_LOCALES = ("en", "de", "de_AT", "fr", "es", "it", "pl", "sv", "ru", "zh")
# The two-letter weekdays of the others clash: "di" is a Tuesday in German, a Sunday in French.
_WITH_SHORT_WEEKDAYS = ("en", "pl", "sv")
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"  # As months are written in Poland and Russia.
# In a cell, these stand for no value.
NOTHING = {"-", "--", "–", "—", "n/a", "N/A", "NA", "NULL", "null", "NaN", "nan", "NaT", "None"}
_ACCENTS = re.compile("[\u0300-\u036f]")


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    plain = unicodedata.normalize("NFKD", text.replace("º", "°")).casefold()
    return _ACCENTS.sub("", plain).replace("ł", "l")


@cache
def _lists() -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


def by_language(concept: str) -> Iterator[tuple[str, str]]:
    """The language and the word, for each word that `words.toml` has for a concept."""
    for language, listed in _lists()[concept].items():
        yield from ((language, word.strip()) for word in listed.split(","))


@cache
def all_for(concept: str) -> frozenset[str]:
    return frozenset(fold(word) for _, word in by_language(concept))


def hints_at(concept: str, text: str) -> bool:
    """Whether the text has a part that `words.toml` lists under "hints_at_" and the concept."""
    folded = fold(text)
    return any(part in folded for part in all_for(f"hints_at_{concept}"))


def month(word: str) -> int | None:
    """From 1, for a folded month name, or a start of one that fits no other month."""
    return _calendar()[0].get(word)


def weekday(word: str) -> int | None:
    """From 0 for Monday, for a folded name."""
    return _calendar()[1].get(word)


@cache
def _calendar() -> tuple[dict[str, int], dict[str, int]]:
    from babel import Locale  # noqa: PLC0415 (most files have no such names)

    months: dict[str, set[int]] = {"mrz": {3}, "maerz": {3}}
    months |= {numeral: {number} for number, numeral in enumerate(_ROMAN.split(), 1)}
    weekdays: dict[str, int] = {"星期天": 6, "tues": 1, "thur": 3, "thurs": 3}
    for locale in map(Locale.parse, _LOCALES):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in locale.months[context][width].items():
                    name = fold(name).rstrip(".")
                    for length in range(min(3, len(name)), len(name) + 1):
                        months.setdefault(name[:length], set()).add(number)
            short = ["short"] * (locale.language in _WITH_SHORT_WEEKDAYS)
            for width in ("wide", "abbreviated", *short):
                for number, name in locale.days[context][width].items():
                    weekdays.setdefault(fold(name).rstrip("."), number)
    return {name: min(fits) for name, fits in months.items() if len(fits) == 1}, weekdays
