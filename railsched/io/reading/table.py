"""Any source as a table of text: its header found, and title and empty rows left behind."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import pandas as pd

from railsched.io.reading import workbook
from railsched.io.reading.encodings import decode
from railsched.io.reading.headers import Schema
from railsched.io.source import File, ReadOptions, Source, collector_paused, fetch
from railsched.model import limits
from railsched.model.errors import InputError, quote

_HEADER_WITHIN = 50
_MOST_LINES = 2**20 + 1  # Excel can pad a table with empty rows up to its last.
_GUARDED = re.compile(r"'+[=+\-@]")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass
class Table:
    """`numbers` holds each row's number as a spreadsheet shows it."""

    name: str
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)


@collector_paused()
def read_table(
    source: Source, schema: Schema, options: ReadOptions, known_names: Collection[str] = ()
) -> Table:
    file = fetch(source)
    if isinstance(file, pd.DataFrame):
        cells = _as_text(file.astype(object).itertuples(index=False))
        return _table("the table", [str(name) for name in file.columns], enumerate(cells, 1))
    if file.content.startswith(_OLD_EXCEL):
        raise InputError(f"{file.name}: this is an old or locked workbook; save it as .xlsx or CSV")
    if file.content.startswith(b"PK\x03\x04"):
        return _from_workbook(file, schema, options)
    text, notes = decode(file, options.encoding, known_names)
    table = _from_text(file.name, text, schema, options)
    table.notes += notes
    return table


def _from_workbook(file: File, schema: Schema, options: ReadOptions) -> Table:
    sheets = workbook.sheets(file)
    if options.sheet is not None:
        if options.sheet not in sheets:
            names = ", ".join(map(quote, sheets))
            raise InputError(f"{file.name}: there is no sheet {quote(options.sheet)}, only {names}")
        sheets = {options.sheet: sheets[options.sheet]}
    tops = {name: list(_as_text(islice(rows, _HEADER_WITHIN))) for name, rows in sheets.items()}
    fits = {name: _find_header(top, schema, options) for name, top in tops.items()}
    if not fits:
        raise InputError(f"{file.name}: the workbook has no visible sheet")
    best = max(fits, key=fits.__getitem__)
    rivals = [
        name
        for name, (_, _, up) in fits.items()
        if tops[name] and set(schema.required) <= set(map(schema.field_of, tops[name][-up]))
    ]
    if len(rivals) > 1:
        names = " and ".join(map(quote, rivals))
        raise InputError(
            f"{file.name}: the sheets {names} could each be meant; choose one (--sheet)"
        )
    return _below_header(file.name, _as_text(sheets[best]), -fits[best][2])


def _as_text(rows: Iterable[Sequence[object]]) -> Iterator[list[str]]:
    return ([c if type(c) is str else workbook.cell_text(c) for c in row] for row in rows)


def _from_text(name: str, text: str, schema: Schema, options: ReadOptions) -> Table:
    fits = {}
    for delimiter in ",;\t|":
        lines = io.StringIO(text[:100_000], newline="")
        top = list(
            islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), _HEADER_WITHIN)
        )
        fits[delimiter] = _find_header(top, schema, options)
    delimiter = max(fits, key=fits.__getitem__)
    if text.count(delimiter) > limits.CELLS or max(map(text.count, "\r\n")) > _MOST_LINES:
        raise workbook.too_large(name)
    table = _below_header(name, _csv_rows(name, text, delimiter), -fits[delimiter][2])
    table.delimiter = delimiter
    return table


def _csv_rows(name: str, text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    guarded, line = bool(_GUARDED.search(text)), 0
    try:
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
        raise InputError(
            f"{name}: line {line + 1} has a quote mark that is never closed, or a huge cell"
        ) from None


def _holds_a_row(cell: str, delimiter: str, width: int) -> bool:
    return any(line.count(delimiter) >= max(width - 1, 2) for line in cell.splitlines()[1:])


def _find_header(
    top: list[list[str]], schema: Schema, options: ReadOptions
) -> tuple[int, int, int]:
    """The best row's score, its width and minus its index, so that `max` picks well."""

    def fit(index: int) -> tuple[int, int, int]:
        row = top[index][: limits.COLUMNS]
        score = schema.score(row, options.columns)
        return score if score > 2 else 0, sum(bool(cell.strip()) for cell in row), -index

    return max(map(fit, range(len(top))), default=(0, 0, 0))


def _below_header(name: str, rows: Iterator[list[str]], header_index: int) -> Table:
    header = next(islice(rows, header_index, None), [])
    return _table(name, header, enumerate(rows, header_index + 2))


def _table(name: str, header: list[str], rows: Iterable[tuple[int, list[str]]]) -> Table:
    table = Table(name, [" ".join(cell.split()) for cell in header], [], [])
    if not any(table.header):
        raise InputError(f"{name}: the file is empty")
    while len(table.header) > limits.COLUMNS and not table.header[-1]:
        table.header.pop()
    if len(table.header) > limits.COLUMNS:
        raise InputError(f"{name}: the table has more than {limits.COLUMNS} columns")
    most = min(limits.ROWS, limits.CELLS // len(table.header))
    for number, row in rows:
        joined = "".join(row).strip()
        is_comment = joined.startswith("#") and joined == row[0].strip()
        if joined and not is_comment and row != header:
            table.rows.append(row)
            table.numbers.append(number)
            if len(table.rows) > most:
                raise workbook.too_large(name)
    return table
