"""Sharing the server's processors, so that one user's batch never starves another's slider."""

from __future__ import annotations

import contextlib
import os
import threading
import time
from collections import deque
from collections.abc import Hashable, Iterator

_URGENT_FOR = 1.5  # Seconds. Work that lasts longer is no slider, and is not waited for.
_MOST_DELAY = 1.5  # Seconds for each piece, so that a batch advances on a busy server too.
_COMPANY_FOR = 60  # Seconds after a tab's last sign of life during which it may want a core.


class Turns:
    """Hands out `cores` to pieces of background work, first come first served.

    Pages and fresh solves are urgent: no piece starts while one runs, since they would compete
    for the interpreter's lock. While several tabs are in use, one core is kept free for them.
    """

    def __init__(self, cores: int) -> None:
        self._cores, self._running = cores, 0
        self._queue: deque[object] = deque()
        self._urgent: dict[int, float] = {}  # When each thread's urgent work began.
        self._seen: dict[Hashable, float] = {}  # When each tab last did any.
        self._changed = threading.Condition()

    @contextlib.contextmanager
    def urgent(self, tab: Hashable) -> Iterator[None]:
        with self._changed:
            now = time.monotonic()
            self._seen = {t: at for t, at in self._seen.items() if now < at + _COMPANY_FOR}
            self._seen[tab] = self._urgent[threading.get_ident()] = now
        try:
            yield
        finally:
            self._calm()

    @contextlib.contextmanager
    def resting(self) -> Iterator[None]:
        """For an urgent thread that waits, perhaps for the very work that it would hold up."""
        began = self._calm()
        try:
            yield
        finally:
            if began is not None:
                with self._changed:
                    self._urgent[threading.get_ident()] = time.monotonic()

    @contextlib.contextmanager
    def turn(self, stop: threading.Event) -> Iterator[None]:
        """Hold a core for one piece of work. Setting `stop` ends the wait at once."""
        ticket, patience = object(), time.monotonic() + _MOST_DELAY
        with self._changed:
            self._queue.append(ticket)
            while not (stop.is_set() or self._may_start(ticket, patience)):
                self._changed.wait(0.1)
            self._queue.remove(ticket)
            self._running += 1
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

    def _may_start(self, ticket: object, patience: float) -> bool:
        now = time.monotonic()
        company = sum(now < at + _COMPANY_FOR for at in self._seen.values()) > 1
        hurry = any(now < began + _URGENT_FOR for began in self._urgent.values())
        return (
            self._queue[0] is ticket
            and self._running < max(1, self._cores - company)
            and not (hurry and now < patience)
        )

    def _calm(self) -> float | None:
        with self._changed:
            self._changed.notify_all()
            return self._urgent.pop(threading.get_ident(), None)


TURNS = Turns(os.cpu_count() or 1)
