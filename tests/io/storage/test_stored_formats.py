"""The fixtures were written by released versions. They are never regenerated."""

import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

import pytest

from railsched import Closure, InputError, Order, Track
from railsched.io.examples import example
from railsched.io.source import File
from railsched.io.storage import scenario_file
from railsched.io.storage.store import Store
from railsched.model.scenario import Scenario, Station
from railsched.model.timeform import TimeForm
from railsched.model.workspace import Work, Workspace
from tests.reference import FIXTURES

EVERYTHING = Scenario(
    "Every field",
    (Station("Luleå", 1.5, -2), Station("=B", 150, 0), Station("Apart", 9, 80)),
    (Track("Luleå", "=B", Fraction(91, 3), 45, 2, 10, 1), Track("=B", "Luleå", 30, 45, 3, 0)),
    (
        Order("007", "Luleå", "=B", 29_557_320, Fraction(3, 2), 2, 29_557_500),
        Order("8", "=B", "Luleå", 29_557_400),
    ),
    (Closure("Luleå", "=B", 29_557_330, 29_557_360),),
    "flexible",
    2,
    Fraction(5, 2),
    (("headway", 150),),
    TimeForm("date", "%d.%m.%Y %H:%M", ((29_557_320, 60), (29_557_400, 120))),
)
OTHER = replace(EVERYTHING, name="Other", spare=0)
HISTORY = (
    Workspace(Work(OTHER))
    .do("one", Work(EVERYTHING, (OTHER,), OTHER))
    .do("two", Work(OTHER))
    .undo()
)
FIRST = Workspace(Work(example("two_stations")))


def one_more_spare(workspace):
    current = workspace.work.current
    return workspace.do("spare", Work(replace(current, spare=current.spare + 1)))


def test_scenario_version_1_opens_whole():
    assert (
        scenario_file.from_file(File("s", (FIXTURES / "scenario-v1.json").read_bytes()))
        == EVERYTHING
    )


def test_store_version_1_opens_whole(tmp_path):
    store = Store(shutil.copy(FIXTURES / "store-v1.sqlite", tmp_path / "s"), "owner", FIRST)
    assert (store.load(), store.trouble) == (HISTORY, None)


def test_a_newer_scenario_is_refused():
    content = scenario_file.to_bytes(EVERYTHING).replace(b'"version": 1', b'"version": 99')
    with pytest.raises(InputError, match="s.json: .*newer railsched"):
        scenario_file.from_file(File("s.json", content))


def test_owners_are_apart_and_tabs_lose_no_edit(tmp_path):
    tabs = [Store(tmp_path / "s", "one", FIRST) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda tab: [tab.update(one_more_spare) for _ in range(30)], tabs))
    assert Store(tmp_path / "s", "one", FIRST).load().work.current.spare == 120
    assert Store(tmp_path / "s", "two", FIRST).load() == FIRST
    with closing(sqlite3.connect(tmp_path / "s")) as database:
        assert database.execute("SELECT count(*) FROM parts").fetchone() == (102,)


def test_overlapping_runs_of_one_tab_lose_no_edit(tmp_path):
    def edit_slowly(workspace):
        time.sleep(0.001)
        return one_more_spare(workspace)

    (tmp_path / "file").touch()
    for path in (tmp_path / "s", tmp_path / "file" / "unwritable"):
        store = Store(path, "one", FIRST)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(store.update, [edit_slowly] * 40))
        assert store.load().work.current.spare == 40


def test_a_refused_edit_changes_nothing(tmp_path):
    store = Store(tmp_path / "s", "one", FIRST)
    with pytest.raises(InputError):
        store.update(lambda w: w.do("bad", Work(replace(w.work.current, spare=-1))))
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
def test_a_damaged_store_is_left_alone_and_work_goes_on(harm, tmp_path):
    path = shutil.copy(FIXTURES / "store-v1.sqlite", tmp_path / "s")
    if harm:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute(harm)
    else:
        path.write_bytes(b"not a database" * 99)
    before, store = path.read_bytes(), Store(path, "owner", FIRST)
    store.update(one_more_spare)
    assert store.update(one_more_spare).work.current.spare == 2
    assert store.trouble
    assert path.read_bytes() == before


def test_an_unwritable_place_gives_a_working_store(tmp_path):
    (tmp_path / "file").touch()
    store = Store(tmp_path / "file" / "s", "one", FIRST)
    assert store.update(one_more_spare).work.current.spare == 1
    assert store.trouble
