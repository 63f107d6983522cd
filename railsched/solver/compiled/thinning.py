"""Local search for fewer trains: passes over whole tracks, and small upsets that are mended."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, LEGS, Legs, Line, line_of
from railsched.solver.arrays.marks import entry_point, inlined, inner_loop
from railsched.solver.compiled.opposing import line_against
from railsched.solver.compiled.reseating import PLAIN_WEIGHT, lift, mend, send_at
from railsched.solver.compiled.roster import (
    ROSTER,
    Roster,
    add_train,
    alight,
    board,
    draw,
    drop_train,
    needed_by,
    open_time,
    place_of,
    ready_at,
    suits,
    undo,
)
from railsched.solver.paper.algorithm1_state import Wagons
from railsched.solver.paper.each_track import depart

PASS_FORWARD, PASS_BACKWARD, DESCEND, WANDER = range(4)
_STRETCH = 120  # Trains. With free places to share out, Algorithm 1 is far from linear in them.
_PASS_SHARE = 6  # A pass drops at most one train in so many, to leave other tracks some slack.
_MOST_TRIES = 9
_FORGETTING = 24  # A wagon's extra weight loses one part in so many, for each upset a train.


@entry_point(LEGS, ROSTER, 0, 0)
def thin(legs: Legs, roster: Roster, method: int, until: int) -> None:
    """One pass, or upsets `until` so much work is done. The roster is valid after a stop too.

    A pass sends each track's trains as early, or as late, as the next tracks allow, with some
    fewer if it can; a long track goes stretch by stretch. An upset is kept if it can be mended with
    no more trains than there were; to WANDER allows one more now and then.
    """
    tally, tracks, turn, passed = roster.tally[0], len(roster.track), 0, 0
    in_pass = method < DESCEND
    while not legs.stop[0] and (turn < tracks if in_pass else tally["work"] < until):
        tally["logged"] = tally["lifted"] = 0
        most_trains = tally["trains"] + (method == WANDER and draw(roster, 20) == 0)
        if in_pass:
            track, side = turn if method == PASS_FORWARD else tracks - 1 - turn, method
            lane = roster.track[track]
            length = min(lane["count"] - passed, _STRETCH)
            start = lane["first"] + (passed if side == FORWARD else lane["count"] - passed - length)
            end, fewer = start + length, min(lane["step"], 1 + length // _PASS_SHARE)
        else:
            _forget_a_little(roster)
            train = _light_train(roster)
            track, side, kind = roster.leg[train]["track"], draw(roster, 2), draw(roster, 10)
            lane, length = roster.track[track], 2 << draw(roster, 5)
            start = max(lane["first"], place_of(roster, train) - draw(roster, length))
            end = min(start + length, lane["first"] + lane["count"])
            fewer = int(draw(roster, 3) > 0)
        fewer, trains = min(fewer, lane["count"] - lane["least"]), lane["count"]
        if in_pass or kind < 3:
            done = _rerun(legs, roster, track, start, end, fewer, side, not in_pass)
        else:
            done = _empty(roster, train) if kind < 5 else _move(roster, train)
        if in_pass:
            lane["step"] = 2 * fewer + 1 if done else fewer // 3
            if done or not fewer:
                passed += length + lane["count"] - trains
                turn, passed = (turn + 1, 0) if passed == lane["count"] else (turn, passed)
        elif not (done and mend(roster, most_trains)):
            undo(roster, 0)


@inlined
def _forget_a_little(roster: Roster) -> None:
    tally = roster.tally[0]
    tally["episodes"] += 1
    tally["work"] += 10 + len(roster.track) // 8
    if tally["episodes"] >= tally["trains"]:
        tally["episodes"] = 0
        for index in range(len(roster.leg)):
            extra = roster.leg[index]["weight"] - PLAIN_WEIGHT
            roster.leg[index]["weight"] = PLAIN_WEIGHT + extra * (_FORGETTING - 1) // _FORGETTING


@inlined
def _light_train(roster: Roster) -> int:
    """The lighter of two at random."""
    lightest = NONE
    for _ in range(2):
        number, track = draw(roster, roster.tally[0]["trains"]), 0
        while number >= roster.track[track]["count"]:
            number, track = number - roster.track[track]["count"], track + 1
        train = roster.row[roster.track[track]["first"] + number]
        if lightest == NONE or roster.train[train]["load"] < roster.train[lightest]["load"]:
            lightest = train
    return lightest


@inlined
def _empty(roster: Roster, train: int) -> bool:
    while roster.train[train]["first"] != NONE:
        lift(roster, roster.leg[roster.train[train]["first"]]["wagon"])
    drop_train(roster, train)
    return True


@inlined
def _move(roster: Roster, train: int) -> bool:
    """To a random time between its neighbours that suits some wagon aboard."""
    leg, place = roster.train[train]["first"], place_of(roster, train)
    for _ in range(draw(roster, roster.train[train]["load"])):
        leg = roster.leg[leg]["next"]
    track = roster.leg[leg]["track"]
    lane, low, high = roster.track[track], roster.leg[leg]["opens"], roster.leg[leg]["closes"]
    if place > lane["first"]:
        low = max(low, roster.train[roster.row[place - 1]]["time"])
    if place + 1 < lane["first"] + lane["count"]:
        high = min(high, roster.train[roster.row[place + 1]]["time"])
    time = open_time(roster, track, low + draw(roster, high - low + 1), FORWARD)
    return send_at(roster, train, time)


@inner_loop
def _rerun(
    legs: Legs, roster: Roster, track: int, start: int, end: int, fewer: int, side: int, free: bool
) -> bool:
    """Replace the trains at the places `start` to before `end` by Algorithm 1's, with `fewer`.

    It keeps to the wagons' connections. If it is `free`, it breaks them by as little as it must,
    and lifts those wagons. False if nothing has changed.
    """
    riders = _riders(roster, start, end)
    line = _line(legs, roster, track, side, end - start - fewer)
    if len(riders) > line.limit * line.size:
        return False
    count = len(riders)
    opens, closes, times = np.empty(count, np.int64), np.empty(count, np.int64), riders.copy()
    # The widest windows come first, which tells at once whether there is any hope.
    miss, both_ends = NEVER if free else 0, draw(roster, 5)
    for tries in range(_MOST_TRIES + 1):
        early = miss if miss == NEVER else miss * both_ends // 4
        _fill_windows(roster, riders, start, end, side, early, miss, opens, closes)
        roster.tally[0]["work"] += 20 + 3 * count
        wagons = Wagons(opens, closes, stable_order(opens), stable_order(closes))
        solved = depart(line, wagons, times, legs.stop)
        if solved and miss != NEVER:
            break
        if not solved and (miss == NEVER or not free or tries == _MOST_TRIES):
            return False
        miss = 0 if miss == NEVER else 2 * miss + 1 + draw(roster, 2 + line.headway // 5)
    _replace_trains(roster, start, end, riders, times, stable_order(times), side)
    return True


@inner_loop
def _riders(roster: Roster, start: int, end: int) -> Ints:
    count = 0
    for place in range(start, end):
        count += roster.train[roster.row[place]]["load"]
    riders = np.empty(count, np.int64)
    for place in range(start, end):
        leg = roster.train[roster.row[place]]["first"]
        while leg != NONE:
            count -= 1
            riders[count], leg = leg, roster.leg[leg]["next"]
    return riders


@inner_loop
def _line(legs: Legs, roster: Roster, track: int, side: int, limit: int) -> Line:
    """The track with so many trains, and closed for the opposing trains of a single link."""
    line, opposite = line_of(legs, track, side), roster.track[track]["opposite"]
    if opposite != NONE:
        other = roster.track[opposite]
        times = np.empty(other["count"], np.int64)
        for i in range(len(times)):
            times[i] = (1 - 2 * side) * roster.train[roster.row[other["first"] + i]]["time"]
        roster.tally[0]["work"] += (len(times) + len(line.closed_from)) // 4
        line = line_against(legs, track, side, times, times)
    return Line(line.size, line.headway, limit, line.closed_from, line.closed_to)


@inlined
def _fill_windows(
    roster: Roster,
    riders: Ints,
    start: int,
    end: int,
    side: int,
    early: int,
    late: int,
    opens: Ints,
    closes: Ints,
) -> None:
    """As the side sees them: between the other trains, and so much wider than the connections."""
    lane, low, high = roster.track[roster.leg[riders[0]]["track"]], -NEVER, NEVER
    if start > lane["first"]:
        low = roster.train[roster.row[start - 1]]["time"] + lane["headway"]
    if end < lane["first"] + lane["count"]:
        high = roster.train[roster.row[end]]["time"] - lane["headway"]
    if side == BACKWARD:
        early, late = late, early
    for i in range(len(riders)):
        leg = riders[i]
        first = max(low, roster.leg[leg]["opens"], ready_at(roster, leg) - early)
        last = min(high, roster.leg[leg]["closes"], needed_by(roster, leg) + late)
        opens[i], closes[i] = (first, last) if side == FORWARD else (-last, -first)


@inlined
def _replace_trains(
    roster: Roster, start: int, end: int, riders: Ints, times: Ints, in_turn: Ints, side: int
) -> None:
    track, train = roster.leg[riders[0]]["track"], NONE
    for leg in riders:
        alight(roster, leg)
    for place in range(end - 1, start - 1, -1):
        drop_train(roster, roster.row[place])
    for turn in range(len(riders)):
        i = in_turn[turn if side == FORWARD else len(riders) - 1 - turn]
        time = (1 - 2 * side) * times[i]
        if (
            train == NONE
            or roster.train[train]["time"] != time
            or roster.train[train]["load"] == roster.track[track]["size"]
        ):
            train = add_train(roster, track, time)
        board(roster, riders[i], train)
    for leg in riders:
        if not suits(roster, leg, roster.train[roster.leg[leg]["train"]]["time"]):
            lift(roster, roster.leg[leg]["wagon"])
