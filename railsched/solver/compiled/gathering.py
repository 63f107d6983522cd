"""Local search that keeps an order's wagons together, and a train's wagons through a loop.

Wagons follow another's trains. Whoever must make room for them takes their old seats, and may in
turn follow somebody. Such a chain is kept once it leaves less apart than it found.
"""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE, VECTOR
from railsched.solver.arrays.legs import BACKWARD, FORWARD, LEGS, Legs
from railsched.solver.arrays.marks import entry_point, inlined, inner_loop
from railsched.solver.compiled.regrouping import (
    beyond_loop,
    move,
    settle,
    take_back,
    train_beyond_loop,
)
from railsched.solver.compiled.roster import (
    ROSTER,
    Roster,
    draw,
    drop_train,
    open_time,
    place_from,
    ready_at,
    retime,
    with_room,
)

_CHAIN = 8  # Tries in one chain.
_DETOUR = 12  # How much more a chain may leave apart on its way.
_PATIENCE = 12  # Rounds without a gain.
_SAME_ORDER = 2  # Beside FORWARD and BACKWARD, the third way for wagons to belong together.


@entry_point(LEGS, ROSTER, VECTOR, 0, False)
def gather(legs: Legs, roster: Roster, excess: Ints, until: int, untidy: bool) -> None:
    """Rounds over all legs `until` so much work is done. Then no train waits for nothing."""
    tally, idle = roster.tally[0], 0
    while idle < _PATIENCE:
        before = tally["apart"]
        for leg in range(len(roster.leg)):
            if tally["work"] < until and not legs.stop[0]:
                _chain(roster, excess, leg)
        idle = 0 if tally["apart"] < before else idle + 1 + _PATIENCE * (tally["work"] >= until)
    for train in range(len(roster.train)):
        if roster.train[train]["runs"] and not roster.train[train]["load"]:
            tally["logged"] = 0
            drop_train(roster, train)
    hurried, until = untidy or tally["apart"] < 0, tally["work"] + until
    while hurried:
        hurried = False
        for place in range(len(roster.row)):
            train = roster.row[place]
            if roster.train[train]["runs"] and tally["work"] < until and not legs.stop[0]:
                hurried |= _hurry(roster, excess, train)


@inner_loop
def _chain(roster: Roster, excess: Ints, leg: int) -> None:
    tally, before = roster.tally[0], roster.tally[0]["apart"]
    tally["logged"] = 0
    for _ in range(_CHAIN):
        other, bond = _parted_from(roster, excess, leg)
        if other == NONE:
            break
        mark, follower, leader = tally["logged"], leg, other
        if bond != _SAME_ORDER:
            follower, leader = beyond_loop(roster, leg, bond), beyond_loop(roster, other, bond)
        if draw(roster, 2):
            follower, leader = leader, follower
        displaced = _follow_with_companions(roster, excess, follower, leader, bond)
        if tally["apart"] > before + _DETOUR or not settle(roster, mark):
            take_back(roster, excess, mark)
        elif tally["apart"] < before:
            return
        elif displaced != NONE and _parted_from(roster, excess, displaced)[0] != NONE:
            leg = displaced
    take_back(roster, excess, 0)


@inlined
def _parted_from(roster: Roster, excess: Ints, leg: int) -> tuple[int, int]:
    """A leg beside this one that it belongs with but parts from, or NONE; and their bond."""
    own = roster.leg[leg]
    if own["next"] != NONE or own["previous"] != NONE:
        other = int(own["next"] if own["next"] != NONE else own["previous"])
        for side in (FORWARD, BACKWARD):
            ours, theirs = (
                train_beyond_loop(roster, leg, side),
                train_beyond_loop(roster, other, side),
            )
            if ours != NONE and theirs != NONE and ours != theirs:
                return other, side
    if excess[own["order"]] > 0:
        for other in (leg + 1, leg - 1):
            if _train_of_sibling(roster, leg, other) not in (NONE, own["train"]):
                return other, _SAME_ORDER
    return NONE, NONE


@inlined
def _train_of_sibling(roster: Roster, leg: int, other: int) -> int:
    """NONE unless it is of the same order on the same track. Such legs lie side by side."""
    if not 0 <= other < len(roster.leg):
        return NONE
    own, sibling = roster.leg[leg], roster.leg[other]
    alike = own["order"] == sibling["order"] and own["track"] == sibling["track"]
    return int(sibling["train"]) if alike else NONE


@inlined
def _follow_with_companions(roster: Roster, excess: Ints, leg: int, leader: int, bond: int) -> int:
    """Those on its train that share its `bond` go too. Returns a leg that made room, or NONE."""
    count = 0
    for index in range(_list_load(roster, roster.leg[leg]["train"])):
        if _kin(roster, roster.lifted[index], bond) == _kin(roster, leg, bond):
            roster.lifted[count], count = roster.lifted[index], count + 1
    far, displaced = draw(roster, 4) > 0, NONE
    for index in range(count):
        if 4 * roster.tally[0]["logged"] < len(roster.log):
            made_room = _follow(roster, excess, roster.lifted[index], leader, far, count - index)
            displaced = displaced if made_room == NONE else made_room
    return displaced


@inlined
def _kin(roster: Roster, leg: int, bond: int) -> int:
    if bond == _SAME_ORDER:
        return int(roster.leg[leg]["order"])
    return train_beyond_loop(roster, leg, 1 - bond)


@inlined
def _follow(roster: Roster, excess: Ints, leg: int, leader: int, far: bool, to_come: int) -> int:
    """Take the leader's trains, both ways, as `far` as they differ or else just through loops."""
    while _differ(roster, _step(roster, leg, BACKWARD, far), _step(roster, leader, BACKWARD, far)):
        leg, leader = roster.leg[leg]["before"], roster.leg[leader]["before"]
    displaced = NONE
    while _differ(roster, leg, leader):
        old, new = roster.leg[leg]["train"], roster.leg[leader]["train"]
        if roster.train[new]["load"] >= roster.track[roster.leg[leg]["track"]]["size"]:
            onward = NONE if displaced == NONE else roster.leg[displaced]["after"]
            displaced = _to_make_room(roster, leg, leader, onward, to_come)
            if displaced == NONE:
                break
            move(roster, excess, displaced, old)
        move(roster, excess, leg, new)
        leg, leader = _step(roster, leg, FORWARD, far), _step(roster, leader, FORWARD, far)
    return displaced


@inlined
def _step(roster: Roster, leg: int, side: int, far: bool) -> int:
    if far:
        return int(roster.leg[leg]["after"] if side == FORWARD else roster.leg[leg]["before"])
    return beyond_loop(roster, leg, side)


@inlined
def _differ(roster: Roster, leg: int, other: int) -> bool:
    """Whether they take different trains of one track."""
    if leg == NONE or other == NONE:
        return False
    one, two = roster.leg[leg], roster.leg[other]
    return bool(one["track"] == two["track"] and one["train"] != two["train"])


@inlined
def _to_make_room(roster: Roster, leg: int, leader: int, onward: int, to_come: int) -> int:
    """Who leaves the leader's train for the leg's: by chance, but rather one whom that suits."""
    old, new = roster.leg[leg]["train"], roster.leg[leader]["train"]
    time, chosen, least = roster.train[old]["time"], NONE, NEVER
    other = roster.train[new]["first"]
    roster.tally[0]["work"] += 2 * roster.train[new]["load"]
    while other != NONE:
        own = roster.leg[other]
        if own["order"] != roster.leg[leg]["order"] and other != leader:
            score = draw(roster, 100) - 500 * (other == onward) + 200 * (own["closes"] < time)
            if ready_at(roster, other) > time:
                wait = ready_at(roster, other) - time
                score += int(80 * (wait / max(wait, roster.train[new]["time"] - time)))
            for sibling in (other - 1, other + 1):
                rides = _train_of_sibling(roster, other, sibling)
                score += 60 * (rides == new and to_come == 1) - 150 * (rides == old)
            if score < least:
                chosen, least = other, score
        other = own["next"]
    return chosen


@inner_loop
def _hurry(roster: Roster, excess: Ints, train: int) -> bool:
    """Its orders take earlier free places if that parts nothing, and it takes the first gap."""
    tally, own, track = roster.tally[0], roster.train[train], roster.leg[train]["track"]
    load, ready = _list_load(roster, train), -NEVER
    for index in range(load):
        leg = roster.lifted[index]
        if roster.leg[leg]["train"] == train:
            _board_earlier(roster, excess, leg)
    for index in range(_list_load(roster, train)):
        ready = max(ready, ready_at(roster, roster.lifted[index]))
    tally["logged"] = 0
    if not own["load"]:
        drop_train(roster, train)
        return True
    time, was = _first_gap(roster, train, open_time(roster, track, ready, FORWARD)), own["time"]
    if time < was:
        retime(roster, train, time)
    return bool(time < was or own["load"] < load)


@inlined
def _list_load(roster: Roster, train: int) -> int:
    """Into `lifted`, since moves and their undoing shuffle a train's own list."""
    leg = roster.train[train]["first"]
    for index in range(roster.train[train]["load"]):
        roster.lifted[index], leg = leg, roster.leg[leg]["next"]
    return int(roster.train[train]["load"])


@inlined
def _board_earlier(roster: Roster, excess: Ints, leg: int) -> None:
    tally, own = roster.tally[0], roster.leg[leg]
    old, before, since = own["train"], tally["apart"], ready_at(roster, leg)
    size = roster.track[own["track"]]["size"]
    while True:
        new = with_room(roster, own["track"], since, roster.train[old]["time"] - 1, FORWARD)
        if new == NONE:
            return
        tally["logged"], other, since = 0, roster.train[old]["first"], roster.train[new]["time"] + 1
        while other != NONE and roster.train[new]["load"] < size:
            following = roster.leg[other]["next"]
            if roster.leg[other]["order"] == own["order"] and ready_at(roster, other) < since:
                move(roster, excess, other, new)
            other = following
        if tally["apart"] <= before:
            return
        take_back(roster, excess, 0)


@inlined
def _first_gap(roster: Roster, train: int, time: int) -> int:
    """The first open time from `time` on that is clear of all other trains, or else its own."""
    track = roster.leg[train]["track"]
    lane, clear = roster.track[track], -NEVER
    while clear != time and time < roster.train[train]["time"]:
        clear = time
        time = _clear_of(roster, train, track, time, lane["headway"], lane["headway"])
        if lane["opposite"] != NONE:
            ahead = roster.track[lane["opposite"]]["running"]
            time = _clear_of(roster, train, lane["opposite"], time, ahead, lane["running"])
        time = open_time(roster, track, time, FORWARD)
    return time


@inlined
def _clear_of(roster: Roster, train: int, track: int, time: int, before: int, after: int) -> int:
    """`time`, or later if another train on `track` leaves less than so long before or after it."""
    lane, place = roster.track[track], place_from(roster, track, time - before + 1)
    place += place < lane["first"] + lane["count"] and roster.row[place] == train
    if place < lane["first"] + lane["count"]:
        leaves = roster.train[roster.row[place]]["time"]
        if leaves < time + after:
            return int(leaves + before)
    return time
