"""Moves wagons between a roster's trains, which keep their sequence and wait for their new loads.

The tally's `apart` is what the moves are to lower. It rises with each split order, with each
further train that an order rides, and with each pair of trains that a wagon links at a loop.
"""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.arrays.marks import inlined
from railsched.solver.compiled.roster import (
    BOARDED,
    RETIMED,
    Roster,
    link,
    note,
    open_time,
    ready_at,
    unlink,
)

_SPLIT_ORDER, _LINK_AT_LOOP = 3, 5  # A further train counts 1.
_MOST_RETIMED = 400


@inlined
def beyond_loop(roster: Roster, leg: int, side: int) -> int:
    """The wagon's next leg, or from BACKWARD its last, if a passing loop lies between; or NONE."""
    own = roster.leg[leg]
    beyond = int(own["after"] if side == FORWARD else own["before"])
    if beyond == NONE:
        return NONE
    arriving = leg if side == FORWARD else beyond
    return beyond if roster.track[roster.leg[arriving]["track"]]["loop"] else NONE


@inlined
def train_beyond_loop(roster: Roster, leg: int, side: int) -> int:
    beyond = beyond_loop(roster, leg, side)
    return NONE if beyond == NONE else int(roster.leg[beyond]["train"])


@inlined
def move(roster: Roster, excess: Ints, leg: int, train: int) -> None:
    """`excess[order]` counts the trains that it rides beyond the fewest that would hold it."""
    note(roster, BOARDED, leg, roster.leg[leg]["train"])
    _reseat(roster, excess, leg, train)


@inlined
def take_back(roster: Roster, excess: Ints, mark: int) -> None:
    """Undo `move` and `settle`, back to when the log had `mark` entries."""
    for entry in range(roster.tally[0]["logged"] - 1, mark - 1, -1):
        subject, value = roster.log[entry, 1], roster.log[entry, 2]
        if roster.log[entry, 0] == RETIMED:
            roster.train[subject]["time"] = value
        else:
            _reseat(roster, excess, subject, value)
    roster.tally[0]["logged"] = mark


@inlined
def _reseat(roster: Roster, excess: Ints, leg: int, train: int) -> None:
    _count(roster, excess, leg, -1)
    unlink(roster, leg)
    link(roster, leg, train)
    _count(roster, excess, leg, 1)


@inlined
def _count(roster: Roster, excess: Ints, leg: int, sign: int) -> None:
    """Add to `apart`, or take from it, whatever this leg shares with no other on its train."""
    tally, order, train = roster.tally[0], roster.leg[leg]["order"], roster.leg[leg]["train"]
    goes, comes = train_beyond_loop(roster, leg, FORWARD), train_beyond_loop(roster, leg, BACKWARD)
    alone, other = True, roster.train[train]["first"]
    while other != NONE and (alone or goes != NONE or comes != NONE):
        if other != leg:
            alone = alone and roster.leg[other]["order"] != order
            if goes != NONE and train_beyond_loop(roster, other, FORWARD) == goes:
                goes = NONE
            if comes != NONE and train_beyond_loop(roster, other, BACKWARD) == comes:
                comes = NONE
        other = roster.leg[other]["next"]
        tally["work"] += 1
    tally["apart"] += sign * _LINK_AT_LOOP * (int(goes != NONE) + int(comes != NONE))
    if alone:
        was_split = int(excess[order] > 0)
        excess[order] += sign
        tally["apart"] += sign + _SPLIT_ORDER * (int(excess[order] > 0) - was_split)


@inlined
def settle(roster: Roster, mark: int) -> bool:
    """After the moves since `mark`, send each train as soon as its load and those ahead allow.

    False if a wagon would miss its deadline, or if the changes spread too far.
    """
    tally, fine = roster.tally[0], True
    tally["waiting"] = 0
    for entry in range(mark, tally["logged"]):
        own = roster.leg[roster.log[entry, 1]]
        _queue(roster, roster.log[entry, 2])
        _queue(roster, own["train"])
        if own["after"] != NONE:
            _queue(roster, roster.leg[own["after"]]["train"])
    done = 0
    while done < tally["waiting"]:
        train, done = roster.waiting[done % len(roster.waiting)], done + 1
        roster.train[train]["queued"] = 0
        fine = fine and done < _MOST_RETIMED and 2 * tally["logged"] < len(roster.log)
        fine = fine and _send_soonest(roster, train)
    return fine


@inlined
def _queue(roster: Roster, train: int) -> None:
    if train != NONE and not roster.train[train]["queued"]:
        roster.train[train]["queued"] = 1
        roster.waiting[roster.tally[0]["waiting"] % len(roster.waiting)] = train
        roster.tally[0]["waiting"] += 1


@inlined
def _send_soonest(roster: Roster, train: int) -> bool:
    """Trains are numbered in time order here. An emptied one keeps its place in the sequence."""
    own, track = roster.train[train], roster.leg[train]["track"]
    lane, leg = roster.track[track], own["first"]
    time, latest = -NEVER if own["load"] else own["time"], NEVER
    if train > lane["first"]:
        time = max(time, roster.train[train - 1]["time"] + lane["headway"])
    if own["waits_for"] != NONE:
        running = roster.track[lane["opposite"]]["running"]
        time = max(time, roster.train[own["waits_for"]]["time"] + running)
    while leg != NONE:
        time, latest = max(time, ready_at(roster, leg)), min(latest, roster.leg[leg]["closes"])
        leg = roster.leg[leg]["next"]
    time = open_time(roster, track, time, FORWARD)
    roster.tally[0]["work"] += 2 + own["load"]
    if time > latest or time == own["time"]:
        return bool(time <= latest)
    note(roster, RETIMED, train, own["time"])
    own["time"], leg = time, own["first"]
    if train + 1 < lane["first"] + lane["count"]:
        _queue(roster, train + 1)
    _queue(roster, own["holds_up"])
    while leg != NONE:
        if roster.leg[leg]["after"] != NONE:
            _queue(roster, roster.leg[roster.leg[leg]["after"]]["train"])
        leg = roster.leg[leg]["next"]
    return True
