import itertools
from dataclasses import replace

import pytest

from railsched import Closure, InputError, Order, Problem, Track
from railsched.io.examples import example
from railsched.model import edits
from railsched.model.generator import random_orders, random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import RUNNING_TIME
from railsched.model.workspace import Work, Workspace

LINE = replace(example("three_stations"), closures=(Closure("A", "B", 1, 2),))
AB = Track("A", "B", 1, 1, 1, 1)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: replace(AB, train_size=0), "train size"),
        (lambda: replace(AB, running_time=float("nan")), "finite"),
        (lambda: replace(AB, headway=1e300), "within"),
        (lambda: replace(AB, headway=1 / 7), "decimal places"),
        (lambda: Order("1", "A", "B", "soon"), "must be a number"),
        (lambda: Problem([AB, replace(AB, origin="C", destination="D")], []), "not connected"),
        (lambda: Problem([AB], [Order("1", "A", "Z", 0)]), "unknown station"),
        (lambda: Problem([AB], [Order("1", "A", "B", 0, wagons=10**9)]), "wagons"),
        (lambda: Problem([AB], [Order("1", "A", "B", 0, due=10**9)]), "span"),
        (lambda: Problem([AB], [Order("1", "A", "B", 1e-6, 1e6 + 1e-6, due=1e6)]), "digits"),
        (lambda: edits.add_link(LINE, "A", "C"), "A – B – C – A form a cycle"),
        (lambda: edits.rename_station(LINE, "A", " b "), "already"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_scaling_keeps_differences_and_can_be_taken_back():
    scaled = edits.set_percent(LINE, RUNNING_TIME, 35)
    assert [t.running_time * 100 for t in scaled.tracks] == [
        t.running_time * 35 for t in LINE.tracks
    ]
    assert edits.set_percent(scaled, RUNNING_TIME, 100) == LINE


def test_renaming_carries_orders_and_closures_along():
    renamed = edits.rename_station(LINE, "B", "Boden")
    assert renamed.closures[0].ends == ("A", "Boden")
    assert edits.rename_station(renamed, "Boden", "B") == LINE


def test_deleting_a_station_takes_only_its_own_orders():
    left = edits.delete_station(LINE, "B")
    assert left.orders == tuple(o for o in LINE.orders if (o.origin, o.destination) == ("A", "C"))
    with pytest.raises(InputError, match="no links"):
        _ = left.problem


def test_an_inserted_station_keeps_due_times_and_closures():
    split = edits.insert_station(LINE, "A", "B", "M")
    assert split.problem.ticks.due.tolist() == LINE.problem.ticks.due.tolist()
    assert {closure.ends for closure in split.closures} == {("A", "M"), ("M", "B")}


def test_appended_orders_get_free_ids_and_must_have_like_times():
    assert edits.append_orders(LINE, LINE.orders[:1], LINE.time_form).orders[-1].id == "1 (2)"
    with pytest.raises(InputError, match="another kind"):
        edits.append_orders(LINE, LINE.orders, example("iron_ore_line").time_form)


def test_layout_gives_each_station_its_own_place_and_no_links_cross():
    tracks = random_problem("tree", 80, 1, 1).tracks
    at = {s.name: (s.x, s.y) for s in laid_out(tracks)}
    assert len(set(at.values())) == 80
    for (a, b), (c, d) in itertools.combinations([sorted(map(at.get, t.ends)) for t in tracks], 2):
        assert a[0] != c[0] or (a[1] - c[1]) * (b[1] - d[1]) >= 0


def test_generator_is_seeded():
    def make(seed):
        return random_orders(LINE.tracks, 20, 50, pattern="to hub", hub="C", seed=seed)

    assert make(1) == make(1) != make(2)
    assert {order.destination for order in make(1)} == {"C"}


def test_undo_and_redo_cover_saved_scenarios():
    start = Workspace(Work(LINE))
    saved = start.do("saving", start.work.save_as("Plan").duplicate("Plan").rename("Plan", "Old"))
    assert [s.name for s in saved.work.saved] == ["Old", "Plan (2)"]
    assert saved.undo().work == start.work
    assert saved.undo().redo() == saved


def test_own_work_is_set_aside_until_it_is_opened_again():
    mine, other = replace(LINE, name="Mine"), replace(LINE, name="Mine", spare=1)
    away = Work(mine).open(LINE, keep=True)
    assert (away.current, away.saved) == (LINE, (replace(mine, name="Mine (set aside)"),))
    assert away.open(away.saved[0], keep=False) == Work(mine)

    both = replace(away, current=other).open(LINE, keep=True)
    assert [one.name for one in both.saved] == ["Mine (set aside)", "Mine (set aside 2)"]
    assert both.open(both.saved[1], keep=False) == replace(away, current=other)


def test_opening_leaves_saved_scenarios_as_they_are():
    work = Work(LINE).save_as("Mine")
    assert work.open(LINE, keep=True).saved == work.saved
    edited = replace(work, current=replace(work.current, spare=1))
    back = edited.open(work.current, keep=True)
    assert [(one.name, one.spare) for one in back.saved] == [("Mine", 0), ("Mine (set aside)", 1)]
