"""Takes trains out of a schedule that keeps to its deadlines throughout."""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.thinning import DESCEND, PASS_BACKWARD, PASS_FORWARD, WANDER, thin
from railsched.solver.economy.rosters import departures_of, roster_of

_SETTLED = 400  # Passes end when two gain less than one train in so many.
_PATIENCE = 8000  # Work for each leg, without a gain, before it wanders.


class LocalSearch:
    """A million of its work take about 0.05 s. After a stop it returns soon, still valid."""

    def __init__(self, instance: Instance, deadlines: Ints, departures: Ints, seed: int) -> None:
        self._legs, self._roster = instance.legs, roster_of(instance, deadlines, departures, seed)
        self._last_gain = 0

    @property
    def departures(self) -> Ints:
        return departures_of(self._roster)

    @property
    def counts(self) -> Ints:
        return self._roster.track["count"]

    @property
    def trains(self) -> int:
        return int(self._roster.tally["trains"][0])

    @property
    def work(self) -> int:
        return int(self._roster.tally["work"][0])

    def respect(self, least: list[int]) -> None:
        """Spend no work on giving a track fewer trains than it is proven to need."""
        self._roster.track["least"] = least

    def pass_both_ways(self) -> bool:
        """Backwards and forwards once. True if that is worth doing again."""
        before = self.trains
        for method in PASS_BACKWARD, PASS_FORWARD:
            fastest(thin)(self._legs, self._roster, method, 0)
        return before - self.trains > before // _SETTLED

    def run(self, work: int) -> None:
        """It may end with more trains than before, but only after long without a gain."""
        before, until = self.trains, self.work + work
        if self.work - self._last_gain > _PATIENCE * len(self._roster.leg):
            fastest(thin)(self._legs, self._roster, WANDER, self.work + work // 20)
            self._last_gain = self.work
        fastest(thin)(self._legs, self._roster, DESCEND, until)
        if self.trains < before:
            self._last_gain = self.work
