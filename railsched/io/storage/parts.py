"""A workspace as a short list of digests, and the parts that they name.

A part is a scenario without its long lists, or one such list. Each is stored once, by content, so a
long undo history stays small. Steps of the history are read only when the user goes back to them.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass
from functools import partial
from typing import Any

from railsched.io.storage import scenario_file
from railsched.io.storage.database import Database, Row, UnusableError
from railsched.model.errors import InputError
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.workspace import Edit, Work, Workspace

_STEPS_AT_HAND = 3  # On each side. Their parts stay in memory, so that Undo is instant.


@dataclass(frozen=True)
class _Stored:
    """A step's work, read when called. `entry` names each scenario as a list of its digests."""

    parts: Parts
    entry: dict[str, Any]

    def __call__(self) -> Work:
        try:
            return self.parts.work(self.entry)
        except UnusableError as error:
            raise InputError(f"that step cannot be read from the store ({error})") from None


class Parts:
    """One owner's parts. `stored` names those that `read` can fetch; `fresh` has the others."""

    def __init__(self, read: Callable[[str], bytes]) -> None:
        self.stored: Set[str] = frozenset()
        self.fresh: dict[str, bytes] = {}
        self.used: set[str] = set()  # By the workspace that was packed last.
        self._read = read
        self._objects: dict[str, Any] = {}  # By digest.
        self._named: dict[int, tuple[Any, list[str]]] = {}  # By id: the part and its digests.

    def unpack(self, body: str) -> Workspace:
        """The workspace in a stored body. The cost does not depend on its history's size."""
        with _damage():
            document = json.loads(body)
            past, future = (
                tuple(Edit(str(label), _Stored(self, dict(entry))) for label, entry in steps)
                for steps in (document["past"], document["future"])
            )
            return Workspace(self.work(document["work"]), past, future)

    def pack(self, workspace: Workspace) -> tuple[Workspace, str]:
        """The same workspace with its history put away, and its body. New parts become `fresh`."""
        entry = _mapped(vars(workspace.work), self._put_scenario)
        past, future = self._steps(workspace.past), self._steps(workspace.future)
        near = _digests([entry, *(e for s in (past, future) for _, e in s[-_STEPS_AT_HAND:])])
        self.used = _digests([entry, *(e for _, e in past + future)])
        self.fresh = {digest: body for digest, body in self.fresh.items() if digest in self.used}
        self._objects = {digest: part for digest, part in self._objects.items() if digest in near}
        self._named = {key: pair for key, pair in self._named.items() if pair[1][0] in near}
        sides = (tuple(Edit(label, _Stored(self, e)) for label, e in s) for s in (past, future))
        body = json.dumps({"work": entry, "past": past, "future": future})
        return Workspace(workspace.work, *sides), body

    def work(self, entry: dict[str, Any]) -> Work:
        with _damage():
            baseline = entry["baseline"] and self._scenario(entry["baseline"])
            saved = tuple(map(self._scenario, entry["saved"]))
            return Work(self._scenario(entry["current"]), saved, baseline)

    def _has(self, digest: str) -> bool:
        return digest in self.stored or digest in self.fresh

    def _document(self, digest: str) -> Any:
        return json.loads(zlib.decompress(self.fresh.get(digest) or self._read(digest)))

    def _scenario(self, digests: list[str] | str) -> Scenario:
        digest = digests if isinstance(digests, str) else digests[0]
        if digest not in self._objects:
            document = self._document(digest)
            named = _lists_in(document)
            lists = {name: self._list(name, one) for name, one in named.items()}
            self._keep(scenario_file.from_document(document, lists), [digest, *named.values()])
        return self._objects[digest]  # type: ignore[no-any-return]

    def _list(self, name: str, digest: str) -> Any:
        if digest not in self._objects:
            self._keep(scenario_file.from_rows(name, self._document(digest)), [digest])
        return self._objects[digest]

    def _keep(self, part: Any, digests: list[str]) -> None:
        self._objects[digests[0]] = part
        self._named[id(part)] = part, digests

    def _put(self, part: Any, document: Callable[[], Any], needs: Iterable[str] = ()) -> list[str]:
        _, digests = self._named.get(id(part), (None, []))
        if not digests or not all(map(self._has, digests)):
            text = json.dumps(document()).encode()
            digests = [hashlib.sha256(text).hexdigest()[:32], *needs]
            self._keep(part, digests)
            if not self._has(digests[0]):
                self.fresh[digests[0]] = zlib.compress(text, 1)
        return digests

    def _put_scenario(self, scenario: Scenario) -> list[str]:
        lists = {
            name: self._put(items, partial(scenario_file.to_rows, name, items))[0]
            for name in scenario_file.LONG_LISTS
            if (items := getattr(scenario, name))
        }
        return self._put(
            scenario, partial(scenario_file.to_document, scenario, lists), lists.values()
        )

    def _steps(self, steps: tuple[Edit, ...]) -> list[tuple[str, dict[str, Any]]]:
        """Labels and entries. A step whose parts are gone, with a deleted file, is left out."""
        packed = []
        for step in steps:
            if isinstance(step.work, _Stored):
                with contextlib.suppress(LookupError, TypeError, ValueError, zlib.error):
                    entry = _mapped(step.work.entry, self._completed)
                    if all(map(self._has, _digests([entry]))):
                        packed.append((step.label, entry))
            else:
                packed.append((step.label, _mapped(vars(step.opened()), self._put_scenario)))
        return packed

    def _completed(self, digests: list[str] | str) -> list[str]:
        """Version 1 gave a scenario's own digest alone."""
        if not isinstance(digests, str):
            return digests
        if not self._has(digests):
            raise LookupError
        return [digests, *_lists_in(self._document(digests)).values()]


def describe(database: Database, owner: str) -> str:
    """An owner's work in a few words, found without reading any orders."""
    with _damage():
        body = json.loads((database.row(owner) or Row()).body)
        current = body["work"]["current"]
        part = database.part(owner, current if isinstance(current, str) else current[0])
        name, saved = json.loads(zlib.decompress(part))["name"], len(body["work"]["saved"])
        return f"{name}, with {count_of(saved, 'saved scenario')}" if saved else str(name)


def _lists_in(document: dict[str, Any]) -> dict[str, str]:
    """The digests that stand for a stored scenario's long lists."""
    values = {name: document.get(name) for name in scenario_file.LONG_LISTS}
    return {name: value for name, value in values.items() if isinstance(value, str)}


def _mapped(work: dict[str, Any], change: Callable[[Any], list[str]]) -> dict[str, Any]:
    return {
        "current": change(work["current"]),
        "saved": [change(saved) for saved in work["saved"]],
        "baseline": work["baseline"] and change(work["baseline"]),
    }


def _digests(entries: list[dict[str, Any]]) -> set[str]:
    return {
        digest
        for entry in entries
        for scenario in (entry["current"], entry["baseline"] or (), *entry["saved"])
        for digest in scenario
    }


@contextlib.contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise UnusableError(str(error)) from None
    except (zlib.error, ValueError, LookupError, TypeError, AttributeError):
        raise UnusableError("it is damaged") from None
