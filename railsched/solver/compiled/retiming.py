"""Turns a schedule that ignores single track into one that heeds it, with the same loads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import MATRIX, NEVER, NONE, VECTOR, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, LEGS, Legs, first_open, line_of
from railsched.solver.arrays.marks import entry_point, inner_loop


class _Trains(NamedTuple):
    """Trains are numbered track by track, in time order."""

    legs: Ints  # Sorted by train.
    first_leg: Ints  # [train]: its first place in `legs`
    train_of: Ints  # [leg]
    first_train: Ints  # [track]


@entry_point(LEGS, MATRIX, VECTOR, VECTOR)
def retime(legs: Legs, time: Ints, shake: Ints, departures: Ints) -> None:
    """Send the trains in time order. Of two that would meet, the one that can afford it waits.

    Each keeps its load and its turn on its track. What it can afford follows from the windows
    `time`, plus `shake[leg]`. Takes O(legs + trains × tracks).
    """
    trains, tracks = _trains_of(legs, departures), len(legs.tracks) - 1
    due = _last_departures(legs, trains, shake - time[BACKWARD])
    ready, awaited = np.full(len(due), -NEVER), np.zeros(len(due), np.int64)
    for leg in range(len(departures)):
        train = trains.train_of[leg]
        ready[train] = max(ready[train], time[FORWARD, leg])
        awaited[train] += legs.onward[BACKWARD, leg] != NONE
    turn, free_at, leaves = (
        trains.first_train.copy(),
        np.full(tracks, -NEVER),
        np.full(tracks, NEVER),
    )
    for _ in range(len(due)):
        track = 0
        for other in range(tracks):
            train = turn[other]
            if (
                leaves[other] == NEVER
                and train < trains.first_train[other + 1]
                and not awaited[train]
            ):
                line = line_of(legs, other, FORWARD)
                leaves[other] = first_open(line, max(ready[train], free_at[other]))
            if leaves[other] < leaves[track]:
                track = other
        other = legs.tracks[track]["opposite"]
        if other != NONE and leaves[other] < leaves[track] + legs.tracks[track]["running"]:
            other_late = leaves[track] + legs.tracks[track]["running"] - due[turn[other]]
            if other_late > max(
                leaves[other] + legs.tracks[other]["running"] - due[turn[track]], 0
            ):
                track, other = other, track
        record, moment = legs.tracks[track], leaves[track]
        for place in range(trains.first_leg[turn[track]], trains.first_leg[turn[track] + 1]):
            leg = trains.legs[place]
            departures[leg] = moment
            if legs.onward[FORWARD, leg] != NONE:
                train = trains.train_of[legs.onward[FORWARD, leg]]
                ready[train] = max(ready[train], moment + record["crossing"])
                awaited[train] -= 1
        turn[track] += 1
        free_at[track], leaves[track] = moment + record["headway"], NEVER
        if other != NONE:
            free_at[other], leaves[other] = max(free_at[other], moment + record["running"]), NEVER


@inner_loop
def _trains_of(legs: Legs, departures: Ints) -> _Trains:
    n, count = len(departures), 0
    in_turn, first_leg, train_of = (
        np.empty(n, np.int64),
        np.empty(n + 1, np.int64),
        np.empty(n, np.int64),
    )
    first_train = np.empty(len(legs.tracks), np.int64)
    for track in range(len(legs.tracks) - 1):
        start, end = legs.tracks[track]["first_leg"], legs.tracks[track + 1]["first_leg"]
        first_train[track], own = count, stable_order(departures[start:end])
        for place in range(start, end):
            leg = in_turn[place] = start + own[place - start]
            if (
                place == start
                or departures[leg] > departures[in_turn[place - 1]]
                or place - first_leg[count - 1] == legs.tracks[track]["size"]
            ):
                first_leg[count], count = place, count + 1
            train_of[leg] = count - 1
    first_leg[count], first_train[-1] = n, count
    return _Trains(in_turn, first_leg, train_of, first_train)


@inner_loop
def _last_departures(legs: Legs, trains: _Trains, closes: Ints) -> Ints:
    """When each train must leave for its wagons' sake, and for the trains that wait for it."""
    due = np.full(trains.first_train[-1], NEVER)
    for track in range(len(legs.tracks) - 2, -1, -1):
        record, last = legs.tracks[track], trains.first_train[track + 1] - 1
        for train in range(last, trains.first_train[track] - 1, -1):
            if train < last:
                due[train] = due[train + 1] - record["headway"]
            for place in range(trains.first_leg[train], trains.first_leg[train + 1]):
                leg = trains.legs[place]
                due[train] = min(due[train], closes[leg])
                if legs.onward[FORWARD, leg] != NONE:
                    onward = due[trains.train_of[legs.onward[FORWARD, leg]]]
                    due[train] = min(due[train], onward - record["crossing"])
    return due
