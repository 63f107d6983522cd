import shutil
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from railsched import InputError
from railsched.io.storage import database, scenario_file
from railsched.io.storage import store as store_module
from railsched.io.storage.store import Store, open_store
from railsched.io.trials import is_trial
from railsched.model.scenario import Scenario
from railsched.model.workspace import Work, Workspace
from tests.io.storage.test_stored_formats import EVERYTHING, FIRST, whole
from tests.reference import FIXTURES


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my ?#% store.sqlite"


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(store_module, "_RETRY_EVERY", 0.01)
    monkeypatch.setattr(store_module, "_PASSING", 0)


def changing(**values):
    return lambda w: w.do("edit", replace(w.work, current=replace(w.work.current, **values)))


def one_more_spare(workspace):
    return changing(spare=workspace.work.current.spare + 1)(workspace)


def heavier_first_order(workspace):
    first, *rest = workspace.work.current.orders
    return changing(orders=(replace(first, weight=first.weight + 1), *rest))(workspace)


def reopened(path, owner="one"):
    return Store(path, owner, FIRST).load()


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        return file.execute(statement).fetchall()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_owners_are_apart_and_tabs_lose_no_edit(path):
    tabs = [open_store(path, "one", FIRST, is_trial) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda tab: [tab.update(one_more_spare) for _ in range(30)], tabs))
    assert reopened(path).work.current.spare == 120
    assert reopened(path, "two") == FIRST
    assert sql(path, "SELECT count(*) FROM parts") == [(102,)]


def test_two_servers_on_one_file_see_each_others_edits(path):
    servers = [Store(path, "one", FIRST) for _ in range(2)]
    for server in servers * 3:
        server.update(one_more_spare)
    assert [step.work.current.spare for step in whole(servers[0].load()).past] == [0, 1, 2, 3, 4, 5]


def test_a_refresh_reads_no_history_and_undo_reads_one_step(path, monkeypatch):
    store = Store(path, "one", FIRST)
    for _ in range(30):
        store.update(heavier_first_order)
    parsed, parse = [], scenario_file.from_rows
    monkeypatch.setattr(scenario_file, "from_rows", lambda *a: parsed.append(a[0]) or parse(*a))
    store = Store(path, "one", FIRST)
    weight = store.load().work.current.orders[0].weight
    assert parsed.count("orders") == 1
    store.update(one_more_spare)
    store.update(Workspace.undo)
    assert store.update(Workspace.undo).work.current.orders[0].weight == weight - 1
    assert parsed.count("orders") == 2
    for _ in range(29):
        store.update(Workspace.undo)
    assert reopened(path).work == FIRST.work


def test_nobody_waits_for_another_users_edit_or_for_a_reader(path):
    inside, leave = threading.Event(), threading.Event()

    def slow(workspace):
        inside.set()
        leave.wait()
        return one_more_spare(workspace)

    other = Store(path, "two", FIRST)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(Store(path, "one", FIRST).update, slow)
        inside.wait()
        with closing(sqlite3.connect(path, isolation_level=None)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM parts").fetchall()
            other.update(one_more_spare)
            saved = not other.unsaved
        leave.set()
    assert saved
    assert [reopened(path, owner).work.current.spare for owner in ("one", "two")] == [1, 1]


def test_saving_catches_up_by_itself_after_a_lock(path, hasty):
    store = Store(path, "one", FIRST)
    store.update(one_more_spare)
    with closing(sqlite3.connect(path, isolation_level=None)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        store.update(heavier_first_order)
        expected = whole(store.update(one_more_spare))
        until(lambda: store.trouble)
        assert reopened(path).work.current.spare == 1
    until(lambda: store.settled)
    assert (store.trouble, whole(reopened(path))) == (None, expected)


def test_on_a_full_disk_work_opens_goes_on_and_is_saved_once_there_is_room(path, hasty):
    resource = pytest.importorskip("resource")
    Store(path, "one", FIRST).update(one_more_spare)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        store = Store(path, "one", FIRST)
        spare, trouble = store.update(one_more_spare).work.current.spare, store.trouble
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert (spare, bool(trouble)) == (2, True)
    until(lambda: store.settled)
    assert len(whole(reopened(path)).past) == 2


def test_saving_begins_once_the_place_can_be_written(tmp_path, hasty):
    (tmp_path / "folder").touch()
    store = Store(tmp_path / "folder" / "s", "one", FIRST)
    assert store.update(one_more_spare).work.current.spare == 1
    assert store.trouble
    (tmp_path / "folder").unlink()
    until(lambda: store.settled)
    assert reopened(store.path).work.current.spare == 1


def test_work_done_while_the_store_was_unreadable_joins_what_it_held(path, hasty):
    stored = Work(EVERYTHING, (EVERYTHING,))
    Store(path, "one", FIRST).update(lambda w: w.do("edit", stored))
    sql(path, "PRAGMA user_version = 99")
    store = Store(path, "one", FIRST)
    store.update(lambda w: w.do("saving", w.work.save_as("Meanwhile")))
    sql(path, f"PRAGMA user_version = {database.VERSION}")
    until(lambda: store.settled)
    joined = reopened(path)
    assert [saved.name for saved in joined.work.saved] == [EVERYTHING.name, "Meanwhile"]
    assert (joined.work.current.name, joined.undo().work) == ("Meanwhile", stored)


def test_a_new_file_gets_the_work_at_hand_when_the_old_is_moved_away(path):
    store = Store(path, "one", FIRST)
    work = store.update(lambda w: w.do("edit", Work(EVERYTHING, (w.work.current,)))).work
    path.unlink()
    store.load()
    assert whole(reopened(path)).work == work


def test_a_refused_edit_changes_nothing(path):
    store = Store(path, "one", FIRST)
    with pytest.raises(InputError):
        store.update(changing(spare=-1))
    assert (store.load(), store.trouble) == (FIRST, None)


@pytest.mark.parametrize(
    "harm",
    [
        None,
        "PRAGMA user_version = 99",
        "PRAGMA user_version = 0",
        "DELETE FROM parts",
        "UPDATE parts SET body = x'00'",
        "UPDATE workspaces SET body = '[]'",
    ],
)
def test_a_damaged_store_is_left_alone_and_work_goes_on(harm, path, monkeypatch):
    monkeypatch.setattr(Store, "_retry", lambda _: None)  # It would outlive the test.
    shutil.copy(FIXTURES / "store-v1.sqlite", path)
    if harm:
        sql(path, harm)
    else:
        path.write_bytes(b"not a database" * 99)
    before, store = path.read_bytes(), Store(path, "owner", FIRST)
    store.update(one_more_spare)
    assert store.update(one_more_spare).work.current.spare == 2
    assert store.trouble
    assert path.read_bytes() == before


def test_a_damaged_undo_step_costs_only_that_step(path):
    Store(path, "one", FIRST).update(heavier_first_order)
    sql(path, "UPDATE parts SET body = x'00' WHERE rowid > 2")
    store = Store(path, "one", FIRST)
    with pytest.raises(InputError, match="step cannot be read"):
        store.update(Workspace.undo)
    store.update(one_more_spare)
    assert (store.trouble, reopened(path).work.current.spare) == (None, 1)


def test_only_a_guests_abandoned_trial_is_forgotten(path, monkeypatch):
    visits = {
        "looked": [],
        "tuned": [one_more_spare],
        "blank": [lambda w: w.do("blank", Work(Scenario()))],
        "came back": [one_more_spare],
        "edited": [heavier_first_order, Workspace.undo],
        "saved": [lambda w: w.do("saving", w.work.save_as("Mine"))],
        "resident": [one_more_spare],
    }
    for owner, changes in visits.items():
        for change in [lambda w: w, *changes]:
            Store(path, owner, FIRST, None if owner == "resident" else is_trial).update(change)
    today = database._today()
    for days, owner in ((database.TRIAL_DAYS, "came back"), (database.TRIAL_DAYS + 1, "new")):
        monkeypatch.setattr(database, "_today", lambda days=days: today + days)
        Store(path, owner, FIRST, is_trial).load()
    for table in ("workspaces", "parts"):
        left = {owner for (owner,) in sql(path, f"SELECT owner FROM {table}")}
        assert left == {"came back", "edited", "saved", "resident"}
    assert database.Database(path).residents() == ["resident"]
