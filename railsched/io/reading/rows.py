"""Going through a table's rows by field, and collecting every fault on the way."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress, repeat
from operator import is_
from typing import Any, Generic, NamedTuple, TypeVar

from railsched.io.reading import dates, headers, quantities, units, words
from railsched.io.reading.columns import Columns
from railsched.io.reading.headers import Schema
from railsched.io.reading.offers import offers
from railsched.io.reading.table import Doubt, Table, listed
from railsched.io.reading.totals import totals_rows
from railsched.io.reading.units import Unit
from railsched.io.source import ReadOptions
from railsched.model import limits
from railsched.model.errors import BadRow, InputError, quote
from railsched.model.names import clean, loose
from railsched.model.numbers import Number, count_of, decimal_text, exact, simplify, whole
from railsched.model.timeform import TimeForm

T = TypeVar("T")
_MOST_SUGGESTIONS = 200  # Finding one is slow, and nobody reads more.
_SHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZА-Я/0]{3,9}[!?])|Err:\d+")
_GRID = 3 * 10**limits.DECIMAL_PLACES


class Understood(NamedTuple):
    """What a column was taken for, and its first cell as written and as understood."""

    column: str
    role: str
    unit: str = ""
    cell: str = ""
    value: str = ""


@dataclass
class Reading(Generic[T]):
    """What was understood of a file: the good rows as `items`, the rest as `bad_rows`."""

    name: str
    items: list[T]
    bad_rows: list[BadRow]
    notes: list[str]
    form: TimeForm = field(default_factory=TimeForm)
    columns: list[Understood] = field(default_factory=list)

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
        self.schema, self.options = schema, options
        self.choices = Columns(schema, table, options.columns)
        self.columns, self.names = self.choices.settled(), self.choices.names
        self.notes = [*table.notes, *self.choices.ruled_out.values()]
        self.notes += *self.choices.doubts, *offers(self.choices, options.columns)
        self.bad_rows: list[BadRow] = []
        self._bad: set[int] = set()
        self._understood: dict[str, Understood] = {}
        places = [c for name, c in self.columns.items() if schema.fields[name].kind == "place"]
        if totals := totals_rows(table, places):
            self.note(
                f"Left out as totals or headings: {listed([table.numbers[i] for i in totals])}."
            )
            table = table.without(set(totals))
        self.table = table = self._without_dashes(table)
        self._units = {name: self._unit_of(name) for name in self.columns}
        for index, number in enumerate(table.numbers) if table.overflow else ():
            if extra := table.overflow.get(number):
                cause = "the row has more cells than the header; put quotes around a cell with"
                self.reject(index, "", f'{cause} "{table.delimiter}" in it', extra)

    def _without_dashes(self, table: Table) -> Table:
        """A dash or "n/a" where a value may be left out is an empty cell."""
        columns = list(table.columns)
        for name, column in self.columns.items():
            is_value = self.schema.fields[name].kind in headers.MEASURES
            if is_value and name not in self.schema.required and words.NOTHING & {*columns[column]}:
                columns[column] = [
                    "" if cell in words.NOTHING else cell for cell in columns[column]
                ]
                self.note(f"In {self.names[column]}, a dash, n/a or the like means an empty cell.")
        return replace(table, columns=columns)

    def __len__(self) -> int:
        return len(self.table.numbers)

    def header(self, name: str) -> str:
        return self.names[self.columns[name]] if name in self.columns else name

    def cells(self, name: str) -> list[str]:
        return self.table.columns[self.columns[name]] if name in self.columns else [""] * len(self)

    def unused(self) -> list[int]:
        """The columns that have a header but no field."""
        used = self.columns.values()
        return [i for i, header in enumerate(self.table.header) if header and i not in used]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def decimal_mark(self, *names: str) -> str | None:
        columns = (self.cells(name) for name in names if name in self.columns)
        cells = (c for column in columns for c in column if ":" not in c)
        return self.options.decimal or quantities.decimal_mark(cells, self.table.delimiter)

    def unit(self, name: str) -> Unit | None:
        """The unit that the user chose for a field, or else that its header names."""
        return self._units.get(name)

    def _unit_of(self, name: str) -> Unit | None:
        header, kind = self.table.header[self.columns[name]], self.schema.fields[name].kind
        if chosen := self.options.units.get(name):
            meaning = self.schema.meaning(name, chosen)
            if meaning.unit is None or meaning.unknown or not self.schema.fits(meaning):
                known = ", ".join(units.TO_CHOOSE.get(kind, ())) or "none"
                raise InputError(f"{quote(chosen)} is no unit for {name}; there is {known}")
            return meaning.unit
        own = (meaning for meaning in self.schema.meanings(header) if meaning.field == name)
        meaning = next(own, None) or self.schema.meaning(name, headers.remark_in(header))
        if not self.schema.fits(meaning):
            self.note(Doubt(f"{header} was taken for {name} as you chose, in spite of its unit."))
            return None
        if kind in ("moment", "date") and dates.is_zone(meaning.unknown):
            self.note(Doubt(f"{header} was read as written; no time is moved to another zone."))
        elif meaning.unknown and kind in headers.MEASURES:
            usual = meaning.unit.name if meaning.unit else units.USUAL.get(kind)
            advice = f"choose the unit (--unit {name}=UNIT)"
            if kind in ("weight", "count", "date"):
                advice = f"choose no column for {name} (--column {name}=)"
            self.note(
                Doubt(
                    f"In {header}, {quote(meaning.unknown)} was not understood"
                    + (f", and numbers were taken as {usual}" if usual else "")
                    + f". If it changes their meaning, {advice}."
                )
            )
        return meaning.unit

    def read(
        self,
        name: str,
        parse: Callable[[str], T],
        required: bool = False,
        cells: list[str] | None = None,
        ready: list[T | None] | None = None,
        unit: str = "",
        show: Callable[[T], str] = str,
    ) -> list[T | None]:
        """Each row's value: None where the cell is empty or at fault. Some may be `ready`."""
        if name not in self.columns:
            return [None] * len(self)
        cells = self.cells(name) if cells is None else cells
        values: dict[str, T] = {}
        faults: dict[str, str] = {}
        left = compress(cells, map(is_, ready, repeat(None))) if ready else cells
        for cell in dict.fromkeys(left):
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
        result = list(map(values.get, cells, ready or repeat(None)))
        self.explain(name, result, unit, show)
        return result

    def explain(self, name: str, values: list[Any], unit: str, show: Callable[[Any], str]) -> None:
        """Record for the preview how the field's first value was understood."""
        if name in self.columns:
            first = next((i for i, value in enumerate(values) if value is not None), None)
            example = () if first is None else (self.cells(name)[first], show(values[first]))
            label = self.schema.fields[name].label
            self._understood[name] = Understood(self.header(name), label, unit, *example)

    def rounded(self, name: str, value: Number) -> Number:
        """The value within the limits. A spreadsheet's long decimals are rounded, with a note."""
        if type(value) is int and -limits.MAGNITUDE <= value <= limits.MAGNITUDE:
            return value
        if _GRID % value.denominator:
            self.note(f"{self.header(name)} was rounded to {limits.DECIMAL_PLACES} decimal places.")
            value = simplify(round(Fraction(value), limits.DECIMAL_PLACES))
        return exact(value, "the number")

    def durations(
        self, name: str, mark: str | None, check: Callable[[Number], Number], required: bool = False
    ) -> list[Number | None]:
        unit = self.unit(name) or units.MINUTES
        if unit not in (units.MINUTES, units.HOURS_AND_MINUTES):
            self.note(
                f"{self.header(name)} was turned into minutes; times with no unit are minutes."
            )
        elif self.unit(name) == units.MINUTES and name not in self.options.units:
            self._doubt_colons(name)
        return self.read(
            name,
            lambda cell: check(self.rounded(name, quantities.raw_duration(cell, mark, unit))),
            required,
            unit=unit.name if self.unit(name) else "min or time units",
            show=lambda minutes: decimal_text(minutes) + " min" * bool(self.unit(name)),
        )

    def _doubt_colons(self, name: str) -> None:
        if cell := next((cell for cell in self.cells(name) if cell.count(":") == 1), None):
            self.note(
                Doubt(
                    f"In {self.header(name)}, {quote(cell)} was read as hours and minutes. "
                    f"If it is minutes and seconds, say so (--unit {name}=mm:ss)."
                )
            )

    def counts(
        self, name: str, mark: str | None, what: str, least: int, required: bool = False
    ) -> list[int | None]:
        def count(cell: str) -> int:
            return whole(quantities.measured(cell, mark, units.WAGONS), what, least)

        return self.read(name, count, required, unit="wagons" if name in ("k", "wagons") else "")

    def switches(self, name: str) -> list[bool | None]:
        """Yes or no. In the column `single`, "single", "double" and 2 will do too."""
        yes, no = words.all_for("yes"), words.all_for("no") | {"-"}
        if name == "single":
            yes, no = yes | words.all_for("single"), no | {"2", *words.all_for("double")}

        def switch(cell: str) -> bool:
            word = words.fold(clean(cell)).removesuffix(".0")
            if word not in yes | no:
                raise InputError("this must be yes or no, or 1 or 0")
            return word in yes

        return self.read(name, switch, show=lambda on: "yes" if on else "no")

    def reject(self, index: int, name: str, cause: str, value: str) -> None:
        if value in self.table.formulas:
            cause = "this formula was never calculated; open the workbook and save it again"
        elif is_sheet_error(value):
            cause = "the spreadsheet's formula gave an error here; mend it, or type the value"
        self.bad_rows.append(
            BadRow(self.table.numbers[index], self.header(name), value.strip(), cause)
        )
        self._bad.add(index)

    def is_good(self, index: int) -> bool:
        return index not in self._bad

    def of_good_rows(self, values: Iterable[T]) -> Iterable[T]:
        return compress(values, map(self.is_good, range(len(self)))) if self._bad else values

    def reading(
        self, items: list[T], form: TimeForm | None = None, keeps_rest: bool = False
    ) -> Reading[T]:
        """`keeps_rest` says that the columns with no field stay with the items."""
        by_column = {self.columns[name]: own for name, own in self._understood.items()}
        unused = [i for i, header in enumerate(self.table.header) if header and i not in by_column]
        for column in unused:
            first = next(filter(str.strip, self.table.columns[column]), "")
            by_column[column] = Understood(
                self.names[column], "Kept as text" if keeps_rest else "Not used", cell=first
            )
        if unused:
            self.note(
                f"Columns not used: {', '.join(self.names[i] for i in unused)}."
                + " They stay with their orders." * keeps_rest
            )
        return Reading(
            self.table.name,
            items,
            sorted(self.bad_rows, key=lambda bad: bad.row),
            self.notes,
            form or TimeForm(),
            [by_column[column] for column in sorted(by_column)],
        )


def is_sheet_error(cell: str) -> bool:
    return _SHEET_ERROR.fullmatch(cell.strip()) is not None


def name_finder(names: Iterable[str], what: str, suggest: bool = True) -> Callable[[str], str]:
    """Finds the known name that a cell means, or raises with the nearest one."""
    known = set(names)
    by_key = {loose(name): name for name in sorted(known)}
    # A spreadsheet drops the leading zeros of "007" when it saves a CSV file.
    numbered: dict[str, list[str]] = {}
    for name in known:
        if name.isdigit():
            numbered.setdefault(name.lstrip("0"), []).append(name)
    suggestions = iter(range(_MOST_SUGGESTIONS if suggest and len(known) <= 2000 else 0))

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
