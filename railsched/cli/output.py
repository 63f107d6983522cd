"""What the commands write: files, and progress on a terminal."""

from __future__ import annotations

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from railsched.io.writers import to_csv, to_workbook
from railsched.model.errors import InputError


def check_out(given: Any, *suffixes: str) -> None:
    """Before the solve, so that no time and no input file is lost."""
    out: Path | None = given.out
    if out is None:
        return
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: cannot be written; give a file in a folder that exists")
    if out.suffix.lower() not in ("", ".csv", ".txt", *suffixes):
        raise InputError(f"{out}: the name must end in one of {', '.join(['.csv', *suffixes])}")
    inputs = [Path(name) for name in (given.network, given.orders, given.closures) if name]
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: this is one of the input files; choose another name")


@contextlib.contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
        progress("")


def progress(line: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{line:<60}\r", end="", file=sys.stderr, flush=True)


def write_tables(
    given: Any, frame: pd.DataFrame, sheets: Callable[[], dict[str, pd.DataFrame]]
) -> None:
    workbook = given.out.suffix.lower() == ".xlsx"
    write(given.out, to_workbook(sheets()) if workbook else to_csv(frame, given.semicolons))


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
