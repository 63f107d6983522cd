"""Makes a schedule tidy without making any order late, or a late one later."""

from __future__ import annotations

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.arrays.marks import fastest
from railsched.solver.compiled.dispatching import favour_late
from railsched.solver.paper.board import Stopped
from railsched.solver.search.dispatches import dispatch, in_time_for


def harmless(instance: Instance, departures: Ints) -> Ints:
    """How late each order may arrive at no cost to objective, makespan or its own punctuality."""
    ceiling = instance.deadlines(instance.objective(departures), instance.makespan(departures))
    due = instance.problem.ticks.due
    return np.minimum(np.maximum(instance.completion(departures), due), ceiling)


def tidy(instance: Instance, departures: Ints, rounds: int) -> Ints:
    """Push everything as late as is harmless, then pull every train forward, late wagons first.

    The last pass is Algorithm 1 from real arrivals, so no train could leave earlier and no ready
    wagon lets a free place go.
    """
    ticks, work = instance.problem.ticks, np.zeros(1, np.int64)
    for legs, time_pinned, _ in instance.open_pins:
        instance = instance.fixing(legs[departures[legs] == time_pinned], departures)
    for _ in range(rounds):
        completion = instance.completion(departures)
        deadlines = harmless(instance, departures)[instance.order]
        time = np.stack([instance.head, np.maximum(instance.tail - deadlines, -instance.latest)])
        # Keeping to the arrivals as they are ensures that the backward dispatch finds a way.
        arrivals = np.minimum(in_time_for(instance, time, BACKWARD, departures), -instance.head)
        within = np.stack([-arrivals, time[BACKWARD]])
        latest = dispatch(instance, within, BACKWARD, arrivals, work, -departures)
        time[BACKWARD] = np.maximum(-in_time_for(instance, time, FORWARD, latest), time[BACKWARD])
        late = np.maximum(completion - ticks.due, 0) * ticks.weight
        departures = -latest
        if not fastest(favour_late)(instance.legs, time, late[instance.order], departures):
            raise Stopped
        if np.array_equal(
            np.maximum(instance.completion(departures), ticks.due),
            np.maximum(completion, ticks.due),
        ):
            break
    return departures
