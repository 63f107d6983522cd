"""Ending jobs that nobody is looking at."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from railsched.ui.session.jobs import Job
from railsched.ui.session.turns import TURNS

_J = TypeVar("_J", bound=Job[Any])
_GRACE = 1.0  # Seconds. A run that was cut short is followed by another well within this.


@dataclass
class _Entry:
    subject: object
    job: Job[Any]
    run: int  # The last run of the page that asked for it.


class Interests:
    """One tab's jobs, by name.

    A job is dropped when the tab is no longer `connected`, or when a whole run of the page did not
    ask for it. Asking again takes it up again. Browsers slow the timers of hidden tabs, so a
    heartbeat would not tell a user who looks elsewhere from one who has left.
    """

    def __init__(self, connected: Callable[[], bool], grace: float = _GRACE) -> None:
        self._connected, self._grace = connected, grace
        self._entries: dict[str, _Entry] = {}
        self._run, self._ended = 0, float("inf")
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def page_run(self) -> Iterator[None]:
        with self._lock:
            run = self._run = self._run + 1
            self._ended = float("inf")
        try:
            with TURNS.urgent(id(self)):
                yield
        finally:
            with self._lock:
                if run == self._run:  # Else this run was cut short by the next.
                    self._ended = time.monotonic()

    def want(self, name: str, subject: object, start: Callable[[Any], _J]) -> _J:
        """The job of this name for this subject, in the place of any for another subject.

        `start` makes it, given the value that a dropped job for the same subject had reached.
        """
        with self._lock:
            entry = self._entries.get(name)
            same = entry is not None and (entry.subject is subject or entry.subject == subject)
            if entry is None or not same or entry.job.dropped:
                if entry:
                    entry.job.drop()
                job = start(entry.job.value if entry and same else None)
                entry = self._entries[name] = _Entry(subject, job, self._run)
                threading.Thread(target=self._watch, args=(entry,), daemon=True).start()
            entry.subject, entry.run = subject, self._run
            return entry.job  # type: ignore[return-value]

    def forget(self, name: str) -> None:
        with self._lock:
            if entry := self._entries.pop(name, None):
                entry.job.drop()

    def drop_if(self, is_outdated: Callable[[object], bool]) -> None:
        """End the jobs for some subjects now, rather than once the page has failed to ask."""
        with self._lock:
            for entry in self._entries.values():
                if not entry.job.done.is_set() and is_outdated(entry.subject):
                    entry.job.drop()

    def _watch(self, entry: _Entry) -> None:
        while not entry.job.done.wait(self._grace / 4):
            with self._lock:
                unasked = entry.run < self._run and time.monotonic() > self._ended + self._grace
                if unasked or not self._connected():
                    entry.job.drop()
