"""LibreOffice's .ods files."""

from __future__ import annotations

import re
import zipfile
from bisect import bisect_right
from datetime import datetime
from xml.etree.ElementTree import Element, fromstring, iterparse

from railsched.io.reading import cells
from railsched.io.reading.sheets.sheet import Sheet
from railsched.io.source import Room

CONTENT = "content.xml"
_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SIGNS = {"year": "y", "month": "mmm", "day": "d", "hours": "h", "minutes": "m", "seconds": "s"}
_DAY_ZERO = datetime(1899, 12, 30)


def read(archive: zipfile.ZipFile, room: Room) -> dict[str, Sheet]:
    """The visible sheets, in time linear in their cells."""
    book, sheets = _Book(room), {}
    if "styles.xml" in archive.namelist():
        book.learn_styles(fromstring(archive.read("styles.xml")))
    with archive.open(CONTENT) as stream:
        for _, element in iterparse(stream):
            if element.tag == _TABLE + "table-row":
                book.add_row(element)
                element.clear()
            elif element.tag == _TABLE + "table-column":
                book.add_column(element)
            elif element.tag == _OFFICE + "automatic-styles":
                book.learn_styles(element)
            elif element.tag == _TABLE + "table":
                if element.get(_TABLE + "style-name") not in book.hiding_styles:
                    sheets[element.attrib[_TABLE + "name"]] = book.sheet
                book.start_sheet()
    return sheets


class _Book:
    def __init__(self, room: Room) -> None:
        self.room = room
        self.codes: dict[str | None, str] = {}  # Number formats, as Excel would write them.
        self.hiding_styles: set[str] = set()
        self.start_sheet()

    def start_sheet(self) -> None:
        self.sheet, self.row = Sheet(self.room), 0
        self.column_ends, self.column_styles = [0], list[str | None]([None])

    def learn_styles(self, parent: Element) -> None:
        for style in parent.iter():
            if style.tag.startswith(_NUMBER) and style.tag.endswith("-style"):
                self.codes[style.get(_STYLE + "name")] = "".join(map(_code, style))
        for style in parent.iter(_STYLE + "style"):
            name = style.get(_STYLE + "name", "")
            source = style.get(_STYLE + "data-style-name") or style.get(
                _STYLE + "parent-style-name"
            )
            self.codes[name] = self.codes.get(source, "")
            if any(part.get(_TABLE + "display") == "false" for part in style):
                self.hiding_styles.add(name)

    def add_column(self, column: Element) -> None:
        start = self.column_ends[-1]
        self.column_ends.append(start + _count(column, "columns-repeated"))
        self.column_styles.insert(-1, column.get(_TABLE + "default-cell-style-name"))
        if _is_hidden(column):
            self.sheet.hidden_columns.update(range(start, min(self.column_ends[-1], 256)))

    def add_row(self, row: Element) -> None:
        texts: list[str] = []
        column = 0
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if text := self._text(cell, column):
                if column + repeats > self.room.cells:
                    raise self.room.exceeded()
                texts += [""] * (column - len(texts)) + [text] * repeats
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self.sheet.merged.append((self.row, column, self.row + down, column + across))
            column += repeats
        rows = range(self.row, self.row + _count(row, "rows-repeated"))
        for index in rows if texts else ():
            self.sheet.put(index, texts)
            if _is_hidden(row):
                self.sheet.hidden_rows.add(index)
        self.row = rows.stop

    def _text(self, cell: Element, column: int) -> str:
        kind = cell.get(_OFFICE + "value-type")
        shown = "\n".join(map(_paragraph, cell.findall(_TEXT + "p")))
        if kind is None and not len(cell) and (formula := cell.get(_TABLE + "formula")):
            self.sheet.uncalculated.append((self.row, column))
            return "=" + formula.partition("=")[2]
        if kind in (None, "string", "void") or shown.startswith(("#", "Err:")):
            return shown or cell.get(_OFFICE + "string-value", "")
        if kind == "boolean":
            return str(cell.get(_OFFICE + "boolean-value") == "true")
        usual = self.column_styles[bisect_right(self.column_ends, column) - 1]
        code = self.codes.get(cell.get(_TABLE + "style-name", usual), "")
        if kind == "date":
            written = cell.attrib[_OFFICE + "date-value"]
            moment = datetime.fromisoformat(written).replace(tzinfo=None)
            value = (moment - _DAY_ZERO).total_seconds() / 86400
            code = code or ("d h" if "T" in written else "d")
        elif kind == "time" and (span := _SPAN.fullmatch(cell.attrib[_OFFICE + "time-value"])):
            parts = zip(span.groups("0")[1:], (1, 24, 1440, 86400), strict=True)
            value = sum(float(part) / per_day for part, per_day in parts) * (-1 if span[1] else 1)
            code = code or "h"
        else:
            value = float(cell.attrib[_OFFICE + "value"])
        return cells.formatter(code)(value)


def _code(part: Element) -> str:
    name = part.tag.removeprefix(_NUMBER)
    places = part.get(_NUMBER + "decimal-places", "0") != "0"
    if name == "number":
        digits = min(int(part.get(_NUMBER + "min-integer-digits", 1)), 30)
        return ("0" * digits or "#") + ".0" * places
    return f'"{part.text or ""}"' if name == "text" else _SIGNS.get(name, "") + ".0" * places


def _paragraph(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " "
    return (element.text or "") + "".join(_paragraph(part) + (part.tail or "") for part in element)


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"
