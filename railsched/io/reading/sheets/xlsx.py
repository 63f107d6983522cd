"""Excel's .xlsx files.

The quick libraries give no number formats, hidden rows or error cells, and the thorough one is
several times slower than this single pass.
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache, partial
from xml.etree.ElementTree import Element, fromstring

from railsched.io.reading import cells
from railsched.io.reading.sheets.sheet import Sheet, growing_tree, take_children
from railsched.io.source import Room

WORKBOOK = "xl/workbook.xml"
# The formats that a file names by number only. Those from 27 on are East Asian.
BUILT_IN = {
    **dict.fromkeys([14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 20, 32, 34], "h:mm"),
    **dict.fromkeys([19, 21, 33, 35, 45, 46, 47], "h:mm:ss"),
    22: "yyyy-mm-dd h:mm",
}
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2}|[Ff]{3}[EeFf])_")
_RANGE = re.compile(r"([A-Z]+)(\d+):([A-Z]+)(\d+)")
_YES = ("1", "true")


def read(archive: zipfile.ZipFile, room: Room) -> dict[str, Sheet]:
    """The visible worksheets, in time linear in their XML."""
    root = fromstring(archive.read(WORKBOOK))
    parts = {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/"),
        )
        for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    book, sheets = _Book(archive, root, dict(parts.values())), {}
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        kind, path = next(parts[value] for key, value in entry.items() if key.endswith("}id"))
        if kind == "worksheet" and entry.get("state", "visible") == "visible":
            sheets[entry.attrib["name"]] = book.sheet(path, room)
    return sheets


class _Book:
    def __init__(self, archive: zipfile.ZipFile, root: Element, paths: dict[str, str]) -> None:
        self.archive, self.space = archive, root.tag.removesuffix("workbook")
        settings = {key: value for child in root for key, value in child.items()}
        # Programs that cannot calculate write 0 as each result, and ask Excel to do it on opening.
        self.doubts_zeros = settings.get("fullCalcOnLoad") in _YES
        self.formats = self._formats(paths.get("styles"), settings.get("date1904") in _YES)
        self._number = lru_cache(maxsize=2**14)(partial(_formatted, self.formats))
        self.strings: list[str] = []
        if paths.get("sharedStrings") in archive.namelist():
            for table, complete in growing_tree(archive, paths["sharedStrings"]):
                self.strings += map(self._text, take_children(table, complete))

    def _formats(self, path: str | None, from_1904: bool) -> dict[str, Callable[[float], str]]:
        if path is None or path not in self.archive.namelist():
            return {}
        styles = fromstring(self.archive.read(path))
        codes = BUILT_IN | {
            int(own.attrib["numFmtId"]): own.get("formatCode", "")
            for own in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            str(index): cells.formatter(codes.get(int(style.get("numFmtId", 0)), ""), from_1904)
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    def _text(self, item: Element) -> str:
        """A string, or its formatted runs joined. Phonetic guides are left out."""
        tag = self.space + "t"
        text = item.findtext(tag) or "".join(
            run.findtext(tag, "") for run in item.findall(self.space + "r")
        )
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text

    def sheet(self, path: str, room: Room) -> Sheet:
        sheet, number = Sheet(room), 0
        for root, complete in growing_tree(self.archive, path):
            data = root.find(self.space + "sheetData")
            for row in () if data is None else take_children(data, complete):
                number = int(row.get("r") or number + 1)
                if texts := self._row(row, number - 1, sheet):
                    sheet.put(number - 1, texts)
                    if row.get("hidden") in _YES or row.get("ht") == "0":
                        sheet.hidden_rows.add(number - 1)
        for merged in root.iterfind("{*}mergeCells/{*}mergeCell"):
            if corners := _RANGE.fullmatch(merged.get("ref", "")):
                left, top, right, bottom = corners.groups()
                sheet.merged.append((int(top) - 1, _column(left), int(bottom), _column(right) + 1))
        for span in root.iterfind("{*}cols/{*}col"):
            if span.get("hidden") in _YES:
                first, last = (min(int(span.attrib[end]), 256) for end in ("min", "max"))
                sheet.hidden_columns.update(range(first - 1, last))
        return sheet

    def _row(self, row: Element, index: int, sheet: Sheet) -> list[str]:
        texts: list[str] = []
        value_tag, column = self.space + "v", -1
        for cell in row:
            place, kind, value = cell.get("r"), cell.get("t"), cell.findtext(value_tag)
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if value and kind == "s":
                text = self.strings[int(value)]
            elif value and value != "0" and (kind is None or kind == "n"):
                text = self._number(value, cell.get("s", "0"))
            else:
                text, calculated = self._rare(cell, kind or "n", value)
                if not calculated:
                    sheet.uncalculated.append((index, column))
            if text and column == len(texts):
                texts.append(text)
            elif text:
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
        return texts

    def _rare(self, cell: Element, kind: str, value: str | None) -> tuple[str, bool]:
        """Any other cell's text, and False if it is a formula that was never calculated."""
        formula, style = cell.find(self.space + "f"), cell.get("s", "0")
        if not value:
            text = "".join(map(self._text, cell.findall(self.space + "is")))
            if text or formula is None or (kind == "str" and value is not None):
                return text, True
            return f"={formula.text or ''}", False  # It must not pass for an empty cell.
        if kind == "n":
            return self._number(value, style), formula is None or not self.doubts_zeros
        return self._unusual(kind, value, style), True

    def _unusual(self, kind: str, value: str, style: str) -> str:
        if kind == "b":
            return str(value in _YES)
        if kind != "d" or value[4:5] != "-":
            return value
        # A date spelled out: its format still says whether a midnight is meant.
        moment = cells.moment_text(datetime.fromisoformat(value).replace(tzinfo=None))
        shown = self._number("40000", style)
        return moment if ":" in shown and "T" in value else moment.removesuffix(" 00:00")


def _formatted(formats: dict[str, Callable[[float], str]], value: str, style: str) -> str:
    return formats.get(style, cells.number_text)(float(value))


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(letters.upper()[::-1])) - 1
