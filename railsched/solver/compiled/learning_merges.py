"""A `Learner`'s merges: one sorted sequence of variables holds just the values of two others.

With P the whole, A and B its parts, and places counted from 0, two rules say it all:

- P[i + j] ≥ min(A[i], B[j]), since only i + j values can lie below both;
- P[i + j] ≤ max(A[i], B[j − 1]), so A[i] ≥ P[i + j] once B[j − 1] is known to lie below that.

Read from the far end, with the values negated, the same rules move the upper bounds. They count
as a sum would, yet each step has only two reasons, which keeps the learnt clauses short.
"""

from __future__ import annotations

from typing import Any

from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.marks import inlined
from railsched.solver.compiled.learning_state import BOTH_ABOVE, OTHER_BELOW, Learner, raise_bound


@inlined
def follow_merges(s: Learner, place: int) -> bool:
    """Apply the rules that this event bears on. The sequences' bounds must be in order."""
    event = s.trail[place]
    end, variable = event["end"], s.variables[event["end"] >> 1]
    for index in range(variable["first_role"], variable["last_role"]):
        role = s.roles[index]
        s.counters[0]["steps"] += 10
        if role["is_whole"]:
            if s.bound[end] == event["value"] and not _raise_part(s, role, end):
                return False
        elif not (
            _raise_whole(s, role, end, event["before"], event["value"])
            and _raise_other_part(s, role, end, event["before"], event["value"])
        ):
            return False
    return True


@inlined
def _first(start: int, size: int, side: int) -> int:
    """The end at a sequence's place 0 on this side. Each next place is `2 - 4 * side` further."""
    return 2 * (start + (size - 1) * side) + side


@inlined
def _count_up_to(s: Learner, first: int, step: int, size: int, value: int) -> int:
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if s.bound[first + middle * step] <= value:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _raise_whole(s: Learner, role: Any, end: int, before: int, value: int) -> bool:
    side, step, size = end & 1, 2 - 4 * (end & 1), role["other_size"]
    other = _first(role["other"], size, side)
    whole = (
        _first(role["whole"], size + role["size"], side)
        + end
        - _first(role["part"], role["size"], side)
    )
    for j in range(_count_up_to(s, other, step, size, before), size + 1):
        beside = other + j * step if j < size else end
        least = min(value, s.bound[beside])
        if s.bound[whole + j * step] < least and not raise_bound(
            s, whole + j * step, least, BOTH_ABOVE, end, beside
        ):
            return False
        if least == value:
            break
    return True


@inlined
def _raise_part(s: Learner, role: Any, end: int) -> bool:
    side, step, size, value = end & 1, 2 - 4 * (end & 1), role["other_size"], s.bound[end]
    place = (end - _first(role["whole"], size + role["size"], side)) >> 1
    place = -place if side else place
    # The other part's values that lie below are, seen from its far end, the last and highest.
    below = size - _count_up_to(s, _first(role["other"], size, 1 - side), -step, size, -value)
    below = min(below, place)
    if place - below >= role["size"]:
        return True
    raised = _first(role["part"], role["size"], side) + (place - below) * step
    last_below = (_first(role["other"], size, side) + (below - 1) * step) ^ 1 if below else NONE
    return s.bound[raised] >= value or raise_bound(s, raised, value, OTHER_BELOW, end, last_below)


@inlined
def _raise_other_part(s: Learner, role: Any, end: int, before: int, value: int) -> bool:
    """Seen from the other side, this part's variable has come down from −`before` to −`value`."""
    side, step, size = 1 - (end & 1), 4 * (end & 1) - 2, role["other_size"]
    whole, other = (
        _first(role["whole"], size + role["size"], side),
        _first(role["other"], size, side),
    )
    below = abs((end ^ 1) - _first(role["part"], role["size"], side)) // 2 + 1
    start = _count_up_to(s, whole, step, size + role["size"], -value)
    for place in range(max(start, below), below + size):
        raised, least = other + (place - below) * step, s.bound[whole + place * step]
        if least > -before:
            break
        if s.bound[raised] < least and not raise_bound(
            s, raised, least, OTHER_BELOW, whole + place * step, end
        ):
            return False
    return True


@inlined
def explain_merge(s: Learner, place: int, needed: int) -> int:
    event, reasons = s.trail[place], s.scratch
    other = event["detail"]
    reasons[0, 0], reasons[0, 1] = event["cause"], needed
    if other == NONE:
        return 1
    reasons[1, 0], reasons[1, 1] = other, needed
    if event["kind"] == OTHER_BELOW:
        then, later = s.bound[other], s.last_event[other]
        while later > place:
            then, later = s.trail[later]["before"], s.trail[later]["previous"]
        reasons[0, 1] = max(needed, 1 - then)
        reasons[1, 1] = 1 - reasons[0, 1]
    return 2
