"""The cells of an .xlsx workbook, as text."""

from __future__ import annotations

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd
import python_calamine

from railsched.io.source import File
from railsched.model import limits
from railsched.model.errors import InputError

_CELL_PLACE = re.compile(rb'r="([A-Za-z]*)([0-9]{1,12})')
_UNUSUAL = (b't="e"', b"t='e'", b"r='", b"r =", b"r= ")
_UNCOMPUTED = re.compile(rb"</f>\s*(<v\s*/>|<v></v>)?\s*</c>")
_HUGE_COUNT = re.compile(rb"""ount\s*=\s*["']\d{8}""")


class Numeric(str):
    """A cell that held a real number, so that its point is a decimal point."""

    __slots__ = ()


def sheets(file: File) -> dict[str, Iterable[Sequence[Any]]]:
    """Each visible sheet's rows, from row 1."""
    try:
        return _careful(file) if _needs_care(file) else _quick(file)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # Damage shows as any error at all, a panic in Rust included.
        raise InputError(
            f"{file.name}: this workbook is damaged or not an .xlsx file; save it again"
        ) from None


def _needs_care(file: File) -> bool:
    """The quick reader lays a sheet out whole in memory, and shows error cells as empty."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        archive.getinfo("xl/workbook.xml")
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES >> 20
            raise InputError(f"{file.name}: the workbook unpacks to more than {most} MB")
        for entry in archive.infolist():
            rows, columns, carried = 0, 0, b""
            with archive.open(entry) as stream:
                while chunk := stream.read(2**20):
                    text, carried = carried + chunk, chunk[-300:]
                    if (
                        any(mark in text for mark in _UNUSUAL)
                        or _UNCOMPUTED.search(text)
                        or _HUGE_COUNT.search(text)
                    ):
                        return True
                    if places := _CELL_PLACE.findall(text):
                        rows = max(rows, *map(int, {digits for _, digits in places}))
                        columns = max(
                            columns, *map(_column_number, {letters for letters, _ in places})
                        )
            if rows * columns > limits.CELLS:
                return True
    return False


def too_large(name: str) -> InputError:
    return InputError(
        f"{name}: the table has more than {limits.ROWS:,} rows or {limits.CELLS:,} cells"
    )


def _column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**place for place, c in enumerate(reversed(letters[:8].upper())))


def _quick(file: File) -> dict[str, Iterable[Sequence[Any]]]:
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    return {
        sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for sheet in book.sheets_metadata
        if sheet.visible == python_calamine.SheetVisibleEnum.Visible
        and sheet.typ == python_calamine.SheetTypeEnum.WorkSheet
    }


def _careful(file: File) -> dict[str, Iterable[Sequence[Any]]]:
    import openpyxl  # noqa: PLC0415 (slow to import, and seldom needed)

    def rows(values: Any, formulas: Any) -> Iterator[list[Any]]:
        values.reset_dimensions()
        formulas.reset_dimensions()
        cells = 0
        for number, (row, written) in enumerate(
            zip(values.iter_rows(), formulas.values, strict=False)
        ):
            cells += len(row)
            if cells > limits.CELLS or number > 2**20:
                raise too_large(file.name)
            # A formula that was never computed must not pass for an empty cell.
            yield [
                formula if cell.value is None and cell.data_type == "n" else cell.value
                for cell, formula in zip(row, written, strict=False)
            ]

    with warnings.catch_warnings(action="ignore"):
        computed, raw = (
            openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=only)
            for only in (True, False)
        )
        return {
            sheet.title: list(rows(sheet, raw[sheet.title]))
            for sheet in computed.worksheets
            if sheet.sheet_state == "visible"
        }


def cell_text(value: Any) -> str:
    """A typed cell as the text that means the same."""
    if isinstance(value, str):
        return value
    if type(value) is float and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, float):
        return Numeric(f"{value:.15g}")
    if isinstance(value, dt.datetime):
        if value.year > 1900:
            # A workbook holds times as fractions of a day, which can be a hair off.
            rounded = value + dt.timedelta(microseconds=500_000)
            text = rounded.isoformat(" ", "seconds")
            return text[:16] + text[19:] if rounded.second == 0 else text
        value = value - dt.datetime(1899, 12, 31)  # A clock time past 24:00.
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
        sign = "-" if value < dt.timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(value)
