"""Where input comes from, and the choices that settle an ambiguous file."""

from __future__ import annotations

import contextlib
import gc
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

import pandas as pd

from railsched.model import limits
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, positive

_XML_BYTES_A_CELL = 80
TIME_FORMS = {
    "auto": "Work it out",
    "number": "Plain numbers",
    "clock": "Clock times, as written",
    "overnight": "Clock times that run past midnight",
    "day-first": "Dates, day first (31/12/2026)",
    "month-first": "Dates, month first (12/31/2026)",
    "year-first": "Dates, year first (26-12-31)",
    "excel": "Excel's serial dates (46387.5)",
    "digits": "Dates as digits (20261231)",
    "unix": "Unix seconds (1798675200)",
}


class File(NamedTuple):
    name: str
    content: bytes


Source: TypeAlias = str | os.PathLike[str] | IO[Any] | File | pd.DataFrame


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a field to a header of the file, or to "" for none; `units` maps it to a unit.

    `speed`, in km/h, is for links that have a distance but no speed. With `keep_tree`, a network
    loses the slowest link of each cycle.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    times: str = "auto"
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    speed: Number | float | None = None
    keep_tree: bool = False
    network_sheet: str | None = None

    def __post_init__(self) -> None:
        if self.times not in TIME_FORMS:
            raise InputError(
                f"times must be one of {', '.join(TIME_FORMS)}; not {quote(self.times)}"
            )
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f'decimal must be "point" or "comma", not {quote(self.decimal)}')
        if self.speed is not None:
            positive(self.speed, "the speed")


class Room(NamedTuple):
    """The most that a file and its table may hold."""

    file_bytes: int
    unpacked_bytes: int
    rows: int
    cells: int

    @classmethod
    def usual(cls) -> Room:
        return cls(limits.FILE_BYTES, limits.UNPACKED_BYTES, limits.ROWS, limits.CELLS)

    def widened(self, rows: int, row_bytes: int, columns: int) -> Room:
        """With room for a table of this size too."""
        packed = rows * row_bytes
        wanted = packed, packed + rows * columns * _XML_BYTES_A_CELL, rows, rows * columns
        return Room(*map(max, self, wanted))

    @property
    def lines(self) -> int:
        return max(self.rows, 2**20) + 1  # Excel can pad a table with empty rows up to its last.

    def exceeded(self) -> InputError:
        return InputError(f"the table has more than {self.rows:,} rows or {self.cells:,} cells")


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; looking for cycles would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def fetch(source: Source, room: Room | None = None) -> File | pd.DataFrame:
    """The source's bytes, never more than the limit."""
    most = (room or Room.usual()).file_bytes
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, File):
        file = source
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as stream:
                file = File(Path(source).name, stream.read(most + 1))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "not a file name"
            raise InputError(f"{os.fspath(source)[:300]}: cannot be read ({cause})") from None
    elif not hasattr(source, "read"):
        raise InputError(f"a {type(source).__name__} is not a path, an open file or a data frame")
    else:
        content = source.read(most + 1)
        name = Path(str(getattr(source, "name", "the file"))).name
        file = File(name, content.encode() if isinstance(content, str) else content)
    if len(file.content) > most:
        raise InputError(f"{file.name}: the file is larger than {most >> 20} MB")
    return file
