"""The last steps of every solve. None harms the objective, the makespan or a punctual order."""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.search.feasibility import decide
from railsched.solver.search.tidying import harmless, tidy

_DROPPING_WORK = 300_000


def without_waste(instance: Instance, departures: Ints) -> Ints:
    """Drop every train that a short search can."""
    loose, deadlines = instance.without_convoys(), harmless(instance, departures)
    budget = _DROPPING_WORK
    for track in range(instance.track_count):
        while budget > 0:
            most = instance.train_counts(departures)
            most[track] -= 1
            limited = loose.with_limits(most)
            if limited.legs.tracks["limit"][track] > most[track]:
                break
            answer = decide(limited, deadlines, _DROPPING_WORK // 20)
            budget -= answer.work
            if answer.departures is None:
                break
            departures = answer.departures
    return departures


def finished(instance: Instance, departures: Ints) -> Ints:
    """The schedule as it is shown: tidy, with no more trains on any track."""
    return tidy(instance.with_limits(instance.train_counts(departures)), departures, 1)
