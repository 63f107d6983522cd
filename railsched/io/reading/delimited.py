"""The rows of CSV text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from railsched.model.errors import InputError

DELIMITERS = ",;\t|"
_GUARDED = re.compile(r"'+[=+\-@]")
_PIECE = 2**22


def first_rows(text: str, delimiter: str, count: int) -> list[list[str]]:
    lines = io.StringIO(text[:100_000], newline="")
    return list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), count))


def all_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    guarded, line = "'" in text and bool(_GUARDED.search(text)), 0
    try:
        if not guarded and '"' not in text:
            yield from reader
        for row in reader:
            # A stray quote mark swallows the rows after it into one cell.
            if reader.line_num > line + 1 and any(
                "\n" in cell.replace("\r", "\n") and _holds_a_row(cell, delimiter, len(row))
                for cell in row
            ):
                raise csv.Error
            line = reader.line_num
            # Exports put an apostrophe before text that a spreadsheet would run as a formula.
            yield [c[1:] if _GUARDED.match(c) else c for c in row] if guarded else row
    except csv.Error:
        line = line if guarded or '"' in text else reader.line_num - 1
        raise InputError(
            f"line {line + 1} has a quote mark that is never closed, or a huge cell"
        ) from None


def _lines(text: str) -> Iterator[str]:
    """Piece by piece, since `StringIO` takes four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _holds_a_row(cell: str, delimiter: str, width: int) -> bool:
    return any(line.count(delimiter) >= max(width - 1, 2) for line in cell.splitlines()[1:])
