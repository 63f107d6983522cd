"""The time limit, as a flag that the inner loops watch."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

from railsched.model.numbers import Ints
from railsched.solver.paper.board import Stopped

_LOOK_EVERY = 0.02


@contextlib.contextmanager
def until(is_over: Callable[[], bool], flag: Ints) -> Iterator[None]:
    """Set `flag[0]` once it `is_over`. The `Stopped` that follows ends the block quietly."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_LOOK_EVERY):
            if is_over():
                flag[0] = 1
                return

    flag[0] = is_over()
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        with contextlib.suppress(Stopped):
            yield
    finally:
        done.set()
        watcher.join()


def after(moment: float, stop: threading.Event | None = None) -> Callable[[], bool]:
    """Whether that moment of `time.monotonic` has come, or `stop` is set."""
    return lambda: time.monotonic() >= moment or bool(stop and stop.is_set())
