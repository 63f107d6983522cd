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

TIME_FORMS = {
    "auto": "Work it out",
    "number": "Plain numbers",
    "clock": "Clock times, as written",
    "overnight": "Clock times that run past midnight",
    "day-first": "Dates, day first (31/12/2026)",
    "month-first": "Dates, month first (12/31/2026)",
    "year-first": "Dates, year first (26-12-31)",
    "excel": "Excel's serial dates (46387.5)",
}


class File(NamedTuple):
    name: str
    content: bytes


Source: TypeAlias = str | os.PathLike[str] | IO[Any] | File | pd.DataFrame


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a field to a header of the file, or to "" for none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    times: str = "auto"
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.times not in TIME_FORMS:
            raise InputError(
                f"times must be one of {', '.join(TIME_FORMS)}; not {quote(self.times)}"
            )
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f'decimal must be "point" or "comma", not {quote(self.decimal)}')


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


def fetch(source: Source) -> File | pd.DataFrame:
    """The source's bytes, never more than the limit."""
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, File):
        file = source
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as stream:
                file = File(Path(source).name, stream.read(limits.FILE_BYTES + 1))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "not a file name"
            raise InputError(f"{os.fspath(source)[:300]}: cannot be read ({cause})") from None
    elif not hasattr(source, "read"):
        raise InputError(f"a {type(source).__name__} is not a path, an open file or a data frame")
    else:
        content = source.read(limits.FILE_BYTES + 1)
        name = Path(str(getattr(source, "name", "the file"))).name
        file = File(name, content.encode() if isinstance(content, str) else content)
    if len(file.content) > limits.FILE_BYTES:
        raise InputError(f"{file.name}: the file is larger than {limits.FILE_BYTES >> 20} MB")
    return file
