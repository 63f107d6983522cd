"""`railsched app`."""

from __future__ import annotations

import os
import subprocess
import sys
from typing import Any

from railsched.io.examples import SITE


def run(given: Any) -> int:
    """Start the dashboard."""
    command = [sys.executable, "-m", "streamlit", "run", str(SITE / "app.py")]
    flags = {"port": given.port, "address": given.host, "headless": given.no_browser or None}
    command += [f"--server.{name}={value}" for name, value in flags.items() if value is not None]
    if given.shared:
        os.environ["RAILSCHED_SHARED"] = "1"
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)
