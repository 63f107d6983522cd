"""Where machine code is kept: a folder for each module, named after all that it depends on."""

from __future__ import annotations

import contextlib
import functools
import getpass
import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from importlib import metadata
from pathlib import Path

import platformdirs

_KEEP_UNUSED = 30 * 86400
_SOLVER = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from (railsched\.solver\.\w+\.\w+) import", re.MULTILINE)


def root() -> Path:
    """The user's cache or, if that cannot be written, a private folder among the temporary ones.

    Raises `OSError` if neither will do.
    """
    usual = Path(os.environ.get("RAILSCHED_CACHE") or platformdirs.user_cache_dir("railsched"))
    with contextlib.suppress(OSError):
        usual.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=usual).close()
        return usual
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    fallback = Path(tempfile.gettempdir()) / f"railsched-{user}"
    fallback.mkdir(mode=0o700, exist_ok=True)
    # Machine code is run from there, so nobody else may have put it there.
    found = fallback.lstat()
    if hasattr(os, "getuid") and (found.st_uid != user or found.st_mode & 0o022):
        raise PermissionError(f"{fallback} is open to other users")
    return fallback


@functools.cache
def folder_name(module: str) -> str:
    """Changes with the text of the module and of what it imports, the libraries and the CPU.

    Numba's own key misses changes in the files that a function calls, and includes their paths.
    """
    sources, wanted = dict[str, str](), [module, "railsched.solver.compiled.numba_build"]
    while wanted:
        if (name := wanted.pop()) not in sources:
            path = _SOLVER.joinpath(*name.split(".")[2:]).with_suffix(".py")
            sources[name] = path.read_text("utf-8")
            wanted += _IMPORT.findall(sources[name])
    setting = sorted(sources.items()), sys.version, _machine()
    return "loops-" + hashlib.sha256(repr(setting).encode()).hexdigest()[:16]


@functools.cache
def _machine() -> tuple[str, ...]:
    from llvmlite import binding  # noqa: PLC0415 (small problems never need it)

    features = ""
    with contextlib.suppress(RuntimeError):
        features = binding.get_host_cpu_features().flatten()
    cpu = binding.get_process_triple(), binding.get_host_cpu_name(), features
    chosen = (
        os.environ.get(f"NUMBA_{name}", "") for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")
    )
    return (*cpu, *chosen, metadata.version("numba"), metadata.version("numpy"))


def drop_unused(base: Path) -> None:
    """Delete the folders that nothing has loaded for a month."""
    for folder in (*base.glob("loops-*"), *base.glob("kernels-*")):
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEEP_UNUSED:
                shutil.rmtree(folder)
