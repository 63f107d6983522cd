"""What the commands write: files, standard output, and progress on a terminal."""

from __future__ import annotations

import contextlib
import io
import os
import secrets
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from railsched.io.writers import to_csv
from railsched.model.errors import InputError


def check_out(given: Any, *suffixes: str) -> None:
    """Before the solve, so that no time and no input file is lost."""
    out: Path | None = given.out
    if out is None:
        return
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: cannot be written; give a file in a folder that exists")
    if not os.access(out.resolve().parent, os.W_OK) and (out.is_file() or not out.exists()):
        raise InputError(f"{out}: cannot be written, as its folder is read-only")
    if out.suffix.lower() not in ("", ".csv", ".txt", *suffixes):
        raise InputError(f"{out}: the name must end in one of {', '.join(['.csv', *suffixes])}")
    names = given.network, given.orders, given.closures, given.slots, given.plan
    inputs = [Path(name) for name in names if name]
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


def write_tables(given: Any, frame: pd.DataFrame, workbook: Callable[[], bytes]) -> None:
    excel = given.out.suffix.lower() == ".xlsx"
    write(given.out, workbook() if excel else to_csv(frame, given.semicolons))


def write(path: Path, content: bytes) -> None:
    """All or nothing: an old file is only replaced by a whole new one."""
    try:
        if path.exists() and not path.is_file():  # A pipe or a device, such as /dev/stdout.
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None


def _replace(path: Path, content: bytes) -> None:
    if path.exists():
        path.open("ab").close()  # Renaming would pass over a file's being read-only.
    draft = path.with_name(f".railsched-{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def prepare_streams() -> None:
    """Files and pipes get UTF-8. A console gets escapes for what its code page lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def show(*lines: str) -> None:
    """Print to standard output, and find out at once whether that worked."""
    try:
        print(*lines, sep="\n", flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"the output cannot be written ({error.strerror})") from None


def complain(message: str) -> None:
    try:
        print(f"railsched: {message}", file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Or Python would try its buffer again on leaving, and fail with an exit code of its own."""
    with contextlib.suppress(OSError):
        stream.close()
