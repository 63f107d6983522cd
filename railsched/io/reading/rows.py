"""Going through a table's rows by field, and collecting every fault on the way."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from railsched.io.reading import quantities
from railsched.io.reading.headers import MINUTES_IN, Schema, distinct, map_columns, split_unit
from railsched.io.reading.table import Table
from railsched.io.source import ReadOptions
from railsched.model.errors import BadRow, InputError
from railsched.model.names import clean, loose
from railsched.model.numbers import Number, count_of
from railsched.model.timeform import TimeForm

T = TypeVar("T")
_MOST_SUGGESTIONS = 200  # Finding one is slow, and nobody reads more.


@dataclass
class Reading(Generic[T]):
    """What was understood of a file: the good rows as `items`, the rest as `bad_rows`."""

    name: str
    items: list[T]
    bad_rows: list[BadRow]
    notes: list[str]
    form: TimeForm = field(default_factory=TimeForm)

    @property
    def left_out(self) -> int:
        return len({bad.row for bad in self.bad_rows})

    def whole(self, advice: str = "") -> list[T]:
        """The items, provided that no row is bad."""
        if self.bad_rows:
            summary = f"{self.name}: {count_of(self.left_out, 'row')} cannot be used{advice}"
            raise InputError(summary, self.bad_rows)
        return self.items


class Rows:
    """Fields are read a column at a time, and each distinct cell only once."""

    def __init__(self, table: Table, schema: Schema, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.columns = map_columns(schema, table.header, options.columns)
        self.names = distinct(table.header)
        self.bad_rows: list[BadRow] = []
        self.notes = list(table.notes)
        self._bad: set[int] = set()
        used = self.columns.values()
        if unused := [n for i, n in enumerate(self.names) if i not in used and table.header[i]]:
            self.notes.append(f"Columns not used: {', '.join(unused)}.")
        width = len(table.header)
        while table.delimiter and not table.header[width - 1]:
            width -= 1
        for index, row in enumerate(table.rows):
            if table.delimiter and len(row) > width and (extra := "".join(row[width:]).strip()):
                cause = "the row has more cells than the header; put quotes around a cell with"
                self.reject(index, "", f'{cause} "{table.delimiter}" in it', extra)

    def cells(self, name: str) -> list[str]:
        if name not in self.columns:
            return [""] * len(self.table.rows)
        column = self.columns[name]
        return [row[column] if column < len(row) else "" for row in self.table.rows]

    def decimal_mark(self, *names: str) -> str | None:
        cells = {cell for name in names for cell in self.cells(name)}
        return self.options.decimal or quantities.decimal_mark(cells, self.table.delimiter)

    def unit(self, name: str) -> Number:
        """Minutes in the unit that the column's header names."""
        if name not in self.columns:
            return 1
        header = self.table.header[self.columns[name]]
        minutes = MINUTES_IN.get(split_unit(header)[1], 1)
        if minutes != 1:
            self.notes.append(f"{header} was turned into minutes; times with no unit are minutes.")
        return minutes

    def read(
        self,
        name: str,
        parse: Callable[[str], T],
        required: bool = False,
        cells: list[str] | None = None,
    ) -> list[T | None]:
        """Each row's value: None where the cell is empty or at fault."""
        cells = self.cells(name) if cells is None else cells
        values: dict[str, T] = {}
        faults: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            if cell.strip():
                try:
                    values[cell] = parse(cell)
                except InputError as error:
                    faults[cell] = error.summary
            elif required:
                faults[cell] = "this cell must not be empty"
        if faults:
            for index, cell in enumerate(cells):
                if cell in faults:
                    self.reject(index, name, faults[cell], cell)
        return list(map(values.get, cells))

    def reject(self, index: int, name: str, cause: str, value: str) -> None:
        column = self.names[self.columns[name]] if name in self.columns else name
        self.bad_rows.append(BadRow(self.table.numbers[index], column, value.strip(), cause))
        self._bad.add(index)

    def is_good(self, index: int) -> bool:
        return index not in self._bad

    def reading(self, items: list[T], form: TimeForm | None = None) -> Reading[T]:
        bad_rows = sorted(self.bad_rows, key=lambda bad: bad.row)
        return Reading(self.table.name, items, bad_rows, self.notes, form or TimeForm())


def name_finder(names: Iterable[str], what: str) -> Callable[[str], str]:
    """Finds the known name that a cell means, or raises with the nearest one."""
    known = set(names)
    by_key = {loose(name): name for name in sorted(known)}
    # A spreadsheet drops the leading zeros of "007" when it saves a CSV file.
    numbered: dict[str, list[str]] = {}
    for name in known:
        if name.isdigit():
            numbered.setdefault(name.lstrip("0"), []).append(name)
    suggestions = iter(range(_MOST_SUGGESTIONS if len(known) <= 2000 else 0))

    def find(cell: str) -> str:
        if clean(cell) in known:
            return clean(cell)
        key = loose(cell)
        if key in by_key:
            return by_key[key]
        if key.isdigit() and len(same := numbered.get(key.lstrip("0"), [])) == 1:
            return same[0]
        near = []
        if next(suggestions, None) is not None:
            near = difflib.get_close_matches(key[:100], by_key, n=1, cutoff=0.7)
        hint = f'; did you mean "{by_key[near[0]]}"?' if near else ""
        raise InputError(f"there is no such {what}{hint}")

    return find
