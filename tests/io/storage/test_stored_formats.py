"""The fixtures were written by released versions. They are never regenerated."""

import shutil
from dataclasses import fields, replace
from fractions import Fraction

import pytest

from railsched import Closure, InputError, Order, Track
from railsched.io.examples import example
from railsched.io.source import File
from railsched.io.storage import scenario_file
from railsched.io.storage.store import Store
from railsched.model.plan import Ride
from railsched.model.scenario import Scenario, Station
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Slot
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
    "flexible",
    2,
    Fraction(5, 2),
    (Closure("Luleå", "=B", 29_557_330, 29_557_360),),
    TimeForm("date", "%d.%m.%Y %H:%M", ((29_557_320, 60), (29_557_400, 120))),
    percents=(("headway", 150),),
)
EVERYTHING_2 = replace(
    EVERYTHING,
    base_tracks=tuple(replace(track, single=True) for track in EVERYTHING.base_tracks),
    orders=(replace(EVERYTHING.orders[0], details=(("Kund", "3/2"),)), EVERYTHING.orders[1]),
    closures=(Closure("Luleå", "=B", 29_557_330, 29_557_360, 1440, 29_560_000, both=True),),
    trains="fewest",
    max_lateness=Fraction(-1, 2),
    transfers=(("=B", Fraction(1, 3)),),
    slots=(Slot("=B", "Luleå", 29_557_400, Fraction(121, 2), 29_559_000),),
    plan=(
        Ride("007", "Luleå", "=B", 1, 29_557_320, Fraction(88_672_081, 3), 1, name="1/2"),
        Ride("8", "=B", "Luleå", 1, 29_557_400, 29_557_430, 1, pinned=True),
    ),
    adopted=(Ride("8", "=B", "Luleå", 1, 29_557_410, 29_557_440, 1),),
    now=Fraction(59_114_651, 2),
    following=(("=B", "Luleå"),),
)
OTHER = replace(EVERYTHING, name="Other", spare=0)
HISTORY = (
    Workspace(Work(OTHER))
    .do("one", Work(EVERYTHING, (OTHER,), OTHER))
    .do("two", Work(OTHER))
    .undo()
)
HISTORY_2 = (
    HISTORY.do("three", Work(EVERYTHING_2, (OTHER,), EVERYTHING_2)).do("4", Work(OTHER)).undo()
)
FIRST = Workspace(Work(example("two_stations")))
PLANNER = "58093fad53d77e6dd42966b0a18428ca"  # The cookie that store-v1-dashboard was made with.


def whole(workspace):
    """With every step of its history read."""
    sides = workspace.past, workspace.future
    return Workspace(workspace.work, *(tuple(Edit(e.label, e.opened()) for e in s) for s in sides))


@pytest.mark.parametrize(("version", "scenario"), [(1, EVERYTHING), (2, EVERYTHING_2)])
def test_a_scenario_file_of_each_version_opens_whole(version, scenario):
    content = (FIXTURES / f"scenario-v{version}.json").read_bytes()
    assert scenario_file.from_file(File("s", content)) == scenario


@pytest.mark.parametrize(("version", "workspace"), [(1, HISTORY), (2, HISTORY_2)])
def test_a_store_of_each_version_opens_whole(version, workspace, tmp_path):
    path = shutil.copy(FIXTURES / f"store-v{version}.sqlite", tmp_path / "s")
    store = Store(path, "owner", FIRST)
    assert (whole(store.load()), store.trouble) == (workspace, None)


def test_every_field_of_a_scenario_is_written():
    s = EVERYTHING_2
    for items in ([s], s.stations, s.base_tracks, s.orders, s.closures, s.slots, s.plan):
        unset = [f.name for f in fields(items[0]) if not any(getattr(i, f.name) for i in items)]
        assert unset == [], "the formats need a place for a new field, and this test a value"
    assert scenario_file.from_file(File("s", scenario_file.to_bytes(s))) == s


def test_a_newer_scenario_is_refused():
    content = scenario_file.to_bytes(EVERYTHING).replace(b'"version": 2', b'"version": 99')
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
