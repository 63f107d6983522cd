"""Names for a schedule's trains: T1, T2, … in order of departure, or those of an earlier plan."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from railsched.model.train_names.earlier import inherited_names
from railsched.model.train_names.legs import (
    first_legs,
    legs_before,
    legs_of,
    scrambled,
    which_wagons,
)

if TYPE_CHECKING:
    from railsched.model.schedule import Schedule

_NUMBERED = re.compile(r"T([0-9]{1,15})")


def train_names(schedule: Schedule) -> np.ndarray:
    """The name of each row's train.

    A name stands for one unbroken journey. A train that goes on with the same wagons keeps it.
    Under an earlier plan, a train takes the name of the one most like it there, and a train with
    no such forerunner gets a number above the plan's. O(n log n) for n rows.
    """
    s, problem = schedule, schedule.problem
    legs = legs_of(s.track, s.departure, s.train)
    numbered = {station: number for number, station in enumerate(problem.graph)}
    ends = np.array([[numbered[end] for end in track.ends] for track in problem.tracks])
    origin, destination = ends[s.track[legs.row]].T
    departure, arrival, own = s.departure[legs.row], s.arrival[legs.row], np.arange(len(legs.row))
    before = legs_before(
        scrambled(which_wagons(legs, s.track, s.order, s.arrival, s.wagons) + destination),
        scrambled(which_wagons(legs, s.track, s.order, s.departure, s.wagons) + origin),
    )
    # Even in a faulty schedule, time must pass along a run, or it could be a circle.
    before = np.where((arrival[before] <= departure) & (departure[before] < departure), before, own)

    if given := {ride.name for ride in problem.plan} - {""}:
        run, names = inherited_names(s, legs, before, origin, destination)
    else:
        run, names = first_legs(before), np.full(len(own), "", object)
    fresh = np.flatnonzero((run == own) & (names == ""))
    fresh = fresh[np.argsort(departure[fresh], kind="stable")]
    first = max((int(n[1]) for n in map(_NUMBERED.fullmatch, given) if n), default=0) + 1
    names[fresh] = [f"T{number}" for number in range(first, first + len(fresh))]
    return names[run[legs.of_row]]
