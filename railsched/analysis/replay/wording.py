"""Names and numbers of an instance, as the walkthrough's sentences need them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from railsched.analysis.summary import is_weighted
from railsched.model.numbers import Number, readable
from railsched.model.problem import Order, Track
from railsched.solver.arrays.instance import Instance

_LOWERED = str.maketrans("0123456789()", "₀₁₂₃₄₅₆₇₈₉₍₎")


class Words:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.form = self.problem.time_form.for_screen
        self.scale = self.problem.ticks.scale
        self.unit = self.scale * self.problem.ticks.weight_scale
        self.weighted = is_weighted(self.problem)
        self._moments: dict[Number, str] = {}
        self.lateness = "weighted lateness" if self.weighted else "lateness"

    def order(self, leg: int) -> Order:
        return self.problem.orders[int(self.instance.order[leg])]

    def track(self, track: int) -> Track:
        return self.problem.tracks[int(self.instance.problem_track[track])]

    def track_of(self, leg: int) -> Track:
        return self.track(self.instance.legs.track[leg])

    def at(self, ticks: Number) -> str:
        """A moment. One between two ticks is shown to three decimals, or to the second."""
        if ticks not in self._moments:
            moment = _exactly(ticks) / self.scale
            if self.form.kind != "number" and (moment * self.scale).denominator > 1:
                moment = Fraction(round(moment * 60), 60)
            self._moments[ticks] = self.form.show(moment)
        return self._moments[ticks]

    def equals(self, ticks: Number) -> str:
        """Such as "= 10.8", or "≈ 11.667" where `at` has rounded."""
        shown = _exactly(ticks) / self.scale * (1000 if self.form.kind == "number" else 60)
        return f"{'=' if shown.denominator == 1 else '≈'} {self.at(ticks)}"

    def span(self, ticks: int) -> str:
        return readable(_exactly(ticks) / self.scale)

    def window(self, opens: Number, ends: Number) -> str:
        return f"[{self.at(opens)}, {self.at(ends)})"

    def barred(self, track: int, moment: int) -> str:
        """The departures that closing the track just before `moment` rules out."""
        return self.window(moment - self.instance.legs.tracks["running"][track], moment)

    def value(self, objective: Number) -> str:
        return readable(_exactly(objective) / self.unit)

    def names(self, legs: Iterable[int]) -> list[str]:
        """The ids of these legs' orders, each once and as they are listed."""
        indices = {int(self.instance.order[leg]) for leg in legs}
        return [self.problem.orders[index].id for index in sorted(indices)]

    def orders(self, legs: Iterable[int]) -> str:
        """Such as "orders 1, 4 and 7"."""
        names = self.names(legs)
        return f"order{'s' * (len(names) > 1)} {listed(names)}"


def listed(items: list[str], most: int = 8) -> str:
    if len(items) == 1:
        return items[0]
    last = f"{len(items) - most + 1} more" if len(items) > most else items[-1]
    return f"{', '.join(items[: min(len(items), most) - 1])} and {last}"


def indexed(symbol: str, number: int | str) -> str:
    """Such as S₂."""
    return symbol + str(number).translate(_LOWERED)


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _exactly(number: Number) -> Fraction:
    """NumPy's integers would overflow inside a fraction."""
    return number if isinstance(number, Fraction) else Fraction(int(number))
