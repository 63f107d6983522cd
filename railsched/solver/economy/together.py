"""An order's wagons stay together, and trains keep theirs through loops, where that is free."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.gathering import gather
from railsched.solver.compiled.roster import Roster
from railsched.solver.economy.rosters import departures_of, ends_at_loop, roster_of
from railsched.solver.search.tidying import harmless

_WORK = 1500  # For each leg,
_MOST_WORK = 20_000_000  # and in all.


def together(instance: Instance, departures: Ints, untidy: bool = False) -> Ints:
    """A short search. It adds no train, and harms no objective, makespan or order's punctuality.

    Afterwards no train waits for nothing, if none did before or it is told that they are `untidy`.
    """
    several = instance.problem.ticks.wagons.max() > 1 or any(ends_at_loop(instance))
    can_part = several and instance.legs.tracks["size"].max() > 1
    if not (can_part or untidy) or instance.legs.stop[0]:
        return departures
    roster = roster_of(instance, harmless(instance, departures), departures)
    _note_meets(roster)
    work = min(_WORK * len(departures), _MOST_WORK)
    fastest(gather)(instance.legs, roster, _excess(instance, roster), work, untidy)
    return departures_of(roster) if untidy or roster.tally["apart"][0] < 0 else departures


def _excess(instance: Instance, roster: Roster) -> Ints:
    """For each order, the trains that it rides beyond the fewest that would hold it."""
    orders, legs = len(instance.problem.orders), instance.legs
    rides = np.unique(roster.leg["train"] * orders + instance.order) % orders
    pairs, wagons = np.unique(legs.track * orders + instance.order, return_counts=True)
    fewest = -(-wagons // legs.tracks["size"][pairs // orders])
    needed = np.bincount(pairs % orders, fewest, orders).astype(np.int64)
    return np.bincount(rides, minlength=orders) - needed


def _note_meets(roster: Roster) -> None:
    train, lanes = roster.train, roster.track
    train["waits_for"] = train["holds_up"] = NONE
    for lane in lanes[lanes["opposite"] != NONE]:
        own, opposing = (
            np.arange(one["first"], one["first"] + one["count"])
            for one in (lane, lanes[lane["opposite"]])
        )
        gone = np.searchsorted(train["time"][opposing], train["time"][own])
        train["waits_for"][own] = np.append(NONE, opposing)[gone]
        train["holds_up"][own] = np.append(opposing, NONE)[gone]
