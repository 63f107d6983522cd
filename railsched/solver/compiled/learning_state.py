"""The state of a search that learns from its dead ends. It knows nothing of trains.

It works on whole-number variables. Variable x has two *ends*: 2x stands for x and 2x + 1 for −x,
so that every statement is a lower bound. A *literal* (end, value) says bound[end] ≥ value, and its
opposite is (end ^ 1, 1 − value). Variable 0 is the constant 0. There are four kinds of constraint:

- an *edge*: if its guard literal holds, then target ≥ source + offset;
- a *clause*: at least one of its literals holds;
- a *group*: no value is taken by more than `size` of its variables;
- a *merge*: a sorted sequence of variables holds the values of two others.

Each rise of a bound is an event on the trail, with its reason.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import MATRIX, NONE, VECTOR, record_of
from railsched.solver.arrays.marks import inlined

Records: TypeAlias = NDArray[Any]

# What raised a bound. An event's `cause` says which edge, clause, group or end it was.
DECIDED, PUSHED, GUARD_FAILED, CLAUSE_LEFT, CROWDED_OUT, BOTH_ABOVE, OTHER_BELOW = range(7)


EVENT = record_of("end value before previous level kind cause detail")
EDGE = record_of("source target offset guard guard_value")
# A clause's first two literals are its watches: it needs a look only when one of them fails.
WATCH = record_of("end value next")
CLAUSE = record_of("start stop levels last_used")
GROUP = record_of("start stop size values changed_from changed_to")
ROLE = record_of("is_whole whole part size other other_size")
VARIABLE = np.dtype(
    [
        ("activity", np.float64),
        *record_of("heap_place decidable group first_role last_role wish saved split").descr,
    ]
)
COUNTERS = np.dtype(
    [
        ("bump", np.float64),
        *record_of(
            "events propagated merged level heap_size clauses literals given_clauses most_learnt "
            "dead_ends restarts restart_at changed_groups steps guided"
        ).descr,
    ]
)


class Learner(NamedTuple):
    counters: Records  # One record, as `COUNTERS`.
    bound: Ints  # [end]
    root: Ints  # [end]: the bound before any decision
    last_event: Ints  # [end]: NONE if the bound is the root's
    trail: Records
    level_start: Ints  # [level]: its first event
    edges: Records  # By source.
    edges_from: Ints  # [end]: its first edge
    guarded: Ints  # Edges, by guard.
    guarded_from: Ints  # [end]: its first place in `guarded`
    clauses: Records
    watches: Records  # [2 × clause + 0 or 1]
    first_watch: Ints  # [end]: the watches that a rise of this end may make fail
    literals: Ints  # [place, end or value]: each clause's literals after its watches
    groups: Records
    members: Ints
    changed_groups: Ints
    roles: Records  # Each merge, as its whole and as each of its parts sees it.
    variables: Records
    heap: Ints  # The variables to decide, the most active first.
    needed: Ints  # [event]: while a dead end is traced, the bound that it needs from this event
    scratch: Ints  # [place, end or value]


LEARNER = Learner(
    np.zeros(1, COUNTERS), VECTOR, VECTOR, VECTOR, np.zeros(1, EVENT), VECTOR, np.zeros(1, EDGE),
    VECTOR, VECTOR, VECTOR, np.zeros(1, CLAUSE), np.zeros(1, WATCH), VECTOR, MATRIX,
    np.zeros(1, GROUP), VECTOR, VECTOR, np.zeros(1, ROLE), np.zeros(1, VARIABLE), VECTOR, VECTOR,
    MATRIX,
)  # fmt: skip


@inlined
def fails(s: Learner, end: int, value: int) -> bool:
    return bool(s.bound[end ^ 1] > -value)


@inlined
def raise_bound(s: Learner, end: int, value: int, kind: int, cause: int, detail: int) -> bool:
    """Put an event on the trail. False if it leaves no value, or the trail no room."""
    count = s.counters[0]
    event = s.trail[count["events"]]
    event["end"], event["value"], event["before"] = end, value, s.bound[end]
    event["previous"], event["level"] = s.last_event[end], count["level"]
    event["kind"], event["cause"], event["detail"] = kind, cause, detail
    s.bound[end], s.last_event[end] = value, count["events"]
    count["events"] += 1
    return bool(value + s.bound[end ^ 1] <= 0 and count["events"] < len(s.trail))


@inlined
def event_of(s: Learner, end: int, value: int) -> int:
    """The event that made this true literal true, or NONE if it holds at the root."""
    if s.root[end] >= value:
        return NONE
    event = s.last_event[end]
    while s.trail[event]["before"] >= value:
        event = s.trail[event]["previous"]
    return int(event)


@inlined
def go_back_to(s: Learner, level: int) -> None:
    count = s.counters[0]
    if count["level"] <= level:
        return
    first = s.level_start[level + 1]
    for place in range(count["events"] - 1, first - 1, -1):
        event = s.trail[place]
        end, variable = event["end"], s.variables[event["end"] >> 1]
        if variable["decidable"]:
            if s.bound[end] + s.bound[end ^ 1] == 0:
                variable["saved"] = s.bound[end & ~1]
            if variable["heap_place"] == NONE:
                count["heap_size"] += 1
                sift_up(s, end >> 1, count["heap_size"] - 1)
        s.bound[end], s.last_event[end] = event["before"], event["previous"]
    count["steps"] += count["events"] - first
    count["events"] = count["propagated"] = count["merged"] = first
    count["level"] = level


@inlined
def watch(s: Learner, place: int, end: int, value: int) -> None:
    own = s.watches[place]
    own["end"], own["value"], own["next"] = end, value, s.first_watch[end ^ 1]
    s.first_watch[end ^ 1] = place


@inlined
def sift_up(s: Learner, variable: int, place: int) -> None:
    activity = s.variables[variable]["activity"]
    while place > 0 and s.variables[s.heap[(place - 1) >> 1]]["activity"] < activity:
        s.heap[place] = s.heap[(place - 1) >> 1]
        s.variables[s.heap[place]]["heap_place"] = place
        place = (place - 1) >> 1
    s.heap[place], s.variables[variable]["heap_place"] = variable, place


@inlined
def drop_most_active(s: Learner) -> None:
    count = s.counters[0]
    s.variables[s.heap[0]]["heap_place"] = NONE
    count["heap_size"] -= 1
    size, place = count["heap_size"], 0
    if size == 0:
        return
    variable = s.heap[size]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        activity = s.variables[s.heap[child]]["activity"]
        if child + 1 < size and s.variables[s.heap[child + 1]]["activity"] > activity:
            child, activity = child + 1, s.variables[s.heap[child + 1]]["activity"]
        if activity <= s.variables[variable]["activity"]:
            break
        s.heap[place] = s.heap[child]
        s.variables[s.heap[place]]["heap_place"], place = place, child
    s.heap[place], s.variables[variable]["heap_place"] = variable, place
