"""Finds seats for wagons that have lost theirs, by force where there are no free ones.

Force moves a train, adds one or takes another wagon's seat. It is kept if the wagons that it
leaves without seats weigh no more than the one that it serves. A wagon gains weight whenever it
needs force, so the trains settle around the wagons that are hard to serve.
"""

from __future__ import annotations

from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.arrays.marks import inlined
from railsched.solver.compiled.roster import (
    Roster,
    add_train,
    alight,
    board,
    draw,
    drop_emptied,
    needed_by,
    open_time,
    place_from,
    ready_at,
    retime,
    suits,
    undo,
    with_room,
)

PLAIN_WEIGHT = 100  # Of a wagon that has always found seats, and of a train.
MOST_PUSHES = 32
LOG_PER_LEG = 16  # One step logs less than half of this, and none starts beyond a quarter.
_GAIN = 30
_STEPS = 50
_EITHER_WAY = 2


@inlined
def lift(roster: Roster, wagon: int) -> None:
    """Take the wagon off all its trains."""
    tally, leg = roster.tally[0], wagon
    while leg != NONE:
        if roster.leg[leg]["train"] != NONE:
            alight(roster, leg)
        leg = roster.leg[leg]["after"]
    roster.lifted[tally["lifted"]] = wagon
    tally["lifted"] += 1


@inlined
def send_at(roster: Roster, train: int, time: int) -> bool:
    """Move the train, push others out of its way, and lift the wagons that this does not suit."""
    tally, pushed = roster.tally[0], roster.pushed
    pushed[0, 0], pushed[0, 1], pushed[0, 2] = train, _EITHER_WAY, time
    for turn in range(MOST_PUSHES):
        if turn == 0:
            tally["pushed"] = 1
        elif turn == tally["pushed"]:
            return bool(2 * tally["logged"] < len(roster.log))
        train, time = pushed[turn, 0], pushed[turn, 2]
        retime(roster, train, time)
        leg = roster.train[train]["first"]
        tally["work"] += roster.train[train]["load"]
        while leg != NONE:
            following = roster.leg[leg]["next"]
            if not suits(roster, leg, time):
                lift(roster, roster.leg[leg]["wagon"])
            leg = following
        if not _list_those_in_the_way(roster, train, pushed[turn, 1]):
            break
    return False


@inlined
def _list_those_in_the_way(roster: Roster, train: int, direction: int) -> bool:
    """They go on in the train's own direction, which keeps pushes from going to and fro."""
    tally, time, track = roster.tally[0], roster.train[train]["time"], roster.leg[train]["track"]
    own = roster.track[track]
    before = after = own["headway"]
    for opposing in range(1 + (own["opposite"] != NONE)):
        if opposing:
            track = own["opposite"]
            before, after = roster.track[track]["running"], own["running"]
        place = place_from(roster, track, time - before + 1)
        while place < roster.track[track]["first"] + roster.track[track]["count"]:
            other, place = roster.row[place], place + 1
            leaves = roster.train[other]["time"]
            if leaves >= time + after:
                break
            if other == train:
                continue
            if tally["pushed"] == MOST_PUSHES:
                return False
            side = direction
            if side == _EITHER_WAY:
                side = FORWARD if time + after - leaves <= leaves - time + before else BACKWARD
            clear = time + after if side == FORWARD else time - before
            push = roster.pushed[tally["pushed"]]
            push[0], push[1], push[2] = other, side, open_time(roster, track, clear, side)
            tally["pushed"] += 1
    return True


@inlined
def mend(roster: Roster, most_trains: int) -> bool:
    """Seat all lifted wagons within a few steps. On failure the caller must undo everything."""
    tally = roster.tally[0]
    tally["waiting"] = 0
    wagon, worth, mark = NONE, NEVER, 0
    for _ in range(_STEPS):
        waiting = tally["waiting"]
        if worth >= 0 and _seat_lifted(roster, worth):
            drop_emptied(roster, mark)
        else:
            undo(roster, mark)
            roster.waiting[waiting], tally["waiting"] = wagon, waiting + 1
        if tally["waiting"] == 0:
            return True
        if 4 * tally["logged"] > len(roster.log):
            break
        chosen = draw(roster, tally["waiting"])
        tally["waiting"] -= 1
        wagon, roster.waiting[chosen] = roster.waiting[chosen], roster.waiting[tally["waiting"]]
        mark, trains, tally["lifted"] = tally["logged"], tally["trains"], 0
        if _seat_by_force(roster, wagon, most_trains):
            worth = roster.leg[wagon]["weight"] - PLAIN_WEIGHT * (tally["trains"] - trains)
        else:
            worth = -1
        if worth < 0 or tally["lifted"]:
            roster.leg[wagon]["weight"] += _GAIN
    return False


@inlined
def _seat_lifted(roster: Roster, worth: int) -> bool:
    """Those that find no free seats wait. False as soon as they weigh more than `worth`."""
    tally = roster.tally[0]
    for heavy in (True, False):
        for index in range(tally["lifted"]):
            wagon = roster.lifted[index]
            weight = roster.leg[wagon]["weight"]
            if (weight > PLAIN_WEIGHT) == heavy and not _seat_freely(roster, wagon):
                worth -= weight
                if worth < 0:
                    return False
                roster.waiting[tally["waiting"]] = wagon
                tally["waiting"] += 1
    return True


@inlined
def _seat_freely(roster: Roster, wagon: int) -> bool:
    """On the earliest trains with room up to a random station, and on the latest from there."""
    mark, leg, last, hops = roster.tally[0]["logged"], wagon, wagon, 0
    while leg != NONE:
        own = roster.leg[leg]
        train = with_room(roster, own["track"], ready_at(roster, leg), own["closes"], FORWARD)
        if train == NONE:
            for entry in range(mark, roster.tally[0]["logged"]):
                alight(roster, roster.log[entry, 1])
            roster.tally[0]["logged"] = mark
            return False
        board(roster, leg, train)
        last, leg, hops = leg, own["after"], hops + 1
    for _ in range(draw(roster, hops + 1)):
        own = roster.leg[last]
        alight(roster, last)
        latest = needed_by(roster, last)
        board(roster, last, with_room(roster, own["track"], own["opens"], latest, BACKWARD))
        last = own["before"]
    return True


@inlined
def _seat_by_force(roster: Roster, wagon: int, most_trains: int) -> bool:
    """Seat it from both ends of its route inwards, so that any force falls where they meet."""
    first, last, hops, between = wagon, wagon, 1, 0
    while roster.leg[last]["after"] != NONE:
        between += roster.track[roster.leg[last]["track"]]["crossing"]
        last, hops = roster.leg[last]["after"], hops + 1
    from_start = draw(roster, hops)
    for left in range(hops - 1, -1, -1):
        earliest, latest = ready_at(roster, first), needed_by(roster, last)
        side = draw(roster, 2) if left == 0 else int(draw(roster, left) >= from_start)
        if side == FORWARD:
            leg, latest = first, min(latest - between, roster.leg[first]["closes"])
            between -= roster.track[roster.leg[first]["track"]]["crossing"]
            first, from_start = roster.leg[first]["after"], from_start - 1
        else:
            leg, earliest = last, max(earliest + between, roster.leg[last]["opens"])
            last = roster.leg[last]["before"]
            between -= roster.track[roster.leg[last]["track"]]["crossing"] if left else 0
        track = roster.leg[leg]["track"]
        train = with_room(roster, track, earliest, latest, side)
        if train == NONE:
            train = _make_room(roster, track, earliest, latest, most_trains)
        if train == NONE:
            return False
        board(roster, leg, train)
    return True


@inlined
def _make_room(roster: Roster, track: int, earliest: int, latest: int, most_trains: int) -> int:
    """A train in that time with a free seat, made in one of four ways at random; or NONE."""
    earliest = open_time(roster, track, earliest, FORWARD)
    latest = open_time(roster, track, latest, BACKWARD)
    if earliest > latest:
        return NONE
    lane, row = roster.track[track], roster.row
    start, end = place_from(roster, track, earliest), place_from(roster, track, latest + 1)
    take_seat = 50 * (start < end)
    delay = 10 * (start > lane["first"] and _within_reach(roster, row[start - 1], earliest))
    advance = 10 * (end < lane["first"] + lane["count"] and _within_reach(roster, row[end], latest))
    add = int(roster.tally[0]["trains"] < most_trains and lane["count"] < lane["limit"])
    if take_seat + delay + advance + add == 0:
        return NONE
    choice = draw(roster, take_seat + delay + advance + add)
    if choice < take_seat:
        train = int(row[start + draw(roster, end - start)])
    else:
        if choice < take_seat + delay:
            train, time = row[start - 1], earliest
        elif choice < take_seat + delay + advance:
            train, time = row[end], latest
        else:
            time = _roomy_time(roster, track, earliest, latest)
            train = add_train(roster, track, time)
        if not send_at(roster, train, time) or roster.train[train]["time"] != time:
            return NONE
    if roster.train[train]["load"] == lane["size"]:
        lift(roster, _light_wagon(roster, train))
    return train


@inlined
def _within_reach(roster: Roster, train: int, time: int) -> bool:
    """Whether the move is shorter than the window of a wagon aboard."""
    if roster.train[train]["first"] == NONE:
        return True
    leg = roster.leg[roster.train[train]["first"]]
    return bool(abs(roster.train[train]["time"] - time) <= leg["closes"] - leg["opens"])


@inlined
def _roomy_time(roster: Roster, track: int, earliest: int, latest: int) -> int:
    """A random open time, a headway from its neighbours if their gap allows."""
    lane, time = roster.track[track], earliest + draw(roster, latest - earliest + 1)
    place, low, high = place_from(roster, track, time), earliest, latest
    if place > lane["first"]:
        low = max(low, roster.train[roster.row[place - 1]]["time"] + lane["headway"])
    if place < lane["first"] + lane["count"]:
        high = min(high, roster.train[roster.row[place]]["time"] - lane["headway"])
    if low <= high:
        time = low + draw(roster, high - low + 1)
    return open_time(roster, track, time, FORWARD)


@inlined
def _light_wagon(roster: Roster, train: int) -> int:
    leg, lightest, least = roster.train[train]["first"], NONE, NEVER
    roster.tally[0]["work"] += roster.train[train]["load"]
    while leg != NONE:
        wagon = roster.leg[leg]["wagon"]
        weight = roster.leg[wagon]["weight"] * (64 + draw(roster, 64))
        if weight < least:
            lightest, least = wagon, weight
        leg = roster.leg[leg]["next"]
    return lightest
