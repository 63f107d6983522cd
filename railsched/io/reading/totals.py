"""Rows that sum up the others, or head a group of them."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from operator import eq

from railsched.io.reading import quantities, words
from railsched.io.reading.table import Table
from railsched.model.errors import InputError

_FOOTNOTE = re.compile(r"[^\W\d]{3} ?[:：] ?\S|^\*|(?:\S+ ){3}\S")


def totals_rows(table: Table, places: Sequence[int]) -> list[int]:
    """The indices of the rows of totals and headings. `places` are the columns that hold stations.

    A row that names its stations is never one, since a siding may well be called Total.
    """
    if not table.numbers:
        return []
    last = len(table.numbers) - 1
    if len(places) == 1:
        word = words.fold(table.columns[places[0]][last]).strip(" :")
        return [last] * (word in words.all_for("total"))
    ends = [table.columns[column] for column in places]
    if all(map(str.strip, {*ends[0], *ends[1]})) and not any(map(eq, *ends)):
        return []
    pairs = enumerate(zip(*ends, strict=True))
    suspects = [i for i, (a, b) in pairs if a == b or not a.strip() or not b.strip()]
    return [
        index
        for index in suspects
        if _is_labelled([column[index].strip() for column in table.columns], places)
        or (index == last and _adds_up(table, places))
    ]


def _is_labelled(row: Sequence[str], places: Sequence[int]) -> bool:
    if len(set(row) - {""}) == 1 and all(row[column] for column in places) and all(row[:3]):
        return not quantities.is_number(row[0])  # One cell, merged across the table.
    filled = [cell for cell in row if cell]
    if len(filled) == 1 and row[0] and _FOOTNOTE.search(row[0][:200]):
        return True  # A footnote, such as "Source: timetable office".
    # An order with one station missing is at fault, even if its customer is called Total.
    stations = [row[c] for c in places if row[c] and not quantities.is_number(row[c])]
    return any(map(_says_total, row)) and all(map(_says_total, stations))


def _says_total(cell: str) -> bool:
    text = words.fold(cell[:80])
    parts, known = re.findall(r"[^\W\d]+|∑", text), words.all_for("total")
    return bool(parts) and bool({parts[0], parts[-1], text[:2], text[-2:]} & known)


def _adds_up(table: Table, places: Sequence[int]) -> bool:
    """Whether the last row holds only numbers, each the sum of those above it."""
    filled = [i for i, column in enumerate(table.columns) if column[-1].strip()]
    with contextlib.suppress(InputError):
        return not set(filled) & set(places) and all(_is_sum(table.columns[i]) for i in filled)
    return False


def _is_sum(column: Sequence[str]) -> bool:
    *parts, total = (quantities.raw_number(cell, "point") for cell in column if cell.strip())
    return len(parts) > 1 and abs(float(sum(parts) - total)) < 0.01
