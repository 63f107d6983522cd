"""Workspaces in SQLite, one for each browser. See docs/files.md for the layout.

Scenarios and order lists are stored once each, by content, so a long undo history stays small.
To change the layout, raise VERSION, upgrade older files in `_prepare`, and add a fixture.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import platformdirs

from railsched.io.storage import scenario_file
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.model.workspace import Edit, Work, Workspace

VERSION = 1
_TABLES = (
    "CREATE TABLE workspaces (owner TEXT PRIMARY KEY, "
    "revision INTEGER NOT NULL, body TEXT NOT NULL)",
    "CREATE TABLE parts (owner TEXT, digest TEXT, body BLOB NOT NULL, PRIMARY KEY (owner, digest))",
)


class _UnusableError(Exception):
    pass


def default_path() -> Path:
    folder = os.environ.get("RAILSCHED_DATA") or platformdirs.user_data_dir("railsched")
    return Path(folder) / "workspaces.sqlite"


class Store:
    """One owner's workspace. Every change starts from what is stored, so none is ever lost.

    If the file cannot be used, `trouble` says why, the file is left alone, and the workspace
    lives on in memory.
    """

    def __init__(self, path: Path, owner: str, first: Workspace) -> None:
        self.path, self.owner = path, owner
        self.trouble: str | None = None
        self._workspace, self._revision = first, 0
        self._parts: dict[str, Any] = {}  # By digest: a scenario, or a tuple of orders.
        self._lock = threading.Lock()  # A page's run can overlap with the one that it replaces.

    def load(self) -> Workspace:
        with self._lock, self._transaction("BEGIN") as database:
            if database:
                self._refresh(database)
        return self._workspace

    def update(self, change: Callable[[Workspace], Workspace]) -> Workspace:
        """Apply `change` to the latest workspace, atomically. Its errors change nothing."""
        with self._lock:
            return self._update(change)

    def _update(self, change: Callable[[Workspace], Workspace]) -> Workspace:
        changed, refusal = None, None
        with self._transaction("BEGIN IMMEDIATE") as database:
            if database:
                self._refresh(database)
                try:
                    changed = change(self._workspace)
                except Exception as error:  # The caller's affair, and no fault of the file.
                    refusal = error
                if changed is not None and changed is not self._workspace:
                    self._write(database, changed)
        if refusal:
            raise refusal
        self._workspace = changed or change(self._workspace)
        return self._workspace

    @contextlib.contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection | None]:
        database = None if self.trouble else self._open(begin)
        if database is None:
            yield None
            return
        try:
            yield database
            database.execute("COMMIT")
        except (sqlite3.Error, zlib.error, ValueError, LookupError, TypeError) as error:
            self._give_up(error)
        finally:
            database.close()

    def _open(self, begin: str) -> sqlite3.Connection | None:
        database = None
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            database = sqlite3.connect(self.path, timeout=20, isolation_level=None)
            _prepare(database)
            database.execute(begin)
        except (OSError, sqlite3.Error, _UnusableError) as error:
            if database:
                database.close()
            self._give_up(error)
            return None
        return database

    def _give_up(self, error: Exception) -> None:
        telling = isinstance(error, OSError | sqlite3.Error | _UnusableError | InputError)
        self.trouble = (
            str(getattr(error, "strerror", None) or error) if telling else "it is damaged"
        )

    def _refresh(self, database: sqlite3.Connection) -> None:
        query = "SELECT revision, body FROM workspaces WHERE owner = ? AND revision != ?"
        row = database.execute(query, (self.owner, self._revision)).fetchone()
        if row is None:
            return

        def part(digest: str) -> Any:
            query = "SELECT body FROM parts WHERE owner = ? AND digest = ?"
            return json.loads(
                zlib.decompress(database.execute(query, (self.owner, digest)).fetchone()[0])
            )

        def scenario(digest: str) -> Any:
            if digest not in self._parts:
                document = part(digest)
                orders = document["orders"]
                if orders not in self._parts:
                    self._parts[orders] = scenario_file.orders_from(part(orders))
                self._parts[digest] = scenario_file.from_document(document, self._parts[orders])
            return self._parts[digest]

        def work(entry: Any) -> Work:
            baseline = entry["baseline"] and scenario(entry["baseline"])
            return Work(scenario(entry["current"]), tuple(map(scenario, entry["saved"])), baseline)

        body = json.loads(row[1])
        past, future = (
            tuple(Edit(str(a), work(b)) for a, b in body[side]) for side in ("past", "future")
        )
        self._workspace, self._revision = Workspace(work(body["work"]), past, future), row[0]

    def _write(self, database: sqlite3.Connection, workspace: Workspace) -> None:
        rows = database.execute("SELECT digest FROM parts WHERE owner = ?", (self.owner,))
        stored = {digest for (digest,) in rows}
        known = {id(part): digest for digest, part in self._parts.items() if digest in stored}
        used: dict[str, Any] = {}

        def put(part: Any, document: Callable[[], Any]) -> str:
            if id(part) not in known:
                text = json.dumps(document()).encode()
                known[id(part)] = digest = hashlib.sha256(text).hexdigest()[:32]
                values = self.owner, digest, zlib.compress(text, 1)
                database.execute("INSERT OR IGNORE INTO parts VALUES (?, ?, ?)", values)
            used.setdefault(known[id(part)], part)
            return known[id(part)]

        def scenario(one: Scenario) -> str:
            orders = put(one.orders, lambda: scenario_file.order_rows(one.orders))
            return put(one, lambda: scenario_file.without_orders(one) | {"orders": orders})

        def work(one: Work) -> dict[str, Any]:
            return {
                "current": scenario(one.current),
                "saved": [scenario(saved) for saved in one.saved],
                "baseline": scenario(one.baseline) if one.baseline else None,
            }

        body = {
            "work": work(workspace.work),
            "past": [[edit.label, work(edit.work)] for edit in workspace.past],
            "future": [[edit.label, work(edit.work)] for edit in workspace.future],
        }
        values = self.owner, self._revision + 1, json.dumps(body)
        database.execute("INSERT OR REPLACE INTO workspaces VALUES (?, ?, ?)", values)
        unused = [(self.owner, digest) for digest in stored - used.keys()]
        database.executemany("DELETE FROM parts WHERE owner = ? AND digest = ?", unused)
        self._parts, self._revision = used, self._revision + 1


def _prepare(database: sqlite3.Connection) -> None:
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise _UnusableError("it was written by a newer railsched")
    if version == VERSION:
        return
    database.execute("BEGIN IMMEDIATE")
    if database.execute("PRAGMA user_version").fetchone()[0] == 0:
        if database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            raise _UnusableError("it is another program's database")
        for statement in (*_TABLES, f"PRAGMA user_version = {VERSION}"):
            database.execute(statement)
    database.execute("COMMIT")
