"""From departures to a roster, on which the local searches work, and back."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.compiled.reseating import LOG_PER_LEG, MOST_PUSHES, PLAIN_WEIGHT
from railsched.solver.compiled.roster import LANE, LEG, TALLY, TRAIN, Roster


def roster_of(instance: Instance, deadlines: Ints, departures: Ints, seed: int = 0) -> Roster:
    """`departures` must be valid and meet the `deadlines`; so will all that the roster becomes."""
    for legs, time, wagons in instance.open_pins:
        instance = instance.fixing(legs[departures[legs] == time][:wagons], departures)
    count = len(departures)
    roster = Roster(
        leg=_leg_records(instance, deadlines),
        train=np.zeros(count, TRAIN),
        track=_track_records(instance),
        row=np.arange(count),
        closed=instance.legs.closed,
        log=np.empty((LOG_PER_LEG * (count + MOST_PUSHES), 3), np.int64),
        lifted=np.empty(count, np.int64),
        waiting=np.empty(count, np.int64),
        pushed=np.empty((MOST_PUSHES, 3), np.int64),
        tally=np.zeros(1, TALLY),
    )
    roster.tally["random"] = 1 + (seed + 1) * 2_654_435_761 % (2**31 - 2)
    _load_trains(roster, departures)
    return roster


def departures_of(roster: Roster) -> Ints:
    departures: Ints = roster.train["time"][roster.leg["train"]]
    return departures


def _leg_records(instance: Instance, deadlines: Ints) -> np.ndarray:
    legs, leg = instance.legs, np.zeros(len(instance.order), LEG)
    leg["track"], leg["order"], leg["weight"] = legs.track, instance.order, PLAIN_WEIGHT
    leg["after"], leg["before"] = legs.onward[FORWARD], legs.onward[BACKWARD]
    opens, wagon = instance.head.copy(), np.arange(len(leg))
    closes = np.minimum(deadlines[instance.order] - instance.tail, instance.latest)
    closes = closes.clip(max=instance.horizon)
    arriving = np.flatnonzero(legs.onward[FORWARD] != NONE)
    by_track = np.split(arriving, np.searchsorted(arriving, legs.tracks["first_leg"][1:-1]))
    steps = [(own, legs.onward[FORWARD, own]) for own in by_track]
    crossings = legs.tracks["crossing"].tolist()
    for (own, after), crossing in zip(steps, crossings, strict=False):
        opens[after], wagon[after] = np.maximum(opens[after], opens[own] + crossing), wagon[own]
    for (own, after), crossing in reversed(list(zip(steps, crossings, strict=False))):
        closes[own] = np.minimum(closes[own], closes[after] - crossing)
    leg["opens"], leg["closes"], leg["wagon"] = opens, closes, wagon
    return leg


def _track_records(instance: Instance) -> np.ndarray:
    table, track = instance.legs.tracks, np.zeros(instance.track_count, LANE)
    for name in "limit", "size", "headway", "crossing", "running", "opposite", "first_closure":
        track[name] = table[name][:-1]
    track["first"], track["last_closure"] = table["first_leg"][:-1], table["first_closure"][1:]
    track["step"], track["least"] = track["limit"], fullest(instance)
    track["loop"] = ends_at_loop(instance)
    return track


def ends_at_loop(instance: Instance) -> list[bool]:
    problem = instance.problem
    loops = problem.loops_in(problem.graph)
    return [problem.tracks[track].destination in loops for track in instance.problem_track]


def fullest(instance: Instance) -> Ints:
    """Each track's number of trains if they are as full as can be."""
    table = instance.legs.tracks
    trains: Ints = -(-np.diff(table["first_leg"]) // table["size"][:-1])
    return trains


def _load_trains(roster: Roster, departures: Ints) -> None:
    leg, train, track, index = roster.leg, roster.train, roster.leg["track"], roster.row
    in_turn = np.lexsort((departures, track))
    times, first = departures[in_turn], roster.track["first"][track]
    new_time = (index == first) | (np.diff(times, prepend=times[0]) != 0)
    # With no headway, several trains leave at one moment.
    leads = (index - np.maximum.accumulate(index * new_time)) % roster.track["size"][track] == 0
    counted = np.cumsum(leads)
    number = first + counted - counted[first]
    leg["train"][in_turn] = number
    leg["previous"][in_turn] = np.where(leads, NONE, np.roll(in_turn, 1))
    leg["next"][in_turn] = np.where(np.roll(leads, -1), NONE, np.roll(in_turn, -1))
    train["first"], running = NONE, number[leads]
    train["first"][running], train["time"][running] = in_turn[leads], times[leads]
    train["load"], train["runs"][running] = np.bincount(number, minlength=len(leg)), 1
    roster.track["count"], roster.tally["trains"] = np.bincount(track[leads]), len(running)
