"""One owner's workspace: in memory, and saved after every change."""

from __future__ import annotations

import threading
import time
import weakref
from collections.abc import Callable
from pathlib import Path

from railsched.io.storage.database import BusyError, Database, Row, UnusableError
from railsched.io.storage.parts import Parts
from railsched.model.workspace import Work, Workspace

Trial = Callable[[Work], bool]

_RETRY_EVERY = 1.0  # Seconds.
_PASSING = 3.0  # Seconds for which a locked file is no trouble yet.

_open: weakref.WeakValueDictionary[tuple[Path, str], Store] = weakref.WeakValueDictionary()
_opening = threading.Lock()


def open_store(path: Path, owner: str, first: Workspace, is_trial: Trial | None) -> Store:
    """The one store that all of an owner's tabs share, so that none loses another's edit."""
    with _opening:
        store = _open.get((path, owner))
        if store is None:
            store = _open[path, owner] = Store(path, owner, first, is_trial)
    return store


class Store:
    """A change takes effect at once, whether or not it can be saved.

    While the file cannot be used, `trouble` says why, the file is left alone, and a thread tries
    again until everything is saved. The owner starts with `first`, and nothing is stored until that
    changes. Give `is_trial` for a guest of a shared server: as long as it has held for every
    change, the work is `expiring`, and is deleted some time after the last visit.
    """

    def __init__(
        self, path: Path, owner: str, first: Workspace, is_trial: Trial | None = None
    ) -> None:
        self.path, self.owner = path, owner
        self.guest = self.expiring = is_trial is not None
        self._is_trial = is_trial or (lambda _: False)
        self.trouble: str | None = None
        self.unsaved = False
        self._database = database = Database(path)
        self._parts = Parts(lambda digest: database.part(owner, digest))
        self._workspace = first
        self._revision: int | None = None
        self._body = ""  # Of the unsaved workspace, once it is packed.
        self._visited = False
        self._failing_since: float | None = None
        self._retrying = False
        self._lock = threading.Lock()

    @property
    def settled(self) -> bool:
        """Whether the workspace is as the file has it."""
        return self._failing_since is None

    def load(self) -> Workspace:
        """The workspace, with whatever another server on the same file has done to it."""
        with self._lock:
            if not self._retrying:
                self._synchronise()
            return self._workspace

    def update(self, change: Callable[[Workspace], Workspace]) -> Workspace:
        """Apply `change` to the latest workspace, once. Its errors change nothing."""
        with self._lock:
            if not self._retrying:
                self._synchronise()
            changed = change(self._workspace)
            if changed is not self._workspace:
                self._workspace, self._body, self.unsaved = changed, "", True
                self.expiring = self.expiring and self._is_trial(changed.work)
                if not self._retrying:
                    self._synchronise()
            return self._workspace

    def _synchronise(self) -> None:
        try:
            self._pull()
            while self.unsaved and not self._push():
                self._pull()
            if not self._visited or not self.settled:
                self._database.visit(self.owner, self.guest)  # It also shows that writing works.
        except UnusableError as error:
            now = time.monotonic()
            self._failing_since = self._failing_since or now
            if not isinstance(error, BusyError) or now > self._failing_since + _PASSING:
                self.trouble = str(error)
            if (self.unsaved or isinstance(error, BusyError)) and not self._retrying:
                self._retrying = True
                threading.Thread(target=self._retry, daemon=True).start()
        else:
            self._visited, self._failing_since, self.trouble = True, None, None

    def _retry(self) -> None:
        while True:
            time.sleep(_RETRY_EVERY)
            with self._lock:
                self._synchronise()
                if self.settled or (self.trouble and not self.unsaved):
                    self._retrying = False
                    return

    def _pull(self) -> None:
        row = self._database.row(self.owner, self._revision)
        if row is None:
            return
        if row.revision:
            stored = self._parts.unpack(row.body)
            self._workspace = _joined(stored, self._workspace.work) if self.unsaved else stored
            self.expiring = self.expiring and row.expiring
        elif self._revision:
            self.unsaved = True  # The file was moved away, and a new one gets what is at hand.
        self._revision, self._parts.stored, self._body = row.revision, row.digests, ""

    def _push(self) -> bool:
        parts = self._parts
        if not self._body:
            self._workspace, self._body = parts.pack(self._workspace)
        row = Row((self._revision or 0) + 1, self._body, frozenset(parts.used), self.expiring)
        unused = parts.stored - parts.used
        if not self._database.write(self.owner, row, parts.fresh, unused, self.guest):
            return False
        self._revision, parts.stored, parts.fresh = row.revision, row.digests, {}
        self.unsaved = False
        return True


def _joined(stored: Workspace, unsaved: Work) -> Workspace:
    """Work done without sight of the stored workspace, as one more step that Undo takes back."""
    saved = {scenario.name: scenario for scenario in (*stored.work.saved, *unsaved.saved)}
    work = Work(unsaved.current, tuple(saved.values()), unsaved.baseline or stored.work.baseline)
    return stored.do("the changes made while saving was held up", work)
