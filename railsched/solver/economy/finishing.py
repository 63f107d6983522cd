"""The last steps of every solve. None harms the objective, the makespan or a punctual order."""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.economy.local_search import LocalSearch
from railsched.solver.economy.rosters import fullest
from railsched.solver.economy.together import together
from railsched.solver.search.tidying import harmless, tidy

_DROPPING_WORK = 250  # For each leg,
_MOST_DROPPING_WORK = 1_000_000  # and in all.
_MOST_PASSED_OVER = 150_000  # Legs, after the first pass.
_LONG_TRACK = 500  # Trains. With more, and places to spare, `tidy` is slow under their limit.


def without_waste(instance: Instance, departures: Ints) -> Ints:
    """Drop every train that a short search can. After a stop, those that it has dropped so far."""
    trains = instance.train_counts(departures).sum()
    if trains == fullest(instance).sum():
        return departures
    search = LocalSearch(instance, harmless(instance, departures), departures, 0)
    for _ in range(1 + _MOST_PASSED_OVER // len(departures)):
        if not search.pass_both_ways():
            break
    search.run(min(_DROPPING_WORK * len(departures), _MOST_DROPPING_WORK))
    return search.departures if search.trains < trains else departures


def finished(instance: Instance, departures: Ints) -> Ints:
    """The schedule as it is shown: tidy and together, with no more trains on any track."""
    trains = instance.train_counts(departures)
    if (trains > fullest(instance).clip(min=_LONG_TRACK)).any():
        return together(instance, departures, untidy=True)
    return together(instance, tidy(instance.with_limits(trains), departures, 1))
