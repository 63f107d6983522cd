"""Finding the header among a table's first rows, even if it takes two rows or has units below."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from railsched.io.reading import units, words
from railsched.io.reading.headers import Schema
from railsched.model import limits

WITHIN = 50
_NO_UNIT = ("", "-", "–", "—", "[-]", "(-)")


class Heading(NamedTuple):
    """`below` is the index of the first row after it. The larger `fit` is the better."""

    names: list[str]
    below: int
    fit: tuple[int, int]


def find_heading(
    top: Sequence[Sequence[str]], schema: Schema, chosen: Mapping[str, str]
) -> Heading:
    rows = [[" ".join(cell.split()) for cell in row] for row in top]

    def heading(names: list[str], below: int) -> Heading:
        score = schema.score(names[: limits.COLUMNS], chosen)
        least = 2 if "station" in schema.named_in(names[: limits.COLUMNS], chosen) else 3
        return Heading(names, below, (score if score >= least else 0, len(set(names) - {""})))

    singles = (heading(row, index + 1) for index, row in enumerate(rows))
    best = max(singles, key=lambda one: one.fit, default=Heading([], 0, (0, 0)))
    for index in range(1, min(len(rows), best.below + 1) if best.fit[0] else len(rows)):
        upper, lower = rows[index - 1], rows[index]
        only_units = any(upper) and all(units.named(cell) for cell in upper if cell)
        if _is_wording(lower) and _is_wording(upper) and (only_units or len(set(upper) - {""}) > 1):
            pair = heading(_stacked(upper, lower, schema), index + 1)
            belong_together = index + 1 >= best.below and (
                any(a and a == b for a, b in zip(upper, lower, strict=False))
                or (index + 1 == best.below and only_units)
            )
            if pair.fit[0] > best.fit[0] or (belong_together and pair.fit[0] >= best.fit[0] > 0):
                best = pair
    if best.below < len(rows) and _repeats(rows[best.below], best.names, schema):
        best = best._replace(below=best.below + 1)
    if best.below < len(rows) and _holds_units(rows[best.below], best.names, schema):
        cells = zip_longest(best.names, rows[best.below][: len(best.names)], fillvalue="")
        return best._replace(names=[_with_unit(*cell) for cell in cells], below=best.below + 1)
    return best


def _repeats(row: Sequence[str], names: Sequence[str], schema: Schema) -> bool:
    """Whether the row is the header again, in another language."""
    same = sum(
        bool({m.field for m in schema.meanings(a)} & {m.field for m in schema.meanings(b)})
        for a, b in zip(row[: limits.COLUMNS], names, strict=False)
    )
    return same > 2 and _is_wording(row)


def _is_wording(row: Sequence[str]) -> bool:
    return any(row) and not any(re.match(r"[-+=]?\d|.*\d[:.]\d", cell) for cell in row)


def _stacked(upper: Sequence[str], lower: Sequence[str], schema: Schema) -> list[str]:
    """Two rows as one. A group's name, saved as CSV, stands only over its first column."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        names.append(_joined(above or (group if below else ""), below, schema))
        group = (above or group) if below and not units.named(above) else ""
    return names


def _joined(above: str, below: str, schema: Schema) -> str:
    if not above or not below or above == below:
        return above or below
    if schema.meanings(above) and units.named(below):
        return _with_unit(above, below)
    if units.named(above) and schema.meanings(below):
        return _with_unit(below, above)
    if schema.meanings(f"{above} {below}"):
        return f"{above} {below}"
    # "Time" under "Arrival" is not the time that a lone "Time" would be.
    is_general = any(words.fold(below) in words.all_for(word) for word in ("time", "date", "day"))
    return below if schema.meanings(below) and not is_general else f"{above} {below}"


def _with_unit(name: str, unit: str) -> str:
    return name if unit in (*_NO_UNIT, name) else f"{name} ({unit.strip('()[]')})"


def _holds_units(row: Sequence[str], names: Sequence[str], schema: Schema) -> bool:
    """A row with no digits, in which the stations' columns have no stations."""
    filled = [(n, cell) for n, cell in zip(names, row, strict=False) if cell not in (*_NO_UNIT, n)]
    if not filled:
        return any(row)
    if not _is_wording(row) or words.fold(filled[0][1]) in words.all_for("total"):
        return False
    known = [bool(units.named(cell)) or cell[0] in "([" for _, cell in filled]
    kinds = [{schema.fields[m.field].kind for m in schema.meanings(name)} for name, _ in filled]
    if any(kind == {"place"} for kind in kinds):
        return any(ok and "place" not in kind for ok, kind in zip(known, kinds, strict=True)) and (
            not any(map(str.isdigit, "".join(row)))
        )
    return any(known) or any(kind & {"duration", "length", "speed"} for kind in kinds)
