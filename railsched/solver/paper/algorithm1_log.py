"""What Algorithm 1 did, for the walkthrough. With `no_log()` nothing is written.

A log has rows (event, train, a, b). Row 0 counts the events, also those that found no room.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.marks import inlined, inner_loop
from railsched.solver.paper.algorithm1_state import Progress, Wagons

SENT = 1  # a: its departure; b: why it left no earlier
LOADED = 2  # a: a wagon
MISSED = 3  # a: the wagon; b: the train's earliest departure
CROWDED = 4  # a: a wagon of the crowd that is on this train
HELD = 5  # a: until when; b: the train that was too late, if this one is held by counting

FOR_WAGON, FOR_HEADWAY, FOR_FILLING, FOR_URGENT, FOR_CLOSURE = range(5)


@inner_loop
def no_log() -> Ints:
    return np.empty((0, 4), np.int64)


@inlined
def note(log: Ints, event: int, train: int, a: int, b: int) -> None:
    if len(log):
        log[0, 0] += 1
        row = log[0, 0]
        if row < len(log):
            log[row, 0], log[row, 1], log[row, 2], log[row, 3] = event, train, a, b


@inlined
def note_sent(log: Ints, wagons: Wagons, progress: Progress, m: int, reason: int) -> None:
    if len(log):
        note(log, SENT, m, progress.leaves[m], reason)
        _note_load(log, LOADED, wagons, progress, m)


@inlined
def note_missed(log: Ints, wagons: Wagons, progress: Progress, m: int, missed: int, s: int) -> None:
    """Train m has missed a wagon, and the trains after s are full of others as urgent."""
    if len(log):
        note(log, MISSED, m, missed, progress.leaves[m])
        for train in range(m - 1, s, -1):
            _note_load(log, CROWDED, wagons, progress, train)


@inlined
def _note_load(log: Ints, event: int, wagons: Wagons, progress: Progress, train: int) -> None:
    for place in range(progress.loaded_before[train], progress.loaded_before[train + 1]):
        note(log, event, train, wagons.by_urgency[progress.cargo[place]], 0)
