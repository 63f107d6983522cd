"""What the other direction of a single link means for a track."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NONE, stable_order
from railsched.solver.arrays.legs import FORWARD, Legs, Line, line_of
from railsched.solver.arrays.marks import inlined, inner_loop


@inner_loop
def line_against(legs: Legs, track: int, side: int, opens: Ints, closes: Ints) -> Line:
    """The track, closed also wherever a train would meet an opposing leg for certain.

    That leg leaves within its window. A train that is too late to arrive before the window closes
    has to wait at least for the leg's first possible arrival. Takes O(legs + closures).
    """
    line, other = line_of(legs, track, side), legs.tracks[track]["opposite"]
    before, after = legs.tracks[track]["running"], legs.tracks[other]["running"]
    if side != FORWARD:
        before, after = after, before
    in_turn, given = stable_order(closes), len(line.closed_from)
    first, last = np.empty(given + len(opens), np.int64), np.empty(given + len(opens), np.int64)
    count = i = j = 0
    while i < given or j < len(opens):
        if j == len(opens) or (i < given and line.closed_from[i] <= closes[in_turn[j]] - before):
            begins, ends, i = line.closed_from[i], line.closed_to[i], i + 1
        else:
            begins, ends, j = closes[in_turn[j]] - before + 1, opens[in_turn[j]] + after - 1, j + 1
        if count and begins <= last[count - 1] + 1:
            last[count - 1] = max(last[count - 1], ends)
        elif begins <= ends:
            first[count], last[count], count = begins, ends, count + 1
    return Line(line.size, line.headway, line.limit, first[:count], last[:count])


@inlined
def mark_opposite(legs: Legs, track: int, dirty: Ints) -> None:
    """A narrower window on a single link may close more of the other direction."""
    other = legs.tracks[track]["opposite"]
    if other != NONE:
        dirty[0, other] = dirty[1, other] = 1
