"""The user's work, kept outside widgets and stored after every edit."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from railsched.io.examples import example
from railsched.io.storage.database import default_path
from railsched.io.storage.store import Store, open_store
from railsched.io.trials import is_trial
from railsched.model import edits
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.model.workspace import Work, Workspace
from railsched.ui.session.identity import Identity, identify

_T = TypeVar("_T")
_serials = itertools.count()


@dataclass
class Session:
    """One browser tab. `epoch` changes when another scenario is loaded, to reset selections."""

    identity: Identity
    store: Store
    workspace: Workspace
    epoch: int = 0
    complaints: list[str] = field(default_factory=list)


def session() -> Session:
    return kept("session", _new_session)


def kept(key: str, make: Callable[[], _T]) -> _T:
    """Something that lasts as long as the tab."""
    if key not in st.session_state:
        st.session_state[key] = make()
    return st.session_state[key]  # type: ignore[no-any-return]


def _new_session() -> Session:
    identity = identify(default_path())
    store = _store_of(identity)
    return Session(identity, store, store.load())


def _store_of(identity: Identity) -> Store:
    first = Workspace(Work(example("three_stations")))
    return open_store(default_path(), identity.owner, first, is_trial if identity.shared else None)


def become(identity: Identity) -> None:
    """Show this identity's work in the tab."""
    own = session()
    if identity.owner != own.identity.owner:
        own.store = _store_of(identity)
        own.workspace, own.epoch = own.store.load(), own.epoch + 1
    own.identity = identity


def refresh() -> None:
    """Pick up what another tab has done."""
    _adopt(session().store.load())


def work() -> Work:
    return session().workspace.work


def scenario() -> Scenario:
    return work().current


def edit(label: str, change: Callable[[Scenario], Scenario]) -> bool:
    """Change the scenario, undoably. A refusal is shown to the user, and changes nothing."""
    return edit_work(label, lambda work: replace(work, current=change(work.current)))


def edit_work(label: str, change: Callable[[Work], Work]) -> bool:
    return update(lambda workspace: workspace.do(label, change(workspace.work)))


def load(label: str, change: Callable[[Scenario], Scenario]) -> bool:
    """An edit that brings other stations or orders."""
    session().epoch += 1
    return edit(label, change)


def open_scenario(label: str, make: Callable[[], Scenario]) -> bool:
    """Another scenario in the place of the one in hand, which is kept if it is the user's own."""
    session().epoch += 1
    return edit_work(label, lambda work: work.open(make(), not is_trial(Work(work.current))))


def update(change: Callable[[Workspace], Workspace]) -> bool:
    try:
        _adopt(session().store.update(change))
    except InputError as error:
        session().complaints.append(str(error))
        return False
    return True


def report_lost_orders(before: Scenario, after: Scenario) -> None:
    if lost := edits.losses(before, after):
        session().complaints.append(f"That also deleted {lost}. Undo takes it back.")


def action(function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A button's callback."""

    def call() -> None:
        function(*arguments)

    return call


def _adopt(workspace: Workspace) -> None:
    own = session()
    before, after = own.workspace.work.current, workspace.work.current
    if before.name != after.name and before.orders != after.orders:
        own.epoch += 1
    own.workspace = workspace


def scoped(key: str) -> str:
    """A widget key whose value is forgotten when another scenario is loaded."""
    return f"{key}-{session().epoch}"


def on_news(key: str, known: Any, react: Callable[[Any], object]) -> Callable[[], None]:
    """A widget's callback, which passes on only what differs from the last value known.

    A lagging browser goes on sending the values of widgets that have left the page, and Streamlit
    reports each of those as a change.
    """

    def call() -> None:
        nonlocal known
        value = st.session_state.get(key, known)
        if value != known:
            known = value
            react(value)

    return call


def binding(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that starts at `value` and reports changes, without holding the truth.

    A value that changed elsewhere gets a new widget. A browser that has not heard of the change
    yet goes on sending the old value, which the same widget would report as the user's edit.
    """
    keys = kept("widget-keys", dict[str, str])
    key = keys.get(name, name)
    if key not in st.session_state or st.session_state[key] != value:
        key = keys[name] = f"{name}-{next(_serials)}"
    return {"key": key, "on_change": on_news(key, value, on_change)}


def bound(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """`binding`, for the widgets that take `value`."""
    return binding(name, value, on_change) | {"value": value}


def bound_pick(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """`binding`, for a select box that can be cleared, which it only can if it has no default."""
    arguments = binding(name, value, on_change)
    st.session_state[arguments["key"]] = value
    return arguments | {"index": None}
