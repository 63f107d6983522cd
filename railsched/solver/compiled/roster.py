"""A schedule as trains with their loads, for local search. Every change is logged for `undo`.

A wagon is named by its first leg. A track's trains take their numbers from the range of its legs,
and its part of `row` lists those that run, in time order, and then the unused numbers.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import CUBE, MATRIX, NONE, VECTOR, count_up_to, record_of
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.arrays.marks import inlined

# `before` and `after` are the same wagon's other legs; `previous` and `next` link a train's load.
# `weight`, on a first leg, says how hard the wagon has been to seat.
LEG = record_of("track before after opens closes train previous next wagon order weight")
# On single track it `waits_for` the last opposing train before it, and `holds_up` the next.
TRAIN = record_of("time load first runs waits_for holds_up queued")
# `first` starts its range of legs. It has `count` trains, needs `least`, and may have `limit`.
# `step` is how many the next pass tries to drop. `loop`: it ends at a passing loop.
LANE = record_of(
    "first count least limit size headway crossing running opposite first_closure last_closure "
    "step loop"
)
TALLY = record_of("trains logged lifted waiting pushed random work episodes apart")

BOARDED, ALIGHTED, RETIMED, ADDED, DROPPED = range(5)


class Roster(NamedTuple):
    leg: NDArray[Any]
    train: NDArray[Any]
    track: NDArray[Any]
    row: Ints
    closed: Ints  # As in `Legs`.
    log: Ints  # Rows of a kind of change and two numbers.
    lifted: Ints  # Wagons just taken off their trains.
    waiting: Ints  # Wagons for which no free seats were found.
    pushed: Ints  # Rows of a train that may be in others' way, and the direction it moved in.
    tally: NDArray[Any]  # One record.


ROSTER = Roster(  # For entry points.
    np.zeros(1, LEG),
    np.zeros(1, TRAIN),
    np.zeros(1, LANE),
    VECTOR,
    CUBE,
    MATRIX,
    VECTOR,
    VECTOR,
    MATRIX,
    np.zeros(1, TALLY),
)


@inlined
def draw(roster: Roster, choices: int) -> int:
    """A random number below `choices`, by Lehmer's method, which is the same compiled or not."""
    tally = roster.tally[0]
    tally["random"] = tally["random"] * 48271 % 2147483647
    return int(tally["random"] * min(choices, 1 << 31) >> 31)


@inlined
def place_from(roster: Roster, track: int, time: int) -> int:
    """The place in `row` of the track's first train at `time` or later."""
    low = int(roster.track[track]["first"])
    high = low + roster.track[track]["count"]
    roster.tally[0]["work"] += 1
    while low < high:
        middle = (low + high) >> 1
        if roster.train[roster.row[middle]]["time"] < time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def place_of(roster: Roster, train: int) -> int:
    place = place_from(roster, roster.leg[train]["track"], roster.train[train]["time"])
    while roster.row[place] != train:
        place += 1
    return place


@inlined
def with_room(roster: Roster, track: int, earliest: int, latest: int, side: int) -> int:
    """The first train in that time with a free seat, or from BACKWARD the last; else NONE."""
    lane, step = roster.track[track], 1 - 2 * side
    place = place_from(roster, track, earliest if side == FORWARD else latest + 1) - side
    while lane["first"] <= place < lane["first"] + lane["count"]:
        train = roster.train[roster.row[place]]
        if not earliest <= train["time"] <= latest:
            break
        if train["load"] < lane["size"]:
            return int(roster.row[place])
        place += step
    return NONE


@inlined
def open_time(roster: Roster, track: int, time: int, side: int) -> int:
    """The nearest time that no closure forbids: from `time` on or, from BACKWARD, up to it."""
    lane, sign = roster.track[track], 1 - 2 * side
    first = lane["first_closure"]
    passed = count_up_to(roster.closed[side, 0, first : lane["last_closure"]], sign * time)
    if passed == 0:
        return time
    return int(sign * max(sign * time, roster.closed[side, 1, first + passed - 1] + 1))


@inlined
def ready_at(roster: Roster, leg: int) -> int:
    """The leg's earliest departure, given the wagon's train before."""
    own = roster.leg[leg]
    if own["before"] == NONE or roster.leg[own["before"]]["train"] == NONE:
        return int(own["opens"])
    before = roster.leg[own["before"]]
    arrives = roster.train[before["train"]]["time"] + roster.track[before["track"]]["crossing"]
    return int(max(own["opens"], arrives))


@inlined
def needed_by(roster: Roster, leg: int) -> int:
    """The leg's latest departure, given the wagon's train after."""
    own = roster.leg[leg]
    if own["after"] == NONE or roster.leg[own["after"]]["train"] == NONE:
        return int(own["closes"])
    leaves = roster.train[roster.leg[own["after"]]["train"]]["time"]
    return int(min(own["closes"], leaves - roster.track[own["track"]]["crossing"]))


@inlined
def suits(roster: Roster, leg: int, time: int) -> bool:
    return ready_at(roster, leg) <= time <= needed_by(roster, leg)


@inlined
def board(roster: Roster, leg: int, train: int) -> None:
    link(roster, leg, train)
    note(roster, BOARDED, leg, train)


@inlined
def alight(roster: Roster, leg: int) -> None:
    note(roster, ALIGHTED, leg, roster.leg[leg]["train"])
    unlink(roster, leg)


@inlined
def retime(roster: Roster, train: int, time: int) -> None:
    note(roster, RETIMED, train, roster.train[train]["time"])
    _set_time(roster, train, time)


@inlined
def add_train(roster: Roster, track: int, time: int) -> int:
    train = _enter(roster, track, time)
    note(roster, ADDED, train, 0)
    return train


@inlined
def drop_train(roster: Roster, train: int) -> None:
    note(roster, DROPPED, train, roster.train[train]["time"])
    _leave(roster, train)


@inlined
def drop_emptied(roster: Roster, mark: int) -> None:
    """Drop the trains that have become empty since the log had `mark` entries."""
    for entry in range(mark, roster.tally[0]["logged"]):
        if roster.log[entry, 0] == ALIGHTED:
            train = roster.train[roster.log[entry, 2]]
            if train["runs"] and not train["load"]:
                drop_train(roster, roster.log[entry, 2])


@inlined
def undo(roster: Roster, mark: int) -> None:
    """Go back to when the log had `mark` entries."""
    for entry in range(roster.tally[0]["logged"] - 1, mark - 1, -1):
        kind, subject, value = roster.log[entry, 0], roster.log[entry, 1], roster.log[entry, 2]
        if kind == BOARDED:
            unlink(roster, subject)
        elif kind == ALIGHTED:
            link(roster, subject, value)
        elif kind == RETIMED:
            _set_time(roster, subject, value)
        elif kind == ADDED:
            _leave(roster, subject)
        else:  # The number that was given up last is the next to be used.
            _enter(roster, roster.leg[subject]["track"], value)
    roster.tally[0]["logged"] = mark


@inlined
def note(roster: Roster, kind: int, subject: int, value: int) -> None:
    entry = roster.tally[0]["logged"]
    roster.log[entry, 0], roster.log[entry, 1], roster.log[entry, 2] = kind, subject, value
    roster.tally[0]["logged"] = entry + 1


@inlined
def link(roster: Roster, leg: int, train: int) -> None:
    own, carrier = roster.leg[leg], roster.train[train]
    own["train"], own["previous"], own["next"] = train, NONE, carrier["first"]
    if carrier["first"] != NONE:
        roster.leg[carrier["first"]]["previous"] = leg
    carrier["first"] = leg
    carrier["load"] += 1


@inlined
def unlink(roster: Roster, leg: int) -> None:
    own = roster.leg[leg]
    carrier = roster.train[own["train"]]
    if own["previous"] == NONE:
        carrier["first"] = own["next"]
    else:
        roster.leg[own["previous"]]["next"] = own["next"]
    if own["next"] != NONE:
        roster.leg[own["next"]]["previous"] = own["previous"]
    carrier["load"] -= 1
    own["train"] = NONE


@inlined
def _set_time(roster: Roster, train: int, time: int) -> None:
    old, new = place_of(roster, train), place_from(roster, roster.leg[train]["track"], time)
    _shift(roster.row, old, new - (new > old))
    roster.train[train]["time"] = time


@inlined
def _enter(roster: Roster, track: int, time: int) -> int:
    lane = roster.track[track]
    train = int(roster.row[lane["first"] + lane["count"]])
    _shift(roster.row, lane["first"] + lane["count"], place_from(roster, track, time))
    roster.train[train]["time"], roster.train[train]["runs"] = time, 1
    lane["count"] += 1
    roster.tally[0]["trains"] += 1
    return train


@inlined
def _leave(roster: Roster, train: int) -> None:
    lane = roster.track[roster.leg[train]["track"]]
    _shift(roster.row, place_of(roster, train), lane["first"] + lane["count"] - 1)
    roster.train[train]["runs"] = 0
    lane["count"] -= 1
    roster.tally[0]["trains"] -= 1


@inlined
def _shift(row: Ints, old: int, new: int) -> None:
    """Move one entry to another place; those between close up."""
    # Plain loops over slices compile to block moves, which matters on a track of 20,000 trains.
    moved, between = row[old], row[min(old, new) : max(old, new) + 1]
    if new > old:
        for i in range(len(between) - 1):
            between[i] = between[i + 1]
    else:
        for i in range(len(between) - 1, 0, -1):
            between[np.uint64(i)] = between[np.uint64(i - 1)]
    row[new] = moved
