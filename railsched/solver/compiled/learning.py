"""The search of a `Learner`: decide, propagate, and learn a clause from each dead end.

This is lazy clause generation (Ohrimenko, Stuckey and Codish 2009). What is learnt outlasts
restarts, and stays true when bounds are tightened for a lower target.
"""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE, VECTOR, stable_order
from railsched.solver.arrays.marks import entry_point, inlined, inner_loop
from railsched.solver.compiled.learning_propagation import explain, propagate
from railsched.solver.compiled.learning_state import (
    CLAUSE_LEFT,
    DECIDED,
    LEARNER,
    Learner,
    drop_most_active,
    event_of,
    fails,
    go_back_to,
    raise_bound,
    sift_up,
    watch,
)

UNDECIDED, SOLVED, IMPOSSIBLE, OUT_OF_ROOM = range(4)

_STEPS_PER_WORK = 40
_RESTART_UNIT = 60  # Dead ends.
_FORGETTING = 0.95  # How fast a variable's part in dead ends fades.
_ALWAYS_KEPT = 3  # Learnt clauses that span no more decision levels than this.


@entry_point(LEARNER, VECTOR, 0, VECTOR, VECTOR)
def search_and_learn(s: Learner, floor: Ints, until: int, work: Ints, stop: Ints) -> int:
    """Go on, with no bound below `floor[end]`, to an answer or until `work[0]` reaches `until`.

    After SOLVED, every variable at its lower bound meets all constraints.
    """
    count = s.counters[0]
    if not _apply_floor(s, floor):
        return IMPOSSIBLE
    outcome, marks = UNDECIDED, np.zeros(len(s.level_start), np.int64)
    in_clause = np.full(len(s.bound), NONE)
    while (
        outcome == UNDECIDED and work[0] + count["steps"] // _STEPS_PER_WORK < until and not stop[0]
    ):
        if not propagate(s):
            if count["events"] == len(s.trail):
                outcome = OUT_OF_ROOM
            elif count["level"] == 0 or not _learn(s, marks, in_clause):
                outcome = IMPOSSIBLE
        elif count["level"] == 0 and count["events"] > 0:
            _settle_root(s)
        elif count["dead_ends"] >= count["restart_at"] or _is_full(s):
            outcome = _restart(s)
        elif not _decide(s):
            outcome = SOLVED
        if count["events"] == len(s.trail):
            outcome = OUT_OF_ROOM
    work[0] += count["steps"] // _STEPS_PER_WORK + 1
    count["steps"] = 0
    return outcome


@inner_loop
def _apply_floor(s: Learner, floor: Ints) -> bool:
    for end in range(len(floor)):
        if floor[end] > s.root[end]:
            go_back_to(s, 0)
            if floor[end] > s.bound[end] and not raise_bound(s, end, floor[end], DECIDED, 0, 0):
                return False
    return True


@inner_loop
def _settle_root(s: Learner) -> None:
    for place in range(s.counters[0]["events"]):
        end = s.trail[place]["end"]
        s.root[end], s.last_event[end] = s.bound[end], NONE
    s.counters[0]["events"] = s.counters[0]["propagated"] = s.counters[0]["merged"] = 0


@inlined
def _decide(s: Learner) -> bool:
    """Narrow the most active variable towards its saved value. False if all are fixed."""
    count = s.counters[0]
    while count["heap_size"] and s.bound[2 * s.heap[0]] + s.bound[2 * s.heap[0] + 1] == 0:
        count["steps"] += 8
        drop_most_active(s)
    if count["heap_size"] == 0:
        return False
    end, variable = 2 * s.heap[0], s.variables[s.heap[0]]
    low, high, split = s.bound[end], -s.bound[end + 1], variable["split"]
    if not low < split <= high:
        split = max(min(variable["saved"], high), low + 1)
    count["level"] += 1
    s.level_start[count["level"]] = count["events"]
    if variable["saved"] >= split:
        raise_bound(s, end, split, DECIDED, 0, 0)
    else:
        raise_bound(s, end + 1, 1 - split, DECIDED, 0, 0)
    return True


@inner_loop
def _learn(s: Learner, marks: Ints, in_clause: Ints) -> bool:
    """Trace the dead end back until one event of its level is left, and forbid what remains.

    `marks[level]` counts the events that are needed there. False if the root itself is to blame.
    """
    count = s.counters[0]
    count["dead_ends"] += 1
    place = count["events"] - 1
    end = s.trail[place]["end"]
    _need(s, end ^ 1, s.bound[end ^ 1], marks)
    needed = 1 - s.bound[end ^ 1]
    while True:
        for i in range(explain(s, place, needed)):
            _need(s, s.scratch[i, 0], s.scratch[i, 1], marks)
        place -= 1
        while place >= 0 and s.needed[place] == -NEVER:
            place -= 1
        if place < 0:
            return False
        if marks[s.trail[place]["level"]] == 1:
            break
        needed, s.needed[place] = s.needed[place], -NEVER
        marks[s.trail[place]["level"]] -= 1

    events, size = np.empty(place + 1, np.int64), 0
    count["steps"] += place >> 3
    for event in range(place, -1, -1):
        if s.needed[event] != -NEVER:
            marks[s.trail[event]["level"]] = 0
            if in_clause[s.trail[event]["end"]] == NONE:  # Otherwise a higher bound implies it.
                in_clause[s.trail[event]["end"]], events[size], size = event, event, size + 1
            else:
                s.needed[event] = -NEVER
    _add_clause(s, events[:size], in_clause)
    count["bump"] /= _FORGETTING
    if count["bump"] > 1e100:
        for variable in range(len(s.variables)):
            s.variables[variable]["activity"] *= 1e-100
        count["bump"] *= 1e-100
    return True


@inlined
def _need(s: Learner, end: int, value: int, marks: Ints) -> None:
    event = event_of(s, end, value)
    s.counters[0]["steps"] += 4
    if event == NONE:
        return
    if s.needed[event] == -NEVER:
        marks[s.trail[event]["level"]] += 1
        variable = s.variables[end >> 1]
        variable["activity"] += s.counters[0]["bump"]
        variable["split"] = 1 - value if end & 1 else value
        if variable["heap_place"] != NONE:
            sift_up(s, end >> 1, variable["heap_place"])
    s.needed[event] = max(s.needed[event], value)


@inner_loop
def _add_clause(s: Learner, events: Ints, in_clause: Ints) -> None:
    """Forbid these events' needed bounds together, and go back to where that settles the first."""
    count, kept, size, levels = s.counters[0], np.empty((len(events), 3), np.int64), 0, 0
    for i in range(len(events)):
        if i == 0 or not _is_implied(s, events[i], in_clause):
            event = s.trail[events[i]]
            kept[size, 0], kept[size, 1] = event["end"] ^ 1, 1 - s.needed[events[i]]
            kept[size, 2] = event["level"]
            levels += size == 0 or kept[size - 1, 2] != event["level"]
            size += 1
    for i in range(len(events)):
        s.needed[events[i]], in_clause[s.trail[events[i]]["end"]] = -NEVER, NONE
    go_back_to(s, kept[1, 2] if size > 1 else 0)
    index = count["clauses"]
    if size > 1:
        clause = s.clauses[index]
        clause["start"], clause["stop"] = count["literals"], count["literals"] + size - 2
        clause["levels"], clause["last_used"] = levels, count["dead_ends"]
        for i in range(size):
            if i < 2:
                watch(s, 2 * index + i, kept[i, 0], kept[i, 1])
            else:
                s.literals[clause["start"] + i - 2, 0] = kept[i, 0]
                s.literals[clause["start"] + i - 2, 1] = kept[i, 1]
        count["clauses"], count["literals"] = index + 1, clause["stop"]
    raise_bound(s, kept[0, 0], kept[0, 1], CLAUSE_LEFT, index, 0)


@inlined
def _is_implied(s: Learner, place: int, in_clause: Ints) -> bool:
    """Whether this event's reasons all follow from earlier literals of the clause."""
    if s.trail[place]["kind"] == DECIDED:
        return False
    for i in range(explain(s, place, s.needed[place])):
        end, value = s.scratch[i, 0], s.scratch[i, 1]
        other = in_clause[end]
        if s.root[end] < value and not (NONE < other < place and s.needed[other] >= value):
            return False
    return True


@inlined
def _is_full(s: Learner) -> bool:
    count = s.counters[0]
    return bool(
        count["clauses"] + _RESTART_UNIT > len(s.clauses) or 2 * count["literals"] > len(s.literals)
    )


@inner_loop
def _restart(s: Learner) -> int:
    count = s.counters[0]
    go_back_to(s, 0)
    count["restarts"] += 1
    count["restart_at"] = count["dead_ends"] + _RESTART_UNIT * luby(count["restarts"])
    if count["guided"]:
        for variable in range(len(s.variables)):
            s.variables[variable]["saved"] = s.variables[variable]["wish"]
    if count["clauses"] - count["given_clauses"] > count["most_learnt"] or _is_full(s):
        _forget(s)
    return OUT_OF_ROOM if _is_full(s) else UNDECIDED


@inlined
def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …: restart lengths that are never far from the best fixed choice."""
    while True:
        half = 1
        while 2 * half <= index:
            half *= 2
        if index == 2 * half - 1:
            return half
        index -= half - 1


@inner_loop
def _forget(s: Learner) -> None:
    """Drop the half of the learnt clauses that was used longest ago, and any the root meets."""
    count = s.counters[0]
    given, total = count["given_clauses"], count["clauses"]
    used = np.empty(total - given, np.int64)
    for i in range(len(used)):
        used[i] = s.clauses[given + i]["last_used"]
    since = used[stable_order(used)[len(used) // 2]] if len(used) else 0
    count["most_learnt"] += count["most_learnt"] // 16
    count["clauses"] = count["literals"] = count["given_clauses"] = 0
    s.first_watch[:] = NONE
    for index in range(total):
        old, one, two = s.clauses[index], s.watches[2 * index], s.watches[2 * index + 1]
        start, stop, levels, last_used = old["start"], old["stop"], old["levels"], old["last_used"]
        if levels > _ALWAYS_KEPT and last_used < since:
            continue
        if s.bound[one["end"]] >= one["value"] or s.bound[two["end"]] >= two["value"]:
            continue
        new = s.clauses[count["clauses"]]
        new["start"], new["levels"], new["last_used"] = count["literals"], levels, last_used
        for i in range(start, stop):
            if not fails(s, s.literals[i, 0], s.literals[i, 1]):
                s.literals[count["literals"], 0] = s.literals[i, 0]
                s.literals[count["literals"], 1] = s.literals[i, 1]
                count["literals"] += 1
        new["stop"] = count["literals"]
        watch(s, 2 * count["clauses"], one["end"], one["value"])
        watch(s, 2 * count["clauses"] + 1, two["end"], two["value"])
        count["clauses"] += 1
        count["given_clauses"] += index < given
