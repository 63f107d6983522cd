"""Workbooks as sheets of text. Each format has one reader, whatever its cells hold."""

from __future__ import annotations

import io
import zipfile
from dataclasses import dataclass

from railsched.io.reading.sheets import ods, xls, xlsx
from railsched.io.reading.sheets.sheet import Sheet
from railsched.io.source import File, Room
from railsched.model.errors import InputError, naming

__all__ = ["Book", "Sheet", "is_workbook", "open_book"]

_ZIPPED, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, eq=False)
class Book:
    """A workbook's visible sheets, parsed once for all the tables that it holds."""

    name: str
    sheets: dict[str, Sheet]

    def without(self, title: str) -> Book:
        return Book(self.name, {own: sheet for own, sheet in self.sheets.items() if own != title})


def is_workbook(file: File) -> bool:
    return file.content.startswith((_ZIPPED, _OLD_EXCEL))


def open_book(file: File, room: Room) -> Book:
    with naming(file.name):
        try:
            sheets = _sheets(file.content, room)
        except InputError:
            raise
        except Exception:  # Damage shows as any error at all.
            locked = "EncryptedPackage".encode("utf-16-le") in file.content
            raise InputError(
                "this workbook has a password; save a copy without one"
                if locked
                else "this workbook is damaged, or not .xlsx, .xls or .ods; save it again as .xlsx"
            ) from None
        if not sheets:
            raise InputError("the workbook has no visible sheet")
        for sheet in sheets.values():
            sheet.spread_merged()
    return Book(file.name, sheets)


def _sheets(content: bytes, room: Room) -> dict[str, Sheet]:
    if content.startswith(_OLD_EXCEL):
        return xls.read(content, room)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > room.unpacked_bytes:
            raise InputError(f"the workbook unpacks to more than {room.unpacked_bytes >> 20} MB")
        return (ods.read if ods.CONTENT in archive.namelist() else xlsx.read)(archive, room)
