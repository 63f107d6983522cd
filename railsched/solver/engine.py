"""Chooses between plain and compiled kernels. Both give the same results.

Compiling takes about a minute, once. It happens in a process of its own, while solves run on the
plain kernels and change over as soon as the compiled ones are ready.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from importlib import metadata
from pathlib import Path

import platformdirs

from railsched.solver.kernels import PLAIN, Kernels

_COMPILE_PATIENCE = 600  # Seconds after which a compile is taken to have died.
_KEEP_OLD_CACHES = 30 * 86400
_KERNEL_FILES = "algorithm1 jit legs narrowing passes primitives rules"

_compiled: Kernels | None = None
_lock = threading.Lock()
_next_look = 0.0


def kernels() -> Kernels:
    """The fastest kernels at hand, without waiting."""
    return _compiled or PLAIN


def is_compiled() -> bool:
    return _compiled is not None


def warm_up() -> None:
    """Load the compiled kernels if they are ready; otherwise see that they are being made."""
    global _compiled, _next_look  # noqa: PLW0603
    if _compiled or time.monotonic() < _next_look or not _lock.acquire(blocking=False):
        return
    try:
        _next_look = time.monotonic() + 1
        folder = _folder()
        if (folder / "ready").exists():
            try:
                _compiled = _load(folder)
            except Exception:  # A damaged cache can fail in any way; it is only a cache.
                shutil.rmtree(folder, ignore_errors=True)
        elif _claim(folder):
            _compile_in_background(folder)
    except OSError:
        pass  # With nowhere to write, the plain kernels still work.
    finally:
        _lock.release()


def compile_now() -> None:
    """Wait until the kernels are compiled, as benchmarks and tests must."""
    global _compiled  # noqa: PLW0603
    with _lock:
        _compiled = _compiled or _compile(_folder())


def _compile(folder: Path) -> Kernels:
    folder.mkdir(parents=True, exist_ok=True)
    compiled = _load(folder)
    (folder / "ready").touch()
    for other in folder.parent.glob("kernels-*"):
        with contextlib.suppress(OSError):
            if other != folder and time.time() - other.stat().st_mtime > _KEEP_OLD_CACHES:
                shutil.rmtree(other)
    return compiled


def _load(folder: Path) -> Kernels:
    from railsched.solver.jit import compiled_kernels  # noqa: PLC0415

    return compiled_kernels(folder)


@functools.cache
def _folder() -> Path:
    """A folder for just these sources, since Numba misses changes in the files a kernel calls."""
    sources = [Path(__file__).with_name(f"{name}.py") for name in _KERNEL_FILES.split()]
    stamps = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    setting = stamps, sys.version, platform.node(), metadata.version("numba")
    name = "kernels-" + hashlib.sha256(repr(setting).encode()).hexdigest()[:16]
    base = Path(os.environ.get("RAILSCHED_CACHE") or platformdirs.user_cache_dir("railsched"))
    try:
        base.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=base).close()
    except OSError:
        base = Path(tempfile.mkdtemp(prefix="railsched-"))
    return base / name


def _claim(folder: Path) -> bool:
    """Whether this process is the one to start the compile."""
    folder.mkdir(parents=True, exist_ok=True)
    claim = folder / "compiling"
    if claim.exists() and time.time() - claim.stat().st_mtime > _COMPILE_PATIENCE:
        claim.unlink()
    try:
        claim.touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def _compile_in_background(folder: Path) -> None:
    # It outlives a short command, so that the next one is fast.
    process = subprocess.Popen(
        [sys.executable, "-m", "railsched.solver.engine", str(folder)],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    threading.Thread(target=process.wait, daemon=True).start()


if __name__ == "__main__":
    _compile(Path(sys.argv[1]) if sys.argv[1:] else _folder())
