"""Any source as a table of text: its header found, and title and empty rows left behind."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, islice, repeat, zip_longest
from operator import itemgetter
from typing import TypeAlias

import pandas as pd

from railsched.io.reading import cells, delimited, headers, words
from railsched.io.reading.encodings import decode
from railsched.io.reading.headers import Schema
from railsched.io.reading.heading import WITHIN, Heading, find_heading
from railsched.io.reading.sheets import Book, Sheet, is_workbook, open_book
from railsched.io.source import File, ReadOptions, Room, Source, collector_paused, fetch
from railsched.model import limits
from railsched.model.errors import InputError, naming, quote
from railsched.model.numbers import count_of

Opened: TypeAlias = File | Book | pd.DataFrame
_BATCH = 1000
_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?")


class Doubt(str):
    """A note on something that may well be read otherwise than it was meant."""

    __slots__ = ()


class Offer(Doubt):
    """A doubt that taking the column `header` for a `field` would settle."""

    field: str
    header: str


@dataclass
class Table:
    """Cells by column. `numbers` holds each row's number as a spreadsheet shows it.

    `overflow` has, by row number, what a CSV row holds beyond the header. `formulas` are the cells
    that show a formula for lack of its result.
    """

    name: str
    header: list[str]
    columns: list[list[str]]
    numbers: list[int] = field(default_factory=list)
    delimiter: str = ""
    sheet: str = ""
    notes: list[str] = field(default_factory=list)
    overflow: dict[int, str] = field(default_factory=dict)
    formulas: set[str] = field(default_factory=set)

    def without(self, indices: Collection[int]) -> Table:
        kept = [index not in indices for index in range(len(self.numbers))]
        columns = [list(compress(column, kept)) for column in self.columns]
        return replace(self, columns=columns, numbers=list(compress(self.numbers, kept)))


@collector_paused()
def opened(source: Source | Book, room: Room | None = None) -> Opened:
    """The source, ready to give tables as often as wanted."""
    if isinstance(source, Book):
        return source
    room = room or Room.usual()
    file = fetch(source, room)
    return open_book(file, room) if isinstance(file, File) and is_workbook(file) else file


@collector_paused()
def read_table(
    source: Source | Book,
    schema: Schema,
    options: ReadOptions,
    known_names: Collection[str] = (),
    room: Room | None = None,
) -> Table:
    """The table of this kind in a source. `known_names` help to settle a legacy code page."""
    room = room or Room.usual()
    file = opened(source, room)
    if isinstance(file, pd.DataFrame):
        with naming("the table"):
            return _from_frame(file, schema, options, room)
    if isinstance(file, Book):
        with naming(file.name):
            return _from_book(file, schema, options, room)
    text, notes = decode(file, options.encoding, known_names)
    with naming(file.name):
        table = _from_text(file.name, text, schema, options, room)
    table.notes += map(Doubt, notes)
    return table


def sheets_for(book: Book, schema: Schema) -> list[str]:
    """The sheets that have all that a table of this kind needs, and suit no other kind better."""
    return _fitting_sheets(book, schema, {})[0]


def _fitting_sheets(
    book: Book, schema: Schema, chosen: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """The sheets that suit this kind of table best, and all that suit it."""
    schemas = (headers.NETWORK, headers.ORDERS, headers.CLOSURES, headers.SLOTS, headers.SCHEDULE)
    complete, best = [], []
    for name, sheet in book.sheets.items():
        fits = {
            other: _completeness(name, sheet, other, chosen if other is schema else {})
            for other in schemas
        }
        if fits[schema][0]:
            complete.append(name)
            best += [name] * (fits[schema] == max(fits.values()))
    return best, complete


def _completeness(
    title: str, sheet: Sheet, schema: Schema, chosen: Mapping[str, str]
) -> tuple[bool, bool, int]:
    heading = find_heading(sheet.rows[:WITHIN], schema, chosen)
    named = schema.named_in(heading.names, chosen)
    named |= {name for name, own in schema.fields.items() if own.date in named}
    complete = named >= set(schema.required)
    if schema is headers.NETWORK:
        complete = (complete or "station" in named) and bool(named & {"p", "distance", "k"})
    titles = words.all_for(schema.name) if schema.name in ("network", "orders") else {schema.name}
    return complete, words.fold(title).strip() in titles, heading.fit[0]


def _from_book(book: Book, schema: Schema, options: ReadOptions, room: Room) -> Table:
    def heading_of(name: str) -> Heading:
        return find_heading(book.sheets[name].rows[:WITHIN], schema, options.columns)

    if options.sheet is not None and options.sheet not in book.sheets:
        names = ", ".join(map(quote, book.sheets))
        raise InputError(f"there is no sheet {quote(options.sheet)}, only {names}")
    best, complete = _fitting_sheets(book, schema, options.columns)
    most = max((heading_of(name).fit[0] for name in complete), default=0)
    nearest = [name for name in complete if heading_of(name).fit[0] == most]
    fitting = [options.sheet] if options.sheet else best or nearest
    name = fitting[0] if fitting else max(book.sheets, key=lambda own: heading_of(own).fit)
    sheet, heading = book.sheets[name], heading_of(name)
    # A schedule too long for one sheet goes on in sheets numbered from 2.
    sequels = [f"{name} {part}" for part in range(2, len(fitting) + 1)]
    if fitting[1:] and (schema is not headers.SCHEDULE or fitting[1:] != sequels):
        flag = "--network-sheet" if schema is headers.NETWORK else "--sheet"
        names = " and ".join(map(quote, fitting))
        raise InputError(f"the sheets {names} could each be meant; choose one ({flag} NAME)")
    rows = chain(sheet.rows[heading.below :], *(book.sheets[own].rows[1:] for own in sequels))
    width = max(map(len, sheet.rows[heading.below : heading.below + WITHIN]), default=0)
    header = heading.names + [""] * (min(width, limits.COLUMNS) - len(heading.names))
    table = _table(book.name, header, rows, heading.below + 1, room)
    table.sheet = name
    if len(book.sheets) > 1:
        table.notes.append(f"Read from the sheet {quote(name)}.")
    return _with_sheet_notes(table, sheet)


def _with_sheet_notes(table: Table, sheet: Sheet) -> Table:
    numbers = set(table.numbers) if sheet.hidden_rows or sheet.uncalculated else set()
    if hidden := sorted(index + 1 for index in sheet.hidden_rows if index + 1 in numbers):
        table.notes.append(
            Doubt(
                f"The sheet has {count_of(len(hidden), 'hidden row')} ({listed(hidden)}). Hidden "
                "and filtered rows are read like the others; delete them to leave them out."
            )
        )
    if names := [own for i, own in enumerate(table.header) if own and i in sheet.hidden_columns]:
        table.notes.append(f"Hidden columns are read like the others: {', '.join(names)}.")
    if places := [(row, column) for row, column in sheet.uncalculated if row + 1 in numbers]:
        shown = {sheet.rows[row][column] for row, column in places}
        table.formulas = {text for text in shown if text.startswith("=")}
        verdict = "never calculated" if table.formulas else "with 0, perhaps never calculated"
        table.notes.append(
            Doubt(
                f"The sheet has {count_of(len(places), 'formula')} {verdict} "
                f"({listed(sorted({row + 1 for row, _ in places}))}). "
                "Open the workbook in a spreadsheet program and save it again."
            )
        )
    return table


def listed(numbers: Sequence[int]) -> str:
    """A few row numbers for a note."""
    shown = ", ".join(map(str, numbers[:5])) + ", …" * (len(numbers) > 5)
    return f"rows {shown}" if len(numbers) > 1 else f"row {shown}"


def _from_frame(frame: pd.DataFrame, schema: Schema, options: ReadOptions, room: Room) -> Table:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    if len(frame) > room.lines or frame.size > room.cells:
        raise room.exceeded()
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    above = [["" if _UNNAMED.fullmatch(str(n)) else str(n) for n in level] for level in levels]
    columns = [cells.column_texts(frame.iloc[:, i]) for i in range(frame.shape[1])]
    top = [*above, *islice(zip(*columns, strict=True), WITHIN)]
    heading = find_heading(top, schema, options.columns)
    rows = islice(chain(above, map(list, zip(*columns, strict=True))), heading.below, None)
    return _table("the table", heading.names, rows, heading.below + 1 - len(above), room)


def _from_text(name: str, text: str, schema: Schema, options: ReadOptions, room: Room) -> Table:
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:100], re.IGNORECASE):
        raise InputError(
            "this is a web page or XML, whatever its name says; "
            "open it in a spreadsheet program and save it as .xlsx or CSV"
        )
    headings = {
        delimiter: find_heading(
            delimited.first_rows(text, delimiter, WITHIN), schema, options.columns
        )
        for delimiter in delimited.DELIMITERS
    }
    delimiter = max(headings, key=lambda own: headings[own].fit)
    if text.count(delimiter) > room.cells or max(map(text.count, "\r\n")) > room.lines:
        raise room.exceeded()
    names, below, _ = headings[delimiter]
    while names and not names[-1]:
        names.pop()
    rows = islice(delimited.all_rows(text, delimiter), below, None)
    return _table(name, names, rows, below + 1, room, delimiter)


def _table(
    name: str,
    header: list[str],
    rows: Iterable[list[str]],
    first_number: int,
    room: Room,
    delimiter: str = "",
) -> Table:
    if not any(header):
        raise InputError("the file is empty")
    while len(header) > limits.COLUMNS and not header[-1]:
        header.pop()
    if len(header) > limits.COLUMNS:
        raise InputError(f"the table has more than {limits.COLUMNS} columns")
    table, width = Table(name, header, [[] for _ in header], delimiter=delimiter), len(header)
    rest, copies = iter(rows), [dict[str, str]() for _ in header]
    while batch := list(islice(rest, _BATCH)):
        kept = _numbered(table, batch, first_number)
        first_number += len(batch)
        if len(table.numbers) > min(room.rows, room.cells // width):
            raise room.exceeded()
        parts = chain(zip_longest(*kept, fillvalue=""), repeat(("",) * len(kept)))
        for column, seen, part in zip(table.columns, copies, parts, strict=False):
            # Where cells repeat, one copy of each is a tenth of the memory, and quicker to look up.
            repeats = len(seen) < 2 * _BATCH + len(column) // 8
            column += map(seen.setdefault, part, part) if repeats else part
    return table


def _numbered(table: Table, rows: list[list[str]], first_number: int) -> list[list[str]]:
    """The rows that are not empty, comments or the header again. The table gets their numbers."""
    width, kept = len(table.header), []
    are_even = width > 1 and set(map(len, rows)) == {width} and table.header not in rows
    if are_even and all(map(str.strip, map(itemgetter(1), rows))):  # The usual case.
        table.numbers += range(first_number, first_number + len(rows))
        return rows
    for number, row in enumerate(rows, first_number):
        joined = "".join(row).strip()
        is_comment = joined.startswith(("#", "```")) and joined == row[0].strip()
        if joined and not is_comment and row != table.header:
            kept.append(row)
            table.numbers.append(number)
            if table.delimiter and len(row) > width and (extra := "".join(row[width:]).strip()):
                table.overflow[number] = extra
    return kept
