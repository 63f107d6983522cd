from dataclasses import replace
from fractions import Fraction

import pytest

from railsched import Closure, InputError, Order, Track
from railsched.model import edits
from railsched.model.plan import Ride
from railsched.model.scenario import ALLOWED_TIME, RUNNING_TIME, Scenario, Station
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Slot

# Order x left A at 0, ten late, and is pinned to go on from B. Order y has not left yet.
RULED = Scenario(
    stations=(Station("A"), Station("B", 150), Station("C", 300)),
    base_tracks=(Track("A", "B", 31, 50, 2, 5, single=True), Track("B", "C", 20, 30, 2, 5)),
    orders=(Order("x", "A", "C", 0), Order("y", "C", "B", 30, details=(("customer", "Mill"),))),
    closures=(Closure("A", "B", 100, 120, every=200, until=700, both=True),),
    slots=(Slot("B", "A", 0, every=60), Slot("C", "B", 40)),
    transfers=(("B", 3),),
    plan=(
        Ride("x", "A", "B", 1, 0, 41, 1, name="T1"),
        Ride("x", "B", "C", 1, 50, 70, 1, pinned=True, name="T1"),
        Ride("y", "C", "B", 1, 40, 60, 1, name="T2"),
    ),
    now=15,
)
RULED = replace(RULED, adopted=RULED.plan)


def times(scenario):
    return [(t.running_time, t.allowed_time) for t in scenario.tracks]


@pytest.fixture
def drawn():
    scenario = edits.blank()
    for name in "ABC":
        scenario = edits.add_station(scenario, name, 0, 0)
    return edits.add_link(edits.add_link(scenario, "A", "B"), "B", "C")


def test_from_blank_delta_follows_p_until_it_is_set(drawn):
    assert RUNNING_TIME.unit(drawn.time_form) == "min"
    slow = edits.set_value(drawn, "running_time", 140)
    assert times(slow) == [(140, 280)] * 4
    assert slow.shared_value(ALLOWED_TIME) == 280
    assert times(edits.set_percent(slow, RUNNING_TIME, 50)) == [(70, 140)] * 4

    one_set = edits.set_value(slow, "allowed_time", 280, [("A", "B")])
    assert times(edits.set_value(one_set, "running_time", 10)) == [(10, 280)] + [(10, 20)] * 3
    for fixed in (edits.settled(slow), edits.set_percent(slow, ALLOWED_TIME, 100)):
        assert times(edits.set_value(fixed, "running_time", 10)) == [(10, 280)] * 4


def test_delta_goes_on_following_through_other_edits(drawn):
    edited = edits.rename_station(edits.add_loops(drawn, "A", "B", 2), "B", "Boden")
    edited = edits.delete_station(edits.remove_loop(edited, "Loop 1"), "C")
    assert times(edits.set_value(edited, "running_time", 7)) == [(7, 14)] * 4


def test_a_given_delta_never_follows(drawn):
    uploaded = edits.with_network(drawn, drawn.tracks)
    grown = edits.add_link(edits.add_station(uploaded, "D", 0, 0), "C", "D")
    assert times(edits.set_value(grown, "running_time", 5)) == [(5, 60)] * 6


def test_single_track_belongs_to_the_link_and_keeps_the_scaling():
    scaled = edits.set_percent(RULED, RUNNING_TIME, 200)
    double = edits.set_single(scaled, "B", "A", False)
    assert [t.single for t in double.tracks] == [False] * 4
    assert edits.set_single(double, "A", "B", True) == scaled


def test_loops_keep_due_times_and_carry_every_rule():
    split = edits.add_loops(RULED, "A", "B", 2)
    line = [("A", "Loop 1"), ("Loop 1", "Loop 2"), ("Loop 2", "B")]
    tracks = {track.ends: track for track in split.tracks}
    assert [tracks[ends].running_time for ends in line] == [10, 10, 11]
    assert all(tracks[a, b].single and tracks[a, b].reversed() == tracks[b, a] for a, b in line)
    assert split.problem.ticks.due.tolist() == RULED.problem.ticks.due.tolist()
    assert [split.transfer_at(name) for name in ("Loop 1", "Loop 2", "B")] == [0, 0, 3]
    assert split.loops == {"Loop 1", "Loop 2"}
    assert [station.x for station in split.stations] == [0, 225, 375, 75, 150]
    assert split.closures == tuple(Closure(*ends, 100, 120, 200, 700, True) for ends in line)
    assert split.slots == (Slot("B", "Loop 2", 0, every=60), RULED.slots[1])
    assert [(r.departure, r.arrival, r.name) for r in split.plan[:3]] == [
        (0, 10, "T1"),
        (10, 30, "T1"),
        (30, 41, "T1"),
    ]
    assert split.adopted == split.plan
    assert edits.losses(RULED, split) == ""


@pytest.mark.parametrize(("transfer", "pins"), [(0, [True, True]), (5, [True, False])])
def test_a_pin_does_not_hold_past_an_inserted_station_where_the_train_must_stop(transfer, pins):
    split = edits.insert_station(replace(RULED, transfer=transfer), "B", "C", "M")
    assert [ride.pinned for ride in split.plan[1:3]] == pins


def test_a_short_link_is_split_exactly():
    short = edits.set_value(replace(RULED, plan=()), "running_time", 1)
    parts = [t.running_time for t in edits.add_loops(short, "A", "B", 2).tracks[:6:2]]
    assert sum(parts) == 1
    assert max(parts) - min(parts) <= Fraction(1, 10**6)
    with pytest.raises(InputError, match="at most 20 loops"):
        edits.add_loops(short, "A", "B", 21)


def test_removing_a_loop_undoes_adding_it():
    unplanned = replace(RULED, plan=(), adopted=(), now=None)
    back = edits.remove_loop(edits.add_loops(unplanned, "A", "B"), "Loop 1")
    assert set(back.tracks) == set(unplanned.tracks)
    assert replace(back, base_tracks=unplanned.base_tracks) == unplanned


def test_renaming_reaches_every_rule():
    renamed = edits.rename_station(RULED, "B", "Boden")
    assert "'B'" not in repr([renamed.rules, renamed.orders, renamed.tracks, renamed.adopted])
    assert renamed.problem.transfer_at("Boden") == 3
    assert edits.rename_station(renamed, "Boden", "B") == RULED


X, Y = RULED.orders
NUMBERS = RULED.time_form


@pytest.mark.parametrize(
    ("after", "lost"),
    [
        (edits.delete_link(RULED, "A", "B"), "1 closure, 1 slot and the adopted trains of 1 order"),
        (
            edits.delete_station(RULED, "B"),
            '1 order, 1 closure, 2 slots, 1 transfer time, the adopted plan and "now"',
        ),
        (edits.with_network(RULED, RULED.tracks), ""),
        (
            edits.with_network(RULED, RULED.tracks[2:]),
            "1 order, 1 closure, 1 slot and the adopted trains of 1 order",
        ),
        (edits.with_orders(RULED, [X, replace(Y, release=99, wagons=5)], NUMBERS), ""),
        (edits.with_orders(RULED, [replace(X, id="ore"), Y], NUMBERS), ""),
        (edits.with_orders(RULED, [Y], NUMBERS), "1 order and the adopted trains of 1 order"),
        (
            edits.with_orders(RULED, [replace(X, release=5), Y], NUMBERS),
            "the adopted trains of 1 order",
        ),
        (
            edits.with_orders(RULED, RULED.orders, TimeForm("clock")),
            '1 closure, 2 slots, the adopted plan and "now"',
        ),
        (edits.append_orders(RULED, [X], NUMBERS), ""),
    ],
)
def test_what_an_edit_drops_is_named_and_the_rest_is_usable(after, lost):
    assert edits.losses(RULED, after) == lost
    if len(after.tracks) == 2 * (len(after.stations) - 1):
        assert after.problem.plan == after.plan


def test_a_single_track_network_grows_by_single_links(drawn):
    def grown(scenario):
        scenario = edits.add_link(edits.add_station(scenario, "D", 0, 0), "C", "D")
        return [track.single for track in scenario.tracks[::2]]

    assert grown(edits.set_single(drawn, "B", "C", True)) == [False, True, False]
    assert grown(edits.all_single(drawn)) == [True, True, True]
