"""Set up .venv if need be, then start the dashboard (`app`) or run every check (`test`)."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOLS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")


def run(*command: str | Path) -> None:
    if code := subprocess.call(command, cwd=ROOT):
        raise SystemExit(code)


def install(target: str) -> None:
    lists = [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    digest = hashlib.sha256(target.encode() + b"".join(path.read_bytes() for path in lists))
    stamp = ROOT / ".venv" / f"installed-{digest.hexdigest()[:12]}"
    if not stamp.exists():
        print("Installing into .venv; this takes a minute or two, once.", flush=True)
        venv.create(ROOT / ".venv", with_pip=True)
        run(
            TOOLS / "python",
            "-m",
            "pip",
            "install",
            "-q",
            "--disable-pip-version-check",
            "-e",
            target,
        )
        stamp.touch()


def get_chromium() -> None:
    if os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser"):
        return
    # Debian's own package brings the system libraries that the browser needs.
    release = Path("/etc/os-release")
    if release.exists() and "ID=debian" in release.read_text().split() and os.geteuid() == 0:
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        run("apt-get", "update", "-qq")
        run("apt-get", "install", "-y", "-qq", "chromium", "fonts-dejavu-core")
    else:
        run(TOOLS / "playwright", "install", "chromium")


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before pip could say so)
        raise SystemExit("railsched needs Python 3.11 or newer.")
    task, arguments = "".join(sys.argv[1:2]), sys.argv[2:]
    if task == "app":
        install(".")
        run(TOOLS / "railsched", "app", *arguments)
    elif task == "test":
        install(".[dev]")
        # The tests need the solver compiled, which can happen on another core meanwhile.
        with subprocess.Popen([TOOLS / "python", "-m", "railsched.solver.compiled"], cwd=ROOT):
            get_chromium()
            run(TOOLS / "ruff", "check", ".")
            run(TOOLS / "ruff", "format", "--check", ".")
            run(TOOLS / "mypy")
            run(TOOLS / "lint-imports")
        run(TOOLS / "pytest", "-q", "-n", "2", "--dist", "loadfile", *arguments)
    else:
        raise SystemExit("Usage: python3 scripts/run.py app|test")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        raise SystemExit(130) from None
