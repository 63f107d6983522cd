"""What follows from a `Learner`'s latest events, and for each event, why it followed."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.arrays.marks import inlined, inner_loop
from railsched.solver.compiled.learning_merges import explain_merge, follow_merges
from railsched.solver.compiled.learning_state import (
    CLAUSE_LEFT,
    CROWDED_OUT,
    GUARD_FAILED,
    PUSHED,
    Learner,
    event_of,
    fails,
    raise_bound,
    watch,
)

_LOOK_BACK = 48  # Values. A longer run that is filled is left to the clauses to find.


@inner_loop
def propagate(s: Learner) -> bool:
    """Raise bounds until nothing moves. False at a dead end, whose event is the last."""
    count = s.counters[0]
    while True:
        if not _follow_events(s):
            return False
        while count["merged"] < count["events"] == count["propagated"]:
            count["merged"] += 1
            if not follow_merges(s, count["merged"] - 1):
                return False
        if count["propagated"] < count["events"]:
            continue
        if count["changed_groups"] == 0:
            return True
        count["changed_groups"] -= 1
        if not _close_filled_runs(s, s.changed_groups[count["changed_groups"]]):
            return False


@inlined
def _follow_events(s: Learner) -> bool:
    count = s.counters[0]
    while count["propagated"] < count["events"]:
        event = s.trail[count["propagated"]]
        end, before, value = event["end"], event["before"], event["value"]
        count["propagated"] += 1
        if not _look_at_clauses(s, end, before, value):
            return False
        count["steps"] += 4 + s.guarded_from[end + 1] - s.guarded_from[end]
        for place in range(s.guarded_from[end], s.guarded_from[end + 1]):
            index = s.guarded[place]
            if before < s.edges[index]["guard_value"] <= value and not _follow_edge(s, index):
                return False
        if s.bound[end] == value:  # Otherwise a later event does this.
            count["steps"] += s.edges_from[end + 1] - s.edges_from[end]
            for index in range(s.edges_from[end], s.edges_from[end + 1]):
                if not _follow_edge(s, index):
                    return False
            if s.variables[end >> 1]["group"] != NONE:
                mark_changed(s, end >> 1)
    return True


@inlined
def mark_changed(s: Learner, variable: int) -> None:
    count, index = s.counters[0], s.variables[variable]["group"]
    group, low, high = s.groups[index], s.bound[2 * variable], -s.bound[2 * variable + 1]
    if group["changed_from"] == NEVER:
        s.changed_groups[count["changed_groups"]] = index
        count["changed_groups"] += 1
        group["changed_from"], group["changed_to"] = high, low
    group["changed_from"] = min(group["changed_from"], high)
    group["changed_to"] = max(group["changed_to"], low)


@inlined
def _follow_edge(s: Learner, index: int) -> bool:
    edge = s.edges[index]
    target, reached = edge["target"], s.bound[edge["source"]] + edge["offset"]
    if reached <= s.bound[target]:
        return True
    guard, value = edge["guard"], edge["guard_value"]
    if s.bound[guard] >= value:
        return raise_bound(s, target, reached, PUSHED, index, 0)
    if reached + s.bound[target ^ 1] <= 0 or fails(s, guard, value):
        return True
    # Any source bound from `least` on would do as the reason; one that the root meets is best.
    least, most = 1 - s.bound[target ^ 1] - edge["offset"], s.bound[edge["source"]]
    enough = 1 - s.root[target ^ 1] - edge["offset"]
    if s.root[edge["source"]] >= least:
        enough = s.root[edge["source"]]
    elif enough > most:
        enough = (least + most) >> 1
    return raise_bound(s, guard ^ 1, 1 - value, GUARD_FAILED, index, enough)


@inlined
def _look_at_clauses(s: Learner, end: int, before: int, value: int) -> bool:
    """Find another watch for each that has just failed, or else make the clause's last one true."""
    count, previous, place = s.counters[0], NONE, s.first_watch[end]
    while place != NONE:
        own, other = s.watches[place], s.watches[place ^ 1]
        following, moved = own["next"], False
        count["steps"] += 2
        if before <= -own["value"] < value and s.bound[other["end"]] < other["value"]:
            clause = s.clauses[place >> 1]
            for i in range(clause["start"], clause["stop"]):
                count["steps"] += 1
                new_end, new_value = s.literals[i, 0], s.literals[i, 1]
                if not fails(s, new_end, new_value):
                    s.literals[i, 0], s.literals[i, 1] = own["end"], own["value"]
                    if previous == NONE:
                        s.first_watch[end] = following
                    else:
                        s.watches[previous]["next"] = following
                    watch(s, place, new_end, new_value)
                    moved = True
                    break
            if not moved and not raise_bound(
                s, other["end"], other["value"], CLAUSE_LEFT, place >> 1, 0
            ):
                return False
        previous, place = previous if moved else place, following
    return True


@inner_loop
def _close_filled_runs(s: Learner, index: int) -> bool:
    """A run of values that is filled by the variables confined to it is closed to all others."""
    group = s.groups[index]
    first = max(group["changed_from"] - _LOOK_BACK, 0)
    last = min(group["changed_to"] + _LOOK_BACK, group["values"] - 1)
    ends_from, starts_to = group["changed_from"] - first, group["changed_to"] - first
    group["changed_from"], width = NEVER, last - first + 1
    members = s.members[group["start"] : group["stop"]]
    work = np.full((6, max(width, 0)), NONE)
    ending, starting, up_from, up_to, down_from, down_to = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
    )
    chain = np.empty(len(members), np.int64)
    for i in range(len(members)):
        low, high = s.bound[2 * members[i]] - first, -s.bound[2 * members[i] + 1] - first
        if low >= 0 and high < width:
            chain[i], ending[high] = ending[high], i
    starting[:], filled = 0, False
    for b in range(width):
        i = ending[b]
        while i != NONE:
            starting[s.bound[2 * members[i]] - first] += 1
            i = chain[i]
        if b < ends_from or ending[b] == NONE:
            continue
        room, covered = 0, b + 1
        s.counters[0]["steps"] += min(b, _LOOK_BACK) >> 2
        for a in range(b, max(b - _LOOK_BACK, 0) - 1, -1):
            room += group["size"] - starting[a]
            if room < 0:
                end = 2 * members[_confined(s, members, first + a, first + b)]
                return raise_bound(s, end, first + b + 1, CROWDED_OUT, index, first + a)
            if room == 0 and a <= starts_to:
                filled = True
                for value in range(a, covered):
                    up_from[value], up_to[value] = a, b
                for value in range(a, b + 1):
                    if down_from[value] == NONE or a < down_from[value]:
                        down_from[value], down_to[value] = a, b
                covered = a
    s.counters[0]["steps"] += len(members)
    for i in range(len(members) if filled else 0):
        end = 2 * members[i]
        low, high = s.bound[end] - first, -s.bound[end + 1] - first
        if 0 <= low < width and NONE < up_to[low] < high:
            raise_bound(s, end, first + up_to[low] + 1, CROWDED_OUT, index, first + up_from[low])
        elif 0 <= high < width and down_from[high] > max(low, NONE):
            a, b = first + down_from[high], first + down_to[high]
            raise_bound(s, end + 1, 1 - a, CROWDED_OUT, index, -b)
        if s.counters[0]["events"] == len(s.trail):
            return False
    return True


@inlined
def _confined(s: Learner, members: Ints, a: int, b: int) -> int:
    for i in range(len(members)):
        if s.bound[2 * members[i]] >= a and -s.bound[2 * members[i] + 1] <= b:
            return i
    return NONE


@inlined
def explain(s: Learner, place: int, needed: int) -> int:
    """Put in `scratch` the literals that gave the event's bound up to `needed`; count them."""
    event, reasons = s.trail[place], s.scratch
    end, kind, cause = event["end"], event["kind"], event["cause"]
    if kind in (PUSHED, GUARD_FAILED):
        edge = s.edges[cause]
        reasons[0, 0] = edge["source"]
        if kind == PUSHED:
            reasons[0, 1] = needed - edge["offset"]
            reasons[1, 0], reasons[1, 1] = edge["guard"], edge["guard_value"]
        else:
            reasons[0, 1] = event["detail"]
            reasons[1, 0], reasons[1, 1] = edge["target"] ^ 1, 1 - event["detail"] - edge["offset"]
        return 2
    if kind == CLAUSE_LEFT:
        clause = s.clauses[cause]
        clause["last_used"] = s.counters[0]["dead_ends"]
        failed = s.watches[2 * cause + (s.watches[2 * cause]["end"] == end)]
        reasons[0, 0], reasons[0, 1] = failed["end"] ^ 1, 1 - failed["value"]
        for i in range(clause["stop"] - clause["start"]):
            reasons[i + 1, 0] = s.literals[clause["start"] + i, 0] ^ 1
            reasons[i + 1, 1] = 1 - s.literals[clause["start"] + i, 1]
        return int(clause["stop"] - clause["start"] + 1)
    if kind == CROWDED_OUT:
        return _explain_filled_run(s, place)
    return explain_merge(s, place, needed)


@inlined
def _explain_filled_run(s: Learner, place: int) -> int:
    """The variable had reached the run's first value, and enough others were confined to it."""
    event, reasons, size = s.trail[place], s.scratch, 1
    end, group, a, b = event["end"], s.groups[event["cause"]], event["detail"], event["value"] - 1
    reasons[0, 0], reasons[0, 1], wanted = end, a, group["size"] * (b - a + 1)
    s.counters[0]["steps"] += group["stop"] - group["start"]
    for i in range(group["start"], group["stop"]):
        low = 2 * s.members[i] + (end & 1)
        if low != end and s.bound[low] >= a and s.bound[low ^ 1] >= -b:
            since = max(event_of(s, low, a), event_of(s, low ^ 1, -b))
            if since == NONE:
                wanted -= 1
            elif since < place:
                reasons[size, 0], reasons[size, 1] = low, a
                reasons[size + 1, 0], reasons[size + 1, 1] = low ^ 1, -b
                size += 2
    return int(min(size, 1 + 2 * max(wanted, 0)))
