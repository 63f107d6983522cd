"""The inner loops that the search calls, as one bundle that is either plain or compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from railsched.model.numbers import Ints
from railsched.solver import narrowing, passes
from railsched.solver.legs import Legs


class Kernels(NamedTuple):
    narrow: Callable[[Legs, Ints, Ints, Ints], int]
    solve_tracks: Callable[[Legs, Ints, Ints, Ints, Ints], int]
    sweep: Callable[[Legs, Ints, int, Ints, Ints, Ints], bool]
    favour_late: Callable[[Legs, Ints, Ints, Ints], bool]


PLAIN = Kernels(narrowing.narrow, passes.solve_tracks, passes.sweep, passes.favour_late)
