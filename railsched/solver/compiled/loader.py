"""Gets the inner loops compiled and loaded, without making a solve wait for the compiler.

Compiling takes about a minute, once. It happens in a process of its own, while solves run the
loops as plain Python and change over as soon as the machine code is ready.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import logging
import os
import pkgutil
import shutil
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from filelock import FileLock, Timeout

from railsched.solver.arrays import marks
from railsched.solver.compiled import cache

_RETRY_AFTER = 600  # Seconds until a compile that raised an error is tried again.
_MOST_STARTS = 3  # Of the compiler, by one process.
_NO_LOOPS = "__main__", "numba_build"

_lock = threading.Lock()
_next_look = 0.0
_compilers: list[subprocess.Popen[bytes]] = []


def is_compiled() -> bool:
    return bool(marks.COMPILED)


def warm_up() -> None:
    """Load the machine code if it is ready; otherwise see that it is being made."""
    global _next_look  # noqa: PLW0603
    if is_compiled() or time.monotonic() < _next_look or not _lock.acquire(blocking=False):
        return
    try:
        _next_look = time.monotonic() + 1
        base = cache.root()
        if not (_is_ready(base) and _load(base)):
            _see_to_compiling(base)
    except OSError:
        pass  # With nowhere to write, the plain loops still work.
    finally:
        _lock.release()


def compile_now() -> None:
    """Wait until the loops are compiled and loaded, as benchmarks and tests must."""
    with _lock:
        base = cache.root()
        if is_compiled() or (_is_ready(base) and _load(base)):
            return
        with compile_lock(base):
            failure = base / _failure_name()
            try:
                built = {f: _build(f, base / _folder_name(f)) for f in _entry_points()}
            except Exception:
                failure.write_text(traceback.format_exc(), "utf-8")
                raise
            failure.unlink(missing_ok=True)
        marks.COMPILED.update(built)
        cache.drop_unused(base)


def compile_lock(base: Path) -> FileLock:
    """Held while compiling. The system frees it when its process ends, in whatever way."""
    return FileLock(base / "compiling.lock")


def _build(function: Callable[..., Any], folder: Path) -> Callable[..., Any]:
    compiled: Callable[..., Any] = _numba_build().build(function, folder)
    (folder / f"{function.__name__}.ready").touch()
    return compiled


def _is_ready(base: Path) -> bool:
    return all((base / _folder_name(f) / f"{f.__name__}.ready").exists() for f in _entry_points())


def _load(base: Path) -> bool:
    loaded = {}
    for function in _entry_points():
        folder = base / _folder_name(function)
        try:
            loaded[function] = _numba_build().load(function, folder)
        except Exception:  # A damaged cache can fail in any way; it is only a cache.
            shutil.rmtree(folder, ignore_errors=True)
            return False
        with contextlib.suppress(OSError):
            os.utime(folder)  # Marks it as in use.
    marks.COMPILED.update(loaded)
    return True


def _see_to_compiling(base: Path) -> None:
    failure = base / _failure_name()
    if failure.exists() and time.time() - failure.stat().st_mtime < _RETRY_AFTER:
        _warn_once(f"{failure.read_text('utf-8').strip().splitlines()[-1]} (see {failure})")
    elif _compilers and _compilers[-1].poll() is None:
        pass
    elif len(_compilers) >= _MOST_STARTS:
        _warn_once(f"the compiler keeps ending with code {_compilers[-1].returncode}")
    else:
        try:
            with compile_lock(base).acquire(blocking=False):
                pass
        except Timeout:
            return
        _compilers.append(_start_compiler())


@functools.cache
def _warn_once(cause: str) -> None:
    logging.getLogger("railsched").warning(
        "The solver could not be compiled, so it runs slowly: %s", cause
    )


def _start_compiler() -> subprocess.Popen[bytes]:
    # It outlives a short command, its console and Ctrl-C, so that the next command is fast.
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    process = subprocess.Popen(
        [sys.executable, "-m", "railsched.solver.compiled"],
        cwd=Path(__file__).parents[3],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **apart,
    )
    threading.Thread(target=process.wait, daemon=True).start()
    return process


@functools.cache
def _entry_points() -> list[Callable[..., Any]]:
    """Those of every module in this folder, and of what these import."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name not in _NO_LOOPS:
            importlib.import_module(f"{__package__}.{module.name}")
    return list(marks.ENTRY_POINTS)


def _folder_name(function: Callable[..., Any]) -> str:
    return cache.folder_name(function.__module__)


def _failure_name() -> str:
    return f"failed-{min(map(_folder_name, _entry_points()))}.txt"


def _numba_build() -> ModuleType:
    _entry_points()  # Every mark must be set before Numba hears of them.
    return importlib.import_module(f"{__package__}.numba_build")
