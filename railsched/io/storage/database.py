"""The store's SQLite file: rows and bytes, with no knowledge of what they hold.

See docs/saved-work.md for the layout. To change it, add a step to `_UPGRADES` and a fixture.
Every transaction only moves bytes that are ready, so none holds up another user for long.
"""

from __future__ import annotations

import contextlib
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping, Set
from pathlib import Path
from typing import NamedTuple

import platformdirs

_UPGRADES = (
    (
        "CREATE TABLE workspaces (owner TEXT PRIMARY KEY, "
        "revision INTEGER NOT NULL, body TEXT NOT NULL)",
        "CREATE TABLE parts (owner TEXT, digest TEXT, body BLOB NOT NULL, "
        "PRIMARY KEY (owner, digest))",
    ),
    (
        "ALTER TABLE workspaces ADD COLUMN guest INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE workspaces ADD COLUMN expires INTEGER",
        "CREATE INDEX expiring ON workspaces (expires) WHERE expires IS NOT NULL",
    ),
)
VERSION = len(_UPGRADES)
TRIAL_DAYS = 30
_SWEPT_AT_ONCE = 50


class UnusableError(Exception):
    """The file cannot be used at present, for the reason given."""


class BusyError(UnusableError):
    """Another connection holds the file, which usually passes in a moment."""


class Row(NamedTuple):
    """A stored workspace, and the digests of its owner's parts. Revision 0 means none."""

    revision: int = 0
    body: str = ""
    digests: frozenset[str] = frozenset()
    expiring: bool = True


def default_path() -> Path:
    folder = os.environ.get("RAILSCHED_DATA") or platformdirs.user_data_dir("railsched")
    return Path(folder) / "workspaces.sqlite"


class Database:
    """Each call opens the file anew, so that it can be copied or moved away at any time.

    A call waits at most `patience` seconds for another connection, and raises `UnusableError`.
    """

    def __init__(self, path: Path, patience: float = 0.25) -> None:
        self.path, self._patience = path, patience

    def row(self, owner: str, known: int | None = None) -> Row | None:
        """The owner's row, or None if its revision is still the `known` one."""
        with self._reading() as (file, version):
            expiring = "expires IS NOT NULL" if version > 1 else "0"
            query = f"SELECT revision, body, {expiring} FROM workspaces WHERE owner = ?"
            found = file.execute(query, (owner,)).fetchone() if version else None
            if (found[0] if found else 0) == known:
                return None
            if not found:
                return Row()
            digests = file.execute("SELECT digest FROM parts WHERE owner = ?", (owner,))
            return Row(found[0], found[1], frozenset(d for (d,) in digests), bool(found[2]))

    def part(self, owner: str, digest: str) -> bytes:
        with self._reading() as (file, _):
            query = "SELECT body FROM parts WHERE owner = ? AND digest = ?"
            found = file.execute(query, (owner, digest)).fetchone()
        if found is None:
            raise UnusableError("it is damaged")
        return found[0]  # type: ignore[no-any-return]

    def residents(self) -> list[str]:
        """The owners who are not a shared server's guests, the last to have edited first."""
        with self._reading() as (file, version):
            where = "WHERE NOT guest" if version > 1 else ""
            query = f"SELECT owner FROM workspaces {where} ORDER BY rowid DESC"
            return [owner for (owner,) in file.execute(query)] if version else []

    def write(
        self, owner: str, row: Row, fresh: Mapping[str, bytes], unused: Set[str], guest: bool
    ) -> bool:
        """Store `row` if the stored revision is the one before it, and say whether it was."""
        with self._writing() as file:
            query = "SELECT revision, guest FROM workspaces WHERE owner = ?"
            revision, was_guest = file.execute(query, (owner,)).fetchone() or (0, True)
            if revision != row.revision - 1:
                return False
            expires = _expiry() if row.expiring else None
            file.execute(
                "INSERT OR REPLACE INTO workspaces VALUES (?, ?, ?, ?, ?)",
                (owner, row.revision, row.body, guest and was_guest, expires),
            )
            file.executemany(
                "INSERT OR IGNORE INTO parts VALUES (?, ?, ?)",
                ((owner, digest, body) for digest, body in fresh.items()),
            )
            file.executemany(
                "DELETE FROM parts WHERE owner = ? AND digest = ?", ((owner, d) for d in unused)
            )
        return True

    def visit(self, owner: str, guest: bool) -> None:
        """Put off the owner's expiry, and delete some workspaces whose time is up."""
        with self._writing() as file:
            if guest:
                query = "UPDATE workspaces SET expires = ?1 WHERE owner = ?2 AND expires < ?1"
                file.execute(query, (_expiry(), owner))
            else:
                query = "UPDATE workspaces SET guest = 0, expires = NULL WHERE owner = ? AND guest"
                file.execute(query, (owner,))
            query = "SELECT owner FROM workspaces WHERE expires < ? LIMIT ?"
            gone = file.execute(query, (_today(), _SWEPT_AT_ONCE)).fetchall()
            for table in ("parts", "workspaces"):
                file.executemany(f"DELETE FROM {table} WHERE owner = ?", gone)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[tuple[sqlite3.Connection, int]]:
        with _explained(), contextlib.ExitStack() as stack:

            def opened(uri: str) -> tuple[sqlite3.Connection, int]:
                file = stack.enter_context(self._connect(uri))
                file.execute("BEGIN")
                return file, _version(file)

            uri = self.path.absolute().as_uri()
            try:
                found = opened(f"{uri}?mode=rw" if self.path.exists() else ":memory:")
            except sqlite3.OperationalError as error:
                # A full or read-only disk has no room for the log's index, nor any writer.
                log = Path(f"{self.path}-wal")
                if _is_busy(error) or (log.exists() and log.stat().st_size):
                    raise
                found = opened(f"{uri}?immutable=1")
            yield found

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with _explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._connect(self.path.absolute().as_uri()) as file:
                if _version(file) < VERSION:
                    # With a write-ahead log, readers and the writer never wait for each other.
                    file.execute("PRAGMA journal_mode = WAL")
                file.execute("BEGIN IMMEDIATE")
                version = _version(file)
                for number, statements in enumerate(_UPGRADES[version:], version + 1):
                    for statement in (*statements, f"PRAGMA user_version = {number}"):
                        file.execute(statement)
                yield file
                file.execute("COMMIT")

    def _connect(self, uri: str) -> contextlib.closing[sqlite3.Connection]:
        return contextlib.closing(
            sqlite3.connect(uri, timeout=self._patience, isolation_level=None, uri=True)
        )


def _version(file: sqlite3.Connection) -> int:
    query = "SELECT user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version"
    version, tables = file.execute(query).fetchone()
    if version > VERSION:
        raise UnusableError("it was written by a newer railsched")
    if version <= 0 and (tables or version):
        raise UnusableError("it is another program's database")
    return int(version)


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UnusableError(error.strerror or str(error)) from None
    except sqlite3.Error as error:
        if _is_busy(error):
            raise BusyError("another program has locked it") from None
        raise UnusableError(str(error)) from None


def _is_busy(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


def _today() -> int:
    return int(time.time() // 86400)


def _expiry() -> int:
    return _today() + TRIAL_DAYS
