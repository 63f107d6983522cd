"""The fixtures were written by released versions. They are never regenerated."""

import shutil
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
from railsched.model.workspace import Edit, Work, Workspace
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
PLANNER = "58093fad53d77e6dd42966b0a18428ca"  # The cookie that store-v1-dashboard was made with.


def whole(workspace):
    """With every step of its history read."""
    sides = workspace.past, workspace.future
    return Workspace(workspace.work, *(tuple(Edit(e.label, e.opened()) for e in s) for s in sides))


def test_scenario_version_1_opens_whole():
    assert (
        scenario_file.from_file(File("s", (FIXTURES / "scenario-v1.json").read_bytes()))
        == EVERYTHING
    )


def test_store_version_1_opens_whole(tmp_path):
    store = Store(shutil.copy(FIXTURES / "store-v1.sqlite", tmp_path / "s"), "owner", FIRST)
    assert (whole(store.load()), store.trouble) == (HISTORY, None)


def test_a_newer_scenario_is_refused():
    content = scenario_file.to_bytes(EVERYTHING).replace(b'"version": 1', b'"version": 99')
    with pytest.raises(InputError, match="s.json: .*newer railsched"):
        scenario_file.from_file(File("s.json", content))


def test_a_store_from_the_released_dashboard_outlasts_an_edit(tmp_path):
    path = shutil.copy(FIXTURES / "store-v1-dashboard.sqlite", tmp_path / "s")
    before = whole(Store(path, PLANNER, FIRST).load())
    assert [saved.name for saved in before.work.saved] == ["Week 13", "Short trains"]
    assert [s.tracks[0].train_size for s in (*before.work.saved, before.work.baseline)] == [2, 1, 2]
    assert (len(before.past), before.redo().work.current.trains) == (5, "flexible")
    Store(path, PLANNER, FIRST).update(Workspace.undo)
    assert whole(Store(path, PLANNER, FIRST).load()) == before.undo()
