"""Names and numbers of an instance, as the walkthrough's sentences need them."""

from __future__ import annotations

from railsched.analysis.summary import is_weighted
from railsched.model.numbers import ratio, readable
from railsched.model.problem import Order, Track
from railsched.solver.arrays.instance import Instance


class Words:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.scale = self.problem.ticks.scale
        self.unit = self.scale * self.problem.ticks.weight_scale
        self.lateness = "weighted lateness" if is_weighted(self.problem) else "lateness"

    def order(self, leg: int) -> Order:
        return self.problem.orders[int(self.instance.order[leg])]

    def track(self, track: int) -> Track:
        return self.problem.tracks[int(self.instance.problem_track[track])]

    def track_of(self, leg: int) -> Track:
        return self.track(self.instance.legs.track[leg])

    def at(self, ticks: int) -> str:
        return self.problem.time_form.show(ratio(ticks, self.scale))

    def value(self, objective: int) -> str:
        return readable(ratio(objective, self.unit))

    def orders(self, legs: list[int], most: int = 8) -> str:
        """Such as "orders 1, 4 and 7"."""
        names = list(dict.fromkeys(self.order(leg).id for leg in legs))
        if len(names) == 1:
            return f"order {names[0]}"
        last = f"{len(names) - most + 1} more" if len(names) > most else names[-1]
        return f"orders {', '.join(names[: min(len(names), most) - 1])} and {last}"
